"""Writing a hull as a mesh or as a table of offsets."""

from pathlib import Path

import numpy as np

from hullice.files import replacing, write_csv
from hullice.geometry.cutting.cuts import X, Y, Z, bounds, slices
from hullice.geometry.cutting.rays import scan
from hullice.units import Floats

SUFFIXES = (".stl", ".obj", ".ply", ".off")


def save_mesh(triangles: Floats, path: Path) -> None:
    import trimesh

    mesh = trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles))
    if not mesh.is_winding_consistent:
        mesh.fix_normals(multibody=False)
    # The flux through the sides tells inward from outward with or without a deck.
    if (mesh.triangles_center[:, Y] * mesh.triangles_cross[:, Y]).sum() < 0:
        mesh.invert()
    with replacing(path) as temporary:
        mesh.export(temporary, file_type=path.suffix.lower()[1:])


def save_offsets(triangles: Floats, draft: float, length: float, path: Path) -> None:
    """Half-breadths with x down and z across, close enough to give the same bow again."""
    (aft, fore), (bottom, top) = bounds(triangles, X), bounds(triangles, Z)
    step = length / 200
    x = step * np.arange(np.floor(aft / step + 0.01), np.ceil(fore / step - 0.01) + 1)
    shares = np.concatenate(
        [[0, 0.025, 0.05], np.arange(1, 10) / 10, [0.97], np.arange(10, 21) / 10]
    )
    z = draft * shares[draft * shares <= top + 1e-3 * draft]
    # Rays just inside the ends and the bottom meet a transom and a flat keel.
    hair = 1e-5 * draft
    stations = np.where(abs(x - aft) < 0.01 * step, aft + hair, x)
    stations = np.where(abs(x - fore) < 0.01 * step, fore - hair, stations)
    levels = np.clip(z, max(bottom, 0) + hair, top - hair)
    side = scan(slices(triangles, X, stations), Y, levels)
    decimals = max(4, 6 - int(np.log10(length)))
    offsets = np.nan_to_num((side.last - side.first) / 2)
    write_csv(
        path,
        ["x [m]", *(f"{height:.{decimals}f}" for height in z)],
        np.column_stack([x, offsets]).round(decimals).tolist(),
    )
