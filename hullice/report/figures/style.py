"""The look of all figures, and saving them. No global matplotlib state is touched."""

import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullice._display import printable
from hullice.errors import FileError, OutputWarning
from hullice.files import replacing
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.notes import as_options

# Okabe and Ito's colours, which colour-blind readers can tell apart.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#666666", "#000000")
COMPONENTS = {
    "breaking": "#0072B2",
    "buoyancy": "#56B4E9",
    "clearing": "#E69F00",
    "ice": "#0072B2",
    "open_water": "#999999",
}
THICKNESS, TENTHS = "Ice thickness, m", "Concentration, tenths"
_MOST_CURVES = 7
_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_NO_GLYPH = r"Glyph (\d+) .*missing"


def literal(text: str) -> str:
    """Users' text as a label: matplotlib would read what stands between two $ as a formula."""
    return printable(text).replace("$", r"\$")


def new_figure(
    title: str, size: tuple[float, float], caption: str = "", warnings: Sequence[str] = ()
) -> Figure:
    """A figure `size` inches large, with a title above and at most two lines below."""
    figure = Figure(figsize=size, dpi=150, layout="constrained")
    figure.suptitle(
        textwrap.fill(literal(title), int(9 * size[0])), fontweight="bold", x=0.01, ha="left"
    )
    width = int(16.5 * size[0])
    lines = textwrap.wrap(literal(caption), width, max_lines=1 if warnings else 2, placeholder=" …")
    if warnings:
        lead = f"Warning 1 of {len(warnings)}" if warnings[1:] else "Warning"
        text = literal(as_options(f"{lead}: {warnings[0]}"))
        lines.append(textwrap.shorten(text, width, placeholder=" …"))
    if lines:
        colour = "#9A3B00" if warnings else "#444444"
        figure.supxlabel("\n".join(lines), fontsize=8, color=colour, x=0.01, ha="left")
    return figure


def ship_caption(hull: Hull, ice: Ice) -> str:
    return f"{hull.summary()}; {ice.brief()}."


def dress(axes: Axes, title: str, x: str, y: str) -> None:
    axes.set_title(title, loc="left", fontsize=10.5)
    axes.set_xlabel(x)
    axes.set_ylabel(y)
    axes.grid(alpha=0.3, linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def coloured(values: Any) -> list[tuple[Any, Any]]:
    """A few of the values, evenly picked, each with a colour."""
    picks = np.linspace(0, len(values) - 1, min(len(values), _MOST_CURVES)).round().astype(int)
    shades = np.linspace(0.85, 0, len(picks)) if len(picks) > 1 else [0.3]
    return list(zip(np.asarray(values)[picks], colormaps["viridis"](shades), strict=True))


def check_figure_name(path: str | Path) -> None:
    if Path(path).suffix.lower() not in _FORMATS:
        raise FileError(
            f"{path}: A figure is saved as {', '.join(_FORMATS)}. Change the extension."
        )


def save_figure(figure: Figure, path: str | Path) -> None:
    check_figure_name(path)
    with replacing(path) as temporary, telling_of_glyphs(str(path)):
        figure.savefig(temporary)


@contextmanager
def telling_of_glyphs(what: str) -> Iterator[None]:
    """Say once that the font lacks letters, where matplotlib would for each at every drawing."""
    with warnings.catch_warnings(record=True) as heard:
        warnings.filterwarnings("always", _NO_GLYPH)
        yield
    letters: dict[str, None] = {}
    for one in heard:
        if match := re.match(_NO_GLYPH, str(one.message)):
            letters[chr(int(match[1]))] = None
        elif "does not support" not in str(one.message):  # of that same script
            warnings.warn_explicit(one.message, one.category, one.filename, one.lineno)
    if letters:
        warnings.warn(
            f"{what}: The font lacks {''.join(letters)[:12]}, drawn as boxes. Use Latin, Greek or "
            "Cyrillic letters, or name a font that has them as font.family in a matplotlibrc file.",
            OutputWarning,
            stacklevel=2,
        )
