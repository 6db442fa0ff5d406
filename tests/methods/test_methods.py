"""Every resistance formula against its check value, and what they all have in common."""

import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest
from analytic import RAMP, WALL_SIDED, WEDGE, Analytic, box, write_rows
from pytest import approx

import hullice
from hullice import HulliceError, Ice, resistance
from hullice.errors import NotApplicableError
from hullice.methods import Components
from hullice.methods.registry import NAMES, find_method
from hullice.modeltest.calibration import published

OWN = {"c0": 0.01, "c1": 0.3, "c2": 2.0}
EVERY = pytest.mark.parametrize("name", NAMES)


def runnable(name):
    return find_method(name, {key: OWN[key] for key in find_method(name).missing} or None)


def ice_for(method, thickness, **others):
    return Ice(thickness, concentration=None if method.level_ice else 0.8, **others)


@pytest.mark.parametrize(
    ("name", "kn", "within"),
    [
        ("kashteljan", 1248.62, 1e-4),
        ("lewis-edwards", 1873.12, 1e-4),
        ("spencer-jones", 1271.55, 1e-4),
        ("baker-nishizaki", 822.38, 1e-4),
        ("lindqvist", 842.22, 1e-4),
        ("jeong", 956.98, 1e-4),
        ("riska", 767.07, 1e-2),  # the bow and the parallel body are measured from the mesh
    ],
)
def test_level_ice_check_values(wedge, name, kn, within):
    assert resistance(wedge, Ice(1), 1.5, name).ice == approx(kn * 1e3, within)


def test_riska_with_the_lengths_as_given(wedge):
    hull = replace(wedge, bow_length=20, parallel_length=55)
    assert resistance(hull, Ice(1), 1.5, "riska").ice == approx(767.07e3, 1e-4)


def test_pack_ice_check_values(wedge):
    ice, hull = Ice(1, concentration=0.6, density=980), replace(wedge, beam=24)
    assert resistance(hull, ice, 2, "colbourne").ice == approx(87411, 1e-4)
    assert resistance(wedge, Ice(0.5, concentration=0.8), 2, "zuev").ice == approx(229.92e3, 1e-4)


def as_printed(h, v, s, f, c):
    """Each formula on the wedge with no powers combined, and OWN for missing coefficients."""
    length, b, t, g, ri, rw, (c0, c1, c2) = 100, 20, 7, 9.81, 900, 1025, OWN.values()
    fh, sn, i = v / (g * h) ** 0.5, v / (s * h / (ri * b)) ** 0.5, ri * b * h * v**2
    sunk, fr = (rw - ri) * g * h * b * t, v / (g * c * h) ** 0.5
    phi, alpha, sin, cos, tan = np.radians(25), np.arctan(0.5), np.sin, np.cos, np.tan
    psi = np.arctan(tan(phi) / sin(alpha))
    crush = s * h**2 / 2 * (tan(phi) + f * cos(phi) / cos(psi)) / (1 - f * sin(phi) / cos(psi))
    bend = 27 / 64 * s * b * h**1.5 / (2e9 / (12 * 0.91 * rw * g)) ** 0.5
    bend *= (tan(psi) + f * cos(phi) / (sin(alpha) * cos(psi))) * (1 + 1 / cos(psi))
    area = 0.7 * length - t / tan(phi) - b / (4 * tan(alpha))
    area += t * cos(phi) * cos(psi) * (1 / sin(phi) ** 2 + 1 / tan(alpha) ** 2) ** 0.5
    sink = (rw - ri) * g * h * b * (t * (b + t) / (b + 2 * t) + f * area)
    smooth = (0.90 * fh**-0.739 + 1.08 * sn**-1.672) * i + 1.31 * sunk
    rough = (2.03 * fh**-0.971 + 2.19 * sn**-1.579) * i + 2.67 * sunk
    direct = (1 + tan(phi)) * b * (0.004 * s / 9810 * h + 3.6 * 0.9 * h**2)
    bow, side = 20.1, 54.9
    still = 0.23 * b * side * h / (2 * t / b + 1)
    still += 1.525 * (4.58 * b * h**2 + 1.47 * bow * h**2 + 0.29 * b * bow * h)
    moving = 2.575 * (18.9 * h**1.5 + 0.67 * b * h) + 1.55 * h * (1 + 1.2 * t / b) * b**2 / 10
    return {
        "kashteljan": 9810 * (direct + 0.25 * b**1.65 * h * v * tan(alpha)),
        "lewis-edwards": 0.146 * s * h**2 + 8.84 * ri * g * b * h**2 + 5.905 * i,
        "spencer-jones": np.interp(f, [0.03, 0.09], [smooth, rough]),
        "baker-nishizaki": 1e6 * (8.385e-8 * s * h**2 + 0.5517 * h**2 + 0.1525 * v * h),
        "lindqvist": (crush + bend) * (1 + 1.4 * fh) + sink * (1 + 9.4 * v / (g * length) ** 0.5),
        "riska": 1e3 * (still + v * moving),
        "jeong": 13.14 * v**2 + 0.5 * sunk + (1.11 * fh**-1.157 + 2.73 * sn**-1.54) * i,
        "colbourne": 4.4 / 2 * fr**-0.8267 * i * c**2,
        "colbourne-blunt": 16.1 / 2 * fr**-1.7937 * i * c**3,
        "zuev": ri * g * b * h**2 * (0.13 * b / h + 1.3 * fh + 0.5 * fh**2) * (2 - c) * c**2,
        "enkvist": c0 * s * b * h + c1 * rw * g * b * h * t + c2 * i,
        "edwards": c0 * s * b * h + c1 * rw * g * b * h**2 + c2 * rw * b * v * (g * h**3) ** 0.5,
        "levine": (c1 + c2 * fh) * rw * g * b * h**2,
        "vance": c0 * s * b * h + c1 * rw * g * b * h**2 + c2 * ri * v**2 * 100 * h**0.65 * b**0.35,
        "zahn-phillips": c1 * rw * g * b * h**2 + c2 * rw * v**2 * length**3 / h,
    }


