"""A ship against a brief: the figures are those of predict and iceclass."""

import re
from pathlib import Path

import lxml.html
import numpy as np
import pytest
from pytest import approx

import hullice
from hullice import HulliceError, Ice, assess, predict
from hullice.performance import ice_class_power
from hullice.units import KNOT

HULLS = Path(__file__).parents[2] / "hulls"
SHIP, BRIEF = HULLS / "example_ship.toml", HULLS / "example_brief.toml"
LEVEL = {"name": "Level", "thickness": 1, "speed": 3}


@pytest.fixture(scope="module")
def ship():
    return hullice.load(SHIP)


def test_the_figures_are_those_of_predict_and_iceclass(ship):
    found = assess(ship, BRIEF)
    level, pack, channel, _, baltic = found.requirements
    point = predict(ship, Ice(1.2, snow=0.2), 3 * KNOT)
    assert (level.power_low, level.power, level.power_high) == approx(
        (point.power_low, point.power, point.power_high)
    )
    assert pack.power == approx(predict(ship, Ice(1.5, concentration=0.7, floe=20), 5 * KNOT).power)
    assert channel.power == approx(predict(ship, Ice(1), 8 * KNOT, channel=1.5).channel.power)
    assert baltic.power == approx(ice_class_power(ship, "IA Super").power)
    assert np.isnan([pack.power_low, channel.power_low, baltic.power_low]).all()
    assert (found.governing, found.power) == ("Level ice", approx(1.1 * point.power))
    assert [row.met for row in found.requirements] == [False, True, True, True, True]
    assert found.to_dataframe().power.tolist() == [row.power for row in found.requirements]


@pytest.mark.parametrize("rams", [0, 2])
def test_a_ridge_takes_the_least_engine_that_predict_passes_it_with(araon, rams):
    brief = {"require": {"ridge": 9, "thickness": 0.7, "rams": rams}}
    power = assess(araon, brief).power
    taken = [
        predict(araon, Ice(0.7), ridge=9, power=share * power).ridge.rams for share in (0.99, 1.001)
    ]
    assert not taken[0] <= rams and taken[1] <= rams
    assert [assess(araon, brief, power=share * power).met for share in (0.99, 1.01)] == [
        False,
        True,
    ]


def test_an_engine_may_meet_each_requirement_but_not_the_margin(araon):
    brief = {"margin": "10 %", "require": [LEVEL]}
    needed = assess(araon, brief).requirements[0].power
    found = assess(araon, brief, power=1.05 * needed)
    assert (found.requirements[0].met, found.met) == (True, False)
    assert "but not the margin of 10 %" in found.summary()


def test_one_that_cannot_be_judged_or_met_is_named_and_the_rest_are_given(araon):
    pack = {"name": "Pack", "thickness": 1, "concentration": 8, "speed": 3}
    fast = {"name": "Fast", "thickness": 0.1, "speed": 40}
    brief = {"require": [pack, fast, LEVEL], "class": {"baltic": "1A"}}
    found = assess(araon, brief, method="lindqvist", power=20e6)
    assert [row.met for row in found.requirements] == [None, False, True, None]
    assert (found.governing, found.met) == ("Level", False)
    assert "No power is found for: Pack; Fast; Ice class IA." in found.summary()
    assert [text.partition(":")[0] for text in found.warnings[:3]] == [
        "Pack",
        "Fast",
        "Ice class IA",
    ]


@pytest.mark.parametrize("margin", ["10%", "10 %", 0.1, 10])
def test_ways_to_write_a_brief(araon, margin):
    typed = {"name": "Level", "thickness": "100 cm", "speed": "1.5433333 m/s"}
    found = assess(araon, {"format": 1, "margin": margin, "require": typed, "class": {"polar": 5}})
    assert found.power == approx(1.1 * predict(araon, Ice(1)).power)
    assert found.polar.polar_class == "PC5"


