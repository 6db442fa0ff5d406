"""Subdividing a mesh, so that it can be bent."""

import numpy as np

from hullice.geometry.cutting.cuts import X
from hullice.units import Floats

_MOST_NEW_FACES = 400_000


def refined(triangles: Floats, start: float, size: float) -> Floats:
    """The same surface, with no edge longer than `size` ahead of x = `start`.

    Whether an edge is halved depends on that edge alone, so neighbours stay joined without
    anything knowing that they are neighbours. A mesh of slivers settles for a larger size.
    """
    done, faces = [], np.asarray(triangles, dtype=float)
    count = 0
    while len(faces):
        ends = np.roll(faces, -1, axis=1)
        edges = ends - faces
        squares = np.einsum("ijk,ijk->ij", edges, edges)
        squares *= np.maximum(faces[:, :, X], ends[:, :, X]) > start
        long = squares.max(axis=1) > size**2
        done.append(faces[~long])
        faces, longest = faces[long], squares[long].argmax(axis=1)
        if (count := count + len(faces)) > _MOST_NEW_FACES + len(triangles):
            return refined(triangles, start, 2 * size)
        a, b, c = (faces[np.arange(len(faces)), (longest + step) % 3] for step in range(3))
        middle = (a + b) / 2
        faces = np.concatenate([np.stack([a, middle, c], 1), np.stack([middle, b, c], 1)])
    return np.concatenate(done)
