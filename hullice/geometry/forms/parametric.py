"""A ship-like hull from its particulars.

In a plain bow every waterline has the same entrance, moved aft with depth, so that all buttocks
slope at the stem angle; on a short ship they end in an upright forefoot. The other families curve
the buttocks, and shrink the entrance with the bilge, so that it keeps its angles down to the keel.
The stern is a pram with a dry transom. One "fineness" sets the bilge, the run and the rise of the
stern together, and is solved for to give the block coefficient.

But for `solve_fineness` and the mesh, the functions also take a form whose particulars are columns,
with a row for each of many hulls; and `volume` takes a column of finenesses.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullice.errors import InputError
from hullice.geometry.bow import middles
from hullice.geometry.cutting.cuts import closed_hull
from hullice.geometry.cutting.hydrostatics import ICED_FROM
from hullice.geometry.forms.families import (
    FAMILIES,
    PLAIN,
    SHARES,
    STRAIGHT_FROM,
    family_name,
    setback,
    wedge_breadth,
)
from hullice.units import Floats, checked

ANGLES = {"stem_angle": (5, 90), "waterline_angle": (5, 85), "side_flare": (0, 35)}  # degrees

_RUN = np.linspace(0, 1, 17)
_ENTRANCE = np.sin(np.linspace(0, np.pi / 2, 61))  # closer at the stem, where a spoon turns
_TURN, _SIDE = 1 - np.cos(np.linspace(0, np.pi / 2, 13)), np.linspace(0.8, 0, 5)
_CURVED_SIDE, _CURVED_TOPSIDE = np.linspace(0, 1, 15)[1:], np.linspace(0, 1, 7)[1:-1]
_LEAST_RAKED = 0.4  # of the draft: on a short ship the stem turns down, but no higher than this
_FINENESS = 0.3  # where no block coefficient is given


@dataclass(frozen=True)
class Form:
    """Particulars in metres and radians.

    `waterline_angle` is at B/4 and `side_flare` is amidships. `fullness` shapes the entrance:
    0 is a wedge, 0.5 a parabola and 1 an ellipse (a spoon). `depth` defaults to 1.45 drafts.
    `form_of` gives a `bow_form` its typical values.
    """

    length: float
    beam: float
    draft: float
    stem_angle: float
    waterline_angle: float
    side_flare: float = 0.0
    fullness: float = 0.5
    block_coefficient: float | None = None
    depth: float | None = None
    bow_form: str = PLAIN
    convexity: float = 0.0
    concavity: float = 0.0
    shoulder_rounding: float = 0.0

    def __post_init__(self) -> None:
        for name in ("length", "beam", "draft"):
            checked(name, getattr(self, name), positive=True)
        checked("fullness", self.fullness, most=1)
        for name, (least, most) in SHARES.items():
            value = getattr(self, name)
            if name in FAMILIES[self.bow_form].parameters and not least <= value <= most:
                raise InputError(f"The {name} must be from {least:g} to {most:g}, not {value:g}.")
        for name, (low, high) in ANGLES.items():
            degrees = np.degrees(getattr(self, name))
            if not low - 1e-9 <= degrees <= high + 1e-9:
                raise InputError(
                    f"The {name} must be from {low}° to {high}°, not {degrees:.4g}° "
                    "(degrees in a ship file, radians in Python)."
                )
        if self.depth is not None and checked("depth", self.depth) < self.draft:
            raise InputError("The depth must be at least the draft.")
        if self.sides_meet:
            raise InputError("With this side_flare the sides meet above the keel. Reduce it.")
        if self.lacks_stern:
            bow = self.entrance_length + self.rake_length
            kind = "" if self.is_plain else f"{self.bow_form} "
            cure = ", or lessen the convexity" if self.convexity > 0.3 else ""
            raise InputError(
                f"These angles make a {kind}bow {bow:.4g} m long at the keel, which leaves no room "
                f"for a stern. Raise the stem_angle or the waterline_angle{cure}."
            )

    @property
    def is_plain(self) -> bool:
        return self.bow_form == PLAIN

    @property
    def sides_meet(self) -> bool:
        return self.draft * np.tan(self.side_flare) > 0.4 * self.beam

    @property
    def lacks_stern(self) -> bool:
        return self.cutaway < (_LEAST_RAKED if self.is_plain else 1) * self.rake_length

    @property
    def rake_length(self) -> float:
        """How much further aft the stem is at the keel than at the waterline."""
        return self.draft / np.tan(self.stem_angle) * setback(1, self.convexity, self.concavity)

    @property
    def powers(self) -> tuple[float, float]:
        """p and q of the entrance, y/b = (1 − u^p)^(1/q), with u from shoulder (0) to stem (1)."""
        return np.minimum(1 + 2 * self.fullness, 2), np.maximum(2 * self.fullness, 1)

    @property
    def entrance_length(self) -> float:
        if self.bow_form == "wedge":
            return (1 + self.shoulder_rounding) * self.beam / 2 / np.tan(self.waterline_angle)
        p, q = self.powers
        u = (1 - 0.5**q) ** (1 / p)
        slope = p / q * u ** (p - 1) * 0.5 ** (1 - q)
        return slope * self.beam / 2 / np.tan(self.waterline_angle)

    @property
    def cutaway(self) -> float:
        """The furthest that the stem can run aft under water, and leave a fifth for the stern."""
        return 0.8 * self.length - self.entrance_length

    @property
    def room(self) -> float:
        """The length left for the midbody and the stern, at the keel."""
        behind = self.length - self.entrance_length
        return np.maximum(behind - self.rake_length, 0.2 * self.length)


def form_of(given: Mapping[str, Any]) -> Form:
    """The form of these particulars, with its family's typical values for the rest."""
    name = family_name(given.get("bow_form", PLAIN))
    family = FAMILIES[name]
    for key in SHARES:
        held = family.fixed.get(key, getattr(Form, key))  # as a hull's own `form` has it
        if key not in family.parameters and given.get(key, held) != held:
            owners = [other for other in FAMILIES if key in FAMILIES[other].parameters]
            raise InputError(
                f"A {name} bow has no {key}. Leave it out, or take as the bow_form "
                f"{' or '.join(owners)}."
            )
    values: dict[str, Any] = {**family.typical, **family.fixed, **given, "bow_form": name}
    return Form(**values)


