"""A workbook is read as its author sees it, in every format and packaging."""

import datetime as dt
import re
import zipfile

import numpy as np
import pytest
from analytic import CONVEX
from pytest import approx
from workbooks import Formatted, write_book

from hullice import HulliceError
from hullice.modeltest import read_runs
from hullice.performance import Propulsion
from hullice.performance.routing.legs import legs_of
from hullice.readers.formats import read_shape
from hullice.readers.shapes import TableOptions
from hullice.readers.source import open_source

X, Z, Y = CONVEX.offsets(waterline_step=1.25)
GRID = [["x", *Z.tolist()], *np.c_[X, Y].tolist()]
HEADER = ["name", "distance_nm", "thickness_m", "concentration"]
LEGS = [HEADER, ["A", 30, 0.8, 0.9], ["B", 45, 0.6, 0.7], ["C", 12, 0.4, 0.5]]


@pytest.fixture(params=["xlsx", "xls", "ods"])
def book(request, tmp_path):
    return lambda rows, **layout: write_book(tmp_path / f"a.{request.param}", rows, **layout)


def shape_of(path):
    with open_source(path) as source:
        return read_shape(source, TableOptions())


def changed(rows, row, column, cell):
    rows = [list(cells) for cells in rows]
    rows[row - 1][column - 1] = cell
    return rows


