"""Lists in which each station gives its position and a count, and then that many points.

PIAS's frames are one of many such layouts. The counts are what tells a file's own: only the
right layout leads from one station to the next, all the way to the end.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from hullice.errors import FileError
from hullice.notes import warning
from hullice.readers.sections.listing import END, VALUE, listed, listing, number_rows
from hullice.readers.shapes import Sections
from hullice.readers.source import Source
from hullice.readers.tables.points import point_columns, read_points
from hullice.readers.tables.text_table import text_table
from hullice.units import Floats


def _line(least: int, most: int) -> str:
    return rf"[ \t]*+{VALUE}(?:[ \t,;]++{VALUE}){{{least - 1},{most - 1}}}{END}\s*+"


_WORDS = r"(?:[^-+\d.\s][^\n]*+\n\s*+)"
_PAIR = rf'[ \t]*+(?:{VALUE}[ \t;]++{VALUE}|"?[-+\d.e]++[ "]*+,[ "]*+[-+\d.e]++){END}\s*+'
_SHORT = rf"(?:{_PAIR}|{_line(1, 1)})"
# No table of offsets has only two columns, or short rows between runs of three.
COUNTED_START = (
    rf"(?m)\A(?!(?s:.*?)^[ \t]*+(?:[-+\d.,]++[ \t;]++){{4}}[-+\d]|(?s:.*?)^(?:[-+\d.]*+,){{6}})"
    rf"(?:[^\n]*+\n){{0,30}}?(?:(?:(?>{_PAIR})){{3}}(?:(?>{_line(1, 3)})|{_WORDS}){{9}}"
    rf"|(?>{_SHORT}){_WORDS}?(?:(?!{_SHORT})(?>{_line(3, 4)}))++{_WORDS}?"
    rf"(?:(?>{_SHORT})){{1,3}}{_WORDS}?(?:(?!{_SHORT})(?>{_line(3, 4)})){{2}})"
)
_MOST_BEFORE, _MOST_HEAD = 6, 3  # rows of numbers before the first station, and in a station's head

Row = list[float]


@dataclass(frozen=True)
class _Reading:
    """How far one layout leads: from the row `start` to just before the row `end`."""

    start: int
    end: int
    heads: list[Row]  # less their counts
    points: list[list[Row]]


def read_counted(source: Source) -> Sections:
    text = listing(source)
    numbered = number_rows(text)
    rows = list(numbered.values())
    if rows and rows[-1] in ([0], [-1], [999], [-999]):
        rows.pop()  # a closing mark
    readings = list(_readings(rows))
    for reading in readings:
        if reading.end == len(rows) and len(reading.heads) > 2 and (found := _sections(reading)):
            x, outlines, doubts = found
            is_counted = _check_total(rows[reading.start - 1] if reading.start else [], x)
            is_pias = is_counted and len(reading.heads[0]) == 1 and len(rows[-1]) == 3
            sections = listed(text, x, outlines, "+x" if is_pias else None)
            return replace(sections, warnings=(*doubts, *sections.warnings))
    # Points that each give their x need no counts.
    if sum(len(row) > 2 for row in rows) > len(rows) / 2:
        best = max(readings, key=lambda reading: len(reading.heads), default=None)
        lacks_x = not best or len(best.heads) < 2 or not best.heads[0]
        if lacks_x and (columns := point_columns(text_table(text))):
            return read_points(columns, None)
    furthest = max(readings, key=lambda reading: (len(reading.heads), reading.end), default=None)
    if furthest and furthest.heads and furthest.end < len(rows):
        raise FileError(
            f"The counts of points stop fitting near line {list(numbered)[furthest.end]}: a point "
            "is missing or extra there, or the file is cut off. Correct it."
        )
    raise FileError(
        "No hull was found in it. In a list of sections, give each station's x and its number of "
        "points, and then y and z for each point."
    )


def _readings(rows: list[Row]) -> Iterator[_Reading]:
    for start, height in product(range(_MOST_BEFORE + 1), range(1, _MOST_HEAD + 1)):
        if sum(len(row) > 1 for row in rows[:start]) > 2:
            return  # those are points, of a first station whose count is wrong
        widths = [len(row) for row in rows[start : start + height]]
        for place in reversed(range(sum(widths) if sum(widths) < 6 else 0)):
            at, heads, points = start, [], []
            while [len(row) for row in rows[at : at + height]] == widths:
                head = [value for row in rows[at : at + height] for value in row]
                count = head.pop(place)
                if count != int(count) or not 0 <= count <= len(rows) - at - height:
                    break
                body = rows[at + height : at + height + int(count)]
                if not _are_points(body):
                    break
                heads.append(head)
                points.append(body)
                at += height + len(body)
            yield _Reading(start, at, heads, points)


def _are_points(body: list[Row]) -> bool:
    """Rows may differ only by a flag. Any other cell too many would shift a coordinate."""
    width = min(map(len, body), default=2)
    return 2 <= width <= 4 and all(row[width:] in ([], [0], [1], [2]) for row in body)


def _sections(reading: _Reading) -> tuple[Floats, list[Floats], list[str]] | None:
    """The positions and outlines, picked out from among serial numbers and flags."""
    columns = [c for c in np.array(reading.heads).T if 2 * len(set(c)) > len(c)]
    widths = [len(row) for body in reading.points for row in body]
    if not columns or len(widths) < 2 * len(reading.points):
        return None
    for is_position in (lambda c: np.any(abs(np.diff(c)) != 1), lambda c: np.any(c % 1)):
        columns = [column for column in columns if is_position(column)] or columns
    x, doubts = columns[-1], []
    if len(columns) > 1:
        doubt = (
            f"Several numbers could be a station's x; that from {x[0]:g} to {x[-1]:g} was taken."
        )
        doubts.append(warning("stations", f"{doubt} Remove the others if that is wrong."))
    width = min(widths)
    bodies = [np.array([row[:width] for row in body]).reshape(-1, width) for body in reading.points]
    # Before y and z, a point may repeat its x or give its own number.
    steps = np.concatenate([np.diff(body[:, 0]) for body in bodies])
    first = int(width > 2 and (not steps.any() or np.all(steps == 1)))
    if first and not steps.any() and all(map(len, bodies)):
        own = np.array([body[0, 0] for body in bodies])
        x, doubts = (own, []) if len(set(own)) > 2 else (x, doubts)
    return x, [body[:, first : first + 2] for body in bodies], list(doubts)


def _check_total(before: Row, x: Floats) -> bool:
    """Whether the number before the first station counts them. It may also be the length."""
    if len(before) != 1 or before[0] % 1:
        return False
    if len(x) < before[0] < 1000 and abs(before[0] - np.ptp(x)) > 0.15 * before[0]:
        raise FileError(
            f"The file promises {before[0]:g} stations and holds {len(x)}: it is cut off. "
            "Export it again, or correct the number."
        )
    return before[0] == len(x)
