"""Telling a workbook's format."""

import re
from collections.abc import Callable

from hullice.errors import FileError, HulliceError
from hullice.readers.shapes import MAX_CELLS
from hullice.readers.source import OLD_EXCEL, Source
from hullice.readers.tables.workbooks.ods import read_ods
from hullice.readers.tables.workbooks.sheet import Sheet
from hullice.readers.tables.workbooks.xls import read_xls
from hullice.readers.tables.workbooks.xlsx import read_xlsx


def sheets(source: Source) -> list[Sheet]:
    """The visible ones."""
    read = _reader(source)
    try:
        return read(source.read(100 * MAX_CELLS, "a workbook"))
    except (HulliceError, MemoryError):
        raise
    except Exception as error:  # the libraries let through whatever their parsers raise
        cause = " ".join(str(error.__cause__ or error).split())[:80]
        raise FileError(f"The workbook is damaged ({cause}). Save it again.") from None


def _reader(source: Source) -> Callable[[bytes], list[Sheet]]:
    if source.head.startswith(OLD_EXCEL):
        return read_xls
    if any(re.search(r"(?i)workbook\d*\.xml$", name) for name in source.members):
        return read_xlsx
    if "content.xml" in source.members:
        return read_ods
    raise FileError("This kind of document is not read. Save it as XLSX or CSV.")
