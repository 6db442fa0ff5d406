"""A large STL beside trimesh, and a million conditions.

Run: python benchmarks/resist.py
"""

import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from measure import Cost, in_turn, measure

sys.path.insert(0, str(Path(__file__).parent.parent / "tests/support"))
from analytic import CONVEX, write_stl

OURS = "hull = load({path!r}, draft=7.3); hull.bow.integrals, hull.volume"
TRIMESH = """
mesh = trimesh.load({path!r})
trimesh.intersections.mesh_plane(mesh, [0, 0, 1], [0, 0, 7.3])
mesh.slice_plane([0, 0, 7.3], [0, 0, -1]).volume
"""


def mesh(count: int) -> np.ndarray:
    """A closed hull of about this many triangles."""
    levels = round((count / 16) ** 0.5)
    return CONVEX.triangles(points=count // (4 * levels) - 22, levels=levels)


def beside_trimesh(path: Path, small: Path, rounds: int) -> str:
    """Each first reads a small file of the same kind, so that neither's imports are timed."""
    costs: dict[str, list[Cost]] = {OURS: [], TRIMESH: []}

    def timed(start: str, code: str) -> float:
        setup = start + code.format(path=str(small))
        costs[code].append(measure(setup, code.format(path=str(path)), repeats=1))
        return costs[code][-1].seconds

    ratio = in_turn(
        partial(timed, "import trimesh\n", TRIMESH),
        partial(timed, "from hullice import load\n", OURS),
        rounds,
    )
    ours, peer = (
        f"{median(c.seconds for c in runs):.3f} s and {runs[0].peak_bytes / 1e6:.0f} MB"
        for runs in costs.values()
    )
    return f"{ours}, against trimesh's {peer}: {ratio:.1f} times as fast"


def large_meshes() -> None:
    with tempfile.TemporaryDirectory() as folder:
        small = write_stl(Path(folder) / "small.stl", mesh(2000))
        for count in (200_000, 2_000_000):
            triangles = mesh(count)
            path = write_stl(Path(folder) / "hull.stl", triangles)
            print(f"{len(triangles):>9,} triangles:", beside_trimesh(path, small, 9), flush=True)


def conditions() -> None:
    setup = (
        "import numpy as np; from hullice import Ice, load, resistance; hull = load('araon')\n"
        "h, v, c = np.random.default_rng(0).random((3, 1_000_000))"
    )
    ice = measure(setup, "resistance(hull, Ice(h, concentration=c), v).ice")
    total = measure(setup, "resistance(hull, Ice(h, concentration=c), v).total")
    peer = measure(setup, "h**1.25 + h * v * c")
    print(
        f"A million conditions: {ice.seconds:.3f} s ({total.seconds:.3f} s with open water), "
        f"{ice.seconds / peer.seconds:.1f} times NumPy's h**1.25 + h*v*c"
    )


if __name__ == "__main__":
    large_meshes()
    conditions()
