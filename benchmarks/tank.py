"""The numerical tank on one core, for ARAON in 0.6 m at 3 kn. Times are the processor's.

Run: python benchmarks/tank.py
"""

import multiprocessing
import resource
import time
import warnings

import numpy as np
import pymunk
import shapely
from shapely.affinity import translate

import hullice
from hullice.units import KNOT

HULL, LEVEL = hullice.load("araon"), hullice.Ice(0.6)
FLOES = hullice.Ice(0.6, concentration=0.8, floe=4.2)  # about a thousand of them are moving


def timed(ice, **options):
    start = time.process_time()
    found = hullice.tank(HULL, ice, 3 * KNOT, runs=1, **options)
    return time.process_time() - start, found.setups[0], found.runs[0][0]


def overlay_seconds(setup, run, steps=3000):
    """For each step: the ship's overlap with the sheet, which loses the run's own cusps."""
    ship = shapely.Polygon(setup.outline.corners)
    sheet = shapely.box(0, -2 * HULL.beam, run.position[steps] + HULL.beam, 2 * HULL.beam)
    cusps = shapely.buffer(shapely.linestrings(run.cusp_chords), run.cusp_radii, quad_segs=8)
    start = time.process_time()
    for step in range(steps):
        shapely.intersection(sheet, translate(ship, run.position[step]))
        for cusp in cusps[run.cusp_steps == step]:
            sheet = shapely.difference(sheet, cusp)
    return (time.process_time() - start) / steps


def level():
    seconds, setup, run = timed(LEVEL)
    peer = run.time[0] / overlay_seconds(setup, run)
    print(f"Level ice: {run.time[-1] / seconds:.0f} times real time; a plain overlay {peer:.0f}")


def floes():
    engine, step = 0.0, pymunk.Space.step

    def timed_step(space, seconds):
        nonlocal engine
        start = time.process_time()
        step(space, seconds)
        engine += time.process_time() - start

    pymunk.Space.step = timed_step
    seconds, _, run = timed(FLOES)
    pymunk.Space.step = step
    moving = np.mean([len(frame.floes) for frame in run.frames])
    print(
        f"{moving:,.0f} moving floes: {run.time[-1] / seconds:.0f} times real time, and "
        f"{seconds / engine:.2f} times as long as the engine's own steps"
    )


def cost(ice, distance):
    marks = []
    seconds, setup, run = timed(
        ice, distance=distance, progress=lambda done, _: marks.append((done, time.process_time()))
    )
    ends = np.linspace(setup.run_in, run.position[-1], 5)
    quarters = np.diff(np.interp(ends, *np.transpose(marks))) / np.diff(ends)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    return seconds, megabytes, setup.distance, quarters


def growth(name, ice):
    distance = 0
    for _ in range(2):
        with multiprocessing.get_context("fork").Pool(1) as fresh:
            seconds, megabytes, distance, quarters = fresh.apply(cost, (ice, 10 * distance or None))
        print(
            f"{name}, {distance:,.0f} m: {seconds:.1f} s, {megabytes:.0f} MB; in each quarter "
            f"after the run-in, {np.round(1e3 * quarters, 1)} ms a metre"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    timed(LEVEL, distance=1)  # the imports
    growth("Level ice", LEVEL)
    growth("Floes", FLOES)
    level()
    floes()
