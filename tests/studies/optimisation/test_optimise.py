import csv
import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import make_dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from analytic import CONVEX, WALL_SIDED
from frames import stored

import hullice
from hullice.methods.registry import find_method
from hullice.studies import optimise, read_result, read_study
from hullice.studies.optimisation.checkpoint import fingerprint
from hullice.studies.optimisation.conditions import mix_of
from hullice.studies.optimisation.problem import pose
from hullice.studies.spaces.forebody import deformed

pytest.importorskip("pymoo")

ICE, SPEED = hullice.Ice(1.0), 1.5
JUDGES = ("integral", "lindqvist", "surface")
SMALL = {"population": 16, "generations": 12, "islands": 2, "workers": 1}
QUICK = ["--population", 12, "--generations", 4, "--islands", 1]


@pytest.fixture(scope="module")
def study(convex, tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    return optimise(convex, ICE, SPEED, out=folder, **SMALL), folder


def force(hull, method="integral", ice=ICE, speed=SPEED):
    return hullice.resistance(hull, ice, speed, method).ice


@pytest.mark.parametrize("space", ["forebody", "parametric"])
def test_a_sketch_agrees_with_the_mesh(space, araon):
    methods = [find_method(name) for name in JUDGES]
    mix = mix_of(ICE, SPEED, None)
    problem = pose(araon, mix, methods, space=space, objective="pareto", open_water_speed=6.0)
    designs = problem.values(np.random.default_rng(0).uniform(0.3, 0.7, (3, 4)))
    guess, errors = problem.estimated(designs)
    assert errors == [""] * 3
    for row, values in enumerate(designs):
        named = {v.name: value for v, value in zip(problem.variables, values, strict=True)}
        hull = problem.space.build(araon, named)
        assert guess["volume"][row] == pytest.approx(hull.volume, rel=3e-4)
        for method in JUDGES:
            assert guess[method][row] == pytest.approx(force(hull, method), rel=0.01)
        water = hullice.resistance(hull, ICE, 6.0).open_water
        assert guess["open_water"][row] == pytest.approx(water, rel=0.015)


def test_best_toml_bears_out_the_claim(study, convex):
    result, folder = study
    best = hullice.load(folder / "best.toml")
    gains = [1 - force(best, m) / force(convex, m) for m in JUDGES]
    assert result.gain == pytest.approx(min(gains), abs=1e-3)
    assert result.gain > 0.02
    assert force(best) == pytest.approx(result.best_forces["integral"], rel=1e-3)
    assert best.volume == pytest.approx(convex.volume, rel=0.01)
    assert best.bow.steep_share <= convex.bow.steep_share + 0.005
    assert best.bow.blunt_share <= convex.bow.blunt_share + 0.005
    assert any("volume" in bound for bound in result.bounds)
    offsets = hullice.load(folder / "best_offsets.csv", draft=convex.draft)
    assert force(offsets) == pytest.approx(force(best), rel=0.03)


def test_the_folder_reads_back(study):
    result, folder = study
    again = read_result(folder)
    for name in ("variables", "gains", "bounds", "inputs", "assumptions", "warnings"):
        assert getattr(again, name) == getattr(result, name)
    assert len(again.designs["design"]) == 16 * 12 * 2
    assert again.designs["best"].sum() == 1
    np.testing.assert_allclose(again.designs["gain_pct"], result.designs["gain_pct"], atol=1e-6)
    with pytest.raises(hullice.HulliceError, match="No finished study"):
        read_result(folder / "checkpoint")


def test_it_is_repeatable_and_a_damaged_checkpoint_does_no_harm(study, convex, tmp_path):
    folder = study[1]
    (tmp_path / "checkpoint").mkdir()
    for index, path in enumerate(sorted((folder / "checkpoint").iterdir())):
        (tmp_path / "checkpoint" / path.name).write_bytes(
            path.read_bytes()[: None if index else 99]
        )
    optimise(convex, ICE, SPEED, out=tmp_path, **SMALL | {"workers": 2})
    for name in ("designs.csv", "best.stl", "result.toml"):
        assert (tmp_path / name).read_bytes() == (folder / name).read_bytes()
    # Other ice is another study, and must not be answered from this one's rounds.
    thin = optimise(convex, hullice.Ice(0.5), SPEED, out=tmp_path, **SMALL)
    assert np.nanmedian(thin.designs["integral_kN"]) < 0.6 * force(convex) / 1e3


def test_checkpoints_are_plain_arrays_with_a_format(araon, tmp_path):
    small = SMALL | {"generations": 2, "islands": 1, "out": tmp_path}
    optimise(araon, ICE, SPEED, **small)
    (path,) = (tmp_path / "checkpoint").iterdir()
    with np.load(path, allow_pickle=False) as archive:
        record = dict(archive)
    assert record["format"] == 1
    np.savez(path, **record | {"format": 2})
    with pytest.raises(hullice.HulliceError, match="format 2"):
        optimise(araon, ICE, SPEED, **small)


@pytest.mark.skipif(sys.platform != "linux", reason="looks in /proc")
def test_a_killed_study_resumes_to_the_same_result_and_leaves_no_workers(araon, tmp_path):
    size = {"population": 10, "generations": 22, "islands": 2}
    code = (
        "import hullice, time; hullice.studies.optimise(hullice.load('araon'), hullice.Ice(1.0), "
        f"1.5, out={str(tmp_path)!r}, workers=2, progress=lambda *_: time.sleep(60), **{size})"
    )
    with subprocess.Popen([sys.executable, "-c", code]) as process:
        while not list(tmp_path.glob("checkpoint/island*")):
            assert process.poll() is None
            time.sleep(0.05)
        workers = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        children = workers.read_text().split() if workers.exists() else []
        os.kill(process.pid, signal.SIGKILL)
    (first,) = tmp_path.glob("checkpoint/island*")
    written = first.stat().st_mtime_ns
    with pytest.raises(hullice.HulliceError, match="unfinished"):
        read_result(tmp_path)
    resumed = optimise(araon, ICE, SPEED, out=tmp_path, workers=1, **size)
    whole = optimise(araon, ICE, SPEED, workers=1, **size)
    assert first.stat().st_mtime_ns == written
    assert resumed.variables == whole.variables
    np.testing.assert_array_equal(resumed.designs["gain_pct"], whole.designs["gain_pct"])
    for child in children:
        status = Path(f"/proc/{child}/stat")
        assert not status.exists() or ") Z" in status.read_text()


def test_a_known_optimum_is_found_and_its_bound_is_named(araon):
    # With nothing else to hold it, both formulas want the flattest stem there is.
    bounds = {"stem_angle": np.radians([25, 45])}
    result = optimise(araon, ICE, SPEED, variables=bounds, constraints={"volume": None}, **SMALL)
    assert np.degrees(result.best.bow.stem_angle) == pytest.approx(25, abs=0.1)
    assert result.bounds == ("stem_angle is at its lower bound, 25°.",)


def test_a_gain_that_one_method_alone_shows_does_not_count(convex):
    finer = deformed(convex, {"fullness": -0.2})
    assert force(finer) < 0.99 * force(convex)
    assert force(finer, "lindqvist") > force(convex, "lindqvist")
    bounds = {"fullness": (-0.2, 0)}
    result = optimise(convex, ICE, SPEED, variables=bounds, constraints={"volume": None}, **SMALL)
    assert result.gain == 0
    assert any("No design was better" in warning for warning in result.warnings)


def test_a_stem_with_a_flat_face_does_not_stop_the_search(load_mesh):
    triangles = CONVEX.triangles(points=40)
    triangles[:, :, 0] = np.minimum(triangles[:, :, 0], CONVEX.stem(triangles[:, :, 2]) - 0.4)
    assert optimise(load_mesh(triangles, draft=CONVEX.draft), ICE, SPEED, **SMALL).gain > 0.02


def test_the_search_is_kept_off_the_flat_ramp(araon):
    bounds = {"waterline_angle": np.radians([30, 85]), "stem_angle": np.radians([20, 40])}
    result = optimise(araon, ICE, SPEED, variables=bounds, constraints={"volume": None}, **SMALL)
    assert result.designs["blunt_share"].max() > 0.5
    assert result.best.bow.blunt_share <= 0.005


def test_where_lindqvist_does_not_apply_the_other_two_judge():
    steep = hullice.parametric(
        length=120, beam=18, draft=7, stem_angle=np.radians(80), waterline_angle=np.radians(15)
    )
    result = optimise(steep, ICE, SPEED, **SMALL | {"generations": 3})
    gains = [1 - force(result.best, m) / force(steep, m) for m in ("integral", "surface")]
    assert result.gain == pytest.approx(min(gains), abs=1e-3)
    assert result.best_forces["lindqvist"] is None
    assert any("has not confirmed" in warning for warning in result.warnings)


def test_a_steep_bow_is_made_no_steeper(load_mesh):
    hull = load_mesh(WALL_SIDED.triangles(points=20), draft=WALL_SIDED.draft)
    result = optimise(hull, ICE, SPEED, **SMALL)
    assert result.best.bow.steep_share <= hull.bow.steep_share + 1e-4


def test_a_design_that_fails_is_recorded(araon):
    wide = {"stem_angle": np.radians([20, 40]), "waterline_angle": np.radians([5, 40])}
    result = optimise(araon, ICE, SPEED, variables=wide, **SMALL)
    failed = result.designs["error"] != ""
    assert failed.any()
    assert "no room for a stern" in result.designs["error"][failed][0]
    assert np.isnan(result.designs["gain_pct"][failed]).all()
    assert not result.designs["feasible"][failed].any()
    assert result.gain > 0.05


def test_the_front_is_a_front(araon):
    result = optimise(araon, ICE, SPEED, objective="pareto", **SMALL | {"generations": 40})
    designs = result.designs
    gain, water = (designs[key][designs["feasible"]] for key in ("gain_pct", "open_water_kN"))
    beaten = ((gain > gain[:, None] + 1e-9) & (water < water[:, None] - 1e-9)).any(axis=1)
    front = designs["front"][designs["feasible"]]
    assert front.sum() > 3
    assert not (front & beaten).any()
    assert set(water[~beaten].round(6)) == set(water[front].round(6))


STUDY = """format = 1
hull = "araon"
open_water_speed = 12
[[conditions]]
thickness = "60cm"
speed = 4
weight = 3
[[conditions]]
thickness = 1.2
speed = "1 m/s"
concentration = "8/10"
[variables]
stem_angle = [22, 40]
beam = [18, 20]
fullness = 0.4
[constraints]
volume = ["-2%", 7400]
[search]
population = 12
generations = 5
islands = 1
"""


def test_a_study_file_through_the_command(cli, araon, tmp_path):
    (path := tmp_path / "study.toml").write_text(STUDY)
    out = tmp_path / "new" / "folder"
    outcome = cli("optimise", path, "--out", out, "--json")
    printed, best = outcome.json, hullice.load(out / "best.toml")
    for key, hull in (("baseline", araon), ("best", best)):
        level = force(hull, ice=hullice.Ice(0.6), speed=4 * 1852 / 3600)
        pack = force(hull, ice=hullice.Ice(1.2, concentration=0.8), speed=1)
        assert printed[key]["ice_kN"] == pytest.approx((0.75 * level + 0.25 * pack) / 1e3, rel=1e-3)
        assert printed[key]["volume_m3"] == pytest.approx(hull.volume, rel=1e-4)
    assert 0.98 * araon.volume <= best.volume <= 7400
    assert printed["best"]["variables"]["beam_m"] == pytest.approx(best.beam, rel=1e-4)
    assert printed["best"]["variables"]["fullness"] == 0.4
    assert "60 of 60 designs" in outcome.err
    with (out / "designs.csv").open() as file:
        assert len(list(csv.DictReader(file))) == 60
    for name in ("lines.png", "convergence.png", "front.png", "sensitivity.png", "report.html"):
        assert (out / name).stat().st_size > 10_000
    assert cli("optimise", path, "--out", out, "--speed", 3).refused("own conditions", "--speed")
    assert cli("optimise", out / "best.toml", "--out", out).refused("is an input")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[variables]", "[variabels]", "'variables'"),
        ("beam = [18, 20]", "stem_rake = [0, 5]", "not a variable of the parametric space"),
        ("[22, 40]", "[40, 22]", "Swap"),
        ("[22, 40]", "[2, 40]", "from 5° to 90°"),
        ("[22, 40]", "[22, 30, 40]", r"\[low, high\]"),
        ('["-2%", 7400]', "0.01", 'Write "2%"'),
        ('["-2%", 7400]', "[9000, 9500]", "volume from 9,000 m³ to 9,500 m³ .the nearest has 7"),
        ("[constraints]", "[constraints]\nlength = [100, 110]", "length from 100 m to 110 m"),
        (
            'volume = ["-2%", 7400]',
            'volume = ["1%", "9%"]\nbeam = [18, 18.5]\nstem_angle = [20, 90]',
            "volume from",
        ),
        ("weight = 3", "weight = -3", "weight: The value must be zero or more"),
        ("speed = 4\n", "", "Condition 1: It needs a speed"),
        ("islands = 1", "islands = 1.5", "whole number"),
        ('hull = "araon"', "", "hull is missing"),
    ],
)
def test_a_wrong_study_is_named(old, new, words, tmp_path):
    (path := tmp_path / "study.toml").write_text(STUDY.replace(old, new))
    with pytest.raises(hullice.HulliceError, match=words):
        optimise(**read_study(path))


