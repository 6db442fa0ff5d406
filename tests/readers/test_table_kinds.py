"""Tables in blocks, programs' exports, units in captions, code pages and unknown formats."""

import numpy as np
import openpyxl
import pytest
from analytic import CONVEX, write_rows
from pytest import approx

import hullice
from hullice.modeltest import Runs, read_runs
from hullice.readers.formats import read_shape
from hullice.readers.shapes import TableOptions
from hullice.readers.source import open_source
from hullice.readers.tables.thrust import read_thrust
from hullice.readers.text import decode

X, Z, Y = CONVEX.offsets(waterline_step=1.25)
ROWS = CONVEX.offsets_rows(waterline_step=1.25)
HEADER, *BODY = ROWS
KNOT = 1852 / 3600


def shape_of(path, **options):
    with open_source(path) as source:
        return read_shape(source, TableOptions(**options))


def assert_whole(offsets):
    assert offsets.x == approx(X)
    assert offsets.z == approx(Z)
    assert offsets.half_breadths == approx(Y)
    assert not offsets.warnings


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def columns(rows, start, stop=None):
    return [[row[0], *row[start:stop]] for row in rows]


def beside(*blocks):
    return [[cell for part in parts for cell in part] for parts in zip(*blocks, strict=True)]


def heights(*titles):
    return [["x", *titles]] + [[row[0], *["1.5", "2.5", "3.5"]] for row in BODY]


