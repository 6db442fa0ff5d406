"""A sheet of level ice, known by the hole that the ship has made in it."""

import numpy as np

from hullice.simulation.outline import Outline
from hullice.units import Floats

_NODES = 16  # along the edge, to a cusp's radius


class Sheet:
    """It begins at x = 0. The hole is kept only near the bow, so that each break costs the same.

    `edge` has the hole's nodes, from aft up the starboard side and down the port side, with one
    on the stem's track. `along`
    is their distance along it. Further aft of the stem than `reach`, no ice meets the bow.
    """

    def __init__(self, outline: Outline, thickness: float, radius: float) -> None:
        import shapely

        self.radius, self._centreline = radius, outline.centreline
        self.reach = outline.shoulder - radius
        self._kept = outline.shoulder - 3 * radius
        self._half_width = float(np.ptp(outline.y)) + 4 * radius
        self._underside = shapely.simplify(
            shapely.Polygon(_underside(outline, thickness, self.reach, self._kept)), thickness / 100
        )
        self._become(shapely.box(self._kept, -self._half_width, 0, self._half_width))

    def break_off(self, chord: Floats, radius: float) -> float:
        """Take away the ice within `radius` of a chord, and return its area."""
        import shapely

        return self._open(shapely.buffer(shapely.linestrings(chord), radius, quad_segs=8))

    def crush(self, stem: float) -> float:
        """Take away the ice that is crushed through its whole thickness, and return its area."""
        import shapely

        return self._open(shapely.transform(self._underside, lambda xy: np.add(xy, (stem, 0))))

    def follow(self, stem: float) -> float:
        """Forget the channel well astern of the bow, and return the area crushed on the way."""
        import shapely

        aft, wide = stem + self._kept, 2 * self._half_width
        if aft < self.edge[0, 0] + 2 * self.radius:
            return 0
        area = self.crush(stem)  # which leaves the hole in one piece at the window's edge
        window = shapely.box(aft, -wide, self.edge[:, 0].max() + self.radius, wide)
        self._become(shapely.intersection(self._hole, window))
        return area

    def wedge_angle(self, first: np.ndarray, last: np.ndarray) -> Floats:
        """The angle of ice about contacts between these nodes: π on a straight edge.

        It is seen from the middle of each contact, to the edge one radius beyond its two ends.
        """
        edge = self.edge[:, 0] + 1j * self.edge[:, 1]
        middle = (edge[first] + edge[last]) / 2
        before = np.interp(self.along[first] - self.radius, self.along, edge) - middle
        after = np.interp(self.along[last] + self.radius, self.along, edge) - middle
        return np.angle(after * before.conj()) % (2 * np.pi)

    def _open(self, water: object) -> float:
        import shapely

        before = self._hole.area
        self._become(shapely.union(self._hole, water))
        return float(self._hole.area - before)

    def _become(self, hole: object) -> None:
        import shapely

        # Ice that has water all round it is loose, and is left out with the inner rings.
        ring = max(shapely.get_parts(hole), key=shapely.area).exterior
        self._hole = shapely.polygons(ring)
        edge = shapely.get_coordinates(shapely.segmentize(ring, self.radius / _NODES))[:-1]
        edge = _with_nodes_at(edge if ring.is_ccw else edge[::-1], self._centreline)
        self.edge = np.roll(edge, -edge[:, 0].argmin(), axis=0)
        self.along = np.append(0, np.cumsum(np.hypot(*np.diff(self.edge, axis=0).T)))


def _with_nodes_at(edge: Floats, y: float) -> Floats:
    """With a node wherever the edge crosses this y."""
    off = edge[:, 1] - y
    at = np.flatnonzero(off[:-1] * off[1:] < 0)
    x = edge[at, 0] + (edge[at + 1, 0] - edge[at, 0]) * off[at] / (off[at] - off[at + 1])
    return np.insert(edge, at + 1, np.column_stack([x, np.full(len(at), y)]), axis=0)


def _underside(outline: Outline, thickness: float, reach: float, aft: float) -> Floats:
    """The bow's waterline one thickness lower, drawn back to x = `aft`."""
    bow = outline.bow
    x, y = (outline.corners[:-1][bow] + outline.corners[1:][bow]).T / 2
    setback = thickness * np.tan(outline.flare[bow]) / np.maximum(outline.sin[bow], 1e-9)
    x = np.maximum(x - setback, reach)
    wider = np.diff(y, prepend=-np.inf) > 0
    return np.vstack([(aft, y[0]), np.column_stack([x, y])[wider], (aft, y[wider][-1])])
