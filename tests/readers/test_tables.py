"""Offsets and other tables as people save them."""

import numpy as np
import openpyxl
import pytest
from analytic import CONVEX, write_rows
from pytest import approx

import hullice
from hullice.readers.shapes import TableOptions
from hullice.readers.tables.formats import read_tables
from hullice.readers.tables.offsets import read_offsets
from hullice.readers.text import decode

X, Z, Y = CONVEX.offsets(waterline_step=1.25)
ROWS = CONVEX.offsets_rows(waterline_step=1.25)
HEADER, *BODY = ROWS
CELLS = [row[1:] for row in BODY]


def read(path, tolerance=1e-9, **options):
    options = {
        key: np.atleast_1d(v) if key in ("stations", "heights") else v for key, v in options.items()
    }
    offsets = read_offsets(read_tables(path)[0], TableOptions(**options))
    assert offsets.x == approx(X, abs=tolerance)
    assert offsets.z == approx(Z, abs=tolerance)
    assert offsets.half_breadths == approx(Y, abs=tolerance)
    assert not offsets.warnings


def each(change, rows=ROWS):
    return [[change(cell) for cell in row] for row in rows]


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def labelled(corner, stations, waterlines, cells=CELLS):
    return [[corner, *waterlines]] + [
        [label, *row] for label, row in zip(stations, cells, strict=True)
    ]


BLANKS = each(lambda cell: "" if cell == "0.000" else cell)
STATIONS = [row[0] for row in BODY]
NUMBERS = [str(number) for number in range(len(X))]
LAYOUTS = {
    "as it is": ROWS,
    "stations across": turned([["z", *HEADER[1:]], *BODY]),
    "across, no corner": turned([["", *HEADER[1:]], *BODY]),
    "across, corner x": turned(ROWS),
    "corner of zero": [["0", *HEADER[1:]], *BODY],
    "header without a corner": [HEADER[1:], *BODY],
    "bow and deck first": each(str, [[row[0], *row[:0:-1]] for row in [HEADER, *BODY[::-1]]]),
    "titles and empty rows": [
        ["Table of offsets"],
        ["Lpp", "104"],
        [],
        HEADER,
        [""] * 9,
        *BODY[:5],
        [],
        *BODY[5:],
        ["Drawn in 1987"],
    ],
    "comments": [["# Half-breadths"], *ROWS[:4], ["# 99", "1"], *ROWS[4:]],
    "header as a comment": [["# x", *HEADER[1:]], *BODY],
    "empty first column": [["", *row] for row in ROWS],
    "trailing delimiter": [[*row, ""] for row in ROWS],
    "blanks": BLANKS,
    "dashes": each(lambda cell: "–" if cell == "0.000" else cell),
    "spaces and quotes": each(lambda cell: f' "{cell}"'),
    "labels with units": labelled(
        "Station", [f"{x} m" for x in STATIONS], [f"{z}m" for z in HEADER[1:]]
    ),
    "labels with words": labelled("X [M]", STATIONS, [f"WL {z}" for z in HEADER[1:]]),
    "z= labels": labelled("x (m)", STATIONS, [f"z={z}" for z in HEADER[1:]]),
    "millimetres": [
        ["Half-breadths in mm"],
        *each(lambda cell: cell if cell == "x" else f"{float(cell) * 1e3:.0f}"),
    ],
    "numbers beside positions": [["Stn", *HEADER]]
    + [[n, *row] for n, row in zip(NUMBERS, BODY, strict=True)],
    "numbers above positions": [["Station", *NUMBERS], *turned(ROWS)],
    "deck and profile": [
        [*HEADER, "Deck", "Deck height"],
        *([*row, "11", "14"] for row in BODY),
        ["Stem profile", *["90"] * 11],
        ["2.5", *[""] * 11],
    ],
}


