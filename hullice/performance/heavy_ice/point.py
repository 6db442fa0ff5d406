"""What `predict` adds for a channel, a ridge, or ice that stops the ship."""

from dataclasses import replace
from typing import Any

import numpy as np

from hullice.errors import InputError
from hullice.notes import Notes, guess, warning
from hullice.performance.balance import Balance, speeds
from hullice.performance.heavy_ice.channel import (
    Channel,
    channel_of,
    in_channel,
    unbroken,
    untested,
    worse_than_unbroken,
)
from hullice.performance.heavy_ice.ramming import RAMMING, ramming_speed
from hullice.performance.heavy_ice.ridge import ridge_of
from hullice.units import Floats, checked

_DEEPEST = {"channel": 10, "crust": 10, "ridge": 60, "consolidated": 15}  # metres
_LAYER = guess("layer", "The ridge's frozen layer is 1.5 times the level ice (`consolidated=`).")
_BESET = warning("beset", "The ship stops in the ridge and cannot back off: it is stuck.")


def heavy_ice(
    ship: Balance, speed: Floats, steady: Floats | None, given: dict[str, Any], notes: Notes
) -> dict[str, Any]:
    """As fields of a `Prediction`. The channel and the ridge are `given` as its keywords."""
    found = _obstacles(ship, speed, given, notes)
    subjects, ridge = [f"the {name}" for name in found], found.get("ridge")
    if steady is not None:
        found["ramming_speed"] = ramming_speed(ship, steady)
    if np.isfinite(found.get("ramming_speed", np.nan)).any() or (ridge and ridge.rams):
        subjects.append("ramming")
        notes.add(RAMMING)
    if ridge and given["consolidated"] is None:
        notes.add(_LAYER)
    if ridge and ridge.time is not None and np.isnan(ridge.time):
        notes.add(_BESET)
    notes.warnings.extend(untested(*subjects))
    return found


def _obstacles(ship: Balance, speed: Floats, given: dict[str, Any], notes: Notes) -> dict[str, Any]:
    channel, crust, ridge = given["channel"], given["crust"], given["ridge"]
    for name, value in given.items():
        if value is not None and checked(name, value, positive=name == "ridge").ndim:
            raise InputError(f"`{name}=` takes one value.")
        if value is not None and value > _DEEPEST[name]:
            raise InputError(f"`{name}=` of {value:g} m is beyond any at sea. Check its unit.")
    for part, whole in (("crust", "channel"), ("consolidated", "ridge")):
        if given[part] is not None and given[whole] is None:
            raise InputError(f"`{part}=` describes a {whole}. Give `{whole}=` too.")
    if (crust or ridge) and not ship.method.level_ice:
        raise InputError(f"A frozen layer is level ice, which {ship.method.name} is not for.")
    found: dict[str, Any] = {}
    if channel is not None:
        alone = _one_condition(in_channel(ship, 0), "channel", "strength, friction and engine")
        alone = replace(alone, method=ship.method)
        found["channel"] = channel_of(alone, channel, crust or 0, speed)
        if _is_worse(found["channel"], unbroken(alone, channel + (crust or 0))):
            notes.add(worse_than_unbroken("The channel"))
    if ridge is not None:
        alone = _one_condition(ship, "ridge", "thickness, concentration and engine")
        found["ridge"] = ridge_of(alone, ridge, given["consolidated"], float(speed.max()))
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
