"""hullice assess"""

import textwrap
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from hullice.assessment.assessing import Assessment, assess
from hullice.assessment.words import verdict_table
from hullice.cli.groups import with_groups
from hullice.cli.guard import protect
from hullice.cli.hulls import AnyHull, HullName
from hullice.cli.options import ShipMethod, Text, option
from hullice.cli.output import Column, Output, Printing
from hullice.cli.plating import plating_columns, plating_line
from hullice.cli.propulsion import PropulsionOptions
from hullice.notes import as_options


@with_groups
def command(
    *,
    name: HullName = None,
    brief: Annotated[
        Path | None,
        typer.Argument(
            metavar="BRIEF",
            help="A TOML file of requirements, like hulls/example_brief.toml.",
            show_default=False,
        ),
    ] = None,
    propulsion: PropulsionOptions,
    method: ShipMethod,
    options: AnyHull,
    printing: Printing,
    out: Annotated[Path | None, option("Output", "FILE", "Write the report, as .html.")] = None,
    title: Annotated[Text, option("Output", "TEXT", "The ship's name in the report.")] = None,
    csv: Annotated[Path | None, option("Output", "FILE", "Write the requirements as CSV.")] = None,
) -> None:
    """Hold a ship against a design brief: the power that it needs, and whether it has that.

    Example: hullice assess hulls/example_ship.toml hulls/example_brief.toml --out report.html
    """
    hull, brief = options.load_with_file(name, brief, "a BRIEF")
    others = [*propulsion.files(hull), *filter(None, [method.coefficients])]
    protect([*hull.files, brief, *others], out, csv)
    found = assess(hull, brief, method=method.find(hull), **propulsion.keywords())
    if out:
        from hullice.report.pages.assessment import assessment_page  # matplotlib is slow to import
        from hullice.report.pages.page import check_destination

        check_destination(out)
        assessment_page(found, others, title).save(out)
    columns = _columns(found)
    Output(csv=csv).save(columns)

    heading = [f"{hull.name}: {hull.summary()}", f"Against {brief.name}, by {found.method}", ""]
    heading += textwrap.wrap(found.summary(), 100)
    for belt in found.plating:
        heading += ["", *textwrap.wrap(plating_line(belt), 100)]
    if out:
        heading += ["", f"Wrote {out}."]
    shown = [Column("", title, cells) for title, cells in verdict_table(found).items()]
    tables = {"requirements": columns if printing.json else shown}
    if not (found.requirements or printing.json):
        del tables["requirements"]
    if found.plating:
        tables["plating"] = plating_columns(found.plating)
    keys = {
        "method": found.method,
        "governing": found.governing,
        "power_kW": found.power / 1e3,
        "margin_pct": 100 * found.margin,
        "installed_kW": found.installed and found.installed / 1e3,
        "met": found.met,
    }
    printing.show(heading, keys, tables, found.assumptions, found.warnings)


def _columns(found: Assessment) -> list[Column]:
    def each(name: str, kind: type = object) -> np.ndarray:
        return np.array([getattr(verdict, name) for verdict in found.requirements], dtype=kind)

    power = each("power", float)
    installed = np.nan if found.installed is None else found.installed
    return [
        Column("name", "", each("name")),
        *(
            Column(f"{n}_kW", "", each(n, float) / 1e3)
            for n in ("power", "power_low", "power_high")
        ),
        Column("met", "", each("met")),
        Column("surplus_kW", "", (installed - power) / 1e3),
        Column("asks", "", each("asks")),
        Column("outcome", "", each("outcome")),
        Column("problem", "", [as_options(text) or None for text in each("problem")]),
    ]
