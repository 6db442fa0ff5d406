"""From a chart's variables to the thickness of the ice itself and its total concentration."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any

import numpy as np

from hullice.errors import InputError, import_extra, unknown
from hullice.notes import Notes, guess, note, warning
from hullice.readers.chart import CUT_OUT, Layer, find_layer
from hullice.readers.chart_land import masked
from hullice.readers.chart_names import averaged_over, by_category, is_category, may_be_cell_mean
from hullice.units import Floats, checked

FRACTIONS = warning(
    "fractions",
    "No concentration is above 1 %. If the chart holds fractions and not percent, these speeds "
    "are far too high: give `concentration_units='1'`.",
)
_MOST_UNCHUNKED = 100_000_000  # cells, whose results alone take 4 GB
_TRACE = 0.0101
# In very open water, a mean over the cell divided by the concentration is mostly rounding.
_OPEN, _THICKEST_IN_OPEN = 0.15, 5.0


@dataclass(frozen=True, eq=False)
class ChartIce:
    """A chart's ice, still unread. `fixed_cover` is the user's, in place of the chart's own."""

    depth: Layer
    cover: Layer | None
    fixed_cover: float | None
    over_cell: bool
    categories: tuple[Any, ...]  # the dimension, if there is one
    notes: Notes

    @property
    def layers(self) -> list[Layer]:
        return [layer for layer in (self.depth, self.cover) if layer]

    def cells(self, raw_depth: Floats, raw_cover: Floats | None = None) -> tuple[Floats, Floats]:
        """A chunk's thickness and concentration, which is infinite for level ice.

        Categories lie along the last axis of each layer that has them.
        """
        if self.cover is None or raw_cover is None:
            return self.depth.in_si(raw_depth), np.array(np.inf)
        cover = shares = self.cover.in_si(raw_cover)
        if self.categories:
            empty = np.isnan(shares).all(axis=-1)
            shares = np.nan_to_num(shares)  # a category without ice is often masked
            cover = np.where(empty, np.nan, shares.sum(axis=-1))
            if np.any(cover > 1.02):
                raise InputError(
                    f"The categories of the chart's {self.cover.array.name!r} add up to over "
                    "100 %. Name the total with `concentration=`, or check its units."
                )
            cover = np.minimum(cover, 1)
        if parted := bool({*self.categories} & {*self.depth.array.dims}):
            parts = self.depth.in_si(raw_depth, shares == 0)
            thickness = (parts if self.over_cell else parts * shares).sum(axis=-1)
        else:
            thickness = self.depth.in_si(raw_depth, cover == 0)
        if parted or self.over_cell:
            thickness = thickness / np.where(cover == 0, 1, cover)
        if self.over_cell:
            thickness = np.minimum(thickness, np.where(cover < _OPEN, _THICKEST_IN_OPEN, np.inf))
        return thickness, cover if self.fixed_cover is None else np.array(self.fixed_cover)

    def doubts(self, cover: Floats) -> list[str]:
        """Those of a chunk's concentration. Only a chunk that is in doubt has the rest read."""
        faint = 0 < np.fmax.reduce(cover, axis=None, initial=0) <= _TRACE
        return [FRACTIONS] if faint and self.only_traces else []

    @cached_property
    def only_traces(self) -> bool:
        """Whether the whole chart has ice, and none above 1 %. It reads until it finds some."""
        if self.cover is None or not self.cover.array.name:
            return False
        data, most = self.cover.array.data, 0.0
        for block in data.blocks.ravel() if self.cover.array.chunks else [data]:
            raw = block.compute(scheduler="synchronous") if self.cover.array.chunks else block
            if (most := np.fmax.reduce(self.cover.in_si(raw), axis=None, initial=most)) > _TRACE:
                return False
        return bool(most > 0)


