"""No command loses a user's file, and each writes over its own earlier output."""

import csv
import os
import stat

import pytest

import hullice
from hullice.studies import read_result

THRUST = "speed_kn,thrust_kN\n0,1100\n8,700\n16,0\n"
SHIP = """format = 1
name = "{name}"
[hull]
length = 100
beam = 22
draft = 7.5
stem_angle = 22
waterline_angle = 30
[propulsion]
thrust_table = "thrust.csv"
"""
PLAN = "modeltest plan ship.toml --ratio 20 --thickness 0.6 --speed 2,3"
WRITERS = [
    "predict ship.toml --csv",
    "resist ship.toml --csv",
    "compare ship.toml --csv",
    "geometry ship.toml --csv",
    "geometry ship.toml --save",
    "performance ship.toml --thickness 1 --csv",
    "iceclass ship.toml --class IA --diameter 4 --csv",
    "polarclass ship.toml --class PC5 --csv",
    "loads ship.toml --csv",
    "table ship.toml --thickness 1 --out",
    "batch ship.toml --workers 1 --out",
    f"{PLAN} --csv",
    f"{PLAN} --sheet",
    "modeltest reduce runs.csv --hull ship.toml --csv",
]
STUDY = ("optimise", "ship.toml", "--out=study", "--population=8", "--islands=1", "--workers=1")
STUDY += ("--json",)


@pytest.fixture
def folder(tmp_path, monkeypatch, cli):
    """A ship file, its thrust table, and a run sheet that has been filled in."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ship.toml").write_text(SHIP.format(name="Ship"))
    (tmp_path / "thrust.csv").write_text(THRUST)
    assert cli(*PLAN.split(), "--sheet", "runs.csv").status == 0
    header, *rows = csv.reader((tmp_path / "runs.csv").read_text().splitlines())
    with (tmp_path / "runs.csv").open("w", newline="") as file:
        csv.writer(file).writerows([header, *([*row[:-1], row[-2]] for row in rows)])
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("command", WRITERS)
def test_every_command_keeps_users_files_and_replaces_its_own(cli, folder, command):
    before = contents(folder)
    os.link("thrust.csv", "linked.csv")
    for name in ("thrust.csv", "linked.csv", "runs.csv"):
        assert cli(*command.split(), name).refused(name, "would be lost")
    assert [cli(*command.split(), "out.csv").status for _ in range(2)] == [0, 0]
    assert before.items() <= contents(folder).items()
    assert not (folder / "replaced-1").exists()


@pytest.mark.parametrize(
    "command",
    [
        "predict ship.toml --csv mine.csv",
        "table ship.toml --thickness 1 --out mine.nc",
        "geometry ship.toml --save mine.stl",
        "resist ship.toml --plot mine.svg",
        f"{PLAN} --sheet mine.xlsx",
    ],
)
def test_a_file_of_any_type_is_set_aside_once(cli, folder, command):
    (path := folder / command.split()[-1]).write_text(mine := "thickness_m,speed_kn,ice_kN\n1,2,3")
    first, again = cli(*command.split()), cli(*command.replace("ship.toml", "tanker").split())
    assert (first.status, again.status) == (0, 0)
    assert f"replaced-1: {path.name}" in first.err and "replaced" not in again.err
    assert contents(folder / "replaced-1") == {path.name: mine.encode()}


def test_nothing_that_was_set_aside_is_replaced(cli, folder):
    for count in (1, 2):
        (folder / "mine.csv").write_text(THRUST)
        said = cli("resist", "araon", "--csv", "mine.csv", "--json").json["warnings"]
        assert any(f"replaced-{count}: mine.csv" in text for text in said)
        assert (folder / f"replaced-{count}" / "mine.csv").read_text() == THRUST


def test_a_ship_file_is_no_output(cli, folder):
    command = "calibrate runs.csv --hull araon --out ship.toml"
    assert cli(*command.split()).refused("ship or study file")
    assert cli("geometry", "araon", "--csv", "x.csv", "--save", "x.csv").refused("Two outputs")


@pytest.mark.parametrize("output", [("--csv", "out.csv"), ("--plot", "out.png")])
def test_permissions_are_kept(cli, folder, output):
    path = folder / output[1]
    path.touch(0o600)
    assert cli("resist", "araon", *output).status == 0
    assert path.stat().st_size and stat.S_IMODE(path.stat().st_mode) == 0o600
    path.write_text("mine")
    path.chmod(0o444)
    assert cli("resist", "araon", *output).refused("read-only")
    assert path.read_text() == "mine"


@pytest.fixture
def undrawn(monkeypatch):
    monkeypatch.setattr("hullice.report.figures.study_figures", lambda result: {})
    monkeypatch.setattr("hullice.report.write_study_report", lambda *_: None)


def test_a_study_sets_aside_what_is_in_its_way(cli, folder, undrawn):
    (study := folder / "study").mkdir()
    mine = {"baseline.stl": b"a", "conditions.csv": b"b", "report.html": b"c"}
    for name, content in (mine | {"notes.txt": b"d"}).items():
        (study / name).write_bytes(content)
    assert "replaced-1" in " ".join(cli(*STUDY, "--generations", 2).json["warnings"])
    assert contents(study / "replaced-1") == mine and (study / "notes.txt").exists()

    assert "replaced" not in " ".join(cli(*STUDY, "--generations", 2).json["warnings"])
    assert "replaced-2" in cli(*STUDY, "--generations", 2, "--thickness", 1.5).err
    assert "replaced-3" in cli(*STUDY, "--generations", 3, "--thickness", 1.5).err
    results = [read_result(study / name) for name in ("replaced-2", "replaced-3", ".")]
    assert [r.conditions["thickness_m"][0] for r in results] == [1, 1.5, 1.5]
    assert [len(r.designs["design"]) for r in results] == [16, 16, 24]
    assert hullice.attainable_speed(results[0].best, hullice.Ice(thickness=0.5)) > 0


def test_a_study_outlives_a_surface_that_cannot_be_fitted(cli, folder, undrawn, monkeypatch):
    assert cli(*STUDY, "--generations", 2).status == 0
    assert (folder / "study/best.igs").stat().st_size
    monkeypatch.setattr("hullice.geometry.export.saving.fit_surface", lambda hull: 1 / 0)
    said = cli(*STUDY, "--generations", 3).json["warnings"]
    assert any("best.igs is not written" in text for text in said)
    assert not (folder / "study/best.igs").exists() and read_result(folder / "study")


def test_methods_and_hulls_count_as_rows(cli, folder):
    grid = ("--thickness", "0.001:2:0.001", "--speed", "0.01:10:0.01")
    assert cli("compare", "araon", *grid).refused("rows, over the limit")
    varied = ("--vary", "beam=18:20:0.25", "--out", "out.csv")
    assert cli("batch", "araon", *varied, *grid).refused("18,000,000 rows")


def test_a_plot_says_that_it_lacks_a_names_letters(cli, folder):
    for name, told in (("아라온", 1), ("Ермак", 0)):
        (folder / "ship.toml").write_text(SHIP.format(name=name), encoding="utf-8")
        said = cli("resist", "ship.toml", "--plot", "out.png", "--json").json["warnings"]
        assert sum(f"font lacks {name}" in text for text in said) == told
