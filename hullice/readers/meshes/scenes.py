"""PLY, OFF and 3MF, read by trimesh after a check of what their headers claim."""

import io
import logging
import re
import warnings
import zipfile
from typing import Any

import numpy as np

from hullice.errors import FileError, HulliceError
from hullice.readers.shapes import Mesh, check_triangle_count
from hullice.readers.source import Source
from hullice.readers.text import decode
from hullice.units import FOOT, Floats

_3MF_UNITS = {
    "micron": 1e-6,
    "millimeter": 1e-3,
    "centimeter": 1e-2,
    "inch": 0.0254,
    "foot": FOOT,
    "meter": 1.0,
}


def read_mesh(source: Source, kind: str) -> Mesh:
    faces = _claimed_faces(source, kind)
    data = source.read()
    if kind in ("ply", "off") and not re.search(rb"format\s+binary", source.head):
        data = decode(data).encode("ascii", "replace")
    unit = _3mf_unit(data) if kind == "3mf" else None
    triangles = _scene_triangles(data, kind)
    if len(triangles) < faces:
        raise _cut_off(kind)
    return Mesh(triangles, unit=unit, usual_up="+z" if kind == "3mf" else None)


def _cut_off(kind: str) -> FileError:
    return FileError(
        f"The {kind.upper()} header claims more than the file holds: it is cut off. Export it "
        "again."
    )


def _claimed_faces(source: Source, kind: str) -> int:
    vertices = faces = 0
    if kind == "ply":
        counts = dict(re.findall(rb"element\s+(\w+)\s+(\d{1,18})", source.head))
        vertices, faces = (int(counts.get(name, 0)) for name in (b"vertex", b"face"))
    elif kind == "off":
        head = re.sub(rb"#.*", b"", source.head)
        if match := re.search(rb"OFF\s*(\d{1,18})\s+(\d{1,18})", head):
            vertices, faces = int(match[1]), int(match[2])
    if 6 * vertices + 4 * faces > source.size:
        raise _cut_off(kind)
    check_triangle_count(faces)
    return faces


def _3mf_unit(data: bytes) -> float:
    """The declared unit; the triangles are counted on the way, before they are parsed."""
    unit, count = None, 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in sorted(archive.namelist(), key=len):
            if name.lower().endswith(".model"):
                with archive.open(name) as part:
                    while block := part.read(1 << 22):
                        unit = unit or re.search(rb"<model[^>]*\sunit=[\"'](\w+)", block[:4096])
                        check_triangle_count(count := count + block.count(b"<triangle "))
    return _3MF_UNITS.get(unit[1].decode() if unit else "", 1e-3)


def _scene_triangles(data: bytes, kind: str) -> Floats:
    """All of a scene's triangles, each part moved to its place."""

    import trimesh

    logging.getLogger("trimesh").addHandler(logging.NullHandler())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            scene = trimesh.load_scene(io.BytesIO(data), kind, process=False, skip_materials=True)
            placed: list[Any] = [scene.graph[node] for node in scene.graph.nodes_geometry]
            placed = [(move, scene.geometry[name]) for move, name in placed]
            placed = [(move, part) for move, part in placed if isinstance(part, trimesh.Trimesh)]
            check_triangle_count(sum(len(part.faces) for _, part in placed))
            parts = [
                trimesh.transform_points(part.vertices, move)[part.faces]
                for move, part in placed
                if len(part.faces)
            ]
            return np.concatenate([np.zeros((0, 3, 3)), *parts])
    except (HulliceError, MemoryError):
        raise
    except Exception as error:  # trimesh lets through whatever its parsers raise
        raise FileError(
            f"The {kind.upper()} file is damaged or cut off ({str(error)[:80]}). Export it again."
        ) from None
