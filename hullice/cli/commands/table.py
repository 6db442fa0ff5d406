"""hullice table"""

import io
import re
import signal
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from hullice.cli.groups import with_groups
from hullice.cli.guard import protect
from hullice.cli.hulls import AnyHull, HullName
from hullice.cli.options import (
    IceProperties,
    MethodOptions,
    Text,
    concentration_list,
    grid,
    many,
    one,
    option,
)
from hullice.cli.output import Column, Printing, rows
from hullice.cli.propulsion import PropulsionOptions
from hullice.cli.routing import RoutingOptions
from hullice.errors import FileError, InputError, import_extra, located
from hullice.files import ending_cleanly_on, replacing, write_csv
from hullice.geometry.hull import Hull
from hullice.notes import as_options, guess, unique
from hullice.performance.routing.charts import VARIABLES, chart_field, table_dataset
from hullice.performance.routing.router import router_of
from hullice.performance.routing.table import route_table
from hullice.readers.chart import CUT_OUT, open_chart
from hullice.report import figures
from hullice.units import KNOT, MAX_ROWS, MILE, concentration, quantity

_NETCDF = (".nc", ".nc4", ".netcdf", ".cdf")
_MOST_CELLS = 1_000_000_000  # some 50 GB of results
_KILO = {
    "ice": "ice_kN",
    "total": "total_kN",
    "power": "power_kW",
    "effective_power": "effective_power_kW",
}


@dataclass(frozen=True)
class Cells:
    thickness: Annotated[
        Text,
        option("Cells", "LIST", "In m. Default: 0:3:0.1. On a chart, a variable or one value."),
    ] = None
    concentration: Annotated[
        Text,
        option(
            "Cells",
            "LIST",
            "As 8 or 80%. Default: 0%:100%:5%. On a chart, a variable or one value.",
        ),
    ] = None
    chart: Annotated[
        Path | None, option("Cells", "FILE", "A NetCDF ice chart, whose grid the result keeps.")
    ] = None
    concentration_units: Annotated[
        Text,
        option("Cells", "UNIT", "The chart's, where it has none or wrong ones: %, tenths or 1."),
    ] = None
    fill_value: Annotated[
        Text,
        option("Cells", "LIST", "Values that mark land, where the chart does not declare them."),
    ] = None
    thickness_over: Annotated[
        Text,
        option("Cells", "WHAT", "ice or cell: what the chart's thickness is a mean over."),
    ] = None


@with_groups
def command(
    *,
    name: HullName = None,
    out: Annotated[Path, option("Output", "FILE", "The table: .csv, or .nc for NetCDF.")],
    cells: Cells,
    routing: RoutingOptions,
    propulsion: PropulsionOptions,
    method: MethodOptions,
    options: AnyHull,
    properties: IceProperties,
    printing: Printing,
    plot: Annotated[
        Path | None, option("Output", "FILE", "Draw the speeds as a map: .png, .svg or .pdf.")
    ] = None,
) -> None:
    """Speed, resistance and power for routing: over thickness and concentration, or on a chart.

    Example: hullice table tanker --chart ice.nc --out speeds.nc --plot map.png
    """
    if out.suffix.lower() not in (".csv", *_NETCDF):
        raise FileError(f"{out}: A table is written as .csv or .nc. Change the extension.")
    hull = options.load(name)
    chosen = method.find(hull)
    protect([*hull.files, *propulsion.files(hull), cells.chart, method.coefficients], out, plot)
    keywords = {"drive": propulsion.drive(hull), **routing.keywords(), **properties.keywords()}
    keywords["method"] = chosen if any(vars(method).values()) else None
    used = router_of(hull, keywords["drive"], keywords["method"], None, **routing.keywords()).named
    if cells.chart:
        counts, notes, doubts = _chart(hull, cells, cells.chart, keywords, out, plot)
    else:
        pack = chosen.pack_ice or routing.pack_method is not None
        counts, notes, doubts = _table(hull, cells, pack, keywords, out, plot)
    line = (
        f"Wrote {counts['cells']:,} cells to {out}, by {used}; the ship is stuck in "
        f"{counts['stuck_cells']:,}"
    )
    line += f", and {counts['empty_cells']:,} are land or have no data." if cells.chart else "."
    printing.show(
        [f"{hull.name}: {hull.summary()}", line],
        {"file": str(out), **counts},
        {},
        unique(notes, properties.notes()),
        doubts,
    )


_Summary = tuple[dict[str, int], Sequence[str], Sequence[str]]


def _table(
    hull: Hull, cells: Cells, pack: bool, keywords: dict[str, Any], out: Path, plot: Path | None
) -> _Summary:
    for key in ("concentration_units", "fill_value", "thickness_over"):
        if getattr(cells, key) is not None:
            raise InputError(f"`{key}=` is for a --chart. Leave it out.")
    thicknesses, covers, notes = cells.thickness, cells.concentration, []
    if thicknesses is None:
        thicknesses = "0:3:0.1"
        notes.append(guess("thickness", "The table runs to 3 m in steps of 0.1 m (--thickness)."))
    if covers is None:
        covers = "0:100:5%" if pack else None
        what = "runs in steps of 5 %" if pack else "is of level ice, as the method is"
        notes.append(guess("concentration", f"The table {what} (--concentration)."))
    thickness, cover = (
        None if axis is None else axis.round(12)  # so that a look-up of 0.3 finds it
        for axis in grid(many("thickness", thicknesses, "length", "m"), concentration_list(covers))
    )
    assert thickness is not None
    table = route_table(hull, thickness, cover, **keywords)
    if plot:
        figures.save_figure(figures.table_figure(hull, table, thickness, cover), plot)
    if out.suffix.lower() in _NETCDF:
        _write_netcdf(table_dataset(hull, table, thickness, cover), out)
    else:
        _write_rows({"thickness_m": thickness, "concentration": cover}, vars(table), out)
    return _counts(table.speed), [*table.assumptions, *notes], list(table.warnings)


