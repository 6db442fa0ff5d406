"""Surfaces and lines plans, opened by the formats' own libraries and held to exact shapes."""

from dataclasses import replace

import numpy as np
import pytest
from analytic import CONVEX, WEDGE, box
from pytest import approx

import hullice
from hullice.errors import OutputWarning

rhino = pytest.importorskip("rhino3dm")
ezdxf = pytest.importorskip("ezdxf")
ICE = hullice.Ice(1.0)


def sampled(path, count=25):
    """Points and normals over each port surface of a Rhino model."""
    model, places = rhino.File3dm.Read(str(path)), np.linspace(0.001, 0.999, count)
    assert model.Settings.ModelUnitSystem == rhino.UnitSystem.Meters
    assert all(item.Geometry.IsValid for item in model.Objects)
    port = [item.Geometry for item in model.Objects if item.Attributes.LayerIndex == 0]
    assert len(model.Objects) == 2 * len(port)
    found = [(s.PointAt(u, v), s.NormalAt(u, v)) for s in port for u in places for v in places]
    return np.array([[(each.X, each.Y, each.Z) for each in pair] for pair in found]).swapaxes(0, 1)


def assert_same_ship(back, hull):
    assert back.volume == approx(hull.volume, rel=0.01)
    for method in ("surface", "integral"):
        forces = [hullice.resistance(h, ICE, 1.5, method=method).total for h in (back, hull)]
        assert forces[0] == approx(forces[1], rel=0.03)


@pytest.mark.parametrize("form", ["plain", "wedge", "spoon", "concave", "landing-craft"])
def test_each_family_reads_back(tmp_path, form):
    hull = hullice.parametric(length=100, beam=22, draft=7.5, bow_form=form)
    surface = hull.save(tmp_path / "hull.3dm")
    assert surface.control_points < 500 and surface.mean_distance < 0.015
    back = hullice.load(tmp_path / "hull.3dm", draft=7.5)
    assert_same_ship(back, hull)
    assert not back.warnings


def test_iges_reads_back_whatever_the_name(tmp_path, wedge):
    pytest.importorskip("cascadio")
    replace(wedge, name="Ермак, 3Ha;b\n" * 9).save(tmp_path / "hull.IGS")
    assert {len(line) for line in (tmp_path / "hull.IGS").read_text("ascii").splitlines()} == {80}
    back = hullice.load(tmp_path / "hull.IGS", draft=7)
    assert back.volume == approx(WEDGE.volume(), rel=2e-3)
    assert_same_ship(back, wedge)


def test_the_surface_is_on_the_hull_and_says_how_near(cli, tmp_path, load_mesh):
    load_mesh(CONVEX.triangles(), draft=CONVEX.draft)
    command = ("geometry", tmp_path / "hull.stl", "--draft", CONVEX.draft)
    said = cli(*command, "--save", tmp_path / "hull.3dm", "--json").json["surface"]
    points, normals = sampled(tmp_path / "hull.3dm")
    side = normals[:, 1] > 0.3
    x, y, z = points[side].T
    off = abs(y - CONVEX.half_breadth(x, z)) * normals[side, 1]
    assert side.mean() > 0.4 and normals[:, 1].min() > -0.02
    assert off.max() < 0.04
    assert said["mean_distance_m"] == approx(off.mean(), rel=0.5)
    assert said["most_distance_m"] == approx(off.max(), rel=0.5)
    assert "mm from the mesh" in cli(*command, "--save", tmp_path / "hull.igs").out


def test_a_wedges_shoulder_stays_sharp(tmp_path, wedge):
    wedge.save(tmp_path / "hull.3dm")
    points, normals = sampled(tmp_path / "hull.3dm")
    ahead = normals[(points[:, 0] > 51) & (points[:, 2] > 0.01)]
    angles = np.degrees(np.arctan2(ahead[:, 0], ahead[:, 1]))
    assert set(angles.round()) == {0, round(np.degrees(np.arctan(10 / 20)))}


