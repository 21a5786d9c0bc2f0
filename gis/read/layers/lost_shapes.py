"""Fetches by GDAL the geometries that QGIS drops: collections with heights, as Google Earth and CAD programs write."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from pathlib import Path

from osgeo import gdal

from ...interop.gdal_errors import gdal_failures
from ...interop.geometries import from_wkb
from ..table import Table


def with_lost_shapes(table: Table, path: Path, layer: str | int) -> Table:
    """The table with the geometries that its file has and it lacks. `layer` is a name or a number in the file."""
    geometries = list(table.geometries or ())
    lacking = {number: row for row, (number, each) in enumerate(zip(table.numbers, geometries)) if each.isNull()}
    if not lacking or path.suffix.lower() in (".shp", ".osm", ".pbf"):
        return table
    with contextlib.suppress(OSError), gdal_failures():
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_VERBOSE_ERROR)
        for feature in dataset.GetLayer(layer) or ():
            if feature.GetFID() in lacking and (shape := feature.GetGeometryRef()) is not None:
                shape.FlattenTo2D()
                geometries[lacking[feature.GetFID()]] = from_wkb(bytes(shape.ExportToIsoWkb()))
    return replace(table, geometries=geometries)
