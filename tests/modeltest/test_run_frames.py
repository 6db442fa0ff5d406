"""Plans, runs and what is made of them, as pandas and xarray objects."""

import pandas as pd
import pytest
from frames import stored

from hullice import Ice
from hullice.modeltest import Runs, calibrate, correct, plan, reduce

SHEET = pd.DataFrame(
    {
        "speed": [1.0, 2, 1, 2],
        "thickness": [0.5, 0.5, 1, 1],
        "resistance": [300e3, 400e3, 800e3, 1000e3],
    },
    pd.Index([101, 102, 201, 202], name="test"),
)


def runs_of(sheet):
    return Runs("level", **sheet, strength=500e3, ice_only=True)


def test_a_plan_has_a_row_for_each_run(araon, tmp_path):
    runs = stored(plan(araon, 25, Ice(1.0), speed=[1, 2]), tmp_path)
    assert runs.sizes == {"run": 4}  # level and pre-sawn
    assert runs.speed.values == pytest.approx(runs.ship_speed.values / 5)
    assert runs.model_froude.values == pytest.approx(runs.ship_froude.values)
    assert (runs.total.units, runs.method) == ("N", "integral")


def test_the_index_of_a_sheet_is_kept(araon, tmp_path):
    runs = runs_of(SHEET)
    assert stored(runs, tmp_path).resistance.sel(test=201) == 800e3
    assert runs[runs.speed == 2].to_dataframe().index.tolist() == [102, 202]
    test = reduce(runs, araon)
    assert stored(test, tmp_path).ice.sel(test=102) == pytest.approx(400e3)
    corrected = correct(test, thickness=1, exponent=2)
    assert corrected.to_dataframe().ice[101] == pytest.approx(4 * 300e3)
    assert stored(corrected, tmp_path).ice.units == "N"


def test_labelled_targets_label_plain_runs(araon):
    test = reduce(runs_of(SHEET.to_dict("list")), araon)
    assert correct(test, thickness=SHEET.thickness).to_dataframe().ice[202] == pytest.approx(1e6)


def test_an_index_of_several_levels(tmp_path):
    index = pd.MultiIndex.from_product([["May", "June"], [1, 2]], names=["month", "sheet"])
    runs = runs_of(SHEET.set_axis(index))
    pd.testing.assert_index_equal(runs.to_dataframe().index, index)
    assert stored(runs, tmp_path).month.values.tolist() == ["May", "May", "June", "June"]


def test_columns_whose_labels_differ_lend_none():
    runs = Runs("presawn", SHEET.speed, SHEET.thickness[::-1], resistance=1e3)
    assert runs.to_dataframe().index.tolist() == [0, 1, 2, 3]


def test_a_calibration_has_its_residuals(araon, tmp_path):
    fit = calibrate(reduce(runs_of(SHEET), araon), "surface", fit=["breaking", "clearing"])
    runs = stored(fit, tmp_path)
    assert runs.measured.values == pytest.approx(SHEET.resistance.to_numpy())
    assert runs.errors.values == pytest.approx((runs.predicted / runs.measured).values - 1)
    assert fit.to_dataframe().sheet_left_out_errors.notna().all()
