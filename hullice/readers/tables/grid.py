"""Finding the grid of numbers in an offsets table, and the labels along its two edges."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from hullice.errors import FileError
from hullice.readers.tables.labels import (
    CURVES,
    OTHER_LINES,
    Label,
    cell_unit,
    feet,
    named_axis,
    odd_label,
    read_label,
)
from hullice.readers.tables.table import Table, is_fault
from hullice.units import FOOT, Floats

_PERPENDICULAR = re.compile(r"[af]\.?p\.?p?", re.IGNORECASE)
_NAME = re.compile(r"(?!(nan|inf|null|none)$|#|\D*[\d.,]+$).*[^\W\d]{2}.*", re.IGNORECASE)
_EXTRA_COLUMN = re.compile(r"|[^\W\d_]+[ ._-]?\d{1,2}")  # untitled, or such as "Butt 1"
_NO_HULL = ("n/a", "na", "nan", "none", "null", "#n/a", "x", "*", ".", "…", "...")


class NoGridError(FileError):
    """The table holds no grid of three stations by two waterlines."""


@dataclass(frozen=True, eq=False)
class Edge:
    """The table's rows or its columns: their indices, and labels where it has them."""

    indices: list[int]
    labels: list[Label] | None
    title: str = ""


@dataclass(frozen=True)
class Extra:
    """A row or column that is left out. One `among` the others may have been meant as one."""

    name: str
    among: bool


@dataclass(frozen=True, eq=False)
class Grid:
    values: Floats  # NaN where blank
    down: Edge
    across: Edge
    unit: float | None  # of the values, where their cells show it
    left_out: list[Extra]
    place: Callable[[int, int], str]  # where a value stands in the file

    @property
    def edges(self) -> tuple[Edge, Edge]:
        return self.down, self.across

    def turned(self) -> "Grid":
        return replace(
            self,
            values=self.values.T,
            down=self.across,
            across=self.down,
            place=lambda row, column: self.place(column, row),
        )


def find_grid(table: Table, list_lengths: set[int], least: int = 2) -> Grid:
    """`list_lengths` are those of any positions that the user gave for a table without labels.

    A block that only continues a table may have fewer than the `least` lines of a whole one.
    """
    top = _first_row(table, least)
    table = _with_corner(table, top)
    used = [c for c in range(len(table.rows[0])) if any(row[c] != "" for row in table.rows[top:])]
    if is_label(table, top, used[0]):  # the stations may then stand after the waterlines
        used.sort(key=lambda column: not _is_stub(table, top, column))
    left_out: list[Extra] = []
    if _has_header(table, top, used, list_lengths):
        top, down, across = _labelled_edges(table, top, used, left_out)
    else:
        down, across = _bare_edges(table, top, used, list_lengths, left_out)
    fewer, more = sorted([len(down.indices), len(across.indices)])
    if fewer < least or more < 3:
        raise NoGridError
    _check_widths(table, down.indices, max(across.indices), top)
    values, unit = half_breadths(table, down.indices, across.indices)

    def place(row: int, column: int) -> str:
        return table.place(down.indices[row], across.indices[column])

    return Grid(values, down, across, unit, left_out, place)


def is_label(table: Table, row: int, column: int) -> bool:
    cell = table.rows[row][column]
    return bool(cell != "" and (read_label(table, cell) or _PERPENDICULAR.fullmatch(str(cell))))


def _with_corner(table: Table, top: int) -> Table:
    """A header without a corner cell stands one column to the left of its numbers: move it."""
    header, body = table.rows[top], range(top + 1, len(table.rows))
    one_short = {table.widths[row] for row in body} == {table.widths[top] + 1}
    if not (
        table.delimiter and one_short and read_label(table, header[0]) and table.rows[-1][-1] != ""
    ):
        return table
    rows = [*table.rows[:top], ["", *header[:-1]], *table.rows[top + 1 :]]
    return replace(table, rows=rows, widths=[len(header)] * len(rows))


def _labelled_edges(
    table: Table, top: int, used: list[int], left_out: list[Extra]
) -> tuple[int, Edge, Edge]:
    """Where stations have both numbers and positions, the positions are taken."""
    lead = [used[0]]
    for column in used[1:-1]:
        if is_label(table, top, column) or not named_axis(table.text(top, column)):
            break
        lead.append(column)
    side = next((c for c in lead if named_axis(table.text(top, c)) in ("x", "z")), used[0])
    if top + 1 < len(table.rows) and not is_label(table, top + 1, side):
        names = [named_axis(table.text(row, side)) for row in (top, top + 1)]
        if names in (["station", "x"], ["waterline", "z"]):
            top += 1
    columns = _sorted(table, top, used[len(lead) :])
    across = _edge(table, [(top, column) for column in columns], 1, "", left_out)
    below = range(top + 1, len(table.rows))
    stub = [(row, side) for row in below if table.rows[row] != table.rows[top]]  # a page's header
    return top, _edge(table, stub, 0, table.text(top, side), left_out), across


