"""A workbook's cells, beside what openpyxl reads and as other programs write them."""

import datetime as dt
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.chart import BarChart
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from hullice import HulliceError
from hullice.readers.source import open_source
from hullice.readers.tables.workbooks.formats import sheets

USUAL = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
STRICT = "http://purl.oclc.org/ooxml/spreadsheetml/main"
LINKS = {
    USUAL: "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    STRICT: "http://purl.oclc.org/ooxml/officeDocument/relationships",
}


def read(path):
    with open_source(path) as source:
        return [(sheet.name, sheet.rows()) for sheet in sheets(source)]


def by_openpyxl(path):
    def plain(value):
        return value if type(value) in (int, float) else str("" if value is None else value).strip()

    return {
        (sheet.title, cell.row, cell.column): plain(cell.value)
        for sheet in openpyxl.load_workbook(path, data_only=True).worksheets
        if sheet.sheet_state == "visible"
        for row in sheet.iter_rows()
        for cell in row
        if plain(cell.value) != ""
    }


def by_us(path):
    return {
        (name, line, column): cell
        for name, rows in read(path)
        for line, cells in rows
        for column, cell in enumerate(cells, 1)
        if cell != ""
    }


def written(path, rows, space=USUAL, texts="", code="General", style=164):
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml"
    links = LINKS[space]
    parts = {
        "[Content_Types].xml": "<Types>"
        f'<Override PartName="/xl/workbook.xml" ContentType="{kind}.sheet.main+xml"/>'
        f'<Override PartName="/xl/Words.xml" ContentType="{kind}.sharedStrings+xml"/></Types>',
        "xl/workbook.xml": f'<x:workbook xmlns:x="{space}" xmlns:r="{links}"><x:sheets>'
        '<x:sheet name="A" sheetId="1" r:id="a"/></x:sheets></x:workbook>',
        "xl/_rels/workbook.xml.rels": '<Relationships xmlns="p">'
        f'<Relationship Id="a" Type="{links}/worksheet" Target="/xl/worksheets/one.xml"/>'
        f'<Relationship Id="b" Type="{links}/sharedStrings" Target="Words.xml"/></Relationships>',
        "xl/worksheets/one.xml": f'<worksheet xmlns="{space}"><sheetData>{rows}</sheetData>'
        "</worksheet>",
        "xl/Words.xml": f'<sst xmlns="{space}">{texts}</sst>',
        "xl/styles.xml": f'<styleSheet xmlns="{space}">'
        f'<numFmts><numFmt numFmtId="164" formatCode="{code}"/></numFmts>'
        f'<cellXfs><xf/><xf numFmtId="{style}"/></cellXfs></styleSheet>',
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize("iso", [False, True])
def test_every_kind_of_cell_is_what_openpyxl_reads(tmp_path, epoch, iso):
    book = openpyxl.Workbook(iso_dates=iso)
    book.epoch, sheet = epoch, book.active
    sheet.append([1, -2.5e-7, " 선형 <&> ", True, False, "#N/A", None, "1,5"])
    sheet.append([dt.datetime(2021, 3, 4, 5, 6, 7), dt.time(12, 30), dt.timedelta(hours=30)])
    sheet["AB9"] = CellRichText("Half ", TextBlock(InlineFont(b=True), "breadth"))
    for code in ("0.00", '0.0" mm"', "0.0\\m", "[Red]0.0", "0.00E+00", "d.m", "h:mm", "@", "0_m"):
        sheet.append([45.25])
        sheet.cell(sheet.max_row, 1).number_format = code
    book.create_chartsheet().add_chart(BarChart())
    book.create_sheet("Hidden").append([1])
    book["Hidden"].sheet_state = "hidden"
    book.create_sheet("Last").append([None, 3])
    book.save(tmp_path / "a.xlsx")
    assert by_us(tmp_path / "a.xlsx") == by_openpyxl(tmp_path / "a.xlsx")


def test_real_workbooks_are_what_openpyxl_reads(corpus):
    found = list((corpus / "hulls").rglob("*.xlsx"))
    assert found
    assert all(by_us(path) == by_openpyxl(path) for path in found)


@pytest.mark.parametrize(
    ("value", "code", "shown"), [(0.8, "0%", "80%"), (0.805, "0.000%", "80.5%"), (8, '0"%"', "8%")]
)
def test_a_percentage_is_read_as_it_is_shown(tmp_path, value, code, shown):
    book = openpyxl.Workbook()
    book.active.cell(1, 1, value).number_format = code
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx") == [("Sheet", [(1, [shown])])]


@pytest.mark.parametrize("space", [USUAL, STRICT])
def test_as_other_programs_write(tmp_path, space):
    texts = '<si><t>幅</t><rPh sb="0" eb="1"><t>はば</t></rPh></si>'
    texts += "<si><t>a_x000D_b_x005F_x0009_</t></si>"
    rows = (
        '<row><c t="s"><v>0</v></c><c/><c t="s"><v>1</v></c></row>'
        '<row r="4"><c r="B4" t="inlineStr"><is><t>x</t></is></c><c><f>1+1</f><v>2</v></c></row>'
        '<row><c t="str"><f>""</f><v/></c><c><f>B4</f></c><c t="str"><f>B4</f></c></row>'
    )
    assert read(written(tmp_path / "a.xlsx", rows, space, texts)) == [
        ("A", [(1, ["幅", "", "a\rb_x0009_"]), (4, ["", "x", 2]), (5, ["", "=B4", "=B4"])])
    ]


@pytest.mark.parametrize(
    ("style", "shown"), [({"code": "Standard"}, 45000), ({"style": 31}, "2023-03-15 00:00:00")]
)
def test_number_formats_of_other_languages(tmp_path, style, shown):
    path = written(tmp_path / "a.xlsx", '<row><c s="1"><v>45000</v></c></row>', **style)
    assert read(path) == [("A", [(1, [shown])])]


@pytest.mark.parametrize(
    "cell", ["<c><v>1,5</v></c>", '<c t="s"><v>7</v></c>', '<c r="a!1"><v>1</v></c>', "<c>"]
)
def test_a_damaged_workbook_is_refused(tmp_path, cell):
    with pytest.raises(HulliceError, match="The workbook is damaged"):
        read(written(tmp_path / "a.xlsx", f"<row>{cell}</row>"))


def test_cells_far_to_the_right_count_towards_the_limit(tmp_path):
    rows = '<row><c r="XFD1"><v>1</v></c></row>' * 1000
    with pytest.raises(HulliceError, match="over the limit"):
        read(written(tmp_path / "a.xlsx", rows))
