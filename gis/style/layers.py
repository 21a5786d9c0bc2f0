"""How each layer looks. No expression holds a user's text: names reach them through fields and variables."""

from __future__ import annotations

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsExpressionContextUtils,
    QgsFillSymbol,
    QgsFontMarkerSymbolLayer,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRendererCategory,
    QgsSimpleLineSymbolLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor, QFont
from qgis.PyQt.QtXml import QDomDocument

from ...solver.language import later, tr
from ..feature_set import FeatureSet
from ..interop import qt
from ..interop.memory import memory_layer
from .symbols import (
    data_defined,
    draw_by_rules,
    draw_with,
    generated,
    label_with,
    line_symbol,
    marker_symbol,
    relabel,
    space_labels,
)

# Layer variables: the route or region that is brought forward, and the outdated routes' names, one a line.
FOCUS, OUTDATED = "barrier_routes_focus", "barrier_routes_outdated"
# A layer variable: what the dock calls the routes, by their names, as JSON.
ROUTE_TITLES = "barrier_routes_titles"
ROUTE_TITLE = f'coalesce(map_get(from_json(coalesce(@{ROUTE_TITLES}, \'{{}}\')), "route"), "route")'
_COUNT = "barrier_routes_count"
# The number of routes, in an expression. To ask the layer while it is drawn crashes QGIS if the project closes then.
ROUTE_COUNT = f"coalesce(@{_COUNT}, 40)"
# From the top of the map down.
ORDER = (
    "route_depots",
    "drawn_closures",
    "unserved",
    "cuts",
    "route_steps",
    "stops",
    "route_walks",
    "routes",
    "crossings_found",
    "borders",
    "regions",
)
TITLES = {
    "route_depots": later("Depots"),
    "drawn_closures": later("Closed roads"),
    "unserved": later("Unserved"),
    "cuts": later("Cuts tried"),
    "stops": later("Stops"),
    "routes": later("Routes"),
    "route_steps": later("Steps over borders"),
    "route_walks": later("Where to park"),
    "crossings_found": later("Crossings found"),
    "borders": later("Borders"),
    "regions": later("Regions"),
    "retailers": later("Retailers"),
    "barriers": later("Barriers"),
    "roads": later("Roads"),
    "depot": later("Depot"),
    "crossings": later("Crossings"),
    "addresses": later("Addresses"),
    "streets": later("Streets"),
    "located": later("Located"),
    "customers": later("Customers"),
}
ROLES = {
    "must": later("Must divide"),
    "close": later("Closes a loose end"),
    "split": later("Splits a big region"),
    "own": later("Your own border"),
    "unused": later("May divide, unused"),
}
PARKING_BLUE, CLOSED_RED = "#1552a8", "#c62828"
# The fields of a road's limits, each with the sign before its figure and its unit.
_SIGNS = {"maxweight": ("", "t"), "maxheight": ("↕ ", "m"), "maxwidth": ("↔ ", "m"), "maxlength": ("L ", "m")}
_AMBER = "#e08a00"
_FOCUSED = f'("route" = @{FOCUS})'
# Only a layer in which some address was looked up has the field.
_IS_DOUBTFUL = "(try(attribute('error_m')) > 100)"
_DIMMED = f"(coalesce(@{FOCUS}, '') != '' AND NOT {_FOCUSED})"
_IS_OUTDATED = f"(strpos(char(10) || coalesce(@{OUTDATED}, '') || char(10), char(10) || \"route\" || char(10)) > 0)"
# The more routes share the way from the depot, the fainter each is drawn there.
_LEG_ALPHA = f"clamp(34, round(2500 / max({ROUTE_COUNT}, 1)), 130)"
_COLOUR = f"if({_IS_OUTDATED}, '#9a9a9a', \"colour\")"


def apply_style(layer: QgsVectorLayer, name: str) -> None:
    if name in _STYLES:
        _STYLES[name](layer)


