"""`assess`: a ship against a brief."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hullice._display import megawatts, table_html
from hullice._frozen import altered
from hullice.assessment.brief import Brief, brief_of
from hullice.assessment.verdicts import Verdict, class_verdict, suffices, verdict_on
from hullice.errors import HulliceError, HulliceWarning, InputError
from hullice.geometry.hull import Hull
from hullice.loads.formulas import hull_displacement
from hullice.loads.plating import IceBelt, baltic_plating, polar_plating
from hullice.loads.polar import PolarClassLoads, polar_class_loads
from hullice.methods.blocks import arrays_of
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.registry import MethodLike
from hullice.notes import Notes, beyond, unique, warn, warning, without, without_settings
from hullice.performance.propulsion import Propulsion, too_fast
from hullice.performance.ship import Ship, ship_from_arguments
from hullice.units.frames import Columns, Tabular


@dataclass(frozen=True, eq=False)
class Assessment(Tabular):
    """A ship against a brief, in SI.

    Each of the `requirements` has a `name`, the `power` that it needs with `power_low` and
    `power_high`, and whether it is `met`; all these are without the margin. `governing` names the
    one that needs most, and `power` is that with the `margin`. `installed` is the engine's power.
    `plating` has the ice belt of each class, and `polar` the Polar Class's design loads.
    """

    method: str
    requirements: tuple[Verdict, ...]
    governing: str | None
    power: float
    margin: float
    installed: float | None
    plating: tuple[IceBelt, ...]
    polar: PolarClassLoads | None = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    ship: Ship = field(repr=False)
    files: tuple[Path, ...] = field(repr=False)

    @property
    def met(self) -> bool | None:
        """Whether the engine meets the whole brief, with its margin; None if that is not known."""
        found = [verdict.met for verdict in self.requirements]
        if self.installed is None or not found:
            return None
        if False in found or self._lacks_margin:
            return False
        return None if None in found else True

    @property
    def _lacks_margin(self) -> bool:
        return self.governing is not None and not suffices(self.ship, self.power)

    def summary(self) -> str:
        """The verdict, in a few sentences."""
        unjudged = [verdict.name for verdict in self.requirements if verdict.problem]
        failed = [verdict.name for verdict in self.requirements if verdict.met is False]
        sentences = []
        if self.installed is not None and (failed or self.governing):
            judged = "the requirements that can be judged" if unjudged else "every requirement"
            outcome = f"meets {judged if unjudged else 'the brief'}"
            if failed:
                outcome = f"does not meet the brief. It fails: {'; '.join(failed)}"
            elif self._lacks_margin:
                outcome = f"meets {judged}, but not the margin of {100 * self.margin:g} %"
            sentences.append(f"With {megawatts(self.installed)} the ship {outcome}.")
        if unjudged:
            sentences.append(f"No power is found for: {'; '.join(unjudged)}.")
        if self.governing:
            lead = "Of the rest, the hardest" if unjudged else "The governing requirement"
            needs = megawatts(self.power / (1 + self.margin))
            if self.margin:
                needs += f", or {megawatts(self.power)} with a margin of {100 * self.margin:g} %"
            sentences.append(f"{lead} is “{self.governing}”, which needs {needs}.")
        if self.polar:
            sentences.append(f"{self.polar.polar_class} sets no power, and is not judged.")
        return " ".join(sentences) or "The brief has no requirement that sets a power."

    def _conditions(self) -> Columns:
        return {"requirement": ([verdict.name for verdict in self.requirements], "")}

    def _figures(self) -> Columns:
        units = {"power": "W", "power_low": "W", "power_high": "W", "met": ""}
        return {
            name: (np.array([getattr(one, name) for one in self.requirements], dtype=float), unit)
            for name, unit in units.items()
        }

    def _repr_html_(self) -> str:
        columns = {
            "Requirement": [verdict.name for verdict in self.requirements],
            "Power, MW": [verdict.power / 1e6 for verdict in self.requirements],
            "Met": [{True: "yes", False: "no", None: "–"}[one.met] for one in self.requirements],
        }
        return table_html(self.summary(), columns, self.warnings, self.assumptions)


def assess(
    hull: Hull,
    brief: str | Path | Mapping[str, Any],
    drive: Propulsion | None = None,
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
    **propulsion: Any,
) -> Assessment:
    """The power that each requirement of a brief needs, and whether the ship's engine meets it.

    Parameters
    ----------
    hull
        From `load` or `parametric`.
    brief
        A brief file's path, or a dict with that file's keys and units, such as knots.
    drive
        The engine and propellers. By default, those of the hull's ship file, if it has any.
    method, coefficients
        By default the ship file's method, or else `surface`.
    **propulsion
        In place of `drive`, keywords of `Propulsion` that change the ship file's, in SI.

    Returns
    -------
    Assessment
        A verdict on each requirement, the one that governs, and the power with the margin.

    References
    ----------
    Those of `predict`; Traficom (2021), for the Baltic classes; and IACS UR I2, second-hand.

    Examples
    --------
    >>> import hullice
    >>> brief = {"margin": "10%", "require": [{"name": "Level ice", "thickness": 1, "speed": 3}]}
    >>> found = assess(hullice.load("araon"), brief, power=12e6)
    >>> found.governing, found.met
    ('Level ice', True)
    """
    if not isinstance(hull, Hull):
        raise InputError("Give a hull from hullice.load first, and then the brief.")
    asked = brief_of(brief)
    ship = ship_from_arguments(hull, drive, propulsion, method, coefficients)
    if arrays_of(ship.propulsion):
        raise InputError("A brief is for one ship. Give single numbers for its propulsion.")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HulliceWarning)  # they are named, and issued as one
        found = _assessed(ship, asked)
    warn(found.warnings)
    return found


def _assessed(ship: Ship, brief: Brief) -> Assessment:
    verdicts = [
        _or_problem(partial(verdict_on, ship, asked), Verdict(asked.name, str(asked)))
        for asked in brief.requirements
    ]
    if brief.baltic:
        blank = Verdict(f"Ice class {brief.baltic}", "the Finnish-Swedish rule's engine output")
        verdicts.append(_or_problem(partial(class_verdict, ship, brief.baltic, blank), blank))
    hardest = max((v for v in verdicts if not v.problem), key=lambda v: v.power, default=None)
    power = hardest.power * (1 + brief.margin) if hardest else np.nan
    installed = float(ship.drive.shaft_power) if ship.has_engine else None

    notes = Notes()
    if hardest:
        notes.warnings.extend(_smaller_engine(ship, brief, power))
    rule = verdicts[-1].power if brief.baltic else np.nan
    polar, belts = _structure(ship.hull, brief, np.fmax(installed or power, rule), notes)
    of_ship = unique(ship.hull.warnings, ship.propulsion.warnings)
    assumed = unique(ship.hull.assumptions, ship.propulsion.assumptions)
    # The settings that the rest name are keys of the brief, and no options of this call.
    of_brief = beyond(
        assumed, *(v.assumptions for v in [*filter(None, [hardest]), *verdicts]), notes.assumptions
    )
    problems = [warning("unjudged", f"{v.name}: {v.problem}") for v in verdicts if v.problem]
    return Assessment(
        method=ship.method.name,
        requirements=tuple(verdicts),
        governing=hardest.name if hardest else None,
        power=power,
        margin=brief.margin,
        installed=installed,
        plating=belts,
        polar=polar,
        assumptions=unique(
            ship.hull.assumptions,
            map(without_settings, without(of_brief, "usual-ice")),
            assumed,
            map(without_settings, of_brief),
        ),
        warnings=unique(problems, of_ship, _named(verdicts, of_ship), notes.warnings),
        ship=ship,
        files=(*ship.hull.files, *brief.files),
    )


def _smaller_engine(ship: Ship, brief: Brief, power: float) -> list[str]:
    """A warning where the `power` found is the installed engine's, eased, and is no size for one.

    Net thrust is spent at the open-water speed, which so small an engine could not make.
    """
    if not ship.has_engine or ship.drive.table or power >= ship.drive.shaft_power:
        return []
    if not too_fast(ship.hull, altered(ship.drive, power=np.asarray(power))):
        return []
    slower = replace(ship, propulsion=altered(ship.drive, speed_given=False))
    needs = [
        _or_problem(partial(verdict_on, slower, asked), Verdict("", "")).power
        for asked in brief.requirements
    ]
    if (size := np.fmax.reduce(needs, initial=0) * (1 + brief.margin)) <= power:
        return []
    text = (
        f"These powers are for the installed engine, eased. An engine of only {megawatts(power)} "
        f"would be slower in open water, and would not do: a new one needs {megawatts(size)}."
    )
    return [warning("eased", text)]


def _or_problem(judge: Callable[[], Verdict], blank: Verdict) -> Verdict:
    """One requirement that cannot be judged costs only itself."""
    try:
        return judge()
    except HulliceError as error:
        return replace(blank, problem=f"It cannot be judged. {error}")


def _named(verdicts: Iterable[Verdict], of_ship: tuple[str, ...]) -> list[str]:
    """Each warning once, after the names of the requirements that it is about."""
    names: dict[str, list[str]] = {}
    for verdict in verdicts:
        for text in verdict.warnings:
            if text not in of_ship:
                names.setdefault(text, []).append(verdict.name)
    return [f"{'; '.join(about)}: {text}" for text, about in names.items()]


def _structure(
    hull: Hull, brief: Brief, power: float, notes: Notes
) -> tuple[PolarClassLoads | None, tuple[IceBelt, ...]]:
    """The Polar Class's loads, and the plating of each class for a ship of this `power`."""
    polar, belts = None, []
    if hull.volume is None and (brief.polar or brief.framing):
        notes.warnings.append("A single waterline has no displacement, so no plating is given.")
        return None, ()
    if brief.polar:
        polar = polar_class_loads(hull, brief.polar)
        notes.assumptions.extend(map(str, without(polar.assumptions, "length")))
        own = [text for text in polar.warnings if text not in hull.warnings]
        notes.warnings.extend(f"{brief.polar}: {text}" for text in own)
        if brief.framing:
            belts.append(polar_plating(polar, brief.framing))
    if brief.baltic and brief.framing and np.isnan(power):
        notes.warnings.append(f"{brief.baltic}: No power is known, so no plating is given.")
    elif brief.baltic and brief.framing:
        belts.append(baltic_plating(brief.baltic, hull_displacement(hull)[0], power, brief.framing))
    for belt in belts:
        notes.assumptions.extend(map(str, belt.assumptions))  # its basis shows the guesses
        notes.warnings.extend(belt.warnings)
    return polar, tuple(belts)
