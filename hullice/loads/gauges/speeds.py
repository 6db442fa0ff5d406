"""The ship's speed at an instant, and the power law between speeds and peaks."""

from dataclasses import dataclass

import numpy as np

from hullice.errors import FileError, InputError, located
from hullice.loads.gauges.loggers.head import Log
from hullice.loads.gauges.loggers.rosettes import speed_column
from hullice.loads.gauges.loggers.rows import Rows
from hullice.loads.gauges.loggers.timestamps import DATED, DAY, SECONDS, Clock
from hullice.loads.gauges.voyage import Voyage
from hullice.units import KNOT, Floats

LEAST_SPEED = 0.1 * KNOT  # in a fit: below it a GPS shows its own noise
_LONGEST_GAP = 10.0  # seconds between two readings, unless the log is slower than that
_UNIX_TIME = 3e8  # a count of seconds this large began in 1970


@dataclass(frozen=True)
class PowerLaw:
    """peak = coefficient · speed^exponent, in Pa and m/s, fitted to the logarithms of `events`."""

    coefficient: float
    exponent: float
    exponent_error: float
    events: int


def fit_power_law(speed: Floats, peak: Floats) -> PowerLaw | None:
    """None with under three usable events, or with speeds within 10 % of each other."""
    usable = (speed >= LEAST_SPEED) & (peak > 0)
    x, y = np.log(speed[usable]), np.log(peak[usable])
    if len(x) < 3 or np.ptp(x) < 0.1:
        return None
    (exponent, intercept), covariance = np.polyfit(x, y, 1, cov=True)
    error = np.sqrt(covariance[0, 0])
    return PowerLaw(float(np.exp(intercept)), float(exponent), float(error), len(x))


def speed_at(time: Floats, speed: Floats, instants: Floats) -> Floats:
    """Interpolated, and NaN in a hole of the log or more than a step beyond its ends."""
    known = ~np.isnan(speed)
    time, speed = time[known], speed[known]
    if len(time) < 2 or not len(instants):
        return np.full(len(instants), np.nan)
    step = float(np.median(np.diff(time)))
    after = np.clip(np.searchsorted(time, instants), 1, len(time) - 1)
    earlier, later = instants - time[after - 1], time[after] - instants
    bridged = (earlier >= 0) & (later >= 0) & (earlier + later <= max(_LONGEST_GAP, 3 * step))
    near = np.minimum(abs(earlier), abs(later)) <= step
    held = np.where(abs(earlier) < abs(later), speed[after - 1], speed[after])
    return np.where(bridged, np.interp(instants, time, speed), np.where(near, held, np.nan))


def read_gps(
    log: Log, clock: Clock, voyage: Voyage, offset: float | None
) -> tuple[Floats, Floats, list[str], list[str]]:
    """A GPS log's times on the record's scale and its speeds, with assumptions and warnings."""
    with located(log.path):
        if (found := speed_column(log)) is None:
            raise FileError("The GPS log has no speed. Name that column speed_kn.")
    if voyage.end_to_end:
        raise InputError(
            "The files' clocks start at the same time, so a GPS log cannot be matched to them. "
            "Analyse each file with its own `gps_offset=`."
        )
    column, unit, notes = found
    rows = Rows(log, clock, [column], max(column, *log.when) + 1)
    time, speed = (np.concatenate(parts, axis=-1) for parts in zip(*rows, strict=True))
    time, firsts = np.unique(time, return_index=True)

    if len(time) < 2 or np.median(np.diff(time)) < 1e-3:
        raise FileError(
            f"{log.path}: Its times are too few, or too close to be seconds (a spreadsheet counts "
            "days). Give timestamps or seconds."
        )

    kinds = {
        DATED if kind == SECONDS and start > _UNIX_TIME else kind
        for kind, start in ((clock.kind, time[0]), (voyage.clock.kind, voyage.start))
    }
    if len(kinds) > 1 and SECONDS in kinds:
        if offset is None:
            raise InputError(
                f"The record tells the time in {voyage.clock.kind} and the GPS log in "
                f"{clock.kind}. Give `gps_offset=`: the seconds from the record's first sample to "
                "the log's first row."
            )
        time = time - time[0] + voyage.start
        notes.append(f"The GPS log is taken to begin {offset:g} s after the record.")
    else:
        if len(kinds) > 1:  # one of them has no dates
            time = time + DAY * np.round((voyage.start - time[0]) / DAY)
        zones = "" if clock.zoned == voyage.clock.zoned else " (UTC, where no zone is given)"
        moved = f", after adding {offset:g} s to its times" if offset else ""
        notes.append(f"The GPS log is taken to keep the record's time{zones}{moved}.")
    return time + (offset or 0) - voyage.origin, unit * speed[0, firsts], notes, rows.warnings
