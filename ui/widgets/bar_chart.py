"""A small bar chart with a threshold drawn across it."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen
from qgis.PyQt.QtWidgets import QToolTip, QWidget

from .basic import is_dark_theme, theme_ink

_FURTHEST = 1.6


class Bar(NamedTuple):
    """One bar of a chart, with its tooltip."""

    value: float
    colour: str
    tip: str


class BarChart(QWidget):
    """A small chart of bars, with a threshold drawn across it."""

    def __init__(self, title: str, logarithmic: bool = False) -> None:
        super().__init__()
        self._title, self._is_logarithmic = title, logarithmic
        self._bars: Sequence[Bar] = ()
        self._threshold, self._label = 0.0, ""
        self._ink = self._paper = QColor("gray")
        self.setAccessibleName(title)
        self.setFixedHeight(5 * self.fontMetrics().height() + 8)

    def plot(self, bars: Sequence[Bar], threshold: float, label: str) -> None:
        self._bars, self._threshold, self._label = bars, threshold, label
        self._ink, self._paper = theme_ink(), QColor("#323232" if is_dark_theme() else "#f0f0f0")
        self.update()

    def event(self, event: Any) -> bool:
        if event.type() == QEvent.Type.ToolTip and self._bars:
            index = min(int(event.pos().x() / self.width() * len(self._bars)), len(self._bars) - 1)
            QToolTip.showText(event.globalPos(), f"<p>{html.escape(self._bars[index].tip)}</p>", self)
            return True
        return super().event(event)

    def paintEvent(self, event: Any) -> None:
        painter, line = QPainter(self), self.fontMetrics().height()
        ink = self._ink
        painter.setPen(ink)
        painter.drawText(QRectF(0, 0, self.width(), line), self._title)
        floor, room, step = self.height() - 1, self.height() - line - 4, self.width() / max(len(self._bars), 1)
        painter.drawLine(0, floor, self.width(), floor)
        # A line with no crossing at all has an infinite w, and is drawn to the top.
        tallest = max((self._scaled(bar.value) for bar in self._bars if bar.value < math.inf), default=0.0)
        # A threshold far above the bars would flatten them, so it is left off the scale, and only named.
        is_on_scale = not tallest or self._scaled(self._threshold) <= _FURTHEST * tallest
        top = 1.1 * max(tallest, self._scaled(self._threshold) if is_on_scale else 0, self._scaled(1))
        for index, bar in enumerate(self._bars):
            height = max(room * min(self._scaled(bar.value) / top, 1), 1.5)
            painter.fillRect(QRectF(index * step, floor - height, max(0.85 * step, 1), height), QColor(bar.colour))
        if self._bars:
            level = floor - room * self._scaled(self._threshold) / top
            if is_on_scale:
                painter.setPen(QPen(ink, 1, Qt.PenStyle.DashLine))
                painter.drawLine(QPointF(0, level), QPointF(self.width(), level))
            label = self._label if is_on_scale else f"{self._label} ↑"
            box = self.fontMetrics().boundingRect(label).adjusted(-2, 0, 4, 0)
            box.moveTopRight(QPoint(self.width() - 1, max(round(level) - line - 1, line)))
            painter.fillRect(box, self._paper)
            painter.drawText(box, int(Qt.AlignmentFlag.AlignCenter), label)

    def _scaled(self, value: float) -> float:
        return math.log1p(value / 50) if self._is_logarithmic else value
