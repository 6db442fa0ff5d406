"""The page has one state: what its boxes show is what it computes, and nothing is lost."""

import re
from functools import partial

import numpy as np
import pytest
from analytic import WEDGE
from playwright.sync_api import expect

import hullice
from hullice._display import rough
from hullice.geometry.loading import HULLS
from hullice.units import KNOT


@pytest.fixture
def page(tab, address):
    """Without the view in 3D, and with charts that only keep their data: both are slow to draw."""
    opened = tab("about:blank", address)
    opened.context.route("**/ask/scene", lambda route: route.fulfill(status=404, body="{}"))
    charts = (
        "Plotly = { react: (box, data) => box.data = data, purge() {}, Plots: { resize() {} } }"
    )
    opened.context.route(
        "**/plotly.js", lambda route: route.fulfill(body=charts, content_type="text/javascript")
    )
    opened.goto(address)
    expect(opened.locator("#title")).to_contain_text("ARAON")
    return opened


def box(page, name):
    return page.locator(f"[data-hull={name}], [data-ship={name}], [data-ice={name}]").first


def type_in(page, **values):
    for name, value in values.items():
        box(page, name).fill(str(value))
        page.keyboard.press("Enter")


def file(name, text):
    return {"name": name, "mimeType": "", "buffer": text.encode()}


def test_a_copy_of_the_tab_and_a_reload_keep_everything(page, araon):
    page.click("#pin")
    page.select_option("#source", "tanker")
    type_in(page, thickness=1.6, speed=5, trim=1)
    page.select_option("#source", "araon")
    expect(box(page, "trim")).to_have_value("")
    with page.expect_popup() as opening:
        page.evaluate("void window.open(location.href)")
    page.reload()
    force = hullice.predict(araon, hullice.Ice(1.6), 5 * KNOT).ice
    for one in (page, opening.value):
        expect(one.locator("#headlines b").first).to_have_text(f"{rough(force / 1e3)} kN")
        expect(one.locator("#thickness-slider")).to_have_value("1.6")
        expect(one.locator("#pinned")).to_contain_text("pinned")
    page.select_option("#source", "tanker")
    expect(box(page, "trim")).to_have_value("1")


def test_a_draft_belongs_to_its_own_hull(page, wedge_file, tmp_path):
    page.set_input_files("#file", wedge_file)
    expect(page.locator("#error")).to_contain_text("The draft is missing")
    type_in(page, draft=7)
    expect(page.locator("#summary")).to_contain_text("T 7 m")
    page.set_input_files("#file", HULLS / "example_offsets.csv")
    expect(page.locator("#error")).to_contain_text("example_offsets.csv: The draft is missing")
    expect(box(page, "draft")).to_have_value("")
    type_in(page, draft=7)
    expect(page.locator("#summary")).to_contain_text("B 18")
    expect(box(page, "units").locator("option").first).to_have_text("guessed")

    panels = (WEDGE.triangles(points=9) - [0, 0, 6])[:, [0, 1, 2, 2]]
    rows = "\n".join(" ".join(map(str, corner)) for corner in panels.reshape(-1, 3))
    page.set_input_files("#file", file("hull.gdf", f"hull\n1 9.81\n0 0\n{len(panels)}\n{rows}\n"))
    expect(page.locator("#summary")).to_contain_text("T 6 m")
    expect(box(page, "draft")).to_have_value("")
    expect(box(page, "draft")).to_have_attribute("placeholder", "6, as found")
    page.select_option("#source", label="wedge.stl")
    expect(box(page, "draft")).to_have_value("7")


def test_copy_and_downloads_wait_for_what_was_typed(page):
    page.select_option("#source", "particulars")
    box(page, "beam").fill("25")
    page.click("#copy")
    expect(page.locator("#copy")).to_have_text("Copied")
    assert "--beam 25 " in page.evaluate("navigator.clipboard.readText()")
    box(page, "name").fill("Polar Star")
    with page.expect_download() as saving:
        page.click("[data-file='ship.toml']")
    assert saving.value.suggested_filename == "Polar-Star.toml"
    assert hullice.load(saving.value.path()).name == "Polar Star"


