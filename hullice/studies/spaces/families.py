"""The design space of one family of bows, at a baseline's main dimensions and volume.

The bilge and the stern fill out or thin to give back the volume that the bow takes or adds.
"""

import math
from dataclasses import dataclass

import numpy as np

from hullice.geometry.forms.families import FAMILIES
from hullice.geometry.forms.parametric import (
    Form,
    fineness_for_stern,
    solve_fineness,
    stern_length,
    volume,
)
from hullice.geometry.hull import Hull
from hullice.notes import guess
from hullice.studies.spaces.particulars import (
    UncheckedForm,
    changed,
    check_particular,
    formed,
    many_forms,
    sketch_forms,
    with_fineness,
)
from hullice.studies.spaces.sketch import Sketch, Values, bare
from hullice.studies.spaces.variables import KINDS, Variable
from hullice.units import Floats

# A long bow would otherwise win its volume back with the stern of a barge, which no method sees.
_LEAST_STERN = 0.75  # of the baseline's length of stern
_USUAL_STERN = 0.25  # of the length, for a baseline that has no form
_FINEST = 0.9


@dataclass(frozen=True, eq=False)
class FamilySpace:
    """`form` has the family's typical values, and `like` is any parametric hull of this size."""

    baseline: Hull
    form: Form
    like: Hull
    least_stern: float
    name = "families"

    @property
    def note(self) -> str:
        return guess(
            "same-volume",
            "In every family the bilge and the stern change to keep the volume. The stern may "
            f"shorten, but not below {self.least_stern:.3g} m.",
        )

    @classmethod
    def around(cls, hull: Hull, bow_form: str) -> "FamilySpace":
        sizes = {name: hull.need(name) for name in ("length", "beam", "draft")}
        stern = _USUAL_STERN * sizes["length"]
        if hull.form:
            sizes = {name: getattr(hull.form, name) for name in (*sizes, "side_flare", "depth")}
            stern = stern_length(hull.form, solve_fineness(hull.form))
        family = FAMILIES[bow_form]
        form = UncheckedForm(**sizes, **family.typical, **family.fixed, bow_form=bow_form)
        like = formed(hull, Form(**sizes, stem_angle=1.5, waterline_angle=1.4))
        return cls(bare(hull), form, bare(like), _LEAST_STERN * stern)

    def variables(self) -> list[Variable]:
        """A baseline has no value, which is NaN, of a parameter that its own bow lacks."""
        bow, own = self.baseline.bow, self.baseline.form
        known = {"stem_angle": bow.stem_angle, "waterline_angle": bow.quarter_waterline_angle}
        if own:
            names = (*FAMILIES[own.bow_form].parameters, "side_flare")
            known = {name: getattr(own, name) for name in names}
        bounds = {
            name: (parameter.low, parameter.high)
            for name, parameter in FAMILIES[self.form.bow_form].parameters.items()
        }
        bounds["side_flare"] = (self.form.side_flare, self.form.side_flare)
        return [
            Variable(name, "deg" if name in KINDS else "", *ends, known.get(name, math.nan))
            for name, ends in bounds.items()
        ]

    def check(self, name: str, value: float) -> None:
        check_particular(name, value)

    def build(self, baseline: Hull, values: dict[str, float]) -> Hull:
        form = changed(self.form, values)
        forms, _ = many_forms(form, {name: np.full((1, 1), x) for name, x in values.items()})
        return formed(baseline, with_fineness(form, self._fineness(forms).item()))

    def sketch(self, values: Values, afloat: bool) -> Sketch:
        forms, errors = many_forms(self.form, values)
        cramped = np.flatnonzero(stern_length(forms, _FINEST) < self.least_stern).tolist()
        errors = dict.fromkeys(cramped, "The bow leaves too little room for the stern.") | errors
        return Sketch(sketch_forms(self.like, forms, self._fineness(forms), afloat), errors=errors)

    def _fineness(self, forms: Form) -> Floats:
        """That which comes nearest to the baseline's volume, as a column."""

        def surplus(fineness: Floats) -> Floats:
            return volume(forms, fineness)[:, None] - self.baseline.need("volume")

        full = np.clip(fineness_for_stern(forms, self.least_stern), 0, _FINEST - 0.01)
        at_full = surplus(full)
        slope = (surplus(np.full_like(full, _FINEST)) - at_full) / (_FINEST - full)
        fineness = np.clip(full - at_full / slope, full, _FINEST)
        for _ in range(3):  # the volume is nearly linear in it
            fineness = np.clip(fineness - surplus(fineness) / slope, full, _FINEST)
        return fineness
