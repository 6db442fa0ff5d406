"""A study made ready to run: all that a worker needs in order to judge designs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from hullice.errors import InputError, NotApplicableError, located, unknown
from hullice.geometry.forms.families import PLAIN
from hullice.geometry.hull import Hull, bulb_projection
from hullice.methods import surface
from hullice.methods.method import Method
from hullice.studies.optimisation.conditions import Mix
from hullice.studies.optimisation.constraints import (
    BULB_PROJECTION,
    SOUNDNESS,
    Constraint,
    chosen_constraints,
    guards,
    soundness,
)
from hullice.studies.optimisation.figures import Figures, Trials, force_figures, shape_figures
from hullice.studies.optimisation.off_design import Check, checks_for, refloated
from hullice.studies.optimisation.result import METHODS
from hullice.studies.spaces.families import FamilySpace
from hullice.studies.spaces.forebody import ForebodySpace
from hullice.studies.spaces.particulars import ParametricSpace
from hullice.studies.spaces.sketch import Space, bare
from hullice.studies.spaces.variables import Variable
from hullice.units import Floats, quantity

OBJECTIVES = ("ice", "pareto")
_SPACES = ("forebody", "parametric", "families")
_SCALED = ("open_water", "volume", "shoulder")  # and the forces: tied to the baseline by a ratio
_BLOCK = 50  # designs at a time, so that the arrays stay in cache


@dataclass(frozen=True, eq=False)
class Problem:
    """Designs are rows of `shares`, each variable from 0 at its low bound to 1 at its high one.

    `methods` holds the judges that apply, and `baseline` the real hull's figures.
    The search is by the method named as its `aim`, or else by whichever shows the least gain.
    """

    space: Space
    variables: tuple[Variable, ...]
    mix: Mix
    methods: Mapping[str, Method]
    objective: str
    open_water_speed: float
    baseline: Mapping[str, float]
    constraints: tuple[Constraint, ...] = ()
    checks: tuple[Check, ...] = ()
    aim: str | None = None

    def as_in_format_1(self) -> "Problem":
        """The same study under the judges and guards that its first checkpoints knew."""
        later = {
            surface.METHOD.name,
            BULB_PROJECTION,
            *SOUNDNESS,
            *(c.key(name) for c in self.checks for name in METHODS),
        }
        return replace(
            self,
            methods={name: m for name, m in self.methods.items() if name not in later},
            baseline={name: x for name, x in self.baseline.items() if name not in later},
            constraints=tuple(c for c in self.constraints if not c.waivable),
            checks=(),
        )

    @property
    def afloat(self) -> bool:
        """Whether the search needs open water, which costs as much as all the rest."""
        return self.objective == "pareto" or any(c.figure == "open_water" for c in self.constraints)

    @property
    def holds_baseline(self) -> bool:
        """Whether the baseline is a design of the space, so that sketches can be tied to it."""
        return not isinstance(self.space, FamilySpace)

    def values(self, shares: Floats) -> Floats:
        low, high = np.array([(v.low, v.high) for v in self.variables]).T
        return low + shares * (high - low)

    def shares(self, values: Floats | list[float]) -> Floats:
        low, high = np.array([(v.low, v.high) for v in self.variables]).T
        shares = np.clip((values - low) / np.where(high > low, high - low, np.inf), 0, 1)
        return np.nan_to_num(shares, nan=0.5)  # where a baseline has no such variable

    def measured(self, hull: Hull) -> Figures:
        """The figures of a real hull."""
        forces, errors = force_figures(hull, 1, self._trials(), self.mix, self.open_water_speed)
        if errors:
            raise NotApplicableError(errors[0])
        for share in [check.draft for check in self.checks if check.draft != 1]:
            if other := refloated(hull, share):
                more, _ = force_figures(other, 1, self._trials(share), self.mix, None)
                forces |= {key: force for key, force in more.items() if force > 0}
        forefoot = {BULB_PROJECTION: np.atleast_1d(bulb_projection(hull.stem_profile[0]))}
        return shape_figures(hull) | forefoot | forces | self._loss(forces)

    def estimated(self, values: Floats) -> tuple[Figures, list[str]]:
        """The figures of designs without their meshes, and the reason for each that failed."""
        blocks = [self._sketched(values[i : i + _BLOCK]) for i in range(0, len(values), _BLOCK)]
        errors = [error for _, reasons in blocks for error in reasons]
        failed = np.array([bool(error) for error in errors])
        figures = {}
        for name in blocks[0][0]:
            raw = np.concatenate([block[name] for block, _ in blocks])
            figures[name] = np.where(failed, np.nan, self._tied(name, raw))
        kept = {name: values for name, values in figures.items() if " " not in name}
        return kept | self._loss(figures), errors

    def ratio(self, figures: Figures) -> Floats:
        """Ice resistance over the baseline's, by the method that is searched by."""
        names = [self.aim] if self.aim else self.methods
        return np.max([figures[name] / self.baseline[name] for name in names], axis=0)

    def excesses(self, figures: Figures) -> Floats:
        """A column for each constraint, above zero where it is broken."""
        return np.column_stack([constraint.excess(figures) for constraint in self.constraints])

    def _trials(self, draft: float = 1) -> Trials:
        methods = self.methods.values()
        return {method.name: (method, self.mix) for method in methods if draft == 1} | {
            check.key(method.name): (method, check.mix)
            for check in self.checks
            for method in methods
            if check.draft == draft
            and (method.pack_ice or draft != 1 or np.isnan(check.mix["concentration"]).all())
        }

    def _loss(self, forces: Figures) -> Figures:
        """The most that any force rises. Other drafts need a mesh, so a sketch has none of them."""
        if not self.checks:
            return {}
        known = [key for key in forces if key.split()[0] in METHODS and key in self.baseline]
        rises = [forces[key] / self.baseline[key] - 1 for key in known]
        return {"off_design": np.max(rises, axis=0) if rises else np.zeros(1)}

    def _tied(self, name: str, raw: Floats) -> Floats:
        """A sketch's figure, less the error that the baseline's own sketch has."""
        if not self.holds_baseline:
            return raw
        sketched = self._sketched_baseline[name]
        real = self.baseline.get(name, sketched)
        if name in _SCALED or name.split()[0] in METHODS:
            return raw * (real / sketched)
        return raw + (real - sketched)

    @cached_property
    def _sketched_baseline(self) -> dict[str, float]:
        figures, _ = self._sketched(np.array([[v.baseline for v in self.variables]]))
        return {name: float(value[0]) for name, value in figures.items()}

    def _sketched(self, values: Floats) -> tuple[Figures, list[str]]:
        count = len(values)
        columns = {v.name: values[:, [i]] for i, v in enumerate(self.variables)}
        speed = self.open_water_speed if self.afloat else None
        with np.errstate(all="ignore"):  # a design that overflows is told by its figures
            sketch = self.space.sketch(columns, self.afloat)
            forces, errors = force_figures(sketch.hull, count, self._trials(), self.mix, speed)
            figures = shape_figures(sketch.hull, count) | forces
        figures[BULB_PROJECTION] = np.ravel(sketch.bulb_projection) + np.zeros(count)
        if not self.checks:  # a study stored in format 1
            del figures["shoulder"], figures[BULB_PROJECTION]
        figures["stretch"] = np.ravel(sketch.stretch) + np.zeros(count)
        needed = [value for name, value in figures.items() if self.afloat or name != "open_water"]
        broken = np.flatnonzero(~np.isfinite(needed).all(axis=0)).tolist()
        errors = dict.fromkeys(broken, "Its figures are not finite.") | errors | sketch.errors
        return figures, [errors.get(row, "") for row in range(count)]


