"""`reduce`: measured runs at full scale."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

import numpy as np

from hullice import ice as defaults
from hullice.errors import InputError
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.evaluate import FORCES
from hullice.modeltest.components import SAME_SPEED, concerning, speed_means, split
from hullice.modeltest.predicting import IceColumns
from hullice.modeltest.run_sheet import read_runs
from hullice.modeltest.runs import RUN_UNITS, Mask, Runs, Texts, listed
from hullice.modeltest.scaling import (
    Scale,
    model_open_water,
    scale_doubts,
    scale_notes,
    viscous_excess,
)
from hullice.notes import guess, unique, warn
from hullice.units import GRAVITY, Floats, checked
from hullice.units.frames import Tabular, own_axis
from hullice.units.labels import Axis

_MOST_FROUDE = 0.6  # no ship is tested in ice so fast
_NOT_ICE = ("speed", "concentration")
_THIN = 0.005  # of the beam: thinner ice at full scale is likely a model's


@dataclass(frozen=True, eq=False)
class Unsplit:
    """What a fit takes, which needs no split: the columns for a method, and the notes on them."""

    columns: IceColumns = field(default_factory=dict)
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Reduction(Tabular):
    """Runs at full scale, in SI, in the order of `runs`. NaN is what the runs do not give.

    Where the runs name no `sheet`, those of one thickness share one. `concentration` is NaN in
    level ice. `limit_thickness` is that of each `limit` run, from a self-propelled test.
    """

    hull: Hull = field(repr=False)
    runs: Runs = field(repr=False)
    scale: Scale = field(repr=False)
    condition: Texts
    sheet: Texts
    speed: Floats
    thickness: Floats
    strength: Floats
    modulus: Floats
    friction: Floats
    ice_density: Floats
    concentration: Floats
    breaking: Floats
    buoyancy: Floats
    clearing: Floats
    ice: Floats
    open_water: Floats
    total: Floats
    thrust: Floats
    limit_thickness: Floats
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    unsplit: Unsplit = field(default_factory=Unsplit, repr=False)

    _UNITS: ClassVar = RUN_UNITS | dict.fromkeys((*FORCES, "thrust"), "N")

    def _last_axes(self) -> tuple[Axis, ...]:
        return (own_axis("run", len(self.runs), self.runs.index),)


def reduce(
    runs: Runs | str | Path,
    hull: Hull,
    ratio: float | None = None,
    *,
    tank_density: float | None = None,
    tank_viscosity: float | None = None,
    water_density: float | None = None,
    modulus: float | None = None,
    friction: float | None = None,
    ice_density: float | None = None,
) -> Reduction:
    """Scale a model's runs up to the ship, and split their resistance into its parts, in SI.

    Parameters
    ----------
    runs
        `Runs`, or a run sheet's path.
    hull
        The full-scale ship.
    ratio
        The ship's size over the model's. Without it, here or in the runs, they are at full scale.
    tank_density, tank_viscosity
        The tank's water, in kg/m³ and m²/s. By default the sea's.
    water_density
        The sea's, in kg/m³.
    modulus, friction, ice_density
        As tested, in Pa and kg/m³. They serve where the runs have none.

    Returns
    -------
    Reduction
        Each run at full scale, by component.

    References
    ----------
    Park and Ko. A Study on the Simulation of the Ship in Level Ice.

    Spencer (1992). A Standard Method for the Conduct and Analysis of Ice Resistance Model Tests.
    23rd ATTC, 301–307. The split was not checked against the original.

    Examples
    --------
    >>> import hullice
    >>> runs = Runs("presawn", speed=0.25, thickness=0.04, resistance=50, ice_only=True)
    >>> (reduce(runs, hullice.load("araon"), ratio=20).ice / 1e3).round().tolist()  # times 20³
    [400.0]
    """
    runs = read_runs(runs) if isinstance(runs, str | Path) else runs
    if not isinstance(runs, Runs) or not isinstance(hull, Hull):
        raise InputError("Give the runs or their file, then a hull from hullice.load.")
    if len(names := np.unique(runs.hull)) > 1:
        raise InputError(
            f"The runs are of several hulls. Reduce each, as in runs[runs.hull == '{names[0]}']."
        )
    scale = _scale(runs, ratio, tank_density, tank_viscosity, water_density)
    notes = [*hull.assumptions, *runs.assumptions, *scale_notes(scale)]
    doubts = [*hull.warnings, *runs.warnings, *scale_doubts(hull, scale)]
    given = {"modulus": modulus, "friction": friction, "ice_density": ice_density}
    run = _conditions(runs, scale, given, notes, doubts)
    icy = runs.condition != "open"

    ice, water = _forces(runs, hull, scale, run["speed"], notes, doubts)
    doubts += _implausible(run, runs, hull, ice)
    sheet = np.where(icy, runs.sheet, "")
    if (unnamed := icy & (sheet == "")).any():
        sheet = np.where(unnamed, np.char.mod("%.4g m", run["thickness"]), sheet)
        notes.append("Runs in ice of the same thickness are taken as one sheet.")
    parts, split_notes, split_doubts = split(run, ice, runs.condition, sheet, runs.place)
    warn(doubt for doubt in unique(doubts, split_doubts) if doubt not in hull.warnings)
    return Reduction(
        hull=hull,
        runs=runs,
        scale=scale,
        condition=runs.condition,
        sheet=sheet,
        speed=run["speed"],
        thickness=run["thickness"],
        strength=np.where(icy, scale.to_ship(runs.strength, "stress"), np.nan),
        modulus=np.where(icy, run["elastic_modulus"], np.nan),
        friction=np.where(icy, run["friction"], np.nan),
        ice_density=np.where(icy, run["density"], np.nan),
        concentration=run["concentration"],
        **parts,
        ice=ice,
        open_water=water,
        total=ice + water,
        thrust=scale.to_ship(runs.thrust, "force"),
        limit_thickness=run["thickness"][runs.condition == "limit"],
        assumptions=unique(notes, split_notes),
        warnings=unique(doubts, split_doubts),
        unsplit=Unsplit(run, unique(notes), unique(doubts)),
    )


def _scale(
    runs: Runs,
    ratio: float | None,
    tank_density: float | None,
    tank_viscosity: float | None,
    water_density: float | None,
) -> Scale:
    def agreed(option: str, given: float | None, column: Floats, default: Floats | float) -> Floats:
        """A column of the basin's, completed by the option, or else by its own single value."""
        known = column[~np.isnan(column)]
        if given is not None:
            default = checked(option.replace("_", " "), given, positive=True)
            if default.ndim:
                raise InputError(f"Give one {option}, or a value for each run in the runs.")
            if np.any(differs := abs(column / default - 1) > 1e-3):
                raise InputError(
                    f"`{option}=` is {given:g}, but {runs.place[differs][0]} gives "
                    f"{column[differs][0]:g}. Leave the option out, or correct the sheet."
                )
        elif len(known) and np.ptp(known) == 0:
            default = known[0]
        elif 0 < len(known) < len(column):
            place = listed(runs.place[np.isnan(column)])
            raise InputError(f"The {option.replace('_', ' ')} is blank in {place}. Fill it in.")
        return np.where(np.isnan(column), default, column)

    ratios = agreed("ratio", ratio, runs.ratio, 1.0)
    sea = defaults.WATER_DENSITY if water_density is None else water_density
    density = agreed("tank_density", tank_density, runs.water_density, sea)
    viscosity = agreed("tank_viscosity", tank_viscosity, runs.water_viscosity, defaults.VISCOSITY)
    at_sea = ratios == 1  # runs at full scale stay in their own water
    return Scale(
        ratios,
        tank_density=density,
        tank_viscosity=viscosity,
        water_density=np.where(at_sea & (water_density is None), density, sea),
        water_viscosity=np.where(at_sea, viscosity, defaults.VISCOSITY),
    )


