"""Piecewise cubics. SciPy has them, but importing it would more than double a table's start."""

import numpy as np

from hullice.units import Floats


def hermite(x: Floats, y: Floats, left: Floats, right: Floats, at: Floats) -> Floats:
    """The cubics through y at x (its last axis), with these slopes at each interval's two ends."""
    i = np.clip(np.searchsorted(x, at, "right") - 1, 0, len(x) - 2)
    step, start, left, right = x[i + 1] - x[i], y[..., i], left[..., i], right[..., i]
    secant, t = (y[..., i + 1] - start) / step, (at - x[i]) / step
    bend = 3 * secant - 2 * left - right + t * (left + right - 2 * secant)
    return start + step * t * (left + t * bend)


def spline_slopes(x: Floats, y: Floats) -> Floats:
    """The slopes at the points of the cubic spline whose ends are not knots."""
    h = np.diff(x)
    secant = np.diff(y) / h
    if len(x) < 4:  # a line or a parabola
        bend = (secant[-1] - secant[0]) / (x[-1] - x[0])
        return secant[0] + bend * (2 * x - x[0] - x[1])

    def end(near: int, far: int) -> float:
        a, b = h[near], h[far]
        return ((3 * a + 2 * b) * b * secant[near] + a * a * secant[far]) / (a + b)

    below = [0.0, *h[1:].tolist(), h[-1] + h[-2]]
    middle = [h[1], *(2 * (h[:-1] + h[1:])).tolist(), h[-2]]
    above = [h[0] + h[1], *h[:-1].tolist()]
    slope = [end(0, 1), *(3 * (h[1:] * secant[:-1] + h[:-1] * secant[1:])).tolist(), end(-1, -2)]
    for i in range(1, len(x)):  # Thomas's algorithm
        share = below[i] / middle[i - 1]
        middle[i] -= share * above[i - 1]
        slope[i] -= share * slope[i - 1]
    slope[-1] /= middle[-1]
    for i in reversed(range(len(x) - 1)):
        slope[i] = (slope[i] - above[i] * slope[i + 1]) / middle[i]
    return np.array(slope)
