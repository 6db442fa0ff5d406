"""A plain list of x, y, z points that lie on stations."""

import re
from dataclasses import replace

import numpy as np

from hullice.errors import FileError
from hullice.notes import warning
from hullice.readers.shapes import Sections, centred
from hullice.readers.tables.columns import Column, Columns, find_columns, named_in
from hullice.readers.tables.flared_waterline import NAMES
from hullice.readers.tables.labels import named_axis
from hullice.readers.tables.table import Table
from hullice.readers.tables.workbooks.sheet import Cell
from hullice.units import Floats

_NAMES = {
    "x": [
        *NAMES["x"],
        "station x",
        "x station",
        "position",
        "station position",
        "longitudinal",
        "x position",
    ],
    "y": [
        *NAMES["y"],
        "half breadth y",
        "y half breadth",
        "half breadths",
        "offset",
        "hb",
        "transverse",
        "半宽",
    ],
    "z": [
        "z",
        "height",
        "waterline z",
        "z waterline",
        "waterline height",
        "wl height",
        "vertical",
        "draft",
        "draught",
    ],
    # These may hold only numbers, and so give way to a column of positions.
    "station": ["station", "stations", "stn", "st", "frame", "section", "站号"],
    "waterline": ["waterline", "waterlines", "water line", "wl", "水线"],
}
_OFFSETS = warning(
    "offsets-as-outlines",
    "The points lie on waterlines, as offsets do, but were read as the outlines of sections, which "
    "can make the stem much too steep. If they are offsets, title the columns x, half_breadth "
    "and z.",
)


