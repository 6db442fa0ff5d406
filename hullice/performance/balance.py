"""Where net thrust and ice resistance balance, over any number of cells."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from hullice.errors import NotApplicableError
from hullice.methods.blocks import arrays_of, blocks
from hullice.methods.registry import NAMES
from hullice.performance.drive import Drive
from hullice.performance.ship import Balance
from hullice.units import Floats

MOST_THICKNESS = 100.0  # where the search for a limiting thickness ends
_STEPS = 16  # of speed, in the search for the first balance
_TINY = 1e-9  # of the pull: left in hand where the ship is stuck, so that the steps stay finite
_FEW = 200  # cells
_MOST_LINES = 12  # tangents or chords
# A step, as a share of the speed, after which the error left is about 1e-7 of it
_TANGENTS_SETTLE, _CHORDS_SETTLE = 1e-3, 1e-5


def _by_blocks(balance: Balance, solve: Callable[[Balance, int], Floats]) -> Floats:
    answer = np.empty(balance.shape)
    flat, cells = answer.reshape(-1), balance.flat(answer.shape)
    for block in blocks(answer.size):
        flat[block] = solve(cells.cells(block), block.stop - block.start)
    return answer[()]


def speeds(balance: Balance) -> Floats:
    """The steady speed at full power in each cell, and zero where the ship is stuck."""
    table = balance.drive.table
    if table is None or table.falls:
        if _power_law(balance):
            return _by_blocks(balance, _by_tangents)
        if _rises(balance):
            return _by_blocks(balance, _by_chords)
    return _by_blocks(balance, _first_balance)


def _power_law(balance: Balance) -> float | None:
    """The p above zero of R = a + b V^p. Among large floes, R is the greater of two such."""
    p = balance.method.power_of_speed
    return p if p and p > 0 and balance.ice.floe is None else None


def _rises(balance: Balance) -> bool:
    """Whether resistance grows with speed in a spread of the cells, so that it has one balance.

    A user's own function may have a hump in a few cells alone, and is always searched.
    """
    if balance.method.name not in NAMES or not (size := math.prod(balance.shape)):
        return False
    cells = balance.flat(balance.shape)
    arrays = arrays_of(cells.ice).values()
    ends = [end(values) for values in arrays for end in (np.argmin, np.argmax)]
    some = cells.cells(np.r_[0 : size : -(-size // 500), np.array(ends, dtype=int)])
    least, top = some.least_speed, some.drive.open_water_speed
    trials = least + np.linspace(0, 1, _STEPS + 1)[:, None] * (top - least)
    try:
        forces = np.array([some.resistance(speed) for speed in trials])
    except NotApplicableError:
        return False
    return bool((np.diff(forces, axis=0) >= 0).all())


def _meeting(drive: Drive, in_hand: Floats, rise: Floats) -> Floats:
    """Where the net thrust meets a line that is `in_hand` below it at rest, and has this `rise`.

    Forces are shares of the bollard pull, and speeds u are shares of the open-water speed.
    """
    if drive.table:
        pull, top = drive.table.thrust[0], drive.table.speed[-1]
        return drive.table.meeting((1 - in_hand) * pull, rise * (pull / top)) / top
    b = rise + 1 / 3  # 2u²/3 + (rise + 1/3) u = in_hand
    return 2 * in_hand / (b + np.sqrt(b * b + 8 / 3 * in_hand))


@np.errstate(all="ignore")  # an extreme p gives NaN, which never settles
def _by_tangents(balance: Balance, size: int) -> Floats:
    """For R = a + b uᵖ: meet the thrust with its tangent, until that settles."""
    drive, p = balance.drive, _power_law(balance) or 1
    pull, top, least = drive.bollard_pull, drive.open_water_speed, balance.least_speed
    a, at_top = np.broadcast_to(balance.resistance(top * np.array([[0], [1]])) / pull, (2, size))
    b, in_hand = at_top - a, np.maximum(1 - a, _TINY)
    if b.min() < 0:  # by a user's coefficients, it falls with speed
        return _first_balance(balance, size)
    if p == 1:
        u = _meeting(drive, in_hand, b)
    else:
        u = _first_guess(drive, in_hand, b, p)
        for _ in range(_MOST_LINES):
            moving = b * u**p
            last, u = u, _meeting(drive, in_hand - (1 - p) * moving, p * moving / u)
            if abs(u / last - 1).max() < _TANGENTS_SETTLE:
                break
        else:
            return _first_balance(balance, size)
    speed = np.minimum(u, 1) * top
    return speed * ((speed >= least) & (a < 1))


def _first_guess(drive: Drive, in_hand: Floats, b: Floats, p: float) -> Floats:
    """From the u that the thrust's fall alone would allow, and that which b alone would."""
    return 1 / (1 / _meeting(drive, in_hand, np.zeros(())) + (b / in_hand) ** (1 / p))


