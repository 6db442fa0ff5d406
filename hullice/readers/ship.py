"""Ship files: a name, a method, a hull (a file with options, or particulars) and propulsion."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hullice.errors import FileError
from hullice.readers.source import Source
from hullice.readers.stored import check_keys, parse_stored
from hullice.readers.text import opening
from hullice.units import in_si

_WORDS = ("name", "note", "method")
_FLOATING = ("trim", "scale", "astern")
_FILE_OPTIONS = ("draft", "waterline", "units", "bow", "up", "stations", "heights", "half_beam")
HULL_OPTIONS = (*_FILE_OPTIONS, *_FLOATING)
_LENGTH, _ANGLE, _NUMBER = ("length", "m"), ("angle", "deg"), ("number", None)
_PARTICULARS = {
    "length": _LENGTH,
    "beam": _LENGTH,
    "draft": _LENGTH,
    "stem_angle": _ANGLE,
    "waterline_angle": _ANGLE,
    "side_flare": _ANGLE,
    "fullness": _NUMBER,
    "block_coefficient": _NUMBER,
    "depth": _LENGTH,
    "convexity": _NUMBER,
    "concavity": _NUMBER,
    "shoulder_rounding": _NUMBER,
}
_FORM = (*_PARTICULARS, "bow_form")
_SIZES, _ANGLES = ("length", "beam", "draft"), ("stem_angle", "waterline_angle")
PROPULSION = {
    "power": ("power", "kW"),
    "propellers": _NUMBER,
    "diameter": _LENGTH,
    "bollard_pull": ("force", "kN"),
    "open_water_speed": ("speed", "kn"),
}


@dataclass(frozen=True)
class Ship:
    """`particulars` and `propulsion` are in SI; `options` are keywords of `load`, as typed."""

    name: str | None
    note: str | None
    method: str | None
    file: Path | None
    particulars: dict[str, Any]
    options: dict[str, Any]
    propulsion: dict[str, Any]


def is_ship_file(source: Source) -> bool:
    return source.suffix == ".toml" or bool(re.search(r"(?m)^ *\[hull\]", opening(source)))


def read_ship(source: Source, folder: Path) -> Ship:
    content = check_keys(parse_stored(source), (*_WORDS, "hull", "propulsion"), "the file")
    hull = check_keys(content.get("hull", {}), ("file", *HULL_OPTIONS, *_FORM), "[hull]")
    has_file = "file" in hull
    allowed = ("file", *(_FILE_OPTIONS if has_file else _FORM), *_FLOATING)
    if stray := [key for key in hull if key not in allowed]:
        raise FileError(
            f"[hull] takes a file or particulars, and {stray[0]!r} belongs to the other."
        )
    family = {"bow_form": str(hull["bow_form"])} if "bow_form" in hull else {}
    required = _SIZES if family else (*_SIZES, *_ANGLES)  # a family has typical angles
    if not has_file and (missing := [key for key in required if key not in hull]):
        raise FileError(f"[hull] needs a file, or else its {', '.join(missing)}.")

    return Ship(
        **{key: str(content[key]) if key in content else None for key in _WORDS},
        file=folder / str(hull["file"]).replace("\\", "/") if has_file else None,
        particulars={} if has_file else in_si(hull, _PARTICULARS) | family,
        options={k: v for k, v in hull.items() if k in _FLOATING or (has_file and k != "file")},
        propulsion=read_propulsion(content.get("propulsion", {}), folder),
    )


def read_propulsion(table: object, folder: Path) -> dict[str, Any]:
    """A `[propulsion]` table, as keywords of `Propulsion`."""
    table = check_keys(table, (*PROPULSION, "propeller_type", "thrust_table"), "[propulsion]")
    keywords: dict[str, Any] = in_si(table, PROPULSION)
    if "propeller_type" in table:
        keywords["propeller_type"] = str(table["propeller_type"])
    if "thrust_table" in table:
        keywords["thrust_table"] = folder / str(table["thrust_table"]).replace("\\", "/")
    return keywords
