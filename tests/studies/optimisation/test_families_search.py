"""The search across the families of bows."""

import json
import warnings

import numpy as np
import pytest
from pytest import approx

import hullice
from hullice.errors import InputError
from hullice.geometry.forms.families import FAMILIES
from hullice.geometry.forms.parametric import solve_fineness, stern_length
from hullice.methods.registry import find_method
from hullice.studies import optimise, read_result
from hullice.studies.optimisation.conditions import mix_of
from hullice.studies.optimisation.families import problems_of
from hullice.studies.optimisation.problem import pose
from hullice.studies.optimisation.result import METHODS
from hullice.units import KNOT

R = np.radians
SIZES = {"length": 115, "beam": 24, "draft": 8}
OLD = hullice.parametric(**SIZES, stem_angle=R(30), waterline_angle=R(22))
ICE, SPEED = hullice.Ice(1.5), 3 * KNOT
SMALL = {"space": "families", "population": 8, "generations": 2, "islands": 1, "workers": 1}


def quietly(hull, **more):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hullice.HulliceWarning)
        return optimise(hull, ICE, SPEED, **SMALL | more)


def force(hull, method):
    return hullice.resistance(hull, ICE, SPEED, method).ice


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    out = tmp_path_factory.mktemp("families")
    return quietly(OLD, population=20, generations=16, out=out), out


def test_an_old_bow_gains_by_every_method(study):
    best = study[0].best
    for method in METHODS:
        assert force(best, method) < 0.85 * force(OLD, method)
    assert best.volume == approx(OLD.volume, rel=0.01)
    assert (best.length, best.beam, best.draft) == approx((115, 24, 8), rel=1e-4)
    assert best.bow.stem_angle >= R(15) - 1e-6
    assert best.bow.blunt_share < 0.01 and study[0].off_design["gain_pct"].min() > -3
    before, after = (stern_length(h.form, solve_fineness(h.form)) for h in (OLD, best))
    assert after > 0.749 * before


def test_a_blunt_bow_is_shown_with_its_cost_and_not_claimed(study):
    result, table = study[0], study[0].families
    assert list(table["bow_form"]) == list(FAMILIES)
    assert table["bow_form"][table["best"]] == [result.best.form.bow_form]
    for row in (2, 4):  # the spoon and the landing craft
        assert not table["feasible"][row] and "bluntness" in table["violates"][row]
        assert table["open_water_change_pct"][row] > 10
    assert any("Slamming in waves is not computed" in text for text in result.warnings)


def test_a_row_builds_its_bow_again(study):
    spoon = {name: values[2] for name, values in read_result(study[1]).families.items()}
    hull = hullice.parametric(
        **SIZES,
        **{name: R(spoon[f"{name}_deg"]) for name in ("stem_angle", "waterline_angle")},
        **{name: spoon[name] for name in ("bow_form", "convexity", "block_coefficient")},
    )
    gain = 100 * (1 - force(hull, "surface") / force(OLD, "surface"))
    assert gain == approx(spoon["surface_gain_pct"], abs=0.01)


def test_it_resumes(study, caplog):
    again = quietly(OLD, population=20, generations=16, out=study[1])
    assert "Resuming" in caplog.text and again.best.form == study[0].best.form


def test_a_sketch_gives_what_the_mesh_does():
    methods = [find_method(name) for name in METHODS]
    choices = {"space": "families", "objective": "pareto", "open_water_speed": 6}
    posed = pose(OLD, mix_of(ICE, SPEED, None), methods, **choices)
    for problem in problems_of(posed, OLD, {"side_flare": R(5)}):
        values = problem.values(np.full((1, len(problem.variables)), 0.6))
        named = {v.name: x for v, x in zip(problem.variables, values[0], strict=True)}
        real, (sketch, _) = (
            problem.measured(problem.space.build(OLD, named)),
            problem.estimated(values),
        )
        for name in (*METHODS, "open_water", "volume", "shoulder"):
            assert sketch[name] == approx(real[name], rel=0.02), (problem.space.form.bow_form, name)


def test_without_the_guards_a_blunt_bow_wins():
    result = quietly(OLD, constraints=dict.fromkeys(("bluntness", "shoulder", "off_design")))
    assert result.best.bow.blunt_share > 0.2
    assert result.gain == approx(np.nanmax(result.families["gain_pct"]) / 100)


def test_the_command_on_a_hull_that_is_no_form(cli, tmp_path):
    small = ("--population", 8, "--generations", 1, "--islands", 1, "--workers", 1)
    given = ("araon", "--draft", 6.5, "--speed", 3, "--space", "families", "--out", tmp_path)
    printed = json.loads(cli("optimise", *given, *small, "--json").out)
    assert [row["bow_form"] for row in printed["families"]] == list(FAMILIES)
    assert any("whole new hull" in text for text in printed["warnings"])
    assert "The best of each family" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"variables": {"stem_rake": (0, 0.1)}}, "stem_angle"),
        ({"variables": {"concavity": (0, 2)}}, "from 0 to 0.9"),
        ({"constraints": {"bluntness": "5%"}}, "only be lifted"),
        ({"constraints": {"volume": (1, 2)}}, "No family"),
    ],
)
def test_mistakes(more, message):
    with pytest.raises(InputError, match=message):
        quietly(OLD, **more)
