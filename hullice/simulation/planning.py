"""How long each run is and in what steps, and what the tank refuses."""

from dataclasses import replace

import numpy as np

from hullice.errors import InputError
from hullice.performance.balance import speeds
from hullice.performance.heavy_ice.ramming import mass_of
from hullice.performance.ship import Balance
from hullice.simulation.floes import BASIN_BEAMS, basin_size
from hullice.simulation.level import cusp_radius
from hullice.simulation.outline import Outline
from hullice.simulation.pack import floe_count
from hullice.simulation.run import Setup
from hullice.units import KNOT

MOST_STEPS = 5_000_000  # of all the runs together
MOST_FLOES = 20_000  # in one basin
_MOST_RADII = 100  # of a cusp, across the beam
_LEVEL_RADII = 100  # of a cusp, in the default distance
_NARROWEST = 1.5  # beams, of a basin with floes
_SLOWEST_START = 1 * KNOT


def level_setup(
    ship: Balance, outline: Outline, speed: float | None, distance: float | None, crushing: float
) -> Setup:
    """With no `speed`, the ship drives itself."""
    radius = cusp_radius(ship.ice)
    if ship.hull.beam > _MOST_RADII * radius:
        raise InputError(
            f"Ice of {ship.ice.thickness:.3g} m breaks into cusps too small to follow: the limit "
            f"is {_MOST_RADII} of their radii across the beam. Use thicker ice, or predict."
        )
    setup = Setup(
        ship,
        outline,
        speed=speed or max(float(speeds(ship)), _SLOWEST_START),
        driven=speed is None,
        run_in=5 * radius - outline.shoulder,
        distance=distance or _LEVEL_RADII * radius,
        step=float(ship.ice.thickness) / 40,
        crushing_strength=crushing,
    )
    if not setup.driven:
        return setup
    # A speed that is off balance comes back over m V/(dR/dV − dT/dV); three such lengths settle it.
    slower, faster = ship.surplus(setup.speed * np.array([0.9, 1.0]))
    needed = 3 * mass_of(ship) * 0.1 * setup.speed**2 / max(slower - faster, 1e-9)
    settling = float(min(needed, _LEVEL_RADII * radius))
    return replace(setup, run_in=setup.run_in + settling, lightened=max(settling / needed, 0.05))


def floe_setup(
    ship: Balance, outline: Outline, speed: float, distance: float | None, width: float | None
) -> Setup:
    ice, beam = ship.ice, ship.hull.beam
    assert ice.concentration is not None and ice.floe is not None
    diameter = float(ice.floe)
    if diameter > 1.001 * beam:
        raise InputError(
            f"Floes of {diameter:.4g} m are wider than the beam of {beam:.4g} m. They would break, "
            "which the tank's floes do not. Use predict with `floe=`."
        )
    if width is not None and width < _NARROWEST * beam:
        raise InputError(
            f"A basin {width:.4g} m wide is too narrow for the beam of {beam:.4g} m. "
            f"Give a `basin_width=` of at least {_NARROWEST:g} beams, in metres at full scale."
        )
    # Thinner floes bob faster, and no step may carry the hull far into one.
    seconds = min(0.04, 0.04 * np.sqrt(ice.thickness / 0.6), diameter / 20 / speed)
    setup = Setup(
        ship,
        outline,
        speed,
        driven=False,
        run_in=float(-outline.x[0]),
        distance=distance or max(6 * beam, 20 * diameter),
        step=float(speed * seconds),
        basin_width=width or BASIN_BEAMS * beam,
    )
    count = floe_count(*basin_size(setup), float(ice.concentration), diameter)
    if count > MOST_FLOES:
        raise InputError(
            f"That is {count:,} floes, over the limit of {MOST_FLOES:,}. "
            "Give a larger `floe=`, or a smaller `distance=` or `basin_width=`."
        )
    return setup


def check_steps(steps: int) -> None:
    if steps > MOST_STEPS:
        raise InputError(
            f"That is {steps:,} steps or more, over the limit of {MOST_STEPS:,}. "
            "Ask for a shorter `distance=`, fewer `runs=` or fewer conditions."
        )
