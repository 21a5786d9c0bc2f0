"""The results on the map: one group of memory layers, updated in place."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsExpressionContextUtils, QgsProject, QgsVectorLayer

from ..gis.memory import memory_layer, refill
from ..gis.read.source import DRAWN
from ..gis.sheet import Sheet
from ..gis.styles import FOCUS, ORDER, TITLES, apply_style
from ..solver.language import tr

KEPT = "barrier_routes/kept"
_GROUP = "barrier_routes/results"


def keep_in_project(layer: QgsVectorLayer) -> None:
    """We save its features with the project, so QGIS need not warn that they will be lost."""
    layer.setCustomProperty(KEPT, True)
    layer.setCustomProperty("skipMemoryLayersCheck", 1)


class ResultLayers:
    """`ids` are the layers' by name; `sheets` what they hold."""

    def __init__(self, ids: dict[str, str], sheets: dict[str, Sheet]) -> None:
        self.ids, self.sheets = ids, sheets

    def layer(self, name: str) -> Any:
        layer = QgsProject.instance().mapLayer(self.ids.get(name, ""))
        # After “Make Permanent” it is the user's file, and no longer ours to fill.
        return layer if layer is not None and layer.providerType() == "memory" else None

    def show(self, filled: Sequence[tuple[Sheet, list]]) -> None:
        """Sheets with their features. A layer that would be empty is not made."""
        for sheet, features in filled:
            self.sheets[sheet.name] = sheet
            if (layer := self.layer(sheet.name)) is not None:
                refill(layer, sheet, features)
            elif sheet.rows:
                self._add(sheet, features)

    def set_variable(self, names: Sequence[str], variable: str, value: object) -> None:
        for layer in filter(lambda layer: layer is not None, map(self.layer, names)):
            if QgsExpressionContextUtils.layerScope(layer).variable(variable) != value:
                QgsExpressionContextUtils.setLayerVariable(layer, variable, value)
                layer.triggerRepaint()

    def _add(self, sheet: Sheet, features: list) -> None:
        layer = memory_layer(sheet, tr(TITLES[sheet.name]), features)
        apply_style(layer, sheet.name)
        keep_in_project(layer)
        layer.setReadOnly(True)
        self.ids[sheet.name] = layer.id()
        if sheet.name == "cuts":
            QgsExpressionContextUtils.setLayerVariable(layer, FOCUS, 0)
        project = QgsProject.instance()
        group = self._group()
        above = {self.ids.get(name) for name in ORDER[: ORDER.index(sheet.name)]}
        project.addMapLayer(layer, False)
        place = sum(node.layerId() in above for node in group.findLayers())
        group.insertLayer(place, layer).setExpanded(sheet.name == "borders")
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
