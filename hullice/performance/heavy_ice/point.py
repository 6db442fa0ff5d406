"""What `predict` adds for a channel, a ridge, or ice that stops the ship."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hullice.errors import InputError
from hullice.methods.method import Method
from hullice.notes import Notes, guess, warning
from hullice.performance.balance import speeds
from hullice.performance.heavy_ice.channel import (
    Channel,
    channel_of,
    in_channel,
    unbroken,
    untested,
    worse_than_unbroken,
)
from hullice.performance.heavy_ice.ramming import RAMMING
from hullice.performance.heavy_ice.ridge import Ridge, ridge_of
from hullice.performance.ship import Balance
from hullice.units import Floats, checked

_DEEPEST = {"channel": 10, "crust": 10, "ridge": 60, "consolidated": 15}  # metres
OBSTACLES = tuple(_DEEPEST)
_LAYER = guess("layer", "The ridge's frozen layer is 1.5 times the level ice (`consolidated=`).")
_BESET = warning("beset", "The ship stops in the ridge and cannot back off: it is stuck.")


def obstacles_in(
    ship: Balance, speed: Floats, given: Mapping[str, Any], rams: bool, notes: Notes
) -> tuple[Channel | None, Ridge | None]:
    """The channel and the ridge that are `given`. `rams` is whether the ship rams its own ice."""
    found = _obstacles(ship, speed, given, notes)
    subjects, ridge = [f"the {name}" for name in found], found.get("ridge")
    if rams or (ridge and ridge.rams):
        subjects.append("ramming")
        notes.add(RAMMING)
    if ridge and given.get("consolidated") is None:
        notes.add(_LAYER)
    if ridge and ridge.time is not None and np.isnan(ridge.time):
        notes.add(_BESET)
    notes.warnings.extend(untested(*subjects))
    return found.get("channel"), ridge


def check_obstacles(method: Method, given: Mapping[str, Any]) -> None:
    for name in OBSTACLES:
        value = given.get(name)
        if value is not None and checked(name, value, positive=name == "ridge").ndim:
            raise InputError(f"`{name}=` takes one value.")
        if value is not None and value > _DEEPEST[name]:
            raise InputError(f"`{name}=` of {value:g} m is beyond any at sea. Check its unit.")
    for part, whole in (("crust", "channel"), ("consolidated", "ridge")):
        if given.get(part) is not None and given.get(whole) is None:
            raise InputError(f"`{part}=` describes a {whole}. Give `{whole}=` too.")
    if (given.get("crust") or given.get("ridge")) and not method.level_ice:
        raise InputError(f"A frozen layer is level ice, which {method.name} is not for.")


def _obstacles(
    ship: Balance, speed: Floats, given: Mapping[str, Any], notes: Notes
) -> dict[str, Any]:
    check_obstacles(ship.method, given)
    channel, crust, ridge = given.get("channel"), given.get("crust"), given.get("ridge")
    found: dict[str, Any] = {}
    if channel is not None:
        alone = _one_condition(in_channel(ship, 0), "channel", "strength, friction and engine")
        alone = replace(alone, method=ship.method)
        found["channel"] = channel_of(alone, channel, crust or 0, speed)
        if _is_worse(found["channel"], unbroken(alone, channel + (crust or 0))):
            notes.add(worse_than_unbroken("The channel"))
    if ridge is not None:
        alone = _one_condition(ship, "ridge", "thickness, concentration and engine")
        found["ridge"] = ridge_of(alone, ridge, given.get("consolidated"), float(speed.max()))
    return found


def _is_worse(channel: Channel, sheet: Balance) -> bool:
    """At any speed that was asked for, or under full power."""
    if np.any(channel.ice > sheet.resistance(channel.speed)):
        return True
    return channel.attainable_speed is not None and bool(channel.attainable_speed < speeds(sheet))


def _one_condition(ship: Balance, name: str, what: str) -> Balance:
    if np.prod(ship.shape) != 1:
        raise InputError(f"`{name}=` is worked for one {what} at a time. Give one of each.")
    return ship.flat(ship.shape).cells(0)
