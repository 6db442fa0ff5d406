"""The speed that a ship attains in ice, and the ice that stops it."""

from dataclasses import dataclass, field, replace

import numpy as np

from hullice._display import condition_columns, in_kilo, table_html
from hullice._frozen import altered
from hullice.errors import InputError, NotApplicableError
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import surface
from hullice.methods.band import (
    MEANING,
    USE_SURFACE,
    Band,
    band_of,
    disagreement,
    like_the_fleet,
    surface_doubts,
)
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.evaluate import evaluate
from hullice.methods.method import Method
from hullice.methods.registry import MethodLike, check_ice, find_method
from hullice.notes import unique, warning, without
from hullice.performance.balance import Balance, Case, limits, speeds
from hullice.performance.propulsion import Propulsion, drive_of
from hullice.units import KNOT, Floats, checked
from hullice.units.arrays import cellwise, warn

LEAST_SPEED = 0.5 * KNOT  # by some formulas a ship would creep through any ice
# A ship at full power meets these on any h-v curve, so they are no news there.
OUTCOMES = ("below-thickness", "below-speed", "above-speed")
SPAN = ("integral", "lindqvist", "riska")
_THICKEST = 5.0  # no ship is known to break more
_SLOWEST_RATED = surface.FLEET["speed"][0]


@dataclass(frozen=True, eq=False)
class SpeedCurve:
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
    _case: Case = field(repr=False)
    surface_speed: Band | None = field(default=None, repr=False)
    surface_limit: Band | None = field(default=None, repr=False)

    def _repr_html_(self) -> str:
        columns = condition_columns(self._case.ice, self.speed / KNOT)
        if self.surface_speed and self.method != "surface":
            columns["By surface, kn"] = self.surface_speed.value / KNOT
        columns |= {f"By {n}, kn": v / KNOT for n, v in self.span.items() if n != self.method}
        columns |= {"Ice, kN": in_kilo(self.ice), "Total, kN": in_kilo(self.total)}
        caption = f"{self._case.hull.name}: speed at full power, by {self.method} (0 is stuck)"
        return table_html(caption, columns, self.warnings, self.assumptions)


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

    Examples
    --------
    >>> import hullice
    >>> drive = Propulsion(bollard_pull=1.1e6, open_water_speed=8.2)
    >>> attainable_speed(hullice.load("araon"), Ice([0, 1, 3]), drive).round(1).tolist()
    [8.2, 2.4, 0.0]
    """
    balance = balance_of(hull, ice, drive, method, coefficients, least_speed)
    speed = speeds(balance)
    warn([*ice.doubts(), *balance.drive.warnings, *speed_doubts(balance, speed)])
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

    Examples
    --------
    >>> import hullice
    >>> curve = speed_curve(hullice.load("tanker"), Ice([0.5, 1, 4]))
    >>> curve.stuck.tolist()
    [False, False, True]
    """
    balance = balance_of(hull, ice, drive, method, coefficients, least_speed)
    speed, limit = speeds(balance), limits(balance)
    forces = evaluate(hull, ice, np.maximum(speed, least_speed), balance.method)
    others, notes = span_of(balance)
    span = {name: speeds(other) for name, other in others.items()}
    by_surface, surface_limit = speed_band(balance), limit_band(balance)
    doubts = unique(
        limit_doubts(balance, limit, surface_limit)
        or disagreement(balance.method, speed, by_surface, "speed", "kn", KNOT),
        without(forces.warnings, *OUTCOMES),
        balance.drive.warnings,
        speed_doubts(balance, speed),
        surface_doubts(hull, ice),
        *(span_doubts(others[name], span[name]) for name in span),
    )
    warn(doubts)
    return SpeedCurve(
        method=balance.method.name,
        speed=speed,
        stuck=speed == 0,
        ice=forces.ice,
        total=forces._total,
        limit_thickness=limit,
        span=span,
        limit_span={name: limits(other) for name, other in others.items()},
        assumptions=unique(
            forces.assumptions, balance.drive.assumptions, [stuck_note(least_speed), MEANING], notes
        ),
        warnings=doubts,
        _case=balance.case,
        surface_speed=by_surface,
        surface_limit=surface_limit,
    )


def speed_band(case: Case) -> Band | None:
    if case.hull.hydrostatics is None:
        return None
    return band_of(
        lambda method: speeds(case.by(method)),
        lambda speed: like_the_fleet(case.hull, case.ice, np.maximum(speed, _SLOWEST_RATED)),
    )


