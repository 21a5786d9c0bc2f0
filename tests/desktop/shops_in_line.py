"""Plans in the dock for shops on one line east of the depot. A van drives a km a minute."""

from barrier_routes.ui.form.vehicle_sheet import EMPTY
from barrier_routes.ui.state.plan_record import Visit
from barrier_routes.ui.widgets.text_grid import Sheet
from qgis.core import QgsProject

HEADER = "id,x,y,boxes,kg,open,visits"
# A km of the grid is 1.0004 km on the ground here.
USUAL = {"crs": "EPSG:32650", "demand_field": "boxes", "no_numba": True, "effort": "quick", "speed": 60.03}
TYPES = Sheet(("name", "count", "capacity", "trips"), (("Van", "1", "10", "2"),))


def shop(name, km, boxes, window="", visits=1):
    return name, 500_000 + 1000 * km, 4_000_000, boxes, 10 * boxes, window, visits


def start(planner, shops, vehicles=EMPTY, **settings):
    planner.bench.form.put(USUAL | {"demand_field": None})
    planner.open("shops.csv", shops, HEADER)
    planner.type_depot("500000, 4000000")
    planner.bench.form.put(USUAL | settings)
    planner.bench.form.vehicles.grid.change(vehicles)
    planner.press("plan")


def records(planner, name):
    return planner.bench.results.feature_sets[name].records()


def visit(planner, name, day=None):
    stop = next(each for each in records(planner, "stops") if each["id"] == name and day in (None, each.get("day")))
    return Visit(stop["route"], stop["seq"] - 1)


def compared(planner):
    """The Compare tab's rows by their labels, and under "" its columns' titles."""
    table = planner.find("compare_table")
    titles = [table.horizontalHeaderItem(k).text().replace("\n", " ") for k in range(table.columnCount())]
    return {"": titles} | {table.verticalHeaderItem(k).text(): row for k, row in enumerate(cells(table))}


def cells(table):
    model = table.model()
    return [[model.index(k, j).data() for j in range(model.columnCount())] for k in range(model.rowCount())]


def reopen(planner, meanwhile=lambda: None):
    path = str(planner.folder / "depot.qgz")
    assert QgsProject.instance().write(path)
    QgsProject.instance().clear()
    assert planner.bench.form.vehicles.grid.sheet == EMPTY
    meanwhile()
    assert QgsProject.instance().read(path)
    planner.settle()
