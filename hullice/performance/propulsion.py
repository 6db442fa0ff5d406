"""`Propulsion`: a drive from what the user knows of it, and that drive in a hull."""

from collections.abc import Mapping
from dataclasses import dataclass
from inspect import signature
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from hullice._frozen import altered, fill
from hullice.errors import InputError, unknown
from hullice.geometry.hull import Hull
from hullice.ice import shape_of
from hullice.notes import Note, Notes, guess, note, warning, without
from hullice.performance.drive import Drive, Shafts
from hullice.performance.propellers import Propellers, effective_power, power_curve, propellers_of
from hullice.performance.thrust_table import thrust_curve
from hullice.units import KNOT, Floats, checked, span_text
from hullice.units.arrays import cellwise

Machinery = TypeVar("Machinery", bound=Drive | Shafts)
NO_ENGINE = "The ship's thrust is not known. Give `power=`, `bollard_pull=` or `thrust_table=`."
_ENGINE = {"power", "bollard_pull", "thrust_table"}
_ESTIMATED_FROM = ("power", "propellers", "diameter", "propeller_type")
_THRUST_CURVE = note(
    "thrust-curve",
    "Net thrust is the pull times 1 - u/3 - 2u²/3, where u is the share of the open-water speed.",
)
_MOST_DIAMETER = 12.0  # m: about the largest propeller built
_MOST_EFFICIENCY = 0.75  # effective over shaft power: few ships of any kind do better


@dataclass(frozen=True, init=False, eq=False)
class Propulsion(Drive):
    """A ship's thrust: from its bollard pull, from its power, or from a table.

    A pull or a table comes before the estimate from power; a `power` beside it is the power
    that gives it. Pull, power, diameter and speed may be arrays, which broadcast with the ice.

    Parameters
    ----------
    bollard_pull
        In newtons.
    open_water_speed
        At full power, in m/s. By default found from the power and the hull that it drives.
    power
        On all shafts together, in watts.
    propellers, diameter
        Their number, from 1 to 3, and their size in metres.
    propeller_type
        "controllable" (the default), "fixed", "electric" or "pod", each with or without "nozzle".
    thrust_table
        A file, or (speeds in m/s, net thrusts in newtons).

    Examples
    --------
    >>> drive = Propulsion(power=10e6, propellers=1, diameter=5, open_water_speed=8)
    >>> drive.net_thrust([0, 2, 8]).round(-3).tolist()
    [1059000.0, 926000.0, 0.0]
    """

    @cellwise
    def __init__(
        self,
        *,
        bollard_pull: ArrayLike | None = None,
        open_water_speed: ArrayLike | None = None,
        power: ArrayLike | None = None,
        propellers: int | None = None,
        diameter: ArrayLike | None = None,
        propeller_type: str | None = None,
        thrust_table: str | Path | tuple[ArrayLike, ArrayLike] | None = None,
    ) -> None:
        pull, watts = _positive("bollard pull", bollard_pull), _positive("power", power)
        top = _positive("open-water speed", open_water_speed)
        size = _positive("propeller diameter", diameter)
        shape_of(*(value for value in (pull, top, watts, size) if value is not None))
        screws, table = propellers_of(propellers, propeller_type), None
        notes = Notes()
        if thrust_table is not None:
            if pull is not None:
                raise InputError("Give `bollard_pull=` or `thrust_table=`, not both.")
            table, of_table = thrust_curve(thrust_table, top)
            pull, top = table.thrust[0], table.speed[-1]
            notes.assumptions.extend(of_table.assumptions)
            notes.warnings.extend(of_table.warnings)
        elif pull is not None:
            notes.add(note("pull", f"Bollard pull {span_text(pull / 1e3)} kN."))
        elif watts is None:
            raise InputError(NO_ENGINE)
        exponent = 1.0 if pull is None and size is None else 1.5
        pull, watts = _pull_and_power(pull, watts, size, screws, notes)
        _note_speed_and_size(top, size, table is None, notes)
        fill(
            self,
            bollard_pull=pull[()],
            open_water_speed=None if top is None else top[()],
            power=None if watts is None else watts[()],
            assumptions=tuple(notes.assumptions),
            warnings=tuple(notes.warnings),
            table=table,
            screws=screws,
            diameter=None if size is None else size[()],
            exponent=exponent,
            speed_given=top is not None,
        )

    @classmethod
    @cellwise
    def from_ship(cls, hull: Hull, **changes: Any) -> "Propulsion":
        """The `[propulsion]` of a hull's ship file, with any of the keywords changed."""
        own = dict(hull.propulsion)
        outdated: list[str] = []
        if "thrust_table" in changes:
            outdated += ["bollard_pull", "open_water_speed"]
        elif "bollard_pull" in changes:
            outdated += ["thrust_table"]
        elif any(key in own and key in changes for key in _ESTIMATED_FROM):
            # What was measured belongs to the machinery that the file describes.
            outdated += ["bollard_pull", "thrust_table"]
        dropped = [key for key in outdated if own.pop(key, None) is not None and key not in changes]
        drive, doubts = cls(**own | changes), []
        borrowed = "power" in changes and "open_water_speed" in own.keys() - changes.keys()
        if borrowed and not drive.table and too_fast(hull, drive):
            knots = own.pop("open_water_speed") / KNOT
            text = f"The ship file has {knots:.4g} kn in open water, but this power could not make"
            doubts.append(warning("top-speed", f"{text} that speed, so a lower one is found."))
            drive = cls(**own | changes)
        notes = [
            guess("replaced", f"The ship file's {key} gives way to the machinery that is given.")
            for key in dropped
        ]
        drive = altered(
            drive, assumptions=(*drive.assumptions, *notes), warnings=(*drive.warnings, *doubts)
        )
        return _with_speed(hull, drive)


