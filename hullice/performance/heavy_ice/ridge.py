"""One ridge in level ice: its peak force, and how the ship gets through."""

from dataclasses import dataclass, field, replace

import numpy as np

from hullice._frozen import altered
from hullice.performance.balance import speeds
from hullice.performance.heavy_ice.keels import CONSOLIDATED, WIDTH, Keels, Way, way_through
from hullice.performance.heavy_ice.motion import Forces, forces_of, sail
from hullice.performance.heavy_ice.ramming import ram_of
from hullice.performance.ice_class import ice_waterline
from hullice.performance.ship import Balance
from hullice.units import Floats

STEPS = 200  # at least, along the track
_TRIALS = 64  # speeds at a time, in the search for the least


@dataclass(frozen=True, eq=False)
class Track:
    """At each `x` of the ship's shoulder from the keel's edge. `thrust` needs an engine."""

    x: Floats
    speed: Floats
    ice: Floats
    bow: Floats
    midbody: Floats
    thrust: Floats | None


@dataclass(frozen=True, eq=False)
class Ridge:
    """In SI. `peak` is the greatest ice resistance at the highest speed that was asked for.

    With an engine, `least_speed` passes it at one go, and is NaN if none does. The ship comes at
    its `entry_speed` in the ice around, and takes `rams` and `time` until its parallel body is
    clear; both are NaN if it sticks.
    """

    keel: float
    consolidated: float
    peak: float
    track: Track = field(repr=False)
    entry_speed: float | None = None
    least_speed: float | None = None
    rams: float | None = None
    time: float | None = None


def frozen_layer(ship: Balance, thickness: Floats | None = None) -> Balance:
    """The ship in a ridge's consolidated layer, which is level ice."""
    ice = ship.ice
    thickness = CONSOLIDATED * ice.thickness if thickness is None else thickness
    return replace(ship, ice=altered(ice, thickness=thickness, concentration=None, floe=None))


def ridge_of(ship: Balance, keel: float, consolidated: float | None, speed: float) -> Ridge:
    """For a ship in one condition, with no axes."""
    layer = frozen_layer(ship, None if consolidated is None else np.asarray(consolidated))
    line, width = ice_waterline(ship.hull), WIDTH * keel
    length = width + line.parallel_length
    way = way_through(line, Keels(np.array([[width / 2]]), np.array([[keel]])), 0, length)

    def along(x: Floats, speed: Floats, engine: bool) -> Track:
        base, (bow, midbody, frozen) = ship.resistance(speed), way.at(x)
        ice = base + frozen * np.maximum(layer.resistance(speed) - base, 0)
        return Track(x, speed, ice, bow, midbody, ship.drive.net_thrust(speed) if engine else None)

    x = np.sort(np.r_[way.x, np.linspace(0, width, STEPS), np.linspace(width, length, STEPS)])
    even = along(x, np.full(len(x), speed), False)
    peak = float((even.ice + even.bow + even.midbody).max())
    found = Ridge(keel, float(layer.ice.thickness), peak, even)
    if not ship.has_engine:
        return found
    top = np.atleast_1d(ship.drive.open_water_speed)
    forces = forces_of(ship, layer, top, ram_of(ship, top))
    entry = float(speeds(ship))
    run = sail(
        forces, way, np.zeros(1, np.intp), np.array([max(entry, forces.least[0])]), length / STEPS
    )
    rams, time = (np.nan, np.nan) if run.stuck[0] else (run.rams[0], run.seconds[0])
    return replace(
        found,
        entry_speed=entry,
        least_speed=_least_to_pass(forces, way),
        rams=float(rams),
        time=float(time),
        track=along(run.track[0], run.track[1], True),
    )


def _least_to_pass(forces: Forces, way: Way) -> float:
    wide = replace(way, first=way.first.repeat(_TRIALS), last=way.last.repeat(_TRIALS))
    forces = replace(forces, ram=replace(forces.ram, speed=np.zeros(1)))  # to stop is to stick
    low, high = forces.least[0], forces.top
    for _ in range(2):
        trials = np.linspace(low, high, _TRIALS)
        runs = sail(forces, wide, np.zeros(_TRIALS, np.intp), trials)
        if not (passed := ~runs.stuck).any():
            return np.nan
        low, high = trials[max(int(passed.argmax()) - 1, 0)], trials[passed.argmax()]
    return float(high)
