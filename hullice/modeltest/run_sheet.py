"""A sheet of runs, from CSV or a workbook: a row a run, with the units in the header."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice._frozen import altered
from hullice.errors import FileError, located
from hullice.modeltest.runs import (
    NUMBERS,
    Runs,
    Texts,
    condition_name,
    counted,
    first_fault,
    needed,
)
from hullice.notes import guess, unique
from hullice.readers.tables.cells import cell_place, concentrations, numbers_or_gaps
from hullice.readers.tables.columns import Columns, find_columns
from hullice.readers.tables.formats import read_tables
from hullice.readers.tables.table import Table


def _titles(*names: str) -> list[str]:
    forms = ("{}", "model {}", "measured {}", "mean {}", "{} measured", "{} model", "{} mean")
    return [form.format(name) for name in names for form in forms]


_TITLES = {
    "condition": ["condition", "conditions", "ice condition", "ice type", "test type", "run type"],
    "speed": _titles("speed", "velocity", "carriage speed", "ship speed", "towing speed", "v"),
    "thickness": _titles("thickness", "ice thickness", "h", "h ice", "hi"),
    "strength": _titles(
        "strength", "flexural strength", "ice strength", "bending strength", "sigma", "sigma f"
    ),
    "resistance": _titles(
        "resistance",
        "total resistance",
        "resistance total",
        "total",
        "tow force",
        "towing force",
        "force",
        "r total",
        "rt",
    ),
    "ice_resistance": ["ice resistance", "net ice resistance", "net resistance", "resistance ice"],
    "modulus": _titles(
        "modulus",
        "elastic modulus",
        "young's modulus",
        "youngs modulus",
        "e modulus",
        "modulus of elasticity",
    ),
    "friction": [
        f"{start}friction{end}"
        for start in ("", "ice ", "hull ice ", "hull ", "coefficient of ")
        for end in ("", " coefficient", " coeff", " coef")
    ],
    "concentration": ["concentration", "ice concentration", "conc"],
    "thrust": _titles("thrust", "total thrust"),
    "ice_density": ["ice density"],
    "water_density": ["water density", "tank density"],
    "water_viscosity": ["water viscosity", "tank viscosity"],
    "ratio": ["scale ratio"],
    "sheet": ["sheet", "ice sheet"],
    "hull": ["hull"],
}
# Each column's kind of quantity, and a unit to suggest.
_KINDS = {
    "speed": ("speed", "m/s"),
    "thickness": ("length", "mm"),
    "strength": ("stress", "kPa"),
    "resistance": ("force", "N"),
    "modulus": ("stress", "MPa"),
    "thrust": ("force", "N"),
    "ice_density": ("density", "kg/m3"),
    "water_density": ("density", "kg/m3"),
    "water_viscosity": ("viscosity", "m2/s"),
}


def read_runs(path: str | Path) -> Runs:
    """Read a sheet of runs into SI. Every worksheet that has their columns is read.

    Parameters
    ----------
    path
        CSV, other delimited text or a workbook, with its units in the header.

    Returns
    -------
    Runs
        As measured, at the test's own scale.

    Examples
    --------
    >>> _ = Path("runs.csv").write_text(
    ...     "condition,speed_m_s,thickness_mm,resistance_N\\npresawn,0.24,31,37\\n")
    >>> read_runs("runs.csv").thickness.tolist()
    [0.031]
    """
    tables = read_tables(path)
    with located(path):
        found = [find_columns(table, _TITLES) for table in tables]
        used = [columns for columns in found if len(columns.found) >= 3 and columns.rows]
        used = used or [max(found, key=lambda columns: len(columns.found))]
        notes: list[str] = []
        doubts = [
            f"Worksheet {columns.table.sheet!r} has no table of runs, and was not read."
            for columns in found
            if columns not in used
        ]
        parts = [_read(columns, len(used) > 1, notes, doubts) for columns in used]
        values = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        places, net = values.pop("place"), values.pop("ice_only")
        if net.any() != net.all():
            raise FileError("Some worksheets give totals and some ice resistance. Use one of them.")
        runs = Runs(**values, ice_only=bool(net.all()))
    return altered(runs, place=places, assumptions=unique(notes), warnings=unique(doubts))


def holds_results(path: str | Path) -> bool:
    """Whether a file is a run sheet with any resistance filled in."""
    try:
        found = [find_columns(table, _TITLES) for table in read_tables(path)]
    except FileError:
        return False
    return any(
        not columns.table.is_blank(row, columns.found["resistance"].index)
        for columns in found
        if "resistance" in columns.found
        for row in columns.rows
    )


def _read(
    columns: Columns, several: bool, notes: list[str], doubts: list[str]
) -> dict[str, NDArray[Any]]:
    table, found = columns.table, columns.found
    if "condition" not in found:
        raise _missing(table, "condition")
    if not columns.rows:
        raise FileError("There are no runs under the header. Add a row for each run.")
    columns.refuse_long_rows()
    values: dict[str, NDArray[Any]] = {"condition": _conditions(columns)}
    icy = values["condition"] != "open"

    net = found.pop("ice_resistance", None)
    if net and "resistance" not in found:
        found["resistance"] = net
        if icy.all():
            doubts.append(
                f"Column {net.title!r} is taken as net of open water. "
                "If it holds the total, call it resistance."
            )
    values["ice_only"] = np.array([bool(net and found["resistance"] is net and icy.all())])
    for name in NUMBERS:
        if name not in found:
            values[name] = np.full(len(icy), np.nan)
        elif name == "concentration":
            values[name] = concentrations(columns, values["condition"] == "pack", notes)
        else:
            values[name] = numbers_or_gaps(columns, name, *_KINDS.get(name, ("number", None)))
            untitled = name in _KINDS and not found[name].unit
            if untitled and (unit := columns.unit(name, _KINDS[name][0])):
                text = f"The {name} is in {unit}, as the sheet says outside its header."
                notes.append(guess("sheet-unit", text))
    for name, runs in needed(values).items():
        if name not in found and runs.any():
            raise _missing(table, name)
    if fault := first_fault(values):
        raise FileError(f"{cell_place(columns, fault[0], columns.rows[fault[1]])}: {fault[2]}")

    for name in ("sheet", "hull"):
        values[name] = _labels(columns, name, icy | (name == "hull"), notes)
    if several:  # the same label may well be used again on the next worksheet
        values["sheet"] = np.array([f"{table.sheet} {label}".strip() for label in values["sheet"]])
    prefix = f"{table.sheet!r} " if several else ""
    values["place"] = np.array([f"{prefix}row {table.lines[row]}" for row in columns.rows])
    notes.append(_reading(columns))
    doubts += columns.doubts()
    return values


def _reading(columns: Columns) -> str:
    table, read = columns.table, {column.index for column in columns.found.values()}
    titles = {i: table.text(columns.header or 0, i)[:40] for i in range(len(table.rows[0]))}
    unread = [title for index, title in titles.items() if title and index not in read]
    return (
        f"{counted(len(columns.rows))} read"
        + (f" from worksheet {table.sheet!r}" if table.sheet else "")
        + f", with the columns {', '.join(titles[index] for index in sorted(read))}"
        + (f"; not used: {', '.join(unread[:12])}." if unread else ".")
    )


def _missing(table: Table, name: str) -> FileError:
    example = f"'{name} [{_KINDS[name][1]}]'" if name in _KINDS else repr(name)
    content = ", holding level, presawn, pack or open" if name == "condition" else ""
    where = f"Worksheet {table.sheet!r} has" if table.sheet else "There is"
    return FileError(f"{where} no {name} column. Add one headed {example}{content}.")


def _conditions(columns: Columns) -> Texts:
    texts = [columns.table.text(row, columns.found["condition"].index) for row in columns.rows]
    names = {}
    for row, text in zip(columns.rows, texts, strict=True):
        if text not in names:
            with located(cell_place(columns, "condition", row)):
                if not text:
                    raise FileError("The condition is blank. Write level, presawn, pack or open.")
                names[text] = condition_name(text)
    return np.array([names[text] for text in texts])


def _labels(columns: Columns, name: str, used: NDArray[np.bool_], notes: list[str]) -> Texts:
    """A column of names. One that stands once for several rows, as in merged cells, serves all."""
    if name not in columns.found:
        return np.full(len(used), "")
    labels = [columns.table.text(row, columns.found[name].index) for row in columns.rows]
    last = ""
    for index, label in enumerate(labels):
        if label:
            last = label
        elif used[index] and last:
            labels[index] = last
            notes.append(f"Where the {name} is blank, it is that of the row above.")
        elif used[index] and any(labels):
            place = cell_place(columns, name, columns.rows[index])
            raise FileError(f"{place}: The {name} is blank. Fill it in.")
    return np.array(labels)
