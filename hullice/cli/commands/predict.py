"""hullice predict"""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from hullice.cli import answer as words
from hullice.cli.groups import with_groups
from hullice.cli.hulls import AnyHull, HullName
from hullice.cli.options import (
    NO_THICKNESS,
    Conditions,
    IceProperties,
    ShipMethod,
    Text,
    in_si,
    option,
)
from hullice.cli.output import Column, Output, columns_of
from hullice.cli.propulsion import LeastSpeed, PropulsionOptions
from hullice.errors import InputError
from hullice.methods.evaluate import FORCES
from hullice.notes import guess, unique
from hullice.performance.answer import Answer
from hullice.performance.curves import duty_curve
from hullice.performance.ship import Ship
from hullice.performance.solve import solve
from hullice.report import figures
from hullice.units import KNOT

_HEAVY = "A channel or a ridge"
_NO_SPEED = guess("speed", "No --speed was given; 3 kn is assumed.")


@dataclass(frozen=True, eq=False, repr=False)
class Point(Conditions):
    speed: Annotated[Text, option("Conditions", "LIST", "In knots. Default: 3.")] = None


@dataclass(frozen=True, eq=False, repr=False)
class HeavyIce:
    channel: Annotated[Text, option(_HEAVY, "M", "The brash's thickness in mid-channel.")] = None
    crust: Annotated[Text, option(_HEAVY, "M", "Frozen over the channel. Default: none.")] = None
    ridge: Annotated[Text, option(_HEAVY, "M", "Its keel's depth, in ice of --thickness.")] = None
    consolidated: Annotated[
        Text, option(_HEAVY, "M", "The ridge's frozen layer. Default: 1.5 times the ice.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        return in_si(**{name: (text, "length", "m") for name, text in vars(self).items()})


@with_groups
def command(
    point: Point,
    heavy: HeavyIce,
    options: AnyHull,
    propulsion: PropulsionOptions,
    properties: IceProperties,
    method: ShipMethod,
    output: Output,
    name: HullName = None,
    least_speed: LeastSpeed = None,
) -> None:
    """Resistance and power for a design point, how sure they are, and real ships like it.

    With an engine (--power, --bollard-pull or a ship file's), also the ice that it can break.

    Example: hullice predict --length 100 --beam 22 --draft 7.5 --thickness 1.5 --speed 3
    """
    hull = options.load(name)
    ship = propulsion.ship(hull, method.find(hull), least_speed)
    # A channel alone says nothing of level ice, which is then given only in the JSON.
    alone = heavy.channel is not None and (heavy.ridge, point.thickness) == (None, None)
    ice, speed, defaulted = point.grid(properties, knots="2:8:1" if alone else "3")
    if point.speed is None:
        defaulted.append(_NO_SPEED)
    found = solve(ship, ice, speed, heavy.keywords())

    rows = _rows(found)
    read = [*hull.files, *propulsion.files(hull), method.coefficients]
    output.save(_channel(found) if alone else rows, lambda: _figure(ship, found), read)
    heading = [f"{hull.name}: {hull.summary()}"]
    keys: dict[str, Any] = {"method": found.method}
    if output.json:
        tables = {"rows": rows, "similar_ships": _ships(found)}
        if found.installed:
            limits = columns_of("limit_thickness", found["limit_thickness"])
            keys |= {column.key: np.min(column.values) for column in limits}
            tables["capability"] = _capability(found)
        keys |= _heavy_keys(found)
        if found.channel:
            tables["channel"] = _channel(found)
    else:
        lines, tables = ([], {}) if alone else words.level_ice(found)
        heading += [*words.ridge(found), *words.channel(found), *lines]
        if found.channel and found.channel.speed.size > 1:
            tables = {"channel": _channel(found), **tables}
    asked = [note for note in defaulted if note in (NO_THICKNESS, _NO_SPEED)]
    notes = found.assumptions if alone else unique(asked, found.assumptions, defaulted)
    output.show(heading, keys, tables, notes, found.warnings)


def _figure(ship: Ship, found: Answer) -> Any:
    if found.ridge:
        return figures.ridge_figure(found)
    if found.channel:
        return figures.channel_figure(found)
    if not (curve := duty_curve(ship, found)):
        raise InputError("With no engine and no power needed there is no h-v curve. Give `power=`.")
    return figures.hv_figure(curve, found)


def _channel(found: Answer) -> list[Column]:
    channel = found.channel
    assert channel
    return [
        Column("speed_kn", "speed\nkn", channel.speed / KNOT, ".4g"),
        Column("ice_kN", "in the channel\nkN", channel.ice / 1e3, ",.0f"),
        Column("power_kW", "shaft power\nkW", channel.power / 1e3, ",.0f"),
    ]


def _heavy_keys(found: Answer) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if found.channel and found.channel.attainable_speed is not None:
        keys["channel_speed_kn"] = found.channel.attainable_speed / KNOT
    if ridge := found.ridge:
        keys["ridge"] = {"peak_kN": ridge.peak / 1e3, "consolidated_m": ridge.consolidated}
        if ridge.rams is not None:
            keys["ridge"] |= {
                "rams": None if np.isnan(ridge.rams) else int(ridge.rams),
                "time_s": ridge.time,
                "least_speed_kn": np.divide(ridge.least_speed or 0, KNOT),
                "entry_speed_kn": np.divide(ridge.entry_speed or 0, KNOT),
            }
    return keys


def _rows(found: Answer) -> list[Column]:
    ice = found.conditions
    columns = [
        Column("thickness_m", "", ice.thickness),
        Column("snow_m", "", ice.snow),
        Column("speed_kn", "", found.knots),
    ]
    for name in (*FORCES, "bollard_pull"):
        columns += columns_of(name, found.quantities.get(name), "N", band=name == "ice")
    columns += [
        *columns_of("power", found["power"]),
        Column("concentration", "", ice.concentration),
    ]
    if found.installed:
        columns += columns_of("attainable_speed", found["attainable_speed"])
    if "ramming_speed" in found:
        columns += columns_of("ramming_speed", found["ramming_speed"], band=False)
    if "interval" in found:
        columns += columns_of("total", found["interval"])[1:]
    return columns


def _capability(found: Answer) -> list[Column]:
    return [
        Column("speed_kn", "", found.knots),
        *columns_of("thickness", found["capability"]),
        Column("concentration", "", found.conditions.concentration),
    ]


def _ships(found: Answer) -> list[Column]:
    fields = {
        "ship": "ship",
        "beam_m": "beam",
        "power_kW": "power",
        "thickness_m": "thickness",
        "speed_kn": "speed",
        "length_m": "length",
        "snow_m": "snow",
        "basis": "basis",
        "source": "source",
    }
    sizes = {"power": 1e3, "speed": KNOT}
    values = {
        name: np.array([getattr(ship, name) for ship in found.similar_ships])
        for name in fields.values()
    }
    return [
        Column(key, "", values[name] / sizes[name] if name in sizes else values[name])
        for key, name in fields.items()
    ]