@pytest.mark.parametrize("delimiter", [",", "\t", ";"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout, delimiter):
    rows = LAYOUTS[layout]
    rows = each(lambda cell: cell.replace(".", ","), rows) if delimiter == ";" else rows
    read(write_rows(tmp_path / "a.csv", rows, delimiter))


@pytest.mark.parametrize(
    "layout",
    [
        name
        for name in LAYOUTS
        if name not in ("spaces and quotes", "header without a corner", "comments")
    ],
)
def test_layouts_in_a_workbook(tmp_path, layout):
    book = openpyxl.Workbook()
    for row in LAYOUTS[layout]:
        book.active.append([float(c) if c.replace(".", "").isdigit() else c or None for c in row])
    book.save(tmp_path / "a.xlsx")
    read(tmp_path / "a.xlsx")


@pytest.mark.parametrize("align", ["<", ">"])
@pytest.mark.parametrize(
    "rows", [ROWS, BLANKS, LAYOUTS["across, no corner"], LAYOUTS["labels with words"]], ids=range(4)
)
def test_aligned_text(tmp_path, align, rows):
    read(write_rows(tmp_path / "a.txt", each(lambda cell: f"{cell:{align}10}", rows), ""))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("utf-8-sig", "Offsets"),
        ("utf-16", "선형"),
        ("utf-16-le", "Offsets"),
        ("utf-16-be", "Offsets"),
        ("cp1252", "Spantmaße – Eisbrecher"),
        ("cp949", "아라온 선형"),
        ("cp1251", "Ледокол Ермак"),
    ],
)
def test_encodings_and_line_ends(tmp_path, encoding, title, end):
    path = write_rows(tmp_path / "a.csv", [[title], *ROWS], ",", encoding, end)
    read(path)
    assert decode(path.read_bytes()).startswith(title + "\n")


def test_numbered_stations_and_waterlines(cli, tmp_path):
    rows = labelled("", [f"St {n}" for n in NUMBERS], [f"WL-{n}" for n in range(len(Z))])
    rows[1][0] = "AP"
    path = write_rows(tmp_path / "a.csv", rows)
    read(path, stations=5.2, heights=1.25)
    read(write_rows(tmp_path / "b.csv", turned(rows)), stations=X, heights=1.25)
    assert cli("geometry", path, "--draft", 7).refused("--stations")
    assert cli("geometry", path, "--draft", 7, "--stations", 5.2).refused("--heights")
    assert cli("geometry", path, "--draft", 7, "--stations", "0,5,10", "--heights", 1).refused(
        "has 3 values"
    )


def test_one_row_for_several_stations(tmp_path):
    rows = labelled("Stn", NUMBERS, HEADER[1:])
    read(
        write_rows(
            tmp_path / "a.tsv",
            [*rows[:7], ["6,7,8", *CELLS[6]], ["9-10", *CELLS[9]], *rows[12:]],
            "\t",
        ),
        stations=5.2,
    )


@pytest.mark.parametrize("turn", [list, turned])
def test_bare_fractions(cli, tmp_path, turn):
    path = write_rows(
        tmp_path / "a.txt", turn(each(lambda cell: f"{float(cell) / Y.max():.6f}", CELLS)), " "
    )
    read(path, 1e-4, stations=X, heights=Z, half_beam=Y.max())
    read(path, 1e-4, stations=5.2, heights=1.25, half_beam=Y.max())
    assert cli("geometry", path, "--draft", 7).refused("--stations")
    assert cli("geometry", path, "--draft", 7, "--stations", 5.2, "--heights", 1.25).refused(
        "--half-beam"
    )


def test_feet_inches_and_eighths(tmp_path):
    def written(cell):
        eighths = round(float(cell) / 0.3048 * 96)
        return f"{eighths // 96}-{eighths % 96 // 8}-{eighths % 8}"

    read(
        write_rows(tmp_path / "a.csv", each(lambda cell: cell if cell == "x" else written(cell))),
        2e-3,
    )


