"""The part of a plan that is looked at: one day, one vehicle, or both."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from qgis.core import QgsExpression

from ...gis.style.layers import count_routes
from .plan_record import RouteRecord
from .result_layers import EARLIER, ResultLayers

# A layer's property: the filter that we gave it. Any other is the planner's own.
_OUR_FILTER = "barrier_routes/filter"
_PARTS_OF_ROUTES = ("route_steps", "route_walks")


class WeekView(NamedTuple):
    """A day from 1 and a vehicle's name; 0 and an empty name stand for all."""

    day: int = 0
    vehicle: str = ""

    def holds(self, route: RouteRecord) -> bool:
        return self.day in (0, route.day) and self.vehicle in ("", route.vehicle)

    def filter_layers(self, results: ResultLayers, routes: Iterable[RouteRecord]) -> None:
        """Leave only this part on the map. The feature sets, from which exports are made, stay whole."""
        prefix = "earlier_" if results.shows_earlier else ""
        tests = [QgsExpression.createFieldEqualityExpression(*each) for each in self._asdict().items() if each[1]]
        names = ", ".join(QgsExpression.quotedString(route.name) for route in routes if self.holds(route))
        wanted = dict.fromkeys((f"{prefix}routes", f"{prefix}stops"), " AND ".join(tests))
        wanted |= dict.fromkeys(_PARTS_OF_ROUTES, f'"route" IN ({names or "NULL"})' if tests else "")
        for name in ("routes", "stops", *_PARTS_OF_ROUTES, *EARLIER):
            layer, test = results.layer(name), wanted.get(name, "")
            if layer is not None and (test or layer.customProperty(_OUR_FILTER)) and layer.subsetString() != test:
                # A selected stop that is out of sight must not be moved with the next ones.
                if name == "stops":
                    layer.removeSelection()
                layer.setSubsetString(test)
                layer.setCustomProperty(_OUR_FILTER, test)
                if name.endswith("routes"):
                    count_routes(layer, layer.featureCount())
