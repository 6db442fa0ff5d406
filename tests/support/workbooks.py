"""One sheet, written as XLSX, XLS or ODS."""

import datetime as dt
import zipfile
from dataclasses import dataclass
from xml.sax.saxutils import escape

import openpyxl
import xlwt


@dataclass
class Formatted:
    value: float
    code: str
    text: str  # what it shows, which ODS stores


def write_book(path, rows, merged=(), hidden_rows=(), hidden_columns=()):
    """Rows and columns count from 1, and a merged range is (top, left, bottom, right)."""
    write = {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix]
    write(path, rows, merged, hidden_rows, hidden_columns)
    return path


def _cells(rows):
    for row, cells in enumerate(rows, 1):
        yield from ((row, n, cell) for n, cell in enumerate(cells, 1) if cell not in (None, ""))


def _xlsx(path, rows, merged, hidden_rows, hidden_columns):
    book = openpyxl.Workbook()
    sheet = book.active
    for row, column, cell in _cells(rows):
        if isinstance(cell, Formatted):
            sheet.cell(row, column, cell.value).number_format = cell.code
        else:
            sheet.cell(row, column, cell)
    for top, left, bottom, right in merged:
        sheet.merge_cells(None, top, left, bottom, right)
    for row in hidden_rows:
        sheet.row_dimensions[row].hidden = True
    for column in hidden_columns:
        sheet.column_dimensions[chr(64 + column)].hidden = True
    book.save(path)


def _xls(path, rows, merged, hidden_rows, hidden_columns):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet", cell_overwrite_ok=True)
    for top, left, bottom, right in merged:
        sheet.merge(top - 1, bottom - 1, left - 1, right - 1)
    for row, column, cell in _cells(rows):
        if isinstance(cell, dt.date):
            cell = Formatted(cell, "d-mmm", "")
        if isinstance(cell, Formatted):
            sheet.write(row - 1, column - 1, cell.value, xlwt.easyxf(num_format_str=cell.code))
        elif str(cell).startswith("#"):
            sheet.row(row - 1).set_cell_error(column - 1, cell.replace("N/A", "N/A!"))
        else:
            sheet.write(row - 1, column - 1, cell)
    for row in hidden_rows:
        sheet.row(row - 1).hidden = True
    for column in hidden_columns:
        sheet.col(column - 1).hidden = True
    book.save(path)


def _ods(path, rows, merged, hidden_rows, hidden_columns):
    def element(row, column, cell):
        about, text = 'office:value-type="string"', cell
        if isinstance(cell, Formatted):
            kind = "percentage" if cell.code.endswith("%") else "float"
            about, text = f'office:value-type="{kind}" office:value="{cell.value}"', cell.text
        elif isinstance(cell, dt.date):
            about, text = f'office:value-type="date" office:date-value="{cell}"', f"{cell:%d/%m}"
        elif isinstance(cell, int | float):
            about, text = f'office:value-type="float" office:value="{cell}"', f"{cell:.1f}"
        elif not cell:
            return "<table:table-cell/>"
        elif cell.startswith("#"):
            about = 'table:formula="of:=NA()" office:value-type="float" office:value="0"'
        for top, left, bottom, right in merged:
            if (top, left) == (row, column):
                about += f' table:number-rows-spanned="{bottom - top + 1}"'
                about += f' table:number-columns-spanned="{right - left + 1}"'
        return f"<table:table-cell {about}><text:p>{escape(text)}</text:p></table:table-cell>"

    def seen(hidden):
        return f'table:visibility="{"collapse" if hidden else "visible"}"'

    rest = '<table:table-cell table:number-columns-repeated="16000"/>'
    body = [f"<table:table-column {seen(n in hidden_columns)}/>" for n in range(1, 20)]
    for row, cells in enumerate(rows, 1):
        elements = "".join(element(row, column, cell) for column, cell in enumerate(cells, 1))
        body += [f"<table:table-row {seen(row in hidden_rows)}>{elements}{rest}</table:table-row>"]
    body += [f'<table:table-row table:number-rows-repeated="1048000">{rest}</table:table-row>']
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Sheet">{"".join(body)}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
