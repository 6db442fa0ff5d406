"""A voyage along its distance: the ice, the speed, and the time and fuel so far."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullice.geometry.hull import Hull
from hullice.performance.routing.voyage import Voyage
from hullice.report.figures.style import PALETTE, dress, literal, new_figure
from hullice.units import KNOT, MILE, Floats

_RISKS = {
    "normal": (PALETTE[2], "POLARIS: normal"),
    "elevated": (PALETTE[1], "Elevated risk"),
    "special": (PALETTE[3], "Special consideration"),
    "": (PALETTE[6], ""),
}
_MOST_NAMES = 25


def voyage_figure(hull: Hull, voyage: Voyage) -> Figure:
    legs, edges = voyage.legs, np.r_[0, voyage.distance.cumsum()] / MILE
    title = f"{hull.name}: {edges[-1]:,.6g} nm"
    if not np.isnan(voyage.total_time):
        hours, tonnes = voyage.total_time / 3600, voyage.total_fuel / 1e3
        title += f" in {hours:,.1f} hours, on {tonnes:,.1f} t of fuel"
    figure = new_figure(title, (10, 8), f"{hull.summary()}; by {voyage.method}.", voyage.warnings)
    ice, speed, spent = figure.subplots(3, sharex=True)
    middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)

    def bars(panel: Axes, which: Any, heights: Floats, label: str, **style: Any) -> None:
        if which.any():
            lines: dict[str, Any] = {"edgecolor": "white", "lw": 0.5 * (len(widths) < 100)}
            panel.bar(middles[which], heights[which], widths[which], label=label, **lines | style)

    brash, icy = legs.channel > 0, (legs.channel == 0) & (legs.thickness * (legs.cover > 0) > 0)
    bars(ice, legs.ridges > 0, legs.keel, "Ridges' mean keel", color=PALETTE[4])
    bars(ice, icy & (legs.cover >= 1), legs.thickness, "Level ice", color=PALETTE[0])
    bars(ice, icy & (legs.cover < 1), legs.thickness, "Pack ice", color=PALETTE[5])
    bars(ice, brash, legs.channel, "Brash channel", color=PALETTE[6])
    dress(ice, "", "", "Ice, m")
    ice.set_ylim(max(ice.get_ylim()[1], 1), 0)
    _name_legs(ice, middles, voyage.names, edges[-1])

    risk = np.full(len(widths), "") if voyage.operation is None else voyage.operation
    for name, (colour, label) in _RISKS.items():
        bars(speed, risk == name, voyage.speed / KNOT, label, color=colour)
    if (ridged := (legs.ridges > 0) & (voyage.speed > 0)).any():
        ends = (values[ridged] / KNOT for values in (voyage.speed_low, voyage.speed_high))
        speed.vlines(middles[ridged], *ends, color="black", label="8 runs in 10")
    for which, mark, label in (
        (voyage.rams >= 1, "v", "Ramming"),
        (voyage.speed == 0, "X", "Cannot be sailed"),
    ):
        if which.any():
            heights = voyage.speed_high[which] / KNOT + 0.8
            speed.plot(middles[which], heights, mark, color="black", label=label)
    dress(speed, "", "", "Speed, kn")

    spent.plot(edges, np.r_[0, voyage.time.cumsum()] / 3600, color="black", label="Hours")
    spent.plot(
        edges, np.r_[0, voyage.fuel.cumsum()] / 1e3, color=PALETTE[3], label="Tonnes of fuel"
    )
    dress(spent, "", "Distance, nm", "So far")
    spent.set(xlim=(0, edges[-1] or 1), ylim=(0, None))
    for panel in (ice, speed, spent):
        if panel.get_legend_handles_labels()[0]:
            panel.legend(frameon=False, fontsize=9, loc="upper left", bbox_to_anchor=(1, 1))
    figure.align_ylabels()
    return figure


def _name_legs(panel: Axes, middles: Floats, names: tuple[str, ...], whole: float) -> None:
    """Above the panel, leaving out a name that would run into the one before."""
    shown: dict[float, str] = {}
    for middle, name in zip(middles, names, strict=True):
        if middle - max(shown, default=-np.inf) > whole / (2 * _MOST_NAMES):
            shown[middle] = literal(name[:24])
    top = panel.secondary_xaxis("top")
    top.set_xticks(
        [*shown], [*shown.values()], rotation=45, ha="left", rotation_mode="anchor", fontsize=8.5
    )
