"""A result as a Dataset that has been through a NetCDF file."""

import xarray as xr


def stored(result, folder):
    dataset = result.to_dataset()
    dataset.to_netcdf(folder / "result.nc", engine="h5netcdf")
    again = xr.load_dataset(folder / "result.nc", engine="h5netcdf", decode_timedelta=False)
    xr.testing.assert_equal(again, dataset)
    return again
