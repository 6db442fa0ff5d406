"""`resistance`: one method on one hull, over any number of conditions."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hullice._display import condition_columns, table_html
from hullice.errors import InputError, NotApplicableError
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.band import force_disagreement
from hullice.methods.blocks import forces_of, mapped
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.floes import floe_notes
from hullice.methods.method import Method
from hullice.methods.open_water import MOST_FROUDE, holtrop_mennen, particulars
from hullice.methods.ranges import Flags
from hullice.methods.registry import MethodLike, check_ice, find_method
from hullice.notes import Note, about, note, unique, warn, warning
from hullice.units import GRAVITY, KNOT, Floats, checked
from hullice.units.arrays import cellwise
from hullice.units.frames import Columns, Tabular

FORCES = ("breaking", "buoyancy", "clearing", "ice", "open_water", "total")
SMALL_SHARE = 0.25  # of the total: below it, a rough figure for open water does little harm


_TOO_FAST = warning(
    "open-water", f"Open water is extrapolated above a Froude number of {MOST_FROUDE}."
)
_ROUGH = warning(
    "open-water",
    "Open water is over a quarter of the total, and is rough: the hull's proportions are outside "
    "Holtrop and Mennen's range.",
)


@dataclass(frozen=True, eq=False)
class Resistance(Tabular):
    """Forces in newtons, all in the shape of the conditions broadcast together.

    `open_water` and `total` are computed when first asked for, and are None for a hull that is
    a single waterline.
    """

    method: str
    breaking: Floats | None
    buoyancy: Floats | None
    clearing: Floats | None
    ice: Floats
    hull: Hull = field(repr=False)
    conditions: Ice = field(repr=False)
    speed: Floats = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    _doubts: tuple[str, ...] = field(repr=False)

    _outside: Flags | None = field(repr=False)

    @cached_property
    def in_range(self) -> Flags | None:
        """Where the conditions are within the method's known bounds; None if it has none."""
        if self._outside is None:
            return None
        inside = np.logical_not(self._outside | np.isnan(self.ice))
        return np.broadcast_to(inside, np.shape(self.ice)) if np.ndim(self.ice) else bool(inside)

    @cached_property
    def open_water(self) -> Floats | None:
        warn(self._open_water_doubts)
        return self._open_water

    @cached_property
    def total(self) -> Floats | None:
        return None if self.open_water is None else self.forces["total"]

    @property
    def forces(self) -> dict[str, Floats]:
        """Those that it has, by name. Unlike `open_water` and `total`, this issues no warning."""
        found = {name: getattr(self, name) for name in ("breaking", "buoyancy", "clearing", "ice")}
        if (water := self._open_water) is not None:
            found |= {"open_water": water, "total": _shaped(self.ice + water, np.shape(self.ice))}
        return {name: force for name, force in found.items() if force is not None}

    @property
    def doubts(self) -> tuple[str, ...]:
        """The warnings about the ice and the method, without those of the hull and open water."""
        return self._doubts

    @property
    def warnings(self) -> tuple[str, ...]:
        return unique(self.hull.warnings, self._doubts, self._open_water_doubts)

    def _conditions(self) -> Columns:
        return {**self.conditions.columns(), "speed": (self.speed, "m/s")}

    def _figures(self) -> Columns:
        forces = {name: (force, "N") for name, force in self.forces.items()}
        return forces | {"in_range": (self.in_range, "")}

    def _repr_html_(self) -> str:
        columns = condition_columns(self.conditions, self.speed / KNOT)
        columns |= {n.replace("_", " ").capitalize(): f / 1e3 for n, f in self.forces.items()}
        caption = f"{self.hull.name}: resistance in kN, by {self.method}"
        return table_html(caption, columns, self.warnings, self.assumptions)

    @cached_property
    def _open_water(self) -> Floats | None:
        if self.hull.hydrostatics is None:
            return None
        water = self.conditions.water_density, self.conditions.water_viscosity
        force = holtrop_mennen(particulars(self.hull), self.speed, *water)
        if (masked := np.isnan(self.ice)).any():
            force = np.where(masked, np.nan, force)
        return _shaped(force, np.shape(self.ice))

    @cached_property
    def _open_water_doubts(self) -> list[str]:
        if self.hull.hydrostatics is None:
            return []
        ship = particulars(self.hull)
        if np.any(fast := self.speed > MOST_FROUDE * np.sqrt(GRAVITY * ship.length)):
            return [about(_TOO_FAST, fast)]
        if ship.in_range or (water := self._open_water) is None:
            return []
        large = water > SMALL_SHARE * (water + self.ice)
        return [about(_ROUGH, large)] if np.any(large) else []