def entrance_curve(form: Form) -> tuple[Floats, Floats]:
    """The entrance from shoulder to stem, as shares of its length and of the half-beam."""
    if form.bow_form == "wedge":
        return _ENTRANCE, wedge_breadth(_ENTRANCE, form.shoulder_rounding)
    p, q = form.powers
    return _ENTRANCE, (1 - _ENTRANCE**p) ** (1 / q)


def _outline(form: Form, fineness: float, z: Floats) -> tuple[Floats, Floats, Floats, Any, float]:
    """At heights z: the half-beam, the stern, the stem, and the lengths of entrance and run."""
    below = np.maximum(1 - z / form.draft, 0)
    side = form.beam / 2 + (z - form.draft) * np.tan(form.side_flare)
    height, width = form.draft * _bilge(fineness), 0.06 + 0.6 * fineness + 0.34 * fineness**4
    turn = np.clip(1 - z / height, 0, 1)
    half_beam = side * (1 - width * (1 - np.sqrt(1 - turn**2)))

    afterbody = stern_length(form, fineness)
    rise = (0.4 + 0.15 * fineness) * afterbody
    # The counter leaves the water and ends in a transom a little above it.
    overhang = np.clip(z / form.draft - 1, 0, 0.12)
    stern = rise * (0.8 * (below - overhang) + 0.2 * below**3)
    return half_beam, stern, *_bow(form, z, half_beam), afterbody - rise


def stern_length(form: Form, fineness: float) -> float:
    """From the transom to the midbody, at the keel."""
    return form.room * np.minimum(0.12 + 1.5 * fineness, 0.98)


def fineness_for_stern(form: Form, length: float) -> float:
    """The fineness that gives a stern of this length, if there is room for it."""
    return (length / form.room - 0.12) / 1.5


def _bow(form: Form, z: Floats, half_beam: Floats) -> tuple[Floats, Any]:
    """The stem's x and the entrance's length, at heights z."""
    if form.is_plain:
        stem = form.length + np.maximum((z - form.draft) / np.tan(form.stem_angle), -form.cutaway)
        return stem, form.entrance_length
    depth, rake = 1 - z / form.draft, form.draft / np.tan(form.stem_angle)
    stem = form.length - rake * setback(depth, form.convexity, form.concavity)
    return stem, form.entrance_length * half_beam / (form.beam / 2)


def _bilge(fineness: float) -> float:
    """The share of the draft where the bilge meets the side."""
    return 0.1 + 0.8 * fineness


