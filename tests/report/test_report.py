"""The HTML pages: what they hold, and how they come out in a browser."""

import base64
import hashlib
import json
import os
import re
import shutil
import subprocess
import warnings
from dataclasses import replace

import lxml.html
import numpy as np
import pytest
from analytic import CONVEX, RAMP, ROUND, WEDGE, write_rows, write_stl

import hullice
from hullice.methods.registry import find_method
from hullice.notes import for_clients
from hullice.report.figures.hull.bow_view import bow_figure
from hullice.report.figures.hull.patches import bow_patches
from hullice.units import KNOT

NAME = 'R&D <b>"Ice"</b> {{ 7 * 7 }} $x^$ 雪龙'
ICE = hullice.Ice([0.5, 0.8, 1.2], concentration=[[0.5], [0.9]])
SPEEDS = np.array([2, 3, 5]) * KNOT


class Read:
    """A page, parsed."""

    def __init__(self, path):
        self.path, self.tree = path, lxml.html.fromstring(path.read_bytes())
        self.text = self.tree.body.text_content()

    def table(self, caption):
        (table,) = self.tree.xpath("//table[starts-with(caption, $words)]", words=caption)
        header, *rows = ([cell.text for cell in row] for row in table.iter("tr"))
        return dict(zip(header, zip(*rows, strict=True), strict=True))


def numbers(cells):
    return [float(cell.replace(",", "")) for cell in cells]


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


@pytest.fixture(scope="module")
def ship(wedge_file):
    path = wedge_file.with_name("named.toml")
    path.write_text(
        f"format = 1\nname = '{NAME}'\n[hull]\nfile = '{wedge_file.name}'\ndraft = 7\n"
        "[propulsion]\nbollard_pull = 1100\nopen_water_speed = 16\n",
        "utf-8",
    )
    return hullice.load(path)


