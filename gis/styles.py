"""How each layer looks. No expression holds a user's text: names reach them through fields and variables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFillSymbol,
    QgsGeometryGeneratorSymbolLayer,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRendererCategory,
    QgsRuleBasedRenderer,
    QgsSimpleLineSymbolLayer,
    QgsSingleSymbolRenderer,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from ..solver.language import later, tr
from . import qt
from .memory import memory_layer
from .sheet import Sheet

# Layer variables: the route or region that is brought forward, and the outdated routes' names, one a line.
FOCUS, OUTDATED = "barrier_routes_focus", "barrier_routes_outdated"
# From the top of the map down.
ORDER = ("route_depots", "unserved", "cuts", "stops", "routes", "crossings_found", "borders", "regions")
TITLES = {
    "route_depots": later("Depots"),
    "unserved": later("Unserved"),
    "cuts": later("Cuts tried"),
    "stops": later("Stops"),
    "routes": later("Routes"),
    "crossings_found": later("Crossings found"),
    "borders": later("Borders"),
    "regions": later("Regions"),
    "retailers": later("Retailers"),
    "barriers": later("Barriers"),
    "roads": later("Roads"),
    "depot": later("Depot"),
    "crossings": later("Crossings"),
}
ROLES = {
    "must": later("Must divide"),
    "close": later("Closes a loose end"),
    "split": later("Splits a big region"),
    "unused": later("May divide, unused"),
}
_FOCUSED = f'("route" = @{FOCUS})'
_DIMMED = f"(coalesce(@{FOCUS}, '') != '' AND NOT {_FOCUSED})"
_IS_OUTDATED = f"(strpos(char(10) || coalesce(@{OUTDATED}, '') || char(10), char(10) || \"route\" || char(10)) > 0)"
# The more routes share the way from the depot, the fainter each is drawn there.
_LEG_ALPHA = "clamp(34, round(2500 / max(layer_property(@layer, 'feature_count'), 1)), 130)"
_COLOUR = f"if({_IS_OUTDATED}, '#9a9a9a', \"colour\")"


def apply_style(layer: QgsVectorLayer, name: str) -> None:
    if name in _STYLES:
        _STYLES[name](layer)


def style_xml(sheet: Sheet) -> str:
    """The sheet's style, as the text of a .qml file."""
    layer = memory_layer(sheet, features=[])
    apply_style(layer, sheet.name)
    document = QDomDocument()
    layer.exportNamedStyle(document)
    return document.toString()


def _line(colour: str, width: float, dashes: str = "solid") -> QgsLineSymbol:
    look = {"line_color": colour, "line_width": str(width), "line_style": dashes, "joinstyle": "round"}
    return QgsLineSymbol.createSimple({**look, "capstyle": "round" if dashes == "solid" else "flat"})


def _marker(shape: str, colour: str, size: float, outline: str = "", width: float = 0.3) -> QgsMarkerSymbol:
    look = {"name": shape, "color": colour, "size": str(size), "outline_style": "solid" if outline else "no"}
    return QgsMarkerSymbol.createSimple({**look, "outline_color": outline, "outline_width": str(width)})


def _driven(symbol: Any, *pairs: tuple[Any, str]) -> Any:
    for key, expression in pairs:
        symbol.symbolLayer(0).setDataDefinedProperty(key, QgsProperty.fromExpression(expression))
    return symbol


def _faded(alpha: object, dimmed: int) -> str:
    return f"set_color_part({_COLOUR}, 'alpha', if({_DIMMED}, {dimmed}, {alpha}))"


