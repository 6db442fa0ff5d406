"""Thrust, attainable speed and the power needed, against closed forms and a scalar root finder."""

import warnings

import numpy as np
import pytest
from analytic import CONVEX, write_rows
from scipy.optimize import brentq

import hullice
from hullice import HulliceError, HulliceWarning, Ice, Propulsion, attainable_speed
from hullice.methods.registry import all_methods
from hullice.performance import required_power, speed_curve
from hullice.units import KNOT

PULL, TOP = 1.5e6, 8.0
DRIVE = Propulsion(bollard_pull=PULL, open_water_speed=TOP)
THRUST = ("--bollard-pull", 1500, "--open-water-speed", "8m/s")
READY = [method for method in all_methods() if not method.missing]


def net(speed, pull=PULL):
    return pull * (1 - speed / TOP / 3 - 2 * (speed / TOP) ** 2 / 3)


def by_brent(hull, ice, method=None):
    def surplus(speed):
        return net(speed) - hullice.resistance(hull, ice, speed, method).ice

    return 0 if surplus(0.5 * KNOT) < 0 else brentq(surplus, 0.5 * KNOT, TOP + 1e-9)


@pytest.mark.parametrize(
    ("count", "kind", "factor"),
    [(1, None, 0.78), (2, "electric", 0.98), (3, "CPP", 1.12), (2, "fixed-pitch", 0.882)],
)
def test_pull_from_power(count, kind, factor):
    screws = {"propellers": count, "propeller_type": kind, "diameter": 5, "open_water_speed": 8}
    drive = Propulsion(power=10e6, **screws)
    expected = np.array([1058.62e3, 926.30e3]) * factor / 0.78
    assert drive.net_thrust([0, 2]) == pytest.approx(expected, rel=1e-5)
    assert Propulsion(bollard_pull=expected[0], **screws).power == pytest.approx(10e6, rel=1e-4)


@pytest.mark.parametrize("method", READY, ids=lambda method: method.name)
def test_every_method_balances_its_thrust(wedge, method):
    thickness = [0, 0.05, 0.4, 0.9, 1.4, 9]
    for cover in [None] * method.level_ice + [0, 0.8] * method.pack_ice:
        speed = attainable_speed(wedge, Ice(thickness, concentration=cover), DRIVE, method.name)
        expected = [by_brent(wedge, Ice(h, concentration=cover), method) for h in thickness]
        assert speed == pytest.approx(expected, abs=1e-6)
        assert speed[0] == pytest.approx(TOP)


@pytest.mark.parametrize("method", READY, ids=lambda method: method.name)
@pytest.mark.parametrize("least", [0, 0.5 * KNOT])
def test_the_quick_solvers_agree_with_the_search(wedge, method, least):
    """They count on a resistance that rises with speed; a user's function is searched instead."""
    thickness, cover = np.random.default_rng(1).random((2, 2000)) ** 2
    ice = Ice(6 * thickness, concentration=cover if method.pack_ice else None)
    assert (np.diff(method.force(wedge, ice, np.linspace(0, 15, 50)[:, None]), axis=0) >= 0).all()
    quick = attainable_speed(wedge, ice, DRIVE, method, least_speed=least)
    searched = attainable_speed(wedge, ice, DRIVE, method.force, least_speed=least)
    assert quick == pytest.approx(searched, abs=1e-6)


@pytest.mark.parametrize("method", ["integral", "jeong"])
def test_ice_and_thrust_broadcast_over_several_blocks(wedge, method):
    thickness, strength = np.linspace(0, 3, 20_001), np.array([[300e3], [600e3]])
    drive = Propulsion(bollard_pull=[[[1e6]], [[PULL]]], open_water_speed=TOP)
    speed = attainable_speed(wedge, Ice(thickness, strength), drive, method)
    assert speed.shape == (2, 2, 20_001)
    assert speed[1, 1, 6000] == pytest.approx(by_brent(wedge, Ice(0.9, 600e3), method))
    assert (np.diff(speed) <= 0).all()
    assert attainable_speed(wedge, Ice([]), DRIVE, method).shape == (0,)


