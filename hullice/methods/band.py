"""The estimate by `surface` with the spread of real ships about it, to stand beside any result."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from hullice._frozen import altered
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import surface
from hullice.methods.method import Method
from hullice.methods.ranges import Flags
from hullice.notes import note, warning
from hullice.units import Floats

USE_SURFACE = "Use `method='surface'`."
MEANING = note(
    "band",
    f"The band is {surface.BAND[0]} to {surface.BAND[1]} times the force by surface. The ratings "
    "of 8 ships in 10 lie within it, their margins included; their bows were assumed. It is for "
    "icebreaking bows in level ice, near the fleet's span of size, thickness and speed.",
)
_EDGES = [
    replace(
        surface.METHOD,
        coefficients={
            **surface.COEFFICIENTS,
            **{
                part: factor * surface.COEFFICIENTS[part]
                for part in ("breaking", "buoyancy", "clearing")
            },
        },
    )
    for factor in surface.BAND
]


@dataclass(frozen=True, eq=False)
class Band:
    """A figure by `surface`. `low` to `high` holds 8 ships in 10; NaN where none is like it."""

    value: Floats
    low: Floats
    high: Floats


def band_of(solve: Callable[[Method], Floats], holds: Callable[[Floats], Flags]) -> Band:
    """`solve` finds a figure by any method, and `holds` tells from it where it has a band."""
    value = solve(surface.METHOD)
    inside = np.broadcast_to(holds(value), np.shape(value))
    edges = [solve(edge) for edge in _EDGES] if inside.any() else [value, value]
    low, high = (np.where(inside, end(*edges), np.nan)[()] for end in (np.minimum, np.maximum))
    return Band(value, low, high)


def like_the_fleet(hull: Hull, ice: Ice, speed: Floats) -> Flags:
    if ice.concentration is not None:  # nothing measured tests pack ice
        return False
    outside = surface.METHOD.judge(hull, ice, speed)[1]
    return np.logical_not(bool(outside) if outside is None else outside)


def force_band(hull: Hull, ice: Ice, speed: Floats) -> Band | None:
    """None for a single waterline, which has no surface."""
    if hull.hydrostatics is None:
        return None
    return band_of(
        lambda method: np.broadcast_to(method.force(hull, ice, speed), ice.shape_with(speed))[()],
        lambda _: like_the_fleet(hull, ice, speed),
    )


def surface_doubts(hull: Hull, ice: Ice) -> list[str]:
    """Why the estimate that stands beside a result has no band for this ship, in any ice."""
    usual = altered(ice, thickness=np.ones(()), concentration=None)
    return [] if hull.hydrostatics is None else surface.METHOD.doubts(hull, usual, np.ones(()))


def is_default(method: Method, name: str) -> bool:
    return method.name == name and not method.refitted and not method.notice


def disagreement(
    method: Method, own: Floats, band: Band | None, what: str, unit: str, size: float = 1
) -> list[str]:
    """A warning, with the worst case, if `integral` as released gives figures outside the band."""
    if band is None or not is_default(method, "integral"):
        return []
    rows = np.array(np.broadcast_arrays(own, band.value, band.low, band.high)).reshape(4, -1) / size
    found, value, low, high = rows[:, np.isfinite(rows).all(axis=0)]
    excess = np.maximum(low - found, found - high) / (found + value + 1e-300)
    if not np.any(excess > 1e-6):
        return []
    own_text, *ends = (f"{float(f'{v[excess.argmax()]:.3g}'):,g}" for v in (found, low, high))
    text = (
        f"integral gives a {what} of {own_text} {unit}, and 8 ships in 10 have {' to '.join(ends)}"
    )
    return [warning("outside-band", f"{text}. {USE_SURFACE}")]


def force_disagreement(method: Method, force: Floats, band: Band | None) -> list[str]:
    return disagreement(method, force, band, "resistance", "kN", 1e3)
