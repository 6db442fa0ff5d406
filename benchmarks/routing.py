"""A million pack-ice cells beside PolarRoute's SDA ship, and the memory for ten million.

Run, with polar-route 1.1.11 and the netcdf extra installed: python benchmarks/routing.py
"""

import sys
from importlib.util import find_spec

from measure import measure

CELLS = """
import numpy as np
random = np.random.default_rng(0)
thickness, cover = random.uniform(0.2, 2, {count}), random.uniform(0.1, 0.8, {count})
"""
OURS = """
import scipy.optimize.elementwise, xarray
from hullice import Ice, Propulsion, attainable_speed, load, resistance
from hullice.performance import route_table, speed_field
hull, drive = load("araon"), Propulsion(bollard_pull=1.1e6, power=1e7, open_water_speed=26.5 / 3.6)
"""
# The ship of PolarRoute's own example. Its cells are built before the clock starts.
PEER = """
from meshiphi.mesh_generation.aggregated_cellbox import AggregatedCellBox
from polar_route.vessel_performance.vessels.SDA import SDA
ship = SDA({"max_speed": 26.5, "unit": "km/hr", "beam": 24.0, "hull_type": "slender",
            "force_limit": 96634.5, "max_ice_conc": 80, "min_depth": 10})
cells = [
    AggregatedCellBox(None, {"speed": 26.5, "SIC": 100 * c, "thickness": h, "density": 900.0}, "0")
    for h, c in zip(thickness.tolist(), cover.tolist())
]
"""
ICE = "hull, Ice(thickness, concentration=cover)"
TABLE = (
    "Propulsion(thrust_table=(np.linspace(0, 7.4, 9), 1.1e6 * (1 - np.linspace(0, 1, 9) ** 1.5)))"
)
OWN = {
    "surface": {"clearing": 4.0},
    "integral": {"clearing_form": 1.1},
    "colbourne": {"k": 4.0},
    "zuev": {"c1": 1.2},
}
CHART = "xarray.Dataset({'thickness': ('cell', thickness), 'concentration': ('cell', cover)})"


def beside_polarroute() -> None:
    cells = CELLS.format(count=1_000_000)
    calls = {
        "ice_resistance": f"resistance({ICE}, 26.5 / 3.6, {{method!r}}).ice",
        "model_speed": f"attainable_speed({ICE}, drive, {{method!r}})",
    }
    for name, call in calls.items():
        peer = measure(cells + PEER, f"for cell in cells: ship.{name}(cell)", repeats=2).seconds
        print(f"SDA.{name}, a million cells: {peer:.2f} s")
        for method in OWN:
            ours = measure(cells + OURS, call.format(method=method)).seconds
            print(
                f"  {call.split('(')[0]}, {method}: {ours:.3f} s, {peer / ours:.0f} times as fast"
            )
    for method, own in OWN.items():
        for name, rest in {
            "coefficients": f"drive, {method!r}, {own}",
            "a thrust table": f"{TABLE}, {method!r}",
        }.items():
            ours = measure(cells + OURS, f"attainable_speed({ICE}, {rest})").seconds
            print(f"  {method} with {name}: {ours:.3f} s, {peer / ours:.0f} times as fast")


def ten_million() -> None:
    calls = {
        "attainable_speed, integral": f"attainable_speed({ICE}, drive)",
        "attainable_speed, colbourne": f"attainable_speed({ICE}, drive, 'colbourne')",
        "speed_field, all five variables": f"speed_field(hull, {CHART}, drive)",
    }
    for name, call in calls.items():
        cost = measure(CELLS.format(count=10_000_000) + OURS, call, repeats=1)
        print(f"Ten million cells, {name}: {cost.seconds:.1f} s, {cost.peak_bytes / 1e9:.2f} GB")


if __name__ == "__main__":
    if not find_spec("polar_route"):
        sys.exit("This needs PolarRoute: pip install polar-route==1.1.11")
    beside_polarroute()
    ten_million()
