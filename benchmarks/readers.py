"""ASCII STL, OBJ and a dirty mesh beside trimesh, at a usual size and at ten times it.

Run: python benchmarks/readers.py
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from resist import beside_trimesh, mesh

sys.path.insert(0, str(Path(__file__).parent.parent / "tests/support"))
from analytic import ascii_stl, obj, write_stl


def write_dirty(path: Path, count: int) -> None:
    """An inner skin, a tenth of the faces twice and mixed winding, in random order."""
    rng = np.random.default_rng(0)
    shell = mesh(round(count / 2.1))
    faces = np.concatenate([shell, shell * [0.99, 0.98, 0.98] + [0.3, 0, 0.1], shell[::10]])
    flipped = rng.random((len(faces), 1, 1)) < 0.3
    write_stl(path, rng.permutation(np.where(flipped, faces[:, ::-1], faces)))


WRITERS = {
    "ascii.stl": lambda path, count: path.write_text(ascii_stl(mesh(count))),
    "hull.obj": lambda path, count: path.write_text(obj(mesh(count))),
    "dirty.stl": write_dirty,
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name, write in WRITERS.items():
            write(small := Path(folder) / f"small_{name}", 4000)
            for count, rounds in ((100_000, 9), (1_000_000, 1)):
                write(path := Path(folder) / name, count)
                found = beside_trimesh(path, small, rounds)
                print(f"{name:<10}{count:>10,} triangles: {found}", flush=True)
