"""hullice report"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import numpy as np
import typer

from hullice.cli.groups import with_groups
from hullice.cli.hulls import AnyHull
from hullice.cli.options import IceProperties, ShipMethod, Text, concentration_list, many, option
from hullice.cli.output import Printing
from hullice.cli.propulsion import LeastSpeed, PropulsionOptions
from hullice.errors import InputError
from hullice.geometry.loading import BUILT_IN
from hullice.ice import Ice
from hullice.notes import guess, unique
from hullice.performance.propulsion import NO_ENGINE

if TYPE_CHECKING:
    from hullice.report.pages.page import Page


@dataclass(frozen=True)
class Lists:
    thickness: Annotated[
        Text, option("Conditions", "LIST", "In m, as 0.5,1 or 0.5:2:0.25. Default: 0.5,1,1.5.")
    ] = None
    speed: Annotated[
        Text, option("Conditions", "LIST", "In knots, or with a unit: 1.5m/s. Default: 1:6:1.")
    ] = None
    concentration: Annotated[
        Text,
        option("Conditions", "LIST", "Pack ice to lead with, as 8 or 80%. Default: level ice."),
    ] = None


@with_groups
def command(
    *,
    name: Annotated[
        Text,
        typer.Argument(
            metavar="[HULL]",
            help="A geometry file, a ship file, a built-in (araon, uikku, tanker), or the folder "
            "of a finished study.",
            show_default=False,
        ),
    ] = None,
    out: Annotated[Path, option("Output", "FILE", "The page to write, such as report.html.")],
    lists: Lists,
    propulsion: PropulsionOptions,
    method: ShipMethod,
    options: AnyHull,
    properties: IceProperties,
    printing: Printing,
    least_speed: LeastSpeed = None,
    title: Annotated[Text, option("Output", "TEXT", "The ship's name on the page.")] = None,
    interactive: Annotated[
        bool,
        option("Output", None, "Add the hull in 3D, to turn: 5 MB of script.", "--interactive"),
    ] = False,
) -> None:
    """One HTML page on a hull or a study, to read offline, print or send on.

    The bow is coloured, and the headlines are given, at the middle thickness and speed.

    Example: hullice report hull.stl --draft 7 --thickness 0.5,1,1.5 --out report.html
    """
    if name and Path(name).expanduser().is_dir() and not _is_built_in(name):
        groups = (lists, propulsion, method, options, properties)
        given = {key: value for group in groups for key, value in vars(group).items()}
        page = _study(Path(name).expanduser(), out, given | {"least_speed": least_speed})
    else:
        page = _hull(name, out, lists, propulsion, method, options, properties, least_speed)
    page = replace(page, title=title or page.title)
    page.save(out, interactive)
    heading = [page.title, *(f"- {value}: {meaning}" for value, meaning in page.headlines)]
    heading.append(f"Wrote {out}, which lists the assumptions.")
    keys = {"out": str(out), "inputs": [{"file": f, "sha256": s} for f, s in page.inputs]}
    notes = unique(*page.assumptions.values()) if printing.json or printing.verbose else ()
    printing.show(heading, keys, {}, notes, page.all_warnings())


def _is_built_in(name: str) -> bool:
    """A folder may have a built-in ship's name; it is meant only if it holds a study."""
    from hullice.studies.optimisation.folder import RECORD

    return name.lower() in BUILT_IN and not Path(name, RECORD).is_file()


def _study(folder: Path, out: Path, given: dict[str, object]) -> "Page":
    from hullice.report.pages.page import check_destination
    from hullice.report.pages.study import study_page
    from hullice.studies import read_result

    result = read_result(folder)
    for key, value in given.items():
        if value not in (None, False):
            raise InputError(
                f"--{key.replace('_', '-')} is not for a study, whose page shows what it ran "
                f"with. Leave it out, or report on {folder / 'best.toml'}."
            )
    check_destination(out)
    return study_page(result)


def _hull(
    name: Text,
    out: Path,
    lists: Lists,
    propulsion: PropulsionOptions,
    method: ShipMethod,
    options: AnyHull,
    properties: IceProperties,
    least_speed: Text,
) -> "Page":
    from hullice.report.pages.findings import THICKNESSES, gather
    from hullice.report.pages.hull import hull_page
    from hullice.report.pages.page import check_destination

    notes = properties.notes()
    speed = None if lists.speed is None else many("speed", lists.speed, "speed", "kn")
    covers = concentration_list(lists.concentration)
    given = None if lists.thickness is None else many("thickness", lists.thickness, "length", "m")
    thickness = THICKNESSES if given is None else given
    ice = Ice(np.reshape(thickness, (-1, 1)), concentration=covers, **properties.keywords())
    if given is None:
        notes.append(guess("thickness", "No --thickness was given; 0.5, 1 and 1.5 m are assumed."))
    if name and (keywords := options.keywords()):
        flags = (f"--{k.replace('_', '-')} {v}".removesuffix(" True") for k, v in keywords.items())
        notes.append(f"The hull was read with {', '.join(flags)}.")

    hull = options.load(name)
    tables = propulsion.files(hull)
    files = [*hull.files, *tables, *filter(None, [method.coefficients])]
    check_destination(out, files)
    ship = propulsion.ship(hull, method.find(hull), least_speed)
    if least_speed is not None and not ship.has_engine:
        raise InputError(f"--least-speed is for a ship with an engine. {NO_ENGINE}")
    return hull_page(gather(ship, ice, speed), files, notes)
