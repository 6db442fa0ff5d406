"""Each channel's zero: its offset and slow drift, told apart from the loads upon it.

A moving mean or median would take a long load for drift, and lags at a record's ends. Here the
zero is the line that the channel keeps coming back to, bent to follow the quiet readings only,
and carried straight across the loads.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from hullice.loads.gauges.faults import Faults, Flags, blank_edge, blank_stuck, saturation
from hullice.loads.gauges.voyage import Span
from hullice.units import Floats

_PROBES = 200  # readings of each span that the zero is fitted to
_PROBE_SECONDS, _PROBE_SAMPLES = 0.2, 8  # each is a mean over at most this much
_QUIET = 10.0  # microstrain: a reading this near the zero, or within its noise, is no load
_FEET = 0.15  # of a load's duration, before and after it
_MOST_ROUNDS, _STRAYS = 40, 5
_KNOTS = 8  # to a span
_LINES, _VOTERS = 48, 120
_GOLDEN = (5**0.5 - 1) / 2  # its multiples are evenly spread, and in step with no vibration


@dataclass(frozen=True, eq=False)
class _Probes:
    """Each channel's mean and range (`ripple`) over short times, weighted by their seconds."""

    time: Floats
    weight: Floats
    strain: Floats
    ripple: Floats

    def part(self, arms: slice, chosen: Flags) -> "_Probes":
        strain, ripple = self.strain[arms, chosen], self.ripple[arms, chosen]
        return _Probes(self.time[chosen], self.weight[chosen], strain, ripple)


def zeroed(
    spans: Iterable[Span], length: float, faults: Faults, absent: Flags
) -> Iterator[tuple[Span, Flags]]:
    """Each span less its zeros, with its saturated samples. One span is looked ahead."""
    probes: list[_Probes] = []
    waiting: Span | None = None
    stuck: dict[int, tuple[float, float]] = {}
    for span in spans:
        before, stuck = stuck, blank_stuck(span, faults, absent)
        if waiting is not None:
            for channel, (_, value) in before.items():
                blank_edge(span, channel, value, 0, faults)
            for channel, (value, _) in stuck.items():
                blank_edge(waiting, channel, value, -1, faults)
            if span.fresh:
                yield _less_zero(waiting, probes, length, faults)
                probes, waiting = [], None
        probes = [*probes[-2:], _probe(span)]
        if waiting is not None:
            yield _less_zero(waiting, probes, length, faults)
        waiting = span
    if waiting is not None:
        yield _less_zero(waiting, probes, length, faults)


