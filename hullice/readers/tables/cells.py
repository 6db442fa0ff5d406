"""Columns that may have blanks, and whose cells may carry their own units."""

import re
from functools import cache

import numpy as np
from numpy.typing import NDArray

from hullice.errors import FileError, InputError, located
from hullice.readers.tables.columns import Columns
from hullice.readers.tables.table import is_date, is_fault
from hullice.readers.tables.workbooks.sheet import WithUnit
from hullice.units import Floats, concentration, is_unit, unit_factor

_NOTHING = ("", "na", "n/a", "nan", "none", "null")


def cell_place(columns: Columns, name: str, row: int) -> str:
    column = columns.found[name]
    return f"{columns.table.place(row, column.index)} ({column.title[:40]})"


def _not_a_number(columns: Columns, name: str, row: int) -> FileError:
    table, column = columns.table, columns.found[name].index
    problem = str(table.not_a_number(row, column))
    return FileError(problem.replace(table.place(row, column), cell_place(columns, name, row), 1))


def _is_nothing(cell: str | float) -> bool:
    return isinstance(cell, str) and cell.strip("-–—−_ ").lower() in _NOTHING


def _factor(unit: str, kind: str) -> float:
    """As `unit_factor`, with what a basin's logbook means by kg and kg/cm2."""
    if kind in ("force", "stress"):
        unit = re.sub(r"(?i)^(kg|t)(?=$|[/_])", r"\1f", unit)
    joined = re.sub(r"\s+", "_", unit)  # "Speed M S", from speed_m_s in title case
    return unit_factor(joined if is_unit(joined, kind) else unit, kind)


def numbers_or_gaps(
    columns: Columns, name: str, kind: str, usual: str | None, assume: bool = False
) -> Floats:
    """A column in SI, with NaN for its blanks. A cell may carry its own unit.

    Where none is given, the `usual` one is suggested in an error, or is `assume`d.
    """
    table, column = columns.table, columns.found[name]
    unit = columns.unit(name, kind) or (usual if assume else None)
    with located(f"Column {column.title!r}"):
        factor = _factor(unit, kind) if unit else None if usual else 1.0
    values, parse = np.full(len(columns.rows), np.nan), cache(table.parse)
    for index, row in enumerate(columns.rows):
        cell = table.rows[row][column.index]
        if _is_nothing(cell):
            continue
        has_unit = isinstance(cell, WithUnit) and kind != "number"
        number, own = columns.quantity(row, column.index) if has_unit else (parse(cell), None)
        if number is not None and own is None:
            if factor is None and number:
                raise FileError(
                    f"Column {column.title!r} has no unit. "
                    f"Put it in the header, as in '{column.title} [{usual}]'."
                )
            values[index] = number * (factor or 0)
            continue
        number, own = columns.quantity(row, column.index)
        try:
            if number is None or own is None:
                raise InputError
            values[index] = number * _factor(own, kind)
        except InputError:
            raise _not_a_number(columns, name, row) from None
    return values


def concentrations(columns: Columns, pack: NDArray[np.bool_], notes: list[str]) -> Floats:
    """Fractions, from the header's unit, or else from what the whole column shows."""
    table, column = columns.table, columns.found["concentration"]
    cells = [table.rows[row][column.index] for row in columns.rows]
    bare = np.array(list(map(cache(table.parse), cells)), dtype=float)
    marks = {"%": "%", "pct": "%", "percent": "%", "tenths": "/10", "1/10": "/10", "10": "/10"}
    unit = (column.unit or "").lower().lstrip("/")
    if unit not in (*marks, "", "fraction", "0-1"):
        raise FileError(f"Column {column.title!r}: Give the concentration in % or in tenths.")
    mark = marks.get(unit, "")
    if mark and 0 < np.nanmax(bare, initial=0) < 1:
        raise FileError(
            f"Column {column.title!r} seems to hold fractions. Take the unit out of its title."
        )
    if not unit and np.any(bare[pack] > 10):
        mark = "%"
        notes.append("The concentration is read as a percentage.")
    fractions = unit in ("fraction", "0-1") or np.any((bare > 0) & (bare < 1))
    values = np.full(len(cells), np.nan)
    for index, (row, cell, number) in enumerate(zip(columns.rows, cells, bare, strict=True)):
        if _is_nothing(cell):
            continue
        if is_date(cell) or is_fault(cell):
            raise _not_a_number(columns, "concentration", row)
        whole = number == 1 and ((fractions and not mark) or not pack[index])
        if whole or (number == 100 and not pack[index]):
            values[index] = 1
            continue
        with located(cell_place(columns, "concentration", row)):
            text = str(cell).replace(",", ".") if np.isnan(number) else f"{number}{mark}"
            values[index] = concentration(text)
    return values
