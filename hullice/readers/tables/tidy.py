"""A table of offsets as a list, with a row for each station and waterline."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from hullice.errors import FileError, located
from hullice.readers.shapes import Offsets, TableOptions
from hullice.readers.tables.columns import Columns
from hullice.readers.tables.grid import Edge, Extra, Grid, half_breadths
from hullice.readers.tables.labels import (
    CURVES,
    OTHER_LINES,
    Label,
    named_axis,
    read_label,
    with_label_words,
)
from hullice.readers.tables.offsets import offsets_of
from hullice.units import is_unit, unit_factor


def is_tidy(columns: Columns) -> bool:
    """Whether a list's points lie on waterlines, and are not just the outlines of sections."""
    columns = columns.without_captions()
    table, found = columns.table, columns.found
    x, z = ([table.rows[row][found[name].index] for row in columns.rows] for name in "xz")
    pairs, size = len(set(zip(x, z, strict=True))), len(set(x)) * len(set(z))
    if named_axis(found["z"].title) == "waterline" and size < 3 * pairs:
        # Both sides of the ship have each pair twice.
        return pairs > 0.9 * len(x)
    initials = "".join(column.title[0] for column in sorted(found.values(), key=lambda c: c.index))
    # Rows may be left out where there is no hull, but most stations still reach each waterline.
    shared = 2 * min(Counter(z).values(), default=0) > len(set(x))
    return pairs == len(x) and shared and initials.lower() != "xyz"


def read_tidy(columns: Columns, options: TableOptions) -> Offsets:
    columns = columns.without_captions()
    columns.refuse_long_rows()
    table, found = with_label_words(columns.table), columns.found
    lines = {row: table.text(row, found["z"].index) for row in columns.rows}
    extras = [n for n in dict.fromkeys(lines.values()) if CURVES.search(n) or OTHER_LINES.match(n)]
    columns = replace(columns, rows=[row for row in lines if lines[row] not in extras])
    (down, stations), (across, waterlines) = (
        _edge(replace(columns, table=table), name) for name in "xz"
    )
    if len(down.indices) < 3 or len(across.indices) < 2:
        raise FileError("Give offsets at three or more stations, and two or more waterlines.")
    rows: dict[tuple[int, int], int] = {}
    for row, place in zip(columns.rows, zip(stations, waterlines, strict=True), strict=True):
        if (first := rows.setdefault(place, row)) != row:
            raise FileError(
                f"Rows {table.lines[first]} and {table.lines[row]} have the same station and "
                "waterline. Correct one of them."
            )
    listed, unit = half_breadths(table, columns.rows, [found["y"].index])
    values = np.full((len(down.indices), len(across.indices)), np.nan)
    values[stations, waterlines] = listed[:, 0]

    def cell(station: int, waterline: int) -> str:
        if (station, waterline) in rows:
            return table.place(rows[station, waterline], found["y"].index)
        return f"The offset at the list's station {station + 1} and waterline {waterline + 1}"

    corner = f"{found['x'].title} / {found['z'].title}"
    left_out = [Extra(name, among=False) for name in extras]
    unit = unit or _unit(columns, "y")
    grid = Grid(values, replace(down, title=corner), across, unit, left_out, cell)
    # As a grid's title would put it, which tells whole breadths from halves.
    title = re.sub(r"(?i)(breadth|beam|width)s?", "breadths", found["y"].title.replace("_", " "))
    return offsets_of(grid, [title, *columns.captions()], options, down=True)


def _unit(columns: Columns, name: str) -> float | None:
    """A title may go on with a word that is no unit, as "station number" does."""
    unit, title = columns.found[name].unit, columns.found[name].title
    if not unit or not (is_unit(unit, "length") or (name == "y" and title[-1] in ")]")):
        return None
    with located(f"Column {title!r}"):
        return unit_factor(unit, "length")


def _edge(columns: Columns, name: str) -> tuple[Edge, list[int]]:
    """A column's labels in order, and which of them each row has."""
    table, index, unit = columns.table, columns.found[name].index, _unit(columns, name)
    labels: list[Label] = []
    for row in columns.rows:
        if (label := read_label(table, table.rows[row][index])) is None:
            raise table.not_a_number(row, index)
        labels.append(replace(label, unit=label.unit or unit))
    if all(label.dashed for label in labels):
        labels = [replace(label, values=tuple(map(abs, label.values))) for label in labels]
    _, first, which = np.unique(
        [label.values[0] for label in labels], return_index=True, return_inverse=True
    )
    return Edge([*range(len(first))], [labels[i] for i in first]), which.tolist()
