"""What a hull file can hold, and the limits on its size."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hullice.errors import FileError
from hullice.units import Floats

MAX_BYTES = 2_000_000_000
MAX_TRIANGLES = 20_000_000
MAX_CELLS = 1_000_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Shape:
    """Coordinates are as in the file. `unit` is its declared unit in metres, if it has one.

    `up`, `bow` and `waterline` are set where the format fixes them, and `usual_bow` and
    `usual_up` where it only has a custom, which is weighed with the shape.
    """

    unit: float | None = None
    up: str | None = None
    bow: str | None = None
    waterline: float | None = None
    usual_bow: str | None = None
    usual_up: str | None = None
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Mesh(Shape):
    triangles: Floats  # (n, 3 corners, 3 axes)


@dataclass(frozen=True, eq=False)
class Offsets(Shape):
    x: Floats  # rising
    z: Floats  # rising
    half_breadths: Floats  # (stations, waterlines), zero for no hull
    deck: float  # the height that most stations reach


@dataclass(frozen=True, eq=False)
class Body:
    """One of the solids that a hull is put together from. A negative `share` deducts it."""

    name: str
    x: Floats  # rising
    outlines: list[Floats]  # closed, and with both sides
    share: float


@dataclass(frozen=True, eq=False)
class Sections(Shape):
    """Where there are `bodies`, they make up the hull, and the sections are the largest one's."""

    x: Floats
    outlines: list[Floats]  # for each station, (y, z) points in order around it
    bodies: tuple[Body, ...] = ()


@dataclass(frozen=True, eq=False)
class FlaredWaterline(Shape):
    x: Floats
    half_breadth: Floats
    flare: Floats  # of the section, in radians


@dataclass(frozen=True, eq=False)
class TableOptions:
    """What the user says that the table lacks, in metres. One position is a spacing."""

    unit: float | None = None
    stations: Floats | None = None
    heights: Floats | None = None
    half_beam: float | None = None
    z_down: bool = False


def check_triangle_count(count: int) -> None:
    if count > MAX_TRIANGLES:
        raise FileError(
            f"The mesh has more than the limit of {MAX_TRIANGLES:,} triangles. "
            "Export it with a coarser tolerance."
        )


def too_many_cells() -> FileError:
    return FileError(
        f"The table is over the limit of {MAX_CELLS:,} cells. Thin it out or split it."
    )


def carried_up(half_breadths: Floats, share: float) -> Floats:
    """Put zero for NaN, but above a deck edge carry the side on, so that it does not close in.

    A station ends at a deck edge if its top has `share` of its greatest breadth.
    """
    filled = np.nan_to_num(half_breadths)
    for station, row in zip(filled, half_breadths, strict=True):
        given = np.flatnonzero(~np.isnan(row))
        if len(given) > 1 and station[given[-1]] >= share * station.max():
            station[given[-1] :] = station[given[-1]]
    return filled


def centred(outlines: list[Floats]) -> tuple[list[Floats], tuple[str, ...]]:
    """Sections moved to y = 0 if their centre plane lies elsewhere, and a warning if so."""
    low, high = np.array([(o[:, 0].min(), o[:, 0].max()) for o in outlines]).T
    beam = (high - low).max()
    # Whole sections of differing breadths share their middle, and half sections one side.
    for shared in ((low + high) / 2, low, high):
        centre = np.median(shared)
        if np.ptp(shared) < 0.01 * beam < abs(centre) and np.ptp(high - low) > 0.1 * beam:
            doubt = (
                f"The sections' centre plane is at y = {centre:.5g}; they were read as a monohull "
                "there."
            )
            return [outline - [centre, 0] for outline in outlines], (doubt,)
    return outlines, ()


def fan(corners: NDArray[np.intp], counts: NDArray[np.intp]) -> NDArray[np.intp]:
    """Triangles (n, 3) from polygons, given as all their corners in a row and each one's count."""
    pieces = np.maximum(counts - 2, 0)
    check_triangle_count(int(pieces.sum()))
    if (counts == 3).all():
        return corners.reshape(-1, 3)
    first = np.repeat(np.cumsum(counts) - counts, pieces)
    step = np.arange(len(first)) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    return corners[np.stack([first, first + step + 1, first + step + 2], axis=1)]
