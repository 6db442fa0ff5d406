"""hullice predict"""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import typer

from hullice._display import in_kilo
from hullice.cli import answer
from hullice.cli.answer import ENDS
from hullice.cli.options import (
    NO_THICKNESS,
    HullOptions,
    IceProperties,
    MethodOptions,
    OwnCoefficients,
    PackIce,
    SurfaceFirst,
    Text,
    concentration_list,
    grid,
    in_si,
    many,
    option,
    with_groups,
)
from hullice.cli.output import Column, Output
from hullice.cli.propulsion import LeastSpeed, PropulsionOptions, least_speed_of
from hullice.errors import InputError
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.method import Method
from hullice.notes import guess, unique
from hullice.performance.prediction import Prediction, hull_or_particulars, predict, with_default
from hullice.report import figures
from hullice.units import KNOT

_SHIP = "Main particulars, with --draft, in place of a HULL"
_HEAVY = "A channel or a ridge"
_NO_SPEED = guess("speed", "No --speed was given; 3 kn is assumed.")


@dataclass(frozen=True, eq=False, repr=False)
class Particulars:
    length: Annotated[Text, option(_SHIP, "M", "Of the waterline.")] = None
    beam: Annotated[Text, option(_SHIP, "M", "At the waterline.")] = None
    stem_angle: Annotated[Text, option(_SHIP, "DEG", "To the horizontal. Default: 24.")] = None
    waterline_angle: Annotated[
        Text, option(_SHIP, "DEG", "To the centreline, at B/4. Default: 28.")
    ] = None

    def hull(self, name: Text, options: HullOptions) -> Hull:
        given = in_si(length=(self.length, "length", "m"), beam=(self.beam, "length", "m"))
        if name is not None:
            return hull_or_particulars(options.load(name), given)
        if stray := [key for key in options.keywords() if key != "draft"]:
            raise InputError(f"`{stray[0]}=` describes a HULL. Name one, or leave it out.")
        given |= in_si(
            draft=(options.draft, "length", "m"),
            stem_angle=(self.stem_angle, "angle", "deg"),
            waterline_angle=(self.waterline_angle, "angle", "deg"),
        )
        return hull_or_particulars(None, given)


@dataclass(frozen=True, eq=False, repr=False)
class Point:
    thickness: Annotated[
        Text, option("Conditions", "LIST", "In m, as 1.5 or 0.5:2:0.5. Default: 1.")
    ] = None
    speed: Annotated[Text, option("Conditions", "LIST", "In knots. Default: 3.")] = None
    concentration: PackIce = None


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
    particulars: Particulars,
    propulsion: PropulsionOptions,
    properties: IceProperties,
    options: HullOptions,
    output: Output,
    name: Annotated[
        Text,
        typer.Argument(
            metavar="[HULL]",
            help="A geometry file, a ship file, or a built-in: araon, uikku, tanker.",
            show_default=False,
        ),
    ] = None,
    method: SurfaceFirst = None,
    coefficients: OwnCoefficients = None,
    least_speed: LeastSpeed = None,
) -> None:
    """Resistance and power for a design point, how sure they are, and real ships like it.

    With an engine (--power, --bollard-pull or a ship file's), also the ice that it can break.

    Example: hullice predict --length 100 --beam 22 --draft 7.5 --thickness 1.5 --speed 3
    """
    hull = particulars.hull(name, options)
    angles = (particulars.stem_angle, particulars.waterline_angle) if name else ()
    chosen = MethodOptions(method, coefficients, *angles).find(with_default(hull))
    # A channel alone says nothing of level ice, which is then given only in the JSON.
    alone = heavy.channel is not None and (heavy.ridge, point.thickness) == (None, None)
    usual_speed = "2:8:1" if alone else "3"
    thickness, cover, speed = grid(
        many("thickness", "1" if point.thickness is None else point.thickness, "length", "m"),
        concentration_list(point.concentration),
        many("speed", usual_speed if point.speed is None else point.speed, "speed", "kn"),
    )
    ice = Ice(thickness, concentration=cover, **properties.keywords())
    found = predict(
        hull,
        ice,
        speed,
        method=chosen,
        least_speed=least_speed_of(least_speed),
        **heavy.keywords(),
        **propulsion.keywords(),
    )

    rows = _rows(found)
    read = [*hull.files, propulsion.thrust_table, coefficients]
    output.save(_channel(found) if alone else rows, lambda: _figure(found, chosen), read)
    heading = [f"{hull.name}: {hull.summary()}"]
    keys: dict[str, Any] = {"method": found.method}
    if output.json:
        tables = {"rows": rows, "similar_ships": _ships(found)}
        if found.limit_thickness is not None:
            keys |= {
                f"limit_thickness{end}_m": np.min(getattr(found, f"limit_thickness{end}"))
                for end in ENDS
            }
            tables["capability"] = _capability(found)
        keys |= _heavy_keys(found)
        tables |= {"channel": _channel(found)} if found.channel else {}
    else:
        lines, tables = ([], {}) if alone else answer.level_ice(found)
        heading += [*answer.ridge(found), *answer.channel(found), *[""] * bool(lines), *lines]
        if found.channel and found.channel.speed.size > 1:
            tables = {"channel": _channel(found), **tables}
    defaulted = [NO_THICKNESS] * (point.thickness is None) + [_NO_SPEED] * (point.speed is None)
    notes = unique(defaulted * (not alone), found.assumptions, properties.notes() * (not alone))
    output.show(heading, keys, tables, notes, found.warnings)


