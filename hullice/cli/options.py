"""Options that several commands share, as dataclasses that `with_groups` spreads out."""

import functools
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from hullice import ice as defaults, units
from hullice.errors import InputError, located
from hullice.geometry.hull import Hull
from hullice.ice import Ice, ice_keywords
from hullice.methods.angles import angled_method, given_angles, with_angles
from hullice.methods.coefficients import coefficient_set
from hullice.methods.method import Method
from hullice.methods.registry import all_methods, best_for, find_method
from hullice.notes import guess
from hullice.units import MAX_ROWS, Floats, checked, concentrations, quantities, quantity

NO_THICKNESS = guess("thickness", "No --thickness was given; 1 m is assumed.")
NO_SPEED = guess("speed", "No --speed was given; 1 to 6 kn is assumed.")
_SNOW = guess("snow", "Snow counts as a third of its depth in ice (--snow-factor).")
_FROM_BRINE = "The flexural strength is from the salinity and temperature (second-hand)."


def option(panel: str, metavar: str | None, help: str, *names: str) -> Any:
    return typer.Option(
        *names, help=help, metavar=metavar, rich_help_panel=panel, show_default=False
    )


def one(name: str, text: str, kind: str, bare: str | None = None) -> float:
    """The option's single value in SI, refused if it is negative."""
    return in_si(**{name.replace("-", "_"): (text, kind, bare)}).popitem()[1]


def in_si(**options: tuple[str | None, str, str | None]) -> dict[str, Any]:
    """The options that were given, from each one's text, kind of quantity and bare unit."""
    texts = {name: text for name, (text, _, _) in options.items()}
    return units.in_si(texts, {name: option[1:] for name, option in options.items()}, "`{}=`")


def many(name: str, text: str, kind: str, bare: str | None = None) -> Floats:
    """The option's list or range in SI, refused if any of it is negative."""
    with located(f"--{name}"):
        return checked("value", quantities(text, kind, bare))


def check_rows(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            f"That is {rows:,} rows, over the limit of {MAX_ROWS:,}. Take larger steps."
        )


def grid(*axes: Floats | None) -> list[Any]:
    """Give each list its own axis, the last changing fastest, within the limit on rows."""
    check_rows(math.prod(len(axis) for axis in axes if axis is not None))
    return [
        None if axis is None else np.reshape(axis, (-1,) + (1,) * (len(axes) - 1 - index))
        for index, axis in enumerate(axes)
    ]


Text = str | None
PackIce = Annotated[
    Text,
    option(
        "Conditions",
        "LIST",
        "Pack ice, as 8, 8/10, 80% or 0.8; 10 is pre-sawn. Default: level ice.",
    ),
]