def style_xml(feature_set: FeatureSet) -> str:
    """The feature set's style, as the text of a .qml file."""
    layer = memory_layer(feature_set, features=[])
    apply_style(layer, feature_set.name)
    if feature_set.name == "routes":
        count_routes(layer, len(feature_set.rows))
    document = QDomDocument()
    layer.exportNamedStyle(document)
    return document.toString()


def count_routes(layer: QgsVectorLayer, count: int) -> None:
    """Tell the style of a layer of routes how many it draws."""
    QgsExpressionContextUtils.setLayerVariable(layer, _COUNT, count)


def _has_few(layer: QgsVectorLayer, most: int) -> bool:
    """Whether a layer has no more features than this. A style to be saved is made on an empty one, and suits many."""
    # Not asked in the expression: newer versions of QGIS would wait for the main thread at every feature.
    return 0 < layer.featureCount() <= most


def _faded(alpha: object, dimmed: int) -> str:
    return f"set_color_part({_COLOUR}, 'alpha', if({_DIMMED}, {dimmed}, {alpha}))"


def _regions(layer: QgsVectorLayer) -> None:
    fill = QgsFillSymbol.createSimple({"color": "120,170,220,90", "outline_color": "#8a8f98", "outline_width": "0.15"})
    data_defined(fill, (qt.FILL_COLOUR, 'set_color_part("colour", \'alpha\', if("cost" IS NULL, 105, 38))'))
    # A selected fill turns solid yellow and hides the cuts, so the region in focus has an outline alone.
    halo = QgsFillSymbol()
    halo.changeSymbolLayer(0, QgsSimpleLineSymbolLayer(QColor("#ffd21f"), 2.2))
    draw_by_rules(
        layer, [(tr("Region"), f'"region" IS NOT @{FOCUS}', fill), (tr("Selected"), f'"region" = @{FOCUS}', halo)]
    )
    label_with(layer, region_label(layer), 9.5, qt.HORIZONTAL)
    # Of two labels that would collide, the larger region's stays. A speck gets one when the map is zoomed in.
    space_labels(layer, """clamp(5, 5 + ln("retailers" + 1) / 2, 10)""")
    with relabel(layer) as settings:
        settings.thinningSettings().setMinimumFeatureSize(4)


def _borders(layer: QgsVectorLayer) -> None:
    loose = line_symbol("#20242b", 0.6)
    ticks = QgsMarkerLineSymbolLayer(True, 2.5)
    ticks.setSubSymbol(marker_symbol("line", "#f2a900", 1.8, "#f2a900", 0.45))
    loose.insertSymbolLayer(0, ticks)
    draw_by_rules(
        layer,
        [
            (tr(ROLES["unused"]), "\"role\" = 'unused'", line_symbol("110,125,145,110", 0.2)),
            (tr(ROLES["must"]), '"role" = \'must\' AND "loose" = 0', line_symbol("#20242b", 0.7)),
            (tr("Separates nothing"), '"role" = \'must\' AND "loose" = 1', loose),
            (tr(ROLES["close"]), "\"role\" = 'close'", line_symbol("#a21caf", 0.65, "dot")),
            (tr(ROLES["split"]), "\"role\" = 'split'", line_symbol("#d7191c", 0.65, "dash")),
            own_border_rule(),
        ],
    )


def own_border_rule() -> tuple[str, str, QgsLineSymbol]:
    """The label, the condition and the symbol of the borders that the planner made."""
    return tr(ROLES["own"]), "\"role\" = 'own'", line_symbol("#00897b", 0.65)


def region_label(layer: QgsVectorLayer) -> str:
    """The expression for a region's name or number, and its count of retailers."""
    number = """if("region" < 10, '0', '') || "region" """
    # A layer from version 1.0 has no names.
    name = """nullif("name", '')""" if "name" in layer.fields().names() else "NULL"
    return f"""coalesce({name}, {number}) || ' · ' || "retailers" """


