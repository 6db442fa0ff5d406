"""hullice transit"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from hullice.cli.groups import with_groups
from hullice.cli.hulls import AnyHull, HullName
from hullice.cli.options import (
    SHIP_DEFAULT,
    IceProperties,
    OwnCoefficients,
    Text,
    method_help,
    option,
)
from hullice.cli.output import Column, Output
from hullice.cli.propulsion import PropulsionOptions
from hullice.cli.routing import RoutingOptions
from hullice.notes import unique
from hullice.performance.routing.voyage import Voyage, transit
from hullice.report import figures
from hullice.units import KNOT, MILE


@with_groups
def command(
    *,
    name: HullName = None,
    legs: Annotated[
        Path | None,
        typer.Argument(
            metavar="LEGS",
            help="A table of at most 1,000: distance (nm), and any of name, thickness, snow, "
            "concentration, floe, channel, ridges (a km), keel, and tenths of POLARIS's ice types.",
            show_default=False,
        ),
    ] = None,
    routing: RoutingOptions,
    propulsion: PropulsionOptions,
    properties: IceProperties,
    options: AnyHull,
    output: Output,
    escort: Annotated[
        bool, option("Routing", None, "By an icebreaker: adds 10 to POLARIS's index.", "--escort")
    ] = False,
    seed: Annotated[int, option("Routing", "N", "Of the random ridges. Default: 1.")] = 1,
    method: Annotated[Text, option("Method", "NAME", method_help(SHIP_DEFAULT))] = None,
    coefficients: OwnCoefficients = None,
) -> None:
    """The time, fuel and risk of a voyage through level ice, pack, channels and ridges.

    Example: hullice transit tanker legs.csv --ice-class PC5 --max-speed 12 --plot voyage.png
    """
    hull, legs = options.load_with_file(name, legs, "a table of LEGS")
    keywords = routing.keywords() | properties.keywords()
    drive = propulsion.drive(hull)
    voyage = transit(hull, legs, drive, method, coefficients, escort=escort, seed=seed, **keywords)
    columns = _columns(voyage)
    read = [*hull.files, *propulsion.files(hull), legs, coefficients]
    output.save(columns, lambda: figures.voyage_figure(hull, voyage), read)
    totals = {
        "distance_nm": voyage.distance.sum() / MILE,
        "hours": voyage.total_time / 3600,
        "fuel_t": voyage.total_fuel / 1e3,
        "co2_t": voyage.total_co2 / 1e3,
        "rams": voyage.rams.sum(),
    }
    answer = "{distance_nm:,.6g} nm in {hours:,.1f} hours, on {fuel_t:,.1f} t of fuel"
    answer += " ({co2_t:,.0f} t of CO2)"
    if np.isnan(voyage.total_time):
        answer = "{distance_nm:,.6g} nm, of which a part cannot be sailed"
    output.show(
        [f"{hull.name}: {hull.summary()}", "", f"{answer.format(**totals)}, by {voyage.method}"],
        {"method": voyage.method, **totals},
        {"legs": columns if output.json else _telling(columns, voyage)},
        unique(voyage.assumptions, properties.notes()),
        voyage.warnings,
    )


def _columns(voyage: Voyage) -> list[Column]:
    return [
        Column("name", "leg", np.array(voyage.names, dtype=object)),
        Column("distance_nm", "distance\nnm", voyage.distance / MILE, ".4g"),
        Column("speed_kn", "speed\nkn", voyage.speed / KNOT, ".1f"),
        Column("speed_low_kn", "8 in 10\nfrom", voyage.speed_low / KNOT, ".1f"),
        Column("speed_high_kn", "runs\nto", voyage.speed_high / KNOT, ".1f"),
        Column("hours", "time\nh", voyage.time / 3600, ".1f"),
        Column("fuel_t", "fuel\nt", voyage.fuel / 1e3, ".1f"),
        Column("co2_t", "CO2\nt", voyage.co2 / 1e3, ".1f"),
        Column("rams", "rams", voyage.rams, ".0f"),
        Column("stuck_share", "runs\nstuck", voyage.stuck_share, ".1%"),
        Column("rio", "POLARIS\nindex", voyage.rio, ".4g"),
        Column("operation", "risk", voyage.operation),
    ]


def _telling(columns: list[Column], voyage: Voyage) -> list[Column]:
    """Without the columns that say nothing of this voyage."""
    ridged = voyage.legs.ridges > 0
    shown = []
    for column in columns:
        if column.key in ("speed_low_kn", "speed_high_kn", "stuck_share"):
            values = np.where(ridged, column.values, np.nan)
            if ridged.any():
                shown.append(replace(column, values=values, null=""))
        elif column.values is not None and (column.key != "rams" or (voyage.rams > 0).any()):
            shown.append(column)
    return shown
