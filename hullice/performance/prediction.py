"""`predict`: one answer for a design point, with how sure it is."""

from dataclasses import dataclass, field, fields
from typing import Any

from numpy.typing import ArrayLike

from hullice._display import condition_columns, table_html
from hullice.errors import InputError
from hullice.geometry.hull import Hull
from hullice.geometry.particulars import hull_or_particulars
from hullice.ice import Ice
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.registry import MethodLike
from hullice.notes import warn
from hullice.performance.answer import Answer
from hullice.performance.fleet import Rating
from hullice.performance.heavy_ice.channel import Channel
from hullice.performance.heavy_ice.ridge import Ridge
from hullice.performance.propulsion import Propulsion
from hullice.performance.ship import LEAST_SPEED, ship_from_arguments
from hullice.performance.solve import solve
from hullice.units import KNOT, Floats, checked
from hullice.units.arrays import cellwise
from hullice.units.frames import Columns, Tabular


@dataclass(frozen=True, eq=False)
class Prediction(Tabular):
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
    _units: dict[str, str] = field(repr=False)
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
    channel: Channel | None = None
    ridge: Ridge | None = None
    total_low: Floats | None = None
    total_high: Floats | None = None

    def _conditions(self) -> Columns:
        return {**self.conditions.columns(), "speed": (self.speed, "m/s")}

    def _figures(self) -> Columns:
        return {name: (getattr(self, name), unit) for name, unit in self._units.items()}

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
    bow_form: str | None = None,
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
        At the waterline, in metres, in place of a hull. Each is one number: for several ships, see
        `studies.batch`.
    stem_angle, waterline_angle
        For those particulars, in radians. By default 24° and 28°, as the fleet was given.
    bow_form
        For those particulars: "plain", the default, "wedge", "spoon", "concave" or
        "landing-craft". Each has typical angles of its own.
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

    Returns
    -------
    Prediction
        The forces and the power, in the shape of the conditions broadcast together.

    References
    ----------
    `surface` is ours, after Shimansky, Enkvist and Ionov. The channel is by the Finnish-Swedish
    Ice Class Rules, and the ridge by Malmberg (second-hand).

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
        "bow_form": bow_form,
    }
    hull = hull_or_particulars(hull, given)
    if not isinstance(hull, Hull) or not isinstance(ice, Ice):
        raise InputError("Give any hull from hullice.load, and ice=hullice.Ice(thickness=...).")
    ship = ship_from_arguments(hull, drive, propulsion, method, coefficients, least_speed)
    obstacles = {"channel": channel, "crust": crust, "ridge": ridge, "consolidated": consolidated}
    answer = solve(ship, ice, checked("speed", speed), obstacles)
    warn(answer.warnings)
    return _as_prediction(answer)


def _as_prediction(answer: Answer) -> Prediction:
    figures = {
        name + end: (values, quantity.unit)
        for name, quantity in answer.quantities.items()
        for end, values in quantity.ends.items()
        if name != "total" or not end
    }
    if "interval" in answer:
        figures |= {f"total{end}": figures[f"interval{end}"] for end in ("_low", "_high")}
    names = [field.name for field in fields(Prediction) if field.name[0] != "_"]
    return Prediction(
        **{n: figures[n][0] if n in figures else getattr(answer, n, None) for n in names},  # type: ignore[arg-type]
        _units={name: figures[name][1] for name in names if name in figures},
    )
