"""The families of bows: their parameters, their typical values, and the curves that they share.

The typical values and the usual ranges are our own choice, and are those of no particular ship.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import radians
from typing import Any

import numpy as np

from hullice.errors import unknown
from hullice.units import Floats

PLAIN = "plain"
# The parameters that only some families have, and the values that each can take.
SHARES = {
    "fullness": (0.0, 1.0),
    "convexity": (0.0, 1.0),
    "concavity": (0.0, 0.9),
    "shoulder_rounding": (0.1, 0.45),  # so that B/4 lies on the straight part
}
STRAIGHT_FROM = 0.97  # of the draft: above this a convex buttock has the stem angle


@dataclass(frozen=True)
class Parameter:
    """A typical value, and the usual range, which a search keeps to by default."""

    typical: float
    low: float
    high: float


def _degrees(typical: float, low: float, high: float) -> Parameter:
    return Parameter(radians(typical), radians(low), radians(high))


@dataclass(frozen=True)
class Family:
    """The user may set its `parameters`. What is `fixed` makes it the family that it is."""

    parameters: Mapping[str, Parameter]
    fixed: Mapping[str, float] = field(default_factory=dict)

    @property
    def typical(self) -> dict[str, float]:
        return {name: parameter.typical for name, parameter in self.parameters.items()}


FAMILIES = {
    PLAIN: Family(
        {
            "stem_angle": _degrees(24, 15, 40),
            "waterline_angle": _degrees(28, 15, 45),
            "fullness": Parameter(0.5, 0.25, 0.75),
        }
    ),
    "wedge": Family(
        {
            "stem_angle": _degrees(30, 15, 40),
            "waterline_angle": _degrees(25, 15, 40),
            "shoulder_rounding": Parameter(0.3, 0.1, 0.45),
            "convexity": Parameter(0.15, 0.05, 0.3),
        }
    ),
    "spoon": Family(
        {
            "stem_angle": _degrees(20, 15, 35),
            "waterline_angle": _degrees(50, 35, 65),
            "convexity": Parameter(0.8, 0.5, 1),
        },
        fixed={"fullness": 1},
    ),
    "concave": Family(
        {
            "stem_angle": _degrees(20, 15, 30),
            "waterline_angle": _degrees(30, 15, 45),
            "fullness": Parameter(0.5, 0.25, 0.75),
            "concavity": Parameter(0.65, 0.3, 0.85),
            "convexity": Parameter(0.15, 0.05, 0.3),
        }
    ),
    "landing-craft": Family(
        {
            "stem_angle": _degrees(15, 15, 30),
            "waterline_angle": _degrees(85, 70, 85),
            "convexity": Parameter(0.15, 0.05, 0.3),
        },
        fixed={"fullness": 0},
    ),
}


def family_name(text: object) -> str:
    """As it is spelled in `FAMILIES`."""
    name = str(text).strip().lower().replace("_", "-").replace(" ", "-")
    if name not in FAMILIES:
        raise unknown("bow form", str(text), FAMILIES)
    return name


def wedge_breadth(u: Floats, rounding: float) -> Floats:
    """A straight waterline that turns into the side as a parabola, over `rounding` of the beam.

    u runs from the shoulder (0) to the stem (1), and the result is a share of the half-beam.
    """
    turn = 2 * rounding / (1 + rounding)
    return np.where(u < turn, 1 - rounding * (u / turn) ** 2, (1 + rounding) * (1 - u))


def setback(depth: Floats | float, convexity: float, concavity: float) -> Any:
    """How far a buttock lies aft of its place at the waterline, in units of T/tan φ.

    `depth` is in drafts. A concave buttock is flattest at the waterline, and steepens both ways:
    at the keel it has lost the share `concavity` of its rake. Over the lowest `convexity` of the
    draft, a parabola turns it into the bottom.
    """
    near, height = np.clip(depth, -1, 1), np.maximum(1 - depth, 0)
    hollow = depth - near / 2 - np.sin(np.pi * near) / (2 * np.pi)
    forefoot = np.maximum(np.sqrt(STRAIGHT_FROM * convexity) - np.sqrt(height), 0) ** 2
    return depth - concavity * hollow + (1 - concavity) * forefoot