def _cuts(layer: QgsVectorLayer) -> None:
    mine = f'(coalesce(@{FOCUS}, "region") = "region")'
    draw_by_rules(
        layer,
        [
            (tr("Refused"), f"{mine} AND \"verdict\" = 'uneven'", line_symbol("#5b6472", 0.45, "dash")),
            (tr("Taken"), f"{mine} AND \"verdict\" != 'uneven'", line_symbol("#d7191c", 1.0)),
        ],
    )
    label_with(layer, '"n1" || \' / \' || "n2"', 8.5, qt.ALONG_LINE, colour="#7a0c0e")


def _span(start: str, end: str) -> str:
    return f"line_substring($geometry, length($geometry) * {start}, length($geometry) * {end})"


def _routes(layer: QgsVectorLayer) -> None:
    legs = data_defined(
        line_symbol("150,150,150,60", 0.15),
        (qt.STROKE_COLOUR, f"if({_FOCUSED}, {_COLOUR}, {_faded(_LEG_ALPHA, 12)})"),
        (qt.STROKE_WIDTH, f"if({_FOCUSED}, 0.35, 0.15)"),
    )
    tour = data_defined(
        line_symbol("#1f6fc4", 0.35),
        (qt.STROKE_COLOUR, _faded(255, 55)),
        (qt.STROKE_WIDTH, f"if({_FOCUSED}, 0.9, if(@map_scale > 90000, 0.26, 0.4))"),
    )
    arrows = QgsMarkerLineSymbolLayer(True, 22)
    arrows.setOffsetAlongLine(8)
    size = f"if({_FOCUSED}, 3.6, if(@map_scale > 90000, 1.7, 2.6))"
    arrows.setSubSymbol(
        data_defined(
            marker_symbol("filled_arrowhead", "#1f6fc4", 2.6), (qt.FILL_COLOUR, _faded(255, 55)), (qt.SIZE, size)
        )
    )
    tour.appendSymbolLayer(arrows)
    to_and_fro = "collect_geometries({}, {})".format(_span("0", '"first_at"'), _span('"last_at"', "1"))
    symbol = QgsLineSymbol()
    symbol.changeSymbolLayer(0, generated(to_and_fro, legs))
    symbol.appendSymbolLayer(generated(_span('"first_at"', '"last_at"'), tour))
    # A selected line turns yellow, but a polygon's outline does not: so the route in focus is also a very thin polygon.
    core = QgsFillSymbol.createSimple({"style": "no", "outline_color": "#20242b", "outline_width": "0.3"})
    thin = f"if({_FOCUSED}, buffer($geometry, length($geometry) * 1e-7, 1), NULL)"
    symbol.appendSymbolLayer(generated(thin, data_defined(core, (qt.STROKE_COLOUR, _COLOUR)), "Fill"))
    # Only a plan in which some vehicle has a start or an end of its own has these fields.
    for end in ("start", "end"):
        place = f"if(try(attribute('{end}')) IN ('own', 'preloaded'), {end}_point($geometry), NULL)"
        home = data_defined(marker_symbol("pentagon", "#1f6fc4", 3.6, "#20242b"), (qt.FILL_COLOUR, _faded(255, 55)))
        symbol.appendSymbolLayer(generated(place, home, "Marker"))
    draw_with(layer, symbol)
    count_routes(layer, layer.featureCount())
    _label_routes(layer)


def style_small_routes(layer: QgsVectorLayer) -> None:
    """Draw the routes on a map of a few centimetres: thin, and with faint ways from the depot."""
    legs = line_symbol("120,125,135,70", 0.06)
    tour = data_defined(line_symbol("#1f6fc4", 0.25 if _has_few(layer, 40) else 0.13), (qt.STROKE_COLOUR, '"colour"'))
    symbol = QgsLineSymbol()
    symbol.changeSymbolLayer(0, generated("$geometry", legs))
    symbol.appendSymbolLayer(generated(_span('"first_at"', '"last_at"'), tour))
    draw_with(layer, symbol)


