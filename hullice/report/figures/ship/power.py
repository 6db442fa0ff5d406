"""The power that a speed takes."""

import numpy as np
from matplotlib.figure import Figure

from hullice.performance.answer import Answer
from hullice.report.figures.style import (
    TENTHS,
    THICKNESS,
    coloured,
    dress,
    literal,
    new_figure,
    ship_caption,
)


def power_figure(needed: Answer) -> Figure:
    """From an answer on the axes (thickness, concentration, speed), along the longest of them."""
    ice, drive = needed.conditions, needed.drive
    what, unit, installed = "bollard pull", "kN", drive.bollard_pull
    if "power" in needed:
        what, unit, installed = "power", "kW", drive.shaft_power
    quantity, pack = needed[what.replace(" ", "_")], ice.concentration is not None
    tenths = np.zeros(1) if ice.concentration is None else 10 * ice.concentration
    axes = [np.ravel(axis) for axis in (ice.thickness, tenths, needed.knots)]
    along = max((0, 2, 1), key=lambda axis: len(axes[axis]))
    held, order = [axis for axis in range(3) if axis != along], np.argsort(axes[along])
    x = axes[along][order]
    value, low, high = (
        np.moveaxis(end / 1e3, along, -1).reshape(-1, len(x))[:, order]
        for end in quantity.ends.values()
    )

    title = f"{needed.hull.name}: {what} needed in {'pack' if pack else 'level'} ice"
    figure = new_figure(title, (8, 6.2), ship_caption(needed.hull, ice), needed.warnings)
    panel = figure.subplots()
    for index, colour in coloured(range(len(value))):
        at = np.unravel_index(index, [len(axes[axis]) for axis in held])
        label = ", ".join(
            f"{axes[axis][i]:.3g}{(' m', '/10', ' kn')[axis]}"
            for axis, i in zip(held, at, strict=True)
            if pack or axis != 1
        )
        panel.plot(x, value[index], "o-" if len(x) < 25 else "-", color=colour, ms=4, label=label)
        if len(x) > 1:
            panel.fill_between(x, low[index], high[index], color=colour, alpha=0.15, linewidth=0)
        else:
            panel.vlines(x, low[index], high[index], color=colour, alpha=0.3, linewidth=12)
    if needed.installed:
        panel.axhline(float(installed) / 1e3, color="#666666", ls="--", lw=1, label="Installed")
    shaded = ", shaded for 8 ships in 10" if quantity.has_band else ""
    across = (THICKNESS, TENTHS, "Speed, kn")[along]
    dress(panel, literal(f"By {needed.method}{shaded}"), across, f"{what.capitalize()}, {unit}")
    panel.set_ylim(bottom=0)
    panel.yaxis.set_major_formatter("{x:,g}")
    panel.legend(fontsize=8.5, frameon=False, loc="upper left")
    return figure
