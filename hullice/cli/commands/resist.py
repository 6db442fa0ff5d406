"""hullice resist"""

from pathlib import Path
from typing import Annotated

import numpy as np

from hullice.cli.groups import with_groups
from hullice.cli.hulls import AnyHull, HullName
from hullice.cli.options import Conditions, IceProperties, MethodOptions, Text, one, option
from hullice.cli.output import Column, Output, band_of, columns_of, condition_columns, number_format
from hullice.errors import InputError
from hullice.methods.band import MEANING, force_band, force_disagreement, has_band
from hullice.methods.evaluate import FORCES, Resistance, resistance
from hullice.methods.interval import MEANING as INTERVAL, interval
from hullice.methods.method import Method
from hullice.notes import unique
from hullice.report import figures
from hullice.units import Floats


@with_groups
def command(
    *,
    name: HullName = None,
    conditions: Conditions,
    method: MethodOptions,
    options: AnyHull,
    properties: IceProperties,
    output: Output,
    interval: Annotated[
        Text,
        option(
            "Method",
            "PERCENT",
            "The level of the prediction interval that comes with a calibration. Default: 95.",
        ),
    ] = None,
) -> None:
    """Resistance by component. By default it is by the paper's method, integral.

    Example: hullice resist hull.stl --draft 7 --thickness 0.5,1 --speed 1:6:1 --plot hull.png
    """
    ice, speed, defaulted = conditions.grid(properties)
    hull = options.load(name)
    chosen = method.find(hull)
    result = resistance(hull, ice, speed, chosen)
    digits = number_format(np.max(result.ice if result.total is None else result.total) / 1e3)
    columns = condition_columns(ice, speed)
    for part in FORCES:
        force = getattr(result, part)
        title = f"{part.replace('_', ' ')}\nkN"
        columns.append(Column(f"{part}_kN", title, None if force is None else force / 1e3, digits))
    level, ends = _interval(result, chosen, method.coefficients, interval)
    heading = [f"{hull.name}: {hull.summary()}", f"Resistance by {chosen.name}."]
    if ends:
        part = "ice" if result.total is None else "total"
        for end, force in zip(("low", "high"), ends, strict=True):
            columns.append(Column(f"{part}_{end}_kN", f"{end}\nkN", force / 1e3, digits))
        heading.append(f"Low and high are the {100 * level:g} % prediction interval of the {part}.")
        defaulted.append(INTERVAL)

    band = force_band(hull, ice, speed)
    stored = columns + columns_of("surface_ice", band, "N")
    if has_band(chosen):
        after_ice = [column.key for column in columns].index("ice_kN") + 1
        columns[after_ice:after_ice] = band_of(band)
    if has_band(chosen) or output.json:
        defaulted.append(MEANING)
    output.save(
        stored,
        lambda: figures.resistance_figure(result, ends, level),
        [*hull.files, method.coefficients],
    )
    output.show(
        heading,
        {"method": result.method},
        {"rows": stored if output.json else columns},
        unique(result.assumptions, defaulted),
        unique(force_disagreement(chosen, hull, ice, speed), result.warnings),
    )


def _interval(
    result: Resistance, method: Method, path: Path | None, percent: Text
) -> tuple[float, tuple[Floats, Floats] | None]:
    """The prediction interval's level and ends, where the coefficients carry an uncertainty."""
    level = 0.95 if percent is None else one("interval", percent.rstrip("% "), "number") / 100
    if not 0.5 <= level < 1:
        raise InputError("--interval is a percentage from 50 to under 100, such as 90.")
    if path is None and percent is not None:
        raise InputError("--interval needs --coefficients, with a file from 'hullice calibrate'.")
    if percent is None and method.uncertainty is None:
        return level, None
    return level, interval(result, method, level)
