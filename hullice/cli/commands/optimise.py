"""hullice optimise"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

from hullice import report
from hullice.cli.groups import with_groups
from hullice.cli.hulls import AnyHull
from hullice.cli.options import NO_SPEED, Conditions, IceProperties, Scale, Text, one, option
from hullice.cli.output import Column, Printing
from hullice.cli.progress import progress
from hullice.errors import InputError
from hullice.methods import integral, surface
from hullice.report import figures

if TYPE_CHECKING:
    from hullice.studies.optimisation.result import StudyResult

Count = int | None


@with_groups
def command(
    *,
    name: Annotated[
        Text,
        typer.Argument(
            metavar="[HULL]",
            help="A geometry file, a ship file, a built-in ship, or a study file.",
            show_default=False,
        ),
    ] = None,
    out: Annotated[
        Path, option("Output", "DIR", "For the results. Run again with it, and a study resumes.")
    ],
    conditions: Conditions,
    options: AnyHull,
    properties: IceProperties,
    scale: Scale,
    printing: Printing,
    objective: Annotated[
        Text, option("Study", "NAME", "ice (default), or pareto: the front of ice and open water.")
    ] = None,
    space: Annotated[
        Text,
        option(
            "Study",
            "NAME",
            "forebody; parametric (default for a ship by particulars); or families, for every "
            "--bow-form at the same main dimensions and volume.",
        ),
    ] = None,
    open_water_speed: Annotated[
        Text, option("Study", "KN", "Default: the ship file's, or a Froude number of 0.2.")
    ] = None,
    method: Annotated[
        Text,
        option(
            "Study",
            "NAME",
            "Search by integral, lindqvist or surface alone. Default: by the least gain.",
        ),
    ] = None,
    coefficients: Annotated[
        Path | None, option("Study", "FILE", "Your own, for one of the three methods.")
    ] = None,
    seed: Annotated[Count, option("Study", "N", "Default: 1.")] = None,
    population: Annotated[Count, option("Study", "N", "On each island. Default: 40.")] = None,
    generations: Annotated[Count, option("Study", "N", "Default: 40, and 100 for pareto.")] = None,
    islands: Annotated[
        Count,
        option(
            "Study", "N", "Separate searches, each for one worker. Default: 4. A family has half."
        ),
    ] = None,
) -> None:
    """Search for a bow with less resistance in ice, by integral, lindqvist and surface alike.

    By default the volume stays within 1 %, and the length, beam and draft stay as they are. The
    shoulder gets no sharper, and no more than 3 % is lost away from the design point. A study file
    sets variables, constraints and weighted conditions. With --space families, the best of each
    family is shown with its cost in open water.

    Example: hullice optimise hull.stl --draft 7 --thickness 1 --speed 3 --out study
    """
    from hullice.studies.optimisation.folder import check_inputs
    from hullice.studies.optimisation.study import optimise
    from hullice.studies.optimisation.study_file import is_study_file, read_study

    source = None if name is None else Path(name).expanduser()
    if source and is_study_file(source):
        options.refuse_shape()
        study = read_study(source, **options.keywords())
    else:
        study = {"hull": options.load(name)}
    notes: list[str] = []
    if "ice" not in study:
        study["ice"], study["speed"], notes = conditions.grid(properties)
        if conditions.speed is None:
            notes.append(NO_SPEED)
    elif stray := [key for key, text in (vars(conditions) | vars(properties)).items() if text]:
        raise InputError(
            f"{name} has its own conditions. Leave out --{stray[0].replace('_', '-')}, "
            "or put it in the file."
        )
    given = {
        "objective": objective,
        "space": space,
        "method": method,
        "coefficients": coefficients,
        "seed": seed,
        "population": population,
        "generations": generations,
        "islands": islands,
        **vars(scale),
    }
    if open_water_speed is not None:
        study["open_water_speed"] = one("open-water-speed", open_water_speed, "speed", "kn")
    study |= {key: value for key, value in given.items() if value is not None}
    check_inputs(out, filter(None, [source, study.get("coefficients")]))

    with progress("designs") as tell:
        result = optimise(**study, out=out, progress=tell, notes=notes)
    for title, figure in figures.study_figures(result).items():
        figures.save_figure(figure, out / f"{title}.png")
    report.write_study_report(result, out / "report.html")
    _show(result, out, printing)


def _design(result: "StudyResult", which: str) -> dict[str, Any]:
    from hullice.studies.spaces.variables import column, shown

    hull, forces = getattr(result, which), getattr(result, f"{which}_forces")
    kilonewtons = {name: force and force / 1e3 for name, force in forces.items()}
    return {
        "ice_kN": kilonewtons[integral.METHOD.name],
        "lindqvist_kN": kilonewtons["lindqvist"],
        "surface_kN": kilonewtons[surface.METHOD.name],
        "open_water_kN": kilonewtons["open_water"],
        "volume_m3": hull.volume,
        "length_m": hull.length,
        "beam_m": hull.beam,
        "draft_m": hull.draft,
        "stem_angle_deg": np.degrees(hull.bow.stem_angle),
        "waterline_angle_deg": np.degrees(hull.bow.quarter_waterline_angle),
        "variables": {
            column(v.name, v.unit): shown(getattr(v, which), v.unit) for v in result.variables
        },
    }


_LABELS = {
    "ice_kN": "Ice by integral, kN",
    "lindqvist_kN": "Ice by lindqvist, kN",
    "surface_kN": "Ice by surface, kN",
    "open_water_kN": "Open water, kN",
    "volume_m3": "Volume, m³",
    "stem_angle_deg": "Stem angle, °",
    "waterline_angle_deg": "Waterline angle at B/4, °",
}


def _off_design(result: "StudyResult") -> list[Column]:
    titles = {
        "check": ("away from the\ndesign point", None),
        "thickness_m": ("ice\nm", ".3g"),
        "speed_kn": ("speed\nkn", ".3g"),
        "concentration": ("cover", ".0%"),
        "draft_m": ("draft\nm", ".4g"),
        "gain_pct": ("least\ngain %", "z.1f"),
    }
    columns = []
    for key, values in result.off_design.items():
        title, digits = titles.get(key, (f"by\n{key.split('_')[0]}", "z.1f"))
        columns.append(
            Column(key, title, values, digits, "level" if key == "concentration" else "-")
        )
    return columns


def _families(result: "StudyResult", json: bool) -> dict[str, list[Column]]:
    from hullice.studies.optimisation.result import standings

    if not (table := result.families):
        return {}
    if json:
        return {"families": [Column(key, "", values) for key, values in table.items()]}
    titles = {
        "bow_form": "the best of\neach family",
        "stem_angle_deg": "stem\n°",
        "waterline_angle_deg": "waterline\n°",
        "gain_pct": "least gain\nin ice %",
    }
    columns = [Column(key, title, table[key], "z.1f") for key, title in titles.items()]
    water = Column("", "open\nwater %", table["open_water_change_pct"], "+z.1f")
    return {"families": [*columns, water, Column("", "", standings(table))]}


def _show(result: "StudyResult", out: Path, output: Printing) -> None:
    before, after = _design(result, "baseline"), _design(result, "best")
    gains = {"gain": result.gain, **{f"{name}_gain": g for name, g in result.gains.items()}}
    keys = {
        "baseline": before,
        "best": after,
        **{f"{name}_pct": gain and 100 * gain for name, gain in gains.items()},
        "bounds": result.bounds,
        "designs": len(result.designs["design"]),
        "failed": np.count_nonzero(result.designs["error"] != ""),
    }
    if result.families:
        before["bow_form"] = result.baseline.form and result.baseline.form.bow_form
        after["bow_form"] = result.bow_form or before["bow_form"]
    pairs = [(before[key], after[key]) for key in _LABELS]
    change = [f"{round(100 * (b / a - 1), 1) + 0:+.1f} %" if a else None for a, b in pairs]
    variables = result.variables
    tables = {
        "figures": [
            Column("", "", list(_LABELS.values())),
            Column("", "baseline", [a for a, _ in pairs], ".5g"),
            Column("", "best", [b for _, b in pairs], ".5g"),
            Column("", "change", change),
        ],
        **_families(result, output.json),
        "off_design": _off_design(result),
        "variables": [
            Column("", "variable", [v.name for v in variables]),
            *(
                Column("", part, [v.text(getattr(v, part)) for v in variables])
                for part in ("baseline", "best", "low", "high")
            ),
        ],
        "bounds": [
            Column("", "The best design's bounds:", result.bounds or ["It sits on none."]),
        ],
    }
    heading = [
        f"{result.baseline.name}: {result.baseline.summary()}",
        result.summary(),
        f"The best design is {out / 'best.toml'}; see {out / 'report.html'}.",
    ]
    output.show(
        heading,
        keys,
        {k: v for k, v in tables.items() if k in ("families", "off_design") or not output.json},
        result.assumptions,
        result.warnings,
    )
