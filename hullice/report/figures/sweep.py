"""The figure of a batch: its ice resistance against whatever was varied."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hullice.report.figures.style import PALETTE, dress, literal, new_figure
from hullice.units import Floats

_FORCE = "Ice resistance, kN"
_MOST_PANELS, _MOST_CURVES, _MOST_BARS = 12, 8, 40
_UNITS = {"deg": "°", "m": " m", "kn": " kn", "kPa": " kPa"}  # by the end of a column's name


@dataclass(frozen=True, eq=False)
class _Axis:
    """A column of the table, with its distinct values and each row's place among them."""

    column: str
    values: list[Any]
    places: Any

    @classmethod
    def of(cls, column: str, cells: Sequence[Any]) -> "_Axis":
        values = list(dict.fromkeys(cells))
        if isinstance(values[0], float):
            values.sort()
        place = {value: index for index, value in enumerate(values)}
        return cls(column, values, np.array([place[cell] for cell in cells]))

    @property
    def is_number(self) -> bool:
        return isinstance(self.values[0], float)

    @property
    def _name_and_unit(self) -> tuple[str, str]:
        name, _, unit = self.column.rpartition("_")
        if unit not in _UNITS:
            name = self.column
        return name.removeprefix("vary_").replace("_", " "), _UNITS.get(unit, "")

    @property
    def label(self) -> str:
        name, unit = self._name_and_unit
        return f"{name.capitalize()}, {unit.strip()}" if unit else name.capitalize()

    def text(self, place: int) -> str:
        name, unit = self._name_and_unit
        value = self.values[place]
        return f"{name} {value:.4g}{unit}" if self.is_number else literal(str(value)[-40:])


def sweep_figure(
    table: Mapping[str, Sequence[Any]], unasked: Sequence[str] = (), warnings: Sequence[str] = ()
) -> Figure:
    """Contours over two numbers, curves along one, and bars where no number was varied.

    `table` has "ice_kN" and "in_range", and the columns that could have been varied, in the order
    in which they are taken for axes. Those that were `unasked` make no contours.
    """
    force, inside = np.array(table["ice_kN"], dtype=float), np.array(table["in_range"], dtype=bool)
    every = [_Axis.of(name, table[name]) for name in table if name not in ("ice_kN", "in_range")]
    varied = [axis for axis in every if len(axis.values) > 1]
    numbers = sorted((a for a in varied if a.is_number), key=lambda a: a.column in unasked)
    fine = [axis for axis in numbers if len(axis.values) > 2 and axis.column not in unasked]
    names = [axis for axis in varied if not axis.is_number]

    if len(fine) > 1:
        drawn = fine[:2]
    elif numbers:
        along = (fine or numbers)[0]
        drawn = [along, *[axis for axis in (*names, *numbers) if axis is not along][:1]]
    else:
        drawn = names[:1] or [axis for axis in every if axis.column == "method"]
    cases = list(_cases([axis for axis in varied if axis not in drawn], len(force)))
    panels = _evenly(cases, _MOST_PANELS)

    held = [a.text(0) for a in every[::-1] if len(a.values) == 1 and a.values[0] is not None]
    notes = [f"With {', '.join(held)}."] if held else []
    if len(panels) < len(cases):
        notes.insert(0, f"{len(panels)} of {len(cases)} cases are drawn.")
    most = _MOST_CURVES if numbers else _MOST_BARS
    is_series = len(fine) < 2 and (len(drawn) > 1 or not numbers)
    if is_series and (count := len(drawn[-1].values)) > most:
        notes.insert(0, f"{most} of {count} {'curves' if numbers else 'bars'} are drawn.")
    if not inside.all():
        notes.insert(0, "A cross is outside the method's range.")
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    size = max(8, 1.5 + 4 * columns), 1.4 + 3.4 * rows
    figure = new_figure("Ice resistance over the batch", size, " ".join(notes), warnings)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()

    for axes, (title, chosen) in zip(grid, panels, strict=False):
        forces = np.full([len(axis.values) for axis in drawn], np.nan)
        outside = np.zeros(forces.shape, dtype=bool)
        cells = tuple(axis.places[chosen] for axis in drawn)
        forces[cells], outside[cells] = force[chosen], ~inside[chosen]
        if len(fine) > 1:
            _contours(figure, axes, drawn, forces, outside)
        elif numbers:
            _curves(axes, drawn, forces, outside)
        else:
            _bars(axes, drawn[0], forces, outside)
        axes.set_title(title, loc="left", fontsize=9.5)
        axes.tick_params(labelbottom=True)
    for axes in grid[len(panels) :]:
        axes.set_visible(False)
    if is_series and numbers:
        figure.legend(
            *grid[0].get_legend_handles_labels(), loc="outside right center", frameon=False
        )
    return figure