def _probe(span: Span) -> _Probes:
    samples = len(span.time)
    width = int(np.clip(round(_PROBE_SECONDS / span.step), 1, min(_PROBE_SAMPLES, samples)))
    count = min(_PROBES, samples // width)
    slots = np.arange(count) + np.arange(count) * _GOLDEN % 1
    picks = (slots * (samples - width) / count).astype(int) + np.arange(width)[:, None]
    readings = span.strain.take(picks, axis=1)
    return _Probes(
        span.time[picks].mean(axis=0),
        np.full(count, samples * span.step / count),
        readings.mean(axis=1, dtype=float),
        np.repeat(_worst(np.ptp(readings, axis=1)), 3, axis=0),
    )


def _less_zero(
    span: Span, probes: list[_Probes], length: float, faults: Faults
) -> tuple[Span, Flags]:
    around = _Probes(*map(np.hstack, zip(*(vars(part).values() for part in probes), strict=True)))
    knots, heights, quiet = _fit(around, length)
    zero = _along(knots, heights, span.time)

    # A rosette that stays away from its zeros for longer than any load has new zeros there.
    quiet, known = quiet[::3], np.isfinite(_worst(around.strain))
    for order in (slice(None), slice(None, None, -1)):
        away = (quiet[:, order].cumsum(axis=1) == 0)[:, order]
        lasting = ((away & known) * around.weight).sum(axis=1) > 0.95 * length
        for gauge in np.flatnonzero(lasting & quiet.any(axis=1)).tolist():
            arms, edge = slice(3 * gauge, 3 * gauge + 3), around.time[~away[gauge]][order][0]
            there = span.time > edge if order.step else span.time < edge
            own = _fit(around.part(arms, away[gauge]), length)[:2]
            zero[arms, there] = _along(*own, span.time[there])
            if span.time[0] - length / 20 <= edge <= span.time[-1] + length / 20:
                at = np.array([edge])
                shift = abs(_along(*own, at) - _along(knots, heights[arms], at))
                faults.add("shift", 3 * gauge + int(shift.argmax()), at)

    saturated = saturation(span, zero, faults)
    np.subtract(span.strain, zero, out=span.strain)
    return span, saturated


def _along(knots: Floats, heights: Floats, time: Floats) -> Floats:
    """Broken lines at rising times, carried on straight beyond their ends."""
    values = np.empty((len(heights), len(time)), np.float32)
    cuts = [0, *np.searchsorted(time, knots[1:-1]), len(time)]
    slopes = (np.diff(heights) / np.diff(knots)).astype(np.float32)
    for n in range(len(knots) - 1):
        piece = slice(cuts[n], cuts[n + 1])
        np.multiply(
            slopes[:, [n]], (time[piece] - knots[n]).astype(np.float32), out=values[:, piece]
        )
        values[:, piece] += heights[:, [n]].astype(np.float32)
    return values


def _fit(probes: _Probes, length: float) -> tuple[Floats, Floats, Flags]:
    """The knots, each channel's zero at them, and which readings lie on it."""
    time, weight, strain = probes.time, probes.weight, probes.strain
    known = np.isfinite(strain)
    noise = _low(abs(np.diff(strain, append=np.nan)), 0.25) / 0.45  # as for normal noise
    tolerance = np.clip(4 * noise, _QUIET, 2 * _QUIET)
    duration = max(time[-1] - time[0], 1e-3)
    share = (time - time[0]) / duration
    level, slope = _likeliest_line(share, probes, tolerance)
    rest = np.where(known, strain - level - slope * share, 0)

    # The line bends after the drift, and so comes to meet more readings. Towards an end it has
    # to reach further, since a gauge that is warming up drifts fastest there.
    spline = _Spline(share, weight, duration, length)
    miss, moving = np.where(known, abs(rest), np.nan), np.arange(len(rest))
    quiet = np.repeat(_worst(miss / tolerance) < 1, 3, axis=0)
    for _ in range(_MOST_ROUNDS):
        fitted = spline.at(spline.fit(quiet[moving], rest[moving]))
        miss[moving] = np.where(known[moving], abs(rest[moving] - fitted), np.nan)
        passed = quiet.cumsum(axis=1)  # a load can cross the line by chance, so a few do not count
        ends = (passed <= _STRAYS) | (passed[:, -1:] - passed < _STRAYS)
        reach = tolerance * np.where(ends, 3, 1)
        before, quiet = quiet, np.repeat(_worst(miss / reach) < 1, 3, axis=0)
        if not len(moving := np.flatnonzero((quiet > before).any(axis=1))):
            break

    # A load's feet are within the tolerance too, so they count for little.
    loaded = np.isfinite(_worst(strain)) & ~quiet[::3]
    trust = quiet * np.repeat(np.where(_widened(loaded, time), 1e-3, 1), 3, axis=0)
    trust *= np.where(_steady(probes.ripple), 1, 0.01)
    trust *= np.where(abs(rest - spline.at(spline.fit(trust, rest))) < tolerance / 2, 1, 0.01)
    heights = spline.fit(trust, rest) + level + slope * spline.knots
    return time[0] + duration * spline.knots, heights, quiet


class _Spline:
    """Least-squares broken lines over rising `share` from 0 to 1, with a price on every bend.

    The sums are taken piece by piece: as matrix products they would wake BLAS's threads, which
    at this size take several times as long as the work.
    """

    def __init__(self, share: Floats, weight: Floats, duration: float, length: float) -> None:
        pieces = int(np.clip(np.ceil(_KNOTS * duration / length), 4, 4 * _KNOTS))
        self.knots = np.linspace(0, 1, pieces + 1)
        self._piece = np.minimum((share * pieces).astype(int), pieces - 1)
        self._used, self._starts = np.unique(self._piece, return_index=True)
        self._right = share * pieces - self._piece
        self._weight = weight
        bends = np.diff(np.eye(pieces + 1), 2, axis=0)
        price = (length / _KNOTS / 4) ** 4 / (duration / pieces) ** 3
        self._stiffness = min(price, 1e6) * bends.T @ bends + 1e-6 * np.eye(pieces + 1)

    def fit(self, trust: Floats | Flags, values: Floats) -> Floats:
        """Each row's heights at the knots."""
        weights, right, left, n = trust * self._weight, self._right, 1 - self._right, self._used
        on_left, on_right = weights * left, weights * right

        def sums(terms: Floats) -> Floats:
            return np.add.reduceat(terms, self._starts, axis=1)

        normal = np.tile(self._stiffness, (len(values), 1, 1))
        normal[:, n, n] += sums(on_left * left)
        normal[:, n + 1, n + 1] += sums(on_right * right)
        normal[:, n, n + 1] += (across := sums(on_left * right))
        normal[:, n + 1, n] += across
        moments = np.zeros(normal.shape[:2])
        moments[:, n] += sums(on_left * values)
        moments[:, n + 1] += sums(on_right * values)
        return np.linalg.solve(normal, moments[..., None])[..., 0]

    def at(self, heights: Floats) -> Floats:
        rises = np.diff(heights).take(self._piece, axis=1)
        return heights.take(self._piece, axis=1) + self._right * rises


def _worst(values: Floats) -> Floats:
    """The largest of each rosette's three rows: it is quiet only while all its arms are."""
    return values.reshape(-1, 3, *values.shape[1:]).max(axis=1)


def _low(values: Floats, share: float) -> Floats:
    """Each row's quantile, passing over NaN."""
    place = (share * np.isfinite(values).sum(axis=1, keepdims=True)).astype(int)
    return np.nan_to_num(np.take_along_axis(np.sort(values, axis=1), place, axis=1))


def _steady(ripple: Floats) -> Flags:
    return ripple <= 1 + 2 * _low(ripple, 0.1)


def _widened(loaded: Flags, time: Floats) -> Flags:
    """Each run of loaded readings, made longer at both ends by a share of its length."""
    began = np.maximum.accumulate(np.where(loaded, time[0], time), axis=1)
    ended = np.minimum.accumulate(np.where(loaded, time[-1], time)[:, ::-1], axis=1)[:, ::-1]
    reach = _FEET * (ended - began)
    until = np.maximum.accumulate(np.where(loaded, time + reach, -np.inf), axis=1)
    since = np.minimum.accumulate(np.where(loaded, time - reach, np.inf)[:, ::-1], axis=1)[:, ::-1]
    return (time <= until) | (time >= since)


def _likeliest_line(share: Floats, probes: _Probes, tolerance: Floats) -> tuple[Floats, Floats]:
    """Of lines through two readings, the one that is met most often and most widely in time.

    A load may be level for longer than the quiet is, but the quiet lies on both sides of it.
    """
    total = np.cumsum(probes.weight)
    voters = np.searchsorted(total, (np.arange(_VOTERS) + 0.5) / _VOTERS * total[-1])
    x, y = share[voters].astype(np.float32), probes.strain[:, voters].astype(np.float32)
    # The lines go through the steadier readings, which finds the quiet even where it is rare.
    steady = _steady(probes.ripple[::3, voters])
    ranked, count = np.argsort(~steady, axis=1, kind="stable"), steady.sum(axis=1, keepdims=True)
    first = (np.arange(_LINES) + 0.5) / _LINES
    second = (first + 0.15 + 0.7 * (np.arange(_LINES) * _GOLDEN % 1)) % 1
    a, b = (np.take_along_axis(ranked, (at * count).astype(int), 1) for at in (first, second))
    a, b = np.repeat([a, b], 3, axis=1)
    ya, yb = np.take_along_axis(y, a, 1), np.take_along_axis(y, b, 1)
    slope = (yb - ya) / np.where(x[a] == x[b], np.float32(np.inf), x[b] - x[a])
    level = ya - slope * x[a]
    miss = slope[..., None] * x
    miss += level[..., None]
    miss -= y[:, None]
    miss /= tolerance[..., None].astype(np.float32)
    met = np.fmax(1 - _worst(abs(miss)), 0)
    votes, moment, inertia = np.moveaxis(met @ np.stack([x**0, x, x**2], axis=1), -1, 0)
    spread = np.sqrt(np.maximum(votes * inertia - moment**2, 0))  # votes × their scatter in time
    best = np.repeat(np.argmax((spread + 1e-3) * np.sqrt(votes), axis=1), 3)[:, None]
    return np.take_along_axis(level, best, 1), np.take_along_axis(slope, best, 1)
