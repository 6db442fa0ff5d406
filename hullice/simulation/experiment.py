"""`tank`: several runs in each condition, and their means."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullice._frozen import altered
from hullice.errors import InputError, import_extra
from hullice.geometry.hull import Hull
from hullice.ice import Ice, shape_of
from hullice.methods import surface
from hullice.methods.evaluate import evaluate
from hullice.modeltest.scaling import Scale, scale_doubts
from hullice.notes import unique, warn
from hullice.performance.propulsion import Propulsion, propulsion_of
from hullice.performance.ship import Balance, Ship, ship_of
from hullice.simulation import remarks
from hullice.simulation.floes import FloeRun, floe_run
from hullice.simulation.level import level_run
from hullice.simulation.outline import outline_of
from hullice.simulation.planning import check_steps, floe_setup, level_setup
from hullice.simulation.result import TankResult, means_of
from hullice.simulation.run import Run, Setup, Travelled
from hullice.studies.workers import start_workers
from hullice.units import KNOT, Floats, checked
from hullice.units.arrays import matched

Progress = Callable[[int, int], None]
RUNS = 4


@matched
def tank(
    hull: Hull,
    ice: Ice,
    speed: ArrayLike | None = None,
    drive: Propulsion | None = None,
    *,
    distance: float | None = None,
    runs: int = RUNS,
    seed: int = 0,
    crushing_strength: float | None = None,
    basin_width: float | None = None,
    ratio: float | None = None,
    workers: int = 1,
    progress: Progress | None = None,
    **propulsion: Any,
) -> TankResult:
    """Simulate a ship in level ice or among floes, step by step.

    Parameters
    ----------
    hull
        From `load` or `parametric`.
    ice
        With a concentration, the ship is towed among floes, which needs the `tank` extra. They
        are by default a quarter of the beam across, and may be no wider than the beam.
    speed
        Of the tow, in m/s; it broadcasts with the ice. Without it, a ship with an engine drives
        itself through level ice, and any other is towed at 3 kn.
    drive
        The engine and propellers. By default, those of the hull's ship file, if it has any.
    distance
        Over which each run's mean is taken, in metres, after a run-in. By default 100 radii of a
        cusp; among floes, 6 beams or 20 floes, whichever is longer.
    runs, seed
        How many runs are made in each condition. The same seed gives the same runs.
    crushing_strength
        Of level ice, in Pa. By default 4 times the flexural strength.
    basin_width
        Among floes, in metres at full scale. By default 5 beams. The walls confine the floes, so
        that a narrow basin resists more than open pack does.
    ratio
        A model's scale ratio, at which the result's `record()` is given too.
    workers
        The number of processes. It does not change the result.
    progress
        Called now and then with the metres done, and those of all the runs. An exception that it
        raises ends the runs, and is passed on. With several workers it is called after each run.
    **propulsion
        In place of `drive`, keywords of `Propulsion` that change the ship file's.

    Returns
    -------
    TankResult
        The mean force with its standard error, the figure by `surface`, and every run's record.

    References
    ----------
    Level ice is after Su, Riska and Moan (2010), second-hand. The floes are ours.

    Examples
    --------
    >>> import hullice
    >>> found = tank(hullice.load("araon"), Ice(1.0), speed=1.5, distance=100, runs=2)
    >>> bool(abs(found.ice / found.surface_ice - 1) < 0.25)
    True
    """
    if not isinstance(hull, Hull):
        raise InputError("Give a hull from hullice.load first.")
    ship = ship_of(hull, propulsion_of(hull, drive, propulsion), surface.METHOD)
    found = simulate(
        ship,
        ice,
        speed,
        distance=distance,
        runs=runs,
        seed=seed,
        crushing_strength=crushing_strength,
        basin_width=basin_width,
        ratio=ratio,
        workers=workers,
        progress=progress,
    )
    warn(found.warnings)
    return found


def simulate(
    ship: Ship,
    ice: Ice,
    speed: ArrayLike | None = None,
    *,
    distance: float | None = None,
    runs: int = RUNS,
    seed: int = 0,
    crushing_strength: float | None = None,
    basin_width: float | None = None,
    ratio: float | None = None,
    workers: int = 1,
    progress: Progress | None = None,
) -> TankResult:
    """`tank` for a `Ship` by `surface`. It issues no warning."""
    hull, ice = ship.hull, ship.in_ice(ice).ice
    hull.need("hydrostatics")
    _check_count("runs", runs, 1)
    _check_count("seed", seed, 0)
    distance, crushing = _one("distance", distance), _one("crushing strength", crushing_strength)
    width, ratio = _one("basin's width", basin_width), _one("scale ratio", ratio)
    scale = None if ratio is None else Scale(ratio)

    notes: list[str] = []
    if speed is None and not (ship.has_engine and ice.concentration is None):
        speed = 3 * KNOT
        notes.append(remarks.NO_SPEED)
    if ice.concentration is None:
        if width:
            raise InputError("A sheet of level ice has no walls. Leave out `basin_width=`.")
        notes += [remarks.LEVEL] if crushing else [remarks.NO_CRUSHING, remarks.LEVEL]
    else:
        import_extra("pymunk", "tank")
        if crushing:
            raise InputError("The floes are not crushed. Leave out `crushing_strength=`.")
        if ice.floe is None:
            ice = altered(ice, floe=np.asarray(hull.beam / 4))
            notes.append(remarks.NO_FLOE)
        notes.append(remarks.FLOES)

    towed = None if speed is None else checked("speed", speed, positive=True)
    balance = ship.in_ice(ice.without_snow())
    shape = shape_of(np.empty(balance.shape), np.zeros(()) if towed is None else towed)
    setups = setups_of(balance, shape, towed, distance, crushing, width, runs)
    made = run_all(setups, runs, seed, workers, progress)

    means = [means_of(*pair) for pair in zip(setups, made, strict=True)]
    figures = {name: np.reshape([one[name] for one in means], shape)[()] for name in means[0]}
    moving = [np.mean([run.mean(run.speed) for run in each]) for each in made]
    formula = evaluate(hull, ice, np.reshape(moving, shape), surface.METHOD)
    doubts = [remarks.doubts(*each) for each in zip(setups, made, means, strict=True)]
    if towed is None:
        notes += ship.drive.assumptions
        doubts.append([*ship.drive.warnings])
    if scale:
        doubts.append(scale_doubts(hull, scale))
    return TankResult(
        hull=hull,
        conditions=ice,
        driven=towed is None,
        surface_ice=formula.ice,
        setups=setups,
        runs=made,
        scale=scale,
        assumptions=unique(notes, hull.assumptions, [remarks.STRAIGHT, ice.describe()]),
        warnings=unique(*doubts, hull.warnings, formula.doubts),
        **figures,
    )


def setups_of(
    balance: Balance,
    shape: tuple[int, ...] = (),
    speed: Floats | None = None,
    distance: float | None = None,
    crushing: float | None = None,
    width: float | None = None,
    runs: int = RUNS,
) -> tuple[Setup, ...]:
    """One for each condition. Any that is too large is refused before the first run."""
    ice = balance.ice
    checked("ice thickness", ice.thickness, positive=True)
    checked("flexural strength", ice.flexural_strength, positive=True)
    if ice.concentration is not None and ice.floe is not None:
        checked("concentration", ice.concentration, positive=True)
        checked("floes' diameter", ice.floe, positive=True)
    if 0 in shape:
        raise InputError("There are no conditions. Give at least one thickness and speed.")
    outline, cells = outline_of(balance.hull), balance.flat(shape)
    setups, steps = [], 0
    for index, at in enumerate(np.ndindex(shape)):
        ship = cells.cells(index)
        tow = None if speed is None else float(np.broadcast_to(speed, shape)[at])
        if ice.concentration is None or tow is None:
            strength = crushing or 4 * float(ship.ice.flexural_strength)
            setups.append(level_setup(ship, outline, tow, distance, strength))
        else:
            setups.append(floe_setup(ship, outline, tow, distance, width))
        check_steps(steps := steps + runs * setups[-1].steps)
    return tuple(setups)


def run_all(
    setups: tuple[Setup, ...],
    runs: int,
    seed: int = 0,
    workers: int = 1,
    progress: Progress | None = None,
) -> tuple[tuple[Run, ...], ...]:
    """The runs of each condition. All conditions have the same seeds."""
    tasks = list(product(setups, range(runs)))
    lengths = [setup.steps * setup.step for setup, _ in tasks]
    made: list[Run] = []
    done, total = 0.0, int(np.ceil(sum(lengths)))

    def travelled(metres: float) -> None:
        if progress:
            progress(min(int(done + metres), total - 1), total)

    with start_workers(workers, None, len(tasks)) as pool:
        one_run = partial(_run, seed, travelled if workers == 1 else _unheard)
        for run, length in zip(pool.map(one_run, tasks), lengths, strict=True):
            made.append(run)
            done += length
            travelled(0)
    if progress:
        progress(total, total)
    return tuple(tuple(made[start : start + runs]) for start in range(0, len(made), runs))


def _run(seed: int, travelled: Travelled, task: tuple[Setup, int]) -> Run:
    setup, number = task
    random = np.random.default_rng([seed, number])
    if setup.ship.ice.concentration is None:
        return level_run(setup, random, travelled)
    run: FloeRun = floe_run(setup, random, travelled)
    return replace(run, frames=()) if number else run  # only the first is replayed


def _unheard(metres: float) -> None:
    """A worker has no way to tell of its progress."""


def _one(name: str, value: float | None) -> float | None:
    if value is None:
        return None
    if np.ndim(value):
        raise InputError(f"The {name} must be one number.")
    return float(checked(name, value, positive=True))


def _check_count(name: str, value: object, least: int) -> None:
    if not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"`{name}=` must be a whole number, {least} or more, not {value!r}.")
