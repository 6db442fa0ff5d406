"""Loads by formula and by the Polar Class rules."""

import csv

import numpy as np
import pytest
from analytic import CONVEX, RAMP, WEDGE, Analytic, box, write_rows, write_stl

import hullice
from hullice.loads import global_loads, local_pressures, polar_class_from_angles, polar_class_loads
from hullice.loads.polar import FACTORS

SA_15 = ("--displacement", "25900", "--power", "15.4MW", "--stem-angle", "30")


def table(path):
    return list(csv.DictReader(line for line in path.read_text().splitlines() if line[0] != "#"))


def test_the_papers_loads_for_sa_15(cli):
    printed = {"johansson": 33, "tunik": 16, "keinonen": 23, "daley1986": 21, "casppr": 68}
    result = cli("loads", *SA_15, "--speed", "2m/s", "--json").json
    forces = {row["formula"]: row["force_MN"] for row in result["rows"]}
    assert forces == pytest.approx(printed | {"dick": 28, "choi": 19}, abs=1)
    notes = " ".join(result["assumptions"])
    assert all(words in notes for words in ("rebuilt", "Daley 1984", "Sanderson", "choi-normal"))


def test_both_of_the_papers_tables(corpus):
    for row in table(corpus / "data/global_ice_loads.csv"):
        forces = global_loads(
            speed=float(row["speed_m_s"]),
            displacement=1e6 * float(row["displacement_kt"]),
            power=1e6 * float(row["power_MW"]),
            stem_angle=np.radians(float(row["stem_deg"])),
        ).forces
        assert len(forces) == 7
        assert all(abs(round(f / 1e6) - int(row[name])) <= 1 for name, f in forces.items()), row
    for row in table(corpus / "data/local_ice_pressures.csv"):
        pressures = local_pressures(float(row.pop("area_m2"))).pressures
        assert all(abs(round(pressures[name] / 1e6) - int(p)) <= 1 for name, p in row.items())


def test_class_factors(corpus):
    rows = table(corpus / "data/polar_class_factors.csv")
    assert {
        row["polar_class"]: tuple(map(float, list(row.values())[1:5])) for row in rows
    } == FACTORS


def test_normal_operation_from_a_hull_broadcasts(wedge):
    ice = hullice.Ice([[1.0], [2.0]], 600e3)
    forces = global_loads(wedge, speed=[1, 2, 3], ice=ice).forces
    kilotonnes = wedge.volume * 1025 / 1e6
    expected = 0.824e6 * kilotonnes**0.4 * (0.6 * 4 * 3 * np.cos(np.radians(25))) ** 0.283
    assert forces["choi-normal"][1, 2] == pytest.approx(expected, rel=1e-3)
    assert {force.shape for force in forces.values()} == {(2, 3)}
    assert "casppr" not in forces


def test_a_formula_without_its_input_is_left_out(cli):
    result = cli("loads", "--displacement", "7500t", "--area", "1,10,30", "--json").json
    assert {row["formula"] for row in result["rows"]} == {
        "choi",
        "keinonen",
        "tunik",
        "dick",
        "daley1986",
    }
    assert "Left out, with no power given: casppr." in result["assumptions"]
    large = [(row["formula"], row["area_m2"]) for row in result["pressures"] if row["area_m2"] > 4]
    assert large == [("masterson-frederking", 10)]
    assert len(result["warnings"]) == 2
    assert cli("loads", "--json").json["rows"] == []


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        (("loads", "--draft", "7"), "--draft"),
        (("loads", "--stem-angle", "120"), "--stem-angle"),
        (("loads", "--strength", "500"), "--thickness"),
        (("loads", "--displacement", "0"), "above zero"),
        (("loads", "--area", "0"), "area"),
        (("polarclass", "araon", "--class", "PC8"), "PC1 to PC7"),
        (("polarclass", "araon", "--class", "PC4", "--length", "9"), "--length"),
    ],
)
def test_refusals(cli, arguments, word):
    assert cli(*arguments).refused(word)


