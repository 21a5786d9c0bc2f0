"""Copies a feature set into a GDAL data source."""

from __future__ import annotations

import traceback
from collections.abc import Sequence
from typing import Any

from osgeo import ogr

from ...solver.progress import Progress
from ..crs.projection import reference
from ..feature_set import FeatureSet

_KINDS = {"int": ogr.OFTInteger64, "real": ogr.OFTReal, "text": ogr.OFTString}
_KINDS |= {"date": ogr.OFTDate, "time": ogr.OFTTime, "datetime": ogr.OFTDateTime, "bool": ogr.OFTInteger}
_SHAPES = {
    "None": ogr.wkbNone,
    "Point": ogr.wkbPoint,
    "LineString": ogr.wkbLineString,
    "MultiLineString": ogr.wkbMultiLineString,
    "MultiPolygon": ogr.wkbMultiPolygon,
}


def add_layer(
    dataset: Any, name: str, feature_set: FeatureSet, options: list[str], progress: Progress, widths: Sequence[int] = ()
) -> None:
    try:
        _fill(
            dataset.CreateLayer(name, reference(feature_set.crs), _SHAPES[feature_set.shape], options),
            feature_set,
            progress,
            widths,
        )
    except BaseException as error:
        # A traceback would hold the file open, and Windows could not remove it.
        del dataset
        traceback.clear_frames(error.__traceback__)
        raise


def _fill(layer: Any, feature_set: FeatureSet, progress: Progress, widths: Sequence[int]) -> None:
    for index, (field, kind) in enumerate(feature_set.fields.items()):
        definition = ogr.FieldDefn(field, _KINDS[kind])
        if kind == "bool":
            definition.SetSubType(ogr.OFSTBoolean)
        definition.SetWidth(widths[index] if widths else 0)
        layer.CreateField(definition)
    schema = layer.GetLayerDefn()
    yes_or_no = {index for index, kind in enumerate(feature_set.fields.values()) if kind == "bool"}
    for count, (row, wkb) in enumerate(zip(feature_set.rows, feature_set.geometries)):
        if count % 500 == 0:
            progress.check()
        feature = ogr.Feature(schema)
        # GDAL parses numbers exactly, and this setter is several times faster than the general one.
        put = feature.SetFieldString
        for index, value in enumerate(row):
            if value is not None:
                put(index, str(int(value == "true") if index in yes_or_no else value))
        if wkb is not None:
            feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(wkb))
        if layer.CreateFeature(feature) != ogr.OGRERR_NONE:
            raise RuntimeError(f"feature {count + 1} of {feature_set.name} was refused")
