"""The hull as plain lists for `scene.js`, which turns it in a browser."""

from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from hullice.errors import import_extra
from hullice.geometry.cutting.cuts import X, Y, Z, bounds, chunks
from hullice.geometry.hull import Hull
from hullice.report.figures.hull.bow_view import shell_of
from hullice.report.figures.hull.patches import COUNT, Patches
from hullice.units import Floats

_MOST_FACES = 40_000
_PROUD = 0.008  # of the beam: the belt stands this far off the plating, which would hide it


def scripts() -> dict[str, Path]:
    """Those that draw a scene, in order."""
    plotly = files(import_extra("plotly", "app")) / "package_data/plotly.min.js"
    return {"plotly.js": Path(str(plotly)), "scene.js": Path(__file__).with_name("scene.js")}


def scene_of(hull: Hull, patches: Patches) -> dict[str, Any]:
    """In metres. The belt's faces each name their `patch`, by whose `load` they are coloured."""
    shell, line = shell_of(hull, patches), hull.waterline
    belt = shell.points[shell.belt.start : shell.belt.stop + 1, : COUNT + 1]
    outward = np.cross(np.gradient(belt, axis=1), np.gradient(belt, axis=0))
    outward[:, 0, Y] = 0
    belt = belt + _PROUD * hull.beam * outward / (
        np.linalg.norm(outward, axis=2)[..., None] + 1e-99
    )
    index = np.arange(2 * belt[..., 0].size).reshape(2, *belt.shape[:2])
    a, b, c, d = index[:, :-1, :-1], index[:, 1:, :-1], index[:, 1:, 1:], index[:, :-1, 1:]
    faces = np.stack([a, b, c, a, c, d], axis=3).reshape(-1, 3)
    every = slice(None, None, max(len(line.x) // 300, 1))
    x, port, starboard = (np.r_[v[every], v[-1]] for v in (line.x, line.port, line.starboard))
    size = np.ptp(x)
    return {
        "hull": hull.triangles is not None and _mesh(*_thinned(hull.triangles), size),
        "belt": _mesh(np.r_[belt, belt * [1, -1, 1]].reshape(-1, 3), faces, size),
        "patch": (faces[:, 0] % (COUNT + 1)).tolist(),
        "load": loads(patches),
        "waterline": {
            "x": np.r_[x, x[::-1], x[0]].tolist(),
            "y": np.r_[port, starboard[::-1], port[0]].tolist(),
        },
        "level": hull.draft or 0,
    }


def loads(patches: Patches) -> list[float]:
    """In kN on each metre of the waterline."""
    return (patches.intensity / 1e3).tolist()


def _mesh(points: Floats, faces: Any, size: float) -> dict[str, Any]:
    points = points.astype(float).round(5 - int(np.log10(size) + 1))
    return dict(zip("xyzijk", [*points.T.tolist(), *faces.T.tolist()], strict=True))


def _thinned(triangles: Floats) -> tuple[Floats, Any]:
    """Points and faces. Corners in one cell of a grid become one, until the faces are few."""
    low, high = np.array([bounds(triangles, axis) for axis in (X, Y, Z)]).T
    cells = np.array([160, 56, 40]) if len(triangles) > _MOST_FACES else np.full(3, 100_000)
    scale, kept, keys = cells / (high - low), [], []
    for chunk in chunks(triangles):
        x, y, z = (((chunk[:, :, n].T - low[n]) * scale[n]).astype(np.int64) for n in (X, Y, Z))
        a, b, c = key = x << 40 | y << 20 | z
        whole = np.flatnonzero((a != b) & (b != c) & (c != a))
        kept.append(chunk[whole])
        keys.append(key.T[whole])
    _, first, faces = np.unique(np.concatenate(keys), return_index=True, return_inverse=True)
    faces = np.unique(np.sort(faces.reshape(-1, 3), axis=1), axis=0)
    return np.concatenate(kept).reshape(-1, 3)[first], faces
