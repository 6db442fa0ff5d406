"""The main waterline, picked out of a horizontal cut."""

from dataclasses import dataclass

import numpy as np

from hullice.errors import GeometryError
from hullice.geometry.cutting.cuts import X, Y, bounds, midpoints
from hullice.geometry.cutting.rays import reach
from hullice.units import Floats

PARALLEL = 0.999  # of the full beam
MULTIHULL = (
    "This is a multihull: two or more hulls lie side by side. The methods are for monohulls; "
    "export one hull to study it alone."
)
_GAP = 5e-4  # of the length: pieces this close are one line, as between loose CAD patches
_BLADE_BREADTH = 0.12  # of the beam: two rudders together are no thicker
_BLADE_LENGTHS = 0.008, 0.08  # of the length
_RAYS = 1000
_LEVELS = 20  # to each tolerance of the parallel body
_RIPPLE_FADES_IN = 0.0005, 0.0009  # of the beam: a lower one leaves the side within the tolerance
_RIPPLE_FADES_OUT = 0.01, 0.02  # of the beam: a higher one is meant, as a reamer is
_HOLLOW_FADES_IN = 0.01, 0.03  # of the length: a shorter one lies between a mesh's facets


@dataclass(frozen=True, eq=False)
class Waterline:
    """The outer sides of a waterline, at points x that run from aft to fore."""

    x: Floats
    port: Floats
    starboard: Floats

    @property
    def breadth(self) -> Floats:
        return self.port - self.starboard

    @property
    def area(self) -> float:
        return float(np.trapezoid(self.breadth, self.x))

    def parallel_body(self) -> tuple[float, float]:
        """The aft and fore ends of the stretch within 0.1 % of the full beam, ripples aside."""
        margin = self.breadth - PARALLEL * self.breadth.max()
        aft, fore = np.flatnonzero(margin >= 0)[[0, -1]]

        def edge(inside: int, outside: int) -> float:
            pair = [min(max(outside, 0), len(margin) - 1), inside]
            return float(np.interp(0, margin[pair], self.x[pair]))

        return (
            -_past_ripples(-self.x[::-1], self.breadth[::-1], -edge(aft, aft - 1)),
            _past_ripples(self.x, self.breadth, edge(fore, fore + 1)),
        )


def _past_ripples(x: Floats, breadth: Floats, shoulder: float) -> float:
    """The fore shoulder, moved on to the end of any side that runs just inside the full beam.

    A fair waterline narrows ever faster from its widest point. Beyond a ripple it runs parallel
    again, which leaves a hollow, and the tolerance is then taken from that side's breadth. Doubtful
    ripples count in part, since any sharp limit would make the lengths jump at some draft.
    """
    # Level by level in from the full beam, how much further forward the waterline reaches.
    step = (1 - PARALLEL) / _LEVELS
    insets = np.arange(1, round(_RIPPLE_FADES_OUT[1] / step) + 1) * step
    widest_ahead = np.maximum.accumulate(breadth[::-1]) / breadth.max()
    foremost = np.interp(1 - insets, widest_ahead, x[::-1])
    gains = np.diff(foremost, prepend=foremost[0]) * np.interp(insets, _RIPPLE_FADES_OUT, [1, 0])

    reached = np.cumsum(gains) / (x[-1] - x[0])
    hollows = _convex_outline(reached) - reached
    weights = np.interp(hollows, _HOLLOW_FADES_IN, [0, 1])
    weights *= np.interp(insets, _RIPPLE_FADES_IN, [0, 1])
    # A side brings in all that is wider than itself, and one tolerance more.
    weights = np.maximum.accumulate(weights[::-1])[::-1]
    return shoulder + float(weights[:-_LEVELS] @ gains[_LEVELS:])


def _convex_outline(y: Floats) -> Floats:
    """The heights of a string that is stretched over evenly spaced points."""
    if np.diff(y, 2).max() < 1e-12:  # most waterlines, which need no slow loop
        return y
    heights = y.tolist()

    def slope(first: int, second: int) -> float:
        return (heights[second] - heights[first]) / (second - first)

    corners = [0]
    for point in range(1, len(y)):
        while len(corners) > 1 and slope(corners[-2], corners[-1]) < slope(corners[-1], point):
            corners.pop()
        corners.append(point)
    return np.interp(np.arange(len(y)), corners, y[corners])


def main_loop(segments: Floats) -> tuple[Floats, int]:
    """The segments of the hull itself, and how many detached loops were left out."""
    flat = segments[:, :, :2]
    length, beam = np.ptp(flat, axis=(0, 1))
    gap = _GAP * length
    if _joined(flat, 0.9 * gap):
        return segments, 0
    import shapely  # slow to import, and most waterlines are in one piece

    # Doubled faces would leave the line in bits, which are slow to unite.
    middles = flat.mean(axis=1)
    once = np.unique(middles[:, X] + 1j * middles[:, Y], return_index=True)[1]
    lines = shapely.get_parts(
        shapely.line_merge(shapely.multilinestrings(shapely.linestrings(flat[once])))
    )
    ribbons = shapely.buffer(shapely.simplify(lines, gap / 4), gap, quad_segs=2)
    pieces = shapely.get_parts(shapely.union_all(ribbons))
    if len(pieces) < 2:
        return segments, 0
    aft, starboard, fore, port = shapely.bounds(pieces).T
    long = fore - aft > 0.15 * length
    outlines = shapely.convex_hull(pieces)
    # One side of a hull is a line about as long as its span; a body goes there and back.
    bodies = outlines[long & (shapely.area(pieces) / (2 * gap) > 1.6 * (fore - aft))]
    _refuse_multihull(bodies)
    large = long | (port - starboard > 0.4 * beam)
    if not large.any():
        return segments, 0
    hull = shapely.convex_hull(shapely.union_all(outlines[large]))
    detached = pieces[~shapely.intersects(pieces, hull)]
    outside = shapely.contains_xy(shapely.union_all(detached), *middles.T)
    return segments[~outside], len(detached)


