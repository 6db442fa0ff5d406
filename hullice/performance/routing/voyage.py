"""`transit`: the time, the fuel and the risk of a voyage, leg by leg."""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from hullice._display import in_kilo, table_html
from hullice._frozen import altered
from hullice.errors import InputError
from hullice.geometry.hull import Hull
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.registry import MethodLike, best_for
from hullice.notes import guess, note, unique, warn, warning, without
from hullice.performance.balance import speeds
from hullice.performance.doubts import speed_doubts
from hullice.performance.heavy_ice.channel import (
    in_channel,
    unbroken,
    untested,
    worse_than_unbroken,
)
from hullice.performance.heavy_ice.fields import FIELDS, through_ridges
from hullice.performance.heavy_ice.ramming import RAMMING, ramming
from hullice.performance.heavy_ice.ridge import frozen_layer
from hullice.performance.propulsion import Propulsion, with_power
from hullice.performance.routing import polaris
from hullice.performance.routing.legs import Legs, LegsLike, legs_of
from hullice.performance.routing.router import (
    BLEND_FROM,
    Router,
    router_of,
    standing_doubts,
    throttle,
)
from hullice.performance.ship import Balance
from hullice.units import KNOT, MILE, Floats
from hullice.units.frames import Columns, Tabular

_MOST_STUCK = 0.5  # of the runs: with more, a leg cannot be sailed
_FIELDS = note(
    "ridges",
    f"A ridged leg is sailed in {FIELDS} random runs of a nautical mile, straight across ridges "
    "whose frozen layer is 1.5 times the level ice. Its spread holds 8 runs in 10.",
)
_NO_ADVICE = note(
    "advice", "Wind, waves and ice pressure are left out. This is no advice for navigation."
)
_ESCORT = note("escort", "The escort adds 10 to POLARIS's index, and changes nothing in the ice.")


@dataclass(frozen=True, eq=False)
class Voyage(Tabular):
    """An array over the legs for each figure, in metres, seconds and kilograms.

    Among ridges, 8 runs in 10 have a speed from `speed_low` to `speed_high`, and `stuck_share` of
    them stick. A leg that cannot be sailed has no speed, and NaN for its time, fuel and rams, as
    the totals then have. `rio` and `operation` are POLARIS's, and None without an ice class.
    """

    method: str
    names: tuple[str, ...]
    distance: Floats
    speed: Floats
    speed_low: Floats
    speed_high: Floats
    time: Floats
    fuel: Floats
    co2: Floats
    rams: Floats
    stuck_share: Floats
    rio: Floats | None
    operation: NDArray[np.str_] | None
    total_time: float
    total_fuel: float
    total_co2: float
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    _legs: Legs = field(repr=False)

    _UNITS: ClassVar = {
        **dict.fromkeys(("speed", "speed_low", "speed_high"), "m/s"),
        **{"time": "s", "fuel": "kg", "co2": "kg", "rams": "1", "stuck_share": "1"},
        **{"rio": "1", "operation": ""},
    }

    @property
    def legs(self) -> Legs:
        """The ice along the way, as it was read."""
        return self._legs

    def _conditions(self) -> Columns:
        return {"leg": (self.names, ""), "distance": (self.distance, "m")}

    def _repr_html_(self) -> str:
        columns = {
            "Leg": self.names,
            "Distance, nm": self.distance / MILE,
            "Speed, kn": self.speed / KNOT,
            "Hours": self.time / 3600,
            "Fuel, t": in_kilo(self.fuel),
            "Rams": self.rams.round(),
            "POLARIS": self.operation,
        }
        return table_html(f"Voyage, by {self.method}", columns, self.warnings, self.assumptions)


