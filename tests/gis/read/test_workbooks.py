"""A workbook's cells are read as Excel shows them, in the command and in the dock's copy alike."""

import datetime
import subprocess
import zipfile

import checker
import openpyxl
import pytest
from barrier_routes.gis.feature_set import typed
from barrier_routes.gis.read.cells.cell_formats import cell_format, shown
from barrier_routes.solver import InputError

HEADER = ["id", "lon", "lat", "demand"]
ROWS = [["C1", 117.01, 36.66, 40], ["C2", 117.02, 36.64, 7]]


@pytest.fixture
def book(tmp_path):
    def write(rows, merged=(), hidden=(), **settings):
        made = openpyxl.Workbook()
        for name, value in settings.items():
            setattr(made, name, value)
        for row in rows:
            made.active.append(row)
        for area in merged:
            made.active.merge_cells(area)
        for number in hidden:
            made.active.row_dimensions[number].hidden = True
        made.save(tmp_path / "shops.xlsx")
        return tmp_path / "shops.xlsx"

    return write


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = [change(name, archive.read(name).decode()) for name in archive.namelist()]
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts:
            archive.writestr(name, text)
    return path


@pytest.mark.parametrize(
    ("head", "merged"),
    [
        ([["id", "position", None, "demand"], [None, "lon", "lat"]], ["A1:A2", "B1:C1", "D1:D2"]),
        ([["Orders"], [*HEADER[:3], "Demand"], [None, None, None, "kg"]], ["A1:D1", "A2:A3", "B2:B3", "C2:C3"]),
        ([HEADER, []], ["A1:A2", "B1:B2", "C1:C2", "D1:D2"]),
    ],
)
def test_a_header_of_two_rows(head, merged, book, read_either_way):
    got = read_either_way(book(head + ROWS, merged))
    assert (got.ids, got.demand, got.warnings) == (["C1", "C2"], [40, 7], {})


def test_merged_cells_fill_their_rows_but_an_amount_counts_once(book, read_either_way):
    rows = [
        [*HEADER, "item"],
        [*ROWS[0], "rice"],
        [None, None, None, 5, "oil"],
        [*ROWS[1], "tea"],
        [None] * 4 + ["salt"],
    ]
    got = read_either_way(book(rows, [f"{c}2:{c}3" for c in "ABC"] + [f"{c}4:{c}5" for c in "ABCD"]))
    assert (got.ids, got.demand, got.retailers.refused) == (["C1", "C1", "C2", "C2"], [40, 5, 7, 0], {})
    assert "row 5" in got.warnings["merged_amount"]


def test_hidden_rows_are_counted_and_can_be_left_out(book, read_either_way):
    path = book([HEADER, *ROWS, ["C3", 117, 36.6, 1]], hidden=[2, 4])
    got = read_either_way(path)
    assert len(got.ids) == 3 and "2 (rows 2, 4)" in got.warnings["hidden_rows"]
    got = read_either_way(path, skip_hidden=True)
    assert (got.ids, got.table.place(0), list(got.warnings)) == (["C2"], "shops.xlsx, row 3", ["hidden_rows_skipped"])


OWN = {
    "unload": datetime.time(0, 30),
    "on": datetime.date(2026, 3, 2),
    "at": datetime.datetime(2026, 3, 2, 9, 5, 7),
    "paid": False,
}


@pytest.mark.parametrize("settings", [{}, {"iso_dates": True}, {"epoch": datetime.datetime(1904, 1, 1)}])
def test_dates_times_and_yes_no_keep_their_kinds(settings, book, read_either_way):
    got = read_either_way(
        book([[*HEADER, *OWN], [*ROWS[0], *OWN.values()], ROWS[1]], **settings), service_field="unload"
    )
    assert {name: [typed(value, got.table.fields[name]) for value in got[name]] for name in OWN} == {
        name: [value, None] for name, value in OWN.items()
    }
    assert got.retailers.minutes[0] == 30


