"""The bow: angles and normals along the waterline, and the six integrals over them."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from hullice.errors import InputError
from hullice.units import Floats

Entrance = tuple[Floats, Floats]  # the foremost x at each y, from the centreline to the full beam
Sums = TypeVar("Sums", "Integrals", "Plating")

LAYERS = 4  # of the band: the integrals are their mean, so a steep strake in it still counts
_POINTS = 400
_PARALLEL, _FINEST = np.tan(np.radians([0.5, 5]))  # of the waterline angle
_LEAST_PLATING_FLARE = np.radians(3)
_QUARTER_WINDOW = 0.04  # of the half-beam each way: wide enough to see past a mesh's facets


@dataclass(frozen=True)
class Rules:
    """The constants that keep the integrals finite. Angles are in radians."""

    beam_share: float = 0.99  # the bow runs from the centreline to this share of the half-beam
    least_flare: float = float(np.radians(8))  # steeper plating crushes ice and does not bend it
    most_waterline_angle: float = float(np.radians(45))  # in the clearing integrals
    band: float = 0.03  # slopes are means over this share of the draft, below the waterline

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not 0 < value < (1 if name in ("beam_share", "band") else np.pi / 2):
                raise InputError(
                    f"{name} = {value:g} is not a share below 1 or an acute angle in radians."
                )


@dataclass(frozen=True)
class Integrals:
    """The integrals of Shimansky (m), Enkvist (m²) and Ionov (m), over one side of the bow."""

    breaking_form: float
    breaking_friction: float
    buoyancy_form: float
    buoyancy_friction: float
    clearing_form: float
    clearing_friction: float


@dataclass(frozen=True)
class Plating:
    """The integrals of `surface`, in metres, over one side of the bow.

    They are ∫ nx/(nz sin α) dy, ∫ dy/(nz tan α), ∫ nx dy and ∫ dy.
    """

    breaking_form: float
    breaking_friction: float
    clearing_form: float
    clearing_friction: float


@dataclass(frozen=True, eq=False)
class Strips:
    """One side of the bow in short strips from the stem aft, between nodes at x and y.

    `slope` is the tangent of each strip's normal flare, with a row for each layer of the band.
    """

    x: Floats
    y: Floats
    slope: Floats


@dataclass(frozen=True, eq=False)
class Bow:
    """The bow at the waterline, as the mean of its two sides. Angles are in radians.

    The arrays run from the stem aft. `normal` is the true outward unit normal, as rows of
    (forward, outboard, down), and `flare` is the normal flare. `dy` is each point's share of
    the half-beam in metres. The `quarter_` angles are at y = B/4, and the `mean_` angles are
    means over the beam. `steep_share` and `blunt_share` are the shares of the beam where the
    flare and the waterline angle were held at their bounds. `ahead` has the integrals again,
    without what a nearly parallel side adds to them, and `plating` has those of `surface`.
    """

    beam: float
    x: Floats
    y: Floats
    dy: Floats
    normal: Floats
    waterline_angle: Floats
    buttock_angle: Floats
    flare: Floats
    integrals: Integrals
    stem_angle: float
    entrance_angle: float
    quarter_waterline_angle: float
    quarter_buttock_angle: float
    quarter_flare: float
    mean_waterline_angle: float
    mean_buttock_angle: float
    eta1: float
    eta2: float
    steep_share: float
    blunt_share: float
    rules: Rules
    ahead: Integrals = field(repr=False)
    plating: Plating = field(repr=False)

    @property
    def mu0(self) -> float | None:
        """Shimansky's 1 + 1/η1; None on a bow that does not press ice down."""
        return 1 + 1 / self.eta1 if self.eta1 > 1e-4 else None


def nodes(x: Floats, y: Floats, rules: Rules) -> tuple[Floats, Floats]:
    """Points evenly spaced along an entrance, given from the centreline to the full beam."""
    end = rules.beam_share * y[-1]
    x, y = np.append(x[y < end], np.interp(end, y, x)), np.append(y[y < end], end)
    girth = np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(y))))
    steps = np.linspace(0, girth[-1], _POINTS + 1)
    return np.interp(steps, girth, x), np.interp(steps, girth, y)


def middles(values: Floats) -> Floats:
    return (values[1:] + values[:-1]) / 2


def strips_between(entrances: list[Entrance], depth: float, rules: Rules) -> Strips:
    """One side's strips, from its entrances at even steps from the waterline to `depth` below."""
    upper, *below = entrances
    x, y = nodes(*upper, rules)
    falls = [_fall(x, y, upper[1][-1], lower) for lower in below]
    return Strips(x, y, np.diff(falls, axis=0, prepend=0) * len(below) / depth)


def _fall(x: Floats, y: Floats, half_beam: float, lower: Entrance) -> Floats:
    alpha = np.arctan2(np.diff(y), -np.diff(x))
    low_x, low_y = lower
    # How far the plating falls back, square to the waterline, is measured in two ways: to
    # the same share of the beam below, and within the section. Each reads too much where it
    # runs past a shoulder or the stem, so the smaller one holds.
    y_below = y * low_y[-1] / half_beam
    x_below = np.interp(y_below, low_y, low_x)
    by_share = middles(x - x_below) * np.sin(alpha) + middles(y - y_below) * np.cos(alpha)
    inboard = y - np.interp(-x, np.maximum.accumulate(-low_x), low_y, left=np.nan, right=np.nan)
    by_section = np.where(abs(alpha) < np.pi / 4, middles(inboard) * np.cos(alpha), np.nan)
    return np.where(abs(by_section) < abs(by_share), by_section, by_share)


