"""Arrays that were slow to make, kept in the user's cache folder. Any failure is only a miss."""

from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

import numpy as np

import hullice
from hullice.files import cache_folder, replacing
from hullice.units import Floats

MOST_BYTES = 500_000_000
Arrays = dict[str, Floats]


def cached(key: bytes, make: Callable[[], Arrays]) -> Arrays:
    """`key` holds all that the arrays depend on, but for the version of hullice."""

    if not (folder := cache_folder()):
        return make()
    name = sha256(hullice.__version__.encode() + key).hexdigest()
    path = folder / f"{name}.hullice.npz"
    # The archive's checksums show damage, and the name inside shows a file that was swapped.
    with suppress(Exception), path.open("rb") as file, np.load(file) as stored:
        found = {key: stored[key] for key in stored}
        if found.pop("name") == name:
            with suppress(OSError):
                path.touch()
            return found
    made = make()
    with suppress(Exception):
        folder.mkdir(0o700, parents=True, exist_ok=True)
        with replacing(path, internal=True) as temporary:
            np.savez(temporary, name=name, **made)  # type: ignore[arg-type]
        _trim(folder)
    return made


def _trim(folder: Path) -> None:
    """Drop the files that were used longest ago."""
    room = MOST_BYTES
    for path in sorted(folder.glob("*.hullice.npz"), key=lambda path: -path.stat().st_mtime):
        if (room := room - path.stat().st_size) < 0:
            path.unlink()
