"""Choosing the writer by a file's extension, and saying how near a fitted surface is."""

import warnings
from pathlib import Path

from hullice._display import printable
from hullice.errors import FileError, OutputWarning
from hullice.files import check_writable, replacing
from hullice.geometry.export import meshes
from hullice.geometry.export.iges import write_iges
from hullice.geometry.export.lines_plan import write_lines_plan
from hullice.geometry.export.rhino import write_3dm
from hullice.geometry.export.surfaces import (
    MOST_BOW_ERROR,
    MOST_VOLUME_ERROR,
    Afloat,
    Surface,
    fit_surface,
)

_SURFACES = {".igs": write_iges, ".iges": write_iges, ".3dm": write_3dm}
_MOST_DISTANCE = 0.02  # of the beam


def save_hull(hull: Afloat, name: str, path: Path) -> Surface | None:
    """Returns the surface, where the format holds one."""
    suffix = path.suffix.lower()
    name = printable(name)
    if suffix in _SURFACES:
        check_writable(path)
        surface = fit_surface(hull)
        about = [f"{name}. Metres; x forward, y to port, z up.", describe(surface, hull.draft)]
        doubts = _doubts(surface, hull.beam)
        with replacing(path) as temporary:
            _SURFACES[suffix](temporary, name, " ".join([*about, *doubts]), surface.sides)
        for doubt in doubts:
            warnings.warn(f"{path}: {doubt}", OutputWarning, stacklevel=3)
        return surface
    if suffix == ".dxf":
        title = f"{name}: L {hull.length:.4g} m, B {hull.beam:.4g} m, T {hull.draft:.4g} m"
        with replacing(path) as temporary:
            write_lines_plan(temporary, title, hull)
    elif suffix == ".csv":
        meshes.save_offsets(hull.triangles, hull.draft, hull.length, path)
    elif suffix in meshes.SUFFIXES:
        meshes.save_mesh(hull.triangles, path)
    else:
        raise FileError(
            f"{path}: A hull is saved as a mesh ({', '.join(meshes.SUFFIXES)}), surfaces "
            f"({', '.join(_SURFACES)}), a lines plan (.dxf) or offsets (.csv)."
        )
    return None


def describe(surface: Surface, draft: float) -> str:
    return (
        f"Each side has {len(surface.port)} patches with {surface.control_points} control points, "
        f"up to z = {surface.top:.4g} m; the waterline is at z = {draft:.5g} m. They lie "
        f"{_mm(surface.mean_distance)} from the mesh on average, and {_mm(surface.most_distance)} "
        f"at most. The volume differs by {abs(surface.volume_error):.2%}, and the bow's angles and "
        f"integrals by up to {surface.bow_error:.1%}."
    )


def _mm(metres: float) -> str:
    return f"{float(f'{metres * 1e3:.2g}'):g} mm"


def _doubts(surface: Surface, beam: float) -> list[str]:
    doubts = []
    if abs(surface.volume_error) > MOST_VOLUME_ERROR:
        doubts.append(
            f"The surface's volume is {surface.volume_error:+.1%} from the hull's. It follows the "
            "outside of the port side, and bridges a tunnel or a well. Save a mesh to keep those."
        )
    if surface.bow_error > MOST_BOW_ERROR:
        doubts.append(
            f"The surface's bow differs from the mesh's by {surface.bow_error:.0%} in an angle or "
            "an integral, so its resistance may differ by more than 3 %. Read it back to see."
        )
    if surface.most_distance > _MOST_DISTANCE * beam:
        x, _, z = surface.farthest
        doubts.append(
            f"The surface misses the mesh by {_mm(surface.most_distance)} at x = {x:.4g} m, "
            f"z = {z:.3g} m, as at a rudder or a boss. Model that part in CAD."
        )
    return doubts
