"""The first half of the Routes view: the table, the timeline or the week, for all of a plan or a part of it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from qgis.PyQt.QtCore import QSignalBlocker, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QStackedWidget, QTabBar, QTableView, QVBoxLayout, QWidget

from ...gis.results.duties import day_name
from ...solver.language import later, tr
from ..state.plan_record import PlanRecord, Visit
from ..state.shifts import Shift, shifts_of
from ..state.week_view import WeekView
from ..widgets.basic import narrow, row
from ..widgets.record_table import RecordTable
from ..workbench import Workbench
from .day_timeline import DayTimeline
from .route_rows import route_columns, route_rows
from .week_grid import WeekGrid

_TABLE, _TIMELINE, _WEEK = range(3)
_HINTS = (
    (later("Select a route to list its stops."), later("Drag a stop up or down, or on to another route.")),
    (
        later("Click a stop in the timeline to find it."),
        later("Drag a stop up or down, or on to a vehicle."),
    ),
    (
        later("Click a load to list its stops, or a heading to see only that."),
        later("Drag a stop on to another day or vehicle."),
    ),
)


class RouteViews(QWidget):
    """Three views of the routes, with a choice of day and vehicle. A plan without vehicles has only the table."""

    # A route's name, and the place on it of a stop to find on the map, or None.
    picked = pyqtSignal(str, object)
    # Another view is in sight.
    switched = pyqtSignal()
    # Another part of the plan is to be looked at.
    narrowed = pyqtSignal()
    vehicle_chosen = pyqtSignal()
    # There is now more than the table, and so a need for room.
    grown = pyqtSignal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._bench = workbench
        self.table, self._timeline, self._grid = (
            RecordTable("routes_table", route_columns(()), key="route"),
            DayTimeline(),
            WeekGrid(),
        )
        self._plan = PlanRecord()
        self._lit: tuple[Collection[str], Collection[Visit]] = (), ()
        self._tabs, self._stack = QTabBar(), QStackedWidget()
        self._tabs.setObjectName("route_views")
        self._tabs.setDrawBase(False)
        self._tabs.setUsesScrollButtons(False)
        for title, view in ((tr("Table"), self.table), (tr("Timeline"), self._timeline), (tr("Week"), self._grid)):
            self._tabs.addTab(title)
            self._stack.addWidget(view)
        self._day, self._vehicle = narrow(QComboBox()), narrow(QComboBox())
        for box, name, title in ((self._day, "shown_day", tr("Day")), (self._vehicle, "shown_vehicle", tr("Vehicle"))):
            box.setObjectName(name)
            box.setAccessibleName(title)
            box.setToolTip(tr("Show only this on the map and in the lists. Export asks for its own choice."))
            box.activated.connect(
                lambda _: self._choose(WeekView(self._day.currentData(), self._vehicle.currentData()))
            )
        self._bar = row(self._tabs, self._day, self._vehicle, stretched=[1, 2])
        self._bar.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        layout.addWidget(self._bar)
        layout.addWidget(self._stack, 1)
        self._tabs.currentChanged.connect(self._switch)
        self._timeline.picked.connect(self.picked)
        for signal in (self._grid.cellClicked, self._grid.cellActivated):
            signal.connect(self._cell_clicked)
        self._grid.horizontalHeader().sectionClicked.connect(lambda column: self._toggle(WeekView(column + 1)))
        self._grid.verticalHeader().sectionClicked.connect(lambda k: self._toggle(WeekView(0, self._grid.vehicles[k])))

    @property
    def view(self) -> WeekView:
        return WeekView(*self._bench.state.week_view)

    @property
    def cycle(self) -> int:
        """The days of the plan in sight; 0 if it has none."""
        last = max((route.day for route in self._plan.routes.values()), default=0)
        return last and max(last, self._plan.settings.get("days") or 0)

    @property
    def shown(self) -> QTableView:
        """The table that is in sight, on which stops can be dropped."""
        return (self.table, self._timeline.lanes, self._grid)[self._stack.currentIndex()]

    def bar_height(self) -> int:
        return 0 if self._bar.isHidden() else self._bar.sizeHint().height() + 1

    def hint(self, has_route: bool) -> str:
        """What can be done in the view that is in sight, with a route's stops listed or without."""
        return tr(_HINTS[self._stack.currentIndex()][has_route])

    def shift_at(self, line: int, column: int) -> Shift:
        """The shift at a cell of the timeline or the week."""
        return self._grid.shift_at(line, column) if self.shown is self._grid else self._timeline.shifts[line]

    def refresh(self) -> None:
        """Show the workbench's plan. A day or a vehicle that it lacks gives way to all."""
        results, self._plan = self._bench.results, self._bench.plan_in_sight
        routes, cycle = self._plan.routes, self.cycle
        vehicles = list(dict.fromkeys(shift.vehicle for shift in shifts_of(routes.values())))
        day, vehicle = self.view
        view = WeekView(day if day <= cycle else 0, vehicle if vehicle in vehicles else "")
        self._bench.state.week_view = list(view)
        _offer(
            self._day,
            [(tr("All days"), 0), *((day_name(k, cycle, short=True), k) for k in range(1, cycle + 1))],
            view.day,
        )
        _offer(self._vehicle, [(tr("All vehicles"), ""), *zip(vehicles, vehicles)], view.vehicle)
        if vehicles and self._bar.isHidden():
            self.grown.emit()
        self._bar.setVisible(bool(vehicles))
        self._day.setVisible(bool(cycle))
        for index, is_offered in ((_TIMELINE, bool(vehicles)), (_WEEK, bool(cycle))):
            if not is_offered and self._tabs.currentIndex() == index:
                self._tabs.setCurrentIndex(_TABLE)
            self._tabs.setTabEnabled(index, is_offered)
        view.filter_layers(results, routes.values())
        locked, outdated = ((), ()) if results.shows_earlier else (self._plan.locked, set(self._bench.state.outdated()))
        rows = route_rows(self._plan, locked, outdated)
        self.table.set_columns(route_columns(rows))
        layer = None if results.shows_earlier else results.layer("routes")
        self.table.show_records([each for each in rows if view.holds(routes[each["route"]])], layer)
        self._fill()

    def _look_at(self, view: WeekView) -> None:
        if view != self.view:
            self._bench.state.week_view = list(view)
            self.narrowed.emit()

    def reveal(self, name: str) -> None:
        """Turn to this route's day and vehicle, if others are looked at."""
        day, vehicle = self.view
        if route := self._plan.routes.get(name):
            self._look_at(WeekView(day and route.day, vehicle and route.vehicle))

    def light(self, routes: Collection[str], visits: Collection[Visit]) -> None:
        """Mark the selected routes and stops."""
        self._lit = routes, visits
        if self.shown is self._grid:
            self._grid.light(routes)
        elif self.shown is not self.table:
            self._timeline.light(routes, visits)

    def _switch(self, index: int) -> None:
        self._stack.setCurrentIndex(index)
        self._fill()
        self.switched.emit()

    def _fill(self) -> None:
        stops, routes = self._bench.results.in_sight("stops"), self._plan.routes.values()
        if self.shown is self._grid:
            self._grid.show_shifts(shifts_of(routes), self._plan, self.cycle)
        elif self.shown is not self.table and stops is not None:
            self._timeline.show_shifts(shifts_of(filter(self.view.holds, routes)), self._plan, stops)
        self.light(*self._lit)

    def _cell_clicked(self, line: int, column: int) -> None:
        # Each click on a day with several trips takes the next.
        if names := [route.name for route in self._grid.shift_at(line, column).routes]:
            place = next((k + 1 for k, name in enumerate(names) if name in self._lit[0]), 0)
            self.picked.emit(names[place % len(names)], None)

    def _toggle(self, view: WeekView) -> None:
        self._choose(WeekView() if view == self.view else view)

    def _choose(self, view: WeekView) -> None:
        is_another = view.vehicle not in ("", self.view.vehicle)
        self._look_at(view)
        if is_another:
            self.vehicle_chosen.emit()


def _offer(box: QComboBox, choices: Sequence[tuple[str, Any]], chosen: Any) -> None:
    with QSignalBlocker(box):
        box.clear()
        for text, value in choices:
            box.addItem(text, value)
        box.setCurrentIndex(box.findData(chosen))
