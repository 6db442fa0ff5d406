"""Many cells, a block at a time: the arrays stay in the cache, and memory stays small."""

import math
from collections.abc import Callable, Iterator
from operator import itemgetter
from typing import TypeVar

import numpy as np

from hullice._frozen import altered
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.method import Components, Method, summed
from hullice.methods.registry import NAMES
from hullice.units import Floats
from hullice.units.arrays import Holder

_BLOCK = 16_000
_Holder = TypeVar("_Holder", bound=Holder)


def blocks(size: int) -> Iterator[slice]:
    return (slice(start, min(start + _BLOCK, size)) for start in range(0, size, _BLOCK))


def arrays_of(holder: Holder) -> dict[str, Floats]:
    """Its values that are not single numbers, by name."""
    return {k: v for k, v in vars(holder).items() if isinstance(v, np.ndarray) and v.ndim}


def mapped(holder: _Holder, change: Callable[[Floats], Floats]) -> _Holder:
    """The holder with each of its arrays changed."""
    return altered(holder, **{name: change(values) for name, values in arrays_of(holder).items()})


def forces_of(method: Method, hull: Hull, ice: Ice, speed: Floats) -> list[Floats]:
    """The ice resistance, and then its three components if the method has them."""

    def forces(ice: Ice, speed: Floats) -> list[Floats]:
        found = method.forces(hull, ice, speed, method.coefficients)
        return [summed(found), *(vars(found).values() if isinstance(found, Components) else ())]

    shape = ice.shape_with(speed)
    size = math.prod(shape)
    # On a grid, most of the work is along its axes. A user's function may need all cells at once.
    on_grid = any(
        np.ndim(a) and np.size(a) < size
        for a in (*vars(ice).values(), speed)
        if isinstance(a, np.ndarray)
    )
    if size <= _BLOCK or on_grid or method.name not in NAMES:
        return forces(ice, speed)
    ice, speed = mapped(ice, np.ravel), speed.ravel() if speed.ndim else speed
    wholes: list[Floats] = []
    for block in blocks(size):
        parts = forces(mapped(ice, itemgetter(block)), speed[block] if speed.ndim else speed)
        if not wholes:  # in one piece, which the system maps with fewer page faults
            rows = iter(np.empty((sum(np.ndim(part) for part in parts), size)))
            wholes = [next(rows) if np.ndim(part) else part for part in parts]
        for whole, part in zip(wholes, parts, strict=True):
            if np.ndim(whole):
                whole[block] = part
    return [whole.reshape(shape) if np.ndim(whole) else whole for whole in wholes]