def chart_ice(
    chart: Any,
    thickness: str | float | None,
    concentration: str | float | None,
    units: str | None,
    fills: tuple[float, ...],
    over: str | None,
    count: Callable[[int], None] = lambda cells: None,
) -> ChartIce:
    """Each of the two is a variable's name, one value for all cells, or None for the usual name.

    `count` is told the number of cells before any is read, and may raise.
    """
    depth = _layer(chart, "thickness", thickness, None, fills)
    names = ", ".join(map(str, list(chart.data_vars)[:12])) or "none"
    if depth is None:
        raise InputError(
            "The chart has no thickness by a usual name. Give `thickness=` as one value or as the "
            f"name of a variable; it has {names}."
        )
    bands = _categories(chart, depth)
    own = _beside(chart, bands)
    cover = _layer(
        own if concentration is None else chart, "concentration", concentration, units, fills
    )
    if not any(layer and layer.array.name for layer in (depth, cover)):
        raise InputError(f"Nothing would be read from the chart. Name one of its {names}.")
    notes = Notes([text for layer in (depth, cover) if layer for text in layer.assumptions])
    over_cell, fixed = _is_over_cell(depth, over, notes), None
    if cover and not cover.array.name and (over_cell or bands):
        # The thickness was averaged with the chart's own concentration, whatever the user's.
        fixed = float(cover.array)
        cover = find_layer(own, "concentration", None, units, fills) or cover
    if units and not (cover and cover.array.name):
        raise InputError("`concentration_units=` is for a chart's own concentration. Leave it out.")
    categories = _categories(chart, cover) if cover else ()
    if bands and bands != categories:
        raise InputError(
            f"The chart's {depth.array.name!r} is by category, along {bands[0]!r}. Name the "
            "categories' concentration with `concentration=`, or their mean with `thickness=`."
        )
    if cover is None:
        text = "The chart has no concentration by a usual name, so all its ice is taken as level"
        if over_cell:
            text += ", and as thin as its mean over the cell: speeds may be too high"
        notes.add(warning("level", f"{text}. If it has one, name it with `concentration=`."))
    elif not _one_grid(chart, depth.array, cover.array, categories):
        raise InputError(
            f"The chart's thickness lies on {depth.array.dims} and its concentration on "
            f"{cover.array.dims}. Put both on one grid."
        )
    if categories:
        text = f"The categories along {categories[0]!r} are added up, and weigh by their area."
        notes.add(note("categories", text))
    elif parted := [
        a.name for a in (x.array for x in (depth, cover) if x) if by_category(a.name, a)
    ]:
        text = f"The chart's {parted[0]!r} is by category, but no dimension is named so"
        notes.add(warning("categories", f"{text}, and none is added up. Name it 'category'."))
    layers = [depth, cover] if cover else [depth]
    sizes = {name: size for layer in layers for name, size in layer.array.sizes.items()}
    count(prod(size for name, size in sizes.items() if name not in categories))
    unread = [layer.array for layer in layers if layer.array.name and not layer.array.chunks]
    if unread and "source" in chart.encoding and prod(sizes.values()) > _MOST_UNCHUNKED:
        raise InputError(
            f"The chart has {prod(sizes.values()):,} cells, too many to read at once. {CUT_OUT} Or "
            "read it in chunks, with the `cluster` extra."
        )
    depth, *rest = masked(chart, layers, notes)
    return ChartIce(depth, rest[0] if rest else None, fixed, over_cell, categories, notes)


def _layer(
    chart: Any, role: str, given: str | float | None, units: str | None, fills: tuple[float, ...]
) -> Layer | None:
    if given is None or isinstance(given, str):
        return find_layer(chart, role, given, units, fills)
    value = checked(role, given, most=1 if role == "concentration" else 100)
    if value.ndim:
        raise InputError(f"On a chart, give the {role} as one value or as a variable's name.")
    text = f"{100 * value:g} %" if role == "concentration" else f"{value:g} m"
    array = import_extra("xarray", "netcdf").DataArray(float(value))
    return Layer(role, array, assumptions=(f"The {role} is taken as {text} everywhere.",))


def _is_over_cell(depth: Layer, over: str | None, notes: Notes) -> bool:
    if over not in (None, "ice", "cell"):
        raise unknown("`thickness_over=`", str(over), ("ice", "cell"))
    if not (name := depth.array.name):
        if over == "cell":
            raise InputError("`thickness_over=` is for a chart's own thickness. Leave it out.")
        return False
    if stated := (over, "") if over else averaged_over(depth.array):
        area, evidence = stated
        what = "a mean over the cell" if area == "cell" else "that of the ice itself"
        why = f"by its {evidence} (`thickness_over=`)" if evidence else "as given"
        kind = guess if area == "cell" and not over else note
        notes.add(kind("thickness-over", f"The thickness is {what}, {why}."))
        return area == "cell"
    if may_be_cell_mean(depth.array):
        text = (
            f"The chart's {name!r} is taken as the thickness of the ice itself. If it is a mean "
            "over the cell, these speeds are too high. Give `thickness_over=` as ice or cell."
        )
        notes.add(warning("thickness-over", text))
    else:
        text = "The thickness is taken as the ice's own, not the cell's mean (`thickness_over=`)."
        notes.add(guess("thickness-over", text))
    return False


def _categories(chart: Any, layer: Layer) -> tuple[Any, ...]:
    return tuple(name for name in layer.array.dims if is_category(chart, name))[:1]


def _beside(chart: Any, bands: tuple[Any, ...]) -> Any:
    """The variables that go with a thickness by category: not the totals."""
    return chart.drop_vars([n for n, a in chart.data_vars.items() if not {*bands} <= {*a.dims}])


def _one_grid(chart: Any, first: Any, second: Any, categories: tuple[Any, ...]) -> bool:
    """Two grids would broadcast into every pair of cells, which is right only for two axes."""
    one, other = ({*array.dims} - {*categories} for array in (first, second))
    return one <= other or other <= one or (first.name in chart.dims and second.name in chart.dims)
