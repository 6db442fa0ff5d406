"""`calibrate`: a method's coefficients, fitted to reduced runs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from hullice.errors import HulliceError, InputError, NotApplicableError, unknown
from hullice.methods.coefficients import (
    CoefficientSet,
    CoefficientsLike,
    Uncertainty,
    format_of,
    with_coefficients,
)
from hullice.methods.interval import student
from hullice.methods.method import Method
from hullice.methods.ranges import CONDITIONS, Span, quantities_of
from hullice.methods.registry import MethodLike, find_method
from hullice.modeltest.calibration import fitting
from hullice.modeltest.calibration.fitting import Fit, Problem
from hullice.modeltest.calibration.parameters import pairs
from hullice.modeltest.components import concerning
from hullice.modeltest.predicting import Batch, batches, sawn_note
from hullice.modeltest.reduction import Reduction
from hullice.modeltest.runs import Texts
from hullice.notes import unique, warn
from hullice.units import Floats
from hullice.units.frames import Columns, Tabular, own_axis
from hullice.units.labels import Axis

MOST_FOLDS = 25
_POOR = 0.25  # a mean error that points to a wrong input, or to the wrong method


@dataclass(frozen=True, eq=False, kw_only=True)
class Calibration(CoefficientSet, Tabular):
    """Fitted `coefficients`. Give it to any function as its `coefficients`, or `save` it.

    `intervals` holds the 95 % interval of each coefficient that was fitted; the rest kept their
    values. The arrays have a value for each run that was used, at full scale and in SI.
    `errors` are relative to the measured total, and `left_out_errors` are those of a fit without
    the run's "sheet", its "hull" or, in a single sheet, the "run" itself.
    """

    intervals: Mapping[str, Span]
    mean_error: float
    cross_validated_error: float | None
    hull: Texts = field(repr=False)
    sheet: Texts = field(repr=False)
    place: Texts = field(repr=False)
    condition: Texts = field(repr=False)
    speed: Floats = field(repr=False)
    thickness: Floats = field(repr=False)
    measured: Floats = field(repr=False)
    predicted: Floats = field(repr=False)
    errors: Floats = field(repr=False)
    left_out_errors: Mapping[str, Floats] = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)

    _UNITS: ClassVar = {
        **dict.fromkeys(("hull", "sheet", "place", "condition"), ""),
        **{"speed": "m/s", "thickness": "m", "measured": "N", "predicted": "N", "errors": ""},
    }

    def _last_axes(self) -> tuple[Axis, ...]:
        return (own_axis("run", len(self.errors)),)

    def _figures(self) -> Columns:
        left_out = {f"{way}_left_out_errors": (e, "") for way, e in self.left_out_errors.items()}
        return {**super()._figures(), **left_out}


def calibrate(
    tests: Reduction | Iterable[Reduction],
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
    *,
    fit: Iterable[str] | None = None,
    reweight: bool = True,
) -> Calibration:
    """Fit a method's coefficients to model tests.

    Parameters
    ----------
    tests
        One result of `reduce`, or several, of any hulls and scales.
    method
        A name or a `Method`. By default `integral`.
    coefficients
        Where the fit starts. By default the method's own.
    fit
        The names of those to change. By default, all that the runs determine.
    reweight
        Without it, the fit is plain least squares on the relative error, which comes out a little
        low.

    Returns
    -------
    Calibration
        The coefficients with their intervals, and each run's error, fitted and left out.

    Examples
    --------
    >>> import hullice
    >>> runs = hullice.modeltest.Runs(
    ...     "level", speed=[1, 2, 1, 2], thickness=[0.5, 0.5, 1, 1], strength=500e3,
    ...     resistance=[300e3, 400e3, 800e3, 1000e3], ice_only=True)
    >>> test = hullice.modeltest.reduce(runs, hullice.load("araon"))
    >>> fit = calibrate(test, "surface", fit=["breaking", "clearing"])
    >>> fit.coefficients["buoyancy"]  # kept
    0.7
    >>> fit.save("basin.toml")
    """
    tests = list(tests) if isinstance(tests, Iterable) else [tests]
    if not tests or not all(isinstance(test, Reduction) for test in tests):
        raise InputError("Give the result of hullice.modeltest.reduce, or a list of them.")
    chosen = find_method(method, coefficients, tests[0].hull)
    only = _names(chosen, fit)
    notes = [note for test in tests for note in test.unsplit.assumptions]
    doubts = [doubt for test in tests for doubt in test.unsplit.warnings]
    already_warned = set(doubts)  # by `reduce`
    found, run = _usable(tests, chosen, notes, doubts)
    problem = Problem(chosen, found, run["ice"], run["measured"], run["friction"], only, reweight)
    best = fitting.fit(problem, np.ones(len(run["ice"]), dtype=bool))
    errors = problem.errors(best.coefficients)
    left_out = _cross_validate(problem, best, run, notes, doubts)
    crossed = mean_size(next(iter(left_out.values()))) if left_out else None
    intervals, uncertainty = _intervals(problem, best, left_out)
    summary = {
        "runs": len(errors),
        "hulls": list(dict.fromkeys(run["hull"].tolist())),
        "mean_error_pct": round(100 * float(abs(errors).mean()), 2),
    } | ({} if crossed is None else {"cross_validated_error_pct": round(100 * crossed, 2)})
    conditions = tuple(name for name in CONDITIONS if name in run["condition"])
    stored = CoefficientSet(
        chosen.name,
        best.coefficients,
        _spans(found, chosen),
        conditions,
        uncertainty,
        summary,
        version=format_of(chosen),
    )
    fitted = with_coefficients(chosen, stored)
    notes.append(f"Method {fitted.name}: {fitted.source}. The coefficients are {fitted.origin}.")
    for batch in found:
        notes += fitted.assumptions(batch.hull, batch.ice)
        if not batch.sawn:
            doubts += fitted.doubts(batch.hull, batch.ice, batch.speed)
    _describe(problem, best, conditions, notes, doubts)
    doubts += _misfits(errors, run["place"])
    warn(doubt for doubt in unique(doubts) if doubt not in already_warned)
    return Calibration(
        **vars(stored),
        hull=run["hull"],
        sheet=run["sheet"],
        place=run["place"],
        condition=run["condition"],
        speed=run["speed"],
        thickness=run["thickness"],
        intervals=intervals,
        mean_error=float(abs(errors).mean()),
        cross_validated_error=crossed,
        measured=run["measured"],
        predicted=run["measured"] * (1 + errors),
        errors=errors,
        left_out_errors=left_out,
        assumptions=unique(notes),
        warnings=unique(doubts),
    )


def mean_size(errors: Floats) -> float | None:
    known = errors[~np.isnan(errors)]
    return float(abs(known).mean()) if len(known) else None


def _names(method: Method, fit: Iterable[str] | None) -> list[str] | None:
    if not method.coefficients:
        raise NotApplicableError(f"{method.name} has no coefficients to fit.")
    if fit is None:
        return None
    names = [fit] if isinstance(fit, str) else list(fit)
    for name in names:
        if name not in method.coefficients:
            raise unknown(f"coefficient of {method.name}:", name, method.coefficients)
    if lacking := [name for name in method.missing if name not in names]:
        raise InputError(f"{method.name} has no default for {', '.join(lacking)}. Fit them too.")
    return names


def _usable(
    tests: Sequence[Reduction], method: Method, notes: list[str], doubts: list[str]
) -> tuple[list[Batch], dict[str, np.ndarray]]:
    """The runs in ice that the method is for, as batches and as columns."""
    found: list[Batch] = []
    parts, count = [], 0
    for number, (test, name) in enumerate(zip(tests, _hull_names(tests), strict=True), 1):
        prefix = f"test {number}, " if len(tests) > 1 else ""
        place = np.char.add(prefix, test.runs.place)
        measured = test.ice if test.runs.ice_only else test.total
        icy = test.condition != "open"
        able = icy & (test.condition != "limit") & (measured > 0) & (test.concentration != 0)
        if (np.any(able) and np.mean(test.ice[able] <= 0) > 0.5) or np.any(measured[icy] < 0):
            raise InputError(
                f"The runs of {name} measure less than its open-water resistance. "
                "Check the unit of force, the hull and `ratio=`."
            )
        own = batches(test.hull, {n: c[able] for n, c in test.unsplit.columns.items()}, method)
        picked = np.sort(np.concatenate([np.zeros(0, int), *(batch.rows for batch in own)]))
        found += [replace(b, rows=count + np.searchsorted(picked, b.rows)) for b in own]
        rows = np.flatnonzero(able)[picked]
        count += len(rows)
        unused = able & ~np.isin(np.arange(len(able)), rows)
        messages = {
            "Left out of the fit, as self-propelled or without ice": icy & ~able,
            f"Left out of the fit, as {method.name} is not for their kind of ice": unused,
        }
        doubts += concerning(messages, place)
        notes += [sawn_note(method) for batch in own if batch.sawn]
        columns = {
            n: getattr(test, n) for n in ("condition", "speed", "thickness", "friction", "ice")
        }
        columns |= {"sheet": np.char.add(prefix, test.sheet), "hull": np.full(len(able), name)}
        parts.append(
            {n: c[rows] for n, c in (columns | {"measured": measured, "place": place}).items()}
        )
    if not found:
        kind = "level" if method.level_ice else "pack or pre-sawn"
        raise NotApplicableError(
            f"No run can be fitted by {method.name}. It needs towed runs in {kind} ice."
        )
    return found, {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _hull_names(tests: Sequence[Reduction]) -> list[str]:
    """One name for each shape: two hulls may share a name, as one ship at two drafts does."""
    shapes = [(test.hull.name, test.hull.draft, test.hull.bow.integrals) for test in tests]
    distinct = list(dict.fromkeys(shapes))
    names = [shape[0] for shape in distinct]
    return [
        f"{shape[0]} ({distinct.index(shape) + 1})" if names.count(shape[0]) > 1 else shape[0]
        for shape in shapes
    ]


def _spans(found: Sequence[Batch], method: Method) -> dict[str, Span]:
    values: dict[str, list[float]] = {}
    for batch in found:
        for name, value in quantities_of(batch.hull, batch.ice, batch.speed).items():
            if name not in ("strength", "modulus") or not (batch.sawn or name in method.ignores):
                values.setdefault(name, []).extend([float(np.min(value)), float(np.max(value))])
    return {name: (min(ends), max(ends)) for name, ends in values.items()}


def _cross_validate(
    problem: Problem, best: Fit, run: dict[str, np.ndarray], notes: list[str], doubts: list[str]
) -> dict[str, Floats]:
    """Each run's error by a whole new fit without its sheet, and again without its hull."""
    ways = {"sheet": run["sheet"], "hull": run["hull"]}
    ways = {way: labels for way, labels in ways.items() if len(set(labels)) > 1}
    if not ways and len(run["ice"]) > 1:
        ways = {"run": np.arange(len(run["ice"]))}
        doubts.append(
            "There is only one sheet, so each run is left out in turn. That says nothing of the "
            "error in other ice."
        )
    left_out = {}
    for way, labels in ways.items():
        fold = np.unique(labels, return_inverse=True)[1]
        if fold.max() >= MOST_FOLDS:
            notes.append(f"The {fold.max() + 1} {way}s are left out in {MOST_FOLDS} groups.")
            fold %= MOST_FOLDS
        errors = np.full(len(fold), np.nan)
        for out in (fold == number for number in range(fold.max() + 1)):
            try:
                errors[out] = problem.errors(fitting.fit(problem, ~out, best).coefficients)[out]
            except HulliceError:
                continue  # named below
        text = f"Without their {way} the rest cannot be fitted, so some runs have no left-out error"
        doubts += concerning({text: np.isnan(errors)}, run["place"])
        if not np.isnan(errors).all():
            left_out[way] = errors
    return left_out


