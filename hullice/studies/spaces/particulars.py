"""The design space of the parametric hull.

The baseline's "fineness" is kept, so its midship section stays and the volume follows the bow.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from hullice.errors import HulliceError, InputError
from hullice.geometry.bow import middles
from hullice.geometry.form_hull import form_hull
from hullice.geometry.forms.families import FAMILIES, SHARES, family_name
from hullice.geometry.forms.parametric import (
    ANGLES,
    Form,
    entrance_curve,
    form_of,
    outlines,
    port_side,
    solve_fineness,
    volume,
    wet_levels,
)
from hullice.geometry.hull import Hull
from hullice.studies.spaces.sketch import Sketch, Values, sketch_bow
from hullice.studies.spaces.variables import Variable
from hullice.units import checked


def formed(baseline: Hull, form: Form) -> Hull:
    return form_hull(form, baseline.name, baseline.bow.rules)


def changed(form: Form, values: dict[str, Any]) -> Form:
    """`form` with other values. A depth keeps its ratio to the draft.

    Another `bow_form` brings its own typical angles.
    """
    depth = form.depth and form.depth * values.get("draft", form.draft) / form.draft
    own = FAMILIES[form.bow_form].parameters
    kept = {name: value for name, value in vars(form).items() if name not in (*own, *SHARES)}
    if family_name(values.get("bow_form", form.bow_form)) == form.bow_form:
        kept |= {name: getattr(form, name) for name in own}
    return form_of({**kept, "depth": depth, **values})


def check_particular(name: str, value: float) -> None:
    if name in ANGLES:
        low, high = ANGLES[name]
        if not low - 1e-9 <= np.degrees(value) <= high + 1e-9:
            raise InputError(
                f"{name} can be from {low}° to {high}°, not {np.degrees(value):.4g}° "
                "(radians in Python)."
            )
    elif name in SHARES:
        least, most = SHARES[name]
        if not least <= value <= most:
            raise InputError(f"{name} must be from {least:g} to {most:g}, not {value:g}.")
    else:
        checked(name, value, positive=True, most=1e4)


@dataclass(frozen=True, eq=False)
class ParametricSpace:
    baseline: Hull
    form: Form
    name = "parametric"
    note = (
        "The parametric hull is varied. Its bilge stays, and its stern takes the length that is "
        "left."
    )

    @cached_property
    def _fineness(self) -> float:
        return solve_fineness(self.form)

    def variables(self) -> list[Variable]:
        def angle(name: str, reach: float, least: float) -> Variable:
            value, most = getattr(self.form, name), ANGLES[name][1]
            low = min(max(value - np.radians(reach), np.radians(least)), value)
            return Variable(
                name, "deg", low, min(value + np.radians(reach), np.radians(most)), value
            )

        shares = [name for name in FAMILIES[self.form.bow_form].parameters if name in SHARES]
        sizes = {name: getattr(self.form, name) for name in ("length", "beam", "draft")}
        return [
            angle("stem_angle", 10, 15),
            angle("waterline_angle", 10, 10),
            angle("side_flare", 10, 0),
            *(Variable(name, "", *SHARES[name], getattr(self.form, name)) for name in shares),
            *(Variable(name, "m", value, value, value) for name, value in sizes.items()),
        ]

    def check(self, name: str, value: float) -> None:
        check_particular(name, value)

    def build(self, baseline: Hull, values: dict[str, float]) -> Hull:
        return formed(baseline, with_fineness(changed(self.form, values), self._fineness))

    def sketch(self, values: Values, afloat: bool) -> Sketch:
        forms, errors = many_forms(self.form, values)
        return Sketch(sketch_forms(self.baseline, forms, self._fineness, afloat), errors=errors)


def with_fineness(form: Form, fineness: float) -> Form:
    block = volume(form, fineness) / (form.length * form.beam * form.draft)
    return replace(form, block_coefficient=float(block))


def many_forms(form: Form, values: Values) -> tuple[Form, dict[int, str]]:
    """`form` with columns of other values; and, by row, why some cannot be made.

    Those rows hold `form` itself.
    """
    zero = 0 * next(iter(values.values()))
    columns: dict[str, Any] = {
        name: value if value is None or isinstance(value, str) else value + zero
        for name, value in vars(form).items()
    }
    columns |= values
    forms = UncheckedForm(**columns)
    errors, misfits = {}, np.asarray(forms.sides_meet | forms.lacks_stern)
    for row in np.flatnonzero(misfits).tolist():
        try:
            changed(form, {name: float(column[row, 0]) for name, column in values.items()})
        except HulliceError as error:
            errors[row] = str(error)
    for name, column in values.items():
        columns[name] = np.where(misfits, getattr(form, name), column)
    return UncheckedForm(**columns), errors


def sketch_forms(like: Hull, forms: Form, fineness: Any, afloat: bool) -> Hull:
    """The hull `like`, with the figures of `forms` as columns."""
    rules = like.bow.rules
    band = rules.band * forms.draft
    # The entrance from the stem aft, at the waterline and at the foot of the band.
    breadth = entrance_curve(forms)[1][..., ::-1]
    side = port_side(forms, fineness, forms.draft - band * np.array([0, 1]))
    (x, x_below), (y, y_below) = (p[..., : -breadth.shape[1] - 1 : -1].swapaxes(0, 1) for p in side)
    # The strips are the mesh's own, the outermost cut short where the bow ends.
    inside = np.minimum(breadth, rules.beam_share)
    share = np.maximum(np.diff(inside), 1e-12)
    run = -np.diff(x) / np.diff(breadth)
    # Those beyond it have no width, and keep its angle, by which the shoulder is judged.
    run = np.minimum(run, np.max(run * (np.diff(inside) > 0), axis=-1, keepdims=True))
    dx, dy = run * share, share * forms.beam / 2
    outboard = middles(inside.T).T
    aft, inboard = middles((x - x_below).T).T, outboard * (y - y_below)[:, -1:]
    rake = (aft + inboard * dx / dy) / band
    known = {"beam": forms.beam, "stem_angle": forms.stem_angle}
    bow = sketch_bow(like.bow, outboard * forms.beam / 2, dy, dx, rake, **known)

    body = {"volume": volume(forms, fineness), **outlines(forms, fineness)}
    area = like.waterplane_area
    if afloat:
        body |= _afloat(forms, fineness)
        area = body.pop("waterplane_area")[:, None]
    columns = {name: figure[:, None] for name, figure in body.items()}
    return replace(
        like,
        **{name: getattr(forms, name) for name in ("length", "beam", "draft")},
        bow=bow,
        waterplane_area=area,
        hydrostatics=replace(like.need("hydrostatics"), **columns),
    )


class UncheckedForm(Form):
    """One that may not fit its ship, or many as columns."""

    def __post_init__(self) -> None:
        pass


def _afloat(forms: Form, fineness: float) -> dict[str, Any]:
    """What open water needs, from the points of the forms' wetted sides."""
    z = wet_levels(forms, fineness)
    x, y = port_side(forms, fineness, z)
    areas, moments = 2 * np.array([np.trapezoid(y, x), np.trapezoid(y * x, x)])
    # A panel's area is half the cross product of its diagonals, which rise by the same dz.
    (ax, bx), (ay, by) = (
        (p[:, 1:, 1:] - p[:, :-1, :-1], p[:, 1:, :-1] - p[:, :-1, 1:]) for p in (x, y)
    )
    dz = np.diff(z)
    sides = np.sqrt(
        ((ax - bx) ** 2 + (ay - by) ** 2) * dz[..., None] ** 2 + (ax * by - ay * bx) ** 2
    )
    counter = np.hypot(np.diff(x[..., 0]), dz) * (y[:, 1:, 0] + y[:, :-1, 0])
    return {
        "waterplane_area": areas[:, -1],
        "wetted_area": sides.sum(axis=(1, 2)) + counter.sum(axis=1) + areas[:, 0],
        "lcb": np.trapezoid(moments, z) / np.trapezoid(areas, z),
        "midship_area": 2 * np.trapezoid(y.max(axis=2), z),
    }