def test_constraints_that_clash_are_named_together(araon):
    rules = {"stem_angle": np.radians([25, 27]), "volume": ("0%", "5%"), "draft": "1%"}
    bounds = {"stem_angle": np.radians([25, 45])}
    with pytest.raises(
        hullice.HulliceError, match=r"together: volume [^;]*; and stem angle [^;]*$"
    ):
        optimise(araon, ICE, SPEED, variables=bounds, constraints=rules, **SMALL)


def test_the_command_refuses_what_it_cannot_do(cli, wedge_file, tmp_path):
    def run(*arguments):
        return cli("optimise", *arguments, "--out", tmp_path, *QUICK)

    assert run("araon", "--thickness", 0).refused("no ice resistance")
    assert run("araon", "--objective", "paretto").refused("'pareto'")
    assert run("araon", "--workers", 0).refused("--workers")
    assert run(wedge_file, "--draft", 7, "--space", "parametric").refused("forebody")
    assert cli("optimise", "araon", "--out", wedge_file).refused("folder")


def sound(baseline, best, thickness):
    """The losses that the study promises to keep within 3 %, found again from the two hulls."""
    cases = [(hullice.Ice(thickness / 3), 4.1), (hullice.Ice(thickness, concentration=0.9), SPEED)]
    return all(
        force(best, method, ice, speed) < 1.035 * force(baseline, method, ice, speed)
        for ice, speed in cases
        for method in ("integral", "surface")
    )


