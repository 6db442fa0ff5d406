"""What the formats share: a text of limited size, whose lines are numbers and then remarks."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from hullice.errors import FileError
from hullice.notes import warning
from hullice.readers.captions import Units, declared_units
from hullice.readers.free_format import Numbers, all_numbers, words
from hullice.readers.shapes import MAX_CELLS, Sections
from hullice.readers.source import Source
from hullice.readers.text import decode, to_float
from hullice.units import Floats

# Pieces of the patterns that tell the formats: a number with either decimal mark, and the rest
# of a line after its numbers.
VALUE = r'"?[-+]?(?:\d++(?:[.,]\d*+)?|\.\d++)(?:[eEdD][-+]?\d++)?"?'
END = r'(?:[ \t,;"]++(?:[^-+\d.\s,;"][^\n]*+)?|[!#][^\n]*+)?\n'

_REMARK = re.compile(r"[!#].*|(?<![^\s,;])(?!nan\b|inf\b)(?:[^-+\d.\s,;]|[-+.]++(?!\d)).*", re.I)


def listing(source: Source) -> str:
    text = decode(source.read(100 * MAX_CELLS, "a file of sections"))
    if text.count("\n") > MAX_CELLS:
        raise FileError(f"The file is over the limit of {MAX_CELLS:,} lines. Thin out its points.")
    return text.replace("−", "-").replace('"', " ")


def bare(text: str) -> str:
    """The same lines with only their leading numbers, and with decimal points."""
    text = _REMARK.sub("", text)
    if "." not in text and re.search(r"\d,\d+[ \t;]+[-+]?\d", text):
        text = text.replace(",", ".")
    return text.replace(";", " ")


def numbers_from(text: str, start: int) -> Numbers:
    return Numbers(all_numbers(bare(text[start:]), text.count("\n", 0, start) + 1))


def number_rows(text: str) -> dict[int, list[float]]:
    """The leading numbers of each line that has some, by the line's number."""
    rows: dict[int, list[float]] = {}
    for number, line in enumerate(bare(text).split("\n"), 1):
        row = [value for word in words(line) if (value := to_float(word)) is not None]
        if len(row) < len(words(line)):
            if rows:
                all_numbers(line, number)  # names the word at fault; a title may hold a date
        elif row:
            rows[number] = row
    return rows


def listed(text: str, x: Floats, outlines: list[Floats], usual_bow: str | None) -> Sections:
    """Sections from a list that fixes neither its unit nor the order of its columns."""
    stated = Units()
    with suppress(FileError):  # remarks that disagree declare nothing
        stated = declared_units(list(dict.fromkeys(_REMARK.findall(text)))[:200])
    if not any(map(len, outlines)) or max(abs(o).max(initial=0) for o in [x, *outlines]) > 1e12:
        raise FileError("The list has no usable points. Export it again.")
    doubts = []
    # A ship narrows towards an end, while its deck stays up.
    tops = np.array(
        [abs(outline).max(axis=0) for outline in outlines if len(outline) > 1] or [[0, 0]]
    )
    narrows = tops.min(axis=0) < [0.8, 0.4] * tops.max(axis=0)
    if narrows[1] and not narrows[0]:
        outlines = [outline[:, ::-1] for outline in outlines]
        doubt = "The points seem to give the height before the half-breadth, and were read so."
        doubts.append(warning("columns", f"{doubt} 'hullice geometry --plot' shows the hull."))
    if np.all(abs(np.diff(x)) == 1) and np.ptp(x) < 4 * tops.max():
        doubt = "The stations are 1 apart, and may be numbers. Give each its position instead."
        doubts.append(warning("stations", doubt))
    sections = Sections(x, outlines, usual_bow=usual_bow, warnings=tuple(doubts))
    if not (unit := stated.y or stated.x):
        return sections
    along, up = ((own or unit) / unit for own in (stated.x, stated.z))
    return replace(sections, x=x * along, outlines=[o * [1, up] for o in outlines], unit=unit)
