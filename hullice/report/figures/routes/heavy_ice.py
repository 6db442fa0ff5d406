"""A channel's resistance against speed, and the way through a ridge."""

import numpy as np
from matplotlib.figure import Figure

from hullice.performance.answer import Answer
from hullice.performance.heavy_ice.keels import WIDTH
from hullice.report.figures.style import PALETTE, dress, new_figure, ship_caption
from hullice.units import KNOT


def channel_figure(found: Answer) -> Figure:
    assert found.channel
    channel, hull = found.channel, found.hull
    title = f"{hull.name}: a channel of {channel.thickness:g} m of brash"
    figure = new_figure(title, (8, 5), f"{hull.summary()}.", found.warnings)
    panel, made = figure.subplots(), channel.attainable_speed
    speed, ice, thrust = channel.curves
    panel.plot(speed / KNOT, ice / 1e3, color=PALETTE[0], label="Ice resistance")
    if made is not None and thrust is not None:
        panel.plot(speed / KNOT, thrust / 1e3, color="black", label="Net thrust")
        point = made / KNOT, np.interp(made, speed, ice) / 1e3
        panel.plot(*point, "o", color=PALETTE[3], label=f"Makes {point[0]:.1f} kn", clip_on=False)
    dress(panel, "", "Speed, kn", "Force, kN")
    panel.set(xlim=(0, speed[-1] / KNOT), ylim=(0, None))
    panel.legend(frameon=False)
    return figure


def ridge_figure(found: Answer) -> Figure:
    assert found.ridge
    ridge, hull, track = found.ridge, found.hull, found.ridge.track
    title = f"{hull.name}: through a ridge {ridge.keel:g} m deep"
    figure = new_figure(title, (8.5, 7.5), ship_caption(hull, found.conditions), found.warnings)
    above, middle, below = figure.subplots(3, sharex=True, height_ratios=(2, 3, 1.6))
    above.plot(track.x, track.speed / KNOT, color="black")
    above.set_ylim(0, 1.15 * max(track.speed.max() / KNOT, 1))
    if ridge.time is None:
        outcome = "At a steady speed, as there is no engine"
    elif np.isnan(ridge.time):
        outcome = "The ship sticks"
    else:
        rams = round(ridge.rams or 0)
        how = {0: "at one go", 1: "with 1 stop to ram"}.get(rams, f"with {rams} stops to ram")
        outcome = f"At full power: {ridge.time:.0f} s, {how}"
    dress(above, outcome, "", "Speed, kn")

    parts = {
        "Sheet ice": track.ice,
        "Rubble at the bow": track.bow,
        "Rubble along the side": track.midbody,
    }
    colours = PALETTE[0], PALETTE[1], PALETTE[5]
    middle.stackplot(track.x, *(f / 1e3 for f in parts.values()), labels=[*parts], colors=colours)
    if track.thrust is not None:
        middle.plot(track.x, track.thrust / 1e3, color="black", label="Net thrust")
    dress(middle, "", "", "Force, kN")
    middle.legend(frameon=False, fontsize=9, loc="upper right")

    width, end = WIDTH * ridge.keel, WIDTH * ridge.keel + hull.need("parallel_length")
    below.fill([0, width / 2, width], [0, ridge.keel, 0], color=PALETTE[1], lw=0)
    sheet = [ridge.consolidated, *[found.conditions.thickness.item()] * 2]
    below.fill_between([0, width, end], sheet, step="post", color=PALETTE[0], lw=0)
    below.axhline(hull.need("draft"), color="black", ls="--", lw=0.8, label="The ship's draft")
    dress(below, "", "The bow's shoulder, from the keel's edge, m", "Depth, m")
    below.set(xlim=(0, end), ylim=(1.1 * max(ridge.keel, hull.need("draft")), 0))
    below.legend(frameon=False, fontsize=9, loc="lower right")
    figure.align_ylabels()
    return figure
