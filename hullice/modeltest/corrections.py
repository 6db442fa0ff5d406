"""`correct`: runs in a sheet that missed its target, as if it had not (formulas unchecked)."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from hullice.errors import InputError
from hullice.methods import integral
from hullice.modeltest.components import concerning, groups, speed_classes
from hullice.modeltest.predicting import predict
from hullice.modeltest.reduction import Reduction
from hullice.modeltest.runs import Mask
from hullice.notes import guess, unique, warn
from hullice.units import Floats, checked
from hullice.units.arrays import matched
from hullice.units.frames import Tabular, own_axis
from hullice.units.labels import Axis

EXPONENT = 1.5
LARGE = 0.2  # ours: a correction beyond this share is warned of
_LIKELY_EXPONENTS = (0.5, 3.0)
_LEAST_CONTRAST = 1.1  # between two sheets' thicknesses, for an exponent to be drawn from them


@dataclass(frozen=True, eq=False)
class Correction(Tabular):
    """The factor of each correction on each run's ice resistance, and the forces that result.

    `exponent` is that of thickness, NaN where the thickness was not corrected.
    """

    strength_factor: Floats
    thickness_factor: Floats
    friction_factor: Floats
    exponent: Floats
    ice: Floats
    total: Floats
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    _index: Any = field(default=None, repr=False)  # that of the runs

    _UNITS: ClassVar = {
        **dict.fromkeys(("strength_factor", "thickness_factor", "friction_factor", "exponent"), ""),
        **dict.fromkeys(("ice", "total"), "N"),
    }

    def _last_axes(self) -> tuple[Axis, ...]:
        if self._index is None and (of_targets := super()._last_axes()):
            return of_targets
        return (own_axis("run", len(self.ice), self._index),)


@matched
def correct(
    test: Reduction,
    *,
    thickness: ArrayLike | None = None,
    strength: ArrayLike | None = None,
    friction: ArrayLike | None = None,
    exponent: float | None = None,
) -> Correction:
    """Correct reduced runs to full-scale targets: one for all, or one for each run.

    Parameters
    ----------
    test
        From `reduce`.
    thickness, strength, friction
        The targets, in metres, Pa and as a coefficient. Arrays are in the order of the runs.
    exponent
        Resistance goes as thickness to this. By default from the runs, or else 1.5.

    Returns
    -------
    Correction
        Each correction's factor on each run, and the corrected forces in newtons.

    Examples
    --------
    >>> import hullice
    >>> runs = hullice.modeltest.Runs(
    ...     "level", speed=[1, 2, 1, 2], thickness=[0.5, 0.5, 1, 1], strength=500e3,
    ...     resistance=[300e3, 400e3, 800e3, 1000e3], ice_only=True)
    >>> test = hullice.modeltest.reduce(runs, hullice.load("araon"))
    >>> (correct(test, thickness=1, exponent=2).ice / 1e3).round().tolist()
    [1200.0, 1600.0, 800.0, 1000.0]
    """
    if exponent is not None and thickness is None:
        raise InputError("An exponent is only for a target thickness. Give one, or leave it out.")
    icy = (test.condition != "open") & ~np.isnan(test.ice)
    level = icy & (test.condition == "level")
    names = ("strength", "thickness", "friction")
    factors: dict[str, Floats] = {name: np.ones(len(icy)) for name in names}
    exponents = np.full(len(icy), np.nan)
    notes: list[str] = []
    doubts = []
    share, estimated = _breaking_share(test, level)

    def by_strength(target: Floats) -> Floats:
        return np.where(level, 1 + share * (target / test.strength - 1), 1)

    def by_friction(target: Floats) -> Floats:
        return np.where(icy, (0.6 + 4 * target) / (0.6 + 4 * test.friction), 1)

    if strength is not None:
        factors["strength"] = by_strength(_target("strength", strength, test))
        notes.append("Strength corrects the breaking part alone, in proportion.")
        text = "Breaking was not measured, so its share is estimated by the integral method"
        doubts += concerning({text: estimated}, test.runs.place)
    if friction is not None:
        factors["friction"] = by_friction(_target("friction", friction, test))
        notes.append("Friction corrects the ice resistance as 0.6 + 4 f.")
        if np.isnan(test.runs.friction[icy]).any():
            notes.append("Not every run gives its friction: the correction is from that assumed.")
    if thickness is not None:
        # Sheets differ in more than thickness, so they are first brought to one strength.
        common = np.median(test.strength[level]) if level.any() else np.nan
        alike = test.ice * by_strength(np.array(common)) * by_friction(np.array(0.1))
        for rows in groups(test.condition, icy):
            exponents[rows], note = _exponent(test, alike, rows, exponent)
            notes.append(
                guess("exponent", f"In {test.condition[rows[0]]} ice, resistance goes as h^{note}.")
            )
        target = _target("thickness", thickness, test)
        factors["thickness"][icy] = (target[icy] / test.thickness[icy]) ** exponents[icy]

    together = np.prod(list(factors.values()), axis=0)
    large = {name: abs(factor - 1) > LARGE for name, factor in factors.items()}
    messages = {f"The {name} correction is large, over {LARGE:.0%}": m for name, m in large.items()}
    messages[f"The corrections together are large, over {LARGE:.0%}"] = (
        abs(together - 1) > LARGE
    ) & ~np.any(list(large.values()), axis=0)
    uncorrected = (test.condition == "limit") | ~np.isnan(test.thrust)
    messages["Thrust and limiting thickness are not corrected"] = uncorrected
    doubts += concerning(messages, test.runs.place)
    warn(doubts)
    return Correction(
        strength_factor=factors["strength"],
        thickness_factor=factors["thickness"],
        friction_factor=factors["friction"],
        exponent=exponents,
        ice=test.ice * together,
        total=test.ice * together + test.open_water,
        assumptions=unique(notes),
        warnings=unique(doubts),
        _index=test.runs.index,
    )


def _target(name: str, value: ArrayLike, test: Reduction) -> Floats:
    target = checked(f"target {name}", value, positive=name != "friction")
    if target.shape not in ((), (1,), test.ice.shape):
        raise InputError(f"Give one target {name}, or one for each of the {len(test.ice)} runs.")
    return np.broadcast_to(target, test.ice.shape)


def _breaking_share(test: Reduction, level: Mask) -> tuple[Floats, Mask]:
    """Breaking over ice resistance, and where it had to be estimated."""
    share = np.divide(test.breaking, test.ice, out=np.full(len(level), np.nan), where=test.ice > 0)
    if (estimated := level & ~(share >= 0)).any():
        runs = {name: column[estimated] for name, column in test.unsplit.columns.items()}
        forces, _, _ = predict(test.hull, runs, integral.METHOD)
        share[estimated] = forces["breaking"] / forces["ice"]
    return share, estimated


def _exponent(
    test: Reduction, force: Floats, rows: np.ndarray, given: float | None
) -> tuple[float, str]:
    """The slope of log R on log h, among runs alike in speed and concentration; and its origin."""
    if given is not None:
        return float(checked("exponent", given, most=5)), f"{given:g}, as given"
    rows = rows[force[rows] > 0]
    covariance = variance = 0.0
    if len(rows):
        cover = np.nan_to_num(100 * test.concentration[rows]).round()
        alike = speed_classes(test.speed[rows]) * 1000 + cover
        for same in groups(alike):
            h, r = np.log(test.thickness[rows[same]]), np.log(force[rows[same]])
            if np.ptp(h) >= np.log(_LEAST_CONTRAST):
                covariance += (h - h.mean()) @ r
                variance += (h - h.mean()) @ h
    if not variance:
        return EXPONENT, f"{EXPONENT:g}, for want of two thicknesses at one speed"
    slope, (low, high) = covariance / variance, _LIKELY_EXPONENTS
    if low <= slope <= high:
        return slope, f"{slope:.3g}, from the sheets' runs at the same speeds"
    return EXPONENT, f"{EXPONENT:g}, since the sheets' own {slope:.2g} is not {low:g} to {high:g}"
