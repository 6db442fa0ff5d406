"""The tank in level ice: closed forms, what is conserved, and trends."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from analytic import WEDGE, Analytic
from pytest import approx

import hullice
from hullice import Ice, tank
from hullice.simulation.experiment import run_all
from hullice.simulation.outline import outline_of
from hullice.simulation.sheet import Sheet
from hullice.units import KNOT


def particulars(stem, waterline, length=110):
    return hullice.parametric(
        length=length, beam=24, draft=8, stem_angle=np.radians(stem),
        waterline_angle=np.radians(waterline),
    )  # fmt: skip


@pytest.fixture(scope="module")
def case_a(wedge):
    return tank(wedge, Ice(1.0), 1.5)


def test_the_outline_knows_the_distance_to_a_wedge(wedge):
    outline = outline_of(wedge)
    x, y = np.array([-10, -10, -40, -40, 2.0]), np.array([4, -7, 9, -12, 0.5])
    expected = [2 / 5**0.5, -4 / 5**0.5, 1, -2, -3 / 5**0.5]  # the entrance is x + 2|y| = 0
    assert outline.depth(x, y)[0] == approx(expected, abs=1e-3)


def test_the_angle_of_ice_is_that_of_a_straight_edge_or_a_corner(wedge):
    sheet = Sheet(outline_of(wedge), 1, radius=2)

    def angle_at(*point):
        node = np.hypot(*(sheet.edge - point).T).argmin(keepdims=True)
        return sheet.wedge_angle(node, node)

    assert angle_at(0, 3) == approx(np.pi)
    assert sheet.break_off(np.array([[0, 0], [30, 0]]), 5) == approx(300 + 12.5 * np.pi, rel=2e-3)
    assert angle_at(0, 5) == approx(np.pi / 2)


def test_a_wedge_against_a_straight_edge(case_a):
    """At an advance s the overlap is s² tan α, and the crushed area is that over nz."""
    (run,) = run_all((replace(case_a.setups[0], step=0.002, run_in=0, distance=1),), 1)[0]
    tan_alpha, f = 0.5, 0.1
    normal = np.array([1, 1 / tan_alpha, 1 / np.tan(np.radians(25))])
    nx, _, nz = normal / np.linalg.norm(normal)
    t = np.sqrt(1 - nx**2)
    per_square = 2e6 * tan_alpha / nz
    breaks_at = np.sqrt(1.2 * 500e3 / (per_square * (nz - f * nx * nz / t)))

    first = run.cusp_steps[0]
    assert run.position[first] == approx(breaks_at, rel=0.01)
    expected = per_square * run.position**2 * (nx + f * t)
    assert run.contact[first // 2 : first + 1] == approx(expected[first // 2 : first + 1], rel=0.02)
    assert run.contact[first + 1] == 0


def test_ice_that_never_breaks_is_crushed_over_the_whole_beam(load_mesh):
    hull = load_mesh(Analytic("wedge", entrance=20, stem_deg=80).triangles(points=9), draft=7)
    found = tank(hull, Ice(1.0, 5e6, friction=0), 1, crushing_strength=1e5, distance=30, runs=1)
    assert found.cusps == 0
    assert found.breaking == approx(1e5 * 1 * 20, rel=0.03)
    assert found.channel_width == approx(20, rel=0.03)


def test_the_ice_removed_is_the_channel(case_a):
    run, setup = case_a.runs[0][0], case_a.setups[0]
    cusps = shapely.buffer(shapely.linestrings(run.cusp_chords), run.cusp_radii)
    swept = shapely.box(0, -10, run.position[-1] - 20, 10)
    channel = shapely.Polygon(shapely.union_all([*cusps, swept]).exterior)
    assert run.removed.sum() == approx(shapely.clip_by_rect(channel, 0, -50, 1e4, 50).area, 0.01)
    steady = shapely.clip_by_rect(channel, 20, -50, 20 + setup.distance, 50)
    assert case_a.channel_width == approx(steady.area / setup.distance, rel=0.03)


def test_the_parts_add_up_and_the_error_is_small(case_a):
    assert case_a.breaking + case_a.buoyancy + case_a.clearing == approx(case_a.ice)
    assert case_a.buoyancy == approx(0.7 * 125 * 9.81 * (140 + 0.1 * 1200), rel=0.01)
    means = [run.ice[run.first :].mean() for run in case_a.runs[0]]
    assert case_a.ice_error == approx(np.std(means, ddof=1) / 2)
    assert 0 < case_a.ice_error < 0.05 * case_a.breaking
    assert np.mean([run.along.sum() for run in case_a.runs[0]]) == approx(case_a.breaking)


def test_half_the_step_gives_the_same_mean(case_a):
    (runs,) = run_all((replace(case_a.setups[0], step=case_a.setups[0].step / 2),), 4)
    assert np.mean([run.mean(run.contact) for run in runs]) == approx(case_a.breaking, rel=0.05)


def test_a_mirrored_hull_gives_the_same_mean(load_mesh):
    lopsided = WEDGE.triangles(points=9)
    lopsided[:, :, 1] *= np.where(lopsided[:, :, 1] > 0, 1.2, 0.8)
    left, right = (
        tank(load_mesh(lopsided * (1, side, 1), draft=7, bow="+x", up="+z"), Ice(1.0), 1.5, runs=1)
        for side in (1, -1)
    )
    assert left.setups[0].outline.y == approx(-right.setups[0].outline.y[::-1], abs=1e-3)
    assert abs(left.setups[0].outline.centreline) > 1  # the stem is off the middle
    assert left.breaking == approx(right.breaking, rel=0.08)
    assert left.ice == approx(right.ice, rel=0.02)


def test_force_rises_with_thickness(araon):
    found = tank(araon, Ice([0.8, 1.2, 1.8]), 1, distance=150, runs=1)
    assert (np.diff(found.breaking) > 0).all()


def test_force_rises_with_the_stem_angle_as_in_a_separate_trial(case_a):
    """The ranges, in kN, are those of a rough program of the same model."""
    assert 0.75 * 150 < case_a.breaking / 1e3 < 1.25 * 170
    trials = {(15, 50): (120, 160), (24, 28): (310, 325), (45, 25): (890, 1000)}
    for bow, (low, high) in trials.items():
        found = tank(particulars(*bow), Ice(1.5), 2 * KNOT, runs=1)
        assert 0.75 * low < found.breaking / 1e3 < 1.25 * high


def test_a_real_icebreaker_breaks_as_in_a_separate_trial(corpus):
    hull = hullice.load(corpus / "hulls/real/ice_ermak.obj", waterline=0)
    found = tank(hull, Ice(1.8), 2 * KNOT, runs=1)
    assert 0.75 * 790 < found.breaking / 1e3 < 1.25 * 905


def test_a_raked_stem_against_an_upright_one():
    """Mäkinen (1973): a stem of 20° has about 0.4 of the resistance of one of 82°."""
    raked, upright = (
        tank(particulars(stem, 30, length=200), Ice(0.6), 4 * KNOT, distance=80, runs=1).ice
        for stem in (20, 82)
    )
    assert raked / upright == approx(0.4, rel=0.25)


def test_a_flat_bow_breaks_the_ice_and_is_warned_of(load_mesh):
    hull = load_mesh(Analytic("ramp").triangles(points=9), draft=7)
    with pytest.warns(hullice.HulliceWarning, match="likely too low"):
        found = tank(hull, Ice(1.0), 1.5, distance=60, runs=1)
    assert found.cusps > 10 and found.channel_width > 20


def test_a_driven_ship_settles_where_thrust_meets_resistance(araon):
    drive = hullice.Propulsion(bollard_pull=1.2e6, open_water_speed=8)
    found = tank(araon, Ice(1.0), drive=drive, distance=200, runs=1)
    u = found.speed / 8
    assert found.driven and 0 < u < 1
    assert found.ice == approx(1.2e6 * (1 - u / 3 - 2 * u**2 / 3), rel=0.02)


def test_a_weak_ship_stops(araon):
    with pytest.warns(hullice.HulliceWarning, match="stopped in 2 of 2"):
        found = tank(araon, Ice(2.0), power=2e6, runs=2)
    assert found.speed == 0
    assert found.breaking + found.buoyancy + found.clearing == approx(found.ice)


def test_snow_counts_as_ice(araon):
    snowy, bare = (tank(araon, ice, 1, distance=20, runs=1) for ice in (Ice(1, snow=1.5), Ice(1.5)))
    assert snowy.ice == approx(bare.ice)