def _joined(flat: Floats, cell: float) -> bool:
    """Whether the segments hang together, by ends that share a square of this size."""
    x, y = (np.floor((values - values.min()) / cell) for values in flat.T)
    nodes, ends = np.unique((x * (y.max() + 1) + y).ravel(), return_inverse=True)
    root, ends = np.arange(len(nodes)), ends.reshape(2, -1)
    while (ends := root[ends[:, ends[0] != ends[1]]]).size:
        np.minimum.at(root, ends.max(axis=0), ends.min(axis=0))
        while ((higher := root[root]) != root).any():
            root = higher
    return not root.any()


def without_blades(segments: Floats) -> tuple[Floats, int]:
    """The waterline less any rudder that is joined to it, and how many ends had one."""
    count = 0
    for _ in range(2):  # each end in turn is brought aft
        if (root := _blade_root(segments)) is not None:
            segments, count = _ahead_of(segments, root), count + 1
        segments = segments * [-1, 1, 1]
    return segments, count


def _blade_root(segments: Floats) -> float | None:
    """Where a thin blade at the aft end meets the hull, if there is one.

    Seen from aft, a hull's own end widens steadily, however fine it is. A blade stops widening
    well short of the hull, or ends on a transom.
    """
    aft, fore = bounds(segments, X)
    length = fore - aft
    met = reach(segments, Y, midpoints(*bounds(segments, Y), _RAYS), X)[0]
    thin = round(_BLADE_BREADTH * _RAYS)
    distance = np.append(0, np.sort(np.nan_to_num(met - aft, nan=length))) / length
    steps = np.diff(distance[: thin + 1])
    start, end = distance[steps.argmax() :][:2]
    if end - start < 0.15 * distance[thin]:
        start = end = distance[thin]
        if distance[2 * thin] > 1.05 * end:
            return None
    if not _BLADE_LENGTHS[0] < end < _BLADE_LENGTHS[1] or distance[2 * thin] > 0.3:
        return None
    # The root is the last of the narrowest places.
    x = aft + length * (np.linspace(start, end, 200) - 1e-6)
    starboard, port = reach(segments, X, x, Y)
    breadth = np.nan_to_num(port - starboard)
    breadth[:20] = np.inf if start < end else 0  # a plate's own tip is no neck
    return float(x[breadth <= breadth.min() + 1e-6 * length][-1])


def _ahead_of(segments: Floats, x: float) -> Floats:
    kept = segments[segments[:, :, X].max(axis=1) > x]
    for end in (0, 1):
        beyond = kept[:, end, X] < x
        tip, other = kept[beyond, end], kept[beyond, 1 - end]
        kept[beyond, end] += (other - tip) * ((x - tip[:, X]) / (other - tip)[:, X])[:, None]
    return kept


def _refuse_multihull(bodies: Floats) -> None:
    import shapely

    # Wells and tanks may lie side by side within one hull.
    # Shapely 2.1.0 fails on a view of its other argument.
    bodies = bodies[~shapely.contains_properly(bodies[:, None].copy(), bodies).any(axis=0)]
    aft, starboard, fore, port = shapely.bounds(bodies).T
    abreast = (aft[:, None] < fore) & (fore[:, None] > aft) & (starboard[:, None] > port)
    if abreast.any():
        raise GeometryError(MULTIHULL)


def _filled(grid: Floats, values: Floats) -> Floats:
    """Bridge the rays that slipped through a gap."""
    hit = ~np.isnan(values)
    if not hit.any():
        raise GeometryError("The waterline has no breadth. Check `up=` and `draft=`.")
    return np.interp(grid, grid[hit], values[hit])


def sides(segments: Floats) -> Waterline:
    aft, fore = bounds(segments, X)
    x = np.linspace(aft, fore, 2001)
    margin = 1e-6 * (fore - aft)
    starboard, port = reach(segments, X, np.clip(x, aft + margin, fore - margin), Y)
    return Waterline(x, _filled(x, port), _filled(x, starboard))


def entrance(segments: Floats, side: int) -> tuple[Floats, Floats]:
    """The foremost x at each half-breadth y, on the port (+1) or starboard (-1) side."""
    segments = segments * [1, side, 1]
    half_beam = bounds(segments, Y)[1]
    if half_beam <= 0:
        raise GeometryError("The waterline has only one side. Check `up=` and `bow=`.")
    y = np.linspace(0, half_beam, 1001)
    rays = np.clip(y, 1e-9 * half_beam, (1 - 1e-6) * half_beam)
    foremost = _filled(y, reach(segments, Y, rays, X)[1])
    # A ray through a seam meets a bulkhead or the stern. No point of a bow lies aft of one
    # further out, so this closes the seam; it also bridges the notch of a forked bow.
    return np.maximum.accumulate(foremost[::-1])[::-1], y


def open_ends(segments: Floats) -> tuple[bool, bool]:
    """Whether the aft and the fore end lack plating across the middle of the beam."""
    aft, fore = bounds(segments, X)
    first, last = reach(segments, Y, midpoints(*bounds(segments, Y), 50)[20:30], X)
    middle = (aft + fore) / 2
    return not np.any(first < middle), not np.any(last > middle)


def open_share(segments: Floats) -> float:
    """The share of the waterline's length along which a side is missing."""
    starboard, port = reach(segments, X, midpoints(*bounds(segments, X), 400), Y)
    return float(np.mean(~(port > starboard)))