def repacked(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = [change(name, archive.read(name)) for name in archive.namelist()]
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts:
            archive.writestr(name, data)
    return path


def test_a_merged_cell_fills_its_range(book):
    rows = [HEADER, ["A", 30, 0.8, 0.9], ["B", 45], ["C", 12, 0.4]]
    legs = legs_of(book(rows, merged=[(2, 3, 3, 3), (2, 4, 4, 4)]))
    assert legs.thickness == approx([0.8, 0.8, 0.4])
    assert legs.cover == approx([0.9] * 3)


def test_merged_titles_and_conditions(book):
    rows = [["Speed and resistance, by thickness"], ["condition", "speed", "thickness", "force"]]
    rows += [[None, "m/s", "mm", "N"], ["presawn", 0.2, 30, 25], [None, 0.4, None, 35]]
    runs = read_runs(book(rows, merged=[(1, 1, 1, 4), (2, 1, 3, 1), (4, 1, 5, 1), (4, 3, 5, 3)]))
    assert runs.condition.tolist() == ["presawn"] * 2
    assert runs.thickness == approx([0.03, 0.03])


def test_cells_that_are_merged_only_to_be_larger_count_once(book):
    rows = [HEADER, ["A", 30, 0.8, 0.9], [], ["B", 45, 0.6, 0.7]]
    legs = legs_of(book(rows, merged=[(2, column, 3, column) for column in range(1, 5)]))
    assert legs.names == ["A", "B"]


def test_a_leg_that_is_merged_beside_two_rows_of_remarks_is_sailed_once(book):
    rows = [[*HEADER, "remark"], [*LEGS[1], "Ridged"], [*[None] * 4, "By day only"], LEGS[2]]
    legs = legs_of(book(rows, merged=[(2, column, 3, column) for column in range(1, 5)]))
    assert legs.names == ["A", "B"]


def test_legs_that_share_a_merged_distance_are_warned_of(book):
    legs = legs_of(book(changed(LEGS, 3, 2, None), merged=[(2, 2, 3, 2)]))
    assert legs.names == ["A", "B", "C"]
    assert any("Row 3 shares a merged distance" in text for text in legs.notes.warnings)


def test_a_parallel_body_may_be_merged_both_ways(book):
    rows = [["x", 0, 2, 4], [0, 3, 4, 4.5], [20, 4, 5], [40, 4], [60, 3, 4, 4.5]]
    offsets = shape_of(book(rows, merged=[(3, 3, 4, 4)]))
    assert offsets.half_breadths[1:3].tolist() == [[4, 5, 5]] * 2
    assert not offsets.warnings


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#REF!"])
def test_an_error_is_refused(book, error):
    for column in (2, 3, 4):
        with pytest.raises(HulliceError, match=f"row 3, column {column}.*error {error}"):
            legs_of(book(changed(LEGS, 3, column, error)))
    for column in (1, 2):
        with pytest.raises(HulliceError, match=f"row 5, column {column}.*error {error}"):
            shape_of(book(changed(GRID, 5, column, error)))


def test_an_error_that_is_not_used_does_no_harm(book):
    assert legs_of(book([[*HEADER, "eta"], [*LEGS[1], "#REF!"]])).names == ["A"]


def test_a_date_is_called_a_date(book):
    with pytest.raises(HulliceError, match=r"a date, 2024-09-10.*9/10"):
        legs_of(book(changed(LEGS, 2, 4, dt.date(2024, 9, 10))))


@pytest.mark.parametrize("cell", ["10-Sep", "09. Okt", "Sep-10", "09.10.2024", "#N/A"])
def test_dates_and_errors_are_still_known_in_csv(tmp_path, cell):
    (path := tmp_path / "a.csv").write_text(f"distance,thickness,concentration\n5,1,{cell}\n")
    with pytest.raises(HulliceError, match=r"holds (a date|the error)"):
        legs_of(path)


def test_a_unit_in_a_number_format_counts(book):
    cells = [
        Formatted(18.52, '0.0" km"', "18.5 km"),
        Formatted(80, "0\\ \\c\\m", "80 cm"),
        Formatted(0.9, "0%", "90%"),
        Formatted(2, '0"/nm"', "2/nm"),
        Formatted(4, '#,##0.0\\ [$m];[Red]-0.0" m"', "4,0 m"),
    ]
    legs = legs_of(book([["distance", "thickness", "concentration", "ridges", "keel"], cells]))
    found = [legs.distance, legs.thickness, legs.cover, legs.ridges, legs.keel]
    assert np.ravel(found) == approx([18520, 0.8, 0.9, 2 / 1852, 4])
    assert not legs.notes.assumptions


@pytest.mark.parametrize(("value", "code"), [(8, '0"/10"'), (0.8, "?/10")])
def test_tenths_in_a_number_format(book, value, code):
    assert legs_of(book(changed(LEGS, 2, 4, Formatted(value, code, "8/10")))).cover[0] == 0.8


def test_an_unknown_unit_in_a_number_format_needs_one_in_the_title(book):
    cell = Formatted(30, '0" mpk"', "30 mpk")
    assert legs_of(book(changed(LEGS, 2, 2, cell))).distance[0] == 30 * 1852
    with pytest.raises(HulliceError, match="30 mpk"):
        legs_of(book([["distance", "thickness"], [cell, 1]]))


def test_hidden_rows_and_columns_are_warned_of(book):
    (doubt,) = legs_of(book(LEGS, hidden_rows=[3], hidden_columns=[4])).notes.warnings
    assert "hidden" in doubt
    assert "row 3, column 4" in doubt
    assert "row 4" in shape_of(book(GRID, hidden_rows=[4])).warnings[0]
    thrust = [["speed_kn", "thrust_kN"], [0, 900], [8, 500], [16, 0]]
    assert "row 3" in Propulsion(thrust_table=book(thrust, hidden_rows=[3])).warnings[0]
    runs = [["condition", "speed_m_s", "resistance_N"], ["open", 1, 5], ["open", 2, 20]]
    assert "row 2" in read_runs(book(runs, hidden_rows=[2])).warnings[0]


def test_hidden_cells_that_are_not_used_are_not_warned_of(book):
    rows = [["Draft"], [*HEADER, "remark"], [*LEGS[1], "fog"]]
    assert not legs_of(book(rows, hidden_rows=[1], hidden_columns=[5])).notes.warnings


@pytest.mark.parametrize("asks", [True, False])
def test_a_stored_zero_is_no_value_if_the_workbook_asks_to_be_calculated(tmp_path, asks):
    def change(name, data):
        data = re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>0</v>", data)
        return name, data if asks else data.replace(b'fullCalcOnLoad="1"', b"")

    rows = changed(changed(LEGS, 2, 3, 0), 3, 3, "=C2")
    path = repacked(write_book(tmp_path / "a.xlsx", rows), change)
    if asks:
        with pytest.raises(HulliceError, match=r"row 3, column 3.*no stored value"):
            legs_of(path)
    else:
        assert legs_of(path).thickness == approx([0, 0, 0.4])


def replacing(old, new):
    return lambda name, data: (name.replace(old, new), data.replace(old.encode(), new.encode()))


PACKAGINGS = {
    "backslashes": lambda name, data: (name.replace("/", "\\"), data),
    "capitals": lambda name, data: (name.upper(), data),
    "another name": replacing("workbook.xml", "workbook2.xml"),
    "UTF-16": lambda name, data: (name, data.decode().encode("utf-16")),
    "a sheet with no part": replacing(
        "</sheets>", '<sheet name="M" sheetId="9" state="veryHidden" r:id=""/></sheets>'
    ),
    "a flawed font": replacing('<family val="2"', '<family val="34"'),
    "a flawed fill": replacing("<fill>", "<fill/><fill>"),
    "a flawed view": replacing("<sheetView ", '<sheetView showGrid="1" '),
    "a flawed date": replacing('W3CDTF">', 'W3CDTF">x'),
}


@pytest.mark.parametrize("packaging", PACKAGINGS)
def test_any_packaging(tmp_path, packaging):
    path = write_book(tmp_path / "a.xlsx", changed(LEGS, 3, 3, None), merged=[(2, 3, 3, 3)])
    assert legs_of(repacked(path, PACKAGINGS[packaging])).thickness == approx([0.8, 0.8, 0.4])


def test_repeated_cells_in_ods_are_counted_first(tmp_path):
    change = replacing("<table:table-row table:v", "<table:table-row {} table:v")

    def huge(name, data):
        data = change(name, data)[1].replace(b"{}", b'table:number-rows-repeated="1000000"')
        return name, data

    with pytest.raises(HulliceError, match="over the limit"):
        legs_of(repacked(write_book(tmp_path / "a.ods", LEGS), huge))


def test_a_cut_off_workbook_is_refused(book):
    path = book(GRID)
    path.write_bytes(path.read_bytes()[:1500])
    with pytest.raises(HulliceError, match="damaged"):
        shape_of(path)
