"""The design space of a hull's own forebody.

Every point ahead of a join slides fore or aft, by a smooth function of x and z, and nothing
else moves. So the hull stays symmetric, keeps its beam and draft, and every waterline stays in
its plane. The slide is a sum of four shapes, none of which moves the stem at the waterline.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from hullice.errors import GeometryError, InputError
from hullice.geometry.cutting.cuts import X, Z
from hullice.geometry.cutting.hydrostatics import Hydrostatics
from hullice.geometry.hull import Hull, bulb_projection
from hullice.geometry.measuring import measure
from hullice.studies.spaces.refine import refined
from hullice.studies.spaces.sketch import Sketch, Values, bare, sketch_bow
from hullice.studies.spaces.variables import Variable
from hullice.units import Floats

VARIABLES = ("stem_rake", "fullness", "flare", "entrance")

_FLATTEST_STEM = np.radians(15)  # by default; a study may ask for less
_FACES_ALONG = 40  # the forebody, at least, once it is subdivided
_STEPS = np.array([0.3, 0.2, 0.1, 0.1])  # of each shape, to learn what it does to the body
FOLDED = "The forebody would fold over itself."


@dataclass(frozen=True)
class Slide:
    """The four shapes on one hull. `shoulder` is a share of the way from `join` to the stem."""

    join: float
    length: float
    draft: float
    rake: float  # of the line that stands for the stem, as a cotangent
    shoulder: float

    def shapes(self, x: Floats, z: Floats | float) -> Floats:
        """How far points slide forward for a unit of rake, fullness, flare and entrance."""
        # Above water the height levels off, or a deck and its masts would swing far forward.
        height = _eased((z - self.draft) / self.draft, -np.inf, 0, 0.5)
        forebody = self.length - self.join
        along = (x - self.join) / (forebody + self.rake * self.draft * height)
        entrance = (1 - self.shoulder) * forebody
        # From 0 at the shoulder to 1 at the stem, and levelling off along a bulb.
        u = _eased((along - self.shoulder) / (1 - self.shoulder), -np.inf, 1, 0.15)
        fade = _smoothstep(along / self.shoulder)
        lengthening = -entrance * (1 - u) * fade
        near = _eased(u, 0, np.inf, 0.15)
        return np.array(
            [
                self.draft * height * _smoothstep(along),
                entrance * near * (1 - near) * fade,
                -_eased(height, 0, np.inf, 0.6) * lengthening,  # it fades into the bilge
                lengthening,
            ]
        )

    def slopes(self, x: Floats, z: Floats | float) -> Floats:
        """The shapes' derivatives along x."""
        step = 1e-4 * self.length
        return (self.shapes(x + step, z) - self.shapes(x - step, z)) / (2 * step)


def _smoothstep(share: Floats) -> Floats:
    share = np.clip(share, 0, 1)
    return share**2 * (3 - 2 * share)


def _eased(value: Floats | float, low: float, high: float, reach: float) -> Floats:
    """`value` between `low` and `high`, and no more than `reach` beyond, without a knuckle."""
    inside = np.clip(value, low, high)
    return inside + reach * np.tanh((value - inside) / reach)


def slide_for(hull: Hull) -> Slide:
    length, draft = hull.need("length"), hull.need("draft")
    run = draft / np.tan(hull.bow.stem_angle)
    forebody = float(np.clip(1.5 * (hull.bow_length + run), 0.25 * length, 0.48 * length))
    return Slide(
        join=length - forebody,
        length=length,
        draft=draft,
        rake=min(run, 0.4 * forebody) / draft,
        shoulder=float(np.clip(1 - hull.bow_length / forebody, 0.4, 0.8)),
    )


def deformed(baseline: Hull, values: dict[str, float]) -> Hull:
    """The baseline with these values of the variables; the others stay as they are."""
    slide = slide_for(baseline)
    amounts = _amounts(baseline, {name: np.full((1, 1), value) for name, value in values.items()})
    if _stretch(_stretch_table(slide), amounts) <= 0:
        raise GeometryError(f"{FOLDED} Take smaller values.")
    return _slid(baseline, _subdivided(baseline, slide), slide, amounts[0])


def _subdivided(hull: Hull, slide: Slide) -> Floats:
    size = (slide.length - slide.join) / _FACES_ALONG
    return refined(hull.need("triangles"), slide.join, size)


def _slid(baseline: Hull, fine: Floats, slide: Slide, amounts: Floats) -> Hull:
    triangles = fine.astype(np.float32, order="F")  # as an STL file will hold them
    ahead = fine[:, :, X] > slide.join
    x, z = fine[:, :, X][ahead], fine[:, :, Z][ahead]
    # Not a matrix product, whose rounding depends on a point's place in the array.
    triangles[:, :, X][ahead] = x + (amounts[:, None] * slide.shapes(x, z)).sum(axis=0)
    return measure(triangles, slide.draft, baseline.name, baseline.bow.rules)


def _amounts(baseline: Hull, values: Values) -> Floats:
    """How much of each shape the variables ask for, with a row for each design."""
    zero = 0 * next(iter(values.values()))
    stem = baseline.bow.stem_angle
    rake = 1 / np.tan(stem - values.get("stem_rake", zero)) - 1 / np.tan(stem)
    return np.hstack([rake, *(values.get(name, zero) for name in VARIABLES[1:])])


