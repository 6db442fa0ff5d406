"""The Polar Class sub-regions and design patches, drawn on the waterline."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullice.geometry.hull import Hull
from hullice.loads.polar import Patch, PolarClassLoads
from hullice.report.figures.style import PALETTE, dress, new_figure

_BOW, _NON_BOW = PALETTE[7], PALETTE[4]


def polar_class_figure(hull: Hull, result: PolarClassLoads) -> Figure:
    """From the loads of one displacement, measured on this hull."""
    title = f"{hull.name}: {result.polar_class} design loads, an estimate and not an approval"
    figure = new_figure(title, (10, 7.6), f"{hull.summary()}.", result.warnings)
    panels = figure.subplot_mosaic("ww;fp", height_ratios=[1.7, 1])
    _waterline(panels["w"], hull, result)

    numbers = [f"Sub-region {n + 1}" for n in range(len(result.regions.x))]
    forces = np.append(result.regions.force, result.non_bow.force) / 1e6
    bars = panels["f"].barh([*numbers, "Non-bow"], forces, color=[*PALETTE[:4], _NON_BOW])
    panels["f"].bar_label(bars, fmt="%.2f", padding=3, fontsize=9)
    panels["f"].invert_yaxis()
    panels["f"].margins(x=0.12)
    dress(panels["f"], "Force", "MN", "")

    panel = panels["p"]
    for name, patch, colour in (("Bow", result.bow, _BOW), ("Non-bow", result.non_bow, _NON_BOW)):
        x, y = patch.width * np.array([0, 1, 1, 0]), patch.height * np.array([0, 0, 1, 1])
        panel.fill(x, y, fill=False, color=colour, linewidth=2, label=f"{name}: {_words(patch)}")
    panel.set_ylim(0, 2 * float(max(result.bow.height, result.non_bow.height)))
    panel.legend(fontsize=8.5, frameon=False, loc="upper left")
    dress(panel, "Design patches", "Width, m", "Height, m")
    return figure


def _words(patch: Patch) -> str:
    return (
        f"{patch.force / 1e6:.2f} MN on {patch.width:.2f} × {patch.height:.2f} m, "
        f"{patch.pressure / 1e6:.2f} MPa"
    )


def _waterline(panel: Axes, hull: Hull, result: PolarClassLoads) -> None:
    line, regions, end = hull.waterline, result.regions, result.bow_length or 0.0
    aft, half = np.append(0, line.x[-1] - line.x[::-1]), np.append(0, line.breadth[::-1] / 2)
    girth = np.append(0, np.cumsum(np.hypot(np.diff(aft), np.diff(half))))
    middles = np.interp(regions.x, aft, girth)
    if end == 0:  # a flat bow has its sub-regions across its face
        middles = half[1] * (np.arange(len(middles)) + 0.5) / len(middles)
    reach = max(1.7 * end, 1.6 * hull.beam)
    shown = aft <= reach
    panel.fill_between(aft[shown], half[shown], color="#eeeeee", linewidth=0)
    panel.plot(aft[shown], half[shown], color="#666666", linewidth=1)
    edges = np.linspace(0, end, len(regions.x) + 1)
    for n, x in enumerate(regions.x):
        along = np.linspace(edges[n], edges[n + 1], 50)
        alpha, flare = np.degrees([regions.waterline_angle[n], regions.flare[n]])
        label = (
            f"{n + 1}: α {alpha:.1f}°, β′ {flare:z.1f}°, {regions.force[n] / 1e6:.2f} MN, "
            f"{regions.line_load[n] / 1e6:.2f} MN/m, {regions.pressure[n] / 1e6:.2f} MPa"
        )
        panel.fill_between(
            along, np.interp(along, aft, half), color=PALETTE[n], alpha=0.5, lw=0, label=label
        )
        y = float(np.interp(middles[n], girth, half))
        panel.plot(x, y, "o", color=PALETTE[n], markeredgecolor="white", zorder=4)
        panel.annotate(str(n + 1), (x, y), (5, 7), textcoords="offset points", fontweight="bold")
    # Each patch is drawn to its width along the plating, the bow's where the force is largest.
    for name, patch, middle, colour in (
        ("Bow", result.bow, middles[regions.force.argmax()], _BOW),
        ("Non-bow", result.non_bow, np.interp((end + aft[shown][-1]) / 2, aft, girth), _NON_BOW),
    ):
        at = middle + patch.width * np.linspace(-0.5, 0.5, 20)
        points = np.interp(at, girth, aft), np.interp(at, girth, half)
        panel.plot(*points, color=colour, lw=4, solid_capstyle="butt", label=f"{name} patch")
    panel.set(xlim=(reach, -0.04 * reach), ylim=(0, 0.58 * hull.beam), aspect="equal")
    panel.legend(fontsize=8.5, loc="lower left", framealpha=0.9, edgecolor="none")
    dress(panel, "Sub-regions on the waterline", "Aft of the stem, m", "Half-breadth, m")
