"""Short ways to make QGIS's symbols, renderers and labels."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

from qgis.core import (
    QgsGeometryGeneratorSymbolLayer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRuleBasedRenderer,
    QgsSingleSymbolRenderer,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ..interop import qt


def line_symbol(colour: str, width: float, dashes: str = "solid") -> QgsLineSymbol:
    look = {"line_color": colour, "line_width": str(width), "line_style": dashes, "joinstyle": "round"}
    return QgsLineSymbol.createSimple({**look, "capstyle": "round" if dashes == "solid" else "flat"})


def marker_symbol(shape: str, colour: str, size: float, outline: str = "", width: float = 0.3) -> QgsMarkerSymbol:
    look = {"name": shape, "color": colour, "size": str(size), "outline_style": "solid" if outline else "no"}
    return QgsMarkerSymbol.createSimple({**look, "outline_color": outline, "outline_width": str(width)})


def data_defined(symbol: Any, *pairs: tuple[Any, str]) -> Any:
    for key, expression in pairs:
        symbol.symbolLayer(0).setDataDefinedProperty(key, QgsProperty.fromExpression(expression))
    return symbol


def generated(expression: str, symbol: Any, kind: str = "Line") -> QgsGeometryGeneratorSymbolLayer:
    """A symbol layer that draws the geometry which an expression makes."""
    generator = QgsGeometryGeneratorSymbolLayer.create({"geometryModifier": expression, "SymbolType": kind})
    generator.setSubSymbol(symbol)
    return generator


def draw_with(layer: QgsVectorLayer, symbol: Any) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def draw_by_rules(layer: QgsVectorLayer, rules: Sequence[tuple[str, str, Any]]) -> None:
    root = QgsRuleBasedRenderer.Rule(None)
    for label, condition, symbol in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def label_with(
    layer: QgsVectorLayer, text: str, size: float, placement: Any, shown: str = "", colour: str = "#1b1b1b"
) -> None:
    look, halo = QgsTextFormat(), QgsTextBufferSettings()
    halo.setEnabled(True)
    halo.setSize(0.7)
    look.setBuffer(halo)
    look.setSize(size)
    look.setColor(QColor(colour))
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression, settings.placement = text, True, placement
    settings.setFormat(look)
    settings.obstacleSettings().setIsObstacle(False)
    if shown:
        settings.dataDefinedProperties().setProperty(qt.SHOW_LABEL, QgsProperty.fromExpression(shown))
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


@contextlib.contextmanager
def relabel(layer: QgsVectorLayer) -> Iterator[QgsPalLayerSettings]:
    """The settings of a layer's labels, to be changed."""
    settings = QgsPalLayerSettings(layer.labeling().settings())
    yield settings
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))


def space_labels(layer: QgsVectorLayer, priority: str) -> None:
    """Set a layer's labels in bold, and apart. Of two that collide, the higher `priority`, 0 to 10, is shown."""
    with relabel(layer) as settings:
        settings.dataDefinedProperties().setProperty(qt.LABEL_PRIORITY, QgsProperty.fromExpression(priority))
        look, font = settings.format(), settings.format().font()
        font.setBold(True)
        look.setFont(font)
        look.buffer().setSize(0.9)
        settings.setFormat(look)
        # QGIS keeps letters apart, but not their halos. Spaces keep these apart too.
        settings.fieldName = f"' ' || {settings.fieldName} || ' '"
