"""Ridges' keels, and their rubble's force along the way (Malmberg 1983, not checked against it)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice.performance.ice_class import IceWaterline
from hullice.units import Floats

WIDTH = 3.9  # of a keel, in depths (Timco and Burden 1997)
CONSOLIDATED = 1.5  # the frozen layer, in thicknesses of the level ice
_CUT_OFF = 0.6  # the shallowest keel of a field, as a share of the mean: ours
_STEEPEST = np.radians(80)  # ours
Terms = Floats | tuple[Floats, Floats, Floats]  # a force that is a + b u + c u²


def _terms(line: IceWaterline) -> tuple[float, float, float, float]:
    """The bow's factors of H and H², and the midbody's of H and of its excess over T/2."""
    alpha, psi = line.waterline_angle, min(line.normal_flare, _STEEPEST)
    bow = 7500 * line.draft * (0.15 * np.cos(alpha) + np.sin(psi) * np.sin(alpha))
    squared = bow * np.tan(psi) * np.cos(alpha)
    return bow * line.beam / 2, squared, 172 * 0.27 * line.draft, 172 * line.beam


@dataclass(frozen=True, eq=False)
class Keels:
    """Triangles of rubble (runs, keels), each with its deepest point at `x`; NaN for none."""

    x: Floats
    depth: Floats


@dataclass(frozen=True, eq=False)
class Way:
    """The stretches, run after run, over which the keels' forces are smooth.

    A stretch begins where the ship's shoulder is at `x`. At u metres into it, a force is exactly
    a + b u + c u², and `bow` and `midbody` hold (a, b, c). A `frozen` one lies in the consolidated
    layer. A run has those from its `first` up to its `last`, which is the next run's first.
    """

    x: Floats
    length: Floats
    bow: Floats
    midbody: Floats
    frozen: NDArray[np.bool_]
    first: NDArray[np.intp]
    last: NDArray[np.intp]

    def at(self, x: Floats) -> tuple[Floats, Floats, NDArray[np.bool_]]:
        """The bow's force, the midbody's, and whether it is frozen there, on a way of one run."""
        i = np.searchsorted(self.x, x, side="right") - 1
        bow, midbody = (force_at(f[:, i], x - self.x[i]) for f in (self.bow, self.midbody))
        return bow, midbody, self.frozen[i]


def force_at(terms: Terms, u: Floats) -> Floats:
    return terms[0] + (terms[1] + terms[2] * u) * u


def way_through(line: IceWaterline, keels: Keels, start: float, end: float) -> Way:
    """With a stretch that begins at zero. Where keels overlap, their forces are added."""
    rise, half, runs = 2 / WIDTH, WIDTH / 2 * keels.depth, len(keels.x)
    plain, squared, bottom, side = np.array(_terms(line)) * [rise, rise**2, rise / 2, rise / 2]
    knee = np.where(deep := keels.depth > line.draft / 2, half - line.draft / 2 / rise, np.nan)
    # Each corner of a keel's force: its place, and what it adds to the bow's b and c, to the
    # midbody's c, and to the count of keels that the shoulder is in.
    corners: list[tuple[Any, ...]] = [
        (keels.x - half, plain, squared, bottom, 1),
        (keels.x - knee, 0, 0, side, 0),
        (keels.x, -2 * (plain + 2 * squared * half), 0, -2 * (bottom + side * deep), 0),
        (keels.x + knee, 0, 0, side, 0),
        (keels.x + half, plain, -squared, bottom, -1),
    ]
    corners += [(x + line.parallel_length, 0, 0, -c, 0) for x, _, _, c, _ in corners]
    table = np.zeros((5, runs, len(corners) * half.shape[1] + 3))
    table[0, :, :3] = start, 0, end
    for corner, columns in zip(corners, np.split(table[..., 3:], len(corners), 2), strict=True):
        for values, into in zip(corner, columns, strict=True):
            into[:] = values
    places = np.fmin(table[0], end, out=table[0])
    order = places.argsort(axis=1)[:, : (places < end).sum(axis=1).max() + 1]
    order += places.shape[1] * np.arange(runs)[:, None]
    x, bow_b, bow_c, midbody_c, inside = (values.take(order) for values in table)
    length = np.diff(x, append=end)
    kept = np.flatnonzero(is_kept := (x >= start) & (length > 0))

    def before(values: Floats) -> Floats:
        return values.cumsum(axis=1) - values

    def force(added_b: Floats, added_c: Floats) -> Floats:
        c = added_c.cumsum(axis=1)
        b = added_b + before(added_b + 2 * c * length)
        return np.array([term.take(kept) for term in (before((b + c * length) * length), b, c)])

    last, frozen = is_kept.sum(axis=1).cumsum(), inside.cumsum(axis=1).take(kept) > 0
    forces = force(bow_b, bow_c), force(0 * midbody_c, midbody_c)
    return Way(x.take(kept), length.take(kept), *forces, frozen, np.r_[0, last[:-1]], last)


def joined(ways: list[Way]) -> Way:
    """The runs of them all."""
    starts = np.cumsum([0, *(len(way.x) for way in ways[:-1])])
    moved = (
        vars(replace(way, first=way.first + start, last=way.last + start)).values()
        for way, start in zip(ways, starts, strict=True)
    )
    return Way(*(np.concatenate(parts, axis=-1) for parts in zip(*moved, strict=True)))


def random_keels(
    ridges: Floats, keel: Floats, start: float, end: float, fields: int, seed: int
) -> Iterator[Keels]:
    """`fields` runs for each leg, with its `ridges` a metre and mean `keel`.

    Spacings are exponential, and so are depths above a cut-off (Wadhams and Horne).
    All legs draw on the same ridges, and closer ridging only adds to them, so that a difference
    between two legs is not one of luck.
    """
    rng, drawn, closeness = np.random.default_rng(seed), [], np.zeros(fields)
    while closeness.min() < ridges.max():
        closeness = closeness + rng.exponential(1 / (end - start), fields)
        drawn.append([closeness, rng.uniform(start, end, fields), rng.exponential(1, fields)])
    needs, x, excess = np.array(drawn).transpose(1, 2, 0)
    depth = _CUT_OFF + (1 - _CUT_OFF) * excess
    for close, mean in zip(ridges, keel, strict=True):
        most = (met := needs < close).sum(axis=1).max()
        yield Keels(np.where(met, x, np.nan)[:, :most], mean * depth[:, :most])
