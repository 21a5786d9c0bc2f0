"""What QGIS loads in place of the plugin where a library is missing."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsMessageLog
from qgis.PyQt.QtWidgets import QAction, QMessageBox

_TITLE = "Barrier Routes"


class Unavailable:
    """A plugin that only says what to install: once when QGIS starts, and whenever its menu entry is chosen."""

    def __init__(self, iface: Any, message: str) -> None:
        self._iface, self._message = iface, message
        self._action: Any = None

    def initProcessing(self) -> None:
        QgsMessageLog.logMessage(self._message, _TITLE)
        if self._iface is None:
            print(self._message)

    def initGui(self) -> None:
        window = self._iface.mainWindow()
        self._iface.messageBar().pushCritical(_TITLE, self._message)
        self._action = QAction(_TITLE, window)
        self._action.setObjectName("BarrierRoutesAction")
        self._action.triggered.connect(lambda: QMessageBox.warning(window, _TITLE, self._message))
        self._iface.addPluginToVectorMenu(_TITLE, self._action)

    def unload(self) -> None:
        if self._action is not None:
            self._iface.removePluginVectorMenu(_TITLE, self._action)
            self._action.setParent(None)
            self._action = None
