"""What the tank found: the means of each condition's runs, and their records."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from hullice._display import condition_columns, figure, table_html
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.modeltest.scaling import Scale
from hullice.simulation.floes import FloeRun
from hullice.simulation.level import LevelRun
from hullice.simulation.run import Run, Setup
from hullice.units import KNOT, Floats
from hullice.units.frames import Columns, Tabular


@dataclass(frozen=True, eq=False)
class Record(Tabular):
    """Every step of every run in SI, one run after another. Both are numbered from 1.

    `counted` marks the steps after the run-in. The `model_` arrays are None without a ratio.
    """

    condition: np.ndarray
    run: np.ndarray
    counted: np.ndarray
    time: Floats
    position: Floats
    speed: Floats
    ice: Floats
    model_time: Floats | None = None
    model_position: Floats | None = None
    model_speed: Floats | None = None
    model_ice: Floats | None = None

    _UNITS: ClassVar = {"condition": "", "run": "", "counted": ""} | {
        scale + name: unit
        for scale in ("", "model_")
        for name, unit in (("time", "s"), ("position", "m"), ("speed", "m/s"), ("ice", "N"))
    }


@dataclass(frozen=True, eq=False)
class TankResult(Tabular):
    """Means over the runs in SI, in the shape of the conditions broadcast together.

    `ice_error` is the standard error of `ice`, and NaN with one run. `surface_ice` is the
    formula's figure at the same speed. `peak` and `std` are those of the record; the peak is no
    design load.

    Where the ship is `driven`, `speed` is its mean and `speed_error` the standard error of that.
    A run that stopped counts as no speed, and its forces are those on the way to the stop.

    `breaking`, `clearing`, `cusps` (in a run) and `channel_width` are for level ice. `pushing`,
    `floes` (in the basin) and `under_share` (the area gone under, over that swept) are for floes.
    The others are then None.

    `setups` and `runs` have an entry for each condition, in the order of a flattened array.
    """

    hull: Hull = field(repr=False)
    conditions: Ice = field(repr=False)
    driven: bool
    speed: Floats
    ice: Floats
    ice_error: Floats
    surface_ice: Floats
    peak: Floats
    std: Floats
    buoyancy: Floats
    setups: tuple[Setup, ...] = field(repr=False)
    runs: tuple[tuple[Run, ...], ...] = field(repr=False)
    scale: Scale | None = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    speed_error: Floats | None = None
    breaking: Floats | None = None
    clearing: Floats | None = None
    cusps: Floats | None = None
    channel_width: Floats | None = None
    pushing: Floats | None = None
    under_share: Floats | None = None
    floes: Floats | None = None

    _UNITS: ClassVar = {
        **dict.fromkeys(("ice", "ice_error", "surface_ice", "peak", "std"), "N"),
        **dict.fromkeys(("breaking", "buoyancy", "clearing", "pushing"), "N"),
        "speed_error": "m/s",
        "cusps": "1",
        "channel_width": "m",
        "under_share": "1",
        "floes": "1",
    }

    def record(self) -> Record:
        """The force in time, at full scale and at any model's."""
        parts = [
            np.broadcast_arrays(
                condition,
                number,
                np.arange(len(run.time)) >= run.first,
                run.time,
                run.position,
                run.speed,
                run.ice,
            )
            for condition, runs in enumerate(self.runs, 1)
            for number, run in enumerate(runs, 1)
        ]
        columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
        if scale := self.scale:
            kinds = ("time", "length", "speed", "force")
            columns += [scale.to_model(*pair) for pair in zip(columns[3:], kinds, strict=True)]
        return Record(*columns)

    def first_in_words(self) -> str:
        """The first condition, which is the one that a figure or a replay shows."""
        setup, knots = self.setups[0], np.ravel(self.speed)[0] / KNOT
        motion = f"towed at {knots:.3g} kn"
        if self.driven:
            motion = f"making {knots:.2g} kn on its engine" if knots else "stopped by the ice"
        return f"{self.hull.name} in {setup.ship.ice.in_words()}, {motion}"

    def first_forces(self) -> tuple[float, float]:
        """The first condition's mean and the formula's figure, in kN."""
        return np.ravel(self.ice)[0] / 1e3, np.ravel(self.surface_ice)[0] / 1e3

    def first_forces_in_words(self) -> tuple[str, str]:
        """Such as "mean 911 ± 4.2 kN" and "surface 929.6 kN"."""
        (mean, formula), error = self.first_forces(), np.ravel(self.ice_error)[0] / 1e3
        spread = f" ± {figure(float(f'{error:.2g}'))}" if np.isfinite(error) else ""
        return f"mean {figure(mean)}{spread} kN", f"surface {figure(formula)} kN"

    def _conditions(self) -> Columns:
        return {**self.conditions.columns(), "speed": (self.speed, "m/s")}

    def _repr_html_(self) -> str:
        columns = condition_columns(self.conditions, self.speed / KNOT) | {
            "Ice, kN": self.ice / 1e3,
            "Standard error, kN": self.ice_error / 1e3,
            "By surface, kN": self.surface_ice / 1e3,
        }
        return table_html(
            f"{self.hull.name}, in the tank", columns, self.warnings, self.assumptions
        )


def means_of(setup: Setup, runs: tuple[Run, ...]) -> dict[str, float]:
    """One condition's figures, by their names in `TankResult`."""
    each = [_figures_of(setup, run) for run in runs]
    means = {name: float(np.mean([one[name] for one in each])) for name in each[0]}
    for name in ("ice", "speed") if setup.driven else ("ice",):
        means[f"{name}_error"] = _standard_error([one[name] for one in each])
    return means | {"peak": max(one["peak"] for one in each)}


def _standard_error(values: list[float]) -> float:
    return float(np.std(values, ddof=1) / np.sqrt(len(values))) if len(values) > 1 else np.nan


def _figures_of(setup: Setup, run: Run) -> dict[str, Any]:
    ice = run.mean(run.ice)
    figures = {
        "speed": run.mean(run.speed) if setup.driven else setup.speed,
        "ice": ice,
        "peak": float(run.ice[run.first :].max()),
        "std": np.sqrt(run.mean((run.ice - ice) ** 2)),
    }
    if isinstance(run, FloeRun):
        return figures | {
            "pushing": run.mean(run.contact),
            "buoyancy": run.under_share * setup.buoyancy(),
            "under_share": run.under_share,
            "floes": len(run.place),
        }
    assert isinstance(run, LevelRun)
    return figures | {
        "speed": 0 if run.stopped else figures["speed"],
        "breaking": run.mean(run.contact),
        "buoyancy": setup.buoyancy(),
        "clearing": run.mean(setup.clearing(run.speed)),
        "cusps": np.count_nonzero(run.cusp_steps >= run.first),
        "channel_width": np.nan if run.stopped else run.removed[run.first :].mean() / setup.step,
    }