def test_polar_class_check_values():
    result = polar_class_from_angles(
        "PC5",
        displacement=20e6,
        length=150,
        x=[5, 15, 25, 35],
        waterline_angle=np.radians([35, 28, 20, 12]),
        flare=np.radians([45, 38, 28, 18]),
    )
    bow, side = result.bow, result.non_bow
    assert [bow.force, bow.width, bow.height, bow.pressure] == pytest.approx(
        [9.6539e6, 3.2608, 0.6361, 4.6542e6], rel=1e-4
    )
    assert [side.force, side.width, side.height] == pytest.approx(
        [7.5914e6, 2.6336, 0.7316], rel=1e-4
    )
    assert result.in_range


def test_least_and_large_displacements(wedge):
    result = polar_class_loads(wedge, "pc7", displacement=[1e6, 5e6, 10e6, 52e6])
    assert result.bow.force[0] == result.bow.force[1] < result.bow.force[2]
    expected = 0.36e6 * 1.8 * np.array([10**0.64] * 3 + [22**0.64 + 3])
    assert result.non_bow.force == pytest.approx(expected)


def test_sub_regions_of_a_wedge(cli, wedge_file):
    result = cli("polarclass", wedge_file, "--draft", "7", "--class", "PC4", "--json").json
    flare = np.degrees(np.arctan(np.sin(np.arctan(0.5)) / np.tan(np.radians(25))))
    for region, x in zip(result["regions"], (2.5, 7.5, 12.5, 17.5), strict=True):
        measured = [region[key] for key in ("x_m", "waterline_angle_deg", "flare_deg")]
        assert measured == pytest.approx([x, 26.565, flare], rel=3e-3)
    assert result["bow"]["force_MN"] == max(region["force_MN"] for region in result["regions"])
    assert "not an approval" in result["assumptions"][-1]


def test_sub_regions_of_a_curved_bow(load_mesh):
    c = CONVEX
    result = polar_class_loads(load_mesh(c.triangles(points=300), draft=c.draft), "PC3")
    u = (np.tan(np.radians(10)) * c.entrance / (c.power * c.beam / 2)) ** (1 / (c.power - 1))
    assert result.bow_length == pytest.approx(c.entrance * (1 - u), rel=5e-3)
    nx, ny, nz = c.normals(c.half_breadth(c.length - result.regions.x, c.draft))
    assert result.regions.waterline_angle == pytest.approx(np.arctan2(nx, ny), abs=3e-3)
    assert result.regions.flare == pytest.approx(np.arcsin(nz), abs=6e-3)


def test_a_bow_outside_the_range_is_told_so(load_mesh):
    upright = load_mesh(Analytic("convex", stem_deg=89.99).triangles(), draft=7, bow="+x")
    with pytest.warns(hullice.HulliceWarning, match="under 80°.*over 10°"):
        result = polar_class_loads(upright, "PC6")
    assert not result.in_range
    assert result.regions.shape_coefficient == pytest.approx(0.6)
    slender = Analytic("wedge", 150, 14, 5, entrance=75).triangles()
    result = polar_class_loads(load_mesh(slender, draft=5, bow="+x"), "PC6")
    assert result.bow_length == pytest.approx(0.45 * 150, rel=1e-3)
    assert "waterline angle is under 10°" in " ".join(result.warnings)


def test_a_flat_bow(load_mesh):
    regions = polar_class_loads(load_mesh(RAMP.triangles(), draft=RAMP.draft), "PC6").regions
    assert np.degrees(regions.flare) == pytest.approx(90 - RAMP.stem_deg, abs=0.1)


def test_a_single_waterline_asks_for_what_it_lacks(cli, tmp_path):
    command = (
        "polarclass",
        write_rows(tmp_path / "w.csv", CONVEX.waterline_rows()),
        "--class",
        "4",
    )
    assert cli(*command).refused("--displacement")
    assert cli(*command, "--displacement", "9000").refused("--length")
    assert cli(*command, "--displacement", "9000", "--length", "104", "--json").json["in_range"]


