import csv

import numpy as np
import pytest
import xarray as xr
from pytest import approx

import hullice
from hullice.geometry.loading import HULLS
from hullice.performance import route_table, speed_field
from hullice.performance.heavy_ice import steps
from hullice.performance.routing import polaris
from hullice.performance.routing.fuel import FUELS

KNOT = 1852 / 3600
DRIVE = hullice.Propulsion(power=10e6, open_water_speed=8)
MIXED = {"ice_free": 1, "thin_fy_2": 3, "medium_fy": 4, "second_year": 2}


@pytest.fixture
def sail(araon):
    return lambda legs, **options: hullice.transit(
        araon, [{"distance": 18520} | leg for leg in legs], DRIVE, **options
    )


@pytest.fixture
def command(cli, tmp_path):
    def call(text, *options):
        (path := tmp_path / "legs.csv").write_text(text, "utf-8")
        return cli("transit", "araon", path, "--power", "10MW", "--json", *options)

    return call


@pytest.mark.parametrize(
    ("name", "index", "operation"),
    [("PC5", 11, "normal"), ("PC7", -4, "elevated"), ("IA", -13, "special")],
)
def test_polaris(sail, name, index, operation):
    found = sail([MIXED | {"thickness": 0.5}], ice_class=name)
    assert (found.rio[0], found.operation[0]) == (index, operation)
    assert (found.speed[0] == approx(3 * KNOT)) == (operation == "elevated")
    assert sail([MIXED], ice_class=name, escort=True).rio[0] == index + 10


def test_polaris_table_is_the_published_one(corpus):
    header, *rows = csv.reader((corpus / "data/polaris.csv").read_text().splitlines()[1:])
    assert header[1:] == [*polaris.TYPES]
    assert {row[0]: tuple(map(int, row[1:])) for row in rows} == polaris.RISK_VALUES


def test_polaris_from_a_thickness_and_its_limits():
    thickness = np.array([0, 0.05, 0.69, np.float32(0.7), 1.2, 9, np.nan])
    found = polaris.index_of_thickness("IC", thickness, np.array(0.8))
    np.testing.assert_array_equal(found, [30, 22, -10, -18, -34, -58, np.nan])
    operation, limit = polaris.verdict("PC2", np.array([0, -0.1, -10, -10.1]))
    assert operation.tolist() == ["normal", "elevated", "elevated", "special"]
    assert limit / KNOT == approx([np.inf, 8, 8, np.inf])
    assert polaris.verdict("IA Super", np.array(-1))[0] == "special"


def test_an_hour_at_full_power_and_at_half_the_speed(sail):
    found = sail([{"distance": 8 * 3600}])
    assert (found.total_time, found.total_fuel, found.total_co2) == approx((3600, 1794, 5751), 3e-4)
    eased, x = sail([{"distance": 4 * 3600}], max_speed=4, fuel="LNG"), 1 / 8
    assert eased.total_fuel == approx(156 * (0.455 * x * x - 0.71 * x + 1.28) * x * 10)
    assert [fuel.co2 for fuel in FUELS.values()] == [3.206, 3.114, 2.75, 1.375]


@pytest.mark.parametrize("method", ["surface", "integral"])
def test_without_ridges_the_speed_is_the_attainable(sail, araon, method):
    legs = [{"thickness": 0.8, "snow": 0.3}, {"thickness": 1.5, "concentration": 0.7}, {}]
    ices = hullice.Ice(0.8, snow=0.3), hullice.Ice(1.5, concentration=0.7), hullice.Ice(0)
    found = sail(legs, method=method)
    expected = [hullice.attainable_speed(araon, ice, DRIVE, method) for ice in ices]
    assert found.speed == approx(expected)
    assert found.total_time == approx(sum(18520 / speed for speed in expected))
    assert not any("No measurement" in text for text in found.warnings)


def test_channels_and_ramming_are_those_of_predict(sail, araon):
    found = sail([{"channel": 1.2, "thickness": 3}, {"thickness": 1.6}])
    point = hullice.predict(araon, hullice.Ice(1.6), 2, DRIVE, channel=1.2)
    assert found.speed == approx([point.channel.attainable_speed, point.ramming_speed])
    assert found.rams[0] == 0 < found.rams[1]


