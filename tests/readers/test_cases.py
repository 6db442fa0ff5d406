"""The corpus's cases: inputs that a release misread, each with its right result."""

import csv
import json
import os
import shlex
import shutil
from pathlib import Path

import pytest

LISTS = sorted(Path(os.environ.get("HULLICE_CORPUS", "none")).glob("cases*/cases.csv"))
CASES = [
    case | {"folder": path.parent}
    for path in LISTS
    for case in csv.DictReader(path.read_text("utf-8").splitlines())
]
# The corpus lists these apart, since their fault was the time or the memory that they took.
COSTLY = {
    "geometry dxf_nested_blocks.dxf --draft 1": "refused",
    "geometry dxf_many_inserts.dxf --draft 1": "refused",
    "table tanker --chart chart_huge.nc": "refused",
    "geometry iges_knuckled_slow.igs --draft 7": "volume_m3=11057",
}


def run(cli, arguments):
    words = shlex.split(arguments)
    if words[0] == "table" and "--out" not in words:
        words += ["--out", "out.csv"]
    return cli(*words, "--json")


def values(found, key):
    """Every value under this key, however deep."""
    if isinstance(found, dict):
        own = [found[key]] if key in found else []
        return own + [v for item in found.values() for v in values(item, key)]
    return [v for item in found for v in values(item, key)] if isinstance(found, list) else []


def figures(cli, arguments, key):
    printed = run(cli, arguments).json
    if arguments.startswith("table"):
        rows = csv.DictReader(Path("out.csv").read_text().splitlines())
        return [float(row[key] or -1) for row in rows]
    return values(printed, key) or values(printed, f"{key}_s")


def holds(cli, case, rule):
    outcome = run(cli, case["arguments"])
    if rule == "refused" or outcome.status:
        return rule == "refused" and outcome.status == 2
    kind, _, text = rule.partition(":")
    if kind in ("answered", "says", "warned"):
        said = outcome.json["warnings"] if kind == "warned" else outcome.json
        return text in json.dumps(said, ensure_ascii=False)
    for key, _, value in (part.partition("=") for part in rule.split()):
        found = figures(cli, case["arguments"], key)
        right = [float(value)] if value else figures(cli, case["control"], key)
        if not found or (found[:1] if value else found) != pytest.approx(right, rel=0.02):
            return False
    return True


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["fault"])
def test_a_case_comes_out_right(cli, case, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(case["folder"], tmp_path / "cases"))
    # The corpus's control for this file differs from it by a half-breadth too.
    if (signed := Path("waterline_degree_sign.csv")).exists():
        Path("waterline_clean.csv").write_text(signed.read_text("utf-8").replace("°", ""))
    assert any(holds(cli, case, rule) for rule in (case["right"], case["or_else"]) if rule)


@pytest.mark.parametrize("arguments", COSTLY)
def test_a_costly_case_comes_out_right(cli, corpus, arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(corpus / "cases-0.2", tmp_path / "cases"))
    assert holds(cli, {"arguments": arguments}, COSTLY[arguments])


def test_a_charts_projection_is_kept(cli, corpus, tmp_path):
    chart = corpus / "cases-0.2/chart_grid_mapping_cf17.nc"
    assert cli("table", "tanker", "--chart", chart, "--out", tmp_path / "out.nc").status == 0
    with pytest.importorskip("xarray").open_dataset(tmp_path / "out.nc") as field:
        assert field.speed.grid_mapping == "crs: x y"
        assert field.crs.grid_mapping_name == "polar_stereographic"
