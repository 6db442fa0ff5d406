"""Channels that are dead, saturated or without readings, and the account kept of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from hullice.loads.gauges.voyage import Span
from hullice.units import Floats

Flags = NDArray[np.bool_]

BRIDGE = 1.0  # seconds without readings that are bridged, in a channel or in the whole record
MOST_STRAIN = 8000  # microstrain from the zero: beyond any steel, so a logger's code for overload
_STUCK_SECONDS, _STUCK_SAMPLES = 5.0, 25
_CLIPPED_SAMPLES, _CLIPPED_STRAIN = 3, 100

_WORDS = {
    "empty": "has no readable number {when}. Up to 1 s is bridged; for longer its rosette is "
    "left out.",
    "dead": "is dead, or stuck at one value, {when}. Its rosette is left out there.",
    "flat": "keeps one value {when}, and may be dead. With no noise in the record to tell by, "
    "it is taken as unstrained.",
    "overload": "is saturated, with a reading that no steel can give, {when}. Those readings are "
    "left out.",
    "clipped": "is saturated {when}. Peaks there are too low.",
    "shift": "has a lasting shift of its zero near {first:.0f} s, or a load there that outlasts "
    "`longest_event=`. An event there is doubtful.",
}


@dataclass
class Faults:
    """For each kind of fault and channel: the number of samples, and the first and last time."""

    names: Sequence[str]
    found: dict[tuple[str, int], tuple[int, float, float]] = field(default_factory=dict)

    def add(self, kind: str, channel: int, times: Floats) -> None:
        if len(times):
            count, first, last = self.found.get((kind, channel), (0, np.inf, -np.inf))
            first, last = min(first, times[0]), max(last, times[-1])
            self.found[kind, channel] = count + len(times), first, last

    def warnings(self, samples: int) -> list[str]:
        """One line for all the channels that have the same fault at the same time."""
        lines: dict[str, list[str]] = {}
        for (kind, channel), (count, first, last) in sorted(self.found.items()):
            if count >= samples:
                when = "throughout"
            elif count == 1:
                when = f"at {first:.2f} s"
            else:
                when = f"in {count:,} samples from {first:.2f} to {last:.2f} s"
            text = _WORDS[kind].format(when=when, first=first)
            lines.setdefault(text, []).append(self.names[channel])
        return [
            f"{'Each of the channels' if names[1:] else 'Channel'} {', '.join(names)} {text}"
            for text, names in lines.items()
        ]


def runs(flags: Flags) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Where each run of True starts, and where it has ended."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def bridge(span: Span, channel: int) -> None:
    """Interpolate over a channel's short holes, lest a bad cell cut an event in two."""
    values = span.strain[channel]
    holes = np.isnan(values)
    if holes.all():
        return
    starts, ends = runs(holes)
    short = np.repeat((ends - starts - 1) * span.step < BRIDGE, ends - starts)
    filled = np.flatnonzero(holes)[short]
    values[filled] = np.interp(span.time[filled], span.time[~holes], values[~holes])


