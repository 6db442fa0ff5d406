"""Speed, resistance and power over cells of thickness and concentration, as charts give them."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from hullice.errors import InputError
from hullice.geometry.hull import Hull
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.registry import MethodLike
from hullice.notes import unique, warn
from hullice.performance.propulsion import Propulsion
from hullice.performance.routing.router import router_of, standing_doubts
from hullice.units import Floats, checked
from hullice.units.arrays import matched
from hullice.units.frames import Columns, Tabular


@dataclass(frozen=True, eq=False)
class RouteTable(Tabular):
    """In SI units and in the cells' shape, with NaN where a cell's ice is NaN.

    Where the ship is stuck, `speed` is zero, and `ice` and `total` are the resistances at the
    least speed. `power` is the engines', and None where only their thrust is known;
    `effective_power` is the total resistance times the speed. `fuel` is in kg for each metre, and
    NaN where the ship is stuck. `rio` is POLARIS's index, for an ice class.
    """

    speed: Floats
    ice: Floats
    total: Floats | None
    power: Floats | None
    effective_power: Floats | None
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    fuel: Floats | None = None
    rio: Floats | None = None
    _cells: Columns = field(default_factory=dict, repr=False)

    _UNITS: ClassVar = {
        "speed": "m/s",
        "ice": "N",
        "total": "N",
        "power": "W",
        "effective_power": "W",
        "fuel": "kg/m",
        "rio": "1",
    }

    def _conditions(self) -> Columns:
        return self._cells


@matched
def route_table(
    hull: Hull,
    thickness: ArrayLike,
    concentration: ArrayLike | None = None,
    drive: Propulsion | None = None,
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
    **options: Any,
) -> RouteTable:
    """Speed, resistance, power and fuel in cells of thickness and concentration, in SI.

    Parameters
    ----------
    hull
        From `load` or `parametric`.
    thickness
        In metres. NaN is land.
    concentration
        A fraction, which broadcasts with the thickness. Without it the ice is level.
    drive
        The engine and propellers. By default, those of the hull's ship file.
    method
        A name, a `Method` or a function of (hull, ice, speed). By default the ship file's, or else
        `integral`.
    coefficients
        Your own: a file, a mapping by name, or a `Calibration`.
    **options
        The properties that `Ice` takes, as single values, such as the pack's `floe`, and these.
        `level_above` (0.95): closer ice is a solid sheet; without it, `surface` goes smoothly from
        pack ice at 0.8 to level ice at 1. `level_method` and `pack_method`: in place of `method`
        for one kind of ice. `max_speed`: a service speed in m/s, at which the engines are eased.
        `least_speed` (0.5 kn, in m/s): a ship that cannot make it is stuck. `fuel`: "diesel" (the
        default), "heavy", "lng" or "methanol". `ice_class`: such as "PC5", for POLARIS's index,
        whose speed limit is not applied.

    Returns
    -------
    RouteTable
        Each figure in the shape of the cells.

    Examples
    --------
    >>> import hullice
    >>> table = route_table(hullice.load("tanker"), [0, 3, 3, np.nan], [1, 0.9, 1, 0])
    >>> table.speed.round(1).tolist()
    [8.2, 0.9, 0.0, nan]
    """
    router = router_of(hull, drive, method, coefficients, **options)
    thickness = _cells("ice thickness", thickness, 1e30)
    level = concentration is None
    if level and router.floe is not None:
        raise InputError("`floe=` describes pack ice. Give `concentration=` too.")
    cover = np.array(np.inf) if level else _cells("concentration (a fraction)", concentration, 1)
    values, doubts = router.solve(thickness, cover)
    doubts = unique(standing_doubts(router), doubts)
    warn(doubts)
    thick = np.fmax.reduce(thickness, axis=None, initial=0)
    span = np.array([np.min(thickness, where=thickness > 0, initial=thick), thick])
    cells: dict[str, Any] = dict.fromkeys(("total", "power", "effective_power"))
    cells |= {name: array[()] for name, array in values.items()}
    return RouteTable(
        **cells,
        assumptions=router.assumptions(span, not level and router.pack.pack_ice),
        warnings=unique(hull.warnings, doubts),
        _cells={"thickness": (thickness, "m"), "concentration": (None if level else cover, "1")},
    )


def _cells(name: str, given: Any, most: float) -> Floats:
    """`given` as floats, with NaN where it is masked."""
    try:
        values: Floats = np.ma.filled(np.ma.asarray(given, dtype=float), np.nan)
    except (TypeError, ValueError):
        raise InputError(f"The {name} must be numbers. For a chart, use speed_field.") from None
    ends = [reduce.reduce(values, axis=None, initial=0) for reduce in (np.fmin, np.fmax)]
    checked(name, ends, most=most)
    return values
