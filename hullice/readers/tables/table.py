"""A table of cells from any kind of file, and the numbers in them as people type them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from hullice.errors import FileError
from hullice.notes import warning
from hullice.readers.shapes import MAX_CELLS, too_many_cells
from hullice.readers.tables.workbooks.sheet import Cell, WithUnit
from hullice.readers.text import to_float

NUMBERLIKE = re.compile(r"[-+−]?[.,]*\d[\d.,]*([eE][-+]?\d+)?")
# Full-width digits, as East Asian keyboards type them, and the true minus sign.
_PLAIN = str.maketrans("０１２３４５６７８９．，－＋−", "0123456789.,-+-")
_ERROR = re.compile(r"#(N/A|[^\s#]{1,12}[!?]|#+|GETTING_DATA)|Err:\d+")
# As a workbook holds a date, and as a spreadsheet exports one.
_DATE = re.compile(
    r"(?i)\d{4}-\d\d-\d\d( [\d:.]+)?|\d\d?[./]\d\d?[./]\d{4}|\d\d?[-. ]+{m}|{m}[-. ]+\d\d?".replace(
        "{m}", r"(jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sept?|o[ck]t|nov|de[cz])\.?"
    )
)
_SPACED_GROUPS = re.compile(r"[-+]?\d{1,3}([ \xa0\u202f\u2009'’]\d{3})+([.,]\d*)?")


@dataclass(frozen=True, eq=False)
class Table:
    """The rows that are not empty, padded to one width.

    `lines` holds each row's number in the file and `widths` its own count of cells. `decimal`
    is the file's decimal mark, None where nothing tells, or "" if it has only whole numbers.
    `comments` are its # lines, and `warnings` tell of those that might be rows. Hidden rows and
    columns, and `merged` ranges, are numbered as in the workbook. `label_words` are those beside
    its stations' and its waterlines' numbers.
    """

    rows: list[list[Cell]]
    lines: list[int]
    widths: list[int]
    decimal: str | None = "."
    delimiter: str | None = None
    sheet: str | None = None
    comments: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    label_words: frozenset[str] = frozenset()
    merged: tuple[tuple[int, int, int, int], ...] = ()

    def place(self, row: int, column: int) -> str:
        sheet = f"Sheet {self.sheet!r}, row" if self.sheet else "Row"
        return f"{sheet} {self.lines[row]}, column {column + 1}"

    def text(self, row: int, column: int) -> str:
        cell = self.rows[row][column]
        if isinstance(cell, WithUnit):
            return f"{cell:.12g} {cell.unit}"
        return cell if isinstance(cell, str) else f"{cell:.12g}"

    def doubts(
        self, rows: Iterable[int] | None = None, columns: Iterable[int] | None = None
    ) -> list[str]:
        """The warnings for a reader that uses these rows and columns, or else all of them."""
        lines = self.lines if rows is None else [self.lines[row] for row in rows]
        used = range(len(self.rows[0])) if columns is None else columns
        hidden = [f"row {line}" for line in lines if line in self.hidden_rows]
        hidden += [
            f"column {column + 1}"
            for column in sorted(used)
            if column + 1 in self.hidden_columns and any(row[column] != "" for row in self.rows)
        ]
        if not hidden:
            return list(self.warnings)
        listed = ", ".join(hidden[:6]) + (" and others" if len(hidden) > 6 else "")
        text = f"Sheet {self.sheet!r} has hidden cells, which are read like the rest: {listed}."
        return [*self.warnings, warning("hidden", f"{text} Delete any that are not meant.")]

    def only(self, rows: Iterable[int], columns: Iterable[int] | None = None) -> "Table":
        """A part of the table. Other columns are left empty, so that each cell keeps its place."""
        kept, shown = list(rows), set(range(len(self.rows[0])) if columns is None else columns)
        return replace(
            self,
            rows=[[v if c in shown else "" for c, v in enumerate(self.rows[r])] for r in kept],
            lines=[self.lines[row] for row in kept],
            widths=[self.widths[row] for row in kept],
        )

    def slipped(self, rows: Sequence[int], width: int) -> list[int]:
        """The rows with a value beyond the header's `width`. A remark there is no value."""
        if self.delimiter is None:
            return []

        def is_value(cell: Cell) -> bool:
            return cell != "" and not re.search(r"[^\W\deE]", str(cell))

        long = [row for row in rows if self.widths[row] > width]
        # In a last column of remarks, a value has been pushed there by the cell too many.
        last = (self.rows[row][width - 1] for row in rows if self.widths[row] == width)
        remarks = 2 * len(long) < len(rows) and not any(map(is_value, last))
        beyond = width - 1 if remarks else width
        return [row for row in long if any(map(is_value, self.rows[row][beyond:]))]

    def too_wide(self, row: int) -> FileError:
        return FileError(
            f"Row {self.lines[row]} has more cells than the header. Give every column a title, "
            "and look for a stray delimiter or a decimal comma."
        )

    def captions(self) -> list[str]:
        """All its words: comments, the sheet's name, and cells that begin with no digit."""
        cells = (cell for row in self.rows for cell in row if isinstance(cell, str))
        words = dict.fromkeys(cell for cell in cells if cell and not cell[0].isdigit())
        return [*self.comments[:100], self.sheet or "", *list(words)[:500]]

    def in_whole_numbers(self) -> "Table":
        """For millimetres: where every mark sets off three digits, those are thousands."""
        cells = (
            c for row in self.rows for c in row if isinstance(c, str) and NUMBERLIKE.fullmatch(c)
        )
        grouped = all(re.fullmatch(r"-?(0|[1-9]\d{0,2}([.,]\d{3})*)", cell) for cell in cells)
        return replace(self, decimal="") if grouped else self

    def is_blank(self, row: int, column: int) -> bool:
        """Empty, or only dashes."""
        return not self.text(row, column).strip("-–—−_ ")

    def is_merged_upwards(self, row: int, column: int) -> bool:
        """Whether the cell only repeats the one above it, with which it is merged."""
        return any(
            top < self.lines[row] <= bottom and left <= column + 1 <= right
            for top, left, bottom, right in self.merged
        )

    def parse(self, cell: Cell) -> float | None:
        """A cell's finite number; None if it is none, or if its mark could be read two ways."""
        if not isinstance(cell, str):
            return cell
        word = (cell if cell.isascii() else cell.translate(_PLAIN)).lstrip("'")
        if _SPACED_GROUPS.fullmatch(word):
            word = re.sub(r"[^-\d.,]", "", word)
        if self.decimal == "":
            return to_float(re.sub("[.,]", "", word))
        other = "." if self.decimal == "," else ","
        if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([{other}]\d{{3}})+([^\d{other}]\d+)?", word):
            one_mark = sum(map(word.count, ".,")) == 1
            if one_mark and self.decimal != ".":
                return None
            word = word.replace(other, "")
        return to_float(word.replace(",", "."))

    def number(self, row: int, column: int) -> float:
        """A cell's number, or an error that names the cell."""
        if (value := self.parse(self.rows[row][column])) is None:
            raise self.not_a_number(row, column)
        return value

    def not_a_number(self, row: int, column: int) -> FileError:
        text = self.text(row, column)
        if not text:
            problem = "The cell is empty. Fill it in."
        elif text.startswith("="):
            problem = "The formula has no stored value. Recalculate the workbook and save it again."
        elif is_fault(text):
            problem = f"The cell holds the error {text}. Correct its formula, or type the value."
        elif is_date(text):
            problem = (
                f"The cell holds a date, {text.removesuffix(' 00:00:00')}. A spreadsheet makes one "
                "of an entry such as 9/10 or 1.5. Format the cell as text, and type it again."
            )
        elif re.fullmatch(r"[-+]?\d{1,3}[.,]\d{3}", text):
            problem = (
                f"The mark in {text!r} could set off decimals or thousands. "
                "Use one decimal mark throughout, and no thousands marks."
            )
        else:
            problem = f"{text[:40]!r} is not a number. Correct it."
        return FileError(f"{self.place(row, column)}: {problem}")