def humped(hull, ice, speed):
    """A ridge of resistance from 2 to 4 m/s, with next to none beyond it."""
    return ice.thickness * 2e6 * np.maximum(1 - abs(speed - 3), 0) + 1e3


def test_a_ship_stays_behind_a_hump_and_needs_the_power_to_cross_it(wedge):
    first = brentq(lambda v: net(v) - 2e6 * (v - 2) - 1e3, 2, 3)
    assert attainable_speed(wedge, Ice(1), DRIVE, humped) == pytest.approx(first)
    pull = required_power(wedge, Ice(1), 5, DRIVE, humped).bollard_pull
    assert pull == pytest.approx(2.001e6 / net(3, pull=1), rel=0.003)


@pytest.mark.parametrize("least", [0, 0.5 * KNOT, 1.0])
def test_the_limit_is_where_the_ship_sticks(wedge, least):
    def square(hull, ice, speed):
        return 4e5 * ice.thickness**2 * (1 + speed)

    limit = np.sqrt(net(least) / 4e5 / (1 + least))
    curve = speed_curve(
        wedge, Ice([0.999 * limit, 1.001 * limit]), DRIVE, square, least_speed=least
    )
    assert curve.limit_thickness == pytest.approx(limit)
    assert curve.stuck.tolist() == [False, True]
    assert curve.speed == pytest.approx([least, 0], abs=0.01)


def test_the_limit_with_no_ice_and_with_resistance_that_grows_in_thin_ice(wedge):
    assert speed_curve(wedge, Ice(1, concentration=0), DRIVE).limit_thickness == np.inf

    def valley(hull, ice, speed):
        return 1e5 * (ice.thickness + 1 / np.maximum(ice.thickness, 1e-9))

    limit = max(np.roots([1, -net(0.5 * KNOT) / 1e5, 1]))
    assert speed_curve(wedge, Ice(1), DRIVE, valley).limit_thickness == pytest.approx(limit)


def test_one_warning_a_call(wedge):
    ice = Ice([1, 20], 5, concentration=0.3)
    for call in (attainable_speed, speed_curve, lambda *a: required_power(a[0], a[1], 9, a[2])):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            call(wedge, ice, DRIVE)
        assert [warning.category for warning in caught] == [HulliceWarning]


def test_kilowatts_typed_for_megawatts_are_doubted(cli):
    assert "could not make that speed" in cli("performance", "tanker", "--power", 20).err
    assert not cli("performance", "tanker", "--power", "20MW", "--method", "surface").err


def test_power_needed(wedge):
    screws = {"propellers": 2, "diameter": 4, "open_water_speed": TOP}
    drive = Propulsion(power=10e6, **screws)
    needed = required_power(wedge, Ice(1), [1.5, TOP, 9], drive, "lindqvist")
    kilowatts = (842.22 / net(1.5, pull=1) / 0.98) ** 1.5 / 4
    assert needed.power[0] == pytest.approx(1e3 * kilowatts, rel=3e-3)
    assert 10e6 < needed.power[1] < needed.power[2]  # a larger engine is faster
    sized = Propulsion(power=needed.power[0], **screws)
    assert attainable_speed(wedge, Ice(1), sized, "lindqvist") == pytest.approx(1.5)
    # Open water takes power too: an eighth at half speed.
    assert required_power(wedge, Ice(0), TOP / 2, drive).power == pytest.approx(10e6 / 8)


