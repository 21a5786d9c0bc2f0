"""The ground that each route of a week covers: each vehicle has a patch, and each day a part of it."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from qgis.core import QgsFillSymbol, QgsGeometry, QgsPointXY, QgsVectorLayer
from scipy.spatial import cKDTree

from ...feature_set import FeatureSet
from ...interop import qt
from ...interop.memory import memory_layer
from ...style.symbols import data_defined, draw_with


def patches(stops: QgsVectorLayer, regions: QgsVectorLayer) -> QgsVectorLayer | None:
    """The ground nearest to each route's stops, in its colour. A retailer that is on several routes has no say."""
    visits = [(each.geometry().asPoint(), each["vehicle"], each["colour"]) for each in stops.getFeatures()]
    owners = defaultdict(set)
    for point, vehicle, colour in visits:
        owners[point.x(), point.y()].add((vehicle, colour))
    fewest = min(map(len, owners.values()))
    owner_of = {place: min(each) for place, each in owners.items() if len(each) == fewest}
    town = QgsGeometry.unaryUnion([each.geometry() for each in regions.getFeatures()])
    sites = QgsGeometry.fromMultiPointXY([QgsPointXY(*place) for place in owner_of])
    if len(owner_of) < 2 or not (cells := sites.voronoiDiagram(town).asGeometryCollection()):
        return None
    middles = np.array([(point.x(), point.y()) for point in (cell.centroid().asPoint() for cell in cells)])
    in_order, cells_of = list(owner_of.values()), defaultdict(list)
    for cell, site in zip(cells, cKDTree(list(owner_of)).query(middles)[1].tolist()):
        cells_of[in_order[site]].append(cell)
    rows, outlines = [], []
    for (_, colour), mine in cells_of.items():
        patch = QgsGeometry.unaryUnion(mine).intersection(town)
        patch.convertGeometryCollectionToSubclass(qt.POLYGON)
        if patch.type() == qt.POLYGON and patch.convertToMultiType():
            rows.append((colour,))
            outlines.append(bytes(patch.asWkb()))
    layer = memory_layer(FeatureSet("patches", "MultiPolygon", "", {"colour": "text"}, rows, outlines))
    fill = QgsFillSymbol.createSimple({"outline_color": "#ffffff", "outline_width": "0.2"})
    draw_with(layer, data_defined(fill, (qt.FILL_COLOUR, "set_color_part(\"colour\", 'alpha', 95)")))
    return layer
