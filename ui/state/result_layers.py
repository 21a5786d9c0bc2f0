"""The results on the map: one group of memory layers, updated in place."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsExpressionContextUtils, QgsProject, QgsVectorLayer

from ...gis.feature_set import FeatureSet
from ...gis.interop.memory import memory_layer, refill
from ...gis.read.source import DRAWN
from ...gis.style.layers import FOCUS, ORDER, TITLES, apply_style
from ...solver.language import tr

KEPT = "barrier_routes/kept"
_GROUP = "barrier_routes/results"


def keep_in_project(layer: QgsVectorLayer) -> None:
    """Mark a memory layer whose features we save with the project, so that QGIS does not warn of losing them."""
    layer.setCustomProperty(KEPT, True)
    layer.setCustomProperty("skipMemoryLayersCheck", 1)


class ResultLayers:
    """The layers that show the results. `ids` are their ids by name, and `feature_sets` what they hold."""

    def __init__(self, ids: dict[str, str], feature_sets: dict[str, FeatureSet]) -> None:
        self.ids, self.feature_sets = ids, feature_sets

    def layer(self, name: str) -> Any:
        layer = QgsProject.instance().mapLayer(self.ids.get(name, ""))
        # After “Make Permanent” it is the user's file, and no longer ours to fill.
        return layer if layer is not None and layer.providerType() == "memory" else None

    def show(self, filled: Sequence[tuple[FeatureSet, list]]) -> None:
        """Put these features in their layers. A layer that would be empty is not made."""
        for feature_set, features in filled:
            self.feature_sets[feature_set.name] = feature_set
            if (layer := self.layer(feature_set.name)) is not None:
                refill(layer, feature_set, features)
            elif feature_set.rows:
                self._add(feature_set, features)

    def set_variable(self, names: Sequence[str], variable: str, value: object) -> None:
        for layer in filter(lambda layer: layer is not None, map(self.layer, names)):
            if QgsExpressionContextUtils.layerScope(layer).variable(variable) != value:
                QgsExpressionContextUtils.setLayerVariable(layer, variable, value)
                layer.triggerRepaint()

    def _add(self, feature_set: FeatureSet, features: list) -> None:
        layer = memory_layer(feature_set, tr(TITLES[feature_set.name]), features)
        apply_style(layer, feature_set.name)
        keep_in_project(layer)
        layer.setReadOnly(True)
        self.ids[feature_set.name] = layer.id()
        if feature_set.name == "cuts":
            QgsExpressionContextUtils.setLayerVariable(layer, FOCUS, 0)
        project = QgsProject.instance()
        group = self._group()
        above = {self.ids.get(name) for name in ORDER[: ORDER.index(feature_set.name)]}
        project.addMapLayer(layer, False)
        place = sum(node.layerId() in above for node in group.findLayers())
        group.insertLayer(place, layer).setExpanded(feature_set.name == "borders")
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
