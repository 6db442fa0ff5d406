"""Numbers and text as they are shown, and small HTML tables of them for Jupyter."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

_MOST_ROWS = 24


def figure(value: Any) -> str:
    """Text as it is, a number to four significant digits, and a dash for what is not known.

    >>> figure(12345.6), figure(0.5), figure(None)
    ('12,346', '0.5', '–')
    """
    if isinstance(value, str):
        return value
    if value is None or math.isnan(value):
        return "–"
    return format(value + 0.0, ",.0f" if abs(value) >= 999.95 else ".4g")


def printable(text: str) -> str:
    """Users' text, without the control characters that would upset a terminal or a file."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def rough(value: float) -> str:
    """Two digits, or three from 1,000 to 1,999 and its like: the band is far wider than that.

    >>> rough(1871.0), rough(2899.5), rough(18.76), rough(1.242), rough(0.931)
    ('1,870', '2,900', '18.8', '1.24', '0.93')
    """
    if not np.isfinite(value):
        return "-" if np.isnan(value) else "any"
    digits = 3 if f"{value:e}"[0] == "1" else 2
    return f"{float(f'{value:.{digits}g}'):,.10g}"


def megawatts(watts: float) -> str:
    """To three digits, so that an engine can be told from the power that it must have.

    >>> megawatts(21.46e6), megawatts(850e3)
    ('21.5 MW', '850 kW')
    """
    size, unit = (1e6, "MW") if watts >= 1e6 else (1e3, "kW")
    return f"{float(f'{watts / size:.3g}'):,.10g} {unit}"


def column_text(values: Sequence[Any]) -> list[str]:
    """A column's cells, with as many decimals each as the one that needs most.

    >>> column_text([0.5, 1, None]), column_text([1234.5, 56.78])
    (['0.5', '1.0', '–'], ['1,234', '57'])
    """
    numbers = [v for v in values if v is not None and not isinstance(v, str) and math.isfinite(v)]
    most = max(3 - math.floor(math.log10(max(map(abs, numbers), default=0) or 1)), 0)
    places = next(
        (n for n in range(most) if all(round(v, n) == round(v, most) for v in numbers)), most
    )
    return [f"{round(v, places) + 0.0:,.{places}f}" if v in numbers else figure(v) for v in values]


def condition_columns(ice: Any, knots: Any) -> dict[str, Any]:
    """The conditions of a result: the thickness, the speed, and whatever else tells rows apart."""
    others = {
        "Snow, m": ice.snow,
        "Strength, kPa": ice.flexural_strength / 1e3,
        "Modulus, GPa": ice.elastic_modulus / 1e9,
        "Friction": ice.friction,
        "Ice density, kg/m³": ice.density,
        "Water density, kg/m³": ice.water_density,
    }
    return {
        "Thickness, m": ice.thickness,
        "Cover, tenths": None if ice.concentration is None else 10 * ice.concentration,
        "Floes, m": None if ice.concentration is None else ice.floe,
        **{label: values for label, values in others.items() if values.size > 1},
        "Speed, kn": knots,
    }


def in_kilo(values: Any) -> Any:
    return None if values is None else values / 1e3


def table_html(
    caption: str,
    columns: Mapping[str, Any],
    warnings: Iterable[str] = (),
    assumptions: Iterable[str] = (),
) -> str:
    """The first rows of columns that broadcast together. A column that is None is left out."""
    given = {label: np.asarray(values) for label, values in columns.items() if values is not None}
    arrays = np.broadcast_arrays(*given.values())
    cells = [column_text(array.flat[:_MOST_ROWS].tolist()) for array in arrays]
    rows = [_each("th", given), *(_each("td", row) for row in zip(*cells, strict=True))]
    if (more := arrays[0].size - _MOST_ROWS) > 0:
        rows.append(f'<td colspan="{len(given)}">and {more:,} more rows</td>')
    html = f"<p>{_each('b', [caption])}</p><table><tr>{'</tr><tr>'.join(rows)}</tr></table>"
    if doubts := _each("li", (f"Warning: {text}" for text in warnings)):
        html += f"<ul>{doubts}</ul>"
    if notes := _each("li", assumptions):
        html += f"<details><summary>Assumptions</summary><ul>{notes}</ul></details>"
    # These classes keep Jupyter from reading what stands between two $ as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def _each(tag: str, texts: Iterable[str]) -> str:
    from html import escape  # no command needs it

    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)
