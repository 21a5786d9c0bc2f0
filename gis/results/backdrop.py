"""The roads as a layer to print under routes and regions."""

from __future__ import annotations

from qgis.core import QgsGeometry

from ..feature_set import FeatureSet
from ..interop.qt import LINE
from ..read.numbers import as_text
from ..read.table import Table

_NAMES = (
    "name",
    "名称",
    "路名",
    "道路名称",
    "名稱",
    "street",
    "street_name",
    "st_name",
    "road_name",
    "fullname",
    "ref",
)
_ONLY_IN_OSM = ("osm_id", "osmid", "other_tags", "maxspeed")


def roads_features(roads: Table) -> FeatureSet:
    """The roads with their names and classes. `osm` is 1 if they have OpenStreetMap's fields, and need its credit."""
    names, classes = roads.column(roads.find(*_NAMES)), roads.column(roads.find("highway", "fclass"))
    is_osm = int(roads.find(*_ONLY_IN_OSM) is not None)
    rows, lines = [], []
    for name, kind, geometry in zip(names, classes, roads.geometries or ()):
        if not geometry.isEmpty() and geometry.type() == LINE:
            rows.append((as_text(name), as_text(kind), is_osm))
            lines.append(bytes(QgsGeometry(geometry.constGet().segmentize()).asWkb()))
    fields = {"name": "text", "highway": "text", "osm": "int"}
    return FeatureSet("roads", "MultiLineString", roads.crs, fields, rows, lines)
