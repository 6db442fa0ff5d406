"""The fit behind `surface`: two coefficients, their left-out errors, and the band."""

from dataclasses import astuple, dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice.geometry.bow import Plating
from hullice.geometry.cutting.hydrostatics import Hydrostatics
from hullice.geometry.hull import Hull
from hullice.methods import surface
from hullice.methods.open_water import holtrop_mennen, particulars
from hullice.modeltest.calibration.published import Cases, araon_presawn, uikku_level_ice
from hullice.modeltest.calibration.ratings import FleetScore, fleet_errors, fleet_hulls
from hullice.performance.fleet import ratings
from hullice.units import Floats

FITTED = ("breaking", "clearing")
# The errors' usual sizes: of a rating in thickness, a model test in force, and Uikku's sheet 4.
_RATING, _TEST, _STRAY_SHEET = 0.2, 0.12, 0.6


@dataclass(frozen=True, eq=False)
class SurfaceFit:
    """`fleet` and `tests` are errors by a fit without that ship, ice sheet or series of tests."""

    coefficients: dict[str, float]
    band: tuple[float, float]
    fleet: FleetScore
    tests: dict[str, Floats]


@cache
def fit_surface() -> SurfaceFit:
    """A robust fit (soft L1) on the logarithms of the errors."""
    from scipy.optimize import least_squares

    fleet, ships = _side_by_side(fleet_hulls()), [rating.ship for rating in ratings()]
    tests = [(cases, cases.hull()) for cases in (uikku_level_ice(), araon_presawn())]
    measured = np.concatenate([_in_ice(cases, hull) for cases, hull in tests])
    groups = np.array(ships + [group for cases, _ in tests for group in cases.groups])
    rated = np.arange(len(groups)) < len(ships)
    sizes = np.select([rated, groups == "uikku sheet 4"], [_RATING, _STRAY_SHEET], _TEST)

    def errors(logs: Floats) -> Floats:
        """Rows of the errors in force, and of those that are fitted."""
        values = dict(zip(FITTED, np.exp(logs), strict=True))
        method = replace(surface.METHOD, coefficients=surface.COEFFICIENTS | values)
        force, thickness = fleet_errors(lambda ice, speed: method.force(fleet, ice, speed))
        tested = np.concatenate([method.force(h, c.ice, c.speed) for c, h in tests]) / measured - 1
        return np.array([np.r_[force, tested], np.r_[thickness, tested]])

    def fit(used: NDArray[np.bool_], start: Floats) -> Floats:
        return least_squares(
            lambda x: (np.log1p(errors(x)[1]) / sizes)[used], start, loss="soft_l1"
        ).x

    best = fit(np.ones(len(groups), dtype=bool), np.zeros(len(FITTED)))
    left_out = np.empty((2, len(groups)))
    for group in dict.fromkeys(groups):
        left_out[:, groups == group] = errors(fit(groups != group, best))[:, groups == group]
    # The ratings next beyond the 10th and the 90th percentiles, so that 8 in 10 are truly inside.
    thrusts = 1 / (1 + left_out[0, rated])
    low, high = (
        np.quantile(thrusts, 0.1, method="lower"),
        np.quantile(thrusts, 0.9, method="higher"),
    )
    return SurfaceFit(
        coefficients=dict(zip(FITTED, np.exp(best).tolist(), strict=True)),
        band=(float(np.floor(100 * low) / 100), float(np.ceil(100 * high) / 100)),
        fleet=FleetScore(
            surface.METHOD.name, ratings(), left_out[0, rated], left_out[1, rated], left_out=True
        ),
        tests={str(group): left_out[0, groups == group] for group in dict.fromkeys(groups[~rated])},
    )


def _side_by_side(hulls: list[Hull]) -> Hull:
    """One hull whose numbers are arrays, which `surface` takes as it does a real one."""
    plating = Plating(*np.transpose([astuple(hull.bow.plating) for hull in hulls]))
    body = Hydrostatics(*np.transpose([astuple(hull.need("hydrostatics")) for hull in hulls]))
    beams: Any = np.array([hull.beam for hull in hulls])
    bow = replace(hulls[0].bow, plating=plating)
    return replace(hulls[0], beam=beams, bow=bow, hydrostatics=body)


def _in_ice(cases: Cases, hull: Hull) -> Floats:
    """The measured resistance, less open water where it is a total."""
    if not cases.total:
        return cases.measured
    water = cases.ice.water_density, cases.ice.water_viscosity
    return cases.measured - holtrop_mennen(particulars(hull), cases.speed, *water)
