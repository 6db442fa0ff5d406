"""Named columns of a table, with the units in their headers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullice.errors import FileError, located
from hullice.readers.captions import Units, declared_units, stated_unit
from hullice.readers.tables.table import Table, is_fault
from hullice.readers.tables.workbooks.sheet import WithUnit
from hullice.units import UNITS, Floats, is_unit, length_unit, unit_factor

_WITH_UNIT = re.compile(r"([-+−]?[\d.,]+)\s*((?![eE][-+]?\d)(?:[^\W\d]|°).*)")


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    unit: str | None  # as its title, or the row of units, gives it
    spellings: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Columns:
    """The columns found by name, and the `rows` of the table below their `header` row, if any."""

    table: Table
    found: dict[str, Column]
    rows: list[int]
    header: int | None = 0

    def numbers(self, name: str, kind: str = "number", bare: str | None = None) -> Floats:
        """A column with no blanks, in SI: by each cell's unit, the column's, or else `bare`."""
        self.refuse_long_rows()
        column, factor = self.found[name], self.factor(name, kind, bare)
        values = []
        for row in self.rows:
            number, unit = self.quantity(row, column.index)
            if number is None or (unit and not is_unit(unit, kind)):
                raise self.table.not_a_number(row, column.index)
            values.append(number * (unit_factor(unit, kind) if unit else factor))
        return np.array(values)

    def coordinates(self, names: str, given: float | None) -> tuple[list[Floats], float | None]:
        """Columns among x, y and z in one unit, and its size if the file or the user gave it."""
        stated = Units() if given else declared_units(self.captions())
        sizes = {}
        for name in names:
            unit = self.found[name].unit or self._in_cells(name, "length")
            sizes[name] = self.factor(name, "length") if unit else getattr(stated, name)
        size = next(filter(None, sizes.values()), None)
        columns = [(name, length_unit(sizes[name] or size or 1)) for name in names]
        found = {n: replace(self.found[n], unit=self.found[n].unit or unit) for n, unit in columns}
        return [replace(self, found=found).numbers(n, "length") / (size or 1) for n in names], size

    def quantity(self, row: int, column: int) -> tuple[float | None, str | None]:
        """A cell's number, and what follows it, as in 10° or 5 kn."""
        cell = self.table.rows[row][column]
        if isinstance(cell, WithUnit):
            titled = any(one.index == column and one.unit for one in self.found.values())
            return float(cell), cell.unit if _is_unit(cell.unit) or not titled else None
        if (number := self.table.parse(cell)) is not None:
            return number, None
        match = _WITH_UNIT.fullmatch(str(cell).replace("º", "°").replace("˚", "°"))
        return (self.table.parse(match[1]), match[2]) if match else (None, None)

    def unit(self, name: str, kind: str) -> str | None:
        """From the column's header, or from all its cells, or else from a title or a comment."""
        column = self.found[name]
        with located(f"Column {column.title!r}"):
            return (
                column.unit
                or self._in_cells(name, kind)
                or stated_unit(self.captions(), column.spellings or [name], kind)
            )

    def factor(self, name: str, kind: str, bare: str | None = None) -> float:
        unit = self.unit(name, kind) or bare
        with located(f"Column {self.found[name].title!r}"):
            return unit_factor(unit, kind) if unit else 1.0

    def captions(self) -> list[str]:
        """The comments, the sheet's name, and the rows of words above and below the table."""
        table, body = self.table, {self.header, *self.rows}
        rows = (cells for row, cells in enumerate(table.rows) if row not in body)
        # A row of units speaks for each column alone.
        rows = (r for r in rows if sum(_is_unit(str(cell).strip("[]()")) for cell in r) < 2)
        lines = [", ".join(str(cell) for cell in cells if cell != "") for cells in rows]
        return [*table.comments[:100], table.sheet or "", *lines[:100]]

    def doubts(self) -> list[str]:
        return self.table.doubts(self.rows, [column.index for column in self.found.values()])

    def without_captions(self) -> "Columns":
        """Less the rows that hold no number: a heading such as "Station 3", a rule or a note."""
        columns = range(len(self.table.rows[0]))
        rows = [
            row
            for row in self.rows
            if any(self.quantity(row, column)[0] is not None for column in columns)
            or any(map(is_fault, self.table.rows[row]))
        ]
        return replace(self, rows=rows)

    def refuse_long_rows(self) -> None:
        """A cell too many, as a decimal comma makes, would put values under the wrong titles."""
        table = self.table
        if self.header is None or table.delimiter == " ":
            # Blanks do not mark off cells for sure, so most rows are the measure.
            filled = [sum(cell != "" for cell in table.rows[row]) for row in self.rows]
            titles = [] if self.header is None else list(filter(None, table.rows[self.header]))
            most = max(float(np.median(filled or [0])), len(titles))
            long = [
                row
                for row, count in zip(self.rows, filled, strict=True)
                if count > most and sum(table.parse(c) is not None for c in table.rows[row]) > most
            ]
        else:
            long = table.slipped(self.rows, table.widths[self.header])
        if long:
            raise table.too_wide(long[0])

    def _in_cells(self, name: str, kind: str) -> str | None:
        units = (self.quantity(row, self.found[name].index) for row in self.rows)
        first = None
        for number, unit in units:
            if number and not (unit and is_unit(unit, kind)):
                return None
            first = first or (unit if number else None)
        return first


