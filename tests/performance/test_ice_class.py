"""The Finnish-Swedish engine output, from typed figures and from hulls."""

import csv

import numpy as np
import pytest
from analytic import WEDGE, box

from hullice import HulliceError, HulliceWarning
from hullice.performance import engine_output, ice_class_power

SHIP = {"length": 150, "beam": 25, "draft": 9, "bow_length": 45, "parallel_length": 70}
SHIP |= {"bow_area": 500, "diameter": 5, "buttock_angle": np.radians(30)}


def typed(ice_class, alpha=24, stem=90, **changes):
    angles = {"waterline_angle": np.radians(alpha), "stem_angle": np.radians(stem)}
    return engine_output(ice_class, **SHIP | angles | changes)


@pytest.mark.parametrize(
    ("ice_class", "changes", "kilowatts"),
    [
        ("IA Super", {}, 7840.2),
        ("1A", {}, 4941.1),
        ("ib", {}, 3478.0),
        ("IC", {}, 2253.4),
        ("IAS", {"stem": 30}, 6798.9),
        ("IA", {"alpha": [36, 20]}, [5345.4, 5016.7]),
        ("IB", {"propeller_type": "FP"}, 3872.1),
        ("IA", {"propellers": 2}, 4941.1 * 1.44 / 2.03),
        ("IA Super", {"diameter": 50}, 2800),
        ("IC", {"diameter": 50}, 1000),
    ],
)
def test_typed_figures(ice_class, changes, kilowatts):
    assert typed(ice_class, **changes).power / 1e3 == pytest.approx(kilowatts, abs=0.1)


def test_the_reference_table(corpus):
    lines = (corpus / "data" / "ice_class_power.csv").read_text().splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    assert rows
    for row in rows:
        sizes = ("L_m", "B_m", "T_m", "L_bow_m", "L_par_m", "A_wf_m2", "D_p_m")
        needed = typed(
            row["ice_class"],
            float(row["alpha_deg"]),
            float(row["phi1_deg"]),
            **{name: float(row[key]) for name, key in zip(SHIP, sizes, strict=False)},
            buttock_angle=np.radians(float(row["phi2_deg"])),
            propellers=int(row["n_propellers"]),
            propeller_type=row["propeller_type"],
        )
        assert needed.power / 1e3 == pytest.approx(float(row["power_kW"]), abs=1)
        assert needed.channel_resistance == pytest.approx(float(row["channel_resistance_N"]), abs=1)


def test_degrees_are_not_taken_for_radians():
    with pytest.raises(HulliceError, match="radians"):
        typed("IA", buttock_angle=30)


def test_figures_measured_from_a_wedge(cli, wedge_file):
    ship = ("iceclass", wedge_file, "--draft", 7, "--class", "IA Super", "--diameter", 4)
    result = cli(*ship, "--lower-draft", 5, "--json").json
    upper, lower = result["waterlines"]
    exact = {"length": 100, "beam": 20, "draft": 7, "bow_length": 20, "parallel_length": 55}
    exact["parallel_length"] += 25 * np.sqrt(0.001 / 0.3)  # the run's share within 0.1 %
    for key, value in exact.items():
        assert upper[f"{key}_m"] == pytest.approx(value, rel=0.002)
    assert upper["bow_area_m2"] == pytest.approx(200, rel=3e-3)
    angles = [upper[f"{name}_angle_deg"] for name in ("waterline", "stem", "buttock")]
    assert angles == pytest.approx([26.565, 25, 25], abs=0.05)
    expected = typed(
        "IA Super", 26.565, 25, **exact, bow_area=200, diameter=4, buttock_angle=np.radians(25)
    )
    assert result["power_kW"] == pytest.approx(expected.power / 1e3, rel=0.002)
    assert (lower["length_m"], lower["draft_m"]) == (upper["length_m"], 5)
    assert result["power_kW"] == max(upper["power_kW"], lower["power_kW"])
    assert "not an approval" in cli(*ship).out
    assert cli(*ship, "--lower-draft", 8).refused("above the upper")
    assert cli(*ship[:-2]).refused("--diameter")
    assert cli(*ship, "--class", "II").refused("IA Super, IA, IB, IC")


def test_the_lower_waterline_can_govern(load_mesh):
    """Here a blunter and steeper bow stands in for the lower waterline's."""
    upper = load_mesh(WEDGE.triangles(points=9), draft=7)
    lower = load_mesh(WEDGE.triangles(points=9) * [0.5, 1, 1], draft=6, units="m", bow="+x")
    needed = ice_class_power(upper, "IA", diameter=4, lower=lower)
    (_, at_upper), (_, at_lower) = needed.waterlines
    assert needed.power == at_lower.power > at_upper.power


def test_two_waterlines_of_one_file_must_have_one_bow(load_mesh):
    upper = load_mesh(WEDGE.triangles(points=9), draft=7)
    lower = load_mesh(WEDGE.triangles(points=9), draft=5, bow="-x")
    with pytest.raises(HulliceError, match="same `bow=`"):
        ice_class_power(upper, "IA", diameter=4, lower=lower)


def test_a_tanker_in_ballast_is_not_turned_round(cli, corpus):
    ship = ("iceclass", corpus / "hulls" / "real" / "kvlcc2_half.stl", "--waterline=20.8")
    ship += ("--lower-draft", 9.5, "--lower-trim", 3, "--class", "IA", "--diameter", 9.86, "--json")
    assert cli(*ship).json["waterlines"] == cli(*ship, "--bow=+x").json["waterlines"]


@pytest.mark.parametrize("nose", [97, 104])
def test_a_bulb_makes_the_stem_vertical(load_mesh, wedge, nose):
    """Also where the bulb lies wholly under a raked stem."""
    bulb = box([80, -1, 0.5], [nose, 1, 3])
    hull = load_mesh(np.concatenate([WEDGE.triangles(points=9), bulb]), draft=7)

    def stem(hull, **options):
        return np.degrees(
            ice_class_power(hull, "IA", diameter=4, **options).waterlines[0][0].stem_angle
        )

    stems = [stem(hull), stem(hull, bulb=False), stem(wedge), stem(wedge, bulb=True)]
    assert stems == pytest.approx([90, 25, 25, 90], abs=0.1)


def test_a_ship_unlike_those_behind_the_formula_is_told():
    assert typed("IA").in_range and not typed("IA").warnings
    with pytest.warns(HulliceWarning, match=r"L 300 m \(65 to 250\), L_par/L 0.233 "):
        assert not typed("IA", length=300).in_range
    assert "stem angle 20° (25 to 90)" in typed("IA", stem=[30, 20]).warnings[0]


def test_the_length_between_perpendiculars(cli, wedge_file):
    ship = ("iceclass", wedge_file, "--draft", 7, "--class", "IA", "--diameter", 4, "--json")
    own, given = cli(*ship).json, cli(*ship, "--length", 95).json
    assert given["waterlines"][0]["length_m"] == 95
    # (L T/B²)³ is 5.36 at 100 m, and is held at 5 for 95 m.
    change = 0.825 * 200 * (5 / 95 - 1.75**3 / 100)
    assert given["channel_resistance_kN"] - own["channel_resistance_kN"] == pytest.approx(
        change, rel=0.02
    )
    assert any("--length" in note for note in own["assumptions"])
    assert cli(*ship, "--length", 950).refused("--length")
