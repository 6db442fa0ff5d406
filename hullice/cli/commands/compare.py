"""hullice compare"""

import math
from typing import Any

import numpy as np

from hullice.cli.groups import with_groups
from hullice.cli.hulls import AnyHull, HullName
from hullice.cli.options import (
    Conditions,
    IceProperties,
    SeveralMethods,
    StemAngle,
    WaterlineAngle,
    angle,
    check_rows,
)
from hullice.cli.output import Column, Output, band_of, columns_of, condition_columns, number_format
from hullice.methods import surface
from hullice.methods.band import MEANING, Quantity, force_band
from hullice.methods.comparison import Comparison, compare
from hullice.methods.registry import choose_methods, methods_for
from hullice.notes import as_options, unique
from hullice.report import figures


@with_groups
def command(
    *,
    name: HullName = None,
    conditions: Conditions,
    methods: SeveralMethods,
    options: AnyHull,
    properties: IceProperties,
    output: Output,
    stem_angle: StemAngle = None,
    waterline_angle: WaterlineAngle = None,
) -> None:
    """Ice resistance by every method that applies, side by side.

    Example: hullice compare hull.stl --draft 7 --thickness 0.5,1 --speed 1:6:1 --plot methods.png
    """
    ice, speed, defaulted = conditions.grid(properties)
    chosen = choose_methods(**methods.keywords(), default=methods_for(ice))
    check_rows(len(chosen) * math.prod(ice.shape_with(speed)))
    hull = options.load(name)
    result = compare(
        hull,
        ice,
        speed,
        **methods.keywords(),
        stem_angle=angle("stem", stem_angle),
        waterline_angle=angle("waterline", waterline_angle),
    )

    band = force_band(hull, ice, speed)
    rows = _rows(result) + columns_of("surface_ice", band, "N") if output.json or output.csv else []
    output.save(
        rows,
        lambda: figures.comparison_figure(result),
        [*hull.files, *(methods.coefficients or ())],
    )
    output.show(
        [f"{hull.name}: {hull.summary()}", *_legend(result)],
        {"skipped": {name: as_options(why) for name, why in result.skipped.items()}},
        {"rows": rows if output.json else _side_by_side(result, band)},
        unique(result.assumptions, defaulted, [MEANING]),
        result.warnings,
    )


def _rows(result: Comparison) -> list[Column]:
    """A row for each method and condition, with the methods on a first axis of their own."""
    results = list(result.results.values())
    shape = np.shape(results[0].ice)

    def stacked(name: str, kind: type) -> Any:
        return np.stack(
            [np.broadcast_to(np.asarray(getattr(r, name), kind), shape) for r in results]
        )

    return [
        Column("method", "", np.reshape(list(result.results), (-1, 1, 1, 1))),
        *condition_columns(result.conditions, result.speed),
        Column("ice_kN", "", stacked("ice", float) / 1e3),
        Column("in_range", "", stacked("in_range", object)),
    ]


def _side_by_side(result: Comparison, band: Quantity | None) -> list[Column]:
    digits = number_format(max(np.max(r.ice) for r in result.results.values()) / 1e3)
    columns = condition_columns(result.conditions, result.speed)
    for name, r in sorted(result.results.items(), key=lambda item: item[0] != surface.METHOD.name):
        columns.append(Column(name, name.replace("-", "-\n", 1), r.ice / 1e3, digits))
        if r.in_range is not None and not np.all(r.in_range):
            columns.append(Column("", "", np.where(r.in_range, "", "*")))
        if band and np.array_equal(r.ice, band.value):
            columns += band_of(band)
    return columns


def _legend(result: Comparison) -> list[str]:
    lines = ["Ice resistance in kN, without open water; * marks a value out of its method's range."]
    if result.skipped:
        lines.append(f"Left out, as not for this hull: {', '.join(result.skipped)}.")
    if unknown := [name for name, r in result.results.items() if r.in_range is None]:
        lines.append(f"No range is known for {', '.join(unknown)}.")
    return lines
