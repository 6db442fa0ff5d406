"""Propellers: the pull that they make of a power, and the speed that it gives in open water."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hullice.errors import InputError, unknown
from hullice.geometry.hull import Hull
from hullice.ice import VISCOSITY, WATER_DENSITY
from hullice.methods.open_water import MOST_FROUDE, Particulars, holtrop_mennen, particulars
from hullice.notes import guess
from hullice.units import GRAVITY, Floats

# K in T = K (P D)^⅔, in kN, kW and m, for one to three propellers (second-hand)
_PULL_FACTORS = (0.78, 0.98, 1.12)
_FIXED_PITCH = 0.9  # not checked against a source
_NOZZLE = 1.25  # ours
_PULL_PER_WATT = 0.108  # ours, from seven icebreakers
# Pull astern over that ahead, open and in a nozzle (DNV-ST-0111, second-hand)
_ASTERN = {"controllable": (0.65, 0.5), "fixed": (0.9, 0.7), "electric": (0.9, 0.7), "pod": (1, 1)}
EFFICIENCY = 0.4  # the bare hull's effective power over shaft power: the median of the fleet
LEAST_EFFICIENCY = 0.14  # the least of the fleet, a tug's
_SEA = np.array(WATER_DENSITY), np.array(VISCOSITY)
_WORDS = {
    "controllable": "cp cpp controllable",
    "fixed": "fp fpp fixed",
    "electric": "electric",
    "pod": "pod pods podded azipod azipods",
    "nozzle": "nozzle nozzles ducted",
}


@dataclass(frozen=True)
class Propellers:
    """Their number and type, with what was assumed of them."""

    count: int
    kind: str
    nozzle: bool
    assumptions: tuple[str, ...]

    def __str__(self) -> str:
        kinds = {"electric": "electrically driven", "pod": "podded"}
        kind, plural = kinds.get(self.kind, f"{self.kind}-pitch"), "s" if self.count > 1 else ""
        return f"{self.count} {'ducted ' * self.nozzle}{kind} propeller{plural}"

    @property
    def pull_per_watt(self) -> float:
        """Where their size is not known."""
        return _PULL_PER_WATT * (_NOZZLE if self.nozzle else 1)

    @property
    def astern(self) -> float:
        return _ASTERN[self.kind][self.nozzle]

    def pull(self, power: Floats, diameter: Floats | None) -> Floats:
        if diameter is None:
            return self.pull_per_watt * power
        k = _PULL_FACTORS[self.count - 1] * (_FIXED_PITCH if self.kind == "fixed" else 1)
        return 1e3 * k * (_NOZZLE if self.nozzle else 1) * (power / 1e3 * diameter) ** (2 / 3)


def propellers_of(count: float | None, kind: str | None) -> Propellers:
    """`kind` is a type, a nozzle, or both, as in "fixed-pitch nozzle"."""
    if count is not None and (np.ndim(count) or count not in (1, 2, 3)):
        raise InputError(
            f"The formulas are for 1, 2 or 3 propellers, not {count}. Correct `propellers=`."
        )
    spelled = {word: name for name, words in _WORDS.items() for word in words.split()}
    words = re.findall(r"[^\s_,+-]+", str(kind or "").lower())
    names = {spelled.get(word, "") for word in words if word not in ("pitch", "in")}
    kinds = names - {"nozzle"} - ({"electric"} if "pod" in names else set())
    if "" in names or len(kinds) > 1:
        raise unknown("propeller type", str(kind), _WORDS)
    notes = []
    if count is None:
        notes.append(guess("propellers", "One propeller is assumed (`propellers=`)."))
    if not kinds:
        notes.append(guess("pitch", "Controllable pitch is assumed (`propeller_type=`)."))
    return Propellers(
        int(count or 1), min(kinds, default="controllable"), "nozzle" in names, tuple(notes)
    )


def effective_power(hull: Hull, speed: Floats) -> Floats:
    """The bare hull's resistance times its speed, in open water."""
    return speed * holtrop_mennen(particulars(hull), speed, *_SEA)


def power_curve(hull: Hull) -> tuple[Floats, Floats]:
    """Rising shaft powers in open water and their speeds, to the end of the regression's range."""
    if hull.hydrostatics is None:
        raise InputError(
            "A single waterline gives no open-water resistance. Give `open_water_speed=`, the "
            "ship's speed at full power."
        )
    return _power_curve(particulars(hull))


@lru_cache(maxsize=4)
def _power_curve(ship: Particulars) -> tuple[Floats, Floats]:
    speed = np.linspace(0, MOST_FROUDE, 901) * np.sqrt(GRAVITY * ship.length)
    return np.maximum.accumulate(speed * holtrop_mennen(ship, speed, *_SEA)) / EFFICIENCY, speed
