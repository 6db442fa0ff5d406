"""One step of the ship's motion along its way, in each of many runs.

The step is in V², so each force is given as what it adds to V² in a metre, or takes off.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hullice.performance.heavy_ice.keels import Terms, force_at
from hullice.units import Floats

STEP = 0.3  # as a share of the length over which the motion changes
SPEEDS = np.linspace(0, 1, 1025) ** 2  # as shares of the greatest; many forces go with √V
Spare = Callable[[Floats], tuple[Floats, Floats]]  # of V²: the thrust to spare, and √V d/d√V of it


@dataclass(frozen=True, eq=False)
class Step:
    """Its `length`, the `square` of the speed after it, and whether that is `held` all through."""

    length: Floats
    seconds: Floats
    square: Floats
    held: NDArray[np.bool_]
    stops: NDArray[np.bool_]


def spare_of(table: Floats, top: float) -> Callable[[Floats, Floats], tuple[Floats, Floats]]:
    """From rows of spare thrust at `SPEEDS` times `top`: a `Spare`, given each run's row."""
    slope, nodes = np.diff(table, append=table[..., -1:]), len(SPEEDS)
    start, slope = (table - slope * np.arange(nodes)).ravel(), slope.ravel()

    def spare(row: Floats, square: Floats) -> tuple[Floats, Floats]:
        place = np.sqrt(np.sqrt(np.minimum(abs(square), top**2)))
        place *= (nodes - 1) / top**0.5
        node = (place + row * nodes).astype(np.intp)
        place *= slope.take(node)
        return start.take(node) + place, place

    return spare


@np.errstate(divide="ignore", invalid="ignore")
def step_of(
    spare: Spare,
    rubble: Terms,
    square: Floats,
    room: Floats,
    low: Floats,
    high: Floats,
    pinned: Floats,
) -> Step:
    """By Runge and Kutta, from V² = `square` against a `rubble` of a + b x + c x².

    It ends at `room`, or where V² falls to `low` or rises to `high`. At `high`, or where it is
    `pinned` at `low`, V² is held until the net force changes its sign.
    """
    (a, b, c), (thrust, change), scale = rubble, spare(square), 1 / (square + 1e-4)
    slope, settling = thrust - a, change * scale / 4
    bend = settling * slope - b
    # Each limit on the step is a rate, in steps a metre.
    rate = _change(abs(settling), abs(slope) * scale, abs(b) * scale, abs(c) * scale) / STEP
    rate = np.fmax(rate, _soonest(high * (1 + 1e-7) - square, -slope, -bend))
    stopping = _soonest(np.maximum(square - low, 1e-9), slope, bend)
    held = ((slope > 0) & (square >= high)) | ((slope <= 0) & (square <= pinned))
    if (i := np.flatnonzero(held)).size:
        sign = np.where(slope[i] > 0, -1, 1)
        rate[i], stopping[i] = _soonest(abs(slope[i]) + 1e-9, sign * b[i], 2 * sign * c[i]), 0
    rate = np.fmax(rate, 1 / room)
    length = 1 / np.fmax(rate, stopping)

    half = length / 2
    midway = force_at(rubble, half)
    second = spare(square + half * slope)[0] - midway
    third = spare(square + half * second)[0] - midway
    fourth = spare(square + length * third)[0] - force_at(rubble, length)
    moved = length * ~held
    after = square + moved / 6 * (slope + 2 * (second + third) + fourth)
    middle = square + moved / 4 * (slope + second)
    start, middle, end = (np.sqrt(np.maximum(v, low)) for v in (square, middle, after))
    # Exact under a constant force, and extrapolated from the whole step and its halves
    pace = 2 / (start + middle) + 2 / (middle + end) - 1 / (start + end)
    return Step(length, 2 / 3 * length * pace, after, held, (stopping >= rate) | (after <= low))


def _change(settling: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
    """The fourth root of V²'s fourth derivative over V², roughly.

    The speed is `settling` at this rate, and the net force's terms are shares of V². The two small
    parts keep the step stable, and short of a standstill.
    """
    fourth = (((settling / 1300 + a) * settling + b + a * a) * settling + c + a * a * a) * settling
    return np.sqrt(np.sqrt(fourth + b * b + np.square(a * a / 9)))


def _soonest(gap: Floats, slope: Floats, bend: Floats) -> Floats:
    """1/x at the first x where gap + slope x + bend x²/2 is zero; negative or NaN for none."""
    return (np.sqrt(slope * slope - 2 * bend * gap) - slope) / (2 * gap)


@np.errstate(divide="ignore", invalid="ignore")
def like_rams(
    rubble: Terms, x: Floats, room: Floats, gained: Floats, each: Floats
) -> tuple[Floats, Floats]:
    """How many more rams are so like the last as to need no steps, and the metres that they gain.

    The last ended at `x`, `gained` these metres (infinite if unknown), and took `each` off V².
    """
    loss, (_, b, c) = each / gained, rubble
    change = abs(b + 2 * c * x) + np.sqrt(abs(c) * loss)
    more = np.floor(np.fmin(0.8 * room, STEP / 2 * loss / change) / gained)
    rest, further = loss - force_at(rubble, x - gained / 2), more * gained
    for _ in range(3):  # the force that they meet depends on how far they reach
        further = more * each / (rest + force_at(rubble, x + further / 2))
    return more, np.where(more > 0, further, 0)
