"""What CAD formats share: blocks within blocks, and the hull that their pieces show."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from hullice.errors import FileError
from hullice.notes import note
from hullice.readers.meshes.polygons import moved
from hullice.readers.sections.drawn import drawn_sections
from hullice.readers.shapes import Mesh, Shape, check_triangle_count
from hullice.units import Floats

MOST_NESTED = 50  # blocks within blocks
MOST_COPIES, MOST_COPIED = 50_000, 5_000_000  # of blocks, and of the triangles or points in them
Matrices = Callable[[], Iterable[Floats]]


@dataclass(eq=False)
class Block:
    """Pieces, and copies of other blocks. A piece is triangles (n, 3, 3) or a curve (n, 3).

    Copies are counted as they are inserted, so that too many are refused before any is made.
    """

    pieces: list[Floats] = field(default_factory=list)
    inserts: list[tuple["Block", Matrices]] = field(default_factory=list)
    size: int = 0  # its own triangles or points
    copied: int = 0  # those in its copies
    copies: int = 0

    def add(self, piece: Floats) -> None:
        self.pieces.append(piece)
        self.size += len(piece)
        check_triangle_count(self.size)

    def insert(self, block: "Block", matrices: Matrices, count: int = 1) -> None:
        if not block.size + block.copied:
            return
        self.inserts.append((block, matrices))
        self.copied += count * (block.size + block.copied)
        self.copies += count * (1 + block.copies)
        if self.copies > MOST_COPIES or self.copied > MOST_COPIED:
            raise FileError(
                f"The file's blocks are over the limit of {MOST_COPIES:,} copies, or of "
                f"{MOST_COPIED:,} triangles in them. Export the hull alone."
            )

    def placed(self, matrix: Floats | None = None) -> Iterator[Floats]:
        for block, matrices in self.inserts:
            for own in matrices():
                yield from block.placed(own if matrix is None else matrix @ own)
        for piece in self.pieces:
            yield piece if matrix is None else moved(piece, matrix)


def check_depth(depth: int) -> None:
    if depth > MOST_NESTED:
        raise FileError("A block in the file holds itself. Explode it and save again.")


def drawn_hull(surfaces: Block, curves: Callable[[], Block]) -> Shape | None:
    """The surfaces. If there are none, or only a flat sheet, the sections among the curves."""
    triangles = np.concatenate([np.zeros((0, 3, 3)), *surfaces.placed()])
    if not len(triangles):
        return drawn_sections(list(curves().placed()))
    mesh = Mesh(triangles, usual_up="+z")
    if all(np.ptp(triangles[:, :, axis]) for axis in range(3)):
        return mesh
    return drawn_sections(list(curves().placed())) or mesh


def with_remarks(shape: Shape, unit: float | None, hidden: int, *doubts: str) -> Shape:
    """The shape with its file's unit, and with what was left out of it."""
    assumptions = shape.assumptions
    if hidden:
        assumptions += (note("hidden", f"Hidden objects are left out: {hidden:,}."),)
    return replace(shape, unit=unit, assumptions=assumptions, warnings=(*doubts, *shape.warnings))
