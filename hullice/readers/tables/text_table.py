"""Splitting text into a table: its comments, its delimiter, or its aligned columns."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from hullice.errors import FileError
from hullice.notes import warning
from hullice.readers.shapes import MAX_CELLS, too_many_cells
from hullice.readers.tables.table import NUMBERLIKE, Table, table_of
from hullice.readers.tables.workbooks.sheet import Cell

# Neither a column titled "#" nor a spreadsheet's #N/A, #REF! or ##### begins a comment.
_COMMENT = re.compile(
    r'[ "]*(//|```|#(?!(#*|[^\s,;"]{1,12}[!?]|\w[/.]?\w|\d+)"?[,;\t]|N/A|\S+[!?] +[-\d]))'
)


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
    return replace(table_of(rows, delimiter, None), comments=(*comments.values(),), warnings=doubts)


def _split(line: str, delimiter: str) -> list[str]:
    """Roughly, with no regard to quotes. A space stands for any run of blanks."""
    return line.split(None if delimiter == " " else delimiter)


def _restore_rows(lines: list[str], comments: dict[int, str], delimiter: str) -> tuple[str, ...]:
    """Put back the comments that are rows, with a name such as "#2 Pack", and tell of any doubt.

    They fit the table: a name comes first, and they have a number where all its rows have one.
    """

    def cells(line: str) -> list[str]:
        return [cell.strip(' "') for cell in _split(line, delimiter)]

    def numbers(line: str) -> set[int]:
        # A number's unit may follow it.
        return {i for i, cell in enumerate(cells(line)) if i and re.match(r"[-+−.]?\d", cell)}

    marked = {i: line for i, line in comments.items() if re.match('[ "]*#', line) and numbers(line)}
    if not marked:
        return ()
    plain = [index for index, line in enumerate(lines[:2000]) if line.strip()]
    body = [lines[index] for index in plain if numbers(lines[index])][-50:]
    names = {cells(line)[0] for line in body}
    if not plain or (names and all(NUMBERLIKE.fullmatch(name) for name in names)):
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
    names, cells = _split(comment, delimiter), _split(first_row, delimiter)
    return len(names) == len(cells) > 1 and all(
        NUMBERLIKE.fullmatch(cell.strip()) for cell in cells
    )


def find_delimiter(lines: Sequence[str]) -> str:
    """A tab, semicolon, bar or comma, or a space for columns set apart by blanks."""
    sample = [line[:5000] for line in lines[:2000] if re.search(r"\d", line)][-200:]

    def numbers_less_words(delimiter: str) -> int:
        cells = (c.strip(' "\t') for line in sample for c in _split(line, delimiter))
        return sum(1 if NUMBERLIKE.fullmatch(c) and c[-1] != "," else -1 for c in cells if c)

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
    counts = [sum(bool(NUMBERLIKE.fullmatch(word[0])) for word in row) for row in words]
    body = [row for row, count in zip(words, counts, strict=True) if 2 * count >= len(row) > 1]
    if not body:
        return rows
    # A header of two words a column, such as "WL 1", says nothing of the columns' number.
    plain = all(NUMBERLIKE.fullmatch(word[0]) for word in body[0][1:])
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
            if NUMBERLIKE.fullmatch(cells[column]) and NUMBERLIKE.fullmatch(word[0]):
                break  # this row does not follow the columns
            cells[column] = f"{cells[column]} {word[0]}".strip()
        else:
            rows[index] = list(cells)
    return rows
