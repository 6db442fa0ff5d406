"""STL, binary and ASCII. Stored normals are ignored: the corners are the truth."""

import re

import numpy as np

from hullice.errors import FileError
from hullice.readers.shapes import MAX_TRIANGLES, Mesh, check_triangle_count
from hullice.readers.source import Source
from hullice.readers.text import blocks, points

_HEADER = 84
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_CHUNK = 1 << 13
_VERTEX = re.compile(r"vertex[ \t]([^\n]*)")
_SOLID = re.compile(r"solid(?:(?!facet normal)[^\n])*")


def _declared(source: Source) -> int:
    return int.from_bytes(source.head[80:_HEADER], "little")


def is_binary_stl(source: Source) -> bool:
    """Told by its size, since many binary files begin with "solid" too."""
    return _declared(source) > 0 and source.size == _HEADER + _RECORD.itemsize * _declared(source)


def read_binary_stl(source: Source) -> Mesh:
    held, stray_bytes = divmod(max(source.size - _HEADER, 0), _RECORD.itemsize)
    count = _declared(source)
    if count > held or source.size < _HEADER:
        raise FileError(
            f"The STL header claims {count:,} triangles, but the file holds {held:,}: "
            "it is cut off or damaged. Export it again."
        )
    notes: tuple[str, ...] = ()
    if count < held and not stray_bytes:  # some exporters never go back to fill in the count
        notes = (f"The STL header claims {count:,} triangles; all {held:,} in the file were read.",)
        count = held
    check_triangle_count(count)
    # Column order keeps each coordinate of each corner contiguous, which is how they are used.
    triangles = np.empty((count, 3, 3), dtype=np.float32, order="F")
    source.stream.seek(_HEADER)
    for start in range(0, count, _CHUNK):
        data = source.stream.read(min(_CHUNK, count - start) * _RECORD.itemsize)
        triangles[start : start + _CHUNK] = np.frombuffer(data, _RECORD)["corners"]
    return Mesh(triangles, assumptions=notes)


def read_ascii_stl(source: Source) -> Mesh:
    if source.size > 50 * MAX_TRIANGLES:
        check_triangle_count(source.count(b"endloop"))
    parts, corners, facets, tail = [], 0, 0, ""
    for line, block in blocks(source):
        block = block.lower()
        if "solid" in block:
            block = _SOLID.sub("solid", block)  # a solid's name may hold any word
        parts.append(points(_VERTEX.findall(block), block, line))
        corners += len(parts[-1])
        facets += block.count("endloop")
        check_triangle_count(corners // 3)
        tail = (tail + block.rstrip("\x00\x1a \t\n"))[-200:]
    if corners != 3 * facets or not re.search(r"end ?solid(?!.*facet)", tail, re.DOTALL):
        raise FileError(
            f"The STL has {corners:,} corners for {facets:,} facets"
            f"{'' if corners != 3 * facets else ' and no endsolid line'}: "
            "it is cut off or damaged. Export it again."
        )
    return Mesh(np.concatenate(parts).reshape(-1, 3, 3))