@pytest.mark.parametrize("case", [(0.37, 3.1, 720e3, 0.05), (1.8, 0.4, 310e3, 0.02)])
def test_combined_powers_equal_the_printed_forms(wedge, case):
    h, v, strength, friction = case
    hull = replace(wedge, bow_length=20.1, parallel_length=54.9)
    for name, expected in as_printed(*case, 0.8).items():
        method = runnable(name)
        ice = ice_for(method, h, flexural_strength=strength, friction=friction)
        assert resistance(hull, ice, v, method).ice == approx(expected, 1e-4), name


@EVERY
def test_broadcasts_and_is_zero_without_ice(wedge, name):
    method = runnable(name)
    thickness, friction = np.array([0, 0.4, 1.3])[:, None], np.array([0.04, 0.1])[:, None, None]
    grid = resistance(wedge, ice_for(method, thickness, friction=friction), [0, 1, 2, 3], method)
    assert grid.ice.shape == grid.total.shape == (2, 3, 4)
    assert np.isfinite(grid.ice).all()
    assert not grid.ice[:, 0].any()
    assert (np.diff(grid.ice[:, 1:]) > 0).all()
    one = resistance(wedge, ice_for(method, 1.3, friction=0.04), 2, method)
    assert grid.ice[0, 2, 2] == approx(one.ice)
    assert one.breaking is None or one.breaking + one.buoyancy + one.clearing == approx(one.ice)
    if method.pack_ice:
        assert not resistance(wedge, Ice(1, concentration=0), [0, 2], method).ice.any()
    assert resistance(wedge, ice_for(method, []), 1, method).ice.shape == (0,)


@EVERY
def test_what_a_method_says_of_itself_is_so(wedge, name):
    method = runnable(name)

    def force(speed=2, using=method, **others):
        return resistance(wedge, ice_for(method, 0.8, **others), speed, using).ice

    assert method.name == name
    assert method.linear_in_speed == (force(2) == approx((force(0) + force(4)) / 2, 1e-9))
    changes = {
        "strength": {"flexural_strength": 6e5},
        "modulus": {"elastic_modulus": 3e9},
        "friction": {"friction": 0.05},
        "density": {"density": 880},
        "water density": {"water_density": 1000},
    }
    assert {key for key in changes if force(**changes[key]) == force()} == set(method.ignores)


@pytest.mark.parametrize("name", ["enkvist", "edwards", "levine", "vance", "zahn-phillips"])
def test_forms_run_from_a_file_or_say_how_to_get_one(cli, tmp_path, name):
    assert cli("resist", "araon", "--method", name).refused("hullice calibrate", "--coefficients")
    values = "".join(f"{key} = {OWN[key]}\n" for key in find_method(name).missing)
    path = tmp_path / "own.toml"
    path.write_text(f'format = 1\nmethod = "{name}"\n[coefficients]\n{values}')
    assert cli("resist", "araon", "--coefficients", path, "--json").json["method"] == name


