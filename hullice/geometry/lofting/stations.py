"""From offsets or sections to a mesh: placed on their own points, and then lofted."""

from dataclasses import replace

import numpy as np

from hullice.errors import GeometryError
from hullice.geometry.cutting.cuts import X, Z, bounds, closed_hull
from hullice.geometry.hull import TOP_MARGIN, Hull
from hullice.geometry.lofting.assembly import assembled, excess
from hullice.geometry.lofting.loft import loft
from hullice.geometry.lofting.sections import keel_of, offsets_from_sections
from hullice.geometry.orienting.orientation import Direction, Frame, Orientation
from hullice.geometry.placing import (
    Placing,
    check_draft,
    draft_of,
    ends,
    find_bow,
    metres,
    table_orientation,
    upright,
)
from hullice.notes import Notes, note, warning
from hullice.readers.shapes import Offsets, Sections
from hullice.units import Floats

_FRAME = Frame(X, Direction(Z), 0.0, half=False)


def place_stations(
    shape: Offsets | Sections, placing: Placing, notes: Notes
) -> tuple[Floats, float, Orientation, Floats, Floats]:
    """The mesh heading along +x, its draft, and how the table lay.

    Then come each station's distance from the leading end, and the volumes that the mesh has too
    much, under their own such distances.
    """
    if isinstance(shape, Sections) and shape.bodies:
        shape = assembled(shape)
    points = shape.outlines if isinstance(shape, Sections) else [shape.z, shape.half_breadths]
    factor = metres(shape, [shape.x, np.concatenate([[0], *points], axis=None)[1:]], placing, notes)

    # The keel and the draft as the table gives them. The lofted surface has the last word.
    keel = factor * (keel_of(shape) if isinstance(shape, Sections) else shape.z[0])
    draft = draft_of(shape, placing, keel, _FRAME.up, factor, notes)
    if isinstance(shape, Sections):
        marks = keel + draft * np.array([1, 1 - placing.rules.band])
        table = offsets_from_sections(shape, marks / factor)
        notes.warnings.extend(table.warnings)
        notes.add(note("lofted", f"{len(table.x)} sections, lofted into a fair surface."))
    else:
        table = shape
    x, z, y = table.x * factor, table.z * factor, table.half_breadths * factor
    unfaired = closed_hull(np.stack(np.broadcast_arrays(x, y.T, z[:, None] - keel), axis=2))
    inside = float(np.clip(draft, 1e-3 * (z[-1] - keel), z[-1] - keel))
    sign = placing.table_bow or find_bow(unfaired, inside, X, shape, notes)

    x, y = sign * x[::sign], y[::sign]
    lofted = loft(x, z, y, keel + draft)
    middle = float(np.mean(bounds(lofted, X)))
    triangles, keel = upright(lofted, _FRAME, middle, 1.0)
    draft = draft_of(shape, placing, keel, _FRAME.up, factor, notes)
    check_draft(draft, bounds(triangles, Z)[1], keel, _FRAME.up, placing)
    if keel + draft > (deck := table.deck * factor) + TOP_MARGIN * draft:
        text = f"The waterline is above the top of most stations, at z = {deck:.4g} m"
        notes.add(warning("deck", f"{text}; their sides were carried straight up."))
    aft, fore = ends(triangles, draft)

    def back(x: Floats) -> Floats:
        return x - middle - aft if placing.astern else fore - x + middle

    level = (keel + draft) / factor
    at, volumes = excess(shape, level, notes) if isinstance(shape, Sections) else (x[:0], x[:0])
    surplus = np.array([back(sign * factor * at), volumes * factor**3])
    return triangles, draft, table_orientation(shape, placing, sign), back(x), surplus


def deducted(hull: Hull, back: Floats, volumes: Floats) -> Hull:
    """The hull less volumes that lie this far `back` from its leading end."""
    body = hull.need("hydrostatics")
    if abs(volumes.sum()) < 1e-4 * body.volume:
        return hull
    if (volume := float(body.volume - volumes.sum())) < 0.1 * body.volume:
        raise GeometryError("The deductions leave next to no hull. Check the file's components.")
    lcb = float(body.lcb * body.volume - volumes @ (hull.need("length") - back)) / volume
    text = (
        f"Tunnels, deductions and appendages change the volume by {volume - body.volume:+.4g} m³. "
        "They are not in the lofted surface, nor in its areas."
    )
    return replace(
        hull,
        hydrostatics=replace(body, volume=volume, lcb=lcb),
        assumptions=(*hull.assumptions, note("deducted", text)),
    )


def coarse_bow(hull: Hull, back: Floats) -> list[str]:
    """A warning if stations this far `back` from the stem cannot have given the bow's shape."""
    on_bow = np.sum((back > 0.01 * hull.bow_length) & (back < hull.bow_length))
    if hull.bow.y[hull.bow.waterline_angle > np.radians(88)].max(initial=0) > 0.04 * hull.beam:
        text = (
            "The waterline is still broad at its last station and was closed square, so the bow's "
            "angles are rough. Add stations at the stem, or use a mesh."
        )
    elif on_bow < (2 if np.ptp(hull.bow.waterline_angle) < 0.02 else 4):
        text = (
            f"Only {on_bow} stations lie between the stem and the shoulder, so the integrals "
            "may be out by a fifth or more. Add stations."
        )
    else:
        return []
    return [warning("coarse-bow", text)]
