"""Design ice loads of the IACS Polar Class rules (UR I2), with the bow measured on the hull."""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from hullice.errors import InputError, NotApplicableError
from hullice.geometry.hull import Hull
from hullice.loads.formulas import hull_displacement
from hullice.notes import guess, unique, warn, warning
from hullice.units import Floats, checked
from hullice.units.arrays import keeping_labels
from hullice.units.frames import Columns, Tabular, own_axis
from hullice.units.labels import Axis

# The class factors for crushing, flexural failure, the patch's dimensions and displacement.
FACTORS = {
    "PC1": (17.69, 68.60, 2.01, 250),
    "PC2": (9.89, 46.80, 1.75, 210),
    "PC3": (6.06, 21.17, 1.53, 180),
    "PC4": (4.50, 13.48, 1.42, 130),
    "PC5": (3.10, 9.00, 1.31, 70),
    "PC6": (2.40, 5.49, 1.17, 40),
    "PC7": (1.80, 4.06, 1.11, 22),
}
ESTIMATE = (
    "This is an estimate and not an approval. The formulas of IACS UR I2 are second-hand, and "
    "the loads have no hull area or peak pressure factor."
)
_LIMITS = np.array(["crushing", "flexure", "cap"])
_END_ANGLE, _MOST_SHARE = np.radians(10), 0.45  # where the bow ends, and of the length
_REGIONS = 4
_OTHER_FORMULAS = ("PC6", "PC7")  # for a bulb or upright sides, in I2.3.2.1 (iv)
_WINDOW = 0.1  # of a sub-region's length each way, to see past a fine mesh's facets
_LOAD_UNITS = {"force": "N", "line_load": "N/m", "pressure": "Pa"}
_PATCH_UNITS = _LOAD_UNITS | {"width": "m", "height": "m"}
_REGION_UNITS = {"x": "m", "waterline_angle": "rad", "flare": "rad"} | _LOAD_UNITS


@dataclass(frozen=True, eq=False)
class Patch:
    """A design load patch: force in N, line load in N/m, mean pressure in Pa and size in m."""

    force: Floats
    line_load: Floats
    pressure: Floats
    width: Floats
    height: Floats


@dataclass(frozen=True, eq=False)
class SubRegions:
    """The bow's sub-regions, along each array's last axis, in SI.

    `x` is the middle's distance aft of the stem and `flare` the normal flare. `limit` names
    what set the shape coefficient: "crushing", "flexure" or the "cap" of 0.6.
    """

    x: Floats
    waterline_angle: Floats
    flare: Floats
    shape_coefficient: Floats
    limit: np.ndarray
    aspect_ratio: Floats
    force: Floats
    line_load: Floats
    pressure: Floats


@dataclass(frozen=True, eq=False)
class PolarClassLoads(Tabular):
    """`bow` is the governing patch, from the largest force, line load and pressure of `regions`.

    `in_range` is False for a bow that the formulas are not meant for. `bow_length` is None
    where no hull was measured. As a table, it has the sub-regions along `region`, and the patches'
    figures as `bow_force`, `non_bow_force` and so on.
    """

    polar_class: str
    displacement: Floats
    length: Floats
    regions: SubRegions
    bow: Patch
    non_bow: Patch
    in_range: bool
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    bow_length: float | None = None

    def _last_axes(self) -> tuple[Axis, ...]:
        count = self.regions.x.shape[-1]
        return (*super()._last_axes(), own_axis("region", count, range(1, count + 1)))

    def _conditions(self) -> Columns:
        return {
            "displacement": (np.expand_dims(self.displacement, -1), "kg"),
            "length": (np.expand_dims(self.length, -1), "m"),
        }

    def _figures(self) -> Columns:
        figures = {name: (v, _REGION_UNITS.get(name, "")) for name, v in vars(self.regions).items()}
        for part, patch in (("bow", self.bow), ("non_bow", self.non_bow)):
            for name, unit in _PATCH_UNITS.items():
                figures[f"{part}_{name}"] = (np.expand_dims(getattr(patch, name), -1), unit)
        return figures


