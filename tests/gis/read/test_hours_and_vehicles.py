"""Hours, skills, visits and the table of vehicles, as they are read from files."""

import datetime

import openpyxl
import pytest
from barrier_routes.gis.jobs.job import Job, MapPoint, checked_settings
from barrier_routes.gis.jobs.reading import read_inputs
from barrier_routes.gis.read.source import file_source, layer_source
from barrier_routes.solver import InputError, Vehicle
from barrier_routes.solver.cache import StageCache
from barrier_routes.solver.model.clock_text import windows_text
from barrier_routes.solver.progress import Progress
from qgis.core import QgsFeature, QgsVectorLayer


@pytest.fixture
def table(tmp_path):
    def write(name, rows, encoding="utf-8"):
        if name.endswith(".csv"):
            lines = (",".join(f'"{"" if cell is None else cell}"' for cell in row) for row in rows)
            (tmp_path / name).write_text("\n".join(lines) + "\n", encoding=encoding)
        else:
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(tmp_path / name)
        return file_source(str(tmp_path / name))

    return write


@pytest.fixture
def inputs(qgis_app, table):
    """Reads shops with these further columns. The first is in row 2."""

    def read(columns, vehicles=None, depot=None, name="shops.csv", **settings):
        rows = [(k, 117 + k / 100, 36.65, 5, *cells) for k, cells in enumerate(zip(*columns.values()), 1)]
        shops = table(name, [("id", "lon", "lat", "demand", *columns), *rows])
        job = Job(shops, depot=depot or MapPoint(117, 36.6), vehicles=vehicles, **checked_settings(settings))
        return read_inputs(job, StageCache(), Progress())

    return read


def said(found):
    return {each.code: each.message for each in found.warnings}


@pytest.mark.parametrize("name", ["shops.csv", "shops.xlsx"])
@pytest.mark.parametrize(
    "opens, closes",
    [
        (datetime.time(8, 30), datetime.time(17, 15)),
        (datetime.datetime(2026, 3, 2, 8, 30), datetime.datetime(2026, 3, 2, 17, 15)),
        (8.5 / 24, 17.25 / 24),
        ("0,3542", "0,7188"),
        (8.5, 17.25),
        (8.3, 17.15),
        (830, 1715),
        ("8:30 AM", "5:15 PM"),
        ("8点半", "下午5点15分"),
    ],
)
def test_two_columns_of_times(inputs, name, opens, closes):
    columns = {"from": [opens, opens, None, None], "to": [closes, None, closes, None]}
    found = inputs(columns, name=name, open_field="from", close_field="to")
    assert list(map(windows_text, found.city.windows)) == ["08:30-17:15", "08:30-24:00", "00:00-17:15", ""]


def test_an_unreadable_row_is_unserved_and_named(inputs):
    columns = {
        "hours": ["8-12", "mornings", "", "", "", "", "whenever"],
        "visits": ["2x", "", "1.5", "", "3", "daily", ""],
        "days": ["周一、周四", "", "", "Funday", "1,3", "", ""],
    }
    found = inputs(columns, window_field="hours", visits_field="visits", days_field="days", days=5)
    codes = {row + 2: reason.code for row, reason in found.retailers.refused.items()}
    assert codes == {3: "bad_window", 4: "bad_visits", 5: "bad_days", 6: "too_many_visits", 8: "bad_window"}
    assert found.city.visits.tolist() == [2, 5]
    for code, parts in {
        "bad_window": ("shops.csv, row 3", "“mornings”", "08:00-12:00", "(3, 8)"),
        "bad_visits": ("row 4", "“1.5”", "such as 2"),
        "bad_days": ("row 5", "“Funday”", "Mon Wed"),
        "too_many_visits": ("row 6", "3 visits", "2 allowed days"),
    }.items():
        assert all(part in said(found)[code] for part in parts), code
    backwards = inputs({"a": ["8:00", "17:00", "8:00"], "b": ["9:00", "9:00", "soon"]}, open_field="a", close_field="b")
    assert ["before it opens" in each.message for each in backwards.retailers.refused.values()] == [True, False]
    with pytest.raises(InputError, match="row 2.*“mornings”.*08:00-12:00"):
        inputs({"hours": ["mornings"]}, window_field="hours")
    assert "no_cycle" in said(inputs(columns, visits_field="visits"))


def test_skills_priorities_and_further_loads(inputs):
    columns = {
        "cold": ["Lift；COLD", "yes", "no", "-", ""],
        "rank": ["2", "high", "", "VIP", "1"],
        "Weight (kg)": ["1.5", "", "3", "4", "heavy"],
    }
    found = inputs(columns, [{"capacity": 9, "capacity_kg": "7"}], needs_field="cold", priority_field="rank")
    assert list(found.city.needs) == [("cold", "lift"), ("cold",), (), ()]
    assert found.city.priority.tolist() == [2, 1, 0, 0] and found.city.loads["Weight (kg)"].tolist() == [1.5, 0, 3, 4]
    assert "row 5" in said(found)["bad_priority"] and "row 3" in said(found)["empty_load"]
    assert found.retailers.refused[4].code == "bad_load"


