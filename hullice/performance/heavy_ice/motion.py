"""The ship's motion through ridges, m V dV/dx = T(V) − R(V, x), for many runs at once."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from hullice.performance.heavy_ice.keels import Way, force_at
from hullice.performance.heavy_ice.ramming import Ram, mass_of
from hullice.performance.heavy_ice.steps import SPEEDS, like_rams, spare_of, step_of
from hullice.performance.ship import Balance
from hullice.units import Floats

_CRAWL = 0.005  # of the greatest speed: the least, where the user has none


@dataclass(frozen=True, eq=False)
class Forces:
    """A ship in each of some legs, at `SPEEDS` times `top`, as arrays (legs, speeds).

    `spare` is the thrust less the resistance between ridges, and `layer` what their consolidated
    layer adds to that. A ship that slows to its leg's `least` stops, and rams. It speeds up to no
    more than its leg's `cruise`, unless in a run-up.
    """

    mass: float
    top: float
    spare: Floats
    layer: Floats
    ram: Ram
    least: Floats
    cruise: Floats


@dataclass(frozen=True, eq=False)
class Runs:
    """Each run's `seconds`, those of them that it was `eased`, its `rams`, and whether it stuck.

    One that is `stuck` cannot back off, and is counted on as if it had been freed. It ends at
    `speed`. `track` holds x and the speed along the way, if that was asked for.
    """

    seconds: Floats
    eased: Floats
    rams: Floats
    stuck: NDArray[np.bool_]
    speed: Floats
    track: Floats


def forces_of(
    ship: Balance, layer: Balance, cruise: Floats, ram: Ram, end: Floats | float = 0
) -> Forces:
    """A leg for each cell. At no `cruise`, it is rammed all the way.

    The ship gives up and rams at the speed `end`, or at its least speed if that is more.
    """
    top = float(ship.drive.open_water_speed)
    grid, shape = top * SPEEDS[:, None], (len(SPEEDS), len(cruise))
    between = ship.resistance(grid)
    tables = ship.drive.net_thrust(grid) - between, np.maximum(layer.resistance(grid) - between, 0)
    spare, added = (np.broadcast_to(table, shape).T for table in tables)
    least = np.maximum(end, np.full(len(cruise), max(ship.least_speed, _CRAWL * top)))
    cruise = np.where(cruise > 0, cruise, np.maximum(ram.speed, least))
    return Forces(float(mass_of(ship)), top, spare, added, ram, least, cruise)


def sail(
    forces: Forces, way: Way, leg: NDArray[np.intp], speed: Floats, track_step: float = np.inf
) -> Runs:
    """Each run starts at its `speed` in its `leg`. Nothing counts before x = 0.

    Whether a ship just clears a ridge can turn on the fifth digit of its energy. So each run takes
    its own steps, which end wherever a force has a corner. A `track_step` keeps one run's track.
    """
    gain = 2 / forces.mass  # from a force to V²'s change in a metre
    lowest = forces.least[leg] ** 2
    tables = np.stack([forces.spare, forces.spare - forces.layer], axis=1)  # two rows for each leg
    spare, able = spare_of(gain * tables, forces.top), forces.ram.speed[leg] ** 2 > 2 * lowest
    strike = np.where(able, forces.ram.speed[leg] ** 2, lowest)
    most = np.maximum(strike, forces.cruise[leg] ** 2)
    # What each step looks up lies side by side in memory.
    ships = np.stack([lowest, most, np.where(able, -1, lowest), 2 * leg], axis=1)
    stretches = np.stack([way.length, way.frozen, way.x >= 0, *gain * (way.bow + way.midbody)], 1)

    run, stretch, square = np.arange(len(leg)), way.first.copy(), speed**2
    into, seconds, eased, rams, struck_at, struck_when = np.zeros((6, len(leg)))
    stuck, struck_in = np.zeros(len(leg), bool), np.full(len(leg), -1)
    track, keep = [(way.x[0], speed[0])], track_step < np.inf
    while len(run):
        here, x = stretch[run], into[run]
        length, frozen, counts, a, b, c = stretches.take(here, axis=0).T.copy()
        low, high, pinned, row = ships.take(run, axis=0).T.copy()
        ahead, room = (force_at((a, b, c), x), b + 2 * c * x, c), np.minimum(length - x, track_step)
        step = step_of(partial(spare, row + frozen), ahead, square[run], room, low, high, pinned)
        time = step.seconds * counts
        seconds[run] += time
        eased[run] += time * (step.held & ~step.stops)
        x, after = x + step.length, step.square
        if keep:
            track.append((way.x[here[0]] + x[0], max(after[0], low[0]) ** 0.5))

        if (i := np.flatnonzero(step.stops)).size:
            r, each = run[i], strike[run[i]] - low[i]
            gained = np.where(able[r] & (struck_in[r] == here[i]), x[i] - struck_at[r], np.inf)
            more, further = like_rams((a[i], b[i], c[i]), x[i], length[i] - x[i], gained, each)
            count = (1 + more) * able[r] * counts[i]
            seconds[r] += further / gained * (seconds[r] - struck_when[r])
            seconds[r] += count * forces.ram.lost[leg[r]]
            rams[r] += count
            x[i] += further
            after[i] = np.where(able[r], after[i] + each, low[i])
            beset = force_at(way.midbody[:, here[i]], x[i]) >= forces.ram.astern[leg[r]]
            stuck[r] |= (beset | ~able[r]) & (counts[i] > 0)
            struck_in[r], struck_at[r], struck_when[r] = here[i], x[i], seconds[r]
            if keep:
                track.append((way.x[here[0]] + x[0], strike[0] ** 0.5))

        through = x >= length - 1e-9
        square[run], into[run], stretch[run] = np.minimum(after, high), x * ~through, here + through
        run = run[here + through < way.last[run]]
    return Runs(seconds, eased, rams, stuck, np.sqrt(square), np.array(track).T)
