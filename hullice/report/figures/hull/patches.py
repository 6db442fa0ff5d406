"""A method's resistance, shared out along the bow's waterline."""

from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np

from hullice.geometry.bow import Sums, ahead_strips, integrate, plating_sums
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import integral
from hullice.methods.method import Components, Method, summed
from hullice.methods.registry import best_for
from hullice.methods.surface_02 import is_surface
from hullice.units import Floats

COUNT = 40


@dataclass(frozen=True, eq=False)
class Patches:
    """Stretches of the bow from the stem aft, between `edges` in metres along the waterline.

    `forces` are in newtons, on both sides of the ship together.
    """

    edges: Floats
    forces: Components
    method: str

    @property
    def intensity(self) -> Floats:
        """Newtons on each metre of waterline."""
        return summed(self.forces) / (2 * np.diff(self.edges))


def painter(hull: Hull, method: Method) -> Method:
    """The method itself if it can be shared out along the bow, and else the hull's best."""
    return method if method.formula is integral.formula or is_surface(method) else best_for(hull)


def bow_patches(hull: Hull, ice: Ice, speed: float, method: Method) -> Patches:
    """For one condition, by `integral` or `surface`.

    Each is linear in its integrals and areas, so it applies patch by patch. A patch has its share
    of the beam's areas, over which its ice goes on to slide.
    """
    bow = hull.bow
    ds = np.hypot(np.gradient(bow.x), np.gradient(bow.y))
    strips = bow.y, bow.dy, ds * np.cos(bow.waterline_angle), np.tan(bow.flare)

    def shared(integrals: Sums, by_strip: Sums) -> Sums:
        # The bow keeps the mean angles of its two sides and of the band's layers, whose integrals
        # differ a little from the mean of their own. So each is scaled to the measured one.
        return type(integrals)(*map(_scaled, astuple(by_strip), astuple(integrals)))

    ahead = _apart(ahead_strips(*strips))
    in_parts = replace(
        bow,
        integrals=shared(bow.integrals, integrate(*_apart(strips), bow.rules)),
        ahead=shared(bow.ahead, integrate(*ahead, bow.rules)),
        plating=shared(bow.plating, plating_sums(*ahead[1:])),
    )
    if body := hull.hydrostatics:
        body = replace(
            body,
            front_area=_scaled(bow.dy, body.front_area),
            plan_area=_scaled(bow.dy, body.plan_area),
        )
    forces = method.forces(
        replace(hull, bow=in_parts, hydrostatics=body), ice, np.asarray(speed), method.coefficients
    )
    assert isinstance(forces, Components)
    edges = np.append(0, np.cumsum(ds.reshape(COUNT, -1).sum(axis=1)))
    return Patches(edges, Components(*np.broadcast_arrays(*astuple(forces))), method.name)


def _apart(strips: tuple[Floats, ...]) -> tuple[Floats, Floats, Floats, Floats]:
    y, dy, dx, slope = (values.reshape(COUNT, -1) for values in strips)
    return y, dy, dx, slope


def _scaled(shares: Floats, whole: float) -> Any:
    parts = shares.reshape(COUNT, -1).sum(axis=1)
    return parts * whole / (parts.sum() or 1)