@pytest.mark.parametrize("name", ["ice_ermak.obj", "ice_ch26_icebreaker.obj"])
def test_a_real_icebreakers_gain_survives_every_judge(corpus, tmp_path, name):
    hull = hullice.load(corpus / "hulls/real" / name, waterline=0)
    result = optimise(hull, ICE, SPEED, out=tmp_path, islands=1)
    best = hullice.load(tmp_path / "best.toml")
    for method in JUDGES:
        assert force(best, method) <= (1.001 - result.gain) * force(hull, method)
    assert result.gain > 0.01 and sound(hull, best, 1) and not best.has_bulb
    assert best.volume == pytest.approx(hull.volume, rel=0.01)


@pytest.fixture(scope="module")
def ship():
    angles = {"stem_angle": np.radians(22), "waterline_angle": np.radians(30)}
    return hullice.parametric(length=100, beam=22, draft=7.5, **angles)


def test_the_search_does_not_end_in_a_wedge(ship):
    result = optimise(ship, hullice.Ice(1.5), SPEED, **SMALL)
    assert sound(ship, result.best, 1.5)
    assert result.best.form.fullness > 0.3 and result.best.bow_length > 0.8 * ship.bow_length
    checks = result.off_design
    assert checks["gain_pct"].min() >= -3 and len(checks["check"]) == 5
    assert list(checks["draft_m"][-2:]) == pytest.approx([0.95 * 7.5, 1.05 * 7.5])


