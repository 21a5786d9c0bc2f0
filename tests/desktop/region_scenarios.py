"""A planner settles the regions of a town on the map. These run inside QGIS."""

from qgis.core import QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtWidgets import QAction, QApplication, QInputDialog, QLabel

NAMES = ("Centro", "Xoxo", "San Felipe", "Cinco Señores", "Pueblo Nuevo", "Río & <Sur>", "北区", "Monte Albán")


def load(desk, path, depot, names=("roads", "barriers", "retailers"), **settings):
    layers = {name: desk.project.addMapLayer(QgsVectorLayer(f"{path}|layername={name}", name)) for name in names}
    # Drawing these again after every click is most of a scenario's work.
    for name in set(names) - {"retailers"}:
        desk.project.layerTreeRoot().findLayer(layers[name]).setItemVisibilityChecked(False)
    layers["retailers"].renderer().symbol().setSize(0.8)
    yield from desk.open_dock()
    form, chosen = desk.dock.workbench.form, {name: layer.id() for name, layer in layers.items()}
    spot = depot and [*depot, layers["retailers"].crs().toWkt()]
    form.choices.put({**chosen, "barriers": [chosen["barriers"]], "spot": spot})
    form.put(settings)
    yield from desk.press("divide")
    yield from whole_town(desk)
    yield from desk.page("regions")


def whole_town(desk):
    desk.canvas.setExtent(
        desk.canvas.mapSettings().layerExtentToOutputExtent(desk.layer("regions"), desk.layer("regions").extent())
    )
    desk.canvas.refresh()
    yield from desk.pause(0.2)


def sizes(desk):
    return {each["region"]: each["retailers"] for each in desk.records("regions")}


def settled(desk):
    return sorted((each["name"] or "", each["retailers"]) for each in desk.records("regions"))


def outline(desk, number):
    """A region in the map's coordinates."""
    geometry = next(each.geometry() for each in desk.layer("regions").getFeatures() if each["region"] == number)
    geometry.transform(desk.canvas.mapSettings().layerTransform(desk.layer("regions")))
    return geometry


def heart(desk, number):
    point = outline(desk, number).poleOfInaccessibility(desk.canvas.mapUnitsPerPixel())[0].asPoint()
    return point.x(), point.y()


def pixel(desk, x, y):
    found = desk.canvas.getCoordinateTransform().transform(QgsPointXY(x, y))
    return desk.canvas.viewport().mapToGlobal(QPoint(round(found.x()), round(found.y())))


def point_at(desk, x, y):
    yield from desk.xdotool("mousemove", pixel(desk, x, y).x(), pixel(desk, x, y).y())


def tags(desk):
    return desk.canvas.findChildren(QLabel, "sketch_tag")


def counts_shown(desk):
    """The retailers on each side, as the tags on the map give them."""
    lines = [each.text().split("\n")[0] for each in tags(desk) if "\n" in each.text()]
    return [int("".join(filter(str.isdigit, line))) for line in lines]


def entries():
    return {each.objectName(): each.text() for each in QApplication.activePopupWidget().findChildren(QAction)}


def open_menu(desk, x, y):
    yield from desk.click_map(x, y)
    yield from desk.until(QApplication.activePopupWidget, 20)


def name(desk, number, text):
    yield from open_menu(desk, *heart(desk, number))
    yield from desk.click_menu("begin_name")
    yield from desk.until(lambda: isinstance(QApplication.activeModalWidget(), QInputDialog), 20)
    QApplication.activeModalWidget().setTextValue(text)
    yield from desk.keys("Return", window=QApplication.activeModalWidget())
    yield from desk.idle()


def statuses(desk):
    model = desk.find("decisions").model()
    return [model.index(line, 2).data() for line in range(model.rowCount())]


