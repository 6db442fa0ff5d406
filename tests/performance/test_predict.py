"""`predict`, propulsion from little, and the estimate that stands beside the released results."""

import csv
import pickle
import tomllib
from pathlib import Path

import numpy as np
import pytest
import released
from pytest import approx
from scipy.optimize import brentq

import hullice
from hullice import (
    HulliceError,
    HulliceWarning,
    Ice,
    Propulsion,
    attainable_speed,
    predict,
    resistance,
)
from hullice.modeltest.calibration.ratings import fleet_hulls
from hullice.performance import PolarRouteVessel, required_power, route_table, speed_curve
from hullice.performance.fleet import ratings
from hullice.performance.propellers import EFFICIENCY
from hullice.units import KNOT

SIZE = ("--length", 100, "--beam", 22, "--draft", 7.5)
SHIP = """format = 1
{}
[hull]
length = 100
beam = 22
draft = 7.5
stem_angle = 22
waterline_angle = 30
[propulsion]
power = "14 MW"
propellers = 2
diameter = 4.2
open_water_speed = 16
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ship.toml").write_text(SHIP.format(""))
    Path("own.toml").write_text(SHIP.format('method = "surface"'))


@pytest.fixture
def ship():
    return hullice.load("ship.toml")


def codes(result):
    return {getattr(note, "code", "") for note in result.warnings}


def test_particulars_are_enough(cli):
    found = cli(
        "predict", *SIZE, "--thickness", 1.5, "--snow", 0.2, "--json", "--csv", "a.csv"
    ).json
    (row,) = found["rows"]
    keys = (
        "thickness_m snow_m speed_kn breaking_kN buoyancy_kN clearing_kN ice_kN ice_low_kN "
        "ice_high_kN open_water_kN total_kN bollard_pull_kN power_kW power_low_kW power_high_kW"
    )
    assert list(row)[:15] == keys.split() == Path("a.csv").read_text().split(",")[:15]
    typical = hullice.parametric(
        length=100, beam=22, draft=7.5, stem_angle=np.radians(24), waterline_angle=np.radians(28)
    )
    assert row["ice_kN"] == approx(
        resistance(typical, Ice(1.5 + 0.2 / 3), 3 * KNOT, "surface").ice / 1e3
    )
    assert (row["ice_low_kN"], row["ice_high_kN"]) == approx(
        (0.69 * row["ice_kN"], 1.52 * row["ice_kN"])
    )
    assert row["power_kW"] == approx(row["bollard_pull_kN"] / 0.108)
    assert found["similar_ships"][0]["ship"] == "Vitus Bering"
    assert row["power_low_kW"] < 15e3 < row["power_high_kW"]
    assert not found["warnings"] and "capability" not in found


@pytest.mark.parametrize("more", [{}, {"diameter": 4, "propellers": 2}, {"open_water_speed": 8}])
@pytest.mark.parametrize("method", ["surface", "jeong"])
def test_the_power_needed_breaks_just_that_ice(araon, more, method):
    needed = predict(araon, Ice(1.3), 1.5, method=method, **more)
    back = predict(araon, Ice(1.3), 1.5, method=method, power=needed.power, **more)
    assert (back.capability, back.attainable_speed, back.power) == approx(
        (1.3, 1.5, needed.power), 1e-4
    )
    if method == "surface":
        strong = predict(araon, Ice(1.3), 1.5, power=needed.power_high, **more)
        assert strong.capability_low == approx(1.3, 1e-4)
    else:
        assert np.isnan([needed.ice_low, back.power_high, back.capability_low]).all()


def test_an_engine_breaks_what_such_ships_do(cli):
    found = cli("predict", "ship.toml", "--speed", "2,3,6", "--json", "--plot", "a.svg").json
    assert 1.6 < found["limit_thickness_m"] < 2.0
    thickness = [row["thickness_m"] for row in found["capability"]]
    assert found["limit_thickness_m"] > thickness[0] > thickness[1] > thickness[2]
    assert all(
        r["thickness_low_m"] < r["thickness_m"] < r["thickness_high_m"] for r in found["capability"]
    )
    for words in ("8 ships in 10", found["similar_ships"][0]["ship"]):
        assert words in Path("a.svg").read_text("utf-8")


def test_the_answer_fits_a_screen(cli):
    lines = cli("predict", *SIZE, "--power", "14MW", "--snow", 0.2).out.splitlines()
    assert len(lines) <= 26 and max(map(len, lines)) <= 100


def test_what_is_unlike_the_fleet_has_a_warning_and_no_band(cli):
    for line in (
        (*SIZE, "--stem-angle", 70),
        (*SIZE, "--thickness", 4.5),
        ("--length", 2, "--beam", 0.4, "--draft", 0.15, "--thickness", 0.03),
    ):
        found = cli("predict", *line, "--json").json
        assert found["warnings"] and found["rows"][0]["ice_kN"] > 0
        assert found["rows"][0]["ice_low_kN"] is found["rows"][0]["power_high_kW"] is None


def test_a_bow_that_crushes_ice_is_told_riskas_figure(cli):
    line = (*SIZE, "--stem-angle", 70, "--thickness", "0.5,1.2", "--speed", 4, "--json")
    (text,) = cli("predict", *line, "--power", "30MW").json["warnings"]
    riska = cli("predict", *line, "--method", "riska").json["rows"][1]["ice_kN"]
    assert "In 1.2 m at 4 kn" in text and f"riska gives {round(riska, -1):,.0f} kN" in text


def test_calibrated_coefficients_bring_their_interval_and_their_range(cli):
    released.write_inputs(Path())
    line = ("araon", "--thickness", 0.8, "--speed", 3, "--coefficients", "basin.toml")
    (own,), (resist,) = (cli(name, *line, "--json").json["rows"] for name in ("predict", "resist"))
    assert own["total_low_kN"] == resist["total_low_kN"] < resist["total_kN"]
    assert own["total_high_kN"] == resist["total_high_kN"] > resist["total_kN"]
    assert "95 % of tests" in cli("predict", *line).out
    assert "95 % of" in cli("predict", *line, "--speed", "2,3").out
    for command in ("predict", "performance"):
        assert "limiting thickness is outside" in cli(command, *line, "--power", "14MW").err


def test_a_tug_has_room_for_its_bow(cli):
    found = cli(
        "predict", "--length", 33, "--beam", 13, "--draft", 5, "--stem-angle", 22, "--json"
    ).json
    assert found["similar_ships"][0]["ship"] == "Vilja"


def test_mistakes(cli, araon):
    assert cli("predict").refused("--length, --beam, --draft")
    assert cli("predict", *SIZE[:4]).refused("--draft")
    assert cli("predict", "araon", "--beam", 20).refused("--beam is in place of a hull")
    assert cli("predict", *SIZE, "--astern").refused("--astern")
    with pytest.raises(HulliceError, match="Did you mean 'power'"):
        predict(araon, Ice(1), powr=1e7)
    with pytest.raises(HulliceError, match=r"hullice\.Ice"):
        predict(araon, 1.0)


def test_a_prediction_broadcasts_and_pickles(ship):
    found = pickle.loads(pickle.dumps(predict(ship, Ice([[0.5], [1], [1.5]]), [1, 2])))
    assert found.power_low.shape == found.ice.shape == (3, 2)
    assert found.capability.shape == (2,)
    assert "Power high, MW" in found._repr_html_()


def test_speed_by_surface_is_where_thrust_meets_it(ship):
    drive, thickness = Propulsion.from_ship(ship), np.array([0.01, 0.3, 1, 1.7])

    def surplus(speed, h):
        return drive.net_thrust(speed) - resistance(ship, Ice(h), speed, "surface").ice

    expected = [brentq(surplus, 0, 16 * KNOT, args=(h,)) for h in thickness]
    assert attainable_speed(ship, Ice(thickness), method="surface") == approx(expected, 1e-6)
    assert attainable_speed(ship, Ice([0, 1.8, 50]), method="surface") == approx([16 * KNOT, 0, 0])


def test_released_calls_warn_where_integral_is_unlike_real_ships(ship):
    thick = Ice(1.5)
    for call in (
        lambda **k: speed_curve(ship, thick, **k),
        lambda **k: required_power(ship, thick, 3 * KNOT, **k),
        lambda **k: route_table(ship, 1.65, **k),
    ):
        with pytest.warns(HulliceWarning, match="method='surface'"):
            assert "outside-band" in codes(call())
        assert not call(method="surface").warnings
    assert not required_power(ship, Ice(0.8), 4 * KNOT).warnings
    assert "too-thick" in codes(speed_curve(ship, Ice(1, concentration=0.7)))
    assert "too-thick" in codes(route_table(ship, 6, 0.7))


@pytest.mark.parametrize(
    "line",
    [
        "resist --speed 3",
        "compare --speed 3 --method integral,riska",
        "performance",
        "performance --speed 3",
        "table --out a.csv",
        "report --speed 3 --out a.html --method integral",
    ],
)
def test_commands_warn_too(cli, line):
    command, *options = line.split()
    assert "--method surface" in cli(command, "ship.toml", "--thickness", 1.65, *options).err


def test_the_estimate_stands_beside_the_released_figures(cli):
    point = ("ship.toml", "--thickness", 1.5, "--speed", 3, "--json")
    found = cli("predict", *point).json
    (row,) = found["rows"]
    for command, key, unit in (
        ("resist", "ice", "kN"),
        ("compare", "ice", "kN"),
        ("performance", "power", "kW"),
    ):
        beside = cli(command, *point).json["rows"][0]
        for end in ("", "_low", "_high"):
            assert beside[f"surface_{key}{end}_{unit}"] == approx(row[f"{key}{end}_{unit}"])
    curve = cli("performance", *point[:3], "--json").json
    assert curve["surface_limit_thickness_m"] == approx(found["limit_thickness_m"])
    assert curve["rows"][0]["surface_speed_high_kn"] == approx(row["attainable_speed_high_kn"])
    printed = cli("performance", "ship.toml", "--method", "surface").out
    assert f"level ice: {found['limit_thickness_m']:.3g} m; 8 ships in 10" in printed


def test_a_ship_file_names_its_method(cli, ship):
    own = hullice.load("own.toml")
    assert resistance(own, Ice(1), 1).method == speed_curve(own, Ice(1)).method == "surface"
    assert resistance(own, Ice(1), 1, "riska").method == "riska"
    assert route_table(own, 1, 1, method="zuev").speed == pytest.approx(
        route_table(ship, 1, 1, method="surface").speed
    )
    cli("batch", "ship.toml", "own.toml", "--speed", 3, "--out", "a.csv", "--workers", 2)
    assert [r["method"] for r in csv.DictReader(Path("a.csv").read_text("utf-8").splitlines())] == [
        "integral",
        "surface",
    ]
    config = {"max_speed": 24, "unit": "km/hr", "hullice": {"hull": "own.toml", "snow": 0.3}}
    said = " ".join(PolarRouteVessel(config).assumptions)
    assert "Method surface" in said and "0.3 m of snow" in said
    Path("bad.toml").write_text(SHIP.format('method = "surfce"'))
    assert cli("resist", "bad.toml").refused("ship file's method", "'surface'")


def test_snow_in_every_command(cli):
    def both(*line):
        return [
            cli(*line, *ice, "--json").json
            for ice in (("--thickness", 1, "--snow", "30cm"), ("--thickness", 1.1))
        ]

    for line, key in (
        (("resist", "araon"), "ice_kN"),
        (("compare", "araon"), "ice_kN"),
        (("performance", "tanker"), "speed_kn"),
        (("modeltest", "plan", "araon", "--ratio", 20), "model_ice_N"),
    ):
        snowy, bare = ([row[key] for row in found["rows"]] for found in both(*line))
        assert snowy == approx(bare)
    small = ("--population", 8, "--generations", 1, "--islands", 1, "--out", "study")
    snowy, bare = both("optimise", "own.toml", *small)
    assert snowy["baseline"]["ice_kN"] == approx(bare["baseline"]["ice_kN"])
    assert tomllib.loads(Path("study/best.toml").read_text())["method"] == "surface"
    assert route_table(hullice.load("tanker"), 1, snow=0.3).speed == approx(
        route_table(hullice.load("tanker"), 1.1).speed
    )
    assert "check its unit" in cli("resist", "araon", "--snow", 20).err


@pytest.mark.parametrize(
    ("kind", "ahead", "astern"),
    [
        ("cp", 1, 0.65),
        ("fixed", 0.9, 0.9),
        ("pod", 1, 1),
        ("nozzle", 1.25, 0.5),
        ("fp-nozzle", 1.125, 0.7),
    ],
)
def test_pods_nozzles_and_going_astern(kind, ahead, astern):
    drive = Propulsion(power=1e7, diameter=5, propeller_type=kind, open_water_speed=7)
    assert drive.bollard_pull == approx(ahead * 1058.62e3, 1e-5)
    assert Propulsion(power=1e7, propeller_type=kind).bollard_pull == approx(
        1080e3 * (1.25 if "nozzle" in kind else 1)
    )
    backing = hullice.load("araon", astern=True)
    assert "invented-stern" in codes(backing)
    curve = speed_curve(backing, Ice(0.3), drive)
    assert curve.ice == approx(astern * drive.net_thrust(curve.speed))


def test_the_open_water_speed_is_found_from_the_power(ship):
    top = attainable_speed(ship, Ice(0), Propulsion(power=[3e6, 14e6]))
    assert resistance(ship, Ice(0), top).total * top == approx(
        EFFICIENCY * np.array([3e6, 14e6]), 1e-3
    )
    with pytest.raises(HulliceError, match="open_water_speed="):
        Propulsion(power=3e6).net_thrust(1)


def test_the_efficiency_is_the_fleets_median():
    rows = csv.DictReader(
        x
        for x in (Path(hullice.__file__).parent / "performance/fleet.csv")
        .read_text("utf-8")
        .splitlines()
        if x[0] != "#"
    )
    found = {
        rating.ship: resistance(hull, Ice(0), top := KNOT * float(row["open_water_speed_kn"])).total
        * top
        / rating.power
        for row, rating, hull in zip(rows, ratings(), fleet_hulls(), strict=True)
        if row["open_water_speed_kn"]
    }
    assert np.median(list(found.values())) == approx(EFFICIENCY, abs=0.02)


def test_a_small_engine_does_not_make_a_large_ones_speed(cli):
    line = ("table", "ship.toml", "--power", "3MW", "--thickness", 0, "--out", "a.csv")
    assert "could not make that speed" in cli(*line).err
    row = next(csv.DictReader(Path("a.csv").read_text().splitlines()))
    assert float(row["effective_power_kW"]) < 3000 and float(row["speed_kn"]) < 13
    assert "could not make that speed" in cli(*line, "--open-water-speed", 16).err


@pytest.mark.parametrize(
    "engine",
    [{}, {"open_water_speed": 8.2}, {"power": 1e7}, {"power": 1e7, "open_water_speed": 8.2}],
)
@pytest.mark.parametrize("screws", [{}, {"diameter": 4, "propellers": 2}])
def test_needed_power_is_sound_in_light_ice(araon, engine, screws):
    speed = KNOT * np.array([[2], [8], [14]])
    found = predict(araon, Ice([0, 0.01, 0.05, 0.2, 0.5, 1]), speed, **engine, **screws)
    assert (np.diff(found.power, axis=1) > 0).all() and (np.diff(found.power, axis=0) > 0).all()
    assert (found.total * speed < 0.7 * found.power).all()
