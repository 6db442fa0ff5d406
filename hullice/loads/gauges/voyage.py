"""Several logger files as one record on one clock, cut into spans of a few minutes.

Where a span begins depends on the record alone. All that follows works on spans, which is why
no result depends on the chunks in which the files were read.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from hullice.errors import FileError, located
from hullice.loads.gauges.loggers.head import HEAD_BYTES, Log, Progress
from hullice.loads.gauges.loggers.rosettes import ARMS, channels, speed_column
from hullice.loads.gauges.loggers.rows import Rows
from hullice.loads.gauges.loggers.timestamps import DATED, DAY, SECONDS, TIME_OF_DAY, Clock
from hullice.notes import unique
from hullice.units import Floats

GAP = 2.5  # sampling steps
_MOST_VALUES = 12_000_000  # in a span, so that a fast logger does not fill the memory
_MOST_SETBACK = 10.0  # seconds by which a clock may step back within a file
_EDGE = 9  # samples each side of the seam between two files


@dataclass(frozen=True, eq=False)
class Span:
    """`strain` is in microstrain, with three rows for each gauge, and `speed` in m/s.

    `step` is the time between samples. A `fresh` span's zeros owe nothing to the one before.
    """

    time: Floats
    strain: Floats
    speed: Floats
    step: float
    fresh: bool


class _File:
    def __init__(self, log: Log, clock: Clock, with_speed: bool) -> None:
        self.log, self.clock = log, clock
        with located(log.path):
            self.channels, self.doubts = channels(log)
            self.speed = speed_column(log) if with_speed else None
        self.time, values = next(iter(self.rows(HEAD_BYTES)))
        self.first_values = values[:, :_EDGE]
        steps = np.diff(self.time)
        if not np.any(steps > 0):
            raise FileError(
                f"{log.path}: The time never advances. Check its column, and its order."
            )
        self.step = float(np.median(steps[steps > 0]))
        self.coarse = bool(np.mean(steps == 0) > 0.3)
        if clock.kind == SECONDS and (not 2e-6 < self.step < 5 or self.time[0] > 1e11):
            raise FileError(
                f"{log.path}: A time of {self.time[0]:.12g} in steps of {self.step:.3g} is not a "
                "strain record's in seconds. Give timestamps, or a unit in the title: time_ms."
            )

    def rows(self, size: int, progress: Progress | None = None) -> Rows:
        columns = [column for column, _ in self.channels.values()]
        least = max(*columns, *self.log.when) + 1
        columns += self.speed[:1] if self.speed else []
        return Rows(self.log, self.clock, columns, least, size, progress)


@dataclass
class _Gaps:
    count: int = 0
    seconds: float = 0.0
    first: list[str] = field(default_factory=list)

    def add(self, time: Floats, steps: Floats, step: float) -> None:
        found = np.flatnonzero(steps > GAP * step)
        for n in found[: 3 - len(self.first)]:
            self.first.append(f"from {time[n] - steps[n]:.2f} to {time[n]:.2f} s")
        self.count += len(found)
        self.seconds += steps[found].sum()

    def warning(self) -> str:
        text = f"Gap in time {', '.join(self.first)}"
        if self.count > 3:
            text += f", and {self.count - 3:,} more; {self.seconds:,.1f} s in all"
        return f"{text}."


class Voyage:
    """The files in order of time. `origin` is the clock's reading at the record's time 0."""

    def __init__(self, logs: Sequence[Log], clocks: Sequence[Clock], with_speed: bool) -> None:
        files = [_File(log, clock, with_speed) for log, clock in zip(logs, clocks, strict=True)]
        self.clock = clocks[0]
        for file in files:
            if file.clock.kind != self.clock.kind:
                raise FileError(
                    f"{logs[0].path} tells the time in {self.clock.kind} and {file.log.path} in "
                    f"{file.clock.kind}, so they cannot be put in order. Analyse them apart."
                )
        starts = sorted(float(file.time[0]) for file in files)
        same_start = any(later - start < 1e-9 for start, later in pairwise(starts))
        shared = set.intersection(*(set(file.channels) for file in files))
        if same_start and not shared:
            raise FileError(
                "The files start at the same time and hold different gauges. Join their columns "
                "in one file, or analyse them apart."
            )
        self.end_to_end = self.clock.kind == SECONDS and same_start
        by_days = self.clock.kind == TIME_OF_DAY and starts[-1] - starts[0] > DAY / 2
        self.assumptions: list[str] = []
        self.warnings = [doubt for file in files for doubt in file.doubts]
        if self.end_to_end:
            self.warnings.append(
                "The files' clocks start at the same time, so the files were laid end to end in "
                "the order given."
            )
        elif by_days:
            self.warnings.append("The times have no dates, so the files keep the order given.")
        else:
            files.sort(key=lambda file: file.time[0])
        self._files = files
        self.start = float(files[0].time[0])
        self.origin = 0.0 if self.clock.kind == SECONDS else self.start
        self.gauges = list(unique(name for file in files for name, _ in file.channels))
        self.has_speed = any(file.speed for file in files)
        self.absent = np.zeros(3 * len(self.gauges), bool)  # channels that some file lacks
        self._describe()

    def stamp(self, time: float) -> str | None:
        """A time of the record as its clock showed it."""
        if self.clock.kind == SECONDS:
            return None
        moment = datetime(1970, 1, 1) + timedelta(seconds=round(self.origin + time, 3))
        text = moment.isoformat(timespec="milliseconds") + ("Z" if self.clock.zoned else "")
        return text if self.clock.kind == DATED else text[11:]

    def _describe(self) -> None:
        if self.clock.kind != SECONDS:
            self.assumptions.append(f"Times are seconds from the first sample, {self.stamp(0)}.")
        if len({file.clock.zoned for file in self._files}) > 1:
            self.warnings.append("Only some files give a time zone; the others are taken as UTC.")
        lacking: dict[str, list[str]] = {}
        for file in self._files:
            used = {*file.rows(0).columns, *file.log.when}
            if rest := [t for n, t in enumerate(file.log.titles) if t and n not in used]:
                self.assumptions.append(f"Columns not used: {', '.join(rest)}.")
            self.assumptions += file.speed[2] if file.speed else []
            if file.coarse:
                self.assumptions.append("Samples that share a timestamp are spread evenly.")
            keys = [(name, arm) for name in self.gauges for arm in range(3)]
            self.absent |= [key not in file.channels for key in keys]
            if gone := [f"{n}_{ARMS[arm]}" for n, arm in keys if (n, arm) not in file.channels]:
                lacking.setdefault(", ".join(gone), []).append(file.log.path.name)
        self.warnings += [
            f"{', '.join(files)}: Missing channel {names}; a rosette needs all three, and is "
            "left out there."
            for names, files in lacking.items()
        ]

    def spans(self, length: float, size: int, progress: Progress | None) -> Iterator[Span]:
        """Spans of `length` seconds, read in chunks of `size` bytes."""
        most = _MOST_VALUES // (3 * len(self.gauges))
        held: list[tuple[Floats, Floats]] = []
        gaps, count, start, latest, fresh = _Gaps(), 0, 0.0, np.nan, True

        def flush(file: _File) -> Span:
            time, values = (np.concatenate(parts, axis=-1) for parts in zip(*held, strict=True))
            held.clear()
            step = file.step
            if file.coarse:
                time, step = _spread(time, file.step)
            return Span(time, values[:-1], values[-1], step, fresh)

        owner = self._files[0]
        for file, time, values, rezeroed in self._chunks(size, progress):
            steps = np.diff(time, prepend=latest)
            gaps.add(time, steps, max(file.step, owner.step))
            breaks = steps > max(length / 5, GAP * file.step)
            breaks[0] |= rezeroed
            latest, at = time[-1], 0
            while at < len(time):
                if held and (breaks[at] or time[at] >= start + length or count == most):
                    if count == most:
                        self.warnings.append(
                            f"At this sampling rate, a load that lasts over {time[at] - start:.0f} "
                            "s may be taken for drift."
                        )
                    yield flush(owner)
                    fresh = bool(breaks[at])
                if not held:
                    start, count = time[at], 0
                ahead = (np.flatnonzero(breaks[at + 1 :])[:1] + at + 1).tolist()
                end = min(int(np.searchsorted(time, start + length)), at + most - count, *ahead)
                held.append((time[at:end], values[:, at:end]))
                count, at, owner = count + end - at, end, file
        yield flush(owner)
        if gaps.count:
            self.warnings.append(gaps.warning())

    def _chunks(
        self, size: int, progress: Progress | None
    ) -> Iterator[tuple[_File, Floats, Floats, bool]]:
        """Rows whose time rises, with every channel and then the speed; and if zeros jumped."""
        latest = -np.inf
        tail = np.empty((3 * len(self.gauges) + 1, 0), np.float32)
        for file in self._files:
            shift, own_latest, dropped = -self.origin, -np.inf, 0
            if np.isfinite(latest) and self.end_to_end:
                shift = latest + file.step - file.time[0]
            elif np.isfinite(latest) and self.clock.kind == TIME_OF_DAY:
                shift += DAY * max(np.round((latest - file.time[0] - shift) / DAY), 0)
            rezeroed = _jumps(tail[:-1], self._arranged(file, file.first_values)[:-1])
            rows, before = file.rows(size, progress), latest
            for time, values in rows:
                time = np.round(time + shift, 6)
                highest = np.maximum.accumulate(np.append(own_latest, time))
                if np.any(back := time < highest[:-1] - _MOST_SETBACK):
                    n = int(back.argmax())
                    was, now = (self.stamp(t) or f"{t:.12g} s" for t in (highest[n], time[n]))
                    raise FileError(
                        f"{file.log.path}: The time goes back from {was} to {now}. Correct it, "
                        "or split the file there."
                    )
                own_latest = highest[-1]
                kept = time >= np.maximum(highest[:-1], before if file.coarse else before + 1e-7)
                if not kept.all():
                    time, values, dropped = time[kept], values[:, kept], dropped + (~kept).sum()
                if len(time):
                    values, latest = self._arranged(file, values), time[-1]
                    tail = np.hstack([tail, values[:, -_EDGE:]])[:, -_EDGE:]
                    yield file, time, values, rezeroed
                    rezeroed = False
            self.warnings += rows.warnings
            if dropped:
                self.warnings.append(
                    f"{file.log.path.name}: Rows that overlap earlier ones in time were left "
                    f"out: {dropped:,}{', the whole file' if latest == before else ''}."
                )

    def _arranged(self, file: _File, values: Floats) -> Floats:
        places = [3 * self.gauges.index(name) + arm for name, arm in file.channels]
        factors = [factor for _, factor in file.channels.values()]
        if file.speed:
            places, factors = [*places, -1], [*factors, file.speed[1]]
        arranged = np.full((3 * len(self.gauges) + 1, values.shape[1]), np.nan, np.float32)
        for place, factor, row in zip(places, factors, values, strict=True):
            np.multiply(np.clip(row, -1e9, 1e9), factor, out=arranged[place])
        return arranged


def _jumps(before: Floats, after: Floats) -> bool:
    """Whether any channel steps across the seam of two files, as when a logger is zeroed."""
    if min(before.shape[1], after.shape[1]) < 2:
        return False
    roughness = np.median(abs(np.hstack([np.diff(before), np.diff(after)])), axis=1)
    jump = np.median(after[:, :3], axis=1) - np.median(before[:, -3:], axis=1)
    return bool(np.any(abs(jump) > 10 + 5 * roughness))


def _spread(time: Floats, tick: float) -> tuple[Floats, float]:
    """Give their own times to samples stamped by a clock that ticks more slowly than they come."""
    _, firsts, counts = np.unique(time, return_index=True, return_counts=True)
    usual = np.median(counts)
    place = np.arange(len(time)) - np.repeat(firsts, counts)
    return time + tick * place / np.repeat(np.maximum(counts, usual), counts), float(tick / usual)