@pytest.fixture(scope="module")
def page(ship, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "page.html"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", hullice.HulliceWarning)
        hullice.report.write_report(ship, path, ice=ICE, speed=SPEEDS)
    assert ["6 to 10 tenths" in str(warning.message) for warning in caught] == [True]
    return Read(path)


@pytest.fixture(scope="module")
def study(ship, tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    effort = {"population": 10, "generations": 4, "islands": 1, "workers": 1}
    ice = [hullice.Ice(1), hullice.Ice(1.5, concentration=0.8)]
    result = hullice.studies.optimise(ship, ice, 1.5, weights=[1, 3], out=folder, **effort)
    hullice.report.write_study_report(result, folder / "page.html")
    return result, Read(folder / "page.html")


@pytest.fixture(params=["hull", "study"])
def either(request):
    get = request.getfixturevalue
    return get("page") if request.param == "hull" else get("study")[1]


@pytest.mark.parametrize("form", [WEDGE, CONVEX, ROUND, RAMP], ids=lambda form: form.shape)
@pytest.mark.parametrize("cover", [None, 0.8])
@pytest.mark.parametrize(
    ("method", "name"), [("integral", "clearing_form"), ("surface", "clearing")]
)
def test_colours_add_up_to_the_method(form, cover, load_mesh, method, name):
    hull = load_mesh(form.triangles(), draft=form.draft)
    ice, own = hullice.Ice(1.2, concentration=cover), {name: 0.5}
    patches = bow_patches(hull, ice, 2, find_method(method, own))
    whole = hullice.resistance(hull, ice, 2, method, own)
    for part, forces in vars(patches.forces).items():
        assert forces.sum() == pytest.approx(getattr(whole, part), rel=1e-9, abs=1e-6)
    assert 2 * patches.intensity @ np.diff(patches.edges) == pytest.approx(whole.ice)


def test_forces_lie_along_a_parabolic_bow_as_the_closed_form_says(load_mesh):
    """With no friction and one slope of buttock, breaking goes as girth and buoyancy as area."""
    form = replace(CONVEX, side_deg=0, power=2)
    hull = load_mesh(form.triangles(), draft=form.draft)
    patches = bow_patches(hull, hullice.Ice(1, friction=0), 2, find_method("integral"))
    s = np.linspace(0, 0.9 * form.entrance, 5001)  # to 99 % of the beam
    y = form.beam / 2 * (1 - (1 - s / form.entrance) ** 2)
    girth = np.append(0, np.cumsum(np.hypot(np.diff(s), np.diff(y))))
    # n_x/n_z is tan φ on such a bow, so the two integrands are tan φ ds and tan φ y dx.
    area = np.append(0, np.cumsum((y[1:] + y[:-1]) * np.diff(s)))
    assert patches.edges[-1] == pytest.approx(girth[-1], rel=0.01)
    for forces, integral in ((patches.forces.breaking, girth), (patches.forces.buoyancy, area)):
        expected = np.interp(patches.edges[1:], girth, integral / integral[-1])
        flat = slice(0, 30)  # further aft the flare is under its least, and is held
        found = np.cumsum(forces)
        assert found[flat] / found[29] == pytest.approx(expected[flat] / expected[29], abs=0.01)


def test_each_patch_is_drawn_in_its_own_colour_at_its_own_place(wedge):
    patches = bow_patches(wedge, hullice.Ice(1), 2, find_method("integral"))
    figure = bow_figure(wedge, patches)
    (faces,) = figure.axes[1].collections  # seen from below, with the ship's x to the right
    scale = next(
        axes for axes in figure.axes if "per metre" in axes.get_ylabel()
    )._colorbar.mappable
    bow_length = 0.99 * WEDGE.entrance
    for index in (0, 20, 39):
        colour = scale.to_rgba(patches.intensity[index] / 1e3)
        painted = np.flatnonzero((faces.get_facecolor() == colour).all(axis=1))
        foremost = max(faces.get_paths()[face].vertices[:, 0].max() for face in painted)
        assert foremost == pytest.approx(100 - bow_length * index / 40, abs=0.6)


def test_page_has_the_library_s_numbers(page, ship):
    level = hullice.resistance(ship, hullice.Ice(ICE.thickness[:, None]), SPEEDS, "surface")
    shown = page.table("Forces in kN in level ice")
    for part in ("breaking", "buoyancy", "clearing", "ice", "open_water", "total"):
        cells = numbers(shown[part.replace("_", " ").capitalize()])
        assert cells == pytest.approx(getattr(level, part).ravel() / 1e3, rel=2e-3, abs=0.01)
    middle = hullice.Ice(0.8, concentration=0.9)
    coloured = hullice.resistance(ship, middle, 3 * KNOT, "surface").ice
    assert f"add up to {coloured / 1e3:.0f} kN" in page.text

    compared = hullice.compare(ship, hullice.Ice(0.8), 3 * KNOT)
    shown = page.table("All in 0.8 m of level ice at 3 kn")
    assert dict(zip(shown["Method"], numbers(shown["Ice resistance, kN"]), strict=True)) == {
        name: pytest.approx(result.ice / 1e3, abs=0.5)
        for name, result in compared.results.items()
        if name != "baker-nishizaki"
    }
    pack = hullice.resistance(ship, hullice.Ice(0.8, concentration=[0.5, 0.9]), 3 * KNOT, "surface")
    assert numbers(page.table("Forces in kN in pack")["Ice"]) == pytest.approx(
        pack.ice / 1e3, abs=0.05
    )
    shown = page.table("Attainable speed")
    speed = hullice.attainable_speed(ship, middle, method="surface") / KNOT
    assert shown["Speed"][numbers(shown["Thickness, m"]).index(0.8)] == f"{speed:.1f}"


def test_page_lists_every_assumption_and_warning(page, ship):
    sheet = hullice.Ice(ICE.thickness[:, None])
    results = [
        ship,
        hullice.compare(ship, sheet, SPEEDS, ["surface", "lindqvist", "riska", "kashteljan"]),
        hullice.resistance(
            ship, hullice.Ice(0.8, concentration=ICE.concentration), SPEEDS, "surface"
        ),
        hullice.Propulsion.from_ship(ship),
    ]
    assert results[2].warnings
    assert [
        n for r in results for n in r.assumptions + r.warnings if for_clients(n) not in page.text
    ] == []


@pytest.mark.parametrize("method", ["surface", "integral"])
@pytest.mark.parametrize("ice", ["--snow 0.2", "--concentration 7"])
def test_the_headlines_are_those_of_predict(cli, tmp_path, method, ice):
    point = f"araon --power 9MW --thickness 1.2 --speed 3 --method {method} {ice}".split()
    assert cli("report", *point, "--out", tmp_path / "page.html").status == 0
    page, printed = Read(tmp_path / "page.html"), cli("predict", *point).out
    labels = ("Ice resistance", "Shaft power", "Speed in this ice", "Makes 3 kn in", "Stops in")
    lines = [re.search(rf"{label} +(\S+ \w+) +(.*)", printed) for label in labels]
    assert page.tree.xpath("//div[@class='headlines']//b/text()") == [line[1] for line in lines]
    lead = page.tree.findtext(".//p[@class='lead']")
    assert lead.startswith("With 9 MW") and ("pack ice of 7 tenths" in lead) == ("7" in ice)
    assert page.tree.findtext(".//h2") == ("Pack ice" if "7" in ice else "Level ice")
    assert "stuck to" not in page.text


def test_a_warning_on_an_added_row_stays_with_that_row(cli, tmp_path):
    point = ["araon", "--thickness", "0.1,1,5", "--speed", 3, "--out", tmp_path / "page.html"]
    assert cli("report", *point).status == 0
    tree = Read(tmp_path / "page.html").tree
    assert not tree.xpath("//div[@id='warnings']//li")
    beside = " ".join(tree.xpath("//section[1]//li/text()"))
    assert "That is in 0.1 m of ice." in beside and "That is in 5 m of ice." in beside


def test_a_file_gives_no_title_and_no_flags(cli, wedge_file, tmp_path):
    out = tmp_path / "page.html"
    assert cli("report", wedge_file, "--draft", 7, "--method", "integral", "--out", out).status == 0
    assert Read(out).tree.findtext(".//h1") == "A ship of 100 × 20 × 7 m"
    assert not re.findall(r"--[a-z]|`|'hullice ", Read(out).text)
    cli(
        "report",
        wedge_file,
        "--draft",
        7,
        "--thickness",
        1,
        "--title",
        "Polar <Star>",
        "--out",
        out,
    )
    assert Read(out).tree.findtext(".//h1") == "Polar <Star>"


def test_study_page(study, cli, tmp_path):
    result, page = study
    for note in (result.summary(), *result.bounds, *result.assumptions, *result.warnings):
        assert for_clients(note) in page.text
    forces = ("integral", "lindqvist", "surface", "open_water")
    best = [result.best_forces[name] / 1e3 for name in forces]
    assert len(page.table("The gain away")["Check"]) == len(result.off_design["check"]) >= 3
    assert numbers(page.table("Ice resistance is")["Best"]) == pytest.approx(best, rel=1e-3)
    assert page.table("The mix")["Cover"] == ("level", "8/10")
    assert "1.5 m of pack ice of 8 tenths" in page.text

    folder, out = page.path.parent, tmp_path / "again.html"
    assert cli("report", folder, "--out", out).status == 0
    assert Read(out).table("Ice resistance is") == page.table("Ice resistance is")
    assert cli("report", folder, "--out", out, "--thickness", 2).refused("--thickness", "best.toml")
    assert cli("report", tmp_path, "--out", out).refused("No finished study")


def test_version_checksums_and_name(either, ship):
    assert f"hullice {hullice.__version__}" in either.text
    assert len(ship.files) == 2
    for path in ship.files:
        assert path.name + sha256(path) in either.text
        assert str(path.parent) not in either.text
    assert either.tree.findtext(".//h1") == NAME
    assert either.tree.findtext(".//title").startswith(NAME)


def test_nothing_lies_outside_the_page(either):
    assert not either.tree.xpath("//script | //iframe | //object")
    assert all(link.startswith(("data:", "#")) for *_, link, _ in either.tree.iterlinks())
    images = either.tree.xpath("//img/@src")
    assert len(images) == 6
    for image in images:
        svg = base64.b64decode(image.partition(",")[2]).decode()
        assert not re.findall(r"""(?:href="|url\()(?!#|data:)""", svg)


def test_command_on_a_single_waterline_with_own_files(cli, tmp_path):
    x = np.linspace(0, 20, 11)
    rows = [("x_m", "y_m", "flare_deg"), *((f"{a}", f"{10 - a * a / 40}", "40") for a in x)]
    line = write_rows(tmp_path / "line.csv", rows)
    (own := tmp_path / "own.toml").write_text("format = 1\n[coefficients]\nbreaking_form = 0.3\n")
    thrust = write_rows(
        tmp_path / "t.csv", [("speed_kn", "net_thrust_kN"), ("0", "1500"), ("15", "0")]
    )
    conditions = ("--thickness", 1, "--speed", 3, "--coefficients", own)
    out = tmp_path / "line.html"
    printed = cli(
        "report", line, *conditions, "--thrust-table", thrust, "--out", out, "--json"
    ).json
    page = Read(out)
    assert printed["inputs"] == [{"file": f.name, "sha256": sha256(f)} for f in (line, thrust, own)]
    assert all(
        for_clients(note) in page.text for note in printed["assumptions"] + printed["warnings"]
    )
    (row,) = cli("resist", line, *conditions, "--json").json["rows"]
    shown = page.table("Forces in kN in level ice")
    assert numbers(shown["Ice"]) == pytest.approx([row["ice_kN"]], rel=1e-3)
    coloured = numbers(re.findall(r"add up to (\S+) kN", page.text))
    assert coloured == pytest.approx([row["ice_kN"]], rel=5e-3)
    assert "Total" not in shown
    assert len(page.tree.xpath("//img")) == 6


def test_another_method_and_half_a_propulsion(wedge, tmp_path):
    hull = replace(wedge, propulsion={"diameter": 4})
    ice = hullice.Ice(np.linspace(0, 2, 201))
    hullice.report.write_report(hull, tmp_path / "a.html", ice=ice, speed=1, method="lindqvist")
    page = Read(tmp_path / "a.html")
    shown = page.table("Forces in kN in level ice, by lindqvist")
    thickness = numbers(shown["Thickness, m"])
    assert (thickness[0], len(thickness), thickness[-1]) == (0, 16, 2)
    expected = hullice.resistance(wedge, hullice.Ice(thickness), 1, "lindqvist").ice / 1e3
    assert numbers(shown["Ice"]) == pytest.approx(expected, abs=0.5)
    for words in ("Of the 201 thicknesses", "lindqvist is not for pack", "MW that this duty needs"):
        assert words in page.text


def test_a_fine_mesh_makes_no_large_page(tmp_path):
    triangles = CONVEX.triangles(points=9)
    while len(triangles) < 150_000:
        a, b, c = triangles.transpose(1, 0, 2)
        ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
        quarters = [(a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca)]
        triangles = np.concatenate([np.stack(corners, axis=1) for corners in quarters])
    hull = hullice.load(write_stl(tmp_path / "fine.stl", triangles), draft=CONVEX.draft)
    hullice.report.write_report(hull, tmp_path / "fine.html")
    assert (tmp_path / "fine.html").stat().st_size < 2e6


def test_bad_input(cli, wedge, wedge_file, tmp_path):
    out = tmp_path / "page.html"
    assert cli("report", "araon").refused("--out")
    assert cli("report", "araon", "--out", tmp_path / "page.pdf").refused(".html", "print")
    assert cli("report", "araon", "--out", out, "--least-speed", 1).refused("--bollard-pull")
    assert cli("report", "araon", "--out", out, "--thickness", "-1").refused("--thickness")
    assert cli("report", wedge_file, "--draft", 7, "--out", wedge_file).refused("input")
    with pytest.raises(hullice.HulliceError, match="one value"):
        hullice.report.write_report(wedge, out, ice=hullice.Ice(1, [4e5, 5e5]))
    with pytest.raises(hullice.HulliceError, match="optimise"):
        hullice.report.write_study_report(wedge, out)
    assert not list(tmp_path.iterdir())


def chromium(page, folder, *flags):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not installed")
    quiet = "gpu quic background-networking component-update sync dev-shm-usage"
    command = [program, "--headless", "--no-first-run", f"--user-data-dir={folder / 'profile'}"]
    command += [f"--disable-{feature}" for feature in quiet.split()]
    command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command += ["--enable-logging=stderr", *flags, page.as_uri()]
    return subprocess.run(command, capture_output=True, check=True, timeout=120, encoding="utf-8")


# The test's own page holds the report in a frame, and reads what the browser made of it.
_PROBE = """<iframe src="{page}" width="{width}" height="900"></iframe><pre></pre><script>
onload = () => {{
  const view = frames[0], page = view.document;
  const reddest = image => {{
    const pen = new OffscreenCanvas(400, 200).getContext("2d");
    pen.drawImage(image, 0, 0, 800, 400);
    const pixels = pen.getImageData(0, 0, 400, 200).data;
    return pixels.filter((red, at) => at % 4 == 0 && red - pixels[at + 2] > 80).length;
  }};
  document.querySelector("pre").textContent = JSON.stringify({{
    heading: page.querySelector("h1").innerText,
    drawn: [...page.images].map(image => image.naturalWidth > 0 && image.height > 50),
    belt: reddest([...page.images].find(({{ alt }}) => /^Ice resistance (in|of the b)/.test(alt))),
    requests: view.performance.getEntriesByType("resource").length,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  }});
}};
</script>"""


def test_on_a_narrow_screen(either, tmp_path):
    (probe := tmp_path / "probe.html").write_text(
        _PROBE.format(page=either.path.as_uri(), width=400)
    )
    done = chromium(probe, tmp_path, "--allow-file-access-from-files", "--dump-dom")
    seen = json.loads(lxml.html.fromstring(done.stdout).findtext(".//pre"))
    assert seen.pop("belt") > 500  # coloured pixels in the view of the bow
    assert seen == {"heading": NAME, "drawn": [True] * 6, "requests": 0, "overflow": 0}
    assert "CONSOLE" not in done.stderr  # where a request that the page's policy stopped would be


def test_in_print(either, tmp_path):
    chromium(either.path, tmp_path, f"--print-to-pdf={tmp_path / 'page.pdf'}")
    pdf = (tmp_path / "page.pdf").read_bytes()
    assert 4 <= len(re.findall(rb"/Type /Page\b", pdf)) <= 10
    assert pdf.count(b"/Subtype /Image") >= 2  # the two views of the bow
