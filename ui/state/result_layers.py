"""The results on the map: one group of memory layers, updated in place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from qgis.core import QgsExpression, QgsExpressionContextUtils, QgsFeatureRequest, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QSignalBlocker

from ...gis.feature_set import FeatureSet
from ...gis.interop.memory import features_of, memory_layer, refill
from ...gis.read.source import DRAWN
from ...gis.style.layers import FOCUS, ORDER, TITLES, apply_style
from ...gis.style.upgrade import upgrade_style
from ...solver.language import later, tr
from .stop_index import rows_by_route

KEPT = "barrier_routes/kept"
_GROUP = "barrier_routes/results"
# The layers of yesterday's plan, each with the kind of layer that it is.
EARLIER = {"earlier_stops": "stops", "earlier_routes": "routes"}
_TITLES = {**TITLES, "earlier_stops": later("Yesterday's stops"), "earlier_routes": later("Yesterday's routes")}
_UNSERVED_HEADINGS = {
    "id": later("Id"),
    "demand": later("Demand"),
    "reason": later("Reason"),
    "code": later("Kind of reason"),
    "source_row": later("Row in the file"),
}
_TODAYS = ("stops", "routes", "route_steps", "route_walks", "unserved")


def keep_in_project(layer: QgsVectorLayer) -> None:
    """Mark a memory layer whose features we save with the project, so that QGIS does not warn of losing them."""
    layer.setCustomProperty(KEPT, True)
    layer.setCustomProperty("skipMemoryLayersCheck", 1)


class ResultLayers:
    """The layers that show the results. `ids` are their ids by name, and `feature_sets` what they hold.

    Yesterday's are held apart, in `earlier`, since they are no part of today's plan.
    """

    def __init__(self, ids: dict[str, str], feature_sets: dict[str, FeatureSet]) -> None:
        self.ids = ids
        self.feature_sets = {name: each for name, each in feature_sets.items() if name not in EARLIER}
        self.earlier = {name: each for name, each in feature_sets.items() if name in EARLIER}
        node = self._node("earlier_routes")
        self.shows_earlier = node is not None and node.itemVisibilityChecked()

    def held(self) -> dict[str, FeatureSet]:
        return {**self.feature_sets, **self.earlier}

    def in_sight(self, name: str) -> FeatureSet | None:
        """Today's feature set of this name, or yesterday's while that is looked at."""
        return self.earlier.get(f"earlier_{name}") if self.shows_earlier else self.feature_sets.get(name)

    def look_back(self, shows_earlier: bool) -> None:
        """Show yesterday's plan in place of today's, or the other way round."""
        if shows_earlier != self.shows_earlier:
            self.shows_earlier = shows_earlier
            for name in (*_TODAYS, *EARLIER):
                if (node := self._node(name)) is not None:
                    node.setItemVisibilityChecked((name in EARLIER) == shows_earlier)

    def layer(self, name: str) -> Any:
        layer = QgsProject.instance().mapLayer(self.ids.get(name, ""))
        # After “Make Permanent” it is the user's file, and no longer ours to fill.
        return layer if layer is not None and layer.providerType() == "memory" else None

    def show(self, filled: Sequence[tuple[FeatureSet, list | None]]) -> None:
        """Put these feature sets in their layers, with their features if those are made. An empty layer is not made."""
        for feature_set, features in filled:
            store = self.earlier if feature_set.name in EARLIER else self.feature_sets
            old, layer = store.get(feature_set.name), self.layer(feature_set.name)
            store[feature_set.name] = feature_set
            if layer is None:
                if feature_set.rows:
                    self._add(feature_set, features)
                continue
            if feature_set.name == "stops":
                layer.removeSelection()
            with _unfiltered(layer):
                if (
                    features is None
                    and feature_set.name == "stops"
                    and old is not None
                    and _holds(layer, old, feature_set)
                ):
                    _refill_changed_routes(layer, old, feature_set)
                else:
                    refill(layer, feature_set, features)
            upgrade_style(layer, EARLIER.get(feature_set.name, feature_set.name))

    def remove(self, names: Sequence[str]) -> None:
        for name in names:
            if (layer := self.layer(name)) is not None:
                QgsProject.instance().removeMapLayer(layer)
            for store in (self.ids, self.feature_sets, self.earlier):
                store.pop(name, None)

    def set_variable(self, names: Sequence[str], variable: str, value: object) -> None:
        for layer in filter(lambda layer: layer is not None, map(self.layer, names)):
            if QgsExpressionContextUtils.layerScope(layer).variable(variable) != value:
                QgsExpressionContextUtils.setLayerVariable(layer, variable, value)
                layer.triggerRepaint()

    def _node(self, name: str) -> Any:
        return QgsProject.instance().layerTreeRoot().findLayer(self.ids.get(name, ""))

    def _add(self, feature_set: FeatureSet, features: list | None) -> None:
        kind = EARLIER.get(feature_set.name, feature_set.name)
        layer = memory_layer(feature_set, tr(_TITLES[feature_set.name]), features)
        apply_style(layer, kind)
        for field, heading in _UNSERVED_HEADINGS.items() if kind == "unserved" else ():
            layer.setFieldAlias(layer.fields().indexOf(field), tr(heading))
        keep_in_project(layer)
        layer.setReadOnly(True)
        self.ids[feature_set.name] = layer.id()
        if feature_set.name == "cuts":
            QgsExpressionContextUtils.setLayerVariable(layer, FOCUS, 0)
        project = QgsProject.instance()
        group = self._group()
        order = [*ORDER[: ORDER.index("routes") + 1], *EARLIER, *ORDER[ORDER.index("routes") + 1 :]]
        above = {self.ids.get(name) for name in order[: order.index(feature_set.name)]}
        project.addMapLayer(layer, False)
        place = sum(node.layerId() in above for node in group.findLayers())
        node = group.insertLayer(place, layer)
        node.setExpanded(feature_set.name == "borders")
        node.setItemVisibilityChecked(feature_set.name not in EARLIER)
        group.setExpanded(False)
        group.setExpanded(True)

    def _group(self) -> Any:
        root = QgsProject.instance().layerTreeRoot()
        for group in root.findGroups(True):
            if group.customProperty(_GROUP):
                return group
        # Under the drawn barriers, which must stay in sight while they are edited.
        first: Any = root.children()[0] if root.children() else None
        is_drawn = hasattr(first, "layer") and first.layer() is not None and first.layer().customProperty(DRAWN)
        group = root.insertGroup(1 if is_drawn else 0, "Barrier Routes")
        group.setCustomProperty(_GROUP, True)
        return group


@contextmanager
def _unfiltered(layer: QgsVectorLayer) -> Iterator[None]:
    """Lifts a layer's filter, which would hide features that must be replaced too."""
    provider, subset = layer.dataProvider(), layer.subsetString()
    if not subset:
        yield
        return
    # On hearing of it, the layer would drop its selection.
    with QSignalBlocker(provider):
        provider.setSubsetString("")
        try:
            yield
        finally:
            provider.setSubsetString(subset)