def _label_routes(layer: QgsVectorLayer) -> None:
    """Name each route amid its stops, once it is large enough on the map. One that breaks a limit always has a mark."""
    is_broken = """(coalesce("problems", '') NOT IN ('', 'no_crossing'))"""
    tour = _span('"first_at"', '"last_at"')
    radius_mm = '"spread_km" * 1e6 / "stops" / @map_scale'
    has_room = "TRUE" if _has_few(layer, 40) else f"({radius_mm} > 5 OR @map_scale < 25000)"
    shown = f"if({_FOCUSED} OR {is_broken} OR ({has_room} AND NOT {_DIMMED}), 1, 0)"
    label_with(layer, f"{ROUTE_TITLE} || if({is_broken}, ' ⚠', '')", 7.5, qt.AROUND_POINT, shown)
    space_labels(layer, f"if({_FOCUSED} OR {is_broken}, 10, 4)")
    with relabel(layer) as settings:
        middle = 'line_interpolate_point($geometry, length($geometry) * "first_at")'
        settings.geometryGenerator = f'if("last_at" > "first_at", centroid({tour}), {middle})'
        settings.geometryGeneratorEnabled, settings.geometryGeneratorType = True, qt.POINT
        colour = f"if({is_broken}, '#c62828', darker({_COLOUR}, 130))"
        settings.dataDefinedProperties().setProperty(qt.LABEL_COLOUR, QgsProperty.fromExpression(colour))


def _steps(layer: QgsVectorLayer) -> None:
    symbol = line_symbol("#20242b", 1.3)
    symbol.appendSymbolLayer(data_defined(line_symbol("#ffffff", 0.7), (qt.STROKE_COLOUR, _COLOUR)).takeSymbolLayer(0))
    # A step is often too short to see at a city's scale.
    middle = "line_interpolate_point($geometry, length($geometry) / 2)"
    diamond = data_defined(marker_symbol("diamond", "#ffffff", 3.6, "#20242b", 0.45), (qt.FILL_COLOUR, _COLOUR))
    symbol.appendSymbolLayer(generated(middle, diamond, "Marker"))
    draw_with(layer, symbol)


def _walks(layer: QgsVectorLayer) -> None:
    """Dotted lines from each halt to its doors, and a parking sign. They show close up, or for the route in focus."""
    is_shown = f"(({_FOCUSED} AND @map_scale < 30000) OR (@map_scale < 9000 AND NOT {_DIMMED}))"
    symbol = data_defined(line_symbol("#1f6fc4", 0.35, "dot"), (qt.STROKE_COLOUR, f"darker({_COLOUR}, 120)"))
    sign = marker_symbol("square", PARKING_BLUE, 3.2, "#ffffff", 0.25)
    letter = QgsFontMarkerSymbolLayer(QFont().family(), "P", 2.7, QColor("#ffffff"))
    sign.appendSymbolLayer(letter)
    symbol.appendSymbolLayer(generated('if("first" = 1, start_point($geometry), NULL)', sign, "Marker"))
    draw_by_rules(layer, [(tr("Park, and walk"), is_shown, symbol)])


def _stops(layer: QgsVectorLayer) -> None:
    if "route" not in layer.fields().names():
        _retailers(layer)
        return
    size = f"if({_FOCUSED}, 2.0, if(@map_scale > 90000, 0.5, if(@map_scale > 20000, 0.9, 1.7)))"
    dot = data_defined(marker_symbol("circle", "#1f6fc4", 1.5), (qt.FILL_COLOUR, _faded(255, 55)), (qt.SIZE, size))
    # Only the expression gives the ring a colour, so that the legend shows a plain stop.
    ring = data_defined(_ring("0,0,0,0"), (qt.STROKE_COLOUR, f"if({_IS_DOUBTFUL}, '{_AMBER}', '0,0,0,0')"))
    dot.appendSymbolLayer(data_defined(ring, (qt.SIZE, f"if({_IS_DOUBTFUL}, 5, 0)")).takeSymbolLayer(0))
    draw_with(layer, dot)
    label_with(layer, '"seq"', 7.5, qt.AROUND_POINT, f"if({_FOCUSED} OR (@map_scale < 9000 AND NOT {_DIMMED}), 1, 0)")