def settling_a_town(desk, path, depot, pictures=False):
    def picture(title):
        yield from desk.screenshot(f"{title}.png") if pictures else ()

    desk.canvas.setRenderFlag(pictures)
    yield from load(desk, path, depot, capacity=60, method="paper")
    size = desk.dock.minimumSizeHint()
    assert size.width() <= 480 and size.height() <= 650
    first, bench = sizes(desk), desk.dock.workbench
    assert len(first) > 10
    yield from desk.click("inspect_line")

    # The dearest border, from its list: it saves what it said.
    vehicles = sum(each["vehicles"] for each in desk.records("regions"))
    yield from desk.click_row("dearest_borders", 0)
    yield from picture("dearest")
    yield from desk.press("join_border")
    assert sum(each["vehicles"] for each in desk.records("regions")) == vehicles - 1

    # Then the smallest region, again and again: a click on it, and one in its menu.
    while len(now := sizes(desk)) > 7:
        yield from open_menu(desk, *heart(desk, min(now, key=now.get)))
        if len(now) == 10:
            yield from picture("menu")
        yield from desk.click_menu(next(key for key in entries() if key.startswith(("join_", "remove_closure"))))
        yield from desk.idle()
        assert len(sizes(desk)) == len(now) - 1
    seven = sizes(desk)

    # A split along a candidate cut gives the counts that it showed.
    largest = max(seven, key=seven.get)
    yield from open_menu(desk, *heart(desk, largest))
    yield from desk.click_menu("begin_choose")
    yield from desk.until(lambda: len(tags(desk)) > 1, 30)
    rows = {each.geometry().top(): each for each in tags(desk) if "|" in each.text()}
    tag = rows[sorted(rows)[-2]]
    promised = sorted(int(count.replace(",", "")) for count in tag.text().split()[1:4:2])
    at = tag.geometry().center()
    yield from desk.xdotool("mousemove", desk.canvas.mapToGlobal(at).x(), desk.canvas.mapToGlobal(at).y())
    yield from desk.until(lambda: counts_shown(desk), 5)
    assert sorted(counts_shown(desk)) == promised
    yield from picture("cuts")
    yield from desk.click(desk.canvas, at)
    yield from desk.idle()
    eight = sizes(desk)
    assert sorted(eight.values()) == sorted([*(n for k, n in seven.items() if k != largest), *promised])
    yield from desk.press("undo_edit")
    assert sizes(desk) == seven
    yield from desk.press("redo_edit")
    assert sizes(desk) == eight and not tags(desk)

    yield from whole_town(desk)
    for number, text in zip(eight, NAMES):
        yield from name(desk, number, text)
    decided = settled(desk)
    assert decided == sorted(zip(NAMES, eight.values()))
    yield from picture("named")

    # Every decision holds under another w̄, and in the project once it is opened again.
    yield from desk.enter("max_detour", 450)
    yield from desk.idle()
    assert bench.form.values()["max_detour"] == 450
    changed = settled(desk)
    assert changed == decided and set(statuses(desk)) == {"Holds"}, changed
    project = str(desk.folder / "project.qgz")
    assert desk.project.write(project)
    desk.project.clear()
    assert desk.project.read(project)
    desk.canvas.setRenderFlag(pictures)
    yield from desk.idle()
    assert settled(desk) == changed and not desk.find("undo_edit").isEnabled()
    yield from desk.press("plan")
    assert settled(desk) == changed and statuses(desk) == ["Holds"] * (len(first) - 7 + 1 + 8)
    yield from desk.page("regions")
    yield from picture("planned")
    yield from desk.export(desk.folder / "settled.shp", "gis", "shapefiles (*.shp)")
    yield from desk.until((desk.folder / "settled_regions.shp").exists)
    yield from desk.idle()
    cost = bench.state.plan.summary["total_cost"]

    # The counts follow the pointer while a barrier is drawn.
    x, y = heart(desk, max(sizes(desk), key=sizes(desk).get))
    step = 12 * desk.canvas.mapUnitsPerPixel()
    yield from desk.click("draw_barrier")
    yield from desk.idle()
    yield from desk.click_map(x, y)
    seen = []
    for place in ((x + step, y), (x, y + step)):
        yield from point_at(desk, *place)
        yield from desk.until(lambda: counts_shown(desk) not in ([], *seen), 5)
        seen.append(counts_shown(desk))
    assert sum(seen[0]) == sum(seen[1]) == max(sizes(desk).values())
    yield from picture("drawing")
    yield from desk.click("inspect_line")
    assert not tags(desk)
    return cost
