"""What is found for a ship in ice. Text, JSON, figures and pages only show it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.band import Quantity
from hullice.notes import Note
from hullice.performance.drive import Drive
from hullice.performance.fleet import Rating
from hullice.performance.heavy_ice.channel import Channel
from hullice.performance.heavy_ice.ridge import Ridge
from hullice.units import KNOT, Floats, span_text


@dataclass(frozen=True, eq=False)
class Answer:
    """By one `method`, in some `conditions`, at a `speed` or else at full power.

    `quantities` are by name, and one that is not known is absent. `drive` is the engine that is
    `installed`, or else that which each condition needs. `no_band` says why a force has none.
    """

    method: str
    hull: Hull
    conditions: Ice
    speed: Floats | None
    drive: Drive
    installed: bool
    quantities: Mapping[str, Quantity]
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    no_band: str = ""
    similar_ships: tuple[Rating, ...] = field(default=(), repr=False)
    channel: Channel | None = None
    ridge: Ridge | None = None

    def __getitem__(self, name: str) -> Quantity:
        return self.quantities[name]

    def __contains__(self, name: str) -> bool:
        return name in self.quantities

    @property
    def knots(self) -> Floats:
        """The speed that was asked for, or else that at full power."""
        return (self["attainable_speed"].value if self.speed is None else self.speed) / KNOT

    def value(self, name: str) -> Any:
        """A quantity without its band, or None."""
        return self[name].value if name in self else None


def with_conditions(warnings: Iterable[str], ice: Ice, speed: Floats) -> tuple[str, ...]:
    """Each warning that is about only some of the conditions, made to say which."""
    return tuple(_naming(text, ice, speed) for text in warnings)


def _naming(text: str, ice: Ice, speed: Floats) -> str:
    if not isinstance(text, Note) or np.all(text.cells):
        return text
    conditions = {"in {} m of ice": ice.thickness, "at {} kn": speed / KNOT}
    if ice.concentration is not None:
        conditions["in {} tenths"] = 10 * ice.concentration
    parts = []
    for words, values in conditions.items():
        values, cells = np.broadcast_arrays(values, text.cells)
        if np.ptp(values[cells]) < np.ptp(values):
            parts.append(words.format(span_text(values[cells])))
    return text.quoting(f"That is {' '.join(parts) or 'in some of these conditions'}.")
