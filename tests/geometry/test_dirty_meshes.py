"""Meshes as CAD exports them give the figures of their outer envelope."""

from dataclasses import replace

import numpy as np
import pytest
from analytic import CONVEX, WEDGE, assert_is, box, obj
from pytest import approx

import hullice
from hullice.geometry.cutting.cuts import skin

FORM = replace(CONVEX, side_deg=0)
CLEAN = FORM.triangles(40)
OPEN = FORM.triangles(40, deck=False)
RNG = np.random.default_rng(0)
CENTRES = CLEAN.mean(axis=1, keepdims=True)
SOME = RNG.random(len(CLEAN)) < 0.3


def plate(x):
    return box([x, -7, 0], [x + 1, 7, 9])[:2]


def noisy_half():
    half = FORM.half(40, deck=False)
    half[:, :, 1] += (half[:, :, 1] < 1e-9) * RNG.uniform(-0.003, 0.003, half.shape[:2])
    return half


FAULTS = {
    "inward normals": CLEAN[:, ::-1],
    "mixed normals": np.where(SOME[:, None, None], CLEAN[:, ::-1], CLEAN),
    "one side inward": np.concatenate([FORM.half(40), FORM.half(40) * [1, -1, 1]]),
    "every face twice": np.concatenate([CLEAN, CLEAN]),
    "both windings": np.concatenate([CLEAN, CLEAN[:, ::-1]]),
    "some faces twice": np.concatenate([CLEAN, CLEAN[SOME]]),
    "collapsed faces": np.concatenate([CLEAN, CLEAN[:, [0, 0, 1]], CLEAN[:, [2, 2, 2]]]),
    "overlapping patches": np.concatenate(
        [CLEAN[CENTRES[:, 0, 0] < 90], CLEAN[CENTRES[:, 0, 0] > 20] + 3e-4]
    ),
    "seams": CENTRES + (CLEAN - CENTRES) * 0.9997,
    "no deck": FORM.triangles(40, deck=False),
    "open transom": CLEAN[CLEAN[:, :, 0].max(axis=1) > 0],
    "no bottom": CLEAN[CLEAN[:, :, 2].max(axis=1) > 0],
    "only the wetted part": FORM.triangles(40, top=FORM.draft, deck=False),
    "lid in the waterplane": FORM.triangles(40, top=FORM.draft),
    "inner skin": np.concatenate([CLEAN, (CLEAN * [0.99, 0.98, 0.98] + [0.3, 0, 0.1])[:, ::-1]]),
    "bulkheads": np.concatenate([CLEAN, *map(plate, (10, 30, 50, 70))]),
    "tanks": np.concatenate([CLEAN, box([30, -6, 1], [50, 6, 8])]),
    "deckhouse and mast": np.concatenate(
        [CLEAN, box([8, -6, 10], [30, 6, 24]), box([60, 2, 10], [61, 3, 40])]
    ),
    "a bottom doubled a hair above": np.concatenate(
        [OPEN, OPEN[OPEN[:, :, 2].max(axis=1) == 0] + [0, 0, 1e-3]]
    ),
    "a tank top and no deck": np.concatenate([OPEN, box([10, -6, 0.5], [70, 6, 1.5])]),
    "half with noise": noisy_half(),
    "starboard half with a wall": np.concatenate([FORM.half(40), FORM.half(40) * [1, 0, 1]])
    * [1, -1, 1],
}


@pytest.mark.parametrize("turned", [False, True], ids=["z up", "y up, bow at -z"])
@pytest.mark.parametrize("fault", FAULTS)
def test_outer_envelope(load_mesh, fault, turned):
    mesh = (FAULTS[fault] * [-1, 1, 1])[:, :, [1, 2, 0]] if turned else FAULTS[fault]
    hull, clean = load_mesh(mesh, waterline=FORM.draft), load_mesh(CLEAN, draft=FORM.draft)
    assert_is(hull, FORM, 3e-3)
    if fault != "no bottom":
        assert hull.wetted_area == approx(clean.wetted_area, rel=0.04)
    assert not hull.warnings


