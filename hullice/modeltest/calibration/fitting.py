"""The one fitter: bounded least squares on relative errors, of what the runs can determine."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullice.errors import InputError, NotApplicableError
from hullice.methods.method import Coefficients, Method
from hullice.modeltest.calibration.parameters import Parameter, moved, pairs, parameters
from hullice.modeltest.predicting import Batch
from hullice.modeltest.runs import Mask
from hullice.units import Floats

LEAST_FRICTION_SPAN = 0.02
_NOMINAL_SCATTER = 0.05  # decides what is determined, where too few runs are left to show theirs
_BLIND = 1e-3  # a parameter that this little scatter would hide is not determined by any
_STEP = 1e-7
_MOST_REWEIGHTINGS = 10


@dataclass(frozen=True, eq=False)
class Problem:
    """The `ice` resistance to be matched, whose errors are relative to `measured`, the total."""

    method: Method
    batches: Sequence[Batch]
    ice: Floats
    measured: Floats
    friction: Floats
    only: Collection[str] | None
    reweight: bool

    def predicted(self, k: Coefficients) -> Floats:
        force = np.empty(len(self.ice))
        for batch in self.batches:
            force[batch.rows] = batch.force(self.method, k)
        return force

    def errors(self, k: Coefficients) -> Floats:
        return (self.predicted(k) - self.ice) / self.measured

    def size(self, k: Coefficients) -> Floats:
        """What each run's scatter is in proportion to.

        Dividing by the measurement favours the runs that happened to come out low, which lowers
        a fit by twice the scatter's square. Dividing by the prediction does not.
        """
        if not self.reweight:
            return self.measured
        return self.measured * np.maximum(1 + self.errors(k), 0.2)


@dataclass(frozen=True, eq=False)
class Fit:
    """`covariance` is that of the `free` parameters' `values`, for a `scatter` of one."""

    coefficients: dict[str, float]
    free: list[Parameter]
    values: Floats
    covariance: Floats
    scatter: float
    freedom: int
    tied: frozenset[str]

    def coefficient_covariance(self) -> tuple[list[str], Floats]:
        """The coefficients that were fitted, and their covariance for a scatter of one."""
        names = [name for name in self.coefficients if any(name in p.direction for p in self.free)]
        directions = np.array([[p.direction.get(name, 0) for p in self.free] for name in names])
        return names, directions @ self.covariance @ directions.T


def starting_values(problem: Problem) -> dict[str, float]:
    """The method's coefficients. Those it lacks start where each gives an equal part."""
    k, missing = dict(problem.method.coefficients), problem.method.missing
    zeros = k | dict.fromkeys(missing, 0.0)
    for name in missing:
        term = problem.predicted(zeros | {name: 1.0}) - problem.predicted(zeros)
        k[name] = float(problem.measured.mean() / (term.mean() or 1) / len(missing))
    return k


def fit(problem: Problem, used: Mask, guess: Fit | None = None) -> Fit:
    """Fit the runs that are `used`, holding one parameter after another that they leave open.

    A `guess` only shortens the search: what these runs cannot determine goes back to its start.
    """
    method, start = problem.method, starting_values(problem)
    partners = pairs(method)
    everything = parameters(method, start, ())
    slopes = _slopes(problem, start, everything, used, problem.measured)
    held = {p.key for p, column in zip(everything, slopes.T, strict=True) if not column.any()}
    tied = {name for name, other in partners.items() if not held & {name, other}}
    if np.ptp(problem.friction[used]) >= LEAST_FRICTION_SPAN - 1e-9:
        tied = set()
    known = dict(zip((p.key for p in guess.free), guess.values, strict=True)) if guess else {}
    pinned: dict[str, Parameter] = {}  # what stands in for a weight's two parameters, by their keys

    while True:
        free = list(dict.fromkeys(pinned.get(p.key, p) for p in parameters(method, start, tied)))
        free = [p for p in free if p.key not in held]
        free = [p for p in free if problem.only is None or set(p.direction) & set(problem.only)]
        keys = {p.key for p in free}
        parted = {n: a for a, b in partners.items() if {a, b} <= keys for n in (a, b)}
        if lacking := [name for name in method.missing if name not in keys]:
            raise NotApplicableError(
                f"The runs cannot determine {', '.join(lacking)}, and {method.name} has no "
                "default to keep. Add runs at other speeds, thicknesses and strengths."
            )
        if not free and pinned:  # only the coefficient that is kept was asked for
            return _unfitted(start, used)
        if not free:
            raise InputError("The runs bear on none of the coefficients to be fitted.")
        values = np.array([p.start for p in free])
        # First what no fit could find, then what this one's scatter hides.
        covariance = _inverse(_slopes(problem, start, free, used, problem.measured))
        vagueness: Floats = _BLIND * np.sqrt(np.diag(covariance))
        if vagueness.max() <= 1:
            values = np.array([np.clip(known.get(p.key, p.start), p.low, p.high) for p in free])
            result = _least_squares(problem, start, free, values, used, frozenset(tied))
            vagueness = _vagueness(result, covariance, method, parted)
            if vagueness.max() <= 1:
                # Determined parameters can still leave open a coefficient that they make up.
                names = [n for n in undetermined(result, method) if n not in method.missing]
                if not names:
                    return result
                movers = [p for p in everything if names[0] in p.direction]
                if len(movers) == 2 and movers[0].key not in pinned:
                    pinned |= dict.fromkeys((p.key for p in movers), _keeping(names[0], *movers))
                    held -= {p.key for p in movers}
                    continue
                vagueness = np.array([np.inf if names[0] in p.direction else 0 for p in free])
            if len(free) == 1:
                return _unfitted(start, used)
        # Pairs are joined first, then shapes are held, and the sizes of the forces last.
        worst, _ = max(
            (item for item in zip(free, vagueness, strict=True) if item[1] > 1),
            key=lambda item: (item[0].key in parted, item[0].shape, item[1]),
        )
        if worst.key in parted:
            tied.add(parted[worst.key])
        else:
            held.add(worst.key)


