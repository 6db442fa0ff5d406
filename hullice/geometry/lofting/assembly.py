"""A hull of several bodies: one outer surface to loft, and the volume that this gets wrong."""

from dataclasses import replace

import numpy as np

from hullice.errors import GeometryError
from hullice.geometry.cutting.waterline import MULTIHULL
from hullice.geometry.lofting.sections import tunnel_areas
from hullice.notes import Notes, warning
from hullice.readers.shapes import Body, Sections
from hullice.units import Floats

_THIN = 0.06  # of the beam: a rudder, a fin or a skeg, which adds volume but is not lofted
_STEP = 2e-4  # of the length: bodies this close meet
_MOST_LEVELS = 600


def assembled(sections: Sections) -> Sections:
    """The half sections of all the bodies together.

    At each height the bodies' breadths add up, but never beyond the outermost side. So halves
    and sponsons join, an overlap counts once, and twin skegs become one of their joint breadth.
    """
    added = [body for body in sections.bodies if body.share > 0]
    points = np.concatenate([outline for body in added for outline in body.outlines])
    (low, bottom), (high, top) = points.min(axis=0), points.max(axis=0)
    # Levels a hair each side of every corner keep flat bottoms and decks flat.
    corners, hair = np.unique(points[:, 1]), 1e-7 * (top - bottom)
    if len(corners) > _MOST_LEVELS:
        ends = [end(o[:, 1]) for body in added for o in body.outlines for end in (min, max)]
        corners = np.unique(np.r_[ends, np.linspace(bottom, top, _MOST_LEVELS)])
    z = np.unique(np.r_[corners - hair, corners + hair])
    tables = [np.array([_across(outline, z) for outline in body.outlines]) for body in added]
    widest = max(table[:, 0].max() for table in tables)
    lofted = [(b, t) for b, t in zip(added, tables, strict=True) if t[:, 0].max() > _THIN * widest]
    if not lofted:
        raise GeometryError("The sections have no breadth or no height. Check the file.")

    x = _stations([body for body, _ in lofted])
    solid, outer = np.zeros((2, len(x), len(z)))
    for body, table in lofted:
        breadth, side = _between(body.x, table, x).swapaxes(0, 1)
        solid, outer = solid + breadth / 2, np.maximum(outer, side)
    y = np.minimum(solid, outer)
    if abs(low + high) > 0.3 * (high - low):
        raise GeometryError(
            "The hull's components do not lie evenly about the centre plane. Check their sides "
            "and shifts."
        )
    along = abs(x - (x[0] + x[-1]) / 2) <= 0.3 * np.ptp(x)
    under = abs(z - (0.7 * bottom + 0.3 * top)) <= 0.15 * (top - bottom)
    gaps = (outer - y)[along][:, under if under.any() else z < (bottom + top) / 2]
    if gaps.size and np.median(gaps) > 0.1 * outer.max():
        raise GeometryError(MULTIHULL)

    # Where one body carries on from another, their two stations are one.
    same = (np.diff(x) < 3 * _STEP * np.ptp(x)) & (
        abs(np.diff(y, axis=0)).mean(1) < 0.005 * y.max()
    )
    kept = np.r_[True, ~same]
    return replace(sections, x=x[kept], outlines=[_outline(row, z) for row in y[kept]])


def excess(sections: Sections, level: float, notes: Notes) -> tuple[Floats, Floats]:
    """Positions, and the volume under `level` that the outer surface has too much at each."""
    if not sections.bodies:
        order = np.argsort(sections.x, kind="stable")
        x = sections.x[order]
        return x, _lengths(x) * tunnel_areas(sections, level)[order]
    outer = Body("", sections.x, sections.outlines, -2.0)  # both sides of the half sections
    bodies = [outer, *sections.bodies]
    side = np.array([_across(outline, np.array([level]))[1, 0] for outline in outer.outlines])
    for body in sections.bodies:
        own = np.array([_across(outline, np.array([level]))[1, 0] for outline in body.outlines])
        if body.share < 0 and np.any(own > 0.98 * np.interp(body.x, outer.x, side)):
            text = f"The deduction {body.name} cuts the side at the waterline, but only comes off"
            notes.add(warning("deduction", f"{text} the volume. If it shapes the bow, use a mesh."))
    volumes = [
        -body.share * _lengths(body.x) * [_area(outline, level) for outline in body.outlines]
        for body in bodies
    ]
    return np.concatenate([body.x for body in bodies]), np.concatenate(volumes)


def _stations(bodies: list[Body]) -> Floats:
    """The largest body's own stations, and a lesser one's only beyond those.

    A station put in between two of a hull's would bend its stem.
    """
    step = _STEP * np.ptp(np.concatenate([body.x for body in bodies]))
    x: list[float] = []
    spans: list[tuple[float, float]] = []
    for body in bodies:
        joints = [at for low, high in spans for at in (low - step, high + step)]
        own = [*body.x, *(at for at in joints if body.x[0] < at < body.x[-1])]
        x += [at for at in own if not any(a - step / 2 < at < b + step / 2 for a, b in spans)]
        spans.append((body.x[0], body.x[-1]))
    return np.unique(x)


def _between(stations: Floats, table: Floats, x: Floats) -> Floats:
    """A body's table at other stations, with zeros beyond its ends."""
    place = np.interp(x, stations, np.arange(len(stations)))
    before = place.astype(int)
    share = (place - before)[:, None, None]
    rows = (1 - share) * table[before] + share * table[np.minimum(before + 1, len(table) - 1)]
    return rows * ((x >= stations[0]) & (x <= stations[-1]))[:, None, None]


def _across(outline: Floats, z: Floats) -> Floats:
    """At heights z: the breadth within a closed outline, and its furthest side from y = 0."""
    (y0, z0), (y1, z1) = outline[:-1].T, outline[1:].T
    rising = (z1 >= z[:, None]) * 1.0 - (z0 >= z[:, None])
    y = y0 + (y1 - y0) * (z[:, None] - z0) / np.where(z1 == z0, 1, z1 - z0)
    return np.array([abs((rising * y).sum(axis=1)), abs(rising * y).max(axis=1, initial=0)])


def _area(outline: Floats, level: float) -> float:
    """∫ y dz along the part of an outline that is under `level`."""
    (y0, z0), (y1, z1) = outline[:-1].T, outline[1:].T
    start, end = np.minimum(z0, level), np.minimum(z1, level)
    y = y0 + (y1 - y0) * ((start + end) / 2 - z0) / np.where(z1 == z0, 1, z1 - z0)
    return float(abs(y @ (end - start)))


def _lengths(x: Floats) -> Floats:
    """The length of hull that each station stands for."""
    return np.diff(np.r_[x[0], (x[1:] + x[:-1]) / 2, x[-1]])


def _outline(y: Floats, z: Floats) -> Floats:
    """From the keel to the deck edge, above which the loft carries the side on."""
    if not y.any():  # the tip of a stem or a stern
        return np.array([[0, z[-2]]])
    first, last = np.flatnonzero(y)[[0, -1]]
    return np.column_stack([np.r_[0, y[first : last + 1]], np.r_[z[first], z[first : last + 1]]])
