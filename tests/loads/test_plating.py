"""The ice belt's plating, against values worked separately from the rules' formulas."""

import numpy as np
import pytest
from pytest import approx

from hullice.loads import polar_class_from_angles
from hullice.loads.plating import baltic_plating, framing_of, polar_plating

PC5 = {
    "displacement": 20e6,
    "length": 150,
    "x": [5, 15, 25, 35],
    "waterline_angle": np.radians([35, 28, 20, 12]),
    "flare": np.radians([45, 38, 28, 18]),
}


@pytest.mark.parametrize(
    ("kind", "millimetres"),
    [("transverse", [21.20, 14.82, 13.21]), ("longitudinal", [26.96, 18.66, 16.57])],
)
def test_baltic(kind, millimetres):
    framing = framing_of({"frame_spacing": 0.4, "yield_stress": 315, "framing": kind})
    assert 1e3 * baltic_plating("IA", 20e6, 8e6, framing).thickness == approx(
        millimetres, abs=0.006
    )


@pytest.mark.parametrize(
    ("kind", "spacing", "bow", "midbody"),
    [
        ("transverse", 0.4, 20.61, 13.84),
        ("longitudinal", 0.4, 27.72, 18.04),
        ("longitudinal", 0.8, 47.06, 31.17),
    ],
)
def test_polar(kind, spacing, bow, midbody):
    given = {"frame_spacing": spacing, "frame_span": 2.4, "framing": kind}
    loads = polar_class_from_angles("PC5", **PC5)
    net = polar_plating(loads, framing_of(given))
    assert 1e3 * net.thickness[[0, 2]] == approx([bow, midbody], abs=0.006)
    gross = polar_plating(loads, framing_of(given | {"corrosion": 2.5}))
    assert gross.thickness - net.thickness == approx(0.0025)
    assert "net of corrosion" in net.basis and "2.5 mm" in gross.basis


def test_the_light_classes_take_the_bows_load_further_aft():
    framing = framing_of({"frame_spacing": 0.4})
    for name, same in (("PC5", False), ("PC6", True), ("PC7", True)):
        belt = polar_plating(polar_class_from_angles(name, **PC5), framing)
        assert (belt.thickness[1] == belt.thickness[0]) == same


def test_a_higher_baltic_class_or_a_wider_spacing_never_has_thinner_plating():
    for kind in ("transverse", "longitudinal"):
        frames = [
            framing_of({"frame_spacing": s, "framing": kind}) for s in np.linspace(0.2, 1, 17)
        ]
        grid = [
            [baltic_plating(c, 9e6, 6e6, f).thickness for f in frames]
            for c in ("IC", "IB", "IA", "IA Super")
        ]
        assert (np.diff(grid, axis=1) > 0).all()
        assert (np.diff(np.array(grid)[:, 4:], axis=0) > -1e-4).all()


def test_the_commands(cli):
    frames = ["--frame-spacing", "400mm", "--yield-stress", 315, "--json"]
    ship = ["--displacement", 20000, "--power", 8000]
    rows = cli("iceclass", "araon", "--class", "IA", "--diameter", 4, *ship, *frames).json[
        "plating"
    ]
    assert [row["area"] for row in rows] == ["bow", "midbody", "stern"]
    assert [row["thickness_mm"] for row in rows] == approx([21.20, 14.82, 13.21], abs=0.006)
    polar = cli("polarclass", "araon", "--class", "PC3", *frames).json
    assert polar["plating"][2]["pressure_MPa"] == approx(0.55 * polar["non_bow"]["pressure_MPa"])
    assert "plating" not in cli("polarclass", "araon", "--class", "PC3", "--json").json
    line = ["polarclass", "araon", "--class", "PC3"]
    assert cli(*line, "--frame-spacing", 400).refused("--frame-spacing", "unit")
    assert cli(*line, "--corrosion", 2).refused("--frame-spacing")
    assert cli(*line, "--frame-spacing", 0.4, "--framing", "along").refused("longitudinal")
