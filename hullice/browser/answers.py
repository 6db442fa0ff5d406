"""What the page shows of a design in some ice, as plain data in the page's units."""

import re
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

import hullice
from hullice import Hull, Ice, Propulsion
from hullice.errors import InputError
from hullice.files import write_csv
from hullice.methods.method import Method
from hullice.methods.registry import best_for, find_method
from hullice.notes import SETTING, guesses
from hullice.performance.answer import Answer
from hullice.performance.curves import duty_curve
from hullice.performance.propulsion import has_engine, propulsion_of, with_power
from hullice.performance.ship import Ship, ship_of
from hullice.performance.solve import solve
from hullice.report.figures.hull.patches import Patches, bow_patches, painter
from hullice.report.figures.hull.scene import loads
from hullice.units import KNOT, SHOWN_IN, checked, quantity

# The settings that the page has, by its own labels
LABELS = {
    "draft": "Draft",
    "waterline": "Waterline",
    "trim": "Trim",
    "units": "Units",
    "bow": "Bow",
    "up": "Up",
    "scale": "Scale",
    "stations": "Stations",
    "heights": "Heights",
    "half_beam": "Half-beam",
    "power": "Power",
    "open_water_speed": "Open-water speed",
}
_PARTS = ("breaking", "buoyancy", "clearing", "open_water")
_BANDED = {
    "ice": 1e3,
    "power": 1e6,
    "capability": 1,
    "limit_thickness": 1,
    "attainable_speed": KNOT,
}


@dataclass(frozen=True)
class Point:
    """The sliders, in m, kPa, percent, knots and MW. At 100 % the ice is level."""

    thickness: float
    snow: float
    strength: float
    concentration: float
    speed: float
    power: float | None
    open_water_speed: float | None

    @classmethod
    def of(cls, given: dict[str, Any]) -> "Point":
        values: dict[str, Any] = {field.name: given.get(field.name) for field in fields(cls)}
        for name, value in values.items():
            if value is None and name not in ("power", "open_water_speed"):
                raise InputError(f"The {name} is blank. Give a number.")
            values[name] = None if value is None else quantity(value, "number")
        if not 0 <= values["concentration"] <= 100:
            raise InputError("The concentration must be from 0 to 100 %.")
        values["power"] = values["power"] or None
        return cls(**values)

    def ice(self, thickness: Any = None) -> Ice:
        cover = None if self.concentration == 100 else self.concentration / 100
        thickness = self.thickness if thickness is None else thickness
        return Ice(thickness, 1e3 * self.strength, cover, snow=self.snow)

    def engine(self) -> dict[str, Any]:
        given = {"power": (self.power, 1e6), "open_water_speed": (self.open_water_speed, KNOT)}
        return {name: value * size for name, (value, size) in given.items() if value is not None}

    def options(self) -> dict[str, Any]:
        return {
            "thickness": f"{self.thickness:.10g}",
            "snow": f"{self.snow:.10g}" if self.snow else None,
            "strength": f"{self.strength:.10g}",
            "concentration": None if self.concentration == 100 else f"{self.concentration:.10g}%",
            "speed": f"{self.speed:.10g}",
            "power": self.power and f"{self.power:.10g}MW",
            "open_water_speed": self.open_water_speed,
        }


def in_words(text: str) -> dict[str, Any]:
    """A message with the page's labels for Python's keywords, and the settings that it asks for."""
    asks = [name for name, _ in SETTING.findall(text) if name in LABELS]
    text = re.sub(r";? ?'hullice geometry [^']*' shows the hull", "", text).replace("..", ".")
    text = re.sub(r"'hullice geometry [^']*'", "the view", text)

    def label(match: re.Match[str]) -> str:
        name, value = match[1], f" as {match[2]}" if match[2] else ""
        if name in LABELS:
            return f"“{LABELS[name]}”{value}"
        return f"a ship file's {name}{value}"

    if not asks:
        text = re.sub(r" \(`[^)]*\)", "", text)
    return {"text": SETTING.sub(label, text), "asks": asks}


