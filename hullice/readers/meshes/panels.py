"""What the panel meshes of seakeeping codes share."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from hullice.errors import FileError
from hullice.notes import warning
from hullice.readers.free_format import all_numbers, words
from hullice.readers.meshes.polygons import quad_triangles
from hullice.readers.shapes import Mesh, check_triangle_count
from hullice.readers.source import Source
from hullice.readers.text import blocks
from hullice.units import Floats

GAP = r"[ \t,]+"
# A header line may end in a remark, but not in an exponent or in more numbers.
REST = r"(?!(?:[eEdD]|[ \t,;]*)[-+.\d])[^\n]*\n\s*"
_REMARK = re.compile(r"^((?:[ \t,]*+[-+.\d][-+.\deEdD]*+(?![^\s,]))*+)[ \t,]*+\S.*", re.MULTILINE)


def header_and_numbers(
    source: Source, header: re.Pattern[str], name: str, remarks: bool = False
) -> tuple[re.Match[str], Floats]:
    match, parts, count = None, [], 0
    for line, block in blocks(source):
        if match is None:
            if not (match := header.match(block.removeprefix("\xef\xbb\xbf"))):
                break
            if "panels" in header.groupindex:
                check_triangle_count(2 * int(match["panels"]))
            line, block = match[0].count("\n") + 1, match.string[match.end() :]
        if remarks:
            block = _REMARK.sub(_without_remark, block)
        parts.append(all_numbers(block.rstrip("\x00\x1a"), line))
        check_triangle_count((count := count + len(parts[-1])) // 6)
    if match is None:
        raise FileError(f"The first lines are not a {name} header. Export the file again.")
    return match, np.concatenate(parts)


def counted_numbers(
    source: Source, header: re.Pattern[str], name: str, count: Callable[[re.Match[str]], int]
) -> tuple[re.Match[str], Floats]:
    """As Fortran would, pass over words after the numbers, if the header's `count` then holds."""
    try:
        return header_and_numbers(source, header, name)
    except FileError as error:
        with suppress(FileError):
            match, numbers = header_and_numbers(source, header, name, remarks=True)
            if len(numbers) == count(match):
                return match, numbers
        raise error from None


def _without_remark(line: re.Match[str]) -> str:
    """The numbers before a remark, unless they are too few for a point and so belong to it."""
    return line[1] if len(words(line[1])) > 2 else ""


def numbered_nodes(nodes: Floats, faces: Floats) -> Floats:
    """The corners of faces, from nodes given as (number, x, y, z)."""
    order = np.argsort(nodes[:, 0])
    if (twice := nodes[order[1:], 0][np.diff(nodes[order, 0]) == 0]).size:
        raise FileError(f"Two nodes have the number {twice[0]:g}. Export the file again.")
    rows = order[np.minimum(np.searchsorted(nodes[order, 0], faces), len(nodes) - 1)]
    if (stray := faces[nodes[rows, 0] != faces]).size:
        raise FileError(f"A panel uses node {stray[0]:g}, which the file lacks. Export it again.")
    return nodes[rows, 1:]


def panel_mesh(
    quads: Floats,
    mirrors: list[int],
    *,
    unit: float | None = None,
    level: float | None = None,
    doubts: Sequence[str] = (),
) -> Mesh:
    """The whole body. Its waterline is at z = 0 unless the file gives its `level`."""
    check_triangle_count(len(quads) * 2 ** (1 + len(mirrors)))
    triangles = quad_triangles(quads)
    for axis in mirrors:
        triangles = np.concatenate(
            [triangles, triangles[:, ::-1] * np.where(np.arange(3) == axis, -1, 1)]
        )
    notes = tuple(
        f"Mirrored about {'xy'[axis]} = 0, as the file's header says." for axis in mirrors
    )
    low, top = quads[:, :, 2].min(initial=0), quads[:, :, 2].max(initial=0)
    if level is None and top > -0.01 * low > 0:
        text = (
            f"The panels reach up to z = {top:.4g}, so z = 0 may be the body's origin and not the "
            "waterline. It is taken as that unless `draft=` or `waterline=` is given."
        )
        doubts = [*doubts, warning("own-waterline", text)]
    return Mesh(
        triangles,
        unit=unit,
        up="+z",
        usual_bow="+x",
        waterline=level or 0.0,
        assumptions=notes,
        warnings=tuple(doubts),
    )
