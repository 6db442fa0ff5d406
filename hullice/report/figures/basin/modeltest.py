"""Figures of a model test: its plan, its runs at full scale, and a fit's residuals."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullice.modeltest.calibration.calibrator import Calibration
from hullice.modeltest.corrections import Correction
from hullice.modeltest.planning import Plan
from hullice.modeltest.reduction import Reduction
from hullice.modeltest.runs import Mask, Texts, counted
from hullice.report.figures.style import PALETTE, dress, literal, new_figure
from hullice.units import KNOT, Floats

_MARKERS = {"level": "o", "presawn": "s", "pack": "^", "open": "x", "limit": "D"}
_LINES = {"level": "-", "presawn": "--", "pack": ":"}
_COLOURS = PALETTE[:7]


def plan_figure(test: Plan, name: str) -> Figure:
    title = f"{name} at 1:{test.scale.ratio:g}: predicted tow force"
    figure = new_figure(title, (8.5, 5.6), f"By {test.method}, at model scale.", test.warnings)
    panel = figure.subplots()
    sheet = np.char.mod("%.1f mm", test.thickness * 1e3)
    for rows, condition, style in _series(test.condition, sheet, ~np.isnan(test.total)):
        cover = np.nan_to_num(test.concentration)
        for number, value in dict.fromkeys(zip(test.sheet[rows], cover[rows], strict=True)):
            line = np.flatnonzero(rows & (test.sheet == number) & (cover == value))
            line = line[np.argsort(test.speed[line])]
            panel.plot(test.speed[line], test.total[line], linestyle=_LINES[condition], **style)
            if condition == "pack":
                end = test.speed[line[-1]], test.total[line[-1]]
                panel.annotate(f"{value:.0%}", end, (5, -3), textcoords="offset points", size=7)
    order = np.argsort(test.speed)
    panel.plot(test.speed[order], test.open_water[order], "k", linewidth=1, label="open water")
    dress(panel, "Total, with open water", "Carriage speed, m/s", "Tow force, N")
    panel.set_ylim(bottom=0)
    _legend(figure, panel, test.condition, sheet)
    return figure


def reduction_figure(test: Reduction, corrected: Correction | None = None) -> Figure:
    doubts = [*test.warnings, *(corrected.warnings if corrected else ())]

    forces = {"Total" if not np.isnan(test.total).all() else "Ice": np.fmax(test.total, test.ice)}
    if corrected:
        forces["Corrected to the target"] = np.fmax(corrected.total, corrected.ice)
    size = (3.5 + 4.5 * len(forces), 5.2)
    figure = new_figure(
        f"{test.hull.name}: runs at full scale", size, f"{test.hull.summary()}.", doubts
    )
    panels = figure.subplots(1, len(forces), sharey=True, squeeze=False)[0]
    for panel, (title, force) in zip(panels, forces.items(), strict=True):
        _scatter(panel, test.speed / KNOT, force / 1e3, test.condition, test.sheet)
        dress(panel, title, "Speed, kn", "Resistance, kN")
        panel.update_datalim([(0, 0)])
    _legend(figure, panels[0], test.condition, test.sheet)
    return figure


def calibration_figure(fit: Calibration) -> Figure:
    title = f"{fit.method} fitted to {counted(len(fit.errors))}: mean error {fit.mean_error:.1%}"
    caption = "At full scale. This is a fit; only the left-out errors test it."
    figure = new_figure(title, (11, 8), caption, fit.warnings)
    (parity, crossed), (by_speed, by_thickness) = figure.subplots(2, 2)
    group = fit.hull if len(set(fit.hull)) > 1 else fit.sheet
    _scatter(parity, fit.measured / 1e3, fit.predicted / 1e3, fit.condition, group)
    parity.axline((0, 0), slope=1, color="black", linewidth=0.8)
    dress(parity, "Fitted against measured", "Measured, kN", "Fitted, kN")
    panels = [
        (by_speed, "Residuals by speed", "Speed, kn", fit.speed / KNOT, fit.errors),
        (by_thickness, "Residuals by thickness", "Thickness, m", fit.thickness, fit.errors),
    ]
    if fit.left_out_errors:
        way, errors = list(fit.left_out_errors.items())[-1]
        title = f"With each {way} left out: mean {np.nanmean(abs(errors)):.1%}"
        panels.append((crossed, title, "Measured, kN", fit.measured / 1e3, errors))
    else:
        crossed.set_visible(False)
    reach = max(1, *(110 * np.nanmax(abs(errors)) for *_, errors in panels))
    for panel, title, label, x, errors in panels:
        _scatter(panel, x, 100 * errors, fit.condition, group)
        panel.axhline(0, color="black", linewidth=0.8)
        panel.set_ylim(-reach, reach)
        dress(panel, title, label, "Error, % of measured")
    _legend(figure, parity, fit.condition, group)
    return figure


def _colours(group: Texts) -> dict[str, str]:
    """A colour for each sheet or hull, or none where they are too many to tell apart."""
    names = [name for name in dict.fromkeys(group.tolist()) if name]
    return dict(zip(names, _COLOURS, strict=False)) if len(names) <= len(_COLOURS) else {}


def _series(
    condition: Texts, group: Texts, shown: Mask
) -> Iterator[tuple[Mask, str, dict[str, Any]]]:
    colours = _colours(group)
    sets = {colour: group == name for name, colour in colours.items()}
    sets["black" if colours else _COLOURS[0]] = ~np.isin(group, list(colours))
    size = 5 if len(group) < 500 else 1.5
    for name, marker in _MARKERS.items():
        for colour, members in sets.items():
            if (rows := members & shown & (condition == name)).any():
                yield rows, name, {"color": colour, "marker": marker, "markersize": size}


def _scatter(panel: Axes, x: Floats, y: Floats, condition: Texts, group: Texts) -> None:
    for rows, _, style in _series(condition, group, ~np.isnan(y)):
        panel.plot(x[rows], y[rows], linestyle="", alpha=0.85, **style)


def _legend(figure: Figure, panel: Axes, condition: Texts, group: Texts) -> None:
    """Markers tell the condition, and colours the sheet or hull."""
    handles, labels = panel.get_legend_handles_labels()
    for name, marker in _MARKERS.items():
        if name in condition:
            handles += panel.plot([], [], marker, color="black", markersize=5)
            labels.append(name)
    for name, colour in _colours(group).items():
        handles += panel.plot([], [], color=colour, linewidth=6)
        labels.append(literal(f"sheet {name}" if len(name) < 4 else name[:30]))
    figure.legend(handles, labels, loc="outside right center", frameon=False, fontsize=9)
