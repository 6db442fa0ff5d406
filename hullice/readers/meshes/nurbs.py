"""NURBS curves and untrimmed surfaces, as points and triangles that keep their knuckles."""

from dataclasses import dataclass

import numpy as np

from hullice.readers.meshes.polygons import angle_between, quad_triangles
from hullice.readers.shapes import check_triangle_count
from hullice.units import Floats

DEFLECTION = 1e-5  # of the length: a finer mesh moves no integral by 0.2 %
_TURN = 0.02  # radians from one chord to the next, where a span bends by more than the deflection
_KNUCKLE = 0.02  # radians
_PROBES, _MOST_STEPS = 4, 128  # in one span


@dataclass(frozen=True, eq=False)
class Nurbs:
    """A curve has one of `knots` and `ranges`, and a surface two.

    `net` holds the control points as w·x, w·y, w·z and w, on its last axis.
    """

    net: Floats
    knots: tuple[Floats, ...]
    ranges: tuple[tuple[float, float], ...]

    def degree(self, axis: int) -> int:
        return len(self.knots[axis]) - self.net.shape[axis] - 1

    @property
    def control_points(self) -> Floats:
        return self.net[..., :3] / self.net[..., 3:]

    def breaks(self, axis: int) -> Floats:
        """The ends of the spans."""
        knots, degree = self.knots[axis], self.degree(axis)
        inside = np.clip(knots, *self.ranges[axis])
        return np.unique(np.clip(inside, knots[degree], knots[-degree - 1]))

    def at(self, parameters: list[Floats]) -> Floats:
        """The points at every combination of these parameters."""
        from scipy.interpolate import BSpline

        values = self.net
        for axis, along in enumerate(parameters):
            values = BSpline(self.knots[axis], values, self.degree(axis), axis=axis)(along)
        return values[..., :3] / values[..., 3:]


def has_knuckle(points: Floats, knots: tuple[Floats, ...]) -> bool:
    """Whether a net of control points turns where a knot is repeated as often as the degree."""
    for axis, along in enumerate(knots):
        count = points.shape[axis]
        degree = len(along) - count - 1
        rows = np.arange(1, count - 1)
        rows = rows[along[rows + 1] == along[rows + degree]]
        before, at, after = (points.take(rows + step, axis) for step in (-1, 0, 1))
        if np.any(angle_between(at - before, after - at) > _KNUCKLE):
            return True
    return False


def sampled(shape: Nurbs, length: float) -> Floats:
    """A curve's points, or a surface's triangles, as fine as a ship of this length needs."""
    breaks = [shape.breaks(axis) for axis in range(len(shape.knots))]
    probes = [_divided(ends, np.full(len(ends) - 1, _PROBES)) for ends in breaks]
    check_triangle_count(int(np.prod([len(along) for along in probes])))
    rough, tolerance = shape.at(probes), DEFLECTION * length
    steps = [_steps(np.moveaxis(rough, axis, 0), tolerance) for axis in range(len(breaks))]
    if len(breaks) == 1:
        return shape.at([_divided(breaks[0], steps[0])])
    twists = _twist_steps(rough[::_PROBES, ::_PROBES], tolerance)
    steps = [np.maximum(steps[0], twists.max(axis=1)), np.maximum(steps[1], twists.max(axis=0))]
    check_triangle_count(2 * int(steps[0].sum()) * int(steps[1].sum()))
    grid = shape.at([_divided(*pair) for pair in zip(breaks, steps, strict=True)])
    quads = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
    return quad_triangles(quads.reshape(-1, 4, 3))


def _divided(breaks: Floats, steps: Floats) -> Floats:
    """Each span in so many even steps."""
    ends = np.append(0, np.cumsum(steps))
    return np.interp(np.arange(ends[-1] + 1), ends, breaks)


def _steps(probes: Floats, tolerance: float) -> Floats:
    """How many chords each span needs, from points at even steps along the first axis."""
    chords = np.diff(probes, axis=0).reshape((len(probes) - 1) // _PROBES, _PROBES, -1, 3)
    before, after = chords[:, :-1], chords[:, 1:]
    turn = angle_between(before, after)
    sag = turn * np.linalg.norm(before + after, axis=-1) / 16
    # The sag falls as the square of the step, and the turn as the step.
    needed = np.maximum(np.sqrt(sag / tolerance), np.where(sag > tolerance / 16, turn / _TURN, 0))
    return np.clip(np.ceil(_PROBES * needed.max(axis=(1, 2))), 1, _MOST_STEPS)


def _twist_steps(corners: Floats, tolerance: float) -> Floats:
    """The same for each patch between four corners, which may be straight both ways but twisted."""
    a, b, c, d = corners[:-1, :-1], corners[1:, :-1], corners[1:, 1:], corners[:-1, 1:]
    normal = np.cross(c - a, d - b)
    size = np.maximum(np.linalg.norm(normal, axis=-1), 1e-300)
    sag = abs(((a - b + c - d) * normal).sum(axis=-1)) / size / 4
    return np.clip(np.ceil(np.sqrt(sag / tolerance)), 1, _MOST_STEPS)
