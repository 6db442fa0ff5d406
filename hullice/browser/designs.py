"""A design on the page is a ship file: where it began, and what the user has changed."""

import re
import secrets
import shlex
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hullice.errors import FileError, HulliceError, InputError, located
from hullice.geometry.hull import Hull
from hullice.geometry.loading import BUILT_IN, hull_path, load
from hullice.geometry.particulars import SIZES
from hullice.readers.ship import HULL_OPTIONS, is_ship_file, read_ship
from hullice.readers.source import open_source
from hullice.readers.stored import parse_stored, write_stored

PARTICULARS = ("length", "beam", "draft", "stem_angle", "waterline_angle", "bow_form")
_TYPED = {"length": 100, "beam": 22, "draft": 7.5, "stem_angle": 24, "waterline_angle": 28}
_REFERENCES = (("hull", "file"), ("propulsion", "thrust_table"))
Content = dict[str, Any]


class Shelf:
    """The files that the page may read: its uploads, and the hull that it was started with."""

    def __init__(self, folder: Path, given: Path | None) -> None:
        self.folder, self.given = folder, given
        self.uploads: dict[str, Path] = {}

    def place(self, name: str) -> tuple[str, Path]:
        """A folder of its own for an upload. Of its name, only plain letters are kept."""
        token = secrets.token_hex(16)
        (self.folder / token).mkdir()
        self.uploads[token] = self.folder / token / plain_name(name)
        return token, self.uploads[token]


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

    def ship_file(self, megawatts: float | None, knots: float | None) -> Content:
        """For saving beside the files that it names."""
        content = {k: dict(v) if isinstance(v, dict) else v for k, v in self.content.items()}
        own = content.setdefault("propulsion", {})
        if knots is not None:
            own["open_water_speed"] = f"{knots:.10g} kn"
        if megawatts is not None:
            if "power" in own:  # what was measured belongs to the engine that is replaced
                own.pop("bollard_pull", None)
                own.pop("thrust_table", None)
            if not own.keys() & {"bollard_pull", "thrust_table"}:
                own["power"] = f"{megawatts:.10g} MW"
        for table, key in _REFERENCES:
            if key in content[table]:
                content[table][key] = Path(content[table][key]).name
        return {key: value for key, value in content.items() if value}

    def command(self, options: Content) -> tuple[str, bool]:
        """The command for the same numbers, and whether it needs the ship file to be saved."""
        words, flags = [self.origin], self.changes
        if self.origin is None:
            words, flags = [], self.content["hull"]
        shaped = self.parametric and bool(flags.keys() & PARTICULARS)
        if saved := shaped and (self.origin is not None or bool(flags.keys() - set(PARTICULARS))):
            words, flags = ["ship.toml"], {}
        for key, value in (flags | options).items():
            flag = "-" * 2 + key.replace("_", "-")
            if value is not None and value is not False:
                words += [flag] if value is True else [flag, str(value)]
        return shlex.join(["hullice", "predict", *map(str, words)]), saved


def design_of(shelf: Shelf, source: str, tokens: list[str], changes: Content) -> Design:
    """`source` is a built-in ship, "particulars", "given", or else "upload" for the `tokens`."""
    origin: str | None
    content: Content
    if source == "particulars":
        typed = _TYPED
        if changes.get("bow_form"):  # which has typical angles of its own
            typed = {name: _TYPED[name] for name in SIZES}
        origin, content = None, {"name": "Ship of these particulars (approximation)", "hull": typed}
    elif source in BUILT_IN:
        origin, content = source, _content(hull_path(source), None)
    elif source == "given" and shelf.given:
        origin, content = str(shelf.given), _content(shelf.given, None)
    elif tokens and all(token in shelf.uploads for token in tokens):
        files = {shelf.uploads[token].name: shelf.uploads[token] for token in tokens}
        ships = [path for path in files.values() if path.suffix.lower() == ".toml"]
        if len(first := ships or [*files.values()]) > 1:
            raise InputError("Drop one hull at a time, or one ship file with the files it names.")
        origin, content = first[0].name, _content(first[0], files)
    else:
        raise InputError("The file is no longer here. Drop it again.")
    known = (*HULL_OPTIONS, *PARTICULARS)
    changes = {k: v for k, v in changes.items() if k in known and v not in ("", None)}
    floated = ("draft", "waterline") if changes.keys() & {"draft", "waterline"} else ()
    own = {key: value for key, value in content["hull"].items() if key not in floated}
    edited = content | {"hull": own | changes}
    reshaped = [key for key in PARTICULARS if key in changes and "file" not in own]
    if origin and any(str(changes[key]) != str(content["hull"].get(key)) for key in reshaped):
        # It is another ship now, of which the note is no longer true.
        name = re.sub(r" \(.*\)$", "", str(content["name"]))
        edited = {k: v for k, v in edited.items() if k != "note"} | {"name": f"Based on {name}"}
    return Design(origin, edited, changes)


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
