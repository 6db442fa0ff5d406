"""A ship known only by its main particulars, which is given a typical bow."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hullice.errors import InputError
from hullice.geometry.form_hull import form_hull
from hullice.geometry.forms.parametric import Form
from hullice.geometry.hull import Hull
from hullice.notes import guess

TYPICAL_BOW = {"stem_angle": float(np.radians(24)), "waterline_angle": float(np.radians(28))}
SIZES = ("length", "beam", "draft")


def hull_or_particulars(hull: Hull | None, particulars: Mapping[str, Any]) -> Hull:
    """The hull, or else one made from those `particulars` that are not None."""
    given = {name: value for name, value in particulars.items() if value is not None}
    if hull is not None:
        if given:
            raise InputError(f"`{min(given)}=` is in place of a hull. Give one or the other.")
        return hull
    if missing := [f"`{name}=`" for name in SIZES if name not in given]:
        raise InputError(f"Give a hull, or its main particulars: {', '.join(missing)}.")
    for name, value in given.items():
        if np.ndim(value):
            raise InputError(
                f"`{name}=` takes one number, since each value is another hull. For several, use "
                f"hullice.studies.batch with vary={{{name!r}: [...]}}, or call this once for each."
            )
    made = form_hull(Form(**TYPICAL_BOW | given), "Ship of these particulars (approximation)")
    return replace(made, assumptions=(*typical_bow(given), *made.assumptions))


def typical_bow(given: Mapping[str, Any]) -> list[str]:
    """A guess that names the angles that were not `given`, if there are any."""
    assumed = [
        f"a {np.degrees(angle):.0f}° {name.replace('_', ' ')} (`{name}=`)"
        for name, angle in TYPICAL_BOW.items()
        if name not in given
    ]
    return [guess("typical-bow", f"A typical bow: {' and '.join(assumed)}.")] if assumed else []
