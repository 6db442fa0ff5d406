"""Where net thrust and ice resistance balance, over any number of cells."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hullice._frozen import altered
from hullice.errors import NotApplicableError
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.blocks import blocks, mapped
from hullice.methods.method import Method
from hullice.methods.registry import NAMES, find_method
from hullice.performance.propulsion import Propulsion, thrust_of
from hullice.units import Floats

MOST_THICKNESS = 100.0  # where the search for a limiting thickness ends
_STEPS = 16  # of speed, in the search for the first balance
_SHARES = np.geomspace(1, 1e-9, 1024)  # of the open-water speed
_FEW = 200  # cells
_MOST_CHORDS, _MOST_NEWTON = 10, 40
_SETTLED = 1e-5  # a step, as a share of the speed; the error left after it is far smaller


@dataclass(frozen=True, eq=False)
class Case:
    """A ship under full power in ice. Slower than `least_speed`, it counts as stuck."""

    hull: Hull
    ice: Ice
    drive: Propulsion
    least_speed: Any  # one number, but for the limiting thickness at several

    def by(self, method: Method) -> "Balance":
        return Balance(self.hull, self.ice, self.drive, self.least_speed, method)


@dataclass(frozen=True, eq=False)
class Balance(Case):
    method: Method

    @property
    def case(self) -> Case:
        """What a result keeps: a method may hold a user's function, which cannot be pickled."""
        return Case(self.hull, self.ice, self.drive, self.least_speed)

    @property
    def shape(self) -> tuple[int, ...]:
        drive = self.drive
        return self.ice.shape_with(
            drive.bollard_pull, drive.open_water_speed, np.asarray(self.least_speed)
        )

    def resistance(self, speed: Any) -> Floats:
        force = self.method.force(self.hull, self.ice, np.asarray(speed, dtype=float))
        if not np.min(force, initial=0) >= 0:  # NaN too, which no thrust would be found short of
            raise NotApplicableError(
                f"{self.method.name} gives a force that is negative or not a number, on the way up "
                "to the ship's speed or limiting thickness. Check its coefficients."
            )
        return force

    def surplus(self, speed: Any) -> Floats:
        return self.drive.net_thrust(speed) - self.resistance(speed)

    def cells(self, index: Any) -> "Balance":
        """Some of the cells, once they lie along one axis."""
        return self._mapped(lambda values: values[index])

    def flat(self, shape: tuple[int, ...]) -> "Balance":
        return self._mapped(lambda values: np.broadcast_to(values, shape).reshape(-1))

    def at_thickness(self, thickness: Any) -> "Balance":
        return replace(self, ice=altered(self.ice, thickness=np.asarray(thickness, dtype=float)))

    def _mapped(self, change: Callable[[Floats], Floats]) -> "Balance":
        least = change(self.least_speed) if np.ndim(self.least_speed) else self.least_speed
        return Balance(
            self.hull, mapped(self.ice, change), mapped(self.drive, change), least, self.method
        )


def _by_blocks(balance: Balance, solve: Callable[[Balance, int], Floats]) -> Floats:
    answer = np.empty(balance.shape)
    flat, cells = answer.reshape(-1), balance.flat(answer.shape)
    for block in blocks(answer.size):
        flat[block] = solve(cells.cells(block), block.stop - block.start)
    return answer[()]


def speeds(balance: Balance) -> Floats:
    """The steady speed in each cell, and zero where the ship is stuck."""
    method, table = balance.method, balance.drive._table
    solve = _first_balance
    if balance.ice.floe is not None:  # the greater of two forces follows neither's law of speed
        falling = table is None or (np.diff(table.thrust) <= 0).all()
        solve = _rising if falling and _rises(balance) else _first_balance
    elif table is None and (method.linear_in_speed or method.root_in_speed):
        solve = _linear if method.linear_in_speed else _root
    elif (table is None or (np.diff(table.thrust) <= 0).all()) and _rises(balance):
        solve = _tabled if method.linear_in_speed or method.root_in_speed else _rising
        if method._power and method.formula is find_method(method.name).formula:
            solve = _powered
    return _by_blocks(balance, solve)


