"""A workbook's cells are judged alike, whichever program wrote its XML."""

import re
import shutil

import pytest

import crossdock
from crossdock import InputError
from crossdock.tables.files.workbooks.reading import LARGE_FILE
from faults import FILES, said
from helpers import small_terminal
from spreadsheets import as_ods, as_xls, as_xlsx, grids_of, read, repacked

SHEETS = tuple(f"sheet{number}.xml" for number in range(1, 6))
LAYOUTS = {
    "as written": lambda xml: xml,
    "prefixed": lambda xml: re.sub(rb"<(/?)(\w+[\s/>])", rb"<\1x:\2", xml).replace(
        b"xmlns=", b"xmlns:x="
    ),
    "indented": lambda xml: re.sub(rb"(?<=[^?])><(?!/v>)", rb">\n  <", xml),
    "no addresses": lambda xml: re.sub(rb' r="[A-Z]*\d+"', b"", xml),
    "single quotes": lambda xml: re.sub(rb' (t|r)="(\w+)"', rb"\n\1 = '\2'", xml),
}
ODS_LAYOUTS = {
    "as written": lambda xml: xml,
    "prefixed": lambda xml: re.sub(rb"\b(table|office|text)(?=[:=])", rb"n\1", xml),
    "indented": lambda xml: re.sub(rb"(?<=[^?])><", rb">\n  <", xml),
}


def laid_out(name, folder, layout):
    path = shutil.copy(FILES / name, folder / name)
    return repacked(path, "content.xml" if name.endswith("ods") else SHEETS, layout)


def with_cell(folder, cell, layout=LAYOUTS["as written"], recalculate=False):
    """The small terminal, with this XML for the capacity of its second door."""
    path = as_xlsx(folder, grids_of(small_terminal()))
    repacked(path, "sheet2.xml", lambda xml: xml.replace(b'<c r="C3"><v>12</v></c>', cell.encode()))
    if not recalculate:
        repacked(path, "workbook.xml", lambda xml: xml.replace(b' fullCalcOnLoad="1"', b""))
    return repacked(path, SHEETS, layout)


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
class TestAnyLayout:
    def test_a_formula_with_no_value_is_a_fault(self, layout, tmp_path):
        with pytest.raises(InputError, match=r"cell C2, column trips: .* never computed"):
            read(laid_out("formula-never-computed.xlsx", tmp_path, layout))
        with pytest.raises(InputError, match=r"cell C2, column capacity: .* no saved value"):
            read(laid_out("formula-typed-as-text.xlsx", tmp_path, layout))

    def test_an_error_is_a_fault_and_a_saved_value_is_read(self, layout, tmp_path):
        with pytest.raises(InputError, match=r"cell C3, column capacity: the cell shows #N/A"):
            read(with_cell(tmp_path, '<c r="C3" t="e"><f>NA()</f><v>#N/A</v></c>', layout))
        saved = with_cell(tmp_path, '<c r="C3"><f>6*2</f><v>12</v></c>', layout)
        assert read(saved) == read(small_terminal())

    def test_the_1904_date_system(self, layout, tmp_path):
        problem = crossdock.read(laid_out("dates-1904.xlsx", tmp_path, layout))
        assert problem.arrays.arrival.tolist() == [840, 1320, 1510]


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="C3"><f>6*2</f></c>',
        '<c r="C3"><f t="shared" si="0"/><v/></c>',
        '<c t="n" r="C3"><f>6*2</f><v></v></c>',
        '<c r="C3" t="str"><f>6*2</f><!-- no value --></c>',
    ],
)
def test_every_spelling_of_an_uncomputed_formula(cell, tmp_path):
    with pytest.raises(InputError, match=r"cell C3, .* no saved value"):
        read(with_cell(tmp_path, cell))


def test_a_computed_zero_or_blank_is_read_and_a_doubtful_zero_is_said(tmp_path):
    def capacity(path):
        found, notes = read(path)
        return found["doors"][1].get("capacity"), notes

    zero, blank = '<c r="C3"><f>1-1</f><v>0</v></c>', '<c r="C3" t="str"><f>""</f><v></v></c>'
    assert capacity(with_cell(tmp_path, zero)) == (0, "")
    assert capacity(with_cell(tmp_path, blank)) == (None, "")
    path = with_cell(tmp_path, zero, recalculate=True)
    repacked(path, "sheet2.xml", lambda xml: xml.replace(b"<v>12</v>", b"<f>6*2</f><v>12</v>"))
    assert "a formula's 0 in C3 may only hold its place" in capacity(path)[1]


