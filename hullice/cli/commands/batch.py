"""hullice batch"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from hullice.cli.groups import with_groups
from hullice.cli.guard import protect
from hullice.cli.hulls import AnyHull
from hullice.cli.options import (
    NO_SPEED,
    Conditions,
    IceProperties,
    MethodOptions,
    Scale,
    SeveralMethods,
    StemAngle,
    Text,
    WaterlineAngle,
    check_rows,
    many,
    method_help,
    option,
)
from hullice.cli.output import Printing
from hullice.cli.progress import progress
from hullice.cli.propulsion import PropulsionOptions
from hullice.errors import FileError, InputError, located
from hullice.files import write_csv
from hullice.geometry.forms.families import family_name
from hullice.geometry.particulars import TYPICAL_BOW, typical_bow
from hullice.ice import FRICTION, PROPERTIES, STRENGTH
from hullice.notes import as_options
from hullice.units import quantities

_TEXTS = ("error", "warnings", "assumptions")
_NAMED = 10  # failures that are printed; the table has them all
_SWEPT = ("friction", "strength", "snow")
# The columns that a figure may take for its axes after those of --vary, in this order.
_AXES = ("friction", "strength_kPa", "snow_m", "thickness_m", "concentration", "speed_kn", "method")


@dataclass(frozen=True, eq=False, repr=False)
class SweptIce(IceProperties):
    """Three of the properties take lists, as the thickness does."""

    snow: Annotated[Text, option("Ice", "LIST", "Its depth on the ice, in m. Default: none.")] = (
        None
    )
    strength: Annotated[
        Text, option("Ice", "LIST", f"Flexural, in kPa. Default: {STRENGTH / 1e3:g}.")
    ] = None
    friction: Annotated[
        Text, option("Ice", "LIST", f"Between hull and ice. Default: {FRICTION:g}.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """Each list has an axis of its own, ahead of the three of the conditions."""
        lists = {
            name: many(name, text, *PROPERTIES[name][1:])
            for name in _SWEPT
            if (text := getattr(self, name)) is not None
        }
        single = IceProperties(**vars(self) | dict.fromkeys(lists, "0")).keywords()
        return single | {
            PROPERTIES[name][0]: values.reshape(-1, 1, 1, 1, *[1] * axis)
            for axis, (name, values) in enumerate(lists.items())
        }


@with_groups
def command(
    out: Annotated[Path, option("Output", "FILE", "The table, as CSV.")],
    conditions: Conditions,
    propulsion: PropulsionOptions,
    options: AnyHull,
    properties: SweptIce,
    scale: Scale,
    printing: Printing,
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="HULL...",
            help="Geometry files, ship files, built-in ships, or folders of them.",
            show_default=False,
        ),
    ] = None,
    vary: Annotated[
        list[str] | None,
        option(
            "Grid",
            "NAME=LIST",
            "Such as stem_angle=20:35:5 or bow_form=wedge,spoon; repeat it for a grid. Any of a "
            "ship file's particulars, or on any hull stem_rake, fullness, flare and entrance.",
        ),
    ] = None,
    plot: Annotated[
        Path | None,
        option(
            "Output",
            "FILE",
            "Draw the ice resistance: curves for one number that is varied, contours for two.",
        ),
    ] = None,
    method: Annotated[
        list[str] | None,
        option("Method", "LIST", method_help("Default: the ship file's, or else integral.")),
    ] = None,
    coefficients: Annotated[
        list[Path] | None,
        option("Method", "FILE", "Your own, for the method that the file names. May be repeated."),
    ] = None,
    stem_angle: StemAngle = None,
    waterline_angle: WaterlineAngle = None,
) -> int:
    """Many hulls by many conditions and methods: resistance, power and attainable speed.

    A hull that fails is reported in its row, the rest are kept, and the exit status is 1.

    Example: hullice batch hulls/ --draft 7 --thickness 0.5,1 --speed 3 --out table.csv
    """
    from hullice.studies.batches.bulk import CONDITIONS, ParameterEffects, Run, finders, outcomes
    from hullice.studies.batches.parcels import list_hulls
    from hullice.studies.workers import check_workers

    if out.suffix.lower() not in (".csv", ".txt", ""):
        raise FileError(f"{out}: The table is written as CSV. Name it .csv.")
    if plot:
        from hullice.report.figures.style import check_figure_name

        check_figure_name(plot)
    texts = _texts(vary or [])
    for name in texts.keys() & set(CONDITIONS):  # as if each had been given by its own option
        if getattr(properties if name in _SWEPT else conditions, name) is not None:
            raise InputError(f"Give the {name} once: as --{name}, or by --vary.")
        if name in _SWEPT:
            properties = replace(properties, **{name: texts.pop(name)})
        else:
            conditions = replace(conditions, **{name: texts.pop(name)})
    ice, speed, notes = conditions.grid(properties)
    if conditions.speed is None:
        notes.append(NO_SPEED)
    listed = SeveralMethods(method).keywords()["methods"] or [None]
    files: list[Any] = coefficients or [None]
    if len(listed) == len(files) == 1:
        methods = [MethodOptions(listed[0], files[0], stem_angle, waterline_angle).finder()]
    elif stem_angle or waterline_angle:
        raise InputError("--stem-angle and --waterline-angle are for one method. Name only one.")
    else:
        methods = finders(listed if method else None, files)
    placing, varied = options.keywords(), _grid(texts)
    if names:
        options.refuse_shape()
    elif options.shape():  # the grid is about these particulars
        given = options.particulars() | varied
        if "bow_form" in given:  # each row names the typical angles that its family took
            given["bow_form"] = [family_name(name) for name in np.ravel(given["bow_form"])]
        else:
            notes += typical_bow(given)
            given = TYPICAL_BOW | given
        placing, varied = {}, {key: np.ravel(v).tolist() for key, v in given.items()}
    run = Run(ice, speed, methods, placing, varied, propulsion.portable())
    hulls, passed = list_hulls(names or [])
    run.check(hulls)
    check_workers(scale.workers, scale.scheduler)
    protect(
        [*(Path(hull).expanduser() for hull in hulls), *files, propulsion.thrust_table], out, plot
    )

    header, total = run.header, max(len(hulls), 1) * run.variants
    check_rows(total * len(methods) * math.prod(ice.shape_with(speed)))
    count: Counter[str] = Counter()
    failures: list[str] = []

    effects = ParameterEffects(run)
    varying = [key for key in header if key.startswith("vary_")]
    drawn: dict[str, list[Any]] = {
        key: [] for key in ("hull", *varying, *_AXES, "ice_kN", "in_range")
    }

    def rows() -> Iterator[Iterable[Any]]:
        with progress("hulls") as tell:
            for done, found in enumerate(outcomes(hulls, run, **vars(scale)), 1):
                effects.see(found)
                count.update({key for key in _TEXTS for one in found if one.common.get(key)})
                for outcome in found:
                    if (error := outcome.common.get("error")) and len(failures) < _NAMED:
                        hull = outcome.common["hull"]
                        failures.append(error if error.startswith(hull) else f"{hull}: {error}")
                    spelled = {
                        k: as_options(text) for k in _TEXTS if (text := outcome.common.get(k))
                    }
                    for row in outcome.rows(header):
                        count["rows"] += 1
                        if plot and row["ice_kN"] is not None:
                            for key, cells in drawn.items():
                                cells.append(row[key])
                        yield (row | spelled).values()
                tell(done, total)

    write_csv(out, header, map(list, rows()))
    doubts = [*effects.doubts(), *dict.fromkeys(failures)]
    if count["error"]:
        doubts.append(f"{count['error']:,} of {total:,} hulls failed: see the column error.")
    if count["warnings"]:
        doubts.append(
            f"{count['warnings']:,} of {total:,} hulls are in doubt: see the column warnings."
        )
    if plot and drawn["ice_kN"]:
        from hullice.report.figures.style import save_figure
        from hullice.report.figures.sweep import sweep_figure

        unasked = ["speed_kn"] if conditions.speed is None else []
        save_figure(sweep_figure(drawn, unasked, doubts[::-1]), plot)
    elif plot:
        doubts.append(f"{plot} was not drawn, as no hull has a result.")
    wrote = f"{out}: {count['rows']:,} rows for {total:,} hulls, {count['error']:,} failed."
    if printing.json:  # which has no heading
        notes += passed
    printing.show(
        [wrote, *passed],
        {"hulls": total, "failed": count["error"], "rows_written": count["rows"]},
        {},
        [ice.describe(), *notes, "What was assumed of each hull is in its rows."],
        doubts,
    )
    return 1 if count["error"] else 0


def _texts(items: list[str]) -> dict[str, str]:
    """The lists of --vary by their names, as they were typed."""
    texts = {}
    for item in items:
        name, _, values = item.partition("=")
        name = name.strip().lower().replace("-", "_")
        if not values or name in texts:
            raise InputError(
                f"--vary {item}: Give each name once, with its values, as in beam=18,19,20."
            )
        texts[name] = values
    return texts


def _grid(texts: dict[str, str]) -> dict[str, list[Any]]:
    from hullice.studies.spaces.variables import KINDS

    grid: dict[str, list[Any]] = {}
    for name, values in texts.items():
        with located(f"--vary {name}={values}"):
            if name == "bow_form":
                grid[name] = [family_name(value) for value in values.split(",")]
            else:
                grid[name] = quantities(values, *KINDS.get(name, ("number", None))).tolist()
    return grid
