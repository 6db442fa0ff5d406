"""What the page shows of a design in some ice, as plain data in the page's units."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

import hullice
from hullice import Hull, Ice, Propulsion
from hullice.errors import InputError
from hullice.files import write_csv
from hullice.methods.registry import find_method
from hullice.notes import SETTING, guesses
from hullice.performance import Prediction
from hullice.performance.propulsion import has_engine
from hullice.report.figures.hull.patches import Patches, bow_patches
from hullice.report.figures.hull.scene import loads
from hullice.units import KNOT, quantity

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
        name, value = match[1], f" as {match[2]}" * bool(match[2])
        if name in LABELS:
            return f"“{LABELS[name]}”{value}"
        return f"a ship file's {name}{value}"

    if not asks:
        text = re.sub(r" \(`[^)]*\)", "", text)
    return {"text": SETTING.sub(label, text), "asks": asks}


def patches_of(hull: Hull, point: Point) -> Patches:
    method = "integral" if hull.hydrostatics is None or hull.method == "integral" else "surface"
    return bow_patches(hull, point.ice(), point.speed * KNOT, find_method(method))


def _predicted(hull: Hull, point: Point, thickness: Any = None, **engine: Any) -> Prediction:
    return hullice.predict(
        hull, point.ice(thickness), point.speed * KNOT, **point.engine() | engine
    )


def _listed(values: Any, size: float = 1) -> Any:
    """With None for what is not known."""
    values = np.asarray(np.asarray(values, dtype=float) / size)
    return np.ma.masked_invalid(np.atleast_1d(values)).reshape(values.shape).tolist()


def _banded(found: Prediction, name: str) -> list[Any]:
    return [_listed(getattr(found, name + end), _BANDED[name]) for end in ("", "_low", "_high")]


def answer(hull: Hull, point: Point) -> dict[str, Any]:
    found = _predicted(hull, point)
    parts = ("breaking", "buoyancy", "clearing", "open_water")
    others = hullice.compare(hull, found.conditions, found.speed).results.items()
    bow = [
        text for text in (*hull.assumptions, *hull.warnings) if getattr(text, "code", "") == "bow"
    ]
    engine = found._case.drive.power
    return {
        "name": hull.name,
        "summary": hull.summary(),
        "bow": next(iter(re.findall("[-+][xyz]", " ".join(bow))), None),
        "method": found.method,
        "figures": {name: _banded(found, name) for name in _BANDED},
        "ramming": _listed(found.ramming_speed, KNOT),
        "engine": _listed(engine, 1e6),
        "installed": found.capability is not None,
        "parts": {name: _listed(getattr(found, name), 1e3) for name in parts},
        "methods": [
            [name, _listed(r.ice, 1e3), r.in_range is None or bool(r.in_range)]
            for name, r in others
        ],
        "curve": _curve(hull, point, found) if np.asarray(engine, dtype=float) > 1 else None,
        "ships": [
            [ship.ship, ship.thickness, ship.speed / KNOT, ship.power / 1e6, ship.beam]
            for ship in found.similar_ships
        ],
        "load": loads(patches_of(hull, point)),
        "warnings": _told(found.warnings),
        "guesses": _told(guesses(found.assumptions)),
    }


def _told(notes: Iterable[str]) -> list[dict[str, Any]]:
    return [in_words(note) for note in notes]


def _curve(hull: Hull, point: Point, found: Prediction) -> dict[str, Any]:
    """With the engine that is installed, or else with the one that is needed."""
    ends: Any = [
        found.limit_thickness,
        found.limit_thickness_high,
        1.6 * point.thickness,
        0.02 * hull.beam,
    ]
    thickness = np.linspace(0, 1.1 * min(np.nanmax(np.array(ends, dtype=float)), 6), 150)
    engine = {} if found.capability is not None else {"power": float(found.power)}
    curve = _predicted(hull, point, thickness, **engine)
    return {"thickness": thickness.tolist(), "speed": _banded(curve, "attainable_speed")}


def write_table(hull: Hull, point: Point, path: Path) -> None:
    """From a quarter to twice the thickness on the page."""
    thickness = point.thickness * np.arange(1, 9) / 4
    found = _predicted(hull, point, thickness)
    columns: dict[str, Any] = {
        "thickness_m": thickness,
        "snow_m": point.snow,
        "speed_kn": point.speed,
    }
    columns["concentration"] = found.conditions.concentration
    named = [(name, "kN", 1e3) for name in ("breaking", "buoyancy", "clearing", "open_water")]
    for name, unit, size in (
        ("ice", "kN", 1e3),
        ("power", "kW", 1e3),
        ("attainable_speed", "kn", KNOT),
    ):
        named += [(name + end, unit, size) for end in ("", "_low", "_high")]
    columns |= {f"{name}_{unit}": _listed(getattr(found, name), size) for name, unit, size in named}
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
        method=hull.method or "surface",
    )
