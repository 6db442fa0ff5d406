"""Volume, wetted area and sections of the body below the waterline."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hullice.geometry.cutting.cuts import (
    X,
    Y,
    Z,
    area_vectors,
    box_of,
    chunks,
    cut,
    midpoints,
    slices,
    under,
    within,
)
from hullice.geometry.cutting.rays import Scan, facings, scan
from hullice.geometry.cutting.waterline import Waterline
from hullice.units import Floats

ICED_FROM = 0.3  # of the length, from aft
STATIONS, LEVELS, _BUTTOCKS = 48, 96, 64
_Cells = NDArray[np.bool_]


@dataclass(frozen=True)
class Hydrostatics:
    """The immersed body, in metres. `lcb` is from the aft end of the waterline.

    `bulb_area` is the section at the stem and `bulb_height` its centroid above the keel.
    `front_area` and `plan_area` are the outlines, from ahead and from below, of the part that
    broken ice covers: that ahead of 0.3 L.
    """

    volume: float
    wetted_area: float
    lcb: float
    midship_area: float
    transom_area: float
    bulb_area: float
    bulb_height: float
    front_area: float
    plan_area: float


@dataclass(frozen=True, eq=False)
class _Envelope:
    """The body as rays from outside see it."""

    x: Floats
    sections: Floats
    breadths: Floats  # (stations, layers)
    layer: float
    volume: float
    wetted_area: float
    leaky: bool
    wells: Floats  # (stations, buttocks): the area of each cell that is open water at the waterline
    y: Floats
    hollow: float  # the volume of moonpools and tunnels


def hydrostatics(
    triangles: Floats, level: float, length: float, waterline: Waterline
) -> tuple[Hydrostatics, float, list[str], list[str]]:
    """The body below `level` and its waterplane's area, with what was assumed and what is doubtful.

    A sum over the faces is exact, but only for one closed skin wound one way. It is used where
    it agrees with the outer envelope, and the envelope is used otherwise.
    """
    volume, area = face_sums(triangles, level)
    box = _wet_box(triangles, level)
    # A quick look is enough for a clean mesh.
    for stations in (STATIONS, 192) if volume else (192,):
        envelope = _envelope(triangles, level, box, stations)
        # The rays place a hollow's walls only to the nearest cell.
        agrees = abs(volume - envelope.volume) <= 0.003 * envelope.volume + 0.05 * envelope.hollow
        if agrees and area <= 1.02 * envelope.wetted_area and not envelope.wells.any():
            break
    assumptions, doubts = [], []
    if not agrees:
        volume, area = envelope.volume, envelope.wetted_area
        assumptions.append(
            "The mesh is not one closed skin: volume and wetted area are its outer envelope's."
        )
        if envelope.leaky:
            doubts.append(
                "The plating has large holes below the waterline, so volume and open-water "
                "resistance are unsure. Close the mesh and export it again."
            )
    elif area > 1.02 * envelope.wetted_area:
        area = envelope.wetted_area  # bulkheads enclose no volume, but they are not wetted
    ahead = 1.001 * length
    bulb_area, bulb_height = _section(triangles, ahead, level) if box[1, X] > ahead else (0.0, 0.0)
    body = Hydrostatics(
        volume=volume,
        wetted_area=area,
        lcb=float(envelope.x @ envelope.sections / max(envelope.sections.sum(), 1e-300)),
        midship_area=float(envelope.sections.max()),
        transom_area=_section(triangles, 0.001 * length, level)[0],
        bulb_area=bulb_area,
        bulb_height=bulb_height,
        **iced_areas(envelope.x, envelope.breadths, envelope.layer, waterline),
    )
    return body, _waterplane_area(envelope, waterline), assumptions, doubts


def _waterplane_area(envelope: _Envelope, waterline: Waterline) -> float:
    """Within the waterline's outer sides, less moonpools and the water between skegs."""
    port, starboard = (
        np.interp(envelope.x, waterline.x, side, left=0, right=0)[:, None]
        for side in (waterline.port, waterline.starboard)
    )
    inside = (envelope.y > starboard) & (envelope.y < port)
    return waterline.area - float(envelope.wells[inside].sum())


