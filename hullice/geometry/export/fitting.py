"""B-spline patches fitted to a grid by least squares. Neighbours share their edge exactly."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hullice.geometry.cutting.cuts import X, Y, Z
from hullice.geometry.export.knuckles import ALONG, Grid, normals_of
from hullice.units import Floats

_SLIDING = 0.03  # what an error along the plating counts for, beside one square to it
_LEAST_SAMPLES = 3  # in each span between knots


@dataclass(frozen=True, eq=False)
class Basis:
    """B-splines from 0 to 1. The `knots` repeat each end `degree` + 1 times."""

    degree: int
    knots: Floats

    def __len__(self) -> int:
        return len(self.knots) - self.degree - 1

    def at(self, places: Floats) -> Floats:
        from scipy.interpolate import BSpline

        return BSpline(self.knots, np.eye(len(self)), self.degree)(places)

    def fitter(self, places: Floats, weights: Floats) -> Floats:
        """The matrix from values at `places` to control points. The two ends are met exactly."""
        design, ends = self.at(places), np.zeros((2, len(places)))
        ends[0, 0] = ends[1, -1] = 1
        inverse = np.linalg.pinv(design[:, 1:-1] * weights[:, None]) * weights
        return np.vstack([ends[0], inverse - inverse @ design[:, [0, -1]] @ ends, ends[1]])


STRAIGHT = Basis(1, np.array([0.0, 0, 1, 1]))


@dataclass(frozen=True, eq=False)
class Patch:
    """A B-spline surface, whose control points `net` are (along u, along v, 3)."""

    u: Basis
    v: Basis
    net: Floats

    def points(self, spacing: float) -> Floats:
        """A grid over the surface, with its points about that far apart."""
        lengths = (
            np.linalg.norm(np.diff(self.net, axis=axis), axis=2).sum(axis=axis).max()
            for axis in (0, 1)
        )
        u, v = (np.linspace(0, 1, int(length / spacing) + 3) for length in lengths)
        return _product(self.u.at(u), self.v.at(v), self.net)

    def moved(self, matrix: Floats) -> "Patch":
        """Turned or mirrored, with its normal still on the same side."""
        moved = replace(self, net=self.net @ matrix)
        return moved if np.linalg.det(matrix) > 0 else moved.flipped()

    def flipped(self) -> "Patch":
        return Patch(Basis(self.u.degree, 1 - self.u.knots[::-1]), self.v, self.net[::-1])


def _product(first: Floats, second: Floats, grid: Floats) -> Floats:
    return second @ np.tensordot(first, grid, 1)


def fit_patches(grid: Grid, tolerances: Floats, most: int, beam: float) -> list[Patch]:
    """Patches between the knuckles, and flat ones from the first outline to the centre plane.

    `tolerances` is the distance to aim for at each point of the grid. No more than about `most`
    knots are spent on it in each direction. The patches' normals point outward.
    """
    rows, pieces = grid.points.shape[:2]
    normals = np.stack([normals_of(grid.points[:, piece]) for piece in range(pieces)], axis=1)
    data = np.concatenate([grid.points, normals, 1 / tolerances[..., None]], axis=3)
    columns = [(ALONG, data[:, piece].swapaxes(0, 1)) for piece in range(pieces)]
    strakes = [
        _thirds(grid.across[first : last + 1], data.reshape(rows, -1, 7)[first : last + 1])
        for first, last in pairwise(grid.breaks)
    ]
    bounds = _flats(grid.points, beam)
    along = _bases(columns, bounds, most)
    across = _bases([(places, values[:, ::2]) for places, values in strakes], bounds, most)
    u_fitters = [
        u.fitter(ALONG, _weights(*column)) for u, column in zip(along, columns, strict=True)
    ]

    patches = []
    for (places, values), v in zip(strakes, across, strict=True):
        v_fitter = v.fitter(places, _weights(places, values))
        for piece, points in enumerate(np.split(values[:, :, :3], pieces, axis=1)):
            net = _product(u_fitters[piece], v_fitter, points.swapaxes(0, 1))
            patches.append(Patch(along[piece], v, net.clip(*bounds)))
    bottom = [_flat(patch.u, patch.net[:, 0]) for patch in patches[:pieces]]
    # A ledge that grows from an outline which ends short of the limit leaves a wedge open.
    ledges = [p for p in patches[pieces - 1 :: pieces] if np.ptp(p.net[..., Z]) < 1e-3 * beam]
    patches += [*bottom, *(_flat(patch.v, patch.net[-1]) for patch in ledges)]
    return [patch.flipped() for patch in patches if _is_plating(patch, beam)]


def _flat(basis: Basis, edge: Floats) -> Patch:
    return Patch(basis, STRAIGHT, np.stack([edge * [1, 0, 1], edge], axis=1))


def _thirds(places: Floats, values: Floats) -> tuple[Floats, Floats]:
    """With two more rows in each gap, so that the surface cannot swing between outlines."""
    index = np.arange(3 * len(places) - 2) / 3
    row = index.astype(int).clip(max=len(places) - 2)
    share = (index - row)[:, None, None]
    finer = np.interp(index, np.arange(len(places)), places - places[0])
    return finer / finer[-1], (1 - share) * values[row] + share * values[row + 1]


def _weights(places: Floats, values: Floats) -> Floats:
    return np.sqrt(np.gradient(places) * np.mean(values[:, :, 6] ** 2, axis=1))


def _bases(parts: list[tuple[Floats, Floats]], bounds: Floats, most: int) -> list[Basis]:
    """Halve the worst span among all the parts, until each is near enough or the knots are spent.

    A part is its places, and at each of them a row of (point, normal, 1/tolerance).
    """
    cubic = Basis(3, np.repeat([0.0, 1.0], 4))
    bases = [STRAIGHT if _errors(STRAIGHT, *part, bounds).max() < 0.2 else cubic for part in parts]
    worst = [_worst_span(basis, *part, bounds) for basis, part in zip(bases, parts, strict=True)]
    for _ in range(most):
        part = max(range(len(parts)), key=lambda index: worst[index][0])
        error, middle = worst[part]
        if error < 1:
            break
        bases[part] = Basis(3, np.sort(np.append(bases[part].knots, middle)))
        worst[part] = _worst_span(bases[part], *parts[part], bounds)
    return bases


def _errors(basis: Basis, places: Floats, values: Floats, bounds: Floats) -> Floats:
    """How far the fit is off at each place, in tolerances: a mean that leans to the worst."""
    points = values[:, :, :3].reshape(len(places), -1)
    control = basis.fitter(places, _weights(places, values)) @ points
    control = control.reshape(-1, 3).clip(*bounds).reshape(control.shape)
    off = (basis.at(places) @ control - points).reshape(len(places), -1, 3)
    square = np.einsum("ijk,ijk->ij", off, values[:, :, 3:6]) ** 2
    square += _SLIDING**2 * np.einsum("ijk,ijk->ij", off, off)
    square *= values[:, :, 6] ** 2
    return np.mean(square**2, axis=1) ** 0.25


def _worst_span(
    basis: Basis, places: Floats, values: Floats, bounds: Floats
) -> tuple[float, float]:
    """The error and the middle of the span that most needs a knot, and has room for one."""
    errors, worst = _errors(basis, places, values, bounds), (0.0, 0.5)
    for low, high in pairwise(np.unique(basis.knots)):
        first, middle, last = np.searchsorted(places, [low, (low + high) / 2, high])
        if min(middle - first, last - middle) >= _LEAST_SAMPLES:
            worst = max(worst, (np.sqrt(np.mean(errors[first:last] ** 2)), (low + high) / 2))
    return worst


def _flats(points: Floats, beam: float) -> Floats:
    """Bounds for the control points: the centre plane, the limit, and a flat side or bottom."""
    points = points.reshape(-1, 3)
    low, high = points.min(axis=0), points.max(axis=0)
    low[np.mean(points < low + 4e-4 * beam, axis=0) < 0.03] = -np.inf
    high[np.mean(points > high - 4e-4 * beam, axis=0) < 0.03] = np.inf
    low[Y], high[X] = 0, points[:, X].max()
    return np.array([low, high])


def _is_plating(patch: Patch, beam: float) -> bool:
    """Whether it has an area, and stands off the centre plane."""
    net = patch.net
    cells = np.cross(net[1:, 1:] - net[:-1, :-1], net[1:, :-1] - net[:-1, 1:])
    area = np.linalg.norm(cells, axis=2).sum() / 2
    return bool(
        area > 1e-3 * beam * np.ptp(net, axis=(0, 1)).max() and net[..., Y].max() > 1e-3 * beam
    )
