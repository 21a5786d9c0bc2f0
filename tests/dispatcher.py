"""Works the whole dock without a screen."""

import time

from barrier_routes.ui.actions.route_edits import Move, RouteEdits
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QObject
from qgis.PyQt.QtWidgets import QFileDialog
from synthetic import SHOPS, shops_csv

HEADER = "id,name,lon,lat,boxes"


def settle(bench):
    while bench.is_busy or QgsApplication.taskManager().countActiveTasks():
        QgsApplication.processEvents()
        time.sleep(0.005)
    QgsApplication.processEvents()


class Planner:
    def __init__(self, dock, folder, monkeypatch):
        self.dock, self.bench, self.folder, self._monkeypatch = dock, dock.workbench, folder, monkeypatch

    def find(self, name):
        return self.dock.findChild(QObject, name)

    def settle(self):
        QgsApplication.processEvents()
        # A trial is not waited for by the dock, and QGIS counts it as over before it has been delivered.
        while self.bench.is_busy or self.bench.background._alive or QgsApplication.taskManager().countActiveTasks():
            time.sleep(0.002)
            QgsApplication.processEvents()

    def press(self, name):
        self.find(name).click()
        self.settle()

    def open(self, name, rows=SHOPS, header=HEADER):
        path = shops_csv(self.folder / name, rows, header)
        self._monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
        self.press("new_day")

    def type_depot(self, text):
        self.find("depot_text").setText(text)

    def move(self, *move):
        RouteEdits(self.bench).move(Move(*move))
        self.settle()
