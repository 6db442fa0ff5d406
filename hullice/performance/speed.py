"""The speed that a ship attains in ice, and the ice that stops it."""

from dataclasses import dataclass, field
from typing import ClassVar

from hullice._display import condition_columns, in_kilo, table_html
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import surface
from hullice.methods.band import MEANING, Quantity, surface_doubts
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.registry import MethodLike, find_method
from hullice.notes import unique, warn
from hullice.performance.answer import Answer
from hullice.performance.balance import limits, speeds
from hullice.performance.doubts import speed_doubts
from hullice.performance.propulsion import Propulsion
from hullice.performance.ship import LEAST_SPEED, Balance, ship_of
from hullice.performance.solve import at_full_power, reach
from hullice.performance.span import span_doubts, span_of
from hullice.units import KNOT, Floats
from hullice.units.arrays import cellwise
from hullice.units.frames import Columns, Tabular


@dataclass(frozen=True, eq=False)
class SpeedCurve(Tabular):
    """A ship at full power, in SI units and in the shape of the conditions.

    Where it is `stuck`, `speed` is zero, and the resistances `ice` and `total` are those at the
    least speed, which it cannot make. `limit_thickness` has the conditions' shape without the
    thickness's, and is infinite where no ice stops the ship. `span` and `limit_span` hold the
    speed and the limit by `integral`, `lindqvist` and `riska`; they are empty in pack ice.
    `surface_speed` and `surface_limit` are by `surface`, each with `value`, `low` and `high`; they
    are None for a single waterline.
    """

    method: str
    speed: Floats
    stuck: Floats
    ice: Floats
    total: Floats | None
    limit_thickness: Floats
    span: dict[str, Floats] = field(repr=False)
    limit_span: dict[str, Floats] = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    _answer: Answer = field(repr=False)
    surface_speed: Quantity | None = field(default=None, repr=False)
    surface_limit: Quantity | None = field(default=None, repr=False)

    _UNITS: ClassVar = {
        "speed": "m/s",
        "stuck": "",
        "ice": "N",
        "total": "N",
        "limit_thickness": "m",
    }

    def _conditions(self) -> Columns:
        return self._answer.conditions.columns()

    def _repr_html_(self) -> str:
        columns = condition_columns(self._answer.conditions, self.speed / KNOT)
        columns |= {"Ice, kN": in_kilo(self.ice), "Total, kN": in_kilo(self.total)}
        caption = f"{self._answer.hull.name}: speed at full power, by {self.method} (0 is stuck)"
        return table_html(caption, columns, self._answer.warnings, self._answer.assumptions)


@cellwise
def attainable_speed(
    hull: Hull,
    ice: Ice,
    drive: Propulsion | None = None,
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
    *,
    least_speed: float = LEAST_SPEED,
) -> Floats:
    """The steady speed at full power in m/s, and 0 where the ship is stuck.

    A concentration of 1 is pre-sawn ice here; for charts, see `performance.route_table`.

    Parameters
    ----------
    hull
        From `load` or `parametric`.
    ice
        The ice, in SI; its arrays broadcast with the other conditions.
    drive
        The engine and propellers. By default, those of the hull's ship file.
    method
        A name, a `Method` or a function of (hull, ice, speed). By default the ship file's, or else
        `integral`.
    coefficients
        Your own: a file, a mapping by name, or a `Calibration`.
    least_speed
        In m/s. A ship that cannot make it is stuck; 0.5 kn by default.

    Returns
    -------
    ndarray
        The speed, in the shape of the conditions broadcast together.

    References
    ----------
    Riska and others, for the net thrust's fall with speed (second-hand).

    Examples
    --------
    >>> import hullice
    >>> drive = Propulsion(bollard_pull=1.1e6, open_water_speed=8.2)
    >>> attainable_speed(hullice.load("araon"), Ice([0, 1, 3]), drive).round(1).tolist()
    [8.2, 2.4, 0.0]
    """
    ship = ship_of(hull, drive, find_method(method, coefficients, hull), least_speed).in_ice(ice)
    speed = speeds(ship)
    warn([*ice.doubts(), *ship.drive.warnings, *speed_doubts(ship, speed)])
    return speed


@cellwise
def speed_curve(
    hull: Hull,
    ice: Ice,
    drive: Propulsion | None = None,
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
    *,
    least_speed: float = LEAST_SPEED,
) -> SpeedCurve:
    """`attainable_speed` with its resistance, its limiting thickness and three methods' span.

    Parameters
    ----------
    hull
        From `load` or `parametric`.
    ice
        The ice, in SI; its arrays broadcast with the other conditions.
    drive
        The engine and propellers. By default, those of the hull's ship file.
    method
        A name, a `Method` or a function of (hull, ice, speed). By default the ship file's, or else
        `integral`.
    coefficients
        Your own: a file, a mapping by name, or a `Calibration`.
    least_speed
        In m/s. A ship that cannot make it is stuck; 0.5 kn by default.

    Returns
    -------
    SpeedCurve
        The speed, the resistance that it meets, and the ice that stops the ship.

    Examples
    --------
    >>> import hullice
    >>> curve = speed_curve(hullice.load("tanker"), Ice([0.5, 1, 4]))
    >>> curve.stuck.tolist()
    [False, False, True]
    """
    ship = ship_of(hull, drive, find_method(method, coefficients, hull), least_speed).in_ice(ice)
    curve = as_speed_curve(ship, at_full_power(ship))
    warn(curve.warnings)
    return curve


def as_speed_curve(ship: Balance, answer: Answer) -> SpeedCurve:
    """The answer, with the other methods beside it."""
    others, notes = span_of(ship)
    span = {name: speeds(other) for name, other in others.items()}
    fleet = {} if ship.hull.hydrostatics is None else reach(ship.by(surface.METHOD))
    speed = answer.value("attainable_speed")
    return SpeedCurve(
        method=answer.method,
        speed=speed,
        stuck=speed == 0,
        ice=answer.value("ice"),
        total=answer.value("total"),
        limit_thickness=answer.value("limit_thickness"),
        span=span,
        limit_span={name: limits(other) for name, other in others.items()},
        assumptions=unique(answer.assumptions, [MEANING], notes),
        warnings=unique(
            answer.warnings,
            surface_doubts(ship.hull, ship.ice),
            *(span_doubts(others[name], span[name]) for name in span),
        ),
        _answer=answer,
        surface_speed=fleet.get("attainable_speed"),
        surface_limit=fleet.get("limit_thickness"),
    )