def test_files(cli, tmp_path):
    plot, forces, pressures = (tmp_path / name for name in ("a.svg", "f.csv", "p.csv"))
    assert cli("loads", "tanker", "--plot", plot, "--csv", forces, "--pressure-csv", pressures).out
    assert (len(table(forces)), len(table(pressures))) == (7 * 4, 6 * 5)
    assert "casppr" in plot.read_text("utf-8")
    assert "non-bow" in cli("polarclass", "araon", "--class", "PC5", "--plot", plot).out
    assert "not an approval" in plot.read_text("utf-8")


def test_normal_operation_is_left_out_on_an_upright_stem():
    loads = global_loads(speed=2, displacement=25.9e6, stem_angle=np.pi / 2, ice=hullice.Ice(1))
    assert "choi-normal" not in loads.forces
    assert "choi-normal is left out" in loads.warnings[0]


@pytest.mark.parametrize(("name", "crushing", "patch"), [("PC6", 2.4, 1.17), ("PC7", 1.8, 1.11)])
def test_a_bulb_sets_a_floor_on_the_bows_loads(load_mesh, name, crushing, patch):
    hull = load_mesh(
        np.concatenate([WEDGE.triangles(points=9), box([80, -1, 0.5], [104, 1, 3])]), draft=7
    )
    found, plain = (polar_class_loads(hull, name, displacement=20e6, bulb=b) for b in (None, False))
    force = 0.6 * crushing * 20**0.64
    assert found.bow.force == pytest.approx(1e6 * force) and plain.bow.force < 0.9e6 * force
    assert found.bow.line_load == pytest.approx(1e6 * force**0.61 * patch / 1.3**0.35)
    assert found.bow.pressure == max(plain.bow.pressure, 1e6 * force**0.22 * patch**2 * 1.3**0.3)
    higher = polar_class_loads(hull, "PC4")
    assert not higher.in_range and "bulb" in higher.warnings[-1]


def test_pc6_and_pc7_with_a_bulb_or_upright_sides_may_be_much_too_low():
    random = np.random.default_rng(1)
    for _ in range(300):
        name, bulb = random.choice(list(FACTORS)), bool(random.integers(2))
        flare = random.choice([0, 10, random.uniform(0, 20), random.uniform(20, 60)])
        result = polar_class_from_angles(
            name,
            displacement=random.uniform(5e6, 100e6),
            length=150,
            x=[5, 15, 25, 35],
            waterline_angle=np.radians([35, 28, 20, 12]),
            flare=np.radians(flare * np.array([1, 0.8, 0.6, 0.4])),
            bulb=bulb,
        )
        outside = bulb or flare <= 10
        assert result.in_range == (not outside) == (not result.warnings)
        assert ("much too low" in " ".join(result.warnings)) == (outside and name in ("PC6", "PC7"))


def test_hulls_with_a_bulb_or_upright_sides_are_out_of_range_in_text_and_json(cli, tmp_path):
    random = np.random.default_rng(2)
    for kind in ["plain", "bulb", "upright"] * 4:
        # On a wedge, tan β' = sin α / tan φ: under 9° for these steep stems, and over 20° if not.
        stem = random.uniform(73, 79) if kind == "upright" else random.uniform(20, 40)
        parts = [Analytic("wedge", entrance=random.uniform(20, 28), stem_deg=stem).triangles(9)]
        if kind == "bulb":
            parts.append(box([80, -1, 0.5], [random.uniform(101, 105), 1, 3]))
        path = write_stl(tmp_path / "hull.stl", np.concatenate(parts))
        command = ("polarclass", path, "--draft", 7, "--class", random.choice(["PC6", "PC7"]))
        result = cli(*command, "--json").json
        assert result["in_range"] == (kind == "plain")
        assert ("much too low" in " ".join(result["warnings"])) == (kind != "plain")
        assert ("much too low" in cli(*command).err) == (kind != "plain")
