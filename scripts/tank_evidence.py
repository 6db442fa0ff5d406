"""The numerical tank against the model tests and the fleet, for docs/theory/accuracy.md.

Run: python scripts/tank_evidence.py [level] [floes] [walls]
Each part takes a few minutes on two cores.
"""

import sys
from dataclasses import replace

import numpy as np

import hullice
from hullice.methods import integral, surface
from hullice.methods.evaluate import evaluate
from hullice.modeltest.calibration.bows import STATEMENTS
from hullice.modeltest.calibration.published import araon_presawn, uikku_level_ice
from hullice.modeltest.calibration.ratings import fleet_hulls
from hullice.performance.fleet import ratings
from hullice.performance.propulsion import propulsion_of
from hullice.performance.ship import ship_of
from hullice.simulation.experiment import RUNS, run_all, setups_of
from hullice.simulation.result import means_of
from hullice.studies.workers import cores
from hullice.units import KNOT

FACTORS = (1.0, 1.2, 1.4)  # C_f
FLOE = 5.0  # metres: the size of the test's sawn pieces is not known


def planned(hull, ice, speed):
    ship = ship_of(hull, propulsion_of(hull, None, {}), surface.METHOD).in_ice(ice.without_snow())
    return setups_of(ship, ice.shape_with(speed), np.asarray(speed))


def forces(setups, runs, **changes):
    setups = tuple(replace(setup, **changes) for setup in setups)
    made = run_all(setups, runs, workers=cores())
    return np.array([means_of(*pair)["ice"] for pair in zip(setups, made, strict=True)])


def by_surface(setups):
    return np.array([setup.ship.resistance(setup.speed) for setup in setups])


def row(label, values, form=".0f"):
    print(f"{label:<44}" + "".join(f"{value:>11{form}}" for value in values), flush=True)


def level():
    uikku = uikku_level_ice()
    setups = planned(uikku.hull(), uikku.ice, uikku.speed)
    for hull, rating in zip(fleet_hulls(), ratings(), strict=True):
        ice = hullice.Ice(rating.thickness, rating.strength, snow=rating.snow)
        setups += planned(hull, ice, rating.speed)
    measured = np.append(uikku.measured, [rating.thrust for rating in ratings()])
    sheet = np.append(uikku.columns["sheet"], np.zeros(len(ratings())))
    sets = sheet == 0, (sheet > 0) & (sheet < 4), sheet == 4

    def errors(label, found):
        miss = 100 * (found / measured - 1)
        means = [abs(miss[cases]).mean() for cases in sets]
        row(label, [*means, miss[sets[0]].mean(), abs(miss[sets[1]]).max()], ".1f")

    print("Level ice: mean error in force, %")
    row("", ["fleet", "Uikku 1-3", "Uikku 4", "bias", "worst"], "")
    errors("surface, as fitted", by_surface(setups))
    for factor in FACTORS:
        errors(f"tank, C_f = {factor}", forces(setups, 1, breaking_factor=factor))
    borrowed = [setup.buoyancy() + setup.clearing(setup.speed) for setup in setups]
    share = np.mean((borrowed / by_surface(setups))[sets[0]])
    print("The bias is the fleet's, and the worst is of Uikku's sheets 1 to 3.")
    print(f"Buoyancy and clearing are {share:.0%} of surface's force in the fleet.")

    stems = next(one for one in STATEMENTS if one.name == "stem 20° / 82°")
    raked, upright = forces(
        planned(*stems.trial.conditions()) + planned(*stems.over.conditions()), RUNS
    )
    print(f"A stem of 20° has {raked / upright:.2f} of the resistance of one of 82°.\n")


def sawn_ice(concentration=None, floe=None):
    return hullice.Ice(0.6, 560e3, concentration, friction=0.05, density=870, floe=floe)


def floes():
    test = araon_presawn()
    hull = test.hull()
    measured = test.measured - evaluate(hull, test.ice, test.speed, surface.METHOD).open_water

    def compare(concentration, speed, floe=FLOE):
        setups = planned(hull, sawn_ice(concentration, floe), speed)
        row("tank", forces(setups, RUNS) / 1e3)
        row("tank, with slow flooding", forces(setups, RUNS, slow_flooding=True) / 1e3)
        row("surface", by_surface(setups) / 1e3)
        return setups

    row("ARAON in pre-sawn ice, kN, at knots", test.speed / KNOT)
    row("the test, less open water", measured / 1e3)
    compare(1.0, test.speed)

    # The paper's program gives buoyancy as its force at rest. The rest of the test is clearing.
    cover = np.array([0.6, 0.8, 0.9])
    buoyancy = 1e3 * np.polyfit(test.speed, test.columns["paper_program_kN"], 1)[1]
    pressing, pushing = integral.pack_weights(cover, integral.PACK_WEIGHTS)
    row("\nAt 3 kn, in tenths", 10 * cover)
    row("the paper's weights", (pressing * buoyancy + pushing * (measured[1] - buoyancy)) / 1e3)
    setups = compare(cover, 3 * KNOT)
    step = setups[0].step / 2
    row("tank, with half the step", forces(setups, RUNS, step=step) / 1e3)

    sizes = np.array([10, 19])
    row("\nPre-sawn at 3 kn, with floes of metres", sizes)
    compare(1.0, 3 * KNOT, floe=sizes)
    row("tank, in level ice", forces(planned(hull, sawn_ice(), 3 * KNOT), RUNS) / 1e3)


def walls():
    hull, beams = araon_presawn().hull(), (5, 10, 20)
    row("\nARAON, kN, in a basin of beams", beams)
    for tenths, floe, knots in ((5, 10, 3), (8, 10, 1), (8, 10, 3), (8, 10, 6), (8, 19, 3)):
        setups = planned(hull, sawn_ice(tenths / 10, floe), knots * KNOT)
        found = [forces(setups, RUNS, basin_width=wide * hull.beam)[0] / 1e3 for wide in beams]
        row(f"{tenths} tenths of {floe} m floes at {knots} kn", found)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("level", "floes", "walls"):
        {"level": level, "floes": floes, "walls": walls}[part]()
