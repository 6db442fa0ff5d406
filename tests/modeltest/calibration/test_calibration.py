"""Fits to runs made from known coefficients, and the coefficient file."""

import tomllib

import numpy as np
import pytest
from pytest import approx

import hullice
from hullice import HulliceError, Ice, resistance
from hullice.methods.integral import COEFFICIENTS
from hullice.methods.registry import NAMES, find_method
from hullice.modeltest import Runs, calibrate, prediction_interval, reduce
from hullice.units import KNOT

FORMS = {"breaking_form": 0.13, "buoyancy_form": 0.35, "clearing_form": 1.1}
THREE = FORMS | {name.replace("form", "friction"): 3 * value for name, value in FORMS.items()}
SIX = FORMS | {"breaking_friction": 0.7, "buoyancy_friction": 0.5, "clearing_friction": 1.5}
# With the published values at 10/10, to which the weights are scaled.
PACK = {"pack_buoyancy_a": 0.01, "pack_buoyancy_b": -0.01, "pack_buoyancy_c": 0.0585}
PACK |= {"pack_clearing_a": 0.03, "pack_clearing_b": -0.3, "pack_clearing_c": 1.01}
SHEETS = ((0.5, 400e3), (0.8, 700e3), (1.1, 500e3), (1.5, 600e3))


def made(
    hull, k, method=None, covers=(None, 1), frictions=(0.05,), sheets=SHEETS, speeds=(0.5, 1.5, 3)
):
    """The keywords of `Runs` at full scale, from `resistance` alone."""
    rows = [
        (
            {None: "level", 1: "presawn"}.get(cover, "pack"),
            *(speed, h, strength, f, np.nan if cover is None else cover),
            resistance(hull, Ice(h, strength, cover, friction=f), speed, method, k).total,
        )
        for h, strength in sheets
        for f in frictions
        for cover in covers
        for speed in speeds
    ]
    names = ["condition", "speed", "thickness", "strength", "friction", "concentration"]
    return dict(zip([*names, "resistance"], map(np.array, zip(*rows, strict=True)), strict=True))


def fitted(hull, runs, *arguments, noise=1, **keywords):
    runs = Runs(**runs | {"resistance": runs["resistance"] * noise})
    return calibrate(reduce(runs, hull), *arguments, **keywords)


def told(result, *words):
    return any(all(word in text for word in words) for text in result.warnings)


def some(result, names):
    return {name: result.coefficients[name] for name in names}


def save_runs(path, runs, ratio=1, **more):
    """As a sheet at 1:`ratio`, of the total scaled by λ³ alone."""
    columns = {
        "condition": runs["condition"],
        "speed_m_s": runs["speed"] / ratio**0.5,
        "thickness_m": runs["thickness"] / ratio,
        "strength_Pa": runs["strength"] / ratio,
        "friction": runs["friction"],
        "resistance_N": runs["resistance"] / ratio**3,
    } | more
    rows = [columns, *zip(*columns.values(), strict=True)]
    path.write_text("\n".join(",".join(map(str, row)) for row in rows))
    return path


@pytest.mark.parametrize(
    ("truth", "design"),
    [
        (THREE, {}),
        (THREE, {"covers": (None,)}),
        (SIX, {"frictions": (0.03, 0.12)}),
        (THREE | PACK, {"covers": (None, 1, 0.6, 0.75, 0.9)}),
    ],
)
def test_integral_is_recovered(araon, truth, design):
    result = fitted(araon, made(araon, truth, **design))
    assert some(result, truth) == approx(truth, rel=1e-3)
    assert result.intervals.keys() == truth.keys()
    assert result.cross_validated_error < 1e-4


@pytest.mark.parametrize("name", [name for name in NAMES if name not in ("integral", "riska")])
def test_every_method_is_recovered(araon, name):
    method = find_method(name)
    truth = {"c0": 0.01, "c1": 2.0, "c2": 1e-5 if name == "zahn-phillips" else 1.5}
    truth = {
        key: truth[key] if method.missing else value * (1.08 - 0.04 * (index % 5))
        for index, (key, value) in enumerate(method.coefficients.items())
    }
    covers = (None,) if method.level_ice else (0.5, 0.7, 0.9)
    if method.level_ice:  # whose runs say nothing of the pack-ice weights
        truth |= {key: value for key, value in method.coefficients.items() if "pack_" in key}
    runs = made(araon, truth, name, covers, (0.03, 0.09), speeds=(0.3, 1, 2, 3))
    assert fitted(araon, runs, name).coefficients == approx(truth, rel=0.01)


def test_riska_on_one_hull_matches_the_runs_with_what_it_can_determine(araon):
    truth = {name: 1.2 * value for name, value in find_method("riska").coefficients.items()}
    result = fitted(araon, made(araon, truth, "riska", (None,)), "riska")
    assert result.mean_error < 1e-5
    assert len(result.intervals) == 4  # h, h², V h and V h^1.5
    assert told(result, "cannot determine")


