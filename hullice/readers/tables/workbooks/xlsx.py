"""Excel's XML workbooks, read by openpyxl.

Calamine starts sooner, but it drops number formats, and gives an empty cell for an error or for a
formula that was never calculated.
"""

import io
import math
import re
import warnings
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from hullice.readers.shapes import MAX_CELLS, too_many_cells
from hullice.readers.tables.workbooks.sheet import Cell, Sheet, shown
from hullice.readers.text import decode, marked_encoding

_DECORATION = (
    rb"fonts|fills|borders|cellStyleXfs|cellStyles|dxfs|colors|tableStyles|alignment|protection"
    rb"|definedNames|bookViews|sheetViews|sheetPr|conditionalFormatting|dataValidations|autoFilter"
    rb"|pageSetup|pageMargins|headerFooter|pivotCaches|rPr"
)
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
    # What holds no data, since openpyxl refuses a workbook for any flaw in it.
    rb"(?s)<((?:\w+:)?(?:%b))(?:\s[^<>]*?)?(?:/>|>.*?(?:</\1>|\Z))" % _DECORATION: b"",
    # A sheet without a part, which is what a macro's module leaves behind.
    rb'<(?:\w+:)?sheet\s[^<>]*:id=""[^<>]*/>': b"",
}
_NO_CELLS = re.compile(r"docprops/|xl/(chart|drawing|pivot|theme|external|comment)")
_EAST_ASIAN_DATES = (*range(27, 37), *range(50, 59))  # built-in formats that openpyxl lacks
_PART_NAME = re.compile(rb"""\b(Target|PartName)=("[^"]*"|'[^']*')""")
_LAYOUT = re.compile(rb"<(?:\w+:)?(row|col|mergeCell)(\s[^<>]*)?>")
_TRUE = (b"1", b"true")


def read_xlsx(data: bytes) -> list[Sheet]:
    from openpyxl.reader.excel import ExcelReader  # slower to import than NumPy

    package = _repacked(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
        values, formulas = (
            ExcelReader(package, read_only=True, data_only=stored, keep_links=False)
            for stored in (True, False)
        )
        values.read()
        formulas.read()
        # openpyxl's own attribute is true wherever the file is silent.
        book = values.archive.read(values.parser.workbook_part_name)
        uncalculated = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", book))
        parts = {sheet.name: link.target for sheet, link in values.parser.find_sheets()}
        found = []
        for stored in values.wb.worksheets:
            if stored.sheet_state == "visible":
                sheet = _laid_out(stored.title, values.archive.read(parts[stored.title]))
                _fill(sheet, stored, formulas.wb[stored.title], uncalculated)
                found.append(sheet)
        return found


def _repacked(data: bytes) -> io.BytesIO:
    """A respelt copy. Counting its cells on the way takes a moment, and parsing them minutes."""
    package, cells = io.BytesIO(), 0
    with (
        ZipFile(io.BytesIO(data)) as archive,
        ZipFile(package, "w", ZIP_DEFLATED, compresslevel=1) as copy,
    ):
        members = {_plain(member.filename).lstrip("/"): member for member in archive.infolist()}
        for name, member in members.items():
            if not name.endswith((".xml", ".rels")) or _NO_CELLS.match(name):
                continue
            if member.file_size > 200 * MAX_CELLS:
                raise too_many_cells()
            part = archive.read(member)
            if marked_encoding(part[:2000]):
                part = re.sub(r"\A<\?xml[^>]*>", "", decode(part)).encode()
            cells += part.count(b"</c>") + part.count(b":c>")
            if cells > MAX_CELLS:
                raise too_many_cells()
            for pattern, plain in _RESPELLINGS.items():
                part = re.sub(pattern, plain, part)
            part = _PART_NAME.sub(lambda m: m[1] + b"=" + _plain(m[2].decode()).encode(), part)
            copy.writestr(name.replace("[content_types]", "[Content_Types]"), part)
    return package


def _plain(name: str) -> str:
    """Excel finds a part whatever its case and its slashes."""
    return name.replace("\\", "/").lower()


def _laid_out(name: str, part: bytes) -> Sheet:
    """A sheet's merged ranges and hidden lines, which openpyxl leaves out when it only reads."""
    from openpyxl.utils import range_boundaries

    sheet, row = Sheet(name), 0
    for match in _LAYOUT.finditer(part):
        about = dict(re.findall(rb"""(\w+)=["']([^"']*)""", match[2] or b""))
        hidden = about.get(b"hidden") in _TRUE or b"0" in (about.get(b"ht"), about.get(b"width"))
        if match[1] == b"mergeCell":
            left, top, right, bottom = range_boundaries(about[b"ref"].decode())
            sheet.merged.append((top or 1, left or 1, bottom or 1, right or 1))
        elif match[1] == b"row":
            row = int(float(about.get(b"r", row + 1)))
            if hidden:
                sheet.hidden_rows.add(row)
        elif hidden:
            last = min(int(about[b"max"]), 1 << 14)
            sheet.hidden_columns.update(range(int(about[b"min"]), last + 1))
    return sheet


def _fill(sheet: Sheet, values: Any, formulas: Any, uncalculated: bool) -> None:
    """From one sheet, opened once for its stored values and once for its formulas."""
    values.reset_dimensions()  # the stored ones are often wrong
    formulas.reset_dimensions()
    scanned = 0  # empty rows and cells too, which openpyxl makes up to reach a far one
    pairs = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    for row, (stored, typed) in enumerate(pairs, 1):
        scanned += len(stored) + 1
        if scanned > 10 * MAX_CELLS:
            raise too_many_cells()
        for column, (cell, formula) in enumerate(zip(stored, typed, strict=True), 1):
            if formula is not None:
                sheet.put(row, column, _shown(cell, formula, uncalculated))


def _shown(cell: Any, formula: Any, uncalculated: bool) -> Cell:
    value = cell.value
    if value is None and cell.data_type == "str":
        return ""
    # A program that cannot calculate stores nothing, or a 0 and a request to calculate.
    if value is None or (uncalculated and value in (0, "0") and formula != value):
        return formula if isinstance(formula, str) else "="
    if type(value) not in (int, float) or not math.isfinite(value):
        return str(value).strip()
    if not cell.has_style:
        return float(value)
    if cell.style_array.numFmtId in _EAST_ASIAN_DATES:
        from openpyxl.utils.datetime import from_excel

        return str(from_excel(value, cell.parent.parent.epoch))
    return shown(value, cell.number_format)
