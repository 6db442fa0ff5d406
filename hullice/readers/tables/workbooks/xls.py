"""Excel's binary workbooks, read by xlrd. Calamine would give an empty cell for an error."""

import io
from typing import Any

from hullice.errors import FileError
from hullice.readers.tables.workbooks.sheet import Cell, Sheet, shown


def read_xls(data: bytes) -> list[Sheet]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # a flaw in the container that Excel passes over
            logfile=io.StringIO(),
        )
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError):
        raise FileError(
            "This is a locked or damaged workbook, or another Office file. Save it as plain XLSX "
            "or as CSV."
        ) from None
    return [_sheet(book, stored) for stored in book.sheets() if not stored.visibility]


def _sheet(book: Any, stored: Any) -> Sheet:
    sheet = Sheet(
        stored.name,
        merged=[(top + 1, left + 1, end, right) for top, end, left, right in stored.merged_cells],
        hidden_rows={row + 1 for row, about in stored.rowinfo_map.items() if about.hidden},
        hidden_columns={column + 1 for column, about in stored.colinfo_map.items() if about.hidden},
    )
    for row in range(stored.nrows):
        for column, cell in enumerate(stored.row(row), 1):
            sheet.put(row + 1, column, _shown(book, cell))
    return sheet


def _shown(book: Any, cell: Any) -> Cell:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return str(moment.time() if cell.value < 1 else moment)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return shown(cell.value, (style and style.format_str) or "")
    return str(cell.value).strip()
