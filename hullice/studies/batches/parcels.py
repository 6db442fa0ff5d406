"""Finding a batch's hulls, and carrying their files to workers that share no disk."""

import re
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hullice.errors import FileError, HulliceError, located
from hullice.geometry.hull import Hull
from hullice.geometry.loading import BUILT_IN, hull_path, read_hull
from hullice.readers.shapes import MAX_BYTES
from hullice.readers.ship import is_ship_file, read_ship
from hullice.readers.source import open_source
from hullice.readers.stored import read_stored, write_stored

_NOT_HULLS = ".mtl .md .pdf .png .jpg .jpeg .svg .html .doc .docx .json .py .ipynb .log .ini .db"
_OWN_TABLE = b"hull,name,"


def geometry_file(path: Path) -> Path | None:
    """The file that a ship file refers to. What is wrong with either is told when it is loaded."""
    with suppress(HulliceError):
        if path.is_file() and path.stat().st_size < 1e5:
            with open_source(path) as source:
                return read_ship(source, path.parent).file if is_ship_file(source) else None
    return None


def list_hulls(sources: Iterable[str | Path]) -> tuple[list[str], list[str]]:
    """The sources, with each folder's hulls in its place; and a note of what was passed over."""
    hulls, notes = [], []
    for source in sources:
        folder = Path(source).expanduser()
        if str(source).lower() in BUILT_IN or not (str(source) and folder.is_dir()):
            hulls.append(str(source))
            continue
        try:
            paths = sorted((p for p in folder.iterdir() if p.name[0] != "."), key=_natural)
        except OSError as error:
            raise FileError(f"{source}: Cannot be read: {error.strerror}.") from None
        referred = {file.resolve() for path in paths if (file := geometry_file(path))}
        passed = {p: None for p in paths if p.resolve() in referred or not _may_be_hull(p)}
        if len(passed) == len(paths):
            raise FileError(f"{source}: The folder holds no hull files. Name another.")
        hulls += [str(path) for path in paths if path not in passed]
        if passed:
            names = ", ".join(path.name for path in list(passed)[:8])
            if len(passed) > 8:
                names += ", ..."
            notes.append(
                f"Passed over in {source}, as no hull or as read through a ship file: {names}."
            )
    return hulls, notes


def _natural(path: Path) -> list[Any]:
    """Sorts hull2 before hull10."""
    parts = re.split(r"([0-9]+)", path.name)
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _may_be_hull(path: Path) -> bool:
    if path.suffix.lower() in _NOT_HULLS.split() or (path.exists() and not path.is_file()):
        return False
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(_OWN_TABLE)) != _OWN_TABLE  # an earlier batch's table
    return True


@dataclass(frozen=True)
class Parcel:
    """A hull by its name, and for a distant worker its files: the hull's own, then its geometry.

    `error` is why the client could not read them.
    """

    source: str
    files: tuple[tuple[str, bytes], ...] = ()
    error: str = ""

    @classmethod
    def packed(cls, source: str) -> "Parcel":
        try:
            path = hull_path(source)
            with located(source):
                files = [(source, _bytes(path))]
                if geometry := geometry_file(path):
                    with located(geometry):
                        files.append((str(geometry), _bytes(geometry)))
        except HulliceError as error:
            return cls(source, error=str(error))
        if source.lower() in BUILT_IN and not Path(source).is_file():
            return cls(source)
        return cls(source, tuple(files))

    def load(self, options: dict[str, Any]) -> Hull:
        if self.error:
            raise FileError(self.error)
        if not self.files:
            return read_hull(self.source, options)
        with tempfile.TemporaryDirectory() as folder:
            paths = []
            for index, (name, content) in enumerate(self.files):
                paths.append(Path(folder, str(index), re.split(r"[\\/]", name)[-1]))
                paths[-1].parent.mkdir()
                paths[-1].write_bytes(content)
            if len(paths) > 1:
                ship = read_stored(paths[0])
                ship["hull"]["file"] = str(paths[1])
                write_stored(paths[0], ship)
            try:
                return read_hull(paths[0], options)
            except HulliceError as error:
                text = str(error)
                for path, (name, _) in zip(paths, self.files, strict=True):
                    text = text.replace(str(path), name)
                raise type(error)(text) from None


def _bytes(path: Path) -> bytes:
    with open_source(path):  # for its account of a file that cannot be read
        if path.stat().st_size > MAX_BYTES:
            raise FileError(f"The file is over the limit of {MAX_BYTES / 1e6:,.0f} MB.")
        return path.read_bytes()
