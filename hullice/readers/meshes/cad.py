"""IGES and STEP surfaces, meshed by OpenCASCADE through cascadio."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from hullice.errors import FileError, import_extra
from hullice.notes import warning
from hullice.readers.cache import Arrays, cached
from hullice.readers.meshes.gltf import gltf_corners
from hullice.readers.meshes.iges import with_plain_unit
from hullice.readers.shapes import Mesh
from hullice.readers.source import Source
from hullice.units import FOOT, Floats

_DEFLECTION, _ANGLE = 1e-5, 0.15  # of the length, and radians: finer moves no integral by 0.2 %
_FINER_ANGLES, _MOST_TO_REFINE = (0.05, 0.025), 200_000  # radians, and triangles
_CLOSE, _MOST_SAG = 3e-5, 1e-4  # of the length, as means: the second costs 0.3 % of the volume
_METRES = {"iges": 1e-3, "step": 1.0}  # what cascadio's output is in; its tolerance is always mm
# In a process of its own, OpenCASCADE can neither print into a result nor crash the caller.
# cascadio does without trimesh, and then starts several times as fast.
_MESHER = """
import os, pathlib, sys
answers = os.dup(1)
os.dup2(2, 1)
sys.modules["trimesh"] = None
import cascadio
path, kind = pathlib.Path(sys.argv[1]), sys.argv[2]
for line in sys.stdin:
    linear, angular, relative = map(float, line.split())
    data = cascadio.load(path.read_bytes(), kind, linear, angular, bool(relative))
    path.with_suffix(".glb").write_bytes(data)
    os.write(answers, b".")
"""


def read_cad(source: Source, kind: str) -> Mesh:
    """The mesh in the file's own unit, so that `units=` can put a wrong declaration right."""
    if not (mesher := find_spec("cascadio")):
        import_extra("cascadio", "cad")
    data = re.sub(b"\r\n?", b"\n", source.read().removeprefix(b"\xef\xbb\xbf"))
    closing = rb"END-ISO-10303-21" if kind == "step" else rb"T[ 0]{6}1"
    if not re.search(closing, data[-4096:]):
        raise FileError(
            f"The {kind.upper()} file lacks its last line: it is cut off. Export it again."
        )
    unit: float | None
    if kind == "step":
        unit = meshed_in = _step_unit(data)
    else:
        data, unit, meshed_in = with_plain_unit(data)

    def look(rough: Floats) -> None:
        source.preview(Mesh(rough / meshed_in, unit=unit))

    # A change to this file, or to the mesher, gives other meshes.
    makers = (Path(file).stat() for file in (__file__, mesher and mesher.origin) if file)
    key = repr([kind, *((file.st_size, file.st_mtime_ns) for file in makers)]).encode()
    made = cached(key + data, lambda: _meshed(data, kind, look))
    triangles, sag = made["triangles"], float(made["sag"])
    text = (
        f"The {kind.upper()} surfaces could not be meshed closely: the mesh lies {sag:.2%} of the "
        "length off them on average, so the volume and the bow's angles are unsure. Export a fine "
        "STL from the CAD program."
    )
    doubts = (warning("cad-mesh", text),) if sag > _MOST_SAG else ()
    return Mesh(triangles / meshed_in, unit=unit, warnings=doubts)


def _meshed(data: bytes, kind: str, look: Callable[[Floats], None]) -> Arrays:
    """Triangles in metres, and their sag. A rough mesh is shown to `look` while they are made."""

    def ask(linear: float, angular: float, relative: bool = False) -> None:
        with suppress(OSError):  # it has died, which `answer` tells
            os.write(requests.fileno(), f"{linear} {angular} {relative:d}\n".encode())

    def answer() -> tuple[Floats, Floats]:
        """With the true surface's normals at the corners."""
        mesh = path.with_suffix(".glb").read_bytes() if answers.read(1) else b""
        if not mesh or not len(triangles := gltf_corners(mesh)):
            raise FileError(
                f"No surface could be meshed from the {kind.upper()} file: it is damaged or holds "
                "only curves. Export the hull's surfaces again, or an STL."
            )
        return triangles * _METRES[kind], gltf_corners(mesh, "NORMAL")

    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        (path := Path(folder) / "hull").write_bytes(data)
        command, pipe = [sys.executable, "-P", "-c", _MESHER, str(path), kind], subprocess.PIPE
        mesher = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        stack.enter_context(mesher)
        stack.callback(mesher.kill)
        assert mesher.stdin and mesher.stdout
        requests, answers = mesher.stdin, mesher.stdout
        ask(0.05, 0.5, relative=True)
        rough = answer()[0]
        length = np.ptp(rough, axis=(0, 1)).max()
        # OpenCASCADE meshes no closer than a face's own tolerance, which loose edges make large.
        # Only the angle then refines it.
        for angle in (_ANGLE, *_FINER_ANGLES):
            ask(1e3 * _DEFLECTION * length, angle)
            if angle == _ANGLE:
                look(rough)
            triangles, normals = answer()
            sag = _mean_sag(triangles, normals) / length
            if sag <= _CLOSE or len(triangles) > _MOST_TO_REFINE:
                break
    return {"triangles": np.asfortranarray(triangles), "sag": np.array(sag)}


def _mean_sag(triangles: Floats, normals: Floats) -> float:
    """How far the mesh lies from its surface, as a mean over the area.

    An edge that leaves its end's tangent plane by d lies d/4 off a parabola at its middle, and the
    mean over a triangle is that of its three edges. The lesser end counts, because of knuckles.
    """
    edges = np.roll(triangles, -1, axis=1) - triangles
    start, end = (
        abs(np.einsum("ijk,ijk->ij", edges, n)) for n in (normals, np.roll(normals, -1, 1))
    )
    areas = np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1)
    return float(np.minimum(start, end).mean(axis=1) @ areas / max(4 * areas.sum(), 1e-300))


def _step_unit(data: bytes) -> float:
    if named := re.search(rb"CONVERSION_BASED_UNIT\s*\(\s*'(INCH|FOOT|FEET)", data, re.I):
        return 0.0254 if named[1].upper() == b"INCH" else FOOT
    prefix = re.search(rb"SI_UNIT\s*\(\s*([^,\s]*)\s*,\s*\.METRE\.", data)
    return {b"$": 1.0, b".CENTI.": 1e-2}.get(prefix[1] if prefix else b"", 1e-3)
