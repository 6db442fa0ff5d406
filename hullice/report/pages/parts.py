"""The parts that the pages on a ship share."""

from dataclasses import replace
from typing import Any

import numpy as np

from hullice._display import figure, megawatts, rough
from hullice.geometry.hull import Hull
from hullice.methods import integral
from hullice.methods.band import Quantity
from hullice.methods.method import summed
from hullice.performance.answer import Answer
from hullice.performance.ship import Ship
from hullice.report.figures.hull.bow_view import bow_figure
from hullice.report.figures.hull.lines import geometry_figure
from hullice.report.figures.hull.patches import Patches
from hullice.report.figures.hull.scene import scene_of
from hullice.report.figures.ship.speed import hv_figure
from hullice.report.pages.page import Picture, Table, picture
from hullice.units import KNOT


def title_of(hull: Hull, given: str | None = None) -> str:
    """The ship's name. A hull that has only its file's is called by its size."""
    if given or not any(hull.name in (path.name, path.stem) for path in hull.files):
        return given or hull.name
    if hull.length is None or hull.draft is None:
        return f"A ship of {hull.beam:.3g} m in beam"
    return f"A ship of {hull.length:.3g} × {hull.beam:.3g} × {hull.draft:.3g} m"


def force_text(*newtons: Any) -> str:
    """A force, or a span of two, to three digits: the methods are no better than that."""
    size, unit = (1e3, "kN") if min(newtons) >= 1e3 else (1, "N")
    return " – ".join(figure(float(f"{force / size:.3g}")) for force in newtons) + f" {unit}"


def headline(quantity: Quantity, meaning: str, unit: str, size: float) -> tuple[str, str]:
    """A figure as `predict` prints it, and what it is, with its band."""
    value, low, high = (float(end) / size for end in quantity.ends.values())
    if np.isnan(low):
        band = ""
    elif low == 0 and unit == "kn":
        band = (
            f" Some ships like it would stick, and few would pass {rough(high)} kn." if high else ""
        )
    else:
        band = f" 8 ships in 10 lie within {rough(low)} to {rough(high)} {unit}."
    text = f"{rough(value)} {unit}" if np.isfinite(value) else "None"
    return "Stuck" if value == 0 and unit == "kn" else text, f"{meaning}.{band}"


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


def ship_table(ship: Ship) -> Table:
    """The hull's measurements and its machinery, three to a row."""
    cells = [(label, figure(value)) for label, value in measurements(ship.hull).items()]
    drive, engine = ship.propulsion, ship.drive if ship.has_engine else None
    top = drive.open_water_speed
    cells += [
        ("Shaft power", megawatts(float(engine.shaft_power)) if engine else "not given"),
        ("Bollard pull, kN", figure(engine and engine.bollard_pull / 1e3)),
        ("Open-water speed, kn", figure(None if top is None else round(float(top) / KNOT, 1))),
    ]
    if drive.diameter is not None:
        cells += [
            ("Propellers", figure(drive.screws.count)),
            ("Their diameter, m", figure(drive.diameter)),
            ("Their type", drive.screws.kind + (", nozzle" if drive.screws.nozzle else "")),
        ]
    count = len(cells) // 3
    rows = [sum(cells[row::count], ()) for row in range(count)]
    return Table("The ship, at its waterline.", [], rows, [True, False] * 3)


def hv_picture(curve: Answer, asked: Answer) -> Picture:
    engine = megawatts(float(curve.drive.shaft_power))
    whose = "that is installed" if asked.installed else "that this duty needs"
    caption = f"The h-v curve: the steady speed with the {engine} {whose}."
    return picture(hv_figure(curve, asked), caption, 4.2)


def lines_picture(hull: Hull) -> Picture:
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