def _rises(balance: Balance) -> bool:
    """Whether resistance grows with speed, so that there is one balance at most.

    As published, every formula does. A user's coefficients are tried on a spread of the cells.
    """
    if balance.method.name not in NAMES or not (size := math.prod(balance.shape)):
        return False
    if balance.method is find_method(balance.method.name):
        return True
    cells = balance.flat(balance.shape)
    arrays = [v for v in vars(cells.ice).values() if np.ndim(v)]
    ends = [end(values) for values in arrays for end in (np.argmin, np.argmax)]
    some = cells.cells(np.r_[0 : size : -(-size // 500), np.array(ends, dtype=int)])
    least, top = some.least_speed, some.drive.open_water_speed
    trials = least + np.linspace(0, 1, _STEPS + 1)[:, None] * (top - least)
    try:
        forces = np.array([some.resistance(speed) for speed in trials])
    except NotApplicableError:
        return False
    return bool((np.diff(forces, axis=0) >= 0).all())


def _meeting(at_rest: Floats, rise: Floats) -> Floats:
    """The u from 0 to 1 at which 1 − u/3 − 2u²/3 = at_rest + rise u."""
    b = rise + 1 / 3
    return np.minimum(0.75 * (np.sqrt(b * b + 8 / 3 * np.maximum(1 - at_rest, 0)) - b), 1)


def _linear(balance: Balance, size: int) -> Floats:
    pull, top = balance.drive.bollard_pull, balance.drive.open_water_speed
    ends = balance.resistance(top * np.array([[0], [1]])) / pull
    at_rest, at_top = np.broadcast_to(ends, (2, size))
    speed = _meeting(at_rest, at_top - at_rest) * top
    speed *= (speed >= balance.least_speed) & (at_rest < 1)
    return speed


def _root(balance: Balance, size: int) -> Floats:
    """Newton's steps from above on 2s⁴/3 + s²/3 + rise s = spare, which is convex in s = √u."""
    pull, top = balance.drive.bollard_pull, balance.drive.open_water_speed
    ends = balance.resistance(top * np.array([[0], [1]])) / pull
    at_rest, at_top = np.broadcast_to(ends, (2, size))
    spare, rise = (1 - at_rest).clip(0, 1), (at_top - at_rest).clip(1e-15, 1e15)
    # Single precision is twice as fast, and comes near enough to leave one step in double.
    rough = spare.astype(np.float32), rise.astype(np.float32)
    s = _newton(_newton(_above_root(*rough), *rough), *rough).astype(float)
    for _ in range(_MOST_NEWTON):
        s, before = _newton(s, spare, rise), s
        if (before - s).max() < 3e-4:  # the error left is about its square
            break
    speed = (s * s).clip(0, 1) * top
    speed *= speed >= balance.least_speed
    return speed


def _above_root(spare: Floats, rise: Floats) -> Floats:
    """The lesser of two upper bounds on s: without its powers, and with s² in place of s."""
    b = rise + 1 / 3
    return np.minimum(spare / rise, np.sqrt(2 * spare / (np.sqrt(b * b + 8 / 3 * spare) + b)))


def _newton(s: Floats, spare: Floats, rise: Floats) -> Floats:
    """(2s⁴ + s²/3 + spare) / (8s³/3 + 2s/3 + rise), in place for speed."""
    u = s * s
    above, below = 2 * u, 8 / 3 * u
    above += 1 / 3
    above *= u
    above += spare
    below += 2 / 3
    below *= s
    below += rise
    above /= below
    return above


def _tabled(balance: Balance, size: int) -> Floats:
    table, least, power = (
        balance.drive._table,
        balance.least_speed,
        1 + balance.method.root_in_speed,
    )
    assert table is not None
    at_rest, at_one = np.broadcast_to(balance.resistance(np.array([[0], [1]])), (2, size))
    speed = table.meeting(at_rest, at_one - at_rest, power)
    speed *= (speed >= least) & (at_rest < table.thrust[0])
    return speed


def _line_meeting(drive: Propulsion, at_rest: Floats, rise: Floats) -> Floats:
    """As `_meeting`, but with the drive's own table if it has one."""
    if drive._table is None:
        return _meeting(at_rest, rise)
    pull, top = drive.bollard_pull, drive.open_water_speed
    return drive._table.meeting(at_rest * pull, rise * (pull / top), 1) / top


def _powered(balance: Balance, size: int) -> Floats:
    """With R = load uᵖ the load alone sets u, so u is looked up, and one tangent makes it exact."""
    drive, method = balance.drive, balance.method
    assert method._power is not None
    pull, top, power = (
        drive.bollard_pull,
        drive.open_water_speed,
        method._power(method.coefficients),
    )
    shares, thrust = _SHARES, thrust_of(np.ones(()), np.ones(()), _SHARES)
    if drive._table is not None:
        shares = np.union1d(shares, drive._table.speed[1:] / top)[::-1]
        thrust = drive.net_thrust(shares * top) / pull
    load = np.broadcast_to(balance.resistance(top) / pull, size)
    u = np.interp(load, thrust / np.maximum(shares**power, 1e-300), shares)
    force = load * u**power
    speed = _line_meeting(drive, (1 - power) * force, power * force / u) * top
    speed *= speed >= balance.least_speed
    return speed


def _rising(balance: Balance, size: int) -> Floats:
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
    for chord in range(_MOST_CHORDS):
        # Setting a few aside costs more than they do.
        if np.count_nonzero(going) < len(going) * (0.6 if chord else 1):
            kept = np.flatnonzero(going)
            cells, u, last, force, last_force = (
                a[kept] for a in (cells, u, last, force, last_force)
            )
            part = part.cells(kept)
        rise = abs(force - last_force) / (abs(u - last) + 1e-300)
        last, last_force, u = u, force, _line_meeting(part.drive, force - rise * u, rise)
        answer[cells] = u
        if not (going := abs(u - last) > _SETTLED * u).any():
            break
        force = load(part, u)
    answer *= top
    if (left := cells[going]).size:
        answer[left] = _first_balance(balance.cells(left), left.size)
    return answer


def _first_balance(balance: Balance, size: int) -> Floats:
    """The lowest speed at which the surplus is spent: a ship that gathers way goes no faster."""
    least, top, table = balance.least_speed, balance.drive.open_water_speed, balance.drive._table
    shares = np.linspace(0, 1, _STEPS + 1)
    if table and (np.diff(table.thrust) > 0).any():  # a dip in the table must not be stepped over
        shares = np.union1d(shares, (table.speed[table.speed > least] - least) / (top - least))

    def speed(part: Balance, share: Any) -> Floats:
        top = part.drive.open_water_speed
        return np.minimum(least + share * (top - least), top)

    share = _first_zero(balance, size, shares, lambda part, x: part.surplus(speed(part, x)))
    return np.where(share < 0, 0, speed(balance, np.minimum(share, 1)))


def hump(balance: Balance, speed: Floats) -> Floats:
    """The greatest ratio of resistance to net thrust that the ship meets on its way to `speed`."""
    start, worst = np.minimum(balance.least_speed, speed), np.zeros(())
    if (
        balance.method.linear_in_speed or balance.method.root_in_speed
    ) and balance.drive._table is None:
        return worst  # the ratio only rises
    step, peak = (speed - start) / _STEPS, start
    trials = [start + index * step for index in range(_STEPS + 1)]
    if (table := balance.drive._table) and (np.diff(table.thrust) > 0).any():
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
    plain = (method.linear_in_speed or method.root_in_speed) and not method.refitted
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