def test_a_blank_is_not_computed_as_something_else(page):
    page.select_option("#source", "tanker")
    expect(box(page, "power")).to_have_value("20")
    type_in(page, power=0)
    expect(page.locator("#engine")).to_contain_text("that this ship needs")
    expect(page.locator("#figures")).not_to_contain_text("Stops in")
    page.set_viewport_size({"width": 600, "height": 500})
    type_in(page, length="")
    expect(page.locator("#error")).to_have_text("“Length” is blank. Give a number.")
    expect(page.locator("#error")).to_be_in_viewport(ratio=1)
    expect(page.locator("#headlines")).to_be_hidden()
    assert page.locator(".title").bounding_box()["width"] > 250
    assert page.locator("header").bounding_box()["height"] < 120


def test_a_worse_bow_is_slower_on_the_same_engine(page):
    page.click("#pin")
    expect(page.locator("#pin")).to_have_text("Unpin")
    type_in(page, stem_angle=45)
    expect(page.locator("#pinned")).to_contain_text("Stem angle35.0°45.0°")
    expect(page.locator("#engine")).to_contain_text("both with")
    curves = {
        trace["name"]: trace for trace in page.evaluate("document.getElementById('chart').data")
    }
    worse, pinned = (np.interp(1, curves[n]["x"], curves[n]["y"]) for n in ("This ship", "Pinned"))
    assert worse == pytest.approx(3, abs=0.01) and pinned > 3.3


def test_the_answer_names_its_ice_and_its_parts(page):
    text = (HULLS / "araon.toml").read_text().replace("[hull]", 'method = "lindqvist"\n[hull]')
    page.set_input_files("#file", file("by.toml", text))
    expect(page.locator("#where")).to_contain_text("by lindqvist")
    expect(page.locator("#figures tr").first).to_contain_text(re.compile(r"Ice.*kN99 %"))
    page.select_option("#source", "particulars")
    box(page, "bow_form").select_option("spoon")
    type_in(page, snow=0.2, concentration=70, floe=40)
    expect(page.locator("#where")).to_contain_text("7 tenths in floes of 40 m under 0.2 m of snow")
    expect(box(page, "waterline_angle")).to_have_value("50")
    expect(page.locator("#command")).to_contain_text(re.compile("--bow-form spoon.*--floe 40"))


def test_the_last_answer_fades_while_a_file_loads(page, wedge_file):
    held = []
    page.route("**/upload*", lambda route: held.append(route))
    page.set_input_files("#file", wedge_file)
    expect(page.locator("#answer div.result")).to_have_css("opacity", "0.3")
    held[0].continue_()
    expect(page.locator("#error")).to_contain_text("The draft is missing")


def test_a_folder_is_called_that(page, tmp_path):
    data = {"items": [], "files": [str(tmp_path)], "dragOperationsMask": 1}
    session = page.context.new_cdp_session(page)
    for kind in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": kind, "x": 99, "y": 99, "data": data})
    expect(page.locator("#error")).to_contain_text("is a folder")
    expect(page.locator("#headlines")).to_be_visible()


def test_the_view_turns_by_keyboard_and_resets(tab, address):
    page, eye = tab(address), "document.getElementById('scene').layout.scene.camera.eye"
    page.wait_for_selector("#scene[data-design]")
    home = page.evaluate(eye)
    page.locator("#view > #scene").press("ArrowLeft")
    turned = page.evaluate(eye)
    assert turned["z"] == pytest.approx(home["z"]) and abs(turned["x"] - home["x"]) > 0.1
    page.click("#reset")
    assert page.evaluate(eye) == pytest.approx(home)


def test_the_tank_runs_plays_and_stops(page):
    type_in(page, thickness=0.1)
    with page.expect_request(lambda asked: asked.method == "DELETE") as stopping:
        page.click("#run-tank")
        expect(page.locator("#tank-progress")).to_be_visible()
        page.click("#tank-close")
    state = partial(page.evaluate, "url => fetch(url).then(reply => reply.json())")
    while not (ended := state(stopping.value.url))["problem"] and not ended["ready"]:
        page.wait_for_timeout(100)
    assert ended["problem"] == "The tank was stopped."

    type_in(page, thickness=1.2)
    page.click("#run-tank")
    replay = page.frame_locator("#tank-replay")
    expect(replay.locator("body")).to_contain_text("1.2 m of level ice", timeout=90_000)
    expect(replay.locator("canvas").first).to_be_visible()
    page.click("#tank-close")
    type_in(page, concentration=70, floe=90)
    page.click("#run-tank")
    expect(page.locator("#error")).to_contain_text("wider than")
