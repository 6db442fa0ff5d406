"""What a resistance method is: a formula, with its source, evidence and range as data."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from hullice._frozen import altered, fill
from hullice.errors import NotApplicableError
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.floes import large_floe_weight
from hullice.methods.ranges import Flags, Limit, Span, either, span_limits, untested_limits
from hullice.notes import Weight, about, warning, without
from hullice.units import Floats

Coefficients = Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Components:
    """Ice resistance in newtons, split three ways."""

    breaking: Floats
    buoyancy: Floats
    clearing: Floats


Formula = Callable[[Hull, Ice, Floats, Coefficients], Components | Floats]


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The `covariance` of the coefficients in `names`, and one run's relative `scatter`."""

    names: tuple[str, ...]
    covariance: Floats
    scatter: float
    degrees_of_freedom: int


def _said(notes: tuple[str, ...], hull: Hull, ice: Ice) -> list[str]:
    return list(notes)


def saying(*notes: str) -> Callable[[Hull, Ice], list[str]]:
    """Assumptions that are always the same. Unlike a lambda, this can be pickled."""
    return partial(_said, notes)


@dataclass(frozen=True, eq=False)
class Method:
    """`formula(hull, ice, speed, coefficients)` gives `Components`, or one force in newtons.

    A coefficient that is NaN has no default, and must come from the user.
    """

    name: str
    formula: Formula
    source: str
    evidence: str
    level_ice: bool = True
    pack_ice: bool = False
    coefficients: Coefficients = field(default_factory=dict)
    limits: tuple[Limit, ...] = ()
    # What a user should know of this method on this hull, as sentences.
    assumptions: Callable[[Hull, Ice], list[str]] = saying()  # noqa: RUF009
    linear_in_speed: bool = False  # R = a + b V, whatever the coefficients
    ships: str = ""  # those behind the formula, where they are known
    caveat: str = ""  # a warning for every run with the default coefficients
    ignores: tuple[str, ...] = ()  # properties of the ice that it takes no account of
    angles: tuple[str, ...] = ()  # those of "stem" and "waterline" that it takes as one number
    # Behind the default coefficients: the published cases by name, and the span of their data.
    fitted_on: tuple[str, ...] = ()
    fitted_span: Mapping[str, Span] = field(default_factory=dict)
    root_in_speed: bool = False  # R = a + b √V, whatever the coefficients
    origin: str = ""  # of the coefficients, where they are not the source's
    notice: str = field(default="", repr=False)  # a warning for every run, with any coefficients
    uncertainty: Uncertainty | None = field(default=None, repr=False)  # from a calibration
    # For a method that knows only pack ice: the one by which its large floes are broken
    level_method: "Method | None" = field(default=None, repr=False)
    defaults: Coefficients | None = field(default=None, repr=False)
    tested: tuple[str, ...] | None = field(default=None, repr=False)  # in a user's calibration
    # The p of R = a + b V^p, where that depends on the coefficients
    speed_exponent: Callable[[Coefficients], float] | None = field(default=None, repr=False)
    # The formula that those laws of speed were declared for. A copy with another one has none.
    declared_for: Formula | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.defaults is None:
            fill(self, defaults=self.coefficients)
        if self.declared_for is None:
            fill(self, declared_for=self.formula)

    @property
    def power_of_speed(self) -> float | None:
        """The p of R = a + b V^p, if the formula is known to follow such a law."""
        if self.formula is not self.declared_for:
            return None
        if self.speed_exponent:
            return self.speed_exponent(self.coefficients)
        if self.linear_in_speed:
            return 1.0
        return 0.5 if self.root_in_speed else None

    def is_same(self, other: "Method") -> bool:
        """Whether it has the other's formula and coefficients."""
        return self.formula is other.formula and self.coefficients == other.coefficients

    @cached_property
    def _bounds(self) -> list[Limit]:
        """All the limits that hold with these coefficients."""
        own = [limit for limit in self.limits if not (limit.defaults_only and self.refitted)]
        if self.tested is None:
            return own
        spans = span_limits(
            self.fitted_span, "that the coefficients were fitted on", Weight.WARNING
        )
        return own + spans + untested_limits(self.tested)

    def remarks(self, hull: Hull, ice: Ice, speed: Floats) -> list[str]:
        """Where the conditions go beyond the data of the defaults, which is too little to bind."""
        spans = {} if self.refitted or self.tested is not None else self.fitted_span
        limits = span_limits(spans, f"of the tests behind {self.name}", Weight.BACKGROUND)
        return [limit.text for limit in limits if np.any(limit.exceeded(hull, ice, speed))]

    @property
    def refitted(self) -> bool:
        """Whether any coefficient differs from its default."""
        return self.coefficients != self.defaults

    @property
    def missing(self) -> list[str]:
        """The coefficients that have no value yet."""
        return [name for name, value in self.coefficients.items() if math.isnan(value)]

    @property
    def known_range(self) -> str:
        """The bounds in a few words; empty if none is known."""
        return "; ".join(limit.within for limit in self._bounds if limit.within)

    def force(self, hull: Hull, ice: Ice, speed: Floats) -> Floats:
        """The ice resistance in newtons, with no checks of the input or the range."""
        return summed(self.forces(hull, ice, speed, self.coefficients))

    def forces(self, hull: Hull, ice: Ice, speed: Floats, k: Coefficients) -> Components | Floats:
        """The formula with these coefficients, and with the snow and floes that it leaves out."""
        ice = ice.without_snow()
        if ice.floe is None or ice.concentration is None:
            return self.formula(hull, ice, speed, k)
        pack = self.formula(hull, altered(ice, floe=None), speed, k)
        sheet = altered(ice, floe=None, concentration=None)
        if self.level_ice:
            level = self.formula(hull, sheet, speed, k)
        elif self.level_method:
            level = self.level_method.force(hull, sheet, speed)
        else:
            raise NotApplicableError(
                f"{self.name} has no level ice, by which to break large floes. Leave `floe=` out."
            )
        return _among_floes(pack, level, ice.concentration, large_floe_weight(ice.floe, hull.beam))

    def doubts(self, hull: Hull, ice: Ice, speed: Floats, passed: Sequence[str] = ()) -> list[str]:
        """The caveat, and the warning of each limit that any of the conditions exceeds.

        The limits whose codes are `passed` are not tested.
        """
        ice = ice.without_snow()
        bounds = (limit for limit in self._bounds if without([limit.text], *passed))
        return self._caveats() + [b.text for b in bounds if np.any(b.exceeded(hull, ice, speed))]

    def _caveats(self) -> list[str]:
        caveats = [self.notice] if self.notice else []
        if self.caveat and not self.refitted:
            caveats.append(warning("caveat", self.caveat))
        return caveats

    def judge(self, hull: Hull, ice: Ice, speed: Floats) -> tuple[list[str], Flags | None]:
        """The doubts, and where the conditions are outside the range (None if none is known)."""
        doubts = self._caveats()
        outside: Flags = False
        ice = ice.without_snow()
        for limit in self._bounds:
            if np.any(exceeded := limit.exceeded(hull, ice, speed)):
                doubts.append(about(limit.text, exceeded))
                outside = either(outside, exceeded)
        known = outside is not False or not all(limit.caution for limit in self._bounds)
        return doubts, outside if known else None


def _among_floes(
    pack: Components | Floats, level: Components | Floats, concentration: Floats, w: Floats
) -> Components | Floats:
    """R = (1 − w) R_pack + w max(R_pack, C R_level), by component where there are any."""
    w = w * (concentration * summed(level) > summed(pack))
    if isinstance(pack, Components) and isinstance(level, Components):
        pairs = zip(vars(pack).values(), vars(level).values(), strict=True)
        return Components(*((1 - w) * small + w * concentration * large for small, large in pairs))
    return (1 - w) * summed(pack) + w * concentration * summed(level)


def summed(forces: Components | Floats) -> Floats:
    if isinstance(forces, Components):
        return forces.breaking + forces.buoyancy + forces.clearing
    return forces
