"""What the tank's result says beside its numbers."""

import numpy as np

from hullice.methods import surface
from hullice.notes import guess, note, warning
from hullice.simulation.floes import FloeRun
from hullice.simulation.level import LevelRun, cusp_radius
from hullice.simulation.run import Run, Setup
from hullice.units import KNOT

NO_SPEED = guess("speed", "The ship is towed at 3 kn (`speed=`).")
NO_FLOE = guess("floe", "The floes are a quarter of the beam across (`floe=`).")
NO_CRUSHING = guess(
    "crushing", "The ice crushes at 4 times its flexural strength (`crushing_strength=`)."
)
LEVEL = note(
    "tank",
    "Breaking is simulated after Su, Riska and Moan (second-hand), with one fitted factor. "
    "Buoyancy and clearing are surface's, so the two figures are not independent.",
)
FLOES = note(
    "tank",
    "The floes are rigid and never break or raft. Those that go under take their share of "
    "surface's buoyancy. Nothing is fitted, and nothing measured tests the floes' size.",
)
STRAIGHT = note("straight", "The ship goes straight ahead, and does not heave, pitch or roll.")
_LOW_AT_SPEED = warning(
    "floes-at-speed",
    "Among floes the tank rises too little with speed. Against the one model test, in pre-sawn "
    "ice, it is over a quarter too low at 3 kn, and over a third at 4 kn.",
)
_WALLED = warning(
    "basin-walls",
    "The ship jams the floes against the basin's walls, so open pack may resist several times "
    "less. Try a wider `basin_width=`.",
)
_BLUNT = warning(
    "blunt-bow",
    "The tank's breaking is under half of surface's, and likely too low. It breaks a long contact, "
    "as on a flat or round bow, with no more load than a short one.",
)
_STIFF = warning(
    "stiff-ice",
    "The elastic modulus is over 20,000 times the flexural strength, so the cusps are large and "
    "the breaking is low. For model ice, give its own `modulus=` too.",
)
_SHORT = warning(
    "short-run",
    "A run is under 5 radii of a cusp long, so its forces and its channel's width rest on a few "
    "breaks. Give a longer `distance=`.",
)
_MOST_ERROR = 0.1  # of the mean
_MOST_STIFFNESS = 20_000  # modulus over strength; the default ice has 4,000
_MOST_MOVED = 0.9  # of the floes at the walls; with fewer, a wider basin changes little
_LEAST_RADII = 5  # of a cusp, in a run


def doubts(setup: Setup, runs: tuple[Run, ...], means: dict[str, float]) -> list[str]:
    """About one condition."""
    ice = setup.ship.ice
    found: list[str] = []
    if stopped := sum(isinstance(run, LevelRun) and run.stopped for run in runs):
        text = (
            f"In {ice.in_words()} the ship stopped in {stopped} of {len(runs)} runs. These count "
            "as no speed, and their forces are those on the way to the stop."
        )
        return [warning("stopped", text)]
    if means["ice_error"] >= _MOST_ERROR * means["ice"]:
        text = "A standard error is over a tenth of its mean. Give more `runs=` or `distance=`."
        found.append(warning("noisy", text))
    if ice.concentration is None:
        return found + _level_doubts(setup, means["breaking"])
    return found + _floe_doubts(setup, [run for run in runs if isinstance(run, FloeRun)])


def _level_doubts(setup: Setup, breaking: float) -> list[str]:
    ice = setup.ship.ice
    found: list[str] = []
    if setup.distance < _LEAST_RADII * cusp_radius(ice):
        found.append(_SHORT)
    if ice.elastic_modulus > _MOST_STIFFNESS * ice.flexural_strength:
        found.append(_STIFF)
    elif breaking < surface.breaking(setup.ship.hull, ice, surface.COEFFICIENTS) / 2:
        found.append(_BLUNT)
    return found


def _floe_doubts(setup: Setup, runs: list[FloeRun]) -> list[str]:
    found: list[str] = []
    moved = np.concatenate([run.moved_at_walls() for run in runs])
    if moved.sum() > _MOST_MOVED * len(moved):
        found.append(_WALLED)
    if np.round(setup.speed / KNOT, 2) > 2:
        found.append(_LOW_AT_SPEED)
    return found
