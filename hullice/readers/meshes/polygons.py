"""From polygons and placed parts to one array of triangles."""

import numpy as np
from numpy.typing import NDArray

from hullice.readers.shapes import check_triangle_count, fan
from hullice.units import Floats


class Parts:
    """Triangles gathered part by part, within the limit on their number."""

    def __init__(self) -> None:
        self._parts: list[Floats] = [np.zeros((0, 3, 3))]
        self._count = 0

    def add(self, triangles: Floats) -> None:
        self._count += len(triangles)
        check_triangle_count(self._count)
        self._parts.append(triangles)

    def joined(self) -> Floats:
        return np.concatenate(self._parts)


def moved(points: Floats, matrix: Floats) -> Floats:
    """Points under a 4 by 4 transform. Mirrored triangles are wound again, to keep the outside."""
    turn = matrix[:3, :3]
    placed = (points.reshape(-1, 3) @ turn.T + matrix[:3, 3]).reshape(points.shape)
    return placed[:, ::-1] if points.ndim == 3 and np.linalg.det(turn) < 0 else placed


def angle_between(a: Floats, b: Floats) -> Floats:
    """In radians, of vectors on the last axis."""
    return np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(axis=-1))


def quad_triangles(quads: Floats) -> Floats:
    return quads[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)


def _normals(triangles: Floats) -> Floats:
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])


def triangulate(vertices: Floats, corners: NDArray[np.intp], counts: NDArray[np.intp]) -> Floats:
    """Fan each polygon, but for hollow ones, where a fan would reach outside the outline."""
    triangles = vertices.T.take(fan(corners, counts).T, axis=1).T  # in column order
    if counts.max() == 3 or abs(vertices).max() > 1e30:
        return triangles
    normals = _normals(triangles)
    owner = np.repeat(np.arange(len(counts)), counts - 2)
    whole = np.add.reduceat(normals, np.cumsum(counts - 2) - (counts - 2))[owner]
    folded = (normals * whole).sum(axis=1) < -0.01 * (whole * whole).sum(axis=1)
    if not folded.any():
        return triangles
    hollow = np.unique(owner[folded])
    starts = np.cumsum(counts) - counts
    parts = [triangles[~np.isin(owner, hollow)]]
    for face in hollow:
        pieces = flat_triangles([vertices[corners[starts[face] : starts[face] + counts[face]]]])
        parts.append(triangles[owner == face] if pieces is None else pieces)
    return np.concatenate(parts)


def flat_triangles(loops: list[Floats]) -> Floats | None:
    """A flat face within its first loop, with the others for holes; None if they cross."""
    import shapely

    spokes = loops[0] - loops[0][0]
    normal = np.cross(spokes[:-1], spokes[1:]).sum(axis=0)
    axes = np.argsort(abs(normal))  # seen along its normal, with the third axis carried as z
    outline = shapely.Polygon(loops[0][:, axes], [hole[:, axes] for hole in loops[1:]])
    if not outline.is_valid:
        return None
    mesh = shapely.get_parts(shapely.constrained_delaunay_triangles(outline))
    flat = shapely.get_coordinates(mesh, include_z=True).reshape(-1, 4, 3)[:, :3]
    pieces = flat[:, :, np.argsort(axes)]
    return pieces if _normals(pieces).sum(axis=0) @ normal > 0 else pieces[:, ::-1]