def _intervals(
    problem: Problem, best: Fit, left_out: Mapping[str, Floats]
) -> tuple[dict[str, Span], Uncertainty | None]:
    if not best.free:
        return {}, None
    k = best.coefficients
    names, covariance = best.coefficient_covariance()
    if not best.freedom:
        return dict.fromkeys(names, (np.nan, np.nan)), None
    covariance = best.scatter**2 * covariance
    reach = student(0.95, best.freedom) * np.sqrt(np.diag(covariance))
    intervals = {n: (k[n] - r, k[n] + r) for n, r in zip(names, reach.tolist(), strict=True)}
    for p in best.free:
        for name, step in p.direction.items():
            if not name.startswith("pack_"):  # those are bounded together, not one by one
                low, high = sorted((p.low * step, p.high * step if step else 0))
                intervals[name] = (max(intervals[name][0], low), min(intervals[name][1], high))
    # Sheets and hulls can differ by more than their runs do, which only leaving them out shows.
    # Such errors include the coefficients' own, which a prediction interval adds by itself.
    relative = problem.measured / problem.size(k)
    share = 1 + len(best.free) / len(relative)
    crossed = [np.sqrt(np.nanmean((e * relative) ** 2) / share) for e in left_out.values()]
    scatter = float(max([best.scatter, *crossed]))
    return intervals, Uncertainty(tuple(names), covariance, scatter, best.freedom)