def _ring(colour: str) -> QgsMarkerSymbol:
    return marker_symbol("circle", "0,0,0,0", 5, colour, 0.5)


def _located(layer: QgsVectorLayer) -> None:
    dot = marker_symbol("circle", "55,62,72,190", 1.8)
    draw_by_rules(layer, [(tr("Located"), "", dot), (tr("Doubtful place"), _IS_DOUBTFUL, _ring(_AMBER))])


def _addresses(layer: QgsVectorLayer) -> None:
    draw_with(layer, marker_symbol("circle", "#b4b8bf", 0.6))
    label_with(layer, '"number"', 6.5, qt.AROUND_POINT, colour="#6b7280")
    layer.setScaleBasedVisibility(True)
    layer.setMinimumScale(5000)


def _streets(layer: QgsVectorLayer) -> None:
    draw_with(layer, line_symbol("#d5d7db", 0.15))
    label_with(layer, '"name"', 7, qt.ALONG_LINE, colour="#6b7280")
    with relabel(layer) as settings:
        settings.lineSettings().setMergeLines(True)
    layer.setScaleBasedVisibility(True)
    layer.setMinimumScale(12000)


def _retailers(layer: QgsVectorLayer) -> None:
    # Thousands of full-sized dots would merge, and hide the borders.
    size = f"if(@map_scale > {90000 if _has_few(layer, 4000) else 25000}, 0.5, 1.0)"
    draw_with(layer, data_defined(marker_symbol("circle", "55,62,72,190", 0.8), (qt.SIZE, size)))


def _barriers(layer: QgsVectorLayer) -> None:
    kinds = {
        "water": (later("Water"), line_symbol("#8cc3ec", 1.0)),
        "railway": (later("Railway"), line_symbol("#6b6b6b", 0.7, "dash")),
        "motorway": (later("Motorway"), line_symbol("#f3bd72", 1.0)),
        "main road": (later("Main road"), line_symbol("#d9cfb6", 0.35)),
    }
    categories = [QgsRendererCategory(kind, symbol, tr(label)) for kind, (label, symbol) in kinds.items()]
    layer.setRenderer(
        QgsCategorizedSymbolRenderer(
            "kind", [*categories, QgsRendererCategory("", line_symbol("#555555", 0.6), tr("Other"))]
        )
    )


def _roads(layer: QgsVectorLayer) -> None:
    """Plain lines. In an import of OpenStreetMap also what bars lorries; and close up, bollards and the limits."""
    symbol, fields = line_symbol("#d5d7db", 0.15), set(layer.fields().names())
    if {"barrier", "access"} <= fields:
        post = """if(@map_scale < 9000 AND "barrier" IS NOT NULL AND "access" = 'no', centroid($geometry), NULL)"""
        symbol.appendSymbolLayer(generated(post, marker_symbol("circle", CLOSED_RED, 1.1), "Marker"))
    if not {"hgv", "hgv_bwd", *_SIGNS} <= fields:
        draw_with(layer, symbol)
        return
    has_limit = "concat({}) != ''".format(", ".join(f'"{field}"' for field in _SIGNS))
    limited = line_symbol("#8e44ad", 0.6)
    middle = "if(@map_scale < 25000, line_interpolate_point($geometry, length($geometry) / 2), NULL)"
    limited.appendSymbolLayer(generated(middle, marker_symbol("circle", "#ffffff", 1.8, "#8e44ad", 0.45), "Marker"))
    rules = [
        (tr("Road"), "", symbol),
        (tr("No lorries"), '"hgv" = \'no\' AND "hgv_bwd" IS NULL', line_symbol("#e8590c", 0.55)),
        (tr("Lorries barred one way"), '"hgv_bwd" IS NOT NULL', line_symbol("#e8590c", 0.55, "dot")),
        (tr("Lorries only to deliver"), "\"hgv\" IN ('destination', 'private')", line_symbol("#e8590c", 0.55, "dash")),
        (tr("Limit on weight or size"), has_limit, limited),
    ]
    draw_by_rules(layer, rules)
    # The unit follows each figure that has none.
    after = "([0-9])(;|$| except| forward| backward)"
    signs = (
        rf"""'{sign}' || regexp_replace(nullif("{field}", ''), '{after}', '\\1 {unit}\\2') || ' '"""
        for field, (sign, unit) in _SIGNS.items()
    )
    label_with(layer, f"trim(concat({', '.join(signs)}))", 7.5, qt.HORIZONTAL, colour="#6c2c88")
    with relabel(layer) as settings:
        settings.scaleVisibility, settings.minimumScale, settings.maximumScale = True, 9000, 0
        settings.placement, settings.dist = qt.AROUND_POINT, 1.2
        settings.geometryGenerator = "line_interpolate_point($geometry, length($geometry) / 2)"
        settings.geometryGeneratorEnabled, settings.geometryGeneratorType = True, qt.POINT


