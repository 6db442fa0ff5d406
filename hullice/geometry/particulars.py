"""A ship known only by its main particulars, which is given a typical bow."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hullice.errors import InputError
from hullice.geometry.form_hull import form_hull
from hullice.geometry.forms.families import FAMILIES, PLAIN, family_name
from hullice.geometry.forms.parametric import form_of
from hullice.geometry.hull import Hull
from hullice.notes import guess

_ANGLES = ("stem_angle", "waterline_angle")
TYPICAL_BOW: dict[str, Any] = {name: FAMILIES[PLAIN].typical[name] for name in _ANGLES}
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
                f"`{name}=` takes one value, since each value is another hull. For several, use "
                f"hullice.studies.batch with vary={{{name!r}: [...]}}, or call this once for each."
            )
    made = form_hull(form_of(given), "Ship of these particulars (approximation)")
    return replace(made, assumptions=(*typical_bow(given), *made.assumptions))


def typical_bow(given: Mapping[str, Any]) -> list[str]:
    """A guess that names the angles that were not `given`, if there are any."""
    family = family_name(given.get("bow_form", PLAIN))
    assumed = [
        f"{np.degrees(FAMILIES[family].typical[name]):.0f}° {name.replace('_', ' ')} (`{name}=`)"
        for name in _ANGLES
        if name not in given
    ]
    if not assumed:
        return []
    bow = "bow" if family == PLAIN else f"{family} bow"
    angles = " and ".join(f"{'an' if text[0] == '8' else 'a'} {text}" for text in assumed)
    return [guess("typical-bow", f"A typical {bow}: {angles}.")]
