"""The two promises: programs written against the release keep working, and its files open."""

import json
import pickle
import tomllib
from pathlib import Path

import numpy as np
import pytest
import released
from pytest import approx

import hullice
from hullice.modeltest import calibrate
from hullice.studies import optimise, read_result, read_study

COMMANDS, CALLS = released.recorded("commands.json"), released.recorded("calls.json")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    released.write_inputs(tmp_path)
    monkeypatch.chdir(tmp_path)


def same(now, then):
    if isinstance(then, list):
        return isinstance(now, list) and len(now) == len(then) and all(map(same, now, then))
    return now == (approx(then, rel=1e-6, abs=1e-9) if isinstance(then, float) else then)


def assert_holds(now, then, loose=()):
    """Every recorded figure is there, and all but the `loose` ones have their values."""
    assert not [path for path in then if path not in now]
    held = [path for path in then if not any(word in path for word in loose)]
    assert not {path: (then[path], now[path]) for path in held if not same(now[path], then[path])}


@pytest.mark.parametrize("release", released.RELEASES)
def test_names_parameters_and_options_stay(release):
    now = released.interface()
    then = json.loads((released.RELEASES[release] / "interface.json").read_text())
    for name, old in then.items():
        assert name in now
        new = {key: (kind, default) for key, kind, default in now[name]}
        for key, kind, default in old:
            assert key in new, f"{name} has lost {key}"
            assert new[key][0] == kind, f"{name}: {key}"
            assert default in ("required", new[key][1]), f"{name}: the default of {key}"
        before, after = ([p[0] for p in ps if "POSITIONAL" in p[1]] for ps in (old, now[name]))
        assert after[: len(before)] == before, name
        needed = {key for key, (_, default) in new.items() if default == "required"}
        assert needed <= {key for key, _, default in old if default == "required"}, name


@pytest.mark.parametrize("line", [*released.COMMANDS, *released.LATER_COMMANDS])
def test_commands_give_what_they_gave(line):
    # Which design a search ends on depends on pymoo's version.
    loose = ("best", "gain", "failed") if line.startswith("optimise") else ()
    assert_holds(released.run_command(line), COMMANDS[line], loose)


@pytest.mark.parametrize("code", [*released.CALLS, *released.LATER_CALLS])
def test_calls_give_what_they_gave(code):
    assert_holds(released.flattened(released.run_call(code)), CALLS[code])


@pytest.mark.parametrize("code", [*released.CALLS, *released.LATER_CALLS])
def test_results_come_back_from_a_worker(code):
    result = released.run_call(code)
    again = pickle.loads(pickle.dumps(result))
    assert_holds(released.flattened(again), released.flattened(result))
    assert getattr(again, "warnings", None) == getattr(result, "warnings", None)


def test_a_result_by_a_lambda_can_be_pickled():
    curve = released.run_call("performance.speed_curve(hull, ice, drive, lambda h, i, v: 1e5 * v)")
    assert "custom" in pickle.loads(pickle.dumps(curve))._repr_html_()


@pytest.mark.parametrize("name", ["study", "parametric", "judged", "calibrated"])
def test_a_stored_study_resumes(name, caplog):
    rounds = {path: path.read_bytes() for path in Path(name, "checkpoint").iterdir()}
    study = read_study(f"{name}.toml")
    with np.load(next(iter(rounds))) as archive:
        tried = archive["values"]
    result = optimise(**study | {"generations": 12}, out=name, workers=1)
    assert "Resuming" in caplog.text
    assert all(path.read_bytes() == content for path, content in rounds.items())
    assert result.designs["fullness"][: len(tried)] == approx(tried[:, 1])
    assert result.designs["generation"].max() == 12


@pytest.mark.parametrize("name", ["study", "judged"])
def test_a_stored_result_makes_a_report(cli, name):
    assert cli("report", name, "--out", "page.html").status == 0
    assert read_result(name).summary() in Path("page.html").read_text("utf-8")


def test_a_calibration_is_stored_with_the_form_that_it_fitted():
    test = released.run_call("modeltest.reduce('runs.csv', hull, 18.667)")
    for start, version in ((None, 2), ("surface.toml", 1)):
        fit = calibrate(test, "surface", fit=["breaking", "clearing"], coefficients=start)
        fit.save("again.toml")
        assert tomllib.loads(Path("again.toml").read_text())["format"] == version
        stored, fitted = (
            hullice.resistance(test.hull, hullice.Ice(1), 2, None, given).ice
            for given in ("again.toml", fit)
        )
        assert stored == approx(fitted)
