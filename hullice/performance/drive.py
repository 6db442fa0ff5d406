"""What drives a ship: an engine with its net thrust, or only the shafts that wait for one.

Net thrust is what is left of the propellers' thrust after open-water resistance, so it
balances the ice resistance alone.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from hullice.errors import InputError
from hullice.performance.propellers import Propellers
from hullice.performance.thrust_table import ThrustCurve
from hullice.units import Floats
from hullice.units.arrays import Holder, cellwise


@dataclass(frozen=True, eq=False)
class Drive(Holder):
    """An engine on its propellers, in SI. Its numbers may be arrays."""

    bollard_pull: Floats
    open_water_speed: Floats  # None until it is found for a hull
    power: Floats | None
    screws: Propellers = field(repr=False)
    diameter: Floats | None = field(repr=False)
    exponent: float = field(repr=False)  # power goes as pull to this
    speed_given: bool = field(repr=False)  # the open-water speed, or else it is from the power
    table: ThrustCurve | None = field(default=None, repr=False)
    assumptions: tuple[str, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)

    @property
    def shaft_power(self) -> Floats:
        """The power, or else that which usually gives this pull."""
        return self.bollard_pull / self.screws.pull_per_watt if self.power is None else self.power

    @cellwise
    def net_thrust(self, speed: ArrayLike) -> Floats:
        """The thrust left for the ice at `speed`, in newtons; zero from the open-water speed up."""
        if table := self.table:  # it is stretched, where the engine has been given another size
            in_table = np.asarray(speed) * (table.speed[-1] / self.open_water_speed)
            share = self.bollard_pull / table.thrust[0]
            return share * np.interp(in_table, table.speed, table.thrust, right=0)
        if self.open_water_speed is None:
            raise InputError(
                "Thrust falls with speed. Give `open_water_speed=`, or have it found for a hull "
                "by Propulsion.from_ship."
            )
        return thrust_of(self.bollard_pull, self.open_water_speed, np.asarray(speed))


@dataclass(frozen=True, eq=False)
class Shafts(Holder):
    """Propellers without an engine, for finding the power needed.

    An `open_water_speed` is one that the engine sought is to have.
    """

    screws: Propellers
    diameter: Floats | None
    open_water_speed: Floats | None
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def thrust_of(pull: Floats, top: Floats, speed: Floats) -> Floats:
    u = np.minimum(speed / top, 1)
    return pull * (1 - u) * (1 + 2 * u / 3)  # 1 − u/3 − 2u²/3
