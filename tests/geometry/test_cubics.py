import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from hullice.geometry.lofting.cubics import hermite, spline_slopes


@pytest.mark.parametrize("count", [2, 3, 4, 5, 40])
def test_the_spline_is_scipys(count):
    rng = np.random.default_rng(count)
    x, y = np.cumsum(rng.uniform(0.01, 1, count)), rng.normal(size=count)
    at, slopes = np.linspace(x[0], x[-1], 200), spline_slopes(x, y)
    found = hermite(x, y, slopes[:-1], slopes[1:], at)
    np.testing.assert_allclose(found, CubicSpline(x, y)(at), atol=1e-9)
