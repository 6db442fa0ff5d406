"""The size of floes in tables, charts, PolarRoute and voyages."""

import csv
from types import SimpleNamespace

import pytest
import xarray as xr
from pytest import approx
from scipy.optimize import brentq

import hullice
from hullice import HulliceError, Ice
from hullice.performance import PolarRouteVessel, route_table, speed_field

KNOT = 1852 / 3600
DRIVE = hullice.Propulsion(bollard_pull=1.1e6, power=10e6, open_water_speed=8)


def codes(result):
    return {getattr(text, "code", None) for text in result.assumptions}


@pytest.mark.parametrize(
    ("pack", "level", "cover", "closing"),
    [
        ("surface", "surface", 0.7, 0),
        ("surface", "surface", 0.85, 3 / 16 - 2 / 64),
        ("integral", "integral", 0.9, 0),
        ("zuev", "riska", 0.7, 0),
        ("surface", "lindqvist", 0.7, 0),
    ],
)
def test_floes_are_broken_by_the_method_for_level_ice(araon, pack, level, cover, closing):
    def surplus(speed):
        small = hullice.resistance(araon, Ice(0.9, concentration=cover), speed, pack).ice
        sheet = hullice.resistance(araon, Ice(0.9), speed, level).ice
        small += closing * (sheet - small)
        return DRIVE.net_thrust(speed) - (small + max(small, cover * sheet)) / 2

    options = {"pack_method": pack, "level_method": level, "floe": araon.beam * 6**0.5 / 2}
    chart = xr.Dataset({"sithick": ("x", [0.9]), "siconc": ("x", [cover])})
    leg = {"distance": 1852, "thickness": 0.9, "concentration": cover}
    found = (
        route_table(araon, 0.9, cover, DRIVE, **options).speed,
        speed_field(araon, chart, DRIVE, **options).speed.item(),
        hullice.transit(araon, [leg], DRIVE, **options).speed.item(),
    )
    assert found == approx([brentq(surplus, 0.3, 8)] * 3, rel=1e-5)


@pytest.mark.parametrize("method", ["surface", "integral", "zuev"])
def test_the_result_says_what_floes_it_takes(araon, method):
    small, sized = (route_table(araon, 1, 0.7, DRIVE, method, floe=floe) for floe in (None, 5))
    assert sized.speed == approx(small.speed)
    assert codes(small) & {"small-floes", "floes"} == {"small-floes"}
    assert codes(sized) & {"small-floes", "floes"} == {"floes"}
    assert "small-floes" not in codes(route_table(araon, 1, None, DRIVE, method))


def test_a_legs_floe_comes_before_the_voyages(araon):
    leg = {"distance": 1852, "thickness": 1, "concentration": 0.7}
    legs = [leg | {"floe": 200}, leg, leg | {"floe": 0}]
    large, medium, small = (
        route_table(araon, 1, 0.7, DRIVE, "surface", floe=floe).speed for floe in (200, 30, None)
    )
    blank, given = (hullice.transit(araon, legs, DRIVE, floe=floe) for floe in (None, 30))
    assert blank.speed == approx([large, small, small])
    assert given.speed == approx([large, medium, small])
    assert any("On 'leg 2' the floes are small" in text for text in blank.assumptions)
    assert "small-floes" not in codes(given)


def test_the_commands_and_polarroute_take_a_floe(cli, tmp_path):
    expected = route_table(hullice.load("tanker"), 1, 0.7, method="surface", floe=60).speed
    cell = ["--thickness", 1, "--concentration", 7, "--method", "surface"]
    out = tmp_path / "t.csv"
    assert cli("table", "tanker", *cell, "--floe", 60, "--out", out).status == 0
    (row,) = csv.DictReader(out.read_text().splitlines())
    (legs := tmp_path / "legs.csv").write_text(
        "distance,thickness,concentration,Floe size [km]\n1,1,7,0.06\n1,1,7,\n"
    )
    sailed = cli("transit", "tanker", legs, "--floe", 60, "--json").json["legs"]
    ship = {"hull": "tanker", "method": "surface", "floe": 60}
    vessel = PolarRouteVessel({"max_speed": 40, "unit": "km/hr", "hullice": ship})
    box = SimpleNamespace(id="1", agg_data={"SIC": 70.0, "thickness": 1.0})
    knots = [float(row["speed_kn"]), vessel.model_performance(box)["speed"][0] / 1.852]
    assert knots + [leg["speed_kn"] for leg in sailed] == approx([expected / KNOT] * 4)


def test_bad_floes(araon):
    for cover, floe, words in (
        (None, 50, "concentration"),
        (0.7, [5, 9], "arrays"),
        (1, -1, "flo"),
    ):
        with pytest.raises(HulliceError, match=words):
            route_table(araon, 1, cover, DRIVE, floe=floe)
    with pytest.raises(HulliceError, match="'leg 1': The floes have no concentration"):
        hullice.transit(araon, [{"distance": 1, "thickness": 1, "floe": 50}], DRIVE)
