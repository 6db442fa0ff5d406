"""The figures of a bow-form study."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from hullice.geometry.cutting.cuts import X, Y, Z, cut
from hullice.geometry.hull import Hull, cut_level
from hullice.methods import integral
from hullice.report.figures.style import PALETTE, dress, new_figure
from hullice.studies.optimisation.result import METHODS, StudyResult
from hullice.studies.spaces.variables import shown
from hullice.units import KNOT, Floats

_BEFORE, _AFTER, _FAINT = "#333333", PALETTE[3], "#D5D5D5"
_MOST_POINTS = 5000


def study_figures(result: StudyResult) -> dict[str, Figure]:
    """All the figures, by the names of their files."""
    return {
        "lines": lines_figure(result),
        "convergence": convergence_figure(result),
        "front": front_figure(result),
        "sensitivity": sensitivity_figure(result),
    }


def lines_figure(result: StudyResult) -> Figure:
    """The forebody before and after, with the two waterlines' stems at one place."""
    figure = new_figure(
        f"{result.baseline.name}: lines before and after",
        (11, 5.8),
        result.summary(),
        result.warnings,
    )
    panels = figure.subplot_mosaic([["profile", "body"], ["plan", "body"]], width_ratios=[2.1, 1])
    panels["plan"].sharex(panels["profile"])
    base = result.baseline
    length, draft = base.need("length"), base.need("draft")
    for hull, colour, width in ((result.best, _AFTER, 1.2), (base, _BEFORE, 0.6)):
        mesh = hull.need("triangles")
        ahead = (mesh[:, :, X].max(axis=1) > hull.need("length") - 0.55 * length) & (
            mesh[:, :, Z].min(axis=1) < 2.5 * draft
        )
        mesh = mesh[ahead] + np.array([length - hull.need("length"), 0, 0], dtype=mesh.dtype)
        for share in (0.001, 0.25, 0.5, 0.75):
            buttock = cut(mesh, Y, share * base.beam / 2)
            bold = 2 if share < 0.1 else 1  # the stem
            _draw(panels["profile"], buttock[:, :, [X, Z]], colour, width * bold)
        for z, bold in _levels(hull):
            _draw(panels["plan"], _port(cut(mesh, Z, z))[:, :, [X, Y]], colour, width * bold)
        for share in (0.5, 0.7, 0.8, 0.85, 0.9, 0.95):
            _draw(panels["body"], _port(cut(mesh, X, share * length))[:, :, [Y, Z]], colour, width)
    for name in ("profile", "body"):
        panels[name].axhline(draft, color=PALETTE[0], linewidth=0.8)
    panels["plan"].set_xlim(0.48 * length, min(panels["profile"].dataLim.x1, 1.3 * length) * 1.01)
    dress(panels["profile"], "Stem, and buttocks at B/8, B/4 and 3B/8", "", "z, m")
    dress(
        panels["plan"],
        "The waterline, and those at a third and two thirds of the draft",
        "x, m",
        "y, m",
    )
    dress(panels["body"], "Sections from 0.5 to 0.95 L", "y, m", "z, m")
    keys = [
        Line2D([], [], color=_BEFORE, label="Baseline"),
        Line2D([], [], color=_AFTER, label="Best"),
    ]
    panels["plan"].legend(handles=keys, loc="lower left", frameon=False, ncols=2)
    return figure


def _levels(hull: Hull) -> list[tuple[float, int]]:
    draft = hull.need("draft")
    return [(draft / 3, 1), (2 * draft / 3, 1), (cut_level(hull.need("triangles"), draft), 2)]


def _port(segments: Floats) -> Floats:
    return np.stack([segments[..., X], abs(segments[..., Y]), segments[..., Z]], axis=-1)


def _draw(axes: Axes, segments: Floats, colour: str, width: float) -> None:
    # One path for the cut keeps a page small, where a collection would hold thousands.
    gaps = np.full((len(segments), 1, 2), np.nan)
    path = np.concatenate([segments, gaps], axis=1).reshape(-1, 2)
    axes.plot(*path.T, color=colour, linewidth=width, solid_capstyle="round")
    axes.set_aspect("equal", adjustable="box")


def _gain(result: StudyResult) -> tuple[Floats, str]:
    """Each design's gain, and its label."""
    if result.gain is None:
        return result.designs["integral_gain_pct"], "Gain by integral alone, %"
    return result.designs["gain_pct"], "Least gain by any method, %"