def test_the_wrong_kind_of_ice_names_the_right_methods(cli):
    pack = cli("resist", "araon", "--method", "riska", "--concentration", 8)
    assert pack.refused("integral", "colbourne", "zuev")
    assert cli("resist", "araon", "--method", "zuev").refused("concentration", "lindqvist")
    assert cli("resist", "araon", "--method", "lindquist").refused("'lindqvist'")


BULB = np.concatenate([Analytic(stem_deg=85).triangles(), box([95, -2, 0.5], [106, 2, 6.95])])
AWKWARD = {
    "wall-sided": (WALL_SIDED.triangles(), WALL_SIDED.draft, []),
    "ramp": (RAMP.triangles(), RAMP.draft, ["kashteljan"]),
    "upright": (Analytic(stem_deg=90).triangles(), 7, ["kashteljan", "lindqvist"]),
    "ram": (Analytic(stem_deg=110).triangles(), 7, ["kashteljan", "lindqvist"]),
    "bulb": (BULB, 7, ["kashteljan", "lindqvist"]),
    "box": (box([0, -10, 0], [60, 10, 9]), 6, ["kashteljan", "lindqvist"]),
}


@pytest.mark.parametrize("shape", AWKWARD)
def test_awkward_bows_are_finite_or_say_why(load_mesh, shape):
    triangles, draft, singular = AWKWARD[shape]
    hull, refused = load_mesh(triangles, draft=draft, bow="+x", up="+z"), []
    for method in map(runnable, NAMES):
        try:
            force = resistance(hull, ice_for(method, 1), [0.5, 2], method).ice
        except NotApplicableError as error:
            assert "does not apply" in str(error)
            refused.append(method.name)
        else:
            assert (force > 0).all()
            assert np.isfinite(force).all()
    assert refused == singular


def test_nearly_singular_bows_warn(load_mesh):
    hull = load_mesh(Analytic("wedge", entrance=20, stem_deg=77).triangles(points=9), draft=7)
    for name in ("kashteljan", "lindqvist"):
        result = resistance(hull, Ice(1), 1, name)
        assert "much too high" in result.warnings[0]
        assert result.in_range is False
    with pytest.raises(NotApplicableError, match="f sin φ < cos ψ"):
        resistance(hull, Ice(1, friction=0.2), 1, "lindqvist")


def test_formulas_with_units_warn_on_a_model():
    model = hullice.load("araon", scale=0.05)
    for name in ("kashteljan", "riska", "baker-nishizaki"):
        assert "full scale only" in " ".join(resistance(model, Ice(0.05), 0.3, name).warnings)


def test_ranges(wedge):
    friction = Ice(1, friction=[0.01, 0.02, 0.1, 0.11])
    assert resistance(wedge, friction, 1, "spencer-jones").in_range.tolist() == [0, 1, 1, 0]
    assert resistance(wedge, Ice(1, concentration=[0.5, 0.6]), 1).in_range.tolist() == [0, 1]
    assert resistance(wedge, Ice(1), 1, "lindqvist").in_range is True
    assert resistance(wedge, Ice(1), 1, "kashteljan").in_range is None
    assert "MV Arctic" in resistance(wedge, Ice(1), 1, "baker-nishizaki").warnings[0]


def test_the_published_friction_range_lapses_with_own_coefficients(wedge):
    own = resistance(wedge, Ice(1, friction=0.15), 1, "spencer-jones", {"buoyancy_high": 3})
    assert not own.warnings
    assert own.buoyancy == approx(3 * 125 * 9.81 * 20 * 7, 1e-4)


def test_the_fitted_span_is_that_of_the_data_and_is_noted(araon):
    presawn, level = published.araon_presawn(), published.uikku_level_ice()
    used = level.columns["sheet"] < 4
    data = {
        "thickness": np.append(level.ice.thickness[used], presawn.ice.thickness),
        "speed": np.append(level.speed[used], presawn.speed),
        "beam": [presawn.hull().beam, level.hull().beam],
    }
    for name, span in find_method("integral").fitted_span.items():
        assert span == approx((np.min(data[name]), np.max(data[name])), 1e-3)
    beyond = resistance(araon, Ice(2, 6e5, friction=0.05), 1, "integral")
    assert beyond.assumptions[-1].endswith("behind integral (thickness 0.6 to 1.04 m).")
    assert not beyond.warnings
    for ice in (presawn.ice, Ice(1.0)):
        assert "outside" not in " ".join(resistance(araon, ice, presawn.speed).assumptions)


