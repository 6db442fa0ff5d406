"""`tank` and its command: seeds, progress, limits, the record, the figure and the replay."""

import csv
import sys
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from hullice import HulliceError, Ice, parametric, tank
from hullice.report import replay_page

SHORT = ("tank", "araon", "--thickness", 1.5, "--distance", 30, "--runs", 2)
FEW_FLOES = (*SHORT, "--concentration", 6, "--floe", 15, "--speed", 8)
BOTH = "thickness_m speed_kn concentration floe_m ice_kN ice_error_kN surface_ice_kN peak_kN std_kN"


def short(hull, **options):
    return tank(hull, Ice(1.5), 1, **{"distance": 30, "runs": 2} | options)


def test_a_seed_gives_its_own_runs_on_any_number_of_workers(araon):
    first, again, other = short(araon), short(araon, workers=2), short(araon, seed=1)
    assert np.array_equal(first.record().ice, again.record().ice)
    assert first.ice != other.ice


def test_progress_reaches_its_total_and_can_stop_the_run(araon):
    told = []
    short(araon, progress=lambda *both: told.append(both))
    done, totals = np.transpose(told)
    assert len(told) > 10 and (np.diff(done) >= 0).all()
    assert done[-1] == totals[0] == totals[-1] > done[-2]

    def stop(done, total):
        if done > 10:
            raise KeyboardInterrupt

    for workers in (1, 2):
        with pytest.raises(KeyboardInterrupt):
            short(araon, progress=stop, workers=workers)


def test_a_frame_keeps_the_labels_that_came_in(araon):
    pandas = pytest.importorskip("pandas")
    thickness = pandas.Series([1.5, 2.0], index=["March", "April"])
    found = tank(araon, Ice(thickness), 1, distance=10, runs=1, ratio=20)
    assert found.to_dataframe().loc["April", "ice"] == found.ice[1]
    assert found.record().to_dataframe().attrs["units"]["model_ice"] == "N"


@pytest.mark.parametrize(
    ("ice", "options", "words"),
    [
        (Ice(1, concentration=0.8, floe=20), {}, "predict with `floe=`"),
        (Ice(1, concentration=0.8, floe=0.5), {}, "limit of 20,000"),
        (Ice(1, concentration=0.8), {"crushing_strength": 1e6}, "not crushed"),
        (Ice(1, concentration=0.8), {"basin_width": 6}, "in metres at full scale"),
        (Ice(1, concentration=0.8), {"basin_width": 1e5}, "limit of 20,000"),
        (Ice(1), {"basin_width": 100}, "has no walls"),
        (Ice(1, concentration=0), {}, "concentration must be above zero"),
        (Ice(1), {"distance": 1e6}, "limit of 5,000,000"),
        (Ice(1), {"runs": 10**9}, "limit of 5,000,000"),
        (Ice(0.005), {}, "too small to follow"),
        (Ice(0), {}, "thickness must be above zero"),
        (Ice([]), {}, "no conditions"),
        (Ice(1), {"speed": 0}, "speed must be above zero"),
        (Ice(1), {"runs": 0}, "`runs=`"),
        (Ice(1), {"seed": -1}, "`seed=`"),
        (Ice(1), {"workers": 0}, "`workers=`"),
        (Ice(1), {"ratio": 0.05}, "20 for 1:20"),
        (Ice(1), {"distance": [1, 2]}, "one number"),
    ],
)
def test_what_is_refused_before_any_run(araon, ice, options, words):
    with pytest.raises(HulliceError, match=words):
        tank(araon, ice, progress=lambda *_: pytest.fail("It ran."), **options)


def test_floes_without_the_engine_name_the_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "pymunk", None)
    assert cli(*FEW_FLOES).refused(".[tank]")


