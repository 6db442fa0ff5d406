"""hullice performance"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from hullice.cli.options import (
    NO_THICKNESS,
    HullName,
    HullOptions,
    IceProperties,
    MethodOptions,
    PackIce,
    Text,
    concentration_list,
    grid,
    many,
    option,
    with_groups,
)
from hullice.cli.output import Column, Output, band_columns, number_format, shown_band
from hullice.cli.propulsion import LeastSpeed, PropulsionOptions, least_speed_of
from hullice.errors import InputError
from hullice.ice import Ice
from hullice.methods.band import is_default
from hullice.notes import guess, unique
from hullice.performance.power import RequiredPower, required_power
from hullice.performance.propulsion import has_engine, unsized
from hullice.performance.speed import SpeedCurve, limit_doubts, speed_curve, usual_thicknesses
from hullice.report import figures
from hullice.units import KNOT, Floats


@dataclass(frozen=True)
class Asked:
    thickness: Annotated[
        Text, option("Conditions", "LIST", "In m, as 0.5,1 or 0:2:0.25. Default: up to the limit.")
    ] = None
    concentration: PackIce = None
    speed: Annotated[
        Text, option("Conditions", "LIST", "In knots: find the power needed for this speed.")
    ] = None


@with_groups
def command(
    name: HullName,
    asked: Asked,
    propulsion: PropulsionOptions,
    method: MethodOptions,
    options: HullOptions,
    properties: IceProperties,
    output: Output,
    least_speed: LeastSpeed = None,
) -> None:
    """Attainable speed, the h-v curve and the limiting thickness; with --speed, the power needed.

    Give the thrust as --power, --bollard-pull or a --thrust-table.

    Example: hullice performance araon --power 10MW --propellers 2 --diameter 4 --plot hv.png
    """
    covers, least = concentration_list(asked.concentration), least_speed_of(least_speed)
    speeds = None if asked.speed is None else many("speed", asked.speed, "speed", "kn")
    hull, keywords = options.load(name), properties.keywords()
    chosen = method.find(hull)
    installed = speeds is None or has_engine(hull, propulsion.keywords())
    drive = propulsion.drive(hull) if installed else unsized(hull, **propulsion.keywords())
    if least_speed is not None and not installed:
        raise InputError("--least-speed is for a ship whose thrust is given. Leave it out.")

    notes = properties.notes()
    if asked.thickness is not None:
        thicknesses = many("thickness", asked.thickness, "length", "m")
    elif speeds is not None:
        thicknesses = np.ones(1)
        notes.append(NO_THICKNESS)
    else:
        probe = Ice(0, concentration=covers, **keywords)
        thicknesses = usual_thicknesses(speed_curve(hull, probe, drive, chosen, least_speed=least))
    thickness, cover, speed = grid(thicknesses, covers, speeds)
    ice = Ice(thickness, concentration=cover, **keywords)

    heading = [f"{hull.name}: {hull.summary()}"]
    keys: dict[str, Any] = {"method": chosen.name, "limit_thickness_m": None}
    columns = [
        Column("thickness_m", "thickness\nm", thickness, ".4g"),
        Column("concentration", "cover", cover, ".0%", null="level"),
    ]
    tables, own = {"rows": columns}, is_default(chosen, "surface")
    result: SpeedCurve | RequiredPower
    doubts: list[str] = []
    if installed:
        result = speed_curve(hull, ice, drive, chosen, least_speed=least)
        lines, limits = _limit(result, covers, own)
        heading += lines
        doubts += limit_doubts(
            result._case.by(chosen), result.limit_thickness, result.surface_limit
        )
        keys |= limits | {"bollard_pull_kN": result._case.drive.bollard_pull / 1e3}
        if covers is not None and len(covers) > 1:
            limit = np.ravel(
                np.where(np.isinf(result.limit_thickness), np.nan, result.limit_thickness)
            )
            tables["limits"] = [
                Column("concentration", "cover", covers, ".0%"),
                Column("limit_thickness_m", "limiting thickness\nm", limit, ".3g", null="none"),
            ]
        if speed is None:
            mine, spans = _speed_columns(result)
            beside = band_columns("speed", "kn", result.surface_speed, KNOT, ".2f")
        else:
            notes.append(f"The limiting thickness is that at {least / KNOT:.3g} kn.")
    if speed is not None:
        result = required_power(hull, ice, speed, drive, chosen)
        if np.isnan(result.bollard_pull).all():
            raise InputError(
                "No net thrust is left at that speed, even without ice. Ask for a lower --speed, "
                "or raise --open-water-speed."
            )
        columns.append(Column("speed_kn", "speed\nkn", speed / KNOT, ".4g"))
        mine, spans, beside = _power_columns(result)
        if result.power is None:
            notes.append(
                guess("power", "For the power as well as the pull, give --power or --diameter.")
            )

    everything = [*columns, *mine, *spans, *beside]
    if output.json:
        tables["rows"] = everything
    elif own:
        columns += (
            [mine[0], *shown_band(beside[:3], own), *mine[1:]]
            if speed is None
            else [*mine, *shown_band(beside[:3], own)]
        )
    else:
        heading.append(
            f"The table has the estimate by surface first, and then that by {chosen.name}."
        )
        columns += shown_band(beside[:3], own) + mine
    read = [*hull.files, propulsion.thrust_table, method.coefficients]
    output.save(
        everything,
        lambda: (
            figures.performance_figure(result, chosen)
            if isinstance(result, SpeedCurve)
            else figures.power_figure(result)
        ),
        read,
    )
    output.show(
        heading, keys, tables, unique(result.assumptions, notes), unique(result.warnings, doubts)
    )


def _limit(curve: SpeedCurve, covers: Floats | None, own: bool) -> tuple[list[str], dict[str, Any]]:
    """The least limiting thickness, as lines of text and as JSON keys."""

    def metres(limit: float) -> str:
        return f"{limit:.3g} m" if limit < np.inf else "none"

    limit = float(np.min(curve.limit_thickness))
    span = {name: float(np.min(value)) for name, value in curve.limit_span.items()}
    band = (
        [np.min(end) for end in vars(curve.surface_limit).values()]
        if curve.surface_limit
        else [np.nan] * 3
    )
    where = (
        "level ice" if covers is None else f"{covers[np.argmin(curve.limit_thickness)]:.0%} cover"
    )
    by_method = {curve.method: limit} | span
    if own or not curve.surface_limit:
        first = f"{metres(by_method.pop(curve.method))} by {curve.method}"
    else:
        first = f"{metres(band[0])} by surface"
    first += (
        "" if np.isnan(band[1]) else f"; 8 ships in 10 lie within {band[1]:.3g} to {band[2]:.3g} m"
    )
    others = ", ".join(f"{name} {metres(value)}" for name, value in by_method.items())
    names = (f"surface_limit_thickness{end}_m" for end in ("", "_low", "_high"))
    return (
        [
            f"Limiting thickness in {where}: {first}",
            *[f"By other methods: {others}"] * bool(others),
        ],
        {
            "limit_thickness_m": limit,
            "limit_thickness_span_m": span or None,
            **dict(zip(names, band, strict=True)),
        },
    )


def _speed_columns(curve: SpeedCurve) -> tuple[list[Column], list[Column]]:
    """The method's own, and those of the span."""
    return [
        Column("speed_kn", f"{curve.method}\nkn", curve.speed / KNOT, ".2f"),
        Column("stuck", "stuck", curve.stuck),
        *_resistances(curve),
    ], _span("speed", "kn", curve.span, KNOT)


