import pytest
from browsing import CHROMIUM, chromium, served
from playwright.sync_api import expect

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("app")


@pytest.fixture(scope="session")
def address(folder):
    with served(folder) as (found, _):
        yield found


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with chromium() as found:
        yield found


@pytest.fixture
def tab(browser):
    """Opens pages, which must raise no error and ask no other host."""
    context, faults = (
        browser.new_context(
            viewport={"width": 1366, "height": 768},
            permissions=["clipboard-read", "clipboard-write"],
        ),
        [],
    )

    def opened(url, host=None):
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
        page.on("request", lambda asked: (host or url) in asked.url or faults.append(asked.url))
        page.goto(url)
        return page

    yield opened
    context.close()
    assert not faults
