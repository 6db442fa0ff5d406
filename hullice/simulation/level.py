"""A run in level ice, after Su, Riska and Moan: the bow crushes the edge, and breaks off cusps."""

from dataclasses import dataclass

import numpy as np

from hullice.ice import Ice
from hullice.performance.heavy_ice.ramming import mass_of
from hullice.simulation.crushing import crushed, first_breaks
from hullice.simulation.run import Run, Setup, Travelled
from hullice.simulation.sheet import Sheet
from hullice.units import GRAVITY, Floats

_AT_ONCE = 32  # steps; those after the first break among them are worked out again
_SCATTER = 0.2  # of a cusp's radius
# The radius is scattered from patch to patch of the sheet too. In an even sheet the cusps fall
# into rows, and the force turns on how those rows happen to fit the beam.
_PATCH = 10  # radii long


@dataclass(frozen=True, eq=False)
class LevelRun(Run):
    """Each cusp is all the ice within its radius of its chord, and broke at its step.

    `removed` is the area of ice that went at each step. A ship that `stopped` has a short record.
    """

    cusp_steps: np.ndarray
    cusp_chords: Floats  # (cusps, two ends, x and y)
    cusp_radii: Floats
    removed: Floats
    stopped: bool


def cusp_radius(ice: Ice, normal_speed: float = 0) -> float:
    """R = 0.3 ℓ max(1 − 0.1 v_n, 0.4), with ℓ the sheet's characteristic length.

    >>> round(cusp_radius(Ice(1.0)), 2), round(cusp_radius(Ice(1.0), 2), 2)
    (3.49, 2.79)
    """
    rigidity = ice.elastic_modulus * ice.thickness**3 / (12 * (1 - ice.poisson_ratio**2))
    length = (rigidity / (ice.water_density * GRAVITY)) ** 0.25
    return float(0.3 * length * max(1 - 0.1 * normal_speed, 0.4))


def level_run(setup: Setup, random: np.random.Generator, travelled: Travelled) -> LevelRun:
    ice, outline = setup.ship.ice, setup.outline
    sheet = Sheet(outline, float(ice.thickness), cusp_radius(ice))
    position = setup.positions()
    patch = _PATCH * sheet.radius
    patches = _patch_factors(int(position[-1] / patch) + 1, random)
    contact, removed = np.zeros((2, setup.steps))
    speed = np.full(setup.steps, setup.speed)
    along, cusps = np.zeros((3, len(outline.sin))), []
    free = round(-outline.shoulder / setup.step)  # a driven ship is let go with its bow in the ice
    stages = np.array([0, free, setup.first_step])  # entering, settling and counted

    done, stopped = 0, False
    while done < setup.steps and not stopped:
        stem = position[done : done + _AT_ONCE]
        pieces = crushed(setup, sheet, stem)
        count, breaks = first_breaks(setup, sheet, pieces) or (len(stem), [])
        force = np.bincount(pieces.step, pieces.resisting, len(stem))[:count].clip(0)
        if setup.driven and done > free:
            speeds = _driven(setup, speed[done - 1], force, done < setup.first_step)
            stopped, count = len(speeds) < count, len(speeds)
            speed[done : done + count] = speeds
        contact[done : done + count] = force[:count]
        held = pieces.step < count
        stage = np.searchsorted(stages, done + pieces.step[held], "right") - 1
        np.add.at(along, (stage, pieces.side[held]), pieces.resisting[held])
        done += count

        last = max(done - 1, 0)
        for one in [] if stopped else breaks:
            radius = cusp_radius(ice, speed[last] * one.sin)
            radius *= patches[int(min(one.chord[0, 0], position[-1]) / patch)]
            radius *= 1 + _SCATTER * random.uniform(-1, 1)
            removed[last] += sheet.break_off(one.chord, radius)
            cusps.append((last, *one.chord.flat, radius))
        if np.any(pieces.through[held] > ice.thickness / 4):
            removed[last] += sheet.crush(position[last])
        removed[last] += sheet.follow(position[last])
        travelled(position[last])

    # A ship that stops before it has settled has only its run-in to show.
    shown = 2 if done > setup.first_step else 1
    first = int(stages[shown])
    position, speed, contact = position[:done], speed[:done], contact[:done]
    table = np.reshape(cusps, (-1, 6))
    return LevelRun(
        time=np.cumsum(setup.step / speed),
        position=position,
        speed=speed,
        contact=contact,
        ice=contact + setup.entered(position) * (setup.buoyancy() + setup.clearing(speed)),
        first=first,
        along=along[shown] / (done - first),
        cusp_steps=table[:, 0].astype(int),
        cusp_chords=table[:, 1:5].reshape(-1, 2, 2),
        cusp_radii=table[:, 5],
        removed=removed[:done],
        stopped=stopped,
    )


def _patch_factors(count: int, random: np.random.Generator) -> Floats:
    """One from each equal part of the range, shuffled, so that no sheet is all coarse or fine."""
    shares = (random.permutation(count) + random.random(count)) / count
    return 1 + _SCATTER * (2 * shares - 1)


def _driven(setup: Setup, speed: float, breaking: Floats, settling: bool) -> Floats:
    """The speed after each step by m V dV/dx = T − R, for as long as the ship still moves."""
    at = np.asarray(speed)
    spare = setup.ship.drive.net_thrust(at) - setup.buoyancy() - setup.clearing(at)
    mass = mass_of(setup.ship) * (setup.lightened if settling else 1)
    square = speed**2 + 2 * setup.step / mass * np.cumsum(spare - breaking)
    return np.sqrt(square[np.minimum.accumulate(square) > 0])