def iced_areas(x: Floats, breadths: Floats, layer: float, waterline: Waterline) -> dict[str, float]:
    """From the outer breadths at (stations x, layers of this depth)."""
    start, step = ICED_FROM * waterline.x[-1], x[1] - x[0]
    x, breadths = x[x > start], breadths[x > start]
    # The waterline is known finely, so the coarse envelope adds only what projects under it.
    above = np.interp(x, waterline.x, waterline.breadth, right=0)
    projecting = np.maximum(breadths.max(axis=1) - above, 0).sum() * step
    along = np.linspace(start, waterline.x[-1], 1401)
    plan = np.trapezoid(np.interp(along, waterline.x, waterline.breadth), along)
    return {
        "front_area": float(breadths.max(axis=0, initial=0).sum() * layer),
        "plan_area": float(plan + projecting),
    }


def face_sums(triangles: Floats, level: float) -> tuple[float, float]:
    """Volume and wetted area by the divergence theorem; zeros if the skin is not consistent."""
    sums, cut_through = np.zeros(3), [triangles[:0]]
    for chunk in chunks(triangles, 1 << 14):
        # A face with two wet corners is the whole of it less its dry tip.
        if (wet := under(chunk[:, :, Z].T, level)).all():
            sums += _fluxes(chunk, level, None)
        elif wet.any():
            sums += _fluxes(chunk, level, wet.sum(axis=0) > 1)
            cut_through.append(within(chunk, Z, level, level))
    crossing = np.concatenate(cut_through, dtype=float)
    count = (crossing[:, :, Z] < level).sum(axis=1)
    for corners, sign in ((1, 1.0), (2, -1.0)):
        sums += sign * _fluxes(_tips(crossing[count == corners], level, corners == 1), level, None)
    by_depth, by_breadth, area = sums
    consistent = abs(by_depth - by_breadth) < 1e-3 * abs(by_depth)
    return (float(abs(by_depth)), float(area)) if consistent else (0.0, 0.0)


def _tips(faces: Floats, level: float, wet: bool) -> Floats:
    """Each face shrunk onto its one wet, or one dry, corner until it ends at the waterline."""
    alone = (faces[:, :, Z] < level) == wet
    tip = faces[alone][:, None]
    rise = np.where(alone, 1.0, faces[:, :, Z] - tip[:, :, Z])
    return tip + (faces - tip) * ((level - tip[:, :, Z]) / rise)[:, :, None]


def _fluxes(faces: Floats, level: float, counted: NDArray[np.bool_] | None) -> Floats:
    normal = area_vectors(faces)
    if counted is not None:
        normal *= counted
    area = np.sqrt((normal * normal).sum(axis=0))
    depth = (faces[:, 0, Z] + faces[:, 1, Z] + faces[:, 2, Z]) / 3 - level
    breadth = (faces[:, 0, Y] + faces[:, 1, Y] + faces[:, 2, Y]) / 3
    terms = depth * normal[Z], breadth * normal[Y], area
    return np.array([term.sum(dtype=float) for term in terms])


def _wet_box(triangles: Floats, level: float) -> Floats:
    """The least and the greatest corner of what lies under `level`."""
    corners = []
    for chunk in chunks(triangles):
        if (wet := under(chunk[:, :, Z].T, level)).all():
            corners.append(box_of(chunk))
        elif wet.any():
            points = chunk.T.reshape(3, -1).compress(wet.ravel(), axis=1)
            corners += [box_of(points.T), cut(chunk, Z, level).T.reshape(3, -1)]
    return box_of(np.concatenate(corners, axis=1).T).T


