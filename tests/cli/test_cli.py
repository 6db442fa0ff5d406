"""The `resist` and `geometry` commands, and ship files."""

import csv
import shutil

import numpy as np
import pytest
from pytest import approx

import hullice
from hullice.geometry.loading import HULLS
from hullice.units import KNOT, concentrations, quantities


def test_rows_keep_their_order_and_match_the_api(cli, araon):
    result = cli("resist", "araon", "--thickness", "1,50cm", "--speed", "4,1.5m/s", "--json").json
    rows = result["rows"]
    assert result["method"] == "integral"
    assert [(row["thickness_m"], row["concentration"]) for row in rows] == [(1, None)] * 2 + [
        (0.5, None)
    ] * 2
    expected = hullice.resistance(araon, hullice.Ice([[1], [0.5]]), [4 * KNOT, 1.5])
    for part in ("breaking", "buoyancy", "clearing", "ice", "open_water", "total"):
        assert [row[f"{part}_kN"] for row in rows] == approx(getattr(expected, part).ravel() / 1e3)
    assert any("approximation" in note for note in result["assumptions"])


def test_ice_options_and_their_units(cli, araon):
    options = "--strength 0.6MPa --modulus 3 --friction 0.05 --ice-density 870 --water-density 1000"
    (row,) = cli("resist", "araon", "--speed", 2, *options.split(), "--json").json["rows"]
    ice = hullice.Ice(1, 600e3, elastic_modulus=3e9, friction=0.05, density=870, water_density=1000)
    assert row["total_kN"] == approx(hullice.resistance(araon, ice, 2 * KNOT).total / 1e3)


@pytest.mark.parametrize(
    ("text", "fractions"),
    [
        ("8,8/10,80%,0.8", [0.8] * 4),
        ("6:10:2", [0.6, 0.8, 1]),
        ("0.6:1:0.2", [0.6, 0.8, 1]),
        ("0:100:50%", [0, 0.5, 1]),
        ("1:3:1", [0.1, 0.2, 0.3]),
        ("0,1/10,10", [0, 0.1, 1]),
    ],
)
def test_concentrations(text, fractions):
    assert concentrations(text) == approx(fractions)


def test_ranges_include_their_stop():
    assert quantities("0.1:0.3:0.1", "length") == approx([0.1, 0.2, 0.3])
    assert quantities("3:1:-1m/s", "speed", "kn") == approx([3, 2, 1])


def test_zeros_are_finite(cli):
    rows = cli(
        "resist",
        "araon",
        "--thickness",
        "0,1",
        "--speed",
        "0,1",
        "--concentration",
        "0,8",
        "--json",
    ).json["rows"]
    assert np.isfinite(
        [[v for key, v in row.items() if "_low" not in key and "_high" not in key] for row in rows]
    ).all()
    assert all(row["surface_ice_low_kN"] is None for row in rows)  # pack ice has no band


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--draft 7 --thickness -1", ["--thickness", "zero or more"]),
        ("--draft 7 --speed nan", ["--speed", "finite"]),
        ("--draft 7 --speed 3kg", ["not a unit of speed"]),
        ("--draft 7 --speed 6:1:1", ["step"]),
        ("--draft 7 --concentration 1", ["tenth or all"]),
        ("--draft 7 --concentration 11", ["0 to 10"]),
        ("--draft 7 --ice-density 1100", ["denser"]),
        ("--draft 7 --method intergal", ["'integral'"]),
        ("--draft 7 --speed 0:10:0.001 --thickness 0:2:0.001", ["10,000,000"]),
        ("--draft 7 --waterline 7", ["not both"]),
        ("--draft 7 --stations 5", ["--stations"]),
        ("--draft 7 --bow left", ["+x"]),
        ("--draft 7 --plot figure.xyz", [".png"]),
        ("--draft 7 --csv no/such/folder.csv", ["folder"]),
        ("--draft 7 --thicknes 1", ["--thickness"]),
        ("--draft 7,5", ["decimal point"]),
        ("--draft -7", ["draft"]),
        ("", ["wedge.stl", "--draft", "--waterline"]),
        ("--waterline 12", ["misses", "0 to 9.8 m"]),
        ("--waterline -1", ["misses", "0 to 9.8 m"]),
    ],
)
def test_bad_input_is_one_line(cli, wedge_file, arguments, words):
    assert cli("resist", wedge_file, *arguments.split()).refused(*words)


