"""The compare and validate commands, and their figures."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import hullice
from hullice import Ice
from hullice.methods.formulas import kashteljan
from hullice.modeltest.calibration.published import ermak_level_ice, published_columns
from hullice.modeltest.calibration.validation import validate
from hullice.report.figures.basin.validation import validation_figure
from hullice.report.figures.ship.comparison import comparison_figure

CASE_A = {
    "baker-nishizaki": 822.38,
    "jeong": 956.98,
    "kashteljan": 1248.62,
    "lewis-edwards": 1873.12,
    "lindqvist": 842.22,
    "spencer-jones": 1271.55,
}


@pytest.fixture
def own(tmp_path):
    path = tmp_path / "own.toml"
    path.write_text('format = 1\nmethod = "levine"\n[coefficients]\nc1 = 3\nc2 = 0\n')
    return path


def test_rows_in_json_and_csv(cli, wedge_file, tmp_path):
    conditions = ("--draft", 7, "--thickness", "0.5,1", "--speed", "1.5m/s,1m/s")
    rows = cli("compare", wedge_file, *conditions, "--json", "--csv", tmp_path / "a.csv").json[
        "rows"
    ]
    assert len(rows) == 9 * 4
    case = {r["method"]: r for r in rows if r["thickness_m"] == 1 and r["speed_kn"] > 2.5}
    assert {name: case[name]["ice_kN"] for name in CASE_A} == approx(CASE_A, 1e-4)
    assert (case["integral"]["in_range"], case["riska"]["in_range"]) == (True, None)
    written = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert [float(r["ice_kN"]) for r in written] == approx([r["ice_kN"] for r in rows])


def test_only_cells_out_of_range_are_marked(cli):
    run = ("compare", "araon", "--concentration", "4,8", "--speed", 3)
    outcome = cli(*run)
    assert ["*" in line for line in outcome.out.splitlines() if "0%  " in line] == [True, False]
    assert "integral" in outcome.err
    rows = cli(*run, "--json").json["rows"]
    assert [r["in_range"] for r in rows] == [False, True] + [None] * 6 + [False, True]


def test_chosen_methods_and_own_coefficients(cli, own):
    run = ("compare", "araon", "--speed", 2, "--json", "--coefficients", own)
    rows = cli(*run, "--method", "riska,lindqvist").json["rows"]
    assert [r["method"] for r in rows] == ["riska", "lindqvist", "levine"]
    assert rows[2]["ice_kN"] == approx(3 * 1025 * 9.81 * 19 / 1e3, 1e-4)
    assert cli(*run, "--coefficients", own).refused("Two sets")
    assert cli(*run, "--csv", own).refused("input")
    assert "concentration" in cli(*run, "--concentration", 8).json["skipped"]["levine"]


def test_angles_reach_only_the_methods_that_take_them(cli):
    plain, given = (
        cli("compare", "araon", "--speed", 2, "--json", *more).json["rows"]
        for more in ([], ["--stem-angle", 20])
    )
    changed = [a["method"] for a, b in zip(plain, given, strict=True) if a != b]
    assert changed == ["kashteljan", "lindqvist", "riska"]
    assert cli("compare", "araon", "--concentration", 8, "--stem-angle", 20).refused("stem angle")


@pytest.mark.parametrize(
    ("ice", "speed", "labels"),
    [
        (Ice(1), 1, ["Ice resistance, kN"]),
        (Ice([[0.5], [1]]), [2, 1], ["Speed, kn", "Thickness, m"]),
        (Ice(1, friction=[0.05, 0.1]), 1, ["Friction"]),
    ],
)
def test_the_figure_has_a_panel_for_each_axis(araon, ice, speed, labels):
    figure = comparison_figure(hullice.compare(araon, ice, speed))
    assert [axes.get_xlabel() for axes in figure.axes] == labels


def test_the_figure_marks_what_is_out_of_range(araon):
    result = hullice.compare(araon, Ice(1, concentration=[0.9, 0.3, 0.7]), 2, "integral")
    curve, marks = comparison_figure(result).axes[0].lines
    assert curve.get_ydata() == approx(np.sort(result.results["integral"].ice) / 1e3)
    assert marks.get_xdata() == approx([3])


def test_validate_runs_each_case_through_the_methods_it_can(cli, tmp_path):
    found = cli("validate", "--json", "--plot", tmp_path / "v.svg").json
    rows = {(r["dataset"], r["method"]): r for r in found["rows"]}

    def methods(dataset):
        return {method for name, method in rows if name == dataset}

    assert methods("araon") == {"integral", "colbourne", "colbourne-blunt", "zuev", "surface"}
    assert methods("uikku") == {*CASE_A, "integral", "riska", "surface"}
    assert methods("ermak") == {"kashteljan", "lewis-edwards", "baker-nishizaki"}
    assert {name: r["cases"] for (name, _), r in rows.items()} == {
        "araon": 3,
        "uikku": 10,
        "ermak": 5,
    }
    assert {key: r["fitted_cases"] for key, r in rows.items() if r["fitted"]} == {
        ("araon", "integral"): 3,
        ("uikku", "integral"): 7,
        ("ermak", "kashteljan"): 5,
        ("araon", "surface"): 3,
        ("uikku", "surface"): 10,
    }
    assert all(r["calculated"] == (r["dataset"] == "ermak") for r in found["rows"] + found["cases"])
    assert rows["uikku", "integral"]["worst_error_pct"] == approx(164, abs=1)
    assert rows["uikku", "integral"]["unfitted_error_pct"] == approx((164 + 63 + 23) / 3, abs=1)
    assert {r["method"]: r["cases"] for r in found["overall"]}["kashteljan"] == 10
    assert (tmp_path / "v.svg").stat().st_size


def test_ermak_follows_from_kashteljan_within_a_tenth_of_a_tonne():
    cases = ermak_level_ice()
    parts = kashteljan.formula(cases.hull(), cases.ice, cases.speed, kashteljan.METHOD.coefficients)
    assert (parts.breaking + parts.buoyancy) / 9810 == approx(24, abs=0.1)
    assert parts.clearing / 9810 == approx(cases.columns["speed_term_tf"], abs=0.1)


def test_validate_scores_a_function():
    result = validate(lambda hull, ice, speed: 600e3 + 0 * hull.draft)
    measured = np.array([480, 560, 670, 720, 540, 830, 780, 150, 290, 390])
    _, uikku = result.scores  # Ermak's draft is not known
    assert uikku.mean_error == approx(abs(600 / measured - 1).mean())
    assert (uikku.bias, uikku.worst_error) == approx(((600 / measured - 1).mean(), 3))
    assert not uikku.fitted
    assert len(validation_figure(result).axes[4].lines) == 1 + 13


def test_validate_does_not_claim_to_know_what_own_coefficients_were_fitted_on(cli, own):
    rows = cli("validate", "--method", "levine", "--coefficients", own, "--json").json["rows"]
    assert [(r["dataset"], r["fitted"]) for r in rows] == [("uikku", None), ("ermak", None)]
    assert cli("validate", "--method", "levine").refused("hullice calibrate")


def test_the_accuracy_page_quotes_validate(cli):
    page = (Path(__file__).parents[2] / "docs/theory/accuracy.md").read_text("utf-8")
    printed = [line.split() for line in cli("validate").out.splitlines()]
    quoted = re.findall(r"(?m)^\| `(\w+)` \| (\S+) \| (\S+) \| (\S+) \| ([\d.]+)", page)
    assert len(quoted) == 5
    for name, *figures in quoted:
        fleet = next(row for row in printed if row[:2] == [name, "32"])
        tests = next(row for row in printed if row[:2] == ["measured", name])
        assert figures == [fleet[2], fleet[4], fleet[5], tests[3]]


def test_the_published_cases_are_the_reference_figures(corpus):
    for name in ("araon_presawn", "uikku_level_ice", "ermak_level_ice"):
        lines = (corpus / "data" / f"{name}.csv").read_text("utf-8").splitlines()
        for index, row in enumerate(csv.DictReader(x for x in lines if x[0] != "#")):
            for key, values in published_columns(name).items():
                assert values[index] == float(row[key])