@pytest.mark.parametrize("seed", range(10))
def test_a_larger_engine_is_faster_in_open_water(seed):
    """So the power rises smoothly through the installed engine's speed, at a real efficiency."""
    random = np.random.default_rng(seed)
    beam = random.uniform(16, 36)
    hull = hullice.parametric(
        length=beam * random.uniform(4.5, 7),
        beam=beam,
        draft=beam * random.uniform(0.3, 0.4),
        stem_angle=random.uniform(0.35, 0.6),
        waterline_angle=random.uniform(0.45, 0.8),
    )
    top, ice = random.uniform(7, 8.5), Ice(random.uniform(0.5, 1.5))
    in_open_water = hullice.resistance(hull, Ice(0), top).total * top
    power = in_open_water / random.uniform(0.3, 0.6)
    table = [0, top / 2, top], np.array([1, 0.7, 0]) * 0.11 * power
    speed = np.linspace(0.5, 1.05, 23) * top
    for engine in ({"open_water_speed": top}, {"thrust_table": table}):
        needed = required_power(hull, ice, speed, Propulsion(power=power, **engine), "surface")
        assert (np.diff(needed.power) > 0).all()
        assert (needed.total * speed / needed.power > 0.15).all()


def test_the_engine_needed_by_a_separate_calculation():
    tanker, speed = hullice.load("tanker"), 14 * KNOT

    def effective_power(v):
        return hullice.resistance(tanker, Ice(0), v).total * v

    def surplus(top):
        kilowatts = 20e3 * effective_power(top) / effective_power(16 * KNOT)
        u = speed / top
        return 980 * (kilowatts * 5.6) ** (2 / 3) * (1 - u / 3 - 2 * u**2 / 3) - found.ice

    found = hullice.predict(tanker, Ice(1), speed)
    top = brentq(surplus, 16 * KNOT, 30 * KNOT)
    share = effective_power(top) / effective_power(16 * KNOT)
    assert found.power == pytest.approx(20e6 * share, 1e-3)


def test_an_engine_held_to_a_low_open_water_speed_is_warned_of(araon):
    slow, fast = (hullice.predict(araon, Ice(1), v, open_water_speed=8) for v in (1.5, 7.5))
    assert not slow.warnings
    assert "The power is too high" in " ".join(fast.warnings)


def constant(hull, ice, speed):
    return 1e5 * ice.thickness


def test_thrust_tables(wedge):
    def speeds(table, **more):
        return attainable_speed(
            wedge, Ice([0, 2, 7, 11]), Propulsion(thrust_table=table, **more), constant
        )

    assert speeds(([6, 0, 2], [-2e5, 1e6, 6e5])) == pytest.approx([5, 4, 1.5, 0])
    assert speeds(([0, 2], [1e6, 6e5]), open_water_speed=5) == pytest.approx([5, 4, 1.5, 0])
    with pytest.warns(HulliceWarning, match="table ends"):
        assert speeds(([1, 2], [8e5, 6e5])) == pytest.approx([2, 2, 1.5, 0])
    dip = [0, 1, 1.01, 1.02, 8], [1e6, 1e6, 6e5, 1e6, 0]
    assert speeds(dip)[2] == pytest.approx(1.0075)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({}, "`bollard_pull=`"),
        ({"bollard_pull": 0, "open_water_speed": 8}, "above zero"),
        ({"power": 1e7, "propeller_type": "fixed cp"}, "propeller type"),
        ({"power": 1e7, "diameter": 4, "propellers": 4}, "1, 2 or 3"),
        ({"power": 1e7, "diameter": 4, "propeller_type": "fixd"}, "'fixed'"),
        ({"bollard_pull": 1, "thrust_table": ([0, 1], [1, 0])}, "not both"),
        ({"thrust_table": ([0, 1, 1], [3, 2, 1])}, "two thrusts"),
        ({"thrust_table": ([0, 8], [1e6, 5e5]), "open_water_speed": 8}, "less open-water"),
    ],
)
def test_bad_propulsion(keywords, words):
    with pytest.raises(HulliceError, match=words):
        Propulsion(**keywords)


