"""The h-v curve, and the power that a speed takes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullice._frozen import altered
from hullice.errors import InputError
from hullice.methods import surface
from hullice.methods.method import Method
from hullice.performance.balance import Balance, Case, limits, speeds
from hullice.performance.power import RequiredPower
from hullice.performance.speed import SpeedCurve, limit_band, span_of, speed_band
from hullice.report.figures.style import PALETTE, dress, literal, new_figure, ship_caption
from hullice.units import KNOT, Floats

_MOST_CURVES = 7
THICKNESS, _TENTHS, SPEED = "Ice thickness, m", "Concentration, tenths", "Attainable speed, kn"
_LINES = list(
    zip(
        np.take(PALETTE, [0, 3, 1, 2, 6]),
        ("-", "-.", "--", ":", ":"),
        (2.6, *[1.4] * 4),
        strict=True,
    )
)


def performance_figure(curve: SpeedCurve, method: Method) -> Figure:
    """Speed against thickness, and in pack ice against concentration too.

    The curves run from open water to the limiting thickness, whatever thicknesses were asked for.
    """
    balance = curve._case.by(method)
    ice = balance.ice
    if np.prod(replace(balance, ice=altered(ice, thickness=0, concentration=None)).shape) > 1:
        raise InputError("The h-v figure takes lists of thickness and concentration alone.")
    balance = on_scalars(balance)
    footer = ship_caption(balance.hull, ice), curve.warnings
    asked = np.unique(ice.thickness)
    if ice.concentration is None:
        figure = new_figure(f"{balance.hull.name}: speed in level ice", (8, 6.2), *footer)
        _level(figure.subplots(), balance, asked)
        return figure

    covers = np.unique(ice.concentration)
    both = len(covers) > 1
    size = (11.5, 5.8) if both else (8, 6.2)
    figure = new_figure(f"{balance.hull.name}: speed in pack ice", size, *footer)
    panels = figure.subplots(1, 1 + both, squeeze=False, sharey=True)[0]

    def knots(thickness: Floats, cover: Floats) -> Floats:
        pack = altered(balance.ice, thickness=thickness, concentration=cover)
        return speeds(replace(balance, ice=pack)) / KNOT

    limit = float(np.min(curve.limit_thickness))
    thickness = np.linspace(0, max(float(asked[-1]), min(1.05 * limit, 3)), 400)
    for cover, colour in _coloured(covers):
        label = f"{10 * cover:.3g}/10"
        panels[0].plot(thickness, knots(thickness, cover), color=colour, label=label)
    dress(panels[0], f"By {literal(curve.method)}", THICKNESS, SPEED)
    if both:
        across = np.linspace(covers[0], covers[-1], 200)
        for one, colour in _coloured(asked):
            panels[1].plot(10 * across, knots(one, across), color=colour, label=f"{one:.3g} m")
        dress(panels[1], "Against concentration", _TENTHS, "")
    for panel in panels:
        panel.set_ylim(bottom=0)
        panel.margins(x=0)
        panel.legend(fontsize=8.5, frameon=False, ncols=2, loc="best")
    return figure


def power_figure(needed: RequiredPower) -> Figure:
    """From a result on the axes (thickness, concentration, speed)."""
    balance = needed._case
    ice, drive = balance.ice, balance.drive
    if needed.power is None or drive.power is None:
        what, unit = "bollard pull", "kN"
        values, band, own = needed.bollard_pull, needed.surface_pull, drive.bollard_pull
    else:
        what, unit = "power", "kW"
        values, band, own = needed.power, needed.surface_power, drive.power
    pack = ice.concentration is not None
    tenths = np.zeros(1) if ice.concentration is None else 10 * ice.concentration
    axes = [np.ravel(axis) for axis in (ice.thickness, tenths, needed._speed / KNOT)]
    along = max((0, 2, 1), key=lambda axis: len(axes[axis]))
    order = np.argsort(axes[along])
    x = axes[along][order]

    def lines(array: Floats) -> Floats:
        return np.moveaxis(array / 1e3, along, -1).reshape(-1, len(x))[:, order]

    footer = ship_caption(balance.hull, ice), needed.warnings
    title = f"{balance.hull.name}: {what} needed in {'pack' if pack else 'level'} ice"
    figure = new_figure(title, (8, 6.2), *footer)
    panel = figure.subplots()
    held = [axis for axis in range(3) if axis != along]
    curves, beside = (
        lines(values),
        band is not None and not np.array_equal(values, band.value, equal_nan=True),
    )
    for index, colour in _coloured(np.arange(len(curves))):
        at = np.unravel_index(index, [len(axes[axis]) for axis in held])
        label = ", ".join(
            f"{axes[axis][i]:.3g}{(' m', '/10', ' kn')[axis]}"
            for axis, i in zip(held, at, strict=True)
            if pack or axis != 1
        )
        marks: dict[str, Any] = {"color": colour, "marker": "o" * (len(x) < 25), "ms": 4}
        panel.plot(
            x,
            curves[index],
            "--" if beside else "-",
            label=None if beside else label,
            mfc="none" if beside else None,
            **marks,
        )
        if band:
            value, low, high = (lines(end)[index] for end in vars(band).values())
            panel.plot(x, value, label=label if beside else None, **marks)
            if len(x) > 1:
                panel.fill_between(x, low, high, color=colour, alpha=0.15, linewidth=0)
            else:
                panel.vlines(x, low, high, color=colour, alpha=0.3, linewidth=12)
    if drive._installed:
        panel.axhline(float(own) / 1e3, color="#666666", ls="--", lw=1, label="Installed")
    shaded = ", shaded for 8 ships in 10" * bool(band and np.isfinite(band.low).any())
    title = (
        f"By surface{shaded}; dashed, by {needed.method}"
        if beside
        else f"By {needed.method}{shaded}"
    )
    across = (THICKNESS, _TENTHS, "Speed, kn")[along]
    dress(panel, literal(title), across, f"{what.capitalize()}, {unit}")
    panel.set_ylim(bottom=0)
    panel.yaxis.set_major_formatter("{x:,g}")
    panel.legend(fontsize=8.5, frameon=False, loc="upper left")
    return figure


def draw_band(panel: Axes, case: Case, thickness: Floats) -> None:
    """Shade the speeds of 8 ships in 10, over the thicknesses that have a band."""
    band = speed_band(replace(case, ice=altered(case.ice, thickness=thickness)))
    if band and np.isfinite(band.low[thickness > 0]).any():
        ends = band.low / KNOT, band.high / KNOT
        panel.fill_between(
            thickness, *ends, color=PALETTE[0], alpha=0.16, lw=0, label="8 ships in 10"
        )


def draw_curves(panel: Axes, ships: Mapping[str, Balance], widest: float) -> Floats:
    """Each method's h-v curve, the first in bold. Returns the thicknesses that were drawn."""
    ends = {name: float(limits(ship)) for name, ship in ships.items()}
    finite = [end for end in ends.values() if 0 < end < np.inf]
    widest = max(1.08 * max(finite, default=1), widest)
    # A point on each side of a limit draws the drop from the least speed to none.
    thickness = np.union1d(np.linspace(0, widest, 400), np.outer(finite, [1 - 1e-6, 1 + 1e-6]))
    for (name, ship), (colour, dashes, width) in zip(ships.items(), _LINES, strict=False):
        end = f"stuck above {ends[name]:.3g} m" if ends[name] < np.inf else "never stuck"
        knots = speeds(ship.at_thickness(thickness)) / KNOT
        panel.plot(
            thickness, knots, dashes, color=colour, lw=width, label=f"{literal(name)}: {end}"
        )
    panel.set(xlim=(0, widest), ylim=(0, None))
    return thickness


