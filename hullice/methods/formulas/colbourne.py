"""Colbourne's pack-ice formula, with the constants for a slender hull."""

import numpy as np

from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import surface
from hullice.methods.method import Coefficients, Method, saying
from hullice.units import GRAVITY, Floats


def formula(hull: Hull, ice: Ice, speed: Floats, k: Coefficients) -> Floats:
    """½ k Fr^b ρi B h V² C^n with Fr = V/√(gCh), and the powers of V, C and h combined."""
    h, cover, b = ice.thickness, ice.concentration, k["b"]
    assert cover is not None
    factor = k["k"] / 2 * ice.density * hull.beam * GRAVITY ** (-b / 2)
    with np.errstate(divide="ignore", invalid="ignore"):  # a user's exponents, at rest
        return (cover * h) ** (-b / 2) * cover ** k["n"] * h * (factor * speed ** power(k))


def power(k: Coefficients) -> float:
    return 2 + k["b"]


METHOD = Method(
    name="colbourne",
    formula=formula,
    source="Colbourne, with the constants for a slender hull",
    evidence="second-hand: as in PolarRoute 1.1.11",
    level_ice=False,
    pack_ice=True,
    level_method=surface.METHOD,
    coefficients={"k": 4.4, "b": -0.8267, "n": 2.0},
    assumptions=saying(
        "colbourne takes the hull as slender, whatever its shape; see also colbourne-blunt."
    ),
    ignores=("strength", "modulus", "friction", "water density"),
    speed_exponent=power,
)