def is_fault(cell: Cell) -> bool:
    """Whether it is a spreadsheet's error, or a formula that was never calculated."""
    return isinstance(cell, str) and bool(re.match(r"=($|[^=\s])", cell) or _ERROR.fullmatch(cell))


def is_date(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_DATE.fullmatch(cell))


def table_of(
    numbered: Sequence[tuple[int, list[Cell]]], delimiter: str | None, sheet: str | None
) -> Table:
    """From rows of any length, each with its number in the file."""
    kept = [(line, row) for line, row in numbered if any(cell != "" for cell in row)]
    width = max((len(row) for _, row in kept), default=0)
    if width * len(kept) > 2 * MAX_CELLS:
        raise too_many_cells()
    rows = [row + [""] * (width - len(row)) for _, row in kept]
    lines, widths = [line for line, _ in kept], [len(row) for _, row in kept]
    return Table(rows, lines, widths, _decimal_mark(rows, delimiter), delimiter, sheet)


def _decimal_mark(rows: list[list[Cell]], delimiter: str | None) -> str | None:
    """The mark that more cells show to be decimal, by not setting off a group of three."""
    text = "\n".join(cell for row in rows for cell in row if isinstance(cell, str))
    points, commas = (
        len(
            re.findall(
                rf"(?m)^[-+−]?(?:0?{m}\d+|\d{{4,}}{m}\d+|\d+{m}(?:\d\d?|\d{{4,}}))(?:[eE].*)?$",
                text,
            )
        )
        for m in (r"\.", ",")
    )
    if points != commas:
        return "." if points > commas else ","
    if delimiter == ";" and "," in text and not re.search(r"\d\.\d", text):
        return ","
    return None