def test_spencer_takes_presawn_runs_and_keeps_the_other_friction(araon):
    truth = {"breaking_low": 1.4, "breaking_exponent_low": -1.5, "buoyancy_low": 1.6}
    truth |= {"clearing_low": 1.2, "clearing_exponent_low": -0.9}
    speed, h = np.array([0.2, 1, 2, 3]), np.array([[0.6], [1.2]])
    parts = resistance(araon, Ice(h, friction=0.03), speed, "spencer-jones", truth)
    force = np.array([parts.ice, parts.ice - parts.breaking])
    runs = Runs([[["level"]], [["presawn"]]], speed, h, 5e5, force, friction=0.03, ice_only=True)
    result = calibrate(reduce(runs, araon), "spencer-jones")
    assert len(result.errors) == 16
    assert some(result, truth) == approx(truth, rel=1e-3)
    assert result.coefficients["breaking_high"] == 2.19


def test_intervals_cover_the_truth_as_often_as_they_say(araon):
    runs, random = made(araon, THREE), np.random.default_rng(1)
    runs["sheet"] = runs["thickness"] > 1
    ice = Ice(1, friction=0.05)
    true_total = resistance(araon, ice, 2, coefficients=THREE).total
    covered, foreseen = [], []
    for _ in range(200):
        result = fitted(araon, runs, noise=random.normal(1, 0.05, 24))
        covered.append(
            [result.intervals[n][0] < v < result.intervals[n][1] for n, v in FORMS.items()]
        )
        low, high = prediction_interval(resistance(araon, ice, 2, coefficients=result), result)
        new = true_total * random.normal(1, 0.05, 100)
        foreseen.append(np.mean((low < new) & (new < high)))
    # 200 trials have a standard error of 1.5 %.
    assert np.mean(covered, axis=0) == approx([0.95] * 3, abs=0.04)
    assert np.mean(foreseen) == approx(0.95, abs=0.025)


def test_scatter_does_not_bias_the_fit(araon):
    runs = {name: np.tile(column, 2) for name, column in made(araon, THREE).items()}
    result = fitted(araon, runs, noise=np.repeat([0.8, 1.2], 24))
    assert some(result, THREE) == approx(THREE, rel=2e-3)


def test_what_the_runs_cannot_determine_keeps_its_default(araon):
    result = fitted(araon, made(araon, THREE, covers=(1,)))
    assert result.coefficients["breaking_form"] == COEFFICIENTS["breaking_form"]
    assert result.coefficients["clearing_form"] == approx(1.1)
    assert told(result, "cannot determine breaking_form", "defaults")
    assert any("pack-ice weights keep their defaults" in note for note in result.assumptions)

    one = fitted(araon, made(araon, THREE, covers=(None,), sheets=SHEETS[:1], speeds=(1,)))
    assert one.mean_error < 1e-6
    assert (one.cross_validated_error, one.uncertainty) == (None, None)
    assert told(one, "no more runs than coefficients")

    # Breaking and buoyancy differ only as h^0.25, which 5 % of scatter hides.
    runs = made(araon, THREE, covers=(None,), sheets=((1, 5e5), (1.02, 5e5)))
    close = fitted(araon, runs, noise=[1.05, 0.95, 1, 0.95, 1.05, 1])
    (held,) = {"breaking_form", "buoyancy_form"} - close.intervals.keys()
    assert close.coefficients[held] == COEFFICIENTS[held]
    assert told(close, "cannot determine", held)
    with pytest.raises(HulliceError, match="no default"):
        fitted(araon, made(araon, THREE, covers=(None,), sheets=SHEETS[:1]), "enkvist")


@pytest.mark.parametrize("name", ["integral", "surface", "spencer-jones"])
def test_no_fitted_coefficient_has_a_standard_error_over_its_size(name):
    random, method = np.random.default_rng(3), find_method(name)
    for _ in range(12):
        stem, angle = np.radians(random.uniform([18, 25], [40, 55]))
        hull = hullice.parametric(
            length=110, beam=22, draft=7, stem_angle=stem, waterline_angle=angle
        )
        pack = random.choice([0.6, 0.7, 0.8, 0.9], random.integers(1, 4), replace=False)
        covers = (None, 1, *pack) if method.pack_ice else (None,)
        runs = made(hull, None, name, covers, sheets=SHEETS[: random.integers(2, 4)])
        noise = random.normal(1, random.uniform(0.01, 0.12), len(runs["speed"]))
        result = fitted(hull, runs, name, noise=noise)
        errors = np.sqrt(np.diag(result.uncertainty.covariance))
        for key, error in zip(result.uncertainty.names, errors, strict=True):
            assert error <= max(abs(result.coefficients[key]), abs(method.coefficients[key]))
        for key in method.coefficients.keys() - result.intervals.keys():
            assert result.coefficients[key] == method.coefficients[key]
            assert told(result, "cannot determine", key)


