"""Rays within the planes that cut a mesh."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hullice.geometry.cutting.cuts import Indices, Slices, spanning
from hullice.units import Floats

_SEGMENTS = 1 << 14  # at a time


def _hits(across: Floats, along: Floats, grid: Floats) -> Iterator[tuple[Floats, Indices, Indices]]:
    """Where rays, set out on `grid`, meet segments; and the segment and the ray.

    The segments' coordinates (2 ends, n) are given `across` and `along` the rays.
    """
    pairs = spanning(grid, across.dtype)
    for start in range(0, across.shape[1], _SEGMENTS):
        (a, b), (near, far) = (ends[:, start : start + _SEGMENTS] for ends in (across, along))
        item, line = pairs(np.minimum(a, b), np.maximum(a, b))
        a, b, near, far = (values.take(item) for values in (a, b, near, far))
        yield near + (grid.take(line) - a) / (b - a) * (far - near), start + item, line


def _cell_hits(
    cuts: Slices, ray: int, columns: Floats
) -> Iterator[tuple[Floats, Indices, Indices]]:
    """The same in every plane, with the rays numbered plane after plane."""
    (across,) = (ends for axis, ends in cuts.ends.items() if axis != ray)
    for depth, item, column in _hits(across, cuts.ends[ray], columns):
        yield depth, item, cuts.plane.take(item) * len(columns) + column


def reach(segments: Floats, axis: int, grid: Floats, ray: int) -> tuple[Floats, Floats]:
    """The first and last hit of each ray on a plane cut; NaN where it meets nothing."""
    first, last = np.full((2, len(grid)), np.nan)
    for depth, _, line in _hits(segments[:, :, axis].T, segments[:, :, ray].T, grid):
        np.fmin.at(first, line, depth)
        np.fmax.at(last, line, depth)
    return first, last


@dataclass(frozen=True)
class Scan:
    """The first and last hit of a grid of parallel rays (NaN for none).

    `hits` counts the faces that each ray meets. `facing` holds the cosine between the ray and the
    surface's normal at the first and at the last, if that was asked for.
    """

    first: Floats
    last: Floats
    hits: Floats
    facing: Floats


def scan(cuts: Slices, ray: int, columns: Floats, normals: bool = False) -> Scan:
    """Cast rays along `ray` within each plane, at sorted `columns` along the third axis."""
    shape = len(cuts.levels), len(columns)
    first, last = np.full((2, shape[0] * shape[1]), np.nan)
    hits, met = np.zeros(len(first)), np.full((2, len(first)), -1)
    for depth, item, cell in _cell_hits(cuts, ray, columns):
        np.add.at(hits, cell, 1.0)
        np.fmin.at(first, cell, depth)
        np.fmax.at(last, cell, depth)
        for outermost, segment in ((first, met[0]), (last, met[1])) if normals else ():
            seen = (depth == outermost.take(cell)).nonzero()[0]
            segment[cell.take(seen)] = item.take(seen)
    facing = np.zeros(met.shape)
    facing[met >= 0] = cuts.facing(met[met >= 0], ray)
    return Scan(
        first.reshape(shape), last.reshape(shape), hits.reshape(shape), facing.reshape(2, *shape)
    )


def facings(cuts: Slices, ray: int, columns: Floats, points: Floats) -> Floats:
    """As `scan`, but the facing of whatever each ray meets between one of `points` and the next.

    The array is (planes, columns, points - 1), with zero where nothing is met.
    """
    found = np.zeros((len(cuts.levels) * len(columns), len(points) + 1))
    for depth, item, cell in _cell_hits(cuts, ray, columns):
        found[cell, np.searchsorted(points, depth)] = cuts.facing(item, ray)
    return found[:, 1:-1].reshape(len(cuts.levels), len(columns), -1)
