"""What the page asks of a hull: the ice, the speed, the engine and the ship's name."""

from dataclasses import dataclass, replace
from typing import Any

from hullice.errors import InputError, located
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.performance.ship import Ship, ship_from_arguments
from hullice.units import KNOT, checked, quantity

_NEEDED = ("thickness", "snow", "strength", "concentration", "speed")
# What goes from a ship's [propulsion] when each box is emptied
_EMPTIED = {
    "power": ("power", "bollard_pull", "thrust_table"),
    "open_water_speed": ("open_water_speed",),
}


@dataclass(frozen=True)
class Point:
    """In the boxes' units: m, kPa, percent, knots and MW. At 100 % the ice is level.

    `power` and `open_water_speed` are None for the ship's own, and zero for none.
    """

    thickness: float
    snow: float
    strength: float
    concentration: float
    speed: float
    floe: float | None
    power: float | None
    open_water_speed: float | None
    name: str

    @classmethod
    def of(cls, given: dict[str, Any]) -> "Point":
        values: dict[str, Any] = {name: _number(name, given.get(name)) for name in _NEEDED}
        for name in _NEEDED:
            if values[name] is None:
                raise InputError(f"`{name}=` is blank. Give a number.")
        if values["concentration"] > 100:
            raise InputError("`concentration=` must be from 0 to 100 %.")
        level = values["concentration"] == 100  # the floes' box is then hidden
        values["floe"] = None if level else _number("floe", given.get("floe"))
        for name in _EMPTIED:
            values[name] = None if given.get(name) is None else _number(name, given[name]) or 0
        return cls(**values, name=str(given.get("name") or "").strip()[:80])

    def beyond(self, own: dict[str, Any]) -> "Point":
        """Without what was typed as the ship has it: its own engine keeps its measured pull."""
        same: dict[str, Any] = {n: None for n in _EMPTIED if getattr(self, n) == own.get(n)}
        return replace(self, **same)

    @property
    def emptied(self) -> list[str]:
        """The keys of a ship's [propulsion] that are not wanted."""
        return [key for name, keys in _EMPTIED.items() if getattr(self, name) == 0 for key in keys]

    def ice(self, thickness: Any = None) -> Ice:
        cover = None if self.concentration == 100 else self.concentration / 100
        thickness = self.thickness if thickness is None else thickness
        return Ice(thickness, 1e3 * self.strength, cover, snow=self.snow, floe=self.floe)

    def ship(self, hull: Hull) -> Ship:
        own = {key: value for key, value in hull.propulsion.items() if key not in self.emptied}
        hull = replace(hull, name=self.name or hull.name, propulsion=own)
        typed = {"power": (self.power, 1e6), "open_water_speed": (self.open_water_speed, KNOT)}
        changes = {name: value * size for name, (value, size) in typed.items() if value}
        return ship_from_arguments(hull, None, changes)

    def options(self) -> dict[str, Any]:
        """As those of the command."""
        return {
            "thickness": f"{self.thickness:.10g}",
            "snow": f"{self.snow:.10g}" if self.snow else None,
            "strength": f"{self.strength:.10g}",
            "concentration": None if self.concentration == 100 else f"{self.concentration:.10g}%",
            "floe": None if self.floe is None else f"{self.floe:.10g}",
            "speed": f"{self.speed:.10g}",
            "power": f"{self.power:.10g}MW" if self.power else None,
            "open_water_speed": f"{self.open_water_speed:.10g}" if self.open_water_speed else None,
        }


def _number(name: str, typed: Any) -> float | None:
    if typed is None or not str(typed).strip():
        return None
    with located(f"`{name}=`"):
        return float(checked("value", quantity(typed, "number")))
