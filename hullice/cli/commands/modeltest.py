"""hullice modeltest plan, and hullice modeltest reduce"""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from hullice._frozen import altered
from hullice.cli.commands._basin import RATIO_HELP, AsTested, Tank, labels, matching, ratio_of
from hullice.cli.groups import with_groups
from hullice.cli.guard import protect
from hullice.cli.hulls import AnyHull, HullName
from hullice.cli.options import Conditions, IceProperties, MethodOptions, Text, in_si, option
from hullice.cli.output import Column, Output, number_format
from hullice.errors import InputError, located
from hullice.methods.evaluate import FORCES
from hullice.modeltest.corrections import Correction, correct
from hullice.modeltest.planning import Plan, check_sheet, plan
from hullice.modeltest.reduction import Reduction, reduce
from hullice.modeltest.run_sheet import read_runs
from hullice.notes import unique
from hullice.report import figures
from hullice.units import KNOT

command = typer.Typer(help="Plan a model test in ice, and reduce its runs to full scale.")

_REPEATED = ("sheet", "condition", "speed_kn", "thickness_m", "ice_kN")
_NUMBERS = {
    "froude": "Froude\nlength",
    "thickness_froude": "Froude\nthickness",
    "cauchy": "Cauchy",
    "reynolds": "Reynolds",
    "strength_number": "strength\nnumber",
    "modulus_ratio": "E/σ",
    "ice_number": "Atkins\nice number",
}


@command.command("plan")
@with_groups
def plan_command(
    *,
    name: HullName = None,
    ratio: Annotated[str, option("Basin", "R", RATIO_HELP)],
    tank: Tank,
    conditions: Conditions,
    properties: IceProperties,
    method: MethodOptions,
    options: AnyHull,
    output: Output,
    toughness: Annotated[
        Text, option("Ice", "J/M2", "The sea ice's fracture toughness, for Atkins's ice number.")
    ] = None,
    model_toughness: Annotated[
        Text, option("Basin", "J/M2", "The model ice's. Default: that which keeps the number.")
    ] = None,
    sheet: Annotated[
        Path | None, option("Output", "FILE", "Write a run sheet to fill in: .csv or .xlsx.")
    ] = None,
) -> None:
    """The model, the ice to grow, carriage speeds and tow forces, from full-scale conditions.

    Example: hullice modeltest plan araon --ratio 20 --thickness 0.6 --speed 2,3 --sheet runs.csv
    """
    ice, speed, defaulted = conditions.grid(properties)
    hull = options.load(name)
    tough = {"toughness": toughness, "model_toughness": model_toughness}
    keywords = in_si(**{key: (_joules(text), "number", None) for key, text in tough.items()})
    test = plan(
        hull, ratio_of(ratio) or 0, ice, speed, method.find(hull), **tank.keywords(), **keywords
    )
    columns = _plan_columns(test, slice(None))

    inputs = [*hull.files, method.coefficients]
    protect(inputs, sheet, output.csv, output.plot)
    if sheet:
        check_sheet(sheet)
    output.save(columns, lambda: figures.plan_figure(test, hull.name))
    if sheet:
        test.save_sheet(sheet)
    tables = {"rows": columns}
    if output.json:  # `rows` are then the conditions asked for, as in resist
        tables = {"rows": _plan_columns(test, test.asked)}
        tables["added_rows"] = _plan_columns(test, ~test.asked)
    size = {"length": test.length, "beam": test.beam, "draft": test.draft}
    output.show(
        [
            f"{hull.name}: {hull.summary()}",
            f"Model at 1:{test.scale.ratio:g}: L {test.length:.4g} m, B {test.beam:.4g} m, "
            f"T {test.draft:.4g} m, mass {test.mass:,.1f} kg",
        ],
        {
            "method": test.method,
            "ratio": test.scale.ratio,
            **{f"model_{key}_m": value for key, value in size.items()},
            "model_mass_kg": test.mass,
        },
        {"sheets": _sheet_columns(test), **tables, "similarity": _similarity_columns(test)},
        unique(test.assumptions, defaulted),
        test.warnings,
    )


