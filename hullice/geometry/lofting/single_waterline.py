"""A hull known only by one waterline and the flare along it."""

from dataclasses import replace

import numpy as np

from hullice.errors import GeometryError, InputError
from hullice.geometry.bow import Rules, Strips, bow_from_strips, middles, nodes
from hullice.geometry.cutting.waterline import Waterline
from hullice.geometry.hull import Hull
from hullice.geometry.lofting.fairing import fair, fair_ends, fair_waterline
from hullice.geometry.placing import ASTERN, Placing, metres, table_orientation
from hullice.notes import Notes, guess, warning
from hullice.readers.shapes import FlaredWaterline
from hullice.units import Floats


def hull_from_waterline(shape: FlaredWaterline, placing: Placing, name: str, notes: Notes) -> Hull:
    if placing.trim or placing.waterline is not None:
        raise InputError(
            "A single waterline cannot be cut again. Leave out `waterline=` and `trim=`."
        )
    factor = metres(shape, [shape.x, shape.half_breadth], placing, notes)
    x, y = shape.x * factor, shape.half_breadth * factor
    sign = placing.table_bow or _finer_end(x, y, notes)
    orientation = table_orientation(shape, placing, sign)
    if placing.astern:
        sign = -sign
        notes.add(ASTERN)
    hull = _measured(
        sign * x[::sign], y[::sign], shape.flare[::sign], placing.draft, name, placing.rules
    )
    return replace(hull, orientation=orientation)


def _finer_end(x: Floats, y: Floats, notes: Notes) -> int:
    tenth = 0.1 * np.ptp(x)
    aft, fore = y[[0, -1]] + np.interp([x[0] + tenth, x[-1] - tenth], x, y)
    if abs(aft - fore) < 0.1 * y.max():
        text = "The two ends are too alike to tell which is the bow; +x was taken (`bow=`)."
        notes.add(warning("bow", text))
        return 1
    notes.add(
        guess("bow", f"The bow is at {'+x' if fore < aft else '-x'}, the finer end (`bow=`).")
    )
    return 1 if fore < aft else -1


def _measured(
    x: Floats, y: Floats, flare: Floats, draft: float | None, name: str, rules: Rules
) -> Hull:
    """From points that run towards the bow at +x, and the section's flare in radians."""
    beam = 2 * float(y.max())
    if not 0 < beam < 10 * np.ptp(x) < 1000 * beam or y[-1] > 0.45 * beam:
        raise GeometryError(
            "The waterline must narrow from the full beam to the stem. "
            "Check its units, `bow=` and `astern=`."
        )
    (stern,) = fair_ends(-x[::-1], np.zeros(1), y[::-1, None], 0)
    (stem,) = fair_ends(x, np.zeros(1), y[:, None], x[-1] - x[-2])
    line = fair_waterline(x, y, stern, stem)
    at = line.aft + (line.fore - line.aft) * np.sin(np.linspace(0, np.pi / 2, 4001))
    half = line.half_breadth(at)
    edge_x, edge_y = np.r_[line.fore, at[::-1]], np.r_[0, np.maximum.accumulate(half[::-1])]
    rises = np.r_[True, np.diff(edge_y) > 0]
    node_x, node_y = nodes(edge_x[rises], edge_y[rises], rules)
    alpha = np.arctan2(np.diff(node_y), -np.diff(node_x))

    # At a round stem the section lies flat, and its flare says nothing of the slope. So the
    # buttock angle of the nearest other point is carried on to it.
    usable = (abs(flare) < np.radians(89)) & (x <= line.fore) & (x >= line.aft)
    if usable.sum() < 2:
        raise GeometryError("The flare is 90° nearly everywhere. Give it from the vertical.")
    hair = 1e-6 * np.ptp(x)
    back, on = np.maximum(x[usable] - hair, line.aft), np.minimum(x[usable] + hair, line.fore)
    angle = np.arctan2(line.half_breadth(back) - line.half_breadth(on), on - back)
    girth = np.append(0, np.cumsum(np.hypot(np.diff(at), np.diff(half))))
    slopes = np.tan(flare[usable]) * np.cos(angle)
    known, wanted = np.interp(x[usable], at, girth), middles(np.interp(node_x, at, girth))
    slope = fair(known, slopes)(np.clip(wanted, known[0], known[-1]))
    ahead = wanted > known[-1]
    slope[ahead] *= np.sin(alpha[ahead]) / max(np.sin(angle[-1]), 0.1)
    strips = Strips(node_x - line.aft, node_y, slope)
    stem_angle = float(np.arctan2(np.sin(alpha[0]), max(strips.slope[0], 0)))

    waterline = Waterline(at - line.aft, half, -half)
    shoulder_aft, shoulder = waterline.parallel_body()
    whole = half[0] < 0.98 * half.max()  # it narrows again, so the stern is there too
    lacks = "volume, wetted area or open-water resistance"
    if not whole:
        lacks = f"length, waterplane area, {lacks}"
    return Hull(
        name=name,
        length=float(line.fore - line.aft) if whole else None,
        beam=beam,
        draft=draft,
        bow_length=float(waterline.x[-1] - shoulder),
        parallel_length=shoulder - shoulder_aft if whole else None,
        waterplane_area=waterline.area if whole else None,
        bow=bow_from_strips([strips], beam, stem_angle, rules),
        waterline=waterline,
        assumptions=(f"This single waterline gives no {lacks}.",),
    )
