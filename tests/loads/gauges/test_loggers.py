"""Generated records, in the layouts of the loggers' own programs."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from analytic import write_rows
from pytest import approx
from records import Load, record, rows
from workbooks import Formatted, write_book

from hullice import HulliceWarning
from hullice.loads import measured_loads, rosette_stresses

LOADS = (Load(10, 4, 0, 80), Load(31, 6, 0, 150))
TIME, STRAIN = record(LOADS, seconds=60, rate=10, gauges=1)
TITLES, *BODY = rows(TIME, STRAIN)
START = datetime(2012, 2, 22, 19)


@pytest.fixture
def write(tmp_path):
    return lambda table, name="record.txt", **how: write_rows(tmp_path / name, table, **how)


def check(result):
    assert [e.peak_stress / 1e6 for e in result.events] == approx([80, 150], abs=2)
    assert [e.peak_time for e in result.events] == approx([12, 34], abs=0.4)
    return " ".join(result.warnings)


def scaled(factor):
    return [[row[0], *(f"{float(cell) * factor:.6E}" for cell in row[1:])] for row in BODY]


def commas(table):
    return [[cell.replace(".", ",") for cell in row] for row in table]


@pytest.mark.parametrize("time_last", [False, True])
@pytest.mark.parametrize("settings", [False, True])
def test_catman(write, settings, time_last):
    titles = ["Time  1 - default sample rate", *TITLES[1:]]
    table = [titles, ["s", *["µm/m"] * 3]]
    if settings:
        table[0] = [f"{title} CH={n}" for n, title in enumerate(titles, 1)]
        table += [["T0 =22.02.2012 19:00:00"] * 4, ["dt =100 ms"] * 4, ["0", "2,1", "2,1", "2,1"]]
        table += [["Serial No. 9", "Bridge a", "Bridge b", "Bridge c"], ["7"] * 4, []]
    table = [row[time_last:] + row[:time_last] for row in table + commas(BODY)]
    above = ["HBM_CATMAN_DATAFILE_40", "", "22.02.2012", "19:00", "CHANNELS: 4", "SEPARATOR: 9", ""]
    path = write([[line] for line in above] + table, delimiter="\t", encoding="cp1252", end="\r\n")
    assert check(result := measured_loads(path)) == ""
    assert result.samples == len(BODY)


def test_toa5_with_its_gps_table(write):
    def toa5(name, titles, units, body):
        head = ["TOA5", "Ship", "CR3000", "1031", "CR3000.Std.32", "CPU:Ice.CR3", "4062", "Fast"]
        above = [head, ["TIMESTAMP", "RECORD", *titles], ["TS", "RN", *units]]
        above += [["", "", *["Smp"] * len(units)]]
        data = [
            [f'"{START + timedelta(seconds=float(time))}"', str(n), *cells]
            for n, (time, *cells) in enumerate(body)
        ]
        return write([[f'"{cell}"' for cell in row] for row in above] + data, name)

    gps = toa5("gps.dat", ["SOG"], ["m/s"], [[t, "2.5"] for t in range(60)])
    result = measured_loads(toa5("a.dat", TITLES[1:], ["mm/m"] * 3, scaled(1e-3)), gps=gps)
    assert check(result) == ""
    assert [event.speed for event in result.events] == approx([2.5, 2.5])


def labview(body, unit="Strain"):
    above = [["LabVIEW Measurement", ""], ["Writer_Version", "2"], ["Time", "19:00:00.0"]]
    above += [["***End_of_Header***", ""], ["", ""], ["Channels", "3", "", "", ""]]
    settings = {"Samples": "600", "Date": "2012/02/22", "Time": "19:00:00.0", "Y_Unit_Label": unit}
    settings |= {"X_Dimension": "Time", "X0": "0.0E+0", "Delta_X": "0.100000"}
    above += [[key, *[value] * 3, ""] for key, value in settings.items()]
    return [*above, ["***End_of_Header***", "", "", ""], ["X_Value", *TITLES[1:], "Comment"], *body]


@pytest.mark.parametrize(("delimiter", "marks"), [("\t", list), ("\t", commas), (",", list)])
def test_labview(write, delimiter, marks):
    body = scaled(1e-6)
    body[0].append("ice ahead")
    assert check(measured_loads(write(marks(labview(body)), delimiter=delimiter))) == ""


@pytest.mark.parametrize(("delimiter", "marks"), [("\t", list), ("\t", commas), (",", list)])
def test_labview_with_a_step_and_no_times(write, delimiter, marks):
    path = write(marks(labview([["", *row[1:]] for row in scaled(1e-6)])), delimiter=delimiter)
    path.write_bytes(path.read_bytes().rstrip())
    assert check(measured_loads(path, chunk_bytes=5000)) == ""


def test_days_with_a_thousands_mark(write):
    body = [[f"{40961.5 + float(t) / 86400:,.9f}", *cells] for t, *cells in BODY[::10]]
    check(measured_loads(write([TITLES, *body], delimiter="\t")))


@pytest.mark.parametrize("day", [40961, 0])
@pytest.mark.parametrize("every", [1, 10])
def test_a_spreadsheets_days(write, day, every):
    body = [[f"{day + (19 * 3600 + float(t)) / 86400:.9f}", *cells] for t, *cells in BODY[::every]]
    check(result := measured_loads(write([TITLES, *body])))
    onset = "10.200" if every == 1 else "11.000"  # the first sample after 10.16 s
    assert result.events[0].timestamp == "2012-02-22T" * bool(day) + f"19:00:{onset}"


def test_seconds_of_the_day_are_no_days(write):
    body = [[f"{40961 + float(t):.2f}", *cells] for t, *cells in BODY]
    assert measured_loads(write([TITLES, *body])).events[0].peak_time == approx(40973, abs=0.4)


@pytest.mark.parametrize(
    ("caption", "factor"),
    [
        (["# Strains in mm/m"], 1e-3),
        (["Bow record; all values are in m/m."], 1e-6),
        (["Units:", "mm/m"], 1e-3),
        (["Strain data (strain)"], 1e-6),
        (["Strain gauge error (%): 1"], 1),
    ],
)
def test_the_strains_unit_in_a_caption(write, caption, factor):
    assert check(measured_loads(write([caption, TITLES, *scaled(factor)]))) == ""


def test_other_units_in_a_caption(cli, write):
    body = [[f"{1000 * float(t):.0f}", *cells, "3"] for t, *cells in BODY]
    result = measured_loads(write([["# time in ms; speed in m/s"], [*TITLES, "speed"], *body]))
    assert (check(result), result.events[0].speed) == ("", approx(3))
    assert cli("gauges", write([["# Units: mV/V"], TITLES, *BODY])).refused("mv/v")


@pytest.mark.parametrize(
    ("layout", "how"),
    [
        (lambda body: [TITLES, *body], {}),
        (lambda body: [TITLES, *body], {"end": ",\n"}),
        (lambda body: [TITLES, *body], {"delimiter": " "}),
        (lambda body: labview(body, "microstrain"), {"delimiter": "\t"}),
    ],
)
def test_a_cell_too_many_is_refused(cli, write, layout, how):
    body = [list(row) for row in BODY]
    body[300][1:2] = body[300][1].split(".")
    table = layout(body)
    line = table.index(body[300]) + 1
    assert cli("gauges", write(table, **how)).refused(f"Line {line} ", "too many")


def test_microstrain_given_as_strain(write):
    titles = ["time", *(f"{title} [m/m]" for title in TITLES[1:])]
    assert "read as microstrain" in check(measured_loads(write([titles, *BODY])))
    with pytest.warns(HulliceWarning, match="microstrain"):
        rosette_stresses([1e-3, 500], 175e-6, -150e-6)


def test_a_masked_strain_gives_no_stress():
    strain = np.ma.array([1e-3, -9999], mask=[False, True])
    assert rosette_stresses(strain, strain, strain)[2] == approx([206e6 / 0.7, np.nan], nan_ok=True)


@pytest.mark.parametrize("suffix", ["_Avg", "_Smp", " (mean)", "_avg [µm/m]"])
def test_a_loggers_suffix(write, suffix):
    titles = [TITLES[0], *(title + suffix for title in TITLES[1:]), "Speed_Avg"]
    above = [titles, ["s", "", "", "", "m/s"]]
    result = measured_loads(write(above + [[*row, "2.5"] for row in BODY]))
    assert check(result) == ""
    assert [event.speed for event in result.events] == approx([2.5, 2.5])


def test_a_sample_is_taken_before_its_statistics(write):
    titles = [title + suffix for suffix in ("_Max", "_Avg", "_Smp") for title in TITLES[1:]]
    body = [[row[0], *["7"] * 6, *row[1:]] for row in BODY]
    assert check(measured_loads(write([[TITLES[0], *titles], *body]))) == ""


@pytest.mark.parametrize(
    "between",
    [["", "Avg", "Avg", "Avg"], ["clock", "web", "web", "web"], ["1", "2.1", "2.1", "2.1"]],
)
def test_units_in_a_later_row_of_the_header(write, between):
    above = [TITLES, between, ["s", *["mm/m"] * 3]]
    assert check(result := measured_loads(write(above + scaled(1e-3)))) == ""
    assert result.samples == len(BODY)


def test_units_in_a_workbooks_number_formats(tmp_path):
    body = [
        [float(t), *(Formatted(float(c), '0.0" mm/m"', "") for c in r)] for t, *r in scaled(1e-3)
    ]
    assert check(measured_loads(write_book(tmp_path / "a.xlsx", [TITLES, *body]))) == ""
