"""Medians and the like, which leave out NaN. NumPy's own import its masked arrays, which takes as
long as reading a hull."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def quantile(values: ArrayLike, share: float) -> float:
    ordered = np.sort(np.asarray(values, dtype=float), axis=None)
    if not (count := np.count_nonzero(ordered == ordered)):
        return np.nan
    index, part = divmod(share * (int(count) - 1), 1)
    low = ordered[int(index)]
    return float(low * (1 - part) + ordered[int(index) + 1] * part if part else low)


def median(values: ArrayLike) -> float:
    """
    >>> median([4, 1, float("nan"), 2, 9])
    3.0
    """
    return quantile(values, 0.5)


def distinct(values: ArrayLike) -> Any:
    """The sorted values, or rows, each once."""
    return np.unique(values, return_counts=True, axis=0)[0]
