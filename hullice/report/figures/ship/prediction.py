"""A prediction's h-v curve, with its band and real ships on it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullice.errors import InputError
from hullice.methods.band import is_default
from hullice.methods.method import Method
from hullice.performance.fleet import Rating
from hullice.performance.prediction import Prediction
from hullice.performance.speed import limit_band
from hullice.report.figures.ship.performance import SPEED, THICKNESS, draw_band, draw_curves
from hullice.report.figures.style import PALETTE, dress, new_figure, ship_caption
from hullice.units import KNOT


def prediction_figure(found: Prediction, method: Method) -> Figure:
    """With the engine that was given, or else with that which the hardest condition needs."""
    ice, shape = found.conditions, np.shape(found.power) or (1,)
    if np.isnan(found.power).all() or not (
        found.capability is not None or np.nanmax(found.power) > 1
    ):
        raise InputError("With no engine and no power needed there is no h-v curve. Give `power=`.")
    ship = found._case.by(method).flat(shape).cells(int(np.nanargmax(found.power)))
    kind = (
        "level ice"
        if ship.ice.concentration is None
        else f"pack ice of {10 * ship.ice.concentration:.3g} tenths"
    )
    figure = new_figure(
        f"{found.hull.name}: speed in {kind}",
        (8.5, 5.8),
        ship_caption(found.hull, ice),
        found.warnings,
    )
    panel = figure.subplots()
    level, banded = ice.concentration is None, is_default(method, "surface")
    band = limit_band(ship) if banded else None
    ends: Any = [
        ice.thickness.max(),
        band.high if band else 0,
        *(s.thickness for s in found.similar_ships),
    ]
    thickness = draw_curves(panel, {method.name: ship}, 1.06 * np.nanmax(ends))
    if banded:
        draw_band(panel, ship, thickness)
    asked = np.broadcast_arrays(ice.thickness, found.speed / KNOT)
    if asked[0].size <= 50:
        points = (values.ravel() for values in asked)
        panel.plot(
            *points, "*", color=PALETTE[3], ms=14, mew=0, label="Asked for", clip_on=False, zorder=2
        )
    if level:
        _ships(panel, found.similar_ships)
    panel.set_ylim(0, max(panel.get_ylim()[1], 1.05 * asked[1].max()))
    engine = "installed" if found.capability is not None else "that this duty needs"
    dress(
        panel,
        f"The h-v curve, with the {ship.drive._shaft_power / 1e6:.3g} MW {engine}",
        THICKNESS,
        SPEED,
    )
    panel.legend(fontsize=9, frameon=False, loc="upper right")
    return figure


def _ships(panel: Axes, ships: tuple[Rating, ...]) -> None:
    """Each has its own marker, as many are rated for the very same ice and speed."""
    for ship, marker, size in zip(ships, "sD^o", (9, 8, 9, 5), strict=False):
        label = f"{ship.ship}, {ship.power / 1e6:.3g} MW, {ship.beam:.3g} m wide"
        panel.plot(
            ship.thickness,
            ship.speed / KNOT,
            marker,
            color="black",
            mfc="none",
            ms=size,
            label=label,
        )
