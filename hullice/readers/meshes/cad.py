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
from hullice.readers.meshes.nurbs import DEFLECTION
from hullice.readers.source import Source
from hullice.units import Floats

_ANGLES, _MOST_TO_REFINE = (0.15, 0.05, 0.025), 200_000  # radians, and triangles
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


def whole_text(source: Source, kind: str, closing: bytes) -> bytes:
    """The file with plain line ends, if it has its closing line."""
    if not find_spec("cascadio"):
        import_extra("cascadio", "cad")
    data = re.sub(b"\r\n?", b"\n", source.read().removeprefix(b"\xef\xbb\xbf"))
    if not re.search(closing, data[-4096:]):
        raise FileError(
            f"The {kind.upper()} file lacks its last line: it is cut off. Export it again."
        )
    return data


def no_surface(kind: str, more: str = "") -> FileError:
    return FileError(
        f"No surface could be meshed from the {kind.upper()} file: it is damaged, or shows only "
        f"curves. Show the hull's surfaces and export them again, or export an STL.{more}"
    )


def meshed(
    data: bytes, kind: str, look: Callable[[Floats], None], has_knuckles: Callable[[], bool]
) -> tuple[Floats, tuple[str, ...]]:
    """Triangles in metres, and a warning if they are not close to their surfaces."""
    # A change to these readers, or to the mesher, gives other meshes.
    mesher = find_spec("cascadio")
    files = [*sorted(Path(__file__).parent.glob("*.py")), mesher and mesher.origin]
    makers = (Path(file).stat() for file in files if file)
    key = repr([kind, *((file.st_size, file.st_mtime_ns) for file in makers)]).encode()
    made = cached(key + data, lambda: _meshed(data, kind, look, has_knuckles()))
    triangles, sag = made["triangles"], float(made["sag"])
    text = (
        f"The {kind.upper()} surfaces could not be meshed closely: the mesh lies {sag:.2%} of the "
        "length off them on average, so the volume and the bow's angles are unsure. Export a fine "
        "STL from the CAD program."
    )
    return triangles, (warning("cad-mesh", text),) if sag > _MOST_SAG else ()


def _meshed(data: bytes, kind: str, look: Callable[[Floats], None], has_knuckles: bool) -> Arrays:
    """Triangles in metres, and their sag. A rough mesh is shown to `look` while they are made."""

    def ask(linear: float, angular: float, relative: bool = False) -> None:
        with suppress(OSError):  # it has died, which `answer` tells
            os.write(requests.fileno(), f"{linear} {angular} {relative:d}\n".encode())

    def answer() -> tuple[Floats, Floats]:
        """With the true surface's normals at the corners."""
        mesh = path.with_suffix(".glb").read_bytes() if answers.read(1) else b""
        if not mesh or not len(triangles := gltf_corners(mesh)):
            raise no_surface(kind)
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
        # No refinement meets an angle across a knuckle, and trying takes minutes.
        angles = (np.pi, *_ANGLES) if has_knuckles else _ANGLES
        for angle in angles:
            ask(1e3 * DEFLECTION * length, angle)
            if angle == angles[0]:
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
