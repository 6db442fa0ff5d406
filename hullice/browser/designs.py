"""A design on the page is a ship file: where it began, and what the user has changed."""

import json
import re
import secrets
import shlex
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import degrees
from pathlib import Path
from typing import Any

from hullice.browser.point import Point
from hullice.browser.wording import LABELS
from hullice.errors import FileError, HulliceError, InputError, located
from hullice.geometry.forms.families import FAMILIES, PLAIN, SHARES, family_name
from hullice.geometry.hull import Hull
from hullice.geometry.loading import BUILT_IN, hull_path, load
from hullice.geometry.particulars import SIZES
from hullice.notes import as_options
from hullice.performance.ship import Ship
from hullice.readers.ship import HULL_OPTIONS, is_ship_file, read_ship
from hullice.readers.source import open_source
from hullice.readers.stored import parse_stored, write_stored
from hullice.units import KNOT

PARTICULARS = ("length", "beam", "draft", "stem_angle", "waterline_angle", "bow_form")
_ANGLES = ("stem_angle", "waterline_angle")
_TYPED = {"length": 100, "beam": 22, "draft": 7.5, "stem_angle": 24, "waterline_angle": 28}
_REFERENCES = (("hull", "file"), ("propulsion", "thrust_table"))
Content = dict[str, Any]


class Shelf:
    """The files that the page may read: its uploads, and the hull that it was started with."""

    def __init__(self, folder: Path, given: Path | None) -> None:
        self.folder, self.given = folder, given
        self.uploads: dict[str, Path] = {}
        self.names: dict[Path, str] = {}  # what the user's own files are called

    def place(self, name: str) -> tuple[str, Path]:
        """A folder of its own for an upload. Of its name, only plain letters are kept."""
        token = secrets.token_hex(16)
        (self.folder / token).mkdir()
        self.uploads[token] = self.folder / token / plain_name(name)
        self.names[self.uploads[token]] = re.split(r"[/\\]", name)[-1]
        return token, self.uploads[token]


def file_stem(name: str) -> str:
    """A ship's name, as the start of its downloads' names.

    >>> file_stem("ARAON (approximation)"), file_stem("bow 2.stl"), file_stem("?")
    ('ARAON', 'bow-2', 'ship')
    """
    bare = re.sub(r" \(.*\)$|\.[A-Za-z]\w{1,4}$", "", name)
    return plain_name(re.sub(r"\W+", "-", bare).strip("-")[:50] or "ship")


def plain_name(name: str) -> str:
    last = re.sub(r"[^\w.()+, -]", "_", re.split(r"[/\\]", name)[-1])[-60:].strip(". -") or "hull"
    reserved = re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)\b", last)  # by Windows
    return f"_{last}" if reserved else last


@dataclass(frozen=True, eq=False)
class Design:
    """`origin` is the HULL that a command would name, and None for typed particulars."""

    origin: str | None
    content: Content
    changes: Content
    names: Mapping[str, str]  # of uploads, by the plain names that they are kept under

    @property
    def parametric(self) -> bool:
        return "file" not in self.content["hull"]

    def hull(self, folder: Path) -> Hull:
        with tempfile.TemporaryDirectory(dir=folder) as own:
            write_stored(path := Path(own, "ship.toml"), self.content)
            try:
                hull = load(path)
            except HulliceError as error:
                raise type(error)(str(error).removeprefix(f"{path}: ")) from None
        return replace(hull, files=hull.files[1:])

    def settings(self, hull: Hull | None) -> Content:
        """What the page's boxes hold, where the user has typed nothing."""
        shown = {key: value for key, value in self.content["hull"].items() if key in LABELS}
        if self.parametric:
            family = family_name(shown.get("bow_form", PLAIN))
            typical = {name: round(degrees(FAMILIES[family].typical[name]), 6) for name in _ANGLES}
            shown = typical | shown | {"bow_form": family}
        if hull and (power := hull.propulsion.get("power")):
            shown["power"] = float(f"{power / 1e6:.10g}")
        if hull and (top := hull.propulsion.get("open_water_speed")):
            shown["open_water_speed"] = float(f"{top / KNOT:.10g}")
        return json.loads(json.dumps(shown, default=str))

    def ship_file(self, ship: Ship, point: Point) -> Content:
        """That gives this ship again, when it is saved beside the files that it names."""
        content = {k: dict(v) if isinstance(v, dict) else v for k, v in self.content.items()}
        own = content.setdefault("propulsion", {})
        unwanted = [*point.emptied]
        if (
            point.power and "power" in own
        ):  # what was measured belongs to the engine that is replaced
            unwanted += ["bollard_pull", "thrust_table"]
        if ship.has_engine and not ship.drive.speed_given:
            unwanted.append("open_water_speed")
        for key in unwanted:
            own.pop(key, None)
        if point.power:
            own["power"] = f"{point.power:.10g} MW"
        if point.open_water_speed:
            own["open_water_speed"] = f"{point.open_water_speed:.10g} kn"
        for table, key in _REFERENCES:
            if key in content[table]:
                kept = Path(content[table][key]).name
                content[table][key] = self.names.get(kept, kept)
        return {key: value for key, value in (content | {"name": ship.hull.name}).items() if value}

    def command(self, point: Point, ship_file: str) -> tuple[str, bool]:
        """The command for the same numbers, and whether it needs the `ship_file` to be saved."""
        words, flags = [self.origin], self.changes
        if self.origin is None:
            words, flags = [], self.content["hull"]
        # No option can take a setting away, or reshape a ship that has a name.
        emptied = (
            "" in self.changes.values() or self.content.get("propulsion", {}).keys() & point.emptied
        )
        shaped = self.parametric and bool(flags.keys() & PARTICULARS)
        unusual = self.origin is not None or flags.keys() - set(PARTICULARS)
        if saved := bool((emptied and self.origin) or (shaped and unusual)):
            words, flags = [ship_file], {}
        for key, value in (flags | point.options()).items():
            flag = as_options(f"`{key}=`")
            if value is not None and value is not False:
                words += [flag] if value is True else [flag, str(value)]
        return shlex.join(["hullice", "predict", *map(str, words)]), saved


