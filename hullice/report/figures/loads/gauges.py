"""A strain record with its events marked, and their peaks against speed."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullice.loads.formulas import NORMAL_EXPONENT
from hullice.loads.gauges.measured import MeasuredLoads
from hullice.loads.gauges.speeds import LEAST_SPEED, PowerLaw
from hullice.report.figures.style import PALETTE, dress, new_figure
from hullice.units import KNOT


def gauges_figure(name: str, result: MeasuredLoads) -> Figure:
    peaks = {}
    if any(event.speed is not None for event in result.events):
        peaks["stress"] = result.stress_fit
        if any(event.peak_pressure is not None for event in result.events):
            peaks["pressure"] = result.pressure_fit
    figure = new_figure(
        f"{name}: ice load events", (11, 8.2 if peaks else 4.8), "", result.warnings
    )
    panels = figure.subplot_mosaic(
        [["record"] * len(peaks), list(peaks)] if peaks else [["record"]]
    )
    _record(panels["record"], result)
    for what, fit in peaks.items():
        _against_speed(panels[what], result, what, fit)
    return figure


def _record(panel: Axes, result: MeasuredLoads) -> None:
    time, stress = result.trace.T
    length = np.ptp(time)
    unit, seconds = ("h", 3600) if length > 14400 else ("min", 60) if length > 1800 else ("s", 1)
    origin = time[0] if time[0] > 1e8 else 0
    step = max(np.median(np.diff(time)) if len(time) > 1 else 0, length / 8000)
    gaps = np.flatnonzero(np.diff(time) > 5 * step) + 1
    x, y = (np.insert(values, gaps, np.nan) for values in ((time - origin) / seconds, stress / 1e6))
    panel.plot(x, y, color=PALETTE[0], linewidth=0.7, label="Highest of all gauges")
    events = result.events
    if 0 < len(events) <= 300:  # more would only tint the whole panel
        spans = [((e.start - origin) / seconds, e.duration / seconds) for e in events]
        where = panel.get_xaxis_transform()
        panel.broken_barh(spans, (0, 0.86), transform=where, color=PALETTE[1], alpha=0.25, lw=0.5)
    panel.plot(
        [(event.peak_time - origin) / seconds for event in events],
        [event.peak_stress / 1e6 for event in events],
        "o",
        color=PALETTE[3],
        ms=4 if len(events) <= 300 else 1.5,
        label=f"Events: {len(events):,}",
    )
    for level, style, label in (
        (result.threshold, "--", "Threshold"),
        (result.release, ":", "Release"),
    ):
        panel.axhline(level / 1e6, color="black", linestyle=style, linewidth=0.9, label=label)
    panel.set_ylim(0, 1.17 * panel.get_ylim()[1])
    panel.margins(x=0.005)
    panel.legend(fontsize=8.5, frameon=False, ncols=4, loc="upper left")
    dress(panel, "The record, less its zeros", f"Time, {unit}", "Von Mises stress, MPa")


def _against_speed(panel: Axes, result: MeasuredLoads, what: str, fit: PowerLaw | None) -> None:
    rows = [(e.speed, getattr(e, f"peak_{what}"), not e.fault) for e in result.events]
    speed, peak, whole = np.array(rows, float).T
    used = (whole > 0) & (speed >= LEAST_SPEED) & (peak > 0)
    x, y = speed / KNOT, peak / 1e6
    size = 4.5 if len(x) <= 300 else 2
    panel.plot(x[used], y[used], "o", color=PALETTE[0], ms=size, alpha=0.6, mew=0, label="Events")
    if np.isfinite(x + y)[~used].any():
        label = "Not fitted: faulty, stopped or astern"
        panel.plot(x[~used], y[~used], "x", color=PALETTE[6], ms=size + 1, label=label)
    if fit:
        v = np.linspace(0, 1.05 * speed[used].max(), 300)
        v = v[v >= (0 if fit.exponent > 0 else speed[used].min())]
        label = f"Fit: exponent {fit.exponent:.3f} ± {fit.exponent_error:.3f}"
        panel.plot(v / KNOT, fit.coefficient * v**fit.exponent / 1e6, color=PALETTE[3], label=label)
        # The paper's formula is for a force, so only its shape carries over.
        level = np.exp(np.mean(np.log(y[used] / speed[used] ** NORMAL_EXPONENT)))
        label = f"The paper's exponent {NORMAL_EXPONENT}, level fitted"
        panel.plot(v / KNOT, level * v**NORMAL_EXPONENT, "--", color="black", label=label)
    panel.set_xlim(left=min(0, panel.get_xlim()[0]) if np.nanmin(x) < 0 else 0)
    panel.set_ylim(0, 1.35 * panel.get_ylim()[1])
    panel.legend(fontsize=8.5, frameon=False, loc="upper left")
    dress(panel, f"Peak {what} against speed", "Speed as the event began, kn", f"Peak {what}, MPa")
