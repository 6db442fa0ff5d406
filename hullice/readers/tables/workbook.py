"""The cells of an Excel workbook, read by openpyxl.

Calamine starts sooner, but it drops number formats, and gives an empty cell for an error or for a
formula that was never calculated.
"""

import io
import math
import re
import warnings
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from hullice.errors import FileError, HulliceError
from hullice.readers.shapes import MAX_CELLS, too_many_cells
from hullice.readers.source import Source

Rows = list[tuple[int, list[str | float]]]

# What openpyxl would misread, and the same thing as it understands it.
_RESPELLINGS = {
    # The namespaces of "Strict Open XML".
    rb"purl\.oclc\.org/ooxml/(\w+)/": rb"schemas.openxmlformats.org/\1/2006/",
    # LibreOffice's name for the general format, whose letters would pass for a date's.
    rb'formatCode="(?i:standard)"': rb'formatCode="General"',
    # Tabs and line ends in text.
    rb"_x00(?<!_x005F_x00)(0[9AD])_": rb"&#x\1;",
    # A text formula with no stored value, which would pass for one that gives empty text.
    rb' t="str"(?=[^>]*><[\w:]*f\b[^>]*(?:/>|>[^<]*</[\w:]+>)</)': b"",
}
_EAST_ASIAN_DATES = (*range(27, 37), *range(50, 59))  # built-in formats that openpyxl lacks
_FORMAT_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


def is_workbook(source: Source) -> bool:
    return "xl/workbook.xml" in source.members


def sheets(source: Source) -> list[tuple[str, Rows]]:
    """Each visible sheet's name and numbered rows."""
    import openpyxl  # slower to import than NumPy

    package = _repacked(source.read(100 * MAX_CELLS, "a workbook"))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
            values, formulas = (
                openpyxl.load_workbook(package, read_only=True, data_only=stored, keep_links=False)
                for stored in (True, False)
            )
            return [
                (sheet.title, _rows(sheet, formulas[sheet.title]))
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            ]
    except (HulliceError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        cause = " ".join(str(error.__cause__ or error).split())[:80]
        raise FileError(f"The workbook is damaged ({cause}). Save it again.") from None


def _repacked(data: bytes) -> io.BytesIO:
    """A respelt copy. Counting its cells on the way takes a moment, and parsing them minutes."""
    package, cells = io.BytesIO(), 0
    with (
        ZipFile(io.BytesIO(data)) as archive,
        ZipFile(package, "w", ZIP_DEFLATED, compresslevel=1) as copy,
    ):
        for name in dict.fromkeys(archive.namelist()):
            if archive.getinfo(name).file_size > 200 * MAX_CELLS:
                raise too_many_cells()
            part = archive.read(name)
            if name.startswith("xl/worksheets/"):
                cells += part.count(b"</c>")
            if cells > MAX_CELLS:
                raise too_many_cells()
            if name.endswith((".xml", ".rels")):
                for pattern, plain in _RESPELLINGS.items():
                    part = re.sub(pattern, plain, part)
            copy.writestr(name, part)
    return package


def _rows(values: Any, formulas: Any) -> Rows:
    """From one sheet, opened once for its stored values and once for its formulas."""
    values.reset_dimensions()  # the stored ones are often wrong
    formulas.reset_dimensions()
    rows: Rows = []
    scanned = 0  # empty rows and cells too, which openpyxl makes up to reach a far one
    pairs = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    for line, (stored, typed) in enumerate(pairs, 1):
        scanned += len(stored) + 1
        if scanned > 10 * MAX_CELLS:
            raise too_many_cells()
        cells = [_shown(cell, formula) for cell, formula in zip(stored, typed, strict=True)]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append((line, cells))
    return rows


def _shown(cell: Any, formula: Any) -> str | float:
    value = cell.value
    if value is None:
        if formula is None or cell.data_type == "str":
            return ""
        # A formula that was never calculated must not pass for an empty cell.
        return formula if isinstance(formula, str) else "="
    if type(value) not in (int, float) or not math.isfinite(value):
        return str(value).strip()
    if cell.has_style and cell.style_array.numFmtId in _EAST_ASIAN_DATES:
        from openpyxl.utils.datetime import from_excel

        return str(from_excel(value, cell.parent.parent.epoch))
    if cell.has_style and "%" in _FORMAT_LITERALS.sub("", cell.number_format):
        return f"{100 * value:.12g}%"
    return float(value)