def test_a_pack_weight_is_still_fitted_where_its_curvature_is_kept(araon):
    """The true weight has the default's curvature, and is 0.8 at 6 tenths in place of 0.41."""
    truth = THREE | {"pack_buoyancy_b": -0.0065, "pack_buoyancy_c": 0.6835}
    runs = made(araon, truth, covers=(None, 1, 0.6, 0.9))
    runs = {name: np.tile(column, 2) for name, column in runs.items()}
    result = fitted(araon, runs, noise=np.repeat([0.95, 1.05], 48))
    assert result.coefficients["pack_buoyancy_a"] == COEFFICIENTS["pack_buoyancy_a"]
    assert told(result, "cannot determine pack_buoyancy_a")
    assert some(result, truth) == approx(truth, abs=2e-3)


def test_the_only_coefficient_asked_for_can_be_undetermined_too(cli, araon, tmp_path):
    """Clearing is next to nothing at a crawl."""
    runs = made(araon, None, covers=(None,), speeds=(0.002, 0.002))
    runs["resistance"] *= np.tile([0.9, 1.1], 4)
    path, file = save_runs(tmp_path / "runs.csv", runs), tmp_path / "basin.toml"
    command = ("calibrate", path, "--hull", "araon", "--fit", "clearing_form", "--out", file)
    out = cli(*command, "--plot", tmp_path / "fit.svg", "--json").json
    assert out["coefficients"] == COEFFICIENTS and not out["intervals"]
    assert "cannot determine clearing_form" in " ".join(out["warnings"])
    assert cli("resist", "araon", "--coefficients", file).status == 0


def test_an_undetermined_coefficient_without_a_default_is_warned_of(araon):
    truth = {"c1": 2.0, "c2": 3.0}
    runs = made(araon, truth, "levine", (None,), speeds=(1, 1, 1.03, 1.03), sheets=SHEETS[:1])
    result = fitted(araon, runs, "levine", noise=[0.9, 1.1, 0.9, 1.1])
    assert told(result, "cannot determine", "c2", "no default")


def test_coefficients_stay_physical(araon):
    runs = made(araon, THREE, covers=(1,))
    runs["resistance"] = runs["thickness"] * (4e5 - 2e4 * runs["speed"])
    result = fitted(araon, runs)
    assert result.coefficients["clearing_form"] == result.intervals["clearing_form"][0] == 0
    assert told(result, "clearing_form", "physical bound")


def test_a_sheet_left_out_is_predicted_from_the_others_alone(araon):
    runs = made(araon, THREE)
    odd = runs["thickness"] == 1.5
    result = fitted(araon, runs, noise=np.where(odd, 1.25, 1))
    assert result.left_out_errors["sheet"][odd] == approx(-0.2)
    # Only one sheet shows the breaking here, so without it that falls back to the default.
    kept = odd | (runs["condition"] == "presawn")
    result = fitted(araon, {name: column[kept] for name, column in runs.items()})
    level = result.left_out_errors["sheet"][result.condition == "level"]
    assert (level < -0.03).all()


def test_a_slip_is_named(araon):
    result = fitted(araon, made(araon, THREE), noise=np.where(np.arange(24) == 6, 0.1, 1) + 0.1)
    assert told(result, "Far from the fit", "run 7")


def test_several_hulls_and_scales(cli, araon, tmp_path):
    first, second = made(araon, THREE), made(hullice.load("uikku"), THREE)
    both = {name: np.append(first[name], second[name]) for name in first}
    named = save_runs(tmp_path / "both.csv", both, hull=["ARAON"] * 24 + ["uikku"] * 24)
    hulls = ("--hull", "uikku", "--hull", "araon", "--json")
    out = cli("calibrate", named, *hulls).json
    assert {name: out["coefficients"][name] for name in THREE} == approx(THREE, rel=1e-4)
    assert out["hull_left_out_error_pct"] < 0.01
    assert cli("calibrate", named, "--hull", "araon").refused("'uikku'", "row 26")
    assert len(cli("modeltest", "reduce", named, *hulls[2:]).json["rows"]) == 24

    # An open run in each scaled sheet takes out the open water that was scaled with the rest.
    water = made(araon, THREE, covers=(None,), sheets=((0, 0),)) | {"condition": ["open"] * 3}
    model = {name: np.append(first[name], water[name]) for name in first}
    paths = save_runs(tmp_path / "a.csv", second), save_runs(tmp_path / "b.csv", model, 25)
    out = cli("calibrate", *paths, *hulls, "--ratio", "1", "--ratio", "25").json
    assert {name: out["coefficients"][name] for name in THREE} == approx(THREE, rel=1e-4)
    assert cli("calibrate", paths[0], *hulls).refused("one for each file")


