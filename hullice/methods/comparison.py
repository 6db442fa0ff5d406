"""`compare`: every method that applies, on one hull and one set of conditions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from hullice._display import condition_columns, table_html
from hullice.errors import InputError, NotApplicableError
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods import surface
from hullice.methods.angles import given_angles, with_angles
from hullice.methods.band import USE_SURFACE, force_disagreement
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.evaluate import Resistance, checked_speed, evaluate
from hullice.methods.registry import MethodLike, all_methods, choose_methods, methods_for
from hullice.notes import unique, warn, warning, without
from hullice.units import KNOT, Floats
from hullice.units.arrays import cellwise
from hullice.units.frames import Columns, Tabular


@dataclass(frozen=True, eq=False)
class Comparison(Tabular):
    """`results` has each method's `Resistance` by name, and `skipped` why others have none."""

    results: Mapping[str, Resistance]
    skipped: Mapping[str, str]
    hull: Hull = field(repr=False)
    conditions: Ice = field(repr=False)
    speed: Floats = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)

    def _conditions(self) -> Columns:
        return {**self.conditions.columns(), "speed": (self.speed, "m/s")}

    def _figures(self) -> Columns:
        return {name: (result.ice, "N") for name, result in self.results.items()}

    def _repr_html_(self) -> str:
        columns = condition_columns(self.conditions, self.speed / KNOT)
        columns |= {name: result.ice / 1e3 for name, result in self.results.items()}
        caption = f"{self.hull.name}: ice resistance in kN, by method"
        return table_html(caption, columns, self.warnings, self.assumptions)


@cellwise
def compare(
    hull: Hull,
    ice: Ice,
    speed: ArrayLike,
    methods: MethodLike | Iterable[MethodLike] | None = None,
    coefficients: CoefficientsLike | list[CoefficientsLike] | None = None,
    *,
    stem_angle: float | None = None,
    waterline_angle: float | None = None,
) -> Comparison:
    """The ice resistance in newtons by several methods, side by side.

    Parameters
    ----------
    hull
        From `load` or `parametric`.
    ice
        The ice, in SI; its arrays broadcast with the other conditions.
    speed
        In m/s.
    methods
        By default, all that are for this kind of ice.
    coefficients
        One set or a list. Each goes to the method that it names.
    stem_angle, waterline_angle
        In radians. They replace the hull's in the methods that take one number for them.

    Returns
    -------
    Comparison
        Each method's `Resistance` by name, and why any was skipped.

    Examples
    --------
    >>> import hullice
    >>> pack = compare(hullice.load("araon"), Ice(1.0, concentration=0.8), speed=[1, 2])
    >>> list(pack.results)
    ['integral', 'colbourne', 'colbourne-blunt', 'zuev', 'surface']
    """
    speed = checked_speed(hull, ice, speed)
    angles = given_angles(stem_angle, waterline_angle)
    chosen = choose_methods(methods, coefficients, default=methods_for(ice))
    for name in angles:
        if not any(name in method.angles for method in chosen):
            raise InputError(f"None of these methods takes a single {name} angle. Leave it out.")

    results, skipped = {}, {}
    for method in chosen:
        method = with_angles(method, {n: a for n, a in angles.items() if n in method.angles})
        try:
            results[method.name] = evaluate(hull, ice, speed, method)
        except NotApplicableError as error:
            skipped[method.name] = str(error)
    if not results:
        raise NotApplicableError(next(iter(skipped.values())))

    notes = [note for result in results.values() for note in result.assumptions]
    doubts = ice.doubts() + [text for result in results.values() for text in own_doubts(result)]
    for method in chosen:
        if method.name in results:
            unlike = force_disagreement(method, hull, ice, speed)
            # Where surface is among the results, there is no need to point to it.
            advice = "" if surface.METHOD.name in results else USE_SURFACE
            doubts[:0] = [
                warning("outside-band", t.replace(USE_SURFACE, advice).strip()) for t in unlike
            ]
        if why := skipped.get(method.name):
            asked_for = methods is not None or method.refitted
            (doubts if asked_for else notes).append(f"Left out: {_named(method.name, why)}")
    unfitted = [m.name for m in all_methods() if m.missing and m.name not in results]
    if methods is None and ice.concentration is None and unfitted:
        notes.append(
            f"Left out: {', '.join(unfitted)}, which need `coefficients=` from 'hullice calibrate'."
        )
    warn(doubts)
    return Comparison(
        results=results,
        skipped=skipped,
        hull=hull,
        conditions=ice,
        speed=speed,
        assumptions=unique(notes),
        warnings=unique(hull.warnings, doubts),
    )


def own_doubts(result: Resistance, *passed: str) -> list[str]:
    """The limits that a result exceeds, each with its method's name."""
    doubts = without(result.doubts, "ice-unit", "caveat", *passed)  # a caveat among many is none
    return [_named(result.method, text) for text in doubts]


def _named(name: str, text: str) -> str:
    return text if name in text else f"{name}: {text}"
