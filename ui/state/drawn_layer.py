"""The project's layer of drawn barriers."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject

from ...gis.feature_set import FeatureSet
from ...gis.interop.memory import memory_layer
from ...gis.interop.qt import NO_FORM
from ...gis.read.source import DRAWN
from ...gis.style.layers import apply_style
from ...solver.language import tr
from .result_layers import keep_in_project


def drawn_layer() -> Any:
    return next((each for each in QgsProject.instance().mapLayers().values() if each.customProperty(DRAWN)), None)


def new_drawn_layer(crs: str = "") -> Any:
    """An empty one, at the top of the map."""
    project, empty = (
        QgsProject.instance(),
        FeatureSet("drawn", "LineString", crs, {"name": "text", "w_m": "real"}, [], []),
    )
    layer = memory_layer(empty, tr("Drawn barriers"))
    layer.setCustomProperty(DRAWN, True)
    keep_in_project(layer)
    apply_style(layer, "drawn")
    form = layer.editFormConfig()
    form.setSuppress(NO_FORM)
    layer.setEditFormConfig(form)
    project.layerTreeRoot().insertLayer(0, project.addMapLayer(layer, False))
    return layer
