"""Picks a part of a large layer's features, so that the others need not be read."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsFeatureRequest

from ....solver.dividing.survey import road_map
from ..source import SAMPLE, Source

SAMPLE_SIZE = 500
GEOJSON = (".geojson", ".json")
# GDAL goes through all of such a file for any part of it. Some also have layers that are read together.
_READ_WHOLE = (*GEOJSON, ".geojsonl", ".geojsons", ".gml", ".kml", ".kmz", ".gpx", ".dxf")


def features_of(source: Source) -> tuple[Iterable[Any], bool]:
    """The features of the source's `part`, in the layer's order, and whether they may be fewer than all."""
    suffix, select = source.path.suffix.lower() if source.path else "", source.select
    is_large = source.count > road_map.FEW_ROADS and source.has_geometry and source.first_row is None
    if source.part is None or select is None or not is_large or suffix in _READ_WHOLE:
        return source.features() if source.features else (), False
    if source.part is not SAMPLE:
        return _in_order(select(QgsFeatureRequest().setFilterRect(source.part))), True
    ids = list(range(1, source.count, max(source.count // SAMPLE_SIZE, 1)))
    spread = _in_order(select(QgsFeatureRequest().setFilterFids(ids)))
    return spread or list(select(QgsFeatureRequest().setLimit(SAMPLE_SIZE))), True


def _in_order(features: Iterable[Any]) -> list[Any]:
    """The features by their ids, and then those not yet saved. An index gives them in an order of its own."""
    return sorted(features, key=lambda feature: (feature.id() < 0, abs(feature.id())))