def _closures(layer: QgsVectorLayer) -> None:
    """Red and white, like a barrier at road works. A ring is shaded, and each has its number in the dock's list."""
    symbol = line_symbol(CLOSED_RED, 1.3)
    symbol.appendSymbolLayer(line_symbol("#ffffff", 0.7, "dot").takeSymbolLayer(0))
    shade = QgsFillSymbol.createSimple({"color": "198,40,40,35", "outline_style": "no"})
    symbol.appendSymbolLayer(generated("if(is_closed($geometry), make_polygon($geometry), NULL)", shade, "Fill"))
    draw_with(layer, symbol)
    label_with(layer, """trim(concat("number", ' ', "closed_to"))""", 8.5, qt.AROUND_POINT, colour=CLOSED_RED)
    with relabel(layer) as settings:
        settings.geometryGenerator, settings.dist = "start_point($geometry)", 1.5
        settings.geometryGeneratorEnabled, settings.geometryGeneratorType = True, qt.POINT


def _crossings(layer: QgsVectorLayer, size: float, outline: str) -> None:
    """Dots that shrink as the map is zoomed out: if they are many, until they are narrower than their border."""
    least, thinnest = (1.1, 0.2) if _has_few(layer, 200) else (0.45, 0.03)
    dot = data_defined(
        marker_symbol("circle", "#ffffff", size, outline, 0.25),
        (qt.SIZE, f"scale_linear(@map_scale, 10000, 40000, {size}, {least})"),
        (qt.STROKE_WIDTH, f"scale_linear(@map_scale, 10000, 40000, 0.25, {thinnest})"),
    )
    draw_with(layer, dot)


def _depots(layer: QgsVectorLayer) -> None:
    draw_with(layer, marker_symbol("star", "#ffd21f", 5.5, "#20242b", 0.35))


_STYLES = {
    "regions": _regions,
    "borders": _borders,
    "cuts": _cuts,
    "routes": _routes,
    "route_steps": _steps,
    "route_walks": _walks,
    "stops": _stops,
    "retailers": _retailers,
    "barriers": _barriers,
    "route_depots": _depots,
    "depot": _depots,
    "roads": _roads,
    **dict.fromkeys(("located", "customers"), _located),
    "addresses": _addresses,
    "streets": _streets,
    "drawn_closures": _closures,
    **dict.fromkeys(("drawn", "drawn_barriers"), lambda layer: draw_with(layer, line_symbol("#00897b", 1.3))),
    "unserved": lambda layer: draw_with(layer, marker_symbol("cross2", "#d7191c", 2.6, "#d7191c", 0.6)),
    "crossings": lambda layer: _crossings(layer, 1.2, "#6b7280"),
    "crossings_found": lambda layer: _crossings(layer, 1.4, "#20242b"),
}
