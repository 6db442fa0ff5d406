"""The fast paths give what the plain ones do."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import hullice
from hullice import Ice, Propulsion


@pytest.mark.parametrize("method", ["surface", "integral", "zuev"])
def test_blocks_give_what_one_pass_gives(araon, monkeypatch, method):
    thickness, cover, speed = np.random.default_rng(0).uniform(0, 1, (3, 5, 7))
    ice = Ice(thickness.T.copy().T, concentration=cover, snow=0.1)
    whole = hullice.resistance(araon, ice, speed, method)
    monkeypatch.setattr("hullice.methods.blocks._BLOCK", 8)
    parts = hullice.resistance(araon, ice, speed, method)
    for name in ("breaking", "buoyancy", "clearing", "ice"):
        assert np.array_equal(getattr(parts, name), getattr(whole, name))


@pytest.mark.parametrize("pull", [1e3, 1e6, 1e9])
def test_the_speed_by_surface_balances_the_thrust(araon, pull):
    thickness = np.append(0, np.geomspace(1e-9, 50, 500))
    ice, drive = Ice(thickness), Propulsion(bollard_pull=pull, open_water_speed=8)
    speed = hullice.attainable_speed(araon, ice, drive, "surface", least_speed=0)
    force = hullice.resistance(araon, ice, speed, "surface").ice
    assert_allclose(np.minimum(force, pull), drive.net_thrust(speed), atol=1e-6 * pull)


@pytest.mark.parametrize("stem", [15, 45])
@pytest.mark.parametrize("fullness", [0, 1])
def test_a_parametric_hull_has_no_bulb_to_look_for(araon, stem, fullness):
    form = replace(araon.form, stem_angle=np.radians(stem), fullness=fullness)
    assert not hullice.parametric(**vars(form)).has_bulb
