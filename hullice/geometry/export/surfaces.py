"""A hull's shell as a few smooth patches.

The fore and the aft body are fitted apart, and meet amidships. Each is tried through its
waterlines, which suit a stem and a bulb, and through its sections, which suit a chine and a skeg.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullice.errors import GeometryError
from hullice.geometry.bow import Bow
from hullice.geometry.cutting.cuts import X, Y, Z, bounds, midpoints, slices
from hullice.geometry.cutting.rays import scan
from hullice.geometry.export import accuracy
from hullice.geometry.export.contours import Contour, contours
from hullice.geometry.export.fitting import Patch, fit_patches
from hullice.geometry.export.knuckles import grid_over
from hullice.units import Floats

# No one of the bow's terms makes up more than about 60 % of a resistance, so 5 % costs it 3 %.
MOST_VOLUME_ERROR, MOST_BOW_ERROR = 0.01, 0.05
_SCALE = np.array([0.4, 1, 1])  # what a metre along each of the ship's axes counts for
_TOLERANCE = 1e-3  # of the beam
# Tried in turn until the bow is right: how many times closer the fit is at the bow's waterline,
# and the most knots in each direction.
_EFFORTS = ((4, 10), (12, 14), (60, 24))
_GOOD_COST = 2.0
_MIRROR = np.diag([1.0, -1, 1])


@dataclass(frozen=True, eq=False)
class Afloat:
    """What is needed of a hull. `level` is where its waterline is cut."""

    triangles: Floats
    length: float
    beam: float
    draft: float
    level: float
    volume: float
    bow: Bow

    @property
    def band(self) -> float:
        """The depth below `level` over which the bow is measured."""
        return self.bow.rules.band * self.draft


@dataclass(frozen=True, eq=False)
class Surface:
    """The `port` side's patches, up to the height `top`, and how near they are to the mesh.

    Distances are in metres, and the greatest is at the point `farthest`. `volume_error` is a
    share. `bow_error` is the largest share by which one of the bow's angles and integrals differs.
    """

    port: tuple[Patch, ...]
    top: float
    mean_distance: float
    most_distance: float
    farthest: Floats
    volume_error: float
    bow_error: float

    @property
    def control_points(self) -> int:
        return _count(self.port)

    @property
    def sides(self) -> dict[str, Sequence[Patch]]:
        return {"Port": self.port, "Starboard": [patch.moved(_MIRROR) for patch in self.port]}


@dataclass(frozen=True, eq=False)
class _Body:
    patches: list[Patch]
    distances: Floats
    bow_error: float
    cost: float  # low where it is near the mesh, has the right bow, and is easy to edit


def fit_surface(hull: Afloat) -> Surface:
    top = _top(hull)
    shell = accuracy.shell_points(hull.triangles, top)
    ahead = shell[:, X] > hull.length / 2
    aft = _body(hull, top, shell[~ahead], None)
    fore = _body(hull, top, shell[ahead], _band(hull, aft.patches))
    patches = (*aft.patches, *fore.patches)
    apart = np.empty(len(shell))
    apart[ahead], apart[~ahead] = fore.distances, aft.distances
    return Surface(
        port=patches,
        top=top,
        mean_distance=float(apart.mean()),
        most_distance=float(apart.max()),
        farthest=shell[apart.argmax()],
        volume_error=accuracy.volume(patches, hull.draft, hull.beam) / hull.volume - 1,
        bow_error=fore.bow_error,
    )


def _top(hull: Afloat) -> float:
    """The deck's lowest height: above it, the waterplanes shrink faster than by tumblehome."""
    highest = min(bounds(hull.triangles, Z)[1], 6 * hull.draft)
    heights = np.arange(hull.level, highest, hull.draft / 50)
    heights = np.append(heights, highest - 1e-6 * hull.draft)
    cuts = slices(hull.triangles, X, midpoints(*bounds(hull.triangles, X), 200))
    areas = np.nansum(scan(cuts, Y, heights).last.clip(0), axis=0)
    shrinks = np.flatnonzero(areas[1:] < 0.99 * areas[:-1])
    if not len(shrinks):
        return highest
    return float(max(heights[max(shrinks[0] - 1, 0)], min(hull.draft, highest)))


