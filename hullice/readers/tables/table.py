"""The one reader of tables: CSV, TSV, aligned text and workbooks, as people save them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from hullice.errors import FileError, located
from hullice.notes import warning
from hullice.readers.foreign import refuse_foreign
from hullice.readers.shapes import MAX_CELLS, too_many_cells
from hullice.readers.source import Source, open_source
from hullice.readers.tables.workbooks.formats import sheets
from hullice.readers.tables.workbooks.sheet import Cell, WithUnit
from hullice.readers.text import decode, to_float

_MOST_BYTES = 100 * MAX_CELLS
_NUMBERLIKE = re.compile(r"[-+−]?[.,]*\d[\d.,]*([eE][-+]?\d+)?")
# Full-width digits, as East Asian keyboards type them, and the true minus sign.
_PLAIN = str.maketrans("０１２３４５６７８９．，－＋−", "0123456789.,-+-")
# Neither a column titled "#" nor a spreadsheet's #N/A, #REF! or ##### begins a comment.
_COMMENT = re.compile(
    r'[ "]*(//|```|#(?!(#*|[^\s,;"]{1,12}[!?]|\w[/.]?\w|\d+)"?[,;\t]|N/A|\S+[!?] +[-\d]))'
)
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
            c for row in self.rows for c in row if isinstance(c, str) and _NUMBERLIKE.fullmatch(c)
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


def read_tables(path: str | Path) -> list[Table]:
    """Every sheet of a workbook that holds anything, or the one table of a text file."""
    with located(path), open_source(Path(path)) as source:
        refuse_foreign(source, "Save the table as CSV or XLSX.")
        return tables(source)


def tables(source: Source) -> list[Table]:
    if source.is_document:
        found = [
            replace(
                _table(sheet.rows(), None, sheet.name),
                hidden_rows=frozenset(sheet.hidden_rows),
                hidden_columns=frozenset(sheet.hidden_columns),
                merged=tuple(sheet.merged),
            )
            for sheet in sheets(source)
        ]
    else:
        if source.size > _MOST_BYTES:
            raise too_many_cells()
        found = [text_table(decode(source.read()))]
    if not (found := [table for table in found if table.rows]):
        raise FileError("The file holds no table. Save or export it again.")
    return found


def text_table(text: str) -> Table:
    if "\x00" in text:
        raise FileError("This is not text, nor a known binary format. Export it as STL or CSV.")
    if text.count("\n") > 4 * MAX_CELLS:
        raise too_many_cells()
    lines = text.split("\n")
    comments = {index: line for index, line in enumerate(lines) if _COMMENT.match(line)}
    lines = ["" if index in comments else line for index, line in enumerate(lines)]
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0]):  # Excel's own hint
        lines[0] = ""
    delimiter = declared[1] if declared else find_delimiter(lines)
    doubts = _restore_rows(lines, comments, delimiter)
    first = next((index for index, line in enumerate(lines) if line.strip()), 0)
    if _is_header(
        header := re.sub("^[ #/]+", "", comments.get(first - 1, "")), lines[first], delimiter
    ):
        lines[first - 1] = header
    if delimiter == " ":
        if next(islice(re.finditer(r"\S+", text), MAX_CELLS, None), None):
            raise too_many_cells()
        rows = list(enumerate(_aligned(lines), 1))
    else:
        if sum(line.count(delimiter) + 1 for line in lines if line) > MAX_CELLS:
            raise too_many_cells()
        rows = list(_delimited(lines, delimiter))
    return replace(_table(rows, delimiter, None), comments=(*comments.values(),), warnings=doubts)


def _restore_rows(lines: list[str], comments: dict[int, str], delimiter: str) -> tuple[str, ...]:
    """Put back the comments that are rows, with a name such as "#2 Pack", and tell of any doubt.

    They fit the table: a name comes first, and they have a number where all its rows have one.
    """

    def cells(line: str) -> list[str]:
        return [cell.strip(' "') for cell in line.split(delimiter.strip(" ") or None)]

    def numbers(line: str) -> set[int]:
        # A number's unit may follow it.
        return {i for i, cell in enumerate(cells(line)) if i and re.match(r"[-+−.]?\d", cell)}

    marked = {i: line for i, line in comments.items() if re.match('[ "]*#', line) and numbers(line)}
    if not marked:
        return ()
    plain = [index for index, line in enumerate(lines[:2000]) if line.strip()]
    body = [lines[index] for index in plain if numbers(lines[index])][-50:]
    names = {cells(line)[0] for line in body}
    if not plain or (names and all(_NUMBERLIKE.fullmatch(name) for name in names)):
        return ()
    shared = set.intersection(*map(numbers, body)) if body else set()
    widths = {len(cells(line)) for line in body or [lines[plain[-1]]]}
    doubts = []
    for index, line in marked.items():
        if index < plain[0] or not shared <= numbers(line):
            continue
        if len(cells(line)) < min(widths) or (len(cells(line)) > max(widths) and '"' not in line):
            continue
        name = cells(line)[0]
        begins = f"Row {index + 1} begins with # and"
        if re.match(r"# +\D", name) or name[1:] in names:
            text = f"{begins} is not read, though it fits the table: {line[:60]}"
            doubts.append(warning("comment", text))
            continue
        lines[index] = comments.pop(index)
        if not re.match(r"# *\d", name):
            text = f"{begins} is read, as it fits the table. For a comment, put a space after #."
            doubts.append(warning("comment", text))
    return tuple(doubts[:5])


def _is_header(comment: str, first_row: str, delimiter: str) -> bool:
    """NumPy and gnuplot write the header as a comment, just above a row of numbers."""
    names, cells = (line.split(delimiter.strip(" ") or None) for line in (comment, first_row))
    return len(names) == len(cells) > 1 and all(
        _NUMBERLIKE.fullmatch(cell.strip()) for cell in cells
    )


def find_delimiter(lines: Sequence[str]) -> str:
    """A tab, semicolon, bar or comma, or a space for columns set apart by blanks."""
    sample = [line[:5000] for line in lines[:2000] if re.search(r"\d", line)][-200:]

    def numbers_less_words(delimiter: str) -> int:
        cells = (
            c.strip(' "\t') for line in sample for c in line.split(delimiter.strip(" ") or None)
        )
        return sum(1 if _NUMBERLIKE.fullmatch(c) and c[-1] != "," else -1 for c in cells if c)

    def better(delimiter: str, rivals: str) -> str:
        """A rival must find mostly numbers, since labels and dates are split by it too."""
        scores = {rival: numbers_less_words(rival) for rival in delimiter + rivals}
        best = max(scores, key=scores.__getitem__)
        return best if scores[best] > 0 else delimiter

    def in_most(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line.strip())) for line in sample) > len(sample)

    for delimiter in ";|":
        if in_most(re.escape(delimiter)):
            return delimiter
    if in_most("\t"):  # tabs may only pad commas, or stand mixed with spaces
        return better("\t", ", " if in_most(r"[\d.] +[-\d]\d*[.,]") else ",")
    return better(",", " ") if in_most(",") or (not sample and "," in "".join(lines[:50])) else " "


def _delimited(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[Cell]]]:
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
    line = 0
    try:
        for row in reader:
            if reader.line_num - line > 6:
                raise csv.Error("a quotation mark is never closed")
            yield line + 1, [cell.strip() for cell in row]
            line = reader.line_num
    except (csv.Error, ValueError) as error:
        raise FileError(f"Row {line + 1} cannot be read: {error}. Correct it.") from None


def _aligned(lines: list[str]) -> list[list[Cell]]:
    """Split at blanks. Where the columns line up, a gap in a row stays in its own column."""
    pattern = re.compile(r"\S+(?: [\[(]\S*[\])])?")  # a unit in brackets belongs to its name
    words = [list(pattern.finditer(line.expandtabs())) for line in lines]
    rows: list[list[Cell]] = [[word[0] for word in row] for row in words]
    counts = [sum(bool(_NUMBERLIKE.fullmatch(word[0])) for word in row) for row in words]
    body = [row for row, count in zip(words, counts, strict=True) if 2 * count >= len(row) > 1]
    if not body:
        return rows
    # A header of two words a column, such as "WL 1", says nothing of the columns' number.
    plain = all(_NUMBERLIKE.fullmatch(word[0]) for word in body[0][1:])
    width = max(map(len, body if plain else body[1:] or body))
    full = [row for row in body if len(row) == width]
    starts = [min(row[column].start() for row in full) for column in range(width)]
    ends = [max(row[column].end() for row in full) for column in range(width)]
    if any(end >= start for end, start in zip(ends, starts[1:], strict=False)):
        return rows
    for index, row in enumerate(words):
        if not row or len(row) == width or len(row) * width > MAX_CELLS:
            continue
        cells = [""] * width
        for word in row:
            column = min(
                range(width), key=lambda c: max(starts[c] - word.end(), word.start() - ends[c])
            )
            if _NUMBERLIKE.fullmatch(cells[column]) and _NUMBERLIKE.fullmatch(word[0]):
                break  # this row does not follow the columns
            cells[column] = f"{cells[column]} {word[0]}".strip()
        else:
            rows[index] = list(cells)
    return rows


def _table(
    numbered: Sequence[tuple[int, list[Cell]]], delimiter: str | None, sheet: str | None
) -> Table:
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