def limit_band(case: Case) -> Band | None:
    """The thickest ice at the case's least speed. It keeps its band down to a stop."""
    if case.hull.hydrostatics is None:
        return None
    speed = np.maximum(case.least_speed, _SLOWEST_RATED)
    return band_of(
        lambda method: limits(case.by(method)),
        lambda limit: (
            like_the_fleet(case.hull, altered(case.ice, thickness=limit), speed) & (limit > 0)
        ),
    )


def limit_doubts(ship: Balance, limit: Floats, band: Band | None) -> list[str]:
    unlike = disagreement(ship.method, limit, band, "limiting thickness", "m")
    return unlike or far_limit_doubts(ship, limit)


def far_limit_doubts(ship: Balance, limit: Floats) -> list[str]:
    """A warning if the limiting thickness lies beyond the data behind the method."""
    if too_thick := thick_ice_doubts(ship.method, limit):
        return too_thick
    at_limit = ship.at_thickness(limit).ice
    return [
        warning("far-limit", text.replace("thickness", "limiting thickness", 1))
        for text in ship.method.doubts(ship.hull, at_limit, ship.least_speed)
        if getattr(text, "code", None) in ("range-thickness", "above-thickness")
    ]


def thick_ice_doubts(method: Method, thickness: Floats) -> list[str]:
    """A warning if the ship is said to pass ice of these thicknesses."""
    if not np.any(thickness > _THICKEST):
        return []
    text = f"By {method.name} the ship passes ice over {_THICKEST:g} m thick, far beyond any test."
    return [warning("too-thick", text if method.name == "surface" else f"{text} {USE_SURFACE}")]


def usual_thicknesses(curve: SpeedCurve) -> Floats:
    """Round steps from open water to just past the limit, by every method of the span."""
    ends = [np.min(limit) for limit in (curve.limit_thickness, *curve.limit_span.values())]
    end = float(np.clip(max(ends), 0.01, 5))
    step = next(s for s in np.outer([1e-3, 0.01, 0.1], [1, 2, 2.5, 5]).flat if end / s < 12)
    return (step * np.arange(np.floor(end / step) + 1 + (end < 5))).round(6)


def balance_of(
    hull: Hull,
    ice: Ice,
    drive: Propulsion | None,
    method: MethodLike | None,
    coefficients: CoefficientsLike | None,
    least_speed: float,
) -> Balance:
    if not isinstance(ice, Ice):
        raise InputError(
            "Give a hull, then the ice as hullice.Ice(thickness=...). "
            "For an ice chart, use hullice.performance.speed_field."
        )
    drive, chosen = drive_of(hull, drive), find_method(method, coefficients, hull)
    check_ice(chosen, ice)
    least = checked("least speed", least_speed)
    if least.ndim or (drive._installed and np.any(least >= drive.open_water_speed)):
        raise InputError(
            "The least speed, below which the ship is stuck, must be one number under the "
            "open-water speed. Check `open_water_speed=` and `least_speed=`."
        )
    return Balance(hull, ice, drive, float(least), chosen)


def span_of(balance: Balance) -> tuple[dict[str, Balance], list[str]]:
    """The same ship by each method of the span that applies, and a note on them."""
    if balance.ice.concentration is not None:
        return {}, ["There is no span of methods in pack ice: lindqvist and riska take none."]
    others, notes = {}, []
    for name in SPAN:
        own = name == balance.method.name
        other = balance if own else replace(balance, method=find_method(name))
        try:
            other.resistance(balance.least_speed)
            others[name] = other
        except NotApplicableError as error:
            notes.append(f"The span leaves out {name}. {error}")
    notes.append(f"The span is that of {', '.join(others)}.")
    return others, notes


def speed_doubts(balance: Balance, speed: Floats) -> list[str]:
    doubts = balance.method._doubts(balance.hull, balance.ice, speed, *OUTCOMES)
    table = balance.drive._table
    if table and table.thrust[-1] > 0 and np.any(speed >= table.speed[-1]):
        doubts.append(
            f"The thrust table ends at {table.speed[-1] / KNOT:.4g} kn with thrust to spare, and "
            "the speed is held there. Extend the table, or give `open_water_speed=`."
        )
    return doubts


def span_doubts(other: Balance, speed: Floats) -> list[str]:
    """Those of a method that is shown only for comparison, but for the reach of its data."""
    return without(speed_doubts(other, speed), "size", "above-thickness")


def stuck_note(least_speed: float, rams: bool = False) -> str:
    if rams:
        return f"A ship that cannot make {least_speed / KNOT:.3g} kn is stopped, and must ram."
    return (
        f"A ship that cannot make {least_speed / KNOT:.3g} kn is stuck: its speed is given as "
        "zero, beside the resistance that it would meet at that speed. Ramming is not counted."
    )
