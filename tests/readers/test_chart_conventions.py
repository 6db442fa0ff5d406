"""A chart means what the CF conventions say."""

import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose

from hullice import HulliceError
from hullice.readers.chart import open_chart
from hullice.readers.chart_ice import chart_ice

xr = pytest.importorskip("xarray")

COVER = np.array([[0, 0.5, 0.8, 0.9, 0]])
FLOES = np.array([[0, 2, 1.5, 1, 0.0]])
LAND = np.array([[0, 0, 0, 0, 1]])
GRID = ("y", "x")


def chart(**others):
    return xr.Dataset({"sithick": (GRID, FLOES), "siconc": (GRID, COVER)} | others)


def read(chart):
    ice = chart_ice(chart, None, None, None, (), None)
    return *ice.cells(*(layer.array.values for layer in ice.layers)), ice.notes.warnings


def flags(meanings, **numbers):
    return {"flag_meanings": meanings} | {f"flag_{key}": value for key, value in numbers.items()}


MASKS = {
    "values": ("surface", 3 + LAND, flags("ocean land", values=[3, 4])),
    "bits": ("status", 8 + 5 * LAND, flags("land lake calm land_spill_over", masks=[1, 2, 4, 8])),
    "bits as text": ("mask", 1 + LAND, flags("water land", masks="1b, 2b")),
    "both": ("status", 7 - LAND, flags("sea land landfast", masks=[3] * 3, values=[1, 2, 3])),
    "land": ("lsm", 0.1 + 0.8 * LAND, {"standard_name": "land_binary_mask"}),
    "percent": ("sftlf", 20 + 80 * LAND, {"standard_name": "land_area_fraction", "units": "%"}),
    "sea": ("mask", 1 - LAND, {"standard_name": "sea_binary_mask"}),
    "in words": ("mask", 1 - LAND, {"long_name": "Land-sea mask: 1 = sea ; 0 = land"}),
    "in words, turned": ("mask", LAND, {"comment": "land=1, sea=0"}),
    "ROMS": ("mask_rho", 1.0 - LAND, {"option_0": "land", "option_1": "water"}),
    "NEMO": ("tmask", 1 - LAND, {}),
}


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("kind", MASKS)
def test_land_is_no_open_water(kind, lazy):
    name, *mask = MASKS[kind]
    given = chart(**{name: (GRID, *mask)})
    thickness, cover, doubts = read(given.chunk(x=2) if lazy else given)
    assert_allclose(thickness, np.where(LAND, np.nan, FLOES))
    assert_allclose(cover, np.where(LAND, np.nan, COVER))
    assert not doubts


def test_a_mask_serves_every_time_and_only_its_surface_counts():
    given = chart().expand_dims(time=2)
    given["tmask"] = ("depth", *GRID), [1 - LAND, 0 * LAND]
    given["umask"] = GRID, 0 * LAND, {"comment": "0 = land, 1 = ocean"}
    assert_allclose(read(given)[1], [np.where(LAND, np.nan, COVER)] * 2)


def test_a_flag_for_no_data_is_for_the_variable_that_names_it():
    given = chart(status=(GRID, LAND, flags("nominal missing", values=[0, 1])))
    assert_allclose(read(given)[1], COVER)
    given.siconc.attrs["ancillary_variables"] = "error status"
    assert_allclose(read(given)[1], np.where(LAND, np.nan, COVER))


def test_a_mask_that_does_not_say_which_is_land_is_warned_of():
    _, cover, (doubt,) = read(chart(landmask=(GRID, LAND)))
    assert_allclose(cover, COVER)
    assert "'landmask'" in doubt


@pytest.mark.parametrize(
    "about",
    [
        {"cell_methods": "time: point area: mean"},
        {"cell_methods": "area: time: mean (interval: 1 hr)"},
        {"long_name": "average ice thickness in cell"},
    ],
)
def test_a_mean_over_the_cell(about):
    assert_allclose(read(chart(sithick=(GRID, FLOES * COVER, about)))[0], FLOES)


@pytest.mark.parametrize(
    "bounds", [{"valid_range": np.int16([-500, 500])}, {"valid_max": np.int16(500)}]
)
def test_a_negative_scale(bounds):
    packed = np.int16([[500, 0, -300, -400, 900]])
    about = {"scale_factor": -0.001, "add_offset": 0.5} | bounds
    cover = read(chart(siconc=(GRID, packed, about)))[1]
    assert_allclose(cover, np.where(LAND, np.nan, COVER), atol=1e-6)


def test_usual_names_in_another_spelling():
    thickness, cover, _ = read(chart().rename(sithick="SeaIceThickness", siconc="IceConc"))
    assert_allclose([thickness, cover], [FLOES, COVER])


@pytest.mark.parametrize("mapping", ["crs", "crs: x y", "crs: x y wgs84: lat lon"])
def test_the_projection_is_kept(cli, tmp_path, mapping):
    given = chart(crs=0, wgs84=0, lat=(GRID, COVER), lon=(GRID, COVER), tmask=(GRID, 1 - LAND))
    given.sithick.attrs["grid_mapping"] = mapping
    given.to_netcdf(tmp_path / "a.nc")
    assert (
        cli("table", "tanker", "--chart", tmp_path / "a.nc", "--out", tmp_path / "b.nc").status == 0
    )
    with xr.open_dataset(tmp_path / "b.nc") as field:
        assert field.speed.grid_mapping == mapping
        assert "crs" in field
        assert ("wgs84" in field) == ("wgs84" in mapping)


@pytest.mark.parametrize(("side", "out"), [(4000, "b.csv"), (40_000, "b.nc"), (4_000_000, "b.nc")])
def test_cells_are_counted_before_any_is_read(cli, tmp_path, monkeypatch, side, out):
    with pytest.importorskip("h5netcdf").File(tmp_path / "a.nc", "w") as file:
        file.dimensions = {"y": side, "x": side}
        for name in ("sithick", "siconc", "tmask"):
            file.create_variable(name, GRID, "f4", chunks=(1000, 1000))
    monkeypatch.setattr("hullice.readers.chart_ice.masked", pytest.fail)
    outcome = cli("table", "tanker", "--chart", tmp_path / "a.nc", "--out", tmp_path / out)
    assert outcome.refused(f"{side**2:,}")


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("a.tif", b"II*\0\x08", "GeoTIFF"),
        ("a.nc", b"MM\0+\0\x08", "GeoTIFF"),
        ("a.shp", b"\0\0\x27\x0a", "SIGRID-3"),
        ("a.grb2", b"GRIB\0\0", "GRIB"),
    ],
)
def test_other_formats_are_named(tmp_path, name, content, kind):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(HulliceError, match=f"{kind}.*NetCDF"):
        open_chart(tmp_path / name)


def test_a_packed_shapefile_is_named(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in ("week.SHP", "week.DBF", "week.xml"):
            archive.writestr(name, "?")
    with pytest.raises(HulliceError, match="SIGRID-3"):
        open_chart(tmp_path / "a.zip")
