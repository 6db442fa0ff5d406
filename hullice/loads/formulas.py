"""Published formulas for the load on the bow as a whole, and for local pressure."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from inspect import signature

import numpy as np
from numpy.typing import ArrayLike

from hullice.errors import InputError
from hullice.geometry.hull import Hull
from hullice.ice import WATER_DENSITY, Ice
from hullice.notes import guess, unique, warn
from hullice.units import Floats, checked, span_text
from hullice.units.arrays import cellwise
from hullice.units.frames import Columns, Tabular

KIGORIAK_STEM = np.radians(23)
NORMAL_EXPONENT = 0.283
NORMAL_OPERATION = "choi-normal"
_UPRIGHT = np.radians(89)

# In MN, from the displacement in kt, the speed in m/s, the power in MW, the strength in MPa and
# the thickness in m. A formula's parameters name the inputs that it needs.
FORCES: dict[str, Callable[..., Floats]] = {
    "choi": lambda displacement, speed: 2.55 * speed * displacement**0.4,
    "keinonen": lambda displacement, speed: 0.48 * displacement**0.9 * speed**1.37,
    "johansson": lambda displacement, speed, stem_angle: (
        0.48 * displacement**0.9 * (speed * np.sin(stem_angle) / np.sin(KIGORIAK_STEM)) ** 1.37
    ),
    "tunik": lambda displacement, speed: 0.65 * displacement ** (2 / 3) * speed**1.5,
    "dick": lambda displacement, speed: 1.6 * displacement ** (2 / 3) * speed,
    "daley1986": lambda displacement, speed: 1.175 * displacement**0.8 * speed**0.39,
    "casppr": lambda displacement, power: (
        1.64 * displacement**0.9 * (1 + (power / displacement ** (2 / 3)) ** (1 / 3))
    ),
    NORMAL_OPERATION: lambda displacement, speed, stem_angle, thickness, strength: (
        0.824
        * displacement**0.4
        * (strength * thickness**2 * speed * np.cos(stem_angle)) ** NORMAL_EXPONENT
    ),
}
PRINTED = ("choi", NORMAL_OPERATION)  # the other forces are rebuilt


@dataclass(frozen=True)
class Curve:
    """A pressure of coefficient·area^exponent in MPa, for areas in m² from `least` to `most`."""

    coefficient: float
    exponent: float
    least: float = 0.25
    most: float = 4.0
    rebuilt: bool = True


CURVES = {
    "masterson-frederking": Curve(8.1, -0.572, least=0, most=19, rebuilt=False),
    "frederking2003": Curve(7.3, -0.62),
    "frederking2005": Curve(7.5, -0.64),
    "riska-frederking": Curve(4.4, -0.09),
    "frederking-johnston": Curve(1.6, -0.43),
    "choi": Curve(7.2, -0.38),
}


@dataclass(frozen=True, eq=False)
class GlobalLoads(Tabular):
    """`forces` holds each formula's load in newtons, in the shape of all inputs broadcast."""

    speed: Floats
    forces: Mapping[str, Floats]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    _inputs: Columns = field(default_factory=dict, repr=False)

    def _conditions(self) -> Columns:
        return {**self._inputs, "speed": (self.speed, "m/s")}

    def _figures(self) -> Columns:
        return {name: (force, "N") for name, force in self.forces.items()}


@dataclass(frozen=True, eq=False)
class LocalPressures(Tabular):
    """`pressures` holds each curve's pressure in pascals, with NaN outside its range."""

    area: Floats
    pressures: Mapping[str, Floats]
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    def _conditions(self) -> Columns:
        return {"area": (self.area, "m2")}

    def _figures(self) -> Columns:
        return {name: (pressure, "Pa") for name, pressure in self.pressures.items()}


def hull_displacement(hull: Hull, density: float = WATER_DENSITY) -> tuple[float, str]:
    """In kg, with the assumption behind it."""
    mass = hull.need("volume") * density
    text = f"Displacement {mass / 1e3:,.6g} t: the hull's volume at {density:g} kg/m³"
    return mass, guess("displacement", f"{text} (`displacement=`).")