@keeping_labels
def polar_class_loads(
    hull: Hull,
    polar_class: str,
    *,
    displacement: ArrayLike | None = None,
    length: ArrayLike | None = None,
    bulb: bool | None = None,
) -> PolarClassLoads:
    """Estimate a Polar Class's design loads, in newtons and Pa, with the bow measured on a hull.

    Parameters
    ----------
    hull
        Floated at its upper ice waterline.
    polar_class
        "PC1" to "PC7".
    displacement, length
        In kg, and the rule's length in metres. By default the hull's own.
    bulb
        A bulb is out of range; for PC6 and PC7 it sets a floor on the bow's loads. By default
        found from the stem.

    Returns
    -------
    PolarClassLoads
        The design patches on the bow and elsewhere, and the loads on each sub-region.

    References
    ----------
    IACS UR I2, known second-hand.

    Examples
    --------
    >>> import hullice
    >>> polar_class_loads(hullice.load("araon"), "PC5").regions.force.shape
    (4,)
    """
    notes, doubts = list(hull.assumptions), list(hull.warnings)
    if displacement is None:
        if hull.volume is None:
            raise NotApplicableError("A single waterline has no volume. Give `displacement=`.")
        displacement, note = hull_displacement(hull)
        notes.append(note)
    if length is None:
        if (length := hull.length) is None:
            raise NotApplicableError("This waterline does not reach the stern. Give `length=`.")
        notes.append(
            guess("length", f"The rule's length is the waterline's, {length:.4g} m (`length=`).")
        )
    length = checked("length", length, positive=True)
    if length.size == 0 or length.min() < 0.5 * (hull.length or hull.bow_length):
        raise InputError(
            "The length is under half of the hull's own. Check `length=` and `scale=`."
        )

    end, slender = _bow_length(hull, _MOST_SHARE * float(length.min()))
    x = end * (np.arange(_REGIONS) + 0.5) / _REGIONS
    aft = hull.waterline.x[-1] - hull.bow.x
    distance = abs(aft - x[:, None])
    near = distance <= np.maximum(_WINDOW * end / _REGIONS, distance.min(axis=1, keepdims=True))
    alpha, flare = (near @ a / near.sum(axis=1) for a in (hull.bow.waterline_angle, hull.bow.flare))
    if bulb is None:
        bulb = hull.triangles is not None and hull.has_bulb
    result = _loads(polar_class, displacement, length, x, alpha, flare, bulb)

    notes.append(
        f"The waterline is taken as the upper ice waterline. The bow runs {end:.4g} m from the "
        "stem, to where the waterline angle falls to 10° within 0.45 L, in four equal lengths."
    )
    if end < 0.01 * hull.beam:
        notes.append("The bow is flat across, so its four sub-regions are one.")
    outside = []
    if (stem := np.degrees(hull.bow.stem_angle)) >= 80:
        outside.append(_outside(f"its stem angle is {stem:.0f}°, and they need under 80°"))
    if slender:
        outside.append(_outside("its waterline angle is under 10°, so all the entrance is taken"))
    if hull.beam < 3:
        doubts.append("The hull is of a model's size, and the rule is for ships. Use `scale=`.")
    result = replace(
        result,
        bow_length=end,
        in_range=result.in_range and not outside,
        assumptions=unique(notes, result.assumptions),
        warnings=unique(doubts, outside, result.warnings),
    )
    warn(result.warnings)
    return result


def polar_class_from_angles(
    polar_class: str,
    *,
    displacement: ArrayLike,
    length: ArrayLike,
    x: ArrayLike,
    waterline_angle: ArrayLike,
    flare: ArrayLike,
    bulb: bool = False,
) -> PolarClassLoads:
    """Estimate a Polar Class's design loads, in newtons and Pa, from a drawing's figures.

    The bow's sub-regions lie along the last axis, the foremost first.

    Parameters
    ----------
    polar_class
        "PC1" to "PC7".
    displacement, length
        In kg and metres.
    x
        Each sub-region's distance aft of the stem, in metres.
    waterline_angle, flare
        The waterline angle and the normal flare there, in radians.
    bulb
        A bulb is out of range; for PC6 and PC7 it sets a floor on the bow's loads.

    Returns
    -------
    PolarClassLoads
        The design patches on the bow and elsewhere, and the loads on each sub-region.

    References
    ----------
    IACS UR I2, known second-hand.

    Examples
    --------
    >>> loads = polar_class_from_angles(
    ...     "PC5", displacement=20e6, length=150, x=[5, 15, 25, 35],
    ...     waterline_angle=np.radians([35, 28, 20, 12]), flare=np.radians([45, 38, 28, 18]))
    >>> round(float(loads.bow.force) / 1e6, 3)
    9.654
    """
    right = np.pi / 2 + 1e-9
    regions = (
        checked("distance aft of the stem", x),
        checked("waterline angle (in radians)", waterline_angle, positive=True, most=right),
        checked("normal flare (in radians)", flare, most=right),
    )

    @keeping_labels  # only these two, since the others have an axis of sub-regions that these lack
    def of_ships(displacement: ArrayLike, length: ArrayLike) -> PolarClassLoads:
        length = checked("length", length, positive=True)
        return _loads(polar_class, displacement, length, *regions, bulb)

    result = of_ships(displacement, length)
    warn(result.warnings)
    return result