def test_the_file_serves_every_command(cli, araon, tmp_path):
    runs = made(araon, THREE)
    runs["resistance"] *= np.random.default_rng(2).normal(1, 0.05, 24)
    path, file = save_runs(tmp_path / "runs.csv", runs), tmp_path / "basin.toml"
    command = ("calibrate", path, "--hull", "araon", "--out")
    assert cli(*command, file, "--plot", tmp_path / "fit.svg").status == 0
    content = file.read_text()
    assert tomllib.loads(content)["range"]["thickness_m"] == [0.5, 1.5]
    assert cli(*command, file, "--method", "zuev", "--plot", tmp_path / "fit.bmp").refused(".png")
    assert cli(*command, path).refused("is an input")
    assert cli(*command, file, path).refused("twice")
    assert file.read_text() == content

    using = ("araon", "--coefficients", file, "--friction", "0.05", "--json")
    out = cli("resist", *using, "--speed", "3", "--plot", tmp_path / "resist.svg").json
    (row,), (narrow,) = (
        out["rows"],
        cli("resist", *using, "--speed", "3", "--interval", "50").json["rows"],
    )
    assert not out["warnings"]
    assert row["total_low_kN"] < narrow["total_low_kN"] < row["total_kN"] < row["total_high_kN"]
    assert 0.06 < row["total_high_kN"] / row["total_kN"] - 1 < 0.16
    for name in (["resist"], ["compare"], ["modeltest", "plan", "--ratio", "20"]):
        warnings = cli(*name, *using, "--thickness", "2").json["warnings"]
        assert any("thickness 0.5 to 1.5 m" in text for text in warnings)
    assert cli("resist", *using, "--method", "riska").refused("basin.toml", "for integral")
    assert cli("resist", "araon", "--interval", "90").refused("--coefficients")


FORMAT_1 = """
format = 1
method = "levine"
[coefficients]
c1 = 2.0
c2 = 3.0
[range]
conditions = ["level"]
thickness_m = [0.5, 1.5]
speed_kn = [1.0, 6.0]
strength_kPa = [400.0, 700.0]
modulus_GPa = [2.0, 2.0]
friction = [0.1, 0.1]
concentration = [0.6, 1.0]
beam_m = [19.0, 19.0]
stem_angle_deg = [35.0, 35.0]
waterline_angle_deg = [34.0, 34.0]
[fit]
runs = 12
hulls = ["ARAON"]
mean_error_pct = 4.0
cross_validated_error_pct = 5.0
[uncertainty]
names = ["c1", "c2"]
covariance = [[0.04, -0.01], [-0.01, 0.09]]
scatter = 0.05
degrees_of_freedom = 10
"""


def test_a_file_of_format_1_opens_in_every_release(araon, tmp_path):
    """Never edit `FORMAT_1`: users hold such files."""
    (file := tmp_path / "basin.toml").write_text(FORMAT_1)
    result = resistance(araon, Ice([1, 2, 0]), 3 * KNOT, coefficients=file)
    weight, froude = 1025 * 9.81 * araon.beam, 3 * KNOT / 9.81**0.5
    assert result.ice[0] == approx(weight * (2 + 3 * froude))
    assert result.in_range.tolist() == [True, False, True]
    variance = weight**2 * (0.04 - 0.02 * froude + 0.09 * froude**2) + (0.05 * result.total[0]) ** 2
    _, high = prediction_interval(result, file)
    assert high[0] - result.total[0] == approx(2.228 * variance**0.5, rel=1e-3)
    with pytest.raises(HulliceError, match="not computed with"):
        prediction_interval(resistance(araon, Ice(1), 1, "levine", {"c1": 1, "c2": 1}), file)


@pytest.mark.parametrize(
    ("old", "new", "word"),
    [
        ("thickness_m", "thicknes_m", "'thickness_m'"),
        ("[0.5, 1.5]", '"thin"', "two numbers"),
        ("c1 = 2.0", "c1 = nan", "c1"),
        ("c1 = 2.0", "c1 = 2.0\nc3 = 1", "c3"),
        ('"levine"', "3", "in quotes"),
        ("[-0.01, 0.09]", "[0.09]", "covariance"),
        ("freedom = 10", "freedom = 0", "freedom"),
    ],
)
def test_a_damaged_file(cli, tmp_path, old, new, word):
    (file := tmp_path / "basin.toml").write_text(FORMAT_1.replace(old, new))
    assert cli("resist", "araon", "--coefficients", file).refused("basin.toml", word)
