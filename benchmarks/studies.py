"""Studies: a design against trimesh, the families' search, two workers against one, and memory."""

import io
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np
import trimesh
from measure import measure

import hullice
from hullice.cli.main import run
from hullice.geometry.forms.parametric import surface
from hullice.methods.registry import find_method
from hullice.studies import optimise
from hullice.studies.optimisation.conditions import mix_of
from hullice.studies.optimisation.problem import pose
from hullice.studies.optimisation.result import METHODS

ICE, SPEED = hullice.Ice(1.0), 1.5
OLD_BOW = """--length 115 --beam 24 --draft 8 --stem-angle 30 --waterline-angle 22
--thickness 1.5 --speed 3 --workers 1"""
BATCH = """
run(["batch", "araon", "--vary", "stem_angle=25:45:1", "--vary", "waterline_angle={angles}",
     "--thickness", "0.5:2:0.5", "--workers", "{workers}", "--out", {out!r}])
"""
QUIET = "import io, sys; from hullice.cli.main import run; sys.stderr = io.StringIO()"


def best_time(work: Callable[[], object], repeats: int = 7) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def cut_with_trimesh(triangles: np.ndarray, draft: float) -> float:
    """The waterline and the volume under it. No angle, integral or force is asked of the peer."""
    mesh = trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles))
    origin = [0, 0, 0.9999 * draft]
    mesh.section(plane_origin=origin, plane_normal=[0, 0, 1])
    under = mesh.slice_plane(origin, [0, 0, -1])
    depth = under.triangles_center[:, 2] - draft  # with this, the open top needs no lid
    return float(depth @ under.triangles_cross[:, 2] / 2)


def designs(space: str) -> None:
    hull, methods = hullice.load("araon"), [find_method(name) for name in METHODS]
    problem = pose(hull, mix_of(ICE, SPEED, None), methods, space=space, open_water_speed=6.0)
    values = problem.values(np.random.default_rng(0).uniform(0.3, 0.7, (40, 4)))  # a generation
    ours = best_time(lambda: problem.estimated(values), 30) / len(values)
    named = {v.name: value for v, value in zip(problem.variables, values[0], strict=True)}
    built = problem.space.build(hull, named)
    assert np.isclose(
        cut_with_trimesh(built.triangles, hull.draft),
        problem.estimated(values)[0]["volume"][0],
        rtol=1e-3,
    )
    if space == "parametric":
        form = built.form
        peer = best_time(lambda: cut_with_trimesh(surface(form), hull.draft))
    else:  # the peer is given its mesh ready subdivided and deformed
        peer = best_time(lambda: cut_with_trimesh(built.triangles, hull.draft))
    print(
        f"{space}: {ours * 1e6:.0f} µs to estimate a design; trimesh {peer * 1e3:.1f} ms on "
        f"{len(built.triangles):,} faces; {peer / ours:.0f} times as fast"
    )
    with tempfile.TemporaryDirectory() as out:
        size = {"population": 100, "generations": 50, "islands": 4}
        whole = best_time(
            lambda: optimise(hull, ICE, SPEED, space=space, workers=1, out=out, **size), 1
        )
    print(f"  a whole study of 20,000 on one core: {whole / 20_000 * 1e6:.0f} µs a design")
    print(f"  a million at that rate: {whole * 50 / 60:.0f} minutes")


def families() -> None:
    """The default search from an old bow, as the command runs it, against the parametric one."""
    seconds = {}
    for space in ("families", "parametric"):
        with tempfile.TemporaryDirectory() as out:
            start = time.process_time()
            with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
                status = run(["optimise", *OLD_BOW.split(), "--space", space, "--out", out])
            assert not status
            seconds[space] = time.process_time() - start
    ratio = seconds["families"] / seconds["parametric"]
    print(
        f"families: {seconds['families']:.1f} s on one core, {ratio:.1f} times a parametric study"
    )


def batches() -> None:
    with tempfile.TemporaryDirectory() as folder:
        out = str(Path(folder, "table.csv"))

        def cost(angles: str, workers: int):
            return measure(QUIET, BATCH.format(angles=angles, workers=workers, out=out), repeats=1)

        few = cost("30:34:1", 1), cost("30:34:1", 2)
        one, two = cost("25:44.6:0.4", 1), cost("25:44.6:0.4", 2)
    print(
        f"batch of 1,050 hulls by 24 conditions: {one.seconds:.1f} s on one worker, "
        f"{two.seconds:.1f} s on two; {one.seconds / two.seconds:.2f} times as fast"
    )
    print(f"  {one.seconds / 1050 * 1e3:.1f} ms a hull on one worker")
    print(f"  a million at one worker's rate: {one.seconds / 1050 * 1e6 / 3600:.0f} hours")
    for name, small, large in zip(("one worker", "client of two"), few, (one, two), strict=True):
        print(
            f"  peak memory, {name}: {small.peak_bytes / 1e6:.0f} MB for 105 hulls, "
            f"{large.peak_bytes / 1e6:.0f} MB for 1,050"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = sys.argv[1:] or ["designs", "families", "batch"]
    if "designs" in parts:
        designs("forebody")
        designs("parametric")
    if "families" in parts:
        families()
    if "batch" in parts:
        batches()
