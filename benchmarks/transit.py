"""Ridged legs of 200 fields each, on one core, beside SciPy's integrator on one field.

Run: python benchmarks/transit.py
"""

from measure import measure

SETUP = """
import numpy as np, hullice
from scipy.integrate import solve_ivp
hull, drive = hullice.load("araon"), hullice.Propulsion(power=10e6)
drawn = np.random.default_rng(0).uniform([0.2, 2e-3, 1], [1, 10e-3, 4], (1000, 3))
legs = [dict(distance=2e4, thickness=h, ridges=n, keel=k) for h, n, k in drawn]
"""
# The same length of way in steps of 2 m, with forces far simpler than the ship's
PEER = """
def slope(x, v):
    rubble = max(1 - abs(x % 200 - 100) / 6, 0)
    return (1e6 * (1 - v / 8) - 4e5 - 1.5e6 * rubble) / (8e6 * v)
solve_ivp(slope, (0, 2778), [4.0], "RK23", max_step=2)
"""

if __name__ == "__main__":
    peer = measure(SETUP, PEER).seconds
    for count in (25, 100, 400):
        ours = measure(SETUP, f"hullice.transit(hull, legs[:{count}], drive)", repeats=2)
        print(
            f"{count:>4} legs: {ours.seconds:.2f} s, {1e3 * ours.seconds / count:.1f} ms a leg, "
            f"{ours.peak_bytes / 1e6:.0f} MB; {peer * 200 * count / ours.seconds:.0f} times as "
            "fast as solve_ivp on each field"
        )