def _joules(text: Text) -> Text:
    return text and text.lower().replace("²", "2").replace("^", "").removesuffix("j/m2")


def _sheet_columns(test: Plan) -> list[Column]:
    first = np.sort(np.unique(test.sheet, return_index=True)[1])
    return [
        Column("sheet", "sheet", test.sheet[first]),
        Column("thickness_m", "at sea\nm", test.ship_thickness[first], ".4g"),
        Column("model_thickness_mm", "thickness\nmm", test.thickness[first] * 1e3, ".1f"),
        Column("model_strength_kPa", "strength\nkPa", test.strength[first] / 1e3, ".1f"),
        Column("model_modulus_MPa", "modulus\nMPa", test.modulus[first] / 1e6, ".1f"),
        Column("model_density_kg_m3", "density\nkg/m³", test.ice_density[first], ".0f"),
        Column("friction", "friction", test.friction[first], ".3g"),
    ]


def _plan_columns(test: Plan, rows: Any) -> list[Column]:
    digits = number_format(np.nanmax(test.total, initial=0))
    return [
        Column("sheet", "sheet", test.sheet[rows]),
        Column("condition", "condition", test.condition[rows]),
        Column("concentration", "cover", test.concentration[rows], ".0%"),
        Column("speed_kn", "ship\nkn", test.ship_speed[rows] / KNOT, ".4g"),
        Column("model_speed_m_s", "carriage\nm/s", test.speed[rows], ".4f"),
        Column("model_thickness_mm", "ice\nmm", test.thickness[rows] * 1e3, ".1f"),
        Column("model_strength_kPa", "ice\nkPa", test.strength[rows] / 1e3, ".1f"),
        *(
            Column(f"model_{n}_N", f"{n.replace('_', ' ')}\nN", getattr(test, n)[rows], digits)
            for n in FORCES
        ),
    ]


def _similarity_columns(test: Plan) -> list[Column]:
    """Two rows for each sheet and speed: the ship's and the model's."""
    level = test.condition == "level"
    columns = [
        Column("sheet", "sheet", test.sheet[level, None]),
        Column("speed_kn", "ship\nkn", test.ship_speed[level, None] / KNOT, ".4g"),
        Column("scale", "scale", np.array(["ship", "model"])),
    ]
    for key, title in _NUMBERS.items():
        both = [getattr(numbers, key) for numbers in (test.ship_numbers, test.model_numbers)]
        if any(values is not None for values in both):
            both = [np.full(len(level), np.nan) if values is None else values for values in both]
            columns.append(Column(key, title, np.transpose(both)[level], ".4g"))
    return columns


