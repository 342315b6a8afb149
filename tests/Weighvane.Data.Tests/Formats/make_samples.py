#!/usr/bin/env python3
"""Writes the synthetic files in Samples/ with the reference libraries, so that our readers are tested on bytes that we did not write.

Needs netCDF4 and NumPy, and ecCodes' grib_filter with its sample files. Every value is its own position in the variable, unless said otherwise.
"""

import subprocess
import tempfile
from pathlib import Path

import netCDF4
import numpy as np

SAMPLES = Path(__file__).parent / "Samples"
NORTH, EAST = {"units": "degrees_north"}, {"units": "degrees_east"}
DAYS = {"units": "days since 2000-01-01"}


def write(name: str, dimensions: dict, variables: dict, form: str = "NETCDF3_CLASSIC", **attributes) -> None:
    """Each variable is (dimensions, type, values or None, attributes[, options])."""
    with netCDF4.Dataset(SAMPLES / name, "w", format=form) as file:
        file.setncatts(attributes)
        for dimension, length in dimensions.items():
            file.createDimension(dimension, length)
        for key, (along, kind, values, attrs, *options) in variables.items():
            variable = file.createVariable(key, kind, along.split(), fill_value=attrs.get("_FillValue"), **(options[0] if options else {}))
            variable.set_auto_maskandscale(False)
            variable.setncatts({k: v for k, v in attrs.items() if k != "_FillValue"})
            values = np.arange(np.prod(variable.shape)).reshape(variable.shape) if values is None else np.array(values, dtype=object if kind is str else None)
            variable[tuple(slice(n) for n in values.shape) or ...] = values


def grib(name: str, sample: str, grid: str, messages: list[str]) -> None:
    rules = grid + "".join(f"{keys} set values = {{{', '.join(str(10.0 * i + j) for j in range(6))}}}; write; " for i, keys in enumerate(messages))
    with tempfile.NamedTemporaryFile("w") as script:
        script.write(rules)
        script.flush()
        subprocess.run(["grib_filter", "-o", SAMPLES / name, script.name, f"/usr/share/eccodes/samples/{sample}.tmpl"], check=True)


grid = {"time": ("time", "f8", [0, 1], DAYS), "lat": ("lat", "f4", [20.1, 10.1], NORTH), "lon": ("lon", "f4", [0, 10, 350], EAST)}
for label, form in {"cdf1": "NETCDF3_CLASSIC", "cdf2": "NETCDF3_64BIT_OFFSET", "cdf5": "NETCDF3_64BIT_DATA", "hdf5": "NETCDF4"}.items():
    write(f"grid-{label}.nc", {"time": None, "lat": 2, "lon": 3}, grid | {"t": ("time lat lon", "i2", None, {"units": "K"})}, form)
sizes = {"time": 2, "lat": 2, "lon": 3}
write("grid-big-endian.nc", sizes, grid | {
    "time": ("time", ">f8", [0, 1], DAYS, {"endian": "big"}),
    "t": ("time lat lon", ">f4", None, {"units": "K", "_FillValue": np.float32(-9), "empty": np.array([], "f4")}, {"endian": "big", "zlib": True, "fletcher32": True}),
}, "NETCDF4")
write("grid-time-last.nc", sizes | {"height": 1}, grid | {"t": ("lon height lat time", "f4", np.arange(12).reshape(2, 2, 1, 3).transpose(3, 2, 1, 0), {"units": "K"})})
write("large-chunks.nc", {"time": 8, "lat": 600, "lon": 1200}, {
    "time": ("time", "i4", None, DAYS), "lat": ("lat", "f8", np.linspace(-60, 60, 600), NORTH), "lon": ("lon", "f8", np.arange(1200) / 4, EAST),
    "t": ("time lat lon", "f4", np.arange(8)[:, None, None] + np.zeros((600, 1200)), {}, {"zlib": True, "complevel": 9, "chunksizes": (2, 600, 1200)}),
}, "NETCDF4")
write("packed.nc", {"time": 4}, {
    "time": ("time", "f8", [17522904, 17522928, 17522952, 17522976], {"units": "hours since 1-1-1 00:00:0.0"}),
    "t": ("time", "i2", [100, -32767, 32766, -100], {"scale_factor": 0.5, "add_offset": 273.0, "_FillValue": np.int16(-32767), "missing_value": np.int16(32766)}),
})
write("packed-range.nc", {"time": 4}, {
    "time": ("time", "f8", None, DAYS), "t": ("time", "i2", [100, 20_000, -9999, -100], {"scale_factor": 0.1, "valid_range": np.int16([-15_000, 15_000]), "missing_value": -999.9}),
})
write("short-bounds.nc", {"time": 2, "bnds": 2}, {
    "time": ("time", "f8", [3, 10], DAYS | {"bounds": "time_bnds"}), "time_bnds": ("time bnds", "f8", [[0, 6], [7, 13]], {}), "t": ("time", "f4", None, {}),
})
write("unnamed-stations.nc", {"time": 2, "station": 2}, {
    "time": grid["time"], "lat": ("station", "f8", [37, 51], NORTH), "lon": ("station", "f8", [-120, 7], EAST), "t": ("station time", "f4", None, {"coordinates": "lat lon"}),
})
write("cfgrib-accumulated.nc", {"step": 2}, {
    "time": ("", "f8", 0, DAYS | {"standard_name": "forecast_reference_time"}), "step": ("step", "f8", [24, 48], {"units": "hours"}),
    "tp": ("step", "f4", None, {"coordinates": "time", "GRIB_stepType": "accum"}),
})
write("zone.nc", {"time": 2}, {"time": ("time", "f8", [0, 1], {"units": "days since 2000-01-01 00:00:00 +10:00"}), "t": ("time", "f4", None, {})})
write("partly-written.nc", {"time": None}, {"time": ("time", "f8", [0, 1, 2], DAYS), "t": ("time", "f4", [5, 6], {})}, "NETCDF4")
for label, form, names in (("classic", "NETCDF3_CLASSIC", ("station length", "S1", netCDF4.stringtochar(np.array(["06", "Koeln"], "S8")), {})), ("hdf5", "NETCDF4", ("station", str, ["06", "Koeln"], {}))):
    write(f"stations-{label}.nc", {"time": 2, "station": 2, "length": 8}, {
        "time": grid["time"], "station_name": names, "lat": ("station", "f8", [37, 51], NORTH), "lon": ("station", "f8", [-120, 7], EAST), "t": ("station time", "f4", None, {}),
    }, form)
