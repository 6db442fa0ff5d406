"""What a fit may vary: each parameter moves one or more of a method's coefficients, in a line."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from hullice.methods import integral
from hullice.methods.integral import LOWEST_TENTHS, PACK_WEIGHTS
from hullice.methods.method import Coefficients, Method
from hullice.units import Floats

# The second of a pair tells how the first changes with friction.
_PAIRS = {integral.METHOD.name: ("_form", "_friction"), "spencer-jones": ("_low", "_high")}
_STEEPEST = -2.0  # an exponent of speed below this makes the force infinite at rest


@dataclass(frozen=True, eq=False)
class Parameter:
    """A number of order one, which adds `direction` to the coefficients for each unit it gains.

    It is `start` at the starting coefficients. A `shape` is an exponent or a weight, and the
    others multiply a force.
    """

    key: str
    direction: dict[str, float]
    start: float
    low: float = 0.0
    high: float = np.inf
    shape: bool = False


def pairs(method: Method) -> dict[str, str]:
    """Coefficients that move in proportion unless friction varies enough to part them."""
    if method.name not in _PAIRS:
        return {}
    first, second = _PAIRS[method.name]
    return {n: n.removesuffix(first) + second for n in method.coefficients if n.endswith(first)}


def parameters(method: Method, start: Coefficients, tied: Collection[str]) -> list[Parameter]:
    """All of the method's, with the pairs in `tied` (by their first names) as one each."""
    partners = {name: other for name, other in pairs(method).items() if name in tied}
    usual = method.defaults or {}
    found = []
    for name in start:
        if name in PACK_WEIGHTS and PACK_WEIGHTS.keys() <= start.keys():
            if name.endswith("_a"):
                found += _pack_weight(name.removesuffix("_a"), start)
        elif name not in partners.values():
            names = [name, partners[name]] if name in partners else [name]
            found.append(_multiplier(names, start, usual))
    return found


def _multiplier(names: list[str], start: Coefficients, usual: Coefficients) -> Parameter:
    """A factor on the starting values, or on the usual ones where those are zero."""
    name, moving = names[0], any(start[name] for name in names)
    direction = {n: start[n] if moving else float(np.nan_to_num(usual[n])) or 1.0 for n in names}
    if usual[name] < 0:  # an exponent of a Froude or strength number
        most = max(_STEEPEST / min(*direction.values(), -1e-9), 1)
        return Parameter(name, direction, float(moving), high=most, shape=True)
    return Parameter(name, direction, float(moving), shape=name == "n")


def _pack_weight(prefix: str, start: Coefficients) -> list[Parameter]:
    """A weight's parabola, by its Bézier points from 6 to 10 tenths.

    It is divided by its value at 10, which leaves two of its three constants free. With both
    points from 0 to 1, so is the weight.
    """
    names = [f"{prefix}_{term}" for term in "abc"]
    parabola = np.poly1d([start[name] for name in names])
    width = 10 - LOWEST_TENTHS
    t = np.poly1d([1, -LOWEST_TENTHS]) / width
    whole, first = parabola(10), parabola(LOWEST_TENTHS)
    points = {
        "end": (first / whole, (1 - t) ** 2),
        "middle": ((first + parabola.deriv()(LOWEST_TENTHS) * width / 2) / whole, 2 * t * (1 - t)),
    }
    return [
        Parameter(
            f"{prefix} {label}",
            dict(zip(names, (whole * basis.coeffs).tolist(), strict=True)),
            float(value),
            min(0, value),
            max(1, value),
            shape=True,
        )
        for label, (value, basis) in points.items()
    ]


def moved(start: Coefficients, free: Sequence[Parameter], values: Floats) -> dict[str, float]:
    """The coefficients with each of the `free` parameters at its value."""
    k = dict(start)
    for parameter, value in zip(free, values, strict=True):
        for name, step in parameter.direction.items():
            k[name] += float(value - parameter.start) * step
    return k