@cellwise
def global_loads(
    hull: Hull | None = None,
    *,
    speed: ArrayLike,
    ice: Ice | None = None,
    displacement: ArrayLike | None = None,
    power: ArrayLike | None = None,
    stem_angle: ArrayLike | None = None,
) -> GlobalLoads:
    """The extreme load on the bow by every formula, and Choi's in normal operation, in newtons.

    A formula that lacks an input is left out, and named among the assumptions.

    Parameters
    ----------
    hull
        It gives whichever of the last three are not given.
    speed
        In m/s.
    ice
        Only "choi-normal" needs it.
    displacement, power, stem_angle
        In kg, watts and radians.

    Returns
    -------
    GlobalLoads
        Each formula's load, in the shape of the inputs broadcast together.

    References
    ----------
    A paper on ice load formulas for icebreaking cargo vessels, of unknown title and authors. Only
    its text and tables could be used, so most formulas are rebuilt from its rounded figures.

    Examples
    --------
    >>> round(float(global_loads(speed=2, displacement=25.9e6).forces["choi"]) / 1e6)
    19
    """
    notes, doubts = [], []
    if hull is not None:
        notes, doubts = list(hull.assumptions), list(hull.warnings)
        if displacement is None and hull.volume is not None:
            displacement, note = hull_displacement(hull)
            notes.append(note)
        if stem_angle is None:
            stem_angle = hull.bow.stem_angle
            notes.append(f"Stem angle {np.degrees(stem_angle):.1f}°, measured on the hull.")
        if power is None and "power" in hull.propulsion:
            power = hull.propulsion["power"]
            notes.append(f"Power {hull.propulsion['power'] / 1e6:g} MW, from the ship file.")

    inputs = {"speed": checked("speed", speed)}
    if displacement is not None:
        displacement = checked("displacement", displacement, positive=True)
        inputs["displacement"] = displacement / 1e6
    if power is not None:
        power = checked("power", power, positive=True)
        inputs["power"] = power / 1e6
    if stem_angle is not None:
        name = "stem angle (in radians)"
        inputs["stem_angle"] = checked(name, stem_angle, positive=True, most=np.pi / 2 + 1e-9)
        inputs["stem_angle"] = np.minimum(inputs["stem_angle"], np.pi / 2)
    if ice is not None:
        inputs |= {"thickness": ice.thickness, "strength": ice.flexural_strength / 1e6}
        doubts += ice.doubts()
        if ice.snow.any():
            doubts.append("No load formula counts the snow.")
    try:
        shape = np.broadcast_shapes(*(value.shape for value in inputs.values()))
    except ValueError:
        raise InputError(
            "The arrays do not broadcast together. For a grid, give each its own axis."
        ) from None

    forces: dict[str, Floats] = {}
    lacking: dict[str, list[str]] = {}
    for name, formula in FORCES.items():
        needs = list(signature(formula).parameters)
        if missing := [need for need in needs if need not in inputs and need != "strength"]:
            lacking.setdefault(" and ".join(missing).replace("_", " "), []).append(name)
        elif name == NORMAL_OPERATION and np.any(inputs["stem_angle"] > _UPRIGHT):
            doubts.append(f"{name} is left out: it falls to zero on an upright or bulbous stem.")
        else:
            forces[name] = np.broadcast_to(1e6 * formula(*map(inputs.get, needs)), shape)
    notes += [
        guess("lacking", f"Left out, with no {what} given: {', '.join(n)}.")
        for what, n in lacking.items()
    ]
    notes += _evidence(list(forces), inputs)
    doubts += _doubts(inputs)
    warn(doubts)
    in_si = {
        "displacement": (displacement, "kg"),
        "power": (power, "W"),
        "stem_angle": (inputs.get("stem_angle"), "rad"),
        "thickness": (inputs.get("thickness"), "m"),
        "flexural_strength": (None if ice is None else ice.flexural_strength, "Pa"),
    }
    return GlobalLoads(inputs["speed"], forces, unique(notes), unique(doubts), in_si)


def _evidence(names: list[str], inputs: dict[str, Floats]) -> list[str]:
    notes = []
    if NORMAL_OPERATION in names:
        h, sigma = span_text(inputs["thickness"]), span_text(1e3 * inputs["strength"])
        notes.append(
            f"{NORMAL_OPERATION} is the load in normal operation, in ice of {h} m and {sigma} kPa; "
            "the others are extreme loads. Its paper gives no unit for the strength: MPa is taken."
        )
    if rebuilt := [name for name in names if name not in PRINTED]:
        notes.append(f"Loads rebuilt from a paper's rounded table: {', '.join(rebuilt)}.")
    return [*notes, "Loads that could not be recovered: Daley 1984 and White."]


def _doubts(inputs: dict[str, Floats]) -> list[str]:
    usual = [
        ("displacement", 0.5, 500, "500 to 500,000 t"),
        ("power", 0.1, 200, "100 to 200,000 kW"),
        ("speed", 0, 10, "0 to 10 m/s (19 kn)"),
        ("stem_angle", np.radians(8), np.radians(60), "8 to 60° of an icebreaking bow"),
    ]
    return [
        f"The {name.replace('_', ' ')} is outside the usual {span}: the formulas are fits to "
        "full-size icebreaking ships. Check the value and its unit."
        for name, low, high, span in usual
        if name in inputs and np.any((inputs[name] < low) | (inputs[name] > high))
    ]


@cellwise
def local_pressures(area: ArrayLike) -> LocalPressures:
    """The mean pressure on a contact area in Pa, by every published curve.

    Parameters
    ----------
    area
        In m².

    Returns
    -------
    LocalPressures
        Each curve's pressure, with NaN outside its range of area.

    References
    ----------
    A paper on ice load formulas for icebreaking cargo vessels, of unknown title and authors. Only
    its text and tables could be used, so most curves are rebuilt from its rounded figures.

    Masterson and Frederking, not checked against the original.

    Examples
    --------
    >>> float(local_pressures(1.0).pressures["masterson-frederking"]) / 1e6
    8.1
    """
    area = checked("contact area", area, positive=True)
    pressures = {}
    outside: dict[str, list[str]] = {}
    for name, curve in CURVES.items():
        inside = (area >= curve.least * (1 - 1e-9)) & (area <= curve.most * (1 + 1e-9))
        pressures[name] = np.where(inside, 1e6 * curve.coefficient * area**curve.exponent, np.nan)
        if not inside.all():
            outside.setdefault(f"{curve.least:g} to {curve.most:g} m²", []).append(name)
    rebuilt = ", ".join(name for name, curve in CURVES.items() if curve.rebuilt)
    notes = (
        f"Pressures rebuilt from three rounded values each, and so rough: {rebuilt}.",
        "masterson-frederking was not checked against its original.",
        "Pressures that could not be recovered: VTT, Sanderson, Johansson and CASPPR.",
    )
    doubts = tuple(
        f"No pressure is given outside the range of {span} by {', '.join(names)}."
        for span, names in outside.items()
    )
    warn(doubts)
    return LocalPressures(area, pressures, notes, doubts)