months = {"units": "months since 1960-01-01", "calendar": "360"}
write("iri.nc", {"S": 2, "L": 2, "M": 2}, {
    "S": ("S", "f4", [376, 388], months), "L": ("L", "f4", [2.5, 3.5], {"units": "months", "pointwidth": 3.0}), "M": ("M", "f4", [1, 2], {}), "prec": ("S L M", "f4", None, {}),
})
write("iri-observed.nc", {"T": 2}, {"T": ("T", "f4", [378.5, 390.5], months | {"pointwidth": 3.0}), "prec": ("T", "f4", None, {})})
write("cds.nc", {"number": 2, "forecast_reference_time": 1, "forecastMonth": 2}, {
    "number": ("number", "i4", [0, 1], {}), "forecast_reference_time": ("forecast_reference_time", "f8", [0], DAYS), "forecastMonth": ("forecastMonth", "i4", [1, 2], {"units": "1"}),
    "valid_time": ("forecast_reference_time forecastMonth", "f8", [[31, 60]], DAYS), "t2m": ("number forecast_reference_time forecastMonth", "f4", None, {}),
})
write("cfgrib-monthly.nc", {"step": 2}, {
    "time": ("", "f8", 0, DAYS | {"standard_name": "forecast_reference_time"}), "step": ("step", "f8", [744, 1440], {"units": "hours"}),
    "valid_time": ("step", "f8", [31, 60], DAYS | {"standard_name": "time"}), "t2m": ("step", "f4", None, {"coordinates": "time valid_time"}),
})
write("pycpt.nc", {"T": 2}, {
    "T": ("T", "f8", [212, 577], DAYS), "S": ("T", "f8", [121, 486], DAYS), "Ti": ("T", "f8", [152, 517], DAYS), "Tf": ("T", "f8", [273, 638], DAYS), "prec": ("T", "f4", None, {}),
})
write("dcpp.nc", {"time": 2, "bnds": 2}, {
    "time": ("time", "f8", [15, 45], {"units": "days since 2005-01-01", "calendar": "360_day", "bounds": "time_bnds"}),
    "time_bnds": ("time bnds", "f8", [[0, 30], [30, 60]], {}), "tas": ("time", "f4", None, {}),
}, "NETCDF4_CLASSIC", sub_experiment_id="s2004", variant_label="r3i1p1f2", source_id="Sample-1")
write("rough-bounds.nc", {"time": 2, "bnds": 2}, {
    "time": ("time", "f8", [15.5, 45], DAYS | {"bounds": "time_bnds"}), "time_bnds": ("time bnds", "f8", [[0.75, 30.25], [30.25, 59.75]], {}), "tas": ("time", "f4", None, {}),
}, sub_experiment_id="s1999")
write("levels.nc", {"time": 2, "level": 2}, {"time": grid["time"], "level": ("level", "i4", [500, 850], {}), "z": ("time level", "f4", None, {}), "t": ("time level", "f4", None, {})})
write("time-and-lead.nc", {"time": 2, "lead": 2}, {"time": grid["time"], "lead": ("lead", "i4", [1, 2], {"units": "days"}), "t": ("time lead", "f4", None, {})})
with netCDF4.Dataset(SAMPLES / "terabyte.nc", "w") as file:
    for dimension, length in {"time": 25_000, "lat": 2500, "lon": 4000}.items():
        file.createDimension(dimension, length)
    file.createVariable("t", "f4", ("time", "lat", "lon"), chunksizes=(1, 100, 100))

corners = (
    "set Ni = 3; set Nj = 2; set latitudeOfFirstGridPointInDegrees = 20; set latitudeOfLastGridPointInDegrees = 10; set longitudeOfFirstGridPointInDegrees = 0; "
    "set longitudeOfLastGridPointInDegrees = 20; set iDirectionIncrementInDegrees = 10; set jDirectionIncrementInDegrees = 10; set bitsPerValue = 16; set dataDate = 20200101; set dataTime = 0; "
)
for packing in ("simple", "ccsds", "jpeg", "complex_spatial_differencing"):
    members = [f'set number = {number}; set step = {step}; set packingType = "grid_{packing}";' for step in (24, 48) for number in (0, 1)]
    grib(f"ensemble-{packing.split('_')[0]}.grib", "regular_ll_sfc_grib2", corners + "set productDefinitionTemplateNumber = 1; set typeOfProcessedData = 4; set values = {1, 2, 3, 4, 5, 6};", members)
grib("lagged.grib", "regular_ll_sfc_grib1", corners + 'set localDefinitionNumber = 12; set marsStream = "msmm"; set marsType = "fcmean"; set indexingDate = 20200101; set indexingTime = 0; set verifyingMonth = 202002;',
     ["set number = 0;", "set dataDate = 20191225; set number = 1;"])