def _power_columns(needed: RequiredPower) -> tuple[list[Column], list[Column], list[Column]]:
    """The method's own, those of the span, and those by surface."""
    power = None if needed.power is None else needed.power / 1e3
    digits = ".0f" if power is not None and np.nanmax(power) > 100 else None
    pulls, powers = (
        _span("bollard_pull", "kN", needed.pull_span, 1e3),
        _span("power", "kW", needed.span, 1e3),
    )
    by_pull = band_columns("bollard_pull", "kN", needed.surface_pull, 1e3)
    by_power = band_columns("power", "kW", needed.surface_power, 1e3, digits)
    return (
        [
            *_resistances(needed),
            Column("bollard_pull_kN", "pull needed\nkN", needed.bollard_pull / 1e3),
            Column("power_kW", f"power by {needed.method}\nkW", power, digits),
        ],
        powers if power is not None and needed._case.drive._exponent > 1 else pulls + powers,
        by_pull + by_power if power is None else by_power + by_pull,
    )


def _resistances(result: SpeedCurve | RequiredPower) -> list[Column]:
    total = None if result.total is None else result.total / 1e3
    digits = number_format(result.ice / 1e3 if total is None else total)
    return [
        Column("ice_kN", "ice\nkN", result.ice / 1e3, digits),
        Column("total_kN", "total\nkN", total, digits),
    ]


def _span(key: str, unit: str, span: Mapping[str, Floats], size: float) -> list[Column]:
    if len(span) < 2:
        return []
    values = np.array(list(span.values())) / size
    ends = {"low": values.min(axis=0), "high": values.max(axis=0)}
    return [Column(f"{key}_{end}_{unit}", "", figures) for end, figures in ends.items()]