def blank_stuck(span: Span, faults: Faults, absent: Flags) -> dict[int, tuple[float, float]]:
    """Report holes, and blank what a channel gives while stuck. `absent` have no column.

    Returns, by channel, the value it is stuck at as the span begins and as it ends, or NaN.
    """
    strain = span.strain
    for channel in np.flatnonzero(np.isnan(strain.sum(axis=1)) & ~absent).tolist():
        faults.add("empty", channel, span.time[np.isnan(strain[channel])])
        bridge(span, channel)
    least = max(_STUCK_SAMPLES, round(_STUCK_SECONDS / span.step))
    least = max(min(least, len(span.time) - 1), 3)
    # A flat run of that length takes in two neighbours of these, which spares a full search.
    probes = strain[:, :: max(least // 4, 1)]
    same = probes[:, 1:] == probes[:, :-1]
    edges = {}
    for channel in np.flatnonzero((same[:, 1:] & same[:, :-1]).any(axis=1)).tolist():
        values = strain[channel]
        stuck = _stuck(values, least, strain)
        if stuck.any():
            faults.add("dead", channel, span.time[stuck])
            first, last = np.where(stuck[[0, -1]], values[[0, -1]], np.nan)
            edges[channel] = first, last
            values[stuck] = np.nan
        elif not np.ptp(values) and np.ptp(strain[channel // 3 * 3 :][:3], axis=1).any():
            faults.add("flat", channel, span.time)
    return edges


def _stuck(values: Floats, least: int, strain: Floats) -> Flags:
    starts, ends = runs(values[1:] == values[:-1])
    long = ends - starts >= least
    flat, stuck = np.zeros((2, len(values)), bool)
    for start, end in zip(starts[long], ends[long] + 1, strict=True):
        flat[start:end] = True
    rest = values[~flat & np.isfinite(values)]
    usual = np.median(rest) if len(rest) else np.nan
    for start, end in zip(starts[long], ends[long] + 1, strict=True):
        # A load that runs from the usual reading into the end of the range is clipped, but it is
        # real. A channel that dies gets there in one step.
        sides = [n for n in (start - 1, end) if 0 <= n < len(values)]
        height = abs(values[start] - usual)
        eased = sides and np.all(abs(values[sides] - values[start]) < 0.3 * height)
        at_limit = values[start] in (np.nanmin(values), np.nanmax(values))
        stuck[start:end] = not (eased and at_limit and height > _CLIPPED_STRAIN)
    # Only where there is noise does a steady reading show a fault.
    alive = _noisy(rest) if len(rest) > _STUCK_SAMPLES else any(map(_noisy, strain[:, :500]))
    return stuck & alive


def _noisy(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(np.count_nonzero(steps[1:] * steps[:-1] < 0) > 0.2 * len(steps))


def blank_edge(span: Span, channel: int, value: float, end: int, faults: Faults) -> None:
    """Blank the few samples at one `end` (0 or -1) that belong to a neighbour's stuck run."""
    values = span.strain[channel, :: end or 1]
    count = int(np.argmin(np.append(values == value, False)))
    faults.add("dead", channel, np.sort(span.time[:: end or 1][:count]))
    values[:count] = np.nan


def saturation(span: Span, zero: Floats, faults: Faults) -> Flags:
    """Blank codes for overload, and mark the samples at which any channel is saturated."""
    strain = span.strain
    saturated = np.zeros(len(span.time), bool)
    middle = zero[:, zero.shape[1] // 2]
    for extreme in (np.fmax, np.fmin):
        limits = extreme.reduce(strain, axis=1)
        for channel in np.flatnonzero(abs(limits - middle) > _CLIPPED_STRAIN).tolist():
            values = strain[channel]
            if abs(limits[channel] - middle[channel]) > MOST_STRAIN:
                wild = abs(values - zero[channel]) > MOST_STRAIN
                faults.add("overload", channel, span.time[wild])
                saturated |= wild
                values[wild] = np.nan
                bridge(span, channel)
                continue
            at_limit = values == limits[channel]
            if np.count_nonzero(at_limit) < _CLIPPED_SAMPLES:
                continue
            starts, ends = runs(at_limit)
            # The round top of a slow load is flat too, in a logger's few digits; a clipped one
            # is reached in a stride of several of those digits.
            sides = np.clip([starts - 2, ends + 1], 0, len(values) - 1)
            stride = abs(values[sides] - limits[channel]).max(axis=0)
            digit = np.nanmin(np.diff(np.unique(values)), initial=np.inf)
            if np.any((ends - starts >= _CLIPPED_SAMPLES) & (stride > 4.5 * digit)) and (
                abs(limits[channel] - zero[channel, starts[0]]) > _CLIPPED_STRAIN
            ):
                faults.add("clipped", channel, span.time[at_limit])
                saturated |= at_limit
    return saturated