@dataclass(frozen=True, eq=False, repr=False)
class IceProperties:
    snow: Annotated[Text, option("Ice", "M", "Its depth on the ice. Default: none.")] = None
    snow_factor: Annotated[
        Text, option("Ice", "F", "The ice that a metre of snow counts as. Default: 0.333.")
    ] = None
    floe: Annotated[
        Text, option("Ice", "M", "The diameter of pack ice's floes. Default: under half the beam.")
    ] = None
    strength: Annotated[
        Text, option("Ice", "KPA", f"Flexural. Default: {defaults.STRENGTH / 1e3:g}.")
    ] = None
    modulus: Annotated[
        Text, option("Ice", "GPA", f"Elastic. Default: {defaults.MODULUS / 1e9:g}.")
    ] = None
    friction: Annotated[
        Text, option("Ice", "F", f"Between hull and ice. Default: {defaults.FRICTION:g}.")
    ] = None
    ice_density: Annotated[Text, option("Ice", "KG/M3", f"Default: {defaults.DENSITY:g}.")] = None
    water_density: Annotated[
        Text, option("Ice", "KG/M3", f"Default: {defaults.WATER_DENSITY:g}.")
    ] = None
    salinity: Annotated[
        Text, option("Ice", "PPT", "The ice's own. With --temperature, in place of --strength.")
    ] = None
    temperature: Annotated[
        Text, option("Ice", "CELSIUS", "The ice's mean, from -22.9 to -0.5.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """Those that were given, in SI, as keywords of `Ice`."""
        return self._strength_from_state() | ice_keywords(vars(self), "`{}=`")

    def notes(self) -> list[str]:
        """What was derived or left at its default, to be listed among the assumptions."""
        left = {"strength": self.strength or self.salinity, "friction": self.friction}
        shown = {
            "strength": f"{defaults.STRENGTH / 1e3:g} kPa",
            "friction": f"{defaults.FRICTION:g}",
        }
        usual = " and ".join(f"{name} {shown[name]} (--{name})" for name in left if not left[name])
        notes = []
        if self.salinity is not None:
            notes.append(_FROM_BRINE)
        if self.snow is not None and self.snow_factor is None:
            notes.append(_SNOW)
        if usual:
            notes.append(guess("usual-ice", f"The ice has {usual}."))
        return notes

    def _strength_from_state(self) -> dict[str, float]:
        if self.salinity is None and self.temperature is None:
            return {}
        if self.salinity is None or self.temperature is None or self.strength is not None:
            raise InputError("Give either --strength, or both --salinity and --temperature.")
        salinity = one("salinity", re.sub(r"(?i)ppt|psu|‰|g/kg", "", self.salinity), "number")
        with located("--temperature"):
            celsius = quantity(re.sub(r"(?i)(°|deg)?\s*C\s*$", "", self.temperature), "number")
        return {"flexural_strength": float(Ice.strength_from(salinity, celsius))}


@dataclass(frozen=True, eq=False, repr=False)
class Conditions:
    thickness: Annotated[
        Text, option("Conditions", "LIST", "In m, as 0.5,1 or 0.5:2:0.25. Default: 1.")
    ] = None
    speed: Annotated[
        Text, option("Conditions", "LIST", "In knots, or with a unit: 1.5m/s. Default: 1:6:1.")
    ] = None
    concentration: PackIce = None

    def grid(
        self, properties: IceProperties, knots: str = "1:6:1"
    ) -> tuple[Ice, Floats, list[str]]:
        """Ice and speed on axes (thickness, concentration, speed), and what was defaulted."""
        notes: list[str] = [NO_THICKNESS] if self.thickness is None else []
        thickness, concentration, speed = grid(
            many("thickness", "1" if self.thickness is None else self.thickness, "length", "m"),
            concentration_list(self.concentration),
            many("speed", knots if self.speed is None else self.speed, "speed", "kn"),
        )
        ice = Ice(thickness, concentration=concentration, **properties.keywords())
        return ice, speed, notes + properties.notes()


def method_help(default: str) -> str:
    """The methods' names, by the ice that they are for."""
    methods = all_methods()
    groups = {
        "Level ice": [m.name for m in methods if m.level_ice and not m.missing],
        "Pack ice": [m.name for m in methods if m.pack_ice and not m.missing],
        "With --coefficients": [m.name for m in methods if m.missing],
    }
    return " ".join([*(f"{kind}: {', '.join(names)}." for kind, names in groups.items()), default])


SHIP_DEFAULT = "Default: the ship file's, or else surface."
OwnCoefficients = Annotated[
    Path | None, option("Method", "FILE", "A file of your own coefficients.")
]


def _angle_help(name: str) -> str:
    takers = ", ".join(m.name for m in all_methods() if name in m.angles)
    return f"The bow's, with --length and --beam. With a HULL, in place of its own for {takers}."


StemAngle = Annotated[Text, option("Method", "DEG", _angle_help("stem"))]
WaterlineAngle = Annotated[Text, option("Method", "DEG", _angle_help("waterline"))]


def angle(name: str, text: Text) -> float | None:
    return None if text is None else one(f"{name}-angle", text, "angle", "deg")


@dataclass(frozen=True, eq=False, repr=False)
class MethodOptions:
    method: Annotated[
        Text, option("Method", "NAME", method_help("Default: the ship file's, or else integral."))
    ] = None
    coefficients: OwnCoefficients = None
    stem_angle: StemAngle = None
    waterline_angle: WaterlineAngle = None

    def find(self, hull: Hull | None = None) -> Method:
        return self.finder()(hull)

    def finder(self) -> Callable[[Hull | None], Method]:
        """`find` for a worker, which may not see the file of coefficients."""
        given = None if self.coefficients is None else coefficient_set(self.coefficients)
        return functools.partial(angled_method, self.method, given, self._angles())

    def _angles(self) -> dict[str, float]:
        return given_angles(
            angle("stem", self.stem_angle), angle("waterline", self.waterline_angle)
        )


@dataclass(frozen=True, eq=False, repr=False)
class ShipMethod(MethodOptions):
    """For the commands that answer for a ship."""

    method: Annotated[Text, option("Method", "NAME", method_help(SHIP_DEFAULT))] = None

    def find(self, hull: Hull | None = None) -> Method:
        chosen = find_method(self.method, self.coefficients, hull, best_for(hull))
        return with_angles(chosen, self._angles())


@dataclass(frozen=True, eq=False, repr=False)
class SeveralMethods:
    method: Annotated[
        list[str] | None, option("Method", "LIST", method_help("Default: all that apply."))
    ] = None
    coefficients: Annotated[
        list[Path] | None,
        option("Method", "FILE", "Your own, for the method that the file names. May be repeated."),
    ] = None

    def keywords(self) -> dict[str, Any]:
        """As keywords of `compare` and `validate`."""
        names = [name for text in self.method or () for name in text.split(",") if name.strip()]
        return {"methods": names if self.method else None, "coefficients": self.coefficients}


def concentration_list(text: Text) -> Floats | None:
    with located("--concentration"):
        return None if text is None else concentrations(text)


@dataclass(frozen=True, eq=False, repr=False)
class Scale:
    workers: Annotated[int | None, option("Scale", "N", "Processes. Default: one to a core.")] = (
        None
    )
    scheduler: Annotated[
        Text, option("Scale", "ADDRESS", "Run on a Dask cluster, such as tcp://127.0.0.1:8786.")
    ] = None
