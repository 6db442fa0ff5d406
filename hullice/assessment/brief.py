"""A brief: what a ship must do in ice, and the classes that it must have.

A file of format 1 must open in every later release: keys may be added here, but never renamed.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hullice.errors import FileError, InputError, located
from hullice.ice import FRICTION, PROPERTIES, STRENGTH, Ice, ice_keywords
from hullice.loads.plating import FRAMING_KEYS, Framing, framing_of
from hullice.loads.polar import FACTORS
from hullice.notes import guess
from hullice.performance.class_names import class_among
from hullice.performance.heavy_ice.point import OBSTACLES
from hullice.performance.ice_class import class_name
from hullice.performance.ship import LEAST_SPEED
from hullice.readers.stored import check_keys, read_stored
from hullice.units import KNOT, Kind, checked, concentration, in_si, quantity

_KINDS: dict[str, Kind] = dict.fromkeys(("thickness", *OBSTACLES), ("length", "m"))
_KINDS |= {"speed": ("speed", "kn"), "rams": ("number", None)}
_KEYS = ("name", *_KINDS, "concentration", *PROPERTIES)
_USUAL_ICE = guess(
    "usual-ice",
    f"The ice has strength {STRENGTH / 1e3:g} kPa and friction {FRICTION:g}, where the brief "
    "gives no other.",
)


@dataclass(frozen=True, eq=False)
class Requirement:
    """A `speed` in some `ice` or in a channel; or a ridge in that ice, with at most some `rams`."""

    name: str
    ice: Ice
    speed: float
    obstacles: Mapping[str, float]
    rams: int
    assumptions: tuple[str, ...]

    def __str__(self) -> str:
        knots = f"{self.speed / KNOT:.4g} kn"
        if "ridge" in self.obstacles:
            rams = {0: "no ram", 1: "at most 1 ram"}.get(self.rams, f"at most {self.rams} rams")
            return (
                f"a ridge {self.obstacles['ridge']:g} m deep with {rams}, in {self.ice.in_words()}"
            )
        if "channel" in self.obstacles:
            crust = self.obstacles.get("crust")
            frozen = f" under a crust of {crust:g} m" if crust else ""
            return f"{knots} in a channel of {self.obstacles['channel']:g} m of brash{frozen}"
        return f"{knots} in {self.ice.in_words()}"


@dataclass(frozen=True, eq=False)
class Brief:
    """The `margin` is a share of the power."""

    requirements: tuple[Requirement, ...]
    margin: float
    baltic: str | None
    polar: str | None
    framing: Framing | None
    files: tuple[Path, ...]


def brief_of(given: str | Path | Mapping[str, Any]) -> Brief:
    """From a file, or from a mapping with a file's keys and units."""
    if isinstance(given, Mapping):
        return _brief({key: value for key, value in given.items() if key != "format"}, ())
    if not isinstance(given, str | Path):
        raise InputError("Give the brief as a file's path, or as a dict with that file's keys.")
    content = read_stored(path := Path(given).expanduser())
    with located(given):
        if "hull" in content:
            raise FileError("This is a ship or a study. Give the hull first, and then the brief.")
        return _brief(content, (path,))


def _brief(content: dict[str, Any], files: tuple[Path, ...]) -> Brief:
    check_keys(content, ("margin", "require", "class"), "the brief")
    tables = content.get("require", [])
    requirements = []
    for number, table in enumerate(tables if isinstance(tables, list | tuple) else [tables], 1):
        with located(f"Requirement {number}"):
            requirements.append(_requirement(check_keys(table, _KEYS, "[[require]]")))
    names = [requirement.name for requirement in requirements]
    if twice := [name for name in names if names.count(name) > 1]:
        raise FileError(f"Two requirements are called {twice[0]!r}. Give each its own name.")
    classes = check_keys(content.get("class", {}), ("polar", "baltic", *FRAMING_KEYS), "[class]")
    with located("[class]"):
        baltic = class_name(classes["baltic"]) if "baltic" in classes else None
        polar = _polar_class(classes["polar"]) if "polar" in classes else None
        if (framing := framing_of(classes)) and not (baltic or polar):
            raise FileError('The plating needs a class, such as polar = "PC5" or baltic = "IA".')
    if not (requirements or baltic or polar):
        raise FileError("The brief asks for nothing. Add a [[require]] table, or a [class].")
    with located("margin"):
        margin = _margin(content.get("margin", 0))
    return Brief(tuple(requirements), margin, baltic, polar, framing, files)


def _polar_class(given: Any) -> str:
    return class_among(f"PC{given}" if str(given).strip().isdigit() else given, FACTORS)


def _margin(given: Any) -> float:
    if str(given).strip().endswith("%"):
        return float(checked("margin", quantity(str(given).strip()[:-1], "number"))) / 100
    value = float(checked("margin", quantity(given, "number")))
    if 1 <= value < 2:  # 1.1 may be a factor, or a percentage
        raise FileError(f'{value:g} can be read in two ways. Write a percentage, such as "10%".')
    return value if value < 1 else value / 100


def _requirement(table: dict[str, Any]) -> Requirement:
    if lists := [key for key, value in table.items() if isinstance(value, list)]:
        raise FileError(f"{lists[0]}: Give one value, and a [[require]] table for each other.")
    values, properties = in_si(table, _KINDS), ice_keywords(table)
    if "concentration" in table:
        with located("concentration"):
            properties["concentration"] = concentration(str(table["concentration"]))
    _refuse_mixtures({*table})
    notes, usual = [], {"speed": 3 * KNOT, "thickness": 1.0, "rams": 0}
    if "channel" in values:
        usual |= {"speed": 5 * KNOT, "thickness": 0.0}
    if "ridge" not in values and "speed" not in values:
        notes.append(f"No speed is given, so {usual['speed'] / KNOT:g} kn is assumed.")
    if "ridge" in values and "thickness" not in values:
        notes.append("No thickness is given for the ice around the ridge, so 1 m is assumed.")
    if "ridge" in values and "rams" not in values:
        notes.append("No rams are allowed, since their number is not given.")
    if "ridge" in values and "speed" in values:
        notes.append("The ship meets the ridge at full power. The speed sets only its peak force.")
    values = usual | values
    if values["speed"] < LEAST_SPEED:
        raise FileError(
            f"speed: Under {LEAST_SPEED / KNOT:g} kn a ship counts as stuck. Give more."
        )
    if values["rams"] % 1:
        raise FileError("rams: Give a whole number.")
    obstacles = {key: values[key] for key in OBSTACLES if key in values}
    ice = Ice(values["thickness"], **properties)
    found = Requirement("", ice, values["speed"], obstacles, int(values["rams"]), ())
    name = str(table.get("name", "")).strip() or str(found)[0].upper() + str(found)[1:]
    named = tuple(guess("brief", f"{name}: {text}") for text in notes)
    if "channel" not in table and not {"strength", "friction"} <= table.keys():
        named += (_USUAL_ICE,)
    return Requirement(name, ice, found.speed, obstacles, found.rams, named)


def _refuse_mixtures(keys: set[str]) -> None:
    if not keys & {"thickness", "channel", "ridge"}:
        raise FileError("It needs a thickness, a channel or a ridge.")
    for part, whole in (("crust", "channel"), ("consolidated", "ridge"), ("rams", "ridge")):
        if part in keys and whole not in keys:
            raise FileError(f"{part} belongs to a {whole}. Give {whole} too, or leave it out.")
    if "channel" in keys and (stray := keys & {"thickness", "concentration", "ridge", "snow"}):
        raise FileError(
            f"A channel takes no {min(stray)}. Give that a [[require]] table of its own."
        )
