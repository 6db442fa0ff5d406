"""Results as pandas and xarray objects, with their units and the labels that came in."""

import math
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from hullice.errors import import_extra
from hullice.units.labels import Axis

Columns = Mapping[str, tuple[Any, str]]  # by name: the values, or None, and their unit


class Tabular:
    """A result whose arrays broadcast together.

    A subclass lists them in `_UNITS`, or else overrides `_figures`.
    """

    _UNITS: ClassVar[Mapping[str, str]] = {}
    _axes: tuple[Axis, ...] = ()  # the last axes of its arrays, where they came in with labels

    def _conditions(self) -> Columns:
        """What was asked."""
        return {}

    def _figures(self) -> Columns:
        """What was found."""
        return {name: (getattr(self, name), unit) for name, unit in self._UNITS.items()}

    def _last_axes(self) -> tuple[Axis, ...]:
        """The axes that have names or labels. A result with an axis of its own adds it here."""
        return self._axes

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row for each cell, and the units in `attrs["units"]`.

        Its index is made of the labels that came in, if any did.
        """
        pandas = import_extra("pandas", "frames")
        columns = _known({**self._conditions(), **self._figures()})
        shape = np.broadcast_shapes(*(values.shape for values, _ in columns.values()))
        index = pandas.RangeIndex(math.prod(shape))
        if self._last_axes():
            axes = _all_axes(shape, self._last_axes(), {})
            levels = [pandas.RangeIndex(a.size) if a.labels is None else a.labels for a in axes]
            if isinstance(levels[0], pandas.MultiIndex) and len(axes) == 1:
                index = levels[0]
            elif len(axes) == 1:
                index = pandas.Index(levels[0], name=axes[0].name)
            else:
                index = pandas.MultiIndex.from_product(levels, names=[a.name for a in axes])
        cells = {
            name: np.broadcast_to(values, shape).flatten() for name, (values, _) in columns.items()
        }
        frame = pandas.DataFrame(cells, index=index)
        frame.attrs = {
            "units": {name: unit for name, (_, unit) in columns.items()}
        } | self._notes_attrs()
        return frame

    def to_dataset(self) -> Any:
        """An xarray Dataset, with the conditions as coordinates and `units` on each variable.

        A dimension has the name and labels that came in, or else the name of the one condition
        that varies along it.
        """
        xarray = import_extra("xarray", "frames")
        conditions, figures = _known(self._conditions()), _known(self._figures())
        shape = np.broadcast_shapes(*(v.shape for v, _ in (conditions | figures).values()))
        axes = _all_axes(shape, self._last_axes(), conditions)
        dims = [
            f"dim_{at}" if axis.name is None else str(axis.name) for at, axis in enumerate(axes)
        ]

        def variable(values: Any, unit: str) -> Any:
            first = len(shape) - values.ndim
            own = [at for at in range(first, len(shape)) if values.shape[at - first] == shape[at]]
            cells = values.reshape([shape[at] for at in own]).copy()
            return xarray.Variable([dims[at] for at in own], cells, {"units": unit} if unit else {})

        coords = {name: variable(*column) for name, column in conditions.items()}
        for dim, axis in zip(dims, axes, strict=True):
            if axis.labels is None:
                continue
            if getattr(axis.labels, "nlevels", 1) > 1:  # NetCDF cannot store a label of many parts
                for at, name in enumerate(axis.labels.names):
                    if name is None or name in coords or name in figures:
                        name = f"{dim}_level_{at}"
                    coords[name] = (dim, np.asarray(axis.labels.get_level_values(at)))
                continue
            if dim in coords and np.array_equal(coords[dim], axis.labels):
                continue
            if dim in coords:  # labelled in another unit, such as a speed in knots
                coords[f"{dim}_si"] = coords[dim]
            coords[dim] = (dim, np.asarray(axis.labels))
        found = {f"{n}_si" if n in dims else n: variable(*column) for n, column in figures.items()}
        return xarray.Dataset(found, coords, self._notes_attrs())

    def _notes_attrs(self) -> dict[str, str]:
        """As plain text, which NetCDF can store."""
        notes = {name: "\n".join(getattr(self, name, ())) for name in ("assumptions", "warnings")}
        return notes | ({"method": self.method} if hasattr(self, "method") else {})


def own_axis(name: str, size: int, labels: Any = None) -> Axis:
    """An axis such as that of a test's runs. Labels that have a name of their own keep it."""
    return Axis(getattr(labels, "name", None) or name, size, labels, loose=False)


def _known(columns: Columns) -> dict[str, tuple[Any, str]]:
    return {name: (np.asarray(v), unit) for name, (v, unit) in columns.items() if v is not None}


def _all_axes(
    shape: tuple[int, ...], labelled: tuple[Axis, ...], conditions: Columns
) -> list[Axis]:
    """An axis for each of the shape's: those that came in last, and the others before them."""
    axes: list[Axis] = []
    for at, size in enumerate(shape[: len(shape) - len(labelled)]):
        alone = (size,) + (1,) * (len(shape) - at - 1)
        varying = [
            name
            for name, (v, _) in conditions.items()
            if v.size == size and v.shape[-len(alone) :] == alone
        ]
        named = len(varying) == 1 and varying[0] not in [a.name for a in (*axes, *labelled)]
        axes.append(Axis(varying[0] if named else None, size, None, loose=False))
    for axis, size in zip(labelled, shape[len(axes) :], strict=True):
        # One label cannot serve the many cells that it was broadcast to.
        axes.append(axis if axis.size == size else Axis(None, size, None, loose=False))
    return axes