def _stretch_table(slide: Slide) -> Floats:
    x, z = np.meshgrid(
        np.linspace(slide.join, 1.05 * slide.length, 40), slide.draft * np.linspace(0, 2, 5)
    )
    return slide.slopes(x.ravel(), z.ravel())


def _stretch(table: Floats, amounts: Floats) -> Floats:
    return 1 + _mixed(amounts, table).min(axis=1, keepdims=True)


def _mixed(amounts: Floats, table: Floats) -> Floats:
    return np.einsum("ds,sp->dp", amounts, table)


def check_forebody(hull: Hull, name: str, value: float) -> None:
    stem = np.degrees(hull.bow.stem_angle)
    if name == "stem_rake" and not stem - 90 - 1e-6 <= np.degrees(value) <= max(stem - 5, 0):
        raise InputError(
            f"stem_rake is taken off the stem angle of {stem:.1f}°, so it can be from "
            f"{stem - 90:.1f}° to {max(stem - 5, 0):.1f}°, not {np.degrees(value):.4g}° "
            "(radians in Python)."
        )
    if name != "stem_rake" and abs(value) > 1:
        raise InputError(f"{name} is a share, from -1 to 1, not {value:g}. Write 10 % as 0.1.")


def _body_figures(hull: Hull) -> Floats:
    """The waterplane's area and then the hydrostatics, as one row."""
    body = hull.need("hydrostatics")
    return np.array([hull.waterplane_area, *(getattr(body, f.name) for f in fields(body))])


def _with_body(hull: Hull, figures: Floats) -> Hull:
    """`hull` with rows of `_body_figures`."""
    area, *body = figures.T[:, :, None]
    return replace(hull, waterplane_area=area, hydrostatics=Hydrostatics(*body))


@dataclass(frozen=True, eq=False)
class ForebodySpace:
    """`response` is what a unit of each shape adds to the baseline's `_body_figures`."""

    baseline: Hull
    slide: Slide
    response: Floats
    stem: tuple[Floats, Floats]
    name = "forebody"

    @classmethod
    def around(cls, hull: Hull) -> "ForebodySpace":
        slide = slide_for(hull)
        fine = _subdivided(hull, slide)
        # The volume is linear in the slide, and the other figures nearly so.
        still, *moved = (
            _body_figures(_slid(hull, fine, slide, amounts))
            for amounts in (np.zeros(4), *np.diag(_STEPS))
        )
        return cls(bare(hull), slide, (moved - still) / _STEPS[:, None], hull.stem_profile)

    @property
    def note(self) -> str:
        return (
            f"The hull's own forebody is deformed, ahead of x = {self.slide.join:.4g} m from the "
            "aft end of the waterline. Whatever the mesh holds there moves with it."
        )

    def variables(self) -> list[Variable]:
        stem = self.baseline.bow.stem_angle
        least, most = max(-np.radians(5), stem - np.pi / 2), np.radians(10)
        return [
            Variable("stem_rake", "deg", least, float(np.clip(stem - _FLATTEST_STEM, 0, most)), 0),
            Variable("fullness", "", -0.4, 0.4, 0),
            Variable("flare", "", -0.2, 0.2, 0),
            Variable("entrance", "", -0.2, 0.2, 0),
        ]

    def check(self, name: str, value: float) -> None:
        check_forebody(self.baseline, name, value)

    def build(self, baseline: Hull, values: dict[str, float]) -> Hull:
        return deformed(baseline, values)

    @cached_property
    def _tables(self) -> tuple[Floats, Floats, Floats]:
        """The shapes' slopes along x and z, at the stem and then at each strip; and all over."""
        slide, bow = self.slide, self.baseline.bow
        x, depth = np.append(slide.length, bow.x), bow.rules.band * slide.draft
        x_below = x - depth * self._rake
        # Along the buttock, over the same band as a mesh is measured in.
        down = (slide.shapes(x, slide.draft) - slide.shapes(x_below, slide.draft - depth)) / depth
        return slide.slopes(x, slide.draft), down, _stretch_table(slide)

    @cached_property
    def _rake(self) -> Floats:
        """The buttocks' cotangents, at the stem and then at each strip."""
        bow = self.baseline.bow
        strips = np.tan(bow.flare) / np.sin(bow.waterline_angle)
        return np.append(1 / np.tan(bow.stem_angle), strips)

    def sketch(self, values: Values, afloat: bool) -> Sketch:
        hull, bow = self.baseline, self.baseline.bow
        along, down, all_over = self._tables
        amounts = _amounts(hull, values)
        stretch = _stretch(all_over, amounts)
        folded = stretch <= 0
        amounts = np.where(folded, 0, amounts)
        rake = self._rake + _mixed(amounts, down)
        dx = bow.dy / np.tan(bow.waterline_angle) * (1 + _mixed(amounts, along[:, 1:]))
        stem = np.arctan2(1, np.maximum(rake[:, :1], 0))
        bow = sketch_bow(bow, bow.y, bow.dy, dx, rake[:, 1:], stem_angle=stem)
        figures = np.maximum(_body_figures(hull) + _mixed(amounts, self.response), 0)
        errors = dict.fromkeys(np.flatnonzero(folded).tolist(), FOLDED)
        profile = self.stem[0] + _mixed(amounts, self.slide.shapes(*self.stem))
        return Sketch(
            _with_body(replace(hull, bow=bow), figures), stretch, errors, bulb_projection(profile)
        )