def test_command_gives_speeds_limit_and_span(cli, wedge, wedge_file, tmp_path):
    result = cli(
        "performance", wedge_file, "--draft", 7, *THRUST, "--thickness", "1,5", "--json",
        "--plot", tmp_path / "hv.png",
    ).json  # fmt: skip
    going, stuck = result["rows"]
    speeds = [by_brent(wedge, Ice(1), name) / KNOT for name in ("integral", "lindqvist", "riska")]
    assert [going[f"speed_{key}"] for key in ("kn", "low_kn", "high_kn")] == pytest.approx(
        [speeds[0], min(speeds), max(speeds)]
    )
    assert going["total_kN"] == pytest.approx(
        hullice.resistance(wedge, Ice(1), speeds[0] * KNOT).total / 1e3
    )
    assert (going["concentration"], stuck["speed_kn"], stuck["stuck"]) == (None, 0, True)
    at_limit = hullice.resistance(wedge, Ice(result["limit_thickness_m"]), 0.5 * KNOT).ice
    assert at_limit == pytest.approx(net(0.5 * KNOT))
    assert (tmp_path / "hv.png").stat().st_size > 10_000


def test_command_sizes_an_engine_that_then_makes_the_speed(cli, tmp_path):
    ship = ("araon", "--propellers", 2, "--diameter", 4, "--open-water-speed", 16, "--json")
    (row,) = cli("performance", *ship, "--speed", 3, "--plot", tmp_path / "p.svg").json["rows"]
    assert row["power_low_kW"] <= row["power_kW"] < row["power_high_kW"]
    (back,) = cli("performance", *ship, "--power", row["power_kW"], "--thickness", 1).json["rows"]
    assert back["speed_kn"] == pytest.approx(3)
    assert cli("performance", *ship, "--speed", 16).refused("--open-water-speed")


def test_command_in_pack_ice(cli, tmp_path):
    ship = ("performance", "araon", *THRUST, "--concentration", "0,6,10")
    result = cli(*ship, "--json", "--plot", tmp_path / "pack.png").json
    none, open_pack, presawn = (row["limit_thickness_m"] for row in result["limits"])
    assert none is None
    assert open_pack > presawn == result["limit_thickness_m"]
    assert cli(*ship, "--method", "riska").refused("colbourne")
    assert cli("performance", "araon").refused("--bollard-pull")


def test_a_ship_file_with_its_own_table_and_options_over_it(cli, tmp_path):
    (tmp_path / "thrust.csv").write_text("Speed [m/s];Net thrust [MN]\n0;1,5\n8;0\n")
    ship = tmp_path / "ship.toml"
    ship.write_text(
        "format = 1\n[hull]\nlength = 80\nbeam = 18\ndraft = 6\nstem_angle = 25\n"
        'waterline_angle = 30\n[propulsion]\nthrust_table = "thrust.csv"\npower = "9 MW"\n'
        'diameter = 5\npropeller_type = "fixed"\nopen_water_speed = "8 m/s"\n'
    )
    (row,) = cli("performance", ship, "--thickness", 1, "--json").json["rows"]
    assert row["ice_kN"] == pytest.approx(1500 * (1 - row["speed_kn"] * KNOT / 8))
    larger = cli("performance", ship, "--power", "10MW", "--json").json
    assert larger["bollard_pull_kN"] == pytest.approx(0.9 * 1058.62, rel=1e-5)
    assert "thrust_table gives way" in " ".join(larger["assumptions"])
    assert cli("performance", ship, "--csv", tmp_path / "thrust.csv").refused("input")


def test_a_single_waterline_has_a_speed_but_no_total(cli, tmp_path):
    line = write_rows(tmp_path / "line.csv", CONVEX.waterline_rows())
    result = cli("performance", line, *THRUST, "--thickness", 1, "--json").json
    (row,) = result["rows"]
    assert row["total_kN"] is None
    assert 1e3 * row["ice_kN"] == pytest.approx(net(row["speed_kn"] * KNOT))
    assert "leaves out riska" in " ".join(result["assumptions"])
