"""The quick ways through a mesh, against the plain ones."""

import numpy as np
import pytest
from analytic import CONVEX, write_stl
from pytest import approx
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from hullice import load
from hullice.geometry.cutting.cuts import spanning, under
from hullice.geometry.cutting.waterline import _joined

LEVELS = {
    "one": [0.1],
    "even": np.linspace(-3, 3, 61),
    "uneven": np.geomspace(1e-9, 3, 40),
    "twice": [-1, 0.1, 0.1, 2],
    "all alike": [0.3] * 20,
    "close, and far out": 1e5 + np.linspace(0, 0.1, 30),
}


@pytest.mark.parametrize("kind", [np.float32, np.float64])
@pytest.mark.parametrize("name", LEVELS)
def test_every_level_that_an_item_spans_is_found(name, kind):
    levels, random = np.array(LEVELS[name], float), np.random.default_rng(0)
    on = levels.astype(kind)
    beside = [np.nextafter(on, kind(way)) for way in (-np.inf, np.inf)]
    values = np.concatenate([on, *beside, random.normal(0, 2, 30), [-1e12, 1e12]]).astype(kind)
    low, high = np.sort(random.choice(values, (2, 3000)), axis=0)
    item, level = np.nonzero((low[:, None] < levels) & (levels <= high[:, None]))
    found = spanning(levels, low.dtype)(low, high)
    assert [list(part) for part in found] == [list(item), list(level)]
    for height in levels:
        assert (under(values, height) == (values.astype(float) < height)).all()


def test_segments_hang_together_if_their_graph_does():
    random, seen = np.random.default_rng(0), set()
    for _ in range(200):
        nodes = random.integers(0, 30, (random.integers(1, 70), 2))
        graph = coo_array((np.ones(len(nodes)), nodes.T), shape=(30, 30))
        pieces = connected_components(graph, directed=False)[1][nodes]
        joined = _joined(np.stack(divmod(nodes, 6), axis=2).astype(float), 0.5)
        assert joined == (np.ptp(pieces) == 0)
        seen.add(joined)
    assert seen == {True, False}


def test_the_order_of_the_triangles_does_not_matter(tmp_path):
    triangles = CONVEX.triangles(points=300, levels=60)
    assert len(triangles) > 2**16  # several chunks
    ordered, shuffled = (
        load(write_stl(tmp_path / "hull.stl", faces), draft=7.3)
        for faces in (triangles, np.random.default_rng(0).permutation(triangles))
    )
    assert vars(shuffled.hydrostatics) == approx(vars(ordered.hydrostatics), rel=1e-9)
    assert shuffled.assumptions == ordered.assumptions