@pytest.mark.parametrize("layout", ODS_LAYOUTS.values(), ids=ODS_LAYOUTS)
def test_merges_and_long_times_in_ods(layout, tmp_path):
    assert [
        row["capacity"] for row in read(laid_out("merged.ods", tmp_path, layout))[0]["doors"]
    ] == [20] * 4
    problem = crossdock.read(laid_out("time-past-midnight.ods", tmp_path, layout))
    assert problem.arrays.arrival.tolist() == [1320, 1510]


def test_an_ods_cell_is_its_text_without_its_note(tmp_path):
    note = "<office:annotation><text:p>a note</text:p></office:annotation>"
    text = "<text:p>A<text:s text:c='2'/><text:span>G</text:span></text:p>"
    path = as_ods(
        tmp_path, grids_of(small_terminal()), lambda x: x.replace("<text:p>A</text:p>", note + text)
    )
    assert [row["from"] for row in read(path)[0]["flows"]] == ["A  G", "A  G", "B"]
    unsaved = '<table:table-cell table:formula="of:=6*2"></table:table-cell>'
    twelve = r'<table:table-cell office:value-type="float" office:value="12">.*?</table:table-cell>'
    with pytest.raises(InputError, match=r"cell C2, .* no saved value"):
        read(as_ods(tmp_path, grids_of(small_terminal()), lambda x: re.sub(twelve, unsaved, x)))


def hide_in_xlsx(workbook):
    flows = workbook.get_worksheet_by_name("flows")
    flows.hide()
    flows.set_row(2, None, None, {"hidden": True})
    flows.set_row(30, None, None, {"hidden": True})  # which is empty
    flows.set_column(2, 9, None, None, {"hidden": True})


def hide_in_xls(workbook):
    flows = workbook.get_sheet(2)
    flows.visibility = flows.row(2).hidden = flows.col(2).hidden = 1


def hide_in_ods(xml):
    before, flows = xml.split('table:name="flows">')
    style = (
        '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>'
    )
    columns = '<table:table-column table:number-columns-repeated="2"/>'
    columns += '<table:table-column table:visibility="collapse"/>'
    rows = flows.split("<table:table-row>", 3)
    flows = (
        "<table:table-row>".join(rows[:3]) + '<table:table-row table:visibility="filter">' + rows[3]
    )
    return f'{style}{before}table:name="flows" table:style-name="h">{columns}{flows}'


@pytest.mark.parametrize(
    ("write", "hide"), [(as_xlsx, hide_in_xlsx), (as_xls, hide_in_xls), (as_ods, hide_in_ods)]
)
def test_what_is_hidden_is_read_and_said(write, hide, tmp_path):
    path = write(tmp_path, grids_of(small_terminal()), hide)
    assert read(path)[0] == read(small_terminal())[0]
    for warning, words in zip(said(path), ("sheet is hidden", "row 3.", "column C."), strict=True):
        assert "sheet flows" in warning
        assert words in warning


def test_a_number_that_is_merged_across_is_said(tmp_path):
    grids = grids_of(small_terminal()) | {"flows": [["", "X", "Y"], ["A"], ["B", 1, 2]]}
    (warning,) = said(as_xlsx(tmp_path, grids, lambda w: w.worksheets()[2].merge_range("B2:C2", 5)))
    assert "counts only in its first cell: B2" in warning


def test_xml_that_declares_entities_is_refused(tmp_path):
    path = as_xlsx(tmp_path, grids_of(small_terminal()))
    repacked(path, SHEETS, lambda xml: xml.replace(b"?>", b'?><!DOCTYPE x [<!ENTITY a "b">]>'))
    with pytest.raises(InputError, match="not a readable workbook"):
        read(path)


def test_a_large_workbook_is_judged_like_a_small_one(tmp_path):
    rows = [[f"O{n}", "X", n / 7] for n in range(12_000)]
    grids = grids_of(small_terminal()) | {"flows": [["from", "to", "trips"], *rows], "far": []}
    path = as_xlsx(tmp_path, grids, lambda w: w.worksheets()[-1].write("XFD999999", 1))
    assert path.stat().st_size > LARGE_FILE
    assert len(read(path)[0]["flows"]) == len(read(as_xlsx(tmp_path, grids))[0]["flows"]) == 12_000
    with pytest.raises(InputError, match=r"cell C9000, .* never computed"):
        read(as_xlsx(tmp_path, grids, lambda w: w.worksheets()[2].write_formula("C9000", "=1")))
