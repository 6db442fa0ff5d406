"""The page for a ship that was held against a brief."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from hullice._display import megawatts, rough
from hullice.assessment.assessing import Assessment
from hullice.assessment.verdicts import Verdict
from hullice.assessment.words import verdict_table
from hullice.errors import InputError
from hullice.notes import for_clients
from hullice.performance.curves import duty_curve
from hullice.performance.ship import Ship
from hullice.report.figures.routes.heavy_ice import channel_figure, ridge_figure
from hullice.report.figures.ship.requirements import requirements_figure
from hullice.report.pages.page import (
    Page,
    Picture,
    Section,
    Table,
    check_destination,
    checksums,
    picture,
    table,
)
from hullice.report.pages.parts import hv_picture, lines_picture, ship_table, title_of
from hullice.units import KNOT


def write_assessment(found: Assessment, path: str | Path, *, title: str | None = None) -> None:
    """Write one self-contained HTML page on a ship and its brief.

    Parameters
    ----------
    found
        From `assess`.
    path
        Ending in .html.
    title
        The ship's name on the page.

    Returns
    -------
    None
        The page is written to `path`.

    Examples
    --------
    >>> import hullice
    >>> found = hullice.assess(hullice.load("araon"), {"require": [{"thickness": 1, "speed": 3}]})
    >>> write_assessment(found, "araon.html")
    """
    if not isinstance(found, Assessment):
        raise InputError("Give the result of hullice.assess.")
    check_destination(path, found.files)
    assessment_page(found, (), title).save(path)


def assessment_page(found: Assessment, files: Iterable[Path], title: str | None) -> Page:
    hull, front = found.ship.hull, [ship_table(found.ship)]
    sections = [_requirement(found.ship, verdict) for verdict in found.requirements]
    if found.requirements:
        columns = verdict_table(found)
        asks = {"Asks for": [verdict.asks for verdict in found.requirements]}
        columns = {"Requirement": columns.pop("Requirement"), **asks, **columns}
        caption = "The shaft power that each requirement needs, with no margin."
        front.insert(0, table(caption, columns, left=len(columns)))
    if found.governing:
        caption = "The power that each requirement needs, beside the engine and the margin."
        drawn = picture(requirements_figure(found), caption, 1.2 + 0.4 * len(found.requirements))
        sections.insert(0, Section("The requirements side by side", [drawn]))
    if found.polar or found.plating:
        sections.append(_structure(found))
    return Page(
        title=title_of(hull, title),
        subject="Assessment against a brief",
        lead=f"{found.summary()} These are predictions by the semi-empirical method "
        f"“{found.method}”, and are no approval.",
        headlines=_headlines(found),
        front=front,
        sections=[*sections, Section("The hull", [lines_picture(hull)])],
        inputs=checksums([*found.files, *files]),
        assumptions=_by_subject(found),
        warnings=found.warnings,
        leading_notes=found.assumptions,
    )


def _by_subject(found: Assessment) -> dict[str, tuple[str, ...]]:
    """A note that repeats is listed under its first subject."""
    ship = found.ship
    return {
        "The ship": (*ship.hull.assumptions, *ship.propulsion.assumptions),
        **{f"For “{verdict.name}”": verdict.assumptions for verdict in found.requirements},
        "Loads and plating": found.assumptions,
    }


def _headlines(found: Assessment) -> list[tuple[str, str]]:
    lines = []
    if found.met is not None:
        lines.append(("Met" if found.met else "Not met", "the brief, with its margin."))
    if found.governing:
        margin = f"with a margin of {100 * found.margin:g} %" if found.margin else "with no margin"
        lines.append((megawatts(found.power), f"shaft power needed, {margin}."))
    if found.installed is not None:
        lines.append((megawatts(found.installed), "shaft power installed."))
    return lines


def _requirement(ship: Ship, verdict: Verdict) -> Section:
    text = f"The brief asks for {verdict.asks}. "
    text += for_clients(verdict.problem) or f"That needs {megawatts(verdict.power)}."
    if verdict.outcome:
        text += f" With {megawatts(float(ship.drive.shaft_power))} the ship {verdict.outcome}."
    parts: list[str | Picture | Table] = [text]
    if (answer := verdict.answer) is None:
        return Section(verdict.name, parts)
    if ridge := answer.ridge:
        engine = megawatts(float(answer.drive.shaft_power)) if answer.installed else "no engine"
        caption = f"The way through the ridge, with {engine}. The peak resistance at "
        caption += f"{answer.knots:.3g} kn is {rough(ridge.peak / 1e3)} kN."
        parts.append(picture(ridge_figure(answer), caption, 5.5))
    elif channel := answer.channel:
        force, knots = rough(float(channel.ice) / 1e3), float(channel.speed) / KNOT
        caption = f"The channel resists with {force} kN at {knots:.3g} kn."
        parts.append(picture(channel_figure(answer), caption, 3.2))
    else:
        parts[0] = f"{text} The ice resistance is {rough(answer.value('ice') / 1e3)} kN."
        if curve := duty_curve(ship, answer):
            parts.append(hv_picture(curve, answer))
    return Section(verdict.name, parts)


def _structure(found: Assessment) -> Section:
    parts: list[str | Table] = ["These are estimates, and not approvals."]
    if polar := found.polar:
        patches = polar.bow, polar.non_bow
        columns = {
            "Design patch": ["bow", "elsewhere"],
            "Force, MN": [patch.force / 1e6 for patch in patches],
            "Pressure, MPa": [patch.pressure / 1e6 for patch in patches],
            "Width, m": [patch.width for patch in patches],
            "Height, m": [patch.height for patch in patches],
        }
        caption = f"{polar.polar_class} design loads, by formulas that are known second-hand."
        parts.append(table(caption, columns, left=1))
    for belt in found.plating:
        plating = {
            "Ice belt": belt.areas,
            "Pressure, MPa": np.round(belt.pressure / 1e6, 2),
            "Plating, mm": np.round(1e3 * belt.thickness, 1),
        }
        parts.append(table(f"{belt.ice_class} plating, for {belt.basis}.", plating, left=1))
    return Section("Loads and plating", parts)