def test_the_command_in_level_ice_at_model_scale(cli, tmp_path):
    record, plot = tmp_path / "record.csv", tmp_path / "tank.png"
    options = ("--speed", 2, "--ratio", 25, "--csv", record, "--plot", plot, "--json")
    (row,) = cli(*SHORT, *options).json["rows"]
    level = "breaking_kN buoyancy_kN clearing_kN cusps channel_width_m"
    assert {*BOTH.split(), *level.split()} <= row.keys()
    formula = cli("predict", "araon", "--thickness", 1.5, "--speed", 2, "--json").json["rows"][0]
    assert row["surface_ice_kN"] == approx(formula["ice_kN"])
    assert row["model_ice_N"] == approx(1e3 * row["ice_kN"] / 25**3)
    assert plot.stat().st_size > 10_000

    steps = list(csv.DictReader(record.read_text().splitlines()))
    counted = [float(step["ice_kN"]) for step in steps if step["counted"] == "1"]
    assert (np.mean(counted), max(counted)) == approx((row["ice_kN"], row["peak_kN"]))
    last = {key: float(value) for key, value in steps[-1].items()}
    assert last["run"] == 2
    assert last["model_time_s"] == approx(last["time_s"] / 5)
    assert last["model_position_m"] == approx(last["position_m"] / 25)
    assert last["model_ice_N"] == approx(1e3 * last["ice_kN"] / 25**3)


def test_the_command_among_floes(cli, tmp_path):
    pytest.importorskip("pymunk")
    options = ("--basin-width", 80, "--ratio", 20, "--plot", tmp_path / "floes.png", "--json")
    outcome = cli(*FEW_FLOES, *options)
    (row,) = outcome.json["rows"]
    assert {*BOTH.split(), "pushing_kN", "under_share", "floes"} <= row.keys()
    assert outcome.json["basin_width_m"] == 80
    assert (row["model_floe_m"], row["model_basin_width_m"]) == approx((0.75, 4))
    assert "too little with speed" in outcome.err


def test_the_command_lets_a_ship_with_an_engine_drive(cli):
    assert "on its engine" in cli(*SHORT, "--power", "30MW", "--runs", 1).out


def test_an_input_is_not_written_over(cli, wedge_file):
    assert cli("tank", wedge_file, "--draft", 7, "--replay", wedge_file).refused("an input")


def test_the_replay_plays_without_a_network(araon, tmp_path):
    pytest.importorskip("playwright")
    pytest.importorskip("pymunk")
    from browsing import CHROMIUM, chromium

    if not CHROMIUM:
        pytest.skip("There is no Chromium")
    hull = replace(araon, name="</script><b>Ship</b>")
    floes = tank(hull, Ice(1, concentration=0.6, floe=15), 4, distance=30, runs=1)
    picture = "document.getElementById('plan').toDataURL()"
    with chromium() as browser:
        for found in (short(hull), floes):
            page, faults = browser.new_page(offline=True), []
            page.on("pageerror", lambda error, faults=faults: faults.append(error))
            page.on("request", lambda request, faults=faults: faults.append(request.url))
            page.set_content(replay_page(found))
            page.wait_for_function("slider.valueAsNumber > 0.2")
            page.click("#play")
            early = page.evaluate(picture)
            page.press("#slider", "End")
            assert page.evaluate(picture) != early
            assert page.inner_text("#now").startswith(f"{found.runs[0][0].time[-1]:.1f} s")
            assert page.inner_text("h1").startswith(hull.name)
            assert not faults


@pytest.mark.parametrize(("distance", "warned"), [(5, True), (30, False)])
def test_a_run_of_a_few_cusps_is_warned_of(araon, distance, warned):
    found = short(araon, distance=distance, runs=1)
    assert any("a few breaks" in text for text in found.warnings) == warned


@pytest.mark.parametrize(("modulus", "warned"), [(2e9, True), (1e8, False)])
def test_model_ice_with_the_modulus_of_sea_ice_is_warned_of(modulus, warned):
    model = parametric(length=4.75, beam=0.95, draft=0.34)
    ice = Ice(0.03, flexural_strength=30e3, elastic_modulus=modulus)
    found = tank(model, ice, 0.35, distance=2, runs=1)
    assert any("elastic modulus" in text for text in found.warnings) == warned
    assert not any("flat or round bow" in text for text in found.warnings)