def point_columns(table: Table) -> Columns | None:
    """The three columns, if the table is a list of points: its stations repeat, row after row."""

    def filled(row: int) -> list[int]:
        return [index for index, cell in enumerate(table.rows[row]) if cell != ""]

    if columns := _by_name(table):
        return columns
    if np.median([len(filled(row)) for row in range(min(len(table.rows), 200))]) > 6:
        return None
    rows = [
        row
        for row in range(len(table.rows))
        if sum(table.parse(cell) is not None for cell in table.rows[row]) >= 2
    ]
    widths = sorted(len(filled(row)) for row in rows[:200])
    if len(rows) < 9 or (width := widths[len(widths) // 2]) not in (3, 4):
        return None
    first = next(row for row in rows if len(filled(row)) == width)
    # A fourth column, the first, is a point's or a station's number.
    rows, used = [row for row in rows if row >= first], filled(first)[-3:]
    stations = len({table.rows[row][used[0]] for row in rows})
    if stations == len(rows) or (width == 4 and (3 * stations > len(rows) or len(rows) < 40)):
        return None  # a grid of offsets with few waterlines
    return _by_place(table, rows, used)


def _by_name(table: Table) -> Columns | None:
    """The columns, in any order, if a row names them. The third of three may have any title."""
    for row, cells in enumerate(table.rows[:50]):
        counts = {name: len(found) for name, found in named_in(table, row, _NAMES).items()}
        titles = [index for index, cell in enumerate(cells) if cell != ""]
        # A grid's header has a title for each of its waterlines.
        names = {name for name, count in counts.items() if count < 3}
        has_y = "y" in names or len(titles) == 3 == sum(counts.values()) + 1
        if has_y and names & {"x", "station"} and names & {"z", "waterline"}:
            break
    else:
        return None
    columns = find_columns(table, _NAMES)
    named = columns.found
    x, z = named.get("x", named.get("station")), named.get("z", named.get("waterline"))
    if not (x and z):
        return None
    if (y := named.get("y")) is None:
        index = min({*titles} - {x.index, z.index})
        unit = re.search(r"(?<=[\[(]).*(?=[\])])|(?<=_)([cm]?m|ft)$", table.text(row, index))
        y = Column(index, table.text(row, index), unit[0] if unit else None)
    stations = [cell for row in columns.rows if (cell := table.rows[row][x.index]) != ""]
    if len(set(stations)) > 0.6 * len(stations) and (len(table.rows[0]) > 6 or "y" not in named):
        return None  # these are headings above a grid
    return replace(columns, found={"x": x, "y": y, "z": z})


def _by_place(table: Table, rows: list[int], used: list[int]) -> Columns:
    """They are x, y and z, unless it is the second column that every station shares."""
    x, second, third = ([table.rows[row][column] for row in rows] for column in used)

    def is_shared(cells: list[Cell]) -> bool:
        pairs = set(zip(x, cells, strict=True))
        return len(pairs) == len(x) == len(set(x)) * len(set(cells))

    titles = {"x": "x", "y": "y", "z": "z"}
    if is_shared(second) and not is_shared(third):
        titles = {"x": "x", "z": "waterline", "y": "half-breadth"}
        text = "The columns were taken as x, waterline and half-breadth, as the second repeats."
        doubt = warning("columns", f"{text} To be sure, title them x, z and y.")
        table = replace(table, warnings=(*table.warnings, doubt))
    found = {
        name: Column(index, titles[name], None) for name, index in zip(titles, used, strict=True)
    }
    return Columns(table, found, rows, None)


def read_points(columns: Columns, given_unit: float | None = None) -> Sections:
    (x, y, z), unit = columns.without_captions().coordinates("xyz", given_unit)
    if len(x) < 9 or max(abs(values).max() for values in (x, y, z)) > 1e12:
        raise FileError("The list has too few usable points. Give three or more on each station.")
    order = np.argsort(x, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(x[order]) > 1e-4 * np.ptp(x)) + 1)
    crowded = any(np.ptp(x[group]) > 2e-3 * np.ptp(x) for group in groups)
    if crowded or np.median([len(group) for group in groups]) < 3 or np.ptp(x) < np.ptp(y):
        raise FileError(
            "The points do not lie on stations. Give x (along the ship), y and z, with three or "
            "more points at each x; or export a mesh."
        )
    # A lone point between stations is on the stem or the keel line, and is no section.
    sections = [np.sort(group) for group in groups if len(group) > 1]
    lone = len(groups) - len(sections)
    if len(sections) < 3:
        raise FileError("There are fewer than three stations. Give the whole hull.")
    outlines, doubts = centred([np.column_stack([y[group], z[group]]) for group in sections])
    title = columns.found["x"].title
    if named_axis(title) == "station" and unit is None and not np.any(x % 0.25):
        text = f"The column {title!r} was taken as positions, which span {np.ptp(x):g}."
        doubts += (warning("station-numbers", f"{text} If it holds numbers, add a column x."),)
    if _end_at_waterlines(outlines):
        doubts += (_OFFSETS,)
    return Sections(
        np.array([x[group].mean() for group in sections]),
        [_in_order(outline) for outline in outlines],
        warnings=doubts,
        unit=unit,
        assumptions=(f"{lone} points that are alone at their x were left out.",) if lone else (),
    )


def _end_at_waterlines(outlines: list[Floats]) -> bool:
    """Whether the stations share their heights, and some begin well above the lowest.

    Nothing then says where between two heights the stem crosses a station.
    """
    heights = np.concatenate([np.unique(outline[:, 1]) for outline in outlines])
    levels, stations = np.unique(heights, return_counts=True)
    if len(levels) < 3 or 2 * stations.min() <= len(outlines):
        return False
    return any(y.any() and z[y != 0].min() > levels[1] for y, z in map(np.transpose, outlines))


def _in_order(points: Floats) -> Floats:
    """The file's order if it goes around the section, and otherwise from the keel up."""

    def girth(path: Floats) -> float:
        return float(np.hypot(*np.diff(path, axis=0).T).sum())

    folded = np.column_stack([abs(points[:, 0]), points[:, 1]])
    upward = folded[np.lexsort(folded.T)]
    sides = 2 if points[:, 0].min() < -0.5 * points[:, 0].max() < 0 else 1
    return points if girth(points) <= 1.02 * sides * girth(upward) else upward