def _figure(found: Prediction, method: Method) -> Any:
    if found.ridge:
        return figures.ridge_figure(found)
    return (
        figures.channel_figure(found) if found.channel else figures.prediction_figure(found, method)
    )


def _channel(found: Prediction) -> list[Column]:
    channel = found.channel
    assert channel
    return [
        Column("speed_kn", "speed\nkn", channel.speed / KNOT, ".4g"),
        Column("ice_kN", "in the channel\nkN", channel.ice / 1e3, ",.0f"),
        Column("power_kW", "shaft power\nkW", channel.power / 1e3, ",.0f"),
    ]


def _heavy_keys(found: Prediction) -> dict[str, Any]:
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


def _banded(found: Prediction, name: str, key: str, unit: str, size: float) -> list[Column]:
    return [Column(f"{key}{end}_{unit}", "", getattr(found, name + end) / size) for end in ENDS]


def _rows(found: Prediction) -> list[Column]:
    ice = found.conditions

    def forces(*names: str) -> list[Column]:
        return [Column(f"{name}_kN", "", in_kilo(getattr(found, name))) for name in names]

    return [
        Column("thickness_m", "", ice.thickness),
        Column("snow_m", "", ice.snow),
        Column("speed_kn", "", found.speed / KNOT),
        *forces(
            "breaking",
            "buoyancy",
            "clearing",
            "ice",
            "ice_low",
            "ice_high",
            "open_water",
            "total",
            "bollard_pull",
        ),
        *_banded(found, "power", "power", "kW", 1e3),
        Column("concentration", "", ice.concentration),
        *(
            []
            if found.capability is None
            else _banded(found, "attainable_speed", "attainable_speed", "kn", KNOT)
        ),
        *(
            []
            if found.ramming_speed is None
            else [Column("ramming_speed_kn", "", found.ramming_speed / KNOT)]
        ),
        *([] if found.total_low is None else forces("total_low", "total_high")),
    ]


def _capability(found: Prediction) -> list[Column]:
    return [
        Column("speed_kn", "", found.speed / KNOT),
        *_banded(found, "capability", "thickness", "m", 1),
        Column("concentration", "", found.conditions.concentration),
    ]


def _ships(found: Prediction) -> list[Column]:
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