@pytest.mark.parametrize(
    ("brief", "words"),
    [
        ({}, "asks for nothing"),
        ({"require": [{"thicknes": 1}]}, "Requirement 1.*thickness"),
        ({"require": [{"speed": 1}]}, "needs a thickness"),
        ({"require": [{"channel": 1, "thickness": 1}]}, "channel takes no thickness"),
        ({"require": [{"thickness": 1, "rams": 1}]}, "belongs to a ridge"),
        ({"require": [{"thickness": [1, 2]}]}, "one value"),
        ({"require": [LEVEL, LEVEL]}, "own name"),
        ({"require": [LEVEL], "margin": 1.1}, "two ways"),
        ({"class": {"frame_spacing": 0.4}}, "needs a class"),
        ({"require": [{"thickness": 1, "speed": 0.2}]}, "stuck"),
        ({"class": {"polar": 3, "frame_spacing": 0.6, "frame_span": 0.3}}, "at least"),
        ({"class": {"baltic": "PC5"}}, "Polar Class"),
    ],
)
def test_a_bad_brief(araon, brief, words):
    with pytest.raises(HulliceError, match=words):
        assess(araon, brief)


def test_the_command(cli, tmp_path):
    sizes = ["--length", 100, "--beam", 22, "--draft", 7.5]
    found = cli("assess", *sizes, BRIEF, "--diameter", 4.5, "--json").json
    rows = found["requirements"]
    assert {row["met"] for row in rows} == {None}
    assert found["power_kW"] == approx(1.1 * max(row["power_kW"] for row in rows))
    assert rows[0]["power_low_kW"] < rows[0]["power_kW"] < rows[0]["power_high_kW"]
    assert len(found["plating"]) == 7
    assert cli("assess", BRIEF, SHIP).status == 2
    assert cli("assess", SHIP).refused("BRIEF")
    (bare := tmp_path / "bare.toml").write_text("[[require]]\nthickness = 1")
    assert cli("assess", SHIP, bare).refused("format = 1")


def test_the_report(cli, tmp_path):
    (brief := tmp_path / "brief.toml").write_text(BRIEF.read_text().replace("Channel", "<i>$a^$"))
    printed = cli("assess", SHIP, brief, "--out", tmp_path / "page.html").out
    tree = lxml.html.fromstring((tmp_path / "page.html").read_bytes())
    text, lead = tree.body.text_content(), tree.findtext(".//p[@class='lead']")
    assert lead.partition(" These")[0] in " ".join(printed.split())
    assert {"<i>$a^$", "Ridge", "Loads and plating"} <= {*tree.xpath("//h2/text()")}
    assert not re.findall(r"--[a-z]|`", text) and "brief.toml" in text


@pytest.mark.parametrize(
    "asked", [{"ridge": 8, "thickness": 0.3}, {"channel": 1}, {"thickness": 0.3, "speed": 5}]
)
def test_a_power_that_only_a_larger_engine_can_be_eased_to_is_warned_of(asked):
    tanker, brief = hullice.load("tanker"), {"require": asked, "margin": "10%"}
    found = assess(tanker, brief)
    size = 1e6 * float(re.search(r"a new one needs (\S+) MW", found.warnings[-1])[1])
    assert not assess(tanker, brief, power=1.001 * found.power).met
    assert assess(tanker, brief, power=1.01 * size).met


def test_what_is_not_judged_is_said(ship, araon):
    assert "PC1 sets no power" in assess(ship, {"require": LEVEL, "class": {"polar": 1}}).summary()
    short = {"power": 12e6, "thrust_table": ([0, 3], [1.2e6, 0.9e6])}
    (verdict,) = assess(araon, {"require": {"channel": 0.5, "speed": 8}}, **short).requirements
    assert verdict.met is None and "table ends" in verdict.problem
    pack = assess(araon, {"require": {"thickness": 1, "concentration": 10}})
    assert "floes under half the beam" in pack.warnings[0]
    assert assess(ship, {"require": {"thickness": 0, "speed": 15}}).met