def _by_chords(balance: Balance, size: int) -> Floats:
    """Meet the thrust with the chord through the last two resistances, until that settles.

    It takes a quarter of the evaluations of `_first_balance`, which gets any cell that it leaves.
    """

    def load(part: Balance, u: Any) -> Floats:
        return part.resistance(u * part.drive.open_water_speed) / part.drive.bollard_pull

    pull, top = balance.drive.bollard_pull, balance.drive.open_water_speed
    least = balance.least_speed / top
    u, last, force, last_force = np.broadcast_arrays(
        np.ones(size), least, load(balance, 1.0), load(balance, least)
    )
    answer = np.zeros(size)
    going = last_force <= balance.drive.net_thrust(balance.least_speed) / pull
    cells, part = np.arange(size), balance
    for chord in range(_MOST_LINES):
        # Setting a few aside costs more than they do.
        if np.count_nonzero(going) < len(going) * (0.6 if chord else 1):
            kept = np.flatnonzero(going)
            cells, u, last, force, last_force = (
                a[kept] for a in (cells, u, last, force, last_force)
            )
            part = part.cells(kept)
        rise = abs(force - last_force) / (abs(u - last) + 1e-300)
        last, last_force = u, force
        in_hand = np.maximum(1 - force + rise * u, 0)
        answer[cells] = u = np.minimum(_meeting(part.drive, in_hand, rise), 1)
        if not (going := abs(u - last) > _CHORDS_SETTLE * u).any():
            break
        force = load(part, u)
    answer *= top
    if (left := cells[going]).size:
        answer[left] = _first_balance(balance.cells(left), left.size)
    return answer


def _first_balance(balance: Balance, size: int) -> Floats:
    """The lowest speed at which the surplus is spent: a ship that gathers way goes no faster."""
    least, top, table = balance.least_speed, balance.drive.open_water_speed, balance.drive.table
    shares = np.linspace(0, 1, _STEPS + 1)
    if table and not table.falls:  # a dip in the table must not be stepped over
        shares = np.union1d(shares, (table.speed[table.speed > least] - least) / (top - least))

    def speed(part: Balance, share: Any) -> Floats:
        top = part.drive.open_water_speed
        return np.minimum(least + share * (top - least), top)

    share = _first_zero(balance, size, shares, lambda part, x: part.surplus(speed(part, x)))
    return np.where(share < 0, 0, speed(balance, np.minimum(share, 1)))


def hump(balance: Balance, speed: Floats) -> Floats:
    """The greatest ratio of resistance to net thrust that the ship meets on its way to `speed`."""
    start, worst = np.minimum(balance.least_speed, speed), np.zeros(())
    table = balance.drive.table
    if table is None and _power_law(balance):
        return worst  # the ratio only rises
    step, peak = (speed - start) / _STEPS, start
    trials = [start + index * step for index in range(_STEPS + 1)]
    if table and not table.falls:
        trials += list(table.speed)
    for _ in range(4):  # each pass looks more closely round the peak of the last
        for trial in trials:
            trial = np.clip(trial, start, speed)
            thrust = balance.drive.net_thrust(trial)
            ratio = balance.resistance(trial) / np.where(thrust > 0, thrust, np.nan)
            peak, worst = np.where(ratio > worst, trial, peak), np.fmax(worst, ratio)
        step = step / 4
        trials = [peak + index * step for index in (-3, -2, -1, 1, 2, 3)]
    return worst


def limits(balance: Balance) -> Floats:
    """The thickest ice in which the ship keeps its least speed; infinite where none stops it."""
    steps = np.geomspace(1e-4, MOST_THICKNESS, 61)

    def surplus(part: Balance, thickness: Any) -> Floats:
        return part.at_thickness(thickness).surplus(part.least_speed)

    def solve(part: Balance, size: int) -> Floats:
        # One formula's resistance grows again in the thinnest ice, which is not the limit meant.
        return np.maximum(_first_zero(part, size, steps, surplus, from_above=True), 0)

    return _by_blocks(balance.at_thickness(0), solve)


def _first_zero(
    balance: Balance,
    size: int,
    steps: Floats,
    value: Callable[[Balance, Any], Floats],
    from_above: bool = False,
) -> Floats:
    """Where `value` first falls below zero, along rising `steps`, in each of `size` cells.

    It is inf where the value never falls, and −inf where it starts below zero. `from_above`
    waits in such cells for the value to rise, and gives −inf only if it never does.
    """
    from scipy.optimize.elementwise import find_root

    fallen_at, risen = np.full(size, len(steps)), np.full(size, not from_above)
    left = np.arange(size)
    # A few cells take all the steps at once, by a method that is known to hold that far.
    method = balance.method
    plain = _power_law(balance) and not method.refitted
    stride = len(steps) if size <= _FEW and plain and method.name in NAMES else 1
    for start in range(0, len(steps), stride):
        some = steps[start : start + stride, None]
        values = value(balance.cells(left), some if stride > 1 else some.item())
        below = np.broadcast_to(values < 0, (len(some), len(left)))
        above = np.logical_or.accumulate(~below) | risen[left]
        fallen = (falls := below & above).any(axis=0)
        risen[left], fallen_at[left[fallen]] = above[-1], start + falls.argmax(axis=0)[fallen]
        if not (left := left[~fallen]).size:
            break
    fallen_at[~risen] = 0
    zero = np.where(fallen_at == 0, -np.inf, np.inf)
    if (cells := np.flatnonzero((fallen_at > 0) & (fallen_at < len(steps)))).size:
        low, high = steps[fallen_at[cells] - 1], steps[fallen_at[cells]]
        found = find_root(
            lambda x, cells: np.broadcast_to(value(balance.cells(cells), x), x.shape).copy(),
            (low, high),
            args=(cells,),
            tolerances={"xatol": 1e-12, "xrtol": 1e-10},
        )
        # Rounding can spoil a bracket whose end is the root itself.
        nearer = np.where(abs(found.f_bracket[0]) <= abs(found.f_bracket[1]), low, high)
        zero[cells] = np.where(found.success, found.x, nearer)
    return zero
