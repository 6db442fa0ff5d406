"""From a ship and its conditions to one answer."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from hullice._frozen import altered
from hullice.ice import Ice
from hullice.methods import interval, surface
from hullice.methods.band import (
    MEANING,
    Quantity,
    banded,
    disagreement,
    force_band,
    force_disagreement,
    has_band,
    is_checked,
    like_the_fleet,
)
from hullice.methods.evaluate import evaluate
from hullice.methods.method import Method
from hullice.notes import Notes, unique, without
from hullice.performance.answer import Answer, with_conditions
from hullice.performance.balance import limits, speeds
from hullice.performance.doubts import OUTCOMES, limit_doubts, speed_doubts, stuck_note
from hullice.performance.drive import Drive
from hullice.performance.fleet import similar_ships
from hullice.performance.heavy_ice.point import obstacles_in
from hullice.performance.heavy_ice.ramming import ramming
from hullice.performance.ship import Balance, Ship
from hullice.performance.sizing import NO_MARGIN, engine_for, power_doubts
from hullice.units import Floats

_SLOWEST_RATED = surface.FLEET["speed"][0]


def solve(
    ship: Ship, ice: Ice, speed: Floats, obstacles: Mapping[str, Any] | None = None
) -> Answer:
    """What a speed takes and, with an engine, what the ship can do.

    The `obstacles` are any of `channel`, `crust`, `ridge` and `consolidated`, in metres.
    """
    balance = ship.in_ice(ice)
    answer = at_speed(balance, speed)
    found, notes = dict(answer.quantities), Notes([*answer.assumptions], [*answer.warnings])
    duty: dict[str, Any] = {
        "length": ship.hull.length,
        "beam": ship.hull.beam,
        "thickness": ice.thickness,
        "speed": speed,
    }
    if ship.has_engine:
        found |= reach(balance) | {"capability": limit_of(replace(balance, least_speed=speed))}
        steady = found["attainable_speed"].value
        notes.warnings.extend(limit_doubts(balance, found["limit_thickness"].value))
        notes.warnings.extend(speed_doubts(balance, steady))
        notes.assumptions.append(stuck_note(ship.least_speed, rams=True))
        if ship.hull.hydrostatics is not None:
            found["ramming_speed"] = Quantity.bare(ramming(balance, steady).speed, "m/s")
        duty["power"] = ship.drive.power
    rams = "ramming_speed" in found and bool(np.isfinite(found["ramming_speed"].value).any())
    channel, ridge = obstacles_in(balance, speed, obstacles or {}, rams, notes)
    return replace(
        answer,
        quantities=found,
        assumptions=unique(notes.assumptions),
        warnings=unique(notes.warnings),
        similar_ships=similar_ships(duty),
        channel=channel,
        ridge=ridge,
    )


def at_speed(ship: Balance, speed: Floats) -> Answer:
    """The resistance by component, and the `power` and `bollard_pull` that meet it."""
    hull, ice, method = ship.hull, ship.ice, ship.method
    forces = evaluate(hull, ice, speed, method)
    engine, needed = needs(ship, speed)
    found = {name: Quantity.bare(force, "N") for name, force in forces.forces.items()} | needed
    notes = [*forces.assumptions, *ship.propulsion.assumptions, NO_MARGIN]
    if has_band(method) and (band := force_band(hull, ice, speed)):
        found["ice"] = band
        notes.append(MEANING)
    if method.uncertainty:
        centre = found.get("total", found["ice"]).value
        found["interval"] = Quantity(centre, *interval.interval(forces, method), "N")
        notes.append(interval.MEANING)
    doubts = unique(
        force_disagreement(method, hull, ice, speed),
        forces.warnings,
        power_doubts(ship, forces, engine),
    )
    return Answer(
        method=method.name,
        hull=hull,
        conditions=ice,
        speed=speed,
        drive=ship.drive if ship.has_engine else engine,
        installed=ship.has_engine,
        quantities=found,
        assumptions=unique(notes),
        warnings=with_conditions(doubts, ice, speed),
        no_band=_why_no_band(method, ice),
    )


def at_full_power(ship: Balance) -> Answer:
    """The `attainable_speed` with its resistance, and the `limit_thickness`."""
    hull, ice, method, found = ship.hull, ship.ice, ship.method, reach(ship)
    speed, limit = found["attainable_speed"].value, found["limit_thickness"].value
    forces = evaluate(hull, ice, np.maximum(speed, ship.least_speed), method)
    notes = [*forces.assumptions, *ship.drive.assumptions, stuck_note(ship.least_speed)]
    if has_band(method):
        notes.append(MEANING)
    unlike: list[str] = []
    if is_checked(method, hull, ice):
        fleet = reach(ship.by(surface.METHOD))
        unlike = disagreement("limiting thickness", limit, fleet["limit_thickness"], {})
        unlike = unlike or disagreement(
            "speed", speed, fleet["attainable_speed"], {"in {:.3g} m": ice.thickness}
        )
    doubts = unique(
        unlike or limit_doubts(ship, limit),
        without(forces.warnings, *OUTCOMES),
        ship.drive.warnings,
        speed_doubts(ship, speed),
    )
    found |= {name: Quantity.bare(force, "N") for name, force in forces.forces.items()}
    return Answer(method.name, hull, ice, None, ship.drive, True, found, unique(notes), doubts)


def needs(ship: Balance, speed: Floats) -> tuple[Drive, dict[str, Quantity]]:
    """The engine that a speed takes, with its `bollard_pull` and any `power` that is known."""
    engine: Any = cache(lambda method: engine_for(ship.by(method), speed))

    def figure(name: str, unit: str) -> Quantity:
        return banded(
            ship.method,
            lambda method: getattr(engine(method), name),
            lambda _: like_the_fleet(ship.hull, ship.ice, speed),
            unit,
        )

    found = {"bollard_pull": figure("bollard_pull", "N")}
    if engine(ship.method).power is not None:
        found["power"] = figure("power", "W")
    return engine(ship.method), found


def reach(ship: Balance) -> dict[str, Quantity]:
    """The `attainable_speed` and the `limit_thickness`."""
    speed = banded(
        ship.method,
        lambda method: speeds(ship.by(method)),
        lambda speed: like_the_fleet(ship.hull, ship.ice, np.maximum(speed, _SLOWEST_RATED)),
        "m/s",
    )
    return {"attainable_speed": speed, "limit_thickness": limit_of(ship)}


def limit_of(ship: Balance) -> Quantity:
    """The thickest ice at the ship's least speed. It keeps its band down to a stop."""
    speed = np.maximum(ship.least_speed, _SLOWEST_RATED)

    def holds(limit: Floats) -> Any:
        return like_the_fleet(ship.hull, altered(ship.ice, thickness=limit), speed) & (limit > 0)

    return banded(ship.method, lambda method: limits(ship.by(method)), holds, "m")


def _why_no_band(method: Method, ice: Ice) -> str:
    if ice.concentration is not None:
        return "nothing measured tests pack ice"
    return "see the warning" if has_band(method) else "only surface, as fitted, has one"
