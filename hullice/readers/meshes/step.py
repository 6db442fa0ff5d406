"""STEP: its unit, and the surfaces that are not invisible."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from hullice.readers.meshes.cad import meshed, whole_text
from hullice.readers.meshes.drawing import with_remarks
from hullice.readers.meshes.nurbs import has_knuckle
from hullice.readers.shapes import Mesh, Shape
from hullice.readers.source import Source
from hullice.units import Floats

_PREFIXES = {b"$": 1.0, b".KILO.": 1e3, b".DECI.": 0.1, b".CENTI.": 1e-2, b".MICRO.": 1e-6}
_RECORD = re.compile(rb"#(\d+)\s*=\s*((?:[^';]++|'[^']*+')*+);")
_LIST = re.compile(rb"\((?:#\d+,)*#\d+\)")
# What lists shapes, so that one can be taken out of it.
_HOLDER = re.compile(rb"\(?\w*(SHAPE_REPRESENTATION|GEOMETRIC_SET|SURFACE_MODEL|_SHELL)\(")
_SPLINE = re.compile(
    rb"B_SPLINE_SURFACE\w*\((?:'',)?(\d+),(\d+),\((\([#\d,()]+\))\),.*?"
    rb"\(([\d,]+)\),\(([\d,]+)\),\("
)
Records = dict[bytes, bytes]


def read_step(source: Source) -> Shape:
    """The mesh in the file's own unit, so that `units=` can put a wrong declaration right."""
    data = whole_text(source, "step", rb"END-ISO-10303-21")
    unit, hidden = _unit(data), 0
    if b"INVISIBILITY" in data:
        data, hidden = _without_invisible(data)

    def look(rough: Floats) -> None:
        source.preview(Mesh(rough / unit, unit=unit))

    triangles, doubts = meshed(data, "step", look, partial(_has_knuckles, data))
    return with_remarks(Mesh(triangles / unit), unit, hidden, *doubts)


def _bare(record: bytes) -> bytes:
    """Without spaces and comments, and with its strings empty."""
    return re.sub(rb"\s+|/\*.*?\*/", b"", re.sub(rb"(?:'[^']*')+", b"''", record), flags=re.S)


def _records(data: bytes) -> Records:
    return {number: _bare(record) for number, record in _RECORD.findall(data)}


def _references(record: bytes) -> list[bytes]:
    return re.findall(rb"#(\d+)", record)


def _unit(data: bytes) -> float:
    """The first context's unit of length, followed through its conversions."""

    def record(number: bytes) -> bytes:
        found = re.search(rb"#" + number + rb"\s*=([^;]*)", data)
        return _bare(found[1]) if found else b""

    context = re.search(rb"GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(([^)]*)", data)
    units = map(record, _references(context[1] if context else b""))
    unit, size = next((unit for unit in units if b"LENGTH_UNIT" in unit), b""), 1.0
    for _ in range(9):  # a conversion may name itself
        if converted := re.search(rb"CONVERSION_BASED_UNIT\('',#(\d+)", unit):
            pattern = rb"MEASURE\(\+?(\d+\.?\d*(?:E[-+]?\d{1,2})?)\),#(\d+)"
            if measure := re.search(pattern, record(converted[1]), re.I):
                unit, size = record(measure[2]), size * float(measure[1])
    prefix = re.search(rb"SI_UNIT\(([^,]*),\.METRE\.", unit)
    return float(f"{size * _PREFIXES.get(prefix[1] if prefix else b'', 1e-3):.12g}") or 1e-3


def _invisible(records: Records) -> Iterator[bytes]:
    """The shapes that are hidden by themselves, by their style, or with a layer or a whole part."""
    waiting = [
        n for r in records.values() if r.startswith(b"INVISIBILITY(") for n in _references(r)
    ]
    seen = set(waiting)
    while waiting:
        record = records.get(number := waiting.pop(), b"")
        kind, members = record.partition(b"(")[0], []
        if kind in (b"STYLED_ITEM", b"OVER_RIDING_STYLED_ITEM"):
            members = _references(record.partition(b"),")[2])[:1]
        elif kind == b"PRESENTATION_LAYER_ASSIGNMENT" or kind.endswith(b"REPRESENTATION"):
            members = _references(record.partition(b")")[0])
        elif re.search(rb"BREP|SURFACE|SHELL|FACE|GEOMETRIC_SET|MAPPED_ITEM", record):
            yield number
        waiting += set(members) - seen
        seen.update(members)


def _without_invisible(data: bytes) -> tuple[bytes, int]:
    """The file with its hidden shapes taken out of the lists that hold them, and their number."""
    records = _records(data)
    hidden = set(_invisible(records))

    def shorter(found: re.Match[bytes]) -> bytes:
        return b"(%s)" % b",".join(b"#" + n for n in _references(found[0]) if n not in hidden)

    def shown(found: re.Match[bytes]) -> bytes:
        record = records[found[1]]
        if _HOLDER.search(record) and hidden.intersection(_references(record)):
            return b"#%s=%s;" % (found[1], _LIST.sub(shorter, record))
        return found[0]

    return _RECORD.sub(shown, data), len(hidden)


def _has_knuckles(data: bytes) -> bool:
    records = dict(_RECORD.findall(data))
    for record in records.values():
        if b"B_SPLINE_SURFACE" not in record or not (found := _SPLINE.search(_bare(record))):
            continue
        with suppress(ValueError, LookupError):  # damaged, as the mesher will find
            repeats = [np.array(text.split(b","), dtype=int) for text in found.group(4, 5)]
            if all(
                r[1:-1].max(initial=0) < int(d)
                for r, d in zip(repeats, found.group(1, 2), strict=True)
            ):
                continue
            places = [_bare(records[n]).rpartition(b"(")[2] for n in _references(found[3])]
            points = np.array([place.rstrip(b")").split(b",") for place in places], dtype=float)
            knots = tuple(np.arange(len(r), dtype=float).repeat(r.clip(0, 99)) for r in repeats)
            if has_knuckle(points.reshape(found[3].count(b"("), -1, 3), knots):
                return True
    return False
