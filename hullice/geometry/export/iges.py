"""Patches as the rational B-spline surfaces (entity 128) of IGES 5.3."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from hullice.geometry.export.fitting import Patch

_SURFACE, _METRES, _VERSION_5_3 = 128, 6, 11


def write_iges(path: Path, name: str, about: str, sides: dict[str, Sequence[Patch]]) -> None:
    """Each side is a level, and labels its patches."""
    directory: list[str] = []
    parameters: list[str] = []
    for level, (side, patches) in enumerate(sides.items(), 1):
        for number, patch in enumerate(patches, 1):
            lines = _wrapped(_surface(patch), 64)
            first = (_SURFACE, len(parameters) + 1, 0, 0, level, 0, 0, 0, "00000000")
            second = (_SURFACE, 0, 0, len(lines), 0, "", "", side[:8].upper(), number)
            parameters += [f"{line:<64}{len(directory) + 1:>8}" for line in lines]
            directory += ["".join(f"{field:>8}" for field in row) for row in (first, second)]
    size = max(abs(patch.net).max() for patches in sides.values() for patch in patches)
    sections = {
        "S": textwrap.wrap(_ascii(about), 72),
        "G": _wrapped(_global(_ascii(name)[:50] or "hull", size), 72),
        "D": directory,
        "P": parameters,
    }
    sections["T"] = ["".join(f"{letter}{len(lines):>7}" for letter, lines in sections.items())]
    with path.open("w", encoding="ascii", newline="\n") as file:
        for letter, lines in sections.items():
            file.writelines(f"{line:<72}{letter}{row:>7}\n" for row, line in enumerate(lines, 1))


def _global(name: str, size: float) -> list[str]:
    now = _string(f"{datetime.now(UTC):%Y%m%d.%H%M%S}")
    product, system = _string(name), _string("hullice")
    source = ["1H,", "1H;", product, product, system, system]
    precision = ["32", "38", "6", "308", "15"]
    units = ["1.0", str(_METRES), "1HM"]
    pens = ["1", "1.0"]
    extent = [_real(1e-7 * size), _real(size)]
    author = ["", ""]
    standard = [str(_VERSION_5_3), "0"]
    return [*source, *precision, product, *units, *pens, now, *extent, *author, *standard, now]


def _surface(patch: Patch) -> list[str]:
    u, v = patch.u, patch.v
    open_and_polynomial = (0, 0, 1, 0, 0)
    head = (_SURFACE, len(u) - 1, len(v) - 1, u.degree, v.degree, *open_and_polynomial)
    weights, points = np.ones(len(u) * len(v)), patch.net.swapaxes(0, 1).ravel()  # u runs fastest
    numbers = np.concatenate([u.knots, v.knots, weights, points, [0, 1, 0, 1]])
    return [*map(str, head), *map(_real, numbers)]


def _real(value: float) -> str:
    return np.format_float_positional(value + 0.0, precision=10, trim="0")


def _ascii(text: str) -> str:
    return re.sub(r"[^ -~]", "_", text)


def _string(text: str) -> str:
    return f"{len(text)}H{text}"


def _wrapped(fields: Iterable[str], width: int) -> list[str]:
    """A record's lines. No field is split between two."""
    lines = [""]
    for field in fields:
        if len(lines[-1]) + len(field) >= width:
            lines.append("")
        lines[-1] += field + ","
    return [*lines[:-1], lines[-1][:-1] + ";"]
