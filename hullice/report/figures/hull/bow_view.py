"""The bow in three dimensions, coloured by where its resistance arises.

The surface is sampled on a small grid of its own, so the drawing is the same size for any mesh.
"""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize, to_rgb
from matplotlib.figure import Figure

from hullice.geometry.cutting.cuts import X, Y, Z, bounds, slices
from hullice.geometry.cutting.rays import reach
from hullice.geometry.hull import Hull, cut_level
from hullice.report.figures.hull.patches import Patches
from hullice.report.figures.style import COMPONENTS, dress, new_figure
from hullice.units import Floats

_PLATING, _DECK = to_rgb("#D5DAE0"), to_rgb("#EEF0F2")
_BELT = 0.3  # of the draft: the method sees the waterline alone, which is too thin to colour
_VIEWS = {"From ahead and below": (38, -16), "From below": (90, -90)}  # bearing and height, °


@dataclass(frozen=True, eq=False)
class Shell:
    """One side's points (levels going up, stem to aft, 3), and the rows of faces in the belt.

    The first columns of faces are the patches.
    """

    points: Floats
    belt: slice


def bow_figure(hull: Hull, patches: Patches, top: float = 0) -> Figure:
    """`top` widens the colours' scale, in N/m, so that two bows can share one."""
    figure = new_figure(f"{hull.name}: where the resistance arises", (9, 6.6))
    rows = figure.add_gridspec(2, 1, height_ratios=[2.3, 1])
    upper = rows[0].subgridspec(1, 2, width_ratios=[1.5, 1])
    views = [figure.add_subplot(cell) for cell in (upper[0], upper[1])]
    scale = ScalarMappable(Normalize(0, max(top, patches.intensity.max()) / 1e3 or 1), "YlOrRd")
    shell = shell_of(hull, patches)
    faces, colours = _faces(shell, scale.to_rgba(patches.intensity / 1e3)[:, :3])
    for axes, (title, angles) in zip(views, _VIEWS.items(), strict=True):
        _draw(axes, faces, colours, *np.radians(angles))
        axes.set_title(title, loc="left", fontsize=10.5)
    figure.colorbar(scale, ax=views, label="kN per metre of waterline", shrink=0.85, pad=0.02)
    _draw_components(figure.add_subplot(rows[1]), patches)
    return figure


def shell_of(hull: Hull, patches: Patches) -> Shell:
    return _from_angles(hull, patches) if hull.triangles is None else _sampled(hull, patches)


def _sampled(hull: Hull, patches: Patches) -> Shell:
    """The forebody's waterlines, from the keel to the deck, each divided as the real one is."""
    triangles, draft = hull.need("triangles"), hull.need("draft")
    water, top = cut_level(triangles, draft), min(bounds(triangles, Z)[1], 1.5 * draft)
    under = water * (1 - _BELT) * np.linspace(0.04, 1, 20, endpoint=False) ** 1.6
    belt = water * np.linspace(1 - _BELT, 1, 7)
    above = np.linspace(water, top - 0.01 * draft, 9)[1:] if top > 1.05 * draft else np.zeros(0)
    cuts = slices(triangles, Z, np.r_[under, belt, above])
    aft = max(hull.bow.x[-1] - 0.35 * hull.beam, 0.5 * hull.bow.x[-1])
    flat = np.array([cuts.ends[X], cuts.ends[Y]]).T
    outlines = {
        plane: _outline(segments, aft, level)
        for plane, level in enumerate(cuts.levels)
        if (segments := flat[cuts.plane == plane])[:, :, X].max(initial=aft) > aft
    }
    first, waterline = len(under), len(under) + len(belt) - 1
    shoulder = min(hull.bow.dy.sum() / outlines[waterline][:, Y].max(), 0.995)
    shares = patches.edges / patches.edges[-1]
    points = np.array([_divided(outline, shares, shoulder) for outline in outlines.values()])
    return Shell(points, slice(*np.searchsorted(list(outlines), [first, waterline])))


def _outline(segments: Floats, aft: float, level: float) -> Floats:
    """The half-breadths of one cut, from its stem back to `aft`."""
    fore = bounds(segments, X)[1]
    x = fore - (fore - aft) * np.linspace(1e-3, 1, 300) ** 2
    starboard, port = reach(segments, X, x[::-1], Y)
    half = np.nan_to_num(np.maximum(port, -starboard))[::-1]
    return np.c_[np.r_[fore, x], np.r_[0, half], np.full(len(x) + 1, level)]


