"""Ridged legs, each sailed through many random fields."""

from dataclasses import dataclass

import numpy as np

from hullice.performance.heavy_ice.keels import joined, random_keels, way_through
from hullice.performance.heavy_ice.motion import Forces, forces_of, sail
from hullice.performance.heavy_ice.ramming import Ram, advance, ram_of
from hullice.performance.ice_class import ice_waterline
from hullice.performance.ship import Balance
from hullice.units import MILE, Floats

FIELDS = 200
_RUN_IN = MILE / 2  # not counted: in it the ship loses the speed that it had without ridges
_STRETCHES = 7000  # at a time, in each field


@dataclass(frozen=True, eq=False)
class Ridged:
    """For each leg, over runs of a nautical mile. Eight runs in ten lie from `low` to `high`.

    `speed` is the distance over the time of them all, and `eased` the share of that time at
    cruising speed. `rams` are for each metre.
    """

    speed: Floats
    low: Floats
    high: Floats
    eased: Floats
    rams: Floats
    stuck: Floats


def through_ridges(
    ship: Balance,
    layer: Balance,
    ridges: Floats,
    keel: Floats,
    cruise: Floats,
    limit: Floats,
    end: Floats,
    seed: int,
) -> Ridged:
    """`ship` and `layer` have a cell for each leg. Without ridges the ship makes `cruise`, which
    is zero where it rams all the way. It gives up and rams when it slows to `end`."""
    line, parts = ice_waterline(ship.hull), []
    fields = random_keels(ridges, keel, -_RUN_IN, MILE, FIELDS, seed)
    sizes = np.cumsum(40 + 8 * ridges * (_RUN_IN + MILE)) // _STRETCHES  # a keel has about eight
    for some in np.split(np.arange(len(ridges)), np.flatnonzero(np.diff(sizes)) + 1):
        ram = ram_of(ship.cells(some), limit[some], freed=True)
        forces = forces_of(ship.cells(some), layer.cells(some), cruise[some], ram, end[some])
        leg = np.repeat(np.arange(len(some)), FIELDS)
        starts = np.where(cruise[some] > 0, -_RUN_IN, 0)
        way = joined([way_through(line, next(fields), start, MILE) for start in starts])
        # A ship that rams all the way starts each run at another point of its cycle.
        phase = np.where(cruise[some, None] > 0, 1, (np.arange(FIELDS) + 0.5) / FIELDS).ravel()
        entry = np.maximum(forces.cruise[leg] * np.sqrt(phase), forces.least[leg])
        runs = sail(forces, way, leg, entry)
        for i in np.flatnonzero(cruise[some] == 0).tolist():
            own = leg == i
            more = _part_cycle(ship.cells(some[i]), forces, i, entry[own], runs.speed[own])
            runs.seconds[own] += more[0]
            runs.rams[own] += more[1]
        seconds, eased, rams, stuck = (
            values.reshape(-1, FIELDS)
            for values in (runs.seconds, runs.eased, runs.rams, runs.stuck)
        )
        mean = seconds.mean(axis=1)
        low, high = np.quantile(MILE / seconds, [0.1, 0.9], axis=1)
        means = eased.mean(axis=1) / mean, rams.mean(axis=1) / MILE, stuck.mean(axis=1)
        parts.append([MILE / mean, low, high, *means])
    return Ridged(*np.concatenate(parts, axis=1))


def _part_cycle(
    ship: Balance, forces: Forces, leg: int, first: Floats, last: Floats
) -> tuple[Floats, Floats]:
    """The seconds and rams owed by runs that ram all the way, from their `first` speed to `last`.

    A run's ends fall anywhere in a cycle. Without this, that luck would hide the smaller ridges.
    """
    ram = Ram(np.r_[forces.ram.speed[leg], first, last], np.zeros(()), np.zeros(()))
    metres, seconds = advance(forces.mass, ship.surplus, ram, forces.least[leg])
    gained, took = (
        values[1 : len(first) + 1] - values[-len(last) :] for values in (metres, seconds)
    )
    if metres[0] > MILE:  # such a ram may never end
        return 0 * first, 0 * first
    rams = gained / metres[0]
    return rams * (seconds[0] + forces.ram.lost[leg]) - took, rams
