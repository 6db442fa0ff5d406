"""The weighted mix of ice conditions that a study designs for."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hullice.errors import InputError
from hullice.geometry.hull import Hull
from hullice.ice import SNOW_FACTOR, Ice, shape_of
from hullice.methods.method import Method
from hullice.units import KNOT, Floats, checked

_MOST = 10_000
_PROPERTIES = [field.name for field in fields(Ice) if field.name not in ("concentration", "floe")]

_ABSENT = {"snow": 0.0, "snow_factor": SNOW_FACTOR}
Condition = dict[str, float]  # keywords of `Ice`, with a speed and a weight


@dataclass(frozen=True, eq=False)
class Mix:
    """Conditions one by one, level and pack ice together. The weights add up to 1."""

    conditions: tuple[Condition, ...]

    def __getitem__(self, name: str) -> Floats:
        return np.array(
            [condition.get(name, _ABSENT.get(name, np.nan)) for condition in self.conditions]
        )

    @cached_property
    def groups(self) -> list[tuple[Ice, Floats, Floats]]:
        """The ice, speeds and weights in level ice, in pack ice, and in floes of a given size."""
        level, sized = np.isnan(self["concentration"]), ~np.isnan(self["floe"])
        kinds = [
            (level, []),
            (~level & ~sized, ["concentration"]),
            (sized, ["concentration", "floe"]),
        ]
        groups = []
        for rows, more in kinds:
            if rows.any():
                ice = Ice(**{name: self[name][rows] for name in (*_PROPERTIES, *more)})
                groups.append((ice, self["speed"][rows], self["weight"][rows]))
        return groups

    @cached_property
    def as_level(self) -> tuple[Ice, Floats, Floats]:
        return Ice(**{name: self[name] for name in _PROPERTIES}), self["speed"], self["weight"]

    def table(self) -> dict[str, Floats]:
        table = {
            "weight": self["weight"],
            "speed_kn": self["speed"] / KNOT,
            "thickness_m": self["thickness"],
            "concentration": self["concentration"],
            "strength_kPa": self["flexural_strength"] / 1e3,
            "modulus_GPa": self["elastic_modulus"] / 1e9,
            "friction": self["friction"],
            "ice_density_kg_m3": self["density"],
            "water_density_kg_m3": self["water_density"],
        }
        if self["snow"].any():
            table |= {"snow_m": self["snow"], "snow_factor": self["snow_factor"]}
        if not np.isnan(self["floe"]).all():
            table["floe_m"] = self["floe"]
        return table

    def seen_by(self, method: Method) -> list[tuple[Ice, Floats, Floats]]:
        return self.groups if method.pack_ice else [self.as_level]

    def mean(self, method: Method, hull: Hull) -> Floats:
        """The weighted mean of the ice resistance."""
        return sum(  # type: ignore[return-value]
            (method.force(hull, ice, speed) * weights).sum(axis=-1)
            for ice, speed, weights in self.seen_by(method)
        )


def mix_of(ice: Ice | Sequence[Ice], speed: ArrayLike, weights: ArrayLike | None) -> Mix:
    """From arrays that broadcast, or from a list of `Ice` with a speed and weight for each."""
    speed = checked("speed", speed)
    weights = checked("weight", 1 if weights is None else weights)
    if isinstance(ice, Ice):
        parts = [(ice, speed, weights)]
    elif isinstance(ice, Sequence) and ice and all(isinstance(item, Ice) for item in ice):
        if {speed.shape, weights.shape} - {(), (len(ice),)} or any(i.shape_with() for i in ice):
            raise InputError("In a list, each Ice is one condition, with one speed and one weight.")
        each = (np.broadcast_to(values, len(ice)) for values in (speed, weights))
        parts = list(zip(ice, *each, strict=True))
    else:
        raise InputError("Give the ice as hullice.Ice(thickness=...), or as a list of them.")
    conditions: list[Condition] = []
    for item, speeds, shares in parts:
        named = {name: value for name, value in vars(item).items() if value is not None}
        if not item.snow.any():  # so that a checkpoint of format 1 still knows its study
            named = {name: value for name, value in named.items() if name not in _ABSENT}
        named |= {"speed": speeds, "weight": shares}
        if len(conditions) + np.prod(shape_of(*named.values())) > _MOST:
            raise InputError(f"A study takes at most {_MOST:,} conditions. Take larger steps.")
        rows = zip(*(a.ravel().tolist() for a in np.broadcast_arrays(*named.values())), strict=True)
        conditions += [dict(zip(named, row, strict=True)) for row in rows]
    if not (whole := sum(condition["weight"] for condition in conditions)):
        raise InputError("No condition has a weight above zero. Give at least one.")
    return Mix(tuple(c | {"weight": c["weight"] / whole} for c in conditions if c["weight"]))
