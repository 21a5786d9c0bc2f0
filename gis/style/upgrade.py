"""Adds to a style that version 1.0 saved in a project what it lacks, and keeps the planner's changes to it."""

from __future__ import annotations

from qgis.core import QgsRuleBasedRenderer, QgsVectorLayer, QgsVectorLayerSimpleLabeling

from .layers import own_border_rule, region_label
from .symbols import relabel

_BORDER_RULES_OF_1_0 = {
    *(f"\"role\" = '{role}'" for role in ("unused", "close", "split")),
    *(f'"role" = \'must\' AND "loose" = {loose}' for loose in (0, 1)),
}
_REGION_LABEL_OF_1_0 = """if("region" < 10, '0', '') || "region" || ' · ' || "retailers" """


def upgrade_style(layer: QgsVectorLayer, name: str) -> None:
    """Let a result layer that has just been filled show the planner's own borders, and the regions' names."""
    if name == "borders":
        _show_own_borders(layer)
    elif name == "regions":
        _show_names(layer)


def _show_own_borders(layer: QgsVectorLayer) -> None:
    renderer = layer.renderer()
    if not isinstance(renderer, QgsRuleBasedRenderer):
        return
    if {rule.filterExpression() for rule in renderer.rootRule().children()} == _BORDER_RULES_OF_1_0:
        label, condition, symbol = own_border_rule()
        upgraded = renderer.clone()
        upgraded.rootRule().appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))
        layer.setRenderer(upgraded)


def _show_names(layer: QgsVectorLayer) -> None:
    labels = layer.labeling()
    is_old = isinstance(labels, QgsVectorLayerSimpleLabeling) and labels.settings().fieldName == _REGION_LABEL_OF_1_0
    if is_old and "name" in layer.fields().names():
        with relabel(layer) as settings:
            settings.fieldName = region_label(layer)
