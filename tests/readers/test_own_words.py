"""A table's own words decide what its rows and columns are."""

import itertools
import random

import numpy as np
import pytest
from analytic import CONVEX, write_rows
from pytest import approx
from workbooks import Formatted, write_book

import hullice
from hullice import HulliceError
from hullice.performance.routing.legs import legs_of
from hullice.readers.formats import read_shape
from hullice.readers.shapes import TableOptions
from hullice.readers.source import open_source
from hullice.readers.tables.thrust import read_thrust

X, Z, Y = CONVEX.offsets(waterline_step=1.25)
BODY = np.c_[X, Y].tolist()
POINTS = [(x, z, y) for x, row in zip(X, Y, strict=True) for z, y in zip(Z, row, strict=True)]


@pytest.fixture
def table(tmp_path):
    def write(rows):
        return write_rows(tmp_path / "a.csv", [[str(cell) for cell in row] for row in rows])

    return write


def shape_of(path, **options):
    with open_source(path) as source:
        return read_shape(source, TableOptions(**options))


def assert_whole(offsets, warnings=0):
    assert offsets.x == approx(X)
    assert offsets.z == approx(Z)
    assert offsets.half_breadths == approx(Y)
    assert len(offsets.warnings) == warnings


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
@pytest.mark.parametrize(
    "titles", [("station", "waterline", "half_breadth"), ("x [m]", "z [m]", "Half-Breadth (m)")]
)
def test_a_tidy_list_is_its_grid(table, titles, order):
    rows = [titles, *random.Random(1).sample(POINTS, len(POINTS))]
    assert_whole(shape_of(table([[row[n] for n in order] for row in rows])))


def test_a_tidy_list_with_numbers_beside_positions_and_no_row_where_there_is_no_hull(table):
    rows = [["station_index", "station_x", "waterline_index", "waterline_z", "half_breadth_y"]]
    rows += [[int(X.searchsorted(x)), x, int(Z.searchsorted(z)), z, y] for x, z, y in POINTS if y]
    offsets = shape_of(table(rows))
    assert offsets.half_breadths == approx(Y[Y.any(axis=1)])


@pytest.mark.parametrize("title", ["z", "height"])
def test_a_tidy_list_of_heights_may_have_no_row_where_there_is_no_hull(table, title):
    rows = [["x", title, "half_breadth"], *(point for point in POINTS if point[2])]
    assert shape_of(table(rows)).half_breadths == approx(Y[Y.any(axis=1)])


def test_a_tidy_list_with_words_and_units_of_its_own(table):
    rows = [["Station", "WL", "Offset"], ["", "mm", "cm"]]
    rows += [[f"St {x / 5}", f"WL {1000 * z}", 100 * y] for x, z, y in POINTS]
    assert_whole(shape_of(table(rows), stations=np.array([5.0])))


def test_a_tidy_list_with_blanks_and_a_deck(table):
    rows = [("station", "waterline", "half_breadth"), *((x, z, y or "") for x, z, y in POINTS)]
    offsets = shape_of(table([*rows, *((x, "Deck", 9.5) for x in X)]))
    assert offsets.half_breadths == approx(Y)
    assert offsets.assumptions[1].endswith("Deck.")


@pytest.mark.parametrize(
    ("title", "factor", "warnings"),
    [("value_cm", 100, 0), ("full_breadth", 2, 0), ("Breadth [m]", 1, 1)],
)
def test_the_third_column_of_a_tidy_list_may_have_any_title(table, title, factor, warnings):
    rows = [("waterline", title, "station"), *((z, factor * y, x) for x, z, y in POINTS)]
    assert_whole(shape_of(table(rows)), warnings)


def test_a_tidy_list_needs_the_spacing_of_numbered_stations(table):
    rows = [["station", "waterline", "half_breadth"]]
    rows += [[int(X.searchsorted(x)) / 4, z, y] for x, z, y in POINTS]
    with pytest.raises(HulliceError, match="numbers its stations"):
        shape_of(table(rows))


def test_a_slip_in_a_tidy_list_is_named(table):
    rows = [("station", "waterline", "half_breadth"), *POINTS]
    with pytest.raises(HulliceError, match=f"Rows 2 and {len(rows) + 1} have the same"):
        shape_of(table([*rows, POINTS[0]]))
    rows[40] = (*rows[40][:2], -3)
    with pytest.raises(HulliceError, match="Row 41, column 3"):
        shape_of(table(rows))