def _divided(line: Floats, shares: Floats, shoulder: float) -> Floats:
    """Points at `shares` of the way to the `shoulder`, a share of the breadth, and a few aft."""
    girth = np.append(0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1)))
    end = np.interp(shoulder * line[:, Y].max(), np.maximum.accumulate(line[:, Y]), girth)
    at = np.r_[shares * end, np.linspace(end, girth[-1], 9)[1:]]
    return np.transpose([np.interp(at, girth, values) for values in line.T])


def _from_angles(hull: Hull, patches: Patches) -> Shell:
    """A single waterline has no surface, so the belt is its buttocks carried straight down."""
    bow = hull.bow
    line = np.c_[bow.x, bow.y, np.zeros(len(bow.x))]
    depth = _BELT * (hull.draft or hull.beam / 3)
    # Where the side runs fore and aft there is no buttock, and the belt falls inboard instead.
    alpha, fall = bow.waterline_angle, depth * np.clip(np.tan(bow.flare), -1, 5)
    held = np.maximum(np.sin(alpha), 0.3)
    back = fall * np.sin(alpha) / held**2
    inboard = (fall - back * np.sin(alpha)) / np.maximum(np.cos(alpha), 0.3)
    low = line - np.c_[back, inboard, np.full(len(line), depth)]
    at = patches.edges / patches.edges[-1] * (len(line) - 1)
    rows = [[np.interp(at, np.arange(len(line)), part) for part in row.T] for row in (low, line)]
    return Shell(np.transpose(rows, (0, 2, 1)), slice(0, 1))


def _faces(shell: Shell, belt_colours: Floats) -> tuple[Floats, Floats]:
    """Both sides' four-cornered faces, closed by a bottom and a deck, and their colours."""
    grid = np.pad(shell.points, ((1, 1), (0, 0), (0, 0)), mode="edge")
    grid[[0, -1], :, Y] = 0
    faces = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
    colours = np.full((*faces.shape[:2], 3), _PLATING)
    colours[-1] = _DECK
    colours[1:][shell.belt, : len(belt_colours)] = belt_colours
    if len(shell.points) == 2:  # a belt alone hangs from its waterplane, and has no bottom
        faces, colours = faces[1:], colours[1:]
    faces, colours = faces.reshape(-1, 4, 3), colours.reshape(-1, 3)
    return np.r_[faces, faces * [1, -1, 1]], np.r_[colours, colours]


def _draw(axes: Axes, faces: Floats, colours: Floats, bearing: float, height: float) -> None:
    """Paint the faces from the furthest to the nearest, seen from the starboard bow."""
    eye = np.array([np.cos(bearing), -np.sin(bearing), 0]) * np.cos(height) + [0, 0, np.sin(height)]
    right = np.array([np.sin(bearing), np.cos(bearing), 0])
    up = np.cross(eye, right)
    normal = np.cross(faces[:, 2] - faces[:, 0], faces[:, 3] - faces[:, 1])
    normal /= np.linalg.norm(normal, axis=1, keepdims=True) + 1e-300
    lamp = (eye + 0.6 * up - 0.5 * right) / np.linalg.norm([1, 0.6, 0.5])
    # Only the plating is shaded: the belt must keep the colours of its scale.
    plating = (colours == _PLATING).all(axis=1)
    shaded = colours * np.where(plating, 0.55 + 0.45 * abs(normal @ lamp), 1)[:, None]
    # The deck's and the bottom's faces are too long to sort. From below, they come first and last.
    z = faces[:, :, Z]
    ends = 1 * (z.max(axis=1) == z.min()) - (z.min(axis=1) == z.max())
    order = np.lexsort((faces.mean(axis=1) @ eye, ends))
    flat = faces[order] @ np.transpose([right, up])
    axes.add_collection(
        PolyCollection(list(flat), facecolors=shaded[order], edgecolors="face", linewidths=0.6)
    )
    axes.margins(0.01)
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def _draw_components(axes: Axes, patches: Patches) -> None:
    widths = np.diff(patches.edges)
    base = np.zeros(len(widths))
    for name, force in vars(patches.forces).items():
        if force.any():
            top = base + force / (2 * widths) / 1e3
            label = name.capitalize()
            axes.stairs(
                top, patches.edges, baseline=base, fill=True, color=COMPONENTS[name], label=label
            )
            base = top
    if base.any():
        axes.legend(
            fontsize=8.5, frameon=False, ncols=3, loc="lower right", bbox_to_anchor=(1, 0.97)
        )
    axes.set(xlim=(0, patches.edges[-1]), ylim=(0, None))
    dress(axes, "On each side", "Along the waterline from the stem, m", "kN/m")
