"""Between feature sets and QGIS's memory layers."""

from __future__ import annotations

from qgis.core import QgsCoordinateTransformContext, QgsFeature, QgsFields, QgsVectorLayer, QgsWkbTypes

from ..feature_set import FeatureSet
from .data_provider import provider_of
from .geometries import from_wkb
from .qt import attribute, crs_from, kind_of, make_field, plain, wkt_of


def fields_of(feature_set: FeatureSet) -> QgsFields:
    fields = QgsFields()
    for name, kind in feature_set.fields.items():
        fields.append(make_field(name, kind))
    return fields


def features_of(feature_set: FeatureSet) -> list[QgsFeature]:
    """The rows as QGIS features. Any thread may make them."""
    fields, features = fields_of(feature_set), []
    kinds = list(feature_set.fields.values())
    is_plain = set(kinds) <= {"int", "real", "text"}
    for row, wkb in zip(feature_set.rows, feature_set.geometries):
        feature = QgsFeature(fields)
        feature.setAttributes(list(row if is_plain else map(attribute, row, kinds)))
        if wkb is not None:
            feature.setGeometry(from_wkb(wkb))
        features.append(feature)
    return features


def memory_layer(feature_set: FeatureSet, title: str = "", features: list[QgsFeature] | None = None) -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions(QgsCoordinateTransformContext(), False)
    options.skipCrsValidation = True
    layer = QgsVectorLayer(f"{feature_set.shape}?crs=", title or feature_set.name, "memory", options)
    refill(layer, feature_set, features)
    return layer


def refill(layer: QgsVectorLayer, feature_set: FeatureSet, features: list[QgsFeature] | None = None) -> None:
    """Replaces the layer's features, and keeps its style."""
    provider = provider_of(layer)
    provider.truncate()
    if [(field.name(), kind_of(field)) for field in provider.fields()] != list(feature_set.fields.items()):
        provider.deleteAttributes(provider.attributeIndexes())
        provider.addAttributes(fields_of(feature_set).toList())
        layer.updateFields()
    if wkt_of(layer.crs()) != feature_set.crs:
        layer.setCrs(crs_from(feature_set.crs))
    features = features_of(feature_set) if features is None else features
    if features and not provider.addFeatures(features, provider.Flag.FastInsert)[0]:
        raise RuntimeError(f"{feature_set.name}: {provider.lastError()}")
    layer.updateExtents()
    layer.triggerRepaint()


def feature_set_of(layer: QgsVectorLayer, name: str, selected_only: bool = False) -> FeatureSet:
    """A layer's features as plain data, with its unsaved edits."""
    features = list(layer.getSelectedFeatures() if selected_only else layer.getFeatures())
    return FeatureSet(
        name,
        QgsWkbTypes.displayString(layer.wkbType()),
        wkt_of(layer.crs()),
        {field.name(): kind_of(field) for field in layer.fields()},
        [[plain(value) for value in feature.attributes()] for feature in features],
        [bytes(feature.geometry().asWkb()) or None for feature in features],
    )