@pytest.mark.parametrize(("thickness", "most"), [(0.4, None), (0.9, 2), (1.25, None), (1.5, None)])
def test_more_or_deeper_ridges_never_make_it_faster(sail, thickness, most):
    ridges, keels = np.array([0, 0.01, 0.5, 2, 5, 10]) / 1e3, [0.2, 1, 2, 3, 4]
    legs = [{"thickness": thickness, "ridges": n, "keel": k} for n in ridges for k in keels]
    found = sail(legs, max_speed=most)
    speed = found.speed.reshape(6, 5)
    # At a crawl, where in a keel the ship stops moves the seventh digit.
    noise = 1e-6 * speed[0, 0] * (thickness > 1)
    assert max(np.diff(speed, axis=0).max(), np.diff(speed, axis=1).max()) <= noise
    assert speed[1] == approx(speed[0], rel=0.01)
    assert speed[-1, -1] < 0.9 * speed[0, 0]
    assert (found.speed_low <= found.speed).all() and (found.speed <= found.speed_high).all()


def test_a_heavy_ship_feels_the_mean_force_of_small_ridges():
    hull, n, k = hullice.load("tanker"), 0.01, 0.6
    line = hullice.performance.ice_class.ice_waterline(hull)
    alpha = line.waterline_angle
    psi = np.arctan(np.tan(line.buttock_angle) / np.sin(alpha))
    # Depths of k (0.6 + 0.4 x), with x exponential, have these moments.
    square, cube = 1.16 * k**2, 1.608 * k**3
    bow = 17 * square / 2 + np.tan(psi) * np.cos(alpha) * cube / 3
    bow *= 7500 * 14 * (0.15 * np.cos(alpha) + np.sin(psi) * np.sin(alpha))
    mean = 3.9 * n * (bow + 172 * 14 * line.parallel_length * 0.27 * square / 2)
    drive = hullice.Propulsion(bollard_pull=4e6, open_water_speed=4)
    found = hullice.transit(hull, [{"distance": 1, "thickness": 0, "ridges": n, "keel": k}], drive)
    assert drive.net_thrust(found.speed[0]) == approx(mean, rel=0.1)


def test_an_icebreaker_does_not_stick_among_baltic_ridges(araon):
    leg = {"distance": 18520, "thickness": 0.5, "ridges": 0.004, "keel": 4}
    assert hullice.transit(araon, [leg], hullice.Propulsion(power=14e6)).stuck_share[0] <= 0.01


@pytest.mark.parametrize("most", [None, 2.5])
def test_halving_the_step_moves_a_ridged_leg_by_under_a_hundredth(sail, monkeypatch, most):
    legs = [
        {"thickness": h, "ridges": n / 1e3, "keel": k}
        for h in (0.4, 0.6, 1.0, 1.5)
        for n, k in ((10, 1), (5, 3), (4, 2.5), (2, 2))
    ]
    before = sail(legs, max_speed=most)
    monkeypatch.setattr(steps, "STEP", steps.STEP / 2)
    after = sail(legs, max_speed=most)
    for name in ("speed", "speed_low", "speed_high", "fuel", "rams", "stuck_share"):
        assert getattr(after, name) == approx(getattr(before, name), rel=0.01, nan_ok=True), name


def test_the_seed_alone_sets_the_fields(sail):
    leg = {"thickness": 0.6, "ridges": 0.004, "keel": 3}
    alone, other = sail([leg]).speed[0], sail([leg], seed=2).speed[0]
    assert sail([leg | {"ridges": 0.02}] * 9 + [leg]).speed[-1] == approx(alone, rel=1e-12)
    assert other != alone == approx(other, rel=0.1)


def test_a_leg_that_cannot_be_sailed_is_named(command, tmp_path):
    text = "name,distance,thickness\nEasy,10,0.5\n=$Wall$,5,6\n"
    found = command(text, "--csv", tmp_path / "o.csv", "--plot", tmp_path / "o.svg").json
    assert found["hours"] is found["fuel_t"] is found["co2_t"] is found["legs"][1]["hours"] is None
    assert found["legs"][0]["hours"] == approx(10 / found["legs"][0]["speed_kn"])
    assert "'=$Wall$'" in found["warnings"][0]
    assert "'=$Wall$" in (tmp_path / "o.csv").read_text()


