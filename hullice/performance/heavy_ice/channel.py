"""A brash channel: the Finnish-Swedish rule's resistance, carried to any thickness and speed."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from hullice._frozen import altered
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import integral
from hullice.methods.method import Method
from hullice.notes import Note, warning
from hullice.performance.balance import speeds
from hullice.performance.ice_class import IceWaterline, brash_forces, ice_waterline
from hullice.performance.ship import Balance
from hullice.performance.sizing import engine_for
from hullice.units import KNOT, Floats

_UNTESTED = "No measurement tests {}, so there is no band{}."
_LEANS = {
    "the channel": "the rule's channel is known to resist too much",
    "ramming": "ramming is optimistic in thick ice",
}


def untested(*subjects: str) -> list[str]:
    """The one line that goes with every result for "the channel", "the ridges" or "ramming"."""
    if not subjects:
        return []
    listed = " or ".join(filter(None, (", ".join(subjects[:-1]), subjects[-1])))
    leans = "".join(f"; {_LEANS[name]}" for name in subjects if name in _LEANS)
    return [warning("untested", _UNTESTED.format(listed, leans))]


@dataclass(frozen=True, eq=False)
class Channel:
    """In SI. `ice` and `power` are at each `speed`; `attainable_speed` needs an engine."""

    thickness: float
    speed: Floats
    ice: Floats
    power: Floats
    attainable_speed: float | None
    # Speeds, resistances and any net thrusts, to draw. The ship's method might not pickle.
    curves: tuple[Floats, Floats, Floats | None] = field(repr=False)


def channel_resistance(line: IceWaterline, brash: Floats, speed: Floats) -> Floats:
    at_rest, moving = brash_forces(line, brash)
    return at_rest + moving * (speed / (5 * KNOT)) ** 2


def in_channel(ship: Balance, brash: Any, crust: float = 0.0) -> Balance:
    """The ship in brash of this thickness, under a frozen crust that it breaks as level ice."""
    formula = partial(_formula, ice_waterline(ship.hull), ship.method, crust)
    return replace(
        ship,
        ice=_bare(ship.ice, brash),
        method=Method("channel", formula, source="Traficom (2021)", evidence="none"),
    )


def _formula(
    line: IceWaterline, level: Method, crust: float, hull: Hull, ice: Ice, speed: Floats, _: Any
) -> Floats:
    frozen = level.force(hull, altered(ice, thickness=np.asarray(crust)), speed) if crust else 0
    return channel_resistance(line, ice.thickness, speed) + frozen


def unbroken(ship: Balance, thickness: Any) -> Balance:
    """The ship in a bare sheet of the ice that a channel holds, to compare that channel with."""
    level = ship.method if ship.method.level_ice else integral.METHOD
    return replace(ship, ice=_bare(ship.ice, thickness), method=level)


def _bare(ice: Ice, thickness: Any) -> Ice:
    """The same kind of ice, with no snow and no open water."""
    thickness = np.asarray(thickness, dtype=float)
    return altered(ice, thickness=thickness, snow=np.zeros(()), concentration=None, floe=None)


def worse_than_unbroken(channel: str) -> Note:
    return warning(
        "channel-worse",
        f"{channel} resists more than level ice as thick as its brash, which is not likely. The "
        "rule's channel is known to resist too much, so the ship may do better there.",
    )


def channel_of(ship: Balance, brash: float, crust: float, speed: Floats) -> Channel:
    ship = in_channel(ship, brash, crust)
    made = float(speeds(ship)) if ship.has_engine else None
    power = np.asarray(engine_for(ship, speed).power)[()]
    top = 1.2 * max(speed.max(), 5 * KNOT) if made is None else ship.drive.open_water_speed
    drawn = np.linspace(0, max(top, speed.max()), 200)
    curves = drawn, ship.resistance(drawn), None if made is None else ship.drive.net_thrust(drawn)
    return Channel(brash, speed, ship.resistance(speed), power, made, curves)
