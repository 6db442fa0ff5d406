"""What a design must keep to: the user's constraints, and the guards that every study has."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullice.errors import InputError, located, unknown
from hullice.geometry.hull import LEAST_BULGE
from hullice.methods.integral import MOST_STEEP_SHARE
from hullice.studies.optimisation.figures import Figures
from hullice.studies.spaces.variables import shown
from hullice.units import Floats, quantity

UNITS = {
    "volume": "m3",
    "length": "m",
    "beam": "m",
    "draft": "m",
    "stem_angle": "deg",
    "waterline_angle": "deg",
    "open_water": "kN",
}
_DEFAULTS = {"volume": "1%", "length": "0%", "beam": "0%", "draft": "0%"}
SOUNDNESS = {"off_design": "3%", "shoulder": "0%"}  # by how much each may exceed the baseline's
NAMES = (*UNITS, *SOUNDNESS, "bluntness")
BULB_PROJECTION = "jut"  # its name in checkpoints, and in the column violates
_SAME = 5e-4  # of a value: what a mesh's measurement can be held to
_FACETS = 0.01  # the same, of a turn in the waterline
_MOST_BLUNT_SHARE = 0.5
_LEAST_STRETCH = 0.4


@dataclass(frozen=True)
class Constraint:
    """Bounds on one of a design's figures. `scale` is a miss that would be large.

    One that is `waivable` gives way, with a warning, where the user's own leave no design in it.
    """

    figure: str
    low: float
    high: float
    scale: float
    text: str
    unit: str = ""
    waivable: bool = False

    def excess(self, figures: Figures) -> Floats:
        """How far each design is outside, in units of `scale`; negative inside."""
        value = figures[self.figure]
        return np.maximum(self.low - value, value - self.high) / self.scale

    def amount(self, value: float) -> str:
        return amount(value, self.unit)


def amount(value: float, unit: str) -> str:
    if unit == "%":
        return f"{100 * value:.1f} %"
    suffix = {"deg": "°", "m3": " m³", "": ""}.get(unit, f" {unit}")
    number = shown(value, unit)
    number = round(number, 6) + 0.0
    return f"{number:{',.0f' if abs(number) >= 1000 else '.4g'}}{suffix}"


def chosen_constraints(
    given: Mapping[str, Any], baseline: Mapping[str, float], varied: Collection[str]
) -> list[Constraint]:
    """The user's, and the defaults for what they neither constrain nor vary."""
    defaults = {name: rule for name, rule in _DEFAULTS.items() if name not in varied}
    constraints = []
    for name, rule in (defaults | dict(given)).items():
        if name not in NAMES:
            raise unknown("constraint", str(name), NAMES)
        if name == "bluntness" and rule is not None:
            raise InputError('The guard on bluntness can only be lifted: "free" (None in Python).')
        if rule is not None and name in UNITS:
            with located(f"The constraint on {name}"):
                constraints.append(_constraint(name, rule, baseline[name]))
    return constraints


def soundness(given: Mapping[str, Any], baseline: Mapping[str, float]) -> list[Constraint]:
    """No loss away from the design point, no sharper shoulder, and no new bulb."""
    forefoot = max(baseline[BULB_PROJECTION] + 1e-4, LEAST_BULGE / 3)
    text = "a forefoot that juts out no further than the baseline's"
    found = [Constraint(BULB_PROJECTION, -np.inf, forefoot, 0.01, text, "%", waivable=True)]
    for name, default in SOUNDNESS.items():
        if (rule := given.get(name, default)) is None:
            continue
        if (share := _share(rule)) is None or share < 0:
            raise InputError(
                f'The constraint on {name}: {rule!r} is not a rule. Write "5%" for at most 5 % '
                'more than the baseline has, or "free" (None in Python).'
            )
        if name == "off_design":
            text = f"no loss over {100 * share:g} % away from the design point"
            most, scale, unit = share + 1e-9, 0.05, "%"
        else:
            margin = f"more than {100 * share:g} % " if share > 0 else ""
            text = f"a shoulder no {margin}sharper than the baseline's"
            most, scale, unit = baseline[name] * (1 + share + _FACETS), np.radians(5), "deg"
        found.append(Constraint(name, -np.inf, most, scale, text, unit, name not in given))
    return found


def _constraint(name: str, rule: Any, value: float) -> Constraint:
    label, unit = name.replace("_", " "), UNITS[name]
    if (within := _share(rule)) is not None and within >= 0:
        low, high = value * (1 - within), value * (1 + within)
        text = f"{label} within {100 * within:g} % of {amount(value, unit)}"
    elif isinstance(rule, list | tuple | np.ndarray) and np.shape(rule) == (2,):
        low, high = (_bound(end, value) for end in rule)
        text = f"{label} from {amount(low, unit)} to {amount(high, unit)}"
    else:
        raise InputError(
            f'{rule!r} is not a rule. Write "2%" for within 2 % of the baseline, [low, high] '
            'with values or changes such as "-1%", or "free" (None in Python).'
        )
    if low > high:
        raise InputError("Its low end is above its high end. Swap them.")
    if high - low < 2 * _SAME * value:
        middle = (low + high) / 2
        low, high = middle - _SAME * value, middle + _SAME * value
        text = f"{label} at {amount(middle, unit)}"
    elif name == "volume":  # a hair inside, so that another program's volume is inside too
        low, high = low + _SAME / 5 * value, high - _SAME / 5 * value
    return Constraint(name, low, high, 0.02 * value, text, unit)


def _share(rule: Any) -> float | None:
    if isinstance(rule, str) and rule.strip().endswith("%"):
        return quantity(rule.strip()[:-1], "number") / 100
    return None


def _bound(end: Any, value: float) -> float:
    share = _share(end)
    return quantity(end, "number") if share is None else value * (1 + share)


def guards(given: Mapping[str, Any], baseline: Mapping[str, float]) -> list[Constraint]:
    """Keep the search from the methods' blind spots, and the lines fair.

    Inside a method's range a design has a small tolerance, as a mesh's facets need. Outside, none.
    """

    def no_more(figure: str, tolerance: float, scale: float, text: str, unit: str) -> Constraint:
        most = baseline[figure] + max(tolerance, 1e-4 * scale)
        return Constraint(figure, -np.inf, most, scale, f"{text} than the baseline", unit)

    degree = float(np.radians(1))
    found = []
    for share, depth, limit, what in (
        ("steep_share", "steepness", MOST_STEEP_SHARE, "plating too steep to bend ice"),
        ("blunt_share", "bluntness", _MOST_BLUNT_SHARE, "waterline too blunt for integral"),
    ):
        tolerance = float(np.clip(limit - baseline[share], 0, 0.005))
        found += [
            no_more(share, tolerance, 0.1, f"no more {what}", "%"),
            no_more(depth, 40 * tolerance * degree, degree, f"no more {what}", "deg"),
        ]
    if "bluntness" in given:
        found = [guard for guard in found if guard.figure not in ("blunt_share", "bluntness")]
    if "beyond_lindqvist" in baseline:
        found.append(no_more("beyond_lindqvist", 0.5, 1, "no nearer to lindqvist's pole", ""))
    if baseline.get("beyond_lindqvist", 1):
        found.append(no_more("psi", 0, 5 * degree, "a bow no steeper for lindqvist", "deg"))
    stretch = f"no part of the forebody squeezed to under {_LEAST_STRETCH:.0%} of its length"
    return [
        *found,
        no_more("hollow", degree, 5 * degree, "a waterline no more hollow", "deg"),
        Constraint("stretch", _LEAST_STRETCH, np.inf, 0.5, stretch, "%"),
    ]
