"""The legs of a voyage: a row a leg."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import isclose
from pathlib import Path

import numpy as np

from hullice.errors import FileError, located
from hullice.notes import Notes, guess, note, warning
from hullice.readers.tables.cells import concentrations, numbers_or_gaps
from hullice.readers.tables.columns import Columns, find_columns, only_sheet
from hullice.readers.tables.formats import read_tables
from hullice.readers.tables.workbooks.sheet import WithUnit
from hullice.units import Floats, unit_factor

_TITLES = {
    "name": ["name", "leg name"],
    "leg": ["leg", "segment", "section"],
    "distance": ["distance", "dist", "length", "leg distance", "leg length"],
    "thickness": ["thickness", "ice thickness", "level ice", "level ice thickness", "h", "hi"],
    "snow": ["snow", "snow depth", "snow thickness"],
    "concentration": ["concentration", "ice concentration", "conc", "cover", "ice cover"],
    "floe": ["floe", "floes", "floe size", "floe diameter"],
    "channel": ["channel", "channel thickness", "brash", "brash thickness", "brash ice"],
    "ridges": ["ridges", "ridge density", "ridge frequency"],
    "keel": ["keel", "keels", "keel depth", "mean keel", "mean keel depth", "ridge keel"],
}
_TOTAL = (
    r"(sub|grand)?[ -]?total[et]?s?|sum|summ[ae]|in all|overall|average|mean|σ|∑|gesamt\w*"
    r"|insgesamt|yhteensä|i alt|итого|всего|합계|총계|합|合计|总计|合計"
)


@dataclass(frozen=True, eq=False)
class LegRows:
    """In SI, with NaN for a blank. A leg without a name has an empty one."""

    names: list[str]
    values: dict[str, Floats]
    notes: Notes


def read_legs(path: str | Path, ice_types: Iterable[str], most: int) -> LegRows:
    types = {
        name: [name.replace("_", " ").replace("grey", g) for g in ("grey", "gray")]
        for name in ice_types
    }
    tables = read_tables(path)
    with located(path):
        sheets = [find_columns(table, _TITLES | types) for table in tables]
        columns = only_sheet(
            [columns for columns in sheets if "distance" in columns.found],
            "legs",
            "A table of legs needs a header that names its distance, such as: "
            "name,distance_nm,thickness_m",
        )
        if len(columns.rows) > 2 * most:
            raise FileError(f"There are over {most:,} legs. Join those that are alike.")
        return _read(columns, list(types))


def _read(columns: Columns, types: list[str]) -> LegRows:
    table, found, notes = columns.table, columns.found, Notes()
    columns.refuse_long_rows()
    columns = _without_totals(_each_leg_once(columns, notes), notes)
    values = {}
    bare: dict[str, str] = {}
    for name in (name for name in found if name not in ("name", "leg")):
        if name == "concentration":
            values[name] = concentrations(
                columns, np.ones(len(columns.rows), bool), notes.assumptions
            )
        elif name == "ridges" or name in types:
            values[name] = _counted(columns, name, bare)
        else:
            kind, unit = ("distance", "nm") if name == "distance" else ("length", "m")
            values[name] = numbers_or_gaps(columns, name, kind, unit, assume=True)
            if not columns.unit(name, kind):
                bare[name] = "nautical miles" if unit == "nm" else "m"
    if units := ", ".join(dict.fromkeys(bare.values())):
        notes.add(guess("leg-units", f"Where the legs have no unit, they are in {units}."))
    notes.warnings.extend([*_unread(columns), *columns.doubts()])
    label = found.get("name") or found.get("leg")
    names = [table.text(row, label.index) if label else "" for row in columns.rows]
    return LegRows(names, values, notes)


def _each_leg_once(columns: Columns, notes: Notes) -> Columns:
    """A leg may be merged over several rows, to make room for remarks beside it."""
    table, used = columns.table, [column.index for column in columns.found.values()]
    legs, shared = [], []
    for row in columns.rows:
        if table.is_merged_upwards(row, columns.found["distance"].index):
            if all(table.is_blank(row, c) or table.is_merged_upwards(row, c) for c in used):
                continue
            shared.append(table.lines[row])
        legs.append(row)
    if shared:
        text = f"Row {shared[0]} shares a merged distance with the leg above, and each sails all"
        notes.add(warning("merged", f"{text} of it. If it is their sum, give each leg its own."))
    return replace(columns, rows=legs)


def _without_totals(columns: Columns, notes: Notes) -> Columns:
    """A total is told by its word, or by a distance that is the sum of the legs above it."""
    table, found = columns.table, columns.found
    label = found.get("name") or found.get("leg")
    ice = [c.index for name, c in found.items() if name not in ("name", "leg", "distance")]
    distances = {row: columns.quantity(row, found["distance"].index)[0] for row in columns.rows}
    legs: list[int] = []
    whole = part = 0.0  # the distance so far, and since the last total
    for row, distance in distances.items():
        texts = [cell for cell in table.rows[row] if isinstance(cell, str) and cell]
        name = table.text(row, label.index) if label else ""
        title = name or "".join(texts[:1])
        adds_up = len(legs) > 1 and any(
            isclose(distance or -1, total, rel_tol=2e-3) for total in (whole, part)
        )
        no_ice = all(table.is_blank(row, column) for column in ice)
        mentioned = re.search(rf"(?i)(?<!\w)({_TOTAL})(?!\w)", title)
        is_last_sum = adds_up and row == columns.rows[-1]
        if any(re.fullmatch(rf"(?i)\W*({_TOTAL})\W*", text) for text in [title, *texts[:2]]) or (
            mentioned and (adds_up or no_ice or distance is None)
        ):
            notes.add(note("legs", f"Row {table.lines[row]} is a total, and is no leg."))
            part = 0
            continue
        if is_last_sum and label and not name and not table.is_blank(legs[-1], label.index):
            text = f"Row {table.lines[row]} has no name, and its distance is that of the legs above"
            notes.add(warning("total", f"{text}: it is taken as their total. If not, name it."))
            continue
        if mentioned or (is_last_sum and (len(legs) > 2 or (ice and no_ice))):
            text = f"Row {table.lines[row]} is sailed as a leg, but may be the total of the others."
            notes.add(warning("total", f"{text} If it is, call it Total."))
        legs.append(row)
        whole, part = whole + (distance or 0), part + (distance or 0)
    return replace(columns, rows=legs)


def _counted(columns: Columns, name: str, bare: dict[str, str]) -> Floats:
    """Ridges a metre, or tenths of one type of ice."""
    column = columns.found[name]
    cells = (columns.table.rows[row][column.index] for row in columns.rows)
    if formatted := next((cell.unit for cell in cells if isinstance(cell, WithUnit)), None):
        column = replace(column, unit=formatted)
    plain = replace(columns, found={name: replace(column, unit=None)})
    numbers = numbers_or_gaps(plain, name, "number", None)
    with located(f"Column {column.title!r}"):
        if name == "ridges":
            unit = re.sub(r"(?i)^(1|n|no\.?)?\s*(/|per|a)[\s_]*|\^?(-1|⁻¹)$", "", column.unit or "")
            if not unit:
                bare[name] = "ridges a km"
            return numbers / unit_factor(unit or "km", "distance")
        if column.unit not in (None, "tenths", "1/10", "/10", "10", "%"):
            raise FileError("Give each type of ice in tenths.")
    return numbers / (10 if column.unit == "%" else 1)


def _unread(columns: Columns) -> list[str]:
    """A misspelt thickness would otherwise be open water."""
    table, read = columns.table, {column.index for column in columns.found.values()}
    titles = [
        repr(table.text(columns.header or 0, index)[:40])
        for index in range(len(table.rows[0]))
        if index not in read and any(columns.quantity(row, index)[0] for row in columns.rows)
    ]
    known = ", ".join(name for name in _TITLES if name != "leg")
    text = f"These columns are not used: {', '.join(titles[:8])}. Legs have {known}, and ice types."
    return [warning("unread", text)] if titles else []
