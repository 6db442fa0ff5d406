"""Loads and the ice class's output as pandas and xarray objects."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from frames import stored

from hullice import HulliceWarning
from hullice.loads import (
    global_loads,
    local_pressures,
    measured_loads,
    polar_class_from_angles,
    polar_class_loads,
)
from hullice.performance import engine_output, ice_class_power

SHIPS = pd.Index(["small", "large"], name="ship")
BOW = {
    "x": [5, 15, 25, 35],
    "waterline_angle": np.radians([35, 28, 20, 12]),
    "flare": np.radians([45, 38, 28, 18]),
}


def test_global_loads_keep_their_dimensions(tmp_path):
    mass = xr.DataArray([1e6, 32e6], [SHIPS])
    speed = xr.DataArray([1.0, 2, 3], {"knots": [2, 4, 6]})
    result = global_loads(speed=speed, displacement=mass)
    loads = stored(result, tmp_path)
    assert loads.choi.sel(ship="large", knots=4) == pytest.approx(2.55e6 * 2 * 4)  # 32^0.4 = 4
    assert loads.choi.units == "N"
    assert loads.displacement.dims == ("ship",)
    assert "casppr" in loads.assumptions
    assert result.to_dataframe().choi[6, "small"] == pytest.approx(2.55e6 * 3)


def test_one_label_does_not_name_many_cells():
    loads = global_loads(speed=[1, 2, 3], displacement=pd.Series([1e6], ["only"]))
    assert loads.to_dataframe().choi.tolist() == pytest.approx([2.55e6, 5.1e6, 7.65e6])
    assert loads.to_dataset().choi.shape == (3,)


def test_pressures_lie_along_the_area(tmp_path):
    pressures = stored(local_pressures([0.5, 1]), tmp_path)
    assert pressures["masterson-frederking"].sel(area=1) == pytest.approx(8.1e6)
    assert (pressures.area.units, pressures.choi.units) == ("m2", "Pa")


def test_polar_class_loads_by_ship_and_region(tmp_path):
    mass, length = pd.Series([10e6, 20e6], SHIPS), pd.Series([120, 150], SHIPS)
    result = polar_class_from_angles("PC5", displacement=mass, length=length, **BOW)
    loads = stored(result, tmp_path)
    assert (loads.force.dims, loads.bow_force.dims) == (("ship", "region"), ("ship",))
    assert loads.length.sel(ship="large") == 150
    assert loads.non_bow_force.sel(ship="large") == pytest.approx(0.36 * 3.1e6 * 20**0.64)
    assert loads.bow_force.equals(loads.force.max("region"))
    assert result.to_dataframe().x["small", 2] == 15


def test_polar_class_loads_of_a_hull(araon):
    assert polar_class_loads(araon, "PC5").to_dataframe().index.tolist() == [1, 2, 3, 4]
    loads = polar_class_loads(araon, "PC5", displacement=pd.Series([7e6, 8e6], SHIPS))
    assert loads.to_dataset().sizes == {"ship": 2, "region": 4}


def test_engine_output_by_ship(tmp_path):
    alpha, phi1, phi2 = np.radians([24, 90, 30])
    ship = {"length": 150, "beam": 25, "draft": 9, "bow_length": 45, "parallel_length": 70}
    ship |= {"waterline_angle": alpha, "stem_angle": phi1, "buttock_angle": phi2, "propellers": 1}
    diameter = pd.Series([5.0, 6], SHIPS)
    output = stored(engine_output("IA", diameter=diameter, bow_area=500, **ship), tmp_path)
    assert output.power.values == pytest.approx([4941e3, 4941e3 * 5 / 6], rel=1e-3)  # Traficom's
    assert (output.power.units, output.ship.values.tolist()) == ("W", ["small", "large"])
    # As released, arrays whose labels differ are matched by position.
    unlabelled = engine_output("IA", diameter=diameter, bow_area=pd.Series([500, 500]), **ship)
    assert unlabelled.to_dataframe().power.tolist() == output.power.values.tolist()


def test_engine_output_of_a_hull(wedge):
    frame = ice_class_power(wedge, "IA", diameter=pd.Series([4.0, 5], SHIPS)).to_dataframe()
    assert frame.power["small"] / frame.power["large"] == pytest.approx(5 / 4)
    assert frame.beam["small"] == pytest.approx(20)


def test_events_are_rows(tmp_path):
    time = np.arange(0, 60, 0.02)
    strain = 400 * np.exp(-((time - 30) ** 2)) + np.random.default_rng(0).normal(0, 2, (3, 3000))
    path = tmp_path / "record.csv"
    np.savetxt(path, np.c_[time, strain.T], "%.2f", ",", header="time,P_a,P_b,P_c", comments="")
    events = stored(measured_loads(path), tmp_path)
    assert events.peak_stress.values == pytest.approx([206e9 * 400e-6 / 0.7], rel=0.02)
    assert events.gauge.values.tolist() == ["P"]
    assert np.isnan(events.speed).all()
    with pytest.warns(HulliceWarning, match="no event"):
        quiet = measured_loads(path, threshold=500e6)
    assert stored(quiet, tmp_path).sizes == {"event": 0}
    assert quiet.to_dataframe().empty
