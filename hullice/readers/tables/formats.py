"""The one reader of tables: CSV, TSV, aligned text and workbooks, as people save them."""

from dataclasses import replace
from pathlib import Path

from hullice.errors import FileError, located
from hullice.readers.foreign import refuse_foreign
from hullice.readers.shapes import MAX_CELLS, too_many_cells
from hullice.readers.source import Source, open_source
from hullice.readers.tables.table import Table, table_of
from hullice.readers.tables.text_table import text_table
from hullice.readers.tables.workbooks.formats import sheets
from hullice.readers.text import decode

_MOST_BYTES = 100 * MAX_CELLS


def read_tables(path: str | Path) -> list[Table]:
    """Every sheet of a workbook that holds anything, or the one table of a text file."""
    with located(path), open_source(Path(path)) as source:
        refuse_foreign(source, "Save the table as CSV or XLSX.")
        return tables(source)


def tables(source: Source) -> list[Table]:
    if source.is_document:
        found = [
            replace(
                table_of(sheet.rows(), None, sheet.name),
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