def design_of(shelf: Shelf, source: str, tokens: list[str], typed: Content) -> Design:
    """`source` is a built-in ship, "particulars", "given", or else "upload" for the `tokens`.

    What is `typed` replaces the ship's own settings, and a blank takes one away.
    """
    origin, content = _origin(shelf, source, tokens)
    own, known = dict(content["hull"]), (*HULL_OPTIONS, *PARTICULARS)
    typed = {k: v.strip() if isinstance(v, str) else v for k, v in typed.items() if k in known}
    changes = {k: v for k, v in typed.items() if v is not None and str(v) != str(own.get(k, ""))}
    if parametric := "file" not in own:
        if blank := [key for key in (*SIZES, *_ANGLES) if typed.get(key) == ""]:
            raise InputError(f"`{blank[0]}=` is blank. Give a number.")
        family = family_name(own.get("bow_form", PLAIN))
        if family_name(changes.get("bow_form", family)) == family:
            changes.pop("bow_form", None)
        else:  # another family has its own parameters, and typical values for them
            own = {key: value for key, value in own.items() if key not in (*_ANGLES, *SHARES)}
            changes |= {key: typed[key] for key in _ANGLES if key in typed}
    elif changes.get("draft") or changes.get("waterline"):
        own = {key: value for key, value in own.items() if key not in ("draft", "waterline")}
    edited = content | {"hull": {k: v for k, v in (own | changes).items() if v != ""}}
    if origin and parametric and changes.keys() & PARTICULARS:
        # It is another ship now, of which the note is no longer true.
        edited["name"] = "Based on " + re.sub(r" \(.*\)$", "", str(edited["name"]))
        edited.pop("note", None)
    paths = [shelf.uploads[token] for token in tokens if token in shelf.uploads]
    names = {path.name: shelf.names[path] for path in paths}
    edited["name"] = names.get(str(edited["name"]), edited["name"])
    return Design(origin and names.get(origin, origin), edited, changes, names)


def _origin(shelf: Shelf, source: str, tokens: list[str]) -> tuple[str | None, Content]:
    if source == "particulars":
        return None, {"name": "Ship of these particulars (approximation)", "hull": _TYPED}
    if source in BUILT_IN:
        return source, _content(hull_path(source), None)
    if source == "given" and shelf.given:
        return str(shelf.given), _content(shelf.given, None)
    if not tokens or not all(token in shelf.uploads for token in tokens):
        raise InputError("The file is no longer here. Drop it again.")
    files = {shelf.uploads[token].name: shelf.uploads[token] for token in tokens}
    ships = [path for path in files.values() if path.suffix.lower() == ".toml"]
    if len(first := ships or [*files.values()]) > 1:
        raise InputError("Drop one hull at a time, or one ship file with the files it names.")
    return first[0].name, _content(first[0], files)


def _content(path: Path, uploads: dict[str, Path] | None) -> Content:
    """As a ship file, with whole paths. One that was uploaded can name only other uploads."""
    with located(path.name), open_source(path) as source:
        if not is_ship_file(source):
            return {"name": path.name, "hull": {"file": str(path.resolve())}}
        ship, content = read_ship(source, path.parent), parse_stored(source)
    named = {"file": ship.file, "thrust_table": ship.propulsion.get("thrust_table")}
    for table, key in _REFERENCES:
        if not (file := named[key]):
            continue
        if uploads is not None and not (file := uploads.get(name := plain_name(file.name))):
            raise FileError(f"{path.name} names {name}. Drop the two files together.")
        content[table][key] = str(file.resolve())
    return {"name": path.stem} | content