def _method(hull: Hull) -> Method:
    return find_method(None, None, hull, best_for(hull))


def patches_of(hull: Hull, point: Point) -> Patches:
    return bow_patches(hull, point.ice(), point.speed * KNOT, painter(hull, _method(hull)))


def _solved(hull: Hull, point: Point, thickness: Any = None) -> tuple[Ship, Answer]:
    ship = ship_of(hull, with_power(propulsion_of(hull, None, point.engine())), _method(hull))
    return ship, solve(ship, point.ice(thickness), checked("speed", point.speed * KNOT))


def _listed(values: Any, size: float = 1) -> Any:
    """With None for what is not known."""
    values = np.asarray(np.asarray(values, dtype=float) / size)
    return np.ma.masked_invalid(np.atleast_1d(values)).reshape(values.shape).tolist()


def _banded(found: Answer, name: str) -> list[Any]:
    ends = found[name].ends.values() if name in found else [None] * 3
    return [_listed(values, _BANDED[name]) for values in ends]


def answer(hull: Hull, point: Point) -> dict[str, Any]:
    ship, found = _solved(hull, point)
    others = hullice.compare(hull, found.conditions, point.speed * KNOT).results.items()
    curve = duty_curve(ship, found)
    return {
        "name": hull.name,
        "summary": hull.summary(),
        "bow": hull.orientation and str(hull.orientation.bow),
        "method": found.method,
        "figures": {name: _banded(found, name) for name in _BANDED},
        "ramming": _listed(found.value("ramming_speed"), KNOT),
        "engine": _listed(found.drive.power, 1e6),
        "installed": found.installed,
        "parts": {name: _listed(found.value(name), 1e3) for name in _PARTS},
        "methods": [
            [name, _listed(r.ice, 1e3), r.in_range is None or bool(r.in_range)]
            for name, r in others
        ],
        "curve": curve
        and {
            "thickness": curve.conditions.thickness.tolist(),
            "speed": _banded(curve, "attainable_speed"),
        },
        "ships": [
            [ship.ship, ship.thickness, ship.speed / KNOT, ship.power / 1e6, ship.beam]
            for ship in found.similar_ships
        ],
        "load": loads(patches_of(hull, point)),
        "warnings": [*map(in_words, found.warnings)],
        "guesses": [*map(in_words, guesses(found.assumptions))],
    }


def write_table(hull: Hull, point: Point, path: Path) -> None:
    """From a quarter to twice the thickness on the page."""
    thickness = point.thickness * np.arange(1, 9) / 4
    _, found = _solved(hull, point, thickness)
    columns: dict[str, Any] = {
        "thickness_m": thickness,
        "snow_m": point.snow,
        "speed_kn": point.speed,
        "concentration": found.conditions.concentration,
        **{f"{name}_kN": _listed(found.value(name), 1e3) for name in _PARTS},
    }
    for name, si in (("ice", "N"), ("power", "W"), ("attainable_speed", "m/s")):
        unit, size = SHOWN_IN[si]
        for end in ("", "_low", "_high"):
            values = found[name].ends[end] if name in found else None
            columns[f"{name}{end}_{unit}"] = _listed(values, size)
    cells = (values.tolist() for values in np.broadcast_arrays(*map(np.asarray, columns.values())))
    write_csv(path, [*columns], zip(*cells, strict=True))


def write_report(hull: Hull, point: Point, path: Path) -> None:
    """The page's ice and speed are the middle ones, which the report leads with."""
    around, engine = np.array([0.5, 1, 1.5]), point.engine()
    hullice.report.write_report(
        hull,
        path,
        ice=point.ice(point.thickness * around),
        speed=point.speed * KNOT * around,
        drive=Propulsion.from_ship(hull, **engine) if engine and has_engine(hull, engine) else None,
    )
