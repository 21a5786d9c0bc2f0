"""Text that is cut short where it lacks room."""

from __future__ import annotations

import html
from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QPainter, QPalette, QTextLayout

from .basic import Note


class Brief(Note):
    """A note that shows only its first paragraph, in the lines that `share_lines` gives it. Its tooltip has all."""

    clicked = pyqtSignal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setObjectName(name)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self.shown: list[str] = []

    def say(self, text: str, tone: str = "") -> None:
        super().say(text, tone)
        self.setToolTip("".join(f"<p>{html.escape(part)}</p>" for part in text.splitlines()))

    def wrapped(self, width: int) -> list[str]:
        """The first paragraph, in lines of this width."""
        text = self.text().partition("\n")[0]
        # Qt counts in UTF-16.
        units, layout, lines = text.encode("utf-16-le", "replace"), QTextLayout(text, self.font()), []
        layout.beginLayout()
        while text and (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            lines.append(units[2 * line.textStart() : 2 * (line.textStart() + line.textLength())].decode("utf-16-le"))
        layout.endLayout()
        return lines

    def fit(self, lines: list[str], count: int, width: int) -> None:
        """Show so many of these lines."""
        metrics = self.fontMetrics()
        last = metrics.elidedText("".join(lines[count - 1 :]), Qt.TextElideMode.ElideRight, width)
        self.shown = [*lines[: count - 1], last] if count else []
        self.setFixedHeight(count * metrics.height())
        self.update()

    def paintEvent(self, event: Any) -> None:
        painter, metrics = QPainter(self), self.fontMetrics()
        painter.setPen(self.palette().color(QPalette.ColorRole.WindowText))
        for index, line in enumerate(self.shown):
            painter.drawText(0, metrics.ascent() + index * metrics.height(), line)
        painter.end()

    def mouseReleaseEvent(self, event: Any) -> None:
        self.clicked.emit()


def share_lines(briefs: Sequence[Brief], count: int, width: int) -> None:
    """Deal so many lines out, one at a time in this order, to those that have more to say. The last waits for all."""
    wrapped, given = [brief.wrapped(width) for brief in briefs], [0] * len(briefs)
    turns = sorted((k == len(briefs) - 1, line, k) for k, lines in enumerate(wrapped) for line in range(len(lines)))
    for *_, k in turns[:count]:
        given[k] += 1
    for brief, lines, share in zip(briefs, wrapped, given):
        brief.fit(lines, share, width)
