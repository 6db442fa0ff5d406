import pickle

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import hullice
from hullice.methods.registry import find_method
from hullice.performance.balance import speeds
from hullice.performance.heavy_ice import ramming, ridge, steps
from hullice.performance.heavy_ice.channel import channel_resistance
from hullice.performance.heavy_ice.keels import Keels, Way, _terms, random_keels, way_through
from hullice.performance.heavy_ice.motion import Forces, forces_of, sail
from hullice.performance.ice_class import IceWaterline, ice_waterline
from hullice.performance.ship import Balance

KNOT = 1852 / 3600
SAMPLE_2 = IceWaterline(150, 25, 9, 45, 70, 500, *np.radians([24, 90, 30]))
DRIVE = hullice.Propulsion(bollard_pull=1.1e6, open_water_speed=8)


def bow_force(line, H):
    """In rubble H thick, in newtons."""
    plain, squared, _, _ = _terms(line)
    return (plain + squared * H) * H


def midbody_force(line, H):
    """The same, on each metre of the parallel body."""
    _, _, bottom, side = _terms(line)
    return bottom * H + side * np.maximum(H - line.draft / 2, 0)


def test_the_channel_at_three_speeds():
    found = channel_resistance(SAMPLE_2, 1.0, np.array([0, 5, 10]) * KNOT)
    assert found / 1e3 == approx([501.38, 529.09, 612.23], abs=0.006)


def test_the_channel_falls_steadily_to_nothing():
    found = channel_resistance(SAMPLE_2, np.linspace(0, 1, 1001), 3.0)
    assert found[0] == 0
    assert 0 < np.diff(found).min() <= np.diff(found).max() < 2e3


@pytest.mark.parametrize(("name", "brash"), [("IA", 1), ("IB", 0.8), ("IC", 0.6)])
def test_at_five_knots_it_is_the_rules(cli, name, brash):
    rule = hullice.performance.ice_class_power(hullice.load("tanker"), name)
    found = cli("predict", "tanker", "--channel", brash, "--speed", 5, "--json").json
    assert found["channel"][0]["ice_kN"] == approx(rule.channel_resistance / 1e3)
    assert found["channel"][0]["power_kW"] == approx(rule.power / 1e3, rel=0.15)
    assert sum("No measurement tests the channel" in text for text in found["warnings"]) == 1


def test_the_speed_in_a_channel_is_where_thrust_meets_it_and_a_crust_is_level_ice(araon):
    made = hullice.predict(araon, hullice.Ice(1), 2, DRIVE, channel=1.5).channel.attainable_speed
    bare, frozen = (
        hullice.predict(araon, hullice.Ice(1), made, DRIVE, channel=1.5, crust=crust).channel.ice
        for crust in (0, 0.1)
    )
    assert bare == approx(DRIVE.net_thrust(made))
    assert frozen - bare == approx(hullice.resistance(araon, hullice.Ice(0.1), made, "surface").ice)


def test_even_rubble():
    line = IceWaterline(100, 20, 7, 20, 55, 200, np.arctan(0.5), *np.radians([25, 25]))
    for H, bow, midbody in ((3, 921.0, 53.6), (5, 1758.8, 373.2)):
        assert bow_force(line, H) / 1e3 == approx(bow, abs=0.06)
        assert line.parallel_length * midbody_force(line, H) / 1e3 == approx(midbody, abs=0.06)


def test_a_keels_work_is_its_closed_form():
    line, k, step = SAMPLE_2, 4.0, 0.01
    way = way_through(line, Keels(np.array([[20.3]]), np.array([[k]])), 0, 200)
    at_bow, midbody, frozen = way.at(np.arange(step / 2, 200, step))
    alpha = line.waterline_angle
    psi = np.arctan(np.tan(line.buttock_angle) / np.sin(alpha))
    bow = 7500 * 9 * (0.15 * np.cos(alpha) + np.sin(psi) * np.sin(alpha)) * 3.9
    bow *= 12.5 * k**2 / 2 + np.tan(psi) * np.cos(alpha) * k**3 / 3
    assert step * at_bow.sum() == approx(bow, rel=1e-5)
    assert step * midbody.sum() == approx(70 * 172 * 9 * 0.27 * 3.9 * k**2 / 2, rel=1e-5)
    assert step * frozen.sum() == approx(3.9 * k)
    assert step * np.count_nonzero(midbody > 1e-3) == approx(3.9 * k + 70, abs=3 * step)


