"""The bow's load against speed, and local pressure against area."""

from collections.abc import Collection, Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullice.loads.formulas import CURVES, PRINTED, GlobalLoads, LocalPressures
from hullice.report.figures.style import PALETTE, dress, new_figure
from hullice.units import KNOT, Floats


def loads_figure(title: str, bow: GlobalLoads, local: LocalPressures) -> Figure:
    """From results along one list of speeds and one of areas."""
    caption = "Dashed curves are rebuilt from a paper's rounded tables."
    figure = new_figure(
        title, (11.5 if bow.forces else 7.5, 5.8), caption, bow.warnings + local.warnings
    )
    panels = figure.subplots(1, 2 if bow.forces else 1, squeeze=False)[0]
    if bow.forces:
        _curves(panels[0], bow.speed / KNOT, bow.forces, PRINTED)
        dress(panels[0], "Load on the bow (dashed: rebuilt)", "Speed, kn", "Load, MN")
    known = [name for name, curve in CURVES.items() if not curve.rebuilt]
    _curves(panels[-1], local.area, local.pressures, known)
    dress(panels[-1], "Local pressure (dashed: rebuilt)", "Contact area, m²", "Pressure, MPa")
    return figure


def _curves(panel: Axes, x: Floats, curves: Mapping[str, Floats], solid: Collection[str]) -> None:
    order = np.argsort(x)[:: 1 + len(x) // 2000]
    for (name, values), colour, marker in zip(curves.items(), PALETTE, "osD^vP<X", strict=False):
        panel.plot(
            x[order],
            values[order] / 1e6,
            "-" if name in solid else "--",
            color=colour,
            marker=marker if len(x) < 25 else None,
            ms=4,
            label=name,
        )
    panel.set_ylim(0, 1.25 * panel.get_ylim()[1])
    panel.legend(fontsize=8.5, frameon=False, ncols=3, loc="upper center")