def test_a_tidy_list_in_unknown_words_is_told_by_its_repeats(table):
    assert_whole(shape_of(table([("Kaari", "Vesiviiva", "Leveys"), *POINTS])), warnings=1)


WORDS = [
    "{}水线",
    "{} 수선",
    "Vesiviiva {}",
    "VL-{}",
    "ligne d'eau {}",
    "{} m Wasserl.",
    "LA.{}",
    "เส้นน้ำ {}",
    "y (z={})",
    "Ίσαλος {}",
]


@pytest.mark.parametrize("word", WORDS)
@pytest.mark.parametrize("across", [False, True])
def test_a_waterline_is_its_number_whatever_its_word(table, word, across):
    header = ["x", *(word.format(z) for z in Z), "Kansi", "Vert 1", "Vert 2"]
    rows = [header, *([*row, 9.5, 1, 2] for row in BODY)]
    assert_whole(shape_of(table(zip(*rows, strict=True) if across else rows)))


def test_one_waterline_may_have_a_word_of_its_own(table):
    header = ["x", *(f"Tiefgang {z}" if n == 4 else f"WL {z}" for n, z in enumerate(Z))]
    assert_whole(shape_of(table([header, *BODY])))


@pytest.mark.parametrize("option", ["stations", "heights"])
def test_numbers_beside_an_unknown_word_are_not_taken_for_metres(table, option):
    header = ["", *(f"VL {n}" if option == "heights" else z for n, z in enumerate(Z))]
    rows = [[f"Kaari {6 * n}" if option == "stations" else x, *y] for n, (x, *y) in enumerate(BODY)]
    with pytest.raises(HulliceError, match=f"`{option}=`"):
        shape_of(table([header, *rows]))


@pytest.mark.parametrize("first", [False, True])
@pytest.mark.parametrize("label", ["{}", "{}WL"])
def test_decks_and_buttocks_are_left_out_however_many(table, first, label):
    extras = [f"Deck {n}" for n in range(12)] + ["2000纵剖线", "4000纵剖线", "Buttock 6"]
    rows = [(["x"], [label.format(z) for z in Z], extras)]
    rows += [([x], y, [9.5] * len(extras)) for x, *y in BODY]
    assert_whole(shape_of(table([a + c + b if first else a + b + c for a, b, c in rows])))


@pytest.mark.parametrize(("first", "last"), [("Baseline 0", "WL {} (design)"), ("WL 0", "DWL {}")])
def test_the_first_and_the_last_may_have_words_of_their_own(table, first, last):
    header = ["x", first, *(f"WL {z}" for z in Z[1:-1]), last.format(Z[-1])]
    assert_whole(shape_of(table([header, *BODY])))


def test_a_particular_below_the_table_is_no_station(table):
    rows = [["x", *Z], *BODY, [f"Waterline length {X[-1] + 1}", *[""] * len(Z)]]
    assert_whole(shape_of(table(rows)))


def test_numbers_under_the_heading_of_buttocks_are_no_waterlines(table):
    headings = ["x", "Waterlines", *[""] * (len(Z) - 1), "Buttocks", ""]
    assert_whole(shape_of(table([headings, ["", *Z, 11, 12], *([*row, 1, 2] for row in BODY)])))


def test_named_waterlines_may_stand_in_any_order(table):
    order = [0, *random.Random(1).sample(range(1, len(Z) + 1), len(Z))]
    rows = [["x", *(f"WL {z}" for z in Z)], *BODY]
    assert_whole(shape_of(table([[row[n] for n in order] for row in rows])))


def test_one_waterline_out_of_order_is_a_slip(table):
    with pytest.raises(HulliceError, match="out of order"):
        shape_of(table([["x", *(f"WL {25 if z == 2.5 else z}" for z in Z)], *BODY]))


def test_a_space_after_each_comma(table):
    rows = [["x", *(f"WL {z}" for z in Z)], *BODY]
    assert_whole(shape_of(table([[row[0], *(f" {c}" for c in row[1:])] for row in rows])))


def test_the_stations_may_stand_last(table):
    assert_whole(shape_of(table([[*Z, "x"], *([*y, x] for x, *y in BODY)])))