def rubble_force(line, places, depths, x):
    """The bow's and the midbody's, straight from the formulas; and whether x is in a keel."""

    def thickness(x):
        return np.maximum(depths - abs(np.asarray(x)[..., None] - places) / 1.95, 0)

    knees = 1.95 * np.maximum(depths - line.draft / 2, 0)
    corners = places + np.array([-1.95 * depths, -knees, 0 * depths, knees, 1.95 * depths])
    side = np.sort(np.r_[-np.inf, corners.ravel(), np.inf].clip(x - line.parallel_length, x))
    midbody = np.trapezoid(midbody_force(line, thickness(side)).sum(axis=1), side)
    return bow_force(line, thickness(x)).sum(), midbody, thickness(x).any()


def test_keels_that_overlap_or_reach_past_the_ends_add_up():
    places, depths = np.array([-98, -3, 4, 60, 195.0]), np.array([5, 9, 2, 30, 7.0])
    keels = Keels(np.r_[places, np.nan][None], np.r_[depths, 8][None])
    x = np.linspace(-100, 199.9, 333)
    expected = np.array([rubble_force(SAMPLE_2, places, depths, at) for at in x]).T
    assert np.array(way_through(SAMPLE_2, keels, -100, 200).at(x)) == approx(expected, abs=1e-3)


def test_keels_are_exponential_above_a_cut_off():
    (keels,) = random_keels(np.array([0.004]), np.array([4.0]), 0, 5e3, 1000, seed=1)
    depths = keels.depth[~np.isnan(keels.x)]
    assert (len(depths), depths.min(), depths.mean()) == approx((20_000, 2.4, 4), rel=0.02)
    assert np.mean(depths > 8) == approx(np.exp(-(8 - 2.4) / 1.6), rel=0.15)


def constant_ram():
    astern, fastest = np.array([0.65 * 900e3 - 100e3]), np.array([4.0])
    return ramming.run_up(11e6, lambda v: 800e3 + 0 * v, astern, fastest, np.inf)


def test_ramming_under_constant_forces():
    metres, seconds = ramming.advance(11e6, lambda v: -900e3 + 0 * v, constant_ram(), 0)
    assert metres == approx(97.78, abs=0.005)
    assert metres / seconds == approx(0.438, abs=0.0005)


def test_a_ram_is_ended_at_the_best_mean_speed():
    # Ended at M, a ram gains (16 − M²)/2a in (4 − M)/a and the time lost. The best mean is M.
    ram, a = constant_ram(), 900e3 / 11e6
    best = min(np.roots([1, -8 - 2 * a * ram.lost[0], 16]))
    assert ramming.best_end(11e6, lambda v: -900e3 + 0 * v, ram, 0) == approx(best, rel=1e-4)
    assert ramming.best_end(11e6, lambda v: -900e3 + 0 * v, ram, 1) == 1


def test_the_ship_rams_where_an_integrator_finds_that_quicker():
    bow = {"stem_angle": np.radians(44), "waterline_angle": np.radians(28)}
    hull = hullice.parametric(length=60, beam=12, draft=5, **bow)
    mass, least = 1.1 * 1025 * hull.volume, 0.5 * KNOT
    drive, knots = (
        hullice.Propulsion(bollard_pull=1.3e6, open_water_speed=9),
        np.array([9, 3, 0.55, 0.2]),
    )
    thickness = hullice.predict(hull, hullice.Ice(1), knots * KNOT, drive).capability
    ship = Balance(hull, drive, find_method("surface"), least, hullice.Ice(thickness))
    steady, ram = speeds(ship), ramming.ram_of(ship, np.full(4, np.inf))

    def slope(t, state, one):
        return state[1], one.surplus(max(state[1], 0)).item() / mass

    expected, times = [], np.linspace(0, 300, 3001)
    for i in range(4):
        start, one = [0, ram.speed[i]], ship.cells(i)
        x, v = solve_ivp(slope, (0, 300), start, t_eval=times, args=(one,), rtol=1e-8).y
        best = (x / (times + ram.lost[i]))[v >= least].max()
        expected.append(best if best > steady[i] else np.nan)
    assert np.isnan(expected).tolist() == [True, True, False, False]
    assert steady[2] > 0
    assert ramming.ramming(ship, steady).speed == approx(expected, rel=1e-3, nan_ok=True)


