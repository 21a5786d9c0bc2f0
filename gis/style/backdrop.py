"""How the streets and barriers look on paper, under a route or the regions."""

from __future__ import annotations

from qgis.core import QgsProperty, QgsVectorLayer

from ...solver.language import tr
from ..interop import qt
from .symbols import data_defined, draw_by_rules, draw_with, label_with, line_symbol, relabel

_SHORTEST_NAMED_MM = 32
_IS_MAIN = "(regexp_match(coalesce(\"highway\", ''), '^(motorway|trunk|primary|secondary)$') > 0)"


def style_streets(roads: QgsVectorLayer, faint: bool = False) -> None:
    """Draw the roads in grey, with their names. If `faint`, only the main roads are named."""
    main, minor = (0.35, 0.12) if faint else (0.9, 0.35)
    width = f"if({_IS_MAIN}, {main}, if(@map_scale > 30000, {minor / 2}, {minor}))"
    draw_with(roads, data_defined(line_symbol("#c3c7ce", minor), (qt.STROKE_WIDTH, width)))
    name = f'if({_IS_MAIN}, "name", NULL)' if faint else '"name"'
    _name_lines(
        roads, name, 6.5 if faint else 7.5, "#4b525e", f"if({_IS_MAIN}, 8, 3)", _SHORTEST_NAMED_MM if faint else 0
    )


def style_landmarks(borders: QgsVectorLayer, has_roads: bool) -> None:
    """Draw the barriers with their names. Without roads, the lines that divide nothing stand in for streets."""
    rules = [("", "\"kind\" = 'barrier' AND \"role\" = 'must'", line_symbol("#8794a6", 0.8))]
    if not has_roads:
        rules.append(("", "\"kind\" = 'barrier' AND \"role\" != 'must'", line_symbol("#c3c7ce", 0.6)))
    draw_by_rules(borders, rules)
    _name_lines(borders, '"name"', 7.5, "#4b525e", "5")


def style_dividers(borders: QgsVectorLayer, has_roads: bool, weight: float = 1.0) -> None:
    """Draw the borders for the wall, whose readers did not make them: fewer kinds than on screen, in plain words."""
    is_barrier, divides = "\"kind\" = 'barrier'", """("role" != 'unused' AND "loose" = 0)"""
    rules = [
        (tr("Border along a barrier"), f"{divides} AND {is_barrier}", line_symbol("#20242b", 0.7 * weight)),
        (
            tr("Border without a barrier"),
            f"{divides} AND NOT {is_barrier}",
            line_symbol("#20242b", 0.5 * weight, "dash"),
        ),
        (tr("Other barrier"), '"loose" = 1', line_symbol("#5b6b80", 0.3 * weight)),
    ]
    if not has_roads:
        rules.insert(0, (tr("Other line"), """"role" = 'unused' AND "loose" = 0""", line_symbol("#aab1bb", 0.2)))
    draw_by_rules(borders, rules)
    _name_lines(borders, f'if({divides}, "name", NULL)', 8, "#20242b", "10", _SHORTEST_NAMED_MM)


def _name_lines(layer: QgsVectorLayer, name: str, size: float, colour: str, priority: str, shortest: int = 0) -> None:
    label_with(layer, name, size, qt.ALONG_LINE, colour=colour)
    with relabel(layer) as settings:
        # A street comes in many pieces, each too short for its name.
        settings.lineSettings().setMergeLines(True)
        settings.thinningSettings().setMinimumFeatureSize(shortest)
        settings.dist = 0.8
        settings.dataDefinedProperties().setProperty(qt.LABEL_PRIORITY, QgsProperty.fromExpression(priority))
        look = settings.format()
        # On the drivers' pages the names lie on white, and need no halo.
        look.buffer().setEnabled(shortest > 0)
        settings.setFormat(look)
