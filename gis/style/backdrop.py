"""How the streets and barriers look on paper, under a route or the regions."""

from __future__ import annotations

from qgis.core import QgsProperty, QgsVectorLayer

from ..interop import qt
from .symbols import data_defined, draw_by_rules, draw_with, label_with, line_symbol, relabel

_IS_MAIN = "(regexp_match(coalesce(\"highway\", ''), '^(motorway|trunk|primary|secondary)$') > 0)"


def style_streets(roads: QgsVectorLayer, faint: bool = False) -> None:
    """Draw the roads in grey, with their names. If `faint`, only the main roads are named."""
    main, minor = (0.35, 0.12) if faint else (0.9, 0.35)
    width = f"if({_IS_MAIN}, {main}, if(@map_scale > 30000, {minor / 2}, {minor}))"
    draw_with(roads, data_defined(line_symbol("#c3c7ce", minor), (qt.STROKE_WIDTH, width)))
    name = f'if({_IS_MAIN}, "name", NULL)' if faint else '"name"'
    _name_lines(roads, name, 6.5 if faint else 7.5, "#4b525e", f"if({_IS_MAIN}, 8, 3)")


def style_landmarks(borders: QgsVectorLayer, has_roads: bool) -> None:
    """Draw the barriers with their names. Without roads, the lines that divide nothing stand in for streets."""
    rules = [("", "\"kind\" = 'barrier' AND \"role\" = 'must'", line_symbol("#8794a6", 0.8))]
    if not has_roads:
        rules.append(("", "\"kind\" = 'barrier' AND \"role\" != 'must'", line_symbol("#c3c7ce", 0.6)))
    draw_by_rules(borders, rules)
    _name_lines(borders, '"name"', 7.5, "#4b525e", "5")


def name_dividers(borders: QgsVectorLayer) -> None:
    """Label the lines that part regions with their names."""
    _name_lines(borders, """if("role" != 'unused', "name", NULL)""", 8, "#20242b", "10")


def _name_lines(layer: QgsVectorLayer, name: str, size: float, colour: str, priority: str) -> None:
    label_with(layer, name, size, qt.ALONG_LINE, colour=colour)
    with relabel(layer) as settings:
        # A street comes in many pieces, each too short for its name.
        settings.lineSettings().setMergeLines(True)
        settings.dist = 0.5
        settings.dataDefinedProperties().setProperty(qt.LABEL_PRIORITY, QgsProperty.fromExpression(priority))
        look = settings.format()
        look.buffer().setEnabled(False)
        settings.setFormat(look)
