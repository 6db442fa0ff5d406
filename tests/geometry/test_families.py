"""The families of bows, judged by cutting their meshes."""

import numpy as np
import pytest
from pytest import approx

import hullice
from hullice.errors import InputError
from hullice.geometry.cutting.cuts import X, Y, Z, cut
from hullice.geometry.forms.families import FAMILIES

R = np.radians
SIZES = {"length": 115, "beam": 24, "draft": 8}
OPTIONS = ("--length", 115, "--beam", 24, "--draft", 8)
NEW = [name for name in FAMILIES if name != "plain"]


def bow(name, **more):
    return hullice.parametric(**SIZES | more, bow_form=name)


def buttock(hull, y, heights):
    """The foremost x at each height."""
    points = cut(hull.triangles, Y, y).reshape(-1, 3)
    points = points[(points[:, X] > hull.length / 2) & (points[:, Z] > 0)]
    points = points[points[:, Z] < points[:, Z].max()]
    return np.interp(heights, *points[np.argsort(points[:, Z])][:, [Z, X]].T)


@pytest.mark.parametrize("name", NEW)
@pytest.mark.parametrize(
    "sizes", [(115, 24, 8, 17, 44), (40, 14, 4, 35, 60), (300, 34, 16, 25, 15)], ids=str
)
def test_a_bow_has_what_was_asked_for(name, sizes):
    length, beam, draft, stem, alpha = sizes
    angles = {"stem_angle": R(stem), "waterline_angle": R(alpha)}
    hull = bow(name, length=length, beam=beam, draft=draft, block_coefficient=0.65, **angles)
    assert (hull.length, hull.beam) == approx((length, beam), rel=1e-4)
    assert hull.block_coefficient == approx(0.65, abs=1e-3)
    assert np.degrees(hull.bow.stem_angle) == approx(stem, abs=0.05)
    assert np.degrees(hull.bow.quarter_waterline_angle) == approx(alpha, abs=0.1)
    assert not hull.has_bulb and not hull.warnings


@pytest.mark.parametrize("name", ["wedge", "landing-craft"])
def test_straight_frames_lie_in_one_plane(name):
    hull = bow(name)
    phi, alpha = hull.form.stem_angle, hull.form.waterline_angle
    z = np.linspace(2, 8.5, 9)
    for y in (0.5, 3, 6):
        plane = 115 + (z - 8) / np.tan(phi) - y / np.tan(alpha)
        assert buttock(hull, y, z) == approx(plane, abs=0.02)


def test_a_spoon_is_round_and_its_buttocks_flatten_with_depth():
    hull = bow("spoon", waterline_angle=R(60))  # a circle's angle at half its radius
    assert np.hypot(hull.bow.x - 103, hull.bow.y) == approx(12, abs=0.01)
    for y in (0.01, 6):
        assert (np.diff(buttock(hull, y, np.arange(0.5, 7)), 2) < 0).all()


def test_a_concave_stem_steepens_with_depth():
    rakes = np.diff(buttock(bow("concave", concavity=0.6, convexity=0), 0.01, np.arange(0.5, 8)))
    assert (np.diff(rakes) > 0).all()
    assert rakes[[0, -1]] * np.tan(R(20)) == approx([0.4, 1], abs=0.04)


@pytest.mark.parametrize("method", ["surface", "lindqvist"])
def test_a_spoon_resists_less_than_a_wedge(method):
    spoon, wedge = (
        hullice.resistance(bow(name), hullice.Ice(1.5), 1.5, method).ice
        for name in ("spoon", "wedge")
    )
    assert spoon < 0.9 * wedge


def test_every_way_in_gives_one_hull(cli, tmp_path):
    hull = bow("landing-craft")
    (ship := tmp_path / "ship.toml").write_text(
        'format = 1\n[hull]\nlength = 115\nbeam = 24\ndraft = 8\nbow_form = "Landing craft"'
    )
    predicted = hullice.predict(ice=hullice.Ice(1), **SIZES, bow_form="landing_craft").hull
    for other in (hullice.load(ship), predicted):
        assert other.form == hull.form
        assert "landing-craft bow: a 15° stem angle" in other.assumptions[-1]
    assert hullice.load(ship, draft=7).bow.stem_angle == approx(R(15))
    outcome = cli("predict", *OPTIONS, "--bow-form", "landing-craft", "--thickness", 1)
    assert outcome.status == 0 and "stem 15.0°" in outcome.out


def test_a_batch_gives_each_family_its_own_angles():
    vary = {"bow_form": ["plain", "spoon", "landing-craft"]}
    rows = list(hullice.studies.batch("araon", hullice.Ice(1), 1.5, vary=vary, workers=1))
    own = np.degrees(hullice.load("araon").bow.stem_angle)
    assert [row["stem_angle_deg"] for row in rows] == approx([own, 20, 15], abs=0.05)


@pytest.mark.parametrize(
    ("name", "more", "message"),
    [
        ("spon", {}, "spoon"),
        ("spoon", {"fullness": 0.2}, "spoon bow has no fullness"),
        ("plain", {"concavity": 0.5}, "bow_form concave"),
        ("concave", {"concavity": 1.5}, "from 0 to 0.9"),
        ("wedge", {"shoulder_rounding": np.nan}, "from 0.1 to 0.45"),
        ("spoon", {"length": 60}, "no room for a stern.*convexity"),
    ],
)
def test_mistakes(name, more, message):
    with pytest.raises(InputError, match=message):
        bow(name, **more)
