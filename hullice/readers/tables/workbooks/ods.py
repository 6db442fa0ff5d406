"""OpenDocument spreadsheets.

They store what each cell shows beside its value. Calamine drops that, and with it errors and units,
and knows neither their merged cells nor their hidden rows.
"""

import io
import re
from collections.abc import Iterator
from itertools import product
from typing import Any
from zipfile import ZipFile

from hullice.readers.shapes import MAX_CELLS, too_many_cells
from hullice.readers.tables.workbooks.sheet import Cell, Sheet, with_unit

_TABLE, _OFFICE, _STYLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{space}:1.0}}"
    for space in ("table", "office", "style", "text")
)
_MOST_ROWS = 1 << 24  # of a sheet in LibreOffice


def read_ods(data: bytes) -> list[Sheet]:
    from xml.etree import ElementTree

    with ZipFile(io.BytesIO(data)) as archive:
        if archive.getinfo("content.xml").file_size > 200 * MAX_CELLS:
            raise too_many_cells()
        content = archive.read("content.xml")
    if content.count(b"table-cell>") > MAX_CELLS or content.count(b"<") > 6 * MAX_CELLS:
        raise too_many_cells()
    root = ElementTree.fromstring(content)
    hidden = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    tables = root.iterfind(f"{_OFFICE}body/*/{_TABLE}table")
    return [_sheet(table) for table in tables if table.get(f"{_TABLE}style-name") not in hidden]


def _sheet(table: Any) -> Sheet:
    sheet = Sheet(table.get(f"{_TABLE}name", "Sheet"))
    for rows, line in _repeated(table.iter(f"{_TABLE}table-row"), "rows"):
        for columns, element in _repeated(line, "columns"):
            top, left = rows[0], columns[0]
            down, across = (_count(element, f"{axis}-spanned") for axis in ("rows", "columns"))
            if down * across > 1:
                sheet.merged.append((top, left, top + down - 1, left + across - 1))
            if (cell := _shown(element)) != "":
                for row, column in product(rows, columns):
                    sheet.put(row, column, cell)
                if _is_hidden(line):
                    sheet.hidden_rows.update(rows)
    for columns, line in _repeated(table.iter(f"{_TABLE}table-column"), "columns"):
        if _is_hidden(line):
            sheet.hidden_columns.update(columns)
    return sheet


def _repeated(elements: Any, axis: str) -> Iterator[tuple[range, Any]]:
    """Each element, and the rows or columns that it stands for."""
    start = 1
    for element in elements:
        stop = start + _count(element, f"{axis}-repeated")
        if stop > 2 * _MOST_ROWS:
            raise too_many_cells()
        yield range(start, stop), element
        start = stop


def _count(element: Any, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _is_hidden(line: Any) -> bool:
    return bool(line.get(f"{_TABLE}visibility", "visible") != "visible")


def _shown(cell: Any) -> Cell:
    text = "\n".join("".join(line.itertext()) for line in cell.iterfind(f"{_TEXT}p")).strip()
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    if kind == "date":
        return str(cell.get(f"{_OFFICE}date-value", text)).replace("T", " ")
    if value is None or re.match(r"#\w|[^\W\d_]", text):  # an error may have a stored 0
        stored = text or cell.get(f"{_OFFICE}string-value", "")
        return "=" if cell.get(f"{_TABLE}formula") and not (kind or len(cell)) else stored
    if kind == "percentage":
        return f"{100 * float(value):.12g}%"
    if re.fullmatch(r"[-−\d ]+/\d+", text) and not text.startswith(f"{value}/"):  # a fraction
        return float(value)
    return with_unit(float(value), re.sub(r"^[-−(]?[\d.,'\s]*(E[-+]?\d+)?", "", text))
