"""The method `surface`: its check values, its fit, and what must hold on any hull."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from analytic import CONVEX, ROUND, WALL_SIDED, WEDGE, box, write_rows
from pytest import approx
from scipy.stats import spearmanr

import hullice
from hullice import HulliceError, Ice, resistance
from hullice.methods import surface
from hullice.methods.band import force_band
from hullice.methods.registry import all_methods
from hullice.modeltest import validate
from hullice.modeltest.calibration.ratings import fleet_hulls
from hullice.modeltest.calibration.surface_fit import fit_surface
from hullice.performance.fleet import ratings
from hullice.studies.spaces.refine import refined
from hullice.units import KNOT


def force(hull, ice, speed):
    return resistance(hull, ice, speed, "surface").ice


def test_case_a(wedge):
    assert (wedge.hydrostatics.front_area, wedge.hydrostatics.plan_area) == approx(
        (140, 1200), 1e-4
    )
    assert wedge.bow.plating.breaking_friction == approx(28.605, 1e-4)
    assert wedge.bow.plating.clearing_form == approx(3.195, 2e-4)
    ones = resistance(wedge, Ice(1), 1.5, "surface", {"breaking": 1, "clearing": 1})
    assert (ones.breaking, ones.buoyancy, ones.clearing) == approx(
        (659.16e3, 223.18e3, 94.86e3), 1e-4
    )
    assert force(wedge, Ice(1), 1.5) == approx(830e3, 0.01)
    assert force(wedge, Ice([0, 1]), 0) == approx([0, 0.223 * 659.16e3 + 223.18e3], 1e-4)


def test_the_form_of_version_02_keeps_its_figures_and_stays_out_of_comparisons(wedge):
    ones = resistance(wedge, Ice(1), 1.5, "surface-0.2", {"breaking": 1, "clearing": 1})
    assert (ones.breaking, ones.buoyancy, ones.clearing) == approx(
        (659.16e3, 223.18e3, 81.154e3), 1e-4
    )
    old = resistance(wedge, Ice(1), 1.5, "surface-0.2")
    assert old.ice == approx(0.253 * 659.16e3 + 223.18e3 + 4.67 * 81.154e3, 1e-4)
    assert "ranks bows backwards" in " ".join(old.warnings)
    assert "surface-0.2" not in hullice.compare(wedge, Ice(1), 1.5).results


@pytest.mark.parametrize("named", ["", 'method = "surface"'])
def test_a_files_format_tells_which_form_its_coefficients_are_for(wedge, tmp_path, named):
    for version, clearing in ((1, 81.154e3), (2, 94.86e3)):
        path = tmp_path / "own.toml"
        path.write_text(f"format = {version}\n{named}\n[coefficients]\nclearing = 1")
        found = resistance(wedge, Ice(1), 1.5, "surface", path)
        assert (found.method, found.clearing) == ("surface", approx(clearing, 1e-4))
        assert ("version 0.2" in " ".join(found.warnings)) == (version == 1)


def bow(stem, waterline, **more):
    angles = {"stem_angle": np.radians(stem), "waterline_angle": np.radians(waterline)}
    return hullice.parametric(length=115, beam=24, draft=8, **angles, **more)


def test_bows_against_the_typical_one():
    """The ratios of a separate calculation."""
    ratios = {(45, 25): 1.38, (30, 22): 1.14, (24, 50): 0.98, (20, 50): 0.91, (15, 85): 0.79}
    typical = force(bow(24, 28), Ice(1.5), 3 * KNOT)
    found = [force(bow(*angles), Ice(1.5), 3 * KNOT) / typical for angles in ratios]
    assert found == approx([*ratios.values()], abs=0.015)


@pytest.mark.parametrize("seed", range(3))
def test_bows_rank_as_by_lindqvist(seed):
    random = np.random.default_rng(seed)
    hulls = [
        bow(random.uniform(15, 42), random.uniform(20, 75), fullness=random.uniform(0, 1))
        for _ in range(40)
    ]
    forces = [
        [resistance(hull, Ice(1.5), 3 * KNOT, name).ice for hull in hulls]
        for name in ("surface", "lindqvist")
    ]
    assert spearmanr(*forces).statistic >= 0.85


def test_validate_has_the_statements_on_bows(cli):
    rows = cli("validate", "--method", "surface,surface-0.2", "--json").json["bows"]
    ratios = np.reshape([row["ratio"] for row in rows], (2, 4))
    # By a separate calculation
    assert ratios[0] == approx([0.91 / 1.14, 0.41, 0.79 / 1.14, 1.23], abs=0.02)
    assert ratios[1] == approx([1.35 / 1.05, 0.63, 1.44 / 1.05, 1.15], abs=0.02)
    assert "form was chosen to meet them" in cli("validate", "--method", "surface").out


def test_the_stored_values_are_what_the_fit_gives():
    fit = fit_surface()
    for name, value in fit.coefficients.items():
        assert surface.COEFFICIENTS[name] == float(f"{value:.3g}")
    assert fit.band == surface.BAND
    hulls = fleet_hulls()
    for name, span in surface.FLEET.items():
        values = [getattr(item, name) for item in (hulls if hasattr(hulls[0], name) else ratings())]
        assert span == approx((min(values), max(values)), 1e-3)


def test_errors_with_each_ship_left_out():
    fit = fit_surface()
    assert fit.fleet.thickness_error <= 0.20
    assert fit.fleet.force_error <= 0.28
    assert abs(np.concatenate([fit.tests[f"uikku sheet {n}"] for n in (1, 2, 3)])).mean() <= 0.13
    thrusts, (low, high) = 1 / (1 + fit.fleet.force_errors), surface.BAND
    assert np.mean((thrusts >= low) & (thrusts <= high)) >= 0.8
    assert high / low <= 2.3


def test_the_fleets_errors_by_closed_form():
    """A force of c h² breaks ice as thick as √(thrust/c)."""
    (score,) = validate(lambda hull, ice, speed: 8e5 * ice.thickness**2).fleet
    h, snow, thrust = np.array([(r.thickness, r.snow, r.thrust) for r in ratings()]).T
    assert score.force_errors == approx(8e5 * (h + snow / 3) ** 2 / thrust - 1)
    assert score.thickness_errors == approx((np.sqrt(thrust / 8e5) - snow / 3) / h - 1)


def test_validate_has_the_fleet_for_every_level_ice_method(cli):
    found = cli("validate", "--json").json
    rows = {row["method"]: row for row in found["fleet"]}
    assert set(rows) == {m.name for m in all_methods() if m.level_ice and not m.missing}
    assert len(found["fleet_cases"]) == 32 * len(rows)
    # The figures of a separate calculation, in whole percent
    for name, errors in {"integral": (35, 44), "lindqvist": (29, 24), "riska": (31, 25)}.items():
        assert (rows[name]["force_error_pct"], rows[name]["thickness_error_pct"]) == approx(
            errors, abs=0.6
        )
    assert [name for name, row in rows.items() if row["left_out"]] == ["surface"]


def test_the_fleet_is_the_reference_table(corpus):
    lines = (corpus / "data/fleet.csv").read_text("utf-8").splitlines()
    rows = list(csv.DictReader(line for line in lines if line[0] != "#"))
    assert [(r["ship"], 1e3 * float(r["net_thrust_kN"])) for r in rows] == [
        (r.ship, r.thrust) for r in ratings()
    ]


@pytest.mark.parametrize("seed", range(12))
def test_force_rises_with_size_and_duty(seed):
    random = np.random.default_rng(seed)
    beam = random.uniform(14, 32)
    ship = {
        "length": beam * random.uniform(4.2, 7),
        "beam": beam,
        "draft": beam * random.uniform(0.27, 0.42),
        "stem_angle": np.radians(random.uniform(18, 38)),
        "waterline_angle": np.radians(random.uniform(24, 42)),
        "fullness": random.uniform(0, 1),
    }
    ice = {
        "thickness": random.uniform(0.3, 2.5),
        "flexural_strength": random.uniform(3e5, 8e5),
        "friction": random.uniform(0.03, 0.2),
        "snow": random.uniform(0.05, 0.4),
    }
    speed, hull = random.uniform(0.3, 6), hullice.parametric(**ship)
    base = force(hull, Ice(**ice), speed)
    assert force(hull, Ice(**ice), 1.03 * speed) > base
    for name, value in ice.items():
        assert force(hull, Ice(**ice | {name: 1.03 * value}), speed) > base, name
    for name in ("length", "beam", "draft", "stem_angle"):
        other = hullice.parametric(**ship | {name: 1.03 * ship[name]})
        assert force(other, Ice(**ice), speed) > base, name
    pack = force(hull, Ice(**ice, concentration=np.linspace(0, 1, 41)), speed)
    assert pack[0] == 0 and (np.diff(pack) > 0).all() and pack[-1] < base


CONDITIONS = Ice([0.5, 1, 2.5]), np.array([4, 1.5, 0.3])


@pytest.mark.parametrize("seed", range(6))
def test_a_bulge_on_the_parallel_body_hardly_counts(seed, load_mesh):
    random = np.random.default_rng(seed)
    form = (WEDGE, CONVEX, ROUND)[seed % 3]
    plain = refined(form.triangles(points=30, levels=4), 0.2 * form.length, 2.5)
    place, width = random.uniform(0.35, 0.5) * form.length, random.uniform(2, 7)
    bulged = plain * (1 + [0, 0.02, 0] * np.exp(-(((plain[:, :, :1] - place) / width) ** 2)))
    before, after = (load_mesh(mesh, draft=form.draft) for mesh in (plain, bulged))
    assert after.beam == approx(1.02 * before.beam, 0.005)
    assert force(after, *CONDITIONS) == approx(force(before, *CONDITIONS), 0.05)


@pytest.mark.parametrize("form", [CONVEX, ROUND, WALL_SIDED])
def test_the_mesh_or_the_format_hardly_counts(form, load_mesh, tmp_path):
    fine = force(load_mesh(form.triangles(points=400), draft=form.draft), *CONDITIONS)
    coarse = load_mesh(form.half(points=15, deck=False), draft=form.draft, bow="+x", up="+z")
    table = hullice.load(write_rows(tmp_path / "a.csv", form.offsets_rows()), draft=form.draft)
    assert force(coarse, *CONDITIONS) == approx(fine, 0.05)
    assert force(table, *CONDITIONS) == approx(fine, 0.05)


def test_the_band_is_for_ships_like_the_fleets(wedge, load_mesh):
    ice, speed = Ice([0.25, 0.35, 3.9, 4.2, 1, 1]), KNOT * np.array([3, 3, 3, 3, 0.7, 26])
    band = force_band(wedge, ice, speed)
    assert np.isfinite(band.low).tolist() == [False, True, True, False, False, False]
    assert (band.low / band.value)[1:3] == approx(0.69)
    assert (band.high / band.value)[1:3] == approx(1.52)
    assert np.isnan(force_band(wedge, Ice(1, concentration=0.9), np.array(1.5)).high)
    others = {
        "bulb": load_mesh(np.r_[WEDGE.triangles(), box((85, -1.5, 1), (99, 1.5, 4))], draft=7),
        "steep": load_mesh(replace(WEDGE, stem_deg=60).triangles(), draft=7),
        "size": load_mesh(WEDGE.triangles() / 50, draft=0.14),
    }
    for word, hull in others.items():
        assert np.isnan(force_band(hull, Ice(1), np.array(1.5)).low)
        assert word in " ".join(resistance(hull, Ice(1), 1.5, "surface").warnings)


def test_far_outside_its_data_a_method_is_out_of_range(araon):
    for method in ("integral", "surface"):
        assert resistance(araon, Ice([1, 8]), [1.5, 8], method).in_range.tolist() == [True, False]


def test_a_single_waterline_is_refused(tmp_path):
    hull = hullice.load(write_rows(tmp_path / "line.csv", CONVEX.waterline_rows()))
    with pytest.raises(HulliceError, match="single waterline"):
        force(hull, Ice(1), 1)


@pytest.mark.parametrize(
    "method", [m for m in all_methods() if not m.missing], ids=lambda m: m.name
)
def test_snow_is_a_third_of_its_depth_in_every_method(method, wedge):
    def by(thickness, **snow):
        ice = Ice(thickness, concentration=None if method.level_ice else 0.8, **snow)
        return resistance(wedge, ice, 1.5, method).ice

    assert by([0, 1], snow=0.3) == approx(by([0, 1.1]))
    assert by(1, snow=[0, 0.4], snow_factor=0.5) == approx(by([1, 1.2]))
