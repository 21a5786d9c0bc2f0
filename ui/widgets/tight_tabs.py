"""Tabs that leave room for buttons beside them."""

from __future__ import annotations

from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtWidgets import QTabWidget, QWidget

_STYLE = "QTabBar::tab { padding: 5px 7px; min-width: 2em } QTabBar::tab:!selected { margin-top: 3px }"


class TightTabs(QTabWidget):
    """Pages by their titles, with `corner` at the end of the bar."""

    def __init__(self, pages: dict[str, QWidget], corner: QWidget) -> None:
        super().__init__()
        self.tabBar().setStyleSheet(_STYLE)
        self.setUsesScrollButtons(False)
        self.setCornerWidget(corner)
        for title, page in pages.items():
            self.addTab(page, title)

    def sizeHint(self) -> QSize:
        """As narrow as may be, since the map needs the room."""
        return QSize(self.minimumSizeHint().width(), super().sizeHint().height())

    def bring_forward(self, widget: QWidget) -> None:
        """Show the page that holds this widget, if one does."""
        for page in map(self.widget, range(self.count())):
            if page.isAncestorOf(widget):
                self.setCurrentWidget(page)
