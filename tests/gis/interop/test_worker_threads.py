"""What a worker thread has made and dropped must not spoil what it makes next."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from barrier_routes.gis.crs.projection import wgs84
from barrier_routes.gis.feature_set import FeatureSet
from barrier_routes.gis.interop.memory import memory_layer
from barrier_routes.gis.read.opening import read_table
from barrier_routes.gis.read.options import ReadOptions
from barrier_routes.gis.read.source import file_source
from barrier_routes.gis.style.layers import style_xml
from barrier_routes.solver.progress import Progress
from qgis.core import QgsVectorLayer
from qgis.PyQt import sip
from shapely.geometry import Point
from synthetic import geojson


@pytest.mark.parametrize("job", ["styling", "reading"])
def test_a_dropped_provider_does_not_take_a_later_one_with_it(qgis_app, tmp_path, job):
    feature_set = FeatureSet("stops", "Point", wgs84(), {"route": "text"}, [], [])
    path = str(geojson(tmp_path / "shops.geojson", (Point(117, 36), {"id": 1})))

    def work():
        layers = []
        for _ in range(20):
            if job == "styling":
                style_xml(feature_set)
                layers.append(memory_layer(feature_set))
            else:
                read_table(file_source(path), "retailers", ReadOptions(), Progress())
                layers.append(QgsVectorLayer(path))
        return layers, [layer.dataProvider() for layer in layers]

    with ThreadPoolExecutor(1) as worker:
        layers, providers = worker.submit(work).result()
        qgis_app.processEvents()
        spoilt = sum(map(sip.isdeleted, providers))
        worker.submit(lambda: (providers.clear(), layers.clear())).result()
    qgis_app.processEvents()
    assert spoilt == 0
