"""Between sheets and QGIS's memory layers."""

from __future__ import annotations

from qgis.core import QgsCoordinateTransformContext, QgsFeature, QgsFields, QgsVectorLayer, QgsWkbTypes

from .data_provider import provider_of
from .geometries import from_wkb
from .qt import crs_from, kind_of, make_field, plain, wkt_of
from .sheet import Sheet


def fields_of(sheet: Sheet) -> QgsFields:
    fields = QgsFields()
    for name, kind in sheet.fields.items():
        fields.append(make_field(name, kind))
    return fields


def features_of(sheet: Sheet) -> list[QgsFeature]:
    """Any thread may make them."""
    fields, features = fields_of(sheet), []
    for row, wkb in zip(sheet.rows, sheet.geometries):
        feature = QgsFeature(fields)
        feature.setAttributes(list(row))
        if wkb is not None:
            feature.setGeometry(from_wkb(wkb))
        features.append(feature)
    return features


def memory_layer(sheet: Sheet, title: str = "", features: list[QgsFeature] | None = None) -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions(QgsCoordinateTransformContext(), False)
    options.skipCrsValidation = True
    layer = QgsVectorLayer(f"{sheet.shape}?crs=", title or sheet.name, "memory", options)
    refill(layer, sheet, features)
    return layer


def refill(layer: QgsVectorLayer, sheet: Sheet, features: list[QgsFeature] | None = None) -> None:
    """Replaces the layer's features, and keeps its style."""
    provider = provider_of(layer)
    provider.truncate()
    if [(field.name(), kind_of(field)) for field in provider.fields()] != list(sheet.fields.items()):
        provider.deleteAttributes(provider.attributeIndexes())
        provider.addAttributes(fields_of(sheet).toList())
        layer.updateFields()
    if wkt_of(layer.crs()) != sheet.crs:
        layer.setCrs(crs_from(sheet.crs))
    features = features_of(sheet) if features is None else features
    if features and not provider.addFeatures(features, provider.Flag.FastInsert)[0]:
        raise RuntimeError(f"{sheet.name}: {provider.lastError()}")
    layer.updateExtents()
    layer.triggerRepaint()


def sheet_of(layer: QgsVectorLayer, name: str) -> Sheet:
    """With its unsaved edits."""
    features = list(layer.getFeatures())
    return Sheet(
        name,
        QgsWkbTypes.displayString(layer.wkbType()),
        wkt_of(layer.crs()),
        {field.name(): kind_of(field) for field in layer.fields()},
        [[plain(value) for value in feature.attributes()] for feature in features],
        [bytes(feature.geometry().asWkb()) or None for feature in features],
    )
