"""Run by `make run` inside QGIS: starts the plugin, opens its dock and loads the sample."""

from qgis import utils
from qgis.PyQt.QtWidgets import QAction, QToolButton

if not utils.isPluginLoaded("barrier_routes"):
    utils.loadPlugin("barrier_routes")
    utils.startPlugin("barrier_routes")
utils.iface.mainWindow().findChild(QAction, "BarrierRoutesAction").trigger()
utils.iface.mainWindow().findChild(QToolButton, "load_sample").click()
