"""The page of layers and settings. The main path is in sight, and the rest is folded away."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsScrollArea
from qgis.PyQt.QtCore import Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QFrame, QGridLayout, QLabel, QWidget

from ...gis.jobs.job import SPECS
from ...gis.read.table import Table, missing_field
from ...gis.write.options import PrintOptions
from ...solver.findings import Finding
from ...solver.language import later, tr
from ...solver.model.setting_table import specs
from ...solver.model.settings import USUAL_STEP_PRICE
from ..widgets.basic import Note, column, row, tool_button
from ..widgets.editors import editor_for
from ..widgets.wheel import WheelGuard
from .field_choices import carried_field, first_rows, usual_field
from .layer_choices import LayerChoices
from .numba_note import NumbaNote
from .vehicle_table import VehicleTable

# The folded groups. A setting that is named nowhere joins the first group that has one of its `SettingSpec.group`.
_FOLDED = {
    later("Prices"): ("km_cost", "vehicle_cost", "spread_cost", "cross_to_save"),
    later("A driver's day"): ("max_stops", "shift", "service_min", "service_field", "speed", "even"),
    later("Opening hours"): ("window_field", "open_field", "close_field", "depot_hours", "break_min", "break_hours"),
    later("The fleet"): ("vehicles", "needs_field", "priority_field", "reload_min"),
    later("A week"): ("days", "visits_field", "days_field"),
    later("Size of regions"): ("max_detour", "max_area", "max_retailers", "balance"),
    later("More on dividing"): (
        "area",
        "regions",
        "crossings",
        "detour_field",
        "grade_field",
        "merge_below",
        "suggest",
    ),
    later("Roads"): (
        "oneway_field",
        "speed_field",
        "speeds",
        "ways",
        "traffic",
        "drive_on",
        "road_reach",
        "road_joins",
    ),
    later("Speeds on the roads"): ("road_speeds",),
    later("Parking and walking"): ("walk", "park_min"),
    later("Today's routes"): ("route_field", "seq_field", "keep_field"),
    later("Printing"): ("title", "date", "columns", "page_size"),
    later("Search"): ("method", "effort", "time_limit", "seed", "no_numba"),
    later("Tables and coordinates"): ("x_field", "y_field", "crs", "encoding", "datum", "skip_hidden"),
}
# The labels of the layers that are chosen in a folded group.
_LAYERS = {"area": later("Study area"), "regions": later("Given regions"), "crossings": later("Crossings")}
# What a new project starts with. One that was saved without these settings keeps their defaults.
NEW_PROJECT = {"speeds": "road", "ways": "fastest"}
_IN_SIGHT = ("id_field", "demand_field", "capacity")


class SetupPage(QgsScrollArea):
    """The Set-up tab: the form of layers and settings."""

    changed = pyqtSignal()
    # These settings bear on no result, so nothing is redone for them.
    printing_changed = pyqtSignal()
    open_clicked = pyqtSignal()
    open_barriers_clicked = pyqtSignal()
    suggest_clicked = pyqtSignal()

    def __init__(self, pick_depot: QWidget) -> None:
        super().__init__()
        self.choices = LayerChoices(self)
        self._editors = {name: editor_for(name, spec) for name, spec in SPECS.items()}
        self._notes: dict[str, Note] = {}
        self._widgets: dict[str, QWidget] = {}
        self._offered: dict[str, str | None] = {}
        self._guessed: dict[str, str | None] = {}
        self._folds: dict[str, QgsCollapsibleGroupBoxBasic] = {}
        self.numba = NumbaNote(self._editors["no_numba"].widget)
        self.vehicles = VehicleTable(self.choices)
        self._groups = {title: (self._fold(title, names), names) for title, names in _folded().items()}
        content = column(self._main(pick_depot), *(box for box, _ in self._groups.values()), self.numba, None)
        WheelGuard(content)
        content.layout().setContentsMargins(4, 4, 4, 4)
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for name in ("retailers", "roads"):
            self.choices.combos[name].layerChanged.connect(lambda layer, name=name: self._offer_fields(name, layer))
        self.put(NEW_PROJECT)
        self.choices.changed.connect(self.changed)
        self.vehicles.changed.connect(self.changed)
        self.changed.connect(self._yield_capacity)
        self.cross_to_save = self._crossing_box()
        for name, editor in self._editors.items():
            editor.changed.connect(self.printing_changed if name in specs(PrintOptions) else self.changed)
        self._editors["datum"].changed.connect(lambda: self.choices.set_datum(self._editors["datum"].get()))
        self.changed.connect(self._count_changed)
        self.printing_changed.connect(self._count_changed)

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
        self._notes[error.subject].say(error.message, "error")
        return self.reveal(error.subject)

    def reveal(self, name: str) -> bool:
        """Bring a setting or a layer's box into sight. False if it is not on this page."""
        if name not in self._notes:
            return False
        if name in self._folds:
            self._folds[name].setCollapsed(False)
        note, widget = self._notes[name], self._widgets[name]
        QTimer.singleShot(50, lambda: self.ensureWidgetVisible(note if note.text() else widget))
        return True

    def offers(self, name: str) -> bool:
        return name in self._notes

    def put_on_top(self, widget: QWidget) -> None:
        self.widget().layout().insertWidget(0, widget)

    def _count_changed(self) -> None:
        """Say in each group's title how many of its settings are set, so that none acts unseen."""
        values, chosen = self.values(), {*self.choices.values(), *["vehicles"] * self.vehicles.is_used}
        for title, (box, names) in self._groups.items():
            count = sum(values[name] not in _usual_values(name) if name in SPECS else name in chosen for name in names)
            box.setTitle(tr("{group} ({count} set)", group=tr(title), count=count) if count else tr(title))

    def _yield_capacity(self) -> None:
        self._editors["capacity"].widget.setVisible(not self.vehicles.is_used)
        self._by_table.setVisible(self.vehicles.is_used)

    def _show_vehicles(self) -> None:
        """Open the table of vehicles. Its first row starts from the capacity."""
        self.reveal("vehicles")
        if not self.vehicles.is_used and not self.vehicles.grid.sheet.rows:
            self.vehicles.add(self._editors["capacity"].get())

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
        depot = row(self.choices.depot_box, pick_depot, combos["depot"])
        depot.layout().setStretch(0, 2)
        depot.layout().setStretch(2, 1)
        self._add(grid, [("depot", tr("Depot"), depot)])
        hint = tr("A first plan needs no more than this. All below is optional.")
        tip = tr("Several types of vehicle, or a limited number.")
        fleet = tool_button("show_vehicles", "mActionOpenTable", tr("Vehicles…"), self._show_vehicles, tip)
        self._by_table = Note(tr("The table of vehicles gives the capacities."), "hint")
        capacity = row(widget["capacity"], self._by_table, fleet, stretched=[0, 1])
        self._by_table.hide()
        self._add(grid, [("capacity", tr(SPECS["capacity"].label), capacity)], hint)
        opener = tool_button(
            "open_barriers", "mActionFileOpen", tr("Open a file of barriers…"), self.open_barriers_clicked.emit
        )
        barriers = row(self.choices.barriers, opener, stretched=[0])
        self._add(grid, [("barriers", tr("Barriers"), barriers), ("roads", tr("Roads"), combos["roads"])])
        return page

    def _cell(self, name: str) -> tuple[str, str, QWidget]:
        if name == "vehicles":
            return name, "", self.vehicles
        if name in _LAYERS:
            return name, tr(_LAYERS[name]), self.choices.combos[name]
        widget = self._editors[name].widget
        if name == "max_detour":
            tip = tr("Choose w̄ and the merging that waste the fewest vehicles, for this city and capacity.")
            suggest = tool_button("suggest_now", "mActionCalculateField", tr("Suggest"), self.suggest_clicked.emit, tip)
            widget = row(widget, suggest, stretched=[0])
        return name, _label(name), widget

    def _fold(self, title: str, names: Sequence[str]) -> QWidget:
        box = QgsCollapsibleGroupBoxBasic(tr(title))
        box.setObjectName(f"{names[0]}_group")
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        box.keyPressEvent = lambda event: _toggle_by_key(box, event)
        grid = self._grid(box)
        grid.setContentsMargins(6, 6, 6, 6)
        for name in names:
            self._folds[name] = box
            # A symbol does not explain itself.
            hint = tr(SPECS[name].help) if name in SPECS and SPECS[name].symbol else ""
            if name == "road_speeds":
                hint = tr(
                    "Used with “By road”. A road with a speed limit is driven at 80% of it, slower or faster as you "
                    "change its class. A ramp is driven at half its class's speed."
                )
            self._add(grid, [self._cell(name)], hint)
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
            if text:
                label = QLabel(text)
                label.setBuddy(widget)
                grid.addWidget(label, line, 2 * index)
                grid.addWidget(widget, line, 2 * index + 1, 1, 3 if len(cells) == 1 else 1)
            else:
                grid.addWidget(widget, line, 0, 1, 4)
            self._notes[name], self._widgets[name] = note, widget
        note.setObjectName(f"{cells[0][0]}_note")
        for offset, below in enumerate([Note(hint, "hint"), note] if hint else [note], 1):
            grid.addWidget(below, line + offset, 0, 1, 4)

    def _offer_fields(self, layer_name: str, layer: Any) -> None:
        # Picking the same layer again also counts as a change.
        key = None if layer is None else layer.id()
        if self._offered.get(layer_name) == key:
            return
        self._offered[layer_name] = key
        self.flag(None)
        table = None if layer is None else first_rows(layer)
        for name in (name for name, spec in SPECS.items() if spec.layer == layer_name):
            editor = self._editors[name]
            chosen = editor.get()
            editor.widget.setLayer(layer)
            editor.put(chosen if table is None or SPECS[name].kind == "fields" else self._carried(name, chosen, table))

    def _carried(self, name: str, chosen: str | None, table: Table) -> str | None:
        """The field for a new layer. One that it lacks stays chosen, and so stops a plan, unless it was our guess."""
        was_guessed = chosen == self._guessed.get(name)
        self._guessed[name] = usual_field(name, table)
        found = carried_field(name, chosen, table)
        if found is not None or chosen is None:
            return found
        message = missing_field(table.label, chosen, list(table.fields), name).message
        self._notes[name].say(message, "warning" if was_guessed else "error")
        return None if was_guessed else chosen


def _folded() -> dict[str, list[str]]:
    """The folded groups, with every setting in one."""
    groups = {title: list(names) for title, names in _FOLDED.items()}
    placed = {*_IN_SIGHT, *(name for names in groups.values() for name in names)}
    for name in (name for name in SPECS if name not in placed):
        akin = (names for names in groups.values() if any(_are_akin(name, other) for other in names))
        next(akin, list(groups.values())[-1]).append(name)
    return groups


def _usual_values(name: str) -> tuple[object, object]:
    return SPECS[name].default, NEW_PROJECT.get(name, SPECS[name].default)


def _are_akin(name: str, other: str) -> bool:
    return other in SPECS and SPECS[other].group == SPECS[name].group


def _label(name: str) -> str:
    return f"{tr(SPECS[name].label)} {SPECS[name].symbol}".strip()


def _toggle_by_key(box: QgsCollapsibleGroupBoxBasic, event: Any) -> None:
    if box.hasFocus() and event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return):
        box.setCollapsed(not box.isCollapsed())
    else:
        event.ignore()