def test_the_sheet_with_the_offsets_is_found(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Length", 104])
    sheet = book.create_sheet("Lines")
    for row in ROWS:
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert "'Lines'" in hullice.load(tmp_path / "a.xlsx", draft=7).assumptions[0]
    sheet["C4"] = "=B4*1.01"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(hullice.HulliceError, match="row 4, column 3: The formula"):
        hullice.load(tmp_path / "a.xlsx", draft=7)


@pytest.mark.parametrize(
    ("row", "column", "slip", "words"),
    [
        (9, 5, "10.9O2", ["Row 10, column 6", "'10.9O2'"]),
        (9, 5, "103.9", ["Row 10, column 6", "far from"]),
        (9, 5, "-10.4", ["Row 10, column 6", "negative"]),
        (9, 5, "10,4", ["Row 10", "more cells"]),
        (9, 0, "4l.6", ["Row 10, column 1", "'4l.6'"]),
        (9, 0, "#N/A", ["Row 10, column 1", "#N/A"]),
        (9, 0, "#DIV/0!", ["Row 10, column 1", "#DIV/0!"]),
        (9, 0, "416", ["out of order"]),
        (0, 1, "#DIV/0!", ["Row 1, column 2", "#DIV/0!"]),
        (0, 1, "NaN", ["Row 1, column 2"]),
        (0, 1, "", ["Row 1, column 2", "empty"]),
        (0, 4, "about 3.75", ["Row 1, column 5"]),
        (0, 3, "2.S", ["Row 1, column 4"]),
        (9, 5, '"10.4', ["Row 10", "quotation"]),
    ],
)
def test_slips_are_named(cli, tmp_path, row, column, slip, words):
    rows = each(str)
    rows[row][column] = slip
    assert cli("geometry", write_rows(tmp_path / "a.csv", rows), "--draft", 7).refused(
        "a.csv", *words
    )


def test_a_blank_amid_the_hull_is_filled_with_a_warning(tmp_path):
    rows = each(str)
    rows[9][5] = ""
    hull = hullice.load(write_rows(tmp_path / "a.csv", rows), draft=CONVEX.draft)
    assert "Row 10, column 6" in hull.warnings[0]
    assert hull.volume == approx(CONVEX.volume(), rel=2e-3)


def test_a_named_waterline_without_a_height_is_not_dropped_in_silence(tmp_path):
    rows = each(str)
    rows[0][1] = "Keel"
    hull = hullice.load(write_rows(tmp_path / "a.csv", rows), draft=CONVEX.draft)
    assert "Keel" in hull.warnings[0]
    assert any("z = 1.25" in text for text in hull.assumptions)


def test_cut_off_tables(cli, tmp_path):
    assert cli(
        "geometry", write_rows(tmp_path / "a.csv", [*ROWS[:15], ROWS[15][:4]]), "--draft", 7
    ).refused("Row 16")
    assert (
        "still broad"
        in cli("geometry", write_rows(tmp_path / "a.csv", ROWS[:18]), "--draft", 7).err
    )


def test_a_mark_that_could_be_decimal_or_thousands(cli, tmp_path):
    rows = [["x", "0", "4", "8"], *([str(10 * n), "7,100", "8,200", "9,300"] for n in range(9))]
    assert cli("geometry", write_rows(tmp_path / "a.txt", rows, "\t"), "--draft", 7).refused(
        "'7,100'", "thousands"
    )


def test_waterline_table_with_units_and_a_title(tmp_path):
    _, *body = CONVEX.waterline_rows()
    rows = [["Ватерлиния"], [" X ", "Half-Breadth", "FLARE"], ["[mm]", "[mm]", "[deg]"]]
    rows += [[f"{float(x) * 1e3:.0f}", f"{float(y) * 1e3:.1f}", flare] for x, y, flare in body]
    path = write_rows(
        tmp_path / "a.csv", each(lambda cell: cell.replace(".", ","), rows), ";", "cp1251"
    )
    assert vars(hullice.load(path).bow.integrals) == approx(CONVEX.integrals(), rel=5e-3)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("utf-8-sig", "Ermak"), ("utf-16", "아라온"), ("cp949", "아라온"), ("cp1251", "Ермак")],
)
def test_ship_files_in_any_encoding(tmp_path, encoding, name):
    (tmp_path / "lines").mkdir()
    write_rows(tmp_path / "lines/a.csv", ROWS)
    lines = [
        ["format = 1"],
        [f'name = "{name}"'],
        ["[hull]"],
        [r"file = 'lines\a.csv'"],
        ["draft = '730 cm'"],
    ]
    hull = hullice.load(write_rows(tmp_path / "SHIP.TOML", lines, "", encoding, "\r\n"))
    assert (hull.name, hull.draft) == (name, approx(7.3))