def _level(panel: Axes, balance: Balance, asked: Floats) -> None:
    """The estimate by surface leads. The dots are the rows, by the method that was asked for."""
    ships = {balance.method.name + ", yours" * balance.method.refitted: balance}
    ships |= {
        name: other for name, other in span_of(balance)[0].items() if name != balance.method.name
    }
    widest = float(asked[-1])
    if band := limit_band(balance):
        ships = {"surface": balance.by(surface.METHOD)} | ships
        widest = np.nanmax([widest, 1.05 * band.high])
    draw_band(panel, balance, draw_curves(panel, ships, widest))
    if len(asked) < 25:
        colour = _LINES[list(ships.values()).index(balance)][0]
        panel.plot(
            asked,
            speeds(balance.at_thickness(asked)) / KNOT,
            "o",
            color=colour,
            ms=4,
            clip_on=False,
        )
    dress(panel, "The h-v curve, at full power", THICKNESS, SPEED)
    panel.legend(fontsize=9, frameon=False, loc="upper right")


def on_scalars(balance: Balance) -> Balance:
    """The first of the conditions, whose thickness and concentration are then swept."""
    return balance.flat(balance.shape or (1,)).cells(0)


def _coloured(values: Any) -> list[tuple[Any, Floats]]:
    """A few of the values, evenly picked, each with a colour."""
    picks = np.linspace(0, len(values) - 1, min(len(values), _MOST_CURVES)).round().astype(int)
    shades = np.linspace(0.85, 0, len(picks)) if len(picks) > 1 else [0.3]
    return list(zip(values[picks], colormaps["viridis"](shades), strict=True))
