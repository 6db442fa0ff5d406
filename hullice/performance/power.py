"""The power and the bollard pull that a speed in ice takes."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from hullice._frozen import altered
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.band import (
    MEANING,
    Band,
    band_of,
    force_band,
    force_disagreement,
    like_the_fleet,
    surface_doubts,
)
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.evaluate import SMALL_SHARE, Resistance, evaluate
from hullice.methods.ranges import Flags
from hullice.methods.registry import MethodLike
from hullice.notes import note, unique, warning
from hullice.performance.balance import Balance, Case, hump
from hullice.performance.propellers import LEAST_EFFICIENCY, effective_power, power_curve
from hullice.performance.propulsion import Propulsion
from hullice.performance.speed import LEAST_SPEED, balance_of, span_doubts, span_of
from hullice.units import Floats, checked
from hullice.units.arrays import cellwise, warn

_LOG_SPAN = np.log(1e9)  # the engine sought is within this factor of the drive's own, either way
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
    "Open water is over a quarter of the resistance in some of these conditions. The power there "
    "is rough, since the propellers' efficiency is not known.",
)


@dataclass(frozen=True, eq=False)
class RequiredPower:
    """What a speed in ice takes, in SI units and in the shape of the conditions.

    `power` and `bollard_pull` are NaN where no engine is found. `power` is None where only
    the ship's thrust is known. `span` and `pull_span` hold them by `integral`, `lindqvist` and
    `riska`; they are empty in pack ice. `surface_power` and `surface_pull` are by `surface`, each
    with `value`, `low` and `high`; they are None for a single waterline.
    """

    method: str
    power: Floats | None
    bollard_pull: Floats
    ice: Floats
    total: Floats | None
    span: dict[str, Floats] = field(repr=False)
    pull_span: dict[str, Floats] = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    _case: Case = field(repr=False)
    _speed: Floats = field(repr=False)
    surface_power: Band | None = field(default=None, repr=False)
    surface_pull: Band | None = field(default=None, repr=False)


@cellwise
def required_power(
    hull: Hull,
    ice: Ice,
    speed: ArrayLike,
    drive: Propulsion | None = None,
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
) -> RequiredPower:
    """The power in watts and the bollard pull in newtons that a speed in ice takes.

    Parameters
    ----------
    hull
        From `load` or `parametric`.
    ice
        The ice, in SI; its arrays broadcast with the other conditions.
    speed
        In m/s.
    drive
        Its propellers are kept, and its engine is scaled until the net thrust meets the
        resistance. A larger engine has a higher open-water speed. By default the ship file's.
    method
        A name, a `Method` or a function of (hull, ice, speed). By default the ship file's, or else
        `integral`.
    coefficients
        Your own: a file, a mapping by name, or a `Calibration`.

    Examples
    --------
    >>> import hullice
    >>> tanker, ice = hullice.load("tanker"), Ice(0.8)
    >>> made = hullice.attainable_speed(tanker, ice)
    >>> round(float(required_power(tanker, ice, made).power) / 1e6)  # its own engine
    20
    """
    balance = replace(
        balance_of(hull, ice, drive, method, coefficients, 0.0), least_speed=LEAST_SPEED
    )
    speed = checked("speed", speed)
    forces, engine = evaluate(hull, ice, speed, balance.method), engine_for(balance, speed)
    shape = np.shape(engine.bollard_pull)
    others, notes = span_of(balance)
    span = {name: engine_for(other, speed) for name, other in others.items()}
    doubts = unique(
        force_disagreement(balance.method, forces.ice, force_band(hull, ice, speed)),
        power_doubts(forces, engine),
        surface_doubts(hull, ice),
        *(span_doubts(other, speed) for other in others.values()),
    )
    warn(doubts)
    return RequiredPower(
        method=balance.method.name,
        power=engine.power,
        bollard_pull=engine.bollard_pull,
        ice=np.broadcast_to(forces.ice, shape)[()],
        total=None if forces._total is None else np.broadcast_to(forces._total, shape)[()],
        span={name: other.power for name, other in span.items() if other.power is not None},
        pull_span={name: other.bollard_pull for name, other in span.items()},
        assumptions=unique(forces.assumptions, engine.assumptions, notes, [NO_MARGIN, MEANING]),
        warnings=doubts,
        _case=balance.case,
        _speed=speed,
        surface_power=None if engine.power is None else power_band(balance, speed, "power"),
        surface_pull=power_band(balance, speed, "bollard_pull"),
    )


def engine_for(ship: Balance, speed: Floats) -> Propulsion:
    """The ship's drive, with the size in each condition that makes `speed`; NaN where none does."""
    drive, force = ship.drive, ship.resistance(speed)
    top_speed = _top_speed_by_size(ship)

    def sized(share: Floats) -> Propulsion:
        """The drive with this share of its power."""
        return altered(
            drive,
            bollard_pull=drive.bollard_pull * share ** (1 / drive._exponent),
            power=None if drive.power is None else drive.power * share,
            open_water_speed=top_speed(share),
        )

    def least_share(enough: Callable[[Propulsion], Flags]) -> Floats:
        """By halving, in the logarithm of the share."""
        low, step = np.full((), -_LOG_SPAN), _LOG_SPAN
        for _ in range(44):
            low = low + step * np.logical_not(enough(sized(np.exp(low + step))))
            step /= 2
        return np.exp(np.where(low + 4 * step < _LOG_SPAN, low + 2 * step, np.nan))

    share = least_share(lambda engine: engine.net_thrust(speed) > force)
    # On its way to that speed the ship must also pass any hump.
    share = share * np.maximum(hump(replace(ship, drive=sized(share)), speed), 1) ** drive._exponent
    if drive._speed_given:
        # A small engine would not make the open-water speed, so in light ice that share is too
        # low. This is the tangent, at no ice, to the power of the engine itself when it is eased.
        u = speed / drive.open_water_speed
        share = np.maximum(share, np.minimum(u**3 + 1.8 * u * force / drive.bollard_pull, 1))
    return sized(np.broadcast_to(share, np.broadcast_shapes(ship.shape, speed.shape))[()])