VAN = Vehicle(1200, "Van", 3, "Li", {"kg": 900}, 80, 1.2, 15, None, 8.5, 40, 2, "cold,lift")
TABLES = {
    "ours": "name|driver|count|capacity|capacity_kg|fixed_cost|km_cost|hour_cost|shift|max_stops|trips|skills"
    "\nVan|Li|3|1200|900|80|1.2|15|8.5|40|2|cold; lift",
    "typed": "Our fleet\nVehicle type|Driver|Quantity|Capacity (boxes)|Capacity (kg)|Fixed cost (€)|Cost per km|"
    "Hourly rate|Shift|Max. stops|Trips|Equipment|Notes"
    "\nVan|Li|3|1 200|900 kg|€80|1.20 €/km|15|8:30|40|2|Lift, Cold|old",
    "chinese": "序号|车型|司机|数量|容量|载重（kg）|固定成本（元）|每公里成本|每小时成本|"
    "班次时长（分钟）|最多站点|趟数|技能"
    "\n1|Van|Li|3辆|1200|900|80元|1.2|15|510|40|2趟|cold、lift\n合计|||3",
}


@pytest.mark.parametrize("name, encoding", [("v.csv", "gb18030"), ("v.xlsx", "")])
@pytest.mark.parametrize("form", TABLES)
def test_the_vehicles_columns_as_people_name_them(inputs, table, form, name, encoding):
    rows = [line.split("|") for line in TABLES[form].splitlines()]
    found = inputs({"kg": [1]}, table(name, rows, encoding if form == "chinese" else "utf-8"))
    assert found.city.vehicles == (VAN,) and "unused_columns" not in said(found)


@pytest.mark.parametrize("heading", ["max_km", "Max. km per day", "Most km", "里程上限（公里）"])
def test_the_most_km_a_day(inputs, heading):
    cells = ["120.5", "80 km", "60公里", "", "不限"]
    found = inputs({"kg": [1]}, [{"capacity": 9, heading: cell} for cell in cells])
    assert [each.max_km for each in found.city.vehicles] == [120.5, 80, 60, None, None]


def test_one_columns_decimal_comma_settles_anothers_thousands(inputs):
    found = inputs({"kg": [1]}, [{"capacity": "1.200", "km_cost": "1,25"}])
    assert found.city.vehicles == (Vehicle(1200, km_cost=1.25),) and not found.warnings
    assert "ambiguous_number" in said(inputs({"kg": [1]}, [{"capacity": "1.200"}]))


def test_vehicles_from_a_layer_and_from_rows(inputs):
    layer = QgsVectorLayer("None?field=capacity:integer&field=fixedcots:double", "fleet", "memory")
    feature = QgsFeature(layer.fields())
    feature.setAttributes([20, 5.0])
    layer.dataProvider().addFeatures([feature])
    found = inputs({"kg": [1]}, layer_source(layer))
    assert found.city.vehicles == (Vehicle(20),) and "“fixedcots”" in said(found)["unused_columns"]
    rows = [{"Capacity (kg)": " "}, {"Capacity (kg)": "20", "count": "as needed"}]
    assert inputs({"kg": [1]}, rows).city.vehicles == (Vehicle(20),)


@pytest.mark.parametrize(
    "row, message",
    [
        ({"capacity": "lots"}, "Table of vehicles, row 2: “capacity” is “lots”.*such as 8.5"),
        ({"name": "B"}, "row 2: “capacity” is “”"),
        ({"capacity": 5, "count": "2.5"}, "row 2: “count” is “2.5”.*such as 2"),
        ({"capacity": 5, "shift": "8-16"}, "row 2: “shift” is “8-16”.*8:30"),
        ({"capacity": 5, "km_cost": -1}, "row 2: “km_cost” is “-1”"),
        ({"capacity": 5, "depot": "East"}, "row 2: “depot” is “East”.*name or number: 1"),
        ({"capacity": 5, "capacity_m3": 2}, "“capacity_m3”.*“m3”, which they lack"),
        ({"capacity": 5, "payload": 2}, "both mean capacity"),
    ],
)
def test_an_unreadable_vehicle_is_refused(inputs, row, message):
    with pytest.raises(InputError, match=message) as refusal:
        inputs({"kg": [1]}, [{"capacity": 5}, row])
    assert refusal.value.subject == "vehicles"


def test_depots_by_name_and_by_their_place_in_the_file(inputs, table):
    def depots(hours):
        return table(
            "d.csv", [("name", "lon", "lat", "hours"), ("East", 117.1, 36.6, hours), ("West", 116.9, 36.6, "")]
        )

    rows = [{"capacity": 5, "depot": name} for name in ("1", 2, " east", "West", "")]
    found = inputs({"kg": [1]}, rows, depots("7-15"))
    based = [each.depot and found.depot_names[each.depot - 1] for each in found.city.vehicles]
    assert based == ["East", "West", "East", "West", None]
    assert dict(zip(found.depot_names, found.city.depot_hours)) == {"East": ((7, 15),), "West": ()}
    with pytest.raises(InputError, match="d.csv, row 2.*“8”.*08:00-12:00"):
        inputs({"kg": [1]}, rows, depots(8))
    # A plan that has no other use for hours is not stopped by a field that happens to have this name.
    assert inputs({"kg": [1]}, None, depots(8)).city.depot_hours is None
