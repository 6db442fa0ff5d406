"""Ramming: the ship stops, backs off along its own channel, and runs at the ice again."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hullice.notes import note
from hullice.performance.heavy_ice.channel import in_channel
from hullice.performance.ship import Balance
from hullice.units import Floats

RUN_UP = 2.0  # ship lengths: ours
RAMMING = note(
    "ramming",
    f"A ram has a run-up of {RUN_UP:g} ship lengths in brash as thick as the ice, and takes 30 s "
    "to reverse. The ship rams wherever that is faster than going on steadily. Riding up on the "
    "ice is not counted.",
)
Force = Callable[[Floats], Floats]  # of speeds, whose first axis is its own

STEPS = 200  # of speed
_LEAST_GAIN = 0.01  # of the length: a ram that gains less makes no headway
# Of the open-water speed. By the thrust's fall with speed alone, no ram beats a steady 3/8 of it.
_NEVER_PAYS = 0.5
_HELD_FAST = 0.95  # of the pull: a channel that takes more leaves too little to back off with
_ADDED_MASS = 1.1
_REVERSING = 30.0  # seconds a cycle
_CELLS = 2000  # at a time


@dataclass(frozen=True, eq=False)
class Ram:
    """The `speed` at which the ship strikes, and the seconds `lost` between a stop and that.

    `astern` is the pull that the channel leaves for backing off. A ship that cannot back off, or
    gather way, has a speed of zero.
    """

    speed: Floats
    lost: Floats
    astern: Floats


@dataclass(frozen=True, eq=False)
class Ramming:
    """The mean `speed` in even ice and the metres `gained` a ram; NaN where it does not ram."""

    speed: Floats
    gained: Floats


def mass_of(ship: Balance) -> Any:
    return _ADDED_MASS * ship.ice.water_density * ship.hull.need("hydrostatics").volume


def run_up(mass: Any, surplus: Force, astern: Floats, fastest: Floats, length: float) -> Ram:
    """From rest, with `surplus` thrust in the channel, for `length` or up to `fastest`."""
    step = fastest / STEPS
    speed = (np.arange(STEPS) + 0.5)[:, None] * step
    seconds = mass * step / np.maximum(surplus(speed), 1e-9)
    metres = seconds * speed
    before = np.cumsum(np.r_[np.zeros_like(metres[:1]), metres[:-1]], axis=0)
    used = np.clip((length - before) / metres, 0, 1)
    ahead = surplus(0 * speed[:1])[0]
    able = (ahead > 0) & (astern > 0)
    per_acceleration = mass / np.where(able, astern, np.inf) + mass / np.where(able, ahead, np.inf)
    backing = np.sqrt(2 * (used * metres).sum(axis=0) * per_acceleration)
    lost = _REVERSING + backing + (used * seconds).sum(axis=0)
    return Ram(able * used.sum(axis=0) * step, able * lost, astern)


def advance(mass: Any, surplus: Force, ram: Ram, end: Any) -> tuple[Floats, Floats]:
    """The metres that one ram gains in even ice until it slows to `end`, and its cycle's time."""
    metres, seconds = _slowing(mass, surplus, ram, end)
    return metres[-1], seconds[-1]


def best_end(mass: Any, surplus: Force, ram: Ram, slowest: Floats) -> Floats:
    """The speed, no less than `slowest`, at which to end each ram for the best mean speed.

    It is that mean speed itself: to push on any slower would only lower the mean.
    """
    metres, seconds = _slowing(mass, surplus, ram, slowest)
    return np.maximum((metres / np.maximum(seconds, 1e-300)).max(axis=0), slowest)


def _slowing(mass: Any, surplus: Force, ram: Ram, end: Any) -> tuple[Floats, Floats]:
    """A cycle's metres and seconds so far, at each step of speed from the strike down to `end`."""
    edges = np.linspace(1, 0, STEPS + 1)[:, None] ** 3  # closest where the ship is slow to stop
    edges = end + edges * np.maximum(ram.speed - end, 0)
    speed = (edges[1:] + edges[:-1]) / 2
    seconds = mass * (edges[:-1] - edges[1:]) / np.maximum(-surplus(speed), 1e-9)
    return (seconds * speed).cumsum(axis=0), seconds.cumsum(axis=0) + ram.lost


def ram_of(ship: Balance, fastest: Floats, freed: bool = False) -> Ram:
    """For cells along one axis, each with its limit. Its channel holds the ice that it broke.

    A ship that is `freed` whenever its channel holds it fast has no pull `astern`, but is timed as
    one that can only just back off. Otherwise it would outrun the same ship in thinner ice.
    """
    cover = 1 if ship.ice.concentration is None else ship.ice.concentration
    broken = np.broadcast_to(ship.ice.thickness * cover, fastest.shape)
    channel, drive = in_channel(ship, broken), ship.drive
    share = drive.screws.astern
    pull = drive.bollard_pull * (1 / share if ship.hull.astern else share)
    fastest = np.minimum(fastest, drive.open_water_speed)
    length = RUN_UP * ship.hull.need("length")
    at_rest = channel.resistance(0)
    most = _HELD_FAST * np.minimum(pull, drive.bollard_pull) if freed else np.inf
    eased_by = np.maximum(at_rest - most, 0)

    def surplus(speed: Floats) -> Floats:
        return channel.surplus(speed) + eased_by

    ram = run_up(mass_of(ship), surplus, pull - at_rest + eased_by, fastest, length)
    return replace(ram, astern=np.where(eased_by > 0, 0, ram.astern))


def ramming(ship: Balance, steady: Floats, limit: Any = np.inf) -> Ramming:
    """For a ship that makes `steady` without ramming, and strikes no faster than the `limit`.

    The speed is zero where a stuck ship cannot ram.
    """
    speed, gained = np.full((2, *ship.shape, 1), np.nan)
    steady, limit = (np.broadcast_to(values, ship.shape) for values in (steady, limit))
    cells = np.flatnonzero(steady < _NEVER_PAYS * ship.drive.open_water_speed)
    flat = ship.flat(ship.shape)
    for start in range(0, len(cells), _CELLS):
        part = flat.cells(some := cells[start : start + _CELLS])
        mass, ram, unrammed = mass_of(part), ram_of(part, limit.flat[some]), steady.flat[some]
        end = best_end(mass, part.surplus, ram, np.maximum(unrammed, part.least_speed))
        metres, seconds = advance(mass, part.surplus, ram, end)
        metres *= metres > _LEAST_GAIN * ship.hull.need("length")
        mean = metres / np.maximum(seconds, 1e-300)
        rams = (unrammed == 0) | (mean > unrammed)
        speed.flat[some[rams]], gained.flat[some[rams]] = mean[rams], metres[rams]
    return Ramming(speed[..., 0][()], gained[..., 0][()])
