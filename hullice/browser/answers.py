"""What the page shows of a ship in some ice, as plain data in the page's units."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hullice.browser.point import Point
from hullice.browser.wording import in_words, shown_for
from hullice.errors import HulliceError
from hullice.files import write_csv
from hullice.geometry.hull import Hull
from hullice.methods.comparison import compare
from hullice.notes import guesses, without
from hullice.performance.answer import Answer
from hullice.performance.curves import duty_curve
from hullice.performance.ship import Ship
from hullice.performance.sizing import engines
from hullice.performance.solve import solve
from hullice.report.figures.hull.patches import Patches, bow_patches, painter
from hullice.report.figures.hull.scene import loads
from hullice.units import KNOT, SHOWN_IN

_COMPONENTS = ("breaking", "buoyancy", "clearing")
_BANDED = {
    "ice": 1e3,
    "power": 1e6,
    "capability": 1,
    "limit_thickness": 1,
    "attainable_speed": KNOT,
}


def patches_of(ship: Ship, point: Point) -> Patches:
    return bow_patches(ship.hull, point.ice(), point.speed * KNOT, painter(ship.hull, ship.method))


def answer(ship: Ship, point: Point, parametric: bool, pinned: Hull | None) -> dict[str, Any]:
    hull, found, shown = ship.hull, _solved(ship, point), shown_for(parametric)
    others = compare(hull, found.conditions, point.speed * KNOT).results.items()
    parts = [*_COMPONENTS, "open_water"] if "breaking" in found else ["ice", "open_water"]
    assumed = without(guesses(found.assumptions), "presawn")  # here 100 % is level ice
    said = [*assumed, *found.warnings]
    return {
        "name": hull.name,
        "summary": hull.summary(),
        "where": f"{found.conditions.in_words()} at {point.speed:g} kn, by {found.method}",
        "bow": hull.orientation and str(hull.orientation.bow),
        "guessed": [name for text in said for name in in_words(text, shown)["asks"]],
        "figures": _figures(found),
        "ramming": _listed(found.value("ramming_speed"), KNOT),
        "engine": _listed(found.drive.power, 1e6),
        "pull": _listed(found.drive.bollard_pull, 1e3),
        "top_speed": _listed(found.drive.open_water_speed, KNOT),
        "installed": found.installed,
        "parts": {name: _listed(found.value(name), 1e3) for name in parts if name in found},
        "methods": [
            [name, _listed(r.ice, 1e3), r.in_range is None or bool(r.in_range)]
            for name, r in others
        ],
        "curve": _curve(ship, found),
        "pinned": pinned and _beside(pinned, ship, found, point),
        "ships": [
            [ship.ship, ship.thickness, ship.speed / KNOT, ship.power / 1e6, ship.beam]
            for ship in found.similar_ships
        ],
        "load": loads(patches_of(ship, point)),
        "warnings": [in_words(text, shown) for text in found.warnings],
        "guesses": [in_words(text, shown) for text in assumed],
    }


def _solved(ship: Ship, point: Point, thickness: Any = None) -> Answer:
    return solve(ship, point.ice(thickness), np.asarray(point.speed * KNOT))


def _beside(pinned: Hull, ship: Ship, found: Answer, point: Point) -> dict[str, Any]:
    """The pinned hull with this ship's engine and method, so that the hulls alone differ."""
    try:
        twin = replace(pinned, propulsion=ship.hull.propulsion)
        other = replace(point, name="").ship(twin).by(ship.method)
        its = _solved(other, point)
        power = found.drive.shaft_power
        if not found.installed and np.isfinite(power):
            its = replace(its, drive=engines(other.in_ice(its.conditions))(power))
        curve = _curve(other, its) if np.isfinite(power) else None
    except HulliceError as error:
        return {"name": pinned.name, "problem": in_words(str(error), ())["text"]}
    before, now = _measures(pinned), _measures(ship.hull)
    differences = [
        [label, before[label], now[label]] for label in now if before[label] != now[label]
    ]
    return {
        "name": pinned.name,
        "figures": _figures(its),
        "curve": curve,
        "differences": differences,
    }


def _measures(hull: Hull) -> dict[str, str]:
    sizes = {"Length": hull.length, "Beam": hull.beam, "Draft": hull.draft}
    angles = {
        "Stem angle": hull.bow.stem_angle,
        "Waterline angle": hull.bow.quarter_waterline_angle,
    }
    return {
        **{label: "–" if size is None else f"{size:.4g} m" for label, size in sizes.items()},
        "Volume": "–" if hull.volume is None else f"{hull.volume:,.0f} m³",
        "Bow form": hull.form.bow_form if hull.form else "–",
        **{label: f"{np.degrees(angle):.1f}°" for label, angle in angles.items()},
    }


def _listed(values: Any, size: float = 1) -> Any:
    """With None for what is not known."""
    values = np.asarray(np.asarray(values, dtype=float) / size)
    return np.ma.masked_invalid(np.atleast_1d(values)).reshape(values.shape).tolist()


def _banded(found: Answer, name: str) -> list[Any]:
    ends = found[name].ends.values() if name in found else [None] * 3
    return [_listed(values, _BANDED[name]) for values in ends]


def _figures(found: Answer) -> dict[str, list[Any]]:
    return {name: _banded(found, name) for name in _BANDED}


def _curve(ship: Ship, found: Answer) -> dict[str, Any] | None:
    if not (curve := duty_curve(ship, found)):
        return None
    thickness = curve.conditions.thickness.tolist()
    return {"thickness": thickness, "speed": _banded(curve, "attainable_speed")}


def write_table(ship: Ship, point: Point, path: Path) -> None:
    """From a quarter to twice the thickness on the page."""
    thickness = point.thickness * np.arange(1, 9) / 4
    found = _solved(ship, point, thickness)
    columns: dict[str, Any] = {
        "thickness_m": thickness,
        "snow_m": point.snow,
        "speed_kn": point.speed,
        "concentration": found.conditions.concentration,
        **{f"{name}_kN": _listed(found.value(name), 1e3) for name in (*_COMPONENTS, "open_water")},
    }
    for name, si in (("ice", "N"), ("power", "W"), ("attainable_speed", "m/s")):
        unit, size = SHOWN_IN[si]
        for end in ("", "_low", "_high"):
            values = found[name].ends[end] if name in found else None
            columns[f"{name}{end}_{unit}"] = _listed(values, size)
    columns["floe_m"] = point.floe
    cells = (values.tolist() for values in np.broadcast_arrays(*map(np.asarray, columns.values())))
    write_csv(path, [*columns], zip(*cells, strict=True))


def write_report(ship: Ship, point: Point, path: Path) -> None:
    """The page's ice and speed are the middle ones, which the report leads with."""
    from hullice.report.pages.findings import gather  # matplotlib is slow to import
    from hullice.report.pages.hull import hull_page

    around = np.array([0.5, 1, 1.5])
    found = gather(ship, point.ice(point.thickness * around), point.speed * KNOT * around)
    files = [*ship.hull.files, *filter(None, [ship.hull.propulsion.get("thrust_table")])]
    hull_page(found, files, title=point.name).save(path)
