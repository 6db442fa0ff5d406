"""Plane stress under a 0/45/90° rosette."""

import numpy as np
from numpy.typing import ArrayLike

from hullice.errors import InputError
from hullice.notes import warn, warning
from hullice.units import Floats, checked

STEEL_MODULUS = 206e9
STEEL_POISSON_RATIO = 0.3
MOST_TRUE_STRAIN = 0.05  # m/m: far beyond yield, so a greater one is in another unit


def rosette_stresses(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    elastic_modulus: ArrayLike = STEEL_MODULUS,
    poisson_ratio: ArrayLike = STEEL_POISSON_RATIO,
) -> tuple[Floats, Floats, Floats]:
    """The greater and lesser principal stress and von Mises', in Pa.

    Parameters
    ----------
    a, b, c
        The strains at 0, 45 and 90°, in m/m.
    elastic_modulus, poisson_ratio
        The steel's: 206 GPa (in Pa) and 0.3 by default.

    Returns
    -------
    major, minor, von_mises
        In the shape of the inputs broadcast together.

    Examples
    --------
    >>> [round(float(s) / 1e6) for s in rosette_stresses(1e-3, 0.35e-3, -0.3e-3)]
    [206, 0, 206]
    """
    modulus = checked("elastic modulus", elastic_modulus, positive=True)
    nu = checked("Poisson ratio", poisson_ratio, most=0.5)
    try:
        a, b, c = (np.ma.filled(np.ma.asarray(strain, float), np.nan) for strain in (a, b, c))
        np.broadcast(a, b, c, modulus, nu)
    except (TypeError, ValueError):
        raise InputError("The strains must be numbers, or arrays that broadcast.") from None
    if (most := np.nanmax(np.abs(np.broadcast_arrays(a, b, c)), initial=0)) > MOST_TRUE_STRAIN:
        text = f"A strain of {most:.4g} m/m is beyond any steel. Multiply microstrain by 1e-6."
        warn([warning("strain", text)])
    mean = modulus / (1 - nu) * (a + c) / 2
    radius = modulus / (1 + nu) * np.sqrt(((a - b) ** 2 + (b - c) ** 2) / 2)
    return mean + radius, mean - radius, np.sqrt(mean**2 + 3 * radius**2)


def von_mises(microstrain: Floats, modulus: float, nu: float) -> Floats:
    """The last of these alone, for a long record of shape (rosettes, 3 arms, samples)."""
    a, b, c = microstrain.swapaxes(0, 1)
    stretch, shear = (a + c) ** 2, (a - b) ** 2 + (b - c) ** 2
    return 1e-6 * modulus * np.sqrt(stretch / (2 - 2 * nu) ** 2 + 1.5 / (1 + nu) ** 2 * shear)
