"""A ship with a method for each kind of ice, over cells of thickness and concentration."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from hullice._frozen import altered
from hullice.errors import InputError, NotApplicableError, unknown
from hullice.geometry.hull import Hull
from hullice.ice import Ice, shape_of
from hullice.methods import integral
from hullice.methods.band import USE_SURFACE, force_disagreement
from hullice.methods.blocks import blocks
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.evaluate import evaluate
from hullice.methods.method import Method, summed
from hullice.methods.open_water import holtrop_mennen, particulars
from hullice.methods.registry import NAMES, MethodLike, all_methods, find_method
from hullice.methods.surface_02 import is_surface
from hullice.notes import guess, note, unique, warning, without
from hullice.performance.balance import speeds
from hullice.performance.doubts import speed_doubts, stuck_note, thick_ice_doubts
from hullice.performance.drive import Drive
from hullice.performance.routing import polaris
from hullice.performance.routing.fuel import Fuel, fuel_of
from hullice.performance.ship import LEAST_SPEED, Balance, ship_of
from hullice.units import KNOT, Floats, checked

LEVEL_ABOVE = 0.95
BLEND_FROM = 0.8  # ours: `surface` goes from pack ice here to level ice at 100 %
_OUTSIDE_BAND = warning(
    "outside-band",
    "In some level ice the resistance by integral is outside the band of 8 real ships in 10. "
    + USE_SURFACE,
)
_NO_LIMIT = "The speeds do not keep POLARIS's limits, and are no advice for navigation."
_FLOOR = (
    "Level ice is given at least the resistance that {} gives pack ice of {:.3g} %, so that closer "
    "ice is never quicker."
)
_ROUNDING = 1e-6  # of a concentration: 95 % in single precision is still 95 %


@dataclass(frozen=True, eq=False)
class Router:
    """A ship with a method for each kind of ice. `ship` holds the one for level ice, which is
    `level` with any floor that the pack ice sets.

    `floe` is the diameter of pack ice's floes: one for all, or on a voyage one for each leg.
    """

    ship: Balance
    level: Method
    pack: Method
    level_above: float
    max_speed: float
    notes: tuple[str, ...]
    fuel: Fuel
    ice_class: str | None
    floe: Floats | None

    @property
    def named(self) -> str:
        """Its method, or its two."""
        return " and ".join(unique([self.level.name, self.pack.name]))

    @property
    def open_speed(self) -> float:
        return min(self.max_speed, float(self.ship.drive.open_water_speed))

    @property
    def fields(self) -> list[str]:
        """Those of `RouteTable` that this ship can fill."""
        names = ["speed", "ice"]
        if self.ship.hull.hydrostatics is not None:
            names += ["total", "effective_power"]
        if self.ship.drive.power is not None:
            names += ["power", "fuel"]
        return [*names, "rio"] if self.ice_class else names

    def solve(self, thickness: Floats, cover: Floats) -> tuple[dict[str, Floats], tuple[str, ...]]:
        """The fields and their doubts, for checked cells. An infinite cover is level ice."""
        shape = shape_of(thickness, cover)
        thickness, cover = (np.broadcast_to(a, shape).reshape(-1) for a in (thickness, cover))
        fields = {name: np.full(thickness.size, np.nan) for name in self.fields}
        doubts: tuple[str, ...] = ()
        for block in blocks(thickness.size):
            values, texts = self._block(thickness[block], cover[block])
            doubts = unique(doubts, texts)
            for name in fields:
                fields[name][block] = values[name]
        return {name: values.reshape(shape) for name, values in fields.items()}, doubts

    def assumptions(self, thickness: Floats, pack: bool, rams: bool = False) -> tuple[str, ...]:
        """What is assumed in ice of these thicknesses, with or without pack ice."""
        ship = self.ship
        ends = np.array([ship.least_speed, self.open_speed])
        level = altered(ship.ice, thickness=thickness[:, None])
        notes = list(evaluate(ship.hull, level, ends, ship.method).assumptions)
        if pack:
            floe = None if self.floe is None else self.floe[..., None]
            broken = altered(level, concentration=np.array(0.8), floe=floe)
            notes += evaluate(ship.hull, broken, ends, self.pack).assumptions
        # A method's own word on 10/10 gives way to the rule for charts.
        notes = without(notes, "presawn")
        return unique(
            notes, ship.drive.assumptions, self.notes, [stuck_note(ship.least_speed, rams)]
        )

    def parts(self, thickness: Floats, cover: Floats) -> Iterator[tuple[Any, Balance]]:
        """The cells of level ice and those of pack ice, each with the ship in them."""
        icy, solid = (thickness > 0) & (cover > 0), cover > self.level_above + _ROUNDING
        if (cells := icy & solid).any():
            yield cells, self.ship.at_thickness(thickness[cells])
        if (cells := icy & ~solid).any():
            floe = None if self.floe is None else np.broadcast_to(self.floe, cells.shape)[cells]
            yield cells, self._in_pack(thickness[cells], cover[cells], floe)

    def _block(self, thickness: Floats, cover: Floats) -> tuple[dict[str, Any], list[str]]:
        ship, drive = self.ship, self.ship.drive
        known = ~np.isnan(thickness + cover)
        speed = np.where(known, self.open_speed, np.nan)
        force = np.where(known, 0.0, np.nan)
        doubts = []
        for cells, part in self.parts(thickness, cover):
            attained = np.minimum(speeds(part), self.max_speed)
            speed[cells] = attained
            force[cells] = part.resistance(np.maximum(attained, ship.least_speed))
            doubts += speed_doubts(part, attained) + self.unlike_ships(part, attained)
        if np.any(thickness > 10):
            doubts.append("Some of the ice is over 10 m thick; check its unit and fill values.")

        values = {"speed": speed, "ice": force}
        if ship.hull.hydrostatics is not None:
            water = ship.ice.water_density, ship.ice.water_viscosity
            moving = np.maximum(speed, ship.least_speed)
            values["total"] = force + holtrop_mennen(particulars(ship.hull), moving, *water)
            values["effective_power"] = values["total"] * speed
        if drive.power is not None:
            values["power"] = np.where(known, drive.power, np.nan)
            if (eased := speed == self.max_speed).any():
                values["power"][eased] *= throttle(drive, self.max_speed, force[eased]) ** 3
            burnt = self.fuel.rate(values["power"], drive.power)
            values["fuel"] = burnt / np.where(speed > 0, speed, np.nan)
        if self.ice_class:
            values["rio"] = polaris.index_of_thickness(self.ice_class, thickness, cover)
        return values, doubts

    def unlike_ships(self, part: Balance, speed: Floats) -> list[str]:
        """For one of its `parts`. The words are the same for every block, so they are said once."""
        moving = speed > 0
        part = part.cells(moving)
        doubts = thick_ice_doubts(
            self.level if part.ice.concentration is None else part.method, part.ice.thickness
        )
        if force_disagreement(self.level, part.hull, part.ice, speed[moving]):
            doubts.append(_OUTSIDE_BAND)
        return doubts

    def _in_pack(self, thickness: Floats, cover: Floats, floe: Floats | None) -> Balance:
        if not self.pack.pack_ice:
            raise self.no_pack_method()
        ice = altered(self.ship.ice, thickness=thickness, concentration=cover, floe=floe)
        return replace(self.ship, ice=ice, method=self.pack)

    def no_pack_method(self) -> NotApplicableError:
        return NotApplicableError(
            f"{self.pack.name} is for level ice, and ice of up to {100 * self.level_above:g} % is "
            f"pack ice. Give that a `pack_method=`: "
            f"{', '.join(m.name for m in all_methods() if m.pack_ice)}."
        )


def router_of(
    hull: Hull,
    drive: Drive | None,
    method: MethodLike | None,
    coefficients: CoefficientsLike | None,
    default: Method = integral.METHOD,
    /,
    *,
    level_method: MethodLike | None = None,
    pack_method: MethodLike | None = None,
    level_above: float | None = None,
    max_speed: float | None = None,
    least_speed: float = LEAST_SPEED,
    fuel: str | None = None,
    ice_class: str | None = None,
    floe: float | None = None,
    **properties: Any,
) -> Router:
    known = vars(Ice(0)).keys() - {"thickness", "concentration"}
    known |= {"level_method", "pack_method", "level_above", "max_speed", "least_speed"}
    known |= {"fuel", "ice_class"}
    for name in properties.keys() - known:
        raise unknown("option", name, sorted(known))
    chosen = level = find_method(method, coefficients, hull, default)
    if level_method or not chosen.level_ice:
        level = find_method(level_method, None, hull, default)
        level = level if level_method or level.level_ice else integral.METHOD
    pack = find_method(pack_method) if pack_method else chosen
    used = level is chosen or (pack is chosen and chosen.pack_ice)
    if (method or coefficients) and not used:
        raise InputError(
            f"{chosen.name} would go unused beside `level_method=` and `pack_method=`. "
            "Leave one out."
        )
    for role, one, fits in (("level", level, "level_ice"), ("pack", pack, "pack_ice")):
        if one is not chosen and not getattr(one, fits):
            names = ", ".join(m.name for m in all_methods() if getattr(m, fits) and not m.missing)
            raise NotApplicableError(f"{one.name} is not for {role} ice. Choose from {names}.")

    ship = ship_of(hull, drive, level, least_speed).in_ice(Ice(0, **properties))
    blend = level_above is None and level.formula is pack.formula and is_surface(level)
    bound = LEVEL_ABOVE if level_above is None else level_above
    above = checked("concentration above which ice is level (a fraction)", bound, most=1)
    most = np.array(np.inf) if max_speed is None else checked("service speed", max_speed)
    diameter = None if floe is None else checked("floes' diameter", floe)
    arrays = above.ndim or most.ndim or (diameter is not None and diameter.ndim)
    if ship.shape or arrays:
        raise InputError("In routing, only thickness and concentration may be arrays.")
    if most <= ship.least_speed:
        raise InputError(
            f"The service speed must be above the least speed, {ship.least_speed / KNOT:.3g} kn."
        )
    rule = f"Ice above {100 * above:g} % concentration is counted as level ice, a solid sheet"
    rule = rule if above < 1 else "No ice is counted as level: 100 % is taken as pre-sawn"
    if blend:
        rule = (
            f"From {100 * BLEND_FROM:g} to 100 % concentration, pack ice goes over into level ice"
        )
        above = np.array(1 - 2 * _ROUNDING)
    notes: list[str] = [guess("level-above", f"{rule} (`level_above=`).")]
    if not blend and pack is not level and pack.pack_ice and above < 1:
        notes.append(f"Level ice is by {level.name}, and pack ice by {pack.name}.")
    # In one of our own methods, pack ice is a share of level ice, and needs no such floor.
    if pack.pack_ice and not (pack is level and pack.name in NAMES):
        ship = replace(ship, method=_floored(level, pack, above))
        notes.append(note("level-floor", _FLOOR.format(pack.name, 100 * float(above))))
    if blend:
        pack = _blended(pack, ship.method)
    # Large floes are broken as the router's level ice is, whatever the method for pack ice.
    pack = replace(pack, level_ice=False, level_method=ship.method)
    if most < ship.drive.open_water_speed:
        notes.append(f"The ship eases to {most / KNOT:.4g} kn where it could go faster.")
    else:
        notes.append(guess("max-speed", "The ship runs at full power everywhere (`max_speed=`)."))
    burnt, of_fuel = fuel_of(fuel)
    if ship.drive.power is None:
        of_fuel = "The engines' power is not known; for it, give `power=` or `diameter=`."
    if ice_class is not None:
        ice_class = polaris.class_of(ice_class)
        notes = [polaris.FROM_THICKNESS, *notes, _NO_LIMIT]
    return Router(
        ship, level, pack, float(above), float(most), (*notes, of_fuel), burnt, ice_class, diameter
    )


def _floored(level: Method, pack: Method, closest: Floats) -> Method:
    """The method for level ice, resisting no less than pack ice of the `closest` concentration."""
    return replace(level, formula=partial(_floor, level, pack, closest))


def _floor(
    level: Method, pack: Method, closest: Floats, hull: Hull, ice: Ice, speed: Floats, _: Any
) -> Floats:
    broken = pack.force(hull, altered(ice, concentration=closest), speed)
    return np.maximum(level.force(hull, ice, speed), broken)


def _blended(pack: Method, level: Method) -> Method:
    """The method for pack ice, with a share of level ice that grows with the concentration."""
    blended = replace(pack, formula=partial(_blend, pack, level))
    if pack.power_of_speed and pack.power_of_speed == level.power_of_speed:
        return replace(blended, declared_for=blended.formula)  # a mix of the two has their law
    return blended


def _blend(pack: Method, level: Method, hull: Hull, ice: Ice, speed: Floats, k: Any) -> Floats:
    assert ice.concentration is not None
    broken = summed(pack.formula(hull, ice, speed, k))
    closing = np.clip((ice.concentration - BLEND_FROM) / (1 - BLEND_FROM), 0, 1)
    if not closing.any():
        return broken
    solid = level.force(hull, altered(ice, concentration=None), speed)
    return broken + closing**2 * (3 - 2 * closing) * (solid - broken)  # with no kink at either end


def standing_doubts(router: Router) -> list[str]:
    """Those that hold whatever the cells."""
    return [*router.ship.ice.doubts(), *router.ship.drive.warnings]


def throttle(drive: Drive, speed: float, resistance: Floats) -> Floats:
    """The share s of full revolutions that holds `speed` against an ice resistance.

    With open-water resistance as speed squared, the net thrust is then s² T(V/s), and the power s³.
    """
    full = np.linspace(speed, float(drive.open_water_speed), 2001)  # V/s
    thrust = (speed / full) ** 2 * drive.net_thrust(full)
    return np.interp(resistance, np.maximum.accumulate(thrust[::-1]), speed / full[::-1])
