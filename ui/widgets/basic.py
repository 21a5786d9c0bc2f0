"""Small widgets that the pages share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Callable

from qgis.core import QgsApplication
from qgis.gui import QgsScrollArea
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QPalette
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...solver.language import tr
from .wheel import WheelGuard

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
        # A style sheet is slow to set.
        if tone != (self.property("tone") or ""):
            self.setProperty("tone", tone)
            if tone == "hint":
                self.setStyleSheet(f"font-size: {0.88 * QLabel().font().pointSizeF():.1f}pt")
            else:
                self.setStyleSheet(tone and f"color: {tone_ink(tone).name()}")
        if self.parentWidget() is not None or not text:
            self.setVisible(bool(text))


class Window(QDialog):
    """A window that stays open beside the map. What is changed in it acts at once, so it has only Close."""

    def __init__(self, name: str, title: str) -> None:
        super().__init__()
        self.setObjectName(name)
        self.setWindowTitle(f"Barrier Routes: {title}")

    def fill(self, content: QWidget, letters: int, lines: int) -> None:
        """Take this content, and be so many letters wide and lines high."""
        buttons, layout = QDialogButtonBox(), QVBoxLayout(self)
        close = buttons.addButton(tr("Close"), QDialogButtonBox.ButtonRole.RejectRole)
        close.setObjectName(f"close_{self.objectName()}")
        buttons.rejected.connect(self.reject)
        layout.addWidget(content, 1)
        layout.addWidget(buttons)
        for button in self.findChildren(QPushButton):
            # Enter ends the typing of a value, and must press nothing.
            button.setAutoDefault(False)
        metrics = self.fontMetrics()
        self.resize(letters * metrics.horizontalAdvance("x"), lines * metrics.height())

    def bring_up(self) -> None:
        self.show()
        self.raise_()
        self.activateWindow()


def heading(text: str) -> QLabel:
    label = QLabel(text)
    label.setStyleSheet("font-weight: bold; padding-top: 5px")
    return label


def scrolled(content: QWidget) -> QgsScrollArea:
    """The content in an area that scrolls up and down, where the wheel changes no value."""
    area = QgsScrollArea()
    WheelGuard(content)
    content.layout().setContentsMargins(4, 4, 4, 4)
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setVerticalOnly(True)
    return area


def scroll_to(widget: QWidget) -> None:
    for area in widget.window().findChildren(QScrollArea):
        if area.isAncestorOf(widget):
            area.ensureWidgetVisible(widget)


def push_button(name: str, text: str, slot: Callable[[], Any]) -> QPushButton:
    button = QPushButton(text)
    button.setObjectName(name)
    button.clicked.connect(lambda: slot())
    return button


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


def give_menu(button: QToolButton, entries: Sequence[tuple[str, str, Callable[[], None]]]) -> None:
    """Let a click on the button open a menu. An entry is its name, its text and what it does."""
    menu = QMenu(button)
    for name, text, slot in entries:
        action = menu.addAction(text)
        action.setObjectName(name)
        action.triggered.connect(lambda _, slot=slot: slot())
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)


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