def test_the_motion_under_constant_forces():
    table = np.zeros((1, len(steps.SPEEDS)))
    forces = Forces(11e6, 8, table + 900e3, table, constant_ram(), np.zeros(1), np.array([8.0]))

    def run(length):
        zero, rubble = np.zeros(1, int), np.array([[1800e3], [0], [0]])
        way = Way(zero, zero + length, rubble, 0 * rubble, zero > 0, zero, zero + 1)
        return sail(forces, way, zero, np.array([4.0]), track_step=1e4)

    short, slowing = run(60), 900e3 / 11e6
    end = np.sqrt(16 - 2 * slowing * 60)
    assert (short.track[1, -1], short.seconds[0]) == approx((end, (4 - end) / slowing))
    # Ten whole cycles, and then the same 60 m
    long = run(60 + 10 * 16 / (2 * slowing))
    assert long.rams == 10
    assert 977.78 / (long.seconds - short.seconds) == approx(0.438, abs=0.0005)


def test_thrusts_work_is_the_resistances_and_the_change_of_energy(araon):
    found = hullice.predict(araon, hullice.Ice(0.6), 2, DRIVE, ridge=6).ridge
    track = found.track
    resisted = np.trapezoid(track.ice + track.bow + track.midbody, track.x)
    gained = 1.1 * 1025 * araon.volume * (track.speed[-1] ** 2 - found.entry_speed**2) / 2
    assert found.rams == 0
    assert np.trapezoid(track.thrust, track.x) == approx(resisted + gained, rel=2e-3)


@pytest.mark.parametrize(("thickness", "most"), [(0.5, 2.0), (0.9, 8), (1.2, 8), (1.5, 8)])
def test_a_field_is_sailed_as_an_integrator_with_events_does(araon, thickness, most):
    line, mass, least = ice_waterline(araon), 1.1 * 1025 * araon.volume, 0.5 * KNOT
    places, depths = np.array([30, 120, 131, 260, 330.0]), np.array([2, 11, 6, 3.5, 8])
    ship = Balance(araon, DRIVE, find_method("surface-0.2"), least, hullice.Ice([thickness]))
    cruise = np.minimum(speeds(ship), most)
    forces = forces_of(
        ship, ridge.frozen_layer(ship), cruise, ramming.ram_of(ship, np.array([most]))
    )
    cruise, strike = forces.cruise[0], forces.ram.speed[0]

    def slope(x, state):
        speed = min(max(state[0], 1e-3), max(cruise, strike))
        bow, midbody, frozen = rubble_force(line, places, depths, x)
        sheet = ship.at_thickness(thickness * (1.5 if frozen else 1))
        force = sheet.surplus(speed).item() - bow - midbody
        return (force if speed < most else min(force, 0)) / (mass * speed), 1 / min(speed, most)

    def stop(x, state):
        return state[0] - least

    stop.terminal, x, state, rams = True, 0, [cruise, 0], -1
    while x < 400:
        run = solve_ivp(slope, (x, 400), state, max_step=2, rtol=1e-7, events=stop)
        x, state, rams = run.t[-1], [strike, run.y[1, -1]], rams + 1
    way = way_through(line, Keels(places[None], depths[None]), 0, 400)
    found = sail(forces, way, np.array([0]), np.array([cruise]), track_step=400)
    assert found.rams == rams > 0
    assert found.seconds == approx(state[1] + rams * forces.ram.lost, rel=1e-3)
    assert found.track[1, -1] == approx(run.y[0, -1], rel=1e-3)


def test_many_short_rams_spend_the_energy_that_the_keel_takes():
    table, ram = np.zeros((1, len(steps.SPEEDS))), ramming.Ram(*np.array([[0.5], [100], [1e9]]))
    forces = Forces(1e6, 8, table, table, ram, np.zeros(1), np.array([8.0]))
    way = way_through(SAMPLE_2, Keels(np.array([[40.0]]), np.array([[20.0]])), 0, 150)
    x = np.linspace(0, 150, 3001)
    forces_met = [sum(rubble_force(SAMPLE_2, 40, np.array([20]), at)[:2]) for at in x]
    found = sail(forces, way, np.array([0]), np.array([0.5]))
    assert found.rams == approx(np.trapezoid(forces_met, x) / (1e6 * 0.5**2 / 2), rel=2e-3)