def water(reach, cells=1, swell=0.0, level=FORM.draft - 0.01, port_only=False):
    across = np.linspace(0 if port_only else -10 - reach, 10 + reach, cells + 1)
    x, y = np.meshgrid(np.linspace(-reach, 112 + reach, cells + 1), across)
    return skin(np.stack([x, y, level + swell * np.sin(x / 7)], axis=2))


def skirt(mesh, side):
    """Water from the top edge of one side outward, as a panel code meshes it."""
    points = np.unique(mesh.reshape(-1, 3), axis=0)
    edge = points[(points[:, 2] == FORM.draft) & (side * points[:, 1] > 0)]
    return skin(np.stack([edge, edge * [1, 0, 1] + [0, side * 40, 0]]))


WETTED = FORM.triangles(40, 12, FORM.draft, deck=False)
WITH_WATER = {
    "a close sheet": [CLEAN, water(4)],
    "a wide sea": [CLEAN, water(2000, 9)],
    "waves": [CLEAN, water(40, 60, swell=0.6)],
    "a slab": [CLEAN, box([-20, -30, 7], [130, 30, 7.4])],
    "beside half a hull": [FORM.half(40), water(9, port_only=True)],
    "and a floor at the keel": [CLEAN, water(30), water(30, level=0)],
    "at two drafts": [CLEAN, water(30), water(30, level=6.5)],
    "on only the wetted part": [WETTED, water(30)],
    "joined to the hull": [WETTED, np.concatenate([skirt(WETTED, side) for side in (1, -1)])],
    "shorter than the hull": [CLEAN, water(20) * [0.6, 1, 1] + [20, 0, 0]],
    "and a sea bed": [CLEAN, water(60), water(60, level=-30)],
}


@pytest.mark.parametrize("axes", [[0, 1, 2], [1, 2, 0]], ids=["z up", "y up"])
@pytest.mark.parametrize("kind", WITH_WATER)
def test_a_drawn_water_surface_is_left_out(load_mesh, kind, axes):
    hull = load_mesh(np.concatenate(WITH_WATER[kind])[:, :, axes], draft=FORM.draft)
    assert_is(hull, FORM)
    assert hull.wetted_area == approx(load_mesh(CLEAN, draft=FORM.draft).wetted_area, rel=1e-3)
    assert any("water surface" in text for text in hull.assumptions)
    assert not hull.warnings


@pytest.mark.parametrize(
    "parts",
    [
        [box([50, -16, 2], [53, 16, 2.2])],
        [box([50, -0.2, 9], [51, 0.2, 60]), box([10, -0.2, -1], [80, 0.2, 1])],
        [box([-9, -0.2, 8], [140, 0.2, 9]), box([50, -0.2, -2], [51, 0.2, 60])],
    ],
    ids=["fins", "mast and keel", "bowsprit and mast"],
)
def test_thin_parts_are_not_water(load_mesh, parts):
    mesh = np.concatenate([CLEAN, *parts])
    assert len(load_mesh(mesh, waterline=FORM.draft, up="+z").triangles) == len(mesh)


@pytest.mark.parametrize("sign", [1, -1], ids=["upright", "inverted"])
@pytest.mark.parametrize("house", [0, 8, 20])
@pytest.mark.parametrize("tumblehome", [0.05, 0.3])
def test_tumblehome_and_a_deckhouse_do_not_turn_a_ship_over(load_mesh, tumblehome, house, sign):
    mesh = FORM.triangles(20, 12, top=16)
    mesh[:, :, 1] *= 1 - tumblehome * np.clip((mesh[:, :, 2] - 5) / 11, 0, 1)
    deckhouse = box([10, -6, 16], [70, 6, 16 + house])
    deckhouse[:, :, 1] *= np.where(deckhouse[:, :, 2] > 16, 0.7, 1)
    hull = load_mesh(np.concatenate([mesh, deckhouse]) * [1, 1, sign], draft=FORM.draft)
    assert hull.orientation.up.sign == sign
    assert bool(hull.warnings) == (sign < 0)


def test_origin_far_away(tmp_path):
    (tmp_path / "a.obj").write_text(obj(CLEAN + np.array([5e5, -7e6, 3e3])))
    assert_is(hullice.load(tmp_path / "a.obj", waterline=3e3 + FORM.draft), FORM)