def pose(
    hull: Hull,
    mix: Mix,
    methods: Sequence[Method],
    *,
    space: str | None = None,
    variables: Mapping[str, Any] | None = None,
    constraints: Mapping[str, Any] | None = None,
    objective: str = "ice",
    open_water_speed: float,
    aim: str | None = None,
    check_method: Method = surface.METHOD,
) -> Problem:
    """Check the user's choices, and fill in the rest. `check_method` sets the checks' ice."""
    if objective not in OBJECTIVES:
        raise unknown("objective", str(objective), OBJECTIVES)
    family = _space(hull, space)
    chosen = chosen_variables(family, variables)
    trials = {method.name: (method, mix) for method in methods}
    forces, _ = force_figures(bare(hull), 1, trials, mix, None)
    if not forces[methods[0].name] > 0:
        raise InputError("There is no ice resistance to lessen. Give a thickness above zero.")
    applying = {m.name: as_judge(m) for m in methods if forces[m.name] > 0}
    if aim and aim not in applying:
        raise InputError(
            f"A study of this hull is judged by {', '.join(applying)}, and not by {aim}. "
            "Give one of those as `method=`."
        )
    checks = checks_for(hull, mix, open_water_speed, check_method)
    problem = Problem(
        family, chosen, mix, applying, objective, open_water_speed, {}, (), checks, aim
    )
    baseline = {name: float(value[0]) for name, value in problem.measured(hull).items()}
    given = constraints or {}
    rules = chosen_constraints(given, baseline, [v.name for v in chosen])
    rules += [*guards(given, baseline), *soundness(given, baseline)]
    return replace(problem, baseline=baseline, constraints=tuple(rules))


def as_judge(method: Method) -> Method:
    """Without the range of a user's tests, which a search is warned of but not held to."""
    return replace(method, tested=None)


def _space(hull: Hull, name: str | None) -> Space:
    hull.need("triangles")
    if name not in (None, *_SPACES):
        raise unknown("space", str(name), _SPACES)
    if name == "families":  # the first of them
        return FamilySpace.around(hull, PLAIN)
    if hull.form and name != "forebody":
        return ParametricSpace(bare(hull), hull.form)
    if name == "parametric":
        raise InputError(
            "The parametric space needs a ship given by its particulars, at its own draft, trim "
            'and scale. For this hull, use "forebody".'
        )
    return ForebodySpace.around(hull)


def chosen_variables(space: Space, given: Mapping[str, Any] | None) -> tuple[Variable, ...]:
    known = {variable.name: variable for variable in space.variables()}
    if given is None:
        return tuple(variable for variable in known.values() if variable.high > variable.low)
    if not given:
        raise InputError(f"No variable is named. Choose from {', '.join(known)}.")
    chosen = []
    for name, ends in given.items():
        if name not in known:
            raise InputError(
                f"{name!r} is not a variable of the {space.name} space, which has "
                f"{', '.join(known)}."
            )
        with located(f"The variable {name}"):
            pair = list(ends) if isinstance(ends, list | tuple | np.ndarray) else [ends, ends]
            if len(pair) != 2:
                raise InputError("Give its bounds as [low, high], or one value to fix it.")
            low, high = (quantity(end, "number") for end in pair)
            if low > high:
                raise InputError("Its low bound is above its high bound. Swap them.")
            for end in (low, high):
                space.check(name, end)
        chosen.append(replace(known[name], low=low, high=high))
    return tuple(chosen)
