"""The cells of an Excel workbook (ECMA-376).

openpyxl takes as long to import as NumPy, so it is called for dates alone. The tests hold the
rest to what it reads.
"""

import io
import math
import posixpath
import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import TYPE_CHECKING
from zipfile import ZipFile

from hullice.errors import FileError, HulliceError
from hullice.readers.shapes import MAX_CELLS
from hullice.readers.source import Source

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

Rows = list[tuple[int, list[str | float]]]
_Shown = Callable[[float], str | float]  # a number, as a cell's style has it

# Of the number formats that a file gives by their number alone, those that change the meaning
_DATES = (*range(14, 23), *range(27, 37), 45, 47, *range(50, 59))
_BUILT_IN = {9: "0%", 10: "0%", 46: "[h]:mm:ss"} | dict.fromkeys(_DATES, "yyyy-mm-dd")


def is_xlsx(source: Source) -> bool:
    return "xl/workbook.xml" in source.members


def too_many_cells() -> FileError:
    return FileError(
        f"The table is over the limit of {MAX_CELLS:,} cells. Thin it out or split it."
    )


def sheets(source: Source) -> list[tuple[str, Rows]]:
    """Each visible sheet's name and numbered rows."""
    data = source.read(100 * MAX_CELLS, "a workbook")
    with ZipFile(io.BytesIO(data)) as archive:
        _check_size(archive)
        try:
            return list(_sheets(archive))
        except (HulliceError, MemoryError):
            raise
        except Exception as error:  # any part may be missing, or hold anything
            raise FileError(f"The workbook is damaged ({error}). Save it again.") from None


def _check_size(archive: ZipFile) -> None:
    """Count the cells in the raw XML, which takes a moment where parsing them takes minutes."""
    count = 0
    for member in archive.infolist():
        if member.filename.endswith((".xml", ".rels")) and member.file_size > 200 * MAX_CELLS:
            raise too_many_cells()
        if member.filename.startswith("xl/worksheets/"):
            with archive.open(member) as part:
                while block := part.read(1 << 22):
                    count += block.count(b"</c>")
        if count > MAX_CELLS:
            raise too_many_cells()


def _sheets(archive: ZipFile) -> Iterator[tuple[str, Rows]]:
    each, book = partial(_elements, archive), "xl/workbook.xml"
    parts = {
        link.get("Id"): (
            posixpath.basename(link.get("Type", "")),
            posixpath.normpath(posixpath.join("xl", link.attrib["Target"])).lstrip("/"),
        )
        for link in each("xl/_rels/workbook.xml.rels", "Relationship")
    }
    named = {"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"}
    named |= dict(parts.values())
    held = {kind: [name] * (name in archive.namelist()) for kind, name in named.items()}
    texts = [_text(item) for part in held["sharedStrings"] for item in each(part, "si")]
    from_1904 = any(found.get("date1904") in ("1", "true") for found in each(book, "workbookPr"))
    formats = [
        code
        for part in held["styles"]
        for styles in each(part, "styleSheet")
        for code in _number_formats(styles)
    ]
    shown = cache(lambda style: _shown("".join(formats[int(style) :][:1]), from_1904))
    for sheet in each(book, "sheet"):
        kind, part = parts[next(id for key, id in sheet.items() if key.endswith("}id"))]
        if kind == "worksheet" and sheet.get("state", "visible") == "visible":
            yield sheet.attrib["name"], _rows(each(part, "row"), texts, shown)


def _elements(archive: ZipFile, part: str, name: str) -> Iterator["Element"]:
    """One at a time, in whichever namespace."""
    from xml.etree.ElementTree import iterparse

    ending = "}" + name
    with archive.open(part) as stream:
        for _, element in iterparse(stream):
            if element.tag.endswith(ending):
                yield element
                element.clear()


def _text(item: "Element") -> str:
    """Plain or in runs of several fonts, without any guide to its pronunciation."""
    space = item.tag[: item.tag.index("}") + 1]
    text = "".join(run.findtext(space + "t", "") for run in (item, *item.findall(space + "r")))
    return re.sub("_x00(0[9AD]|5F)_", lambda code: chr(int(code[1], 16)), text).strip()


def _number_formats(styles: "Element") -> list[str]:
    """Of each cell style."""
    codes = _BUILT_IN | {
        int(own.attrib["numFmtId"]): own.get("formatCode", "")
        for own in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = styles.iterfind("{*}cellXfs/{*}xf")
    return [codes.get(int(style.get("numFmtId", 0)), "") for style in used]


def _shown(code: str, from_1904: bool) -> _Shown:
    bare = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', "", code.lower())  # without its words
    if re.search("[dmyhs]", bare.split(";")[0].replace("standard", "")):
        return partial(_date, from_1904=from_1904, elapsed="[" in bare)
    return (lambda value: f"{100 * value:.12g}%") if "%" in bare else float


def _date(days: float, from_1904: bool, elapsed: bool) -> str:
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        return str(from_excel(days, MAC_EPOCH if from_1904 else WINDOWS_EPOCH, elapsed))
    except (OverflowError, ValueError):
        return "#VALUE!"


def _rows(found: Iterator["Element"], texts: list[str], shown: Callable[[str], _Shown]) -> Rows:
    """A row or a cell that names no place follows the one before it."""
    rows: dict[int, list[str | float]] = {}
    count = line = 0
    for row in found:
        line, column, space = int(row.get("r", line + 1)), 0, row.tag.removesuffix("row")
        for cell in row.findall(space + "c"):
            column = _column(cell.get("r", "").rstrip("0123456789")) or column + 1
            if (value := _cell(cell, space, texts, shown)) != "":
                cells = rows.setdefault(line, [])
                if (count := count + max(column - len(cells), 1)) > 3 * MAX_CELLS:
                    raise too_many_cells()
                cells += [""] * (column - len(cells))
                cells[column - 1] = value
    return sorted(rows.items())


@cache
def _column(letters: str) -> int:
    """A is 1, and AA is 27."""
    if not re.fullmatch("[A-Z]{0,3}", letters):
        raise ValueError(f"a cell is in column {letters[:9]!r}")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _cell(
    cell: "Element", space: str, texts: list[str], shown: Callable[[str], _Shown]
) -> str | float:
    kind, value = cell.get("t", "n"), cell.findtext(space + "v")
    if (inline := cell.find(space + "is")) is not None:
        return _text(inline)
    if not value:
        # A formula that was never calculated must not pass for an empty cell.
        formula = cell.findtext(space + "f")
        return "" if formula is None or (kind == "str" and value is not None) else f"={formula}"
    if kind == "n" and math.isfinite(number := float(value)):
        return shown(cell.get("s") or "0")(number)
    if kind == "s":
        return texts[int(value)]
    if kind == "d":
        return value.replace("T", " ").removesuffix("Z").strip()
    return str(value != "0") if kind == "b" else value.strip()
