"""The port side of half a hull's length, as the outlines of parallel cuts.

Waterlines and sections are treated alike. The triangles come turned so that the cuts are level, at
rising Z from the keel or from the ship's end, and so that each outline leaves the centre plane at
its least X. The body ends at a limit in each: one is amidships, and the other is the top.
"""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from hullice.geometry.cutting.cuts import X, Y, Z, cut, slices, spanning
from hullice.units import Floats

HAIR = 2e-5  # of the beam: what lies closer is taken as one
_EVEN_CUTS, _MESH_CUTS, _MOST_CUTS = 32, 30, 240
_UNEVEN = 3e-4  # of the beam: a bottom or a transom that is flatter than this is flat
_WIDEST_STEP = 1 / 30  # of the beam, between neighbouring outlines
_SHARES = np.linspace(0, 1, 41)


@dataclass(frozen=True, eq=False)
class Contour:
    """An outline's `points` (n, 3), and the `girth` to each.

    Girths count lengths along the ship for less than others, since its shape changes slowly there.
    """

    points: Floats
    girth: Floats

    @property
    def level(self) -> float:
        return float(self.points[0, Z])

    def at(self, girths: Floats) -> Floats:
        return np.column_stack([np.interp(girths, self.girth, axis) for axis in self.points.T])


def contours(
    triangles: Floats, limits: Floats, scale: Floats, beam: float, wanted: Floats
) -> list[Contour]:
    """Outlines at the `wanted` levels, and at as many more as the shape needs.

    `scale` is what a metre along each axis counts for in a girth.
    """
    hair = HAIR * beam
    inside = triangles[(triangles.min(axis=1) < limits).all(axis=1)]
    inside = np.asfortranarray(inside[inside[:, :, Y].max(axis=1) > hair])
    corners = np.concatenate([inside.reshape(-1, 3), cut(inside, X, limits[X]).reshape(-1, 3)])
    lowest = corners[corners[:, X] <= limits[X], Z].min()
    low, high = lowest + _UNEVEN * beam, limits[Z] - hair
    edges = _level_edges(inside, hair)
    levels = np.r_[np.linspace(low, high, _EVEN_CUTS), edges - hair, edges + hair, wanted]
    levels = np.unique(levels.clip(low, high))
    found: list[Contour] = []
    while len(levels) and len(found) < _MOST_CUTS:
        cuts = slices(inside, Z, levels)
        for index, level in enumerate(levels):
            along, out = (cuts.ends[axis][:, cuts.plane == index] for axis in (X, Y))
            if len(outline := _outline(along, out, limits[X], beam)) > 1:
                points = np.column_stack([outline, np.full(len(outline), level)])
                lengths = np.linalg.norm(np.diff(points, axis=0) * scale, axis=1)
                found.append(Contour(points, np.r_[0, lengths.cumsum()]))
        found.sort(key=lambda contour: contour.level)
        made = np.array([contour.level for contour in found])
        wide = steps(found, scale).max(axis=1) > _WIDEST_STEP * beam
        halves = (made[:-1] + made[1:])[wide & (np.diff(made) > 3 * hair)] / 2
        # The first cuts may be too fine to have an outline. The one nearest to them is sought.
        low = max([low, *levels[levels < made[0]]])
        if made[0] - low > 3 * hair:
            halves = np.r_[(low + made[0]) / 2, halves]
        levels = np.setdiff1d(halves, levels)  # a level that met nothing is not tried again
    found[0].points[:, Z] -= _UNEVEN * beam
    found[-1].points[:, Z] += hair
    return _without_cracks(found, beam)


def _without_cracks(outlines: list[Contour], beam: float) -> list[Contour]:
    """Less those that fall in a crack between loose patches, and so are smaller than both sides."""
    levels = np.array([line.level for line in outlines])
    areas = np.array([np.trapezoid(line.points[:, Y], line.points[:, X]) for line in outlines])
    rise = levels - levels[:, None]
    near = abs(rise) < 0.005 * beam
    above, below = (np.max(areas * (near & side), axis=1) for side in (rise > 0, rise < 0))
    return [*compress(outlines, areas >= 0.98 * np.minimum(above, below))]


def steps(outlines: list[Contour], scale: Floats) -> Floats:
    """From each outline to the next, the distances at even shares of their girths."""
    even = np.array([contour.at(_SHARES * contour.girth[-1]) for contour in outlines])
    return np.linalg.norm(np.diff(even, axis=0) * scale, axis=2)


def _level_edges(triangles: Floats, hair: float) -> Floats:
    """The levels that hold most of the mesh's edges, and so may hold a knuckle or a ledge."""
    edges = np.roll(triangles, 1, axis=1) - triangles
    level = abs(edges[:, :, Z]) < hair
    heights, which = np.unique((triangles[level][:, Z] / hair).round(), return_inverse=True)
    lengths = np.bincount(which, np.linalg.norm(edges[level], axis=1))
    return hair * heights[np.argsort(-lengths)[:_MESH_CUTS]]


def _outline(along: Floats, out: Floats, limit: float, beam: float) -> Floats:
    """The outermost line (n, 2) of a cut's largest piece, from its segments' ends (2, segments)."""
    import shapely

    hair = HAIR * beam
    along = limit + hair * ((along - limit) / hair).round()  # so that a transom is exactly square
    bounds = np.unique(np.minimum(along, limit))
    if len(bounds) < 2:
        return np.zeros((0, 2))
    middles = (bounds[:-1] + bounds[1:]) / 2
    segment, span = spanning(middles, along.dtype)(along.min(axis=0), along.max(axis=0))
    (a, b), (near, far) = along[:, segment], out[:, segment]
    ends = np.column_stack([bounds[span], bounds[span + 1]])
    breadths = near[:, None] + (ends - a[:, None]) * ((far - near) / (b - a))[:, None]
    order = np.lexsort((-breadths.sum(axis=1), span))
    outer = order[np.unique(span[order], return_index=True)[1]]
    outer = outer[breadths[outer].max(axis=1) > hair]
    if not len(outer):
        return np.zeros((0, 2))
    ends, breadths = ends[outer], breadths[outer].clip(0)

    # A gap in wide plating is a hole, and is bridged. Where the hull closes, another piece begins.
    gap = ends[1:, 0] - ends[:-1, 1] > 1e-3 * beam
    closed = np.minimum(breadths[1:, 0], breadths[:-1, 1]) < 0.02 * beam
    piece = np.r_[0, np.cumsum(gap & closed)]
    largest = piece == np.bincount(piece, breadths.sum(axis=1) * np.diff(ends)[:, 0]).argmax()
    line = np.column_stack([ends[largest].ravel(), breadths[largest].ravel()])
    line = np.vstack([[line[0, 0], 0], line])
    if line[-1, 0] < limit - 1e-3 * beam and line[-1, 1] < 0.02 * beam:
        line = np.vstack([line, [line[-1, 0], 0]])
    simpler = shapely.simplify(shapely.linestrings(line), 3 * hair, preserve_topology=False)
    return shapely.get_coordinates(simpler)
