"""Real icebreaking ships, and what they are said to do in level ice."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from hullice.ice import STRENGTH
from hullice.units import KNOT

# How far apart two ships are for each factor of e: beam and thickness rule the power.
_WEIGHTS = {"beam": 5, "length": 2, "thickness": 3, "speed": 1, "power": 2}


@dataclass(frozen=True)
class Rating:
    """One stated capability, in SI. `basis` is "rating", or "trial" for a reported run.

    `length` is the waterline's, taken as 0.92 of that overall where it was not found. `thrust`
    is the net thrust at that speed, derived from the power or the bollard pull.
    """

    ship: str
    basis: str
    length: float
    beam: float
    draft: float
    power: float
    thickness: float
    snow: float
    strength: float
    speed: float
    thrust: float
    source: str

    def __str__(self) -> str:
        snow = f" under {self.snow:g} m of snow" if self.snow else ""
        trial = ", on trial" if self.basis == "trial" else ""
        return f"{self.thickness:g} m{snow} at {self.speed / KNOT:.3g} kn{trial}"


@cache
def ratings() -> tuple[Rating, ...]:
    lines = Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()
    return tuple(
        Rating(
            ship=row["ship"],
            basis=row["basis"],
            length=float(row["length_wl_m"] or 0.92 * float(row["length_overall_m"])),
            beam=float(row["beam_m"]),
            draft=float(row["draft_m"]),
            power=1e3 * float(row["shaft_power_kW"]),
            thickness=float(row["thickness_m"]),
            snow=float(row["snow_m"] or 0),
            strength=1e3 * float(row["strength_kPa"] or STRENGTH / 1e3),
            speed=KNOT * float(row["speed_kn"]),
            thrust=1e3 * float(row["net_thrust_kN"]),
            source=row["source"],
        )
        for row in csv.DictReader(line for line in lines if not line.startswith("#"))
    )


def similar_ships(duty: Mapping[str, Any], count: int = 4) -> tuple[Rating, ...]:
    """The ships nearest in these of `Rating`'s figures, each with its nearest rating."""
    figures = {
        name: np.nanmedian(v) for name, v in duty.items() if v is not None and np.isfinite(v).any()
    }

    def distance(rating: Rating) -> float:
        return sum(
            (_WEIGHTS[name] * np.log(getattr(rating, name) / value)) ** 2
            for name, value in figures.items()
            if value
        )

    nearest: dict[str, Rating] = {}
    for rating in sorted(ratings(), key=distance):
        nearest.setdefault(rating.ship, rating)
    return tuple(nearest.values())[:count]
