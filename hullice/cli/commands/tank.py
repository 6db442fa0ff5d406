"""hullice tank"""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from hullice.cli.groups import with_groups
from hullice.cli.guard import protect
from hullice.cli.hulls import AnyHull, HullName
from hullice.cli.options import Conditions, IceProperties, Text, in_si, option
from hullice.cli.output import Column, Output, number_format
from hullice.cli.progress import progress
from hullice.cli.propulsion import PropulsionOptions
from hullice.files import replacing
from hullice.methods import surface
from hullice.notes import unique
from hullice.report import figures
from hullice.simulation.experiment import RUNS, simulate
from hullice.simulation.result import Record, TankResult
from hullice.units import KNOT, span_text

_RUNS = "The runs"


@dataclass(frozen=True, eq=False, repr=False)
class Tow(Conditions):
    speed: Annotated[
        Text,
        option("Conditions", "LIST", "Of the tow, in knots. Default: by the engine, or else 3."),
    ] = None


@dataclass(frozen=True, eq=False, repr=False)
class TankIce(IceProperties):
    floe: Annotated[
        Text, option("Ice", "M", "The floes' diameter, up to the beam. Default: a quarter of it.")
    ] = None


@dataclass(frozen=True, eq=False, repr=False)
class Runs:
    crushing_strength: Annotated[
        Text, option("Ice", "KPA", "Of level ice. Default: 4 times the flexural strength.")
    ] = None
    basin_width: Annotated[
        Text, option(_RUNS, "M", "Among floes, at full scale. Default: 5 beams.")
    ] = None
    distance: Annotated[
        Text, option(_RUNS, "M", "Of each, after its run-in. Default: by the ice and the beam.")
    ] = None
    runs: Annotated[int, option(_RUNS, "N", f"In each condition. Default: {RUNS}.")] = RUNS
    seed: Annotated[int, option(_RUNS, "N", "The same seed gives the same runs. Default: 0.")] = 0
    workers: Annotated[int, option(_RUNS, "N", "Processes. Default: 1.")] = 1
    ratio: Annotated[
        Text, option(_RUNS, "RATIO", "Also give the record at a model's scale: 20 for 1:20.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        return {"runs": self.runs, "seed": self.seed, "workers": self.workers} | in_si(
            crushing_strength=(self.crushing_strength, "stress", "kPa"),
            basin_width=(self.basin_width, "length", "m"),
            distance=(self.distance, "length", "m"),
            ratio=(self.ratio and self.ratio.removeprefix("1:"), "number", None),
        )


@dataclass(frozen=True, eq=False, repr=False)
class TankOutput(Output):
    csv: Annotated[Path | None, option("Output", "FILE", "Write every run's record in time.")] = (
        None
    )
    replay: Annotated[
        Path | None, option("Output", "FILE", "Write an HTML page that plays the first run.")
    ] = None


@with_groups
def command(
    tow: Tow,
    runs: Runs,
    options: AnyHull,
    propulsion: PropulsionOptions,
    properties: TankIce,
    output: TankOutput,
    name: HullName = None,
) -> None:
    """Simulate the ship breaking level ice, or towed among floes, step by step.

    With an engine and no --speed, the ship drives itself through level ice.

    Example: hullice tank araon --thickness 0.6 --speed 3 --plot tank.png --replay tank.html
    """
    hull = options.load(name)
    ship = propulsion.ship(hull, surface.METHOD, None)
    ice, speed, defaulted = tow.grid(properties, knots="3")
    read = [*hull.files, *propulsion.files(hull)]
    protect(read, output.csv, output.plot, output.replay)  # before the wait, not after it
    with progress("metres", sign_off=False) as tell:
        towed = None if tow.speed is None else speed
        found = simulate(ship, ice, towed, progress=tell, **runs.keywords())

    record = _record(found.record()) if output.csv else []
    output.save(record, lambda: figures.tank_figure(found), read)
    if output.replay:
        from hullice.report.pages.replay import replay_page

        with replacing(output.replay) as temporary:
            temporary.write_text(replay_page(found), encoding="utf-8")

    notes = unique(defaulted, found.assumptions)
    keys: dict[str, Any] = {"runs": runs.runs, "seed": runs.seed, "driven": found.driven}
    keys["basin_width_m"] = found.setups[0].basin_width or None
    asked, main, parts, model = _conditions(found), _main(found), _parts(found), _model(found)
    if output.json:
        tables = {"rows": asked + main + parts + model}
    else:
        asked = [column for column in asked if column.values is not None]
        which = [column for column in asked if np.ptp(column.values)]
        tables = {"rows": asked + main, "parts": which + parts}
        if model:
            tables["model"] = which + model
    output.show(_heading(found, runs.runs), keys, tables, notes, found.warnings)


def _heading(found: TankResult, runs: int) -> list[str]:
    distance = span_text(np.array([float(f"{one.distance:.3g}") for one in found.setups]))
    count = "1 run" if runs == 1 else f"{runs} runs"
    width = found.setups[0].basin_width
    basin = f" in a basin {width:.4g} m wide" if width else ""
    return [
        f"{found.hull.name}: {found.hull.summary()}",
        "",
        f"{found.conditions.in_words()}, {'on its engine' if found.driven else 'towed'}: "
        f"{count} of {distance} m{basin}. The peak is no design load.",
    ]


def _force(key: str, title: str, newtons: Any) -> Column:
    return Column(f"{key}_kN", f"{title}\nkN", newtons / 1e3)


def _conditions(found: TankResult) -> list[Column]:
    ice = found.conditions
    return [
        Column("thickness_m", "thickness\nm", ice.thickness, ".4g"),
        Column("speed_kn", "speed\nkn", found.speed / KNOT, ".3g"),
        Column("concentration", "cover", ice.concentration, ".0%"),
        Column("floe_m", "floes\nm", ice.floe, ".3g"),
    ]


def _main(found: TankResult) -> list[Column]:
    digits = number_format(found.ice / 1e3)
    columns = [
        _force("ice", "ice resistance", found.ice),
        Column("ice_error_kN", "standard error\nkN", found.ice_error / 1e3, digits),
        _force("surface_ice", "by surface", found.surface_ice),
        _force("peak", "peak", found.peak),
        _force("std", "deviation", found.std),
    ]
    if found.speed_error is not None:
        error = found.speed_error / KNOT
        columns.insert(0, Column("speed_error_kn", "standard error\nkn", error, ".2g"))
    return columns


def _parts(found: TankResult) -> list[Column]:
    if found.pushing is not None:
        return [
            _force("pushing", "pushing", found.pushing),
            _force("buoyancy", "surface's buoyancy", found.buoyancy),
            Column("under_share", "gone under, of\nthe area swept", found.under_share, ".0%"),
            Column("floes", "floes in\nthe basin", _whole(found.floes), ","),
        ]
    return [
        _force("breaking", "breaking", found.breaking),
        _force("buoyancy", "surface's buoyancy", found.buoyancy),
        _force("clearing", "surface's clearing", found.clearing),
        Column("cusps", "cusps\nin a run", _whole(found.cusps), ","),
        Column("channel_width_m", "channel's width\nm", found.channel_width, ".3g"),
    ]


def _whole(values: Any) -> Any:
    return np.round(values).astype(int)


def _model(found: TankResult) -> list[Column]:
    if not (scale := found.scale):
        return []
    ice, to_model = found.conditions, scale.to_model
    distance = np.reshape([one.distance for one in found.setups], np.shape(found.ice))
    title = f"at 1:{span_text(scale.ratio)}, thickness\nmm"
    strength = to_model(ice.flexural_strength, "stress") / 1e3
    columns = [
        Column("model_thickness_mm", title, to_model(ice.thickness, "length") * 1e3),
        Column("model_strength_kPa", "strength\nkPa", strength),
        Column("model_speed_m_s", "speed\nm/s", to_model(found.speed, "speed"), ".3g"),
        Column("model_distance_m", "distance\nm", to_model(distance, "length"), ".3g"),
        Column("model_ice_N", "ice resistance\nN", to_model(found.ice, "force")),
        Column("model_peak_N", "peak\nN", to_model(found.peak, "force")),
    ]
    if ice.floe is not None and found.pushing is not None:
        width = to_model(found.setups[0].basin_width, "length")
        columns += [
            Column("model_floe_m", "floes\nm", to_model(ice.floe, "length"), ".3g"),
            Column("model_basin_width_m", "basin's width\nm", width, ".3g"),
        ]
    return columns


def _record(record: Record) -> list[Column]:
    columns = {
        "row": record.condition,
        "run": record.run,
        "counted": record.counted.astype(int),
        "time_s": record.time,
        "position_m": record.position,
        "speed_kn": record.speed / KNOT,
        "ice_kN": record.ice / 1e3,
        "model_time_s": record.model_time,
        "model_position_m": record.model_position,
        "model_speed_m_s": record.model_speed,
        "model_ice_N": record.model_ice,
    }
    return [Column(key, "", values) for key, values in columns.items() if values is not None]
