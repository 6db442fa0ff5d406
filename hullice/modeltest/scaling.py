"""Froude and Cauchy similarity (Park and Ko), with viscous resistance by the ITTC-57 line."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hullice._frozen import fill
from hullice.errors import InputError, unknown
from hullice.geometry.hull import Hull
from hullice.ice import VISCOSITY, WATER_DENSITY
from hullice.methods.open_water import friction_coefficient, holtrop_mennen, particulars
from hullice.notes import guess
from hullice.units import Floats, checked, span_text
from hullice.units.arrays import Holder, cellwise

# Each kind of quantity goes as the scale ratio and the ratio of the waters' densities, to these
# powers. Stresses carry the densities so that the Cauchy number is kept in a fresh-water tank.
_POWERS = {
    "length": (1, 0),
    "area": (2, 0),
    "volume": (3, 0),
    "speed": (0.5, 0),
    "time": (0.5, 0),
    "density": (0, 1),
    "stress": (1, 1),
    "mass": (3, 1),
    "force": (3, 1),
    "power": (3.5, 1),
    "toughness": (2, 1),
}
_LONGEST_MODEL = 15.0  # metres


@dataclass(frozen=True, init=False, eq=False)
class Scale(Holder):
    """A model at 1:`ratio` in its tank, whose water is the sea's unless given. All in SI.

    >>> Scale(50).to_model(0.4, "length").item(), Scale(50).to_ship(2, "force").item()
    (0.008, 250000.0)
    """

    ratio: Floats
    tank_density: Floats
    tank_viscosity: Floats
    water_density: Floats
    water_viscosity: Floats

    @cellwise
    def __init__(
        self,
        ratio: ArrayLike,
        *,
        tank_density: ArrayLike | None = None,
        tank_viscosity: ArrayLike | None = None,
        water_density: ArrayLike = WATER_DENSITY,
        water_viscosity: ArrayLike = VISCOSITY,
    ) -> None:
        given = {
            "water_density": water_density,
            "water_viscosity": water_viscosity,
            "tank_density": water_density if tank_density is None else tank_density,
            "tank_viscosity": water_viscosity if tank_viscosity is None else tank_viscosity,
        }
        fill(self, ratio=checked("scale ratio", ratio, positive=True, most=1000))
        if np.any(self.ratio < 1):
            raise InputError(
                "The scale ratio is the ship's size over the model's, 1 or more: 20 for 1:20."
            )
        for name, value in given.items():
            low, high, unit = (900, 1300, "kg/m³") if "density" in name else (1e-7, 1e-4, "m²/s")
            what = name.replace("_", " ")
            value = checked(what, value)
            if np.any((value < low) | (value > high)):
                raise InputError(f"The {what} must be {low:g} to {high:g} {unit}. Check its unit.")
            fill(self, **{name: value})

    @cellwise
    def to_ship(self, value: ArrayLike, kind: str) -> Floats:
        """A model's value at full scale.

        `kind` is length, area, volume, speed, time, density, stress (strength and modulus),
        mass, force, power or toughness.
        """
        return np.asarray(value, dtype=float) * self._factor(kind)

    @cellwise
    def to_model(self, value: ArrayLike, kind: str) -> Floats:
        """A ship's value at model scale; `kind` as in `to_ship`."""
        return np.asarray(value, dtype=float) / self._factor(kind)

    def _factor(self, kind: str) -> Floats:
        if kind not in _POWERS:
            raise unknown("kind of quantity", kind, _POWERS)
        size, density = _POWERS[kind]
        return self.ratio**size * (self.water_density / self.tank_density) ** density


def viscous_excess(hull: Hull, scale: Scale, speed: Floats) -> Floats:
    """What scaling by λ³ adds to the ship's skin friction, in newtons at the ship's `speed`."""
    length, area = hull.need("length"), hull.need("wetted_area")
    ship = friction_coefficient(speed, length, scale.water_viscosity)
    model = friction_coefficient(
        speed / scale.ratio**0.5, length / scale.ratio, scale.tank_viscosity
    )
    return scale.water_density * speed**2 / 2 * area * (model - ship)


def model_open_water(hull: Hull, scale: Scale, speed: Floats) -> Floats:
    """The model's open-water resistance at the ship's `speed`, in the model's newtons."""
    ship = holtrop_mennen(particulars(hull), speed, scale.water_density, scale.water_viscosity)
    return scale.to_model(ship + viscous_excess(hull, scale, speed), "force")


def scale_notes(scale: Scale) -> list[str]:
    if np.all(scale.ratio == 1) and np.all(scale.tank_density == scale.water_density):
        return [guess("ratio", "The runs are at full scale (`ratio=`).")]
    notes = [
        f"Scale 1:{span_text(scale.ratio)}, by Froude and Cauchy similarity, with viscous "
        f"resistance by the ITTC-57 line. Tank water: {span_text(scale.tank_density)} kg/m³ "
        f"and {span_text(scale.tank_viscosity)} m²/s."
    ]
    if np.any(scale.tank_density != scale.water_density):
        notes.append(
            "Forces, and the ice's strength, modulus and density, also scale by the ratio of the "
            "waters' densities."
        )
    return notes


def scale_doubts(hull: Hull, scale: Scale) -> list[str]:
    if hull.length and hull.length < _LONGEST_MODEL and np.any(hull.length / scale.ratio < 1):
        return [
            f"The hull is {hull.length:.3g} m long, which is a model's size. Give the full-scale "
            "ship, or enlarge this one with `scale=`."
        ]
    return []
