"""The lengths of the bow and the parallel body, on fair sides and on rippled ones."""

import numpy as np
import pytest
from analytic import Analytic
from pytest import approx

import hullice
from hullice.geometry.cutting.waterline import Waterline, sides
from hullice.geometry.hull import cut_level
from hullice.geometry.measuring import waterline_cut

X = np.linspace(0, 100, 2001)


def fair_side(random):
    """Half-breadths 10 (1 − u^p) at each end, and the two places where u^p is 0.001."""
    run, entrance = random.uniform(15, 30, 2)
    p, q = random.uniform(1, 4, 2)
    aft, fore = np.maximum(1 - X / run, 0), np.maximum(1 - (100 - X) / entrance, 0)
    shoulders = run * (1 - 0.001 ** (1 / p)), 100 - entrance * (1 - 0.001 ** (1 / q))
    return 10 * (1 - aft**p - fore**q), shoulders


def ripple(random, x=X):
    """One to three crests of height 1 or less, all between x = 36 and 64."""
    count = random.integers(1, 4)
    middles, widths = random.uniform(40, 60, (count, 1)), random.uniform(0.3, 4, (count, 1))
    heights = np.r_[1, random.uniform(0, 1, count - 1)][:, None]
    return np.max(heights * np.cos(np.pi / 2 * np.clip((x - middles) / widths, -1, 1)) ** 2, axis=0)


def shoulders_of(half_breadths):
    return Waterline(X, half_breadths, -half_breadths).parallel_body()


def test_a_fair_side_ends_where_it_has_lost_a_thousandth():
    random = np.random.default_rng(1)
    for _ in range(200):
        side, shoulders = fair_side(random)
        assert shoulders_of(side) == approx(shoulders, abs=0.05)


def test_parametric_hulls_end_where_they_have_lost_a_thousandth():
    random = np.random.default_rng(2)
    for _ in range(60):
        stem, angle, flare = np.radians(random.uniform([18, 22, 0], [80, 75, 20]))
        hull = hullice.parametric(
            length=random.uniform(110, 200),
            beam=22,
            draft=7,
            stem_angle=stem,
            waterline_angle=angle,
            side_flare=flare,
            fullness=random.choice([0, 1, random.uniform()]),
        )
        line = hull.waterline
        full = line.x[line.breadth >= 0.999 * line.breadth.max()]
        assert hull.bow_length == approx(hull.length - full[-1], abs=line.x[1])
        assert hull.parallel_length == approx(np.ptp(full), abs=2 * line.x[1])


def test_a_ripple_does_not_end_the_parallel_body():
    random = np.random.default_rng(3)
    for _ in range(200):
        side, shoulders = fair_side(random)
        height = random.choice([-1, 1]) * random.uniform(0.001, 0.01)
        assert shoulders_of(side * (1 + height * ripple(random))) == approx(shoulders, abs=0.2)


def test_the_shoulders_move_steadily_as_a_ripple_grows_into_a_reamer():
    random = np.random.default_rng(4)
    heights = np.r_[np.arange(0, 0.002, 2e-5), np.arange(0.002, 0.025, 1e-4)]
    for _ in range(8):
        side, crests = fair_side(random)[0], ripple(random)
        shoulders = np.array([shoulders_of(side * (1 + height * crests)) for height in heights])
        assert abs(np.diff(shoulders, axis=0)).max() < 1
        assert 36 < shoulders[-1, 0] < shoulders[-1, 1] < 64


def test_rippled_meshes_keep_their_lengths(load_mesh):
    random = np.random.default_rng(5)
    for _ in range(12):
        form = Analytic(entrance=random.uniform(15, 24), stem_deg=random.uniform(40, 70))
        grid = form.grid()
        x = np.linspace(30, 66, 145)
        side = np.repeat(grid[:, 20:21], len(x), axis=1)
        side[:, :, 0] = x
        side[:, :, 1] *= 1 + random.uniform(0.002, 0.009) * ripple(random, x)
        grid = np.concatenate([grid[:, :21], side, grid[:, 21:]], axis=1)
        a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
        half = np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)
        hull = load_mesh(np.concatenate([half, half * [1, -1, 1]]), draft=7, bow="+x", up="+z")
        bow, run = form.entrance * (1 - 0.001**0.5), 25 * (1 - (0.001 / 0.3) ** 0.5)
        assert (hull.bow_length, hull.parallel_length) == approx((bow, 100 - bow - run), abs=0.2)


@pytest.mark.parametrize(
    ("name", "scale", "drafts"),
    [
        ("kcs.iges", 31.6, (10.4, 11.4)),
        ("kcs_model_wetted.stl", 105, (9, 10.6)),
        ("ice_sakhalin1_ferry.obj", 1, (5.7, 6.9)),
    ],
)
def test_real_hulls_do_not_jump_with_the_draft(corpus, name, scale, drafts):
    if name.endswith(".iges"):
        pytest.importorskip("cascadio")
    hull = hullice.load(corpus / "hulls" / "real" / name, waterline=0, scale=scale)
    shoulders = [
        sides(waterline_cut(hull.triangles, cut_level(hull.triangles, draft))[0]).parallel_body()
        for draft in np.linspace(*drafts, 50)
    ]
    assert abs(np.diff(shoulders, axis=0)).max() < 0.02 * hull.length
