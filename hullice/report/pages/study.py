"""The page for a bow-form study."""

from pathlib import Path
from typing import Any

import numpy as np

from hullice._display import column_text, figure, in_kilo
from hullice.errors import InputError
from hullice.ice import Ice
from hullice.methods import integral
from hullice.notes import unique
from hullice.report.figures.hull.patches import bow_patches
from hullice.report.figures.study import (
    convergence_figure,
    front_figure,
    lines_figure,
    sensitivity_figure,
)
from hullice.report.pages.page import (
    Page,
    Picture,
    Section,
    Table,
    check_destination,
    picture,
    table,
)
from hullice.report.pages.parts import bow_picture, force_text, measurements
from hullice.studies.optimisation.result import METHODS, StudyResult, standings
from hullice.units import KNOT

_MOST_CONDITIONS = 60
_CONDITIONS = {
    "weight": "Weight",
    "speed_kn": "Speed, kn",
    "thickness_m": "Thickness, m",
    "concentration": "Cover",
    "strength_kPa": "Strength, kPa",
    "modulus_GPa": "Modulus, GPa",
    "friction": "Friction",
    "ice_density_kg_m3": "Ice, kg/m³",
    "water_density_kg_m3": "Water, kg/m³",
    "snow_m": "Snow, m",
    "floe_m": "Floes, m",
}


def write_study_report(result: StudyResult, path: str | Path, *, interactive: bool = False) -> None:
    """Write one self-contained HTML page on a study.

    Parameters
    ----------
    result
        From `optimise` or `read_result`.
    path
        Ending in .html.
    interactive
        Whether to add the hull in 3D, to turn. It needs the `app` extra, and adds 5 MB of script.

    Returns
    -------
    None
        The page is written to `path`.

    Examples
    --------
    >>> import hullice
    >>> study = hullice.studies.optimise(
    ...     hullice.load("araon"), hullice.Ice(1.0), 1.5, variables={"side_flare": (0, 0.02)},
    ...     population=8, generations=2, islands=1, workers=1, out="study")
    >>> write_study_report(study, "study.html")
    """
    if not isinstance(result, StudyResult):
        raise InputError("Give the result of hullice.studies.optimise or read_result first.")
    check_destination(path, result.baseline.files)
    study_page(result).save(path, interactive)


def study_page(result: StudyResult) -> Page:
    lines = picture(lines_figure(result), "The forebody before and after.", 5.4, width=10)
    bounds = result.bounds or ("The best design sits on no bound and no constraint.",)
    sweeps = sensitivity_figure(result)
    caption = "The gain as one variable moves, with the others as in the best design."
    moved = picture(sweeps, caption, 0.8 * sweeps.get_figheight())
    sections = [
        Section("The result", [_forces(result), *_off_design(result), lines, _particulars(result)]),
        *_families(result),
        Section("Variables and bounds", [_variables(result), *bounds, moved]),
        Section("Where the resistance arises", _bows(result)),
        Section("The search", _search(result)),
        Section("The conditions", [_conditions(result)]),
    ]
    return Page(
        title=result.baseline.name,
        subject="Bow-form study",
        lead=f"{result.summary()} A gain counts only as far as every method shows it. It is a "
        "prediction by semi-empirical methods, to be confirmed in a model test.",
        headlines=_headlines(result),
        sections=sections,
        inputs=result.inputs,
        assumptions={
            "The hull": result.baseline.assumptions,
            "The study": result.assumptions,
            "The best design": result.best.assumptions,
        },
        warnings=unique(result.warnings, result.baseline.warnings, result.best.warnings),
    )


def _change(before: float | None, after: float | None) -> str:
    if not before or after is None:
        return "–"
    return f"{round(100 * (after / before - 1), 1) + 0.0:+.1f} %".replace("-", "−")


def _water(result: StudyResult) -> str:
    return f"at {result.open_water_speed / KNOT:.3g} kn"


def _headlines(result: StudyResult) -> list[tuple[str, str]]:
    meanings = {name: f"ice resistance by {name}" for name in METHODS}
    meanings["open_water"] = f"open-water resistance {_water(result)}"
    lines = [
        (_change(before, after), f"{meaning}, from {force_text(before)} to {force_text(after)}")
        for name, meaning in meanings.items()
        if (before := result.baseline_forces[name]) and (after := result.best_forces[name])
    ]
    return [*lines, (_change(result.baseline.volume, result.best.volume), "displaced volume")]


def _before_and_after(caption: str, pairs: dict[str, tuple[Any, Any]]) -> Table:
    rows = [
        (label, *column_text(pair), "" if label.endswith("°") else _change(*pair))
        for label, pair in pairs.items()
    ]
    return Table(caption, ["", "Baseline", "Best", "Change"], rows, [True, False, False, False])


