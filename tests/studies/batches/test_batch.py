import csv
import shutil

import numpy as np
import pytest

import hullice
from hullice.performance import attainable_speed
from hullice.studies import batch

ICE = hullice.Ice(1.0)


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def folder(wedge_file, tmp_path):
    (folder := tmp_path / "hulls").mkdir()
    for name in ("hull10.stl", "hull2.stl", "inner.stl"):
        shutil.copy(wedge_file, folder / name)
    (folder / "hull3.stl").write_bytes(wedge_file.read_bytes()[:300])
    (folder / "ship.toml").write_text('format = 1\nname = "=1+1"\n[hull]\nfile = "inner.stl"')
    (folder / "notes.md").write_text("The hulls.")
    return folder


def test_a_bad_hull_is_reported_in_its_row_and_the_rest_are_kept(cli, folder, wedge):
    out = folder / "table.csv"
    arguments = ["--draft", 7, "--thickness", "1,0.5", "--speed", "1m/s,2m/s", "--out", out]
    outcome = cli("batch", folder, "missing.stl", *arguments)
    assert outcome.status == 1
    assert "2 of 5 hulls failed" in outcome.err
    assert "inner.stl, notes.md" in outcome.out
    rows = table(out)
    names = ["hull2.stl"] * 4 + [""] + ["hull10.stl"] * 4 + ["'=1+1"] * 4 + [""]
    assert [row["name"] for row in rows] == names
    assert "hull3.stl" in rows[4]["error"]
    assert "No such file" in rows[-1]["error"]
    expected = hullice.resistance(wedge, hullice.Ice([[1], [0.5]]), [1, 2]).total.ravel() / 1e3
    good = [float(row["total_kN"]) for row in rows if not row["error"]]
    np.testing.assert_allclose(good, np.tile(expected, 3), rtol=1e-8)
    assert "metres are assumed" in rows[0]["assumptions"]

    # Again, with the table now in the folder, and on one core.
    first = out.read_bytes()
    cli("batch", folder, "missing.stl", *arguments, "--workers", 1)
    assert out.read_bytes() == first


def test_a_grid_of_particulars(cli, tmp_path):
    out = tmp_path / "grid.csv"
    sizes = ["length=80", "draft=6", "waterline_angle=30", "beam=16,18", "stem_angle=20:30:10"]
    grid = [word for size in sizes for word in ("--vary", size)]
    printed = cli("batch", *grid, "--speed", "2m/s", "--method", "riska", "--out", out, "--json")
    assert (printed.json["hulls"], printed.json["failed"]) == (4, 0)
    rows = table(out)
    assert [(row["vary_beam_m"], row["vary_stem_angle_deg"]) for row in rows] == [
        (beam, stem) for beam in ("16", "18") for stem in ("20", "30")
    ]
    angles = {"stem_angle": np.radians(20), "waterline_angle": np.radians(30)}
    hull = hullice.parametric(length=80, beam=18, draft=6, **angles)
    expected = hullice.resistance(hull, ICE, 2, "riska").ice / 1e3
    assert float(rows[2]["ice_kN"]) == pytest.approx(expected)


def test_a_grid_on_a_ship_and_on_a_mesh(wedge_file):
    bad, good = batch("uikku", ICE, 1, vary={"stem_angle": np.radians([2, 25])}, workers=1)
    assert "from 5° to 90°" in bad["error"]
    assert good["stem_angle_deg"] == pytest.approx(25, abs=0.01)
    assert good["volume_m3"] == pytest.approx(0.72 * 150 * 21.3 * 9.5, rel=1e-3)
    (raked,) = batch(wedge_file, ICE, 1, vary={"stem_rake": np.radians(4)}, options={"draft": 7})
    assert raked["stem_angle_deg"] == pytest.approx(21, abs=0.2)
    (refused,) = batch(wedge_file, ICE, 1, vary={"beam": 20}, options={"draft": 7})
    assert "vary stem_rake" in refused["error"]


def test_a_method_of_ones_own():
    rows = batch(["araon", "tanker"], ICE, 2, lambda hull, ice, speed: 1e3 * hull.beam * speed)
    assert [row["ice_kN"] for row in rows] == pytest.approx([38, 68], rel=1e-4)


def test_what_would_fail_on_every_hull_is_refused_at_once(cli, folder, tmp_path):
    def run(*arguments, out=tmp_path / "table.csv"):
        return cli("batch", *arguments, "--out", out)

    assert run().refused("Name a hull")
    assert run("araon", "--vary", "bem=3").refused("'beam'")
    assert run("araon", "--vary", "beam").refused("beam=18,19,20")
    assert run("araon", "--vary", "beam=19", "--vary", "flare=0").refused("not both")
    assert run("araon", "--method", "riska", "--concentration", 8).refused("level ice")
    assert run("araon", "--workers", 2, "--scheduler", "x").refused("not both")
    assert run("araon", out=tmp_path / "table.xlsx").refused("CSV")
    assert not (tmp_path / "table.csv").exists()
    (offsets := folder / "offsets.csv").write_text("x,0,1\n")
    assert run(folder, out=offsets).refused("is an input")


def test_several_methods_with_power_and_speed(cli, araon, tmp_path):
    out = tmp_path / "table.csv"
    asked = ["--thickness", 0.8, "--speed", "2m/s", "--method", "surface,riska", "--out", out]
    asked += ["--power", "10MW"]
    assert cli("batch", "araon", *asked).status == 0
    rows, ice, drive = table(out), hullice.Ice(0.8), hullice.Propulsion(power=10e6)
    assert [row["method"] for row in rows] == ["surface", "riska"]
    last = ["power_kW", "attainable_speed_kn", "friction", "strength_kPa", "snow_m"]
    assert list(rows[0])[-5:] == last
    for row in rows:
        speed = attainable_speed(araon, ice, drive, row["method"])
        assert float(row["attainable_speed_kn"]) * 1852 / 3600 == pytest.approx(speed)
        power = hullice.predict(araon, ice, 2, drive, method=row["method"]).power
        assert float(row["power_kW"]) * 1e3 == pytest.approx(power)


def test_a_parameter_that_a_method_does_not_see_is_named():
    vary = {"waterline_angle": [0.5, 0.6], "beam": [18, 19]}
    with pytest.warns(hullice.HulliceWarning) as caught:
        list(batch("araon", ICE, 2, ["lewis-edwards", "surface"], vary=vary, workers=1))
    [said] = [str(one.message) for one in caught if "does not change" in str(one.message)]
    assert said.count("does not change") == 1
    assert "waterline_angle does not change the ice resistance by lewis-edwards" in said
