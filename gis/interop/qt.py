"""The differences between QGIS 3.22, later QGIS 3, and QGIS 4 on Qt 6."""

from __future__ import annotations

import threading
from typing import Any

from qgis import core
from qgis.core import Qgis, QgsCoordinateReferenceSystem, QgsField
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QMetaType, Qt, QTime, QVariant

_TYPES = {
    "int": ("LongLong", "LongLong"),
    "real": ("Double", "Double"),
    "text": ("QString", "String"),
    "date": ("QDate", "Date"),
    "time": ("QTime", "Time"),
    "datetime": ("QDateTime", "DateTime"),
    "bool": ("Bool", "Bool"),
}


def _enum(*paths: str) -> Any:
    """The first of these names that this QGIS has."""
    for path in paths:
        found: Any = core
        for name in path.split("."):
            found = getattr(found, name, None)
        if found is not None:
            return found
    raise AttributeError(paths[0])


POINT = _enum("Qgis.GeometryType.Point", "QgsWkbTypes.PointGeometry")
LINE = _enum("Qgis.GeometryType.Line", "QgsWkbTypes.LineGeometry")
POLYGON = _enum("Qgis.GeometryType.Polygon", "QgsWkbTypes.PolygonGeometry")
NO_GEOMETRY = _enum("Qgis.GeometryType.Null", "QgsWkbTypes.NullGeometry")
METRES = _enum("Qgis.DistanceUnit.Meters", "QgsUnitTypes.DistanceMeters")
TEXT_AS_TEXT = _enum("Qgis.TextRenderFormat.AlwaysText", "QgsRenderContext.TextFormatAlwaysText")
AROUND_POINT = _enum("Qgis.LabelPlacement.AroundPoint", "QgsPalLayerSettings.AroundPoint")
HORIZONTAL = _enum("Qgis.LabelPlacement.Horizontal", "QgsPalLayerSettings.Horizontal")
ALONG_LINE = _enum("Qgis.LabelPlacement.Line", "QgsPalLayerSettings.Line")
SHOW_LABEL = _enum("QgsPalLayerSettings.Property.Show", "QgsPalLayerSettings.Show")
PARTIAL_LABELS = _enum("Qgis.LabelingFlag.UsePartialCandidates", "QgsLabelingEngineSettings.UsePartialCandidates")
LABEL_PRIORITY = _enum("QgsPalLayerSettings.Property.Priority", "QgsPalLayerSettings.Priority")
LABEL_COLOUR = _enum("QgsPalLayerSettings.Property.Color", "QgsPalLayerSettings.Color")
FILL_COLOUR = _enum("QgsSymbolLayer.Property.FillColor", "QgsSymbolLayer.PropertyFillColor")
STROKE_COLOUR = _enum("QgsSymbolLayer.Property.StrokeColor", "QgsSymbolLayer.PropertyStrokeColor")
STROKE_WIDTH = _enum("QgsSymbolLayer.Property.StrokeWidth", "QgsSymbolLayer.PropertyStrokeWidth")
SIZE = _enum("QgsSymbolLayer.Property.Size", "QgsSymbolLayer.PropertySize")
NO_FORM = _enum("Qgis.AttributeFormSuppression.On", "QgsEditFormConfig.SuppressOn")
ANY_SOURCE = _enum("Qgis.ProcessingSourceType.Vector", "QgsProcessing.TypeVector")
POINT_SOURCE = _enum("Qgis.ProcessingSourceType.VectorPoint", "QgsProcessing.TypeVectorPoint")
LINE_SOURCE = _enum("Qgis.ProcessingSourceType.VectorLine", "QgsProcessing.TypeVectorLine")
POLYGON_SOURCE = _enum("Qgis.ProcessingSourceType.VectorPolygon", "QgsProcessing.TypeVectorPolygon")
GEOMETRY_SOURCE = _enum("Qgis.ProcessingSourceType.VectorAnyGeometry", "QgsProcessing.TypeVectorAnyGeometry")
INTEGER = _enum("Qgis.ProcessingNumberParameterType.Integer", "QgsProcessingParameterNumber.Integer")
DOUBLE = _enum("Qgis.ProcessingNumberParameterType.Double", "QgsProcessingParameterNumber.Double")
ADVANCED = _enum("Qgis.ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.FlagAdvanced")
SKIP_VALIDITY_CHECKS = _enum(
    "Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks",
    "QgsProcessingFeatureSource.FlagSkipGeometryValidityChecks",
)
POINT_LAYERS = _enum("Qgis.LayerFilter.PointLayer", "QgsMapLayerProxyModel.PointLayer")
LINE_LAYERS = _enum("Qgis.LayerFilter.LineLayer", "QgsMapLayerProxyModel.LineLayer")
POLYGON_LAYERS = _enum("Qgis.LayerFilter.PolygonLayer", "QgsMapLayerProxyModel.PolygonLayer")
LINE_AND_POLYGON_LAYERS = _enum("Qgis.LayerFilters", "QgsMapLayerProxyModel.Filters")(LINE_LAYERS | POLYGON_LAYERS)
VECTOR_LAYERS = _enum("Qgis.LayerFilter.VectorLayer", "QgsMapLayerProxyModel.VectorLayer")


def make_field(name: str, kind: str) -> QgsField:
    new, old = _TYPES[kind]
    return QgsField(name, getattr(QMetaType.Type, new) if Qgis.QGIS_VERSION_INT >= 33800 else getattr(QVariant, old))


def kind_of(field: QgsField) -> str:
    for kind in _TYPES:
        if field.type() == make_field("x", kind).type():
            return kind
    return "int" if field.isNumeric() else "text"


def attribute(value: Any, kind: str) -> Any:
    """A feature set's value as QGIS holds it: the reverse of `plain`."""
    if not isinstance(value, str):
        return value
    if kind == "date":
        return QDate.fromString(value, Qt.DateFormat.ISODate)
    if kind == "time":
        return QTime.fromString(f"0{value}" if value[1:2] == ":" else value, Qt.DateFormat.ISODate)
    if kind == "datetime":
        return QDateTime.fromString(value, Qt.DateFormat.ISODate)
    return value == "true" if kind == "bool" else value


def plain(value: Any) -> int | float | str | None:
    """An attribute without Qt's types. An empty one is NULL on Qt 5 and None on Qt 6."""
    if value is None or isinstance(value, QVariant):
        return None
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, (int, float, str)):
        return value
    if isinstance(value, (QDate, QTime, QDateTime)):
        return value.toString(Qt.DateFormat.ISODateWithMs).replace(".000", "") or None
    return bytes(value).hex() if isinstance(value, QByteArray) else str(value)


def wkt_of(crs: QgsCoordinateReferenceSystem) -> str:
    variant = _enum("Qgis.CrsWktVariant.Preferred", "QgsCoordinateReferenceSystem.WKT_PREFERRED")
    if crs.isValid() and not crs.toWkt(variant):
        # QGIS has emptied it, as the thread that made it has ended, and would go on handing it out. Its name is left.
        QgsCoordinateReferenceSystem.invalidateCache()
        crs = QgsCoordinateReferenceSystem(crs.authid() or f"PROJ:{crs.toProj()}")
    return crs.toWkt(variant) if crs.isValid() else ""


def crs_from(wkt: str) -> QgsCoordinateReferenceSystem:
    # QGIS caches by the text. Blanks give each thread an entry of its own, which no other's end can empty.
    blanks = f"{threading.get_native_id():b}".replace("0", " ").replace("1", "\n")
    return QgsCoordinateReferenceSystem.fromWkt(wkt + blanks) if wkt else QgsCoordinateReferenceSystem()
