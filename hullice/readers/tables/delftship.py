"""The offsets that DELFTship and FREE!ship export. In both, x runs forward."""

import re

import numpy as np

from hullice.errors import FileError
from hullice.notes import note, warning
from hullice.readers.free_format import Numbers, all_numbers
from hullice.readers.shapes import MAX_CELLS, Offsets, Sections, carried_up
from hullice.readers.source import Format, Source
from hullice.readers.tables.baseline import to_baseline
from hullice.readers.text import decode
from hullice.units import Floats

_END = r"[^\d\n/,;]{0,80}(?://.*)?\n\s*"
_NUMBER = r"-?\d+[.,]\d+"
_POINT = rf"[ \t]*{_NUMBER}[ \t]+{_NUMBER}[ \t]+{_NUMBER}"
# Two counts, five flags, and the length, beam and draft, each on a line of its own.
_DELFTSHIP = rf"\A(?:ï»¿)?\s*(?:\d+{_END}){{2}}(?:[01]{_END}){{5}}(?:[\d.,]+{_END}){{3}}"
# A curve's name, which is in the user's language, and its first point, set in by eight blanks.
_FREESHIP = rf"\A[^\d\s#][^\d\n:]* {_NUMBER} *\n(?:\d+ segments\.\nsegment 1\n)? {{8}}{_POINT}"


def read_delftship(source: Source) -> Offsets:
    numbers = Numbers(all_numbers(re.sub("//.*", "", _text(source)), 1))
    waterlines, stations, has_deck, has_keel, has_aft, has_fore, has_flat = (
        numbers.count("the header") for _ in range(7)
    )
    if has_flat:
        raise FileError("A table with a flat of bottom is not read. Export the hull as STL.")
    if waterlines < 2 or stations < 3:
        raise FileError("The table needs three stations and two waterlines. Add more, and export.")
    numbers.take(3, "the header")
    z = numbers.take(waterlines, "the waterlines")
    aft = numbers.take(waterlines if has_aft else 0, "the aft contour")
    width = 1 + waterlines + 2 * has_deck + has_keel
    rows = numbers.take(stations * width, "the stations").reshape(stations, width)
    fore = numbers.take(waterlines if has_fore else 0, "the forward contour")
    x, y = rows[:, 0], abs(rows[:, 1 : 1 + waterlines])
    if numbers.left or (np.diff(x) <= 0).any() or (np.diff(z) <= 0).any() or not y.any():
        raise FileError(
            f"The numbers do not make {stations} rising stations by {waterlines} waterlines, as "
            "the header says. Export the table again."
        )
    ends = [contour[y.any(axis=0)] for contour in (aft, fore) if len(contour)]
    reaches = aft <= ends[0].min() + 1e-3 * np.ptp(x) if has_aft else None

    deck = z[-1]
    # A model with its deck plated has this line on the centre plane, where it tells nothing.
    has_deck = bool(has_deck and np.median(rows[:, 2 + waterlines]) > 0)
    if has_deck:
        heights, breadths = rows[:, 1 + waterlines : 3 + waterlines].T
        deck = float(np.median(heights))
        y = np.where((z > heights[:, None]) & (y == 0), np.nan, y)
    y = carried_up(y, share=0.5)
    # The contours show how far the hull runs on past its stations.
    if has_aft and (stern := ends[0].min()) < x[0] - 1e-3 * np.ptp(x):
        transom = np.maximum(y[0] + (y[0] - y[1]) * (x[0] - stern) / (x[1] - x[0]), 0) * reaches
        x, y = np.r_[stern, x], np.vstack([transom, y])
    if has_fore and (stem := ends[-1].max()) > x[-1] + 1e-3 * np.ptp(x):
        x, y = np.r_[x, stem], np.vstack([y, np.zeros(waterlines)])
    if has_deck and deck > z[-1] + 0.01 * np.ptp(z):
        heights, breadths = (np.interp(x, rows[:, 0], line) for line in (heights, breadths))
        share = (deck - z[-1]) / np.maximum(heights - z[-1], deck - z[-1])
        z, y = np.r_[z, deck], np.c_[y, y[:, -1] + share * (breadths - y[:, -1])]
    notes: list[str] = [
        note("lofted", f"DELFTship's offsets: {stations} stations and {waterlines} waterlines.")
    ]
    doubts: list[str] = []
    z, y = to_baseline(z, y, notes, doubts)
    return Offsets(x, z, y, deck, usual_bow="+x", assumptions=tuple(notes), warnings=tuple(doubts))


def read_freeship(source: Source) -> Sections:
    """The stations among its curves: those that keep to one x."""
    curves: list[list[list[Floats]]] = []
    for number, line in enumerate(_text(source).split("\n"), 1):
        if line.upper().startswith("SEGMENT"):
            curves[-1].append([])
        elif re.match(r"\s*[-\d]", line) and "segments" not in line:
            if len(point := all_numbers(re.sub("(?i)knuckle", "", line), number)) != 3:
                raise FileError(f"Line {number} is not a point of three numbers. Correct it.")
            curves[-1][-1].append(point)
        elif line.strip() and "segments" not in line:
            curves.append([[]])
    x, outlines, extremes = [], [], []
    for curve in curves:
        if pieces := [np.array(piece) for piece in curve if piece]:
            along = np.concatenate(pieces)[:, 0]
            extremes += [along.min(), along.max()]
            if np.ptp(along) < 1e-3:
                # Each piece runs upward, so that a bulb joins the bow above it on the centreline.
                pieces = [p if p[0, 2] <= p[-1, 2] else p[::-1] for p in pieces]
                x.append(along[0])
                outlines.append(np.concatenate(sorted(pieces, key=lambda p: p[0, 2]))[:, 1:])
    if len(x) < 3:
        raise FileError("There are fewer than three stations. Add some, and export it again.")
    short = max(min(x) - min(extremes), max(extremes) - max(x)) / np.ptp(extremes)
    doubt = warning(
        "short-stations",
        f"The stations stop {short:.0%} of the length short of an end of the hull. Add stations "
        "there, or export it as STL.",
    )
    doubts = (doubt,) if short > 0.02 else ()
    return Sections(np.array(x), outlines, usual_bow="+x", warnings=doubts)


def _text(source: Source) -> str:
    """Decimal marks follow the computer's language."""
    return decode(source.read(30 * MAX_CELLS, "a table of offsets")).replace(",", ".")


EXPORTS: list[Format] = [("", _DELFTSHIP, read_delftship), ("", _FREESHIP, read_freeship)]
