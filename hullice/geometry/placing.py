"""Placing a shape: its unit, which way it lies, its draft and its trim."""

from dataclasses import dataclass

import numpy as np

from hullice.errors import GeometryError, InputError
from hullice.geometry.bow import Rules
from hullice.geometry.cutting.cuts import X, Z, bounds, box_of, cut, mirrored
from hullice.geometry.hull import TOP_MARGIN, cut_level
from hullice.geometry.measuring import waterline_cut
from hullice.geometry.orienting.heading import heading
from hullice.geometry.orienting.orientation import (
    Direction,
    Frame,
    Orientation,
    direction,
    find_frame,
    straightened,
)
from hullice.geometry.orienting.water import without_water
from hullice.notes import Notes, guess, note, warning
from hullice.readers.shapes import Mesh, Offsets, Shape
from hullice.units import Floats, length_unit

MOST_UNITS = 500  # no ship is longer in metres
ASTERN = note("astern", "Going astern: the stern is measured as the bow.")


@dataclass(frozen=True)
class Placing:
    """The user's hull options, in metres. Lengths are those of the hull after scaling."""

    draft: float | None = None
    waterline: float | None = None
    trim: float = 0.0
    unit: float | None = None
    bow: Direction | None = None
    up: Direction | None = None
    scale: float = 1.0
    astern: bool = False
    rules: Rules = Rules()  # noqa: RUF009

    @property
    def table_bow(self) -> int | None:
        """A table's axes are fixed, and only the bow's end is open."""
        if (self.bow and self.bow.axis != X) or self.up not in (None, Direction(Z)):
            raise InputError(
                "In a table x is the length and z is up. Give only `bow='+x'` or `bow='-x'`, and "
                "name the columns of a list of points as x, y and z."
            )
        return self.bow.sign if self.bow else None


def place_mesh(mesh: Mesh, placing: Placing, notes: Notes) -> tuple[Floats, float, Orientation]:
    """The whole hull heading along +x, its draft, and how it lay.

    The mesh's array may be moved in place.
    """
    triangles, yaw = np.asfortranarray(mesh.triangles), 0.0
    box: Floats = np.empty((3, 0))
    if len(triangles):
        triangles, box = without_water(triangles, notes)
    factor = metres(mesh, list(box), placing, notes)
    bow = placing.bow or (direction(mesh.bow, "bow") if mesh.bow else None)
    up = placing.up or (direction(mesh.up, "up") if mesh.up else None)
    usual_up = direction(mesh.usual_up, "up") if mesh.usual_up else None
    for askew in (2e-3, 1e-5, 1e-5, 1e-5, np.inf):
        if not (frame := find_frame(triangles, box, bow, up, askew, usual_up)).yaw:
            break
        triangles, yaw = straightened(triangles, frame), yaw + frame.yaw
        box = box_of(triangles)
    if yaw:
        off = f"{abs(np.degrees(yaw)):.2g}° off the {'xyz'[frame.along]} axis"
        notes.add(note("yaw", f"The hull lay {off}, and was straightened."))
    if up is None:
        notes.add(guess("up", f"Up is {frame.up}, found from the shape (`up=`)."))
    notes.warnings.extend(frame.doubts)
    triangles, keel = upright(triangles, frame, box[frame.along].mean(), factor)
    if frame.half:
        plane = f"{'xyz'[frame.across]} = {frame.centre:.6g}"
        notes.add(note("half", f"A half hull, mirrored about {plane}."))
        triangles = mirrored(triangles)
    draft = draft_of(mesh, placing, keel, frame.up, factor, notes)
    check_draft(draft, float(triangles[:, :, Z].max()), keel, frame.up, placing)
    if bow is None:
        bow = Direction(frame.along, find_bow(triangles, draft, frame.along, mesh, notes))
    if bow.sign < 0:
        triangles[:, :, :2] *= -1
    return triangles, draft, Orientation(bow, frame.up, unit_of(mesh, placing))


def table_orientation(shape: Shape, placing: Placing, bow_sign: int) -> Orientation:
    return Orientation(Direction(X, bow_sign), Direction(Z), unit_of(shape, placing))


def unit_of(shape: Shape, placing: Placing) -> float:
    return placing.unit or shape.unit or 1.0


def metres(shape: Shape, coordinates: list[Floats], placing: Placing, notes: Notes) -> float:
    """The factor from the file's coordinates to the hull's metres."""
    if not all(values.size for values in coordinates):
        raise GeometryError("The file holds no surface. Export the hull as a mesh or as offsets.")
    spans = np.array([(values.min(), values.max()) for values in coordinates], dtype=float)
    if not np.all(abs(spans) < 1e12):
        raise GeometryError("Some coordinates are NaN or out of all range. Export the file again.")
    length = float(np.ptp(spans, axis=1).max())
    unit = placing.unit or shape.unit
    if unit is None:
        if length * min(placing.scale, 1) > MOST_UNITS:
            raise InputError(
                f"The hull is {length:,.0f} units long, over the {MOST_UNITS} that can be metres, "
                "and the file declares no unit. Give `units='mm'` (or cm, ft, in, m)."
            )
        notes.add(guess("unit", "The file declares no unit; metres are assumed (`units=`)."))
    elif placing.unit is None and unit != 1:
        notes.add(guess("unit", f"The file declares its unit as {length_unit(unit)} (`units=`)."))
    factor, cure = unit_of(shape, placing) * placing.scale, "Check `units=` and `scale=`."
    if not 1e-3 < length * factor < 1e5:
        raise InputError(f"The hull would be {length * factor:.3g} m long. {cure}")
    if length * factor > MOST_UNITS:
        notes.add(warning("size", f"The hull is {length * factor:,.0f} m long. {cure}"))
    if placing.scale != 1:
        text = "the draft and the waterline are those of the scaled hull"
        notes.add(note("scale", f"Scaled by {placing.scale:g}; {text}."))
    return factor