def in_unit(size, style="{:.4f}", labels=True):
    return [
        [
            c if c == "x" or (not labels and 0 in (i, j)) else style.format(float(c) / size)
            for j, c in enumerate(row)
        ]
        for i, row in enumerate(ROWS)
    ]


FEET = in_unit(0.3048)
DECLARED = {
    "a row of units": [FEET[0], ["ft"] * len(HEADER), *FEET[1:]],
    "a footnote": [*FEET, ["Note: all dimensions in feet"]],
    "one for each axis": [
        ["Stations and waterlines in m; half-breadths in mm"],
        *in_unit(1e-3, "{:.0f}", False),
    ],
    "millimetres beside metres": [["Half-breadths (mm)"], *in_unit(1e-3, "{:.0f}", False)],
    "thousands marks": [["Offsets in mm"], *in_unit(1e-3, "{:,.0f}")],
    "in Russian": [["Таблица ординат, мм"], *in_unit(1e-3, "{:.0f}")],
    "full breadths": [["Full breadths in m"], *in_unit(0.5, labels=False)],
    "words that are no unit": [
        ["Drawing 12 (in progress)"],
        ["Plating (mm): 25"],
        ["Converted from feet"],
        *ROWS,
    ],
    "a header on each page": [*ROWS[:9], HEADER, *ROWS[9:]],
    "buttocks beside": [[*HEADER, "Butt 1", "B2"], *([*row, "1", "2"] for row in BODY)],
    "frames marked #": [["Frame", *HEADER], *([f"#{8 * n}", *row] for n, row in enumerate(BODY))],
    "numbers above heights": [["WL", *NUMBERS[: len(Z)]], ["z", *HEADER[1:]], *BODY],
}


@pytest.mark.parametrize("case", DECLARED)
def test_what_the_words_around_a_table_say(tmp_path, case):
    read(write_rows(tmp_path / "a.tsv", DECLARED[case], "\t"), 1e-4)


@pytest.mark.parametrize(
    ("corner", "prefix", "option"),
    [("Frame No.", "", "--stations"), ("", "Fr ", "--stations"), ("x \\ WL no.", "", "--heights")],
)
def test_frame_numbers_are_not_metres(cli, tmp_path, corner, prefix, option):
    rows = labelled(corner, [f"{prefix}{8 * int(n)}" for n in NUMBERS], NUMBERS[: len(Z)])
    assert cli("geometry", write_rows(tmp_path / "a.csv", rows), "--draft", 7).refused(option)


@pytest.mark.parametrize(
    ("row", "column", "change", "words"),
    [(7, 7, lambda y: y + 0.1, "widens again"), (19, 4, lambda y: y / 10, "Row 20, column 5")],
)
def test_small_slips_with_large_effects_are_warned_of(tmp_path, row, column, change, words):
    rows = each(str)
    rows[row][column] = f"{change(float(rows[row][column])):.3f}"
    assert words in " ".join(hullice.load(write_rows(tmp_path / "a.csv", rows), draft=7.3).warnings)


def test_ten_stations_are_too_few_for_the_bow(tmp_path):
    path = write_rows(tmp_path / "a.csv", CONVEX.offsets_rows(stations=10))
    assert "Only 2 stations" in hullice.load(path, draft=7.3).warnings[0]
