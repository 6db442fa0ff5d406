"""Wavefront OBJ: vertices and polygons. Groups, materials and textures do not matter here."""

import re

import numpy as np
from numpy.typing import NDArray

from hullice.errors import FileError
from hullice.notes import warning
from hullice.readers.meshes.polygons import angle_between, triangulate
from hullice.readers.shapes import MAX_TRIANGLES, Mesh, check_triangle_count
from hullice.readers.source import Source
from hullice.readers.text import blocks, points
from hullice.units import Floats

_FACE = re.compile(r"\n *f ([^\n#]*)")
_KIND = re.compile(r"\n *([vf]) ")
_CURVE = re.compile(r"\n *(?:l|p|curv|surf) ")  # these use vertices too
_CUT_OFF = "The OBJ file seems cut off: {}. Export it again."
_NOTCH = 200, 355  # degrees of plating around a point on a mesh's edge


def read_obj(source: Source) -> Mesh:
    if source.size > 8 * MAX_TRIANGLES:
        check_triangle_count(source.count(b"\nf "))
    vertices, corners, counts = [], [], []
    seen = pieces = 0
    curves, ending = False, ""
    for line, block in blocks(source):
        block = "\n" + (block.replace("\\\n", " ") if "\\" in block else block)
        block = block.replace("\t", " ")
        vertices.append(points(_lines(block, "v").split("\nv ")[1:], block, line - 1))
        if faces := _lines(block, "f"):
            indices, sizes = _indices(faces, block, line - 1)
            if indices.min() < 0:  # counted back from the latest vertex before the face
                is_vertex = np.array(_KIND.findall(block)) == "v"
                before = np.repeat(seen + np.cumsum(is_vertex)[~is_vertex], sizes)
                indices = np.where(indices < 0, before + indices + 1, indices)
            corners.append(indices - 1)
            counts.append(sizes)
            pieces += int((sizes - 2).sum())
        seen += len(vertices[-1])
        curves = curves or any(_CURVE.search(block, *_span(block, c)) for c in "lpu")
        ending = (ending + block[-4096:])[-4096:]
        check_triangle_count(max(pieces, seen // 3))
    if not corners:
        raise FileError(
            "The OBJ file has no faces: it is cut off, or holds curves or NURBS surfaces. "
            "Export it as a polygon mesh."
        )
    indices = np.concatenate(corners)
    if (stray := indices[(indices < 0) | (indices >= seen)]).size:
        raise FileError(
            f"A face uses vertex {stray[0] + 1}, but the file has {seen:,} vertices. Export "
            "it again."
        )
    places, sizes = np.concatenate(vertices), np.concatenate(counts)
    triangles = triangulate(places, indices, sizes)
    # The format has no count and no last line, so a cut is known only by its traces.
    spare = np.bincount(indices, minlength=seen) == 0
    unused = 0.0 if curves or _on_plating(places[spare], triangles) else spare.mean()
    loose = f"{unused:.0%} of its vertices are in no face"
    last = places[indices[-sizes[-2:].sum() :]]
    has_unused = bool(unused > 0.02 or (unused and indices.max() < seen - 1))
    is_ragged = _ends_ragged(triangles, last, has_unused)
    if unused > 0.02 and is_ragged and _FACE.match(ending, ending.rfind("\n")):
        raise FileError(_CUT_OFF.format(loose))
    if unused > 0.2:
        sign = loose
    elif not curves and re.findall(r"\n *([a-z]+)", ending)[-1:] in (["v"], ["vn"], ["vt"]):
        sign = "it ends in vertices without faces"
    elif is_ragged:
        sign = "its last faces leave a ragged edge"
    elif _ends_open(triangles, places, last):
        sign = "its last faces leave the hull's end open"
    else:
        return Mesh(triangles)
    return Mesh(triangles, warnings=(warning("cut-off", _CUT_OFF.format(sign)),))


def _span(block: str, letter: str) -> tuple[int, int]:
    """From the first line with the letter to the last, which is found faster than by a pattern."""
    if (first := block.find(letter)) < 0:
        return 0, 0
    return block.rfind("\n", 0, first), block.find("\n", block.rfind(letter)) % (len(block) + 1)


def _lines(block: str, keyword: str) -> str:
    """The lines of one kind, each after its line end."""
    lines = block[slice(*_span(block, keyword))]
    if re.search(other := rf"\n(?!{keyword} )[^\n]*", lines):
        return re.sub(other, "", re.sub(r"\n +", "\n", lines))
    return lines


def _indices(faces: str, block: str, line: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """All the faces' vertex numbers in a row, and how many each face has."""
    faces = re.sub(r"#[^\n]*", "", faces) if "#" in faces else faces
    faces = re.sub(r"/\S*", "", faces) if "/" in faces else faces
    text = faces.replace("\nf", " 0")[2:] + " 0"  # no vertex is numbered 0, so it can end each face
    try:
        numbers = np.loadtxt([text], np.intp, ndmin=1, comments=None)
    except (ValueError, OverflowError):
        numbers = np.array([], dtype=np.intp)
    sizes = np.diff(np.flatnonzero(numbers == 0), prepend=-1) - 1
    if len(sizes) == faces.count("\n") and sizes.min() >= 3 and numbers.max() < 1e18:
        return numbers[numbers != 0], sizes
    good = re.compile(r"\s*([-+]?0*[1-9][0-9]{0,17}(/\S*)?(\s+|$)){3,}")
    bad = next((match for match in _FACE.finditer(block) if not good.fullmatch(match[1])), None)
    place = (
        f"Line {line + block.count(chr(10), 0, bad.end())}: {bad[0].strip()[:60]!r}"
        if bad
        else "A line"
    )
    raise FileError(f"{place} is not a face of three or more vertices. Export the file again.")


def _on_plating(points: Floats, triangles: Floats) -> bool:
    """Whether spare vertices lie on the faces, as a drawn curve's do, and so mark no lost ones."""
    if not len(points):
        return True
    low, high = triangles.min(axis=1), triangles.max(axis=1)
    near = 1e-3 * (high.max(axis=0) - low.min(axis=0)).max()
    if not near < 1e12:
        return False
    for point in points[:: len(points) // 30 + 1]:
        a, b, c = triangles[((low - near < point) & (point < high + near)).all(axis=1)].swapaxes(
            0, 1
        )
        normals = np.cross(b - a, c - a)
        if not np.any(
            abs(((point - a) * normals).sum(axis=1)) < near * np.linalg.norm(normals, axis=1)
        ):
            return False
    return True


def _ends_ragged(triangles: Floats, last: Floats, has_unused: bool) -> bool:
    """Whether the plating breaks off at the corners of the last faces.

    A whole mesh is closed there, or ends at the plain edge of a patch. One that stops part way
    along a row of faces has a notch in its edge, or unused vertices beyond it.
    """
    near = triangles[np.flatnonzero(np.isin(triangles[:, :, 0].T, last[:, 0]).any(axis=0))]
    for point in np.unique(last, axis=0):
        at = (near == point).all(axis=2)
        once = at.sum(axis=1) == 1
        spokes = near[once][~at[once]] - point  # the two edges that leave it, in each triangle
        shared = np.unique(spokes + 0.0, axis=0, return_counts=True)[1]
        if (shared == 1).sum() < 2 or shared.max() > 2:  # closed, or a joint of several plates
            continue
        angle = angle_between(spokes[::2], spokes[1::2]).sum()
        if has_unused or _NOTCH[0] < np.degrees(angle) < _NOTCH[1]:
            return True
    return False


def _ends_open(triangles: Floats, vertices: Floats, last: Floats) -> bool:
    """Whether the last faces stop at a whole section, with no transom across it."""
    axis = int(np.argmax([np.ptp(column) for column in vertices.T]))
    along = vertices[:, axis]
    near = 1e-4 * np.ptp(along)
    for end in (along.min(), along.max()):
        if abs(last[:, axis] - end).min() < near:
            section = np.ptp(vertices[abs(along - end) < near], axis=0)
            if np.median(section) > 0.02 * np.ptp(along):
                return not (abs(triangles[:, :, axis] - end) < near).all(axis=1).any()
    return False
