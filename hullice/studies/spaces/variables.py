"""The variables of a design, and their units."""

import math
from dataclasses import dataclass
from typing import Any

_ANGLE, _LENGTH = ("angle", "deg"), ("length", "m")
KINDS: dict[str, tuple[str, str | None]] = {
    **dict.fromkeys(("stem_rake", "stem_angle", "waterline_angle", "side_flare"), _ANGLE),
    **dict.fromkeys(("length", "beam", "draft", "depth"), _LENGTH),
    "open_water": ("force", "kN"),
}


def shown(value: Any, unit: str) -> Any:
    """A value in SI, in the unit that people read it in."""
    return value / {"deg": math.pi / 180, "kN": 1e3}.get(unit, 1)


def column(name: str, unit: str) -> str:
    return f"{name}_{unit}" if unit else name


@dataclass(frozen=True)
class Variable:
    """A variable's bounds and values, in metres and radians. `unit` is the one it is shown in."""

    name: str
    unit: str
    low: float
    high: float
    baseline: float
    best: float = math.nan

    def text(self, value: float) -> str:
        """One of its values as people read it, such as "25°"."""
        if math.isnan(value):
            return "-"
        number = round(shown(value, self.unit), 2 if self.unit else 3) + 0.0
        return f"{number:g}{ {'deg': '°', 'm': ' m', '': ''}[self.unit] }"