def test_the_example_voyage(cli, tmp_path):
    files = HULLS / "example_ship.toml", HULLS / "example_voyage.csv"
    found = cli(
        "transit", *files, "--ice-class", "PC6", "--json", "--plot", tmp_path / "v.png"
    ).json
    keys = "name distance_nm speed_kn speed_low_kn speed_high_kn hours fuel_t co2_t rams"
    assert [*found["legs"][0]] == [*keys.split(), "stuck_share", "rio", "operation"]
    assert found["hours"] == approx(sum(leg["hours"] for leg in found["legs"]))
    assert cli("transit", *files, "--csv", files[1]).refused("input")


def test_untidy_legs(command):
    plain = command("distance,thickness,concentration,ridges,keel\n10,0.5,0.8,2,1.5\n5,,,,\n")
    untidy = command(
        "Winter passage\nLeg;From;Distance [km];Ice thickness (cm);Conc. %;Ridges per nm;"
        "Keel depth\n"
        "leg 1;Oulu;18,52;50;80;3,704;150 cm\nleg 2;Kemi;9,26;-;;;\nTotal;;27,78;;;;\n"
    )
    assert untidy.json["legs"] == [approx(leg) for leg in plain.json["legs"]]
    assert "'thikness'" in " ".join(command("distance,thikness\n1,1\n").json["warnings"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("thickness\n1\n", "distance"),
        ("distance,thickness\n", "from 1 to"),
        ("distance,thickness\n1,1\n,1\n", "'leg 2': The distance"),
        ("distance,thickness\n1,80\n", "unit"),
        ("distance,thickness\n1,-1\n", "negative"),
        ("distance,thickness\n1,thick\n", "thick"),
        ("distance,concentration\n1,8\n", "no thickness"),
        ("distance,thickness,ridges\n1,1,3\n", "no keel"),
        ("distance,thickness,keel\n1,1,3\n", "no ridges"),
        ("distance,channel,ridges,keel\n1,1,3,3\n", "channel or"),
        ("distance,thick_fy,heavy_my\n1,8,3\n", "over 10"),
        ("distance,thick_fy,heavy_my\n1,0.7,0.3\n", "fractions"),
        ("distance,thickness\n" + "1,1\n" * 1001, "1,000"),
    ],
)
def test_bad_legs(command, text, words):
    assert command(text).refused("legs.csv", words)


def test_bad_options(command):
    assert command("distance,h\n1,1\n", "--escort").refused("--ice-class")
    assert command("distance,h\n1,1\n", "--ice-class", "PC9").refused("PC7")
    assert command("distance,h\n1,1\n", "--fuel", "coal").refused("fuel")


def test_a_table_has_fuel_and_the_index(cli, tmp_path):
    out, asked = tmp_path / "t.csv", ["--thickness", "0,3", "--concentration", "100%"]
    plot = ["--plot", tmp_path / "t.png"]
    assert cli("table", "tanker", *asked, "--ice-class", "PC5", "--out", out, *plot).status == 0
    free, stuck = csv.DictReader(out.read_text().splitlines())
    assert [*free][-2:] == ["fuel_t_per_nm", "rio"]
    assert float(free["fuel_t_per_nm"]) == approx(2 * 1.794 / 16, rel=3e-4)
    assert (free["rio"], stuck["rio"], stuck["fuel_t_per_nm"]) == ("30", "-20", "")


def test_a_chart_has_them_lazily_and_is_drawn(cli, araon, tmp_path):
    thickness, cover = np.array([[0.4, 1.2], [2.8, np.nan]]), np.array([[0.6, 0.9], [1, np.nan]])
    cells = {"sithick": (("y", "x"), thickness), "siconc": (("y", "x"), cover)}
    field = speed_field(araon, xr.Dataset(cells).chunk(1), DRIVE, ice_class="PC6")
    assert field.polaris_rio.chunks and field.fuel.chunks
    np.testing.assert_array_equal(field.polaris_rio, [[24, -6], [-30, np.nan]])
    np.testing.assert_allclose(field.fuel, route_table(araon, thickness, cover, DRIVE).fuel)
    xr.Dataset(cells).expand_dims(time=2).to_netcdf(chart := tmp_path / "ice.nc")
    files = ["--out", tmp_path / "o.nc", "--plot", tmp_path / "o.svg"]
    assert cli("table", "tanker", "--chart", chart, "--ice-class", "IA", *files).status == 0
    assert "The first time is shown" in (tmp_path / "o.svg").read_text()


def test_the_result_names_the_method_for_pack_ice_too(sail):
    assert (
        sail([{"thickness": 1, "concentration": 0.7}], method="zuev").method == "surface and zuev"
    )
