"""Offsets and single waterlines against the closed forms that they were taken from."""

from dataclasses import asdict

import numpy as np
import pytest
from analytic import CONVEX, Analytic, write_rows
from pytest import approx

import hullice
from hullice.geometry.lofting import stations
from hullice.geometry.lofting.fairing import fair
from hullice.geometry.lofting.loft import loft


def random_form(seed):
    rng = np.random.default_rng(seed)
    length = round(rng.uniform(80, 130))
    return Analytic(
        shape=["convex", "wedge", "round"][seed % 3],
        length=length,
        beam=rng.uniform(17, 24),
        draft=round(rng.uniform(5.5, 8.5), 1),
        entrance=rng.uniform(0.22, 0.33) * length,
        stem_deg=rng.uniform(20, 55),
        side_deg=rng.choice([0, 3, 6]),
        power=rng.uniform(1.7, 2.6),
    )


@pytest.mark.parametrize("seed", range(100, 112))
def test_offsets_at_twenty_stations(tmp_path, seed):
    form = random_form(seed)
    hull = hullice.load(write_rows(tmp_path / "a.csv", form.offsets_rows()), draft=form.draft)
    assert asdict(hull.bow.integrals) == approx(form.integrals(), rel=0.015)
    assert (hull.length, hull.beam, hull.volume) == approx(
        (form.length, form.beam, form.volume()), 2e-3
    )
    assert np.degrees(hull.bow.stem_angle) == approx(form.stem_deg, rel=0.01)
    assert not hull.warnings


@pytest.mark.parametrize("seed", range(100, 112))
def test_single_waterline(tmp_path, seed):
    form = random_form(seed)
    hull = hullice.load(write_rows(tmp_path / "a.csv", form.waterline_rows()))
    assert asdict(hull.bow.integrals) == approx(form.integrals(), rel=0.01)
    assert hull.beam == approx(form.beam, rel=1e-4)


def test_single_waterline_says_what_it_lacks(tmp_path, cli):
    path = write_rows(tmp_path / "a.csv", CONVEX.waterline_rows())
    geometry = cli("geometry", path, "--json", "--plot", tmp_path / "g.png").json
    assert geometry["volume_m3"] is geometry["length_m"] is geometry["draft_m"] is None
    result = cli("resist", path, "--thickness", 1, "--json", "--plot", tmp_path / "r.png").json
    assert result["rows"][0]["open_water_kN"] is result["rows"][0]["total_kN"] is None
    assert result["rows"][0]["ice_kN"] > 0
    assert any("open-water" in note for note in result["assumptions"])
    assert cli("geometry", path, "--save", tmp_path / "a.stl").refused("single waterline")


def test_offsets_with_the_bow_first(tmp_path):
    header, *rows = CONVEX.offsets_rows()
    rows = [[f"{200 - float(row[0]):g}", *row[1:]] for row in rows]
    hull = hullice.load(write_rows(tmp_path / "a.csv", [header, *rows]), draft=CONVEX.draft)
    assert asdict(hull.bow.integrals) == approx(CONVEX.integrals(), rel=0.01)


def test_table_that_stops_at_the_forward_perpendicular(tmp_path):
    rows = CONVEX.offsets_rows()[:22]
    hull = hullice.load(write_rows(tmp_path / "a.csv", rows), draft=CONVEX.draft)
    assert asdict(hull.bow.integrals) == approx(CONVEX.integrals(), rel=0.01)


def test_fair_curves_keep_parabolas_and_knuckles_and_never_overshoot():
    x, at = np.arange(8.0), np.linspace(0, 7, 141)
    assert fair(x, (x + 1) ** 2)(at) == approx((at + 1) ** 2)
    assert fair(x, np.minimum(x, 3.4))(at) == approx(np.minimum(at, 3.4))
    step = fair(x, np.array([0, 0.1, 0.3, 5, 5.1, 5.15, 5.17, 5.18]))(at)
    assert (np.diff(step) >= 0).all()


def test_a_table_is_lofted_once(tmp_path, monkeypatch):
    calls = []
    monkeypatch.setattr(stations, "loft", lambda *given: calls.append(given) or loft(*given))
    hullice.load(write_rows(tmp_path / "short.csv", CONVEX.offsets_rows()[:-3]), draft=7)
    assert len(calls) == 1
