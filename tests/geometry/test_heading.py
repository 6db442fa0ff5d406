"""Which end is the bow, over families of bows and sterns laid both ways."""

from itertools import product

import numpy as np
import pytest
from analytic import CONVEX, box, write_rows, write_stl

import hullice
from hullice.geometry.cutting.cuts import closed_hull
from hullice.geometry.placing import Placing, place_mesh
from hullice.notes import Notes
from hullice.readers.shapes import Mesh

BOWS = ("wedge", "upright", "spoon", "ramp", "headlog", "bulb")
STERNS = ("transom", "counter", "cruiser", "canoe", "double-acting", "rudder", "pods")
_SHARE = np.sin(np.linspace(0, np.pi / 2, 14))


def end(kind, z, random):
    """How far out each level reaches (in drafts), the flat at its tip, and its nose's power."""
    rake = 1 / np.tan(np.radians(random.uniform(18, 40)))
    raked, still = (z - 1) * rake, 0 * z
    return {
        "wedge": (raked, 0, 1),
        "upright": (still, 0, 1.3),
        "spoon": (raked, 0, random.uniform(2, 3.5)),
        "ramp": (raked, random.uniform(0.85, 1), 1),
        "headlog": (np.minimum(raked, 0.15 * rake), random.uniform(0.85, 1), 1),
        "bulb": (
            0.3 * (z - 1) + random.uniform(0.6, 0.9) * np.exp(-(((z - 0.45) / 0.25) ** 2)),
            0,
            1.5,
        ),
        "transom": (np.minimum(z - 0.7, 0) * 4, random.uniform(0.5, 0.9), 1),
        "counter": (np.minimum(z - 1.05, 0) * 3, 0.7 * np.clip(z - 0.8, 0, 0.6) / 0.6, 1.5),
        "cruiser": (-random.uniform(1, 2) * (z - 1.2) ** 2, 0, 1.6),
        "canoe": (raked, 0, 1),
        "double-acting": (raked, 0, 2),
    }[kind]


def ship(bow, stern, random, sheer=0.0):
    """Triangles heading along +x, with a draft of 7 m."""
    length, beam = random.uniform(90, 140), random.uniform(17, 24)
    z, halves = np.linspace(0, 1.6, 25)[:, None], []
    for sign, kind in ((-1, {"rudder": "cruiser", "pods": "counter"}.get(stern, stern)), (1, bow)):
        reach, flat, power = end(kind, z, random)
        along = (1 - _SHARE**power) ** (1 / power)
        x = length / 2 + 7 * reach - random.uniform(0.15, 0.22) * length * (1 - along)
        grid = np.broadcast_arrays(sign * x, beam / 2 * (flat + (1 - flat) * _SHARE), 7 * z)
        halves.append(np.stack(grid, axis=2)[:, ::-sign])
    grid = np.concatenate(halves, axis=1)
    grid[:, :, 2] += sheer * np.maximum(grid[:, :, 2] - 7, 0) * grid[:, :, 0] / length
    aft = -length / 2
    parts = {
        "rudder": [box([aft - 1, -0.3, 0], [aft + 3, 0.3, 5])],
        "pods": [box([aft - 1, y - 1, 0.5], [aft + 4, y + 1, 2.5]) for y in (-4, 4)],
    }
    return np.concatenate([closed_hull(grid), *parts.get(stern, [])])


def found(triangles, way, **format):
    """Whether the ship, laid this way, came out heading ahead; and whether that was doubted."""
    notes = Notes()
    place_mesh(Mesh(triangles * [way, way, 1], up="+z", **format), Placing(draft=7), notes)
    (said,) = (text for text in notes.assumptions + notes.warnings if text.code == "bow")
    assert said.setting == "bow"
    return f" {'+' if way > 0 else '-'}x" in said, said in notes.warnings


@pytest.mark.parametrize(("bow", "stern"), list(product(BOWS, STERNS)))
def test_no_ship_is_reversed_in_silence(bow, stern):
    random = np.random.default_rng([BOWS.index(bow), STERNS.index(stern)])
    for sheer in (0, 0.5):
        triangles = ship(bow, stern, random, sheer)
        (ahead, doubted), (turned, doubted_turned) = found(triangles, 1), found(triangles, -1)
        assert ahead, "laid as custom has it, a ship is never turned"
        assert turned or doubted_turned
        if bow == "bulb" or stern == "transom":
            assert turned and not doubted and not doubted_turned
        elif stern in ("counter", "pods"):
            assert turned and not doubted