def test_a_box_is_exact(tmp_path, load_mesh):
    barge = load_mesh(box([0, -5, 0], [60, 5, 5]), draft=3, bow="+x", up="+z")
    surface = barge.save(tmp_path / "hull.igs")
    assert (surface.volume_error, surface.bow_error) == approx((0, 0), abs=1e-3)
    assert surface.most_distance < 0.002 and surface.top == 5


def test_a_rising_chine_stays_sharp(tmp_path, load_mesh):
    """Every section is a straight bottom and an upright side, so no normal lies between them."""
    x = np.linspace(0, 40, 81)
    ahead = np.clip((x - 15) / 25, 0, 1)
    y, keel, chine = 5 * (1 - ahead**2.5), 3 * ahead**4, 1 + 0.01 * x + 1.6 * ahead**2
    lines = [(0 * y, keel), (y, chine), (y, 4 + 0 * x), (0 * y, 4 + 0 * x)]
    grid = np.array([np.column_stack([x, *line]) for line in lines])
    grid = np.concatenate([grid[:, :1] * [1, 0, 1], grid], axis=1)
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    half = np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)
    hull = load_mesh(half, draft=2, bow="+x", up="+z")
    assert hull.save(tmp_path / "hull.3dm").most_distance < 0.03
    points, normals = sampled(tmp_path / "hull.3dm")
    inside = normals[(points[:, 0] > 0.1) & (points[:, 0] < 33)]
    slopes = np.degrees(np.arctan2(inside[:, 1], -inside[:, 2]))
    assert np.all((slopes < 30) | (abs(slopes - 90) < 2))


def test_a_part_that_is_left_out_is_warned_of(tmp_path, load_mesh):
    pods = [box([2, y - 1.5, -6], [22, y + 1.5, -1]) for y in (-5, 5)]
    hull = load_mesh(np.concatenate([WEDGE.triangles(9), *pods]), waterline=7, bow="+x", up="+z")
    with pytest.warns(OutputWarning) as heard:
        hull.save(tmp_path / "hull.igs")
    said = " ".join(str(warning.message) for warning in heard)
    assert "volume is" in said and "misses the mesh" in said


def test_the_lines_plan_has_the_hulls_offsets(tmp_path, load_mesh):
    load_mesh(CONVEX.triangles(), draft=CONVEX.draft).save(tmp_path / "lines.dxf")
    drawing = ezdxf.readfile(tmp_path / "lines.dxf")
    assert drawing.units == ezdxf.units.M and not drawing.audit().has_errors

    def curves(layer):
        found = drawing.modelspace().query(f'LWPOLYLINE[layer=="{layer}"]')
        return [np.array(line.get_points("xy")) for line in found]

    [waterline] = curves("DWL")
    x, y = (waterline - [0, waterline[:, 1].min()])[waterline[:, 0] > 0.01].T
    assert y == approx(CONVEX.half_breadth(x, CONVEX.draft), abs=0.02)
    for buttock, breadth in zip(curves("BUTTOCKS"), (2, 4, 6, 8), strict=True):
        x, z = buttock[buttock[:, 0] > 50].T
        assert CONVEX.half_breadth(x, z) == approx(breadth, abs=0.02)
    sections = np.concatenate(curves("STATIONS"))
    assert np.ptp(sections, axis=0) == approx(
        [2 * CONVEX.half_beam(CONVEX.depth), CONVEX.depth], abs=0.01
    )


def test_what_cannot_be_saved_says_why(cli, tmp_path):
    assert cli("geometry", "araon", "--save", tmp_path / "hull.step").refused(".igs", ".dxf")


@pytest.mark.parametrize("name", ["ice_ermak", "ice_ch26_icebreaker"])
def test_real_icebreakers_read_back(corpus, tmp_path, name):
    hull = hullice.load(corpus / "hulls/real" / f"{name}.obj", waterline=0)
    hull.save(tmp_path / "hull.3dm")
    assert_same_ship(hullice.load(tmp_path / "hull.3dm", waterline=hull.draft), hull)
