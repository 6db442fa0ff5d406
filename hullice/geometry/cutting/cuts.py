"""Planes through a heap of triangles.

Triangles are an array of shape (n, 3 corners, 3 axes). Nothing here needs them to be joined
or wound one way, which is why untidy meshes work.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hullice.errors import GeometryError
from hullice.units import Floats

X, Y, Z = 0, 1, 2
Indices = NDArray[np.intp]

_CHUNK = 1 << 15  # triangles at a time: the work stays in cache, and memory stays flat
_BINS = 1 << 12
_IN_PLANE = (Y, Z), (X, Z), (X, Y)
_CUTS, _MOST_SEGMENTS = 1 << 12, 8_000_000
# The lower and the upper corner of the two edges that a plane cuts, by which corners lie under it
# (as bits). Going up each edge gives two neighbours exactly the same point on it.
_EDGES = np.array(
    [
        [[0, 0, 1, 0, 2, 2, 1, 0], [0, 0, 1, 1, 2, 0, 2, 0]],
        [[0, 1, 2, 2, 0, 1, 0, 0], [0, 2, 0, 2, 1, 1, 0, 0]],
    ]
)


def chunks(triangles: Floats, size: int = _CHUNK) -> Iterator[Floats]:
    for start in range(0, len(triangles), size):
        yield triangles[start : start + size]


def bounds(points: Floats, axis: int) -> tuple[float, float]:
    return float(points[..., axis].min()), float(points[..., axis].max())


def box_of(points: Floats) -> Floats:
    """The least and greatest coordinate along each axis, as (3, 2)."""
    return np.array([bounds(points, axis) for axis in (X, Y, Z)])


def midpoints(low: float, high: float, count: int) -> Floats:
    return low + (high - low) * (np.arange(count) + 0.5) / count


def extents(triangles: Floats, axis: int) -> tuple[Floats, Floats]:
    """Each triangle's least and greatest coordinate."""
    a, b, c = triangles[:, :, axis].T
    return np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)


def area_vectors(triangles: Floats) -> Floats:
    """Each triangle's normal times its area, as rows x, y and z."""
    a, b, c = triangles.transpose(1, 2, 0)
    (ux, uy, uz), (vx, vy, vz) = b - a, c - a
    areas = np.array([uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx])
    areas *= 0.5
    return areas


def within(triangles: Floats, axis: int, low: float, high: float) -> Floats:
    """The triangles that a plane at some level from `low` to `high` would cut."""
    kept = [np.zeros(0, np.intp)]
    for index, chunk in enumerate(chunks(triangles)):
        a, b, c = under(chunk[:, :, axis].T, high)
        met = a | b | c
        if low != high:
            a, b, c = under(chunk[:, :, axis].T, low)
        kept.append(np.flatnonzero(met & ~(a & b & c)) + index * _CHUNK)
    return _taken(triangles, np.concatenate(kept))


def under(values: Floats, level: float) -> NDArray[np.bool_]:
    """`values < level` in double precision, without the cost of converting singles."""
    rounded = values.dtype.type(level)
    return values <= rounded if float(rounded) < level else values < rounded


def spanning(levels: Floats, kind: np.dtype) -> Callable[[Floats, Floats], tuple[Indices, Indices]]:
    """A function that gives every (item, level) for which the item's low < level <= its high.

    It gives what `np.searchsorted` would, and takes a fifth off the time to load a large mesh.
    A table of even bins stands in for the search. Levels and values are binned by one rising
    function, so rounding cannot put them out of order, and only those in one bin are compared.
    """
    count = min(64 * len(levels), 2 * len(levels) + _BINS)
    start, scale = kind.type(levels[0]), kind.type(count / max(levels[-1] - levels[0], 1e-9))

    def bins(values: Floats) -> Indices:
        places = values - start
        places *= scale
        return places.clip(0, count + 2, out=places).astype(np.int32).astype(np.intp)  # faster so

    in_bin = np.bincount(bins(levels.astype(kind)), minlength=count + 3)
    before, most_in_bin, padded = in_bin.cumsum() - in_bin, in_bin.max(), np.append(levels, np.inf)
    next_in_bin = padded.astype(kind).take(before)

    def rank(values: Floats) -> Indices:
        if most_in_bin > 2:
            return np.searchsorted(levels, values, side="right")
        passed = before.take(bins(values))
        for _ in range(most_in_bin):
            passed += padded.take(passed) <= values
        return passed

    # Among even levels, rounding up finds the next sooner. The slack covers any error in that.
    step = max(float(levels[-1] - levels[0]) / max(len(levels) - 1, 1), 1e-9)
    slack = float(abs(levels - levels[0] - step * np.arange(len(levels))).max())
    slack += 1e-6 * float(abs(levels).max() + step)

    def next_level(values: Floats) -> Floats:
        if slack > 0.01 * step:
            return next_in_bin.take(bins(values))
        found = values - float(levels[0] + slack)
        found *= 1 / step
        np.ceil(found, out=found)
        found *= step
        found += float(levels[0] - slack)
        return found

    def pairs(low: Floats, high: Floats) -> tuple[Indices, Indices]:
        near = (next_level(low) <= high).nonzero()[0]
        first, last = (rank(ends.take(near)) for ends in (low, high))
        counts = last - first
        item = np.arange(len(near)).repeat(counts)
        return near.take(item), np.arange(len(item)) - (counts.cumsum() - counts - first).take(item)

    return pairs


