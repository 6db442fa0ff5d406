"""A table of offsets as a list, with a row for each station and waterline."""

from dataclasses import replace

import numpy as np

from hullice.errors import FileError
from hullice.readers.shapes import Offsets, TableOptions
from hullice.readers.tables.columns import Columns
from hullice.readers.tables.grid import Edge, Grid, half_breadths
from hullice.readers.tables.labels import Label, named_axis, read_label, with_label_words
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
    is_bare = all(column.title[0].lower() == name for name, column in found.items())
    return pairs == len(x) == size and not is_bare


def read_tidy(columns: Columns, options: TableOptions) -> Offsets:
    columns = columns.without_captions()
    columns.refuse_long_rows()
    table, found = with_label_words(columns.table), columns.found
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
    grid = Grid(values, replace(down, title=corner), across, unit or _unit(columns, "y"), [], cell)
    return offsets_of(grid, [found["y"].title, *columns.captions()], options, down=True)


def _unit(columns: Columns, name: str) -> float | None:
    """A title may go on with a word that is no unit, as "station number" does."""
    unit = columns.found[name].unit
    return unit_factor(unit, "length") if unit and is_unit(unit, "length") else None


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
