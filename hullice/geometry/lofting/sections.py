"""Sections, sampled into offsets so that they are lofted the same way."""

import numpy as np

from hullice.errors import GeometryError
from hullice.geometry.cutting.cuts import midpoints
from hullice.geometry.cutting.rays import reach
from hullice.geometry.cutting.waterline import MULTIHULL
from hullice.readers.shapes import Offsets, Sections, carried_up, centred
from hullice.units import Floats

_LEVELS = 28
_RAYS = 200


def keel_of(sections: Sections) -> float:
    """The height of the lowest point at mid-length."""
    x, low = np.array(
        sorted(
            (x, o[:, 1].min()) for x, o in zip(sections.x, sections.outlines, strict=True) if len(o)
        )
    ).T
    return float(np.interp((x[0] + x[-1]) / 2, x, low))


def offsets_from_sections(sections: Sections, marks: Floats) -> Offsets:
    """The outermost half-breadths at many heights, among them those in `marks`."""
    kept = [index for index, outline in enumerate(sections.outlines) if len(outline)]
    x, order = sections.x[kept], np.argsort(sections.x[kept], kind="stable")
    if len(np.unique(x)) < 3:
        raise GeometryError("There are fewer than three stations. Give the whole hull.")
    outlines = [sections.outlines[kept[index]] for index in order]
    outlines, doubts = centred(outlines)
    points = np.concatenate(outlines)
    (starboard, bottom), (port, top) = points.min(axis=0), points.max(axis=0)
    if not (top > bottom and port > starboard):
        raise GeometryError("The sections have no breadth or no height. Check the file.")
    # Levels are closer at the bilge, and one lies on the keel, which may be above a dome's bottom.
    midship = outlines[abs(x[order] - (x.min() + x.max()) / 2).argmin()]
    _refuse_tunnel(midship)
    keel = midship[:, 1].min()
    z = keel + (top - keel) * np.linspace(0, 1, _LEVELS) ** 1.5
    hair = 1e-6 * (top - bottom)
    if keel > bottom + 1e4 * hair:  # one just under it keeps the dome from dragging the keel down
        z = np.r_[np.linspace(bottom, keel - 1e3 * hair, 5), z]
    marks = marks[(marks > keel) & (marks < top - 1e3 * hair)]
    near = (abs(z[:, None] - marks) < 1e4 * hair).any(axis=1) & (z > keel) & (z < top)
    z = np.unique(np.r_[z[~near], marks])

    rays = np.clip(z + hair * (z == keel), bottom + hair, top - hair)
    y = np.array([_half_breadths(outline, rays) for outline in outlines])
    y = carried_up(y, share=0.5)
    # Two sections at one x mark a step in the hull.
    x = x[order] + 1e-5 * np.ptp(x) * np.r_[0, np.cumsum(np.diff(x[order]) < 1e-5 * np.ptp(x))]
    tops = [outline[:, 1].max() for outline in outlines]
    return Offsets(x, z, y, float(np.median(tops)), warnings=doubts)


def tunnel_areas(sections: Sections, level: float) -> Floats:
    """Each station's area of water, under `level`, between its outermost sides."""
    areas = np.zeros(len(sections.x))
    kept = [index for index, outline in enumerate(sections.outlines) if len(outline)]
    for index, outline in zip(kept, centred([sections.outlines[n] for n in kept])[0], strict=True):
        plating, bottom = _plating(outline), outline[:, 1].min()
        if not len(plating) or bottom >= level:
            continue
        y, z = midpoints(0, plating[:, :, 0].max(), _RAYS), midpoints(bottom, level, _RAYS)
        inner, outer = reach(plating, 1, z, 0)
        roof, _ = reach(plating, 0, y, 1)
        # A tank has plating under it, and a bottom that was left out has no inner side.
        water = (y < outer[:, None]) & (roof > z[:, None]) & (outer - inner > y[0])[:, None]
        areas[index] = 2 * water.sum() * (y[1] - y[0]) * (z[1] - z[0])
    return areas


def _plating(outline: Floats) -> Floats:
    """A section's segments, folded onto one side, less those that lie in the centre plane."""
    segments = np.stack([outline[:-1], outline[1:]], axis=1)
    segments[:, :, 0] = abs(segments[:, :, 0])
    return segments[segments[:, :, 0].any(axis=1)]


def _refuse_tunnel(midship: Floats) -> None:
    keel, half_beam, top = midship[:, 1].min(), abs(midship[:, 0]).max(), midship[:, 1].max()
    z = keel + (top - keel) * np.array([0.2, 0.4])
    inner, outer = reach(_plating(midship), 1, z, 0)
    if np.all((inner > 0.1 * half_beam) & (outer - inner > 0.1 * half_beam)):
        raise GeometryError(MULTIHULL)


def _half_breadths(outline: Floats, z: Floats) -> Floats:
    """NaN above and below the section."""
    segments = np.stack([outline[:-1], outline[1:]], axis=1)
    starboard, port = reach(segments, 1, z, 0)
    return np.fmax(port, -starboard)
