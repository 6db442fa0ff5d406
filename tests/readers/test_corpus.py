"""The reference hulls, where HULLICE_CORPUS has them."""

import csv
import json
import shlex
from dataclasses import asdict

import pytest
from pytest import approx

import hullice

ICE_HULLS = ["ice_ermak.obj", "ice_ch26_icebreaker.obj", "ice_sakhalin1_ferry.obj"]


@pytest.fixture(scope="module")
def expected(corpus):
    return json.loads((corpus / "hulls/exact/expected.json").read_text())


@pytest.fixture(scope="module")
def index(corpus):
    lines = (corpus / "hulls/real/index.csv").read_text("utf-8").splitlines()
    return {row["file"]: row for row in csv.DictReader(lines)}


def assert_figures(result, exact):
    particulars = {key: value for key, value in exact.items() if key not in ("form", "integrals")}
    assert {key: result[key] for key in particulars} == approx(particulars, rel=5e-3, abs=1e-3)
    assert result["integrals"] == approx(exact["integrals"], rel=0.01, abs=1e-3)


@pytest.mark.parametrize("name", ["wedge", "convex", "wall_sided", "round", "ramp"])
def test_exact_hulls(cli, corpus, expected, name):
    draft = expected[name]["draft_m"]
    assert_figures(
        cli("geometry", corpus / f"hulls/exact/{name}.stl", "--draft", draft, "--json").json,
        expected[name],
    )


@pytest.mark.parametrize("name", ["convex_offsets.csv", "convex_waterline.csv"])
def test_exact_tables(corpus, expected, name):
    hull = hullice.load(corpus / "hulls/exact" / name, draft=7.4)
    assert asdict(hull.bow.integrals) == approx(expected["convex"]["integrals"], rel=0.02)


@pytest.mark.parametrize("name", ICE_HULLS)
def test_icebreakers(cli, corpus, index, name):
    result = cli("geometry", corpus / "hulls/real" / name, "--waterline", 0, "--json").json
    keys = {
        "length": "_m",
        "beam": "_m",
        "draft": "_m",
        "volume": "_m3",
        "wetted_area": "_m2",
        "stem_angle_deg": "",
    }
    for key, unit in keys.items():
        assert result[key + unit] == approx(float(index[name][key]), rel=0.01)
    assert not result["warnings"]


@pytest.mark.parametrize("name", ICE_HULLS)
def test_no_jump_with_draft(corpus, name):
    low, high = (hullice.load(corpus / "hulls/real" / name, waterline=z) for z in (-1e-3, 1e-3))
    assert asdict(high.bow.integrals) == approx(asdict(low.bow.integrals), rel=5e-3)


def test_overlapping_patches_are_wetted_once(corpus):
    hull = hullice.load(corpus / "hulls/real/kvlcc2_half.stl", waterline=20.8)
    assert hull.wetted_area == approx(27_194, rel=0.02)  # as published


def test_awkward_wedges(cli, corpus, expected):
    for path in sorted((corpus / "hulls/awkward").iterdir()):
        units = ["--units", "mm"] * ("millimetres" in path.name)
        assert_figures(
            cli("geometry", path, "--draft", 7, *units, "--json").json, expected["wedge"]
        )


def test_real_files(cli, corpus, index):
    for name, row in index.items():
        path, options = corpus / "hulls/real" / name, shlex.split(row["options"])
        outcome = cli("geometry", path, *options, "--json")
        if row["half_or_full"] == "two hulls":
            assert outcome.refused("multihull")
            continue
        result, unit = outcome.json, 0.3048 if row["units"] == "ft" else 1
        lofted = "grid" in row["format"] or row["format"] in ("ShipX MGF", "GHS GF", "PDSTRIP")
        reference = [
            float(row[key]) * unit**n for key, n in (("length", 1), ("beam", 1), ("volume", 3))
        ]
        figures = [result[key] for key in ("length_m", "beam_m", "volume_m3")]
        assert figures == approx(reference, rel=0.03 if lofted else 0.015), name
        if "--bow" not in row["options"]:
            bow = "-x" if row["bow"] == "-x" else "+x"
            notes = " ".join(result["assumptions"] + result["warnings"])
            assert f"bow is at {bow}" in notes or f"{bow} was taken" in notes, name