def transit(
    hull: Hull,
    legs: LegsLike,
    drive: Propulsion | None = None,
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
    *,
    ice_class: str | None = None,
    escort: bool = False,
    seed: int = 1,
    **options: Any,
) -> Voyage:
    """The speed, time, fuel and risk of each leg of a voyage, and their totals.

    Parameters
    ----------
    hull
        From `load` or `parametric`.
    legs
        A table's path, or at most 1,000 mappings in SI. Each has a `distance` (m), and any of
        `name`, `thickness`, `snow`, `floe`, `channel`, `keel` (m), `concentration` (a fraction),
        `ridges` (in a metre) and tenths of POLARIS's types of ice, such as `medium_fy`.
    drive
        The engine and propellers. By default, those of the hull's ship file.
    method, coefficients
        By default the ship file's method, or else `surface`.
    ice_class
        Such as "PC5" or "IA". POLARIS's speed limit is then kept.
    escort
        Whether an icebreaker escorts the ship, which adds 10 to the index.
    seed
        Of the random ridges.
    **options
        Those of `route_table`, such as `max_speed` (m/s) and `fuel`.

    Returns
    -------
    Voyage
        An array over the legs for each figure, and the totals.

    References
    ----------
    The Finnish-Swedish Ice Class Rules, for channels; Malmberg, for ridges (second-hand); and
    IMO's POLARIS.

    Examples
    --------
    >>> import hullice
    >>> legs = [{"distance": 100e3}, {"distance": 20e3, "thickness": 0.6}]
    >>> voyage = transit(hullice.load("tanker"), legs, ice_class="IA", max_speed=5)
    >>> voyage.time[0].item(), voyage.operation.tolist()
    (20000.0, ['normal', 'normal'])
    """
    if not isinstance(hull, Hull):
        raise InputError("Give a hull from hullice.load first.")
    if escort and ice_class is None:
        raise InputError("`escort=` counts only in POLARIS's index. Give `ice_class=` too.")
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError("`seed=` must be a whole number, zero or more.")
    drive = with_power(drive or Propulsion.from_ship(hull))
    router = router_of(hull, drive, method, coefficients, best_for(hull), **options)
    way, notes = legs_of(legs), [_NO_ADVICE]
    if escort:
        notes.append(_ESCORT)
    rio, operation, limit = None, None, np.full(len(way.names), router.max_speed)
    if ice_class is not None:
        ice_class, untyped = polaris.class_of(ice_class), np.isnan(way.tenths[:, 0])
        guessed = polaris.index_of_thickness(ice_class, way.thickness, way.cover)
        rio = np.where(untyped, guessed, polaris.index_of_tenths(ice_class, way.tenths))
        rio += polaris.ESCORT * bool(escort)
        operation, allowed = polaris.verdict(ice_class, rio)
        limit = np.minimum(limit, allowed)
        if way.thickness[untyped].any():
            notes.append(polaris.FROM_THICKNESS)

    ice = router.ship.ice
    snow = np.where(np.isnan(way.snow), ice.snow, way.snow)
    router = replace(router, ship=replace(router.ship, ice=altered(ice, snow=np.zeros(()))))
    floe = np.where(np.isnan(way.floe), np.nan if router.floe is None else router.floe, way.floe)
    if not np.isnan(floe).all():
        router = replace(router, floe=np.nan_to_num(floe))  # where none is given, they are small
    covered = altered(ice, thickness=way.thickness * (way.cover > 0), snow=snow).without_snow()
    figures, doubts = _sailed(router, way, covered.thickness, limit, seed)
    sailed = (figures["speed"] > 0) & (figures["stuck_share"] <= _MOST_STUCK)
    for name in ("speed", "speed_low", "speed_high"):
        figures[name] *= sailed
    time = way.distance / np.where(sailed, figures["speed"], np.nan)
    fuel, rams = time * figures.pop("burn"), figures.pop("rams") * way.distance + 0 * time

    met = {"the channel": way.channel, "the ridges": way.ridges, "ramming": (rams > 0) | ~sailed}
    doubts = [
        *_leg_doubts(way, sailed, figures["stuck_share"], operation),
        *_channel_doubts(router.ship, way, figures["speed"], limit),
        *unique(way.notes.warnings, hull.warnings, standing_doubts(router), doubts),
        *untested(*(name for name, values in met.items() if values.any())),
    ]
    warn(doubts)
    if way.ridges.any():
        notes.append(_FIELDS)
    if met["ramming"].any():
        notes.append(RAMMING)
    in_pack = (way.cover < 1) & (way.thickness > 0)
    pack = bool(in_pack.any())
    usual = [*router.assumptions(covered.thickness, pack, rams=True)]
    unsized = in_pack & (way.cover > 0) & (way.channel == 0) & np.isnan(floe)
    if router.floe is not None and unsized.any():
        text = f"On {way.named(unsized)} the floes are small, under half the beam (`floe=`)."
        usual.append(guess("small-floes", text))
    if not ((way.cover > BLEND_FROM) & (way.cover < 1)).any():
        usual = without(usual, "level-above")
    return Voyage(
        method=router.named if pack else router.level.name,
        names=tuple(way.names),
        distance=way.distance,
        time=time,
        fuel=fuel,
        co2=fuel * router.fuel.co2,
        rams=rams,
        rio=rio,
        operation=operation,
        total_time=float(time.sum()),
        total_fuel=float(fuel.sum()),
        total_co2=float(fuel.sum() * router.fuel.co2),
        assumptions=unique(notes, way.notes.assumptions, usual),
        warnings=tuple(doubts),
        _legs=way,
        **figures,
    )