def _body(hull: Afloat, top: float, shell: Floats, behind: Floats | None) -> _Body:
    """The first way of fitting a body that is good, or else the best.

    The fore body is given the band of the one `behind` it, where the widest point may be.
    """
    fore = behind is not None
    by_waterlines = np.diag([-1.0 if fore else 1.0, 1, 1])
    by_sections = by_waterlines[:, ::-1]
    bodies = []
    for turn in (by_waterlines, by_sections) if fore else (by_sections, by_waterlines):
        level_cuts = turn is by_waterlines
        limits = np.array([hull.length / 2, 2 * hull.beam, top]) @ turn
        wanted = hull.level - hull.band * np.linspace(-1, 2, 10 if fore and level_cuts else 0)
        outlines = contours(hull.triangles @ turn, limits, _SCALE @ abs(turn), hull.beam, wanted)
        # A seam at the shoulder suits only a hull whose parallel body ends along a fair line.
        for shoulders in (True, False) if level_cuts else (False,):
            body = _fitted(hull, outlines, turn, shell, behind, shoulders)
            if body.cost < _GOOD_COST:
                return body
            if not shoulders:
                # Sections meet a stem end on, and follow it less well than distances show.
                bodies.append((body.cost + (1 if fore and not level_cuts else 0), body))
    return min(bodies, key=lambda pair: pair[0])[1]


def _fitted(
    hull: Afloat,
    outlines: list[Contour],
    turn: Floats,
    shell: Floats,
    behind: Floats | None,
    shoulders: bool,
) -> _Body:
    """`turn` takes the ship's axes to those of the outlines."""
    grid = grid_over(outlines, _SCALE @ abs(turn), hull.beam, shoulders)
    off_band = (grid.points @ turn[Z] - hull.level) / hull.band + 0.5
    in_band = np.exp(-(off_band**4)) if behind is not None else np.zeros_like(off_band)
    tried = []
    for closer, most in _EFFORTS:
        tolerances = _TOLERANCE * hull.beam / (1 + (closer - 1) * in_band)
        patches = [patch.moved(turn.T) for patch in fit_patches(grid, tolerances, most, hull.beam)]
        errors = np.zeros(1) if behind is None else _bow_errors(hull, patches, behind)
        error = float(errors.max())
        cost = np.sum((errors / MOST_BOW_ERROR) ** 2) + _count(patches) / 400 + len(patches) / 10
        tried.append((cost, error, patches))
        if error < MOST_BOW_ERROR / 2:
            break
    cost, error, patches = min(tried, key=lambda trial: trial[0])
    apart = accuracy.distances(shell, patches, hull.beam)
    far = float(np.sqrt(np.mean(apart**2))) / (_TOLERANCE * hull.beam)
    return _Body(patches, apart, error, cost + far)


def _band(hull: Afloat, patches: list[Patch]) -> Floats:
    return accuracy.strip(patches, hull.level - hull.band, hull.level, hull.beam)


def _bow_errors(hull: Afloat, patches: list[Patch], behind: Floats) -> Floats:
    band = np.concatenate([behind, _band(hull, patches)])
    try:
        bow = accuracy.port_bow(band, hull.level, hull.band, hull.bow.rules)
    except (GeometryError, ValueError):  # the patches miss the waterline
        return np.ones(1)
    return abs(accuracy.bow_terms(bow) / accuracy.bow_terms(hull.bow) - 1)


def _count(patches: Sequence[Patch]) -> int:
    return sum(len(patch.u) * len(patch.v) for patch in patches)