def _conditions(
    runs: Runs, scale: Scale, given: dict[str, float | None], notes: list[str], doubts: list[str]
) -> IceColumns:
    """The full-scale ice of every run, with what the runs lack filled in."""
    icy, level = runs.condition != "open", runs.condition == "level"

    def completed(name: str, kind: str | None, default: float, shown: str, used: Mask) -> Floats:
        values, what, option = getattr(runs, name), name.replace("_", " "), given[name]
        values = np.where(used | (values > 0), values, np.nan)
        blank = np.isnan(values)
        if option is not None:
            values = np.where(blank, checked(what, option, positive=name != "friction"), values)
            if not np.any(blank & used):
                doubts.append(f"`{name}=` is not used: no run lacks a {what}.")
        elif np.any(blank & used) and np.any(~blank & icy):
            place = listed(runs.place[blank & used])
            doubts.append(f"The {what} is blank in {place}, and is taken as {shown}.")
        elif np.any(blank & used):
            notes.append(
                guess(name, f"The runs give no {what}; it is taken as {shown} (`{name}=`).")
            )
        values = scale.to_ship(values, kind) if kind else values
        return np.where(np.isnan(values), default, values)

    modulus, friction, density = defaults.MODULUS, defaults.FRICTION, defaults.DENSITY
    strength = scale.to_ship(runs.strength, "stress")
    return {
        "speed": scale.to_ship(runs.speed, "speed"),
        "thickness": np.where(icy, scale.to_ship(runs.thickness, "length"), 0),
        # Broken ice may have no strength given, and no formula uses it there.
        "flexural_strength": np.where(strength > 0, strength, defaults.STRENGTH),
        "concentration": np.select(
            [~icy, runs.condition == "presawn", runs.condition == "pack"],
            [0, 1, runs.concentration],
            np.nan,
        ),
        "elastic_modulus": completed(
            "modulus", "stress", modulus, f"{modulus / 1e9:g} GPa at full scale", level
        ),
        "friction": completed("friction", None, friction, f"{friction:g}", icy),
        "density": completed(
            "ice_density", "density", density, f"{density:g} kg/m³ at full scale", icy
        ),
        "water_density": scale.water_density,
    }


