"""The engine that a speed in ice takes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hullice._frozen import altered
from hullice.geometry.hull import Hull
from hullice.methods.evaluate import SMALL_SHARE, Resistance
from hullice.notes import about, note, warning
from hullice.performance.balance import hump
from hullice.performance.drive import Drive, Shafts
from hullice.performance.propellers import (
    EFFICIENCY,
    LEAST_EFFICIENCY,
    effective_power,
    power_curve,
)
from hullice.performance.ship import Balance
from hullice.units import Floats

_LEAST_POWER, _MOST_POWER = 1e-3, 1e15  # watts: the engine is sought between these
NO_MARGIN = note(
    "margin", "The power needed is on the shafts of the same propellers, with no margin."
)
_NO_THRUST = warning(
    "no-thrust",
    "No power is given where the speed is beyond the thrust table's end, or beyond the "
    "open-water speed. Ask for a lower speed, or raise `open_water_speed=`.",
)
_OVERSIZED = warning(
    "oversized",
    "The power is too high: so large an engine would be faster in open water than "
    "`open_water_speed=` says. Leave that speed out, and it is found for each engine.",
)
_LIGHT_ICE = warning(
    "light-ice",
    "Open water is over a quarter of the resistance. The power is then rough, since the "
    "propellers' efficiency is not known.",
)


def engine_for(ship: Balance, speed: Floats) -> Drive:
    """The ship's drive, with the size in each condition that makes `speed`; NaN where none does."""
    with_power, force = engines(ship), ship.resistance(speed)
    # By halving, in the logarithm of the power
    low, step = np.log(_LEAST_POWER), np.log(_MOST_POWER / _LEAST_POWER)
    for _ in range(44):
        step /= 2
        low = low + step * np.logical_not(with_power(np.exp(low + step)).net_thrust(speed) > force)
    power = np.exp(np.where(low + 2 * step < np.log(_MOST_POWER), low + step, np.nan))
    # On its way to that speed the ship must also pass any hump.
    engine = with_power(power)
    power = power * np.maximum(hump(replace(ship, propulsion=engine), speed), 1) ** engine.exponent
    if full := _making_the_given_speed(ship):
        # A small engine would not make the open-water speed, so in light ice that power is too
        # low. This is the tangent, at no ice, to the power of the full engine when it is eased.
        u = speed / full.open_water_speed
        eased = np.minimum(u**3 + 1.8 * u * force / full.bollard_pull, 1)
        power = np.maximum(power, eased * full.shaft_power)
    return with_power(np.broadcast_to(power, np.broadcast_shapes(ship.shape, speed.shape))[()])


def engines(ship: Balance) -> Callable[[Floats], Drive]:
    """The ship's propellers with an engine of any power."""
    propulsion, hull = ship.propulsion, ship.hull
    if isinstance(propulsion, Shafts):
        return lambda power: _on_shafts(hull, propulsion, power)
    return lambda power: _resized(hull, propulsion, power)


def _on_shafts(hull: Hull, shafts: Shafts, power: Floats) -> Drive:
    screws, given = shafts.screws, shafts.open_water_speed
    return Drive(
        bollard_pull=screws.pull(power, shafts.diameter) * (screws.astern if hull.astern else 1),
        open_water_speed=np.interp(power, *power_curve(hull)) if given is None else given,
        power=power,
        screws=screws,
        diameter=shafts.diameter,
        exponent=1 if shafts.diameter is None else 1.5,
        speed_given=given is not None,
    )


def _resized(hull: Hull, drive: Drive, power: Floats) -> Drive:
    share, top = power / drive.shaft_power, drive.open_water_speed
    if not drive.speed_given:
        top = np.interp(power, *power_curve(hull))
    elif drive.table and drive.table.thrust[-1] > 0:
        pass  # the table ends before the open-water speed, which is not known
    elif hull.hydrostatics is None:  # no resistance is known, so power goes as the speed cubed
        top = top * np.maximum(share, 1) ** (1 / 3)
    else:  # a larger engine than the installed one is faster, at the same efficiency
        powers, speeds = power_curve(hull)
        top = np.maximum(top, np.interp(share * np.interp(top, speeds, powers), powers, speeds))
    return altered(
        drive,
        bollard_pull=drive.bollard_pull * share ** (1 / drive.exponent),
        power=None if drive.power is None else power,
        open_water_speed=top,
    )


def _making_the_given_speed(ship: Balance) -> Drive | None:
    """The engine whose open-water speed was given, if one was."""
    propulsion, hull = ship.propulsion, ship.hull
    if isinstance(propulsion, Drive):
        return propulsion if propulsion.speed_given else None
    if propulsion.open_water_speed is None or hull.hydrostatics is None:
        return None
    power = effective_power(hull, propulsion.open_water_speed) / EFFICIENCY
    return _on_shafts(hull, propulsion, power)


def power_doubts(ship: Balance, forces: Resistance, engine: Drive) -> list[str]:
    doubts, answered = [*ship.propulsion.warnings], ~np.isnan(engine.bollard_pull)
    if not answered.all():
        doubts.append(about(_NO_THRUST, ~answered))
    if ship.hull.hydrostatics is None:
        return doubts
    if engine.speed_given and not ship.has_engine:
        efficiency = effective_power(ship.hull, engine.open_water_speed) / engine.shaft_power
        if np.any(oversized := efficiency < LEAST_EFFICIENCY):
            doubts.append(about(_OVERSIZED, oversized))
    parts = forces.forces
    if np.any(light := (parts["open_water"] > SMALL_SHARE * parts["total"]) & answered):
        doubts.append(about(_LIGHT_ICE, light))
    return doubts
