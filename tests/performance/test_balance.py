from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import hullice
from hullice.methods.registry import find_method
from hullice.performance import attainable_speed
from hullice.units import GRAVITY

SPEEDS = np.linspace(0, 7.4, 9)
THRUSTS = 1.1e6 * (1 - np.linspace(0, 1, 9) ** 1.5)


@pytest.mark.parametrize("table", [False, True])
@pytest.mark.parametrize(
    ("method", "own"),
    [("surface", {"clearing": 4.0}), ("integral", {"clearing_form": 1.1}), ("colbourne", {"k": 4})],
)
def test_own_coefficients_and_thrust_tables_meet_a_plain_root_finder(araon, method, own, table):
    def surplus(speed, thickness):
        u = speed / 7.4
        thrust = np.interp(speed, SPEEDS, THRUSTS) if table else 1.1e6 * (1 - u / 3 - 2 * u * u / 3)
        return thrust - hullice.resistance(araon, ice(thickness), speed, method, own).ice

    def ice(thickness):
        return hullice.Ice(thickness, concentration=0.8 if method == "colbourne" else None)

    given = {"bollard_pull": 1.1e6, "open_water_speed": 7.4}
    drive = hullice.Propulsion(**({"thrust_table": (SPEEDS, THRUSTS)} if table else given))
    thicknesses, least = np.geomspace(0.01, 4, 15), 0.5 * 1852 / 3600
    expected = [
        brentq(surplus, least, 7.4, args=(h,)) if surplus(least, h) > 0 else 0 for h in thicknesses
    ]
    found = attainable_speed(araon, ice(thicknesses), drive, method, own)
    np.testing.assert_allclose(found, expected, rtol=1e-6)


@pytest.mark.parametrize("least", [0, 0.25])
@pytest.mark.parametrize("thrusts", [None, THRUSTS, np.r_[THRUSTS[0], THRUSTS[:-1]]])
@pytest.mark.parametrize("b", [-1.95, -1.7937, -0.8267, 0, 1])
def test_any_power_of_speed_meets_a_plain_root_finder(araon, b, thrusts, least):
    def surplus(speed, thickness):
        force = 40 * 900 * araon.beam * thickness * speed**2 * 0.8**2 / 2
        force *= (speed / np.sqrt(GRAVITY * 0.8 * thickness)) ** b
        u = speed / 7.4
        usual = 1.1e6 * (1 - u / 3 - 2 * u * u / 3)
        return (usual if thrusts is None else np.interp(speed, SPEEDS, thrusts)) - force

    def root(thickness):
        ends = max(least, 1e-9), 7.4
        if surplus(ends[0], thickness) < 0 or surplus(7.4, thickness) > 0:
            return 7.4 * (surplus(7.4, thickness) > 0)
        return brentq(surplus, *ends, args=(thickness,))

    given = {"bollard_pull": 1.1e6, "open_water_speed": 7.4}
    drive = hullice.Propulsion(
        **(given if thrusts is None else {"thrust_table": (SPEEDS, thrusts)})
    )
    thicknesses = np.geomspace(0.001, 6, 200)
    ice = hullice.Ice(thicknesses, concentration=0.8, density=900)
    found = attainable_speed(araon, ice, drive, "colbourne", {"k": 40, "b": b}, least_speed=least)
    np.testing.assert_allclose(found, [root(h) for h in thicknesses], rtol=1e-6, atol=1e-5)


@pytest.mark.parametrize("name", ["colbourne", "integral", "surface", "zuev"])
def test_a_copy_of_a_method_with_another_formula_is_solved_by_that_formula(araon, name):
    own = replace(find_method(name), formula=lambda hull, ice, speed, k: 5e5 + 1e4 * speed**2)
    ice = hullice.Ice(1, concentration=0.8)
    drive = hullice.Propulsion(thrust_table=([0, 10], [1e6, 0]))
    assert attainable_speed(araon, ice, drive, own) == pytest.approx(75**0.5 - 5)
    drive = hullice.Propulsion(bollard_pull=1e6, open_water_speed=10)
    expected = max(np.roots([1e4 + 2e4 / 3, 1e5 / 3, -5e5]))
    assert attainable_speed(araon, ice, drive, own) == pytest.approx(expected)


@pytest.mark.parametrize(("method", "floe"), [("jeong", None), ("zuev", None), ("surface", 30)])
def test_labelled_and_masked_ice_is_solved_as_plain_ice_is(method, floe):
    tanker, cover = hullice.load("tanker"), None if method == "jeong" else 0.7

    def speeds(thickness):
        return attainable_speed(tanker, hullice.Ice(thickness, 5e5, cover, floe=floe), None, method)

    plain = speeds([0.5, 1.0])
    assert speeds(pd.Series([0.5, 1.0])) == pytest.approx(plain)
    assert speeds(np.ma.array([0.5, 1.0], mask=[0, 1])) == pytest.approx(
        [plain[0], np.nan], nan_ok=True
    )
