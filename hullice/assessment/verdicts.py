"""One requirement at a time: the power that it needs, by what `predict` and `iceclass` give."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from hullice._display import rough
from hullice.assessment.brief import Requirement
from hullice.errors import NotApplicableError
from hullice.ice import Ice
from hullice.notes import Notes, guess, without
from hullice.performance.answer import Answer
from hullice.performance.heavy_ice.channel import untested
from hullice.performance.heavy_ice.point import check_obstacles, obstacles_in
from hullice.performance.heavy_ice.ridge import ridge_of
from hullice.performance.ice_class import ice_class_power
from hullice.performance.ship import Balance, Ship
from hullice.performance.sizing import engine_for, engines
from hullice.performance.solve import at_speed, solve
from hullice.units import KNOT

_MOST_POWER = 1e9  # watts: several times that of any ship
_CLOSE = 1.002  # the search for a ridge's power ends within this factor
_UPPER_ONLY = guess(
    "upper-waterline",
    "The class's engine output is for this draft alone. A lighter ice waterline may need more.",
)


@dataclass(frozen=True, eq=False)
class Verdict:
    """The shaft `power` that a requirement needs, in watts and with no margin, and its band.

    They are NaN where there is none; `problem` then says why. `met` is None without an engine, and
    where the requirement cannot be judged. `outcome` is what the ship does with its engine.
    """

    name: str
    asks: str
    power: float = np.nan
    power_low: float = np.nan
    power_high: float = np.nan
    met: bool | None = None
    outcome: str = ""
    problem: str = ""
    assumptions: tuple[str, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    answer: Answer | None = field(default=None, repr=False)


def verdict_on(ship: Ship, asked: Requirement) -> Verdict:
    judge = _in_ice
    if asked.obstacles:
        judge = _in_ridge if "ridge" in asked.obstacles else _in_channel
    found = judge(ship, asked, Verdict(asked.name, str(asked)))
    met = suffices(ship, found.power)
    if np.isnan(found.power) and not found.problem:
        problem = "No engine makes this speed, since no thrust is left at it even in open water."
        if ship.has_engine and (table := ship.drive.table) and table.thrust[-1] > 0:
            met, problem = None, "It cannot be judged. The thrust table ends below this speed."
        found = replace(found, problem=problem)
    return replace(found, met=met, assumptions=(*asked.assumptions, *found.assumptions))


def suffices(ship: Ship, power: float) -> bool | None:
    """Whether the ship's engine has this power, but for rounding. None if it has no engine."""
    return bool(power <= ship.drive.shaft_power * (1 + 1e-9)) if ship.has_engine else None


def _in_ice(ship: Ship, asked: Requirement, blank: Verdict) -> Verdict:
    answer = solve(ship, asked.ice, np.asarray(asked.speed))
    power, low, high = map(float, answer["power"].ends.values())
    outcome = ""
    if ship.has_engine:
        outcome, thickest = _makes(answer.value("attainable_speed")), answer.value("capability")
        if 0 < thickest < np.inf and asked.ice.concentration is None:
            outcome += f", and makes {asked.speed / KNOT:.4g} kn in {rough(thickest)} m"
    return replace(
        blank,
        power=power,
        power_low=low,
        power_high=high,
        outcome=outcome,
        assumptions=_relevant(answer.assumptions),
        warnings=(*_relevant(answer.warnings), *_pack_doubts(asked.ice)),
        answer=answer,
    )


def _makes(speed: float) -> str:
    return f"makes {rough(speed / KNOT)} kn" if speed else "is stopped"


def _pack_doubts(ice: Ice) -> list[str]:
    if ice.concentration is None:
        return []
    (text,) = untested("pack ice")
    if ice.floe is None:
        text += (
            " It is taken as broken into floes under half the beam; larger ones resist far more."
        )
    return [text]


def _relevant(notes: tuple[str, ...]) -> tuple[str, ...]:
    """Neither ramming nor the limiting thickness is shown, and pack ice has its own warning."""
    return tuple(
        without(
            notes,
            "untested",
            "ramming",
            "stuck",
            "far-limit",
            "too-thick",
            "presawn",
            "small-floes",
        )
    )


