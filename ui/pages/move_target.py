"""The list of where selected stops can be moved to."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QComboBox

from ...gis.results.duties import day_name
from ...solver.language import tr
from ..actions.route_edits import Move, RouteEdits
from ..state.plan_record import PlanRecord, Visit
from ..widgets.basic import narrow

# A kind of target, with a route's name or a day.
_Target = tuple[str, str, int]


class MoveTarget(QComboBox):
    """Offers each day of the cycle, each route, a further trip and a new route."""

    def __init__(self, edits: RouteEdits) -> None:
        super().__init__()
        self._edits = edits
        self._targets: list[_Target] = []
        self.setObjectName("move_target")
        self.setAccessibleName(tr("Move to"))
        narrow(self)

    def offer(self, plan: PlanRecord, cycle: int) -> None:
        chosen = self._targets[self.currentIndex()] if len(self._targets) > 1 else None
        titles = {
            ("day", "", k): tr("{day}, same vehicle", day=day_name(k, cycle, short=True)) for k in range(1, cycle + 1)
        }
        titles |= {("route", name, 0): title for name, title in plan.titles.items()}
        if any(route.vehicle for route in plan.routes.values()):
            titles["trip", "", 0] = tr("A further trip, same vehicle")
        titles["new", "", 0] = tr("A new route")
        self._targets = list(titles)
        self.clear()
        self.addItems(list(titles.values()))
        self.setCurrentIndex(self._targets.index(chosen) if chosen in titles else 0)

    def follow(self, route: str) -> None:
        """Choose this route, unless a day is chosen: that is for the stops of whichever route is looked at."""
        if ("route", route, 0) in self._targets and self._targets[self.currentIndex()][0] != "day":
            self.setCurrentIndex(self._targets.index(("route", route, 0)))

    def moves(self, visits: tuple[Visit, ...]) -> list[Move]:
        kind, route, day = self._targets[self.currentIndex()]
        if kind == "day":
            return self._edits.to_day(visits, day)
        return [Move(visits, route) if kind == "route" else self._edits.to_new_route(visits, kind == "trip")]
