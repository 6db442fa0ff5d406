"""The power and the bollard pull that a speed in ice takes."""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import surface
from hullice.methods.band import MEANING, Quantity, surface_doubts
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.registry import MethodLike, find_method
from hullice.notes import unique, warn
from hullice.performance.answer import Answer
from hullice.performance.propulsion import Propulsion
from hullice.performance.ship import LEAST_SPEED, Balance, ship_of
from hullice.performance.sizing import engine_for
from hullice.performance.solve import at_speed, needs
from hullice.performance.span import span_doubts, span_of
from hullice.units import Floats, checked
from hullice.units.arrays import cellwise
from hullice.units.frames import Columns, Tabular


@dataclass(frozen=True, eq=False)
class RequiredPower(Tabular):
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
    _answer: Answer = field(repr=False)
    surface_power: Quantity | None = field(default=None, repr=False)
    surface_pull: Quantity | None = field(default=None, repr=False)

    _UNITS: ClassVar = {"power": "W", "bollard_pull": "N", "ice": "N", "total": "N"}

    def _conditions(self) -> Columns:
        return {**self._answer.conditions.columns(), "speed": (self._answer.speed, "m/s")}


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

    Returns
    -------
    RequiredPower
        The power and the pull, with the resistance that they meet.

    References
    ----------
    Riska and others, for the pull of a power and the net thrust's fall with speed (second-hand).

    Examples
    --------
    >>> import hullice
    >>> tanker, ice = hullice.load("tanker"), Ice(0.8)
    >>> made = hullice.attainable_speed(tanker, ice)
    >>> round(float(required_power(tanker, ice, made).power) / 1e6)  # its own engine
    20
    """
    # The engine is to be scaled, so it need not be one that makes the least speed.
    small = ship_of(hull, drive, find_method(method, coefficients, hull), least_speed=0)
    ship = replace(small, least_speed=LEAST_SPEED).in_ice(ice)
    needed = as_required_power(ship, at_speed(ship, checked("speed", speed)))
    warn(needed.warnings)
    return needed


def as_required_power(ship: Balance, answer: Answer) -> RequiredPower:
    """The answer, with the other methods beside it."""
    speed, pull = np.asarray(answer.speed), answer.value("bollard_pull")
    others, notes = span_of(ship)
    span = {name: engine_for(other, speed) for name, other in others.items()}
    fleet = {} if ship.hull.hydrostatics is None else needs(ship.by(surface.METHOD), speed)[1]

    def shaped(name: str) -> Any:
        return np.broadcast_to(answer.value(name), np.shape(pull))[()] if name in answer else None

    return RequiredPower(
        method=answer.method,
        power=answer.value("power"),
        bollard_pull=pull,
        ice=shaped("ice"),
        total=shaped("total"),
        span={name: other.power for name, other in span.items() if other.power is not None},
        pull_span={name: other.bollard_pull for name, other in span.items()},
        assumptions=unique(answer.assumptions, notes, [MEANING]),
        warnings=unique(
            answer.warnings,
            surface_doubts(ship.hull, ship.ice),
            *(span_doubts(other, speed) for other in others.values()),
        ),
        _answer=answer,
        surface_power=fleet.get("power"),
        surface_pull=fleet.get("bollard_pull"),
    )
