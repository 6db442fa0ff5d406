"""hullice batch"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from hullice.cli.guard import protect
from hullice.cli.options import (
    NO_SPEED,
    AnyHull,
    Conditions,
    IceProperties,
    MethodOptions,
    Scale,
    SeveralMethods,
    StemAngle,
    WaterlineAngle,
    check_rows,
    method_help,
    option,
    with_groups,
)
from hullice.cli.output import Printing
from hullice.cli.progress import progress
from hullice.cli.propulsion import PropulsionOptions
from hullice.errors import FileError, InputError, located
from hullice.files import write_csv
from hullice.geometry.forms.families import family_name
from hullice.geometry.particulars import TYPICAL_BOW, typical_bow
from hullice.notes import as_options
from hullice.units import quantities

_TEXTS = ("error", "warnings", "assumptions")
_NAMED = 10  # failures that are printed; the table has them all


@with_groups
def command(
    out: Annotated[Path, option("Output", "FILE", "The table, as CSV.")],
    conditions: Conditions,
    propulsion: PropulsionOptions,
    options: AnyHull,
    properties: IceProperties,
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
    from hullice.studies.batches.bulk import ParameterEffects, Run, finders, outcomes
    from hullice.studies.batches.parcels import list_hulls
    from hullice.studies.workers import check_workers

    if out.suffix.lower() not in (".csv", ".txt", ""):
        raise FileError(f"{out}: The table is written as CSV. Name it .csv.")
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
    placing, varied = options.keywords(), _grid(vary or [])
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
    protect([*(Path(hull).expanduser() for hull in hulls), *files, propulsion.thrust_table], out)

    header, total = run.header, max(len(hulls), 1) * run.variants
    check_rows(total * len(methods) * math.prod(ice.shape_with(speed)))
    count: Counter[str] = Counter()
    failures: list[str] = []

    effects = ParameterEffects(run)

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


def _grid(items: list[str]) -> dict[str, list[Any]]:
    from hullice.studies.spaces.variables import KINDS

    grid: dict[str, list[Any]] = {}
    for item in items:
        name, _, values = item.partition("=")
        name = name.strip().lower().replace("-", "_")
        with located(f"--vary {item}"):
            if not values or name in grid:
                raise InputError("Give each name once, with its values, as in beam=18,19,20.")
            if name == "bow_form":
                grid[name] = [family_name(value) for value in values.split(",")]
            else:
                grid[name] = quantities(values, *KINDS.get(name, ("number", None))).tolist()
    return grid
