"""Net thrust against speed: from bollard pull, from power and propellers, or from a table.

Net thrust is what is left of the propellers' thrust after open-water resistance, so it
balances the ice resistance alone.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from inspect import signature
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullice._frozen import altered, fill
from hullice.errors import InputError, unknown
from hullice.geometry.hull import Hull
from hullice.ice import shape_of
from hullice.notes import Notes, guess, note, warning, without
from hullice.performance.propellers import (
    EFFICIENCY,
    Propellers,
    effective_power,
    power_curve,
    propellers_of,
)
from hullice.performance.thrust_table import ThrustCurve, thrust_curve
from hullice.units import KNOT, Floats, checked, span_text
from hullice.units.arrays import Holder, cellwise

_ESTIMATED_FROM = ("power", "propellers", "diameter", "propeller_type")
_THRUST_CURVE = note(
    "thrust-curve",
    "Net thrust is the pull times 1 - u/3 - 2u²/3, where u is the share of the open-water speed.",
)
_MOST_DIAMETER = 12.0  # m: about the largest propeller built
_MOST_EFFICIENCY = 0.75  # effective over shaft power: few ships of any kind do better


@dataclass(frozen=True, init=False, eq=False)
class Propulsion(Holder):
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

    bollard_pull: Floats
    open_water_speed: Floats  # None until it is found for a hull
    power: Floats | None
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    _table: ThrustCurve | None = field(repr=False)
    _screws: Propellers = field(repr=False)
    _exponent: float = field(repr=False)  # power goes as pull to this
    _speed_given: bool = field(repr=False)
    _installed: bool = field(repr=False)  # False for the stand-in of `unsized`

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
        pull, top, watts, size = (
            None if value is None else checked(name, value, positive=True)
            for name, value in (
                ("bollard pull", bollard_pull),
                ("open-water speed", open_water_speed),
                ("power", power),
                ("propeller diameter", diameter),
            )
        )
        shape_of(*(value for value in (pull, top, watts, size) if value is not None))
        screws, table = propellers_of(propellers, propeller_type), None
        notes = Notes()
        if thrust_table is not None:
            if pull is not None:
                raise InputError("Give `bollard_pull=` or `thrust_table=`, not both.")
            table, told = thrust_curve(thrust_table, top)
            pull, top = table.thrust[0], table.speed[-1]
            notes.assumptions.extend(told)
        elif pull is not None:
            notes.add(note("pull", f"Bollard pull {span_text(pull / 1e3)} kN."))
        elif watts is None:
            raise InputError(
                "The ship's thrust is not known. Give `power=`, `bollard_pull=` or `thrust_table=`."
            )
        exponent = 1.0 if pull is None and size is None else 1.5
        pull, watts = _pull_and_power(pull, watts, size, screws, notes)
        if table is None:
            notes.add(_THRUST_CURVE)
        if size is not None and np.any(size > _MOST_DIAMETER):
            text = (
                f"A propeller diameter of {span_text(size)} m is beyond any ship's; check its unit"
            )
            notes.add(warning("diameter-unit", f"{text} (`diameter=`)."))
        if top is not None and np.any(top > 50 * KNOT):
            text = f"An open-water speed of {span_text(top / KNOT)} kn is unusual; check its unit."
            notes.add(warning("speed-unit", text))
        elif top is not None and table is None:
            notes.add(note("top-speed", f"The open-water speed is {span_text(top / KNOT)} kn."))
        fill(
            self,
            bollard_pull=pull[()],
            open_water_speed=None if top is None else top[()],
            power=None if watts is None else watts[()],
            assumptions=tuple(notes.assumptions),
            warnings=tuple(notes.warnings),
            _table=table,
            _screws=screws,
            _exponent=exponent,
            _speed_given=top is not None,
            _installed=True,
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
        if borrowed and not drive._table and _too_fast(hull, drive):
            knots = own.pop("open_water_speed") / KNOT
            text = f"The ship file has {knots:.4g} kn in open water, but this power could not make"
            doubts.append(warning("top-speed", f"{text} that speed, so a lower one is found."))
            drive = cls(**own | changes)
        notes = [f"The ship file's {key} gives way to the options." for key in dropped]
        drive = altered(
            drive, assumptions=(*drive.assumptions, *notes), warnings=(*drive.warnings, *doubts)
        )
        return _with_speed(hull, drive)

    @property
    def _shaft_power(self) -> Floats:
        """The power, or else that which usually gives this pull."""
        return self.bollard_pull / self._screws.pull_per_watt if self.power is None else self.power

    @cellwise
    def net_thrust(self, speed: ArrayLike) -> Floats:
        """The thrust left for the ice at `speed`, in newtons; zero from the open-water speed up."""
        if table := self._table:  # it is stretched, where the engine has been given another size
            in_table = np.asarray(speed) * (table.speed[-1] / self.open_water_speed)
            share = self.bollard_pull / table.thrust[0]
            return share * np.interp(in_table, table.speed, table.thrust, right=0)
        if self.open_water_speed is None:
            raise InputError(
                "Thrust falls with speed. Give `open_water_speed=`, or have it found for a hull "
                "by Propulsion.from_ship."
            )
        return thrust_of(self.bollard_pull, self.open_water_speed, np.asarray(speed))


def thrust_of(pull: Floats, top: Floats, speed: Floats) -> Floats:
    u = np.minimum(speed / top, 1)
    return pull * (1 - u) * (1 + 2 * u / 3)  # 1 − u/3 − 2u²/3


def _pull_and_power(
    pull: Any, watts: Any, size: Floats | None, screws: Propellers, notes: Notes
) -> tuple[Floats, Floats | None]:
    """Each from the other, where one is not given and the propellers tell."""
    if size is None:
        if pull is None:
            rule = f"{1e3 * screws.pull_per_watt:g} kN of pull for each MW"
            notes.add(
                guess("pull-rule", f"The propellers give {rule} (`diameter=` or `bollard_pull=`).")
            )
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
            notes.add(
                (warning if np.any(abs(np.log(pull / estimate)) > np.log(2)) else note)(
                    "power", text
                )
            )
    notes.assumptions.extend(screws.assumptions)
    return pull, watts


def has_engine(hull: Hull, changes: Mapping[str, Any]) -> bool:
    return not {"power", "bollard_pull", "thrust_table"}.isdisjoint({*hull.propulsion, *changes})


def unsized(hull: Hull, **changes: Any) -> Propulsion:
    """Propellers without an engine, for finding the power needed.

    The engine that stands in is the one that would make the open-water speed, if that is given.
    """
    keywords = hull.propulsion | changes
    drive = Propulsion(**keywords, power=1e6)
    if drive._speed_given and hull.hydrostatics:
        drive = Propulsion(
            **keywords, power=effective_power(hull, drive.open_water_speed) / EFFICIENCY
        )
    notes = without(drive.assumptions, "pull")
    if "diameter" in keywords:
        size = span_text(keywords["diameter"])
        notes.append(f"Pull is estimated from power, on {drive._screws} of {size} m.")
    return altered(drive, assumptions=tuple(notes), _installed=False)


def sized_or_not(hull: Hull, drive: Propulsion | None, changes: dict[str, Any]) -> Propulsion:
    """The drive with a power: that given, or the ship file's with `changes`, or else `unsized`."""
    for name in changes.keys() - (known := signature(Propulsion).parameters).keys():
        raise unknown("keyword", name, known)
    if drive is None:
        drive = (Propulsion.from_ship if has_engine(hull, changes) else unsized)(hull, **changes)
    elif changes:
        raise InputError(f"`{min(changes)}=` belongs in the Propulsion that was given.")
    if not isinstance(drive, Propulsion) or drive.power is not None:
        return drive
    rule = f"{1e3 * drive._screws.pull_per_watt:g} kN of pull for each MW"
    told = guess("pull-rule", f"Power is found from {rule} (`power=` or `diameter=`).")
    return altered(
        drive, power=drive._shaft_power, _exponent=1, assumptions=(*drive.assumptions, told)
    )


