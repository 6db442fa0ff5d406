"""Attainable speed as a map: over an ice chart, or over thickness and concentration."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from hullice.errors import InputError
from hullice.geometry.hull import Hull
from hullice.performance.routing.table import RouteTable
from hullice.report.figures.style import PALETTE, dress, literal, new_figure
from hullice.units import KNOT, Floats

_MOST_CELLS = 1000  # along a side
_Axis = tuple[str, Floats]


def table_figure(hull: Hull, table: RouteTable, thickness: Floats, cover: Floats | None) -> Figure:
    speed = np.reshape(table.speed, (thickness.size, -1))
    x, rows = np.unique(thickness, return_index=True)
    y, columns = np.unique(1 if cover is None else cover, return_index=True)
    axes = ("Ice thickness, m", x), ("Concentration, %", 100 * y)
    return _map(hull, speed[rows][:, columns].T, *axes, "", table.warnings)


def chart_figure(hull: Hull, field: Any, warnings: Sequence[str]) -> Figure:
    """Of a chart with more axes, the first step of each. A large one is thinned."""
    speed = field["speed"].squeeze()
    if not speed.size or speed.ndim < 2:
        raise InputError("A map needs a chart with two axes. Leave out `plot=`.")
    timely = [d for d in speed.dims if "time" in str(d).lower()]
    *others, down, across = sorted(speed.dims, key=lambda d: d not in timely)
    if str(down).lower() in ("x", "xc", "lon", "longitude"):
        down, across = across, down
    thinned = {d: slice(None, None, -(-speed.sizes[d] // _MOST_CELLS)) for d in (down, across)}
    speed = speed.isel(dict.fromkeys(others, 0) | thinned).transpose(down, across)
    axes = []
    for name in (across, down):
        values, about = speed[name].values, speed[name].attrs
        steps = np.diff(values) if values.dtype.kind in "iuf" else np.zeros(1)
        if (steps > 0).all() or (steps < 0).all():
            axes.append(
                (literal(", ".join(map(str, filter(None, (name, about.get("units")))))), values)
            )
        else:
            axes.append((literal(f"{name}, by cell"), np.arange(len(values))))
    first = f" The first {' and '.join(map(str, others))} is shown." if others else ""
    figure = _map(hull, speed.values, axes[0], axes[1], first, warnings)
    degrees = str(down).lower().startswith("lat") and np.ptp(axes[1][1]) < 60
    if degrees or {str(down).lower()[0], str(across).lower()[0]} == {"x", "y"}:
        squeeze = max(np.cos(np.radians(axes[1][1].mean())), 0.1) if degrees else 1
        figure.axes[0].set_aspect(1 / squeeze)
    return figure


def _map(
    hull: Hull, speed: Floats, x: _Axis, y: _Axis, remark: str, warnings: Sequence[str]
) -> Figure:
    knots, flat = speed / KNOT, min(speed.shape) == 1
    key = "" if flat else " Red: stuck. Grey: land or no data."
    title = f"{hull.name}: attainable speed"
    figure = new_figure(title, (8.5, 6), f"{hull.summary()}.{key}{remark}", warnings)
    panel = figure.subplots()
    if flat:
        label, values = x if speed.shape[0] == 1 else y
        panel.plot(values, knots.ravel(), ".-", color=PALETTE[0])
        dress(panel, "", label, "Speed, kn")
        return figure
    colours = colormaps["viridis"].with_extremes(bad="#D9D9D9", under=PALETTE[3])
    most = np.nanmax(knots, initial=1)
    mesh = panel.pcolormesh(x[1], y[1], knots, cmap=colours, vmin=1e-6, vmax=most, rasterized=True)
    figure.colorbar(mesh, label="Speed, kn", extend="min", shrink=0.8)
    panel.set(xlabel=x[0], ylabel=y[0])
    return figure
