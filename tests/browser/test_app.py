import csv
import http.client
import json
import re
import shlex
import signal
import tomllib
from urllib.parse import quote, urlsplit

import numpy as np
import pytest
from analytic import CONVEX
from browsing import served
from playwright.sync_api import expect

import hullice
from hullice._display import rough
from hullice.browser.designs import Shelf, design_of, plain_name
from hullice.browser.point import Point
from hullice.browser.wording import in_words
from hullice.geometry.loading import HULLS
from hullice.report.figures.hull import scene
from hullice.units import KNOT

POINT = {
    "thickness": 1.2,
    "snow": 0.1,
    "strength": 600,
    "concentration": 100,
    "speed": 4,
    "power": 12,
}


def send(address, method, path, body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    connection.request(method, path, body, headers)
    reply = connection.getresponse()
    return reply.status, reply.read()


def upload(address, name, data):
    return json.loads(send(address, "PUT", f"/upload?name={name}", data)[1])["token"]


def ask(address, what, source, changes=(), tokens=(), **point):
    design = {"source": source, "changes": dict(changes), "tokens": tokens}
    body = send(
        address, "POST", f"/ask/{what}", json.dumps({"design": design, "point": POINT | point})
    )[1]
    return body if "." in what else json.loads(body)


def test_upload_slide_and_turn_round(tab, address, cli, wedge_file, monkeypatch):
    monkeypatch.chdir(wedge_file.parent)

    def shows(*options):
        force = cli("predict", wedge_file, "--draft", 7, *options, "--json").json["rows"][0][
            "ice_kN"
        ]
        expect(page.locator("#headlines b").first).to_have_text(f"{rough(force)} kN")
        copied = shlex.split(page.text_content("#command"))[1:]
        assert cli(*copied, "--json").json["rows"][0]["ice_kN"] == force
        return force

    page, other = tab(address), tab(address)
    page.set_input_files("#file", wedge_file)
    expect(page.locator("#error")).to_contain_text("wedge.stl: The draft is missing. Give “Draft”")
    page.fill(".asked[data-hull=draft]", "7")
    page.keyboard.press("Enter")
    shows()
    page.locator("#thickness-slider").fill("1.5")
    ahead = shows("--thickness", 1.5)
    page.click("#pin")
    page.click("#turn")
    turned = shows("--thickness", 1.5, "--bow", "-x")
    expect(page.locator("#pinned")).to_contain_text(f"{100 * (turned / ahead - 1):+.1f} %")
    page.wait_for_selector("#scene[data-design*='-x'] canvas")
    assert "--" not in page.inner_text("#answer")
    other.locator("#thickness-slider").fill("0.5")
    expect(other.locator("#where")).to_contain_text("0.5 m")
    expect(other.locator("#title")).to_contain_text("ARAON")


def test_a_bad_file_leaves_the_page_working_and_names_stay_text(tab, address, cli):
    page, name = tab(address), "<img src=x onerror=alert(1)>"
    ship = (HULLS / "tanker.toml").read_text().replace("Ice-going tanker (generic)", name)
    page.set_input_files("#file", {"name": "a.stl", "mimeType": "", "buffer": b"solid\nendloop"})
    expect(page.locator("#error")).to_contain_text("a.stl: No hull was found")
    expect(page.locator("#title")).to_contain_text("ARAON")
    expect(page.locator("#headlines")).to_be_visible()
    page.set_input_files("#file", {"name": "b.toml", "mimeType": "", "buffer": ship.encode()})
    expect(page.locator("h1")).to_have_text(name)
    page.locator("#stem_angle-slider").fill("22")
    expect(page.locator("#summary")).to_contain_text("stem 22.0°")
    expect(page.locator("h1")).to_have_text(f"Based on {name}")
    with page.expect_download() as saving:
        page.click("[data-file='ship.toml']")
    assert hullice.load(saving.value.path()).bow.stem_angle == pytest.approx(np.radians(22), 1e-3)
    for width in (820, 400):
        page.set_viewport_size({"width": width, "height": 1100})
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_the_interactive_report_turns(tab, cli, tmp_path):
    plain, turning = tmp_path / "plain.html", tmp_path / "turning.html"
    assert cli("report", "araon", "--out", plain).status == 0
    assert cli("report", "araon", "--out", turning, "--interactive").status == 0
    assert "<script" not in plain.read_text("utf-8")
    box = tab(turning.as_uri()).locator(".scene canvas")
    box.hover()
    before, mouse = box.screenshot(), box.page.mouse
    mouse.down()
    mouse.move(400, box.bounding_box()["y"] + 100, steps=4)
    mouse.up()
    assert box.screenshot() != before


@pytest.mark.parametrize(
    ("source", "changes", "point"),
    [
        ("tanker", {}, {"power": None}),
        ("tanker", {"trim": "1"}, {"concentration": 80, "floe": "60"}),
        ("tanker", {}, {"power": 0}),
        ("tanker", {"bow_form": "spoon"}, {"power": 3, "name": "My ship"}),
        ("tanker", {}, {"open_water_speed": ""}),
        ("particulars", {"bow_form": "wedge", "stem_angle": "24"}, {}),
        ("araon", {"stem_angle": 25, "beam": "20"}, {}),
        ("particulars", {"length": "90"}, {"power": 0}),
        ("particulars", {"trim": "-0.5"}, {}),
    ],
)
def test_the_command_and_the_table_give_the_pages_numbers(
    address, cli, tmp_path, monkeypatch, source, changes, point
):
    monkeypatch.chdir(tmp_path)
    found, ship, table = (
        ask(address, what, source, changes, **point)
        for what in ("answer", "ship.toml", "table.csv")
    )
    if found["saved"]:
        (tmp_path / f"{found['stem']}.toml").write_bytes(ship)
    [row] = cli(*shlex.split(found["command"])[1:], "--json").json["rows"]
    shown = [found["figures"][name][0] for name in ("ice", "power", "attainable_speed")]
    assert shown == pytest.approx(
        [row["ice_kN"], row["power_kW"] / 1e3, row.get("attainable_speed_kn")]
    )
    saved = [*csv.DictReader(table.decode().splitlines())][3]
    assert float(saved["power_kW"]) == pytest.approx(row["power_kW"])


def test_the_report_leads_with_the_pages_figure(address):
    force = ask(address, "answer", "araon")["figures"]["ice"][0]
    assert f"<b>{rough(force)} kN</b>" in ask(address, "report.html", "araon").decode()


def test_it_answers_only_its_own_host_and_origin(address):
    assert address.startswith("http://127.0.0.1:")
    assert send(address, "GET", "/", Origin=address[:-1])[0] == 200
    assert send(address, "GET", "/", Host="example.org")[0] == 403
    assert send(address, "PUT", "/upload", b"x", Origin="http://example.org")[0] == 403
    assert send(address, "GET", "/../routes.py")[0] == 404
    assert send(address, "POST", "/ask/answer", b"[]")[0] == 422
    assert b"limit" in send(address, "POST", "/ask/answer", bytes(100_001))[1]


def test_an_upload_chooses_no_path(address, folder, wedge_file):
    token = upload(address, "..%2F..%2Fout.stl", wedge_file.read_bytes())
    assert [path.parent.name for path in folder.rglob("out.stl")] == [token]
    assert [plain_name(n) for n in ("..", "C:\\a\\NUL.stl", "a:b\0")] == [
        "hull",
        "_NUL.stl",
        "a_b_",
    ]
    found = ask(address, "answer", "upload", {"file": str(wedge_file), "draft": 7}, [token])
    assert found["command"].startswith("hullice predict out.stl --draft 7 --thickness")


@pytest.mark.parametrize(
    "table",
    [
        "[hull]\ndraft = 7\nfile = '{}'",
        "[hull]\nfile = 'b.stl'\ndraft = 7\n[propulsion]\nthrust_table = '{}'",
    ],
)
def test_an_uploaded_ship_file_names_only_uploads(address, wedge_file, table):
    text = f"format = 1\n{table.format(wedge_file)}"
    tokens = [upload(address, "ship.toml", text), upload(address, "b.stl", wedge_file.read_bytes())]
    assert (
        "Drop the two files together"
        in ask(address, "answer", "upload", {}, tokens)["error"]["text"]
    )


def test_a_single_waterline_is_asked_for_its_speed(address, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "x,half_breadth,flare\n0,9,10\n5,8.5,15\n10,7,25\n15,4,35\n20,0,40\n"
    (tmp_path / "line.csv").write_text(text)
    design = "upload", {}, [upload(address, "line.csv", text)]
    assert ask(address, "answer", *design)["error"]["asks"] == ["open_water_speed"]
    found = ask(address, "answer", *design, open_water_speed=14)
    [row] = cli(*shlex.split(found["command"])[1:], "--json").json["rows"]
    assert found["figures"]["power"][0] == pytest.approx(row["power_kW"] / 1e3)
    assert ask(address, "scene", *design, open_water_speed=14)["belt"]["i"]


def test_a_ship_file_is_dropped_with_its_hull(address):
    names = "example_offsets.csv", "example_ship.toml"
    tokens = [upload(address, name, (HULLS / name).read_bytes()) for name in names]
    assert ask(address, "answer", "upload", {}, tokens)["name"] == "Example icebreaker"
    assert b'file = "example_offsets.csv"' in ask(address, "ship.toml", "upload", {}, tokens)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_it_ends_and_removes_its_files(tmp_path, wedge_file, stop):
    with served(tmp_path, wedge_file, "--draft", 7, stop=stop) as (address, process):
        start = json.loads(send(address, "GET", "/start")[1])
        assert ask(address, "answer", start["source"], start["changes"])["draft"] == 7
        upload(address, "a.stl", b"x")
        assert [*tmp_path.rglob("a.stl")]
    assert not [*tmp_path.iterdir()]
    assert process.returncode == 0 or stop == signal.SIGTERM


def test_mistakes_at_the_start(cli, address):
    assert cli("app", "--port", urlsplit(address).port).refused("taken", "--port")
    assert cli("app", "missing.stl").refused("No such file")
    assert cli("app", "--draft", 7).refused("--draft")


def test_messages_are_in_the_pages_words():
    doubt = "+x was taken. Give `bow=`; 'hullice geometry --plot' shows the hull."
    assert in_words(doubt) == {"text": "+x was taken. Give “Bow”.", "asks": ["bow"]}
    assert in_words("One propeller (`propellers=`).")["text"] == "One propeller."
    assert in_words("Give `units='mm'`.")["text"] == "Give “Units” as mm."


def test_no_message_names_a_key_or_a_box_that_is_not_there(address):
    for name in ("length", "beam", "draft", "trim", "stem_angle", "waterline_angle"):
        for value in ("", "x", "0", "3", "95"):
            found = ask(address, "answer", "araon", {name: value})
            for said in (
                [found["error"]] if "error" in found else found["warnings"] + found["guesses"]
            ):
                assert not re.search(r"_|`|--|Python|“(Units|Up|Bow)”", said["text"]), said


def test_an_edited_ship_loses_its_name_and_its_note(address):
    assert b"34\xc2\xb0 waterline angle are assumed" in ask(address, "report.html", "araon")
    page = ask(address, "report.html", "araon", {"stem_angle": "22"}).decode()
    assert "<h1>Based on ARAON</h1>" in page and "waterline angle are assumed" not in page


def test_a_typed_power_reaches_a_ship_file_that_has_a_pull(address, tmp_path):
    text = (HULLS / "araon.toml").read_text() + "[propulsion]\nbollard_pull = 1100\n"
    design = "upload", {}, [upload(address, "pull.toml", text.encode())]
    (tmp_path / "again.toml").write_bytes(ask(address, "ship.toml", *design))
    again = hullice.predict(
        hullice.load(tmp_path / "again.toml"), hullice.Ice(1.2, 6e5, snow=0.1), 4 * KNOT
    )
    assert again.hull.propulsion == {"bollard_pull": 1.1e6, "power": 12e6}
    assert ask(address, "answer", *design)["figures"]["power"][0] == pytest.approx(
        again.power / 1e6
    )


def test_an_interrupted_upload_prints_no_traceback(tmp_path, capfd):
    with served(tmp_path) as (address, _):
        connection = http.client.HTTPConnection(urlsplit(address).netloc)
        connection.request("PUT", "/upload?name=half.stl", b"solid", {"Content-Length": "1000"})
        connection.close()
        assert "figures" in ask(address, "answer", "araon")
        assert not [*tmp_path.rglob("half.stl")]
    assert not capfd.readouterr().err


def test_a_fine_mesh_is_thinned_and_keeps_its_shape(load_mesh):
    hull = load_mesh(CONVEX.triangles(points=400, levels=100), draft=7)
    points, faces = scene._thinned(hull.triangles)
    assert len(faces) < 60_000 < len(hull.triangles) / 2

    def area(triangles):
        a, b, c = triangles.transpose(1, 0, 2)
        return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum()

    assert area(points[faces]) == pytest.approx(area(hull.triangles), rel=0.03)


def test_a_family_keeps_its_own_angles_on_the_page(tmp_path):
    changes = {"length": "115", "beam": "24", "draft": "8", "bow_form": "spoon"}
    design = design_of(Shelf(tmp_path, None), "particulars", [], changes)
    assert (
        design.hull(tmp_path).form
        == hullice.parametric(length=115, beam=24, draft=8, bow_form="spoon").form
    )
    command, saved = design.command(Point.of(POINT), "ship.toml")
    assert command.startswith(
        "hullice predict --length 115 --beam 24 --draft 8 --bow-form spoon --th"
    )
    assert not saved


def test_a_measured_pull_goes_with_its_own_power_and_its_loss_is_told(address):
    text = (HULLS / "araon.toml").read_text() + "[propulsion]\npower = 9000\nbollard_pull = 1400\n"
    design = "upload", {}, [upload(address, "measured.toml", text.encode())]
    own, other = (ask(address, "answer", *design, power=power) for power in ("9", "10"))
    assert (own["pull"], other["pull"]) == pytest.approx((1400, 1080))
    assert any("bollard pull gives way" in said["text"] for said in other["guesses"])


def test_the_command_and_the_ship_file_name_the_users_own_file(address, wedge_file):
    name = "hull #2 & bow's.stl"
    design = "upload", {"draft": 7}, [upload(address, quote(name), wedge_file.read_bytes())]
    found = ask(address, "answer", *design, floe="not a number, and hidden")
    assert shlex.split(found["command"])[2] == found["name"] == name
    assert tomllib.loads(ask(address, "ship.toml", *design).decode())["hull"]["file"] == name
