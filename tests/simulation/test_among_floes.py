"""The tank among floes: one floe against closed forms, and a field of them."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from analytic import Analytic
from pytest import approx

from hullice import Ice, tank
from hullice.simulation.floes import tow
from hullice.simulation.pack import pack_of, random_pack
from hullice.units import KNOT

pytest.importorskip("pymunk")


def sawn_ice(concentration, floe=5):
    return Ice(0.6, 560e3, concentration, friction=0.05, density=870, floe=floe)


@pytest.fixture
def one_floe(load_mesh):
    """A round floe too strong to break, just ahead of a flat bow with a stem of 45°."""

    def run(speed, distance, seconds=0.04, radius=3, draft=7):
        hull = load_mesh(Analytic("ramp", stem_deg=45).triangles(points=9), draft=draft)
        ice = Ice(1.0, 1e7, concentration=0.01, floe=10)
        setup = tank(hull, ice, 20, distance=1, runs=1).setups[0]
        pack = pack_of(np.array([shapely.Point(radius + 0.1, 0).buffer(radius)]), 200, 100)
        changed = replace(setup, speed=speed, step=seconds * speed, run_in=0, distance=distance)
        return tow(changed, pack, lambda metres: None)

    return run


AREA = 9 * np.pi


@pytest.mark.parametrize("seconds", [0.04, 0.02])
def test_a_slow_bow_strikes_a_floe_as_a_spring_would(one_floe, seconds):
    """The floe tilts and rights itself, so that it leaves at twice the bow's speed."""
    run = one_floe(0.05, 0.3, seconds)
    mass, stiffness = 1.15 * 900 * AREA, 1025 * 9.81 * AREA / 4
    assert run.under_step == [-1]
    assert run.contact.max() == approx(0.05 * np.sqrt(stiffness * mass), rel=0.02)
    assert run.contact.sum() * seconds == approx(2 * mass * 0.05, rel=0.02)
    touching = np.count_nonzero(run.contact) * seconds
    assert touching == approx(np.pi * np.sqrt(mass / stiffness), rel=0.03)


def test_a_fast_bow_presses_a_floe_under(one_floe):
    run = one_floe(8, 20, seconds=0.005)
    assert run.under_step[0] > 0
    assert run.under_share == approx(AREA / (20 * 20), rel=0.02)
    # Soon after it is struck, with an edge that sinks at V cot 45°
    awash, drag = 125 * 9.81 * AREA / 2, 1025 * AREA * 8**2 / 8
    taking_up = (900 * AREA + 4 / 3 * 1025 * 3**3) * 8**2 / 3 / 2
    assert run.contact.max() == approx(awash + drag + taking_up, rel=0.05)


def test_a_floe_is_pressed_no_deeper_than_the_draft(one_floe):
    """On a stem of 45°, its edge is 2 m down when it is 2 m inside the waterline."""
    run = one_floe(8, 8, seconds=0.005, radius=9, draft=2)
    last = np.flatnonzero(run.contact)[-1]
    edge = run.frames[last + 1].place[0].real - 9
    assert run.position[last] - edge == approx(2, rel=0.02)


def test_a_pack_has_its_concentration_and_size():
    pack = random_pack(200, 100, 0.7, 6, np.random.default_rng(0))
    floes = [
        shapely.Polygon(np.column_stack([(centre + corners).real, (centre + corners).imag]))
        for centre, corners in zip(pack.centres, pack.corners, strict=True)
    ]
    assert shapely.union_all(floes).area == approx(0.7 * 200 * 100)
    assert shapely.area(floes) == approx(pack.areas)
    assert pack.areas.mean() == approx(9 * np.pi, rel=0.01)


@pytest.fixture(scope="module")
def field(araon):
    return tank(araon, sawn_ice([0.6, 0.8]), 3 * KNOT, distance=70, runs=1)


def test_force_rises_with_concentration_as_in_a_separate_trial(field):
    assert field.ice / 1e3 == approx([32, 79], rel=0.25)
    assert field.pushing + field.buoyancy == approx(field.ice)
    assert field.under_share[0] < field.under_share[1] < 0.8


def test_large_floes_as_in_a_separate_trial(araon):
    assert tank(araon, sawn_ice(0.8, 10), 3 * KNOT, runs=2).ice / 1e3 == approx(137, rel=0.25)


def test_sawn_ice_resists_less_than_the_whole_sheet(araon):
    sawn = tank(araon, sawn_ice(1, floe=19), 3 * KNOT, runs=1)
    sheet = tank(araon, Ice(0.6, 560e3, friction=0.05, density=870), 3 * KNOT, runs=1)
    assert sawn.ice < sheet.ice


def test_walls_that_jam_the_floes_are_warned_of(araon):
    narrow, wide = (
        tank(araon, sawn_ice(0.5, 15), 2 * KNOT, distance=100, runs=1, basin_width=width)
        for width in (60, 400)
    )
    assert (abs(narrow.runs[0][0].place.imag) < 30).all()
    assert narrow.ice > 1.5 * wide.ice
    assert any("walls" in text for text in narrow.warnings)
    assert not any("walls" in text for text in wide.warnings)


def test_no_floe_is_lost(field):
    run, outline = field.runs[1][0], field.setups[1].outline
    afloat = run.under_step < 0
    assert len(run.place) == round(0.8 * (95 + 70 + 95) * 95 / (np.pi * 2.5**2))
    assert (abs(run.place.imag) < 95 / 2).all() and (run.place.real < run.pack.length).all()
    assert (abs(run.place - run.pack.centres) < 60).all()

    def within_hull(floes, stem):
        hull = shapely.Polygon(outline.corners).buffer(0.1 if np.ndim(stem) else -0.2)
        return shapely.contains_xy(hull, run.place[floes].real - stem, run.place[floes].imag)

    assert not within_hull(afloat, run.position[-1]).any()
    assert within_hull(~afloat, run.position[run.under_step[~afloat]]).all()


def test_the_same_seed_gives_the_same_floes_run(araon):
    first, again = (tank(araon, sawn_ice(0.6, 15), 3, distance=20, runs=1) for _ in range(2))
    assert first.ice > 0
    assert np.array_equal(first.runs[0][0].ice, again.runs[0][0].ice)
