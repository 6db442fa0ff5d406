"""Resistance by component, against speed, thickness and concentration."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullice.methods.evaluate import Resistance
from hullice.report.figures.style import (
    COMPONENTS,
    TENTHS,
    THICKNESS,
    coloured,
    dress,
    new_figure,
    ship_caption,
)
from hullice.units import KNOT, Floats

_LABELS = (THICKNESS, TENTHS, "Speed, kn")
_VALUES = ("{:.3g} m", "{:.3g}/10", "{:.3g} kn")
_THICKNESS, _CONCENTRATION, _SPEED = range(3)
_MOST_POINTS = 400


def resistance_figure(
    result: Resistance, interval: tuple[Floats, Floats] | None = None, level: float = 0.95
) -> Figure:
    """From a result on the axes (thickness, concentration, speed), and its prediction interval."""
    ice = result.conditions
    pack = ice.concentration is not None
    tenths = np.zeros(1) if ice.concentration is None else 10 * ice.concentration
    axes = [np.ravel(values) for values in (ice.thickness, tenths, result.speed / KNOT)]
    orders = [np.argsort(values)[_spread(len(values), _MOST_POINTS)] for values in axes]
    axes = [values[order] for values, order in zip(axes, orders, strict=True)]
    names = ["ice"] if result.breaking is None else ["breaking", "buoyancy", "clearing"][pack:]
    parts = {
        n: f[np.ix_(*orders)] / 1e3 for n, f in result.forces.items() if n in [*names, "open_water"]
    }
    total = np.sum(list(parts.values()), axis=0)

    varied = [axis for axis in (_SPEED, _THICKNESS, _CONCENTRATION) if len(axes[axis]) > 1]
    both = len(varied) > 1
    kind = "pack" if pack else "level"
    title = f"{result.hull.name}: resistance in {kind} ice, by {result.method}"
    size = (max(5.4 * len(varied), 7.5), 8.6 if both else 5.4)
    figure = new_figure(title, size, ship_caption(result.hull, ice), result.warnings)
    panels = figure.subplots(1 + both, max(len(varied), 1), squeeze=False, sharey="row")
    middle = [len(values) // 2 for values in axes]

    def held(*free: int) -> str:
        shown = [a for a in range(3) if a not in free and (pack or a != _CONCENTRATION)]
        return ", ".join(_VALUES[a].format(axes[a][middle[a]]) for a in shown)

    def line(values: Floats, axis: int, at: list[int]) -> Floats:
        return values[tuple(slice(None) if a == axis else at[a] for a in range(3))]

    for column, axis in enumerate(varied or [_SPEED]):
        panel = panels[0, column]
        _stack(
            panel, axes[axis], {name: line(force, axis, middle) for name, force in parts.items()}
        )
        if interval:
            ends = [line(end[np.ix_(*orders)] / 1e3, axis, middle) for end in interval]
            _bounds(panel, axes[axis], ends, f"{100 * level:g} % prediction interval")
        dress(panel, f"Components at {held(axis)}", _LABELS[axis], "Resistance, kN")
        if both:
            panel = panels[1, column]
            other = next(a for a in (_THICKNESS, *varied) if a != axis and a in varied)
            for pick, colour in coloured(range(len(axes[other]))):
                at = [pick if a == other else middle[a] for a in range(3)]
                label = _VALUES[other].format(axes[other][pick])
                marker = "o" if len(axes[axis]) < 25 else None
                panel.plot(
                    axes[axis],
                    line(total, axis, at),
                    color=colour,
                    marker=marker,
                    ms=4,
                    label=label,
                )
            title = "Total" if "open_water" in parts else "Ice resistance"
            dress(
                panel,
                " at ".join(filter(None, [title, held(axis, other)])),
                _LABELS[axis],
                "Resistance, kN",
            )
            panel.legend(fontsize=8.5, frameon=False, ncols=2, loc="upper left")
    for row in panels:
        row[0].set_ylim(0, 1.15 * row[0].get_ylim()[1])
    panels[0, 0].legend(fontsize=9, frameon=False, reverse=True, loc="upper left")
    return figure


def _spread(count: int, most: int) -> list[int]:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()


def _bounds(panel: Axes, x: Floats, ends: list[Floats], label: str) -> None:
    marker = "" if np.ptp(x) > 0 else "_"
    for end, name in zip(ends, (label, None), strict=True):
        panel.plot(x, end, "k--", linewidth=1, marker=marker, markersize=30, label=name)


def _stack(panel: Axes, x: Floats, parts: dict[str, Floats]) -> None:
    base = np.zeros(len(x))
    for name, force in parts.items():
        label, colour = name.replace("_", " ").capitalize(), COMPONENTS[name]
        if np.ptp(x) > 0:
            panel.fill_between(x, base, base + force, color=colour, label=label, linewidth=0)
            panel.set_xlim(x[0], x[-1])
        else:
            panel.bar(x, force, 0.5, bottom=base, color=colour, label=label)
            panel.set(xticks=x[:1], xlim=(x[0] - 1, x[0] + 1))
        base = base + force