def test_a_search_by_one_method_is_still_judged_by_all(ship, tmp_path):
    # The earlier form of surface is a judge that disagrees with integral about bows.
    (earlier := tmp_path / "earlier.toml").write_text(
        'format = 1\nmethod = "surface"\n[coefficients]\nclearing = 4.67'
    )
    choices = {"constraints": {"off_design": None, "shoulder": None}, "coefficients": earlier}
    result = optimise(ship, hullice.Ice(1.5), SPEED, method="integral", **choices, **SMALL)
    assert result.gains["integral"] > 0.08
    assert result.gain == min(result.gains[name] for name in JUDGES) < 0
    assert any("worse than the baseline by another" in text for text in result.warnings)


def test_a_study_is_known_by_its_inputs_and_not_by_its_results(wedge_file, tmp_path, caplog):
    def run(hull, thickness=1.0):
        caplog.clear()
        effort = {"population": 8, "generations": 2, "islands": 1, "workers": 1}
        optimise(hull, hullice.Ice(thickness), 1.5, out=tmp_path / "study", **effort)
        return "Resuming" in caplog.text

    hull = hullice.load(wedge_file, draft=7)
    assert not run(hull)
    # As another machine, or a later way through the mesh, might measure it
    assert run(replace(hull, beam=hull.beam * (1 + 1e-7)))
    moved = shutil.copy(wedge_file, tmp_path / "moved.stl")
    assert run(hullice.load(moved, draft="700 cm"))
    assert not run(hullice.load(moved, draft=6.9))
    assert not run(hullice.load(moved, draft=6.9), thickness=1.1)


def test_the_designs_as_a_table(study, tmp_path):
    result, folder = study
    frame, written = result.to_dataframe(), pd.read_csv(folder / "designs.csv", index_col="design")
    assert list(frame) == list(written)
    assert frame.index.tolist() == written.index.tolist()
    assert frame.surface_kN.to_numpy() == pytest.approx(written.surface_kN.to_numpy(), nan_ok=True)
    designs = stored(read_result(folder), tmp_path)
    assert (designs.surface_kN.units, designs.gain_pct.units) == ("kN", "%")
    assert designs.sizes == {"design": len(written)}


def test_a_new_setting_at_its_default_leaves_a_fingerprint_as_it_is(wedge_file):
    hull = hullice.load(wedge_file, draft=7)
    path, placing, table = hull.recipe
    Later = make_dataclass("Later", [("new", bool, False)], bases=(type(placing),), frozen=True)
    prints = [
        fingerprint(replace(hull, recipe=(path, one, table)), [], [])
        for one in (placing, Later(**vars(placing)), Later(**vars(placing), new=True))
    ]
    assert prints[0] == prints[1] != prints[2]
