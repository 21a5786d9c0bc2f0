"""The wall map's legend. Its samples are drawn with the map's own symbols."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from qgis.core import QgsExpression, QgsFeatureRequest, QgsRenderContext, QgsVectorLayer
from qgis.PyQt.QtCore import QRectF, QSize

from ....solver.language import later, tr
from ...style.colours import day_shade
from ...style.layers import TITLES
from ...style.symbols import line_symbol, marker_symbol
from .page import Page, Type

_TEXT, _HEADING = Type(9), Type(10, bold=True)
_SAMPLE, _STEP = 10.0, 5.2
_PLAIN = {"crossings_found": later("Crossings"), "route_depots": later("Depot"), "unserved": later("Unserved")}


class Legend:
    """What each kind of line and point on the map means. It lists only those that are there."""

    def __init__(self, page: Page, layers: Mapping[str, QgsVectorLayer], days: Mapping[int, str]) -> None:
        self._page, self._entries = page, list(_entries(layers, days))
        self.height = (len(self._entries) + 1) * _STEP
        self.width = _SAMPLE + 3 + max((page.measure(label, _TEXT) for label, _ in self._entries), default=20)

    def draw(self, left: float, top: float) -> None:
        page = self._page
        page.text(left, top, tr("Legend"), _HEADING)
        for line, (label, symbol) in enumerate(self._entries, 1):
            rect = QRectF(left, top + line * _STEP, _SAMPLE, _STEP)
            dots = page.in_dots(rect)
            with page.clipped(rect):
                page.painter.translate(dots.topLeft())
                context = QgsRenderContext.fromQPainter(page.painter)
                # Some versions of QGIS would take the resolution of the PDF's printer, not that of its page.
                context.setScaleFactor(page.dots_a_mm)
                symbol.drawPreviewIcon(page.painter, QSize(round(dots.width()), round(dots.height())), context)
            page.text(left + _SAMPLE + 3, rect.center().y() - _TEXT.line / 2, label, _TEXT)


def _entries(layers: Mapping[str, QgsVectorLayer], days: Mapping[int, str]) -> Iterator[tuple[str, Any]]:
    if "borders" in layers:
        for rule in layers["borders"].renderer().rootRule().children():
            if list(
                layers["borders"].getFeatures(QgsFeatureRequest(QgsExpression(rule.filterExpression())).setLimit(1))
            ):
                yield rule.label(), rule.symbol().clone()
    if days:
        yield tr("Vehicle / day: a colour and a shade"), line_symbol("#1f6fc4", 0.4)
        yield from ((f"{day}: {name}", line_symbol(day_shade("#1f6fc4", day), 2.4)) for day, name in days.items())
    elif "routes" in layers:
        yield tr("A route, in its own colour"), line_symbol("#1f6fc4", 0.4)
    if "route_steps" in layers:
        yield tr(TITLES["route_steps"]), marker_symbol("diamond", "#1f6fc4", 3.6, "#20242b", 0.45)
    if "stops" in layers:
        yield tr("Retailers"), marker_symbol("circle", "#1f6fc4" if "routes" in layers else "#373e48", 1.0)
    for name, label in _PLAIN.items():
        if name in layers:
            yield tr(label), layers[name].renderer().symbol().clone()
    if "roads" in layers:
        yield tr("Roads"), line_symbol("#b9bdc4", 0.3)
