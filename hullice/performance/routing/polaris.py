"""POLARIS's risk index (IMO MSC.1/Circ.1519, read second-hand), but for decayed ice."""

import numpy as np
from numpy.typing import NDArray

from hullice.notes import guess
from hullice.performance.class_names import class_among
from hullice.units import KNOT, Floats

# Each type of ice, and where it is taken to begin. Old ice is defined by its age, so the last
# three are a convention. fy is first-year ice, and my multi-year.
TYPES = {
    "ice_free": 0,
    "new": 0,
    "grey": 0.1,
    "grey_white": 0.15,
    "thin_fy_1": 0.3,
    "thin_fy_2": 0.5,
    "medium_fy_under_1m": 0.7,
    "medium_fy": 1.0,
    "thick_fy": 1.2,
    "second_year": 1.7,
    "light_my": 2.0,
    "heavy_my": 2.5,
}
RISK_VALUES = {
    "PC1": (3, 3, 3, 3, 2, 2, 2, 2, 2, 2, 1, 1),
    "PC2": (3, 3, 3, 3, 2, 2, 2, 2, 2, 1, 1, 0),
    "PC3": (3, 3, 3, 3, 2, 2, 2, 2, 2, 1, 0, -1),
    "PC4": (3, 3, 3, 3, 2, 2, 2, 2, 1, 0, -1, -2),
    "PC5": (3, 3, 3, 3, 2, 2, 1, 1, 0, -1, -2, -2),
    "PC6": (3, 2, 2, 2, 2, 1, 1, 0, -1, -2, -3, -3),
    "PC7": (3, 2, 2, 2, 1, 1, 0, -1, -2, -3, -3, -3),
    "IA Super": (3, 2, 2, 2, 2, 1, 0, -1, -2, -3, -4, -4),
    "IA": (3, 2, 2, 2, 1, 0, -1, -2, -3, -4, -5, -5),
    "IB": (3, 2, 2, 1, 0, -1, -2, -3, -4, -5, -6, -6),
    "IC": (3, 2, 1, 0, -1, -2, -3, -4, -5, -6, -7, -8),
    "none": (3, 1, 0, -1, -2, -3, -4, -5, -6, -7, -8, -8),
}
ESCORT = 10  # added to the index, in planning only
FROM_THICKNESS = guess(
    "polaris", "POLARIS's type of ice is told from the thickness alone, which is only a convention."
)
_LIMITS_KN = {"PC1": 11, "PC2": 8, "PC3": 5, "PC4": 5, "PC5": 5, "PC6": 3, "PC7": 3}
_BEGINS = np.array([*TYPES.values()])
MIDDLES = np.r_[0, (_BEGINS[1:] + np.r_[_BEGINS[2:], 3.5]) / 2]  # the thickness of each type


def class_of(text: str) -> str:
    """The class as POLARIS spells it.

    >>> class_of("pc 5"), class_of("1A-super"), class_of("None")
    ('PC5', 'IA Super', 'none')
    """
    return class_among(text, RISK_VALUES)


def index_of_tenths(ice_class: str, tenths: Floats) -> Floats:
    """From the tenths of each type, on the last axis."""
    return np.round(tenths @ np.array(RISK_VALUES[ice_class]), 6)


def index_of_thickness(ice_class: str, thickness: Floats, cover: Floats) -> Floats:
    """Of ice that is all of one type. NaN stays NaN."""
    values = np.array(RISK_VALUES[ice_class])
    # A chart's 0.7 m in single precision is still 0.7 m.
    kind = np.searchsorted(_BEGINS[1:], thickness + 1e-6) * (thickness > 0)
    tenths = 10 * np.minimum(cover, 1) + 0 * thickness
    return np.round(tenths * values[kind] + (10 - tenths) * values[0], 4)


def verdict(ice_class: str, index: Floats) -> tuple[NDArray[np.str_], Floats]:
    """The kind of operation, and its speed limit in m/s. Only elevated risk has a limit."""
    elevated = (index < 0) & (index >= -10) & (ice_class in _LIMITS_KN)
    operation = np.where(index >= 0, "normal", np.where(elevated, "elevated", "special"))
    return operation, np.where(elevated, _LIMITS_KN.get(ice_class, 0) * KNOT, np.inf)
