"""The user's own stem and waterline angles, in place of those measured from the hull."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hullice.errors import InputError
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.method import Method
from hullice.methods.registry import all_methods, find_method


def given_angles(stem: float | None, waterline: float | None) -> dict[str, float]:
    """Those that were given, in radians, by the names in `Method.angles`."""
    angles = {"stem": stem, "waterline": waterline}
    given = {name: angle for name, angle in angles.items() if angle is not None}
    for name, angle in given.items():
        if not (isinstance(angle, float | int | np.number) and 0.017 < angle <= np.pi / 2):
            raise InputError(f"The {name} angle must be from 1° to 90° (in Python, in radians).")
    return given


def angled_method(
    name: str | None, given: CoefficientsLike | None, angles: dict[str, float], hull: Hull | None
) -> Method:
    return with_angles(find_method(name, given, hull), angles)


def with_angles(method: Method, angles: dict[str, float]) -> Method:
    """The method, seeing every hull as if its bow had these angles throughout."""
    for name in angles:
        if name not in method.angles:
            takers = ", ".join(m.name for m in all_methods() if name in m.angles)
            raise InputError(
                f"{method.name} takes no single {name} angle. Leave it out, or use {takers}."
            )
    if not angles:
        return method

    formula = partial(_seeing, angles, method.formula)
    return replace(
        method,
        formula=formula,
        declared_for=formula if method.power_of_speed else method.declared_for,
        limits=tuple(
            replace(one, exceeded=partial(_seeing, angles, one.exceeded)) for one in method.limits
        ),
        assumptions=partial(_assumptions, angles, method.assumptions),
    )


def _seeing(angles: dict[str, float], function: Callable[..., Any], hull: Hull, *rest: Any) -> Any:
    return function(_angled(hull, angles), *rest)


def _assumptions(angles: dict[str, float], own: Any, hull: Hull, ice: Ice) -> list[str]:
    return _seeing(angles, own, hull, ice) + [
        f"The {name} angle of {np.degrees(angle):.4g}° was given, and is not the hull's own."
        for name, angle in angles.items()
    ]


def _angled(hull: Hull, angles: dict[str, float]) -> Hull:
    bow = hull.bow
    # Shimansky's coefficients become a wedge's.
    if phi := angles.get("stem"):
        bow = replace(bow, stem_angle=phi, mean_buttock_angle=phi, eta1=1 / np.tan(phi))
    if alpha := angles.get("waterline"):
        bow = replace(bow, mean_waterline_angle=alpha, eta2=1 / np.tan(alpha))
    return replace(hull, bow=bow)