def _sorted(table: Table, top: int, columns: list[int]) -> list[int]:
    """Named columns may stand in any order. Only one out of place is more likely a slip."""
    labels = {c: label for c in columns if (label := read_label(table, table.rows[top][c]))}
    order = [*labels.values()]
    if not all(label.word for label in order) or len(set(order)) < len(order) or len(order) > 200:
        return columns
    if len(order) < 4 or any(_in_order([*order[:n], *order[n + 1 :]]) for n in range(len(order))):
        return columns
    return [
        *sorted(labels, key=lambda c: labels[c].values),
        *(c for c in columns if c not in labels),
    ]


def _is_stub(table: Table, top: int, column: int) -> bool:
    if is_label(table, top, column) or named_axis(table.text(top, column)) not in ("station", "x"):
        return False
    return _in_order([read_label(table, row[column]) for row in table.rows[top + 1 :]])


def _bare_edges(
    table: Table, top: int, used: list[int], list_lengths: set[int], left_out: list[Extra]
) -> tuple[Edge, Edge]:
    """A table without a header, whose first column holds either labels or half-breadths."""
    rows = [
        row
        for row in range(top, len(table.rows))
        if _count(table, row) or table.is_blank(row, used[0])
    ]
    stub = [read_label(table, table.rows[row][used[0]]) for row in rows]
    pairs = np.array([[table.parse(table.rows[row][c]) or 0 for c in used[:2]] for row in rows])
    like_the_next = np.ptp(pairs, axis=1).max() < 0.4 * abs(pairs).max()
    if like_the_next or not _in_order(stub) or len(used) in list_lengths - {len(rows)}:
        return Edge(rows, None), Edge(used, None)
    return _edge(table, [(row, used[0]) for row in rows], 0, "", left_out), Edge(used[1:], None)


def _count(table: Table, row: int) -> int:
    return sum(read_label(table, cell) is not None for cell in table.rows[row] if cell != "")


def _first_row(table: Table, least: int) -> int:
    """The first row of labels or numbers, below any titles and particulars."""
    counts = [_count(table, row) for row in range(min(len(table.rows), 60))]
    for row, count in enumerate(counts):
        filled = sum(cell != "" for cell in table.rows[row])
        numeric = 2 * count > filled or count >= max(counts) - 1
        if count >= max(least, max(counts) / 2) and numeric:
            return row
        if filled >= 0.8 * max(counts) and _has_waterlines(table, row):
            return row  # decks and buttocks outnumber them
    raise NoGridError


def _has_waterlines(table: Table, row: int) -> bool:
    """Whether three labels stand in order side by side, or two that have a word."""
    labels = (read_label(table, cell) for cell in table.rows[row])
    runs = (list(run) for is_run, run in groupby(labels, key=bool) if is_run)
    return any(
        _in_order(run) and len(run) >= (2 if all(one and one.word for one in run) else 3)
        for run in runs
    )


def _in_order(labels: list[Label | None]) -> bool:
    steps = np.diff([value for label in labels if label for value in label.values])
    return len(steps) > 0 and bool((steps > 0).all() or (steps < 0).all())


def _has_header(table: Table, top: int, used: list[int], list_lengths: set[int]) -> bool:
    header = [read_label(table, table.rows[top][column]) for column in used]
    stub = [read_label(table, row[used[0]]) for row in table.rows[top + 1 :]]
    corner, rest = header[0], [label for label in header[1:] if label]
    if any(label.word for label in rest):
        return True
    if corner is None:
        return not table.is_blank(top, used[0]) or _in_order(header)
    # With a number in the corner, it may be a first station with its half-breadths.
    goes_on = _in_order([corner, *stub]) and len(rest) in list_lengths
    return _in_order(header[1:]) and _in_order(stub) and not goes_on