def test_unknown_names(cli):
    assert cli("resist", "aroan").refused("'araon'")
    assert cli("resits", "araon").refused("'resist'")
    assert cli("resist", "missing.stl", "--draft", 7).refused("missing.stl", "No such file")


def test_table_csv_and_warnings(cli, tmp_path):
    outcome = cli(
        "resist", "araon", "--speed", 2, "--concentration", "3,8", "--csv", tmp_path / "r.csv"
    )
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text().splitlines()))
    assert [row["concentration"] for row in rows] == ["0.3", "0.8"]
    assert f"{float(rows[1]['total_kN']):.1f}" in outcome.out
    assert outcome.err.startswith("warning: The pack-ice weights")


@pytest.mark.parametrize(
    "conditions",
    ["--speed 3", "--speed 1:4:1 --thickness 0.5,1", "--thickness 1,2 --concentration 6:10:1"],
)
def test_figures_show_names_as_text(cli, tmp_path, conditions):
    ship = tmp_path / "ship.toml"
    ship.write_text(
        (HULLS / "araon.toml").read_text("utf-8").replace("ARAON (", r"$\\bad{$ ("), "utf-8"
    )
    assert cli("resist", ship, *conditions.split(), "--plot", tmp_path / "r.svg").status == 0
    drawing = (tmp_path / "r.svg").read_text("utf-8")
    assert "Clearing" in drawing
    assert "bad{" in drawing


def test_geometry_outputs(cli, wedge_file, tmp_path):
    files = "--csv", tmp_path / "bow.csv", "--plot", tmp_path / "g.svg"
    result = cli("geometry", wedge_file, "--draft", 7, "--json", *files).json
    alpha, phi = np.arctan(0.5), np.radians(25)
    flare = np.degrees(np.arctan(np.sin(alpha) / np.tan(phi)))
    assert (result["stem_angle_deg"], result["flare_deg"]) == approx((25, flare), rel=1e-4)
    bow = np.genfromtxt(tmp_path / "bow.csv", delimiter=",", names=True)
    assert (
        " ".join(bow.dtype.names)
        == "x_m y_m waterline_angle_deg buttock_angle_deg flare_deg nx ny nz"
    )
    assert bow["x_m"] == approx(100 - 2 * bow["y_m"], abs=1e-3)
    assert bow["nx"] / bow["nz"] == approx(np.tan(phi), rel=1e-3)
    assert "Body plan" in (tmp_path / "g.svg").read_text("utf-8")


def test_outputs_never_replace_the_input(cli, tmp_path):
    table = shutil.copy(HULLS / "example_offsets.csv", tmp_path)
    assert cli("geometry", table, "--draft", 6, "--csv", table).refused("input")


def test_example_ship_file(tmp_path):
    hull = hullice.load(HULLS / "example_ship.toml")
    assert (hull.name, hull.draft, hull.propulsion["power"]) == ("Example icebreaker", 6, 9e6)
    assert (hull.length, hull.beam, hull.block_coefficient) == approx((80, 18, 0.64), rel=0.02)
    assert hullice.load(HULLS / "example_ship.toml", waterline=5).draft == approx(5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[hull]\nfile = 'a.stl'", ["format = 1"]),
        ("format = 2\n[hull]", ["format 2"]),
        ("format = 1\n[hull]\nlenght = 3", ["'length'"]),
        ("format = 1\n[hull]\nlength = 90", ["beam, draft"]),
        ("format = 1\n[hull]\nfile = 'a.stl'\nbeam = 3", ["'beam'"]),
        ("format = 1\n[hull]\nfile = 'a.stl'\ndraft = 6,8", ["line 4", "decimal point"]),
        ("format = 1\n[hull]\nfile = 'a.stl'\ndraft = 6", ["a.stl", "No such file"]),
        ("format = 1\n[hull]\nfile = 'ship.toml'", ["another ship file"]),
    ],
)
def test_bad_ship_files(cli, tmp_path, text, words):
    (tmp_path / "ship.toml").write_text(text)
    assert cli("geometry", tmp_path / "ship.toml").refused("ship.toml", *words)
