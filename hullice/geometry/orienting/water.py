"""Leaving out a drawn water surface, or a floor: a thin sheet that reaches past the hull."""

from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from hullice.geometry.cutting.cuts import X, Y, Z, area_vectors, bounds, box_of, extents
from hullice.notes import Notes, note
from hullice.units import Floats

_WIDER = 1.2  # the sheet's outline over the hull's, by area
_THIN = 0.05  # of its breadth: waves, or a slab's thickness
_FILLED = 0.3  # of its outline: a mast and a keel lie in one plane, but make no sheet
_PAST = 0.01  # of the hull's size
_SAMPLE = 1024  # triangles, which are enough to show that most meshes have no sheet
_Flags = NDArray[np.bool_]
_Heights = tuple[float, float]


def without_water(triangles: Floats, notes: Notes) -> tuple[Floats, Floats]:
    """The other triangles, and their box. It is not yet known which axis is up."""
    points = triangles.T.reshape(3, -1)
    # A sheet holds the outermost points, which also give the box.
    outermost = np.array([[points[:, row.argmin()], points[:, row.argmax()]] for row in points])
    box = outermost.diagonal(axis1=0, axis2=2).T.astype(float)
    if not np.all(abs(box) < 1e12):
        return triangles, box
    sample = np.asfortranarray(triangles[:: len(triangles) // _SAMPLE + 1])
    for axis, across in permutations((Z, Y, X), 2):
        level = float(outermost[across, 1, axis])
        margin = min(0.2 * np.ptp(box[axis]), _THIN * _outline(box, axis).min())
        about = level - margin, level + margin
        if not _is_wider(box, _box_outside(sample, axis, about), axis):
            continue
        if (sheet := _sheet(triangles, box, axis, across, about)) is not None:
            text = f"A sheet at {'xyz'[axis]} = {level:.5g} reaches past the hull"
            notes.add(note("water", f"{text}, as a water surface does, and is left out."))
            return without_water(np.asfortranarray(triangles[~sheet]), notes)
    return triangles, box


def _sheet(
    triangles: Floats, box: Floats, axis: int, across: int, about: _Heights
) -> _Flags | None:
    """The sheet at about this height whose rim is at both sides of the box, if there is one."""
    low, high = extents(triangles, across)
    near = _in_layer(triangles, axis, about)
    sides = near & (low <= box[across, 0]), near & (high >= box[across, 1])
    if not (sides[0].any() and sides[1].any()):
        return None
    rim = sides[0] | sides[1]
    bottom, top = bounds(triangles[rim], axis)
    margin = (top - bottom) / 2 + 1e-6 * np.ptp(box[across])
    layer = bottom - margin, top + margin
    hull = _box_outside(triangles, axis, layer)
    past = min(hull[across, 0] - box[across, 0], box[across, 1] - hull[across, 1])
    if not np.ptp(hull, axis=1).all() or past < _PAST * np.ptp(hull[across]):
        return None
    low, high = extents(triangles, axis)
    sheet = (high >= layer[0]) & (low <= layer[1])
    sheet[sheet] = _joined_to(triangles[sheet], rim[sheet])
    if not _in_layer(triangles[sheet], axis, layer).all():
        sheet &= low == high  # it is joined to the hull, so only what is level can be told from it
    if not sheet.any() or not _is_wider(outline := box_of(triangles[sheet]), hull, axis):
        return None  # fins
    area = abs(area_vectors(triangles[sheet])[axis]).sum()
    return sheet if area > _FILLED * _outline(outline, axis).prod() else None


def _outline(box: Floats, axis: int) -> Floats:
    """A box's two sizes across this axis."""
    return np.delete(box[:, 1] - box[:, 0], axis)


def _is_wider(box: Floats, hull: Floats, axis: int) -> bool:
    return bool(_outline(box, axis).prod() > _WIDER * _outline(hull, axis).prod())


def _in_layer(triangles: Floats, axis: int, layer: _Heights) -> _Flags:
    low, high = extents(triangles, axis)
    return (low >= layer[0]) & (high <= layer[1])


def _box_outside(triangles: Floats, axis: int, layer: _Heights) -> Floats:
    """The box of what leaves the layer. Level faces do not count, as they may be a second sheet."""
    leaves = ~_in_layer(triangles, axis, layer) & np.less(*extents(triangles, axis))
    if not leaves.any():
        return np.zeros((3, 2))
    spans = [extents(triangles, other) for other in (X, Y, Z)]
    return np.array([(low[leaves].min(), high[leaves].max()) for low, high in spans], float)


def _joined_to(triangles: Floats, seeds: _Flags) -> _Flags:
    """The triangles that are linked to the seeds by shared corners."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    points, corners = np.unique(triangles.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    a, b, c = corners.reshape(-1, 3).T
    links = np.ones(2 * len(a)), (np.r_[a, a], np.r_[b, c])
    piece = connected_components(coo_array(links, shape=(len(points),) * 2), directed=False)[1][a]
    return np.isin(piece, piece[seeds])
