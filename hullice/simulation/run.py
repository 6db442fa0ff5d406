"""One run down the tank: what is asked of it, and what it records."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hullice.methods import surface
from hullice.performance.ship import Balance
from hullice.simulation.outline import Outline
from hullice.units import Floats

Travelled = Callable[[float], None]  # told now and then how many metres a run has gone

BREAKING_FACTOR = 1.2  # C_f, the one fitted number: python scripts/tank_evidence.py


@dataclass(frozen=True, eq=False)
class Setup:
    """A ship in one condition, with any snow counted as ice. All is in SI.

    The means are taken over `distance`, which follows the `run_in`. A ship that is `driven`
    starts at `speed`, and is then left to its engine. `step` is the advance in each step.
    In the run-in it has only a share of its mass, `lightened`, so that its speed settles sooner.
    Level ice has a `crushing_strength`, and floes have a `basin_width`.
    `slow_flooding` is the trial that the accuracy page reports, and is not otherwise used.
    """

    ship: Balance
    outline: Outline
    speed: float
    driven: bool
    run_in: float
    distance: float
    step: float
    crushing_strength: float = 0.0
    basin_width: float = 0.0
    lightened: float = 1.0
    breaking_factor: float = BREAKING_FACTOR
    slow_flooding: bool = False

    @property
    def steps(self) -> int:
        return self.first_step + max(round(self.distance / self.step), 1)

    @property
    def first_step(self) -> int:
        """The first that counts."""
        return round(self.run_in / self.step)

    @property
    def breaking_load(self) -> float:
        """C_f σ h²: the vertical force that breaks a straight edge."""
        ice = self.ship.ice
        return float(self.breaking_factor * ice.flexural_strength * ice.thickness**2)

    def positions(self) -> Floats:
        """The stem's after each step, from the edge of the ice."""
        return self.step * np.arange(1, self.steps + 1)

    def entered(self, position: Floats) -> Floats:
        """The share of the bow's length that is in the ice, with the stem here."""
        return np.minimum(position / max(-self.outline.shoulder, self.step), 1)

    def buoyancy(self) -> float:
        return float(surface.buoyancy(self.ship.hull, self.ship.ice, surface.COEFFICIENTS))

    def clearing(self, speed: Floats) -> Floats:
        return surface.clearing(self.ship.hull, self.ship.ice, speed, surface.COEFFICIENTS)


@dataclass(frozen=True, eq=False)
class Run:
    """The record of one run in SI, with a value for each step.

    `position` is the stem's, from the edge of the ice. `contact` is the simulated force, and
    `ice` is that with what is borrowed from `surface`. The steps from `first` on count in the
    means. `along` is the mean of `contact` on each side of the outline.
    """

    time: Floats
    position: Floats
    speed: Floats
    contact: Floats
    ice: Floats
    first: int
    along: Floats

    def mean(self, values: Floats) -> float:
        """In time, over the steps that count."""
        return float(np.average(values[self.first :], weights=1 / self.speed[self.first :]))