def _sailed(
    router: Router, legs: Legs, thickness: Floats, limit: Floats, seed: int
) -> tuple[dict[str, Any], list[str]]:
    """Each leg's speeds, rams a metre, share of runs stuck, and fuel a second."""
    ship, free = router.ship, legs.channel == 0
    parts = [*router.parts(thickness * free, legs.cover)]
    if (brash := ~free | (thickness == 0)).any():  # open water is a channel with nothing in it
        parts.append((brash, in_channel(ship, legs.channel[brash])))
    figures: dict[str, Any] = {}
    doubts = []
    for cells, part in parts:
        cruise = np.minimum(speeds(part), limit[cells])
        force = part.resistance(np.maximum(cruise, ship.least_speed))
        doubts += speed_doubts(part, cruise)
        if cells is not brash:
            doubts += router.unlike_ships(part, cruise)
        layer = frozen_layer(replace(part, method=ship.method))
        found = _in_ice(
            part, layer, legs.ridges[cells], legs.keel[cells], cruise, limit[cells], seed
        )
        eased, power = found.pop("eased"), np.full(len(cruise), full := ship.drive.shaft_power)
        for speed in np.unique(cruise[cruise == limit[cells]]):
            held = (cruise == speed) & (cruise == limit[cells])
            power[held] *= throttle(ship.drive, speed, force[held]) ** 3
        burn = router.fuel.rate
        found["burn"] = eased * burn(power, full) + (1 - eased) * burn(full, full)
        for name, values in found.items():
            figures.setdefault(name, np.zeros(len(limit)))[cells] = values
    return figures, doubts


def _in_ice(
    ship: Balance,
    layer: Balance,
    ridges: Floats,
    keel: Floats,
    cruise: Floats,
    limit: Floats,
    seed: int,
) -> dict[str, Floats]:
    rammed = ramming(ship, cruise, limit)
    speed = np.fmax(cruise, rammed.speed)
    cruise = np.where(speed > cruise, 0, cruise)
    low, high, eased = speed.copy(), speed.copy(), np.ones(len(speed))
    rams, stuck = 1 / np.where(rammed.gained > 0, rammed.gained, np.inf), (speed == 0) * 1.0
    if (i := np.flatnonzero((ridges > 0) & (speed > 0))).size:
        end = np.nan_to_num(rammed.speed[i])  # a ram is best ended at the mean speed of ramming
        runs = through_ridges(
            ship.cells(i), layer.cells(i), ridges[i], keel[i], cruise[i], limit[i], end, seed
        )
        # By luck the runs can come out a little quicker than the same ice without ridges.
        mean = np.minimum(runs.speed, speed[i])
        low[i], high[i] = np.minimum(runs.low, mean), np.clip(runs.high, mean, speed[i])
        speed[i], eased[i], stuck[i] = mean, runs.eased, runs.stuck
        rams[i] = np.maximum(runs.rams, rams[i])
    spread = {"speed_low": low, "speed_high": high}
    return {"speed": speed, **spread, "rams": rams, "stuck_share": stuck, "eased": eased}


def _channel_doubts(ship: Balance, legs: Legs, speed: Floats, limit: Floats) -> list[str]:
    if not (brash := legs.channel > 0).any():
        return []
    slower = brash.copy()
    in_sheet = speeds(unbroken(ship, legs.channel[brash]))
    slower[brash] = speed[brash] < np.minimum(in_sheet, limit[brash])
    return [worse_than_unbroken(f"On {legs.named(slower)} the channel")] if slower.any() else []


def _leg_doubts(legs: Legs, sailed: Any, stuck: Floats, operation: Any) -> list[str]:
    risky = sailed & (stuck > 0)
    most = 100 * stuck.max(where=risky, initial=0)
    texts = {
        "unsailable": (
            ~sailed,
            "The ship cannot sail {}, even by ramming, so there are no totals.",
        ),
        "polaris": (
            np.asarray(operation == "special"),
            "By POLARIS, {} should not be planned without special consideration. It sets no "
            "speed there, so none is kept.",
        ),
        "beset": (
            risky,
            f"On {{}} the ship sticks in a ridge in up to {most:.2g} % of its miles. The time to "
            "get free is not counted.",
        ),
    }
    return [
        warning(code, text.format(legs.named(which)))
        for code, (which, text) in texts.items()
        if which.any()
    ]
