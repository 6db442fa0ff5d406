"""Getting at a file's bytes, plain or packed, within the size limit."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, cast

from hullice.errors import FileError
from hullice.readers.shapes import MAX_BYTES, Shape

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_BLOCK = 1 << 22
_NOT_DATA = (".mtl", ".md", ".pdf", ".png", ".jpg", ".jpeg", ".html", ".doc", ".docx")
_PACKING_ERRORS = (EOFError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile)


@dataclass(frozen=True, eq=False)
class Source:
    """A file's unpacked content, as a stream that can be read again from its start.

    `suffix` is in lower case, and `members` lists the parts of an XLSX or 3MF container.
    A slow reader shows a rough shape to `preview`, which may raise.
    """

    stream: IO[bytes]
    suffix: str
    size: int
    head: bytes
    members: tuple[str, ...] = ()
    preview: Callable[[Shape], None] = lambda _: None

    @property
    def is_document(self) -> bool:
        """Whether it is an office program's file or another container, and so no text."""
        return bool(self.members) or self.head.startswith(OLD_EXCEL)

    def read(self, most: int = MAX_BYTES, what: str = "a file") -> bytes:
        if self.size > most:
            raise FileError(f"The file is over the limit of {most / 1e6:,.0f} MB for {what}.")
        self.stream.seek(0)
        return self.stream.read()

    def count(self, mark: bytes) -> int:
        """Roughly how often the mark occurs: a quick way to size up a file before parsing it."""
        self.stream.seek(0)
        total = 0
        while block := self.stream.read(_BLOCK):
            total += block.count(mark)
        return total


@contextmanager
def open_source(path: Path) -> Iterator[Source]:
    """Open a plain file, a gzip file, or the one data file in a zip archive."""
    try:
        if path.is_dir():
            raise FileError("This is a folder. Name a file in it.")
        with path.open("rb") as file:
            yield _unpack(file if file.seekable() else io.BytesIO(file.read(MAX_BYTES)), path.name)
    except FileNotFoundError:
        raise FileError("No such file. Check the name and the folder.") from None
    except _PACKING_ERRORS as error:
        raise FileError(f"The archive is damaged or cut off ({error}). Pack it again.") from None
    except OSError as error:
        raise FileError(f"Cannot be read: {error.strerror or error}.") from None
    except MemoryError:
        raise FileError("There is not enough memory to read it. Export a coarser mesh.") from None


def _unpack(stream: IO[bytes], name: str, size: int | None = None, depth: int = 0) -> Source:
    if size is None:
        size = stream.seek(0, io.SEEK_END)
    _check_size(size)
    stream.seek(0)
    head = stream.read(1 << 16)
    stream.seek(0)
    file = PurePosixPath(name.lower())
    if depth > 2:
        raise FileError("The file is an archive within archives. Unpack it first.")
    if head.startswith(b"\x1f\x8b\x08"):
        inner = cast(IO[bytes], gzip.GzipFile(fileobj=stream, mode="rb"))
        name = file.stem if file.suffix in (".gz", ".gzip") else name
        return _unpack(inner, name, _measure(inner), depth + 1)
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        try:
            archive = zipfile.ZipFile(stream)
            _check_size(sum(member.file_size for member in archive.infolist()))
            names = tuple(archive.namelist())
            if {"[content_types].xml", "mimetype"} & {n.lower().lstrip("/\\") for n in names}:
                return Source(stream, file.suffix, size, head, names)
            member = _only_member(archive)
            return _unpack(archive.open(member), member.filename, member.file_size, depth + 1)
        except (RuntimeError, UnicodeDecodeError) as error:  # a password, or a rare compression
            raise FileError(f"The archive cannot be opened ({error}). Unpack it first.") from None
    if not head.strip():
        raise FileError("The file is empty. Save or export it again.")
    return Source(stream, file.suffix, size, head)


def _measure(stream: IO[bytes]) -> int:
    """The true unpacked size, found without keeping anything: gzip's own record can be wrong."""
    size = 0
    while block := stream.read(_BLOCK):
        size += len(block)
        _check_size(size)
    return size


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise FileError(
            f"The file is over the limit of {MAX_BYTES / 1e9:g} GB unpacked. "
            "Export it coarser, or as binary STL."
        )


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    def is_data(name: str) -> bool:
        file = PurePosixPath(name.lower())
        aside = (
            file.name.startswith((".", "readme", "licen", "thumbs.db")) or "__macosx" in file.parts
        )
        return not (aside or name.endswith("/") or file.suffix in _NOT_DATA)

    members = [member for member in archive.infolist() if is_data(member.filename)]
    if len(members) != 1:
        names = ", ".join(member.filename for member in members[:4]) or "none"
        raise FileError(
            f"The archive must hold one data file, and has {names}. Unpack the one meant."
        )
    return members[0]


# A format's extensions, a pattern found in its opening text, and its reader.
Format = tuple[str, str, Callable[[Source], Shape]]
