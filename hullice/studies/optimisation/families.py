"""A study across the families of bows: a search in each, and the best of each side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice.errors import InputError, unknown
from hullice.geometry.forms.families import FAMILIES, SHARES
from hullice.geometry.hull import Hull
from hullice.notes import warning
from hullice.studies.optimisation import verdict
from hullice.studies.optimisation.checkpoint import Checkpoint
from hullice.studies.optimisation.constraints import SOUNDNESS, UNITS
from hullice.studies.optimisation.figures import Figures
from hullice.studies.optimisation.problem import Problem, chosen_variables
from hullice.studies.optimisation.result import METHODS
from hullice.studies.optimisation.search import Designs, Effort, Progress, search
from hullice.studies.optimisation.verdict import Finding
from hullice.studies.spaces.families import FamilySpace
from hullice.studies.workers import Workers

Table = dict[str, NDArray[Any]]

_MOST_AFLOAT = 800  # of each family's designs, for the figure of ice against open water
_BLUNT_BOWS = warning(
    "blunt-bows",
    "Slamming in waves is not computed, and a flat or blunt bow slams hardest. Its cost in open "
    "water is rough and may be much higher, as the formula holds the entrance angle at 60°.",
)
_OTHER_HULL = warning(
    "other-hull",
    "A family's design is a whole new hull with an invented stern. The gain, and above all the "
    "change in open water, is not the bow's alone. To keep this hull, take the forebody space.",
)


@dataclass(frozen=True, eq=False)
class _Searched:
    """One family. `best` is the hull of the design in `row`, or `error` says why there is none."""

    name: str
    problem: Problem
    designs: Designs
    row: int = -1
    best: Hull | None = None
    real: Figures | None = None
    error: str = ""

    @property
    def is_sound(self) -> bool:
        return self.real is not None and bool((self.problem.excesses(self.real) <= 0).all())


def problems_of(problem: Problem, hull: Hull, given: Mapping[str, Any] | None) -> list[Problem]:
    """The problem in each family. Bounds that are `given` hold in all that have the variable."""
    spaces = [FamilySpace.around(hull, name) for name in FAMILIES]
    known = dict.fromkeys(v.name for space in spaces for v in space.variables())
    for name in given or ():
        if name not in known:
            raise unknown("variable of the families", name, known)
    problems = []
    for space in spaces:
        usual = {v.name: (v.low, v.high) for v in space.variables() if v.high > v.low}
        own = {v.name: given[v.name] for v in space.variables() if given and v.name in given}
        problems.append(
            replace(problem, space=space, variables=chosen_variables(space, usual | own))
        )
    return problems


def search_families(
    problems: Sequence[Problem],
    hull: Hull,
    effort: Effort,
    workers: Workers,
    checkpoint: Checkpoint,
    progress: Progress,
) -> Finding:
    """The best design of all that keep every constraint, or else the baseline."""
    searched: list[_Searched] = []
    finished, planned = 0, len(problems)

    def told(done: int, each: int) -> None:
        progress(finished * each + done, planned * each)

    def attempt(name: str, problem: Problem, sought: Problem, part: str) -> _Searched:
        nonlocal finished
        designs = search(sought, effort, workers, checkpoint, told, part)
        finished += 1
        try:
            return _Searched(name, problem, designs, *verdict.best_design(sought, hull, designs))
        except InputError as error:
            return _Searched(name, problem, designs, error=str(error))

    for name, problem in zip(FAMILIES, problems, strict=True):
        one = attempt(name, problem, problem, name)
        if one.error:  # what the family could do is still worth showing, though it is not claimed
            planned += 1
            one = attempt(name, problem, _unguarded(problem), f"{name}-unguarded")
        designs = verdict.with_open_water(problem, one.designs, _MOST_AFLOAT)
        searched.append(replace(one, designs=designs))

    def ratio(one: _Searched) -> float:
        return float(one.problem.ratio(one.real or {})[0])

    winner = min((one for one in searched if one.is_sound), key=ratio, default=None)
    unchanged = verdict.baseline_figures(problems[0])
    if winner and unchanged and ratio(winner) > 1 - 1e-4:
        winner = None
    tables = _design_table(searched, winner, effort), _family_table(searched, winner)
    doubts = (_BLUNT_BOWS,) if hull.form else (_OTHER_HULL, _BLUNT_BOWS)
    if winner and winner.best and winner.real:
        values = winner.designs.values[winner.row]
        return Finding(winner.problem, values, winner.best, winner.real, *tables, doubts)
    own = next((one for one in searched if hull.form and one.name == hull.form.bow_form), None)
    if not unchanged:
        reasons = [f"With a {one.name} bow: {one.error}" for one in searched if one.error]
        raise InputError(
            " ".join(["No family has a design that keeps the constraints.", *reasons[:1]])
        )
    problem = (own or searched[0]).problem
    values = np.array([variable.baseline for variable in problem.variables])
    return Finding(problem, values, hull, unchanged, *tables, doubts)


def _unguarded(problem: Problem) -> Problem:
    """With the user's constraints alone, and those on the volume and the main dimensions."""
    kept = [c for c in problem.constraints if c.figure in (*UNITS, *SOUNDNESS) and not c.waivable]
    return replace(problem, constraints=tuple(kept))


