"""The dock: it lays the pages out and connects them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Callable

from qgis.core import QgsApplication
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QMenu, QPushButton, QTabWidget, QToolButton

from ..gis.about import icon_path
from ..solver.findings import Finding
from ..solver.language import tr
from .actions.barrier_files import BarrierFiles
from .actions.exporting import Exporter
from .actions.leads import Leads
from .actions.loading import LayerLoader
from .actions.order_files import OrderFiles
from .actions.vehicle_files import VehicleFiles
from .canvas.depot_marker import DepotMarker
from .canvas.map_tools import MapTools
from .form.setup_page import SetupPage
from .pages.compare import ComparePage
from .pages.day_card import DayCard
from .pages.messages import MessagesPage
from .pages.regions import RegionsPage
from .pages.routes import RoutesPage
from .pages.status_area import StatusArea
from .project_link import ProjectLink
from .state.dock_words import without_flags
from .widgets.basic import column, row, tool_button
from .widgets.manual import Manual
from .workbench import Workbench


class Dock(QgsDockWidget):
    """The plugin's panel: a toolbar, five tabs, the main buttons and the status area."""

    def __init__(self, iface: Any) -> None:
        super().__init__("Barrier Routes", iface.mainWindow())
        self.setObjectName("BarrierRoutesDock")
        pick_depot = tool_button("pick_depot", "mActionAddMarker", tr("Click on the map to place the depot."))
        self._form = SetupPage(pick_depot)
        self.workbench = bench = Workbench(self._form, self)
        self._tools, self._loader = MapTools(bench, iface), LayerLoader(bench, iface)
        self._orders = OrderFiles(bench, iface.mainWindow(), self._loader.zoom)
        self._vehicle_files = VehicleFiles(bench, iface.mainWindow())
        self._barrier_files = BarrierFiles(bench, iface.mainWindow())
        self._exporter, self._marker = (
            Exporter(bench, iface.mainWindow()),
            DepotMarker(self._form.choices, iface.mapCanvas()),
        )
        self._leads = leads = Leads(bench, iface)
        day = DayCard(bench)
        self._regions = RegionsPage(self._tools.edits, iface.mapCanvas(), self._tools.regions.begin)
        self._routes = RoutesPage(bench, iface, leads)
        self._messages = MessagesPage(bench, leads)
        self._form.put_on_top(day)
        self._tabs, self._status = QTabWidget(), StatusArea(bench)
        self._tabs.setObjectName("pages")
        pages = (self._form, self._regions, self._routes, ComparePage(bench), self._messages)
        for page, title in zip(pages, (tr("Set-up"), tr("Regions"), tr("Routes"), tr("Compare"), tr("Messages"))):
            self._tabs.addTab(page, title)
        self._divide = _button(
            "divide", QgsApplication.getThemeIcon("/mActionSplitFeatures.svg"), tr("&Divide"), bench.divide
        )
        self._plan = _button("plan", QIcon(icon_path("plugin")), tr("Plan &routes"), bench.plan)
        self._export = _button(
            "export", QgsApplication.getThemeIcon("/mActionFileSaveAs.svg"), tr("E&xport…"), self._exporter.export
        )
        buttons = row(self._divide, self._plan, self._form.cross_to_save, self._export, stretched=[0, 1, 3])
        content = column(self._toolbar(), self._tabs, buttons, self._status, stretched=[1])
        content.layout().setContentsMargins(3, 0, 3, 2)
        self.setWidget(content)

        self._tools.attach(pick_depot, self._tools.place_depot)
        self._form.open_clicked.connect(self._orders.open)
        self._form.suggest_clicked.connect(bench.suggest)
        self._orders.opened.connect(self._show_the_day)
        day.details_wanted.connect(lambda: self._open(self._messages).scrollToAnchor("day"))
        leads.route_wanted.connect(lambda name: self._open(self._routes).show_route(name))
        leads.search_wanted.connect(lambda text: self._open(self._routes).search(text))
        leads.setting_wanted.connect(lambda name: self._open(self._form).reveal(name))
        leads.rerouted_wanted.connect(lambda: self._open(self._messages).scrollToAnchor("rerouted"))
        leads.crossing_wanted.connect(self._mark_crossings)
        bench.planned.connect(leads.leave_place)
        bench.said.connect(self._said)
        bench.failed.connect(self._failed)
        self._form.numba.said.connect(self._status.say)
        self._form.numba.search_news.connect(self._status.tell_of_search)
        bench.updated.connect(self._enable)
        bench.background.changed.connect(self._enable)
        self._link = ProjectLink(bench)
        self._link.load()

    def shut_down(self) -> None:
        for part in (self._link, self.workbench, self._tools, self._marker, self._regions, self._form.numba):
            part.shut_down()
        self._leads.spotlight.put_out()
        for page in (self._regions, self._routes):
            page.table.link(None)

    def _toolbar(self) -> Any:
        tools, loader = self._tools, self._loader
        self._sample = tool_button(
            "load_sample",
            "mActionAddGeoPackageLayer",
            tr("Load sample city"),
            loader.load_sample,
            tr("A synthetic city of 16,285 retailers."),
        )
        _give_menu(
            self._sample,
            [
                ("sample_hours", tr("With opening hours and a fleet"), lambda: loader.load_sample("hours")),
                ("sample_week", tr("With a week of visits"), lambda: loader.load_sample("week")),
            ],
        )
        self._sample.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        draw = tool_button(
            "draw_barrier",
            "mActionCaptureLine",
            tr("Draw a barrier"),
            tools.draw_barrier,
            tr("What you draw divides, whatever streets cross it."),
        )
        self._crossing = crossing = tool_button(
            "toggle_crossing",
            "mActionCapturePoint",
            tr("Click on a line to add a crossing, or on a crossing to remove it."),
        )
        tools.attach(crossing, tools.toggle_crossing)
        self._more = tool_button("more", "mActionOptions", tr("More"))
        _give_menu(self._more, [("forget_remarks", tr("Forget my grades and crossings"), tools.forget_remarks)])
        tip = tr("Import roads, barriers and shops from an OpenStreetMap file.")
        self._osm = tool_button("import_osm", "mActionAddOgrLayer", tr("OpenStreetMap"), None, tip)
        _give_menu(
            self._osm,
            [
                ("import_shops", tr("Import shops from OpenStreetMap…"), lambda: loader.import_extract("shops")),
                (
                    "import_addresses",
                    tr("Import addresses from OpenStreetMap…"),
                    lambda: loader.import_extract("addresses"),
                ),
            ],
        )
        tip = tr("Open today's spreadsheet of retailers. Fields, barriers and settings stay.")
        self._day = tool_button("new_day", "mActionFileOpen", tr("Open orders…"), self._orders.open, tip)
        helping = tool_button("help", "mActionHelpContents", tr("Help"), self._show_help, tr("Open the manual."))
        inputs = row(self._day, self._osm, self._sample, None)
        return column(inputs, row(draw, crossing, *tools.buttons(), self._more, None, helping))

    def _mark_crossings(self) -> None:
        if not self._crossing.isChecked():
            self._crossing.click()
        self._status.say(self._crossing.toolTip())

    def _show_help(self) -> None:
        manual = self.findChild(Manual) or Manual(self)
        manual.show()
        manual.raise_()

    def _enable(self) -> None:
        is_free = self.workbench.background.kind in ("", "divide")
        for button in (self._divide, self._plan, self._day, self._osm, self._sample, self._more):
            button.setEnabled(is_free)
        self._export.setEnabled(not self.workbench.background.kind and bool(self.workbench.state.regions))
        self._day.setText(tr("New day…") if self.workbench.state.plan.routes else tr("Open orders…"))
        self._form.numba.refresh()
        self._form.numba.allow_removal(is_free)

    def _open(self, page: Any) -> Any:
        self._tabs.setCurrentWidget(page)
        return page

    def _show_the_day(self) -> None:
        self._routes.table.clearSelection()
        self._leads.leave_place()
        self._open(self._form).verticalScrollBar().setValue(0)

    def _count_warnings(self) -> None:
        count = len(self.workbench.warnings())
        self._tabs.setTabText(self._tabs.indexOf(self._messages), tr("Messages") + (f" ⚠{count}" if count else ""))

    def _said(self, news: str, warnings: list[Finding]) -> None:
        self._form.flag(None)
        if not news and self._form.choices.layer("retailers") is None:
            news = tr("To begin, click “Open orders…” and choose a spreadsheet of shops with their coordinates.")
        self._status.say(news)
        self._count_warnings()

    def _failed(self, error: Finding) -> None:
        error = replace(error, message=without_flags(error.message))
        if self._form.flag(error):
            self._tabs.setCurrentWidget(self._form)
            self._status.say(tr("See the message above."), "error")
        else:
            self._status.say(error.message, "error")


def _give_menu(button: QToolButton, entries: list[tuple[str, str, Callable[[], None]]]) -> None:
    menu = QMenu(button)
    for name, text, slot in entries:
        action = menu.addAction(text)
        action.setObjectName(name)
        action.triggered.connect(lambda _, slot=slot: slot())
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)


def _button(name: str, icon: QIcon, text: str, slot: Callable[[], None]) -> QPushButton:
    button = QPushButton(icon, text)
    button.setObjectName(name)
    button.clicked.connect(lambda: slot())
    return button