def _forces(result: StudyResult) -> Table:
    labels = {name: f"Ice resistance by {name}, kN" for name in METHODS}
    labels["open_water"] = f"Open water {_water(result)}, kN"
    pairs = {
        label: (in_kilo(result.baseline_forces[name]), in_kilo(result.best_forces[name]))
        for name, label in labels.items()
        if result.baseline_forces[name]
    }
    return _before_and_after("Ice resistance is the mean over the study's conditions.", pairs)


def _off_design(result: StudyResult) -> list[Table]:
    if not (checks := result.off_design):
        return []
    columns = {
        "Check": checks["check"],
        "Ice, m": checks["thickness_m"],
        "Speed, kn": checks["speed_kn"],
        "Cover": _covers(checks["concentration"]),
        "Draft, m": checks["draft_m"],
        **{f"By {name}, %": checks[f"{name}_gain_pct"].round(1) + 0 for name in METHODS},
    }
    return [table("The gain away from the design point; a loss is negative.", columns, left=1)]


def _families(result: StudyResult) -> list[Section]:
    if not (best := result.families):
        return []
    columns = {
        "Bow": best["bow_form"],
        "Standing": np.array(standings(best)),
        "Stem, °": best["stem_angle_deg"].round(1),
        "Waterline, °": best["waterline_angle_deg"].round(1),
        **{f"Gain by {name}, %": best[f"{name}_gain_pct"].round(1) + 0 for name in METHODS},
        "Open water, %": best["open_water_change_pct"].round(1) + 0,
    }
    caption = f"The gain in ice, and the rise in open-water resistance {_water(result)}."
    barred = (
        "A family that a guard bars is shown for comparison, and its gain is not claimed. "
        "A blunt bow also slams in waves, which is not computed."
    )
    return [Section("The best of each family", [table(caption, columns, left=2), barred])]


def _covers(shares: Any) -> Any:
    return np.array(["level" if np.isnan(c) else f"{10 * c:.3g}/10" for c in shares])


def _particulars(result: StudyResult) -> Table:
    before, after = measurements(result.baseline), measurements(result.best)
    pairs = {label: (before[label], after[label]) for label in before}
    return _before_and_after("As measured at the waterline.", pairs)


def _variables(result: StudyResult) -> Table:
    rows = [(v.name, *map(v.text, (v.low, v.high, v.baseline, v.best))) for v in result.variables]
    header = ["Variable", "Lower bound", "Upper bound", "Baseline", "Best"]
    return Table(f"The {result.space} design space.", header, rows, [True] + [False] * 4)


def _bows(result: StudyResult) -> list[str | Picture]:
    """Both bows on one scale of colour, in the condition that has the most weight."""
    row = np.argmax(result.conditions["weight"])
    one = {key: float(values[row]) for key, values in result.conditions.items()}
    cover = None if np.isnan(one["concentration"]) else one["concentration"]
    ice = Ice(
        one["thickness_m"],
        one["strength_kPa"] * 1e3,
        cover,
        elastic_modulus=one["modulus_GPa"] * 1e9,
        friction=one["friction"],
        density=one["ice_density_kg_m3"],
        water_density=one["water_density_kg_m3"],
        snow=one.get("snow_m", 0),
        snow_factor=one.get("snow_factor", 0),
        floe=None if np.isnan(one.get("floe_m", np.nan)) else one["floe_m"],
    )
    kind = "level ice" if cover is None else f"pack ice of {10 * cover:.3g} tenths"
    where = f"in {figure(one['thickness_m'])} m of {kind} at {figure(one['speed_kn'])} kn"
    hulls = {"baseline": result.baseline, "best design": result.best}
    patches = [bow_patches(h, ice, one["speed_kn"] * KNOT, integral.METHOD) for h in hulls.values()]
    top = max(bow.intensity.max() for bow in patches)
    return [
        "Both bows are on one scale of colour, and are drawn with the default coefficients.",
        *(
            bow_picture(hull, shares, f"of the {name} {where}", top)
            for (name, hull), shares in zip(hulls.items(), patches, strict=True)
        ),
    ]


def _search(result: StudyResult) -> list[str | Picture]:
    designs = result.designs
    failed = np.count_nonzero(designs["error"] != "")
    return [
        f"Of {len(designs['feasible']):,} designs, {designs['feasible'].sum():,} keep the "
        f"constraints, and {failed:,} could not be made.",
        picture(convergence_figure(result), "The best gain so far, by generation.", 3.6),
        picture(front_figure(result), "The gain in ice against open-water resistance.", 4.4),
    ]


def _conditions(result: StudyResult) -> Table:
    columns = {
        label: result.conditions[key]
        for key, label in _CONDITIONS.items()
        if key in result.conditions
    }
    covers = columns["Cover"]
    columns["Cover"] = _covers(covers)
    rows = np.sort(np.argsort(-columns["Weight"], kind="stable")[:_MOST_CONDITIONS])
    caption = "The mix of conditions."
    if len(rows) < len(covers):
        caption = f"The {len(rows)} conditions of most weight, out of {len(covers):,}."
    return table(caption, {label: values[rows] for label, values in columns.items()})
