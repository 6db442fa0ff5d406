"""Every method's ice resistance, side by side."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hullice.methods.comparison import Comparison
from hullice.report.figures.style import PALETTE, dress, literal, new_figure, ship_caption
from hullice.units import KNOT, Floats

_MOST_POINTS, _MOST_MARKS, _MOST_PANELS = 400, 25, 3
_DASHES = ("-", "--", "-.", ":")
_OUTSIDE: dict[str, Any] = {"marker": "x", "ms": 7, "mew": 1.6, "linestyle": "none"}


def comparison_figure(result: Comparison) -> Figure:
    """A panel for each axis of the conditions, with the others held at their middles."""
    hull, ice = result.hull, result.conditions
    shape = ice.shape_with(result.speed)
    quantities = _quantities(result, shape)
    panels_x = {
        axis: label
        for axis in reversed(range(len(shape)))
        if (label := next((x for x, v in quantities.items() if _varies(v, axis)), None))
    }
    count = min(len(panels_x), _MOST_PANELS)
    kind = "level" if ice.concentration is None else "pack"
    figure = new_figure(
        f"{hull.name}: resistance in {kind} ice by method, less open water",
        (max(4.4 * count + 2, 8.5), 5.8),
        ship_caption(hull, ice),
        result.warnings,
    )
    panels = figure.subplots(1, max(count, 1), squeeze=False)[0]
    middle = tuple(size // 2 for size in shape)
    if not count:
        _bars(panels[0], result, middle)
        dress(panels[0], _held(quantities, middle), "Ice resistance, kN", "")
        return figure

    for panel, (axis, label) in zip(panels, panels_x.items(), strict=False):
        at = tuple(slice(None) if a == axis else index for a, index in enumerate(middle))
        _curves(panel, result, quantities[label][at], at)
        dress(panel, _held(quantities, at), label, "Ice resistance, kN")
        panel.set_ylim(bottom=0)
    handles = [line for line in panels[0].lines if line.get_linestyle() != "None"]
    labels = [literal(name) for name in result.results]
    if any(r.in_range is not None and not np.all(r.in_range) for r in result.results.values()):
        handles.append(Line2D([], [], color="black", **_OUTSIDE))
        labels.append("out of range")
    panels[-1].legend(
        handles, labels, frameon=False, fontsize=9, loc="upper left", bbox_to_anchor=(1.01, 1)
    )
    return figure


def method_styles(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """A colour and a dash for each method, which differ in print as well."""
    return {
        name: {
            "color": PALETTE[index % len(PALETTE)],
            "linestyle": _DASHES[(index + index // len(PALETTE)) % len(_DASHES)],
            "linewidth": 1.6 if index else 2.6,
        }
        for index, name in enumerate(names)
    }


def _quantities(result: Comparison, shape: tuple[int, ...]) -> dict[str, Floats]:
    """The conditions by axis label: speed, thickness and concentration, and others that vary."""
    ice = result.conditions
    values = {"Speed, kn": result.speed / KNOT, "Thickness, m": ice.thickness}
    if ice.concentration is not None:
        values["Concentration, tenths"] = 10 * ice.concentration
    others = {
        "Snow, m": ice.snow,
        "Strength, kPa": ice.flexural_strength / 1e3,
        "Modulus, GPa": ice.elastic_modulus / 1e9,
        "Friction": ice.friction,
        "Density, kg/m³": ice.density,
        "Water density, kg/m³": ice.water_density,
    }
    values |= {label: value for label, value in others.items() if value.size > 1}
    return {label: np.broadcast_to(value, shape) for label, value in values.items()}


def _varies(values: Floats, axis: int) -> bool:
    return bool(np.ptp(values, axis=axis).any())


def _held(quantities: dict[str, Floats], at: tuple[Any, ...]) -> str:
    parts = []
    for label, values in quantities.items():
        if not np.ptp(values[at]):
            name, _, unit = label.partition(", ")
            parts.append(f"{np.max(values[at]):.3g} {unit or name.lower()}")
    return f"At {', '.join(parts)}" if parts else ""


def _curves(panel: Axes, result: Comparison, x: Floats, at: tuple[Any, ...]) -> None:
    order = np.argsort(x)[np.linspace(0, len(x) - 1, min(len(x), _MOST_POINTS)).astype(int)]
    for name, style in method_styles(result.results).items():
        r = result.results[name]
        force = r.ice[at] / 1e3
        panel.plot(
            x[order], force[order], marker="o" if len(x) < _MOST_MARKS else "", ms=3, **style
        )
        if r.in_range is not None:
            outside = order[~np.asarray(r.in_range)[at][order]]
            outside = outside[:: 1 + len(outside) // _MOST_MARKS]
            panel.plot(x[outside], force[outside], color=style["color"], **_OUTSIDE)


def _bars(panel: Axes, result: Comparison, at: tuple[int, ...]) -> None:
    for row, (name, style) in enumerate(method_styles(result.results).items()):
        r = result.results[name]
        force = np.asarray(r.ice)[at] / 1e3
        outside = r.in_range is not None and not np.asarray(r.in_range)[at]
        bar = panel.barh(
            row, force, color=style["color"], hatch="//" if outside else "", edgecolor="white"
        )
        text = f"{force:,.0f}" if force >= 100 else f"{force:.3g}"
        panel.bar_label(bar, [f"{text} (out of range)" if outside else text], padding=4, fontsize=9)
    panel.set_yticks(range(len(result.results)), [literal(name) for name in result.results])
    panel.invert_yaxis()
    panel.set_xlim(0, 1.2 * panel.get_xlim()[1])
