"""The thickness of the ice belt's plating, by the Finnish-Swedish rules and by Polar Class."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullice.errors import InputError, located, unknown
from hullice.loads.polar import PolarClassLoads
from hullice.notes import guess, note, warning
from hullice.units import Floats, in_si

FRAMING_KINDS = {
    "frame_spacing": ("length", "m"),
    "frame_span": ("length", "m"),
    "yield_stress": ("stress", "MPa"),
    "corrosion": ("length", "mm"),
}
FRAMING_KEYS = (*FRAMING_KINDS, "framing")
# What a ship can have, in SI, and as it is typed
_PLAUSIBLE = {
    "frame_spacing": (0.1, 2.0, "0.1 to 2 m"),
    "frame_span": (0.3, 20.0, "0.3 to 20 m"),
    "yield_stress": (150e6, 1000e6, "150 to 1,000 MPa"),
    "corrosion": (0.0, 0.02, "0 to 20 mm"),
}
_YIELD_STRESS = 355e6
# The load's height h in metres, and c_p at the bow, the midbody and the stern
_BALTIC = {
    "IA Super": (0.35, (1, 1, 0.75)),
    "IA": (0.30, (1, 0.85, 0.65)),
    "IB": (0.25, (1, 0.70, 0.45)),
    "IC": (0.22, (1, 0.50, 0.25)),
}
# The hull area factor AF in the ice belt, from PC1 to PC7
_AREA_FACTORS = {
    "bow": (1, 1, 1, 1, 1, 1, 1),
    "bow intermediate": (0.90, 0.85, 0.85, 0.80, 0.80, 1, 1),
    "midbody": (0.70, 0.65, 0.55, 0.55, 0.50, 0.45, 0.45),
    "stern": (0.75, 0.70, 0.65, 0.60, 0.50, 0.40, 0.35),
}


@dataclass(frozen=True)
class Framing:
    """The frames behind the plating, and its steel, in SI."""

    spacing: float
    longitudinal: bool
    span: float | None
    yield_stress: float
    corrosion: float | None
    assumptions: tuple[str, ...]

    def __str__(self) -> str:
        kind = "longitudinal" if self.longitudinal else "transverse"
        return f"{kind} frames at {self.spacing:g} m, and steel of {self.yield_stress / 1e6:g} MPa"


@dataclass(frozen=True, eq=False)
class IceBelt:
    """The design `pressure` in Pa and the plating's `thickness` in metres, from the bow aft."""

    ice_class: str
    areas: tuple[str, ...]
    pressure: Floats
    thickness: Floats
    basis: str  # the frames, the steel and the corrosion, in words
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def framing_of(given: Mapping[str, Any], place: str = "{}") -> Framing | None:
    """From options or a file's keys, as they are typed. None if there is no frame spacing."""
    if given.get("frame_spacing") is None:
        if stray := [key for key in FRAMING_KEYS if given.get(key) is not None]:
            raise InputError(
                f"{place.format(stray[0])} is for the plating. Give "
                f"{place.format('frame_spacing')} too."
            )
        return None
    values = in_si(given, FRAMING_KINDS, place)
    for key, value in values.items():
        low, high, words = _PLAUSIBLE[key]
        if not low <= value <= high:
            raise InputError(f"{place.format(key)}: It must be from {words}. Check its unit.")
    if values.get("frame_span", np.inf) < values["frame_spacing"]:
        raise InputError(f"{place.format('frame_span')}: It must be at least the frames' spacing.")
    kind, kinds = str(given.get("framing") or "transverse"), ("transverse", "longitudinal")
    if kind.strip().lower() not in kinds:
        with located(place.format("framing")):
            raise unknown("framing", kind, kinds)
    notes = []
    if given.get("framing") is None:
        notes.append(guess("framing", "The frames are transverse (`framing=`)."))
    if "yield_stress" not in values:
        text = f"The steel yields at {_YIELD_STRESS / 1e6:g} MPa (`yield_stress=`)."
        notes.append(guess("yield-stress", text))
    return Framing(
        spacing=values["frame_spacing"],
        longitudinal=kind.strip().lower() == "longitudinal",
        span=values.get("frame_span"),
        yield_stress=values.get("yield_stress", _YIELD_STRESS),
        corrosion=values.get("corrosion"),
        assumptions=tuple(notes),
    )


