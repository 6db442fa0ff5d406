"""The h-v curve: the speed at full power against the ice."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullice.performance.answer import Answer
from hullice.report.figures.style import (
    PALETTE,
    TENTHS,
    THICKNESS,
    coloured,
    dress,
    literal,
    new_figure,
    ship_caption,
)
from hullice.units import KNOT

_SPEED = "Attainable speed, kn"
_MOST_MARKS = 50


def hv_figure(curve: Answer, asked: Answer) -> Figure:
    """The `curve` with its band, and on it the conditions that were `asked` and real ships."""
    ice, speed, limit = curve.conditions, curve["attainable_speed"], curve.value("limit_thickness")
    kind = "level ice"
    if ice.concentration is not None:
        kind = f"pack ice of {10 * ice.concentration:.3g} tenths"
    caption = ship_caption(curve.hull, asked.conditions)
    figure = new_figure(f"{curve.hull.name}: speed in {kind}", (8.5, 5.8), caption, asked.warnings)
    panel = figure.subplots()
    end = f"stuck above {limit:.3g} m" if limit < np.inf else "never stuck"
    label = f"{literal(curve.method)}: {end}"
    panel.plot(ice.thickness, curve.knots, color=PALETTE[0], lw=2.6, label=label)
    if np.isfinite(speed.low[1:]).any():
        ends = speed.low / KNOT, speed.high / KNOT
        panel.fill_between(
            ice.thickness, *ends, color=PALETTE[0], alpha=0.16, lw=0, label="8 ships in 10"
        )
    _mark(panel, asked)
    panel.set(
        xlim=(0, ice.thickness[-1]), ylim=(0, max(panel.get_ylim()[1], 1.05 * asked.knots.max()))
    )
    engine = f"{curve.drive.bollard_pull / 1e3:,.0f} kN of pull"
    if curve.drive.power is not None:
        engine = f"{curve.drive.power / 1e6:.3g} MW"
    whose = "installed" if asked.installed else "that this duty needs"
    dress(panel, f"The h-v curve, with the {engine} {whose}", THICKNESS, _SPEED)
    panel.legend(fontsize=9, frameon=False, loc="upper right")
    return figure


def _mark(panel: Axes, asked: Answer) -> None:
    points = [a.ravel() for a in np.broadcast_arrays(asked.conditions.thickness, asked.knots)]
    if len(points[0]) <= _MOST_MARKS and asked.speed is None:
        panel.plot(*points, "o", color=PALETTE[0], ms=4, clip_on=False)
    elif len(points[0]) <= _MOST_MARKS:
        panel.plot(*points, "*", color=PALETTE[3], ms=14, mew=0, label="Asked for", clip_on=False)
    if asked.conditions.concentration is not None:
        return
    # Each ship has its own marker, as many are rated for the very same ice and speed.
    for ship, marker, size in zip(asked.similar_ships, "sD^o", (9, 8, 9, 5), strict=False):
        label = f"{ship.ship}, {ship.power / 1e6:.3g} MW, {ship.beam:.3g} m wide"
        panel.plot(
            ship.thickness, ship.speed / KNOT, marker, c="k", mfc="none", ms=size, label=label
        )


def pack_figure(by_thickness: Answer, by_cover: Answer, asked: Answer) -> Figure:
    """A curve for each concentration against thickness, and for each thickness the other way."""
    hull = asked.hull
    caption = ship_caption(hull, asked.conditions)
    figure = new_figure(f"{hull.name}: speed in pack ice", (11.5, 5.8), caption, asked.warnings)
    left, right = figure.subplots(1, 2, sharey=True)
    ice = by_thickness.conditions
    tenths = 10 * np.asarray(ice.concentration)
    for i, colour in coloured(range(len(tenths))):
        left.plot(
            ice.thickness, by_thickness.knots[:, i], color=colour, label=f"{tenths[i]:.3g}/10"
        )
    dress(left, f"By {literal(asked.method)}", THICKNESS, _SPEED)
    ice = by_cover.conditions
    tenths = 10 * np.asarray(ice.concentration)
    for i, colour in coloured(range(len(ice.thickness))):
        right.plot(tenths, by_cover.knots[:, i], color=colour, label=f"{ice.thickness[i]:.3g} m")
    dress(right, "Against concentration", TENTHS, "")
    for panel in (left, right):
        panel.set_ylim(bottom=0)
        panel.margins(x=0)
        panel.legend(fontsize=8.5, frameon=False, ncols=2, loc="best")
    return figure
