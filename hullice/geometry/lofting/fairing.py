"""Fair curves through offsets: smooth where they are, straight where they are, no overshoot."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hullice.geometry.lofting.cubics import hermite, spline_slopes
from hullice.units import Floats

_FAIR_BEND = 0.002  # of the station spacing: a bend in the stem that costs as much as one doubt

Curve = Callable[[Floats], Floats]


def fair(x: Floats, y: Floats) -> Curve:
    """A cubic spline through the points, held so that it makes no hump that they do not."""
    x, y, straight = _with_knuckles(x, y)
    secant = np.diff(y) / np.diff(x)
    left, right = secant.copy(), secant.copy()  # the slope at each interval's two ends
    edges = np.flatnonzero(np.diff(np.r_[True, straight, True]))
    for start, stop in edges.reshape(-1, 2):
        # Each curved stretch has its own spline, so that a knuckle sets off no ripples.
        slope = spline_slopes(x[start : stop + 1], y[start : stop + 1])
        before = secant[np.maximum(np.arange(start, stop + 1) - 1, 0)]
        after = secant[np.minimum(np.arange(start, stop + 1), len(secant) - 1)]
        bound = 3 * np.minimum(abs(before), abs(after)) * (before * after > 0)
        slope = np.sign(after) * np.clip(slope * np.sign(after), 0, bound)  # Hyman's filter
        left[start:stop], right[start:stop] = slope[:-1], slope[1:]
    left[1:-1], right[1:-1] = _without_inflection(secant, left[1:-1], right[1:-1])
    return partial(hermite, x, y, left, right)


def _without_inflection(secant: Floats, left: Floats, right: Floats) -> tuple[Floats, Floats]:
    """Where the points turn one way, so must the curve, at the cost of a slight knuckle."""
    before, after, chord = np.diff(secant)[:-1], np.diff(secant)[1:], secant[1:-1]
    way = np.sign(before + after)
    lead = np.clip((chord - left) * way, 0, abs(before))
    trail = np.clip((right - chord) * way, 0, abs(after))
    one_way = before * after > 0
    return (
        np.where(one_way, chord - way * np.minimum(lead, 2 * trail), left),
        np.where(one_way, chord + way * np.minimum(trail, 2 * lead), right),
    )


def _with_knuckles(x: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
    """Add the corner where two straight runs meet between points; mark the straight intervals."""
    secant = np.diff(y) / np.diff(x)
    turn = np.diff(secant)
    in_line = abs(turn) <= 0.004 * abs(secant[1:]) + 1e-12 * abs(secant).max()
    straight = np.r_[in_line, False] | np.r_[False, in_line] | (secant == 0)
    gaps = (
        np.flatnonzero(straight[:-2] & ~straight[1:-1] & straight[2:] & (turn[:-1] * turn[1:] > 0))
        + 1
    )
    share = turn[gaps] / (turn[gaps - 1] + turn[gaps])
    straight[gaps] = True
    gaps, share = gaps[abs(share - 0.5) < 0.499], share[abs(share - 0.5) < 0.499]
    run = share * (x[gaps + 1] - x[gaps])
    return (
        np.insert(x, gaps + 1, x[gaps] + run),
        np.insert(y, gaps + 1, y[gaps] + run * secant[gaps - 1]),
        np.insert(straight, gaps + 1, True),
    )


@dataclass(frozen=True)
class End:
    """Where a waterline closes: at `x`, give or take `doubt`, and between `near` and `far`.

    An end that does not close is a transom or a flat stem, with x at its last station. A `blunt`
    one is still broad at that station, and heads for `slope` more breadth for each metre.
    """

    x: float
    near: float
    far: float
    doubt: float = 0.0
    roundness: float = 0.0
    blunt: bool = False
    slope: float = 0.0
    square: bool = False  # it ends in a flat counter or ramp, and not in a point


@dataclass(frozen=True, eq=False)
class FairWaterline:
    aft: float
    fore: float
    half_breadth: Curve


def fair_ends(x: Floats, z: Floats, y: Floats, overhang: float) -> list[End]:
    """Where each waterline ends towards +x, from half-breadths y (stations, heights).

    A zero beyond an end is not a point of the hull. Where the last station still has breadth,
    the end may lie up to `overhang` beyond it.
    """
    return _profile(z, _squared([_end(x, line, overhang) for line in y.T]))


def fair_waterline(x: Floats, y: Floats, stern: End, stem: End) -> FairWaterline:
    """One waterline, carried to its own two ends. The stern's is found along -x."""
    first, last = np.flatnonzero(y > 0)[[0, -1]]
    scale = y.max()
    x, y = x[first : last + 1], y[first : last + 1] / scale
    if -stern.x < x[0]:
        x, y = np.r_[-stern.x, x], np.r_[_tip(stern, y[0], x[0] + stern.x), y]
    if stem.x > x[-1]:
        x, y = np.r_[x, stem.x], np.r_[y, _tip(stem, y[-1], stem.x - x[-1])]
    if len(x) < 2:
        return FairWaterline(x[0], x[0], lambda at: np.full(len(at), scale))
    widest = x[y.argmax()]
    aft_x, aft_y = _with_shoulder(-x[::-1], _blend(y[::-1], stern.roundness))
    curves = [
        (fair(-aft_x[::-1], aft_y[::-1]), stern.roundness),
        (fair(*_with_shoulder(x, _blend(y, stem.roundness))), stem.roundness),
    ]

    def half_breadth(at: Floats) -> Floats:
        at = np.clip(at, x[0], x[-1])
        aft, fore = (_unblend(curve(at), roundness) for curve, roundness in curves)
        return scale * np.where(at < widest, aft, fore)

    return FairWaterline(x[0], x[-1], half_breadth)


