"""`batch`: many hulls by many conditions, as the rows of one tidy table."""

import math
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullice.errors import HulliceError, InputError, located, unknown
from hullice.geometry.forms.families import family_name
from hullice.geometry.hull import Hull
from hullice.geometry.loading import load
from hullice.geometry.particulars import SIZES, TYPICAL_BOW
from hullice.ice import Ice
from hullice.methods.coefficients import CoefficientsLike, coefficient_set
from hullice.methods.evaluate import FORCES
from hullice.methods.method import Method
from hullice.methods.registry import NAMES, MethodLike, check_ice, choose_methods, find_method
from hullice.notes import warn, warning
from hullice.performance.propulsion import Propulsion
from hullice.studies.batches.parcels import Parcel, list_hulls
from hullice.studies.batches.rows import (
    GEOMETRY,
    PARTICULARS,
    ROWS,
    Outcome,
    Row,
    evaluated,
    geometry,
    variant,
)
from hullice.studies.spaces.forebody import VARIABLES
from hullice.studies.spaces.variables import KINDS, column, shown
from hullice.studies.workers import check_workers, start_workers
from hullice.units import MAX_ROWS, Floats, checked, quantity

CONDITIONS = ("friction", "strength", "snow", "thickness", "concentration", "speed")
_VARIANTS = 64  # of one hull to a task, which reads the hull once
_NO_CHANGE = 1e-4  # of the resistance: what measuring another mesh can move it by


@dataclass(frozen=True, eq=False)
class Run:
    """What is done to every hull."""

    ice: Ice
    speed: Floats
    methods: Sequence[Callable[[Hull | None], Method]]  # found late: a ship file may name its own
    options: dict[str, Any] = field(default_factory=dict)
    vary: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    drive: Propulsion | dict[str, Any] = field(default_factory=dict)  # or changes to a ship file's

    @property
    def variants(self) -> int:
        return math.prod(len(values) for values in self.vary.values())

    @property
    def header(self) -> list[str]:
        return [
            *("hull", "name", *map(_varied, self.vary), *GEOMETRY),
            *("method", "speed_kn", "thickness_m", "concentration"),
            *(f"{force}_kN" for force in FORCES),
            *("in_range", "error", "warnings", "assumptions", "power_kW", "attainable_speed_kn"),
            *("friction", "strength_kPa", "snow_m"),
        ]

    def check(self, hulls: Sequence[str]) -> None:
        """Refuse what would fail on every hull."""
        if not math.prod(self.ice.shape_with(self.speed)) * self.variants:
            raise InputError("A list of conditions or parameters is empty. Give it a value.")
        if self.variants > MAX_ROWS:
            raise InputError(f"The grid has over {MAX_ROWS:,} hulls. Take larger steps.")
        for method in self.methods:
            check_ice(method(None), self.ice)
        for name in self.vary:
            if name in CONDITIONS:
                raise InputError(f"The {name} is a condition. Give its list as such, not in vary.")
            if name not in (*PARTICULARS, *VARIABLES):
                raise unknown("parameter", name, dict.fromkeys((*PARTICULARS, *VARIABLES)))
        if not (set(self.vary) <= set(PARTICULARS) or set(self.vary) <= set(VARIABLES)):
            raise InputError(
                f"Vary either particulars ({', '.join(PARTICULARS)}) or the forebody "
                f"({', '.join(VARIABLES)}), not both."
            )
        required = SIZES if "bow_form" in self.vary else (*SIZES, *TYPICAL_BOW)
        if not hulls and (self.options or not set(required) <= set(self.vary)):
            raise InputError(
                f"Name a hull, or else give no hull options and vary all of {', '.join(required)}."
            )


def _varied(name: str) -> str:
    return column(f"vary_{name}", _unit(name))


def _unit(name: str) -> str:
    return KINDS.get(name, ("", ""))[1] or ""


@dataclass(frozen=True, eq=False)
class _Task:
    run: Run
    parcel: Parcel | None
    variants: list[dict[str, float]]