def _bow_length(hull: Hull, most: float) -> tuple[float, bool]:
    """How far aft the bow runs, and whether it is too slender to have an angle of 10°."""
    line = hull.waterline
    aft, half = line.x[-1] - line.x, line.breadth / 2
    # A ruler laid at 10° touches the waterline at the place sought, whatever its facets.
    touch = np.argmax(half - np.tan(_END_ANGLE) * aft)
    if half[touch] < 0.1 * hull.beam:
        return min(hull.bow_length, most), True
    return min(float(aft[touch]), most), False


def _outside(reason: str) -> str:
    return f"The bow is outside the range of the formulas: {reason}. Its load is only a guide."


def _bulb_or_upright(polar_class: str, reason: str) -> str:
    if polar_class not in _OTHER_FORMULAS:
        return _outside(reason)
    return warning(
        "polar-bow",
        f"The bow is outside the range of the formulas: {reason}. For such a bow in {polar_class} "
        "the rule has other formulas, which are not included, so its load may be much too low.",
    )


def _loads(
    name: str,
    displacement: ArrayLike,
    length: Floats,
    x: Floats,
    alpha: Floats,
    flare: Floats,
    bulb: bool,
) -> PolarClassLoads:
    if not (match := re.fullmatch(r"(?:PC)?[\s_-]*([1-7])", str(name).strip().upper())):
        raise InputError(f"Unknown Polar Class {name!r}. Choose from PC1 to PC7.")
    name = f"PC{match[1]}"
    cf_c, cf_f, cf_d, cf_dis = FACTORS[name]
    displacement = checked("displacement", displacement, positive=True)
    kilotonnes = displacement / 1e6
    try:
        d, ship, x, alpha, flare = np.broadcast_arrays(
            np.maximum(kilotonnes, 5)[..., None], length[..., None], x, alpha, flare
        )
    except ValueError:
        raise InputError("Give x, waterline_angle and flare for each sub-region.") from None
    if not x.size or np.any(x > 0.5 * ship):
        raise InputError("The sub-regions must lie in the fore half: x is measured from the stem.")

    beta = np.maximum(flare, 1e-9)  # a wall side, or tumblehome, meets the cap
    crushing = (
        (0.097 - 0.68 * (x / ship - 0.15) ** 2) * np.degrees(alpha) / np.sqrt(np.degrees(beta))
    )
    flexure = 1.2 * cf_f / (np.sin(beta) * cf_c * d**0.64)
    limits = np.array([crushing, flexure, np.full_like(d, 0.6)])
    fa = limits.min(axis=0)
    ar = np.maximum(7.46 * np.sin(beta), 1.3)

    def loads(fa: Floats | float, ar: Floats | float) -> Floats:
        f = fa * cf_c * d**0.64
        return np.array([f, f**0.61 * cf_d / ar**0.35, f**0.22 * cf_d**2 * ar**0.3])

    f, q, p = governing = loads(fa, ar)
    if floored := bulb and name in _OTHER_FORMULAS:
        governing = np.maximum(governing, loads(0.6, 1.3))
    limit = _LIMITS[limits.argmin(axis=0)]
    regions = SubRegions(x, alpha, flare, fa, limit, ar, 1e6 * f, 1e6 * q, 1e6 * p)
    bow = _patch(*governing.max(axis=-1))

    d = np.maximum(kilotonnes, 10)
    f = 0.36 * cf_c * np.where(d <= cf_dis, d**0.64, cf_dis**0.64 + 0.1 * (d - cf_dis))
    q = 0.639 * f**0.61 * cf_d
    non_bow = _patch(f, q, 3.6 * q**2 / f)  # the patch is 3.6 times as wide as it is high

    notes = [
        f"The rule's least displacement of {least:,} t is used {where}."
        for least, where in ((5_000, "for the bow"), (10_000, "outside the bow"))
        if np.any(displacement < 1e3 * least)
    ]
    if floored:
        text = "With a bulb, the bow's loads are at least those of fa = 0.6 and AR = 1.3 (`bulb=`)."
        notes.append(guess("bulb", text))
    reasons = []
    if bulb:
        reasons.append("it has a bulb (`bulb=`)")
    if (first := np.degrees(flare[..., 0]).min()) <= 10:
        reasons.append(
            f"the first sub-region's normal flare is {first:z.1f}°, and they need over 10°"
        )
    doubts = [_bulb_or_upright(name, reason) for reason in reasons]
    if np.any((kilotonnes < 0.1) | (kilotonnes > 500)):
        doubts.append("The displacement is outside the usual 100 to 500,000 t; check its unit.")
    return PolarClassLoads(
        name,
        displacement,
        length,
        regions,
        bow,
        non_bow,
        in_range=not reasons,
        assumptions=(*notes, ESTIMATE),
        warnings=tuple(doubts),
    )


def _patch(f: Floats, q: Floats, p: Floats) -> Patch:
    """From MN, MN/m and MPa."""
    return Patch(1e6 * f, 1e6 * q, 1e6 * p, width=f / q, height=q / p)