def _edge(
    table: Table, cells: list[tuple[int, int]], axis: int, title: str, left_out: list[Extra]
) -> Edge:
    """Labels from `cells`, passing over extras such as a deck line or a stern contour."""
    read = _labels(table, cells, axis)
    indices: list[int] = []
    labels: list[Label] = []
    past_extras = False
    last = max((position for position, label in enumerate(read) if label), default=0)
    for position, (cell, label) in enumerate(zip(cells, read, strict=True)):
        text = " ".join(table.text(*cell).split())
        if label is None:
            if _heads_numbers(table, cell, axis):
                # Numbers under no name are a station or a waterline whose label has slipped.
                is_other = OTHER_LINES.match(text) or CURVES.search(text)
                lettered = position > last and len(text) == 1 and text.isalpha()
                if is_fault(text) or not (
                    past_extras
                    or lettered
                    or is_other
                    or _NAME.fullmatch(text)
                    or (axis and position > last and _EXTRA_COLUMN.fullmatch(text))
                ):
                    raise table.not_a_number(*cell)
                following = [*labels[-2:], *filter(None, read[position:])][: len(labels[-2:]) + 1]
                among = position < last and (not labels or _in_order(list(following)))
                among = (among or lettered) and not is_other
                left_out.append(Extra(text or f"column {cell[1] + 1}", among))
            past_extras = past_extras or (bool(labels) and bool(text))
        elif len(labels) < 2 or _in_order([*labels[-2:], label]):
            if labels and not _in_order([labels[-1], label]):
                raise FileError(
                    f"{table.place(*cell)}: {text!r} is there twice. Correct the label."
                )
            indices.append(cell[axis])
            labels.append(label)
        elif past_extras:
            break  # another table, or notes
        else:
            raise FileError(
                f"{table.place(*cell)}: {text!r} is repeated or out of order. "
                "Stations and waterlines must each run one way."
            )
    return Edge(indices, labels, title)


def _heads_numbers(table: Table, cell: tuple[int, int], axis: int) -> bool:
    row, column = cell
    line = table.rows[row] if axis == 0 else [cells[column] for cells in table.rows[row:]]
    return any(table.parse(value) is not None for value in line)


def _labels(table: Table, cells: list[tuple[int, int]], axis: int) -> list[Label | None]:
    """Each cell's label, where its neighbours may have to tell what it means."""
    read = [read_label(table, table.rows[row][column]) for row, column in cells]
    for index, cell in enumerate(cells):
        before, after = read[max(index - 2, 0) : index], read[index + 1 : index + 3]
        nearest = [*before[-1:], *after[:1]]
        if read[index] or not any(nearest):
            continue
        amid = sum(map(bool, nearest)) == 2
        label = odd_label(table, table.text(*cell), amid)
        around = [one for one in (*before, label, *after) if one]
        if label and _in_order([*around]) and _heads_numbers(table, cell, axis):
            steps = abs(np.diff([one.values[0] for one in around]))
            # One far beyond the others is a particular, such as the waterline's length.
            if amid or steps.max() <= 4 * steps.min():
                read[index] = label
    if all(label.dashed for label in read if label and label.word):
        read = [
            replace(label, values=tuple(map(abs, label.values)))
            if label and label.dashed
            else label
            for label in read
        ]
    return _with_perpendiculars(read, [table.text(*cell) for cell in cells])


def _with_perpendiculars(labels: list[Label | None], texts: list[str]) -> list[Label | None]:
    """AP and FP stand one step beyond the numbered stations next to them."""
    labels = list(labels)
    for index, text in enumerate(texts):
        if _PERPENDICULAR.fullmatch(text):
            step = 1 if index < len(texts) / 2 else -1
            beside = labels[index + step :: step][:2]
            if len(beside) == 2 and beside[0] and beside[1]:
                near, far = beside[0].values[0], beside[1].values[0]
                value = 2 * near - far
                labels[index] = replace(beside[0], values=(max(value, 0) if near > 0 else value,))
    return labels


def _check_widths(table: Table, rows: list[int], last_column: int, top: int) -> None:
    """A row of the wrong width would put its numbers at the wrong heights."""
    if table.delimiter is None:
        return
    short = [row for row in rows if table.widths[row] <= last_column]
    if short and (table.delimiter == " " or len(short) == 1):
        raise FileError(
            f"Row {table.lines[short[0]]} has {table.widths[short[0]]} cells where "
            f"{last_column + 1} are expected: it is cut off or lacks a value. Put a dash for "
            "no hull."
        )
    long = [] if top in rows else table.slipped(rows, max(table.widths[top], last_column + 1))
    if 0 < len(long) < len(rows):
        raise table.too_wide(long[0])


def half_breadths(table: Table, rows: list[int], columns: list[int]) -> tuple[Floats, float | None]:
    """NaN for no hull. Where cells show a unit, all are in the first one's, which is returned."""
    values = np.full((len(rows), len(columns)), np.nan)
    units = np.full_like(values, np.nan)
    for i, row in enumerate(rows):
        for j, column in enumerate(columns):
            cell = table.rows[row][column]
            cell = cell.removesuffix("%").strip() if isinstance(cell, str) else cell
            if (value := table.parse(cell)) is not None:
                values[i, j], units[i, j] = value, cell_unit(cell) or np.nan
            elif (value := feet(table.text(row, column))) is not None:
                values[i, j], units[i, j] = value, FOOT
            elif (table.sheet and is_fault(cell)) or not (
                table.is_blank(row, column) or table.text(row, column).lower() in _NO_HULL
            ):
                raise table.not_a_number(row, column)
    if np.isnan(units).all():
        return values, None
    unit = float(units[~np.isnan(units)][0])
    return values * np.nan_to_num(units / unit, nan=1), unit
