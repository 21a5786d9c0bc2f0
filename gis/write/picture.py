"""The result as a PNG map."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererCustomPainterJob,
    QgsMapSettings,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QBuffer, QSize
from qgis.PyQt.QtGui import QColor, QImage, QPainter

from ..crs.local_plane import LocalPlane
from ..crs.projection import is_on_earth
from ..feature_set import FeatureSet
from ..interop.memory import memory_layer
from ..interop.qt import crs_from
from ..read.locating import in_degrees
from ..style.layers import ORDER, apply_style

_LONGER_SIDE, _DPI = 2200, 130


def styled_layers(feature_sets: Mapping[str, FeatureSet], names: tuple[str, ...]) -> dict[str, QgsVectorLayer]:
    layers = {name: memory_layer(feature_sets[name]) for name in names if name in feature_sets}
    for name, layer in layers.items():
        apply_style(layer, name)
    return layers


def undistorted(layer: QgsVectorLayer, crs: str) -> QgsCoordinateReferenceSystem:
    """A CRS in which north is up and circles are round, near this layer."""
    if not is_on_earth(crs):
        return crs_from(crs)
    middle = layer.extent().center()
    return crs_from(LocalPlane.around(crs, *in_degrees([middle.x(), middle.y()], crs)[0]).local)


def write_picture(path: Path, feature_sets: Mapping[str, FeatureSet]) -> None:
    layers = styled_layers(feature_sets, tuple(name for name in ORDER if name != "cuts"))
    settings = QgsMapSettings()
    settings.setDestinationCrs(undistorted(layers["regions"], feature_sets["regions"].crs))
    settings.setLayers(list(layers.values()))
    extent = QgsRectangle(settings.layerExtentToOutputExtent(layers["regions"], layers["regions"].extent()))
    if "routes" in layers:
        driven = settings.layerExtentToOutputExtent(layers["routes"], layers["routes"].extent())
        # A depot in another town would shrink the city to a dot.
        extent.combineExtentWith(driven.intersect(extent.buffered(max(extent.width(), extent.height()) / 2)))
    extent.scale(1.04)
    shape = min(max(extent.height() / extent.width(), 0.4), 2.5)
    settings.setOutputSize(QSize(round(_LONGER_SIDE / max(shape, 1)), round(_LONGER_SIDE * min(shape, 1))))
    settings.setOutputDpi(_DPI)
    settings.setExtent(extent)
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    image = QImage(settings.outputSize(), QImage.Format.Format_RGB32)
    image.setDotsPerMeterX(round(_DPI / 0.0254))
    image.setDotsPerMeterY(round(_DPI / 0.0254))
    image.fill(QColor("white"))
    painter = QPainter(image)
    QgsMapRendererCustomPainterJob(settings, painter).renderSynchronously()
    painter.end()
    data = QBuffer()
    image.save(data, "PNG")
    path.write_bytes(bytes(data.data()))