def _single(layer: QgsVectorLayer, symbol: Any) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def _rules(layer: QgsVectorLayer, rules: Sequence[tuple[str, str, Any]]) -> None:
    root = QgsRuleBasedRenderer.Rule(None)
    for label, condition, symbol in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _label(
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


def _regions(layer: QgsVectorLayer) -> None:
    fill = QgsFillSymbol.createSimple({"color": "120,170,220,90", "outline_color": "#8a8f98", "outline_width": "0.15"})
    _driven(fill, (qt.FILL_COLOUR, 'set_color_part("colour", \'alpha\', if("cost" IS NULL, 105, 38))'))
    # A selected fill turns solid yellow and hides the cuts, so the region in focus has an outline alone.
    halo = QgsFillSymbol()
    halo.changeSymbolLayer(0, QgsSimpleLineSymbolLayer(QColor("#ffd21f"), 2.2))
    _rules(layer, [(tr("Region"), f'"region" IS NOT @{FOCUS}', fill), (tr("Selected"), f'"region" = @{FOCUS}', halo)])
    number = """if("region" < 10, '0', '') || "region" """
    _label(layer, number + """|| ' · ' || "retailers" """, 9.5, qt.HORIZONTAL)


def _borders(layer: QgsVectorLayer) -> None:
    loose = _line("#20242b", 0.6)
    ticks = QgsMarkerLineSymbolLayer(True, 2.5)
    ticks.setSubSymbol(_marker("line", "#f2a900", 1.8, "#f2a900", 0.45))
    loose.insertSymbolLayer(0, ticks)
    _rules(
        layer,
        [
            (tr(ROLES["unused"]), "\"role\" = 'unused'", _line("110,125,145,110", 0.2)),
            (tr(ROLES["must"]), '"role" = \'must\' AND "loose" = 0', _line("#20242b", 0.7)),
            (tr("Separates nothing"), '"role" = \'must\' AND "loose" = 1', loose),
            (tr(ROLES["close"]), "\"role\" = 'close'", _line("#a21caf", 0.65, "dot")),
            (tr(ROLES["split"]), "\"role\" = 'split'", _line("#d7191c", 0.65, "dash")),
        ],
    )


def _cuts(layer: QgsVectorLayer) -> None:
    mine = f'(coalesce(@{FOCUS}, "region") = "region")'
    _rules(
        layer,
        [
            (tr("Refused"), f"{mine} AND \"verdict\" = 'uneven'", _line("#5b6472", 0.45, "dash")),
            (tr("Taken"), f"{mine} AND \"verdict\" != 'uneven'", _line("#d7191c", 1.0)),
        ],
    )
    _label(layer, '"n1" || \' / \' || "n2"', 8.5, qt.ALONG_LINE, colour="#7a0c0e")


def _routes(layer: QgsVectorLayer) -> None:
    def part(expression: str, symbol: Any, kind: str = "Line") -> QgsGeometryGeneratorSymbolLayer:
        generator = QgsGeometryGeneratorSymbolLayer.create({"geometryModifier": expression, "SymbolType": kind})
        generator.setSubSymbol(symbol)
        return generator

    def span(start: str, end: str) -> str:
        return f"line_substring($geometry, length($geometry) * {start}, length($geometry) * {end})"

    legs = _driven(
        _line("150,150,150,60", 0.15),
        (qt.STROKE_COLOUR, f"if({_FOCUSED}, {_COLOUR}, {_faded(_LEG_ALPHA, 12)})"),
        (qt.STROKE_WIDTH, f"if({_FOCUSED}, 0.35, 0.15)"),
    )
    tour = _driven(
        _line("#1f6fc4", 0.35),
        (qt.STROKE_COLOUR, _faded(255, 55)),
        (qt.STROKE_WIDTH, f"if({_FOCUSED}, 0.9, if(@map_scale > 90000, 0.26, 0.4))"),
    )
    arrows = QgsMarkerLineSymbolLayer(True, 22)
    arrows.setOffsetAlongLine(8)
    size = f"if({_FOCUSED}, 3.6, if(@map_scale > 90000, 1.7, 2.6))"
    arrows.setSubSymbol(
        _driven(_marker("filled_arrowhead", "#1f6fc4", 2.6), (qt.FILL_COLOUR, _faded(255, 55)), (qt.SIZE, size))
    )
    tour.appendSymbolLayer(arrows)
    to_and_fro = "collect_geometries({}, {})".format(span("0", '"first_at"'), span('"last_at"', "1"))
    symbol = QgsLineSymbol()
    symbol.changeSymbolLayer(0, part(to_and_fro, legs))
    symbol.appendSymbolLayer(part(span('"first_at"', '"last_at"'), tour))
    # A selected line turns yellow, but a polygon's outline does not: so the route in focus is also a very thin polygon.
    core = QgsFillSymbol.createSimple({"style": "no", "outline_color": "#20242b", "outline_width": "0.3"})
    thin = f"if({_FOCUSED}, buffer($geometry, length($geometry) * 1e-7, 1), NULL)"
    symbol.appendSymbolLayer(part(thin, _driven(core, (qt.STROKE_COLOUR, _COLOUR)), "Fill"))
    _single(layer, symbol)


def _stops(layer: QgsVectorLayer) -> None:
    if "route" not in layer.fields().names():
        _retailers(layer)
        return
    size = f"if({_FOCUSED}, 2.0, if(@map_scale > 90000, 0.5, if(@map_scale > 20000, 0.9, 1.7)))"
    _single(layer, _driven(_marker("circle", "#1f6fc4", 1.5), (qt.FILL_COLOUR, _faded(255, 55)), (qt.SIZE, size)))
    _label(layer, '"seq"', 7.5, qt.AROUND_POINT, f"if({_FOCUSED} OR (@map_scale < 9000 AND NOT {_DIMMED}), 1, 0)")


def _retailers(layer: QgsVectorLayer) -> None:
    _single(layer, _driven(_marker("circle", "55,62,72,190", 0.8), (qt.SIZE, "if(@map_scale > 90000, 0.5, 1.0)")))


def _barriers(layer: QgsVectorLayer) -> None:
    kinds = {
        "water": (later("Water"), _line("#6db3e8", 1.6)),
        "railway": (later("Railway"), _line("#6b6b6b", 0.7, "dash")),
        "motorway": (later("Motorway"), _line("#f0a94b", 1.3)),
        "main road": (later("Main road"), _line("#d9cfb6", 0.35)),
    }
    categories = [QgsRendererCategory(kind, symbol, tr(label)) for kind, (label, symbol) in kinds.items()]
    layer.setRenderer(
        QgsCategorizedSymbolRenderer("kind", [*categories, QgsRendererCategory("", _line("#555555", 0.6), tr("Other"))])
    )


def _depots(layer: QgsVectorLayer) -> None:
    _single(layer, _marker("star", "#ffd21f", 5.5, "#20242b", 0.35))


_STYLES = {
    "regions": _regions,
    "borders": _borders,
    "cuts": _cuts,
    "routes": _routes,
    "stops": _stops,
    "retailers": _retailers,
    "barriers": _barriers,
    "route_depots": _depots,
    "depot": _depots,
    "roads": lambda layer: _single(layer, _line("#d5d7db", 0.15)),
    "drawn": lambda layer: _single(layer, _line("#00897b", 1.3)),
    "unserved": lambda layer: _single(layer, _marker("cross2", "#d7191c", 2.6, "#d7191c", 0.6)),
    "crossings": lambda layer: _single(layer, _marker("circle", "#ffffff", 1.2, "#6b7280", 0.2)),
    "crossings_found": lambda layer: _single(layer, _marker("circle", "#ffffff", 1.4, "#20242b", 0.25)),
}