def _chart(
    hull: Hull, cells: Cells, path: Path, keywords: dict[str, Any], out: Path, plot: Path | None
) -> _Summary:
    if _is_value(cells.thickness):
        keywords["thickness"] = one("thickness", str(cells.thickness), "length", "m")
    if _is_value(cells.concentration):
        with located("--concentration"):
            keywords["concentration"] = concentration(str(cells.concentration))
    if cells.fill_value is not None:
        with located("--fill-value"):
            keywords["fill_value"] = [quantity(v, "number") for v in cells.fill_value.split(",")]
    names = {key: value for key, value in vars(cells).items() if key not in ("chart", "fill_value")}
    with open_chart(path) as chart:
        with located(path):
            field, found = chart_field(
                hull, chart, count=partial(_check_size, out), **names | keywords
            )
            counts = _counts(field["speed"])  # this checks a lazy chart, before anything is written
        if plot:
            figures.save_figure(figures.chart_figure(hull, field, unique(found.doubts)), plot)
        if out.suffix.lower() in _NETCDF:
            _write_netcdf(found.noted(field), out)
        else:
            _write_field_rows(field, out)
    return counts, found.notes, unique(found.doubts)


def _check_size(out: Path, cells: int) -> None:
    if cells > _MOST_CELLS:
        raise InputError(f"That is {cells:,} cells, over the limit of {_MOST_CELLS:,}. {CUT_OUT}")
    if cells > MAX_ROWS and out.suffix.lower() not in _NETCDF:
        raise InputError(
            f"That is {cells:,} rows, over the limit of {MAX_ROWS:,}. Write a .nc file."
        )


def _is_value(text: Text) -> bool:
    """Whether an option is a number, and not a variable's name."""
    return bool(text and re.match(r"\s*[-+.\d]", text))


def _counts(speed: Any) -> dict[str, int]:
    stuck, empty = (speed == 0).sum(), np.isnan(speed).sum()
    if getattr(speed, "chunks", None):  # one pass over the chart for both
        stuck, empty = import_extra("dask", "cluster").compute(stuck, empty)
    return {"cells": int(speed.size), "stuck_cells": int(stuck), "empty_cells": int(empty)}


def _write_netcdf(dataset: Any, out: Path) -> None:
    for module in ("h5netcdf", "h5py"):
        import_extra(module, "netcdf")
    notes = {
        key: as_options(dataset.attrs[key])
        for key in {"assumptions", "warnings"} & {*dataset.attrs}
    }
    # Raised inside h5py, a KeyboardInterrupt may be swallowed, or leave a lock held for ever.
    with (
        ending_cleanly_on(signal.SIGINT),
        replacing(out) as temporary,
        _LateFailingFile(temporary, "w+") as file,
    ):
        try:
            dataset.assign_attrs(notes).to_netcdf(file, engine="h5netcdf")
        finally:
            if file.error:
                raise file.error


class _LateFailingFile(io.FileIO):
    """Keeps an error in writing from HDF5, which crashes as it closes a file that has had one."""

    error: OSError | None = None

    def write(self, data: Any) -> int:
        left = whole = memoryview(data).cast("B")
        try:
            while left and not self.error:
                left = left[super().write(left) :]
        except OSError as error:
            self.error = error
        return len(whole)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.error = self.error or error
            return 0


def _write_field_rows(field: Any, out: Path) -> None:
    xarray, field = import_extra("xarray", "netcdf"), field.compute()
    speed = field["speed"]
    places = {}
    for name in dict.fromkeys([*speed.dims, *speed.coords]):
        axis = speed[name].variable
        try:
            values = xarray.decode_cf(xarray.Dataset({"axis": axis}))["axis"].variable
        except (ValueError, ImportError, OverflowError):  # a calendar of its own: keep the numbers
            values = axis
        if values.dtype.kind == "M":
            values = values.to_base_variable().copy(data=np.datetime_as_string(values.values, "s"))
        places[str(name)] = values.set_dims(speed.sizes).values
    arrays = {key: field[name].values for key, (name, *_) in VARIABLES.items() if name in field}
    _write_rows(places, arrays, out)


def _write_rows(places: dict[str, Any], values: dict[str, Any], out: Path) -> None:
    speed = values["speed"]
    table = places | {
        "speed_kn": speed / KNOT,
        "stuck": np.where(np.isnan(speed), np.nan, speed == 0),
        **{key: None if values.get(n) is None else values[n] / 1e3 for n, key in _KILO.items()},
    }
    table["fuel_t_per_nm"] = None if values.get("fuel") is None else values["fuel"] * MILE / 1e3
    if values.get("rio") is not None:
        table["rio"] = values["rio"]
    write_csv(out, list(table), rows([Column(key, key, cells) for key, cells in table.items()]))