def test_a_lettered_station_is_left_out_with_a_warning(table):
    offsets = shape_of(table([["x", *Z], *BODY, ["A", *Y[-1]]]))
    assert_whole(offsets, warnings=1)
    assert offsets.warnings[0].endswith(": A.")


@pytest.mark.parametrize(
    ("title", "factor", "warnings"),
    [
        ("Breadths over both sides", 2, 0),
        ("Full moulded breadths", 2, 0),
        ("Half-breadths (both sides alike)", 1, 0),
        ("Moulded breadths", 1, 1),
    ],
)
def test_whole_breadths(table, title, factor, warnings):
    assert_whole(shape_of(table([[title], ["x", *Z], *np.c_[X, factor * Y]])), warnings)


def test_half_breadths_take_the_unit_of_their_number_format(tmp_path):
    rows = [["x [m]", *Z.tolist()]]
    rows += [[x, *(Formatted(100 * y, '0" cm"', "") for y in ys)] for x, *ys in BODY]
    rows[0][1:] = [Formatted(z, '0.0" m"', "") for z in Z.tolist()]
    assert_whole(shape_of(write_book(tmp_path / "a.xlsx", rows)))


def test_depths_below_the_deck(table):
    upright = hullice.load(table([["x/z", *Z], *BODY]), draft=7)
    path = table([["x/z", *(Z[-1] - Z[::-1])], *np.c_[X, Y[:, ::-1]]])
    assert hullice.load(path, draft=7, up="-z").volume == approx(upright.volume)


HEADER = ["name", "distance_nm", "thickness_m"]
LEGS = [["A", 30, 0.8], ["B", 45, 0.6]]


@pytest.mark.parametrize(
    "total",
    [
        ["Total distance", 75, ""],
        ["GRAND TOTAL:", 75.1, 0.7],
        ["Итого", 75, ""],
        ["合计", 75, 1.4],
        ["Voyage total", 80, ""],
        ["Average", 37.5, 0.7],
        ["", 75, 0.7],
    ],
)
def test_a_total_is_no_leg(table, total):
    assert legs_of(table([HEADER, *LEGS, total])).names == ["A", "B"]


def test_totals_may_stand_anywhere(table):
    part = ["Subtotal Kara Sea", 75, 0.7]
    rows = [HEADER, ["Total", 150, ""], *LEGS, part, *LEGS, part]
    assert legs_of(table(rows)).names == ["A", "B"] * 2


@pytest.mark.parametrize(
    ("last", "warnings"),
    [
        (["C", 75, 0.5], 0),
        (["Razem", 75, ""], 1),
        (["Total ice cover", 9, 1], 1),
        (["Sumner", 9, 1], 0),
    ],
)
def test_a_leg_that_is_only_like_a_total_is_sailed(table, last, warnings):
    legs = legs_of(table([HEADER, *LEGS, last]))
    assert (len(legs.names), len(legs.notes.warnings)) == (3, warnings)


@pytest.mark.parametrize(
    ("line", "count", "warnings"),
    [
        ("#3 Pack,20,0.9", 3, 0),
        ("# 3,20,0.9", 3, 0),
        ("#Pack,20,0.9", 3, 1),
        ("# Pack,20,0.9", 2, 1),
        ("# as of May, 2024", 2, 0),
        ("# then, by the chart, 3 legs", 2, 0),
    ],
)
def test_a_row_that_fits_is_no_comment(table, line, count, warnings):
    legs = legs_of(table([HEADER, LEGS[0], line.split(","), LEGS[1]]))
    assert (len(legs.names), len(legs.notes.warnings)) == (count, warnings)


def test_every_leg_may_begin_with_a_hash(table):
    rows = [["# Voyage 7"], HEADER, ["#1 Fairway", 10, 0.5], ["#2 Pack", 20, 0.9]]
    assert legs_of(table(rows)).names == ["#1 Fairway", "#2 Pack"]


def test_units_in_a_later_row_of_the_header(table):
    rows = [["thrust", "speed"], ["net", "through water"], ["[MN]", "[m/s]"], [0.9, 0], [0, 8]]
    found = read_thrust(table(rows))
    assert [*found.thrust, *found.speed] == approx([9e5, 0, 0, 8])
