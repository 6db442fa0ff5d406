"""A field of floes: relaxed Voronoi cells, shrunk to the concentration."""

from dataclasses import dataclass

import numpy as np

from hullice.units import Floats

_RELAXATIONS = 2  # Lloyd's, which even out the cells
_POINTS = 16  # or so, round a floe: those at which it can touch the hull


@dataclass(frozen=True, eq=False)
class Pack:
    """Convex floes in order of x, in a basin from x = 0 to `length` that is `width` wide.

    Places are complex numbers, x + iy. `corners` and `rim` are from each floe's centre, and
    `rim` has more points along the edges, repeated so that all floes have as many.
    `at_walls` marks those that have no other floe between them and a side wall.
    """

    length: float
    width: float
    centres: np.ndarray
    corners: list[np.ndarray]
    rim: np.ndarray
    areas: Floats
    at_walls: np.ndarray


def floe_count(length: float, width: float, concentration: float, diameter: float) -> int:
    return max(round(concentration * length * width / (np.pi * diameter**2 / 4)), 1)


def random_pack(
    length: float, width: float, concentration: float, diameter: float, random: np.random.Generator
) -> Pack:
    """The floes' mean area is that of a circle of this `diameter`."""
    import shapely

    basin = shapely.box(0, -width / 2, length, width / 2)
    count = floe_count(length, width, concentration, diameter)
    seeds = random.uniform((0, -width / 2), (length, width / 2), (count, 2))
    for _ in range(_RELAXATIONS + 1):
        diagram = shapely.voronoi_polygons(shapely.multipoints(seeds), extend_to=basin)
        cells = shapely.get_parts(diagram)
        cells = shapely.clip_by_rect(cells, *basin.bounds) if count > 1 else np.array([basin])
        seeds = shapely.get_coordinates(shapely.centroid(cells))
    return pack_of(cells, length, width, concentration)


def pack_of(cells: np.ndarray, length: float, width: float, concentration: float = 1) -> Pack:
    """From Shapely polygons, each shrunk about its centre to this share of its area."""
    import shapely

    centres = shapely.get_coordinates(shapely.centroid(cells)) @ (1, 1j)
    order = np.argsort(centres.real)
    cells, centres = cells[order], centres[order]

    def about_centres(polygons: np.ndarray) -> list[np.ndarray]:
        points, floe = shapely.get_coordinates(polygons, return_index=True)
        shrunk = (points @ (1, 1j) - centres[floe]) * np.sqrt(concentration)
        return [ring[:-1] for ring in np.split(shrunk, np.flatnonzero(np.diff(floe)) + 1)]

    rims = about_centres(shapely.segmentize(cells, shapely.length(cells) / _POINTS))
    most = max(map(len, rims))
    rim = np.array([np.resize(points, most) for points in rims])
    areas = concentration * shapely.area(cells)
    at_walls = np.isclose(abs(shapely.bounds(cells)[:, 1::2]), width / 2).any(axis=1)
    return Pack(length, width, centres, about_centres(cells), rim, areas, at_walls)
