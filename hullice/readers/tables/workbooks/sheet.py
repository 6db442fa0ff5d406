"""A worksheet of any format: what its cells show, which are merged, and which are hidden."""

import re
from dataclasses import dataclass, field
from itertools import product

from hullice.readers.shapes import MAX_CELLS, too_many_cells

Cell = str | float  # text is stripped, and "" where empty; only a workbook has floats
Rows = list[tuple[int, list[Cell]]]

# In a number format: a quoted or escaped text, a currency, a colour or padding, or one character.
_FORMAT_PARTS = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(General|.)')
_VALUE = re.compile(r"[-+−]?[.,]?\d\S*( \S+)?")


class WithUnit(float):
    """A number whose format shows a word after it, as `0.0 "km"` does."""

    unit: str


@dataclass(eq=False)
class Sheet:
    """Rows and columns count from 1. A merged range is (top, left, bottom, right)."""

    name: str
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)  # none is empty
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def put(self, row: int, column: int, cell: Cell) -> None:
        if cell != "":
            self.cells[row, column] = cell
        if len(self.cells) > MAX_CELLS:
            raise too_many_cells()

    def rows(self) -> Rows:
        """Those that hold anything, each with its number."""
        cells = self.cells | self._filled()
        widths = dict(sorted(place for place, cell in cells.items() if cell != ""))
        if sum(widths.values()) > 10 * MAX_CELLS:
            raise too_many_cells()
        return [
            (row, [cells.get((row, column), "") for column in range(1, width + 1)])
            for row, width in widths.items()
        ]

    def _filled(self) -> dict[tuple[int, int], Cell]:
        """A merged cell fills its range, but a heading across several columns stands once.

        A row or a column with nothing of its own only makes its neighbour larger.
        """
        rows, columns = ({place[axis] for place in self.cells} for axis in (0, 1))
        filled: dict[tuple[int, int], Cell] = {}
        covered = 0
        for top, left, bottom, right in self.merged:
            down = rows.intersection(range(top, bottom + 1))
            across = columns.intersection(range(left, right + 1))
            covered += len(down) * len(across) + bottom - top + right - left
            if covered > 10 * MAX_CELLS:
                raise too_many_cells()
            cell = self.cells.get((top, left), "")
            is_heading = isinstance(cell, str) and not _VALUE.fullmatch(cell)
            for row, column in product(down, across):
                filled[row, column] = "" if is_heading and column > left else cell
        return filled


def shown(value: float, number_format: str) -> Cell:
    """A number with the words and the scale of its format, and with all of its digits.

    >>> shown(0.8, "0%"), shown(2, '"WL "0'), shown(1500, '0.0, "km"'), shown(3, '0 "km"').unit
    ('80%', 'WL 2', 1.5, 'km')
    """
    digits, before, after = "", "", ""
    for quoted, escaped, currency, mark in _FORMAT_PARTS.findall(number_format):
        if mark == ";":  # the sections for negative numbers and zero follow
            break
        if mark == "General" or (mark and mark in "0#?.,%Ee+-/@"):
            digits += mark
        elif digits:
            after += quoted + escaped + currency + mark
        else:
            before += quoted + escaped + currency + mark
    if "%" in digits:
        return f"{100 * value:.12g}%"
    value = value / 1000 ** (len(digits) - len(digits.rstrip(",")))
    if digits and re.search(r"[^\W\d_]", before):
        return f"{before}{value:.12g}{after}".strip()
    return with_unit(value, after)


def with_unit(value: float, words: str) -> Cell:
    unit = words.strip().strip("()[]")
    if unit in ("%", "/10"):
        return f"{value:.12g}{unit}"
    if not re.search(r"""[^\W\d_]|[°'"]""", unit):
        return float(value)
    number = WithUnit(value)
    number.unit = unit
    return number