@dataclass(frozen=True)
class Targets:
    target_thickness: Annotated[Text, option("Correct to", "M", "At full scale.")] = None
    target_strength: Annotated[Text, option("Correct to", "KPA", "At full scale.")] = None
    target_friction: Annotated[Text, option("Correct to", "F", "Between hull and ice.")] = None
    exponent: Annotated[
        Text, option("Correct to", "X", "Of thickness. Default: from two sheets, or else 1.5.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        values = in_si(
            target_thickness=(self.target_thickness, "length", "m"),
            target_strength=(self.target_strength, "stress", "kPa"),
            target_friction=(self.target_friction, "number", None),
            exponent=(self.exponent, "number", None),
        )
        return {name.removeprefix("target_"): value for name, value in values.items()}


@command.command("reduce")
@with_groups
def reduce_command(
    *,
    path: Annotated[Path, typer.Argument(metavar="RUNS", help="A run sheet: CSV or XLSX.")],
    name: Annotated[Text, option("Hull", "HULL", "The full-scale ship.", "--hull")] = None,
    tank: Tank,
    tested: AsTested,
    targets: Targets,
    options: AnyHull,
    output: Output,
    ratio: Annotated[
        Text, option("Basin", "R", f"{RATIO_HELP} Default: the sheet's, or else full scale.")
    ] = None,
) -> None:
    """Measured runs at full scale, by component, and corrected to a target.

    The sheet has a row a run, with units in the header: condition (level, presawn, pack, open or
    limit), speed, thickness, strength and resistance; and if known modulus, friction,
    concentration, sheet and thrust.

    Example: hullice modeltest reduce runs.csv --hull araon --ratio 18.667 --target-thickness 0.6
    """
    runs, hull = read_runs(path), options.load(name)
    keywords = tank.keywords() | tested.keywords()
    aims, ratio_given = targets.keywords(), ratio_of(ratio)
    doubts = []
    with located(path):
        if len(names := labels(runs)) > 1:
            own = np.isin(
                runs.hull,
                [label for label in names if matching(label, [(name or hull.name, hull)])],
            )
            if not own.any():
                raise InputError(f"The runs are of {', '.join(names)}. Give one of them as --hull.")
            doubts.append(
                f"{np.sum(~own)} runs are of other hulls; reduce them with their own --hull."
            )
            runs = altered(runs[own], hull=np.full(own.sum(), name))
        test = reduce(runs, hull, ratio_given, **keywords)
    corrected = correct(test, **aims) if aims else None
    columns = _reduced_columns(test)
    corrections = _correction_columns(corrected, aims) if corrected else []
    tables = {"rows": columns + corrections}
    if corrections and not output.json:  # too wide for one table
        repeated = [column for column in columns if column.key in _REPEATED]
        tables = {"rows": columns, "corrections": repeated + corrections}
    if not output.json:
        tables["rows"] = [c for c in tables["rows"] if c.key not in ("modulus_GPa", "friction")]

    protect([path, *hull.files], output.csv, output.plot)
    output.save(columns + corrections, lambda: figures.reduction_figure(test, corrected))
    heading = [f"{hull.name}: {hull.summary()}"]
    if limits := ", ".join(f"{value:.3g} m" for value in test.limit_thickness):
        heading.append(f"Limiting thickness: {limits}")
    output.show(
        heading,
        {"limit_thickness_m": test.limit_thickness.max() if limits else None},
        tables,
        unique(test.assumptions, corrected.assumptions if corrected else ()),
        unique(test.warnings, doubts, corrected.warnings if corrected else ()),
    )


def _reduced_columns(test: Reduction) -> list[Column]:
    digits = number_format(np.fmax(test.total, test.ice) / 1e3)
    columns = [
        Column("sheet", "sheet", test.sheet),
        Column("condition", "condition", test.condition),
        Column("concentration", "cover", test.concentration, ".0%"),
        Column("speed_kn", "speed\nkn", test.speed / KNOT, ".2f"),
        Column("thickness_m", "thickness\nm", test.thickness, ".3f"),
        Column("strength_kPa", "strength\nkPa", test.strength / 1e3, ".0f"),
        Column("modulus_GPa", "modulus\nGPa", test.modulus / 1e9, ".3g"),
        Column("friction", "friction", test.friction, ".3g"),
    ]
    parts = FORCES if np.isnan(test.thrust).all() else (*FORCES, "thrust")
    for part in parts:
        title = f"{part.replace('_', ' ')}\nkN"
        columns.append(Column(f"{part}_kN", title, getattr(test, part) / 1e3, digits))
    return columns


def _correction_columns(corrected: Correction, aims: dict[str, float]) -> list[Column]:
    digits = number_format(corrected.ice / 1e3)
    return [
        *(
            Column(f"{name}_factor", f"{name}\nfactor", getattr(corrected, f"{name}_factor"), ".3f")
            for name in ("strength", "thickness", "friction")
            if name in aims
        ),
        Column("corrected_ice_kN", "corrected ice\nkN", corrected.ice / 1e3, digits),
        Column("corrected_total_kN", "corrected total\nkN", corrected.total / 1e3, digits),
    ]