def undetermined(result: Fit, method: Method) -> list[str]:
    """The fitted coefficients whose standard error is over their size, the worst first.

    The size is the larger of the fitted and the starting value, so that one which the runs show
    to be near zero still counts as determined.
    """
    if not result.free:
        return []
    names, covariance = result.coefficient_covariance()
    scatter = result.scatter if result.freedom else _NOMINAL_SCATTER
    errors = dict(zip(names, scatter * np.sqrt(np.diag(covariance)), strict=True))
    start = dict(method.coefficients) | dict.fromkeys(method.missing, 0.0)
    sizes = {name: max(abs(result.coefficients[name]), abs(start[name])) for name in names}
    vague = [name for name in names if errors[name] > sizes[name]]
    return sorted(vague, key=lambda name: sizes[name] / errors[name])


def _keeping(name: str, first: Parameter, second: Parameter) -> Parameter:
    """A pack-ice weight's two parameters as one, which leaves the coefficient `name` alone."""
    ratio = -first.direction[name] / second.direction[name]
    direction = {
        other: step + ratio * second.direction[other]
        for other, step in first.direction.items()
        if other != name
    }
    low, high = sorted(
        first.start + (bound - second.start) / ratio for bound in (second.low, second.high)
    )
    return replace(first, direction=direction, low=max(first.low, low), high=min(first.high, high))


def _unfitted(start: Coefficients, used: Mask) -> Fit:
    """What is left where the runs determine nothing."""
    return Fit(dict(start), [], np.zeros(0), np.zeros((0, 0)), np.nan, int(used.sum()), frozenset())


def _vagueness(result: Fit, at_start: Floats, method: Method, parted: Collection[str]) -> Floats:
    """Each parameter's standard error, over the most that still tells something."""
    scatter = result.scatter if result.freedom >= 2 else _NOMINAL_SCATTER

    def limit(p: Parameter, value: float) -> float:
        if p.key in method.missing:
            return np.inf  # with no default to keep, a wide interval is the best answer
        if p.shape:
            return min(p.high - p.low, 3) / 2
        return max(value, 1) / (2 if p.key in parted else 1)

    most = [limit(p, value) for p, value in zip(result.free, result.values, strict=True)]
    # A shape is judged where the fit started, or it would be kept just when it had strayed to a
    # place of small errors. The fit's own figure counts only if its force has all but vanished.
    variances = np.diag(result.covariance)
    of_shapes = np.maximum(np.diag(at_start), variances / 100)
    variances = np.where([p.shape for p in result.free], of_shapes, variances)
    return max(scatter, _BLIND) * np.sqrt(variances) / most


def _slopes(
    problem: Problem, k: Coefficients, free: Sequence[Parameter], used: Mask, size: Floats
) -> Floats:
    """How each run's relative error changes with each parameter, at the coefficients `k`."""
    here = problem.predicted(k)
    # A step down, since an exponent at its upper bound would be infinite at rest.
    steps = [moved(k, [p], np.array([p.start - _STEP])) for p in free]
    return np.array([((here - problem.predicted(step)) / size)[used] for step in steps]).T / _STEP


def _inverse(slopes: Floats) -> Floats:
    """(JᵀJ)⁻¹, huge but finite in the directions that the runs do not bear on."""
    values, vectors = np.linalg.eigh(slopes.T @ slopes)
    return vectors / np.maximum(values, max(1e-13 * values.max(), 1e-30)) @ vectors.T


def _least_squares(
    problem: Problem,
    start: Coefficients,
    free: list[Parameter],
    values: Floats,
    used: Mask,
    tied: frozenset[str],
) -> Fit:
    from scipy.optimize import least_squares

    def residuals(values: Floats, size: Floats) -> Floats:
        return ((problem.predicted(moved(start, free, values)) - problem.ice) / size)[used]

    def slopes(values: Floats, size: Floats) -> Floats:
        return _slopes(problem, moved(start, free, values), free, used, size)

    bounds = [p.low for p in free], [p.high for p in free]
    size = problem.size(moved(start, free, values))
    for _ in range(_MOST_REWEIGHTINGS):
        found = least_squares(residuals, values, slopes, bounds, args=(size,), gtol=1e-10)
        values = found.x
        size, before = problem.size(moved(start, free, values)), size
        if np.allclose(size, before, rtol=1e-3):
            break
    # The solver stays strictly inside the bounds, so a value at one is put on it.
    values = np.where(values - bounds[0] < 1e-7, bounds[0], values)
    freedom = int(used.sum()) - len(free)
    return Fit(
        coefficients=moved(start, free, values),
        free=free,
        values=values,
        covariance=_inverse(slopes(values, size)),
        scatter=float(np.sqrt(np.sum(residuals(values, size) ** 2) / freedom))
        if freedom
        else np.nan,
        freedom=freedom,
        tied=tied,
    )