def _cases(axes: Sequence[_Axis], rows: int) -> Iterator[tuple[str, Any]]:
    """Each combination of these axes' values that the table has: its title, and its rows."""
    places = np.array([axis.places for axis in axes], dtype=int).reshape(len(axes), rows)
    _, case = np.unique(np.vstack([places, np.zeros(rows)]), axis=1, return_inverse=True)
    order = np.argsort(case, kind="stable")
    for chosen in np.split(order, np.flatnonzero(np.diff(case[order])) + 1):
        yield ", ".join(axis.text(axis.places[chosen[0]]) for axis in axes), chosen


def _evenly(items: Sequence[Any], most: int) -> list[Any]:
    picks = np.linspace(0, len(items) - 1, min(len(items), most)).round().astype(int)
    return [items[pick] for pick in picks]


def _contours(
    figure: Figure, axes: Axes, drawn: Sequence[_Axis], forces: Floats, outside: Any
) -> None:
    least, most = float(np.nanmin(forces)), float(np.nanmax(forces))
    levels = MaxNLocator(10).tick_values(least, 1.001 * most)
    x, y = np.meshgrid(drawn[0].values, drawn[1].values, indexing="ij")
    filled = axes.contourf(x, y, forces, levels, cmap="YlGnBu", alpha=0.75)
    lines = axes.contour(x, y, forces, levels, colors="black", linewidths=0.5)
    axes.clabel(lines, fontsize=7.5, fmt="%g")
    axes.plot(
        x[outside], y[outside], "x", color=PALETTE[3], markersize=5, clip_on=False, in_layout=False
    )
    dress(axes, "", drawn[0].label, drawn[1].label)
    figure.colorbar(filled, ax=axes, label=_FORCE)


def _curves(axes: Axes, drawn: Sequence[_Axis], forces: Floats, outside: Any) -> None:
    x, series = np.array(drawn[0].values), drawn[-1]
    forces, outside = forces.reshape(len(x), -1), outside.reshape(len(x), -1)
    places = _evenly(range(forces.shape[1]), _MOST_CURVES)
    colours: Any = PALETTE
    if len(places) > 1 and series.is_number:
        colours = colormaps["viridis"](np.linspace(0.85, 0, len(places)))
    for place, colour in zip(places, colours, strict=False):
        y, beyond = forces[:, place], outside[:, place]
        axes.plot(x, y, marker=".", color=colour, label=series.text(place))
        axes.plot(x[beyond], y[beyond], "x", color=colour, markersize=7)
    axes.update_datalim([(x[0], 0)])
    dress(axes, "", drawn[0].label, _FORCE)


def _bars(axes: Axes, names: _Axis, forces: Floats, outside: Any) -> None:
    places = np.array(_evenly(range(len(forces)), _MOST_BARS))
    rows, beyond = -np.arange(len(places)), outside[places]
    axes.barh(rows, forces[places], color=PALETTE[0], tick_label=[*map(names.text, places)])
    axes.plot(forces[places][beyond], rows[beyond], "x", color=PALETTE[3], markersize=8)
    dress(axes, "", _FORCE, "")
