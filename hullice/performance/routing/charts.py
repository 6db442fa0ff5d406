"""Speed fields on the grid of an ice chart, and route tables as CF datasets."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import hullice
from hullice.errors import InputError, import_extra
from hullice.geometry.hull import Hull
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.registry import MethodLike
from hullice.notes import unique, warn
from hullice.performance.propulsion import Propulsion
from hullice.performance.routing.router import Router, router_of, standing_doubts
from hullice.performance.routing.table import RouteTable
from hullice.readers.chart import Layer, open_chart
from hullice.readers.chart_ice import FRACTIONS, ChartIce, chart_ice
from hullice.units import Floats

# A route table's fields as variables: name, units and long name.
VARIABLES = {
    "speed": ("speed", "m s-1", "attainable speed; zero where the ship is stuck"),
    "ice": ("ice_resistance", "N", "ice resistance"),
    "total": ("total_resistance", "N", "ice and open-water resistance"),
    "power": ("power", "W", "engine power"),
    "effective_power": ("effective_power", "W", "total resistance times speed"),
    "fuel": ("fuel", "kg m-1", "fuel burnt over a distance; 1 kg/m is 1.852 t a nautical mile"),
    "rio": (
        "polaris_rio",
        "1",
        "POLARIS risk index outcome, with the type of ice told from its thickness",
    ),
}
_USUAL_THICKNESS = np.array([0.1, 1.0, 3.0])


def speed_field(
    hull: Hull,
    chart: Any,
    drive: Propulsion | None = None,
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
    *,
    thickness: str | float | None = None,
    concentration: str | float | None = None,
    concentration_units: str | None = None,
    fill_value: float | Sequence[float] = (),
    thickness_over: str | None = None,
    **options: Any,
) -> Any:
    """`route_table` on the grid of an ice chart, as an `xarray.Dataset` in SI.

    Assumptions and warnings are in the result's attributes. A Dask-backed chart stays lazy, and
    what its values show is warned of as they are computed.

    Parameters
    ----------
    hull
        From `load` or `parametric`.
    chart
        An `xarray.Dataset`, or the path of a NetCDF file.
    drive
        The engine and propellers. By default, those of the hull's ship file.
    method
        A name, a `Method` or a function of (hull, ice, speed). By default the ship file's, or else
        `integral`.
    coefficients
        Your own: a file, a mapping by name, or a `Calibration`.
    thickness, concentration
        A variable's name, or one number (metres, a fraction) for the whole chart. By default found
        by their CF or usual names. Categories are added up.
    concentration_units
        "%", "tenths" or "1", in place of the chart's own.
    fill_value
        Values that mark land, beside NaN and those that the chart declares.
    thickness_over
        Whether the thickness is a mean over the "ice" or the whole "cell".
    **options
        Those of `route_table`.

    Returns
    -------
    xarray.Dataset
        A variable for each figure of `route_table`, on the chart's own dimensions.

    Examples
    --------
    >>> import hullice
    >>> import xarray
    >>> chart = xarray.Dataset({"sithick": ("x", [0.4, 1.2]), "siconc": ("x", [0.6, 0.9])})
    >>> speed_field(hullice.load("tanker"), chart).speed.units
    'm s-1'
    """
    layers = thickness, concentration, concentration_units, fill_value, thickness_over
    field, found = chart_field(hull, chart, drive, method, coefficients, *layers, **options)
    if field["speed"].chunks:
        found.notes.append("The chart is read in chunks, so its warnings are those for usual ice.")
        found.hear(_usual_doubts(found.router, found.ice.cover is not None))
        # A file is read now, whatever its size.
        if isinstance(chart, str | Path) and found.ice.only_traces:
            found.hear([FRACTIONS])
    warn(doubt for doubt in found.doubts if doubt not in hull.warnings)
    found.aloud = True
    return found.noted(field)


@dataclass(eq=False)
class Findings:
    """A chart's notes. The `doubts` of a lazy one grow as its chunks are solved."""

    router: Router
    ice: ChartIce
    notes: list[str]
    doubts: list[str]
    aloud: bool = False  # whether a new doubt is issued as a warning

    def hear(self, doubts: Iterable[str]) -> None:
        new = [text for text in unique(doubts) if text not in self.doubts]
        self.doubts += new
        if self.aloud:
            warn(new)

    def noted(self, field: Any) -> Any:
        """The field, with all that has been found so far."""
        return field.assign_attrs(_texts(self.notes, unique(self.doubts)))

    def solve(self, *raw: Floats) -> tuple[Floats, ...]:
        thickness, cover = self.ice.cells(*raw)
        fields, doubts = self.router.solve(thickness, cover)
        self.hear([*self.ice.doubts(cover), *doubts])
        return tuple(fields.values())


