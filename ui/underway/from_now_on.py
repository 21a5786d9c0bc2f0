"""The window “From now on”: what is done, what has gone wrong, and the plan for the rest of the day."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Callable

from qgis.core import QgsProject
from qgis.gui import QgsFilterLineEdit
from qgis.PyQt.QtCore import Qt, QTime, QTimer
from qgis.PyQt.QtWidgets import QApplication, QInputDialog, QLabel, QLineEdit, QSplitter

from ...gis.feature_set import FeatureSet
from ...gis.interop.qt import plain
from ...gis.jobs.job import Job
from ...gis.jobs.result import JobResult
from ...gis.read.numbers import as_text
from ...gis.read.table import loose_id
from ...gis.results.report import lines_of_the_rest
from ...gis.underway.written_day import WrittenDay
from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ...solver.model.clock_text import clock_text
from ...solver.progress import Progress
from ..state.dock_words import without_flags
from ..state.map_update import MapUpdate
from ..state.stop_index import StopIndex
from ..widgets.basic import Note, Window, column, push_button, row
from ..workbench import Workbench
from .day_notes import DayNotes
from .day_tables import TROUBLE, StopTable, VehicleTable
from .new_order import NewOrder

_MOST_REASONS = 2


class FromNowOn(Window):
    """The dispatcher's window on a day under way. What is noted in it is kept with the plan, and undone with it.

    `open_orders` opens the day's list again, and `export` the pages of some vehicles.
    """

    def __init__(
        self, workbench: Workbench, canvas: Any, open_orders: Callable[[], None], export: Callable[..., None]
    ) -> None:
        super().__init__("from_now_on", tr("From now on"))
        self._bench, self._canvas, self._export, self._open_orders = workbench, canvas, export, open_orders
        # The orders of the list that another is about to replace.
        self._listed: Counter[str] | None = None
        self._notes: DayNotes | None = None
        self._was_planning = False
        self._read: tuple[FeatureSet, WrittenDay, StopIndex] | None = None
        self._time, self._search = QLineEdit(), QgsFilterLineEdit()
        self._time.setObjectName("time_now")
        self._time.setMaximumWidth(10 * self.fontMetrics().horizontalAdvance("0"))
        self._search.setObjectName("find_order")
        self._search.setShowSearchIcon(True)
        self._search.setPlaceholderText(tr("Find a shop by name or id"))
        self._vehicles, self._stops = VehicleTable(), StopTable()
        self._outcome, self._said = Note(), Note()
        self._outcome.setObjectName("day_outcome")
        self._said.setObjectName("day_news")
        self._buttons = {
            name: push_button(name, text, slot)
            for name, text, slot in (
                ("take_clock", tr("Now"), self._take_the_clock),
                ("paste_reports", tr("Paste reports…"), self._paste),
                ("add_order", tr("Add an order…"), self._add_order),
                ("update_orders", tr("Open today's list…"), self._open_the_list),
                ("plan_rest", tr("Plan the rest"), self.plan_the_rest),
                ("export_changed", tr("Export the changed pages…"), self._export_pages),
                ("undo_rest", tr("Undo"), workbench.undo),
                ("plan_anew", tr("Plan the whole day anew"), lambda: workbench.plan(anew=True)),
            )
        }
        self._lay_out()
        self._connect()

    def bring_up(self) -> None:
        super().bring_up()
        self._refresh()
        if self._notes and self._notes.now < _clock() < max(trip.returns for trip in self._notes.day.trips):
            self._take_the_clock()

    def plan_the_rest(self) -> None:
        """Plan the rest of the day by the notes as they stand."""
        if not self.isVisible():
            super().bring_up()
        self._refresh()
        if self._notes is None or not self._take_the_time():
            return
        bench, (day, options) = self._bench, self._notes.for_a_job()
        # Drivers are told once of all that is planned for one moment.
        untold = self._to_tell() if day.summary.get("now") == options.now else []
        runner, compiler = bench.runner, bench.form.numba.compiler
        compiler.begin_plan()

        def work(job: Job, progress: Progress) -> JobResult:
            progress = replace(progress, waits_for_numba=compiler.is_worth_waiting_for)
            return runner.run("plan", replace(job, from_plan=day, underway=options), progress)

        def done(update: MapUpdate) -> None:
            plan = bench.state.plan
            summary = {**plan.summary, "changed": sorted({*self._to_tell(), *untold})}
            bench.state.plan = replace(plan, summary=summary)
            bench.said.emit(" ".join(lines_of_the_rest(summary)), update.warnings)
            self._refresh()
            self._tell(
                "",
                [
                    each
                    for each in update.warnings
                    if each.code in ("no_clock", "cancelled", "done_unlisted", "done_unreadable")
                ],
            )
            self._vehicles.choose(TROUBLE)

        bench.plan_the_rest(work, done)

    def _lay_out(self) -> None:
        buttons, label = self._buttons, QLabel(tr("Time now"))
        label.setBuddy(self._time)
        tips = {
            "take_clock": tr("Take the time from this computer's clock."),
            "paste_reports": tr("Tick the stops that the drivers have reported from their phones."),
            "add_order": tr("Select a stop first, to begin with that customer's fields and place."),
            "update_orders": tr(
                "Open the day's whole list as it now stands, with new orders and without cancelled ones."
            ),
            "plan_anew": tr("Forget what is done, and plan as in the morning."),
        }
        for name, tip in tips.items():
            buttons[name].setToolTip(tip)
        font = buttons["plan_rest"].font()
        font.setBold(True)
        buttons["plan_rest"].setFont(font)
        clock, paste, add, update, plan, export, undo, anew = buttons.values()
        tables = QSplitter(Qt.Orientation.Vertical)
        tables.addWidget(self._vehicles)
        tables.addWidget(column(row(self._search, add, update, stretched=[0]), self._stops, stretched=[1]))
        tables.setChildrenCollapsible(False)
        tables.setSizes([4400, 5600])
        top, foot = row(label, self._time, clock, None, paste), row(plan, export, undo, None, anew)
        self.fill(column(top, tables, self._outcome, self._said, foot, stretched=[1]), 92, 36)

    def _connect(self) -> None:
        bench = self._bench
        bench.updated.connect(self._refresh)
        bench.background.changed.connect(self._enable)
        bench.failed.connect(lambda error: self._tell("", [error], "error"))
        bench.background.progressed.connect(
            lambda _, text: self._tell(text) if bench.background.kind == "plan" else None
        )
        bench.form.choices.combos["retailers"].layerChanged.connect(self._say_what_is_new)
        self._time.editingFinished.connect(self._take_the_time)
        self._search.textChanged.connect(lambda: self._list_stops())
        self._vehicles.currentCellChanged.connect(lambda *_: self._list_stops())
        self._vehicles.pressed.connect(self._search.clear)
        for table in (self._vehicles, self._stops):
            table.noted.connect(self._keep)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        try:
            self._notes = notes = DayNotes(self._day(), self._bench.state.plan.notes)
        except InputError as error:
            self._notes = None
            self._outcome.say(without_flags(error.message), "warning")
            for table in (self._vehicles, self._stops):
                table.fill([])
        else:
            if not self._time.isModified():
                self._time.setText(clock_text(notes.now))
            self._vehicles.show_day(notes, self._to_tell())
            self._list_stops()
            self._say_the_outcome(notes)
        self._enable()

    def _day(self) -> WrittenDay:
        state, layers = self._bench.state, self._bench.results.feature_sets
        if not state.plan.routes or state.is_new_day:
            raise InputError("no_plan", tr("Plan today's routes first. This window is for a plan that is under way."))
        if self._read is None or self._read[0] is not layers["stops"]:
            day = WrittenDay.of(tr("The plan"), layers, state.plan.record())
            self._read = layers["stops"], day, StopIndex(layers["stops"])
        return self._read[1]

    def _list_stops(self) -> None:
        if self._notes is not None and self._read is not None:
            self._stops.show_stops(self._notes, self._read[2], self._vehicles.chosen, self._search.text().strip())

    def _say_the_outcome(self, notes: DayNotes) -> None:
        summary = notes.day.summary
        lines = lines_of_the_rest({**summary, "changed": self._to_tell()}) if "changed" in summary else []
        reasons = Counter(why.message for each in notes.day.orders if (why := each.reason) and why.code != "cancelled")
        if reasons:
            lines.append(tr("Unserved: {count:,}.", count=sum(reasons.values())))
        for reason, count in reasons.most_common(_MOST_REASONS):
            text = without_flags(reason)
            lines.append(tr("For {count:,} of them: {reason}", count=count, reason=text) if len(reasons) > 1 else text)
        if idle := [each for each in self._to_tell() if each not in self._with_pages() and each not in notes.day.lost]:
            lines.append(
                tr("These have no more stops, and get no page. Please call them: {names}.", names=", ".join(idle))
            )
        if added := notes.stored.get("added"):
            lines.append(tr("Added, and not planned yet: {ids}.", ids=", ".join(added)))
        hint = tr("Set the time, check the ticks, and mark what has gone wrong. Then click “Plan the rest”.")
        self._outcome.say(" ".join(lines if "changed" in summary else [hint, *lines]))

    def _to_tell(self) -> list[str]:
        return list(self._bench.state.plan.summary.get("changed", ()))

    def _with_pages(self) -> list[str]:
        """The vehicles whose day has changed, and that have any stops. If all are done, the page says so."""
        used = {route.vehicle for route in self._bench.state.plan.routes.values()}
        return [label for label in self._to_tell() if label in used]

    def _enable(self) -> None:
        bench = self._bench
        is_free = bench.background.kind in ("", "divide") and self._notes is not None
        for widget in (*self._buttons.values(), self._time, self._vehicles, self._stops, self._search):
            widget.setEnabled(is_free)
        if self._was_planning and bench.background.kind != "plan" and not self._said.property("tone"):
            self._tell("")
        self._was_planning = bench.background.kind == "plan"
        may_undo = any(each.title == tr("From now on") for each in bench.history.done[-1:])
        self._buttons["undo_rest"].setEnabled(is_free and may_undo)
        self._buttons["export_changed"].setEnabled(is_free and not bench.background.kind and bool(self._with_pages()))
        self._buttons["plan_anew"].setVisible(bench.state.plan.has_a_past)

    def _keep(self) -> None:
        """Store the notes with the plan."""
        if self._notes is not None:
            self._bench.state.plan = replace(self._bench.state.plan, notes=self._notes.stored)
            QgsProject.instance().setDirty(True)
            # Not from within the change of a cell, which the refill would take away.
            QTimer.singleShot(0, self._bench.updated)

    def _take_the_time(self) -> bool:
        """Note the time that was typed. Returns whether it is one."""
        if self._notes is not None and self._time.isModified():
            try:
                self._notes.set_now(self._time.text())
            except InputError as error:
                self._tell("", [Finding(error.code, error.message)], "error")
                return False
            self._time.setModified(False)
            self._tell("")
            self._keep()
        return True

    def _take_the_clock(self) -> None:
        self._time.setText(clock_text(_clock()))
        self._time.setModified(True)
        self._take_the_time()

    def _paste(self) -> None:
        question = tr("Paste the drivers' reports here. Other text between them does no harm.")
        text, is_given = QInputDialog.getMultiLineText(
            self, tr("Paste reports"), question, QApplication.clipboard().text()
        )
        if is_given and self._notes is not None:
            vehicles, warnings = self._notes.take_reports(text)
            self._keep()
            self._tell(tr("Reports taken from: {names}.", names=", ".join(vehicles)) if vehicles else "", warnings)

    def _open_the_list(self) -> None:
        layer = self._bench.form.choices.layer("retailers")
        self._listed = None if layer is None else self._orders_in(layer)
        self._open_orders()

    def _say_what_is_new(self, layer: Any) -> None:
        if layer is not None and self._listed is not None:
            before, now, self._listed = self._listed, self._orders_in(layer), None
            new, gone = sum((now - before).values()), sum((before - now).values())
            self._tell(tr("New orders in this list: {new:,}. Orders that are gone: {gone:,}.", new=new, gone=gone))

    def _orders_in(self, layer: Any) -> Counter[str]:
        """The ids of a list's orders, or else their places."""
        index = layer.fields().lookupField(self._bench.state.plan.summary.get("id_field") or "")
        return Counter(
            loose_id(as_text(plain(each[index]))) if index >= 0 else each.geometry().asWkt(6)
            for each in layer.getFeatures()
        )

    def _add_order(self) -> None:
        form, notes, chosen = self._bench.form, self._notes, self._stops.chosen_order
        if notes is None or (layer := form.choices.layer("retailers")) is None:
            return
        dialog = NewOrder(layer, notes.day.summary.get("id_field"), form, self._canvas, self)
        if chosen is not None:
            order, demand_field = notes.day.orders[chosen], notes.day.summary.get("demand_field")
            cells = {**order.cells, **({demand_field: None} if demand_field else {})}
            dialog.begin_with(cells, order.xy, notes.day.crs)
        dialog.added.connect(self._order_added)
        dialog.finished.connect(dialog.deleteLater)
        dialog.show()

    def _order_added(self, name: str) -> None:
        if self._notes is not None:
            self._notes.stored["added"] = [*self._notes.stored.get("added", ()), name or "+1"]
            self._keep()

    def _export_pages(self) -> None:
        self._export(vehicles=self._with_pages(), kind="routes.html")

    def _tell(self, news: str, warnings: Sequence[Finding] = (), tone: str = "warning") -> None:
        lines = [news, *(without_flags(each.message) for each in warnings[:3])]
        self._said.say(" ".join(filter(None, lines)), tone if warnings else "")


def _clock() -> float:
    now = QTime.currentTime()
    return now.hour() + now.minute() / 60
