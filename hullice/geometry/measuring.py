"""Measuring a hull from its triangles, and the doubts that its shape raises."""

from dataclasses import replace

import numpy as np

from hullice.errors import GeometryError
from hullice.geometry.bow import LAYERS, Rules, bow_from_strips, strips_between
from hullice.geometry.cutting.cuts import X, Y, Z, bounds, cut, within
from hullice.geometry.cutting.hydrostatics import Hydrostatics, hydrostatics
from hullice.geometry.cutting.waterline import (
    Waterline,
    entrance,
    main_loop,
    open_ends,
    open_share,
    sides,
    without_blades,
)
from hullice.geometry.hull import Hull, cut_level
from hullice.units import Floats

_SEAM = 3e-4  # of the draft


def _past_seams(triangles: Floats, level: float) -> Floats:
    """The cut at `level`, or just under it where loose patches leave a crack along that level."""
    near = within(triangles, Z, level * (1 - _SEAM), level)
    at, under = (cut(near, Z, z) for z in (level, level * (1 - _SEAM)))
    girths = [np.hypot(*(ends[:, 1, :Z] - ends[:, 0, :Z]).T).sum() for ends in (at, under)]
    return at if girths[0] >= 0.97 * girths[1] else under


def waterline_cut(triangles: Floats, level: float, *, rudders: bool = True) -> tuple[Floats, int]:
    """The main waterline's segments, and how many detached loops and `rudders` were left out."""
    segments = _past_seams(triangles, level)
    if not len(segments) or not np.ptp(segments[:, :, :2], axis=(0, 1)).all():
        raise GeometryError("The waterline meets no plating. Check `draft=`, `trim=` and `up=`.")
    segments, detached = main_loop(segments)
    segments, joined = without_blades(segments) if rudders else (segments, 0)
    return segments, detached + joined


def measure(triangles: Floats, draft: float, name: str, rules: Rules | None = None) -> Hull:
    """Float a whole hull that heads along +x, with z up from its keel.

    The array becomes the hull's own, and is moved in place to the hull's origin.
    """
    rules = rules or Rules()
    level = cut_level(triangles, draft)
    depth = rules.band * draft
    band = within(triangles, Z, level - depth - 2 * _SEAM * draft, level)
    upper, detached = waterline_cut(band, level)

    (aft, fore), (starboard, port) = bounds(upper, X), bounds(upper, Y)
    length, beam = fore - aft, port - starboard
    origin = np.array([aft, (port + starboard) / 2, 0], dtype=triangles.dtype)
    triangles[:, :, :Z] -= origin[:Z]
    cuts = [upper]
    for z in upper[0, 0, Z] - np.linspace(0, depth, LAYERS + 1)[1:]:
        segments = _past_seams(band, z)
        # Only what lies ahead of the stem or outside the beam can disturb the entrance.
        inside = (
            len(segments) and segments[:, :, X].max() <= fore and np.ptp(segments[:, :, Y]) <= beam
        )
        cuts.append(segments if inside else waterline_cut(band, z, rudders=detached > 0)[0])
    cuts = [segments - origin for segments in cuts]
    upper = cuts[0]

    edges = [[entrance(segments, side) for segments in cuts] for side in (1, -1)]
    rake = float(np.mean([layers[0][0][0] - layers[-1][0][0] for layers in edges]))
    strips = [strips_between(layers, depth, rules) for layers in edges]
    bow = bow_from_strips(strips, beam, float(np.arctan2(depth, max(rake, 0))), rules)

    waterline = sides(upper)
    if waterline.breadth.max() < 0.3 * beam:
        raise GeometryError(
            "The waterline has only one side, but is not a half hull's. Check `up=` and `bow=`, "
            "or export both sides."
        )
    body, waterplane, assumptions, doubts = hydrostatics(triangles, level, length, waterline)
    if body.volume < 1e-3 * length * beam * draft:
        raise GeometryError("The surface encloses no volume below the waterline. Check `up=`.")
    # The cut lies a hair under the waterline; the slab between belongs to the volume.
    body = replace(body, volume=body.volume + waterplane * (draft - level))
    if detached:
        what = "loops or thin blades" if detached > 1 else "loop or thin blade"
        doubts.append(
            f"{detached} detached {what} in the waterline (a bulb's top or a rudder) left out of "
            "the length, the beam and the bow."
        )
    if rake < -0.05 * depth:
        doubts.append(
            "The hull runs forward under the stem (a bulb or a ram); "
            "the stem angle is taken as 90°."
        )
    doubts += _shape_doubts(waterline, upper, body, draft)
    doubts += _bulge_doubts(waterline, upper, beam)
    shoulder_aft, shoulder = waterline.parallel_body()
    triangles.flags.writeable = False
    return Hull(
        name=name,
        length=length,
        beam=beam,
        draft=draft,
        bow_length=float(waterline.x[-1] - shoulder),
        parallel_length=shoulder - shoulder_aft,
        waterplane_area=waterplane,
        bow=bow,
        waterline=waterline,
        hydrostatics=body,
        triangles=triangles,
        assumptions=tuple(assumptions),
        warnings=tuple(doubts),
    )


def _bulge_doubts(waterline: Waterline, segments: Floats, beam: float) -> list[str]:
    """The bow ends near the widest point, so a bulge on the side draws parallel body into it."""
    x, breadth = waterline.x, waterline.breadth
    widest = segments[:, :, X].flat[abs(segments[:, :, Y]).argmax()]
    parallel = abs(np.gradient(breadth, x)) < 1e-3
    narrower = (breadth > 0.6 * beam) & (breadth < 0.997 * beam)
    if np.mean(parallel & narrower & (x > widest)) < 0.05:
        return []
    return [
        f"The waterline widens again at x = {widest:.4g} m, aft of a parallel side. That "
        "can lengthen the bow, and raise the resistance severalfold. Remove the fender, "
        "protruding plate or wrong offset there."
    ]


def _shape_doubts(
    waterline: Waterline, segments: Floats, body: Hydrostatics, draft: float
) -> list[str]:
    """Signs that the file was not read as meant."""
    length, beam = np.ptp(waterline.x), waterline.breadth.max()
    doubts = []
    if (missing := open_share(segments)) > 0.02:
        doubts.append(
            f"The plating is missing along {missing:.0%} of the waterline: the mesh has holes, "
            "or its top edge is under water. Check the draft and the mesh."
        )
    elif np.mean(abs(waterline.port + waterline.starboard)) > 0.04 * beam:
        doubts.append(
            "The waterline is not symmetric about the centreline. If the hull is turned or "
            "heeled in its file, align it with the axes; the bow is the mean of its two sides."
        )
    aft, fore = open_ends(segments)
    if fore or (aft and body.transom_area > 0.8 * body.midship_area):  # a transom may be left open
        doubts.append(
            f"The waterline is open at its {'fore' if fore else 'aft'} end, so part of the hull "
            "may be missing. Check that the file is whole."
        )
    if body.volume > 1.2 * waterline.area * draft:
        doubts.append(
            "The hull is larger under water than at the waterline: the deck may be submerged, "
            "or the hull upside down. Check `draft=` and `up=`."
        )
    return doubts + proportion_doubts(float(length), beam, draft)


def proportion_doubts(length: float, beam: float, draft: float) -> list[str]:
    if 1.5 <= length / beam <= 20 and 0.8 <= beam / draft <= 20:
        return []
    return [
        f"Length {length:.4g} m, beam {beam:.4g} m and draft {draft:.4g} m are not a ship's "
        "proportions. Check `units=`, `draft=`, `up=` and `bow=`."
    ]
