"""hullice calibrate"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any, TypeVar

import numpy as np
import typer

from hullice.cli.commands._basin import RATIO_HELP, AsTested, Tank, labels, matching, ratio_of
from hullice.cli.groups import with_groups
from hullice.cli.guard import protect
from hullice.cli.hulls import AnyHull
from hullice.cli.options import MethodOptions, Text, option
from hullice.cli.output import Column, Output
from hullice.errors import InputError, located
from hullice.geometry.hull import Hull
from hullice.modeltest.calibration.calibrator import Calibration, calibrate, mean_size
from hullice.modeltest.components import groups
from hullice.modeltest.reduction import reduce
from hullice.modeltest.run_sheet import read_runs
from hullice.modeltest.runs import Runs, counted
from hullice.report import figures
from hullice.units import KNOT

Item = TypeVar("Item")
_MOST_PRINTED = 60


@with_groups
def command(
    *,
    paths: Annotated[
        list[Path], typer.Argument(metavar="RUNS...", help="One or more run sheets: CSV or XLSX.")
    ],
    names: Annotated[
        list[str] | None,
        option(
            "Hull",
            "HULL",
            "The full-scale ship. Repeat it for each file, or for each name in a hull column.",
            "--hull",
        ),
    ] = None,
    method: MethodOptions,
    tank: Tank,
    tested: AsTested,
    options: AnyHull,
    output: Output,
    out: Annotated[Path | None, option("Output", "FILE", "Write the coefficient file.")] = None,
    ratios: Annotated[
        list[str] | None,
        option(
            "Basin",
            "R",
            f"{RATIO_HELP} One, or one for each --hull. Default: the sheet's, or else full scale.",
            "--ratio",
        ),
    ] = None,
    fit: Annotated[
        Text, option("Method", "NAMES", "Fit only these. Default: all that the runs determine.")
    ] = None,
) -> None:
    """Fit a method's coefficients to your own runs, for every command's --coefficients.

    The run sheets are those of 'hullice modeltest reduce'. With --coefficients, the fit starts
    from that file in place of the defaults.

    Example: hullice calibrate runs.csv --hull araon --ratio 18.667 --out basin.toml --plot fit.png
    """
    keywords = tank.keywords() | tested.keywords()
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("A file of runs is given twice. Give each once.")
    sheets = [(path, read_runs(path)) for path in paths]
    listed: list[Any] = names or [None]
    loaded = {name: options.load(name) for name in dict.fromkeys(listed)}
    hulls = [(name or loaded[name].name, loaded[name]) for name in listed]
    chosen = method.find(hulls[0][1])
    inputs = [*paths, *(file for _, hull in hulls for file in hull.files)]
    protect([*inputs, method.coefficients], out, output.csv, output.plot)
    scales = [ratio_of(text) for text in ratios or []] or [None]
    tests = []
    for path, runs, hull, ratio in _paired(sheets, hulls, scales):
        with located(path):
            tests.append(reduce(runs, hull, ratio, **keywords))
    only = None if fit is None else [name.strip() for name in fit.split(",")]
    result = calibrate(tests, chosen, fit=only)

    residuals = _residual_columns(result)
    output.save(residuals, lambda: figures.calibration_figure(result))
    if out:
        result.save(out)
    tables = {"fit": _coefficient_columns(result, chosen.coefficients), **_left_out_tables(result)}
    heading = [] if out else ["Nothing is saved without --out FILE."]
    if output.json or len(result.errors) <= _MOST_PRINTED:
        tables["rows"] = residuals
    else:
        heading.append("The residuals are too many to print; see --csv, --json or --plot.")
    crossed = {way: 100 * np.nanmean(abs(e)) for way, e in result.left_out_errors.items()}
    output.show(
        [
            f"{result.method} fitted to {counted(len(result.errors))}: mean error "
            f"{100 * result.mean_error:.1f} %"
            + "".join(
                f", {error:.1f} % with each {way} left out" for way, error in crossed.items()
            ),
            *heading,
        ],
        {
            "method": result.method,
            "coefficients": result.coefficients,
            "intervals": result.intervals,
            "mean_error_pct": 100 * result.mean_error,
            "cross_validated_error_pct": next(iter(crossed.values()), None),
            "hull_left_out_error_pct": crossed.get("hull"),
        },
        tables,
        result.assumptions,
        result.warnings,
    )


def _each(items: Sequence[Item], count: int, name: str, per: str) -> Sequence[Item]:
    if len(items) not in (1, count):
        raise InputError(f"Give one {name}, or one for each {per}: {count}, not {len(items)}.")
    return items if len(items) == count else [items[0]] * count


def _paired(
    sheets: list[tuple[Path, Runs]], hulls: list[tuple[str, Hull]], ratios: list[float | None]
) -> Iterator[tuple[Path, Runs, Hull, float | None]]:
    """Each hull's runs: by the sheets' hull column where that names them, or else in order."""
    mixed = any(len(labels(runs)) > 1 for _, runs in sheets)
    named = 1 < len(dict(hulls)) == len(hulls) and all(
        matching(labels(runs)[0], hulls) for _, runs in sheets
    )
    if mixed or named:
        each = _each(ratios, len(hulls), "--ratio", "--hull")
        ratio_for = {hull: ratio for (_, hull), ratio in zip(hulls, each, strict=True)}
        unused = dict(ratio_for)
        for path, runs in sheets:
            for label in labels(runs):
                if (hull := matching(label, hulls)) is None:
                    raise InputError(
                        f"{path}: No --hull is named {label!r}, as in "
                        f"{runs.place[runs.hull == label][0]}. "
                        "Give a --hull for each name in the hull column."
                    )
                unused.pop(hull, None)
                yield path, runs[runs.hull == label], hull, ratio_for[hull]
        if unused:
            raise InputError(f"No run is of {next(iter(unused)).name}. Leave that --hull out.")
        return
    in_order = _each(hulls, len(sheets), "--hull", "file of runs")
    scales = _each(ratios, len(sheets), "--ratio", "file of runs")
    for (path, runs), (_, hull), ratio in zip(sheets, in_order, scales, strict=True):
        yield path, runs, hull, ratio


def _coefficient_columns(result: Calibration, start: Any) -> list[Column]:
    names = list(result.coefficients)
    low, high = np.array([result.intervals.get(name, (np.nan, np.nan)) for name in names]).T
    return [
        Column("coefficient", "coefficient", names),
        Column("start", "start", [start[name] for name in names], ".4g"),
        Column("value", "value", list(result.coefficients.values()), ".4g"),
        Column("low", "95 % from", low, ".4g"),
        Column("high", "to", high, ".4g"),
        Column("fitted", "fitted", [name in result.intervals for name in names]),
    ]


def _left_out_tables(result: Calibration) -> dict[str, list[Column]]:
    tables = {}
    for way in ("sheet", "hull"):
        if (errors := result.left_out_errors.get(way)) is None:
            continue
        names = getattr(result, way)
        sets = sorted(groups(names), key=lambda rows: rows[0])

        def percent(errors: Any, sets: Any = sets) -> Any:
            return 100 * np.array([mean_size(errors[rows]) for rows in sets], dtype=float)

        tables[f"{way}s"] = [
            Column(way, way, [names[rows[0]] for rows in sets]),
            Column("runs", "runs", [len(rows) for rows in sets]),
            Column("mean_error_pct", "mean error\n%", percent(result.errors), ".1f"),
            Column("left_out_error_pct", "left out\n%", percent(errors), ".1f"),
        ]
    return tables


def _residual_columns(result: Calibration) -> list[Column]:
    left_out = next(iter(result.left_out_errors.values()), np.nan)
    hull = [Column("hull", "hull", result.hull)] if len(set(result.hull)) > 1 else []
    return [
        Column("run", "run", result.place),
        *hull,
        Column("sheet", "sheet", result.sheet),
        Column("condition", "condition", result.condition),
        Column("speed_kn", "speed\nkn", result.speed / KNOT, ".2f"),
        Column("thickness_m", "thickness\nm", result.thickness, ".3f"),
        Column("measured_kN", "measured\nkN", result.measured / 1e3),
        Column("fitted_kN", "fitted\nkN", result.predicted / 1e3),
        Column("error_pct", "error\n%", 100 * result.errors, "+z.1f"),
        Column("left_out_error_pct", "left out\n%", 100 * left_out, "+z.1f"),
    ]
