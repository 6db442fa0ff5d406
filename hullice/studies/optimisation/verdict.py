"""From the designs that were tried to the one that is claimed, and what is said of it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice.errors import HulliceError, InputError
from hullice.geometry.hull import Hull
from hullice.studies.optimisation.constraints import UNITS
from hullice.studies.optimisation.figures import Figures
from hullice.studies.optimisation.problem import Problem
from hullice.studies.optimisation.result import METHODS
from hullice.studies.optimisation.search import Designs
from hullice.studies.spaces.variables import column, shown
from hullice.units import Floats

_TRIES = 12
_NEAR = 0.02  # of a variable's range, or of a constraint's scale: this near, it sits on the bound
_SWEEP = 21
_MOST_AFLOAT = 10_000


@dataclass(frozen=True, eq=False)
class Finding:
    """The design that is claimed: its problem, its `values`, its hull and that hull's figures."""

    problem: Problem
    values: Floats
    best: Hull
    real: Figures
    designs: dict[str, NDArray[Any]]
    families: dict[str, NDArray[Any]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def finding(problem: Problem, baseline: Hull, designs: Designs) -> Finding:
    """The best design of one search. If there is none, the waivable constraints give way."""
    designs = with_open_water(problem, designs)
    try:
        row, best, real = best_design(problem, baseline, designs)
    except InputError:
        kept = tuple(c for c in problem.constraints if not c.waivable)
        problem = replace(problem, constraints=kept)
        row, best, real = best_design(problem, baseline, designs)
    values = designs.values[row] if row >= 0 else np.array([v.baseline for v in problem.variables])
    return Finding(problem, values, best, real, design_table(problem, designs, row))


def with_open_water(problem: Problem, designs: Designs, most: int = _MOST_AFLOAT) -> Designs:
    """Add the open water that the search had no need of; in a large study, for a sample."""
    if problem.afloat:
        return designs
    water = np.full(len(designs.values), np.nan)
    step = math.ceil(len(water) / most)
    figures, _ = replace(problem, objective="pareto").estimated(designs.values[::step])
    water[::step] = figures["open_water"]
    return replace(designs, figures=designs.figures | {"open_water": water})


def best_design(problem: Problem, baseline: Hull, designs: Designs) -> tuple[int, Hull, Figures]:
    """The row of the best design whose mesh keeps every constraint, with that mesh.

    Where a mesh misses one by what its sketch could not see, all the designs are held further
    from that bound, and the best that is left is tried. The row is -1 for the baseline itself.
    """
    ratio, excess = problem.ratio(designs.figures), problem.excesses(designs.figures)
    unchanged = _unchanged(problem)
    if not (excess <= 0).all(axis=1).any() and not unchanged:
        raise InputError(_impossible(problem, designs))
    shares = problem.shares(designs.values)
    distance = np.linalg.norm(
        shares - problem.shares([v.baseline for v in problem.variables]), axis=1
    )
    margin, left = np.zeros(excess.shape[1]), np.isfinite(ratio)
    for attempt in range(_TRIES):
        allowed = np.flatnonzero(left & (excess + margin <= 0).all(axis=1))
        if not allowed.size:
            break
        row = int(allowed[ratio[allowed].argmin()])
        left[row] = False
        values = {v.name: x for v, x in zip(problem.variables, designs.values[row], strict=True)}
        try:
            hull = problem.space.build(baseline, values)
            real = problem.measured(hull) | {"stretch": designs.figures["stretch"][[row]]}
        except HulliceError as error:
            designs.errors[row] = str(error)
            left &= abs(shares - shares[row]).max(axis=1) > _NEAR  # they would fail too
            continue
        missed = problem.excesses(real)[0]
        if (missed <= 0).all():
            if unchanged and problem.ratio(real)[0] > 1 - 1e-4:
                break
            return row, hull, real
        wider = np.where(missed > 0, missed * 1.5**attempt - excess[row] + 1e-3, margin)
        if not unchanged or (left & (ratio < 1) & (excess + wider <= 0).all(axis=1)).any():
            margin = wider
        else:  # no design has that much margin, but a smaller change errs less
            left &= distance < 0.8 * distance[row]
    if unchanged:
        return -1, baseline, unchanged
    tight = _listed(c.text for c, held in zip(problem.constraints, margin, strict=True) if held)
    raise InputError(
        f"No design keeps to {tight or 'the constraints'} once its mesh is built. "
        "Loosen that, or widen the variables' bounds."
    )


def _unchanged(problem: Problem) -> Figures | None:
    """The baseline's figures, if it is itself a design that the study allows."""
    inside = all(v.low <= v.baseline <= v.high for v in problem.variables)
    return baseline_figures(problem) if inside and problem.holds_baseline else None


def baseline_figures(problem: Problem) -> Figures | None:
    """None if it breaks a constraint."""
    figures = {name: np.array([value]) for name, value in problem.baseline.items()}
    figures["stretch"] = np.ones(1)
    return figures if (problem.excesses(figures) <= 0).all() else None


def _impossible(problem: Problem, designs: Designs) -> str:
    made = designs.errors == ""
    if not made.any():
        return f"No design within the bounds can be made. The first: {designs.errors[0]}"
    excess = problem.excesses(designs.figures)[made]
    cure = "Loosen the constraints, or widen the variables' bounds."
    never = [
        f"{c.text} (the nearest has {c.amount(designs.figures[c.figure][made][over.argmin()])})"
        for c, over in zip(problem.constraints, excess.T, strict=True)
        if over.min() > 0
    ]
    if never:
        return f"No design that was tried meets {_listed(never, 'or')}. {cure}"
    # Drop each constraint that the others cannot be met without, to leave those in conflict.
    clash = list(range(excess.shape[1]))
    for index in reversed(range(excess.shape[1])):
        others = [other for other in clash if other != index]
        if not (excess[:, others] <= 0).all(axis=1).any():
            clash = others
    texts = _listed(problem.constraints[index].text for index in clash)
    return f"No design that was tried meets these together: {texts}. {cure}"


def _listed(texts: Iterable[str], word: str = "and") -> str:
    return f"; {word} ".join(texts)


def active_bounds(problem: Problem, values: Floats, real: Figures, guess: Figures) -> list[str]:
    """`guess` holds the figures that the search saw, and `real` those of the mesh."""
    found = [
        f"{v.name} is at its {'upper' if share > 0.5 else 'lower'} bound, "
        f"{v.text(v.high if share > 0.5 else v.low)}."
        for v, share in zip(problem.variables, problem.shares(values), strict=True)
        if v.high > v.low and not _NEAR < share < 1 - _NEAR
    ]
    # A constraint holds a design back if a small step to less resistance would break it.
    steps = 2 * _NEAR * np.vstack([np.eye(len(values)), -np.eye(len(values))])
    around, _ = problem.estimated(problem.values(np.clip(problem.shares(values) + steps, 0, 1)))
    here = problem.excesses(guess)[0]
    rise = np.nan_to_num(problem.excesses(around) - here).max(axis=0)
    nearest = np.maximum(here, problem.excesses(real)[0])
    found += [
        f"It is held by the constraint: {c.text}."
        for c, slack, step in zip(problem.constraints, -nearest, rise, strict=True)
        if step > max(slack, 1e-6) and slack < 5 * _NEAR
    ]
    return list(dict.fromkeys(found))


def _table(problem: Problem, figures: Figures) -> dict[str, NDArray[Any]]:
    """The columns that designs.csv and sensitivity.csv share."""
    missing = np.full(len(figures["volume"]), np.nan)
    forces = {name: figures.get(name, missing) for name in METHODS}
    gains = {
        name: 100 * (1 - force / problem.baseline.get(name, np.nan))
        for name, force in forces.items()
    }
    judged = [gains[name] for name in problem.methods]
    return {
        "feasible": (problem.excesses(figures) <= 0).all(axis=1),
        "gain_pct": np.min(judged, axis=0) if len(judged) > 1 else missing,
        **{f"{name}_gain_pct": gain for name, gain in gains.items()},
        **{f"{name}_kN": force / 1e3 for name, force in forces.items()},
        **{column(name, unit): shown(figures[name], unit) for name, unit in UNITS.items()},
        **{name: figures[name] for name in ("steep_share", "blunt_share")},
        "off_design_loss_pct": 100 * figures.get("off_design", missing),
        "shoulder_deg": np.degrees(figures.get("shoulder", missing)),
    }


def _in_order(table: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    """The columns that format 1 began with keep their places."""
    later = ("surface_gain_pct", "surface_kN", "off_design_loss_pct", "shoulder_deg")
    return dict(sorted(table.items(), key=lambda column: column[0] in later))


def design_table(problem: Problem, designs: Designs, best: int) -> dict[str, NDArray[Any]]:
    table, rows = _table(problem, designs.figures), np.arange(len(designs.errors))
    table["feasible"] &= designs.errors == ""
    broken = problem.excesses(designs.figures) > 0
    kinds, kind = np.unique(broken @ (1 << np.arange(broken.shape[1])), return_inverse=True)
    names = [
        " ".join(c.figure for bit, c in enumerate(problem.constraints) if code >> bit & 1)
        for code in kinds
    ]
    variables = {
        column(v.name, v.unit): shown(values, v.unit)
        for v, values in zip(problem.variables, designs.values.T, strict=True)
    }
    table = {
        "design": rows + 1,
        "generation": designs.generation,
        "island": designs.island,
        **variables,
        **{name: values for name, values in table.items() if name not in variables},
        "front": front(
            problem.ratio(designs.figures), designs.figures["open_water"], table["feasible"]
        ),
        "best": rows == best,
        "violates": np.array(names, dtype=object)[kind],
        "error": designs.errors,
    }
    return _in_order(table)


def front(ice: Floats, open_water: Floats, feasible: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The designs that no other betters both in ice and in open water."""
    on_front = np.zeros(len(feasible), dtype=bool)
    rows = np.flatnonzero(feasible & np.isfinite(open_water))
    rows = rows[np.lexsort((open_water[rows], ice[rows]))]
    water = open_water[rows]
    on_front[rows[water < np.minimum.accumulate(np.append(np.inf, water))[:-1]]] = True
    return on_front


def sensitivity_table(problem: Problem, best: Floats) -> dict[str, NDArray[Any]]:
    """Each variable swept from bound to bound, with the others as in the best design."""
    best = np.where(np.isnan(best), problem.values(problem.shares(best)), best)
    designs = np.tile(best, (len(best), _SWEEP, 1))
    swept = []
    for index, variable in enumerate(problem.variables):
        designs[index, :, index] = np.linspace(variable.low, variable.high, _SWEEP)
        swept.append(shown(designs[index, :, index], variable.unit))
    figures, _ = replace(problem, objective="pareto").estimated(designs.reshape(-1, len(best)))
    names = np.repeat([variable.name for variable in problem.variables], _SWEEP).astype(object)
    return _in_order(
        {"variable": names, "value": np.concatenate(swept), **_table(problem, figures)}
    )
