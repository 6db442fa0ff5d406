"""Stations under headings that give their positions, as DELFTship and FREE!ship export them."""

import re

import numpy as np

from hullice.errors import FileError
from hullice.readers.sections.listing import END, VALUE, listed, listing, number_rows
from hullice.readers.shapes import Sections
from hullice.readers.source import Source
from hullice.units import Floats

_STATION = r"(?:station|section|frame|spant)"
# Between a heading's name and its position: "at x =", "no. 3, x:", "(x =", or only a space.
_BEFORE_X = r"(?:[^\n=:]{0,30}?(?:\bx|\bat|@)(?: *\(\w{1,4}\))?)?[ \t:=x]"
_AFTER_X = rf"[a-z):]{{0,4}}{END}"
_TITLES = r"(?:[^-+\d.\s][^\n\d]{0,40}\n\s*+)?"  # of the columns
_SEGMENTS = r"(?:[^\n]{0,40}segment[^\n]{0,20}\n\s*+){0,2}"
# DELFTship gives y and z. FREE!ship, in any language, repeats the heading's x before them.
HEADED_START = (
    rf'(?m)^[ \t"]*+{_STATION}{_BEFORE_X}++{VALUE}{_AFTER_X}\s*+{_SEGMENTS}{_TITLES}'
    rf"{VALUE}[ \t;]++{VALUE}{END}"
    rf"|(?:\A[^\d\n]{{3,30}}|^{_STATION}) (-?\d+)[.,]\d{{3}} *\n{_SEGMENTS}"
    rf"\s*+\1(?:[.,]\d*)?(?:[ \t]++{VALUE}){{2}}{END}"
)
_HEADING = re.compile(rf"(?i)\s*([^\W\d_]{{2,}}+)(?:{_BEFORE_X}++)?({VALUE}){_AFTER_X}")
_SEGMENT = re.compile(r"(?i)\s*(?:(\d+) segments|number of segments\W*(\d+)|segment)")


def read_headed(source: Source) -> Sections:
    """Buttocks, waterlines and other curves, which have other headings, are passed over."""
    text = listing(source)
    lines, rows = text.split("\n"), number_rows(text)
    headings = [_HEADING.match(line + "\n") for line in lines]
    names = [heading[1].lower() for heading in headings if heading]
    name = next((name for name in names if re.fullmatch(_STATION, name)), "".join(names[:1]))
    stations: list[tuple[float, list[list[list[float]]]]] = []
    inside = False
    for number, (line, heading) in enumerate(zip(lines, headings, strict=True), 1):
        if _SEGMENT.match(line):
            if inside:
                stations[-1][1].append([])
        elif heading and heading[1].lower() == name:
            stations.append((float(re.sub("[dD]", "e", heading[2]).replace(",", ".")), [[]]))
            inside = True
        elif number in rows:
            if inside:
                stations[-1][1][-1].append(_point(rows[number], stations[-1][0], number))
        elif heading or re.match(r"(?i)\s*(control|buttock|waterline|diagonal)", line):
            inside = False
        elif inside and re.match(r"[^#!]*\d[.,]\d", line):
            raise FileError(f"Line {number}: {line.strip()[:40]!r} is not a point. Correct it.")
    x = np.array([x for x, _ in stations])
    return listed(text, x, [_joined(segments) for _, segments in stations], "+x")


def _point(row: list[float], x: float, line: int) -> list[float]:
    if len(row) != 2 and (len(row) != 3 or abs(row[0] - x) > 0.002):
        raise FileError(
            f"Line {line} is not a point of the station at x = {x:g}. Give y and z, or x, y and z."
        )
    return row[-2:]


def _joined(segments: list[list[list[float]]]) -> Floats:
    """One path, which goes from piece to piece by the centre plane and so adds no breadth."""
    path: list[list[float]] = []
    for segment in filter(None, segments):
        path += [[0, path[-1][1]], [0, segment[0][1]], *segment] if path else segment
    return np.array(path).reshape(-1, 2)