def bow_from_strips(sides: list[Strips], beam: float, stem_angle: float, rules: Rules) -> Bow:
    """Integrate over one side, or over two and take their mean."""
    x, y = np.array([side.x for side in sides]), np.array([side.y for side in sides])
    slopes = np.stack([np.atleast_2d(side.slope) for side in sides], axis=1)
    flare = np.arctan(slopes.mean(axis=0))
    dx, dy = -np.diff(x), np.diff(y)
    x, y = middles(x.T).T, middles(y.T).T
    ds = np.hypot(dx, dy)
    alpha = np.arctan2(dy, abs(dx))
    nx, ny, nz = np.sin(alpha) * np.cos(flare), np.cos(alpha) * np.cos(flare), np.sin(flare)
    px, py, pz = (np.sum(nx * part * ds) for part in (nx, ny, nz))

    def mean(values: Floats, weights: Floats = dy) -> float:
        return float(np.sum(values * weights) / np.sum(weights))

    def quarter(values: Floats) -> float:
        return mean(values, dy * _overlap(y, dy, beam / 4, _QUARTER_WINDOW * beam / 2))

    # Slopes are averaged rather than angles, which makes them those of a chord.
    run = np.divide(abs(dx), dy, out=np.zeros_like(dx), where=dy > 0)
    rake = np.divide(np.tan(flare) * ds, dy, out=np.zeros_like(dx), where=dy > 0)
    quarter_alpha = float(np.arctan2(1, quarter(run)))
    buttock = np.arctan2(nx, nz)
    ahead = ahead_strips(y, dy, abs(dx), slopes)

    normal = np.stack([nx.mean(axis=0), ny.mean(axis=0), nz.mean(axis=0)], axis=1)
    return Bow(
        beam=beam,
        x=x.mean(axis=0),
        y=y.mean(axis=0),
        dy=dy.mean(axis=0),
        normal=normal / np.linalg.norm(normal, axis=1, keepdims=True),
        waterline_angle=alpha.mean(axis=0),
        buttock_angle=buttock.mean(axis=0),
        flare=flare.mean(axis=0),
        integrals=_mean(integrate(y, dy, abs(dx), slopes, rules)),
        ahead=_mean(integrate(*ahead, rules)),
        plating=_mean(plating_sums(*ahead[1:])),
        stem_angle=stem_angle,
        entrance_angle=float(np.arctan2(1, mean(run, dy * _overlap(y, dy, 0, beam / 10)))),
        quarter_waterline_angle=quarter_alpha,
        quarter_buttock_angle=float(np.arctan2(1, quarter(rake))),
        quarter_flare=float(np.arctan(quarter(rake) * np.sin(quarter_alpha))),
        mean_waterline_angle=mean(alpha),
        mean_buttock_angle=mean(buttock),
        eta1=float(pz / px),
        eta2=float(py / px),
        steep_share=mean((slopes < np.tan(rules.least_flare)).mean(axis=0)),
        blunt_share=mean(1.0 * (alpha > rules.most_waterline_angle + 1e-6)),
        rules=rules,
    )


def _overlap(y: Floats, dy: Floats, centre: float, reach: float) -> Floats:
    """The share of each strip that lies within `reach` of `centre`."""
    inside = np.minimum(y + dy / 2, centre + reach) - np.maximum(y - dy / 2, centre - reach)
    return np.clip(inside / np.maximum(dy, 1e-300), 0, 1)


def integrate(y: Floats, dy: Floats, dx: Floats, slope: Floats, rules: Rules) -> Integrals:
    """The sums over the strips on the last axis, for each row before it: a side, or a design.

    `slope` is the tangent of the normal flare.
    """
    ds = np.sqrt(dx**2 + dy**2)
    sin, cos = dy / ds, dx / ds
    cot = 1 / np.maximum(slope, np.tan(rules.least_flare))  # nx/nz is sin α times this
    dx_by_nz = dx * np.sqrt(1 + cot**2)
    held_cos = np.maximum(cos, np.cos(rules.most_waterline_angle))
    held_sin = np.minimum(sin, np.sin(rules.most_waterline_angle))
    bending, clearing, moment = cot * dy, dy / held_cos, y * cos
    return Integrals(
        breaking_form=total(bending),
        breaking_friction=total(dx_by_nz),
        buoyancy_form=total(bending * moment),
        buoyancy_friction=total(dx_by_nz * moment),
        clearing_form=total(clearing * held_sin / held_cos),
        clearing_friction=total(clearing),
    )


def ahead_strips(
    y: Floats, dy: Floats, dx: Floats, slope: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """The strips with α held at no less than 5°, and ending where the side first runs parallel.

    So neither a long shoulder nor a slight bulge amidships can rule their integrals.
    """
    half_beam = y[..., -1:]
    parallel = (dy < _PARALLEL * dx) & (y > 0.95 * half_beam)
    dy = np.where(np.cumsum(dx * parallel, axis=-1) < 0.06 * half_beam, dy, 0) + 1e-100
    return y, dy, np.minimum(dx, dy / _FINEST), slope


def plating_sums(dy: Floats, dx: Floats, slope: Floats) -> Plating:
    """As `integrate`, over strips that `ahead_strips` has made."""
    tan_flare = np.maximum(slope, np.tan(_LEAST_PLATING_FLARE))
    cos_flare = 1 / np.sqrt(1 + tan_flare**2)
    nx, nz = dy / np.sqrt(dx**2 + dy**2) * cos_flare, tan_flare * cos_flare
    return Plating(
        breaking_form=total(dy / tan_flare),
        breaking_friction=total(dx / nz),
        clearing_form=total(nx * dy),
        clearing_friction=total(dy),
    )


def _mean(rows: Sums) -> Sums:
    return type(rows)(*(float(np.mean(each)) for each in vars(rows).values()))


def total(terms: Floats) -> Any:
    return terms.sum(axis=-1, keepdims=True)
