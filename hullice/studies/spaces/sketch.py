"""Many designs at once, without their meshes.

A sketch is a `Hull` whose numbers are columns, with a row for each design. The resistance
formulas broadcast, so they take it as they take a real hull.
"""

from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from hullice.geometry.bow import Bow, ahead_strips, integrate, plating_sums, total
from hullice.geometry.hull import Hull
from hullice.studies.spaces.variables import Variable
from hullice.units import Floats

Values = dict[str, Floats]  # each variable's values, as a column


@dataclass(frozen=True, eq=False)
class Sketch:
    """`errors` says, by row, why a design cannot be made. Such a row's numbers mean nothing.

    `stretch` is the least factor by which a length along the hull has changed, and
    `bulb_projection` how far the forefoot sticks out.
    """

    hull: Hull
    stretch: Floats | float = 1.0
    errors: dict[int, str] = field(default_factory=dict)
    bulb_projection: Floats | float = 0.0


class Space(Protocol):
    """A family of hulls. It is small, as it travels to the workers with every task."""

    @property
    def name(self) -> str: ...

    @property
    def note(self) -> str: ...

    def variables(self) -> list[Variable]:
        """All of them, with their default bounds. Equal bounds leave one out by default."""

    def check(self, name: str, value: float) -> None:
        """Refuse a bound that no design can have."""

    def sketch(self, values: Values, afloat: bool) -> Sketch:
        """With `afloat`, the hydrostatics that open water needs; else the volume alone."""

    def build(self, baseline: Hull, values: dict[str, float]) -> Hull:
        """One design as a mesh, measured like any other hull."""


def bare(hull: Hull) -> Hull:
    """The hull's figures without its mesh or its files."""
    return replace(hull, triangles=None, files=())


def sketch_bow(bow: Bow, y: Floats, dy: Floats, dx: Floats, rake: Floats, **known: Any) -> Bow:
    """`bow` with other strips, from the stem aft; `rake` is the cotangent of the buttock angle.

    Only what the methods and the constraints of a study read is made anew.
    """
    rules, beam = bow.rules, known.get("beam", bow.beam)
    slope, alpha = rake * (dy / np.sqrt(dx**2 + dy**2)), np.arctan2(dy, dx)
    share = dy / total(dy)
    near_quarter = np.clip(0.02 * beam + dy / 2 - abs(y - beam / 4), 0, dy)
    ahead = ahead_strips(y, dy, dx, slope)
    changes: dict[str, Any] = {
        "y": y,
        "dy": dy,
        "waterline_angle": alpha,
        "flare": np.arctan(slope),
        "integrals": integrate(y, dy, dx, slope, rules),
        "ahead": integrate(*ahead, rules),
        "plating": plating_sums(*ahead[1:]),
        "entrance_angle": _chord_angle(dx, dy, np.clip(beam / 10 - y + dy / 2, 0, dy)),
        "quarter_waterline_angle": _chord_angle(dx, dy, near_quarter),
        "mean_waterline_angle": total(alpha * share),
        "mean_buttock_angle": total((np.pi / 2 - np.arctan(rake)) * share),
        "steep_share": total((slope < np.tan(rules.least_flare)) * share),
        "blunt_share": total((alpha > rules.most_waterline_angle + 1e-6) * share),
    }
    return replace(bow, **changes, **known)


def _chord_angle(dx: Floats, dy: Floats, weights: Floats) -> Floats:
    return np.arctan2(total(weights), total(dx * (weights / dy)))
