"""The contacts between a bow and the edge of a sheet, over many steps at once."""

from dataclasses import dataclass

import numpy as np

from hullice.simulation.outline import Indices
from hullice.simulation.run import Setup
from hullice.simulation.sheet import Sheet
from hullice.units import Floats

_PARALLEL = np.sin(np.radians(0.5))  # a side that is finer does not advance on the ice


@dataclass(frozen=True, eq=False)
class Pieces:
    """Each piece of the edge that is being crushed at some `step`, in order of step and `node`.

    It runs from its node to the next, and lies on a `side` of the outline. It holds the ship back
    with `resisting`, and is pressed down with `pressing`. `through` is how far the deepest is
    past being crushed through the whole thickness.
    """

    step: Indices
    node: Indices
    side: Indices
    resisting: Floats
    pressing: Floats
    through: Floats


@dataclass(frozen=True, eq=False)
class Break:
    """A contact that fails between two nodes. `sin` is that of its waterline angle."""

    chord: Floats
    sin: float


def crushed(setup: Setup, sheet: Sheet, stem: Floats) -> Pieces:
    """With the stem at each of these places in turn, and the edge as it now is."""
    outline, ice = setup.outline, setup.ship.ice
    x, y = sheet.edge.T
    met = (outline.depth(x - stem[-1], y)[0] > 0) & (x > stem[0] + sheet.reach)
    nodes = np.flatnonzero(np.convolve(met, [1, 1, 1], "same"))
    depth = outline.depth(x[nodes] - stem[:, None], y[nodes])[0]

    inside = (depth[:, :-1] > 0) | (depth[:, 1:] > 0)
    step, at = np.nonzero(inside & (np.diff(nodes) == 1))
    start, end, node = depth[step, at], depth[step, at + 1], nodes[at]
    side = outline.depth((x[node] + x[node + 1]) / 2 - stem[step], (y[node] + y[node + 1]) / 2)[1]
    sin, cos, flare = outline.sin[side], outline.cos[side], outline.flare[side]
    nx, nz = sin * np.cos(flare), np.sin(flare)

    # Only the part of a piece that is inside counts, by its length along the waterline.
    delta = (np.maximum(start, 0) + np.maximum(end, 0)) / 2
    ds = (y[node + 1] - y[node]) * sin - (x[node + 1] - x[node]) * cos
    ds *= 2 * delta / (abs(start) + abs(end))
    area = np.minimum(delta / nz, ice.thickness / np.cos(flare)) * ds
    # Between a sharp stem and the edge's node on its track lies plating that no piece faces.
    track = y == outline.centreline
    behind = np.maximum(start * track[node] + end * track[node + 1], 0)
    sloping = np.minimum(behind, ice.thickness * np.tan(flare))
    along = np.sign(y[node + 1] - y[node]) * abs(cos) / np.maximum(sin, _PARALLEL)
    area += along * sloping * (behind - sloping / 2) / nz
    normal = np.where(sin > _PARALLEL, setup.crushing_strength * area, 0)
    t = np.sqrt(1 - nx**2)
    return Pieces(
        step,
        node,
        side,
        resisting=normal * (nx + ice.friction * t),
        pressing=normal * (nz - ice.friction * nx * nz / t),
        through=delta - ice.thickness * np.tan(flare),
    )


def first_breaks(setup: Setup, sheet: Sheet, pieces: Pieces) -> tuple[int, list[Break]] | None:
    """The first step at which any contact presses down with C_f (θ/π)² σ h², and those that do."""
    if not len(pieces.step):
        return None
    apart = (np.diff(pieces.step) != 0) | (np.diff(pieces.node) != 1)
    starts = np.flatnonzero(np.append(True, apart))
    first, last = pieces.node[starts], pieces.node[np.append(apart, True)] + 1
    pressing = np.add.reduceat(pieces.pressing, starts)
    failing = pressing > setup.breaking_load * (sheet.wedge_angle(first, last) / np.pi) ** 2
    if not failing.any():
        return None
    steps = pieces.step[starts]
    step = int(steps[failing.argmax()])
    sin = np.add.reduceat(pieces.pressing * setup.outline.sin[pieces.side], starts)
    return step, [
        Break(sheet.edge[[first[i], last[i]]], float(np.clip(sin[i] / pressing[i], 0, 1)))
        for i in np.flatnonzero(failing & (steps == step))
    ]
