"""hullice validate"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hullice.cli.groups import with_groups
from hullice.cli.options import SeveralMethods
from hullice.cli.output import Column, Output
from hullice.modeltest.calibration.bows import STATEMENTS, BowScore
from hullice.modeltest.calibration.ratings import FleetScore
from hullice.modeltest.calibration.validation import BOWS, Prediction, Score, validate
from hullice.notes import unique
from hullice.report import figures
from hullice.units import KNOT

_HEADING = [
    "Errors in % against published cases: each case, each dataset, then all measured cases.",
    "f: the method was fitted on this case, so agreement is a fit and not a validation.",
    "Then the fleet: ships' ratings with assumed bows, not measured forces.",
    f"Last, ratios of resistance. {BOWS}",
]


@with_groups
def command(methods: SeveralMethods, output: Output) -> None:
    """Every method against model tests of ARAON, Uikku and Ermak, ships' ratings, and bows.

    Example: hullice validate --plot validation.png
    """
    result = validate(**methods.keywords())
    rows, overall = _scores(result.scores), _scores(result.overall)

    output.save(rows, lambda: figures.validation_figure(result), methods.coefficients or ())
    if output.json:
        tables = {"rows": rows, "overall": overall, "cases": _cases(result.predictions)}
        tables |= {"fleet": _fleet(result.fleet), "fleet_cases": _ratings(result.fleet)}
        tables |= {"bows": _bows(result.bows)}
    else:
        tables = {
            dataset: _side_by_side([p for p in result.predictions if p.dataset == dataset])
            for dataset in unique(p.dataset for p in result.predictions)
        }
        tables |= {"rows": rows, "overall": overall}
        if result.fleet:
            tables["fleet"] = _fleet(result.fleet)
        if result.bows:
            tables["bows"] = _bows_side_by_side(result.bows)
    output.show(_HEADING, {}, tables, result.assumptions, result.warnings)


def _field(items: Sequence[Any], name: str, unit: float | None = None) -> Any:
    values = [getattr(item, name) for item in items]
    return np.array(values, dtype=object) if unit is None else np.array(values, dtype=float) / unit


def _scores(scores: Sequence[Score]) -> list[Column]:
    return [
        Column("dataset", "dataset", _field(scores, "dataset")),
        Column("method", "method", _field(scores, "method")),
        Column("cases", "cases", _field(scores, "cases"), "d"),
        Column("mean_error_pct", "mean\n%", _field(scores, "mean_error", 0.01), ".1f"),
        Column("worst_error_pct", "worst\n%", _field(scores, "worst_error", 0.01), ".1f"),
        Column("bias_pct", "bias\n%", _field(scores, "bias", 0.01), "+.1f"),
        Column("fitted", "fitted", _field(scores, "fitted"), null="?"),
        Column("fitted_cases", "fitted\ncases", _field(scores, "fitted_cases"), "d", null="?"),
        Column(
            "unfitted_error_pct", "mean of\nrest, %", _field(scores, "unfitted_error", 0.01), ".1f"
        ),
        Column("calculated", "against a\ncalculation", _field(scores, "calculated")),
    ]


def _fleet(scores: Sequence[FleetScore]) -> list[Column]:
    columns = [
        Column("method", "fleet", _field(scores, "method")),
        Column(
            "cases", "cases", np.array([len(score.ratings) for score in scores], dtype=int), "d"
        ),
    ]
    for what in ("thickness", "force"):
        errors = [100 * getattr(score, f"{what}_errors") for score in scores]
        columns += [
            Column(f"{what}_error_pct", f"{what}\nmean %", [abs(e).mean() for e in errors], ".1f"),
            Column(f"{what}_median_pct", "\nmedian %", [np.median(abs(e)) for e in errors], ".1f"),
            Column(f"{what}_bias_pct", "\nbias %", [e.mean() for e in errors], "+.1f"),
        ]
    return [*columns, Column("left_out", "fitted, each\nship left out", _field(scores, "left_out"))]


def _ratings(scores: Sequence[FleetScore]) -> list[Column]:
    rated = [rating for score in scores for rating in score.ratings]
    return [
        Column("method", "", [score.method for score in scores for _ in score.ratings]),
        *(Column(name, "", _field(rated, name)) for name in ("ship", "basis")),
        Column("thickness_m", "", _field(rated, "thickness", 1)),
        Column("speed_kn", "", _field(rated, "speed", KNOT)),
        Column("net_thrust_kN", "", _field(rated, "thrust", 1e3)),
        *(
            Column(f"{what}_error_pct", "", 100 * _field(scores, f"{what}_errors", 1).ravel())
            for what in ("thickness", "force")
        ),
    ]


def _bows(scores: Sequence[BowScore]) -> list[Column]:
    return [
        Column("method", "", _field(scores, "method")[:, None]),
        Column("case", "", _field(STATEMENTS, "name")),
        Column("ratio", "", _field(scores, "ratios", 1).reshape(-1, len(STATEMENTS))),
        Column("said", "", _field(STATEMENTS, "said")),
        Column("source", "", _field(STATEMENTS, "source")),
    ]


def _bows_side_by_side(scores: Sequence[BowScore]) -> list[Column]:
    return [
        Column("", "bows\nis said to be", _field(scores, "method")),
        *(
            Column("", f"{one.name}\n{one.said}", [s.ratios[index] for s in scores], ".2f")
            for index, one in enumerate(STATEMENTS)
        ),
    ]


def _cases(predictions: Sequence[Prediction]) -> list[Column]:
    fields = [
        *((name, name, None) for name in ("dataset", "case", "method")),
        ("speed_kn", "speed", KNOT),
        ("thickness_m", "thickness", 1),
        ("published_kN", "published", 1e3),
        ("predicted_kN", "predicted", 1e3),
        ("error_pct", "error", 0.01),
        *((name, name, None) for name in ("fitted", "calculated", "in_range")),
    ]
    return [Column(key, key, _field(predictions, name, unit)) for key, name, unit in fields]


def _side_by_side(predictions: Sequence[Prediction]) -> list[Column]:
    """One dataset, with a row for each case and a column of errors for each method."""
    by_method = {
        name: [p for p in predictions if p.method == name]
        for name in unique(p.method for p in predictions)
    }
    cases = next(iter(by_method.values()))
    kind = "calculated" if cases[0].calculated else "measured"
    columns = [
        Column("case", cases[0].dataset, _field(cases, "case")),
        Column("published", f"{kind}\nkN", _field(cases, "published", 1e3), ".0f"),
    ]
    for name, group in by_method.items():
        lines = name.replace("-", "-\n", 1).split("\n")
        cells = [f"{'f ' if p.fitted else ''}{100 * p.error:+6.1f}" for p in group]
        width = max(map(len, lines + cells))  # text is set flush left, but these are numbers
        title = "\n".join(line.rjust(width) for line in lines)
        columns.append(Column(name, title, [cell.rjust(width) for cell in cells]))
    return columns
