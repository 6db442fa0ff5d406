"""The TOML files that users keep: ships, coefficients and studies."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import tomli_w

from hullice.errors import FileError, located, unknown
from hullice.files import replacing
from hullice.readers.source import Source, open_source
from hullice.readers.text import decode

FORMAT = 1
# Coefficients and studies' results may have this one. It differs only in what "surface" means:
# in format 1, that is the form of version 0.2.
SURFACE_FORMAT = 2


def read_stored(path: str | Path) -> dict[str, Any]:
    """A stored file's content, less its `format`, which is checked."""
    return read_versioned(path, FORMAT)[1]


def read_versioned(path: str | Path, newest: int) -> tuple[int, dict[str, Any]]:
    """The format and the content of a file that may have any format up to the `newest`."""
    with located(path), open_source(Path(path)) as source:
        return _parsed(source, newest)


def parse_stored(source: Source) -> dict[str, Any]:
    return _parsed(source, FORMAT)[1]


def _parsed(source: Source, newest: int) -> tuple[int, dict[str, Any]]:
    text = decode(source.read(10_000_000, "a TOML file")).replace("\xa0", " ")
    try:
        content = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        raise FileError(f"Not valid TOML: {error}. {_cure(text, str(error))}") from None
    version = content.pop("format", None)
    if version is None:
        raise FileError(f"The file does not give its format. Begin it with: format = {newest}")
    if str(version) not in map(str, range(1, newest + 1)):
        raise FileError(
            f"The file has format {version!r}, and this hullice reads format {newest}. "
            "Upgrade hullice, or correct the number."
        )
    return int(version), content


def _cure(text: str, error: str) -> str:
    number = re.search(r"line (\d+)", error)
    line = text.split("\n")[int(number[1]) - 1 if number else -1]
    if "\\" in line:
        return "Write a path with / or in 'single quotes'."
    if re.search(r"=\s*-?\d+,\d", line):
        return "Write numbers with a decimal point."
    return 'Write key = value, with text and values that carry a unit in straight "quotes".'


def write_stored(path: str | Path, content: Mapping[str, Any], version: int = FORMAT) -> None:
    with replacing(path) as temporary:
        temporary.write_text(tomli_w.dumps({"format": version, **content}), encoding="utf-8")


def check_keys(table: object, known: Iterable[str], what: str) -> dict[str, Any]:
    """`table`, if it is a TOML table with none but the `known` keys."""
    if not isinstance(table, dict):
        raise FileError(f"{what} must be a table of key = value lines.")
    names = list(known)
    for key in table:
        if key not in names:
            raise unknown(f"key in {what}:", key, names)
    return table
