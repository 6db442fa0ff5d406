"""Floe size: small floes are pack ice, and large ones level ice for their share of the way."""

import math

import numpy as np
import pytest
from pytest import approx

import hullice
from hullice import HulliceError, Ice, Propulsion, attainable_speed, resistance
from hullice.methods import Method
from hullice.methods.registry import all_methods
from hullice.notes import guesses

PACK_METHODS = [method for method in all_methods() if method.pack_ice]


@pytest.mark.parametrize("method", PACK_METHODS, ids=lambda method: method.name)
def test_the_blend_by_a_separate_calculation(method, wedge):
    pack = resistance(wedge, Ice(0.7, concentration=0.7, snow=0.1), 2, method).ice
    by = method if method.level_ice else "surface"
    level = 0.7 * resistance(wedge, Ice(0.7, snow=0.1), 2, by).ice
    half_way = 10 * math.sqrt(6)  # on a beam of 20 m
    ice = Ice(0.7, concentration=0.7, snow=0.1, floe=[0, 10, half_way, 60, 900])
    found = resistance(wedge, ice, 2, method)
    assert found.ice == approx([pack, pack, (pack + level) / 2, level, level], 1e-4)
    if found.breaking is not None:
        assert found.breaking + found.buoyancy + found.clearing == approx(found.ice)


def test_large_floes_never_resist_less_than_small_ones(wedge):
    def formula(hull, ice, speed):
        return 1e5 if ice.concentration is None else 4e5

    assert resistance(wedge, Ice(1, concentration=0.5, floe=100), 1, formula).ice == 4e5


@pytest.mark.parametrize("method", PACK_METHODS, ids=lambda method: method.name)
def test_the_speed_falls_with_floe_size_and_is_a_balance(method, araon):
    drive = Propulsion(power=10e6, open_water_speed=8)
    ice = Ice([[0.3], [0.9]], concentration=0.8, floe=np.geomspace(5, 100, 12))
    speed = attainable_speed(araon, ice, drive, method)
    assert (np.diff(speed) <= 1e-9).all() and speed[1, -1] < speed[1, 0]
    assert resistance(araon, ice, speed, method).ice == approx(drive.net_thrust(speed), 1e-4)


def test_one_guess_says_that_small_floes_are_assumed(araon):
    def told(ice):
        return [text for text in guesses(resistance(araon, ice, 1).assumptions) if "floe" in text]

    assert len(told(Ice(1, concentration=0.7))) == 1
    assert not told(Ice(1)) and not told(Ice(1, concentration=0.7, floe=30))


def test_floes_need_pack_ice_and_a_way_to_break_them(araon, cli):
    assert cli("predict", "araon", "--floe", "50").refused("--floe", "--concentration")
    own = Method("own", lambda *_: 1e5, "", "", level_ice=False, pack_ice=True)
    with pytest.raises(HulliceError, match="no level ice"):
        resistance(araon, Ice(1, concentration=0.7, floe=50), 1, own)


@pytest.mark.parametrize("command", ["predict", "resist", "compare", "performance"])
def test_commands_take_it(cli, command):
    line = [command, "tanker", "--thickness", 0.7, "--concentration", 7, "--speed", 3, "--json"]
    line += ["--method", "integral"]
    (row,) = cli(*line, "--floe", "0.2km").json["rows"]
    level = resistance(hullice.load("tanker"), Ice(0.7), 3 * 1852 / 3600).ice
    assert row["ice_kN"] == approx(0.7 * level / 1e3)


def test_a_model_test_has_floes_to_scale(araon):
    plan = hullice.modeltest.plan(araon, 20, Ice(0.6, concentration=0.8, floe=80), 1.5)
    force = dict(zip(plan.condition, plan.ice, strict=True))
    assert force["pack"] == approx(0.8 * force["level"])
    sawn = resistance(araon, Ice(0.6, concentration=1), 1.5).ice
    assert force["presawn"] == approx(sawn / 20**3)
    assert any("4 m across" in text for text in plan.assumptions)


def test_a_study_and_its_report_take_it(cli, tmp_path):
    line = "--thickness 1 --speed 3 --concentration 8 --floe 90 --population 8 --generations 1"
    found = cli("optimise", "araon", *line.split(), "--islands", 1, "--out", tmp_path, "--json")
    level = resistance(hullice.load("araon"), Ice(1), 3 * 1852 / 3600).ice
    assert found.json["baseline"]["ice_kN"] == approx(0.8 * level / 1e3)
    assert hullice.studies.read_result(tmp_path).conditions["floe_m"].tolist() == [90]