def convergence_figure(result: StudyResult) -> Figure:
    """The best gain so far on each island, by generation."""
    designs, (gain, label) = result.designs, _gain(result)
    caption = "The islands search apart from one another: where they agree, the search has settled."
    if result.families:
        caption = (
            "Each family has islands of its own. Those of a family that is barred draw no line."
        )
    figure = new_figure(f"{result.baseline.name}: convergence", (8, 4.6), caption)
    axes = figure.subplots()
    best = np.full((designs["island"].max(), designs["generation"].max()), np.nan)
    cells = designs["island"] - 1, designs["generation"] - 1
    np.fmax.at(best, cells, np.where(designs["feasible"], gain, np.nan))
    best, steps = np.fmax.accumulate(best, axis=1), np.arange(1, best.shape[1] + 1)
    axes.plot(steps, np.fmax.reduce(best), color=_AFTER, linewidth=2.2, marker=".", label="Best")
    for island, line in enumerate(best[:50]):
        axes.plot(
            steps, line, color=_BEFORE, linewidth=0.7, label=None if island else "Each island"
        )
    axes.axhline(0, color="black", linewidth=0.8, linestyle=":", label="Baseline")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, loc="center right")
    dress(axes, "Best design so far that keeps the constraints", "Generation", label)
    return figure


def front_figure(result: StudyResult) -> Figure:
    """The gain in ice against open-water resistance, for the designs that were tried."""
    designs, (gain, label) = result.designs, _gain(result)
    water = designs["open_water_kN"]
    figure = new_figure(f"{result.baseline.name}: ice against open water", (8, 5))
    axes = figure.subplots()
    known = np.isfinite(water)
    sample = known & (np.cumsum(known) % (known.sum() // _MOST_POINTS + 1) == 0)
    for rows, colour, name in (
        (~designs["feasible"], _FAINT, "Breaks a constraint"),
        (designs["feasible"], PALETTE[5], "Keeps the constraints"),
    ):
        rows = rows & sample
        axes.scatter(water[rows], gain[rows], 5, colour, linewidths=0, label=name, rasterized=True)
    front = np.flatnonzero(designs["front"])
    front = front[np.argsort(water[front])]
    axes.plot(water[front], gain[front], color=PALETTE[0], linewidth=2, label="Front")
    best = result.gains[integral.METHOD.name] if result.gain is None else result.gain
    for forces, height, colour, name in (
        (result.baseline_forces, 0, "black", "Baseline"),
        (result.best_forces, 100 * (best or 0), _AFTER, "Best in ice"),
    ):
        axes.plot((forces["open_water"] or 0) / 1e3, height, "D", color=colour, label=name)
    if result.families:
        _mark_families(axes, result.families)
    columns = 4 if result.families else 5
    figure.legend(
        frameon=False, fontsize=9, loc="outside lower center", ncols=columns, markerscale=1.4
    )
    speed = f"Open-water resistance at {result.open_water_speed / KNOT:.3g} kn, kN"
    sought = "" if result.objective == "pareto" else "; this search was for ice alone"
    dress(axes, f"Up and to the left is better{sought}", speed, label)
    return figure


def _mark_families(axes: Axes, families: Mapping[str, Any]) -> None:
    water, gain = families["open_water_kN"], families["gain_pct"]
    for row, (name, marker) in enumerate(zip(families["bow_form"], "svo^P", strict=True)):
        if np.isfinite(water[row]):
            label = f"Best {name}" if families["feasible"][row] else f"Best {name} (barred)"
            style: dict[str, Any] = {"color": _BEFORE, "fillstyle": "none", "markersize": 7}
            axes.plot(water[row], gain[row], marker, label=label, **style)


def sensitivity_figure(result: StudyResult) -> Figure:
    """The gain by each method as one variable moves, with the others as in the best design."""
    variables = [v for v in result.variables if v.high > v.low] or list(result.variables)
    columns = min(len(variables), 4)
    rows = math.ceil(len(variables) / columns)
    figure = new_figure(
        f"{result.baseline.name}: sensitivity to each variable",
        (max(2.75 * columns, 7.5), 1 + 3 * rows),
    )
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for index, (axes, variable) in enumerate(zip(panels, variables, strict=False)):
        chosen = result.sensitivity["variable"] == variable.name
        sweep = {name: values[chosen] for name, values in result.sensitivity.items()}
        x, half = sweep["value"], np.ptp(sweep["value"]) / (2 * chosen.sum() - 2)
        for value in x[~sweep["feasible"]]:
            axes.axvspan(value - half, value + half, color="#ECECEC", linewidth=0, zorder=0)
        for name, colour in zip(METHODS, PALETTE, strict=False):
            if result.gains[name] is not None:
                axes.plot(x, sweep[f"{name}_gain_pct"], color=colour, label=name)
        for value, colour, style, name in (
            (variable.baseline, "black", ":", "Baseline's value"),
            (variable.best, _AFTER, "--", "Best design's value"),
        ):
            axes.axvline(shown(value, variable.unit), color=colour, linestyle=style, label=name)
        unit = {"deg": ", °", "m": ", m", "": ""}[variable.unit]
        dress(axes, "", variable.name + unit, "" if index % columns else "Gain, %")
    for axes in panels[len(variables) :]:
        axes.set_visible(False)
    keys = [
        *panels[0].get_legend_handles_labels()[0],
        Patch(color="#ECECEC", label="Breaks a constraint"),
    ]
    figure.legend(handles=keys, frameon=False, fontsize=9, loc="outside lower center", ncols=5)
    return figure
