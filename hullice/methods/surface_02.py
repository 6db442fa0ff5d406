"""`surface` as version 0.2 had it, for the coefficients and studies that were stored with it.

Its clearing sees the waterline alone, as if every bow were a wall, so it ranks bows backwards.
"""

from dataclasses import replace

import numpy as np

from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import integral, surface
from hullice.methods.method import Coefficients, Components, Method
from hullice.notes import warning
from hullice.units import GRAVITY, Floats

_COEFFICIENTS = surface.COEFFICIENTS | {"breaking": 0.253, "clearing": 4.67}
OUTDATED = warning(
    "outdated",
    "This is by surface-0.2, the form that surface had in version 0.2, which ranks bows backwards.",
)


def formula(hull: Hull, ice: Ice, speed: Floats, k: Coefficients) -> Components:
    # The fingerprints of stored studies hold these forces to twelve digits: keep the arithmetic.
    bow, h = hull.bow.ahead, ice.thickness
    buoyancy = surface.buoyancy(hull, ice, k)
    shape = bow.clearing_form + ice.friction * bow.clearing_friction
    factor = k["clearing"] * 2 * ice.density * GRAVITY**0.75 * shape
    clearing = (h**0.5 * h) ** 0.5 * h * (factor * np.sqrt(speed))
    if ice.concentration is not None:
        pressing, pushing = integral.pack_weights(ice.concentration, k)
        return Components(np.zeros(()), buoyancy * pressing, clearing * pushing)
    shape = bow.breaking_form + ice.friction * bow.breaking_friction
    breaking = k["breaking"] * 2 * ice.flexural_strength / hull.beam * shape * h**2
    return Components(breaking, buoyancy, clearing)


def is_surface(method: Method) -> bool:
    """Whether it is `surface` in either form, with any coefficients."""
    return method.formula in (surface.formula, formula)


METHOD = replace(
    surface.METHOD,
    name="surface-0.2",
    formula=formula,
    coefficients=_COEFFICIENTS,
    assumptions=integral.assumptions,
    notice=OUTDATED,
    defaults=None,
    declared_for=formula,
)
# What a file of format 1 means by "surface". Results keep that name, by which programs find them.
AS_STORED = replace(
    METHOD,
    name=surface.METHOD.name,
    notice=warning(
        "outdated",
        "The coefficients are for the form that surface had in version 0.2. That form is used "
        "here, and ranks bows backwards. Run 'hullice calibrate' again, without `coefficients=`.",
    ),
)
