"""hullice gauges"""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from hullice.cli.groups import with_groups
from hullice.cli.guard import protect
from hullice.cli.options import Text, in_si, option
from hullice.cli.output import Column, Output
from hullice.cli.progress import progress
from hullice.errors import located
from hullice.loads.formulas import NORMAL_EXPONENT
from hullice.loads.gauges.measured import LONGEST_EVENT, THRESHOLD, MeasuredLoads, measured_loads
from hullice.loads.gauges.rosette import STEEL_MODULUS, STEEL_POISSON_RATIO
from hullice.loads.gauges.speeds import PowerLaw
from hullice.report import figures
from hullice.units import KNOT, quantity


def _columns(result: MeasuredLoads, pressures: bool, as_text: bool) -> list[Column]:
    def numbers(name: str, unit: float = 1.0) -> Any:
        return np.array([getattr(event, name) for event in result.events], float) / unit

    def words(name: str) -> Any:
        return np.array([getattr(event, name) for event in result.events], object)

    major, minor = numbers("principal_stresses", 1e6).reshape(-1, 2).T
    columns = [
        Column("start_s", "start\ns", numbers("start"), ".2f"),
        Column("end_s", "end\ns", numbers("end"), ".2f"),
        Column("duration_s", "duration\ns", numbers("duration").round(6), ".2f"),
        Column("gauge", "gauge", words("gauge")),
        Column("peak_stress_MPa", "peak\nMPa", numbers("peak_stress", 1e6).round(4), ".1f"),
        Column("principal_1_MPa", "σ1\nMPa", major.round(4), "z.1f"),
        Column("principal_2_MPa", "σ2\nMPa", minor.round(4), "z.1f"),
        Column("peak_s", "peak at\ns", numbers("peak_time"), ".2f"),
        Column("speed_kn", "speed\nkn", numbers("speed", KNOT).round(4), ".2f"),
    ]
    if pressures:
        pressure = numbers("peak_pressure", 1e6).round(6)
        columns.append(Column("peak_pressure_MPa", "pressure\nMPa", pressure, ".3f"))
    notes = [
        Column("timestamp", "timestamp", words("timestamp")),
        Column("fault", "fault", words("fault"), null=""),
    ]
    return columns + [column for column in notes if any(column.values) or not as_text]


def _fit_keys(fit: PowerLaw | None) -> dict[str, float] | None:
    if fit is None:
        return None
    return {
        "exponent": fit.exponent,
        "exponent_error": fit.exponent_error,
        "at_1_m_s_MPa": fit.coefficient / 1e6,
        "events": fit.events,
    }


def _heading(name: str, result: MeasuredLoads) -> list[str]:
    working = np.isfinite(list(result.gauge_peaks.values())).sum()
    events = "1 event" if len(result.events) == 1 else f"{len(result.events):,} events"
    lines = [
        f"{name}: {result.samples:,} samples, {working} of {len(result.gauge_peaks)} rosettes "
        f"working, {events}"
    ]
    lines += [
        f"Fit to {fit.events:,} events: peak {what} = {fit.coefficient / 1e6:.4g} MPa × (V in m/s)^"
        f"{fit.exponent:.3f} ± {fit.exponent_error:.3f}; the paper's exponent is {NORMAL_EXPONENT}"
        for what, fit in (("stress", result.stress_fit), ("pressure", result.pressure_fit))
        if fit
    ]
    if result.events and not result.stress_fit:
        lines.append("No power law is fitted: that takes three whole events at different speeds.")
    return lines


@with_groups
def command(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="One voyage's records: time, NAME_a, NAME_b and NAME_c in microstrain for each "
            "rosette, and optionally speed_kn.",
        ),
    ],
    output: Output,
    threshold: Annotated[
        Text,
        option(
            "Events", "MPA", f"Von Mises stress that makes an event. Default: {THRESHOLD / 1e6:g}."
        ),
    ] = None,
    release: Annotated[
        Text, option("Events", "MPA", "Stress that bounds an event. Default: half the threshold.")
    ] = None,
    longest_event: Annotated[
        Text,
        option(
            "Events", "S", f"A longer load is taken for a new zero. Default: {LONGEST_EVENT:g}."
        ),
    ] = None,
    gps: Annotated[
        Path | None, option("Record", "FILE", "A log of time and speed_kn, at any rate.")
    ] = None,
    gps_offset: Annotated[
        Text, option("Record", "S", "Added to the GPS log's times, such as -18 or 9h.")
    ] = None,
    date_order: Annotated[
        Text, option("Record", "ORDER", "dmy, mdy or ymd, for dates such as 02/10/2012.")
    ] = None,
    influence: Annotated[
        Path | None,
        option("Plating", "FILE", "Stress for unit pressure: a row a gauge, a column a patch."),
    ] = None,
    modulus: Annotated[
        Text, option("Plating", "GPA", f"Of the steel. Default: {STEEL_MODULUS / 1e9:g}.")
    ] = None,
    poisson_ratio: Annotated[
        Text, option("Plating", "NU", f"Default: {STEEL_POISSON_RATIO:g}.")
    ] = None,
) -> None:
    """Ice load events from strain gauge records: peaks, durations, speeds and pressures.

    Example: hullice gauges day1.csv day2.csv --threshold 30 --gps gps.csv --plot events.png
    """
    given = in_si(
        threshold=(threshold, "stress", "MPa"),
        release=(release, "stress", "MPa"),
        longest_event=(longest_event, "time", "s"),
        elastic_modulus=(modulus, "stress", "GPa"),
        poisson_ratio=(poisson_ratio, "number", None),
    )
    if gps_offset is not None:
        with located("--gps-offset"):
            given["gps_offset"] = quantity(gps_offset, "time", "s")
    # Windows leaves wildcards to the program.
    files = [found for f in files for found in sorted(_matches(f)) or [f]]
    # A voyage takes a while to read, so a slip in an output's name is caught first.
    protect([*files, gps, influence], output.csv, output.plot)
    sizes, read = sum(file.stat().st_size for file in files if file.is_file()), 0
    with progress("bytes", sign_off=False) as tell:

        def advance(count: int) -> None:
            nonlocal read
            tell(read := read + count, sizes)

        result = measured_loads(
            files, gps=gps, influence=influence, date_order=date_order, progress=advance, **given
        )
    name = f"{files[0].name} and {len(files) - 1} more" if len(files) > 1 else files[0].name

    output.save(
        _columns(result, influence is not None, as_text=False),
        lambda: figures.gauges_figure(name, result),
    )
    shown = _columns(result, influence is not None, as_text=not output.json)
    output.show(
        _heading(name, result),
        {
            "samples": result.samples,
            "threshold_MPa": result.threshold / 1e6,
            "release_MPa": result.release / 1e6,
            "gauge_peaks_MPa": {g: round(peak / 1e6, 4) for g, peak in result.gauge_peaks.items()},
            "stress_fit": _fit_keys(result.stress_fit),
            "pressure_fit": _fit_keys(result.pressure_fit),
            "paper_exponent": NORMAL_EXPONENT,
        },
        {"events": shown} if result.events or output.json else {},
        result.assumptions,
        result.warnings,
    )


def _matches(path: Path) -> list[Path]:
    return list(path.parent.glob(path.name)) if "*" in path.name and not path.exists() else []
