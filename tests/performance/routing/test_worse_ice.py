"""Worse ice is never quicker: seeded sweeps over random ships."""

import numpy as np
import pytest
from pytest import approx

import hullice
from hullice import Ice
from hullice.geometry.form_hull import form_hull
from hullice.geometry.forms.parametric import Form
from hullice.performance import route_table

KNOT = 1852 / 3600


def ships(count, seed, power=(8e3, 70e3)):
    """Each hull, its drive, and the level ice that stops it. `power` is in W over the beam²."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        length = rng.uniform(50, 220)
        beam = length / rng.uniform(5, 7)
        angles = np.radians([rng.uniform(20, 46), rng.uniform(24, 55)])
        hull = form_hull(Form(length, beam, beam / rng.uniform(2.3, 3.3), *angles), "random")
        drive = hullice.Propulsion(power=beam**2 * rng.uniform(*power))
        yield hull, drive, float(hullice.predict(hull, Ice(1), 2, drive).limit_thickness)


def sail(hull, drive, method=None, **columns):
    """A leg for each cell of the columns, broadcast together."""
    rows = zip(*(a.ravel() for a in np.broadcast_arrays(*columns.values())), strict=True)
    legs = [dict(zip(columns, row, strict=True), distance=1852) for row in rows]
    return hullice.transit(hull, legs, drive, method)


def never_rises(speed, axis=-1):
    return (np.diff(speed, axis=axis) <= 1e-7).all()  # m/s: equal speeds are solved to 1e-8


def warned(result, code):
    return [text for text in result.warnings if getattr(text, "code", None) == code]


def test_speed_falls_without_a_jump_where_ramming_begins():
    rams_by_choice = 0
    for hull, drive, limit in ships(40, seed=1):
        thickness = limit * np.linspace(0.85, 1.1, 251)
        found = sail(hull, drive, thickness=thickness)
        assert never_rises(found.speed)
        if (found.rams[thickness < limit] > 0).any():
            rams_by_choice += 1
            assert np.diff(np.log(found.speed)).min() > -0.03
    assert rams_by_choice >= 5


def test_snow_and_closer_ice_are_never_quicker():
    for hull, drive, limit in ships(20, seed=2):
        snow, cover = np.linspace(0, 0.5, 51), np.linspace(0, 1, 201)
        assert never_rises(sail(hull, drive, thickness=0.9 * limit, snow=snow).speed)
        assert never_rises(sail(hull, drive, thickness=1.05 * limit, concentration=cover).speed)


@pytest.mark.parametrize("power", [(30e3, 70e3), (6e3, 18e3)], ids=["rams", "cannot back off"])
def test_thicker_ice_is_never_quicker_among_ridges(power):
    for hull, drive, limit in ships(6, seed=3, power=power):
        thickness = limit * np.linspace(0.75, 1.02, 55)
        assert never_rises(sail(hull, drive, thickness=thickness, ridges=3e-4, keel=2).speed)


def test_more_or_deeper_ridges_are_never_quicker_at_a_crawl():
    ridges, keel = np.array([[0], [1e-3], [2e-3], [4e-3]]), np.array([1, 2, 3])
    for hull, drive, limit in ships(6, seed=4):
        for share in (0.9, 0.98):
            found = sail(hull, drive, thickness=share * limit, ridges=ridges, keel=keel)
            assert all(never_rises(found.speed.reshape(4, 3), axis) for axis in (0, 1))


@pytest.mark.parametrize("level", ["integral", "surface", "lindqvist", "riska"])
def test_closer_ice_is_never_quicker_by_any_two_methods(level):
    thickness, cover = np.linspace(0.1, 3, 30)[:, None], np.linspace(0, 1, 51)
    for hull, drive, _ in ships(8, seed=6):
        for pack in ("zuev", "colbourne", "colbourne-blunt", "integral", "surface"):
            table = route_table(hull, thickness, cover, drive, level_method=level, pack_method=pack)
            assert never_rises(table.speed)


def test_level_ice_is_as_slow_as_the_closest_pack_and_nothing_else_moves():
    hull, thickness = hullice.load("tanker"), np.array([0.5, 2])
    pack = hullice.attainable_speed(hull, Ice(thickness, concentration=0.95), method="zuev")
    level = hullice.attainable_speed(hull, Ice(thickness), method="integral")
    assert level[0] < pack[0] and pack[1] == 0 < level[1]
    table = route_table(hull, thickness, [[0.95], [0.96]], method="zuev")
    assert table.speed == approx(np.array([pack, [level[0], 0]]))
    assert any("at least the resistance that zuev" in text for text in table.assumptions)


def test_closer_ice_is_never_quicker_on_a_voyage_by_two_methods():
    cover = np.array([0.8, 0.9, 0.95, 0.96, 1, np.nan])
    for hull, drive, limit in ships(20, seed=7):
        thickness = limit * np.array([[0.1], [0.5], [1], [1.3]])
        found = sail(hull, drive, "zuev", thickness=thickness, concentration=cover)
        assert never_rises(found.speed.reshape(4, 6))


@pytest.mark.parametrize("method", ["surface", "integral", "zuev"])
def test_larger_floes_are_never_quicker(method):
    floe, cover = np.geomspace(2, 300, 12)[:, None], np.linspace(0.3, 1, 29)
    for hull, drive, limit in ships(10, seed=8):
        for share in (0.3, 1.2):
            legs = {"thickness": share * limit, "concentration": cover, "floe": floe}
            speed = sail(hull, drive, method, **legs).speed.reshape(12, 29)
            assert never_rises(speed, axis=0) and never_rises(speed, axis=1)


def test_larger_floes_are_never_quicker_among_ridges():
    for hull, drive, limit in ships(6, seed=9):
        ice = {"thickness": limit, "concentration": 0.8, "ridges": 2e-3, "keel": 2}
        floe = hull.beam * np.geomspace(0.5, 3, 10)
        assert never_rises(sail(hull, drive, floe=floe, **ice).speed)


def test_a_channel_that_is_slower_than_unbroken_ice_is_warned_of():
    outcomes = set()
    for hull, drive, limit in ships(15, seed=5):
        for brash, strength in ((0.15, 100e3), (0.4, 100e3), (0.8 * limit, 500e3)):
            legs = [{"distance": 1852, key: brash} for key in ("channel", "thickness")]
            found = hullice.transit(hull, legs, drive, flexural_strength=strength)
            slower = bool(found.speed[0] < found.speed[1])
            assert ["'leg 1' the" in text for text in warned(found, "channel-worse")] == (
                [True] if slower else []
            )
            point = hullice.predict(hull, Ice(brash, strength), 3 * KNOT, drive, channel=brash)
            worse = slower or point.channel.ice > point.ice
            assert bool(warned(point, "channel-worse")) == worse
            outcomes.add(slower)
    assert outcomes == {True, False}


def test_without_an_engine_a_channel_is_judged_by_its_resistance(araon):
    def sheet(force):
        return lambda hull, ice, speed: force * ice.thickness + 0 * speed

    for newtons_a_metre, worse in ((1e3, True), (1e7, False)):
        found = hullice.predict(araon, Ice(1), method=sheet(newtons_a_metre), channel=1, crust=0.1)
        assert bool(warned(found, "channel-worse")) == worse
