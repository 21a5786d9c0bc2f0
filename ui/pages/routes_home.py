"""The Routes view's two homes: its tab, and a wide panel under the map."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsSettings
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QVBoxLayout, QWidget

from ...solver.language import tr
from ..widgets.basic import Note, column, push_button, row
from .routes import RoutesPage

_IS_WIDE = "BarrierRoutes/wide_routes"
_ROWS = 12


class RoutesHome(QWidget):
    """Holds the Routes view, or says that it is under the map. The planner's choice is kept for the next time."""

    def __init__(self, routes: RoutesPage, iface: Any) -> None:
        super().__init__()
        self._routes, self._iface = routes, iface
        self._panel: QgsDockWidget | None = None
        words = Note(tr("The routes are in the panel under the map."))
        words.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        back = push_button("narrow_routes", tr("Bring them back here"), lambda: self._choose(False))
        self._away = column(None, words, row(None, back, None), None)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(routes)
        layout.addWidget(self._away)
        self._away.hide()
        routes.widen.clicked.connect(lambda: self._choose(True))

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        if QgsSettings().value(_IS_WIDE, False, bool):
            self._widen()

    def take_back(self) -> None:
        """Put the view in its tab, and do away with the panel."""
        panel, self._panel = self._panel, None
        if panel is not None:
            self._away.hide()
            self._routes.widen.show()
            self.layout().insertWidget(0, self._routes)
            self._routes.show()
            self._iface.mainWindow().removeDockWidget(panel)
            panel.setParent(None)
            panel.deleteLater()

    def _choose(self, is_wide: bool) -> None:
        QgsSettings().setValue(_IS_WIDE, is_wide)
        if is_wide:
            self._widen()
        else:
            self.take_back()

    def _widen(self) -> None:
        if self._panel is not None:
            self._panel.setUserVisible(True)
            return
        window = self._iface.mainWindow()
        self._panel = panel = QgsDockWidget(f"Barrier Routes: {tr('Routes')}", window)
        panel.setObjectName("BarrierRoutesPanel")
        self._routes.widen.hide()
        panel.setWidget(self._routes)
        window.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, panel)
        panel.show()
        self._away.show()
        title = panel.fontMetrics().height() + 8
        window.resizeDocks([panel], [self._routes.height_for(_ROWS) + title], Qt.Orientation.Vertical)
        panel.closed.connect(self._closed, Qt.ConnectionType.QueuedConnection)

    def _closed(self) -> None:
        self._choose(False)
