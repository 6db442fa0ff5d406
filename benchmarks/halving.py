"""How far half the step moves each result of 1,200 random ridged legs, on six ships.

Run: python benchmarks/halving.py
"""

import warnings

import numpy as np

from hullice import Propulsion, load, parametric, transit
from hullice.performance.heavy_ice import steps

SHARES = np.linspace(0, 1, 9)
TUG = parametric(
    length=33, beam=13, draft=5, stem_angle=np.radians(22), waterline_angle=np.radians(28)
)
SHIPS = [
    (load("araon"), Propulsion(power=10e6), {}),
    (load("araon"), Propulsion(power=10e6), {"max_speed": 2.5}),
    (load("tanker"), Propulsion(power=16e6), {}),
    (TUG, Propulsion(power=4e6), {}),
    (load("uikku"), Propulsion(power=11e6), {"method": "lindqvist"}),
    (load("araon"), Propulsion(thrust_table=(7.4 * SHARES, 1.1e6 * (1 - SHARES**1.5))), {}),
]
RESULTS = "speed", "speed_low", "speed_high", "fuel", "rams", "stuck_share"

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    random, usual, found = np.random.default_rng(1), steps.STEP, []
    for hull, drive, options in SHIPS:
        drawn = random.uniform([0, 0.5e-3, 0.5, 0.5], [1.8, 12e-3, 5, 1.5], (200, 4))
        drawn[:, 3] = 1 if "method" in options else np.minimum(drawn[:, 3], 1)
        legs = [
            {"distance": 2e4, "thickness": h, "ridges": n, "keel": k, "concentration": c}
            for h, n, k, c in drawn
        ]
        pair = []
        for steps.STEP in (usual, usual / 2):
            voyage = transit(hull, legs, drive, **options)
            pair.append([getattr(voyage, name) for name in RESULTS])
        found.append(pair)
    before, after = np.nan_to_num(np.concatenate(found, axis=2))
    print(f"{np.count_nonzero(after[0])} legs can be sailed")
    for name, a, b in zip(RESULTS, before, after, strict=True):
        moved = abs(a - b) / np.maximum(np.maximum(a, b), 1e-300)
        print(
            f"{name:<12} at most {moved.max():.3%} of itself ({abs(a - b)[moved.argmax()]:.2g}); "
            f"1 % or more on {np.count_nonzero(moved >= 0.01)} legs"
        )