def _in_channel(ship: Ship, asked: Requirement, blank: Verdict) -> Verdict:
    in_ice, speed, notes = ship.in_ice(asked.ice), np.asarray(asked.speed), Notes()
    channel, _ = obstacles_in(in_ice, speed, asked.obstacles, False, notes)
    assert channel
    outcome = "" if channel.attainable_speed is None else _makes(channel.attainable_speed)
    answer = replace(at_speed(in_ice, speed), channel=channel)
    return replace(
        blank,
        power=float(channel.power),
        outcome=outcome,
        assumptions=(*notes.assumptions,),
        warnings=(*notes.warnings,),
        answer=answer,
    )


def _in_ridge(ship: Ship, asked: Requirement, blank: Verdict) -> Verdict:
    in_ice, speed = ship.in_ice(asked.ice), np.asarray(asked.speed)
    check_obstacles(ship.method, asked.obstacles)
    power = _least_power(in_ice, asked)
    problem = "" if power < np.inf else f"No engine up to {_MOST_POWER / 1e6:,.0f} MW passes it."
    if not ship.has_engine and not problem:  # the figure shows the engine that it needs
        in_ice = replace(in_ice, propulsion=engines(in_ice)(np.asarray(power)))
    around, notes = at_speed(in_ice, speed), Notes()
    _, ridge = obstacles_in(in_ice, speed, asked.obstacles, False, notes)
    outcome = ""
    if ship.has_engine and ridge and ridge.rams is not None:
        rams = {0: "passes at one go", 1: "passes with 1 ram"}
        outcome = (
            "sticks"
            if np.isnan(ridge.rams)
            else rams.get(round(ridge.rams), f"passes with {ridge.rams:.0f} rams")
        )
    return replace(
        blank,
        power=np.nan if problem else power,
        outcome=outcome,
        problem=problem,
        assumptions=(*without(around.assumptions, "band"), *notes.assumptions),
        warnings=(
            *without(around.warnings, "light-ice", "outside-band"),
            *without(notes.warnings, "beset"),
        ),
        answer=replace(around, ridge=ridge),
    )


def _least_power(ship: Balance, asked: Requirement) -> float:
    """That passes the ridge within the rams allowed; infinite if none does."""
    with_power, keel = engines(ship), asked.obstacles["ridge"]

    def passes(power: float) -> bool:
        driven = replace(ship, propulsion=with_power(np.asarray(power)))
        ridge = ridge_of(driven, keel, asked.obstacles.get("consolidated"), asked.speed)
        return ridge.rams is not None and ridge.rams <= asked.rams

    # Starting from the ship's own engine, the search agrees with what that engine does.
    start = ship.drive if ship.has_engine else engine_for(ship, np.asarray(3 * KNOT))
    return _least(passes, float(np.fmax(start.shaft_power, 1e3)))


def _least(passes: Callable[[float], bool], start: float) -> float:
    low = high = start
    if passes(start):
        while passes(low := low / 2) and low > start / 1000:
            high = low
    else:
        while not passes(high := 2 * high):
            low = high
            if high > _MOST_POWER:
                return np.inf
    while high > _CLOSE * low:
        middle = (low * high) ** 0.5
        low, high = (low, middle) if passes(middle) else (middle, high)
    return high


def class_verdict(ship: Ship, ice_class: str, blank: Verdict) -> Verdict:
    screws, diameter = ship.propulsion.screws, ship.propulsion.diameter
    if diameter is None:
        raise NotApplicableError("The rule needs the propellers' diameter (`diameter=`).")
    needed = ice_class_power(
        ship.hull, ice_class, diameter=diameter, propellers=screws.count, propeller_type=screws.kind
    )
    return replace(
        blank,
        power=float(needed.power),
        met=suffices(ship, float(needed.power)),
        assumptions=(_UPPER_ONLY, *without(needed.assumptions, "length", "bulb")),
        warnings=needed.warnings,
    )