def baltic_plating(ice_class: str, displacement: float, power: float, framing: Framing) -> IceBelt:
    """Traficom's chapter 4, from the displacement in kg and the engine's output in watts."""
    (h, c_p), s, sigma = _BALTIC[ice_class], framing.spacing, framing.yield_stress / 1e6
    k = np.sqrt(displacement / 1e3 * power / 1e3) / 1000
    bow, aft = (30 * k + 230, 8 * k + 214) if k <= 12 else (6 * k + 518, 2 * k + 286)
    c_d = np.minimum(np.array([bow, aft, aft]) / 1000, 1)
    l_a = 1.7 * s if framing.longitudinal else s
    p = 5.6 * c_d * c_p * np.clip(np.sqrt(0.6 / l_a), 0.35, 1)
    doubts = []
    if framing.longitudinal:
        f2 = 0.6 + 0.4 * s / h if h / s <= 1 else 1.4 - 0.4 * min(h / s, 1.8)
        t = 667 * s * np.sqrt(p / (f2 * sigma))
        if h / s > 1.8:
            text = f"The rule gives no plating for longitudinals closer than {h / 1.8:.2f} m"
            doubts.append(warning("close-frames", f"{text}, so this is extrapolated."))
    else:
        f1 = min(1.3 - 4.2 / (h / s + 1.8) ** 2, 1)
        t = 667 * s * np.sqrt(0.75 * p * f1 / sigma)
    corrosion = 0.002 if framing.corrosion is None else framing.corrosion
    basis = f"{framing}, with {1e3 * corrosion:g} mm for corrosion and abrasion"
    ship = f"The plating is for {displacement / 1e3:,.0f} t and {power / 1e3:,.0f} kW"
    notes = (guess("plating", f"{ship} (`displacement=`, `power=`)."), *framing.assumptions)
    areas = ("bow", "midbody", "stern")
    return IceBelt(ice_class, areas, 1e6 * p, t / 1e3 + corrosion, basis, notes, tuple(doubts))


def polar_plating(loads: PolarClassLoads, framing: Framing) -> IceBelt:
    """IACS UR I2.4, second-hand. The pressure is the patch's, times the hull area factor."""
    number, s = int(loads.polar_class[-1]), framing.spacing
    at_bow = [loads.bow, loads.bow if number >= 6 else loads.non_bow]
    patches = [*at_bow, loads.non_bow, loads.non_bow]
    AF = np.array([factors[number - 1] for factors in _AREA_FACTORS.values()])
    P, b = np.array([(patch.pressure, patch.height) for patch in patches]).T
    PPF = max(2.2 - 1.2 * s, 1.5) if framing.longitudinal else max(1.8 - s, 1.2)
    t = 500 * s * np.sqrt(AF * PPF * P / framing.yield_stress)
    notes = [*framing.assumptions]
    if not framing.longitudinal:
        t /= 1 + s / (2 * b)
    else:
        loaded = np.minimum(b / s, 1)  # the share of the panel's height
        t *= np.sqrt(2 * loaded - loaded**2) / (1 + s / (2 * (framing.span or np.inf)))
        if framing.span is None:
            text = "The frames' span is taken as long, which gives the thickest plating"
            notes.append(guess("frame-span", f"{text} (`frame_span=`)."))
    basis = f"{framing}, net of corrosion and abrasion, which must be added"
    if framing.corrosion is not None:
        basis = f"{framing}, with {1e3 * framing.corrosion:g} mm for corrosion and abrasion"
    notes.append(
        note(
            "plating",
            "The plating has the hull area and peak pressure factors. Its formulas are from one "
            "transcription of UR I2, and were not checked against the rule.",
        )
    )
    thickness = t / 1e3 + (framing.corrosion or 0)
    return IceBelt(loads.polar_class, (*_AREA_FACTORS,), AF * P, thickness, basis, (*notes,), ())
