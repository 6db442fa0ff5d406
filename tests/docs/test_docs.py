"""The examples in the README and the manual run, and their links lead somewhere.

A page's `python` blocks and the `$ hullice` lines of its `console` blocks run in order, in an
empty folder beside a copy of `hulls/`. A block whose first line is `# name.csv` or `# name.toml`
is first saved under that name. A `text` block after a `console` block shows whole lines of what
that block prints, and a line of `...` stands for lines that are left out.
"""

import re
import shlex
import shutil
from inspect import getdoc, isfunction, ismodule, signature
from pathlib import Path

import pytest

import hullice

ROOT = Path(__file__).parents[2]
MANUAL = sorted(page for page in (ROOT / "docs").rglob("*.md") if page.parent.name != "generated")
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL]
PACKAGES = [
    hullice,
    *(thing for name in hullice.__all__ if ismodule(thing := getattr(hullice, name))),
]
FUNCTIONS = {
    name: thing
    for package in PACKAGES
    for name in package.__all__
    if isfunction(thing := getattr(package, name))
} | {"Ice": hullice.Ice, "Propulsion": hullice.Propulsion}


def blocks(page):
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text("utf-8"))


def assert_is_excerpt(shown, printed):
    rest = "\n" + re.sub(r"(?m) +$", "", printed)
    for part in shown.split("...\n"):
        start = rest.find("\n" + part)
        assert start >= 0, f"The page shows\n{part}\nbut the command prints\n{printed}"
        rest = rest[start + len(part) :]


@pytest.mark.parametrize("shown", ["1 kN\n", "b\n...\na\n", "a\nb\n", "a\n...\na\n"])
def test_a_stale_excerpt_is_noticed(shown):
    printed = "a\n21 kN\nb\n"
    assert_is_excerpt("a\n...\nb\n", printed)
    with pytest.raises(AssertionError, match="The page shows"):
        assert_is_excerpt(shown, printed)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples_run(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "hulls", tmp_path / "hulls")
    monkeypatch.chdir(tmp_path)
    names = {}
    runs = (
        [b for b in blocks(page.with_name("modeltests.md")) if b[0] == "csv"]
        if page.stem == "calibration"
        else []
    )
    printed = None
    for language, code in runs + blocks(page):
        if language == "text" and printed is not None:
            assert_is_excerpt(code, printed)
        printed = "" if language == "console" else None
        if name := re.match(r"# ([\w-]+\.(?:csv|toml))\n", code):
            Path(name[1]).write_text(code, "utf-8")
        elif language == "python":
            exec(code, names)
        elif language == "console":
            for line in re.findall(r"(?m)^\$ hullice (.*)", code.replace("\\\n", " ")):
                outcome = cli(*shlex.split(line, comments=True))
                assert outcome.status == 0, f"{line}: {outcome.err}"
                printed += outcome.out + outcome.err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


def test_readme_leads_to_every_page_of_the_manual():
    linked = re.findall(r"\]\((docs/[^)#]+\.md)", PAGES[0].read_text("utf-8"))
    assert {ROOT / name for name in [*linked, "docs/index.md"]} == set(MANUAL)


def test_readme_shows_what_its_command_prints(cli):
    (_, command), *_ = readme = blocks(PAGES[0])
    shown = next(code for language, code in readme if language == "text")
    assert cli(*command.split("/hullice ")[1].split()).out.startswith(shown)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_lists_its_parameters_and_has_an_example(name):
    _, *parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", getdoc(FUNCTIONS[name]))
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    order = ["Parameters", "Returns", "References", "Examples"]
    assert list(sections) == [title for title in order if title in sections]
    listed = re.findall(r"(?m)^\S.*", sections.get("Parameters", ""))
    names = re.findall(r"\w+", " ".join(listed))
    assert sorted(names) == sorted(signature(FUNCTIONS[name]).parameters)
    assert not isfunction(FUNCTIONS[name]) or "Returns" in sections
    assert f"{name}(" in sections["Examples"]


def test_the_citation_is_of_this_version():
    assert f"\nversion: {hullice.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
