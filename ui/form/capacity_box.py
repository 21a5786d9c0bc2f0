"""The box for a vehicle's capacity, which gives way to the table of vehicles."""

from __future__ import annotations

from typing import Callable

from qgis.PyQt.QtWidgets import QHBoxLayout, QWidget

from ...solver.language import tr
from ..widgets.basic import Note, tool_button
from .vehicle_table import VehicleTable


class CapacityBox(QWidget):
    """A `box` for the capacity, beside the button called `name` that opens the table of vehicles."""

    def __init__(self, box: QWidget, name: str, vehicles: VehicleTable, show: Callable[[], None]) -> None:
        super().__init__()
        self._box, self._vehicles = box, vehicles
        self._by_table = Note(tr("The table of vehicles gives the capacities."), "hint")
        tip = tr("Several types of vehicle, or a limited number.")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(box, 1)
        layout.addWidget(self._by_table, 1)
        layout.addWidget(tool_button(name, "mActionOpenTable", tr("Vehicles…"), show, tip))
        self.setFocusProxy(box)
        self.refresh()

    def refresh(self) -> None:
        self._box.setVisible(not self._vehicles.is_used)
        self._by_table.setVisible(self._vehicles.is_used)