def test_own_values_and_names_come_out_as_they_went_in(book, plan):
    own = {"lon": 117.01, "lat": 36.66, **OWN, "zip": "007"}
    assert plan(book([list(own), list(own.values())]), out=["plan.gpkg", "plan.xlsx"]).summary["served"] == 1
    assert checker.read("plan.gpkg", "stops")[0]["unload"] == "0:30:00"
    stops = dict(zip(*openpyxl.load_workbook("plan.xlsx")["Stops"].values))
    assert {name: stops[name] for name in own} == {**own, "on": datetime.datetime(2026, 3, 2)}


@pytest.mark.parametrize(
    ("stored", "code", "expected"),
    [
        ("7", '"K"0000', "K0007"),
        ("12345", r"\K\-000", "K-12345"),
        ("5551234", "000-0000", "555-1234"),
        ("2125551234", r"(###) ###\-####", "(212) 555-1234"),
        ("7", '"No. "General', "No. 7"),
        ("40", '0" days"', "40"),
        ("1200", "#,##0", "1200"),
        ("12", '"$"0', "12"),
        ("2.5", "00", 2.5),
        ("0.30000000000000004", "General", 0.3),
        ("1.2E+3", "0.00E+00", "1200"),
        ("46083", '[$-804]yyyy"年"m"月"d"日";@', "2026-03-02"),
        ("0.375", "[$-409]h:mm AM/PM", "9:00"),
        ("0.00347222222", "mm:ss.0", "0:05:00"),
        ("1.5", "[h]:mm", "36:00"),
        ("1", "hh:mm", "24:00"),
    ],
)
def test_number_formats(stored, code, expected):
    assert shown(stored, cell_format(code)) == expected


def test_a_long_id_keeps_its_stored_digits_and_gets_a_warning(book, read_either_way):
    path = book([HEADER, [12345, *ROWS[0][1:]]])
    got = read_either_way(rewritten(path, lambda name, text: (name, text.replace("12345", "4.4030119850505102E+17"))))
    assert got.ids == ["440301198505051020"] and "row 2" in got.warnings["rounded_ids"]


def test_parts_in_capitals_and_phonetic_guides(book, read):
    inline = '<c r="A2" t="inlineStr"><is><r><t>京</t></r><r><t>都</t></r><rPh><t>キョウト</t></rPh></is></c>'

    def change(name, text):
        start = text.find('<c r="A2"')
        text = text if start < 0 else text[:start] + inline + text[text.index("</c>", start) + 4 :]
        return name.upper().replace("/", "\\"), text.replace("<t>C2</t>", "<t>奈良</t><rPh><t>ナラ</t></rPh>")

    assert read(rewritten(book([HEADER, *ROWS]), change)).ids == ["京都", "奈良"]


def test_formulas_that_were_never_calculated_are_named(book, read):
    got = read(book([HEADER, *ROWS, ["C3", 117, 36.6, "=D2*2"], ["Total", None, None, "=SUM(D2:D4)"]]))
    assert "=D2*2" in got.retailers.refused[2].message and len(got.ids) == 3
    assert "row 4" in got.warnings["formula_without_value"]


def test_a_file_is_read_by_what_it_holds(book, read, tmp_path):
    assert read(book([HEADER, *ROWS]).rename(tmp_path / "book.csv")).ids == ["C1", "C2"]
    (tmp_path / "text.xls").write_text("id\tlon\tlat\n007\t117\t36.6\n")
    assert read(tmp_path / "text.xls").ids == ["007"]
    (tmp_path / "page.xls").write_text("<html><table></table></html>")
    with pytest.raises(InputError, match="Save it again as XLSX"):
        read(tmp_path / "page.xls")


def test_an_open_document_sheet_with_a_title(read, tmp_path):
    (tmp_path / "a.csv").write_text("Orders,b,c\nid,lon,lat\n007,117.01,36.66\n")
    subprocess.run(["ogr2ogr", tmp_path / "a.ods", tmp_path / "a.csv"], check=True)
    got = read(tmp_path / "a.ods")
    assert (got.ids, got.places, got.table.place(0)) == (["007"], [(117.01, 36.66)], "a.ods, row 3")
