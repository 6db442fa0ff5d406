"""Lists of the ice's properties in a batch, and its figure."""

import csv
from itertools import product

import numpy as np
import pytest
from pytest import approx

import hullice
from hullice.report.figures.sweep import sweep_figure
from hullice.units import KNOT


def test_friction_strength_and_snow_make_a_grid(cli, tmp_path):
    out, plot = tmp_path / "table.csv", tmp_path / "sweep.svg"
    lists = ("--friction", "0.05,0.2", "--vary", "strength=400,0.6MPa", "--snow", "0,30cm")
    outcome = cli("batch", "araon", *lists, "--speed", 3, "--out", out, "--plot", plot)
    assert outcome.status == 0 and "<svg" in plot.read_text("utf-8")
    found = {
        tuple(float(row[key]) for key in ("friction", "strength_kPa", "snow_m")): row["ice_kN"]
        for row in csv.DictReader(out.read_text("utf-8-sig").splitlines())
    }
    assert set(found) == set(product((0.05, 0.2), (400, 600), (0, 0.3)))
    for (friction, strength, snow), force in found.items():
        ice = hullice.Ice(1, strength * 1e3, friction=friction, snow=snow)
        alone = hullice.resistance(hullice.load("araon"), ice, 3 * KNOT, "integral")
        assert float(force) == approx(alone.ice / 1e3)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--snow", "0.1", "--vary", "snow=0,1"), "Give the snow once"),
        (("--friction", "0.1,-1"), "--friction"),
        (("--vary", "bow_form=spoon,fork"), "fork"),
        (("--plot", "sweep.bmp"), "Change the extension"),
    ],
)
def test_mistakes_are_told_before_any_work(cli, tmp_path, words, message):
    outcome = cli("batch", "araon", *words, "--out", tmp_path / "table.csv")
    assert outcome.status and message in outcome.err and not list(tmp_path.iterdir())


def table(force, **axes):
    rows = list(product(*axes.values()))
    columns = dict(zip(axes, map(list, zip(*rows, strict=True)), strict=True))
    return columns | {"ice_kN": [force(*row) for row in rows], "in_range": [True] * len(rows)}


def test_one_number_gives_curves_in_its_order():
    rows = table(lambda hull, beam: beam * len(hull), hull=["a", "bb"], vary_beam_m=[3.0, 1.0, 2.0])
    (axes,) = sweep_figure(rows).axes
    curves = {line.get_label(): line.get_xydata().tolist() for line in axes.lines}
    assert curves["bb"] == [[1, 2], [2, 4], [3, 6]] and axes.get_xlabel() == "Beam, m"


def test_two_numbers_give_contours():
    rows = table(lambda f, snow: 10 * f + snow, friction=[0.0, 1.0, 2.0], snow_m=[0.0, 4.0, 8.0])
    axes = sweep_figure(rows).axes[0]
    lines = axes.collections[1]
    assert len(lines.levels) > 5 and axes.get_ylabel() == "Snow, m"
    for level, path in zip(lines.levels, lines.get_paths(), strict=True):
        assert path.vertices @ [10, 1] == approx(np.full(len(path.vertices), level))
    assert not sweep_figure(rows, unasked=["snow_m"]).axes[0].collections


def test_names_alone_give_bars():
    (axes,) = sweep_figure(table(len, hull=["a", "$bb$"])).axes
    assert [bar.get_width() for bar in axes.patches] == [1, 4]
    assert axes.get_yticklabels()[1].get_text() == r"\$bb\$"