def match_title(title: str, spellings: Sequence[str]) -> tuple[int, str | None] | None:
    """The length of the longest spelling that begins a title, and the unit that follows it.

    >>> match_title("Half-Breadth [mm]", ["half breadth"]), match_title("speed_m_s", ["speed"])
    ((12, 'mm'), (5, 'm_s'))
    """
    for spelling in sorted(spellings, key=len, reverse=True):
        name = r"[\s_.-]*".join(map(re.escape, spelling.split()))
        if match := re.fullmatch(rf"{name}(?![^\W_])[\s_,:/.]*(.*)", title.strip(), re.I | re.S):
            bracketed = re.search(r"[\[(]([^\])]*)[\])]", match[1])
            unit = (bracketed[1] if bracketed else match[1]).strip()
            unit = re.sub(r"^in\s+(?=\S)", "", unit)  # "Speed in m/s"
            return len(spelling), unit if unit.strip("-–") else None
    return None


def find_columns(table: Table, names: Mapping[str, Sequence[str]]) -> Columns:
    """Find the header: the early row that has the most of `names`, each in any of its spellings.

    Titles above it are passed over, and a row of units under it is read as such. The caller
    checks that the columns it needs are there.
    """
    candidates = [named_in(table, row, names) for row in range(min(len(table.rows), 50))]

    def fit(row: int) -> tuple[int, bool]:
        """A title such as "Speed in kn, thrust in N" has the names too, but a header under it."""
        return len(candidates[row]), not any(
            len(below) == len(candidates[row]) for below in candidates[row + 1 : row + 4]
        )

    header = max(range(len(candidates)), key=fit)
    found = {}
    for name, matches in candidates[header].items():
        # "thickness_mm" is the thickness; "thickness_target_mm" beside it is something else.
        matches = [match for match in matches if _is_unit(match.unit)] or matches
        # So is "Resistance std [N]" beside "Resistance [N]".
        matches = [match for match in matches if _is_plain(match.title, names[name])] or matches
        if len(matches) > 1:
            raise FileError(
                f"Columns {matches[0].title!r} and {matches[1].title!r} could both be the {name}. "
                "Remove or rename one."
            )
        found[name] = matches[0]
    rows = [
        row
        for row in range(header + 1, len(table.rows))
        if table.rows[row] != table.rows[header]
        and any(str(cell).strip("-–—−_=:+[]() ") for cell in table.rows[row])  # not a rule
    ]
    for count, row in enumerate(rows[:3], 1):
        if any(table.parse(cell) is not None or is_fault(cell) for cell in table.rows[row]):
            break
        # A title that is merged down stands in this row too.
        below = {
            name: table.text(row, column.index).removeprefix(column.title).strip("[]()-– ")
            for name, column in found.items()
        }
        if any(below.values()) and all(_is_unit(unit or None) for unit in below.values()):
            found = {n: replace(c, unit=c.unit or below[n] or None) for n, c in found.items()}
            rows = rows[count:]
            break
    while rows and _is_footnote(table, rows[-1]):
        rows.pop()
    return Columns(table, found, rows, header)


def only_sheet(sheets: Sequence[Columns], what: str, if_none: str) -> Columns:
    """The one sheet that holds `what`."""
    if not sheets:
        raise FileError(if_none)
    if len(sheets) > 1:
        names = " and ".join(repr(columns.table.sheet) for columns in sheets[:2])
        raise FileError(f"Sheets {names} both hold {what}. Keep the one meant.")
    return sheets[0]


def _is_footnote(table: Table, row: int) -> bool:
    """A sentence that begins its row, with nothing but words beside it."""
    words = [str(cell) for cell in table.rows[row] if cell != ""]
    return len(" ".join(words).split()) > 2 and not any(
        re.match(r"[-+.,]?\d", word) or is_fault(word) for word in words
    )


def named_in(table: Table, row: int, names: Mapping[str, Sequence[str]]) -> dict[str, list[Column]]:
    """The cells of a row that could be the title of each of `names`."""
    named: dict[str, list[Column]] = {}
    for index, title in enumerate(table.rows[row][:200]):
        if not isinstance(title, str) or not title[:1].isalpha():
            continue
        matches = [(m, name) for name in names if (m := match_title(title, names[name]))]
        if matches:
            (_, unit), name = max(matches, key=lambda match: match[0][0])
            named.setdefault(name, []).append(Column(index, title, unit, names[name]))
    return named


def _is_plain(title: str, spellings: Sequence[str]) -> bool:
    """Whether no words stand between the name and its unit."""
    match = match_title(re.sub(r"[\[(].*", "", title), spellings)
    return match is not None and _is_unit(match[1])


def _is_unit(text: str | None) -> bool:
    return text in (None, "%", "tenths", "/10", "1/10", "1/km", "/km", "1/nm", "/nm") or any(
        is_unit(text or "", kind) for kind in UNITS
    )