def _envelope(triangles: Floats, level: float, box: Floats, stations: int) -> _Envelope:
    low, high = box
    x, y = midpoints(low[X], high[X], stations), midpoints(low[Y], high[Y], _BUTTOCKS)
    dx, dy = x[1] - x[0], y[1] - y[0]
    # A layer begins at the keel, so that a flat bottom is met exactly above a dome or a rudder.
    layers = max(round(LEVELS * level / (level - min(low[Z], 0))), 1)
    dz = level / layers
    z = level - dz * (np.arange(max(layers, round((level - low[Z]) / dz)))[::-1] + 0.5)

    cuts = slices(triangles, X, x)
    side, below = scan(cuts, Y, z, normals=True), scan(cuts, Z, y, normals=True)
    heights = midpoints(low[Z], level, stations // 8)
    planes = slices(triangles, Z, heights)
    ahead = scan(planes, X, y, normals=True)
    breadths, between, hollow = _interior(side, below, y, z, level)
    water = hollow.sum(axis=2) * dy
    sections = np.maximum(breadths - water, 0).sum(axis=1) * dz

    # The last face that a ray from below meets is wetted only if water lies over it, as on a bulb.
    # Over a doubled bottom or a tank top there is hull.
    over = np.searchsorted(z, below.last).clip(max=len(z) - 1)
    covered = np.take_along_axis(between & ~hollow, over[:, None], axis=1)[:, 0]
    tops = (below.last < level) & (below.last > below.first) & ~covered
    # nx² + ny² + nz² = 1, so the area is the sum of three projections, each weighted by its n.
    area = (
        side.facing.sum() * dx * dz
        + below.facing[0, below.first < level].sum() * dx * dy
        + below.facing[1, tops].sum() * dx * dy
        + ahead.facing.sum() * dy * (heights[1] - heights[0])
    )
    if hollow.any():
        # The walls of a moonpool or a tunnel lie between the first hit and the last.
        solid = between & ~hollow
        walls = _walls(solid, hollow)
        area += facings(cuts, Y, z, y)[walls].sum() * dx * dz
        layer = abs(z - heights[:, None]).argmin(axis=1)
        solid = solid[:, layer].transpose(1, 2, 0)
        shut_in = (
            np.maximum.accumulate(solid, 2) & np.maximum.accumulate(solid[..., ::-1], 2)[..., ::-1]
        )
        walls = _walls(solid, shut_in & hollow[:, layer].transpose(1, 2, 0))
        area += facings(planes, X, y, x)[walls].sum() * dy * (heights[1] - heights[0])
    volume = float(sections.sum() * dx)
    from_below = np.nansum(np.maximum(level - below.first, 0)) * dx * dy
    return _Envelope(
        x,
        sections,
        breadths,
        dz,
        volume,
        float(area),
        leaky=bool(from_below > 1.1 * volume),
        wells=(hollow[:, -1] & ~(below.first < level)) * dx * dy,
        y=y,
        hollow=float(water.sum() * dx * dz),
    )


def _interior(
    side: Scan, below: Scan, y: Floats, z: Floats, level: float
) -> tuple[Floats, _Cells, _Cells]:
    """The outer breadths, the cells (stations, z, y) within them, and which of those are water."""
    # A ray that is stopped only once went through a hole: take that side from the other.
    once = side.last - side.first < 1e-6 * (y[1] - y[0])
    port = np.where(once, abs(side.last), side.last)
    starboard = np.where(once, -port, side.first)
    # Rays from the side span the water between two skegs or shafts; rays from below do not.
    between = (y > starboard[:, :, None]) & (y < port[:, :, None])
    roof = np.where(below.first < level, below.first, np.nan)[:, None, :]
    # With no plating overhead it is water only between two bodies, and else a hole in the bottom.
    outside = (np.isnan(roof) & (side.hits > 2)[:, :, None]) | (roof > z[:, None])
    return np.nan_to_num(port - starboard), between, between & outside


def _walls(solid: _Cells, water: _Cells) -> _Cells:
    """Where the one gives way to the other, between neighbours on the last axis."""
    return (solid[..., 1:] & water[..., :-1]) | (water[..., 1:] & solid[..., :-1])


def _section(triangles: Floats, x: float, level: float) -> tuple[float, float]:
    """The immersed area of the section at `x`, and the height of its centroid."""
    cuts = slices(within(triangles, X, x, x), X, np.array([x]))
    if not len(cuts.plane) or (bottom := cuts.ends[Z].min()) >= level:
        return 0.0, 0.0
    y, z = (
        midpoints(cuts.ends[Y].min(), cuts.ends[Y].max(), 8 * _BUTTOCKS),
        midpoints(bottom, level, LEVELS),
    )
    side = scan(cuts, Y, z)
    hollow = _interior(side, scan(cuts, Z, y), y, z, level)[2]
    outer = np.nan_to_num(side.last - side.first)
    breadth = np.maximum(outer - hollow.sum(axis=2) * (y[1] - y[0]), 0)[0]
    if not breadth.any():
        return 0.0, 0.0
    return float(breadth.mean() * (level - bottom)), float(breadth @ z / breadth.sum())
