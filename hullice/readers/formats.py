"""Telling a file's format, by its content first and by its extension after."""

import re
from dataclasses import replace

from hullice.errors import FileError, HulliceError
from hullice.notes import warning
from hullice.readers.captions import declared_units
from hullice.readers.foreign import refuse_foreign, refuse_program, refuse_unknown
from hullice.readers.meshes.formats import MESHES
from hullice.readers.meshes.scenes import read_mesh
from hullice.readers.meshes.stl import is_binary_stl, read_binary_stl
from hullice.readers.sections.formats import SECTIONS
from hullice.readers.shapes import Shape, TableOptions
from hullice.readers.source import Source
from hullice.readers.tables.blocks import blocks
from hullice.readers.tables.columns import find_columns
from hullice.readers.tables.delftship import EXPORTS
from hullice.readers.tables.flared_waterline import NAMES, is_waterline, read_flared_waterline
from hullice.readers.tables.formats import tables
from hullice.readers.tables.grid import NoGridError
from hullice.readers.tables.offsets import read_offsets
from hullice.readers.tables.points import point_columns, read_points
from hullice.readers.tables.table import Table
from hullice.readers.tables.text_table import text_table
from hullice.readers.tables.tidy import is_tidy, read_tidy
from hullice.readers.text import opening

_FORMATS = MESHES + EXPORTS + SECTIONS  # in the order that they are tried
_NO_HULL = (
    "No hull was found in it. Export a mesh such as STL; or give offsets at three or more "
    "stations, x, y, z points, or a waterline with x, half_breadth and flare."
)


def read_shape(source: Source, options: TableOptions) -> Shape:
    if is_binary_stl(source):
        return read_binary_stl(source)
    if any(name.lower().endswith(".model") for name in source.members):
        return read_mesh(source, "3mf")
    if source.is_document:
        return _read_table(source, options)
    text = opening(source)
    refuse_program(text)
    if source.suffix == ".stl" and "\x00" in text[:1000]:
        return read_binary_stl(source)
    for suffixes, pattern, reader in _FORMATS:
        if re.search(pattern, text):
            if (suffixes, pattern, reader) in SECTIONS and _opens_tidily(text):
                break  # its rows with no half-breadth only look like a section's counts
            return _with_unit(reader(source), re.findall(r"(?m)^#.*\bunits?\b.*", text), options)
    refuse_program(text, source.suffix)
    for suffixes, _, reader in _FORMATS:
        if source.suffix in suffixes.split():
            return reader(source)
    return _read_table(source, options)


def _opens_tidily(text: str) -> bool:
    try:
        table = text_table(text)
        columns = point_columns(table) if table.rows else None
    except FileError:
        return False
    return bool(columns and columns.header is not None and is_tidy(columns))


def _read_table(source: Source, options: TableOptions) -> Shape:
    refuse_foreign(source)
    try:
        return _from_sheets(tables(source), options)
    except HulliceError:
        refuse_unknown(source)
        raise


def _from_sheets(sheets: list[Table], options: TableOptions) -> Shape:
    """The first sheet that holds a hull. Sheets of notes or particulars are passed over."""

    def rank(table: Table) -> tuple[bool, bool]:
        heights = len(sheets) > 1 and all(block.holds_heights for block in blocks(table))
        return heights, not re.search("(?i)offset|breadth", table.sheet or "")

    errors = []
    for table in sorted(sheets, key=rank):
        try:
            return _table_shape(table, [other for other in sheets if other is not table], options)
        except NoGridError:
            continue
        except HulliceError as error:
            errors.append(error)
    raise errors[0] if errors else FileError(_NO_HULL)


def _table_shape(table: Table, others: list[Table], options: TableOptions) -> Shape:
    shape: Shape
    if columns := point_columns(table):
        table = columns.table
        shape = (
            read_tidy(columns, options) if is_tidy(columns) else read_points(columns, options.unit)
        )
    elif is_waterline(table):
        shape = read_flared_waterline(find_columns(table, NAMES), options.unit)
    else:
        return read_offsets(table, options, others)
    shape = replace(shape, warnings=(*shape.warnings, *table.doubts()))
    text = f"Read from the sheet {table.sheet!r}."
    if rivals := [repr(t.sheet) for t in others if point_columns(t) or is_waterline(t)]:
        doubt = warning("unread", f"{text} Also holding a hull, and not read: {', '.join(rivals)}.")
        return replace(shape, warnings=(doubt, *shape.warnings))
    return replace(shape, assumptions=(text, *shape.assumptions)) if others else shape


def _with_unit(shape: Shape, captions: list[str], options: TableOptions) -> Shape:
    """A format without a unit may still name one in a title or a comment."""
    if shape.unit or options.unit:
        return shape
    stated = declared_units(captions)
    return replace(shape, unit=stated.y or stated.x)