def chart_field(
    hull: Hull,
    chart: Any,
    drive: Propulsion | None,
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
    thickness: str | float | None = None,
    concentration: str | float | None = None,
    concentration_units: str | None = None,
    fill_value: float | Sequence[float] = (),
    thickness_over: str | None = None,
    count: Callable[[int], None] = lambda cells: None,
    **options: Any,
) -> tuple[Any, Findings]:
    """`speed_field`, with its notes. `count` is told the number of cells first, and may raise."""
    xarray = import_extra("xarray", "netcdf")
    router = router_of(hull, drive, method, coefficients, **options)
    if isinstance(chart, str | Path):
        chart = open_chart(Path(chart).expanduser())
    if not isinstance(chart, xarray.Dataset):
        raise InputError("Give the chart as an xarray.Dataset, or as the name of a NetCDF file.")
    fills = tuple(np.ravel(fill_value).astype(float))
    ice = chart_ice(
        chart, thickness, concentration, concentration_units, fills, thickness_over, count
    )
    if ice.cover and ice.cover.array.name and ice.fixed_cover is None and not router.pack.pack_ice:
        raise router.no_pack_method()
    pack = ice.cover is not None and router.pack.pack_ice
    found = Findings(
        router,
        ice,
        notes=[*ice.notes.assumptions, *router.assumptions(_USUAL_THICKNESS, pack)],
        doubts=list(unique(hull.warnings, standing_doubts(router), ice.notes.warnings)),
    )
    arrays = xarray.apply_ufunc(
        found.solve,
        *_on_same_chunks(xarray, [layer.array for layer in ice.layers], ice.categories),
        input_core_dims=[[d for d in ice.categories if d in one.array.dims] for one in ice.layers],
        output_core_dims=[()] * len(router.fields),
        dask="parallelized",
        output_dtypes=[float] * len(router.fields),
        keep_attrs=True,
    )
    field = _dataset(xarray, hull, dict(zip(router.fields, arrays, strict=True)), (), ())
    return _with_grid(field, chart, ice.layers), found


def table_dataset(hull: Hull, table: RouteTable, thickness: Floats, cover: Floats | None) -> Any:
    """A table on the axes (thickness, concentration), or on thickness alone."""
    xarray = import_extra("xarray", "netcdf")
    axes = {"thickness": (thickness, {"standard_name": "sea_ice_thickness", "units": "m"})}
    if cover is not None:
        axes["concentration"] = cover, {"standard_name": "sea_ice_area_fraction", "units": "1"}
    coordinates = {name: (name, np.ravel(axis), about) for name, (axis, about) in axes.items()}
    shape = [axis.size for axis, _ in axes.values()]
    fields = {
        name: xarray.DataArray(values.reshape(shape), coordinates, list(axes))
        for name in VARIABLES
        if (values := getattr(table, name)) is not None
    }
    dataset = _dataset(xarray, hull, fields, table.assumptions, table.warnings)
    # CF wants a coordinate in order, with no repeats and no fill value.
    dataset = dataset.drop_duplicates(list(axes)).sortby(list(axes))
    for name in axes:
        dataset[name].encoding["_FillValue"] = None
    return dataset


def _on_same_chunks(xarray: Any, arrays: list[Any], whole: tuple[Any, ...]) -> Sequence[Any]:
    if not any(array.chunks for array in arrays):
        return arrays
    return xarray.unify_chunks(*(a.chunk({d: -1 for d in whole if d in a.dims}) for a in arrays))


def _usual_doubts(router: Router, pack: bool) -> tuple[str, ...]:
    covers = np.append(np.linspace(0, 1, 11) if pack and router.pack.pack_ice else [], np.inf)
    return router.solve(_USUAL_THICKNESS[:, None], covers)[1]


def _dataset(
    xarray: Any, hull: Hull, fields: Mapping[str, Any], notes: Sequence[str], doubts: Sequence[str]
) -> Any:
    variables = {}
    for key, array in fields.items():
        name, units, title = VARIABLES[key]
        array.attrs, array.encoding = {"units": units, "long_name": title}, {}
        variables[name] = array
    variables["speed"].attrs["standard_name"] = "platform_speed_wrt_sea_water"
    about = {
        "Conventions": "CF-1.8",
        "title": f"Attainable speed in ice: {hull.name}",
        "source": f"hullice {hullice.__version__}",
    }
    return xarray.Dataset(variables, attrs=about | _texts(notes, doubts))


def _texts(notes: Sequence[str], doubts: Sequence[str]) -> dict[str, str]:
    return {k: "\n".join(v) for k, v in (("assumptions", notes), ("warnings", doubts)) if v}


def _with_grid(field: Any, chart: Any, layers: list[Layer]) -> Any:
    """Add what places the cells on the Earth: projection, cell bounds, latitude and longitude."""
    stated = ((layer.array.encoding | layer.array.attrs).get("grid_mapping") for layer in layers)
    mapping = next((str(text) for text in stated if text), "")
    # CF's long form names each projection with its coordinates: "crs: x y wgs84: lat lon".
    mappings = re.findall(r"[^\s:]+", mapping)
    if mappings and mappings[0] in chart.variables:
        for array in field.data_vars.values():
            array.attrs["grid_mapping"] = mapping
    bounds = [(axis.attrs | axis.encoding).get("bounds") for axis in field.coords.values()]
    places = [
        name
        for name, array in chart.data_vars.items()
        if str(array.attrs.get("standard_name", name)).lower()
        in ("latitude", "longitude", "lat", "lon")
        and {*array.dims} <= {*field.dims}
    ]
    kept = [n for n in (*mappings, *bounds, *places) if n in chart.variables and n not in field]
    return field.assign({name: chart[name].variable for name in kept}).set_coords(places)