def drive_of(hull: Hull, drive: Propulsion | None) -> Propulsion:
    """The propulsion that was given, or else the ship file's, as it drives this hull."""
    if not isinstance(hull, Hull):
        raise InputError("Give a hull from hullice.load first.")
    if not isinstance(drive, Propulsion | None):
        raise InputError("Give the thrust as hullice.Propulsion(power=...).")
    drive = _with_speed(hull, drive or Propulsion.from_ship(hull))
    drive.refuse_gaps()
    doubts = _too_fast(hull, drive) if drive._installed and drive._speed_given else []
    drive = altered(drive, warnings=(*drive.warnings, *doubts))
    if not hull.astern:
        return drive
    if drive._table:
        told = guess("astern-pull", "The thrust table is taken as that astern.")
        return altered(drive, assumptions=(*drive.assumptions, told))
    screws = drive._screws
    text = (
        f"Astern, the pull is {screws.astern:.0%} of that ahead, as for a {screws.kind} propeller"
    )
    told = guess("astern-pull", f"{text} (`propeller_type=`).")
    return altered(
        drive,
        bollard_pull=screws.astern * drive.bollard_pull,
        assumptions=(told, *drive.assumptions),
    )


def _with_speed(hull: Hull, drive: Propulsion) -> Propulsion:
    if drive._speed_given:
        return drive
    top = np.interp(drive._shaft_power, *power_curve(hull))
    found = f"of {span_text(np.round(top / KNOT, 1))} kn " * drive._installed
    told = guess(
        "top-speed", f"The open-water speed {found}is found from the power (`open_water_speed=`)."
    )
    return altered(
        drive, open_water_speed=top, assumptions=(*without(drive.assumptions, "top-speed"), told)
    )


def _too_fast(hull: Hull, drive: Propulsion) -> list[str]:
    """A warning if the engine could not drive the hull at its open-water speed."""
    if hull.hydrostatics is None or not drive._speed_given:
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