def wet_levels(form: Form, fineness: float) -> Floats:
    """The heights of the mesh's waterlines, from the keel to the draft."""
    bilge = _bilge(fineness)
    if form.is_plain:
        return form.draft * np.concatenate([bilge * _TURN, 1 - (1 - bilge) * _SIDE], axis=-1)
    side = bilge + (STRAIGHT_FROM - bilge) * _CURVED_SIDE
    return form.draft * np.concatenate([bilge * _TURN, side, np.ones_like(side[..., :1])], axis=-1)


def _run_breadth(fineness: float) -> Floats:
    """The run from transom to midbody, as shares of the half-beam."""
    return 1 - (0.3 + 0.35 * fineness) * (1 - _RUN) ** 2


def _lost(breadth: Floats, along: Floats) -> Floats:
    """The share of its rectangle that an end of the waterline leaves empty, as a column."""
    return 1 - middles(breadth.T).T @ (along[1:] - along[:-1])[:, None]


def _lost_ahead(form: Form, entrance: Any) -> Floats:
    return entrance * _lost(*entrance_curve(form)[::-1])


def volume(form: Form, fineness: Any) -> Any:
    """The displaced volume, by the waterplane's area at each height."""
    levels = wet_levels(form, fineness)
    half_beam, stern, stem, entrance, run = _outline(form, fineness, levels)
    lost = _lost_ahead(form, entrance) + run * _lost(_run_breadth(fineness), _RUN)
    # Between two levels the mesh is ruled, so its area there is a product of two straight lines.
    breadths, lengths = 2 * half_beam.T, (stem - stern - lost).T
    simpson = (middles(breadths * lengths) + 2 * middles(breadths) * middles(lengths)) / 3
    return np.sum(simpson.T * np.diff(levels), axis=-1)


def outlines(form: Form, fineness: float) -> dict[str, Any]:
    """The areas that ice covers, from ahead and from below, with the run taken as parallel."""
    levels = wet_levels(form, fineness)
    lost = _lost_ahead(form, form.entrance_length)
    return {
        "front_area": 2 * np.trapezoid(_outline(form, fineness, levels)[0], levels),
        "plan_area": np.sum(form.beam * ((1 - ICED_FROM) * form.length - lost), axis=-1),
    }


def solve_fineness(form: Form) -> float:
    """The fineness, from 0 (full) to 1, that gives the form's block coefficient."""
    if form.block_coefficient is None:
        return _FINENESS
    box = form.length * form.beam * form.draft
    trials = np.linspace(1, 0, 11)
    blocks = volume(form, trials[:, None]) / box
    if not blocks[0] <= form.block_coefficient <= blocks[-1]:
        raise InputError(
            f"With this bow the block_coefficient can be from {blocks[0] + 5e-4:.3f} to "
            f"{blocks[-1] - 5e-4:.3f}, not {form.block_coefficient:g}."
        )
    fineness = float(np.interp(form.block_coefficient, blocks, trials))
    slopes = np.gradient(blocks, -0.1)[::-1]
    for _ in range(3):  # Newton's steps, on the slope between the trials
        slope = np.interp(fineness, trials[::-1], slopes)
        fineness -= float((volume(form, fineness) / box - form.block_coefficient) / slope)
    return fineness


def side_grid(form: Form) -> Floats:
    """The port side's points, as (levels going up, aft to fore, 3)."""
    fineness, top = solve_fineness(form), form.depth or 1.45 * form.draft
    transom = min(1.12 * form.draft, top)
    heights = {*wet_levels(form, fineness), transom, top}
    if form.concavity:  # its stem is curved above water too
        heights |= {*(transom + (top - transom) * _CURVED_TOPSIDE)}
    z = np.array(sorted(heights))
    x, y = port_side(form, fineness, z)
    return np.stack([x, y, np.broadcast_to(z[:, None], x.shape)], axis=2)


def surface(form: Form) -> Floats:
    """The closed mesh, heading along +x with its keel at z = 0."""
    return closed_hull(side_grid(form))


def port_side(form: Form, fineness: float, z: Floats) -> tuple[Floats, Floats]:
    """x and y of the side's points, as (levels z, aft to fore)."""
    outline = _outline(form, fineness, z)
    half_beam, stern, stem, entrance, run = (np.expand_dims(part, -1) for part in outline)
    u, breadth = entrance_curve(form)
    aft = stern + run * _RUN
    fore = stem - entrance * (1 - u)
    midbody = np.linspace(aft[..., -1], fore[..., 0], 10, axis=-1)[..., 1:-1]
    shares = (_run_breadth(fineness)[..., None, :], np.ones(8), breadth[..., None, :])
    y = [half_beam * share for share in shares]
    return np.concatenate([aft, midbody, fore], axis=-1), np.concatenate(y, axis=-1)
