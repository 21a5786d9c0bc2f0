import threading
import time

import pytest
from barrier_routes.gis.crs.local_plane import LocalPlane
from barrier_routes.gis.crs.projection import reference, wgs84, wkt_named
from barrier_routes.gis.interop.qt import crs_from, wkt_of
from pytest import approx
from qgis.core import QgsCoordinateReferenceSystem
from qgis.PyQt.QtCore import QThread
from synthetic import SHOPS, osm_town, shops_csv


def test_a_crs_outlives_the_worker_that_first_used_it(qgis_app):
    plane, used, may_end = LocalPlane.around(wgs84(), 101.3, 22.7), threading.Event(), threading.Event()

    def use():
        return plane.outward().points([0, 0])[0], crs_from(plane.local).toWkt()

    worker = threading.Thread(target=lambda: (use(), used.set(), may_end.wait()))
    worker.start()
    used.wait()
    use()
    may_end.set()
    worker.join()
    # The thread's own objects are freed just after it is joined.
    time.sleep(0.2)
    centre, wkt = use()
    assert centre == approx((101.3, 22.7)) and "101.3" in wkt


def test_qgis_knows_a_crs_that_we_name(qgis_app):
    assert crs_from(wkt_named("EPSG:4527")).authid() == "EPSG:4527"


@pytest.mark.usefixtures("gdal_either_way")
def test_it_is_all_the_same_if_another_plugin_has_told_gdal_to_raise(plan, command, tmp_path):
    shops_csv(tmp_path / "shops.csv", [*SHOPS, ("x", "", 117, 500, 1)])
    (tmp_path / "cut.osm").write_bytes(osm_town(tmp_path / "town.osm").read_bytes()[:-200])
    assert plan("shops.csv", out=["plan.gpkg", "plan.shp"]).summary["unserved"] == 1
    assert "not a CRS" in plan("shops.csv", crs="EPSG:1").refusal()
    assert "cut off" in command("osm", "cut.osm", out="town.gpkg").refusal()
    assert command("osm", "town.osm", out="town.gpkg").status == 0


@pytest.mark.parametrize("definition", ["EPSG:32719", "PROJ:+proj=tmerc +lon_0=101.25 +x_0=500000 +ellps=GRS80"])
def test_a_crs_that_an_ended_worker_made_still_has_its_definition(qgis_app, definition):
    made, used = threading.Event(), threading.Event()

    class Worker(QThread):
        def run(self):
            QgsCoordinateReferenceSystem(definition)
            made.set()
            used.wait()

    (worker := Worker()).start()
    made.wait()
    crs = QgsCoordinateReferenceSystem(definition)
    crs.isDynamic()
    used.set()
    worker.wait()
    assert reference(wkt_of(crs)).IsSame(reference(definition.removeprefix("PROJ:")))
