"""hullice performance"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np

from hullice._display import in_kilo
from hullice._frozen import altered
from hullice.cli.groups import with_groups
from hullice.cli.hulls import AnyHull, HullName
from hullice.cli.options import (
    NO_THICKNESS,
    IceProperties,
    MethodOptions,
    PackIce,
    Text,
    concentration_list,
    grid,
    many,
    option,
)
from hullice.cli.output import Column, Output, band_of, columns_of, number_format
from hullice.cli.propulsion import LeastSpeed, PropulsionOptions, least_speed_of
from hullice.errors import InputError
from hullice.ice import Ice
from hullice.notes import guess, unique
from hullice.performance.answer import Answer
from hullice.performance.balance import limits
from hullice.performance.curves import cover_curve, hv_curve, round_thicknesses
from hullice.performance.doubts import limit_doubts
from hullice.performance.power import RequiredPower, as_required_power
from hullice.performance.propulsion import propulsion_of
from hullice.performance.ship import LEAST_SPEED, Balance, Ship, ship_of
from hullice.performance.solve import at_full_power, at_speed
from hullice.performance.span import span_of
from hullice.performance.speed import SpeedCurve, as_speed_curve
from hullice.report import figures
from hullice.units import KNOT, Floats

_NO_POWER = guess("power", "For the power as well as the pull, give --power or --diameter.")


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
    *,
    name: HullName = None,
    asked: Asked,
    propulsion: PropulsionOptions,
    method: MethodOptions,
    options: AnyHull,
    properties: IceProperties,
    output: Output,
    least_speed: LeastSpeed = None,
) -> None:
    """The h-v curve or the power needed, by default by integral. predict supersedes it.

    It gives the attainable speed and the limiting thickness, or with --speed the power needed.
    Give the thrust as --power, --bollard-pull or a --thrust-table.

    Example: hullice performance araon --power 10MW --propellers 2 --diameter 4 --plot hv.png
    """
    covers = concentration_list(asked.concentration)
    speeds = None if asked.speed is None else many("speed", asked.speed, "speed", "kn")
    hull, keywords, notes = options.load(name), properties.keywords(), properties.notes()
    drive = (
        propulsion.drive(hull)
        if speeds is None
        else propulsion_of(hull, None, propulsion.keywords())
    )
    ship = ship_of(hull, drive, method.find(hull), least_speed_of(least_speed))
    if least_speed is not None and not ship.has_engine:
        raise InputError("--least-speed is for a ship whose thrust is given. Leave it out.")
    if asked.thickness is not None:
        thicknesses = many("thickness", asked.thickness, "length", "m")
    elif speeds is not None:
        thicknesses = np.ones(1)
        notes.append(NO_THICKNESS)
    else:
        thicknesses = _up_to_the_limit(ship, Ice(0, concentration=covers, **keywords))
    thickness, cover, speed = grid(thicknesses, covers, speeds)
    balance = ship.in_ice(Ice(thickness, concentration=cover, **keywords))

    heading = [f"{hull.name}: {hull.summary()}", f"By {ship.method.name}."]
    keys: dict[str, Any] = {"method": ship.method.name, "limit_thickness_m": None}
    conditions = [
        Column("thickness_m", "thickness\nm", thickness, ".4g"),
        Column("concentration", "cover", cover, ".0%", null="level"),
    ]
    tables: dict[str, list[Column]] = {"rows": []}
    doubts: list[str] = []
    if ship.has_engine:
        answer = at_full_power(balance)
        curve = as_speed_curve(balance, answer)
        heading.append(_limit_line(answer, covers))
        keys |= _limit_keys(curve) | {"bollard_pull_kN": ship.drive.bollard_pull / 1e3}
        doubts += limit_doubts(balance, curve.limit_thickness) if speed is not None else []
        if covers is not None and len(covers) > 1:
            limit = np.where(np.isinf(curve.limit_thickness), np.nan, curve.limit_thickness).ravel()
            tables["limits"] = [
                Column("concentration", "cover", covers, ".0%"),
                Column("limit_thickness_m", "limiting thickness\nm", limit, ".3g", null="none"),
            ]
    result: Any
    if speed is None:
        result, (shown, stored) = curve, _speed_columns(answer, curve)
    else:
        if ship.has_engine:
            notes.append(f"The limiting thickness is that at {ship.least_speed / KNOT:.3g} kn.")
        balance = replace(balance, least_speed=LEAST_SPEED)
        answer = at_speed(balance, speed)
        if np.isnan(answer.value("bollard_pull")).all():
            raise InputError(
                "No net thrust is left at that speed, even without ice. Ask for a lower --speed, "
                "or raise --open-water-speed."
            )
        if "power" not in answer:
            notes.append(_NO_POWER)
        result = as_required_power(balance, answer)
        shown, stored = _power_columns(answer, result)

    read = [*hull.files, propulsion.thrust_table, method.coefficients]
    output.save(conditions + stored, lambda: _figure(balance, answer), read)
    tables["rows"] = conditions + (stored if output.json else shown)
    # The JSON has other methods beside the answer, and so has their notes too.
    said = result if output.json else answer
    output.show(
        heading, keys, tables, unique(said.assumptions, notes), unique(said.warnings, doubts)
    )


def _up_to_the_limit(ship: Ship, ice: Ice) -> Floats:
    """By every method that the JSON holds."""
    balance = ship.in_ice(ice)
    ships = [balance, *span_of(balance)[0].values()]
    return round_thicknesses(max(float(np.min(limits(one))) for one in ships))


def _figure(ship: Balance, answer: Answer) -> Any:
    if answer.speed is not None:
        return figures.power_figure(answer)
    asked, covers = np.unique(ship.ice.thickness), ship.ice.concentration
    one = ship.flat(ship.shape).cells(0)
    if covers is None or covers.size == 1:
        return figures.hv_figure(hv_curve(one, asked[-1]), answer)
    each = replace(one, ice=altered(one.ice, concentration=np.unique(covers)))
    return figures.pack_figure(hv_curve(each, asked[-1]), cover_curve(one, asked, covers), answer)


def _limit_line(answer: Answer, covers: Floats | None) -> str:
    """Of several concentrations, the least."""
    limit = answer["limit_thickness"]
    at = int(np.argmin(limit.value))
    value, low, high = (np.ravel(end)[at] for end in limit.ends.values())
    where = "level ice" if covers is None else f"{covers[at]:.0%} cover"
    line = f"Limiting thickness in {where}: " + (f"{value:.3g} m" if value < np.inf else "none")
    return f"{line}; 8 ships in 10 lie within {low:.3g} to {high:.3g} m" if limit.has_band else line


def _limit_keys(curve: SpeedCurve) -> dict[str, Any]:
    by_surface = columns_of("surface_limit_thickness", curve.surface_limit, "m")
    return {
        "limit_thickness_m": np.min(curve.limit_thickness),
        "limit_thickness_span_m": {n: np.min(v) for n, v in curve.limit_span.items()} or None,
        **{c.key: None if c.values is None else np.min(c.values) for c in by_surface},
    }


def _speed_columns(answer: Answer, curve: SpeedCurve) -> tuple[list[Column], list[Column]]:
    """Those for people, and those for JSON and CSV."""
    speed = Column("speed_kn", "speed\nkn", curve.speed / KNOT, ".2f")
    band = [replace(column, format=".2f") for column in band_of(answer["attainable_speed"])]
    rest = [Column("stuck", "stuck", curve.stuck), *_resistances(answer)]
    beside = _span("speed", "kn", curve.span, KNOT) + columns_of(
        "surface_speed", curve.surface_speed, "m/s"
    )
    return [speed, *band, *rest], [speed, *rest, *beside]


def _power_columns(answer: Answer, needed: RequiredPower) -> tuple[list[Column], list[Column]]:
    """Those for people, and those for JSON and CSV."""
    power = None if needed.power is None else needed.power / 1e3
    digits = ".0f" if power is not None and np.nanmax(power) > 100 else None
    own = [
        Column("speed_kn", "speed\nkn", answer.knots, ".4g"),
        *_resistances(answer),
        Column("bollard_pull_kN", "pull needed\nkN", needed.bollard_pull / 1e3),
        Column("power_kW", "power\nkW", power, digits),
    ]
    pulls = _span("bollard_pull", "kN", needed.pull_span, 1e3)
    powers = _span("power", "kW", needed.span, 1e3)
    by_pull = columns_of("surface_bollard_pull", needed.surface_pull, "N")
    by_power = columns_of("surface_power", needed.surface_power, "W")
    if power is None:
        return own[:-1] + band_of(answer["bollard_pull"]), own + pulls + powers + by_pull + by_power
    spans = powers if answer.drive.exponent > 1 else pulls + powers
    band = [replace(column, format=digits) for column in band_of(answer["power"])]
    return own + band, own + spans + by_power + by_pull


def _resistances(answer: Answer) -> list[Column]:
    ice, total = answer.value("ice") / 1e3, in_kilo(answer.value("total"))
    digits = number_format(ice if total is None else total)
    return [
        Column("ice_kN", "ice\nkN", ice, digits),
        Column("total_kN", "total\nkN", total, digits),
    ]


def _span(key: str, unit: str, span: Mapping[str, Floats], size: float) -> list[Column]:
    if len(span) < 2:
        return []
    values = np.array(list(span.values())) / size
    ends = {"low": values.min(axis=0), "high": values.max(axis=0)}
    return [Column(f"{key}_{end}_{unit}", "", figures) for end, figures in ends.items()]
