"""The editor of the speeds by class of road."""

from __future__ import annotations

from qgis.gui import QgsDoubleSpinBox
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QWidget

from ...solver.language import later, tr
from ...solver.model.road_speeds import FASTEST, SLOWEST, USUAL_SPEEDS, speeds_as_text, speeds_in

_CLASSES = {
    "motorway": later("Motorway"),
    "trunk": later("Trunk"),
    "primary": later("Primary"),
    "secondary": later("Secondary"),
    "tertiary": later("Tertiary"),
    "unclassified": later("Unclassified"),
    "residential": later("Residential"),
    "service": later("Service road"),
    "living_street": later("Living street"),
    "pedestrian": later("Pedestrian street"),
    "ferry": later("Ferry"),
}


class SpeedTable(QWidget):
    """A box for the km/h on each class of road. One that was changed has a button that gives the usual speed back."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._boxes: dict[str, QgsDoubleSpinBox] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        for line, (name, usual) in enumerate(USUAL_SPEEDS.items()):
            self._boxes[name] = box = QgsDoubleSpinBox()
            box.setObjectName(f"speed_{name}")
            box.setRange(SLOWEST, FASTEST)
            box.setDecimals(1)
            box.setSingleStep(5)
            box.setSuffix(f" {tr('km/h')}")
            box.setKeyboardTracking(False)
            box.setClearValue(usual)
            box.setValue(usual)
            box.valueChanged.connect(self.changed)
            label = QLabel(tr(_CLASSES[name]))
            label.setBuddy(box)
            grid.addWidget(label, line, 0)
            grid.addWidget(box, line, 1)
        self.setFocusProxy(self._boxes["motorway"])

    def value(self) -> str | None:
        return speeds_as_text({name: box.value() for name, box in self._boxes.items()})

    def put(self, text: str | None) -> None:
        for name, speed in speeds_in(text).items():
            self._boxes[name].setValue(speed)