def _positive(name: str, value: ArrayLike | None) -> Floats | None:
    return None if value is None else checked(name, value, positive=True)


def _note_speed_and_size(
    top: Floats | None, size: Floats | None, usual: bool, notes: Notes
) -> None:
    """`usual` is whether the thrust follows the usual curve, and no table."""
    if usual:
        notes.add(_THRUST_CURVE)
    if size is not None and np.any(size > _MOST_DIAMETER):
        text = f"A propeller diameter of {span_text(size)} m is beyond any ship's; check its unit"
        notes.add(warning("diameter-unit", f"{text} (`diameter=`)."))
    if top is not None and np.any(top > 50 * KNOT):
        text = f"An open-water speed of {span_text(top / KNOT)} kn is unusual; check its unit."
        notes.add(warning("speed-unit", text))
    elif top is not None and usual:
        notes.add(note("top-speed", f"The open-water speed is {span_text(top / KNOT)} kn."))


def _pull_rule(screws: Propellers) -> str:
    return f"{1e3 * screws.pull_per_watt:g} kN of pull for each MW"


def _guessed_pull(screws: Propellers) -> Note:
    text = f"The propellers give {_pull_rule(screws)} (`diameter=` or `bollard_pull=`)."
    return guess("pull-rule", text)


def _pull_and_power(
    pull: Any, watts: Any, size: Floats | None, screws: Propellers, notes: Notes
) -> tuple[Floats, Floats | None]:
    """Each from the other, where one is not given and the propellers tell."""
    if size is None:
        if pull is None:
            notes.add(_guessed_pull(screws))
            return screws.pull(watts, None), watts
        if watts is not None:
            notes.add(note("power", f"The pull is taken as that at {span_text(watts / 1e3)} kW."))
        return pull, watts
    on = f"on {screws} of {span_text(size)} m"
    if watts is None:
        watts = (pull / screws.pull(np.ones(()), size)) ** 1.5
        notes.add(
            note("power", f"Power {span_text(watts / 1e3)} kW, estimated from the pull {on}.")
        )
    else:
        estimate, power = screws.pull(watts, size), f"{span_text(watts / 1e3)} kW"
        if pull is None:
            pull = estimate
            text = f"Bollard pull {span_text(pull / 1e3)} kN, estimated from {power} {on}."
            notes.add(note("pull", text))
        else:
            text = (
                f"The pull is taken as given, at {power}; that power {on} would give about "
                f"{span_text(estimate / 1e3)} kN."
            )
            twice_or_half = np.any(abs(np.log(pull / estimate)) > np.log(2))
            notes.add(warning("power", text) if twice_or_half else note("power", text))
    notes.assumptions.extend(screws.assumptions)
    return pull, watts


def has_engine(hull: Hull, changes: Mapping[str, Any]) -> bool:
    return not _ENGINE.isdisjoint({*hull.propulsion, *changes})


