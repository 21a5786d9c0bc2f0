"""What QGIS loads: the toolbar button, the menu, the dock and the Processing provider."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from .gis.about import icon_path
from .provider.provider import Provider
from .solver.language import tr, use_locale
from .solver.numba_loader import NUMBA
from .ui.fast_search.folder import FOLDER

_MENU = "Barrier Routes"


class Plugin:
    """The object that QGIS loads and unloads."""

    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self._action: Any = None
        self._dock: Any = None
        # Only the first knows of `qgis --lang`, and qgis_process leaves it empty.
        use_locale(QgsApplication.instance().translation() or QgsApplication.locale())
        profile = Path(QgsApplication.qgisSettingsDirPath())
        NUMBA.guard = profile / "barrier_routes_numba_loading"
        FOLDER.open(profile.absolute() / "barrier_routes_numba")

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        # Late, since qgis_process has no desktop.
        from .ui.dock import Dock

        self.initProcessing()
        self._dock = Dock(self._iface)
        self._iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self._dock)
        self._dock.hide()
        self._action = QAction(QIcon(icon_path("plugin")), tr("Plan deliveries"), self._iface.mainWindow())
        self._action.setObjectName("BarrierRoutesAction")
        self._action.triggered.connect(self._open)
        self._iface.addToolBarIcon(self._action)
        self._iface.addPluginToVectorMenu(_MENU, self._action)

    def unload(self) -> None:
        if self._dock is not None:
            self._dock.shut_down()
            self._iface.removeDockWidget(self._dock)
            self._iface.removeToolBarIcon(self._action)
            self._iface.removePluginVectorMenu(_MENU, self._action)
            for each in (self._dock, self._action):
                each.setParent(None)
                each.deleteLater()
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
        self._provider = self._action = self._dock = None
        NUMBA.shut_down()
        FOLDER.close()
        # QGIS forgets only the modules that it saw named in an import. A package left behind would hand
        # its old modules to the next version.
        for name in [name for name in sys.modules if name.startswith(f"{__package__}.")]:
            __import__(name)

    def _open(self) -> None:
        self._dock.setUserVisible(True)
