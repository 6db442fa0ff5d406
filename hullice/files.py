"""Writing files so that nothing of the user's is lost, and a failure spoils nothing.

Every output goes through `replacing`, which notes a fingerprint of its name and content. Only a
file with a noted fingerprint is written over, and any other is set aside.
"""

import csv
import hashlib
import itertools
import math
import os
import signal
import stat
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from hullice.errors import FileError, OutputWarning

_ATTRIBUTE = "user.hullice.fingerprint"
_LEDGER = "written.txt"
_MOST_LEDGER_BYTES = 4_000_000  # some 60,000 files; the older half is then forgotten
_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_unfinished: set[Path] = set()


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
    """Move those that exist into a sub-folder beside them, say so, and return that folder."""
    if not (found := [path for path in paths if os.path.lexists(path)]):
        return None
    names = (found[0].parent / f"replaced-{count}" for count in itertools.count(1))
    folder = next(name for name in names if _has_room(name, found))
    try:
        folder.mkdir(exist_ok=True)
        for path in found:
            path.rename(folder / path.name)
    except OSError as error:
        raise FileError(f"{folder}: Cannot be written: {error.strerror}.") from None
    listed = ", ".join(path.name for path in found[:3])
    if len(found) > 3:
        listed += f" and {len(found) - 3} more"
    warnings.warn(f"{why} Moved to {folder}: {listed}.", OutputWarning, stacklevel=2)
    return folder


def _has_room(folder: Path, paths: Iterable[Path]) -> bool:
    if folder.is_dir() and not folder.is_symlink() and os.access(folder, os.W_OK | os.X_OK):
        return not any(os.path.lexists(folder / path.name) for path in paths)
    return not os.path.lexists(folder)


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def cache_folder() -> Path | None:
    if chosen := os.environ.get("HULLICE_CACHE"):
        return None if chosen == "off" else Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("hullice", appauthor=False)


def _fingerprint(path: Path, name: str) -> bytes:
    """With the name in it, so that an output which was renamed in order to keep it is kept."""
    return hashlib.sha256(os.fsencode(name + checksum(path))).hexdigest().encode()


def _note(path: Path, fingerprint: bytes) -> None:
    """In two places, since either may fail.

    The file's extended attribute needs no cache, but only Linux has it, and a copy may drop it.
    """
    with suppress(OSError, AttributeError):
        os.setxattr(path, _ATTRIBUTE, fingerprint)
    if folder := cache_folder():
        with suppress(OSError):
            folder.mkdir(0o700, parents=True, exist_ok=True)
            ledger = folder / _LEDGER
            with ledger.open("ab") as file:
                file.write(fingerprint + b"\n")
            if ledger.stat().st_size > _MOST_LEDGER_BYTES:
                ledger.write_bytes(ledger.read_bytes()[-_MOST_LEDGER_BYTES // 2 :])


def _may_replace(path: Path, new: bytes) -> bool:
    """Whether the file is empty, the same as the `new` one, or an output as hullice left it."""
    try:
        if not path.stat().st_size or (old := _fingerprint(path, path.name)) == new:
            return True
        with suppress(OSError, AttributeError):
            if os.getxattr(path, _ATTRIBUTE) == old:
                return True
        folder = cache_folder()
        return folder is not None and old in (folder / _LEDGER).read_bytes()
    except OSError:
        return False


@contextmanager
def replacing(path: str | Path, *, internal: bool = False) -> Iterator[Path]:
    """Yield a temporary path, with the same suffix, that becomes `path` if all goes well.

    A file in the way is set aside, unless hullice wrote it and it has not changed since. An
    `internal` file, such as a checkpoint, is always replaced.
    """
    path = Path(path)
    check_writable(path)
    try:
        if path.exists() and not path.is_file():
            yield path  # a pipe or a device is written to, never replaced
            return
        target = path.resolve()
        with _part_file(target) as temporary:
            if old := target.stat() if target.exists() else None:
                temporary.touch(0o600)  # a private file's new content is never open to others
            yield temporary
            if not internal:
                fingerprint = _fingerprint(temporary, target.name)
                if target.exists() and not _may_replace(target, fingerprint):
                    why = f"{path} is not known as hullice's own output, or has been edited."
                    set_aside([target], why)
                _note(temporary, fingerprint)
            if old:
                with suppress(OSError, AttributeError):  # only root gives files away
                    os.chown(temporary, -1 if os.getuid() else old.st_uid, old.st_gid)
                temporary.chmod(stat.S_IMODE(old.st_mode))
            temporary.replace(target)
    except OSError as error:
        raise FileError(f"{path}: Cannot be written: {error.strerror or error}.") from None


@contextmanager
def _part_file(target: Path) -> Iterator[Path]:
    """A hidden name beside the target, under which nothing is left however the work ends."""
    part = target.with_name(f".{target.stem[:80]}.{os.getpid()}.part{target.suffix}")
    with ending_cleanly_on(*_ENDINGS):
        _unfinished.add(part)
        try:
            yield part
        finally:
            with suppress(OSError):
                part.unlink()
            _unfinished.discard(part)


@contextmanager
def ending_cleanly_on(*signals: int) -> Iterator[None]:
    """Meanwhile, these signals remove unfinished files and end the process at once.

    A signal that the program ignores, or handles itself, is left to it.
    """
    before = {}
    if threading.current_thread() is threading.main_thread():
        for number in signals:
            if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                before[number] = signal.signal(number, _end)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _end(number: int, _: object) -> None:
    for part in list(_unfinished):
        with suppress(OSError):
            part.unlink()
    if number != signal.SIGINT:
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
    os._exit(128 + number)


def write_csv(path: str | Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table. None and NaN become empty cells, and text stays text in a spreadsheet."""
    with (
        replacing(path) as temporary,
        temporary.open("w", newline="", encoding="utf-8") as file,
    ):
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value  # a spreadsheet would run it as a formula
    return value