@cellwise
def resistance(
    hull: Hull,
    ice: Ice,
    speed: ArrayLike,
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
) -> Resistance:
    """The resistance of a hull in ice, by component, in newtons.

    Parameters
    ----------
    hull
        From `load` or `parametric`.
    ice
        The ice, in SI; its arrays broadcast with the other conditions.
    speed
        In m/s.
    method
        A name, a `Method` or a function of (hull, ice, speed). By default the ship file's, or else
        `integral`, with a warning where that lies outside the band of real ships.
    coefficients
        Your own: a file, a mapping by name, or a `Calibration`.

    Returns
    -------
    Resistance
        The forces, in the shape of the conditions broadcast together.

    References
    ----------
    Kim, Ahn, Ju and Shin, for `integral`; Holtrop and Mennen, for open water. Each method names
    its own source among the result's assumptions.

    Examples
    --------
    >>> import hullice
    >>> r = resistance(hullice.load("araon"), Ice(thickness=[[0.5], [1.0]]), speed=[1, 2, 3])
    >>> r.total.shape
    (2, 3)
    """
    speed, chosen = checked_speed(hull, ice, speed), find_method(method, coefficients, hull)
    result = evaluate(hull, ice, speed, chosen)
    if method is None and hull.method is None:  # nobody chose this method
        doubts = (*force_disagreement(chosen, hull, ice, speed), *result.doubts)
        result = replace(result, _doubts=doubts)
    warn(result.doubts)
    return result


def checked_speed(hull: Hull, ice: Ice, speed: ArrayLike) -> Floats:
    if not isinstance(hull, Hull) or not isinstance(ice, Ice):
        raise InputError(
            "Give a hull from hullice.load, then the ice as hullice.Ice(thickness=...)."
        )
    return checked("speed", speed)


def evaluate(hull: Hull, ice: Ice, speed: Floats, method: Method) -> Resistance:
    """`resistance` for callers that have checked their input, and issue the warning themselves."""
    shape = ice.shape_with(speed)
    check_ice(method, ice)
    force, *parts = forces_of(method, hull, ice, speed)
    breaking, buoyancy, clearing = (_shaped(p, shape) for p in parts) if parts else (None,) * 3
    if np.size(force) and not 0 <= np.min(force) <= np.max(force) < np.inf:
        raise NotApplicableError(
            f"{method.name} gives a force that is negative or infinite here. Check its "
            "coefficients, and keep to the conditions that they were fitted on."
        )
    doubts, outside = method.judge(hull, ice, speed)
    if ice.concentration is None and np.size(force):
        doubts = [_with_riska(text, hull, ice, speed, force) for text in doubts]
    notes = [ice.describe(), *method_notes(method, hull, ice, speed)]
    return Resistance(
        method=method.name,
        breaking=breaking,
        buoyancy=buoyancy,
        clearing=clearing,
        ice=_shaped(force, shape),
        hull=hull,
        conditions=ice,
        speed=speed,
        assumptions=unique(hull.assumptions, notes),
        _doubts=(*ice.doubts(), *doubts),
        _outside=outside,
    )


def _with_riska(text: str, hull: Hull, ice: Ice, speed: Floats, force: Floats) -> str:
    """A bow that crushes ice gets a second figure, by a formula made for merchant ships."""
    if not isinstance(text, Note) or text.code != "no-icebreaker":
        return text
    shape = ice.shape_with(speed)
    hardest = np.unravel_index(np.argmax(np.broadcast_to(force, shape)), shape)

    def there(values: Floats) -> Floats:
        return np.broadcast_to(values, shape)[hardest]

    ice, speed = mapped(ice, there), there(speed)
    riska = find_method("riska").force(hull, ice, speed)
    return text.quoting(
        f"In {ice.thickness:.3g} m at {speed / KNOT:.3g} kn it gives {_kilonewtons(there(force))}, "
        f"and riska gives {_kilonewtons(riska)}."
    )


def _kilonewtons(force: Floats) -> str:
    return f"{float(f'{force / 1e3:.3g}'):,g} kN"


def method_notes(method: Method, hull: Hull, ice: Ice, speed: Floats) -> list[str]:
    """Where the method is from, what it assumes, and where it is taken beyond its data."""
    origin = f"Method {method.name}: {method.source} ({method.evidence})."
    if method.origin:
        origin += f" The coefficients are {method.origin}."
    if method.ships and not (method.known_range or method.refitted):
        origin += f" No range is known; it comes from {method.ships}."
    if method.ignores:
        origin += f" It does not use the ice's {_listed(method.ignores, 'or')}."
    return [
        note("method", origin),
        *floe_notes(ice, (method.level_method or method).name),
        *method.assumptions(hull, ice),
        *method.remarks(hull, ice, speed),
    ]


def _listed(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _shaped(force: Floats, shape: tuple[int, ...]) -> Floats:
    """A read-only view in the conditions' shape; a plain number for a single condition."""
    return np.broadcast_to(force, shape)[()]
