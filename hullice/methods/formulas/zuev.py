"""Zuev's formula for broken ice."""

import numpy as np

from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import surface
from hullice.methods.method import Coefficients, Method
from hullice.units import GRAVITY, Floats


def formula(hull: Hull, ice: Ice, speed: Floats, k: Coefficients) -> Floats:
    """ρi g B h² (0.13 B/h + 1.3 F_h + 0.5 F_h²)(2 − C) C², with one h taken inside."""
    h, cover, beam = ice.thickness, ice.concentration, hull.beam
    assert cover is not None
    moving = (k["c1"] * np.sqrt(GRAVITY * h) + k["c2"] * speed) * speed
    return (k["c0"] * GRAVITY * beam + moving) * (ice.density * beam) * h * (2 - cover) * cover**2


METHOD = Method(
    name="zuev",
    formula=formula,
    source="Zuev",
    evidence="second-hand: agrees with other implementations; the original was not read",
    level_ice=False,
    pack_ice=True,
    level_method=surface.METHOD,
    coefficients={"c0": 0.13, "c1": 1.3, "c2": 0.5},
    ignores=("strength", "modulus", "friction", "water density"),
)
