"""Finding which way is up, and where the centre plane lies."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullice.errors import GeometryError, InputError
from hullice.geometry.cutting.cuts import X, Y, Z, midpoints, slices
from hullice.geometry.cutting.rays import Scan, scan
from hullice.notes import warning
from hullice.units import Floats

_STATIONS, _RAYS = 32, 48
_SYMMETRIC = 0.02
_STEP = 0.03  # of the largest waterplane, from one level to the next
_CHECK_UP = "Give `up=`; 'hullice geometry --plot' shows the hull."


@dataclass(frozen=True)
class Direction:
    axis: int
    sign: int = 1

    def __str__(self) -> str:
        return f"{'+' if self.sign > 0 else '-'}{'xyz'[self.axis]}"


def direction(text: str, option: str) -> Direction:
    match = re.fullmatch(r"([-+]?)([xyz])", str(text).strip().lower())
    if not match:
        raise InputError(f"`{option}=` must be one of +x, -x, +y, -y, +z and -z, not {text!r}.")
    return Direction("xyz".index(match[2]), -1 if match[1] == "-" else 1)


@dataclass(frozen=True)
class Orientation:
    """How a file was read, whether that was given, declared or found from the shape.

    `bow` and `up` are on the file's own axes, and going astern does not change them. `unit` is the
    metres in one of the reader's coordinates, before any scaling.
    """

    bow: Direction
    up: Direction
    unit: float


@dataclass(frozen=True)
class Frame:
    """How a hull lies in its file. `centre` is the centre plane's place on the third axis."""

    along: int
    up: Direction
    centre: float
    half: bool
    doubts: tuple[str, ...] = ()
    yaw: float = 0.0  # if it is turned in plan; it must then be straightened and looked at again

    @property
    def across(self) -> int:
        return 3 - self.along - self.up.axis


@dataclass(frozen=True, eq=False)
class _View:
    """The sections along one of the two short axes: rays' hits, and each section's extremes."""

    x: Floats
    hits: Scan
    sides: Floats

    @cached_property
    def size(self) -> float:
        return float(np.ptp(self.sides))

    @cached_property
    def middle(self) -> float:
        return float(np.median(np.mean(self.sides, axis=0)))

    @cached_property
    def asymmetry(self) -> float:
        off = abs((self.hits.first + self.hits.last) / 2 - self.middle)
        return float(np.nanmean(off) / self.size)

    def centreline(self) -> tuple[float, float]:
        """The slope of the line that the sections are centred on, and the asymmetry about it."""
        middles = (self.hits.first + self.hits.last) / 2
        seen = ~np.isnan(middles).all(axis=1)
        x, middles = self.x[seen], middles[seen]
        centres, half = np.nanmedian(middles, axis=1), len(x) // 2
        if not half:
            return 0.0, 1.0
        slope = np.median((centres[-half:] - centres[:half]) / (x[-half:] - x[:half]))
        off = middles - slope * x[:, None]
        return float(slope), float(np.nanmean(abs(off - np.nanmedian(off))) / self.size)

    @cached_property
    def strays(self) -> list[float]:
        """How far the sections are from lining up along each side, as a share of the size."""
        return [float(np.quantile(abs(s - np.median(s)), 0.93)) / self.size for s in self.sides]

    @property
    def flush_side(self) -> float:
        """Where the sections line up best; on a box, where both do, the side nearer the origin."""
        places = np.median(self.sides, axis=1).tolist()
        return places[min((0, 1), key=lambda i: (round(self.strays[i], 2), abs(places[i])))]

    @property
    def is_half(self) -> bool:
        flush, other = sorted(self.strays)
        if self.asymmetry > _SYMMETRIC:
            return flush < 0.03 or flush < 0.15 * other
        return flush < 0.003 and other > 0.03

    @property
    def symmetric(self) -> bool:
        return self.asymmetry <= _SYMMETRIC and not self.is_half

    @property
    def half_at_origin(self) -> bool:
        return self.is_half and abs(self.flush_side) < 0.01 * self.size


