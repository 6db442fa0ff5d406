"""`optimise`: the search for a bow with less resistance in ice."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullice.errors import InputError, import_extra
from hullice.files import checksum
from hullice.geometry.hull import Hull
from hullice.geometry.measuring import measure
from hullice.ice import Ice
from hullice.methods import surface, surface_02
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.evaluate import evaluate
from hullice.methods.method import Method
from hullice.methods.open_water import MOST_FROUDE, particulars
from hullice.methods.registry import choose_methods, find_method
from hullice.notes import guess, unique, warn, without
from hullice.studies.optimisation import families, folder, verdict
from hullice.studies.optimisation.checkpoint import Checkpoint, fingerprint, fingerprint_by_results
from hullice.studies.optimisation.conditions import mix_of
from hullice.studies.optimisation.constraints import SOUNDNESS, UNITS
from hullice.studies.optimisation.figures import Figures
from hullice.studies.optimisation.off_design import loss_table
from hullice.studies.optimisation.problem import Problem, pose
from hullice.studies.optimisation.result import METHODS, StudyResult
from hullice.studies.optimisation.search import Effort, Progress, search
from hullice.studies.workers import check_workers, start_workers
from hullice.units import GRAVITY, KNOT, checked

_SERVICE_FROUDE = 0.2  # for open water, where no speed is known

_NO_DEDUCTIONS = "Volumes are those of the surface, without tunnels, deductions and appendages."


def optimise(
    hull: Hull,
    ice: Ice | Sequence[Ice],
    speed: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    space: str | None = None,
    variables: Mapping[str, Any] | None = None,
    constraints: Mapping[str, Any] | None = None,
    objective: str = "ice",
    open_water_speed: float | None = None,
    coefficients: CoefficientsLike | None = None,
    seed: int = 1,
    population: int = 40,
    generations: int | None = None,
    islands: int = 4,
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    notes: Sequence[str] = (),
    method: str | None = None,
) -> StudyResult:
    """Search for the bow with the least ice resistance by `integral`, `lindqvist` and `surface`.

    Parameters
    ----------
    hull
        The baseline.
    ice, speed, weights
        They broadcast into a mix of conditions, with the speed in m/s. A list of `Ice` can mix
        level and pack ice.
    space
        "forebody"; for a ship given by its particulars, "parametric"; or "families", for every
        family of bows at the baseline's main dimensions and volume.
    variables
        (low, high) by name, in metres and radians.
    constraints
        By name: "2%", (low, high) in SI, or None to lift a default.
    objective
        "ice", or "pareto" for the front of ice against open water.
    open_water_speed
        In m/s. By default the ship's, or a Froude number of 0.2.
    coefficients
        Your own, for one of the three methods.
    seed, population, generations, islands
        Each island is a search of its own, for 40 generations by default and 100 for a front.
        In "families", each family has half that many islands, rounded up.
    out
        A folder for the results. An interrupted study resumes from it.
    workers
        The number of processes; by default one to a core.
    scheduler
        The address of a Dask cluster, in place of local processes.
    progress
        Called with the number of designs done and the number in all.
    notes
        Sentences of your own, to be listed among the assumptions.
    method
        The one of the three to search by. The gain is still the least by all.

    Returns
    -------
    StudyResult
        The baseline, the best design and its gain, and every design that was tried.

    Examples
    --------
    >>> import hullice
    >>> study = hullice.studies.optimise(
    ...     hullice.load("araon"), hullice.Ice(1.0), 1.5, variables={"side_flare": (0, 0.02)},
    ...     population=8, generations=2, islands=1, workers=1, out="study")
    >>> abs(study.best.volume / study.baseline.volume - 1) <= 0.01
    True
    """
    if not isinstance(hull, Hull):
        raise InputError("Give a hull from hullice.load or hullice.parametric.")
    import_extra("pymoo", "optimise")
    if len(notes_left := without(hull.assumptions, "deducted")) < len(hull.assumptions):
        # Every design is a surface, so the baseline's volume must be its surface's too.
        body = measure(hull.need("triangles").copy(order="K"), hull.need("draft"), "").hydrostatics
        hull = replace(hull, hydrostatics=body, assumptions=(*notes_left, _NO_DEDUCTIONS))
    check_workers(workers, scheduler)
    if generations is None:
        generations = 100 if objective == "pareto" else 40
    effort, methods = Effort(seed, population, generations, islands), _methods(coefficients)
    if space == "families":
        effort = replace(effort, islands=math.ceil(islands / 2))
    service, service_note = _service_speed(hull, open_water_speed)
    mix, aim = mix_of(ice, speed, weights), method and find_method(method).name
    posed = partial(
        pose,
        hull,
        mix,
        space=space,
        variables=None if space == "families" else variables,
        constraints=constraints,
        objective=objective,
        open_water_speed=service,
        aim=aim,
    )
    problem = today = posed(methods)
    each = families.problems_of(problem, hull, variables) if space == "families" else []
    inputs = tuple((path.name, checksum(path)) for path in hull.files if path.is_file())
    checkpoint = Checkpoint(None, "")
    if out is not None:
        choices = _choices(each or [problem], variables, constraints, effort)
        study = fingerprint(hull, methods, choices)
        held = Checkpoint(Path(out) / "checkpoint", study).held_study()
        if held not in (None, study) and (stored := _stored(posed, methods, effort, held)):
            problem, study = stored, str(held)
        read = [*hull.files, *filter(None, [hull.propulsion.get("thrust_table")])]
        checkpoint = folder.prepare(Path(out), read, study)
    with start_workers(workers, scheduler, effort.islands) as started:
        means = effort, started, checkpoint, progress or (lambda *_: None)
        if each:
            found = families.search_families(each, hull, *means)
        else:
            found = verdict.finding(problem, hull, search(problem, *means))

    problem, values, best, real = found.problem, found.values, found.best, found.real
    by_today = today.measured(best) if problem.methods is not today.methods else real
    checker, checked_best = (problem, real) if problem.checks else (today, by_today)
    sketched, _ = problem.estimated(values[None])
    forces = (*METHODS, "open_water")
    judges = [m for m in methods if m.name in problem.methods]
    result = StudyResult(
        baseline=hull,
        best=replace(
            best, name=f"{hull.name}, optimised", propulsion=hull.propulsion, method=hull.method
        ),
        space=problem.space.name,
        objective=objective,
        variables=tuple(
            replace(v, best=float(x)) for v, x in zip(problem.variables, values, strict=True)
        ),
        baseline_forces={name: problem.baseline.get(name) for name in forces},
        best_forces={name: float(real[name][0]) if name in real else None for name in forces},
        off_design=loss_table(
            checker.checks,
            best.need("draft"),
            checker.baseline,
            {k: v[0] for k, v in checked_best.items()},
        ),
        bounds=tuple(verdict.active_bounds(problem, values, real, sketched)),
        conditions=problem.mix.table(),
        open_water_speed=service,
        designs=found.designs,
        sensitivity=verdict.sensitivity_table(problem, values),
        inputs=inputs,
        assumptions=unique(_assumptions(problem, effort, hull, judges), [service_note], notes),
        warnings=(),
        families=found.families,
    )
    doubts = (
        *_unsound(today, problem, by_today),
        *_warnings(problem, result, judges),
        *found.warnings,
    )
    result = _with_failures(replace(result, warnings=doubts))
    if out is not None:
        result = folder.write_result(result, Path(out), problem)
    warn(result.warnings)
    return result


def _methods(coefficients: CoefficientsLike | None) -> list[Method]:
    methods = choose_methods(None, coefficients, [find_method(name) for name in METHODS])
    if len(methods) > len(METHODS):
        raise InputError(
            f"The coefficients are for {methods[-1].name}, and a study uses "
            f"{', '.join(METHODS)}. Give coefficients for one of those."
        )
    return methods


def _choices(
    problems: list[Problem], variables: Any, constraints: Any, effort: Effort
) -> list[Any]:
    """As the user made them. Default bounds are left out, since they follow from the hull."""
    problem = problems[0]
    return [
        problem.space.name,
        problem.objective,
        problem.aim,
        [(v.name, v.low, v.high) for p in problems for v in p.variables] if variables else None,
        dict(constraints or {}),
        problem.mix.conditions,
        problem.open_water_speed,
        int(effort.seed),
        int(effort.population),
    ]


def _stored(
    posed: Callable[..., Problem], methods: list[Method], effort: Effort, held: str | None
) -> Problem | None:
    """The study as version 0.2 or 0.1 posed it, if that is what the folder holds."""
    then = [surface_02.AS_STORED if m is surface.METHOD else m for m in methods]
    second = posed(then, check_method=surface_02.METHOD)
    for problem in (second, second.as_in_format_1()):
        if held == fingerprint_by_results(problem, int(effort.seed), int(effort.population)):
            return problem
    return None


def _service_speed(hull: Hull, given: float | None) -> tuple[float, str]:
    source = ""
    if given is None and (given := hull.propulsion.get("open_water_speed")):
        source = ", the ship's own open-water speed"
    elif given is None:
        given = _SERVICE_FROUDE * np.sqrt(GRAVITY * hull.need("length"))
        source = f", a Froude number of {_SERVICE_FROUDE} (`open_water_speed=`)"
    if (speed := checked("open-water speed", given or 0, positive=True, most=100)).ndim:
        raise InputError("Give one open-water speed.")
    return float(speed), guess("open-water", f"Open water is at {speed / KNOT:.3g} kn{source}.")


def _assumptions(
    problem: Problem, effort: Effort, hull: Hull, methods: list[Method]
) -> tuple[str, ...]:
    mix = problem.mix
    rules = [c.text for c in problem.constraints if c.figure in (*UNITS, *SOUNDNESS)]
    tried = "were tried" if problem.holds_baseline else "were tried in each family"
    ranges = "a method's range"
    if not any(c.figure == "bluntness" for c in problem.constraints):
        ranges += ", but for its bluntness,"
    notes = [
        problem.space.note,
        f"Constraints: {'; '.join(rules) or 'none'}.",
        f"No design goes further outside {ranges} than the baseline does, or has a "
        "hollower waterline. Strength, stability and seakeeping are not checked.",
        f"{effort.designs:,} designs {tried}: {effort.generations} generations of "
        f"{effort.population} on each of {effort.islands} islands, from seed {effort.seed}. "
        "They are estimates made without a mesh; the baseline and the best are measured on theirs.",
    ]
    if len(mix.conditions) > 1:
        kind = "equally weighted" if np.ptp(mix["weight"]) < 1e-12 else "weighted"
        notes.append(f"Ice resistance is the mean over {len(mix.conditions)} {kind} conditions.")
    if np.isfinite(mix["concentration"]).any():
        notes.append("lindqvist has no pack ice, so it checks the gain in level ice as thick.")
    if problem.aim:
        notes.append(f"The search was by {problem.aim} alone.")
    if problem.objective == "pareto":
        notes.append("The best design is the end of the front with the least ice resistance.")
    # What a method says of one hull's angles would be true of only one of the two.
    for method in methods:
        for ice, speed, _ in mix.seen_by(method):
            own = method.assumptions(hull, ice)
            notes += [
                f"On the baseline: {note}" if note in own else note
                for note in evaluate(hull, ice, speed, method).assumptions
            ]
    return unique(hull.assumptions, notes)


def _unsound(today: Problem, problem: Problem, best: Figures) -> list[str]:
    """What the best design breaks of the rules that its search did not have to keep."""
    broken = "; ".join(c.text for c in today.constraints if c.waivable and c.excess(best)[0] > 0)
    missed = f" The best design does not keep to: {broken}." if broken else ""
    if problem.methods is today.methods:
        return [f"The bounds and constraints leave no sound design.{missed}"] if broken else []
    name = surface.METHOD.name
    gain = round(100 * (1 - best[name][0] / today.baseline[name]), 1) + 0
    how = "without surface, by which its gain is"
    if problem.checks:
        how = "with surface as version 0.2 had it, which ranks bows backwards. Today its gain is"
    if problem.checks and today.methods[name].formula is surface_02.formula:
        return []  # its coefficients are of that version, and have their own warning
    return [
        f"This stored study goes on {how} {gain:g} %.{missed} "
        "For all of today's checks, choose another `out=`."
    ]


def _warnings(problem: Problem, result: StudyResult, methods: list[Method]) -> tuple[str, ...]:
    def doubts(hull: Hull) -> tuple[str, ...]:
        found = [*hull.warnings, *problem.mix.as_level[0].doubts()]
        for method in methods:
            for ice, speed, _ in problem.mix.seen_by(method):
                found += method.doubts(hull, ice, speed)
        return unique(found)

    before, after = doubts(result.baseline), doubts(result.best)
    notes = [note if note in after else f"On the baseline: {note}" for note in before]
    notes += [f"On the best design: {note}" for note in after if note not in before]
    if "lindqvist" not in problem.methods:
        notes.append(
            "lindqvist does not apply to so steep a baseline, so it has not confirmed the gain. "
            "Start from a bow with more rake."
        )
    if not result.designs["best"].any():
        notes.append("No design was better than the baseline, which is kept as the best.")
    elif result.gain is not None and result.gain < 0:
        notes.append(
            f"The best design by {problem.aim} is worse than the baseline by another method."
            if (result.gains.get(problem.aim or "") or 0) > 0
            else "The bounds or constraints exclude the baseline, and the best design is worse."
        )
    if (rise := -(result.gains["open_water"] or 0)) > 0.05:
        notes.append(
            f"Open-water resistance rises by {100 * rise:.0f} %. To weigh that, constrain "
            'open_water, or take the objective "pareto".'
        )
    ship = particulars(result.baseline)
    fast = result.open_water_speed > MOST_FROUDE * np.sqrt(GRAVITY * ship.length)
    if fast or (problem.afloat and not ship.in_range):
        notes.append(
            "Open water is rough: the hull's proportions or its speed are outside Holtrop and "
            "Mennen's range."
        )
    return tuple(notes)


def _with_failures(result: StudyResult) -> StudyResult:
    """A few failures are the corners of the bounds. Many mean that the bounds are wrong."""
    errors = result.designs["error"]
    if not (failed := errors[errors != ""]).size:
        return result
    note = f"{failed.size:,} of the designs failed, and are recorded. The first: {failed[0]}"
    if failed.size > 0.05 * errors.size and not result.families:  # their bounds suit any ship
        return replace(result, warnings=(*result.warnings, note))
    return replace(result, assumptions=(*result.assumptions, note))
