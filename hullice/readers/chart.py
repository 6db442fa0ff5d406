"""Ice charts in NetCDF: finding thickness and concentration, their units and their gaps."""

import re
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from hullice.errors import FileError, InputError, import_extra, located, unknown
from hullice.notes import guess
from hullice.readers.chart_names import usual_name
from hullice.readers.foreign import refuse_foreign_chart
from hullice.units import Floats, unit_factor

_SHARES = {
    1.0: "1 fraction proportion frac 0-1 0to1 1.0 dimensionless unitless none - "
    "m2/m2 m2m-2 fraction(0-1)",
    0.1: "tenths tenth 1/10 /10 0.1 0-10",
    0.01: "% percent percentage pct 0.01 1e-2 0-100",
}
_MOST = {"thickness": 100.0, "concentration": 1.0}
_SLACK = 0.01  # models and regridding overshoot a bound by a little
_UNSET = 1e19  # NetCDF's and the models' default fill values lie above this
_MOST_AT_ONCE = 4_000_000  # cells; a larger file is read in chunks
_MOST_IN_FILE = 20_000_000_000  # cells; even to list the chunks of more takes long
CUT_OUT = "Cut out the area and the times that you need."


@dataclass(frozen=True, eq=False)
class Layer:
    """One variable of a chart, still unread, and how to turn its values into SI."""

    role: str
    array: Any
    factor: float = 1.0
    valid: tuple[float, float] = (-np.inf, np.inf)
    flags: tuple[float, ...] = ()
    assumptions: tuple[str, ...] = ()

    def in_si(self, raw: Floats, unused: Any = False) -> Floats:
        """A chunk of the values, with NaN for fills and flags, and zero where they are `unused`."""
        values = np.array(raw, dtype=float)
        low, high = self.valid
        missing = (values < low) | (values > high) | (abs(values) > _UNSET)
        for flag in self.flags:
            missing |= abs(values - flag) <= 1e-6 * abs(flag)
        values[missing] = np.nan
        values = np.where(unused, 0, values * self.factor)
        most = _MOST[self.role]
        if (wrong := (values < -_SLACK) | (values > most + _SLACK)).any():
            cure = (
                "If it is percent or tenths, give `concentration_units=`"
                if self.role == "concentration"
                else "Check its units"
            )
            raise InputError(
                f"The chart's {self.array.name!r} holds {values[wrong][0] / self.factor:g}, which "
                f"is no {self.role}. {cure}; if the value marks land, give it as `fill_value=`."
            )
        return np.clip(values, 0, most, out=values)


def open_chart(path: Path) -> Any:
    """The file as an unread `xarray.Dataset`, with its times left as the numbers that they are."""
    xarray = import_extra("xarray", "netcdf")
    with located(path):
        refuse_foreign_chart(path)
        try:
            chart = xarray.open_dataset(path, decode_times=False, decode_timedelta=False)
        except (OSError, ValueError, TypeError, IndexError, KeyError, ImportError) as error:
            cause = str(error).split("\n")[0].split(". ")[0][:120]
            raise FileError(
                f"The chart cannot be opened ({cause}). Unpack it, or save it again as NetCDF-4."
            ) from None
    largest = max(chart.data_vars.values(), key=lambda array: array.size, default=None)
    if largest is not None and largest.size > _MOST_IN_FILE:
        chart.close()
        raise FileError(f"{path}: The chart has {largest.size:,} cells. {CUT_OUT}")
    if largest is None or largest.size <= _MOST_AT_ONCE or not find_spec("dask"):
        return chart
    chunks, cells = {}, 1
    for dimension in reversed(largest.dims):
        chunks[dimension] = min(chart.sizes[dimension], max(_MOST_AT_ONCE // 4 // cells, 1))
        cells *= chunks[dimension]
    return chart.chunk(chunks)


def find_layer(
    chart: Any, role: str, name: str | None, units: str | None, fills: tuple[float, ...]
) -> Layer | None:
    """The chart's thickness or concentration, by `name` or else by its usual names."""
    if name is not None and name not in chart.variables:
        raise unknown("variable in the chart:", name, map(str, chart.data_vars))
    if (name := name or usual_name(chart, role)) is None:
        return None
    array = decoded(chart, name)
    if array.dtype.kind not in "fiub":
        raise InputError(f"The chart's {name!r} does not hold numbers. Name another variable.")
    attributes = array.attrs
    unit = str(units or attributes.get("units", attributes.get("unit", ""))).strip()
    bare = "m" if role == "thickness" else "fraction"
    with located(f"The chart's {name!r}"):
        factor = (_length if role == "thickness" else _share)(unit or bare)
    how = f"in units of {unit!r}" if unit else f"which has no units and is taken as {bare}"
    low, high = _valid_range(array)
    flags = unpacked(array, attributes.get("flag_values", ()))
    margin = _SLACK / factor * (1 if role == "thickness" else 0.1)
    return Layer(
        role=role,
        array=array,
        factor=factor,
        # Ice thicker than a declared range is still ice, and must not pass for a gap.
        valid=(low - margin, max(high, _MOST[role] / factor) + margin),
        flags=(*flags[(flags * factor < 0) | (flags * factor > 1.001)], *fills),
        assumptions=(guess(role, f"The {role} is the chart's {name!r}, {how}."),),
    )


def decoded(chart: Any, name: Any) -> Any:
    """A variable unpacked and with NaN for its fills, and still unread."""
    xarray = import_extra("xarray", "netcdf")
    return xarray.decode_cf(chart[[name]], decode_times=False, decode_timedelta=False)[name]


def _valid_range(array: Any) -> tuple[float, float]:
    stored = dict(
        zip(("valid_min", "valid_max"), np.ravel(array.attrs.get("valid_range", ())), strict=False)
    )
    stored |= array.attrs
    bounds = [-np.inf, np.inf]
    for end, key in enumerate(("valid_min", "valid_max")):
        if key in stored:
            # A negative scale turns the least packed value into the greatest.
            is_packed = np.asarray(stored[key]).dtype.kind in "iu"
            is_turned = is_packed and array.encoding.get("scale_factor", 1) < 0
            bounds[1 - end if is_turned else end] = float(unpacked(array, stored[key])[0])
    low, high = bounds
    return (high, low) if low > high else (low, high)


def _length(unit: str) -> float:
    per_area = re.sub(r"[\s^*]", "", unit) in ("m3/m2", "m3m-2")
    return 1.0 if per_area else unit_factor(unit, "length")


def _share(unit: str) -> float:
    folded = re.sub(r"[\s^*]", "", unit.lower())
    for factor, spellings in _SHARES.items():
        if {folded, folded.strip("()[]"), folded.split("(")[0]} & set(spellings.split()):
            return factor
    raise InputError(
        f"{unit!r} is not a unit of concentration. Give `concentration_units=` as %, tenths or 1."
    )


def unpacked(array: Any, values: Any) -> Floats:
    """Bounds and flags are stored as the variable is: in whole numbers, where it is packed."""
    values = np.atleast_1d(values)
    try:
        numbers = values.astype(float)
    except ValueError:
        return np.full(1, np.nan)  # words bound nothing
    if values.dtype.kind not in "iu":
        return numbers
    if array.encoding.get("_Unsigned") == "true" and values.dtype.kind == "i":
        numbers %= 256.0**values.itemsize
    return numbers * array.encoding.get("scale_factor", 1) + array.encoding.get("add_offset", 0)
