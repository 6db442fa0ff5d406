"""A ship: a hull, what drives it, and the method that answers for it. And that ship in some ice."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from hullice._frozen import altered
from hullice.errors import InputError, NotApplicableError
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.blocks import arrays_of, mapped
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.method import Method
from hullice.methods.registry import MethodLike, best_for, check_ice, find_method
from hullice.performance.drive import Drive, Shafts
from hullice.performance.propulsion import (
    NO_ENGINE,
    Propulsion,
    installed,
    propulsion_of,
    with_power,
)
from hullice.units import KNOT, Floats, checked

LEAST_SPEED = 0.5 * KNOT  # by some formulas a ship would creep through any ice


@dataclass(frozen=True, eq=False)
class Ship:
    """Make one with `ship_of`. Slower than `least_speed`, it counts as stuck."""

    hull: Hull
    propulsion: Drive | Shafts
    method: Method
    least_speed: Any  # one number, but for the limiting thickness at several

    @property
    def has_engine(self) -> bool:
        return isinstance(self.propulsion, Drive)

    @property
    def drive(self) -> Drive:
        if not isinstance(self.propulsion, Drive):
            raise InputError(NO_ENGINE)
        return self.propulsion

    def by(self, method: Method) -> Self:
        return replace(self, method=method)

    def in_ice(self, ice: Ice) -> "Balance":
        if not isinstance(ice, Ice):
            raise InputError(
                "Give a hull, then the ice as hullice.Ice(thickness=...). "
                "For an ice chart, use hullice.performance.speed_field."
            )
        check_ice(self.method, ice)
        return Balance(self.hull, self.propulsion, self.method, self.least_speed, ice)


@dataclass(frozen=True, eq=False)
class Balance(Ship):
    """The forces on a ship in ice, over any number of cells."""

    ice: Ice

    @property
    def shape(self) -> tuple[int, ...]:
        arrays = arrays_of(self.propulsion).values()
        return self.ice.shape_with(*arrays, np.asarray(self.least_speed))

    def resistance(self, speed: Any) -> Floats:
        force = self.method.force(self.hull, self.ice, np.asarray(speed, dtype=float))
        if not np.min(force, initial=0) >= 0:  # NaN too, which no thrust would be found short of
            raise NotApplicableError(
                f"{self.method.name} gives a force that is negative or not a number, on the way up "
                "to the ship's speed or limiting thickness. Check its coefficients."
            )
        return force

    def surplus(self, speed: Any) -> Floats:
        """Net thrust less ice resistance, at full power."""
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
        ice, propulsion = mapped(self.ice, change), mapped(self.propulsion, change)
        return Balance(self.hull, propulsion, self.method, least, ice)


def ship_of(
    hull: Hull, propulsion: Drive | Shafts | None, method: Method, least_speed: float = LEAST_SPEED
) -> Ship:
    """Without `propulsion`, the hull's ship file must have an engine."""
    if not isinstance(hull, Hull):
        raise InputError("Give a hull from hullice.load first.")
    propulsion = installed(hull, propulsion or Propulsion.from_ship(hull))
    least = checked("least speed", least_speed)
    ship = Ship(hull, propulsion, method, least.item(0) if least.size else 0)
    if least.ndim or (ship.has_engine and np.any(least >= ship.drive.open_water_speed)):
        raise InputError(
            "The least speed, below which the ship is stuck, must be one number under the "
            "open-water speed. Check `open_water_speed=` and `least_speed=`."
        )
    return ship


def ship_from_arguments(
    hull: Hull,
    drive: Propulsion | None,
    changes: Mapping[str, Any],
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
    least_speed: float = LEAST_SPEED,
) -> Ship:
    """The ship of `predict`, `assess`, the report and the page, so that all give one answer."""
    chosen = find_method(method, coefficients, hull, best_for(hull))
    return ship_of(hull, with_power(propulsion_of(hull, drive, changes)), chosen, least_speed)
