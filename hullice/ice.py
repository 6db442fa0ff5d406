"""The ice, and the water under it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullice._frozen import altered, fill
from hullice.errors import InputError
from hullice.notes import note, warning
from hullice.units import Floats, checked, in_si, span_text
from hullice.units.arrays import Holder, cellwise
from hullice.units.frames import Columns

# Defaults: first-year sea ice on sea water at 0 °C.
STRENGTH = 500e3
MODULUS = 2e9
FRICTION = 0.1
DENSITY = 900.0
WATER_DENSITY = 1025.0
POISSON_RATIO = 0.3
VISCOSITY = 1.83e-6
SNOW_FACTOR = 1 / 3  # customary, and not checked against a source

# The properties as options and files name them: each one's keyword, kind and unit when bare.
PROPERTIES = {
    "strength": ("flexural_strength", "stress", "kPa"),
    "modulus": ("elastic_modulus", "stress", "GPa"),
    "friction": ("friction", "number", None),
    "ice_density": ("density", "density", None),
    "water_density": ("water_density", "density", None),
    "snow": ("snow", "length", "m"),
    "snow_factor": ("snow_factor", "number", None),
    "floe": ("floe", "length", "m"),
}
_UNITS = {
    "thickness": "m",
    "concentration": "1",
    "floe": "m",
    "snow": "m",
    "snow_factor": "1",
    "flexural_strength": "Pa",
    "elastic_modulus": "Pa",
    "friction": "1",
    "density": "kg/m3",
    "water_density": "kg/m3",
    "poisson_ratio": "1",
    "water_viscosity": "m2/s",
}


@dataclass(frozen=True, init=False, eq=False)
class Ice(Holder):
    """Ice conditions in SI units. Any value may be an array; they broadcast together.

    Masked cells are NaN here and in results. Arrays of xarray or pandas are matched by name.

    Parameters
    ----------
    thickness
        In metres.
    flexural_strength, elastic_modulus
        In Pa; by default first-year sea ice's 500 kPa and 2 GPa.
    concentration
        None for level ice, 1 for pre-sawn ice and a fraction for pack ice.
    friction
        Between hull and ice.
    density, water_density
        In kg/m³.
    poisson_ratio
        The ice's.
    water_viscosity
        Kinematic, in m²/s.
    snow, snow_factor
        The snow's depth in metres, which every method counts as `snow_factor` times as much ice.
    floe
        The diameter of pack ice's floes, in metres. By default they are small: under half the
        ship's beam, so that it pushes them aside or under and need not break them.

    Examples
    --------
    >>> Ice([[0.5], [1.0]], concentration=[0.6, 0.8, 0.9]).shape_with()
    (2, 3)
    """

    thickness: Floats
    flexural_strength: Floats
    concentration: Floats | None
    elastic_modulus: Floats
    friction: Floats
    density: Floats
    water_density: Floats
    poisson_ratio: Floats
    water_viscosity: Floats
    snow: Floats
    snow_factor: Floats
    floe: Floats | None = None

    @cellwise
    def __init__(
        self,
        thickness: ArrayLike,
        flexural_strength: ArrayLike = STRENGTH,
        concentration: ArrayLike | None = None,
        *,
        elastic_modulus: ArrayLike = MODULUS,
        friction: ArrayLike = FRICTION,
        density: ArrayLike = DENSITY,
        water_density: ArrayLike = WATER_DENSITY,
        poisson_ratio: ArrayLike = POISSON_RATIO,
        water_viscosity: ArrayLike = VISCOSITY,
        snow: ArrayLike = 0.0,
        snow_factor: ArrayLike = SNOW_FACTOR,
        floe: ArrayLike | None = None,
    ) -> None:
        if floe is not None and concentration is None:
            raise InputError("`floe=` describes pack ice. Give `concentration=` too.")
        if concentration is not None:
            concentration = checked("concentration (a fraction)", concentration, most=1)
        fill(
            self,
            thickness=checked("ice thickness", thickness),
            flexural_strength=checked("flexural strength", flexural_strength),
            concentration=concentration,
            elastic_modulus=checked("elastic modulus", elastic_modulus, positive=True),
            friction=checked("friction coefficient", friction),
            density=checked("ice density", density, positive=True),
            water_density=checked("water density", water_density, positive=True),
            poisson_ratio=checked("Poisson ratio", poisson_ratio, most=0.5),
            water_viscosity=checked("water viscosity", water_viscosity, positive=True),
            snow=checked("snow depth", snow),
            snow_factor=checked("snow factor", snow_factor, most=2),
            floe=None if floe is None else checked("floes' diameter", floe),
        )
        self.shape_with()
        if np.any(self.density > self.water_density):
            raise InputError(
                "The ice is denser than the water and would sink. "
                "Give an ice density below the water density, both in kg/m³."
            )

    @staticmethod
    @cellwise
    def strength_from(salinity: ArrayLike, temperature: ArrayLike) -> Floats:
        """Sea ice's flexural strength in Pa, from its bulk salinity (ppt) and temperature (°C).

        The brine volume is Frankenstein and Garner's and the strength Timco and O'Brien's, both
        second-hand.

        >>> round(float(Ice.strength_from(salinity=5, temperature=-10)) / 1e3, 1)
        666.7
        """
        salinity = checked("ice's salinity in ppt (its own, not the water's)", salinity, most=25)
        try:
            frost = checked("temperature", np.negative(np.asarray(temperature, dtype=float)))
            if np.any((frost < 0.5) | (frost > 22.9)):
                raise ValueError
        except (TypeError, ValueError):
            raise InputError(
                "The ice's temperature must be from -22.9 to -0.5 °C, where the formula for "
                "brine holds. Give the mean through the sheet, or give the strength itself."
            ) from None
        shape_of(salinity, frost)
        brine = salinity * (49.185 / frost + 0.532) / 1000
        if np.any(brine >= 1):
            raise InputError("Ice so salt and so warm would be all brine. Check both values.")
        return 1.76e6 * np.exp(-5.88 * np.sqrt(brine))

    def without_snow(self) -> "Ice":
        """The bare ice that resists as much. Open water carries no snow."""
        if not self.snow.any() and not self.snow.ndim and not self.snow_factor.ndim:
            return self
        added = self.snow_factor * self.snow * (self.thickness > 0)
        return altered(self, thickness=self.thickness + added, snow=np.zeros(()))

    def shape_with(self, *others: Floats) -> tuple[int, ...]:
        """The shape of all the conditions broadcast together, and with `others`."""
        self.refuse_gaps()  # only a function that blanks them may compute with masked cells
        return shape_of(*(getattr(self, field.name) for field in fields(self)), *others)

    def columns(self) -> Columns:
        """The thickness, any concentration and floe size, and whatever else is an array."""
        return {
            name: (values, unit)
            for name, unit in _UNITS.items()
            if np.ndim(values := getattr(self, name))
            or name in ("thickness", "concentration", "floe")
        }

    def in_words(self) -> str:
        """Such as "1.5 m of level ice under 0.2 m of snow"."""
        kind = "level ice"
        if self.concentration is not None:
            kind = f"pack ice of {span_text(10 * self.concentration)} tenths"
            if self.floe is not None:
                kind += f" in floes of {span_text(self.floe)} m"
        snow = f" under {span_text(self.snow)} m of snow" if self.snow.any() else ""
        return f"{span_text(self.thickness)} m of {kind}{snow}"

    def describe(self) -> str:
        """The properties in one line, to be listed with a result."""
        return note(
            "ice",
            f"Ice: {self.brief()}, modulus {span_text(self.elastic_modulus / 1e9)} GPa, density "
            f"{span_text(self.density)} kg/m³, on water of {span_text(self.water_density)} kg/m³.",
        )

    def brief(self) -> str:
        strength, added = span_text(self.flexural_strength / 1e3), self.snow * self.snow_factor
        parts = [f"flexural strength {strength} kPa", f"friction {span_text(self.friction)}"]
        if self.snow.any():
            counted = f"counted as {span_text(added.round(3))} m of ice"
            parts.insert(0, f"{span_text(self.snow)} m of snow {counted}")
        if self.floe is not None and self.concentration is not None:
            parts.insert(0, f"floes {span_text(self.floe)} m across")
        return ", ".join(parts)

    def doubts(self) -> list[str]:
        """Values that neither sea nor basin ice has, and so are likely in the wrong unit."""
        plausible = [
            ("thickness", self.thickness, 0, 10, " m"),
            ("snow", self.snow, 0, 2, " m"),
            ("flexural strength", self.flexural_strength / 1e3, 2, 5000, " kPa"),
            ("modulus", self.elastic_modulus / 1e9, 1e-3, 15, " GPa"),
            ("friction", self.friction, 0, 0.5, ""),
            ("density", self.density, 500, 1100, " kg/m³"),
            ("water density", self.water_density, 950, 1250, " kg/m³"),
            ("water viscosity", self.water_viscosity, 1e-7, 1e-5, " m²/s"),
        ]
        return [
            warning(
                "ice-unit",
                f"The ice's {name} of {span_text(value)}{unit} is outside the usual "
                f"{low:g} to {high:g}{unit}; check its unit.",
            )
            for name, value, low, high, unit in plausible
            if value.size and (value.min() < low or value.max() > high)
        ]


def ice_keywords(given: Mapping[str, Any], place: str = "{}") -> dict[str, Any]:
    """The `PROPERTIES` among some options or a file's keys, as keywords of `Ice`."""
    values = in_si(given, {key: (kind, bare) for key, (_, kind, bare) in PROPERTIES.items()}, place)
    return {PROPERTIES[key][0]: value for key, value in values.items()}


def shape_of(*values: Floats) -> tuple[int, ...]:
    shapes = [np.shape(value) for value in values if np.ndim(value)]
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise InputError(
            f"Arrays of shapes {', '.join(map(str, shapes))} do not broadcast together. "
            "For a grid, give each its own axis, as in thickness[:, None]."
        ) from None
