"""Everything that a hull's page shows, calculated."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hullice._frozen import altered
from hullice.errors import HulliceWarning, InputError
from hullice.ice import Ice
from hullice.methods.band import MEANING, Quantity, force_band, force_disagreement, has_band
from hullice.methods.blocks import arrays_of
from hullice.methods.comparison import Comparison, compare
from hullice.methods.evaluate import Resistance, checked_speed, evaluate
from hullice.methods.formulas import baker_nishizaki
from hullice.methods.method import Method
from hullice.methods.registry import best_for, methods_for
from hullice.notes import Notes, beyond, guess, unique, without
from hullice.performance.answer import Answer, with_conditions
from hullice.performance.curves import duty_curve, round_thicknesses
from hullice.performance.ship import Ship
from hullice.performance.solve import at_full_power, solve
from hullice.report.figures.hull.patches import Patches, bow_patches, painter
from hullice.units import KNOT, Floats

THICKNESSES = (0.5, 1.0, 1.5)
_SPEEDS = KNOT * np.arange(1, 7)
_USUAL = 2  # of those speeds: 3 kn, at which most icebreakers are rated
COVERS = np.arange(6, 11) / 10
_MOST_VALUES = 16  # in each list: the tables hold every pair of them


@dataclass(frozen=True, eq=False)
class Findings:
    """The page leads with one condition, `ice` at `speed`: the middle of those that were asked.

    `headline` has its quantities, and `warnings` those that are about it. The tables lie on the
    axes (thickness, concentration, speed), and `at` is the middle of them. `pack` is at that
    thickness alone, and `pack_methods` at that speed too. `row_warnings` are by table.
    """

    ship: Ship
    ice: Ice
    speed: float
    headline: Mapping[str, Quantity]
    answer: Answer | None  # None where no power can be found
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
    row_warnings: dict[str, tuple[str, ...]]
    lesser_warnings: tuple[str, ...]

    @property
    def thickness(self) -> float:
        return float(self.ice.thickness)


def gather(ship: Ship, ice: Ice, speed: ArrayLike | None) -> Findings:
    hull, method, notes = ship.hull, ship.method, list[str]()
    if altered(ice, thickness=0, concentration=None).shape_with() != ():
        raise InputError(
            "A report takes lists of thickness, concentration and speed. "
            "Give one value for each of the ice's other properties."
        )
    if arrays_of(ship.propulsion):
        raise InputError("A report is for one ship. Give single numbers for its propulsion.")
    pack_asked = ice.concentration is not None
    covers = _listed(
        "concentrations", COVERS if ice.concentration is None else ice.concentration, notes
    )
    thicknesses = _listed("thicknesses", ice.thickness, notes)
    speeds = _listed("speeds", checked_speed(hull, ice, _SPEEDS if speed is None else speed), notes)
    at = (len(thicknesses) // 2, 0, _USUAL if speed is None else len(speeds) // 2)
    sheet = altered(ice, thickness=thicknesses[:, None, None], concentration=None, floe=None)
    floes = altered(ice, thickness=thicknesses[[at[0]], None, None], concentration=covers[:, None])
    cover = np.asarray(covers[len(covers) // 2]) if pack_asked else None
    one, pace = (
        altered(ice, thickness=np.asarray(thicknesses[at[0]]), concentration=cover),
        np.asarray(speeds[at[2]]),
    )

    usual = best_for(hull)
    for_level = method if method.level_ice else usual
    for_pack = method if method.pack_ice else usual
    for kind, used in (("level", for_level), ("pack", for_pack)):
        if used is not method:
            text = f"{method.name} is not for {kind} ice, which is by {usual.name} here."
            notes.append(guess("stand-in", text))
    ship = ship.by(for_pack if pack_asked else for_level)
    colours = painter(hull, ship.method)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HulliceWarning)  # they are listed, and issued as one
        level, pack = (
            evaluate(hull, sheet, speeds, for_level),
            evaluate(hull, floes, speeds, for_pack),
        )
        methods = compare(hull, sheet, speeds, _rivals(for_level, sheet))
        pack_methods = compare(hull, floes, pace, _rivals(for_pack, floes))
    headline, answer, said = _headline(ship, one, pace)
    curve = answer and duty_curve(ship, answer)
    full_power = None
    if curve and ship.has_engine:
        steps = np.union1d(
            round_thicknesses(curve.value("limit_thickness")), one.thickness.round(6)
        )
        full_power = at_full_power(ship.in_ice(one).at_thickness(steps))

    band = force_band(hull, sheet, speeds) if has_band(for_level) else None
    doubts = unique(said.warnings)
    unlike = force_disagreement(for_level, hull, sheet, speeds)
    compared = without(unique(methods.warnings, pack_methods.warnings), "outside-band")
    rows = {
        "level": beyond(doubts, with_conditions([*unlike, *level.warnings], sheet, speeds)),
        "pack": beyond(doubts, with_conditions(pack.warnings, floes, speeds)),
        "speed": beyond(doubts, full_power.warnings) if full_power else (),
    }
    return Findings(
        ship=ship,
        ice=one,
        speed=float(pace),
        headline=headline,
        answer=answer,
        at=at,
        level=level,
        band=band,
        methods=methods,
        pack=pack,
        pack_methods=pack_methods,
        patches=bow_patches(hull, one, float(pace), colours),
        full_power=full_power,
        curve=curve,
        assumptions={
            "The hull": hull.assumptions,
            "The headlines": (*notes, *said.assumptions),
            "Level ice": (*level.assumptions, MEANING) if band else level.assumptions,
            "The bow's colours": evaluate(hull, one, pace, colours).assumptions,
            "Pack ice": _plain(pack.assumptions),
            "Speed in ice": full_power.assumptions if full_power else (),
            "The methods compared": _plain(unique(methods.assumptions, pack_methods.assumptions)),
        },
        warnings=doubts,
        row_warnings=rows,
        lesser_warnings=tuple(
            t for t in beyond(doubts, compared) if t not in (*level.warnings, *pack.warnings)
        ),
    )


def _headline(
    ship: Ship, ice: Ice, speed: Floats
) -> tuple[Mapping[str, Quantity], Answer | None, Notes]:
    """What `predict` gives. For a single waterline with no open-water speed, the force alone."""
    if ship.hull.hydrostatics is None and ship.propulsion.open_water_speed is None:
        forces = evaluate(ship.hull, ice, speed, ship.method)
        notes = Notes([*forces.assumptions], [*forces.warnings])
        return {"ice": Quantity.bare(forces.ice, "N")}, None, notes
    answer = solve(ship, ice, speed)
    # The page shows no ramming.
    notes = Notes(
        without(answer.assumptions, "ramming", "stuck"), without(answer.warnings, "untested")
    )
    return answer.quantities, answer, notes


def _plain(notes: Iterable[str]) -> tuple[str, ...]:
    """As background: a guess about rows that the page has added is not for its first sheet."""
    return tuple(map(str, notes))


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
