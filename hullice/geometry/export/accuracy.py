"""How near a fitted surface is to the mesh: in distance, in volume, and in what ice meets."""

from collections.abc import Sequence

import numpy as np

from hullice.geometry.bow import LAYERS, Bow, Rules, bow_from_strips, strips_between
from hullice.geometry.cutting.cuts import (
    X,
    Y,
    Z,
    area_vectors,
    bounds,
    cut,
    midpoints,
    skin,
    slices,
    within,
)
from hullice.geometry.cutting.rays import scan
from hullice.geometry.cutting.waterline import entrance, main_loop
from hullice.geometry.export.fitting import Patch
from hullice.geometry.export.knuckles import normals_of
from hullice.units import Floats

_STATIONS, _RAYS = 160, 30
_FRICTION = 0.1


def shell_points(triangles: Floats, top: float) -> Floats:
    """Points of the mesh that show from either side or from below, folded onto the port side.

    Decks and bulkheads are not among them, but a rudder is.
    """
    cuts = slices(triangles, X, midpoints(*bounds(triangles, X), _STATIONS))
    heights = midpoints(bounds(triangles, Z)[0], top, _RAYS)
    breadths = midpoints(*bounds(triangles, Y), _RAYS)
    side, below = scan(cuts, Y, heights), scan(cuts, Z, breadths)
    x = cuts.levels[:, None]
    views = ((side.first, heights), (side.last, heights), (breadths, below.first))
    points = np.concatenate(
        [np.stack(np.broadcast_arrays(x, abs(y), z), axis=2).reshape(-1, 3) for y, z in views]
    )
    return points[np.isfinite(points).all(axis=1) & (points[:, Z] < top)]


def distances(points: Floats, patches: Sequence[Patch], beam: float) -> Floats:
    """From each point to the surface, which is taken as small discs in its tangent planes."""
    from scipy.spatial import KDTree

    spacing = beam / 120
    grids = [patch.points(spacing) for patch in patches]
    centres = np.concatenate([grid.reshape(-1, 3) for grid in grids])
    normals = np.concatenate([normals_of(grid).reshape(-1, 3) for grid in grids])
    tree = KDTree(centres, balanced_tree=False, compact_nodes=False)
    apart, nearest = tree.query(points, k=3)
    square = np.einsum("ijk,ijk->ij", points[:, None] - centres[nearest], normals[nearest])
    beside = np.sqrt(np.maximum(apart**2 - square**2, 0))
    return np.hypot(square, np.maximum(beside - 1.5 * spacing, 0)).min(axis=1)


def volume(patches: Sequence[Patch], draft: float, beam: float) -> float:
    """Of both sides, as the flux of y through the plating, which needs no lid."""
    side = np.concatenate([skin(patch.points(beam / 50)) for patch in patches])
    side[:, :, Z] = np.minimum(side[:, :, Z], draft)
    return float(2 * side[:, :, Y].mean(axis=1) @ area_vectors(side)[Y])


def strip(patches: Sequence[Patch], low: float, high: float, beam: float) -> Floats:
    """Fine triangles over the part of the patches between two heights."""
    parts = []
    for patch in patches:
        points = patch.points(beam / 300)
        corners = [points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]]
        heights = np.array([corner[..., Z] for corner in corners])
        met = (heights.max(axis=0) >= low) & (heights.min(axis=0) <= high)
        parts.append(np.stack([corners[k][met] for k in (0, 1, 2, 0, 2, 3)], axis=1))
    return np.concatenate(parts).reshape(-1, 3, 3)


def port_bow(triangles: Floats, level: float, depth: float, rules: Rules) -> Bow:
    band = within(triangles, Z, level - depth, level)
    cuts = (main_loop(cut(band, Z, z))[0] for z in level - np.linspace(0, depth, LAYERS + 1))
    edges = [entrance(segments, 1) for segments in cuts]
    stem = float(np.arctan2(depth, max(edges[0][0][0] - edges[-1][0][0], 0)))
    return bow_from_strips([strips_between(edges, depth, rules)], 2 * edges[0][1][-1], stem, rules)


def bow_terms(bow: Bow) -> Floats:
    """The integrals and angles from which the methods find a force."""
    plating, integrals = bow.plating, bow.integrals
    buoyancy = integrals.buoyancy_form + _FRICTION * integrals.buoyancy_friction
    flare = np.arctan(np.sin(bow.mean_waterline_angle) / np.tan(bow.mean_buttock_angle))
    return np.array(
        [
            plating.breaking_form + _FRICTION * plating.breaking_friction,
            plating.clearing_form + 2 * _FRICTION * plating.clearing_friction,
            integrals.breaking_form + _FRICTION * integrals.breaking_friction,
            max(buoyancy, 0.01 * bow.beam**2),  # a square bow has none
            np.sin(max(flare, bow.rules.least_flare)) ** -2,  # as in Lindqvist's bending
            bow.mean_buttock_angle,
            bow.mean_waterline_angle,
            bow.stem_angle,
        ]
    )
