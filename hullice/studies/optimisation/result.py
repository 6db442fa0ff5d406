"""What a bow-form study found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from hullice._display import table_html
from hullice.geometry.hull import Hull
from hullice.methods import integral, surface
from hullice.methods.formulas import lindqvist
from hullice.studies.spaces.variables import Variable
from hullice.units.frames import Columns, Tabular, own_axis
from hullice.units.labels import Axis

METHODS = (integral.METHOD.name, lindqvist.METHOD.name, surface.METHOD.name)
REAL_GAIN = 0.01  # another mesh of the same hull moves a force by about as much
_GUARDS = {"blunt_share": "bluntness", "steep_share": "steepness"}  # each has two figures
_SUFFIXES = {"kN": "kN", "pct": "%", "deg": "deg", "m": "m", "m3": "m3"}  # of a column's name


@dataclass(frozen=True, eq=False)
class StudyResult(Tabular):
    """The baseline, the best design, and everything that was tried on the way.

    The two `forces` are in newtons, measured on the hulls' meshes: the weighted mean ice
    resistance by "integral", "lindqvist" and "surface" (None where one was no judge), and
    "open_water" at `open_water_speed`.
    `bounds` says which bounds and constraints the best design sits on.

    `conditions`, `designs`, `sensitivity`, `off_design` and `families` are tables, as columns in
    the units that their names carry; a concentration of NaN is level ice. `families` has the best
    of each family, and is empty in the other spaces. `inputs` has the name and SHA-256 of each of
    the hull's files. As a table, the result is its `designs`.
    """

    baseline: Hull
    best: Hull
    space: str
    objective: str
    variables: tuple[Variable, ...]
    baseline_forces: Mapping[str, float | None]
    best_forces: Mapping[str, float | None]
    bounds: tuple[str, ...]
    conditions: Mapping[str, NDArray[Any]] = field(repr=False)
    open_water_speed: float = field(repr=False)
    designs: Mapping[str, NDArray[Any]] = field(repr=False)
    sensitivity: Mapping[str, NDArray[Any]] = field(repr=False)
    inputs: tuple[tuple[str, str], ...] = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    off_design: Mapping[str, NDArray[Any]] = field(default_factory=dict, repr=False)
    families: Mapping[str, NDArray[Any]] = field(default_factory=dict, repr=False)

    def _last_axes(self) -> tuple[Axis, ...]:
        return (own_axis("design", len(self.designs["design"]), self.designs["design"]),)

    def _figures(self) -> Columns:
        return {
            name: (values, _SUFFIXES.get(name.rpartition("_")[2], ""))
            for name, values in self.designs.items()
            if name != "design"
        }

    @property
    def gains(self) -> dict[str, float | None]:
        """The share of each of the baseline's forces that the best design saves."""
        return {
            name: 1 - after / before if before and (after := self.best_forces[name]) else None
            for name, before in self.baseline_forces.items()
        }

    @property
    def gain(self) -> float | None:
        """The gain that counts: the least by any judge. None only in a stored study with one."""
        gains = self._judged().values()
        return min(gains) if len(gains) > 1 else None

    @property
    def bow_form(self) -> str | None:
        """The family of the best design, where the families were searched and one was better."""
        if not self.families:
            return None
        return next(iter(self.families["bow_form"][self.families["best"]]), None)

    def _judged(self) -> dict[str, float]:
        return {name: g for name, g in self.gains.items() if name in METHODS and g is not None}

    def summary(self) -> str:
        """The outcome in one sentence."""
        each = ", ".join(
            f"{round(100 * gain, 1) + 0.0:.1f} % by {name}" for name, gain in self._judged().items()
        )
        if self.gain is None:
            return f"No gain is confirmed: it is {each}, and lindqvist does not apply."
        if not any(self._judged().values()):
            return "No real gain was found: the baseline stands."
        if self.gain < -5e-4:
            return f"Ice resistance rises by {-100 * self.gain:.1f} % (the gain is {each})."
        if self.gain < REAL_GAIN:
            return f"No real gain was found: the best design has only {each}."
        bow = f" with a {self.bow_form} bow" if self.bow_form else ""
        return f"Ice resistance falls by {100 * self.gain:.1f} %{bow} (the gain is {each})."

    def _repr_html_(self) -> str:
        rows = [(v.name, v.text(v.baseline), v.text(v.best)) for v in self.variables]
        rows += [
            (f"{name}, kN", f"{before / 1e3:.5g}", f"{after / 1e3:.5g}")
            for name, before in self.baseline_forces.items()
            if before and (after := self.best_forces[name])
        ]
        rows.append(("volume, m³", f"{self.baseline.volume:.5g}", f"{self.best.volume:.5g}"))
        columns = dict(zip(("", "Baseline", "Best"), zip(*rows, strict=True), strict=True))
        caption = f"{self.baseline.name}: {self.summary()}"
        return table_html(caption, columns, self.warnings, self.bounds + self.assumptions)


def standings(families: Mapping[str, NDArray[Any]]) -> list[str]:
    """For people: which family is the best, and what bars any other."""
    found = []
    for best, violates, error in zip(
        families["best"], families["violates"], families["error"], strict=True
    ):
        if error:
            found.append("no design keeps the constraints")
        elif violates:
            names = dict.fromkeys(_GUARDS.get(name, name) for name in violates.split())
            found.append(f"barred by {', '.join(names)}")
        else:
            found.append("the best" if best else "")
    return found
