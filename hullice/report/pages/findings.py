"""Everything that a hull's page shows, calculated."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hullice._frozen import altered
from hullice.errors import HulliceWarning, InputError
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.band import MEANING, Band, force_band, force_disagreement, surface_doubts
from hullice.methods.comparison import Comparison, compare
from hullice.methods.evaluate import Resistance, checked_speed, evaluate
from hullice.methods.method import Method
from hullice.methods.registry import all_methods, find_method
from hullice.notes import unique
from hullice.performance.propulsion import Propulsion
from hullice.performance.speed import LEAST_SPEED, SpeedCurve, speed_curve, usual_thicknesses
from hullice.report.figures.hull.patches import Patches, bow_patches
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
    method: Method  # for level ice
    at: tuple[int, int, int]
    level: Resistance
    band: Band | None
    methods: Comparison
    pack: Resistance
    pack_methods: Comparison
    patches: Patches
    curve: SpeedCurve | None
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

    integral = method if method.name == "integral" else find_method("integral")
    for_level, for_pack = (
        method if fits else integral for fits in (method.level_ice, method.pack_ice)
    )
    for kind, used in (("level", for_level), ("pack", for_pack)):
        if used is not method:
            notes.append(f"{method.name} is not for {kind} ice, which is by integral here.")
    one = altered(sheet, thickness=middle.reshape(()))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HulliceWarning)  # they are listed, and issued as one
        level = evaluate(hull, sheet, speeds, for_level)
        pack = evaluate(hull, floes, speeds, for_pack)
        painter = for_level if for_level.name == "surface" else integral
        coloured = evaluate(hull, one, speeds[at[2]], painter)
        methods = compare(hull, sheet, speeds, _rivals(for_level, "level_ice"))
        pack_methods = compare(hull, floes, speeds[at[2]], _rivals(for_pack, "pack_ice"))
        drive, lacks = (drive, []) if drive is not None else _own_drive(hull)
        curve = None if drive is None else _curve(hull, one, drive, for_level, least_speed)
        for result in (level, pack, pack_methods.results[pack.method]):
            _ = result.total  # open water warns when it is first asked for

    unfitted = ", ".join(m.name for m in all_methods() if m.missing and m.name != method.name)
    left_out = [f"Left out: {unfitted}, which need `coefficients=` from 'hullice calibrate'."]
    band = force_band(hull, sheet, speeds)
    unlike = force_disagreement(for_level, level.ice, band)
    doubts = unique(unlike, level.warnings, pack.warnings, coloured.warnings)
    doubts = unique(doubts, curve.warnings if curve else lacks, surface_doubts(hull, one))
    compared = unique(methods.warnings, pack_methods.warnings)
    return Findings(
        hull=hull,
        method=for_level,
        at=at,
        level=level,
        band=band,
        methods=methods,
        pack=pack,
        pack_methods=pack_methods,
        patches=bow_patches(hull, one, speeds[at[2]], painter),
        curve=curve,
        assumptions={
            "The hull": hull.assumptions,
            "The conditions": (ice.describe(), *notes),
            "Level ice": (*level.assumptions, *[MEANING] * bool(band)),
            "The bow's colours": () if for_level is painter else coloured.assumptions,
            "Pack ice": pack.assumptions,
            "Speed in ice": curve.assumptions if curve else (),
            "The methods compared": unique(methods.assumptions, pack_methods.assumptions, left_out),
        },
        warnings=doubts,
        lesser_warnings=tuple(text for text in compared if text not in doubts),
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


def _rivals(chosen: Method, kind: str) -> list[Method]:
    others = (m for m in all_methods() if getattr(m, kind) and not m.missing)
    return [chosen, *(m for m in others if m.name != chosen.name)]


def _own_drive(hull: Hull) -> tuple[Propulsion | None, list[str]]:
    """The ship file's propulsion. One that is there only in part costs the h-v curve alone."""
    if not hull.propulsion:
        return None, []
    try:
        return Propulsion.from_ship(hull), []
    except InputError as error:
        return None, [f"The h-v curve is left out. {error}"]


def _curve(hull: Hull, ice: Ice, drive: Propulsion, method: Method, least: float) -> SpeedCurve:
    """From open water to the limit, with the page's own thickness among the steps."""
    probe = speed_curve(hull, ice, drive, method, least_speed=least)
    if np.ndim(probe.speed):
        raise InputError("A report is for one ship. Give single numbers for its propulsion.")
    steps = np.union1d(usual_thicknesses(probe), ice.thickness.round(6))
    return speed_curve(hull, altered(ice, thickness=steps), drive, method, least_speed=least)