def test_the_least_speed_to_pass_is_an_integrators(araon):
    line, keel, width = ice_waterline(araon), 7, 3.9 * 7
    found = hullice.predict(araon, hullice.Ice(0.6), 2, DRIVE, ridge=keel).ridge

    def rubble(x):
        return np.maximum(keel - abs(x - width / 2) / 1.95, 0)

    def slope(x, v):
        sheet = hullice.resistance(araon, hullice.Ice(0.9), v, "surface").ice
        side = np.linspace(max(x - line.parallel_length, 0), x, 200)
        keels = bow_force(line, rubble(x)) + np.trapezoid(midbody_force(line, rubble(side)), side)
        return (DRIVE.net_thrust(v) - sheet - keels) / (1.1 * 1025 * araon.volume * v)

    def stop(x, v):
        return v[0] - 0.5 * KNOT

    stop.terminal = True
    ends = [
        solve_ivp(slope, (0, width), [found.least_speed * f], max_step=0.5, events=stop).status
        for f in (0.99, 1.01)
    ]
    assert ends == [1, 0]


@pytest.mark.parametrize(("thickness", "keel"), [(0.6, 5), (0.6, 12), (1.0, 9), (1.6, 4)])
def test_halving_the_steps_moves_nothing_by_a_hundredth(araon, monkeypatch, thickness, keel):
    def figures():
        found = hullice.predict(araon, hullice.Ice(thickness), 2, power=12e6, ridge=keel)
        one = found.ridge
        return one.peak, one.least_speed, one.rams, one.time, found.ramming_speed

    before = figures()
    monkeypatch.setattr(ridge, "STEPS", 2 * ridge.STEPS)
    monkeypatch.setattr(steps, "STEP", steps.STEP / 2)
    monkeypatch.setattr(ramming, "STEPS", 2 * ramming.STEPS)
    assert figures() == approx(before, rel=0.01, nan_ok=True)


@pytest.mark.parametrize("kind", [int, np.float64, np.float32, np.array])
def test_a_keel_may_be_any_kind_of_number(araon, kind):
    plain, other = (
        hullice.predict(araon, hullice.Ice(1), 2, DRIVE, ridge=keel).ridge
        for keel in (9.0, kind(9))
    )
    assert other.rams == plain.rams > 0
    assert other.time == approx(plain.time)


def test_ramming_begins_at_the_limit_and_slows_to_nothing(araon):
    found = hullice.predict(araon, hullice.Ice(np.arange(0.5, 5, 0.05)), 2, DRIVE)
    beyond = found.conditions.thickness > found.limit_thickness
    assert np.isnan(found.ramming_speed[~beyond]).all()
    rammed = found.ramming_speed[beyond]
    assert (np.diff(rammed) <= 0).all()
    assert rammed[-1] == 0 < rammed[0] < 2 * KNOT
    assert not found.attainable_speed[beyond].any()


def test_the_command(cli, tmp_path):
    ship = ["predict", "araon", "--thickness", 0.6]
    assert [*cli(*ship, "--ridge", 5, "--json").json["ridge"]] == ["peak_kN", "consolidated_m"]
    easy, hard, worst = (
        cli(*ship, "--power", "10MW", "--ridge", keel, "--json").json for keel in (5, 13, 30)
    )
    assert easy["ridge"]["rams"] == 0 < hard["ridge"]["rams"]
    assert easy["ridge"]["least_speed_kn"] < easy["ridge"]["entry_speed_kn"]
    assert worst["ridge"]["time_s"] is worst["ridge"]["least_speed_kn"] is None
    assert any("stuck" in text for text in worst["warnings"])
    for asked in (["--ridge", 13], ["--channel", 1]):
        for engine in ([], ["--power", "10MW"]):
            assert cli(*ship, *asked, *engine, "--plot", tmp_path / "a.svg").status == 0
    assert "By ramming" in cli("predict", "araon", "--power", "10MW", "--thickness", 1.7).out
    assert cli("predict", "araon", "--ridge", 5, "--thickness", "1,2").refused("one thickness")
    assert cli(*ship, "--crust", 0.1).refused("--channel")
    assert cli(*ship, "--ridge", 500).refused("unit")
    assert cli(*ship, "--ridge", 0).refused("above zero")


def test_a_result_pickles_whatever_its_method(araon):
    def own(hull, ice, speed):
        return 5e5 * ice.thickness * (1 + speed)

    found = hullice.predict(araon, hullice.Ice(0.5), 2, DRIVE, own, channel=1, crust=0.1, ridge=4)
    again = pickle.loads(pickle.dumps(found))
    assert (again.channel.ice, again.ridge.peak) == (found.channel.ice, found.ridge.peak)