def find_frame(
    triangles: Floats,
    box: Floats,
    bow: Direction | None,
    up: Direction | None,
    askew: float = 2e-3,
    usual_up: Direction | None = None,
) -> Frame:
    """The longest axis is the length, the mirror plane gives the beam, and hulls widen upward.

    A centreline that strays over `askew` of the beam from end to end is given as a yaw. The
    format's `usual_up` holds unless the shape clearly has another.
    """
    if bow and up and bow.axis == up.axis:
        raise InputError(f"`bow='{bow}'` and `up='{up}'` are on one axis. Change one of them.")
    low, high = box.T
    size = high - low
    along = (
        bow.axis
        if bow
        else max((a for a in (X, Y, Z) if not up or a != up.axis), key=size.__getitem__)
    )
    # Of two candidates, the later is the customary up: z before y, and y before x.
    first, second = (axis for axis in (X, Y, Z) if axis != along)
    x = midpoints(low[along], high[along], _STATIONS)
    sections = slices(triangles, along, x)
    met = np.bincount(sections.plane, minlength=len(x)) > 0
    views = {
        ray: _View(
            x,
            scan(sections, ray, midpoints(low[other], high[other], _RAYS)),
            sections.sides(ray)[:, met],
        )
        for ray, other in ((first, second), (second, first))
    }
    if min(size) < 1e-4 * max(size) or any(
        np.isnan(v.hits.first).all() or not v.size for v in views.values()
    ):
        raise GeometryError("The surface is flat or scattered, and not a hull. Check the export.")

    lines = {axis: view.centreline() for axis, view in views.items() if not up or axis != up.axis}
    mirror = min(lines, key=lambda axis: lines[axis][1] + (1e-3 if axis == second else 0))
    slope, asymmetry = lines[mirror]
    if asymmetry < _SYMMETRIC and abs(slope) * size[along] > askew * size[mirror]:
        return Frame(along, Direction(3 - along - mirror), 0.0, False, yaw=float(np.arctan(slope)))

    doubts = []
    if up:
        vertical = up.axis
    else:
        vertical, sure = _vertical(views[first], views[second], first, second)
        # A wall-sided hull with a flat deck has two mirror planes, and so shows no up of its own.
        alike = all(view.asymmetry < 1e-3 and view.symmetric for view in views.values())
        if usual_up and usual_up.axis != along and (alike or not sure):
            vertical, sure = usual_up.axis, alike or vertical == usual_up.axis
        if not sure:
            text = f"The shape does not show clearly which way is up; the {'xyz'[vertical]} axis"
            doubts.append(warning("up", f"{text} was taken. {_CHECK_UP}"))
    across = views[3 - along - vertical]
    centre = across.flush_side if across.is_half else across.middle
    if across.is_half and abs(centre) < 0.002 * across.size:
        centre = 0.0  # the rest is noise
    if up is None:
        uprightness = _uprightness(across, centre)
        up = Direction(vertical, -1 if uprightness < -0.35 else 1)
        if up.sign < 0:
            text = f"The hull widens towards {up}, which was taken as up. That is unusual."
            doubts.append(warning("up", f"{text} {_CHECK_UP}"))
        elif uprightness < -0.15:
            text = f"The hull may be upside down; {up} was taken as up."
            doubts.append(warning("up", f"{text} {_CHECK_UP}"))
    return Frame(along, up, centre, across.is_half, tuple(doubts))


def straightened(triangles: Floats, frame: Frame) -> Floats:
    """A copy turned in plan, so that its centreline lies along the axis."""
    cos, sin = np.cos(frame.yaw), np.sin(frame.yaw)
    along, across = triangles[:, :, frame.along], triangles[:, :, frame.across]
    turned = triangles.copy(order="F")
    turned[:, :, frame.along], turned[:, :, frame.across] = (
        along * cos + across * sin,
        across * cos - along * sin,
    )
    return turned


def _vertical(a: _View, b: _View, first: int, second: int) -> tuple[int, bool]:
    """The vertical axis of the two, and whether the shape left no doubt."""
    if a.symmetric or b.symmetric:
        flip = not a.symmetric or (b.symmetric and a.asymmetry > b.asymmetry + 1e-3)
        (mirror, level), (other, upright) = (
            ((b, second), (a, first)) if flip else ((a, first), (b, second))
        )
        # A wall-sided half hull is nearly symmetric from top to bottom, but not about the origin.
        wall_sided = other.half_at_origin and abs(mirror.middle) > 0.01 * mirror.size
        if wall_sided and (flip or mirror.asymmetry > 2e-3):
            return level, mirror.asymmetry > 2e-3
        return upright, True
    if a.is_half != b.is_half:
        # A heeled hull's deck edge is flush too, but it does not lie at the origin.
        if a.is_half:
            return second, True
        return (first, True) if b.half_at_origin else (second, False)
    if not a.is_half:
        return (second if a.asymmetry < 1.5 * b.asymmetry else first), False
    # A flat deck or keel is as flush as the centre plane, which tends to lie at the origin.
    if abs(min(a.strays) - min(b.strays)) > 0.01:
        return (second if min(a.strays) < min(b.strays) else first), True
    if a.half_at_origin != b.half_at_origin:
        return (second if a.half_at_origin else first), True
    return second, False


def _uprightness(across: _View, centre: float) -> float:
    """The signs that up is at the positive end, added together. Each is from -1 to 1.

    A ship's waterplanes grow longer upward. They also grow larger, but for tumblehome.
    """
    reach = np.fmax(abs(across.hits.first - centre), abs(across.hits.last - centre))
    areas = np.nansum(reach, axis=0)
    lengths = areas / np.maximum(np.nan_to_num(reach).max(axis=0), 1e-300)
    areas, lengths = (values / max(values.max(), 1e-300) for values in (areas, lengths))
    # Large waterplanes count most, and a step such as a deck no more than a steep side.
    weights = np.minimum(areas[1:], areas[:-1]) ** 4

    def trend(values: Floats) -> float:
        growth = np.clip(np.diff(values), -_STEP, _STEP)
        return float(weights @ growth / (weights @ abs(growth) + _STEP / 3))

    signs = trend(lengths) + trend(areas) / 2
    if _has_deckhouse(areas):
        signs += 0.7
    if _has_deckhouse(areas[::-1]):
        signs -= 0.3  # it may be a box keel
    return signs


def _has_deckhouse(areas: Floats) -> bool:
    """Whether the waterplanes step down to a smaller one, which then goes on for some levels."""
    deck, house, higher = areas[:-4], areas[1:-3], areas[4:]
    return bool(np.any((deck - house > 0.2) & (house > 0.06) & (higher > 0.7 * house)))
