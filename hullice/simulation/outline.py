"""The waterline as the ice meets it: short straight sides, each with its plating's normal."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hullice.geometry.bow import middles
from hullice.geometry.cutting.waterline import PARALLEL
from hullice.geometry.hull import Hull
from hullice.units import Floats

Indices = NDArray[np.intp]

_BOW_SIDES, _AFT_SIDES = 120, 40  # to port, and as many to starboard


@dataclass(frozen=True, eq=False)
class Outline:
    """Corners at `x` and `y`, from the starboard quarter round the stem to the port quarter.

    The stem is at x = 0, and the bow ends at x = `shoulder`. Each side between two corners has
    a horizontal outward normal (`sin`, `cos`), which are those of the waterline angle but for the
    sign of `cos`, and a normal `flare`.
    """

    x: Floats
    y: Floats
    sin: Floats
    cos: Floats
    flare: Floats
    shoulder: float

    @property
    def corners(self) -> Floats:
        return np.column_stack([self.x, self.y])

    @property
    def centreline(self) -> float:
        """The stem's y."""
        return float(self.y[len(self.y) // 2])

    @property
    def girth(self) -> Floats:
        """Each corner's distance from the stem along the waterline, negative to starboard."""
        along = np.append(0, np.cumsum(np.hypot(np.diff(self.x), np.diff(self.y))))
        return along - along[len(along) // 2]

    @property
    def bow(self) -> slice:
        """The bow's sides, and the corners at which they begin."""
        return slice(_AFT_SIDES, -_AFT_SIDES)

    def depth(self, x: Floats, y: Floats) -> tuple[Floats, Indices]:
        """How far points are inside the waterline, square to it, and which side is nearest.

        The depth is negative outside. Two sides are tried: that ahead and that abreast.
        """
        stem, last = len(self.x) // 2, len(self.sin) - 1
        ahead = _AFT_SIDES + np.searchsorted(self.y[_AFT_SIDES + 1 : -_AFT_SIDES - 1], y)
        abreast = np.searchsorted(self.x[1:stem], x)
        abreast = np.where(y > self.centreline, last - abreast, abreast)
        line = self.x[1:] * self.sin + self.y[1:] * self.cos
        first, second = (line[i] - x * self.sin[i] - y * self.cos[i] for i in (ahead, abreast))
        depth = np.minimum(np.minimum(first, second), x - self.x[0])
        return depth, np.where(first < second, ahead, abreast)


def outline_of(hull: Hull) -> Outline:
    """Each side has its own waterline, and the mean flare of the two, held to the hull's least."""
    line = hull.waterline
    x = np.append(0, line.x[::-1] - line.x[-1])  # from the stem aft
    centre = (line.port[-1] + line.starboard[-1]) / 2
    port, starboard = (np.append(centre, side[::-1]) for side in (line.port, line.starboard))
    # The ice never reaches a hollow behind a wider part of the bow.
    widest = np.maximum.accumulate(port), np.minimum.accumulate(starboard)
    breadth = widest[0] - widest[1]
    end = min(int(np.argmax(breadth >= PARALLEL * breadth[-1])), len(x) - 2)
    port[: end + 1], starboard[: end + 1] = (side[: end + 1] for side in widest)

    girth = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(port - starboard) / 2)))
    bow = np.linspace(0, girth[end], _BOW_SIDES + 1)
    at = np.append(bow, np.linspace(girth[end], girth[-1], _AFT_SIDES + 1)[1:])
    x, port, starboard = (np.interp(at, girth, values) for values in (x, port, starboard))
    flare = np.interp(middles(port - starboard) / 2, hull.bow.y, hull.bow.flare)
    flare[_BOW_SIDES:] = flare[_BOW_SIDES - 1]
    flare = np.maximum(np.append(flare[::-1], flare), hull.bow.rules.least_flare)

    shoulder = float(x[_BOW_SIDES])
    x, y = np.append(x[:0:-1], x), np.append(starboard[:0:-1], port)
    length = np.hypot(np.diff(x), np.diff(y))
    return Outline(x, y, np.diff(y) / length, -np.diff(x) / length, flare, shoulder)