def _holds(layer: QgsVectorLayer, old: FeatureSet, new: FeatureSet) -> bool:
    """Whether the layer holds all of `old`, in the form that `new` has."""
    return (old.fields, old.crs) == (new.fields, new.crs) and layer.featureCount() == len(old.rows)


def _refill_changed_routes(layer: QgsVectorLayer, old: FeatureSet, new: FeatureSet) -> None:
    """Replace the features of the routes that differ. Making a whole city's again would take too long for a drag."""

    def parts(each: FeatureSet) -> dict[str, tuple[list, list]]:
        routes = rows_by_route(each).items()
        return {name: ([each.rows[k] for k in rows], [each.geometries[k] for k in rows]) for name, rows in routes}

    before, after = parts(old), parts(new)
    changed = sorted(name for name in {*before, *after} if before.get(name) != after.get(name))
    if not changed:
        return
    request = QgsFeatureRequest(QgsExpression(f'"route" IN ({", ".join(map(QgsExpression.quotedString, changed))})'))
    provider, come = layer.dataProvider(), [after[name] for name in changed if name in after]
    provider.deleteFeatures([feature.id() for feature in layer.getFeatures(request)])
    rows, geometries = ([item for part in come for item in part[k]] for k in (0, 1))
    provider.addFeatures(features_of(replace(new, rows=rows, geometries=geometries)))
    layer.updateExtents()
    layer.triggerRepaint()
