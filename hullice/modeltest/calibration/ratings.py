"""Any method against the fleet's ratings, in force and in thickness."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from hullice._frozen import altered
from hullice.geometry.form_hull import form_hull
from hullice.geometry.forms.parametric import Form
from hullice.geometry.hull import Hull
from hullice.geometry.particulars import TYPICAL_BOW
from hullice.ice import Ice
from hullice.methods.method import Method
from hullice.performance.fleet import Rating, ratings
from hullice.units import Floats

_DEEPEST = 0.11  # of the length: a tug's stated draft may include its thrusters


@dataclass(frozen=True, eq=False)
class FleetScore:
    """One method's errors on each of the `ratings`, as fractions.

    `force_errors` are those of the resistance over the net thrust, and `thickness_errors` those of
    the ice in which it gives the stated speed. With `left_out`, each is by a fit without that ship.
    """

    method: str
    ratings: tuple[Rating, ...]
    force_errors: Floats
    thickness_errors: Floats
    left_out: bool = False

    @property
    def force_error(self) -> float:
        return float(abs(self.force_errors).mean())

    @property
    def thickness_error(self) -> float:
        return float(abs(self.thickness_errors).mean())


@cache
def typical_hull(length: float, beam: float, draft: float) -> Hull:
    form = Form(length, beam, min(draft, _DEEPEST * length), **TYPICAL_BOW)
    return form_hull(form, "Typical icebreaker")


def fleet_hulls() -> list[Hull]:
    return [typical_hull(rating.length, rating.beam, rating.draft) for rating in ratings()]


def column(name: str) -> Floats:
    return np.array([getattr(rating, name) for rating in ratings()])


def fleet_errors(force: Callable[[Ice, Floats], Floats]) -> tuple[Floats, Floats]:
    """The errors in force and in thickness, of a function that takes all the ratings at once."""
    ice = Ice(column("thickness"), column("strength"), snow=column("snow"))
    speed, thrust = column("speed"), column("thrust")

    def log_ratio(share: Floats) -> Floats:
        return np.log(force(altered(ice, thickness=share * ice.thickness), speed) / thrust)

    # Force is nearly a power of thickness, so the secant on logarithms settles in a few steps.
    share, slope = np.ones(len(thrust)), np.full(len(thrust), 1.5)
    first = miss = log_ratio(share)
    for _ in range(30):
        step = np.clip(-miss / slope, -1, 1)
        if abs(step).max() < 1e-9:
            break
        share, before = share * np.exp(step), miss
        miss = log_ratio(share)
        slope = np.clip(np.divide(miss - before, step, out=slope, where=abs(step) > 1e-12), 0.1, 5)
    return np.expm1(first), np.where(abs(miss) < 1e-6, share - 1, np.nan)


def fleet_score(method: Method) -> FleetScore:
    hulls = fleet_hulls()

    def force(ice: Ice, speed: Floats) -> Floats:
        rows = zip(hulls, ice.thickness, ice.flexural_strength, ice.snow, speed, strict=True)
        return np.array(
            [
                method.force(
                    hull, altered(ice, thickness=h, flexural_strength=strength, snow=snow), v
                )
                for hull, h, strength, snow, v in rows
            ]
        )

    with np.errstate(divide="ignore", invalid="ignore"):  # a user's function may give no force
        return FleetScore(method.name, ratings(), *fleet_errors(force))
