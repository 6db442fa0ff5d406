"""`predict`: one answer for a design point, with how sure it is."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hullice._display import condition_columns, table_html
from hullice.errors import InputError
from hullice.geometry.form_hull import form_hull
from hullice.geometry.forms.parametric import Form
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import interval
from hullice.methods.band import MEANING, Band, force_band, force_disagreement, is_default
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.evaluate import checked_speed, evaluate
from hullice.methods.method import Method
from hullice.methods.registry import MethodLike, find_method
from hullice.notes import Notes, guess, note, unique
from hullice.performance.balance import Balance, Case, limits, speeds
from hullice.performance.fleet import TYPICAL_BOW, Rating, similar_ships
from hullice.performance.power import NO_MARGIN, engine_for, power_band, power_doubts
from hullice.performance.propulsion import Propulsion, sized_or_not
from hullice.performance.speed import (
    LEAST_SPEED,
    balance_of,
    far_limit_doubts,
    limit_band,
    speed_band,
    speed_doubts,
    stuck_note,
)
from hullice.units import KNOT, Floats
from hullice.units.arrays import cellwise, warn

if TYPE_CHECKING:
    from hullice.performance.heavy_ice.channel import Channel
    from hullice.performance.heavy_ice.ridge import Ridge

_SIZES = ("length", "beam", "draft")


@dataclass(frozen=True, eq=False)
class Prediction:
    """A design point in SI units, in the shape of the conditions broadcast together.

    `power` and `bollard_pull` are what the speed takes. Each `_low` and `_high` pair is the band
    that holds 8 real ships in 10; it is NaN where no ship of the fleet is like this one, in pack
    ice, and by any method but `surface` as fitted.

    With calibrated coefficients, `total_low` and `total_high` are the 95 % prediction interval of
    one more test like theirs. Otherwise they are None.

    With an engine, `capability` is the thickest ice at each speed, `limit_thickness` that which
    stops the ship, and `attainable_speed` its speed in each ice. Without one they are None.
    `ramming_speed` is the mean speed by ramming, where that is faster or the ship is stuck, and
    elsewhere NaN.

    `channel` has `speed`, `ice`, `power` and `attainable_speed`. `ridge` has `peak`, and with an
    engine `least_speed` to pass at one go, `rams` and `time`, which are NaN where there is none.
    """

    method: str
    hull: Hull = field(repr=False)
    conditions: Ice = field(repr=False)
    speed: Floats = field(repr=False)
    breaking: Floats | None
    buoyancy: Floats | None
    clearing: Floats | None
    ice: Floats
    ice_low: Floats
    ice_high: Floats
    open_water: Floats | None
    total: Floats | None
    bollard_pull: Floats
    power: Floats
    power_low: Floats
    power_high: Floats
    similar_ships: tuple[Rating, ...] = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    _case: Case = field(repr=False)  # with the engine that was given, or else those needed
    capability: Floats | None = None
    capability_low: Floats | None = None
    capability_high: Floats | None = None
    limit_thickness: Floats | None = None
    limit_thickness_low: Floats | None = None
    limit_thickness_high: Floats | None = None
    attainable_speed: Floats | None = None
    attainable_speed_low: Floats | None = None
    attainable_speed_high: Floats | None = None
    ramming_speed: Floats | None = None
    channel: "Channel | None" = None
    ridge: "Ridge | None" = None
    total_low: Floats | None = None
    total_high: Floats | None = None

    def _repr_html_(self) -> str:
        columns = condition_columns(self.conditions, self.speed / KNOT)
        for name, label, size in (("ice", "Ice, kN", 1e3), ("power", "Power, MW", 1e6)):
            for end in ("", "_low", "_high"):
                columns[label.replace(",", f"{end},").replace("_", " ")] = (
                    getattr(self, name + end) / size
                )
        columns["Thickest ice, m"] = self.capability
        return table_html(
            f"{self.hull.name}, by {self.method}", columns, self.warnings, self.assumptions
        )


@cellwise
def predict(
    hull: Hull | None = None,
    ice: Ice | None = None,
    speed: ArrayLike = 3 * KNOT,
    drive: Propulsion | None = None,
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
    *,
    length: float | None = None,
    beam: float | None = None,
    draft: float | None = None,
    stem_angle: float | None = None,
    waterline_angle: float | None = None,
    least_speed: float = LEAST_SPEED,
    channel: float | None = None,
    crust: float | None = None,
    ridge: float | None = None,
    consolidated: float | None = None,
    **propulsion: Any,
) -> Prediction:
    """The resistance and power of a design point with their band, and what an engine can break.

    Parameters
    ----------
    hull
        From `load` or `parametric`. Leave it out to give main particulars.
    ice
        The ice, with any snow on it.
    speed
        In m/s; 3 kn by default, at which most icebreakers are rated. It broadcasts with the ice.
    drive
        The engine and propellers. By default, those of the hull's ship file, if it has any.
    method, coefficients
        By default the ship file's method, or else `surface`.
    length, beam, draft
        At the waterline, in metres, in place of a hull.
    stem_angle, waterline_angle
        For those particulars, in radians. By default 24° and 28°, as the fleet was given.
    least_speed
        In m/s. A ship that cannot make it is stuck; 0.5 kn by default.
    channel, crust
        The thickness of the brash in mid-channel, and of any frozen crust on it, in metres.
    ridge, consolidated
        The depth of a ridge's keel in the `ice`, and the thickness of its frozen layer, in metres.
        The layer is by default 1.5 times the ice.
    **propulsion
        In place of `drive`, keywords of `Propulsion` that change the ship file's. They need
        not name an engine: a `diameter` alone refines the power needed.

    Examples
    --------
    >>> found = predict(ice=Ice(1.5, snow=0.2), length=100, beam=22, draft=7.5, power=14e6)
    >>> bool(found.power_low < found.power < found.power_high)
    True
    """
    given = {
        "length": length,
        "beam": beam,
        "draft": draft,
        "stem_angle": stem_angle,
        "waterline_angle": waterline_angle,
    }
    hull = hull_or_particulars(
        hull, {key: value for key, value in given.items() if value is not None}
    )
    if not isinstance(hull, Hull) or not isinstance(ice, Ice):
        raise InputError("Give any hull from hullice.load, and ice=hullice.Ice(thickness=...).")
    speed, chosen = (
        checked_speed(hull, ice, speed),
        find_method(method, coefficients, with_default(hull)),
    )
    ship = balance_of(hull, ice, sized_or_not(hull, drive, propulsion), chosen, None, least_speed)
    notes: list[str] = [NO_MARGIN, *[MEANING] * is_default(chosen, "surface")]
    forces, engine, band = (
        evaluate(hull, ice, speed, chosen),
        engine_for(ship, speed),
        force_band(hull, ice, speed),
    )
    figures = _banded(chosen, "ice", forces.ice, band)
    figures |= _banded(chosen, "power", engine.power, power_band(ship, speed, "power"))
    doubts = force_disagreement(chosen, forces.ice, band) + power_doubts(forces, engine)
    if chosen.uncertainty:
        figures["total_low"], figures["total_high"] = interval.interval(forces, chosen)
        notes.append(interval.MEANING)
    if installed := ship.drive._installed:
        figures |= _capability(ship, speed)
        doubts += far_limit_doubts(ship, figures["limit_thickness"])
        doubts += speed_doubts(ship, figures["attainable_speed"])
        notes.append(note("stuck", stuck_note(least_speed, rams=True)))
    asked = {"channel": channel, "crust": crust, "ridge": ridge, "consolidated": consolidated}
    steady = figures["attainable_speed"] if installed and hull.hydrostatics is not None else None
    if steady is not None or any(value is not None for value in asked.values()):
        from hullice.performance.heavy_ice.point import heavy_ice  # most starts do without it

        figures |= heavy_ice(ship, speed, steady, asked, Notes(notes, doubts))
    warn(unique(doubts))
    duty: dict[str, Any] = {
        "length": hull.length,
        "beam": hull.beam,
        "thickness": ice.thickness,
        "speed": speed,
    }
    duty |= {"power": ship.drive.power} if installed else {}
    return Prediction(
        method=chosen.name,
        hull=hull,
        conditions=ice,
        speed=speed,
        breaking=forces.breaking,
        buoyancy=forces.buoyancy,
        clearing=forces.clearing,
        open_water=forces._open_water,
        total=forces._total,
        bollard_pull=engine.bollard_pull,
        similar_ships=similar_ships(duty),
        assumptions=unique(forces.assumptions, ship.drive.assumptions, notes),
        warnings=unique(doubts),
        _case=ship.case if installed else replace(ship.case, drive=engine),
        **figures,
    )


def hull_or_particulars(hull: Hull | None, particulars: dict[str, float]) -> Hull:
    if hull is not None:
        if particulars:
            raise InputError(f"`{min(particulars)}=` is in place of a hull. Give one or the other.")
        return hull
    if missing := [f"`{name}=`" for name in _SIZES if name not in particulars]:
        raise InputError(f"Give a hull, or its main particulars: {', '.join(missing)}.")
    form = Form(**TYPICAL_BOW | particulars)
    assumed = [
        f"a {np.degrees(angle):.0f}° {name.replace('_', ' ')} (`{name}=`)"
        for name, angle in TYPICAL_BOW.items()
        if name not in particulars
    ]
    notes = [guess("typical-bow", f"A typical bow: {' and '.join(assumed)}.")] * bool(assumed)
    made = form_hull(form, "Ship of these particulars (approximation)")
    return replace(made, assumptions=(*notes, *made.assumptions))


def with_default(hull: Hull) -> Hull:
    """The hull with `surface` for its method, unless its ship file names another."""
    return replace(hull, method=hull.method or "surface")


def _capability(ship: Balance, speed: Floats) -> dict[str, Any]:
    at_speed = replace(ship, least_speed=speed)
    return (
        _banded(ship.method, "capability", limits(at_speed), limit_band(at_speed))
        | _banded(ship.method, "limit_thickness", limits(ship), limit_band(ship))
        | _banded(ship.method, "attainable_speed", speeds(ship), speed_band(ship))
    )


def _banded(method: Method, name: str, value: Any, band: Band | None) -> dict[str, Any]:
    if band is None or not is_default(method, "surface"):
        band = Band(value, *[np.full(np.shape(value), np.nan)[()]] * 2)
    return {name: value, f"{name}_low": band.low, f"{name}_high": band.high}