def _describe(
    problem: Problem, best: Fit, conditions: Sequence[str], notes: list[str], doubts: list[str]
) -> None:
    """Say what was not fitted, or not freely."""
    method, keys = problem.method, {p.key for p in best.free}
    fitted = {name for p in best.free for name in p.direction}
    notes.append(
        "Errors are relative to the measured resistance; the fit takes runs as independent."
    )
    if joined := [pairs(method)[name] for name in pairs(method) if name in best.tied & keys]:
        notes.append(
            f"Friction does not vary enough to fit {', '.join(joined)} freely; each keeps its "
            "ratio to the other of its pair."
        )
    asked = problem.only or method.coefficients
    values = "starting values" if method.refitted else "defaults"
    if "pack" not in conditions and any(name.startswith("pack_") for name in asked):
        notes.append(f"No run is in pack ice, so the pack-ice weights keep their {values}.")
        asked = [name for name in asked if not name.startswith("pack_")]
    if kept := [name for name in asked if name not in fitted]:
        doubts.append(
            f"The runs cannot determine {', '.join(kept)}. These keep their {values}, and the "
            "others' intervals take them as right."
        )
    if vague := fitting.undetermined(best, method):
        doubts.append(
            f"The runs cannot determine {', '.join(vague)}, and {method.name} has no default to "
            "keep. Use the fit only within the range of the runs."
        )
    for part in ("buoyancy", "clearing"):
        if sum(key.startswith(f"pack_{part}") for key in keys) == 1:
            doubts.append(
                f"The runs determine only one of the two free constants of the pack_{part} weight. "
                "Add runs at other concentrations from 6 to 9 tenths."
            )
    for p, value in zip(best.free, best.values, strict=True):
        if min(value - p.low, p.high - value) < 1e-5:
            doubts.append(
                f"{p.key.split()[0]} stopped at its physical bound: the runs would take it beyond, "
                "so its interval is rough."
            )
    if not best.freedom:
        doubts.append(
            "There are no more runs than coefficients: the fit has no intervals, and its "
            "error means nothing."
        )


def _misfits(errors: Floats, place: Texts) -> list[str]:
    sizes = abs(errors)
    stray = sizes > max(_POOR, 7 * float(np.median(sizes)))
    messages = {"Far from the fit, and still in it; check for a slip": stray}
    if sizes.mean() > _POOR:
        text = f"The fit is poor, {sizes.mean():.0%} off. Check the units, `ratio=` and the method."
        messages[text] = sizes > 0
    return concerning(messages, place)
