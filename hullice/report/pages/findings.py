"""Everything that a hull's page shows, calculated."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hullice._frozen import altered
from hullice.errors import HulliceWarning, InputError
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.band import MEANING, Quantity, force_band, force_disagreement, has_band
from hullice.methods.comparison import Comparison, compare
from hullice.methods.evaluate import Resistance, checked_speed, evaluate
from hullice.methods.formulas import baker_nishizaki
from hullice.methods.method import Method
from hullice.methods.registry import all_methods, best_for, methods_for
from hullice.notes import unique, without
from hullice.performance.answer import Answer
from hullice.performance.curves import hv_curve, round_thicknesses
from hullice.performance.propulsion import Propulsion
from hullice.performance.ship import LEAST_SPEED, Balance, ship_of
from hullice.performance.solve import at_full_power
from hullice.report.figures.hull.patches import Patches, bow_patches, painter
from hullice.units import KNOT, Floats

THICKNESSES = (0.5, 1.0, 1.5)
_SPEEDS = KNOT * np.arange(1, 7)
COVERS = np.arange(6, 11) / 10
_MOST_VALUES = 16  # in each list: the tables hold every pair of them


@dataclass(frozen=True, eq=False)
class Findings:
    """The results lie on the axes (thickness, concentration, speed).

    `at` is the middle of the thicknesses and of the speeds, for which the bow is coloured and
    the headlines are given. `pack` is at that thickness alone, and `pack_methods` at that
    speed too.
    """

    hull: Hull
    at: tuple[int, int, int]
    level: Resistance
    band: Quantity | None
    methods: Comparison
    pack: Resistance
    pack_methods: Comparison
    patches: Patches
    full_power: Answer | None  # in round steps of thickness, among them the middle one
    curve: Answer | None
    assumptions: dict[str, tuple[str, ...]]
    warnings: tuple[str, ...]
    lesser_warnings: tuple[str, ...]

    @property
    def thickness(self) -> float:
        return float(self.level.conditions.thickness.flat[self.at[0]])

    @property
    def speed(self) -> float:
        return float(self.level.speed[self.at[2]])


def gather(
    hull: Hull,
    ice: Ice,
    speed: ArrayLike | None,
    drive: Propulsion | None,
    method: Method,
    least_speed: float = LEAST_SPEED,
) -> Findings:
    notes: list[str] = []
    speed = checked_speed(hull, ice, _SPEEDS if speed is None else speed)
    if altered(ice, thickness=0, concentration=None).shape_with() != ():
        raise InputError(
            "A report takes lists of thickness, concentration and speed. "
            "Give one value for each of the ice's other properties."
        )
    given = COVERS if ice.concentration is None else ice.concentration
    covers = _listed("concentrations", given, notes)[:, None]
    thicknesses = _listed("thicknesses", ice.thickness, notes)[:, None, None]
    speeds = _listed("speeds", speed, notes)
    at = (len(thicknesses) // 2, 0, len(speeds) // 2)
    middle = thicknesses[[at[0]]]
    sheet = altered(ice, thickness=thicknesses, concentration=None)
    floes = altered(ice, thickness=middle, concentration=covers)

    usual = best_for(hull)
    for_level = method if method.level_ice else usual
    for_pack = method if method.pack_ice else usual
    for kind, used in (("level", for_level), ("pack", for_pack)):
        if used is not method:
            notes.append(f"{method.name} is not for {kind} ice, which is by {usual.name} here.")
    one, colours = altered(sheet, thickness=middle.reshape(())), painter(hull, for_level)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HulliceWarning)  # they are listed, and issued as one
        level = evaluate(hull, sheet, speeds, for_level)
        pack = evaluate(hull, floes, speeds, for_pack)
        coloured = evaluate(hull, one, speeds[at[2]], colours)
        methods = compare(hull, sheet, speeds, _rivals(for_level, sheet))
        pack_methods = compare(hull, floes, speeds[at[2]], _rivals(for_pack, floes))
    drive, lacks = (drive, []) if drive is not None else _own_drive(hull)
    full_power = curve = None
    if drive is not None:
        full_power, curve = _at_full_power(ship_of(hull, drive, for_level, least_speed).in_ice(one))

    unfitted = ", ".join(m.name for m in all_methods() if m.missing and m.name != method.name)
    left_out = [f"Left out: {unfitted}, which need `coefficients=` from 'hullice calibrate'."]
    band = force_band(hull, sheet, speeds) if has_band(for_level) else None
    unlike = force_disagreement(for_level, hull, sheet, speeds)
    doubts = unique(unlike, level.warnings, pack.warnings, coloured.warnings)
    doubts = unique(doubts, full_power.warnings if full_power else lacks)
    compared = without(unique(methods.warnings, pack_methods.warnings), "outside-band")
    return Findings(
        hull=hull,
        at=at,
        level=level,
        band=band,
        methods=methods,
        pack=pack,
        pack_methods=pack_methods,
        patches=bow_patches(hull, one, speeds[at[2]], colours),
        full_power=full_power,
        curve=curve,
        assumptions={
            "The hull": hull.assumptions,
            "The conditions": (ice.describe(), *notes),
            "Level ice": (*level.assumptions, MEANING) if band else level.assumptions,
            "The bow's colours": () if for_level is colours else coloured.assumptions,
            "Pack ice": pack.assumptions,
            "Speed in ice": full_power.assumptions if full_power else (),
            "The methods compared": unique(methods.assumptions, pack_methods.assumptions, left_out),
        },
        warnings=doubts,
        lesser_warnings=unique(doubts, compared)[len(doubts) :],
    )


def _listed(what: str, values: ArrayLike, notes: list[str]) -> Floats:
    """The values in order, thinned to what a page can hold."""
    ordered = np.unique(values)
    if not ordered.size:
        raise InputError(f"The list of {what} is empty. Give at least one.")
    if ordered.size <= _MOST_VALUES:
        return ordered
    step = -(-(ordered.size - 1) // (_MOST_VALUES - 1))
    kept = np.union1d(ordered[::step], ordered[-1])
    notes.append(f"Of the {ordered.size:,} {what} that were given, {kept.size} are shown.")
    return kept


def _rivals(chosen: Method, ice: Ice) -> list[Method]:
    """Baker and Nishizaki's formula is for one ship, and says nothing of this hull."""
    left_out = (chosen.name, baker_nishizaki.METHOD.name)
    return [chosen, *(method for method in methods_for(ice) if method.name not in left_out)]


def _own_drive(hull: Hull) -> tuple[Propulsion | None, list[str]]:
    """The ship file's propulsion. One that is there only in part costs the h-v curve alone."""
    if not hull.propulsion:
        return None, []
    try:
        return Propulsion.from_ship(hull), []
    except InputError as error:
        return None, [f"The h-v curve is left out. {error}"]


def _at_full_power(ship: Balance) -> tuple[Answer, Answer]:
    """In round steps up to the limit, with the page's own thickness; and as a curve to draw."""
    if ship.shape:
        raise InputError("A report is for one ship. Give single numbers for its propulsion.")
    curve = hv_curve(ship, float(ship.ice.thickness))
    steps = round_thicknesses(curve.value("limit_thickness"))
    return at_full_power(ship.at_thickness(np.union1d(steps, ship.ice.thickness.round(6)))), curve
