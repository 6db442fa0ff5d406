"""Lofting offsets into a fair, closed mesh."""

from functools import partial

import numpy as np

from hullice.errors import GeometryError
from hullice.geometry.cutting.cuts import closed_hull
from hullice.geometry.lofting.cubics import hermite
from hullice.geometry.lofting.fairing import FairWaterline, fair_ends, fair_waterline
from hullice.units import Floats

_END = 0.35  # of the length: this much of each end moves with the stem or the stern as a whole
_OVERHANG = 0.04  # of the length: the furthest that a stem is lofted past the last station
_MOST_ADDED = 0.02  # of the length, to the waterline that the ship floats at
_END_POINTS, _MIDDLE_POINTS, _LEVELS = 140, 16, 80


def loft(x: Floats, z: Floats, half_breadths: Floats, level: float) -> Floats:
    """A mesh through half-breadths at (stations x, heights z), both rising.

    Tables often stop at the forward perpendicular. Waterlines that the last station cuts short run
    on to their stems, unless that adds much to the one at `level`.
    """
    wet = np.flatnonzero(half_breadths.any(axis=0))

    # An empty waterline under the hull is its keel, and one above it the top of a bulb.
    kept = np.arange(max(wet[0] - 1, 0), wet[-1] + 1)
    if len(kept) < 2:
        raise GeometryError("The offsets have breadth on only one waterline. Give at least two.")
    y = half_breadths[:, wet]
    sterns, stems = (
        fair_ends(-x[::-1], z[wet], y[::-1], 0),
        fair_ends(x, z[wet], y, _OVERHANG * (x[-1] - x[0])),
    )
    back, fore = (np.interp(level, z[wet], [end.x for end in ends]) for ends in (sterns, stems))
    if fore - x[-1] > _MOST_ADDED * (fore + back):
        stems = fair_ends(x, z[wet], y, 0)
    lines = dict(zip(wet, map(partial(fair_waterline, x), y.T, sterns, stems), strict=True))
    length = max(line.fore - line.aft for line in lines.values())
    rows = []
    for j in kept:
        line = lines[wet[abs(wet - j).argmin()]]
        at = _points_along(line, length)
        rows.append([at, line.half_breadth(at) if j in lines else np.zeros_like(at)])
    z, (along, across) = z[kept], np.array(rows).transpose(1, 2, 0)

    steps = np.linspace(0, len(z) - 1, (len(z) - 1) * max(_LEVELS // len(z), 1) + 1)
    levels = np.interp(steps, np.arange(len(z)), z)
    mesh_x, mesh_y = _rising(z, along, across, levels)
    mesh_x, mesh_y = np.maximum.accumulate(mesh_x), np.maximum(mesh_y, 0)
    grid = np.stack([mesh_x, mesh_y, np.broadcast_to(levels, mesh_x.shape)], axis=2)
    return closed_hull(grid.transpose(1, 0, 2))


def _rising(z: Floats, x: Floats, y: Floats, at: Floats) -> Floats:
    """Curves up the hull through like points (points, waterlines), giving x and y `at` heights.

    A curve's slope leans towards the gentler of its two chords, so it does not bulge above a
    bilge. x and y share the weights; otherwise a kink in the stem would bend flat plating.
    """
    step = np.diff(z)
    chords = np.diff([x, y]) / step
    taper = abs(np.gradient(y, axis=0)) / np.maximum(np.gradient(x, axis=0), 1e-9 * np.ptp(x))
    taper = np.minimum(np.maximum(taper[:, 1:], taper[:, :-1]), 1)
    size = abs(chords[1]) + taper * abs(chords[0]) + 1e-12
    lower = size[:, 1:] * (2 * step[1:] + step[:-1])
    upper = size[:, :-1] * (step[1:] + 2 * step[:-1])
    inner = (lower * chords[..., :-1] + upper * chords[..., 1:]) / (lower + upper)
    beside = inner if len(z) > 2 else chords
    first, last = ((3 * chords[..., [end]] - beside[..., [end]]) / 2 for end in (0, -1))
    slopes = np.concatenate([first, inner, last], axis=2)
    return hermite(z, np.array([x, y]), slopes[..., :-1], slopes[..., 1:], at)


def _points_along(line: FairWaterline, length: float) -> Floats:
    """The same number of points on every waterline, like ones at like distances from the ends."""
    end = min(_END * length, 0.48 * (line.fore - line.aft))
    back = end * np.linspace(0, 1, _END_POINTS) ** 1.6  # closer at the tip, where a round end turns
    middle = np.linspace(line.aft + end, line.fore - end, _MIDDLE_POINTS)[1:-1]
    return np.concatenate(
        [line.aft + back[:-1:2], [line.aft + end], middle, line.fore - back[::-1]]
    )
