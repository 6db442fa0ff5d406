"""The hull's lines, and the bow's angles along the waterline."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hullice.geometry.cutting.cuts import X, Y, Z, cut
from hullice.geometry.hull import Hull, cut_level
from hullice.report.figures.style import PALETTE, dress, new_figure
from hullice.units import Floats

_LINE, _WATER, _BOW = "#444444", PALETTE[0], PALETTE[3]


def geometry_figure(hull: Hull) -> Figure:
    """Profile, waterline, body plan and bow angles: enough to see if a file was read as meant."""
    footer = f"{hull.summary()}.", hull.warnings
    if hull.triangles is None:
        figure = new_figure(hull.name, (9, 8), *footer)
        panels = figure.subplot_mosaic([["plan"], ["angles"]])
    else:
        figure = new_figure(hull.name, (11, 9.5), *footer)
        layout = [["profile", "profile"], ["plan", "plan"], ["body", "angles"]]
        panels = figure.subplot_mosaic(layout, height_ratios=[0.8, 1.1, 1.4])  # type: ignore[arg-type]
        panels["plan"].sharex(panels["profile"])
        draw_profile(panels["profile"], hull)
        draw_body_plan(panels["body"], hull)
    draw_waterline(panels["plan"], hull)
    draw_angles(panels["angles"], hull)
    return figure


def _draw(axes: Axes, segments: Floats, colour: str = _LINE, width: float = 0.6) -> None:
    axes.add_collection(
        LineCollection(list(segments), colors=colour, linewidths=width, capstyle="round")
    )
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="box")


def draw_profile(axes: Axes, hull: Hull, colour: str = _LINE) -> None:
    for share in (0.001, 0.25, 0.5, 0.75, 0.95):
        buttock = cut(hull.need("triangles"), Y, share * hull.beam / 2)
        _draw(axes, buttock[:, :, [X, Z]], colour, 1.2 if share < 0.1 else 0.5)
    axes.axhline(hull.need("draft"), color=_WATER, linewidth=1)
    dress(axes, "Profile and buttocks, with the bow to the right", "", "z, m")


def draw_body_plan(axes: Axes, hull: Hull, colour: str = _LINE) -> None:
    shares = np.r_[0.002, 0.025, np.arange(1, 20) / 20, 0.975, 0.998]
    for share in shares:
        section = cut(hull.need("triangles"), X, share * hull.need("length"))[:, :, [Y, Z]]
        section[:, :, 0] = abs(section[:, :, 0]) * (1 if share > 0.5 else -1)
        _draw(axes, section, colour)
    axes.axhline(hull.need("draft"), color=_WATER, linewidth=1)
    axes.axvline(0, color=_LINE, linewidth=0.6)
    dress(axes, "Body plan: aft on the left, fore on the right", "y, m", "z, m")


def draw_waterline(axes: Axes, hull: Hull) -> None:
    line, bow = hull.waterline, hull.bow
    axes.fill_between(line.x, line.starboard, line.port, color=_WATER, alpha=0.12, linewidth=0)
    if hull.triangles is not None:
        draft = hull.need("draft")
        for share in (0.25, 0.5, 0.75):
            _draw(axes, cut(hull.triangles, Z, share * draft)[:, :, :2], width=0.4)
        _draw(axes, cut(hull.triangles, Z, cut_level(hull.triangles, draft))[:, :, :2], _WATER, 1.2)
    else:
        axes.plot(line.x, line.port, line.x, line.starboard, color=_WATER)
    axes.plot(np.r_[bow.x[::-1], bow.x], np.r_[-bow.y[::-1], bow.y], color=_BOW, linewidth=2.4)
    axes.annotate(
        "Bow",
        (line.x[-1], 0),
        (8, 0),
        textcoords="offset points",
        color=_BOW,
        weight="bold",
        va="center",
    )
    axes.update_datalim([(line.x[-1] + 0.04 * np.ptp(line.x), 0)])
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="box")
    dress(axes, "Waterline, with the part that is integrated marked", "x, m", "y, m")


def _past_facets(angle: Floats, reach: int = 12) -> Floats:
    """A running mean over 3 % of the bow each way, so that a mesh's facets draw no stairs."""
    window = np.bartlett(2 * reach + 1)
    return np.convolve(np.pad(angle, reach, "reflect", reflect_type="odd"), window / reach, "valid")


def draw_angles(axes: Axes, hull: Hull) -> None:
    bow = hull.bow
    angles = {
        "Waterline angle α": bow.waterline_angle,
        "Buttock angle φ": bow.buttock_angle,
        "Normal flare β′": bow.flare,
    }
    for (label, angle), colour in zip(angles.items(), PALETTE, strict=False):
        axes.plot(bow.y, np.degrees(_past_facets(angle)), color=colour, label=label)
    least = np.degrees(bow.rules.least_flare)
    axes.axhline(
        least, color=PALETTE[2], linewidth=0.8, linestyle=":", label=f"Least flare, {least:g}°"
    )
    axes.set_xlim(0, hull.beam / 2)
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, 0), high + 0.22 * (high - min(low, 0)))
    axes.legend(fontsize=8.5, frameon=False, ncols=2, loc="upper center")
    dress(axes, "Angles along the bow's waterline", "y from the centreline, m", "Angle, °")
