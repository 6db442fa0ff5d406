"""Where one more test would fall, by a method whose coefficients were calibrated."""

import numpy as np

from hullice.errors import InputError
from hullice.methods.evaluate import Resistance
from hullice.methods.method import Method, summed
from hullice.notes import note
from hullice.units import Floats

LEVEL = 0.95
MEANING = note(
    "interval",
    "The prediction interval is where one more test like those calibrated on would fall. It "
    "allows for no error of scale, and does not hold outside their range.",
)


def student(level: float, freedom: int) -> float:
    """The standard errors each way that hold this share of Student's t."""
    from scipy.special import stdtrit

    return float(stdtrit(freedom, (1 + level) / 2))


def interval(result: Resistance, method: Method, level: float = LEVEL) -> tuple[Floats, Floats]:
    """About the total, or the ice resistance of a hull that has none."""
    if not 0 < level < 1:
        raise InputError(f"The level of an interval is a fraction, such as 0.95, not {level:g}.")
    if (spread := method.uncertainty) is None:
        raise InputError(
            "These coefficients carry no uncertainty. For an interval, use a file from "
            "'hullice calibrate', fitted to more runs than coefficients."
        )
    k, conditions = dict(method.coefficients), (result.hull, result.conditions, result.speed)
    slopes = []
    for name, variance in zip(spread.names, np.diag(spread.covariance), strict=True):
        step = 1e-6 * max(abs(k[name]), np.sqrt(variance)) or 1e-12
        force = method.forces(*conditions, k | {name: k[name] + step})
        slopes.append((summed(force) - result.ice) / step)
    centre = result.forces.get("total", result.ice)
    variance = np.einsum("i...,ij,j...->...", slopes, spread.covariance, slopes, optimize=True)
    variance = np.maximum(variance, 0) + (spread.scatter * centre) ** 2
    reach = student(level, spread.degrees_of_freedom) * np.sqrt(variance)
    return np.maximum(centre - reach, 0), centre + reach
