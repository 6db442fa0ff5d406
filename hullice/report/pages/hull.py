"""The page for one hull."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullice._display import condition_columns, figure
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import integral
from hullice.methods.band import Quantity
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.comparison import Comparison
from hullice.methods.evaluate import Resistance
from hullice.methods.method import summed
from hullice.methods.registry import MethodLike, best_for, find_method
from hullice.notes import warn
from hullice.performance.answer import Answer
from hullice.performance.propulsion import Propulsion
from hullice.report.figures.hull.bow_view import bow_figure
from hullice.report.figures.hull.lines import geometry_figure
from hullice.report.figures.hull.patches import Patches
from hullice.report.figures.hull.scene import scene_of
from hullice.report.figures.ship.comparison import comparison_figure
from hullice.report.figures.ship.resistance import resistance_figure
from hullice.report.figures.ship.speed import hv_figure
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
) -> None:
    """Write one self-contained HTML page on a hull in level and in pack ice.

    Parameters
    ----------
    hull
        From `load` or `parametric`.
    path
        Ending in .html.
    ice
        Its thickness (by default 0.5, 1 and 1.5 m) and its concentration (for the pack-ice section;
        6 to 10 tenths) are each taken as a list.
    speed
        A list, in m/s; by default 1 to 6 kn.
    drive
        For the h-v curve. By default the ship file's, if it has any. A thrust table inside it gets
        no checksum on the page.
    method
        A name, a `Method` or a function of (hull, ice, speed). By default the ship file's, or else
        `surface`.
    coefficients
        Your own: a file, a mapping by name, or a `Calibration`.
    interactive
        Whether to add the hull in 3D, to turn. It needs the `app` extra, and adds 5 MB of script.

    Returns
    -------
    None
        The page is written to `path`.

    Examples
    --------
    >>> import hullice
    >>> write_report(hullice.load("araon"), "araon.html", ice=Ice(1.0), speed=1.5)
    """
    chosen = find_method(method, coefficients, hull, best_for(hull))
    found = gather(hull, Ice(THICKNESSES) if ice is None else ice, speed, drive, chosen)
    others = [coefficients, None if drive else hull.propulsion.get("thrust_table")]
    files = [*hull.files, *(Path(file) for file in others if isinstance(file, str | Path))]
    check_destination(path, files)
    hull_page(found, files).save(path, interactive)
    warn(found.warnings)


def hull_page(found: Findings, files: Iterable[Path], notes: Iterable[str] = ()) -> Page:
    hull = found.hull
    where = f"in {figure(found.thickness)} m of level ice at {figure(found.speed / KNOT)} kn"
    sections = [
        Section("The hull", [_particulars(hull), _lines(hull)]),
        Section("Where the resistance arises", [bow_picture(hull, found.patches, where)]),
        _level(found),
        _methods(found, where),
        _pack(found),
        _speed(found.full_power, found.curve),
    ]
    return Page(
        title=hull.name,
        subject="Resistance in ice",
        lead=f"{hull.summary()}. These are predictions by the semi-empirical method "
        f"{found.level.method}. Ridges and ice under pressure are not counted.",
        headlines=_headlines(found, where),
        sections=sections,
        inputs=checksums(files),
        assumptions={"The input": tuple(notes), **found.assumptions},
        warnings=found.warnings,
        lesser_warnings=found.lesser_warnings,
    )


def force_text(*newtons: Any) -> str:
    """A force, or a span of two, to three digits: the methods are no better than that."""
    size, unit = (1e3, "kN") if min(newtons) >= 1e3 else (1, "N")
    return " – ".join(figure(float(f"{force / size:.3g}")) for force in newtons) + f" {unit}"


def _headlines(found: Findings, where: str) -> list[tuple[str, str]]:
    def line(meaning: str, text: Any, quantity: Quantity, at: Any) -> tuple[str, str]:
        value, low, high = (np.asarray(end)[at] for end in quantity.ends.values())
        band = "" if np.isnan(low) else f"; 8 ships in 10 lie within {text(low)} to {text(high)}"
        return text(value), f"{meaning}{band}."

    force = found.band or Quantity.bare(found.level.ice, "N")
    lines = [line(f"ice resistance {where}, by {found.level.method}", force_text, force, found.at)]
    if answer := found.full_power:
        row = np.argmin(abs(answer.conditions.thickness - found.thickness))
        lines += [
            line(
                f"at full power in {figure(found.thickness)} m",
                lambda speed: f"{speed / KNOT:.1f} kn" if speed else "stuck",
                answer["attainable_speed"],
                row,
            ),
            line(
                "limiting thickness",
                lambda limit: f"{limit:.3g} m" if limit < np.inf else "none",
                answer["limit_thickness"],
                (),
            ),
        ]
    return lines


def measurements(hull: Hull) -> dict[str, float | None]:
    bow = hull.bow
    return {
        "Length, m": hull.length,
        "Beam, m": hull.beam,
        "Draft, m": hull.draft,
        "Volume, m³": hull.volume,
        "Block coefficient": hull.block_coefficient,
        "Wetted area, m²": hull.wetted_area,
        "Waterplane area, m²": hull.waterplane_area,
        "Bow length, m": hull.bow_length,
        "Parallel length, m": hull.parallel_length,
        "Stem angle, °": round(np.degrees(bow.stem_angle), 1),
        "Waterline angle at B/4, °": round(np.degrees(bow.quarter_waterline_angle), 1),
        "Normal flare at B/4, °": round(np.degrees(bow.quarter_flare), 1),
    }


def _particulars(hull: Hull) -> Table:
    cells = [(label, figure(value)) for label, value in measurements(hull).items()]
    rows = [sum(cells[row::4], ()) for row in range(4)]
    return Table("As measured at the waterline.", [], rows, [True, False] * 3)


def _lines(hull: Hull) -> Picture:
    caption = "The hull's lines, and the angles along the bow's waterline."
    return picture(geometry_figure(hull), caption, 7.6, width=11)


def bow_picture(hull: Hull, patches: Patches, where: str, top: float = 0) -> Picture:
    sees = "The method sees only the waterline, and its forces are drawn as a belt under it."
    if patches.method != integral.METHOD.name:
        sees = "Buoyancy acts all over the bottom, and is drawn where its ice goes under."
    caption = (
        f"Ice resistance {where}, by {patches.method}. Over both sides the colours add up to "
        f"{force_text(summed(patches.forces).sum())}. {sees} They are forces against the ship's "
        "motion, not pressures on the plating."
    )
    if hull.triangles is None:
        caption += " This hull is a single waterline: the belt follows its flare."
    drawn = picture(bow_figure(hull, patches, top), caption, 5.1)
    return replace(drawn, scene=lambda: scene_of(hull, patches) | {"top": top / 1e3})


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
    return Section("Level ice", _components(result, result, "level", beside))


def _in_range(result: Resistance, at: tuple[int, ...]) -> bool | None:
    return None if result.in_range is None else bool(np.asarray(result.in_range)[at])


def _methods(found: Findings, where: str) -> Section:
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
    )


def _speed(answer: Answer | None, curve: Answer | None) -> Section:
    if answer is None or curve is None:
        return Section(
            "Speed in ice", ["The ship's thrust is not known, so there is no h-v curve."]
        )
    speed = answer["attainable_speed"]
    speeds = {"Speed": speed.value}
    if speed.has_band:
        speeds |= {"8 in 10 ships from": speed.low, "to": speed.high}
    columns = {
        "Thickness, m": answer.conditions.thickness,
        **{name: list(map(_knots, values)) for name, values in speeds.items()},
    }
    caption = "The h-v curve: the steady speed at full power in level ice."
    drawn = picture(hv_figure(curve, answer), caption, 4.2)
    return Section("Speed in ice", [drawn, table("Attainable speed in knots.", columns)])


def _knots(speed: float) -> str:
    if np.isnan(speed):
        return figure(speed)
    return f"{speed / KNOT:.1f}" if speed else "stuck"