def test_a_formats_custom_holds_where_the_shape_says_nothing():
    double_ended = ship("wedge", "canoe", np.random.default_rng(0))
    assert found(double_ended, 1) == (True, True)
    assert found(double_ended, -1, usual_bow="-x") == (True, False)
    plain = ship("wedge", "transom", np.random.default_rng(0))
    assert found(plain, 1, usual_bow="-x") == (True, True)


@pytest.mark.parametrize("short", [1, 2, 4])
def test_a_table_that_stops_short_of_the_stem(tmp_path, short):
    x, z = np.linspace(0, 100 - short, 21)[:, None], np.arange(10.0)
    run = np.clip((x - 15 * np.maximum(1 - z / 8, 0)) / 25, 0, 1)
    y = 10 * (1 - (1 - run) ** 2) * (1 - np.maximum((x - 70) / 30, 0) ** 2)
    rows = [["x", *map(str, z)], *(list(map(str, row)) for row in np.hstack([x, y]).round(3))]
    hull = hullice.load(write_rows(tmp_path / "hull.csv", rows), draft=7)
    assert any("+x was taken" in text for text in hull.warnings)


@pytest.mark.parametrize(("usual_up", "beam"), [("+y", 12), ("+z", 8), (None, 8)])
def test_a_formats_up_decides_for_a_hull_with_two_mirror_planes(usual_up, beam):
    mesh = Mesh(box([0, -4, -6], [60, 4, 6]), usual_up=usual_up)
    assert np.ptp(place_mesh(mesh, Placing(draft=4), Notes())[0][:, :, 1]) == beam


def test_a_clear_shape_overrules_the_formats_up():
    mesh, notes = Mesh(ship("wedge", "transom", np.random.default_rng(0)), usual_up="+y"), Notes()
    place_mesh(mesh, Placing(draft=7), notes)
    assert any(text.startswith("Up is +z") for text in notes.assumptions) and not notes.warnings


@pytest.mark.parametrize("astern", [False, True])
def test_a_hull_records_how_its_file_lay(load_mesh, astern):
    triangles = ship("bulb", "transom", np.random.default_rng(0))
    hull = load_mesh(
        1000 * triangles[:, :, [1, 2, 0]] * [1, 1, -1], draft=7, units="mm", astern=astern
    )
    lay = hull.orientation
    assert (str(lay.bow), str(lay.up), lay.unit) == ("-z", "+y", 0.001)
    assert hullice.load("araon", draft=6, astern=astern).orientation is None


@pytest.mark.parametrize("bow", ["+x", "-x"])
@pytest.mark.parametrize("rows", [CONVEX.offsets_rows(), CONVEX.waterline_rows()])
def test_a_table_records_its_bow(tmp_path, rows, bow):
    rows = [rows[0], *([f"{bow[0]}{x}", *rest] for x, *rest in rows[1:])]
    hull = hullice.load(write_rows(tmp_path / "hull.csv", rows), draft=7)
    assert (str(hull.orientation.bow), str(hull.orientation.up)) == (bow, "+z")


def test_the_lower_ice_waterline_has_the_bow_of_the_upper(cli, tmp_path):
    random, turned = np.random.default_rng(1), 0
    for bow, stern in product(BOWS, ("counter", "cruiser", "pods")):
        path = write_stl(tmp_path / "hull.stl", ship(bow, stern, random) * [-1, -1, 1])
        light = random.uniform(2.5, 4)
        upper, alone = (hullice.load(path, draft=draft) for draft in (7, light))
        turned += upper.orientation.bow != alone.orientation.bow
        command = ("iceclass", path, "--draft", 7, "--lower-draft", light, "--class", "IA")
        command += ("--diameter", 4, "--json")
        told = cli(*command, f"--bow={upper.orientation.bow}").json
        assert cli(*command).json["waterlines"] == told["waterlines"]
    assert turned, "some of these must mislead a second search"
