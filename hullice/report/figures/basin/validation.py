"""Predicted against published resistance, with a panel for each method."""

import math
import textwrap
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from hullice.methods import surface
from hullice.modeltest.calibration.bows import STEM_ANGLES, TYPICAL, WATERLINE_ANGLES, BowScore
from hullice.modeltest.calibration.ratings import FleetScore
from hullice.modeltest.calibration.validation import Validation
from hullice.notes import unique
from hullice.report.figures.style import PALETTE, dress, literal, new_figure

_COLUMNS = 4
_BAND = 0.2
_NOTES = (
    "Above: ships' ratings, with assumed bows. In the middle: no measurement tests these curves. "
    "Below: model tests on approximate hulls, with the mean error in each title; Ermak's figures "
    "are in part Kashteljan's own formula."
)


def validation_figure(result: Validation) -> Figure:
    methods = unique(p.method for p in result.predictions)
    datasets = {p.dataset: p.calculated for p in result.predictions}
    looks: dict[str, dict[str, Any]] = {
        name: {"marker": marker, "color": colour, "linestyle": "none", "ms": 6}
        for name, marker, colour in zip(datasets, "os^", PALETTE, strict=False)
    }
    columns = min(len(methods), _COLUMNS)
    rows = math.ceil(len(methods) / columns)
    heights = [max(2.9 * rows, 4.3)]
    if result.fleet:  # only methods for level ice have the fleet and the bows
        heights = [0.4 * len(result.fleet) + 1, 4, *heights]
    size = (max(3.1 * columns + 2, 9), sum(heights) + 0.7)
    figure = new_figure("Every method against real ships and model tests", size, _NOTES)
    parts = figure.subfigures(len(heights), squeeze=False, height_ratios=heights).ravel()
    if result.fleet:
        _fleet(parts[0].subplots(1, 2, sharey=True), result.fleet)
        _bows(parts[1].subplots(1, 2, sharey=True), result.bows)
    panels = parts[-1].subplots(rows, columns, squeeze=False).ravel()
    forces = [f / 1e3 for p in result.predictions for f in (p.published, p.predicted) if f > 0]
    ends = np.array([min(forces) / 1.3, max(forces) * 1.3])
    errors = {score.method: f": {score.mean_error:.0%}" for score in result.overall}

    for panel, method in zip(panels, methods, strict=False):
        panel.fill_between(ends, (1 - _BAND) * ends, (1 + _BAND) * ends, color="#e4e4e4", lw=0)
        panel.plot(ends, ends, color="#666666", linewidth=0.8)
        for p in result.predictions:
            if p.method == method:
                hollow = {"markerfacecolor": "none"} if p.fitted else {}
                panel.plot(p.published / 1e3, p.predicted / 1e3, **looks[p.dataset], **hollow)
        panel.set(xscale="log", yscale="log", xlim=ends, ylim=ends, aspect="equal")
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())
        panel.tick_params(labelsize=8.5)
        dress(panel, literal(method) + errors.get(method, ""), "Published, kN", "Predicted, kN")

    key = {
        f"{name}, {'calculated' if calculated else 'measured'}": Line2D([], [], **looks[name])
        for name, calculated in datasets.items()
    }
    key["hollow: fitted on this case"] = Line2D([], [], marker="o", mfc="none", c="k", ls="none")
    key[f"within {_BAND:.0%}"] = Line2D([], [], color="#e4e4e4", linewidth=8)
    for panel in panels[len(methods) :]:
        panel.set_axis_off()
    parts[-1].legend(
        key.values(), key.keys(), frameon=False, loc="outside right center", fontsize=10
    )
    return figure


def _bows(panels: Any, scores: Sequence[BowScore]) -> None:
    """A curve for each method. Those that do not see the bow are all one grey line."""
    colours, blind = cycle(PALETTE), []
    for score in sorted(scores, key=lambda score: not score.method.startswith(surface.METHOD.name)):
        curves = np.array([score.by_stem_angle, score.by_waterline_angle])
        look: dict[str, Any] = {"color": "#bbbbbb", "zorder": 1}
        if np.any(abs(curves - 1) > 0.01):
            look = {"color": next(colours), "label": literal(score.method), "linewidth": 2}
        else:
            blind.append(literal(score.method))
        for panel, angles, curve in zip(
            panels, (STEM_ANGLES, WATERLINE_ANGLES), curves, strict=True
        ):
            panel.plot(angles, curve, **look)
    if blind:
        label = textwrap.fill(f"no term for the bow: {', '.join(blind)}", 40)
        panels[0].plot([], [], color="#bbbbbb", label=label)
    panels[0].legend(fontsize=8.5, frameon=False)
    panels[0].set_ylim(0.5, 2.2)
    dress(
        panels[0],
        f"Bows on {TYPICAL}",
        f"Stem angle, °, with a waterline angle of {TYPICAL.waterline_angle:g}°",
        "Resistance over the typical bow's",
    )
    dress(panels[1], "", f"Waterline angle, °, with a stem of {TYPICAL.stem_angle:g}°", "")


def _fleet(panels: Any, scores: Sequence[FleetScore]) -> None:
    """A row of dots for each method, the best in thickness first."""
    scores = sorted(scores, key=lambda score: score.thickness_error)
    for panel, what in zip(panels, ("thickness", "force"), strict=True):
        panel.axvspan(1 - _BAND, 1 + _BAND, color="#e4e4e4", lw=0)
        panel.axvline(1, color="#666666", linewidth=0.8)
        for row, score in enumerate(scores):
            ratios = 1 + getattr(score, f"{what}_errors")
            heights = row + np.linspace(-0.25, 0.25, len(ratios))
            colour = PALETTE[3] if score.left_out else PALETTE[0]
            panel.plot(ratios, heights, "o", ms=3.5, color=colour, alpha=0.75, mew=0)
            mean = f"{getattr(score, f'{what}_error'):.0%}"
            panel.text(
                0.99, row, mean, ha="right", va="center", transform=panel.get_yaxis_transform()
            )
        panel.set(xscale="log", xlim=(0.16, 11), xticks=[0.25, 0.5, 1, 2, 4])
        panel.xaxis.set_major_formatter("{x:g}")
        panel.xaxis.set_minor_formatter(NullFormatter())
        over = "the rated thickness" if what == "thickness" else "the net thrust"
        dress(panel, f"The fleet in {what}, with the mean error", f"Predicted over {over}", "")
    names = [literal(s.method) + (",\neach ship left out" if s.left_out else "") for s in scores]
    panels[0].set_yticks(range(len(scores)), names)
    panels[0].invert_yaxis()
