"""A retailer list as people really save it gives the plan of the clean file."""

import csv
import io

import checker
import openpyxl
import pytest
from pytest import approx
from synthetic import SHOPS, shops_csv

HEADER = ("id", "name", "lon", "lat", "demand")
WIDE = str.maketrans("0123456789.", "０１２３４５６７８９．")


def text_of(rows=SHOPS, header=HEADER, delimiter=",", before="", after="", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows([header, *rows])
    return before + text.getvalue() + after


def with_numbers(change):
    return [(*row[:2], *map(change, row[2:])) for row in SHOPS]


def with_angles(form):
    def angle(value, side):
        seconds = round(value * 3600, 1)
        return form.format(d=int(seconds // 3600), m=int(seconds % 3600 // 60), s=round(seconds % 60, 1), side=side)

    return [(*row[:2], angle(row[2], "E"), angle(row[3], "N"), row[4]) for row in SHOPS]


def assert_is_the_shops(result):
    assert (result.summary["retailers"], result.summary["served"]) == (6, 6)
    stops = {stop["id"]: stop for stop in checker.read("plan.gpkg", "stops")}
    for key, name, x, y, demand in SHOPS:
        assert (stops[key]["name"], stops[key]["demand"]) == (name, demand)
        assert stops[key]["geometry"].coords[0] == approx((x, y), abs=1e-9)


FORMS = {
    **{name: text_of().encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "gbk", "gb18030")},
    "semicolons": text_of(delimiter=";").encode(),
    "tabs": text_of(delimiter="\t").encode("utf-16"),
    "decimal commas": text_of(with_numbers(lambda v: str(v).replace(".", ",")), delimiter=";").encode(),
    "quoted decimal commas": text_of(with_numbers(lambda v: str(v).replace(".", ","))).encode(),
    "all quoted": text_of(quoting=csv.QUOTE_ALL).encode(),
    "old line ends": text_of(lineterminator="\r").encode(),
    "excel hint": text_of(delimiter=";", before="sep=;\r\n").encode(),
    "title": text_of(before="济南市零售户名单\r\n2024, March\r\n\r\n").encode("gbk"),
    "empty rows": text_of([(), SHOPS[0], ("",) * 5, *SHOPS[1:], ()]).encode(),
    "total": text_of(after="Total,,,,39.5\r\n").encode(),
    "chinese total": text_of(after=",合计,,,39.5\r\n").encode(),
    "spaces": text_of([[f" {cell}\u00a0" for cell in row] for row in SHOPS], [f" {n} " for n in HEADER]).encode(),
    "full width": text_of(with_numbers(lambda v: str(v).translate(WIDE))).encode(),
    "ids kept as text": text_of([(f'="{row[0]}"', *row[1:]) for row in SHOPS]).encode(),
    "dms": text_of(with_angles("{d}°{m}′{s}″{side}")).encode(),
    "ascii dms": text_of(with_angles("{side} {d} {m}' {s}\"")).encode(),
    "chinese dms": text_of(with_angles("{d}度{m}分{s}秒")).encode("gbk"),
    **{
        f"{x}/{y}": text_of(header=("ID", "name", x, y, "Demand")).encode()
        for x, y in (
            ("X", "Y"),
            ("LNG", "Lat"),
            ("Longitude (°)", "Latitude (°)"),
            ("经度", "纬度"),
            ("gps_lon", "gps_lat"),
        )
    },
    "lat first": text_of([(*r[:2], r[3], r[2], r[4]) for r in SHOPS], ("id", "name", "lat", "lon", "demand")).encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_csv_file_in_any_form(form, plan, tmp_path):
    (tmp_path / "shops.csv").write_bytes(FORMS[form])
    assert_is_the_shops(plan("shops.csv"))


def test_windows_1252_is_read_and_the_guess_is_told(plan, tmp_path):
    shops_csv(tmp_path / "shops.csv", [("1", "Café São João", 117.0, 36.6, 1)], encoding="cp1252")
    assert "encoding_guessed" in plan("shops.csv").codes
    assert checker.read("plan.gpkg", "stops")[0]["name"] == "Café São João"
    assert "encoding_guessed" not in plan("shops.csv", encoding="windows-1252").codes


def test_a_damaged_byte_does_not_turn_utf_8_into_something_else(plan, tmp_path):
    (tmp_path / "shops.csv").write_bytes(text_of().encode().replace(b"A5", b"A\xff"))
    assert "line 6, is not utf-8" in plan("shops.csv").refusal()


@pytest.mark.parametrize(
    ("delimiter", "cells"),
    [(",", ["1,234", "2,500.5"]), (";", ["1.234", "2.500,5"]), (";", ["1 234", "2'500,5"])],
)
def test_thousands_separators(delimiter, cells, plan, tmp_path):
    rows = [(*shop[:4], cell) for shop, cell in zip(SHOPS, cells)]
    (tmp_path / "shops.csv").write_text(text_of(rows, delimiter=delimiter), encoding="utf-8")
    assert plan("shops.csv", capacity=9000).summary["served"] == 2
    assert sorted(stop["demand"] for stop in checker.read("plan.gpkg", "stops")) == [1234, 2500.5]


def test_a_number_that_reads_two_ways_is_refused(plan, tmp_path):
    (tmp_path / "shops.csv").write_text("x;y;demand\n500000;4000000;1,234\n")
    assert "row 2: “1,234”" in plan("shops.csv", crs=32650, depot="500000,4000100").refusal()


def test_a_workbook_with_a_title_a_total_and_formatted_ids(plan, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("零售户")
    for row in (["Retailers"], [], HEADER, (7, *SHOPS[0][1:]), *SHOPS[1:], ["合计", None, None, None, 39.5]):
        sheet.append(row)
    sheet["A4"].number_format = "000"
    book.save(tmp_path / "shops.xlsx")
    assert_is_the_shops(plan("shops.xlsx"))
    book.copy_worksheet(sheet)
    book.save(tmp_path / "shops.xlsx")
    assert "several layers or sheets" in plan("shops.xlsx").refusal()
    assert_is_the_shops(plan("shops.xlsx|layername=零售户"))


def test_columns_can_be_named(plan, tmp_path):
    shops_csv(tmp_path / "shops.csv", header="key,name,p,q,cartons")
    assert "key, name, p, q, cartons" in plan("shops.csv").refusal()
    assert_is_the_shops(plan("shops.csv", x_field="p", y_field="q", id_field="key", demand_field="CARTONS"))


def test_each_bad_row_is_unserved_with_its_reason(plan, tmp_path):
    bad = {
        "b1": ("", "", 1, "no_coordinates"),
        "b2": ("n/a", 36.6, 1, "no_coordinates"),
        "b3": (117, 36.6, "", "bad_demand"),
        "b4": (117, 36.6, -2, "bad_demand"),
        "b5": (117, 36.6, "lots", "bad_demand"),
        "b6": (117, 36.6, 21, "over_capacity"),
        "b7": (0, 0, 1, "stray"),
        "b8": (121.4, 31.2, 1, "stray"),
        "b9": (36.6, 117, 1, "swapped"),
    }
    shops_csv(tmp_path / "shops.csv", SHOPS + [(key, "", *row[:3]) for key, row in bad.items()])
    summary = plan("shops.csv").summary
    checker.check_plan("plan.gpkg", {**dict.fromkeys(bad), **{row[0]: row[4] for row in SHOPS}}, summary, 20)
    unserved = checker.read("plan.gpkg", "unserved")
    assert {row["id"]: row["code"] for row in unserved} == {key: row[3] for key, row in bad.items()}
    assert [row["source_row"] for row in unserved] == list(range(8, 17))


def test_repeated_ids_are_planned_with_a_warning(plan, tmp_path):
    shops_csv(tmp_path / "shops.csv", SHOPS + SHOPS[:1])
    result = plan("shops.csv")
    assert "repeated_ids" in result.codes and result.summary["served"] == 7


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        (text_of(header=("id", "name", "lat", "lon", "demand")), {}, "swapped"),
        (text_of(), {"depot": "36.65,117.0"}, "swapped"),
        ("lon,lat\n41.15,-8.61\n", {"depot": "-8.6,41.1"}, "swapped"),
        ("", {}, "shops.csv is empty"),
        (text_of([]), {}, "shops.csv has no retailers"),
        (text_of(), {"demand_field": "boxes"}, "no field “boxes”. Its fields are: id, name, lon, lat, demand"),
        (text_of()[:-12], {}, "row 7, stops short"),
        (text_of(after='A7,"Open'), {}, "row 8: a quotation mark"),
        (text_of(after="A7,Smith, Jones,117,36.6,1\n"), {}, "row 8, has more cells"),
        (text_of(), {"capacity": -1}, "capacity"),
        (text_of(), {"balance": "120%"}, "balance"),
        (text_of(), {"crs": "nowhere"}, "not a CRS"),
        (text_of(), {"encoding": "klingon"}, "not an encoding"),
        (text_of(), {"depot": "117"}, "not a point"),
        (text_of(), {"barriers": "gone.shp"}, "no file gone.shp"),
        ("lon,lat\n" + "1,1\n" * 1_002_000, {}, "more than 1,000,000 rows"),
    ],
    ids=lambda value: str(value)[:20].encode("ascii", "ignore").decode(),
)
def test_a_refusal_names_its_cause(content, flags, words, plan, tmp_path):
    (tmp_path / "shops.csv").write_text(content, encoding="utf-8")
    assert words in plan("shops.csv", **flags).refusal()
    assert [path.name for path in tmp_path.iterdir()] == ["shops.csv"]


def test_a_far_depot_gets_a_warning(plan, tmp_path):
    assert "depot_far" in plan(shops_csv(tmp_path / "shops.csv"), depot="116.4,39.9").codes