def test_coefficients_that_give_nonsense_are_refused(wedge):
    with pytest.raises(NotApplicableError, match="negative or infinite"):
        resistance(wedge, Ice(1), 1, "levine", {"c1": -5, "c2": 1})
    with pytest.raises(NotApplicableError, match="negative or infinite"):
        resistance(wedge, Ice(1), [0, 1], "jeong", {"breaking_exponent": -2.5})


def test_a_function_is_a_method(wedge):
    def mine(hull, ice, speed):
        return 1e4 * hull.beam * ice.thickness * (1 + speed)

    result = resistance(wedge, Ice(0.5), [0, 1], mine)
    assert (result.method, result.breaking, result.in_range) == ("mine", None, None)
    assert result.ice == approx([1e5, 2e5], 1e-4)
    split = resistance(wedge, Ice(1), [1, 2], lambda hull, ice, v: Components(1, 2, 3 * v))
    assert (split.buoyancy.tolist(), split.ice.tolist()) == ([2, 2], [6, 9])


@pytest.mark.parametrize(
    "function",
    [
        lambda hull, ice: 1,
        lambda hull, ice, speed: None,
        lambda hull, ice, speed: -speed,
        lambda hull, ice, speed: np.ones(3),
    ],
)
def test_a_bad_function_is_refused(wedge, function):
    with pytest.raises(HulliceError, match="The method custom"):
        resistance(wedge, Ice(1), [1, 2], function)


def test_given_angles_stand_for_the_hulls(cli, wedge_file, load_mesh):
    other = load_mesh(replace(WEDGE, stem_deg=35, entrance=10).triangles(points=9), draft=7)
    for name in ("kashteljan", "lindqvist"):
        run = ("resist", wedge_file, "--draft", 7, "--speed", "1m/s", "--method", name, "--json")
        given = cli(*run, "--stem-angle", 35, "--waterline-angle", 45).json
        assert given["rows"][0]["ice_kN"] * 1e3 == approx(
            resistance(other, Ice(1), 1, name).ice, 1e-4
        )
        assert any("35° was given" in note for note in given["assumptions"])
    assert cli("resist", "araon", "--stem-angle", 30).refused("integral", "lindqvist")
    assert cli("resist", "araon", "--method", "riska", "--waterline-angle", 30).refused("riska")
    assert cli("resist", "araon", "--method", "riska", "--stem-angle", 120).refused("90°")


def test_strength_from_salinity_and_temperature(cli):
    assert Ice.strength_from([0, 5], -10) == approx([1.76e6, 0.6667e6], 1e-4)
    state = cli("resist", "araon", "--salinity", "5ppt", "--temperature", "-10°C", "--json").json
    given = cli("resist", "araon", "--strength", 666.7, "--json").json
    assert state["rows"][0]["ice_kN"] == approx(given["rows"][0]["ice_kN"], 1e-4)
    assert any("salinity" in note for note in state["assumptions"])


@pytest.mark.parametrize(
    ("options", "word"),
    [
        ("--salinity 5", "both"),
        ("--salinity 5 --temperature -5 --strength 500", "either"),
        ("--salinity 5 --temperature 10", "-22.9"),
        ("--salinity 5 --temperature -30", "-22.9"),
        ("--salinity 34 --temperature -5", "not the water's"),
        ("--salinity 20 --temperature -0.5", "brine"),
    ],
)
def test_bad_ice_states(cli, options, word):
    assert cli("resist", "araon", *options.split()).refused(word)


def test_compare_leaves_out_what_a_waterline_cannot_give(tmp_path):
    hull = hullice.load(write_rows(tmp_path / "line.csv", Analytic().waterline_rows()))
    result = hullice.compare(hull, Ice(1), 1)
    assert set(result.skipped) == {"jeong", "lindqvist", "riska", "spencer-jones", "surface"}
    assert "draft" in result.skipped["jeong"]
    assert not result.warnings
    assert "Left out: riska" in hullice.compare(hull, Ice(1), 1, ["integral", "riska"]).warnings[0]
    with pytest.raises(NotApplicableError):
        hullice.compare(hull, Ice(1), 1, "riska")


def test_compare_warns_once_and_pickles(wedge):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert not hullice.compare(wedge, Ice(0.8), 2).warnings
        result = hullice.compare(wedge, Ice(0.8, friction=0.6), 2)
    assert len(caught) == 1
    assert len(result.warnings) == 2  # the friction's unit, and Spencer's range
    assert pickle.loads(pickle.dumps(result)).results["riska"].ice == result.results["riska"].ice


def test_help_names_every_method(cli):
    text = "".join(cli("resist", "--help").out.replace("│", "").split())
    assert all(name in text for name in NAMES)