def _top_speed_by_size(ship: Balance) -> Callable[[Floats], Floats]:
    """The open-water speed of an engine that has some share of the drive's power."""
    drive, hull = ship.drive, ship.hull
    given = drive.open_water_speed
    if not drive._speed_given:
        curve = power_curve(hull)
        return lambda share: np.interp(drive._shaft_power * share, *curve)
    # With no engine installed, the speed that was given is that of the engine sought.
    if not drive._installed or (drive._table and drive._table.thrust[-1] > 0):
        return lambda share: given
    if hull.hydrostatics is None:  # no resistance is known, so power goes as the speed cubed
        return lambda share: given * np.maximum(share, 1) ** (1 / 3)
    # A larger engine than the installed one is faster, at the same efficiency.
    powers, speeds = power_curve(hull)
    at_given = np.interp(given, speeds, powers)
    return lambda share: np.maximum(given, np.interp(at_given * share, powers, speeds))


def power_band(case: Case, speed: Floats, figure: str) -> Band | None:
    """The "power" or the "bollard_pull" that is needed by `surface`."""
    if case.hull.hydrostatics is None:
        return None
    return band_of(
        lambda method: getattr(engine_for(case.by(method), speed), figure),
        lambda _: like_the_fleet(case.hull, case.ice, speed),
    )


def _oversized(hull: Hull, engine: Propulsion) -> list[str]:
    if hull.hydrostatics is None:
        return []
    efficiency = effective_power(hull, engine.open_water_speed) / engine._shaft_power
    return [_OVERSIZED] if np.any(efficiency < LEAST_EFFICIENCY) else []


def power_doubts(forces: Resistance, engine: Propulsion) -> list[str]:
    doubts, answered = [*forces.warnings, *engine.warnings], ~np.isnan(engine.bollard_pull)
    if not answered.all():
        doubts.append(_NO_THRUST)
    if engine._speed_given and not engine._installed:
        doubts += _oversized(forces.hull, engine)
    total = forces._total
    if total is not None and np.any((total - forces.ice > SMALL_SHARE * total) & answered):
        doubts.append(_LIGHT_ICE)
    return doubts
