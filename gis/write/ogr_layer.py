"""Copies a sheet into a GDAL data source."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from osgeo import ogr

from ...solver.progress import Progress
from ..projection import reference
from ..sheet import Sheet

_KINDS = {"int": ogr.OFTInteger64, "real": ogr.OFTReal, "text": ogr.OFTString}
_SHAPES = {
    "Point": ogr.wkbPoint,
    "LineString": ogr.wkbLineString,
    "MultiLineString": ogr.wkbMultiLineString,
    "MultiPolygon": ogr.wkbMultiPolygon,
}


def add_layer(
    dataset: Any, name: str, sheet: Sheet, options: list[str], progress: Progress, widths: Sequence[int] = ()
) -> None:
    layer = dataset.CreateLayer(name, reference(sheet.crs), _SHAPES[sheet.shape], options)
    for index, (field, kind) in enumerate(sheet.fields.items()):
        definition = ogr.FieldDefn(field, _KINDS[kind])
        definition.SetWidth(widths[index] if widths else 0)
        layer.CreateField(definition)
    schema = layer.GetLayerDefn()
    for count, (row, wkb) in enumerate(zip(sheet.rows, sheet.geometries)):
        if count % 500 == 0:
            progress.check()
        feature = ogr.Feature(schema)
        # GDAL parses numbers exactly, and this setter is several times faster than the general one.
        put = feature.SetFieldString
        for index, value in enumerate(row):
            if value is not None:
                put(index, str(value))
        if wkb is not None:
            feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(wkb))
        if layer.CreateFeature(feature) != ogr.OGRERR_NONE:
            raise RuntimeError(f"feature {count + 1} of {name} was refused")
