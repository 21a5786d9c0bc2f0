"""Shows a scenario on the map in place of the working plan, and changes nothing in the project."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject

from ...gis.compare.compared_plan import MAPPED
from ...gis.interop.memory import memory_layer
from ...gis.read.source import DRAWN
from ...gis.style.layers import apply_style
from ..state.scenario import Scenario
from ..workbench import Workbench


class ScenarioView:
    """A scenario's layers, which only the canvas knows of."""

    def __init__(self, workbench: Workbench, canvas: Any) -> None:
        self._bench, self._canvas = workbench, canvas
        self._shown: Scenario | None = None
        self._layers: list[Any] = []

    def show(self, scenario: Scenario | None) -> None:
        """Show this scenario, or with None the project's own layers again."""
        if scenario is self._shown:
            return
        if self._shown is not None:
            self._canvas.layersChanged.disconnect(self._put_on_the_map)
        # The old layers must outlast their drawing.
        old, self._layers, self._shown = self._layers, [], scenario
        feature_sets = scenario.compared().layers if scenario else {}
        for name in (name for name in MAPPED if name in feature_sets and feature_sets[name].rows):
            self._layers.append(layer := memory_layer(feature_sets[name]))
            apply_style(layer, name)
        self._canvas.stopRendering()
        self._put_on_the_map()
        old.clear()
        if scenario is not None:
            # QGIS gives the canvas its layers anew whenever their tree changes.
            self._canvas.layersChanged.connect(self._put_on_the_map)

    def _put_on_the_map(self) -> None:
        root = QgsProject.instance().layerTreeRoot()
        ticked = {layer.id() for layer in root.checkedLayers()}
        layers = [layer for layer in root.layerOrder() if layer.id() in ticked and layer.isSpatial()]
        if self._shown is not None:
            hidden = {*self._bench.results.ids.values(), self._bench.form.choices.values().get("depot")}
            layers = [each for each in layers if each.id() not in hidden and not each.customProperty(DRAWN)]
        if self._canvas.layers() != [*self._layers, *layers]:
            self._canvas.setLayers([*self._layers, *layers])
