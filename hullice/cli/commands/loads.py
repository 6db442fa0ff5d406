"""hullice loads"""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import numpy as np

from hullice.cli.groups import with_groups
from hullice.cli.guard import protect
from hullice.cli.hulls import AnyHull, HullName
from hullice.cli.options import Text, in_si, many, one, option
from hullice.cli.output import Column, Output, rows
from hullice.errors import InputError
from hullice.files import write_csv
from hullice.ice import STRENGTH, Ice
from hullice.loads.formulas import global_loads, local_pressures
from hullice.notes import unique
from hullice.report import figures
from hullice.units import KNOT, Floats


def _long(at: Floats, values: Mapping[str, Floats], at_key: str, key: str) -> list[Column]:
    """A row for each formula at each speed or area where it has a value, in MN or MPa."""
    flat = np.ravel(list(values.values())) / 1e6
    given = ~np.isnan(flat)
    return [
        Column("formula", "", np.repeat(list(values), len(at))[given]),
        Column(at_key, "", np.tile(at, len(values))[given]),
        Column(key, "", flat[given]),
    ]


def _wide(values: Mapping[str, Floats], unit: str, digits: str) -> list[Column]:
    return [Column(name, f"{name}\n{unit}", value / 1e6, digits) for name, value in values.items()]


@with_groups
def command(
    options: AnyHull,
    output: Output,
    name: HullName = None,
    displacement: Annotated[Text, option("Ship", "TONNES", "Default: the hull's.")] = None,
    stem_angle: Annotated[
        Text, option("Ship", "DEG", "To the horizontal. Default: the hull's.")
    ] = None,
    power: Annotated[
        Text, option("Ship", "KW", "On the shafts, for casppr. Default: the ship file's.")
    ] = None,
    speed: Annotated[
        Text, option("Conditions", "LIST", "In knots, or with a unit. Default: 1:4:1m/s.")
    ] = None,
    area: Annotated[
        Text, option("Conditions", "LIST", "Of contact, in m². Default: 0.25,0.5,1,2,4.")
    ] = None,
    thickness: Annotated[
        Text, option("Conditions", "M", "Of the ice, for the load in normal operation.")
    ] = None,
    strength: Annotated[
        Text, option("Conditions", "KPA", f"Flexural, for the same. Default: {STRENGTH / 1e3:g}.")
    ] = None,
    pressure_csv: Annotated[
        Path | None, option("Output", "FILE", "Write the pressures; --csv writes the loads.")
    ] = None,
) -> None:
    """Ice load on the bow by every formula, and local pressure against contact area.

    Example: hullice loads --displacement 25900 --power 15.4MW --stem-angle 30 --thickness 1.5
    """
    has_hull = name is not None or options.length or options.beam
    if not has_hull and (stray := list(options.keywords() | options.shape())):
        raise InputError(f"--{stray[0].replace('_', '-')} describes a hull. Name the hull too.")
    if strength is not None and thickness is None:
        raise InputError("--strength is for the load in normal operation. Give --thickness too.")
    speeds = many("speed", "1:4:1m/s" if speed is None else speed, "speed", "kn")
    areas = many("area", "0.25,0.5,1,2,4" if area is None else area, "area", "m2")
    ice = None
    if thickness is not None:
        sigma = STRENGTH if strength is None else one("strength", strength, "stress", "kPa")
        ice = Ice(one("thickness", thickness, "length", "m"), sigma)
    given = in_si(
        displacement=(displacement, "mass", "t"),
        power=(power, "power", "kW"),
        stem_angle=(stem_angle, "angle", "deg"),
    )
    if not 0 < given.get("stem_angle", 1) <= np.radians(90):
        raise InputError("--stem-angle: It must be above 0° and at most 90°, from the horizontal.")
    hull = options.load(name) if has_hull else None
    bow = global_loads(hull, speed=speeds, ice=ice, **given)
    local = local_pressures(areas)

    forces = _long(speeds, bow.forces, "speed_m_s", "force_MN")
    pressures = _long(areas, local.pressures, "area_m2", "pressure_MPa")
    title = "Ice loads" if hull is None else f"{hull.name}: ice loads"

    inputs = hull.files if hull else ()
    protect(inputs, pressure_csv, output.csv, output.plot)
    output.save(forces, lambda: figures.loads_figure(title, bow, local), inputs)
    if pressure_csv:
        write_csv(pressure_csv, [column.key for column in pressures], rows(pressures))

    tables = {"rows": forces, "pressures": pressures}
    if not output.json:
        tables["rows"] = [
            Column("", "speed\nkn", speeds / KNOT, ".3g"),
            Column("", "\nm/s", speeds, ".3g"),
            *_wide(bow.forces, "MN", ".1f"),
        ]
        tables["pressures"] = [
            Column("", "area\nm²", areas, ".4g"),
            *_wide(local.pressures, "MPa", ".1f"),
        ]
        if not bow.forces:
            del tables["rows"]
    doubts = []
    if not bow.forces:
        doubts.append("There is no load on the bow without a hull's volume or --displacement.")
    output.show(
        [title if hull is None else f"{hull.name}: {hull.summary()}"],
        {},
        tables,
        unique(bow.assumptions, local.assumptions),
        unique(doubts, bow.warnings, local.warnings),
    )