def upright(source: Floats, frame: Frame, middle: float, factor: float) -> tuple[Floats, float]:
    """The triangles in metres with z up from the keel amidships, and the keel's old height."""
    heights = cut(source, frame.along, middle)[:, :, frame.up.axis] * frame.up.sign
    if not heights.size:  # a seam between patches, just amidships
        heights = source[:, :, frame.up.axis] * frame.up.sign
    keel = float(heights.min())
    in_place = source.flags.f_contiguous and (frame.along, frame.up.axis) == (X, Z)
    triangles = source if in_place else np.empty(source.shape, source.dtype, order="F")
    moves = (
        (frame.along, 1, middle),
        (frame.across, 1, frame.centre),
        (frame.up.axis, frame.up.sign, keel * frame.up.sign),
    )
    for new, (old, sign, origin) in enumerate(moves):
        if origin or not in_place:
            np.subtract(source[:, :, old], float(origin), out=triangles[:, :, new])
        if sign * factor != 1:
            triangles[:, :, new] *= sign * factor
    return triangles, keel * factor


def draft_of(
    shape: Shape, placing: Placing, keel: float, up: Direction, factor: float, notes: Notes
) -> float:
    """The draft above a keel at this height, from the user's choice or else the shape's own."""
    if placing.draft is not None:  # in a table of offsets, it is above the table's own baseline
        return placing.draft - keel if isinstance(shape, Offsets) else placing.draft
    if placing.waterline is not None:
        return up.sign * placing.waterline - keel
    if shape.waterline is None:
        raise InputError(
            "The draft is missing. Give `draft=` (above the keel) or `waterline=` (from the "
            "file's origin)."
        )
    if not shape.waterline:
        notes.add(guess("draft", "The waterline is at z = 0, as the format has it (`draft=`)."))
    return up.sign * shape.waterline * factor - keel


def check_draft(draft: float, top: float, keel: float, up: Direction, placing: Placing) -> None:
    """Refuse a waterline that misses a hull of this height above its keel."""
    if 1e-3 * top < draft <= top * (1 + TOP_MARGIN):
        return
    asked, span = f"A draft of {draft:g} m", f"0 to {top:.5g} m above its keel"
    if draft != placing.draft:
        low, high = sorted(up.sign * (keel + height) + 0.0 for height in (0, top))
        asked = f"The waterline at {'xyz'[up.axis]} = {up.sign * (keel + draft):g} m"
        span = f"{low:.5g} to {high:.5g} m"
    raise GeometryError(
        f"{asked} misses the hull, which reaches from {span} (up is {up}). "
        "Give a height in that range, or check the file's unit (`units=`) and `up=`."
    )


def ends(triangles: Floats, draft: float) -> tuple[float, float]:
    return bounds(waterline_cut(triangles, cut_level(triangles, draft))[0], X)


def find_bow(triangles: Floats, draft: float, axis: int, shape: Shape, notes: Notes) -> int:
    custom = direction(shape.usual_bow or "+x", "bow")
    by_format = bool(shape.usual_bow) and custom.axis == axis
    usual = custom.sign if by_format else int(axis == X)
    sign, sure = heading(triangles, draft, usual, by_format)
    bow = Direction(axis, sign)
    if sure:
        why = (
            "as is usual in this format" if by_format and sign == usual else "found from the shape"
        )
        notes.add(guess("bow", f"The bow is at {bow}, {why} (`bow=`)."))
    else:
        text = f"The shape does not show for sure which end is the bow; {bow} was taken."
        notes.add(warning("bow", f"{text} Give `bow=`; 'hullice geometry --plot' shows the hull."))
    return sign


def set_afloat(triangles: Floats, draft: float, placing: Placing, notes: Notes) -> None:
    """Trim a hull that heads along +x, and turn it if it goes astern, in place."""
    if trim := placing.trim:
        aft, fore = ends(triangles, draft)
        angle = np.arctan(trim / (fore - aft))
        if abs(trim) >= 2 * draft:
            raise GeometryError(
                f"A trim of {trim:g} m lifts an end of the keel clear. Reduce `trim=`."
            )
        x, z = triangles[:, :, X] - (aft + fore) / 2, triangles[:, :, Z] - draft
        if z.max() < TOP_MARGIN * draft or abs(trim) / 2 > z.max():
            raise GeometryError(
                f"With a trim of {trim:g} m the waterline leaves the hull, which reaches "
                f"{z.max() + draft:.5g} m above its keel. Reduce `trim=` or the draft."
            )
        triangles[:, :, X] = x * np.cos(angle) - z * np.sin(angle)
        triangles[:, :, Z] = x * np.sin(angle) + z * np.cos(angle) + draft
        end = "stern" if trim > 0 else "bow"
        notes.add(note("trim", f"Trimmed {abs(trim):g} m by the {end}, about mid-length."))
    if placing.astern:
        triangles[:, :, :2] *= -1
        notes.add(ASTERN)
