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
from hullice.geometry.forms.parametric import (
    ANGLES,
    Form,
    entrance_curve,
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


def changed(form: Form, values: dict[str, float]) -> Form:
    """`form` with other values. A depth keeps its ratio to the draft."""
    depth = form.depth and form.depth * values.get("draft", form.draft) / form.draft
    return Form(**{**vars(form), "depth": depth, **values})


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

        sizes = {name: getattr(self.form, name) for name in ("length", "beam", "draft")}
        return [
            angle("stem_angle", 10, 15),
            angle("waterline_angle", 10, 10),
            angle("side_flare", 10, 0),
            Variable("fullness", "", 0, 1, self.form.fullness),
            *(Variable(name, "m", value, value, value) for name, value in sizes.items()),
        ]

    def check(self, name: str, value: float) -> None:
        if name not in ANGLES:
            checked(name, value, positive=name != "fullness", most=1 if name == "fullness" else 1e4)
        elif not ANGLES[name][0] - 1e-9 <= np.degrees(value) <= ANGLES[name][1] + 1e-9:
            raise InputError(
                f"{name} can be from {ANGLES[name][0]}° to {ANGLES[name][1]}°, "
                f"not {np.degrees(value):.4g}° (radians in Python)."
            )

    def build(self, baseline: Hull, values: dict[str, float]) -> Hull:
        form = changed(self.form, values)
        block = volume(form, self._fineness) / (form.length * form.beam * form.draft)
        return formed(baseline, replace(form, block_coefficient=block))

    def sketch(self, values: Values, afloat: bool) -> Sketch:
        forms = self._forms(values)
        errors, misfits = {}, np.asarray(forms.sides_meet | forms.lacks_stern)
        for row in np.flatnonzero(misfits).tolist():
            try:
                changed(self.form, {name: float(column[row, 0]) for name, column in values.items()})
            except HulliceError as error:
                errors[row] = str(error)
        if errors:
            forms = self._forms(
                {name: np.where(misfits, getattr(self.form, name), v) for name, v in values.items()}
            )
        u, breadth = (part[..., ::-1] for part in entrance_curve(forms))
        # The strips are the mesh's own, the outermost cut short where the bow ends.
        inside = np.minimum(breadth, self.baseline.bow.rules.beam_share)
        share = np.maximum(np.diff(inside), 1e-12)
        dx = -np.diff(u) * share / np.diff(breadth) * forms.entrance_length
        dy, outboard = share * forms.beam / 2, middles(inside.T).T
        rake = 1 / np.tan(forms.stem_angle) + np.tan(forms.side_flare) * outboard * dx / dy
        known = {"beam": forms.beam, "stem_angle": forms.stem_angle}
        bow = sketch_bow(self.baseline.bow, outboard * forms.beam / 2, dy, dx, rake, **known)

        body = {"volume": volume(forms, self._fineness), **outlines(forms, self._fineness)}
        area = self.baseline.waterplane_area
        if afloat:
            body |= _afloat(forms, self._fineness)
            area = body.pop("waterplane_area")[:, None]
        columns = {name: figure[:, None] for name, figure in body.items()}
        hull = replace(
            self.baseline,
            **{name: getattr(forms, name) for name in ("length", "beam", "draft")},
            bow=bow,
            waterplane_area=area,
            hydrostatics=replace(self.baseline.need("hydrostatics"), **columns),
        )
        return Sketch(hull, errors=errors)

    def _forms(self, values: Values) -> Form:
        zero = 0 * next(iter(values.values()))
        kept = {name: value + zero for name, value in vars(self.form).items() if value is not None}
        columns: dict[str, Any] = kept | values
        return _Forms(**columns)


class _Forms(Form):
    """Many forms as columns, unchecked."""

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
