"""The spread of real ships about `surface`, and the warning where `integral` lies outside it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from hullice._frozen import altered
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import integral, surface
from hullice.methods.blocks import mapped
from hullice.methods.method import Method
from hullice.methods.ranges import Flags
from hullice.notes import note, warning
from hullice.units import KNOT, SHOWN_IN, Floats

USE_SURFACE = "Use `method='surface'`."
MEANING = note(
    "band",
    f"The band is {surface.BAND[0]} to {surface.BAND[1]} times the force by surface. The ratings "
    "of 8 ships in 10 lie within it, their margins included; their bows were assumed. It is for "
    "icebreaking bows in level ice, near the fleet's span of size, thickness and speed.",
)
_MOST_CHECKED = 10_000  # cells; of more, an even sample is held against the band


def _times(factor: float) -> Method:
    k = surface.COEFFICIENTS
    scaled = {part: factor * k[part] for part in ("breaking", "buoyancy", "clearing")}
    return replace(surface.METHOD, coefficients=k | scaled)


_EDGES = [_times(factor) for factor in surface.BAND]


@dataclass(frozen=True, eq=False)
class Quantity:
    """A figure in its SI `unit`. `low` to `high` is its band, and is NaN where it has none."""

    value: Floats
    low: Floats
    high: Floats
    unit: str

    @classmethod
    def bare(cls, value: Floats, unit: str) -> "Quantity":
        none = np.broadcast_to(np.nan, np.shape(value))[()]
        return cls(value, none, none, unit)

    @property
    def ends(self) -> dict[str, Floats]:
        """By the suffixes that they have in names and keys."""
        return {"": self.value, "_low": self.low, "_high": self.high}

    @property
    def has_band(self) -> bool:
        return not np.isnan(self.low).all()


def has_band(method: Method) -> bool:
    """Only `surface` as it was fitted has one."""
    return method.is_same(surface.METHOD)


def banded(
    method: Method, solve: Callable[[Method], Floats], holds: Callable[[Floats], Flags], unit: str
) -> Quantity:
    """`solve` finds a figure by any method, and `holds` tells from it where it has a band."""
    value = solve(method)
    if not (has_band(method) and np.any(inside := holds(value))):
        return Quantity.bare(value, unit)
    edges = [solve(edge) for edge in _EDGES]
    low, high = (np.where(inside, end(*edges), np.nan)[()] for end in (np.minimum, np.maximum))
    return Quantity(value, low, high, unit)


def like_the_fleet(hull: Hull, ice: Ice, speed: Floats) -> Flags:
    if ice.concentration is not None:  # nothing measured tests pack ice
        return False
    outside = surface.METHOD.judge(hull, ice, speed)[1]
    return np.logical_not(bool(outside) if outside is None else outside)


def force_band(hull: Hull, ice: Ice, speed: Floats) -> Quantity | None:
    """The ice resistance by `surface`; None for a single waterline, which has no surface."""
    if hull.hydrostatics is None:
        return None
    return banded(
        surface.METHOD,
        lambda method: np.broadcast_to(method.force(hull, ice, speed), ice.shape_with(speed))[()],
        lambda _: like_the_fleet(hull, ice, speed),
        "N",
    )


def surface_doubts(hull: Hull, ice: Ice) -> list[str]:
    """Why the estimate that stands beside a result has no band for this ship, in any ice."""
    usual = altered(ice, thickness=np.ones(()), concentration=None)
    return [] if hull.hydrostatics is None else surface.METHOD.doubts(hull, usual, np.ones(()))


def is_checked(method: Method, hull: Hull, ice: Ice) -> bool:
    """Whether a result is held against the band: `integral` is a default, and often outside it."""
    has_surface = hull.hydrostatics is not None
    return method.is_same(integral.METHOD) and has_surface and ice.concentration is None


def disagreement(what: str, own: Floats, band: Quantity, where: Mapping[str, Floats]) -> list[str]:
    """A warning, with the worst case, if figures by `integral` lie outside the band.

    `where` has the conditions that name that case, by words such as "in {:.3g} m".
    """
    unit, size = SHOWN_IN[band.unit]
    arrays = np.broadcast_arrays(
        own / size, *(v / size for v in band.ends.values()), *where.values()
    )
    rows = np.array(arrays).reshape(len(arrays), -1)
    found, value, low, high, *conditions = rows[:, np.isfinite(rows).all(axis=0)]
    excess = np.maximum(low - found, found - high) / (found + value + 1e-300)
    if not np.any(excess > 1e-6):
        return []
    worst, *ends = (f"{float(f'{v[excess.argmax()]:.3g}'):,g}" for v in (found, low, high))
    case = [words.format(v[excess.argmax()]) for words, v in zip(where, conditions, strict=True)]
    text = " ".join([f"integral gives a {what} of {worst} {unit}", *case])
    text += f", and 8 ships in 10 have {' to '.join(ends)}. {USE_SURFACE}"
    return [warning("outside-band", text)]


def force_disagreement(method: Method, hull: Hull, ice: Ice, speed: Floats) -> list[str]:
    if not is_checked(method, hull, ice):
        return []
    shape = ice.shape_with(speed)
    if (size := math.prod(shape)) > _MOST_CHECKED:
        some = np.unravel_index(np.linspace(0, size - 1, _MOST_CHECKED).astype(int), shape)
        ice = mapped(ice, lambda values: np.broadcast_to(values, shape)[some])
        speed = np.broadcast_to(speed, shape)[some]
    band = force_band(hull, ice, speed)
    assert band
    return disagreement(
        "resistance",
        method.force(hull, ice, speed),
        band,
        {"in {:.3g} m": ice.thickness, "at {:.3g} kn": speed / KNOT},
    )
