"""Writing files so that nothing of the user's is lost, and a failure spoils nothing."""

import csv
import hashlib
import itertools
import math
import os
import stat
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from hullice.errors import FileError, OutputWarning


def check_writable(path: Path) -> None:
    if path.is_dir() or not path.name:
        raise FileError(f"{path}: This is a folder. Give a file name.")
    if not path.parent.is_dir():
        raise FileError(f"{path}: The folder {path.parent} does not exist. Create it first.")
    # Renaming would replace it all the same, and to root every file is writable.
    if path.is_file() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise FileError(f"{path}: This file is read-only. Choose another name.")


def protect(inputs: Iterable[Path], *outputs: Path | None) -> None:
    """Refuse to write over a file that was read, or what else can be told before writing any."""
    read, written = {_identity(path) for path in inputs}, set()
    for path in filter(None, outputs):
        if (identity := _identity(path)) in read:
            raise FileError(
                f"{path}: This file is an input, and would be lost. Choose another name."
            )
        if identity in written:
            raise FileError(f"{path}: Two outputs have this name. Give each its own.")
        written.add(identity)
        check_writable(path)


def _identity(path: Path) -> object:
    """The same for every name of a file: through a link, or in another case on Windows or a Mac."""
    with suppress(OSError):
        if (found := path.stat()).st_ino:
            return found.st_dev, found.st_ino
    return os.path.normcase(os.path.realpath(path))


def set_aside(paths: Iterable[Path], why: str) -> Path | None:
    """Move those that exist into a new sub-folder beside them, say so, and return that folder."""
    if not (found := [path for path in paths if os.path.lexists(path)]):
        return None
    names = (found[0].parent / f"replaced-{count}" for count in itertools.count(1))
    folder = next(name for name in names if not os.path.lexists(name))
    try:
        folder.mkdir()
        for path in found:
            path.rename(folder / path.name)
    except OSError as error:
        raise FileError(f"{folder}: Cannot be written: {error.strerror}.") from None
    listed = ", ".join(path.name for path in found[:3])
    if len(found) > 3:
        listed += f" and {len(found) - 3} more"
    warnings.warn(f"{why} Moved to {folder}: {listed}.", OutputWarning, stacklevel=2)
    return folder


def checksum(path: Path) -> str:

    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def replacing(path: str | Path, keep_old: bool = False) -> Iterator[Path]:
    """Yield a temporary path, with the same suffix, that becomes `path` if all goes well."""
    path = Path(path)
    check_writable(path)
    temporary = None
    try:
        if path.exists() and not path.is_file():
            yield path  # a pipe or a device is written to, never replaced
            return
        target = path.resolve()
        temporary = target.with_name(f".{target.stem[:80]}.{os.getpid()}.part{path.suffix}")
        if old := target.stat() if target.exists() else None:
            temporary.touch(0o600)  # a private file's new content is never open to others
        yield temporary
        if old:
            with suppress(OSError, AttributeError):  # only root gives files away; Windows no one
                os.chown(temporary, -1 if os.getuid() else old.st_uid, old.st_gid)
            temporary.chmod(stat.S_IMODE(old.st_mode))
        if keep_old:
            set_aside([target], f"{path} held another kind of table.")
        temporary.replace(target)
    except OSError as error:
        raise FileError(f"{path}: Cannot be written: {error.strerror or error}.") from None
    finally:
        if temporary:
            with suppress(OSError):
                temporary.unlink()


def write_csv(path: str | Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table. None and NaN become empty cells, and text stays text in a spreadsheet."""
    with (
        replacing(path, _another_table(Path(path), header)) as temporary,
        temporary.open("w", newline="", encoding="utf-8") as file,
    ):
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)


def _another_table(path: Path, header: Sequence[str]) -> bool:
    """Whether the file holds rows that are no earlier output with much the same columns."""
    with suppress(OSError):
        if path.is_file():
            with path.open(encoding="utf-8-sig", errors="replace") as file:
                old, more = file.readline(100_000).strip().split(","), file.read(1)
            return bool(more) and old[:2] != list(header[:2]) and len({*old} & {*header}) < 3
    return False


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value  # a spreadsheet would run it as a formula
    return value