def machinery(keywords: Mapping[str, Any]) -> Propulsion | Shafts:
    """From keywords of `Propulsion`, which need not name an engine."""
    if _ENGINE & keywords.keys():
        return Propulsion(**keywords)
    screws = propellers_of(keywords.get("propellers"), keywords.get("propeller_type"))
    top = _positive("open-water speed", keywords.get("open_water_speed"))
    size = _positive("propeller diameter", keywords.get("diameter"))
    notes = Notes([_guessed_pull(screws)] if size is None else [*screws.assumptions])
    _note_speed_and_size(top, size, True, notes)
    if size is not None:
        notes.add(
            note("pull", f"Pull is estimated from power, on {screws} of {span_text(size)} m.")
        )
    return Shafts(screws, size, top, tuple(notes.assumptions), tuple(notes.warnings))


def propulsion_of(hull: Hull, drive: Drive | None, changes: Mapping[str, Any]) -> Drive | Shafts:
    """The drive that was given, or else what the ship file has, with `changes`."""
    for name in changes.keys() - (known := signature(Propulsion).parameters).keys():
        raise unknown("keyword", name, known)
    if drive is not None and changes:
        raise InputError(f"`{min(changes)}=` belongs in the Propulsion that was given.")
    if drive is not None:
        return drive
    if has_engine(hull, changes):
        return Propulsion.from_ship(hull, **changes)
    return machinery(hull.propulsion | dict(changes))


def with_power(drive: Machinery) -> Machinery:
    """For an answer in watts, where only the thrust is known."""
    if not isinstance(drive, Drive) or drive.power is not None:
        return drive
    text = f"Power is found from {_pull_rule(drive.screws)} (`power=` or `diameter=`)."
    notes = (*drive.assumptions, guess("pull-rule", text))
    return altered(drive, power=drive.shaft_power, exponent=1, assumptions=notes)


def installed(hull: Hull, drive: Machinery) -> Machinery:
    """As it drives this hull: with its open-water speed, and with less pull astern."""
    if not isinstance(drive, Drive | Shafts):
        raise InputError("Give the thrust as hullice.Propulsion(power=...).")
    drive = _with_speed(hull, drive)
    drive.refuse_gaps()
    if isinstance(drive, Drive):
        drive = altered(drive, warnings=(*drive.warnings, *too_fast(hull, drive)))
    if not hull.astern:
        return drive
    if isinstance(drive, Drive) and drive.table:
        astern = guess("astern-pull", "The thrust table is taken as that astern.")
        return altered(drive, assumptions=(*drive.assumptions, astern))
    share, kind = drive.screws.astern, drive.screws.kind
    text = f"Astern, the pull is {share:.0%} of that ahead, as for a {kind} propeller"
    astern = guess("astern-pull", f"{text} (`propeller_type=`).")
    drive = altered(drive, assumptions=(astern, *drive.assumptions))
    if isinstance(drive, Drive):
        drive = altered(drive, bollard_pull=share * drive.bollard_pull)
    return drive


def _with_speed(hull: Hull, drive: Machinery) -> Machinery:
    """With the open-water speed that its power gives, unless one was given."""
    what = "The open-water speed"
    if isinstance(drive, Drive) and not drive.speed_given:
        top = np.interp(drive.shaft_power, *power_curve(hull))
        drive = altered(drive, open_water_speed=top)
        what += f" of {span_text(np.round(top / KNOT, 1))} kn"
    elif drive.open_water_speed is not None:
        return drive
    found = guess("top-speed", f"{what} is found from the power (`open_water_speed=`).")
    return altered(drive, assumptions=(*without(drive.assumptions, "top-speed"), found))


def too_fast(hull: Hull, drive: Drive) -> list[str]:
    """A warning if the engine could not drive the hull at its open-water speed."""
    if hull.hydrostatics is None or not drive.speed_given:
        return []
    top = drive.open_water_speed
    needed = effective_power(hull, top)
    if drive.power is not None and np.any(needed > _MOST_EFFICIENCY * drive.power):
        text = (
            f"At {span_text(top / KNOT)} kn the hull alone takes {span_text(needed / 1e3)} kW of "
            f"effective power, so {span_text(drive.power / 1e3)} kW could not make that speed. "
            "Check both, or leave `open_water_speed=` out."
        )
    elif np.any(needed / top > 1.5 * drive.bollard_pull):  # with room for the estimate's error
        text = (
            "The bollard pull is far below the hull's resistance at its open-water speed, so "
            "the ship could not make that speed. Check both, and their units."
        )
    else:
        return []
    return [warning("top-speed", text)]