def book(path, sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for name, rows in sheets.items():
        sheet = made.create_sheet(name)
        for row in rows:
            sheet.append([float(c) if c.replace(".", "").isdigit() else c or None for c in row])
    made.save(path)
    return path


ACROSS = turned([["z", *HEADER[1:]], *BODY])
BARE = [["", *HEADER[1:]], *BODY]
LOW, HIGH = columns(ROWS, 1, 5), columns(ROWS, 5)
AFT, FORE = ROWS[:12], [HEADER, *ROWS[12:]]
PAIRS = {
    "by waterlines": (LOW, HIGH),
    "upper first": (HIGH, LOW),
    "one waterline in both": (LOW, columns(ROWS, 4)),
    "no corner": (columns(BARE, 1, 5), columns(BARE, 5)),
    "by stations": (AFT, FORE),
    "fore body first": (FORE, AFT),
    "midships in both": (AFT, [HEADER, *ROWS[11:]]),
    "across, by stations": (columns(ACROSS, 1, 12), columns(ACROSS, 12)),
    "across, by waterlines": (ACROSS[:5], [ACROSS[0], *ACROSS[5:]]),
    "buttocks below": (ROWS, heights("Butt 1", "Butt 2", "Deck")),
    "buttocks above": (heights("Butt 1", "Butt 2", "Deck"), ROWS),
    "heights below": (ROWS, [["Heights above base"], *heights("2", "4", "6")]),
    "heights above": ([["Heights"], *heights("2", "4", "6")], [["Half-breadths"], *ROWS]),
}
COUNT = [str(n) for n in range(len(HEADER))]
LAYOUTS = {name: [*one, [], *other] for name, (one, other) in PAIRS.items()} | {
    "titled": [["Offsets"], *LOW, ["Offsets, continued"], *HIGH],
    "four blocks": [row for b in (AFT, FORE) for c in ((1, 5), (5,)) for row in columns(b, *c)],
    "one waterline over": [*columns(ROWS, 1, -1), *columns(ROWS, -1)],
    "side by side": beside(LOW, [[""]] * len(ROWS), HIGH),
    "heights to the right": [
        ["", "Half-breadths", *[""] * (len(Z) - 1), "Heights above base", "", ""],
        *beside(ROWS, [row[1:] for row in heights("14", "16", "18")]),
    ],
    "heights to the left": [
        ["", "Heights above base", "", "", "Half-breadths", *[""] * (len(Z) - 1)],
        *beside(heights("2", "4", "6"), [row[1:] for row in ROWS]),
    ],
    "headings among the rows": [
        ACROSS[0],
        ["Heights above base"],
        *turned(heights("2", "4", "6"))[1:],
        ["Half-breadths"],
        *ACROSS[1:],
    ],
    "heights in every title": [["Half-breadths"], ["", "Height"], *LOW, ["", "Height"], *HIGH],
    "a title for the waterlines": [["", "Height above base"], *ROWS],
    "columns counted above": [COUNT, *BARE],
    "columns counted below": [HEADER, [str(int(n) + 1) for n in COUNT], *BODY],
    "rows counted too": [["", *COUNT], *([str(n), *row] for n, row in enumerate(ROWS))],
    "an aside": [["Half-breadths in m (double them for full breadths)"], *ROWS],
    "a denial": [["Offsets (not full breadths)"], *ROWS],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_blocks(tmp_path, layout):
    assert_whole(shape_of(write_rows(tmp_path / "a.csv", LAYOUTS[layout])))


@pytest.mark.parametrize("pair", PAIRS)
def test_blocks_in_aligned_text(tmp_path, pair):
    rows = [[f"{cell:>10}" for cell in row] for row in LAYOUTS[pair]]
    assert_whole(shape_of(write_rows(tmp_path / "a.txt", rows, "")))


@pytest.mark.parametrize("pair", PAIRS)
def test_two_sheets(tmp_path, pair):
    assert_whole(shape_of(book(tmp_path / "a.xlsx", dict(zip("AB", PAIRS[pair], strict=True)))))


def test_a_block_of_other_numbers_is_not_joined(tmp_path):
    areas = [HIGH[0], *([row[0], *(f"{9 * float(c):.2f}" for c in row[1:])] for row in HIGH[1:])]
    for path in (
        write_rows(tmp_path / "a.csv", [*LOW, *areas]),
        book(tmp_path / "a.xlsx", {"A": LOW, "B": areas}),
    ):
        offsets = shape_of(path)
        assert offsets.half_breadths == approx(Y[:, :4])
        assert "not read" in offsets.warnings[0]


@pytest.mark.parametrize("slip", ["10.9O2", "103.9"])
def test_a_slip_in_a_later_block_is_named(tmp_path, slip):
    rows = [list(row) for row in [*LOW, *HIGH]]
    rows[len(LOW) + 9][2] = slip
    with pytest.raises(hullice.HulliceError, match=f"Row {len(LOW) + 10}, column 3"):
        shape_of(write_rows(tmp_path / "a.csv", rows))


@pytest.mark.parametrize(
    ("title", "corner", "warned"),
    [
        ("", "x/WL", True),
        ("All dimensions in m", "x \\ Waterline", True),
        ("Waterlines in m", "x/WL", False),
        ("", "x", False),
    ],
)
def test_waterlines_that_may_be_numbers(tmp_path, title, corner, warned):
    labels = ["0", "0.5", *map(str, range(1, len(Z) - 1))]
    path = write_rows(tmp_path / "a.csv", [[title], [corner, *labels], *BODY])
    assert any("`heights=`" in text for text in shape_of(path).warnings) == warned
    assert not shape_of(path, heights=np.array([2.0])).warnings


def test_a_long_list_that_names_its_axes_last(tmp_path):
    header = ["station_index", "station_x", "waterline_z", "half_breadth_y"]
    path = write_rows(tmp_path / "a.csv", [header, *(["1", x, z, y] for x, y, z in POINTS)])
    assert shape_of(path).half_breadths == approx(Y)


@pytest.mark.parametrize("least", [0, 1e-9], ids=["with zeros", "without"])
def test_offsets_that_are_read_as_outlines_are_warned_of(tmp_path, least):
    points = [row for row in POINTS if float(row[1]) >= least]
    outlines = shape_of(write_rows(tmp_path / "a.csv", [["x", "y", "z"], *points]))
    assert "title the columns x, half_breadth and z" in outlines.warnings[0]
    cured = write_rows(tmp_path / "b.csv", [["x", "half_breadth", "z"], *points])
    offsets = shape_of(cured)
    assert offsets.half_breadths == approx(Y[Y.max(axis=1) >= least])
    assert not offsets.warnings


def test_zeros_with_an_exponent_make_no_header_of_a_panel_mesh(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("x,0,1,2\n-4,0E+00,0,0\n0,0E+00,1,2\n4,1,2,2.5\n8,1,2,2.5\n12,0,1,2\n")
    assert shape_of(path).half_breadths[1] == approx([0, 1, 2])


def test_a_table_without_a_baseline_keeps_its_draft(tmp_path):
    hull = hullice.load(write_rows(tmp_path / "a.csv", columns(ROWS, 2)), draft=CONVEX.draft)
    assert (hull.draft, hull.volume) == approx((CONVEX.draft, CONVEX.volume()), rel=3e-3)
    assert any("bottom was extended" in text for text in hull.assumptions)
    assert "Add lower" in shape_of(write_rows(tmp_path / "b.csv", columns(ROWS, 4))).warnings[0]


def delftship(path, x, z, mark=".", flags=(1, 1, 1, 1), remark=" // Remark", deck_breadth=1):
    deck, keel, aft, fore = flags
    top = CONVEX.depth
    lines = [f"{n}{remark}" for n in (len(z), len(x), *flags, 0, 104.0, 21.0, 7.3)]
    rows = [z, *[0 * z] * aft]
    for at in x:
        extras = [top, deck_breadth * CONVEX.half_breadth(at, top)] * deck + [0] * keel
        rows.append([at, *CONVEX.half_breadth(at, z), *extras])
    rows += [CONVEX.stem(z)] * fore
    lines += ["  ".join(f"{value:.4f}" for value in row) for row in rows]
    path.write_text("\n".join(lines).replace(".", mark))
    return path


@pytest.mark.parametrize(
    "options",
    [
        {"x": X, "z": Z, "mark": ","},
        {"x": X, "z": Z, "flags": (0, 0, 0, 0), "remark": ""},
        {"x": X[:-1] + 1.5, "z": Z[1:6]},  # short of the transom, the keel and the draft
    ],
)
def test_delftship_offsets(tmp_path, options):
    hull = hullice.load(delftship(tmp_path / "a.txt", **options), draft=CONVEX.draft)
    assert (hull.length, hull.volume) == approx((CONVEX.length, CONVEX.volume()), rel=0.01)


def test_a_deck_line_on_the_centre_plane_does_not_close_the_hull(tmp_path):
    path = delftship(tmp_path / "a.txt", X, Z[:7], deck_breadth=0)
    assert shape_of(path).half_breadths == approx(Y[:, :7], abs=1e-3)


def test_a_cut_off_delftship_table(tmp_path):
    path = delftship(tmp_path / "a.txt", X, Z)
    path.write_text(path.read_text()[:1500])
    with pytest.raises(hullice.HulliceError, match="cut off"):
        shape_of(path)


def freeship(path, x, word="Station"):
    def points(rows):
        return [" " * 8 + " ".join(f"{value:10.4f}" for value in row) for row in rows]

    lines = []
    for at in x:
        z = np.linspace(0, CONVEX.depth, 60)
        side = [(at, y, h) for y, h in zip(CONVEX.half_breadth(at, z), z, strict=True) if y > 0]
        if len(side) > 3:
            lines += [f"{word} {at:.3f}", "2 segments.", "SEGMENT 1", *points(side[:1:-1])]
            lines += ["SEGMENT 2", *points([(at, 0, side[0][2]), *side[:3]])]
            lines[-1] += "    KNUCKLE"
    lines += ["Waterline 7.300", *points((at, CONVEX.half_breadth(at, 7.3), 7.3) for at in X[:21])]
    path.write_text("\n".join(lines), "cp1251")
    return path


@pytest.mark.parametrize("word", ["Station", "Шпангоут"])
def test_freeship_offsets(tmp_path, word):
    hull = hullice.load(freeship(tmp_path / "a.txt", np.arange(0, 112, 2.0), word), draft=7.3)
    assert (hull.length, hull.volume) == approx((CONVEX.length, CONVEX.volume()), rel=0.01)
    assert "10% of the length" in shape_of(freeship(tmp_path / "b.txt", X[2:21])).warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "# speed in m/s\nspeed,thrust_N\n0,900\n4,500",
        "Speed in m/s, thrust in N\nspeed,thrust\n0,900\n4,500",
        "Net thrust (N) against speed (m/s)\nV,T\n0,900\n4,500",
        "# Units: m/s, N\n# Top speed (kn): 16\nspeed,thrust\n0,900\n4,500",
        "speed,thrust\n0,900\n4,500\nSpeeds are in m/s and forces in newtons",
        "speed in m/s,thrust in N\n0,900\n4,500",
        "speed,thrust\n0 m/s,900 N\n4 m/s,0.5 kN",
        "# speed in knots\nspeed_m_s,thrust_N\n-,-\n0,900\n4,500",
        "speed_m_s,thrust_N,net_thrust_N\n0,900,900\n4,700,500",
        "```\nspeed_m_s,thrust_N\n0,900\n4,500\n```",
        "|speed_m_s|thrust_N|\n|---|---|\n|0|900|\n|4|500|",
    ],
)
def test_thrust_tables(tmp_path, text):
    (path := tmp_path / "a.csv").write_text(text)
    rows = read_thrust(path)
    assert [*rows.speed, *rows.thrust] == approx([0, 4, 900, 500])
    assert not rows.assumptions


def test_a_particular_in_a_title_is_no_unit(tmp_path):
    (path := tmp_path / "a.csv").write_text("# Pull (t): 90, speed 8 m/s\nspeed,thrust\n0,9\n4,5")
    rows = read_thrust(path)
    assert [*rows.speed, *rows.thrust] == approx([0, 4 * KNOT, 9e3, 5e3])


POINTS = [
    [f"{x:g}", f"{y:.3f}", f"{z:g}"]
    for x, ys in zip(X, Y, strict=True)
    for y, z in zip(ys, Z, strict=True)
]
THRUST = [["speed_kn", "thrust_kN"], ["0", "900"], ["5.5", "700"], ["10", "400"], ["16", "0"]]


@pytest.mark.parametrize("delimiter", [",", " "])
@pytest.mark.parametrize(
    ("read", "rows"),
    [
        (read_thrust, THRUST),
        (shape_of, CONVEX.waterline_rows()),
        (shape_of, [["x", "y", "z"], *POINTS]),
        (shape_of, POINTS),
    ],
)
def test_a_cell_too_many(tmp_path, read, rows, delimiter):
    rows = [*rows[:2], [rows[2][0], "5", *rows[2][1:]], *rows[3:]]
    with pytest.raises(hullice.HulliceError, match="Row 3 has more cells"):
        read(write_rows(tmp_path / "a.csv", rows, delimiter))


def test_a_cell_too_many_before_a_column_of_remarks(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "speed,thrust,note\n0,900,pier\n5,5,700,\n9,400,\n16,0,"
    )
    with pytest.raises(hullice.HulliceError, match="Row 3 has more cells"):
        read_thrust(path)


@pytest.mark.parametrize("given", [None, "mm"])
def test_a_waterline_with_units_in_its_cells_and_comments(tmp_path, given):
    _, *body = CONVEX.waterline_rows()
    rows = [[f"{float(x) * 1e3:.0f}", f"{float(y) * 1e3:.1f}", f"{a}°"] for x, y, a in body]
    path = write_rows(tmp_path / "a.csv", [["x_mm", "y_mm", "flare"], *rows])
    assert hullice.load(path, units=given).beam == approx(CONVEX.beam)
    rows = [[x, f"{float(y) * 1e3:.1f}", f"{np.radians(float(a)):.6f}"] for x, y, a in body]
    title = ["# x in m; half-breadths in mm; flare in radians"]
    path = write_rows(tmp_path / "b.csv", [title, ["x", "y", "flare"], *rows])
    assert vars(hullice.load(path).bow.integrals) == approx(CONVEX.integrals(), rel=5e-3)


def test_a_run_sheet_with_units_in_a_comment_and_labels_in_several_forms(tmp_path):
    lines = [
        "# speed in m/s, thickness in mm, strength in kPa, resistance in N",
        "sheet,condition,speed,thickness,strength,resistance",
        *(f"{name},level,0.5,40,30,80" for name in ("Beta", "beta", "BETA.", "2", "2.0", "2.1")),
    ]
    (path := tmp_path / "a.csv").write_text("\n".join(lines))
    runs = read_runs(path)
    assert list(runs.sheet) == ["Beta"] * 3 + ["2", "2", "2.1"]
    assert (runs.thickness[0], runs.strength[0]) == approx((0.04, 30e3))
    assert list(Runs("level", 0.5, 0.04, 3e4, 80, sheet=["A 1", "a1"]).sheet) == ["A 1"] * 2


NAMES = {
    "cp1252": "Jäänmurtaja JÄÄNMURTAJA Töölö Ægir Þór Ålesund Tromsø Irízar Größe Véga São Ö",
    "cp1250": "Lodołamacz ŁÓDŹ Gdańsk Świnoujście Dvořák Żubr Šibenčanka Plzeň",
    "cp1251": "ЕРМАК Ермак ЯМАЛ Ямал ЛЕНИН Обь ОБЬ Мир АРКТИКА Таймыр УРАЛ Київ СИБИРЬ Красин",
    "koi8_r": "Ермак Ледокол Арктика",
    "cp866": "Ермак Ледокол АРКТИКА",
    "cp949": "아라온 쇄빙선 이사부 온누리 한바다 독도 탐해",
    "cp932": "しらせ 宗谷 ふじ そうや 砕氷船 ガリンコ号 みらい 日本丸",
    "gbk": "雪龙 雪龙2号 极地 破冰船 中山大学 海冰 向阳红",
    "big5": "雪龍 破冰船 海研一號",
}


@pytest.mark.parametrize("page", NAMES)
def test_code_pages_keep_a_name(page):
    texts = [f'format = 1\nname = "{name}"\n' for name in NAMES[page].split()]
    assert [decode(text.encode(page)) for text in texts] == texts


@pytest.mark.parametrize("text", ["10°", "x – y", "5 µm", "m², m³", "±2 °C", "“Oden”", "9½"])
def test_western_signs(text):
    assert decode(text.encode("cp1252")) == text


def test_a_stray_western_byte_in_utf8():
    assert decode("Jäänmurtaja ".encode() + "Töölö".encode("cp1252")[:2]) == "Jäänmurtaja Tö"


NUMBERS = "\n".join(" ".join(row) + "," for row in POINTS)


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("a.txt", f"#VRML V1.0 ascii\nMaterial {{\nambientColor 1 1 1 }}\n{NUMBERS}", "VRML"),
        ("a.xml", f'<?xml version="1.0"?>\n<X3D>\n{NUMBERS}', "X3D"),
        ("a.dat", f"<hull>\n{NUMBERS}\n</hull>", "XML"),
        ("a.json", f'{{"points": [\n{NUMBERS}\n]}}', "JSON"),
        ("a.py", f"offsets = [\n{NUMBERS}\n]", "source code"),
        ("a.txt", "int f() {\n  a = g(1, 2);\n  b = g(3, 4);\n}\n", "unknown"),
        ("a.txt", "Dear all,\nthe lines of\nhull 12 follow\nnext week.\n", "unknown"),
        ("a.bin", "".join(map(chr, range(1, 128))) * 9, "unknown"),
    ],
    ids=range(8),
)
def test_an_unknown_format_is_called_that(tmp_path, name, text, kind):
    (path := tmp_path / name).write_text(text)
    with pytest.raises(hullice.HulliceError, match=f"{kind}.*Export the hull as STL"):
        shape_of(path)
