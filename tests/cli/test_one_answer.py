"""What a person reads is by one method, and any command takes a ship by its particulars."""

import shutil
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from frames import stored
from pytest import approx

import hullice
from hullice import Ice
from hullice.performance import required_power, route_table, speed_curve

SIZES = "--length 100 --beam 22 --draft 7.5 --stem-angle 21 --waterline-angle 35"
SHIP = """format = 1
[hull]
length = 100
beam = 22
draft = 7.5
stem_angle = 21
waterline_angle = 35
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ship.toml").write_text(SHIP)
    Path("legs.csv").write_text("distance,thickness\n10,0.8\n")
    shutil.copy(Path(__file__).parents[1] / "release/format1/runs.csv", ".")


@pytest.mark.parametrize(
    ("line", "key"),
    [
        ("geometry {}", "volume_m3"),
        ("resist {} --method lindqvist", "rows"),
        ("compare {}", "rows"),
        ("performance {} --power 12MW", "rows"),
        ("table {} --power 12MW --out t.csv", "stuck_cells"),
        ("transit {} legs.csv --power 12MW", "hours"),
        ("loads {} --thickness 1", "rows"),
        ("modeltest plan {} --ratio 20 --speed 3", "rows"),
        ("modeltest reduce runs.csv {hull} --ratio 20", "rows"),
        ("calibrate runs.csv {hull} --ratio 20", "rows"),
        ("optimise {} --speed 3 --population 8 --generations 1 --islands 1 --out s", "baseline"),
    ],
)
def test_particulars_stand_in_for_a_ship_file(cli, line, key):
    named = cli(*line.format("ship.toml", hull="--hull ship.toml").split(), "--json").json
    typed = cli(*line.format(SIZES, hull=SIZES).split(), "--json").json
    assert str(typed[key]).replace("Ship of these particulars (approximation)", "ship") == str(
        named[key]
    )


def test_a_batch_varies_a_ship_of_particulars(cli):
    line = "batch --length 100 --beam 22 --draft 7.5 --vary stem_angle=20,30 --speed 3 --out b.csv"
    assert "28° waterline angle" in cli(*line.split(), "--workers", 1).out
    table = pd.read_csv("b.csv")
    assert table.stem_angle_deg.tolist() == approx([20, 30], abs=0.01)
    assert table.beam_m.tolist() == approx([22, 22])


def test_particulars_beside_a_hull_are_refused(cli):
    for line in ("geometry araon --beam 20", "geometry araon --stem-angle 20", "resist --beam 20"):
        outcome = cli(*line.split())
        assert outcome.status == 2 and (
            "in place of a hull" in outcome.err or "--length" in outcome.err
        )


@pytest.mark.parametrize("line", ["resist --speed 3", "performance", "performance --speed 3"])
def test_the_papers_method_is_printed_alone(cli, line):
    outcome = cli(
        *line.split(), "ship.toml", "--thickness", "1.65,2", *["--power", "14MW"] * ("perf" in line)
    )
    assert outcome.out.count("integral") == 1
    assert not any(name in outcome.out for name in ("surface", "lindqvist", "riska"))
    assert outcome.err.count("Use --method surface") == 1


def test_the_help_begins_with_predict(cli):
    text = " ".join(cli("--help").out.split())
    assert "supersedes performance" in text and "resist gives the method of the paper" in text
    assert text.index("Size a ship") < text.index("│ predict") < text.index("│ app")


def test_resistance_warns_only_where_no_method_was_named(araon):
    thick = Ice(np.linspace(0.5, 2, 200_000))
    with pytest.warns(hullice.HulliceWarning, match="8 ships in 10"):
        assert "8 ships in 10" in hullice.resistance(araon, thick, 1).warnings[0]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        hullice.resistance(araon, thick, 1, "integral")


def test_a_warning_names_the_conditions_that_it_is_about(araon):
    (text,) = hullice.predict(araon, Ice([1, 4.5, 5]), 1.5).warnings
    assert text.endswith("That is in 4.5 to 5 m of ice.")
    assert "That is" not in hullice.predict(araon, Ice([4.5, 5]), 1.5).warnings[0]


def test_a_model_without_an_engine_needs_the_pull_that_meets_its_resistance():
    model = hullice.predict(
        ice=Ice(0.05, 25e3), speed=0.3, length=5, beam=1.1, draft=0.375, open_water_speed=2
    )
    u = 0.3 / 2
    assert model.bollard_pull == approx(model.ice / (1 - u / 3 - 2 * u * u / 3))


def test_a_list_of_beams_is_refused_with_a_cure():
    with pytest.raises(hullice.HulliceError, match=r"`beam=` takes one value.*batch"):
        hullice.predict(ice=Ice(1), length=100, beam=[22, 24], draft=7)


def test_results_keep_the_dimensions_and_labels_that_came_in(tmp_path):
    ship = hullice.load("tanker")
    thickness = xr.DataArray(
        [[0.5, np.nan, 1.0], [0.7, 0.8, 0.9]], coords={"y": [1, 2], "x": [4, 5, 6]}
    )
    ice = Ice(thickness)
    for result, name, unit in (
        (hullice.resistance(ship, ice, 2), "ice", "N"),
        (hullice.predict(ship, ice, 2), "power_high", "W"),
        (speed_curve(ship, ice), "speed", "m/s"),
        (required_power(ship, ice, 2), "power", "W"),
        (route_table(ship, thickness), "fuel", "kg/m"),
    ):
        found = stored(result, tmp_path)[name]
        assert (found.dims, found.units) == (("y", "x"), unit)
        assert found.sel(y=2, x=6) == getattr(result, name)[1, 2] and found.sel(y=1, x=5).isnull()
        frame = result.to_dataframe()
        assert (frame.thickness[2, 4], frame.attrs["units"][name]) == (0.7, unit)
    compared = hullice.compare(ship, Ice([[0.5], [1.0]]), [1, 2, 3]).to_dataset()
    assert compared.riska.dims == ("thickness", "speed")
    voyage = hullice.transit(
        ship, [{"name": "out", "distance": 1e4}, {"name": "in", "distance": 2e4}]
    )
    assert stored(voyage, tmp_path).time.sel(leg="in") == voyage.time[1]