def batch(
    hulls: str | Path | Iterable[str | Path],
    ice: Ice,
    speed: ArrayLike,
    method: MethodLike | Sequence[MethodLike] | None = None,
    coefficients: CoefficientsLike | list[CoefficientsLike] | None = None,
    *,
    drive: Propulsion | None = None,
    vary: Mapping[str, ArrayLike] | None = None,
    options: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Iterator[Row]:
    """Yield a row for each hull, method and condition, as a dict whose keys carry their units.

    A hull that fails gives one row, with its `error`.

    Parameters
    ----------
    hulls
        Files, folders or built-in names.
    ice
        The ice, in SI; its arrays broadcast with the other conditions. Each row has its
        thickness, concentration, friction, strength and snow.
    speed
        In m/s.
    method, coefficients
        As for `resistance`, or lists of them.
    drive
        For the power and the attainable speed. By default, each ship file's.
    vary
        Lists of values by parameter, in metres and radians, which make a grid of each hull.
        Those of "bow_form" are names.
    options
        Keywords of `load`, for every hull.
    workers
        The number of processes; by default one to a core.
    scheduler
        The address of a Dask cluster, in place of local processes.

    Returns
    -------
    iterator of dict
        The rows, in the order of the hulls. They are worked out as they are asked for.

    Examples
    --------
    >>> rows = batch("araon", Ice(1.0), 1.5, vary={"beam": [18, 20]}, workers=1)
    >>> [round(row["beam_m"]) for row in rows]  # pandas.DataFrame(rows) takes them too
    [18, 20]
    """
    sources = [hulls] if isinstance(hulls, str | Path | Hull) else list(hulls)
    if not isinstance(ice, Ice) or not all(isinstance(s, str | Path) for s in sources):
        raise InputError("Give the hulls as paths or names, then hullice.Ice(thickness=...).")
    grid = {}
    for name, values in (vary or {}).items():
        with located(name):
            read: Any = family_name if name == "bow_form" else partial(quantity, kind="number")
            grid[name] = [read(value) for value in np.ravel(values)]
    if not isinstance(drive, Propulsion | None):
        raise InputError("Give the thrust as hullice.Propulsion(power=...).")
    chosen = finders(method, coefficients)
    run = Run(ice, checked("speed", speed), chosen, _options(options or {}), grid, drive or {})
    listed, _ = list_hulls(sources)
    run.check(listed)
    check_workers(workers, scheduler)

    def rows() -> Iterator[Row]:
        header, effects = run.header, ParameterEffects(run)
        for done in outcomes(listed, run, workers, scheduler):
            effects.see(done)
            yield from (row for outcome in done for row in outcome.rows(header))
        warn(effects.doubts())

    return rows()


def finders(methods: Any, coefficients: Any) -> list[Callable[[Hull | None], Method]]:
    """One method may be left to the ship file. Several have the coefficients that name them."""
    if isinstance(methods, list | tuple) or isinstance(coefficients, list | tuple):
        chosen = choose_methods(methods, coefficients, [find_method(None)])
        return [
            partial(find_method, m if m.refitted or m.name not in NAMES else m.name, None)
            for m in chosen
        ]
    return [
        partial(
            find_method, methods, None if coefficients is None else coefficient_set(coefficients)
        )
    ]


class ParameterEffects:
    """Watches whether each varied parameter moves each method's resistance at all.

    A grid's first hull is compared with those that differ from it in one parameter alone.
    """

    def __init__(self, run: Run) -> None:
        self.names = [name for name, values in run.vary.items() if len(set(values)) > 1]
        self.first: dict[str, Outcome] = {}
        self.moved: dict[tuple[str, str], bool] = {}

    def see(self, outcomes: Sequence[Outcome]) -> None:
        for now in (outcome for outcome in outcomes if outcome.arrays):
            method = now.common["method"]
            if self.first.setdefault(method, now).common["hull"] != now.common["hull"]:
                self.first[method] = now
            first = self.first[method]
            changed = [n for n in self.names if now.common[_varied(n)] != first.common[_varied(n)]]
            if len(changed) == 1:
                same = np.allclose(now.arrays["ice_kN"], first.arrays["ice_kN"], _NO_CHANGE, 0)
                key = changed[0], method
                self.moved[key] = self.moved.get(key, False) or not same

    def doubts(self) -> list[str]:
        text = "{} does not change the ice resistance by {}, which takes no account of it here."
        return [
            warning("no-effect", text.format(*key)) for key in self.moved if not self.moved[key]
        ]


def _options(given: Mapping[str, Any]) -> dict[str, Any]:
    for name in given:
        if name not in (known := load.__kwdefaults__ or {}):
            raise unknown("hull option", name, known)
    return {name: value for name, value in given.items() if value is not None}


def outcomes(
    hulls: Sequence[str], run: Run, workers: int | None, scheduler: str | None
) -> Iterator[list[Outcome]]:
    """Each hull's outcomes, in order. Only a few are in memory at any time."""
    conditions = math.prod(run.ice.shape_with(run.speed)) * len(run.methods)
    size = int(np.clip(min(run.variants // 8, 10 * ROWS // conditions), 1, _VARIANTS))
    count = max(len(hulls), 1) * math.ceil(run.variants / size)
    if scheduler is None and not _is_picklable(run.methods):
        workers = 1

    def tasks(remote: bool) -> Iterator[_Task]:
        sources: Sequence[str | None] = hulls or [None]
        for source in sources:
            parcel = None if source is None else (Parcel.packed if remote else Parcel)(source)
            grid = (dict(zip(run.vary, row, strict=True)) for row in product(*run.vary.values()))
            while variants := list(islice(grid, size)):
                yield _Task(run, parcel, variants)

    with start_workers(workers, scheduler, count) as started:
        for done in started.map(_work, tasks(started.remote), _failed):
            yield from done


def _is_picklable(method: object) -> bool:
    try:
        pickle.dumps(method)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True


def _label(task: _Task, values: dict[str, float]) -> Row:
    varied = {
        _varied(name): value if name == "bow_form" else shown(value, _unit(name))
        for name, value in values.items()
    }
    return {"hull": task.parcel.source if task.parcel else "parametric", **varied}


def _failed(task: _Task, reason: str) -> list[list[Outcome]]:
    return [[Outcome(_label(task, values) | {"error": reason})] for values in task.variants]


def _reason(error: Exception) -> str:
    if isinstance(error, HulliceError):
        return str(error)
    return f"It failed unexpectedly: {type(error).__name__}: {error}"


def _work(task: _Task) -> list[list[Outcome]]:
    try:
        base = task.parcel.load(task.run.options) if task.parcel else None
    except Exception as error:  # whatever it is, it is this hull's alone
        return _failed(task, _reason(error))
    return [_one(task.run, base, values, _label(task, values)) for values in task.variants]


def _one(run: Run, base: Hull | None, values: dict[str, float], common: Row) -> list[Outcome]:
    try:
        hull = variant(base, values)
    except Exception as error:
        return [Outcome(common | {"error": _reason(error)})]
    common, done = common | geometry(hull), []
    for finder in run.methods:
        named = {}
        try:
            named["method"] = (method := finder(base)).name
            done.append(evaluated(hull, run.ice, run.speed, method, run.drive, common))
        except Exception as error:
            done.append(Outcome(common | named | {"error": _reason(error)}))
    return done
