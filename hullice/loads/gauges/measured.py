"""From a voyage's strain records to its load events, after Cheon et al. (2014)."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from hullice.errors import FileError, InputError, import_extra
from hullice.loads.gauges.events import CUT_OFF, Detector, Event, Influence
from hullice.loads.gauges.faults import Faults
from hullice.loads.gauges.loggers.head import read_clocks, read_head
from hullice.loads.gauges.loggers.rosettes import ARMS, read_influence
from hullice.loads.gauges.loggers.rows import CHUNK_BYTES
from hullice.loads.gauges.rosette import STEEL_MODULUS, STEEL_POISSON_RATIO
from hullice.loads.gauges.speeds import PowerLaw, fit_power_law, read_gps, speed_at
from hullice.loads.gauges.voyage import Voyage
from hullice.loads.gauges.zero import zeroed
from hullice.notes import guess, unique, warn
from hullice.units import KNOT, Floats, checked
from hullice.units.frames import Columns, Tabular, own_axis
from hullice.units.labels import Axis

THRESHOLD = 20e6
LONGEST_EVENT = 300.0
_MOST_POINTS = 8000  # in the trace

File = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class MeasuredLoads(Tabular):
    """A voyage's `events`, in SI, and the power laws of their peaks against speed.

    `gauge_peaks` holds each gauge's highest stress, NaN for one that never worked. `trace` is
    the record thinned for plotting, peaks kept: rows of the time and the highest stress.
    As a table, it has a row for each event.
    """

    events: tuple[Event, ...] = field(repr=False)
    stress_fit: PowerLaw | None
    pressure_fit: PowerLaw | None
    gauge_peaks: Mapping[str, float]
    samples: int
    threshold: float
    release: float
    trace: Floats = field(repr=False)
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    def _last_axes(self) -> tuple[Axis, ...]:
        return (own_axis("event", len(self.events)),)

    def _figures(self) -> Columns:
        def numbers(name: str) -> Floats:
            return np.array([getattr(event, name) for event in self.events], float)

        def words(name: str) -> np.ndarray:
            return np.array([getattr(event, name) or "" for event in self.events], str)

        major, minor = numbers("principal_stresses").reshape(-1, 2).T
        return {
            **{name: (numbers(name), "s") for name in ("start", "end", "duration", "peak_time")},
            "peak_stress": (numbers("peak_stress"), "Pa"),
            "principal_1": (major, "Pa"),
            "principal_2": (minor, "Pa"),
            "peak_pressure": (numbers("peak_pressure"), "Pa"),
            "speed": (numbers("speed"), "m/s"),
            **{name: (words(name), "") for name in ("gauge", "fault", "timestamp")},
        }


def measured_loads(
    files: File | Iterable[File],
    *,
    threshold: float = THRESHOLD,
    release: float | None = None,
    gps: File | None = None,
    gps_offset: float | None = None,
    influence: File | ArrayLike | None = None,
    elastic_modulus: float = STEEL_MODULUS,
    poisson_ratio: float = STEEL_POISSON_RATIO,
    longest_event: float = LONGEST_EVENT,
    date_order: str | None = None,
    chunk_bytes: int = CHUNK_BYTES,
    progress: Callable[[int], None] | None = None,
) -> MeasuredLoads:
    """Find the ice load events in the strain records of one voyage, of any size.

    Parameters
    ----------
    files
        One path, or several.
    threshold
        An event counts if any gauge's von Mises stress reaches this, in Pa.
    release
        It lasts while any is above this, in Pa; by default half the threshold.
    gps, gps_offset
        A log of the speed, and the seconds to add to its times.
    influence
        A matrix, or its file, of stress for each unit of pressure, with a row for each gauge and a
        column for each patch.
    elastic_modulus, poisson_ratio
        The steel's: 206 GPa (in Pa) and 0.3 by default.
    longest_event
        In seconds. A load that outlasts it is taken for a new zero.
    date_order
        "dmy", "mdy" or "ymd", where the dates do not show it.
    chunk_bytes
        How much is read at a time. No result depends on it.
    progress
        Called with each count of bytes read.

    Returns
    -------
    MeasuredLoads
        The events, each gauge's peak, and the power laws of the peaks against speed.

    References
    ----------
    Cheon, Choi, Kim and Lee (2014). Analysis of Strain Gauge Data Onboard the IBRV ARAON during
    Icebreaking Voyage in the Antarctic Sea Ice.

    Examples
    --------
    >>> import numpy as np
    >>> time = np.arange(0, 60, 0.02)
    >>> noise = np.random.default_rng(0).normal(0, 2, (3, len(time)))
    >>> strain = 400 * np.exp(-((time - 30) ** 2)) + noise  # one blow, in microstrain
    >>> titles = "time,P_a,P_b,P_c"
    >>> np.savetxt("record.csv", np.c_[time, strain.T], "%.2f", ",", header=titles, comments="")
    >>> len(measured_loads("record.csv").events)
    1
    """
    import_extra("pyarrow", "gauges")
    threshold = _number("threshold", threshold)
    release = threshold / 2 if release is None else _number("release level", release)
    if release > threshold:
        raise InputError("The release level is above the threshold. Lower `release=`.")
    if threshold < 1e4:
        raise InputError(f"A threshold of {threshold:g} Pa is far within noise. Check its unit.")
    steel = (
        _number("steel's modulus", elastic_modulus),
        _number("Poisson ratio", poisson_ratio, 0.5),
    )
    if (longest_event := _number("longest event", longest_event)) < 1:
        raise InputError("The longest event must be at least 1 s. Raise `longest_event=`.")
    if gps_offset is not None and (gps is None or not np.isfinite(gps_offset)):
        raise InputError(
            "`gps_offset=` is the seconds to add to a GPS log's times. Give `gps=` too."
        )

    paths = _paths(files)
    logs = [read_head(path) for path in paths + ([] if gps is None else _paths(gps))]
    clocks, notes = read_clocks(logs, date_order)
    voyage = Voyage(logs[: len(paths)], clocks[: len(paths)], with_speed=gps is None)
    doubts: list[str] = []
    if gps is not None:
        gps_time, gps_speed, gps_notes, doubts = read_gps(logs[-1], clocks[-1], voyage, gps_offset)
        notes += gps_notes
    matrix = None if influence is None else _influence(influence, voyage.gauges, notes, doubts)

    faults = Faults([f"{gauge}_{arm}" for gauge in voyage.gauges for arm in ARMS])
    detector = Detector(voyage.gauges, threshold, release, steel, matrix)
    spans = voyage.spans(longest_event, int(_number("chunk size", chunk_bytes)) or 1, progress)
    trace: Floats = np.empty((0, 2))
    samples = loaded = 0
    for span, saturated in zeroed(spans, longest_event, faults, voyage.absent):
        highest = detector.feed(span, saturated)
        samples, loaded = samples + len(highest), loaded + int(np.sum(highest > release))
        trace = np.vstack([trace, np.column_stack([span.time, highest])])
        trace = _thinned(trace) if len(trace) > 4 * _MOST_POINTS else trace
    detector.close()
    if np.isnan(detector.gauge_peaks).all():
        raise FileError(
            " ".join(["No rosette has three working channels.", *faults.warnings(samples)])
        )

    events = [replace(event, timestamp=voyage.stamp(event.start)) for event in detector.events]
    if gps is not None:
        speeds = speed_at(gps_time, gps_speed, np.array([event.start for event in events]))
        events = [
            replace(event, speed=None if np.isnan(speed) else speed)
            for event, speed in zip(events, speeds.tolist(), strict=True)
        ]
    whole = [(e.speed, e.peak_stress, e.peak_pressure) for e in events if not e.fault]
    speed, stress, pressure = np.array(whole, float).reshape(-1, 3).T

    notes = [
        guess("strain-unit", "Strains are in microstrain unless the file says otherwise."),
        guess("threshold", f"An event reaches {threshold / 1e6:g} MPa, von Mises (`threshold=`)."),
        f"Steel of {steel[0] / 1e9:g} GPa and Poisson ratio {steel[1]:g}, in plane stress.",
        f"An event lasts while any gauge is above {release / 1e6:g} MPa. A load that outlasts "
        f"{longest_event:g} s is taken for a new zero.",
        *voyage.assumptions,
        *notes,
    ]
    has_speed = gps is not None or voyage.has_speed
    if not has_speed:
        notes.append("The record has no speed column, and no GPS log was given.")
    doubts = [*voyage.warnings, *faults.warnings(samples), *doubts]
    doubts += _doubts(events, detector, has_speed, loaded / samples)
    if not 50e9 <= steel[0] <= 250e9:
        doubts.append("The plating's modulus is outside the usual 50 to 250 GPa; check its unit.")
    result = MeasuredLoads(
        events=tuple(events),
        stress_fit=fit_power_law(speed, stress),
        pressure_fit=fit_power_law(speed, pressure),
        gauge_peaks=dict(zip(voyage.gauges, detector.gauge_peaks.tolist(), strict=True)),
        samples=samples,
        threshold=threshold,
        release=release,
        trace=_thinned(trace),
        assumptions=unique(notes),
        warnings=unique(doubts),
    )
    warn(result.warnings)
    return result


def _number(name: str, value: float, most: float = 1e30) -> float:
    if (array := checked(name, value, positive=True, most=most)).ndim:
        raise InputError(f"The {name} must be one number.")
    return float(array)


def _paths(files: File | Iterable[File]) -> list[Path]:
    names = [files] if isinstance(files, str | os.PathLike) else list(files)
    paths = [Path(name).expanduser() for name in names]
    if not paths:
        raise InputError("No file was given. Name at least one strain record.")
    resolved = [path.resolve() for path in paths]
    for path, real in zip(paths, resolved, strict=True):
        if resolved.count(real) > 1:
            raise InputError(f"{path}: This file is named twice. Name it once.")
    return paths


def _influence(
    source: File | ArrayLike, gauges: list[str], notes: list[str], doubts: list[str]
) -> Influence:
    if isinstance(source, str | os.PathLike):
        matrix, assumed = read_influence(Path(source).expanduser(), gauges)
        notes += assumed
    else:
        try:
            matrix = np.array(source, float, ndmin=2)
        except (TypeError, ValueError):
            matrix = np.empty((0, 0))
        if matrix.ndim > 2 or len(matrix) != len(gauges) or not np.isfinite(matrix).all():
            raise InputError(
                f"The influence matrix needs a row of numbers for each of {', '.join(gauges)}."
            )
    if not matrix.size or not np.all(np.nanmax(matrix, axis=0) > 0):
        raise InputError("A patch of the influence matrix stresses no gauge. Remove its column.")
    influence = Influence(matrix)
    notes.append(
        f"The influence matrix, {len(influence.rows)} gauges by {matrix.shape[1]} patches, is in "
        "MPa of stress for each MPa of pressure."
    )
    if lacking := [name for row, name in enumerate(gauges) if row not in influence.rows]:
        doubts.append(f"The influence matrix has no row for {', '.join(lacking)}.")
    rows, patches = influence.matrix.shape
    if patches > rows or np.linalg.cond(influence.matrix) > 1e3:
        doubts.append(
            f"The influence matrix can hardly tell its {patches} patches apart with {rows} gauges, "
            "so the pressures are doubtful. Use fewer patches."
        )
    return influence


def _thinned(trace: Floats) -> Floats:
    """The highest point in each of equal lengths of time."""
    if len(trace) <= _MOST_POINTS:
        return trace
    time, stress = trace.T
    starts = np.unique(np.searchsorted(time, np.linspace(time[0], time[-1], _MOST_POINTS)))
    bins = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(time)))
    peaks = np.flatnonzero(stress == np.fmax.reduceat(stress, starts)[bins])
    return trace[peaks[np.diff(bins[peaks], prepend=-1) > 0]]


def _doubts(events: list[Event], detector: Detector, has_speed: bool, loaded: float) -> list[str]:
    def some(chosen: list[Event], text: str) -> list[str]:
        if not chosen:
            return []
        first = f"{chosen[0].start:.2f} s"
        which = f"{len(chosen):,} events from {first} on" if chosen[1:] else f"The event at {first}"
        return [f"{which}: {text}"]

    doubts = [
        *some(
            [e for e in events if e.fault == CUT_OFF],
            "cut off by a gap or an end of the record, so the peak may have been missed. If "
            "it is long, a zero may have shifted there instead: analyse the two parts apart.",
        ),
        *some([e for e in events if not e.duration], "a single sample, which may be noise."),
        *some(
            [e for e in events if e.peak_stress > 700e6],
            "over 700 MPa, beyond the yield of hull steels. Check the channel and its unit.",
        ),
        *some(
            [e for e in events if has_speed and e.speed is None],
            "no speed is logged then. With a GPS log, check its time zone and `gps_offset=`.",
        ),
        *some([e for e in events if abs(e.speed or 0) > 30 * KNOT], "over 30 kn. Check the unit."),
    ]
    if not events:
        peak = np.nanmax(detector.gauge_peaks) / 1e6
        doubts.append(
            f"There is no event: the highest stress is {peak:.3g} MPa. Lower `threshold=`, or "
            "check that the strains are in microstrain."
        )
    if loaded > 0.5:
        doubts.append(
            f"The stress is above the release level for {loaded:.0%} of the record, so contacts "
            "may run together and the zeros are less sure. If that is noise, raise `threshold=`."
        )
    return doubts
