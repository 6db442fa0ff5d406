"""Options that several commands share, as dataclasses that `with_groups` spreads out."""

import functools
import inspect
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from hullice import ice as defaults, units
from hullice.errors import InputError, located
from hullice.geometry.forms.families import FAMILIES
from hullice.geometry.hull import Hull
from hullice.geometry.loading import load
from hullice.geometry.particulars import hull_or_particulars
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


def with_groups(function: Callable[..., Any]) -> Callable[..., Any]:
    """Let a command take dataclasses of options, and show Typer each of their fields."""
    parameters = inspect.signature(function).parameters.values()
    groups: dict[str, Any] = {
        p.name: p.annotation for p in parameters if is_dataclass(p.annotation)
    }
    spread: dict[str, inspect.Parameter] = {}
    shared = set()
    for p in parameters:
        for inner in (
            inspect.signature(groups[p.name]).parameters.values() if p.name in groups else [p]
        ):
            if inner.name in spread:
                shared.add(inner.name)
            if inner.name not in spread or p.annotation is not AnyHull:
                spread[inner.name] = inner.replace(kind=inspect.Parameter.KEYWORD_ONLY)

    @functools.wraps(function)
    def command(**values: Any) -> Any:
        # An angle that both take shapes a hull of particulars. With a HULL, it is the command's.
        without = values | dict.fromkeys(shared)
        shaping = values.get("length") or values.get("beam")
        for_hull, others = (values, without) if shaping else (without, values)

        def built(group: Any) -> Any:
            given = for_hull if group is AnyHull else others
            return group(**{field.name: given[field.name] for field in fields(group)})

        return function(
            **{
                p.name: built(p.annotation) if p.name in groups else others[p.name]
                for p in parameters
            }
        )

    command.__signature__ = inspect.Signature([*spread.values()])  # type: ignore[attr-defined]
    command.__annotations__ = {name: p.annotation for name, p in spread.items()}
    return command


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
Bulb = Annotated[
    bool | None,
    option("Hull", None, "Whether it has one. Default: found from the stem.", "--bulb/--no-bulb"),
]
HULL_HELP = "A geometry file, a ship file, or a built-in: araon, uikku, tanker."
NamedHull = Annotated[str, typer.Argument(metavar="HULL", help=HULL_HELP)]
HullName = Annotated[Text, typer.Argument(metavar="[HULL]", help=HULL_HELP, show_default=False)]
_SIZES = "Main particulars, with --draft, in place of a HULL"


@dataclass(frozen=True, eq=False, repr=False)
class HullOptions:
    draft: Annotated[
        Text, option("Hull", "M", "Above the keel amidships; in a table, above its z = 0.")
    ] = None
    waterline: Annotated[
        Text, option("Hull", "M", "Its place on the file's own vertical axis.")
    ] = None
    trim: Annotated[Text, option("Hull", "M", "Draft aft less draft forward.")] = None
    units: Annotated[Text, option("Hull", "UNIT", "Of the file: m, cm, mm, ft or in.")] = None
    bow: Annotated[
        Text, option("Hull", "AXIS", "Such as +x or -x. Default: found from the shape.")
    ] = None
    up: Annotated[
        Text, option("Hull", "AXIS", "Such as +z or +y. Default: found from the shape.")
    ] = None
    scale: Annotated[
        Text,
        option(
            "Hull", "FACTOR", "Enlarge the hull; --draft and --waterline are then the large hull's."
        ),
    ] = None
    astern: Annotated[bool, option("Hull", None, "Go stern first.", "--astern")] = False
    stations: Annotated[
        Text,
        option(
            "Hull", "LIST", "For a table: the positions, or one spacing for its station numbers."
        ),
    ] = None
    heights: Annotated[
        Text,
        option(
            "Hull", "LIST", "For a table: the heights, or one spacing for its waterline numbers."
        ),
    ] = None
    half_beam: Annotated[
        Text, option("Hull", "M", "For a table of fractions of the half-beam.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        """Those that were given, as keywords of `load`."""
        values = {field.name: getattr(self, field.name) for field in fields(HullOptions)}
        return {key: value for key, value in values.items() if value not in (None, False)}

    def load(self, name: str | Path) -> Hull:
        return load(name, **self.keywords())


@dataclass(frozen=True, eq=False, repr=False)
class AnyHull(HullOptions):
    """A hull by its name, or else by its main particulars."""

    length: Annotated[Text, option(_SIZES, "M", "Of the waterline.")] = None
    beam: Annotated[Text, option(_SIZES, "M", "At the waterline.")] = None
    stem_angle: Annotated[Text, option(_SIZES, "DEG", "To the horizontal. Default: 24.")] = None
    waterline_angle: Annotated[
        Text, option(_SIZES, "DEG", "To the centreline, at B/4. Default: 28.")
    ] = None
    bow_form: Annotated[
        Text,
        option(
            _SIZES,
            "NAME",
            f"{', '.join(FAMILIES)}; each has its own default angles. Default: plain.",
        ),
    ] = None

    def shape(self) -> dict[str, Any]:
        """The particulars that were given, in SI, but for the draft that any hull has."""
        family = {} if self.bow_form is None else {"bow_form": self.bow_form}
        return family | in_si(
            length=(self.length, "length", "m"),
            beam=(self.beam, "length", "m"),
            stem_angle=(self.stem_angle, "angle", "deg"),
            waterline_angle=(self.waterline_angle, "angle", "deg"),
        )

    def particulars(self) -> dict[str, Any]:
        """With the draft, for where no hull is named."""
        if stray := [key for key in self.keywords() if key != "draft"]:
            raise InputError(f"`{stray[0]}=` describes a HULL. Name one, or leave it out.")
        return self.shape() | in_si(draft=(self.draft, "length", "m"))

    def refuse_shape(self) -> None:
        """For where a hull is named."""
        if shape := self.shape():
            raise InputError(f"`{min(shape)}=` is in place of a hull. Give one or the other.")

    def load(self, name: str | Path | None) -> Hull:
        if name is None:
            return hull_or_particulars(None, self.particulars())
        self.refuse_shape()
        return super().load(name)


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