@dataclass(frozen=True, eq=False)
class Slices:
    """The segments in which planes at `levels` cut `triangles`.

    Each has the index of its `plane` and of its `face`. `ends` holds the coordinates (2 ends,
    segments) along each of the two axes that lie in the planes.
    """

    triangles: Floats
    levels: Floats
    plane: Indices
    face: Indices
    ends: dict[int, Floats]

    def sides(self, axis: int) -> Floats:
        """The least and greatest coordinate (2, planes); NaN where a plane cuts nothing."""
        sides = np.full((2, len(self.levels)), np.nan)
        np.fmin.at(sides[0], self.plane, np.minimum(*self.ends[axis]))
        np.fmax.at(sides[1], self.plane, np.maximum(*self.ends[axis]))
        return sides

    def facing(self, segments: Indices, axis: int) -> Floats:
        """The cosine between the axis and the normal at each segment, without sign."""
        found, faces = np.empty(len(segments)), self.face.take(segments)
        for start in range(0, len(faces), _CUTS):
            part = slice(start, start + _CUTS)
            areas = area_vectors(_taken(self.triangles, faces[part]).astype(float, copy=False))
            found[part] = abs(areas[axis]) / (np.sqrt(np.einsum("ij,ij->j", areas, areas)) + 1e-300)
        return found


def slices(triangles: Floats, axis: int, levels: Floats, rough: bool = False) -> Slices:
    """Cut at sorted `levels`. A corner in a plane counts as above it.

    `rough` cuts keep to the mesh's own precision, which may be single.
    """
    found, planes, count = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)], 0
    pairs = spanning(levels, triangles.dtype)
    for index, chunk in enumerate(chunks(triangles)):
        low, high = extents(chunk, axis)
        if not ((levels > low.min()) & (levels <= high.max())).any():
            continue
        face, plane = pairs(low, high)
        if (count := count + len(face)) > _MOST_SEGMENTS:
            raise GeometryError(
                "The mesh has millions of overlapping faces. Export the shell alone."
            )
        found.append(face + index * _CHUNK)
        planes.append(plane)
    triangles = np.asfortranarray(triangles)
    face, plane = np.concatenate(found), np.concatenate(planes)
    ends = np.empty((2, 2, count), triangles.dtype if rough else float)
    in_plane = dict(zip(_IN_PLANE[axis], ends, strict=True))
    for start in range(0, count, _CUTS):
        part = slice(start, start + _CUTS)
        into = {other: values[:, part] for other, values in in_plane.items()}
        _cut_edges(triangles, face[part], axis, levels.take(plane[part]), into)
    return Slices(triangles, levels, plane, face, in_plane)


def cut(triangles: Floats, axis: int, level: float) -> Floats:
    """The segments (n, 2 ends, 3 axes) of one plane's cut."""
    faces = np.asfortranarray(within(triangles, axis, level, level))
    ends = np.full((3, 2, len(faces)), float(level))
    into = {other: ends[other] for other in _IN_PLANE[axis]}
    _cut_edges(faces, np.arange(len(faces)), axis, ends[axis, 0], into)
    return ends.T


def _cut_edges(
    triangles: Floats, face: Indices, axis: int, level: Floats, into: dict[int, Floats]
) -> None:
    """The plane parts one corner from the other two, and cuts the two edges that leave it."""
    kind = next(iter(into.values())).dtype
    a, b, c = (level > triangles.T[axis].take(face, axis=1)).view(np.int8)
    edges = (_EDGES * len(triangles)).take(a + 2 * b + 4 * c, axis=2)
    edges += face
    low, high = triangles.T[axis].take(edges).astype(kind, copy=False)
    share = (level.astype(kind, copy=False) - low) / (high - low)
    for other, ends in into.items():
        low, high = triangles.T[other].take(edges).astype(kind, copy=False)
        high -= low
        high *= share
        np.add(high, low, out=ends)


def _taken(triangles: Floats, index: Indices) -> Floats:
    """`triangles[index]`, which is several times as fast if it keeps to the order in memory."""
    if triangles.flags.f_contiguous:
        return triangles.T.take(index, axis=2).T
    return triangles[index]


def skin(grid: Floats) -> Floats:
    """Triangles over a grid of points (rows, columns, 3)."""
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)


def mirrored(half: Floats) -> Floats:
    """Both sides of a hull from one, without any wall in the centre plane."""
    low, high = extents(half, Y)
    kept = np.maximum(-low, high) > 1e-6 * max(-low.min(), high.max())
    count = int(kept.sum())
    whole = np.empty((2 * count, 3, 3), dtype=half.dtype, order="F")
    for corner in range(3):
        for axis in range(3):
            values = half[:, corner, axis][kept]
            whole[:count, corner, axis] = values
            whole[count:, 2 - corner, axis] = -values if axis == Y else values
    return whole


def closed_hull(waterlines: Floats) -> Floats:
    """A closed, outward-wound mesh from the port side's (levels going up, aft to fore, 3)."""
    grid = np.pad(waterlines, ((1, 1), (1, 1), (0, 0)), mode="edge")
    # The added border, drawn in to the centre plane, is the bottom, the deck and flat ends.
    grid[[0, -1], :, Y] = 0
    grid[:, [0, -1], Y] = 0
    side = skin(grid)
    return mirrored(side[area_vectors(side).any(axis=0)])
