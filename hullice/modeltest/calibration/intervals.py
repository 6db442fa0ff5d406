"""`prediction_interval`: where one more test would fall, given a calibration."""

import numpy as np

from hullice.errors import InputError
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.evaluate import Resistance
from hullice.methods.interval import interval
from hullice.methods.registry import MethodLike, find_method
from hullice.units import Floats


def prediction_interval(
    result: Resistance,
    coefficients: CoefficientsLike,
    level: float = 0.95,
    *,
    method: MethodLike | None = None,
) -> tuple[Floats, Floats]:
    """The low and high end, in newtons, of where one more such test would fall.

    They are about the total, or the ice resistance of a hull that has none. They allow for the
    coefficients' uncertainty and the runs' scatter, not for errors of scale or of the formula.

    Parameters
    ----------
    result
        From `resistance`, with these coefficients.
    coefficients
        A `Calibration`, or its file.
    level
        The share of tests that it holds.
    method
        Needed only where the result's was not a built-in one as it stands.

    Returns
    -------
    low, high
        In newtons, in the shape of the result.

    Examples
    --------
    >>> import hullice
    >>> runs = hullice.modeltest.Runs(
    ...     "level", speed=[1, 2, 1, 2], thickness=[0.5, 0.5, 1, 1], strength=500e3,
    ...     resistance=[300e3, 400e3, 800e3, 1000e3], ice_only=True)
    >>> test = hullice.modeltest.reduce(runs, hullice.load("araon"))
    >>> fit = hullice.modeltest.calibrate(test, "surface", fit=["breaking", "clearing"])
    >>> result = hullice.resistance(test.hull, hullice.Ice(0.8), 1.5, coefficients=fit)
    >>> low, high = prediction_interval(result, fit)
    >>> bool(low < result.total < high)
    True
    """
    chosen = find_method(method or result.method, coefficients)
    ends = interval(result, chosen, level)
    force = chosen.force(result.hull, result.conditions, result.speed)
    if not np.allclose(force, result.ice, rtol=1e-12):
        raise InputError("The result was not computed with these coefficients. Give it the same.")
    return ends
