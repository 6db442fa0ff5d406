"""The page for one hull."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullice._display import condition_columns, figure, megawatts
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.comparison import Comparison
from hullice.methods.evaluate import Resistance, checked_speed
from hullice.methods.registry import MethodLike
from hullice.notes import unique, warn
from hullice.performance.propulsion import Propulsion
from hullice.performance.ship import ship_from_arguments
from hullice.report.figures.ship.comparison import comparison_figure
from hullice.report.figures.ship.resistance import resistance_figure
from hullice.report.pages.findings import THICKNESSES, Findings, gather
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
from hullice.report.pages.parts import (
    bow_picture,
    force_text,
    headline,
    hv_picture,
    lines_picture,
    ship_table,
    title_of,
)
from hullice.units import KNOT

_RANGE = {None: "none known", True: "inside", False: "outside"}


def write_report(
    hull: Hull,
    path: str | Path,
    *,
    ice: Ice | None = None,
    speed: ArrayLike | None = None,
    drive: Propulsion | None = None,
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
    interactive: bool = False,
    title: str | None = None,
) -> None:
    """Write one self-contained HTML page on a hull in level and in pack ice.

    Parameters
    ----------
    hull
        From `load` or `parametric`.
    path
        Ending in .html.
    ice
        Its thickness (by default 0.5, 1 and 1.5 m) and its concentration are each taken as a
        list. With a concentration, the page leads with pack ice.
    speed
        A list, in m/s; by default 1 to 6 kn.
    drive
        The engine and propellers. By default the ship file's, if it has any. A thrust table inside
        it gets no checksum on the page.
    method
        A name, a `Method` or a function of (hull, ice, speed). By default the ship file's, or else
        `surface`.
    coefficients
        Your own: a file, a mapping by name, or a `Calibration`.
    interactive
        Whether to add the hull in 3D, to turn. It needs the `app` extra, and adds 5 MB of script.
    title
        The ship's name on the page.

    Returns
    -------
    None
        The page is written to `path`.

    Examples
    --------
    >>> import hullice
    >>> write_report(hullice.load("araon"), "araon.html", ice=Ice(1.0), speed=1.5)
    """
    ship = ship_from_arguments(hull, drive, {}, method, coefficients)
    ice = Ice(THICKNESSES) if ice is None else ice
    checked_speed(hull, ice, 0)
    found = gather(ship, ice, speed)
    others = [coefficients, None if drive else hull.propulsion.get("thrust_table")]
    files = [*hull.files, *(Path(file) for file in others if isinstance(file, str | Path))]
    check_destination(path, files)
    hull_page(found, files, title=title).save(path, interactive)
    warn(unique(found.warnings, *found.row_warnings.values()))


def hull_page(
    found: Findings, files: Iterable[Path], notes: Iterable[str] = (), title: str | None = None
) -> Page:
    hull = found.ship.hull
    where = f"in {found.ice.in_words()} at {figure(found.speed / KNOT)} kn"
    asked, added, untested = _level(found), _pack(found), ""
    if found.ice.concentration is not None:
        asked, added, untested = added, asked, "No measurement tests it in pack ice. "
    sections = [
        asked,
        _speed(found),
        Section("The hull", [lines_picture(hull)]),
        Section("Where the resistance arises", [bow_picture(hull, found.patches, where)]),
        added,
        _methods(found),
    ]
    return Page(
        title=title_of(hull, title),
        subject="Resistance in ice",
        lead=f"{_verdict(found, where)} These are predictions by the semi-empirical method "
        f"“{found.ship.method.name}”. {untested}Ridges and ice under pressure are not counted.",
        headlines=_headlines(found, where),
        front=[ship_table(found.ship)],
        sections=sections,
        inputs=checksums(files),
        assumptions={**found.assumptions, "The input": tuple(notes)},
        warnings=found.warnings,
        lesser_warnings=found.lesser_warnings,
    )


def _verdict(found: Findings, where: str) -> str:
    knots, ice = f"{figure(found.speed / KNOT)} kn", found.ice.in_words()
    if "power" not in found.headline:
        return f"The ship meets {force_text(found.headline['ice'].value)} {where}."
    power = float(found.headline["power"].value)
    if np.isnan(power):
        return f"No engine makes {knots} in {ice}, since no thrust is left at that speed."
    if not found.ship.has_engine:
        return f"To make {knots} in {ice}, the ship needs about {megawatts(power)}, with no margin."
    installed = float(found.ship.drive.shaft_power)
    can = "makes" if power <= installed else "cannot make"
    return (
        f"With {megawatts(installed)}, the ship {can} {knots} in {ice}. That takes about "
        f"{megawatts(power)}, with no margin."
    )


def _headlines(found: Findings, where: str) -> list[tuple[str, str]]:
    figures = found.headline
    lines = [headline(figures["ice"], f"ice resistance {where}", "kN", 1e3)]
    if "power" in figures:
        unit = ("MW", 1e6) if figures["power"].value >= 1e6 else ("kW", 1e3)
        lines.append(headline(figures["power"], "shaft power that this needs", *unit))
    if "capability" in figures:
        engine, knots = megawatts(float(found.ship.drive.shaft_power)), figure(found.speed / KNOT)
        lines += [
            headline(figures["attainable_speed"], f"in this ice with {engine}", "kn", KNOT),
            headline(
                figures["capability"], f"the thickest such ice at {knots} kn with {engine}", "m", 1
            ),
            headline(figures["limit_thickness"], f"the ice that stops it with {engine}", "m", 1),
        ]
    return lines


def _forces(caption: str, result: Resistance, beside: dict[str, Any]) -> Table:
    pack = result.conditions.concentration is not None
    forces = {}
    for name, force in result.forces.items():
        if not (pack and name == "breaking"):
            forces[name.replace("_", " ").capitalize()] = force / 1e3
        if name == "ice":
            forces |= {label: end / 1e3 for label, end in beside.items()}
    return table(caption, condition_columns(result.conditions, result.speed / KNOT) | forces)


def _components(
    result: Resistance, listed: Resistance, kind: str, beside: dict[str, Any]
) -> list[Picture | Table]:
    drawn = resistance_figure(result)
    caption = f"Resistance in {kind} ice, by {result.method}."
    return [
        picture(drawn, caption, 5.6 if len(drawn.axes) > 1 else 3.8),
        _forces(f"Forces in kN in {kind} ice, by {result.method}.", listed, beside),
    ]


def _level(found: Findings) -> Section:
    result, beside = found.level, {}
    if (band := found.band) and band.has_band:
        beside = {"8 in 10 ships from": band.low, "to": band.high}
    parts = _components(result, result, "level", beside)
    return Section("Level ice", parts, found.row_warnings["level"])


def _in_range(result: Resistance, at: tuple[int, ...]) -> bool | None:
    return None if result.in_range is None else bool(np.asarray(result.in_range)[at])


def _methods(found: Findings) -> Section:
    where = f"in {figure(found.thickness)} m of level ice at {figure(found.speed / KNOT)} kn"
    results, at = found.methods.results, found.at
    columns = {
        "Method": list(results),
        "Its range": [_RANGE[_in_range(r, at)] for r in results.values()],
        "Ice resistance, kN": [r.ice[at] / 1e3 for r in results.values()],
    }
    if own := found.level.ice[at]:
        shares = [f"{r.ice[at] / own:.2f}" for r in results.values()]
        columns[f"Ratio to {found.level.method}"] = shares
    caption = "Ice resistance by each method, without open water."
    drawn = picture(comparison_figure(found.methods), caption, 4.2, width=10)
    return Section("The methods compared", [drawn, table(f"All {where}.", columns, left=2)])


def _by_cover(compared: Comparison) -> Table:
    ice, speed = compared.conditions, compared.speed / KNOT
    columns = condition_columns(ice, speed)
    for name, r in compared.results.items():
        outside = r.in_range is not None and not np.all(r.in_range)
        columns[f"{name} *" if outside else name] = r.ice / 1e3
    marked = any(name.endswith("*") for name in columns)
    legend = " * Out of its range in some of these rows." if marked else ""
    return table(f"Ice resistance in kN by each method for pack ice.{legend}", columns)


def _pack(found: Findings) -> Section:
    text = (
        f"Floes {figure(found.thickness)} m thick are pushed under and aside, and are not broken. "
        "A cover of 10 tenths is therefore pre-sawn ice, and not a solid sheet."
    )
    if (floe := found.pack.conditions.floe) is not None:
        text = (
            f"The floes are {figure(found.thickness)} m thick and {figure(float(floe))} m across. "
            "Small floes are pushed under and aside, and those much wider than the ship are broken."
        )
    listed = found.pack_methods.results[found.pack.method]
    return Section(
        "Pack ice",
        [text, *_components(found.pack, listed, "pack", {}), _by_cover(found.pack_methods)],
        found.row_warnings["pack"],
    )


def _speed(found: Findings) -> Section:
    if found.curve is None or found.answer is None:
        return Section(
            "Speed in ice", ["The ship's thrust is not known, so there is no h-v curve."]
        )
    parts: list[Picture | Table] = [hv_picture(found.curve, found.answer)]
    if answer := found.full_power:
        speed = answer["attainable_speed"]
        speeds = {"Speed": speed.value}
        if speed.has_band:
            speeds |= {"8 in 10 ships from": speed.low, "to": speed.high}
        columns = {
            "Thickness, m": answer.conditions.thickness,
            **{name: list(map(_knots, values)) for name, values in speeds.items()},
        }
        engine = megawatts(float(answer.drive.shaft_power))
        parts.append(table(f"Attainable speed in knots, with {engine}.", columns))
    return Section("Speed in ice", parts, found.row_warnings["speed"])


def _knots(speed: float) -> str:
    if np.isnan(speed):
        return figure(speed)
    return f"{speed / KNOT:.1f}" if speed else "stuck"
