"""Floe size (ours, untested): a floe much wider than the ship must be broken like level ice."""

import numpy as np

from hullice.ice import Ice
from hullice.notes import guess, note
from hullice.units import Floats

_SMALL = guess(
    "small-floes", "The floes are small, under half the beam. Large ones resist far more (`floe=`)."
)
_SIZED = note(
    "floes",
    "Floes under half the beam are pushed aside or under, and those over three beams are broken "
    "as level ice by {}. No measurement tests this, and a ship that steers round them does better.",
)


def large_floe_weight(diameter: Floats, beam: float) -> Floats:
    """w = ln(2 D/B)/ln 6, from 0 at half the beam to 1 at three beams.

    >>> large_floe_weight(np.array([0, 10, 60, 500]), beam=20).tolist()
    [0.0, 0.0, 1.0, 1.0]
    """
    return np.log(np.clip(2 * diameter / beam, 1, 6)) / np.log(6)


def floe_notes(ice: Ice, level_method: str) -> list[str]:
    if ice.concentration is None:
        return []
    if ice.floe is None:
        return [_SMALL]
    return [note(_SIZED.code, _SIZED.format(level_method))]
