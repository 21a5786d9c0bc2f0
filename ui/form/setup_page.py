"""The page of layers and settings. The main path is in sight, and the rest is folded away."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsScrollArea
from qgis.PyQt.QtCore import Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QFrame, QGridLayout, QLabel, QWidget

from ...gis.jobs.job import SPECS
from ...solver.findings import Finding
from ...solver.language import later, tr
from ...solver.model.settings import USUAL_STEP_PRICE
from ..widgets.basic import Note, column, row, tool_button
from ..widgets.editors import editor_for
from .layer_choices import LayerChoices
from .numba_note import NumbaNote

_THRESHOLDS = ("max_detour", "max_area", "max_retailers", "balance")
_FOLDED = {
    later("Prices"): ("km_cost", "vehicle_cost", "spread_cost", "cross_to_save"),
    later("A driver's day"): ("max_stops", "shift", "service_min", "service_field", "speed", "even"),
    later("Today's routes"): ("route_field", "seq_field", "keep_field"),
    later("More on dividing"): ("area", "detour_field", "merge_below", "suggest"),
    later("Roads"): ("oneway_field", "speed_field", "road_reach", "road_joins"),
    later("Search"): ("method", "effort", "time_limit", "seed", "no_numba"),
    later("Tables and coordinates"): ("x_field", "y_field", "crs", "encoding", "datum"),
}


class SetupPage(QgsScrollArea):
    """The Set-up tab: the form of layers and settings."""

    changed = pyqtSignal()
    open_clicked = pyqtSignal()
    suggest_clicked = pyqtSignal()

    def __init__(self, pick_depot: QWidget) -> None:
        super().__init__()
        self.choices = LayerChoices(self)
        self._editors = {name: editor_for(name, spec) for name, spec in SPECS.items()}
        self._notes: dict[str, Note] = {}
        self._offered: dict[str, str | None] = {}
        self._folds: dict[str, QgsCollapsibleGroupBoxBasic] = {}
        self.numba = NumbaNote(self._editors["no_numba"].widget)
        content = column(self._main(pick_depot), *(self._fold(*each) for each in _FOLDED.items()), self.numba, None)
        content.layout().setContentsMargins(4, 4, 4, 4)
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for name in ("retailers", "roads"):
            self.choices.combos[name].layerChanged.connect(lambda layer, name=name: self._offer_fields(name, layer))
        self.choices.changed.connect(self.changed)
        self.cross_to_save = self._crossing_box()
        for editor in self._editors.values():
            editor.changed.connect(self.changed)

    def values(self) -> dict[str, Any]:
        return {name: editor.get() for name, editor in self._editors.items()}

    def put(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            if name in self._editors:
                self._editors[name].put(value)

    def reset(self) -> None:
        self.put({name: spec.default for name, spec in SPECS.items()})

    def flag(self, error: Finding | None) -> bool:
        """Shows an error beside its cause. False if that is not on this page."""
        for note in self._notes.values():
            note.say("")
        if error is None or error.subject not in self._notes:
            return False
        note = self._notes[error.subject]
        note.say(error.message, "error")
        if error.subject in self._folds:
            self._folds[error.subject].setCollapsed(False)
        QTimer.singleShot(50, lambda: self.ensureWidgetVisible(note))
        return True

    def _crossing_box(self) -> QCheckBox:
        """The checkbox that the dock puts beside the Plan button. It stands for the price of a step being set."""
        box, price = QCheckBox(tr("Cross to save")), self._editors["cross_to_save"]
        box.setObjectName("cross_borders")
        box.setToolTip(tr("Let a few routes step over a border, where that saves vehicles."))

        def set_price(is_ticked: bool) -> None:
            if is_ticked != (price.get() is not None):
                price.put(USUAL_STEP_PRICE if is_ticked else None)

        box.toggled.connect(set_price)
        price.changed.connect(lambda: box.setChecked(price.get() is not None))
        return box

    def _main(self, pick_depot: QWidget) -> QWidget:
        combos, widget = self.choices.combos, {name: editor.widget for name, editor in self._editors.items()}
        opener = tool_button(
            "open_file", "mActionFileOpen", tr("Open a spreadsheet or a file of retailers…"), self.open_clicked.emit
        )
        page = QWidget()
        grid = self._grid(page)
        retailers = row(combos["retailers"], opener, self.choices.selected_only, stretched=[0])
        self._add(grid, [("retailers", tr("Retailers"), retailers)])
        self._add(
            grid, [("id_field", tr("Id"), widget["id_field"]), ("demand_field", tr("Demand"), widget["demand_field"])]
        )
        self._add(grid, [("barriers", tr("Barriers"), self.choices.barriers)])
        self._add(grid, [("crossings", tr("Crossings"), combos["crossings"]), ("roads", tr("Roads"), combos["roads"])])
        self._add(grid, [("depot", tr("Depot"), row(combos["depot"], pick_depot, stretched=[0]))])
        self._add(grid, [("capacity", _label("capacity"), widget["capacity"])])
        tip = tr("Choose w̄ and the merging that waste the fewest vehicles, for this city and capacity.")
        suggest = tool_button("suggest_now", "mActionCalculateField", tr("Suggest"), self.suggest_clicked.emit, tip)
        widget["max_detour"] = row(widget["max_detour"], suggest, stretched=[0])
        for name in _THRESHOLDS:
            self._add(grid, [(name, _label(name), widget[name])], tr(SPECS[name].help))
        return page

    def _fold(self, title: str, names: Sequence[str]) -> QWidget:
        box = QgsCollapsibleGroupBoxBasic(tr(title))
        box.setObjectName(f"{names[0]}_group")
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        box.keyPressEvent = lambda event: _toggle_by_key(box, event)
        grid = self._grid(box)
        grid.setContentsMargins(6, 6, 6, 6)
        for name in names:
            self._folds[name] = box
            cell = (
                (tr("Study area"), self.choices.combos[name])
                if name == "area"
                else (_label(name), self._editors[name].widget)
            )
            self._add(grid, [(name, *cell)])
        box.setCollapsed(True)
        return box

    def _grid(self, parent: QWidget) -> QGridLayout:
        grid = QGridLayout(parent)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(3, 1)
        return grid

    def _add(self, grid: QGridLayout, cells: Sequence[tuple[str, str, QWidget]], hint: str = "") -> None:
        line, note = grid.rowCount(), Note()
        for index, (name, text, widget) in enumerate(cells):
            label = QLabel(text)
            label.setBuddy(widget)
            grid.addWidget(label, line, 2 * index)
            grid.addWidget(widget, line, 2 * index + 1, 1, 3 if len(cells) == 1 else 1)
            self._notes[name] = note
        note.setObjectName(f"{cells[0][0]}_note")
        for offset, below in enumerate([Note(hint, "hint"), note] if hint else [note], 1):
            grid.addWidget(below, line + offset, 0, 1, 4)

    def _offer_fields(self, layer_name: str, layer: Any) -> None:
        # Picking the same layer again also counts as a change.
        key = None if layer is None else layer.id()
        if self._offered.get(layer_name) == key:
            return
        self._offered[layer_name] = key
        names = {} if layer is None else {name.lower(): name for name in layer.fields().names()}
        for name, spec in SPECS.items():
            if spec.layer == layer_name:
                self._editors[name].widget.setLayer(layer)
                usual = name.removesuffix("_field")
                self._editors[name].put(names.get(usual) if usual in ("id", "demand", "oneway", "speed") else None)


def _label(name: str) -> str:
    return f"{tr(SPECS[name].label)} {SPECS[name].symbol}".strip()


def _toggle_by_key(box: QgsCollapsibleGroupBoxBasic, event: Any) -> None:
    if box.hasFocus() and event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return):
        box.setCollapsed(not box.isCollapsed())
    else:
        event.ignore()