def test_rudders_and_shafts_add_only_their_own_volume(load_mesh):
    parts = [box([-9, y - 0.3, -2], [-1, y + 0.3, 3]) for y in (-4, 4)]
    parts += [box([-1, y - 0.25, -1], [20, y + 0.25, -0.5]) for y in (-4, 4)]
    hull = load_mesh(np.concatenate([FAULTS["mixed normals"], *parts]), draft=FORM.draft)
    assert hull.draft == FORM.draft
    assert (hull.length, hull.volume) == approx((FORM.length, FORM.volume() + 48 + 10.5), rel=3e-3)
    assert vars(hull.bow.integrals) == approx(FORM.integrals(), rel=5e-3)
    assert not hull.warnings


@pytest.mark.parametrize("x", [(107, 112), (-7, -2)], ids=["bulb", "skeg"])
def test_a_part_that_pierces_the_waterline_is_left_out(load_mesh, x):
    hull = load_mesh(np.concatenate([CLEAN, box([x[0], -1, 2], [x[1], 1, 7.5])]), draft=FORM.draft)
    assert hull.length == approx(FORM.length, rel=1e-4)
    assert vars(hull.bow.integrals) == approx(FORM.integrals(), rel=5e-3)
    assert "1 detached loop" in hull.warnings[0]


def test_ends_that_cannot_be_told_apart(load_mesh):
    barge = box([0, -8, 0], [70, 8, 6])
    assert "+x was taken" in load_mesh(barge, draft=4).warnings[0]
    assert not load_mesh(barge, draft=4, bow="-x").warnings


def test_millimetres_need_their_unit(load_mesh):
    with pytest.raises(hullice.HulliceError, match="`units='mm'`"):
        load_mesh(CLEAN * 1e3, draft=FORM.draft)
    assert_is(load_mesh(CLEAN * 1e3, waterline=FORM.draft, units="mm"), FORM)


@pytest.mark.parametrize("places", [(-15, 15), (-14, 0, 14)], ids=["catamaran", "trimaran"])
@pytest.mark.parametrize("transom", ["closed", "open"])
def test_multihulls_are_refused(load_mesh, places, transom):
    one = CLEAN if transom == "closed" else FAULTS["open transom"]
    size = [0.4, 0.15, 1] if len(places) == 3 else [1, 0.4, 1]
    hulls = [one * size + [0, y, 0] if y else one for y in places]
    with pytest.raises(hullice.HulliceError, match="multihull"):
        load_mesh(np.concatenate(hulls), draft=FORM.draft)


def test_large_holes_are_not_passed_in_silence(load_mesh):
    x, z = CENTRES[:, 0, 0], CENTRES[:, 0, 2]
    hull = load_mesh(CLEAN[~((x > 30) & (x < 62) & (z > 1) & (z < 6))], draft=FORM.draft)
    assert "holes" in hull.warnings[0]


@pytest.mark.parametrize("degrees", [0.3, -6, 20])
def test_a_hull_turned_in_plan_is_straightened(load_mesh, degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    hull = load_mesh(CLEAN @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]], draft=FORM.draft)
    assert_is(hull, FORM)
    assert any(f"{abs(degrees)}° off" in text for text in hull.assumptions)


def test_a_heeled_hull_is_not_passed_in_silence(load_mesh):
    cos, sin = np.cos(0.2), np.sin(0.2)
    assert load_mesh(
        WEDGE.triangles(9) @ [[1, 0, 0], [0, cos, sin], [0, -sin, cos]], draft=6
    ).warnings


@pytest.mark.parametrize("end", [34, 30.005], ids=["fender", "protruding plate"])
def test_a_bulge_on_the_waterline_is_not_passed_in_silence(load_mesh, end):
    fenders = [box([30, y - 0.2, 6], [end, y + 0.2, 8]) for y in (-10.5, 10.5)]
    assert (
        "widens again" in load_mesh(np.concatenate([CLEAN, *fenders]), draft=FORM.draft).warnings[0]
    )


def test_a_unit_in_an_obj_comment(tmp_path):
    comment = "# This file uses feet as units for non-parametric coordinates.\n"
    (tmp_path / "a.obj").write_text(comment + obj(CLEAN / 0.3048))
    assert_is(hullice.load(tmp_path / "a.obj", draft=FORM.draft), FORM)