def _tip(end: End, breadth: float, run: float) -> float:
    return breadth + end.slope * run if end.square else 0.0


def _with_shoulder(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Add points where the waterline leaves a parallel body towards +x, between two stations.

    A spline would begin the turn at the station. Here the breadth lost grows as a power of the
    distance from the shoulder, through the next three points.
    """
    flat = np.flatnonzero(y == y.max())[-1]
    at, lost = x[flat + 1 : flat + 4], y.max() - y[flat + 1 : flat + 4]
    if flat == 0 or y[flat - 1] < y[flat] or len(at) < 3 or (np.diff(lost) <= 0).any():
        return x, y

    (near, middle, far), (first, second) = lost.tolist(), np.diff(at).tolist()

    def bend(power: float) -> float:
        a, b, c = near ** (1 / power), middle ** (1 / power), far ** (1 / power)
        return (c - b) / second - (b - a) / first

    power, step = 1.1, 2.9
    if not bend(power) > 0 > bend(power + step):
        return x, y
    while (step := step / 2) > 1e-13:  # bisection
        if bend(power + step) > 0:
            power += step
    root = lost ** (1 / power)
    shoulder = at[0] - root[0] * (at[1] - at[0]) / (root[1] - root[0])
    start = max(shoulder, x[flat] + 1e-3 * (at[0] - x[flat]))
    new = np.linspace(start, at[0], 4)[:-1]
    if at[0] - start < 0.01 * (at[0] - x[flat]) or shoulder < 2 * x[flat] - at[0]:
        return x, y
    drop = lost[0] * ((new - shoulder) / (at[0] - shoulder)) ** power
    drop[0] = 0
    return np.insert(x, flat + 1, new), np.insert(y, flat + 1, y.max() - drop)


def _blend(y: Floats, roundness: float) -> Floats:
    """y is smooth in x at a pointed end, and y² at a round one; fairing is done on a blend."""
    return (1 - roundness) * y + roundness * y**2


def _unblend(blend: Floats, roundness: float) -> Floats:
    blend = np.where(blend > 1e-12, blend, 0)
    root = np.sqrt((1 - roundness) ** 2 + 4 * roundness * blend)
    return 2 * blend / np.maximum(1 - roundness + root, 1e-300)


def _end(x: Floats, y: Floats, overhang: float) -> End:
    """One waterline's end towards +x, from its last few points."""
    last = np.flatnonzero(y > 0)[-1]
    room = x[last + 1] - x[last] if last + 1 < len(x) else overhang
    tip, points = x[last], y[: last + 1] / y.max()
    # Only points that still narrow belong to the end; the shoulder lies before them.
    count = 1
    while count < min(len(points), 4) and points[-count - 1] > points[-count]:
        count += 1
    if count > 2 and points[-count] == 1:
        count -= 1
    run, doubt, roundness = np.inf, 0.0, 0.0
    if count > 1:
        run, doubt, roundness = _closing(x[last + 1 - count : last + 1] - tip, points[-count:])
    if last + 1 == len(x) and run > 4 * room:
        return End(tip, tip, tip)
    near, far = tip + 1e-4 * room, tip + room
    if run > 2 * room and last + 1 < len(x):
        return End(far, near, far, blunt=True, slope=-points[-1] / run)
    return End(float(np.clip(tip + run, near, far)), near, far, min(doubt, room / 4), roundness)


def _squared(ends: list[End]) -> list[End]:
    """Blunt ends that step along with height are a counter or a ramp, somewhere between stations.

    Those that stay at one station are an upright end, which tables put on the next station.
    """
    blunt = [end for end in ends if end.blunt]
    if len({end.far for end in blunt}) < 3:
        return ends
    return [
        replace(end, x=(end.near + end.far) / 2, doubt=(end.far - end.near) / 4, square=True)
        if end.blunt
        else end
        for end in ends
    ]


def _closing(x: Floats, y: Floats) -> tuple[float, float, float]:
    """How far past x = 0 the points close, how unsure that is, and how round the end is."""
    span = -x[0]
    roundness = 0.0
    if len(x) == 4:
        # The blend in which the four points lie on a parabola. Points in line do so in any
        # blend, and the small constant settles that in favour of a pointed end.
        pointed, rounded = (np.polyfit(x / span, values, 3)[0] for values in (y, y**2))
        if pointed < min(rounded, 0):
            roundness = min(pointed * (pointed - rounded) / ((pointed - rounded) ** 2 + 1e-4), 1)
    blend = _blend(y, roundness)
    run = chord = blend[-1] * -x[-2] / max(blend[-2] - blend[-1], 1e-300)
    for degree in range(2, len(x)):
        roots = np.roots(np.polyfit(x[-degree - 1 :] / span, blend[-degree - 1 :], degree))
        ahead = span * roots[(roots.imag == 0) & (roots.real > 0)].real
        run = ahead.min() if len(ahead) else run
    return float(run), float(0.2 * abs(chord - run) + 0.002 * run), roundness


def _profile(z: Floats, ends: list[End]) -> list[End]:
    """Fair the stem: an end found far from its station gives way to those found close by.

    The slope of the bow is a small difference between waterlines, so this matters.
    """
    x, doubt = np.array([(end.x, end.doubt) for end in ends]).T
    if len(z) < 3 or not doubt.any():
        return ends
    size = max(end.far - end.near for end in ends)
    bend = np.diff(np.diff(np.eye(len(z)), axis=0) / np.diff(z)[:, None], axis=0)
    bend *= np.diff(z).mean() / (_FAIR_BEND * size)
    # Least squares on the moves, counted in doubts, and on the bends that are left.
    weighted = bend * doubt
    moves = np.linalg.solve(weighted.T @ weighted + np.eye(len(z)), -weighted.T @ (bend @ x))
    return [
        replace(end, x=float(np.clip(end.x + move * end.doubt, end.near, end.far)))
        for end, move in zip(ends, np.clip(moves, -2, 2), strict=True)
    ]