def _design_table(searched: Sequence[_Searched], winner: _Searched | None, effort: Effort) -> Table:
    """The families' designs one after another, each on islands of its own."""
    tables = []
    for index, one in enumerate(searched):
        table = verdict.design_table(one.problem, one.designs, one.row if one is winner else -1)
        table["design"] = table["design"] + index * effort.designs
        table["island"] = table["island"] + index * effort.islands
        tables.append(table | {"bow_form": np.full(effort.designs, one.name, dtype=object)})
    absent = np.full(effort.designs, np.nan)
    joined = {
        name: np.concatenate([table.get(name, absent) for table in tables])
        for name in dict.fromkeys(name for table in tables for name in table)
    }
    aim = searched[0].problem.aim
    gain = joined[f"{aim}_gain_pct" if aim else "gain_pct"]
    return joined | {"front": verdict.front(-gain, joined["open_water_kN"], joined["feasible"])}


def _family_table(searched: Sequence[_Searched], winner: _Searched | None) -> Table:
    """The best of each family, as measured on its mesh."""
    rows = [_family_row(one) | {"best": one is winner} for one in searched]
    texts = ("bow_form", "violates", "error")
    return {
        name: np.array([row[name] for row in rows], dtype=object if name in texts else None)
        for name in rows[0]
    }


def _family_row(one: _Searched) -> dict[str, Any]:
    problem, form = one.problem, one.best and one.best.form
    real = {name: float(value[0]) for name, value in (one.real or {}).items()}

    def change(name: str) -> float:
        return 100 * (real.get(name, np.nan) / problem.baseline.get(name, np.nan) - 1)

    def particular(name: str) -> float:
        is_own = name not in SHARES or name in FAMILIES[one.name].parameters
        return getattr(form, name) if form and is_own else np.nan

    broken = [c.figure for c in problem.constraints if one.real and c.excess(one.real)[0] > 0]
    return {
        "bow_form": one.name,
        "feasible": one.is_sound,
        "gain_pct": min(-change(name) for name in problem.methods),
        **{f"{name}_gain_pct": -change(name) for name in METHODS},
        "open_water_kN": real.get("open_water", np.nan) / 1e3,
        "open_water_change_pct": change("open_water"),
        "off_design_loss_pct": 100 * real.get("off_design", np.nan),
        "volume_m3": real.get("volume", np.nan),
        **{
            f"{name}_deg": np.degrees(particular(name))
            for name in ("stem_angle", "waterline_angle", "side_flare")
        },
        **{name: particular(name) for name in (*SHARES, "block_coefficient")},
        "violates": " ".join(broken),
        "error": one.error,
    }