def _forces(
    runs: Runs, hull: Hull, scale: Scale, speed: Floats, notes: list[str], doubts: list[str]
) -> tuple[Floats, Floats]:
    """Ice and open-water resistance at full scale."""
    measured = scale.to_ship(runs.resistance, "force")
    is_open = (runs.condition == "open") & ~np.isnan(measured)
    towed = is_open & (speed > 0)
    if hull.hydrostatics is None and runs.ice_only:
        notes.append("A single waterline gives no open-water resistance, and so no total.")
        return measured, np.full(len(speed), np.nan)
    excess: Floats = np.zeros(len(speed))
    if hull.hydrostatics is None and towed.any() and np.all(scale.ratio == 1):
        water = speed**2
    else:
        water = scale.to_ship(model_open_water(hull, scale, speed), "force")
        excess = viscous_excess(hull, scale, speed)
    if towed.any():
        # The computed curve only lends its shape, between the measured speeds and beyond them.
        speeds, factors = speed_means(speed[towed], measured[towed] / water[towed])
        water = np.where(is_open, measured, water * np.interp(speed, speeds, factors))
        notes.append("Open water is from the open runs, interpolated in speed.")
        faster = speed > speeds[-1] * (1 + 3 * SAME_SPEED)
        messages = {
            "Open water is extrapolated beyond the fastest open run": faster,
            "Open water is too small for the ITTC-57 line, and is negative at full scale: check "
            "the dynamometer's zero and the turbulence of the flow": water < excess,
        }
        doubts += concerning(messages, runs.place)
    else:
        notes.append(
            "There is no open run under way, so open water is computed, by Holtrop and Mennen"
            + (" with the model's own friction." if np.any(scale.ratio > 1) else ".")
        )
    ice = measured if runs.ice_only else measured - water
    return np.where(is_open, 0, ice), np.where(is_open & ~towed, measured, water - excess)


def _implausible(run: IceColumns, runs: Runs, hull: Hull, ice: Floats) -> list[str]:
    """Signs of a wrong unit or a wrong ratio."""
    icy = runs.condition != "open"
    if not icy.any():
        return []
    sheets = Ice(**{name: column[icy] for name, column in run.items() if name not in _NOT_ICE})
    fastest = _MOST_FROUDE * np.sqrt(GRAVITY * (hull.length or np.inf))
    messages = {
        "The total is less than open water, so the ice resistance is negative: check the unit of "
        "force and `ratio=`": icy & (ice < 0),
        "The speed is too high for this ship: check its unit and `ratio=`": run["speed"] > fastest,
    }
    doubts = [f"At full scale: {doubt}" for doubt in sheets.doubts()]
    if sheets.thickness.max() < _THIN * hull.beam:
        doubts.append(
            f"The ice is at most {sheets.thickness.max():.3g} m thick at full scale. If these are "
            "a model's runs, give its `ratio=`."
        )
    return doubts + concerning(messages, runs.place)
