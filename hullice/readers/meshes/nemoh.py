"""Nemoh's mesh, and the coarse panels that its mesher takes."""

import re

import numpy as np

from hullice.errors import FileError
from hullice.readers.free_format import NUMBER
from hullice.readers.meshes.panels import (
    GAP,
    REST,
    counted_numbers,
    header_and_numbers,
    numbered_nodes,
    panel_mesh,
)
from hullice.readers.shapes import Mesh
from hullice.readers.source import Source

NEMOH_HEADER = re.compile(rf"\s*2{GAP}(?P<mirror>[01]){REST}(?=1(?:{GAP}{NUMBER}){{3}}[ \t]*\n)")
_MESHER_HEADER = re.compile(
    rf"\s*(?P<nodes>[1-9]\d{{0,14}}){REST}(?P<panels>[1-9]\d{{0,14}}){REST}"
)
# Counted lists of points begin alike, but only here do the points run on until a panel comes.
MESHER_MARK = (
    rf"\A{_MESHER_HEADER.pattern}"
    rf"(?:{NUMBER}(?:{GAP}{NUMBER}){{2}}[ \t,]*\n\s*){{4,}}+"
    rf"(?:\d+(?:{GAP}\d+){{3}}\s|.*\Z)"
)


def read_nemoh(source: Source) -> Mesh:
    header, numbers = header_and_numbers(source, NEMOH_HEADER, "Nemoh")
    cut_off = FileError(
        "The Nemoh mesh lacks a closing line of zeros: it is cut off. Export it again."
    )
    if not len(ends := np.flatnonzero(numbers[::4] == 0)) or not ends[0]:
        raise cut_off
    nodes, rest = numbers[: 4 * ends[0]].reshape(-1, 4), numbers[4 * ends[0] :]
    rest = np.trim_zeros(rest, "f")  # the closing line has four zeros or five
    if not len(ends := np.flatnonzero(rest[::4] == 0)):
        raise cut_off
    faces = rest[: 4 * ends[0]].reshape(-1, 4)
    return panel_mesh(numbered_nodes(nodes, faces), [1] if header["mirror"] == "1" else [])


def read_mesher_input(source: Source) -> Mesh:
    """Its symmetry is kept in another file, so a half hull is known by its shape."""

    def count(header: re.Match[str]) -> int:
        return 3 * int(header["nodes"]) + 4 * int(header["panels"])

    header, numbers = counted_numbers(source, _MESHER_HEADER, "Nemoh", count)
    nodes, panels = int(header["nodes"]), int(header["panels"])
    if len(numbers) != count(header):
        raise FileError(
            f"The header claims {nodes:,} nodes and {panels:,} panels for Nemoh's mesher, which "
            "the file does not hold: it is cut off or damaged. Export it again."
        )
    points = np.column_stack([np.arange(1, nodes + 1), numbers[: 3 * nodes].reshape(-1, 3)])
    return panel_mesh(numbered_nodes(points, numbers[3 * nodes :].reshape(-1, 4)), [])
