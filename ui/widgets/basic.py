"""Small widgets that the pages share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Callable

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QPalette
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QToolButton, QVBoxLayout, QWidget

# On a light background, and on a dark one.
_INKS = {"error": ("#b3261e", "#ff9a90"), "warning": ("#8a5a00", "#f2c661")}


def theme_ink() -> QColor:
    """The theme's colour of text. QGIS's themes are style sheets, which only a polished label's palette reflects."""
    label = QLabel()
    label.ensurePolished()
    return label.palette().color(QPalette.ColorRole.WindowText)


def is_dark_theme() -> bool:
    return theme_ink().lightness() > 128


def tone_ink(tone: str) -> QColor:
    """The colour of an error's or a warning's text in this theme."""
    return QColor(_INKS[tone][is_dark_theme()])


class Note(QLabel):
    """Wrapping plain text, which takes no room when it is empty. Users' text is never read as HTML."""

    def __init__(self, text: str = "", tone: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.say(text, tone)

    def say(self, text: str, tone: str = "") -> None:
        """Show this text. `tone` is error, warning, hint or none."""
        self.setText(text)
        self.setProperty("tone", tone)
        if tone == "hint":
            self.setStyleSheet(f"font-size: {0.88 * QLabel().font().pointSizeF():.1f}pt")
        else:
            ink = tone_ink(tone).name() if tone else ""
            self.setStyleSheet(ink and f"color: {ink}")
        if self.parentWidget() is not None or not text:
            self.setVisible(bool(text))


def tool_button(name: str, icon: str, text: str, slot: Callable[[], Any] | None = None, tip: str = "") -> QToolButton:
    """A flat button. With a `tip` the text shows beside the icon; without one, the text is the tip."""
    button = QToolButton()
    button.setObjectName(name)
    button.setIcon(QgsApplication.getThemeIcon(f"/{icon}.svg"))
    button.setText(text)
    button.setToolTip(tip or text)
    button.setAccessibleName(text)
    button.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    button.setAutoRaise(True)
    if tip:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if slot is not None:
        button.clicked.connect(lambda: slot())
    return button


def row(*widgets: QWidget | None, stretched: Sequence[int] = ()) -> QWidget:
    """The widgets side by side. None is a gap that stretches."""
    return _boxed(QHBoxLayout, widgets, stretched)


def column(*widgets: QWidget | None, stretched: Sequence[int] = ()) -> QWidget:
    return _boxed(QVBoxLayout, widgets, stretched)


def _boxed(kind: Any, widgets: Sequence[QWidget | None], stretched: Sequence[int]) -> QWidget:
    box = QWidget()
    layout = kind(box)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(3)
    for index, widget in enumerate(widgets):
        if widget is None:
            layout.addStretch(1)
        else:
            layout.addWidget(widget, int(index in stretched))
    return box


def narrow(combo: Any) -> Any:
    """The combo box, made so that a long name in it does not widen the dock."""
    combo.setSizeAdjustPolicy(combo.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    combo.setMinimumContentsLength(4)
    return combo
