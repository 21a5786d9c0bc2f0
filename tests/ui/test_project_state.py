"""The stored state's versions."""

import base64
import json
import shutil
import zlib

from barrier_routes.ui.state.plan_record import PlanRecord
from barrier_routes.ui.state.project_state import ProjectState, restore, store
from qgis.core import QgsExpression, QgsExpressionContext, QgsFeature, QgsProject, QgsRenderContext
from qgis.PyQt.QtGui import QColor
from source_tree import ROOT


def stored(version, document):
    project, text = QgsProject(), json.dumps({"document": document, "sheets": {}})
    project.writeEntry("BarrierRoutes", "version", version)
    project.writeEntry("BarrierRoutes", "state", base64.b64encode(zlib.compress(text.encode())).decode())
    return project


def test_version_1_gains_its_plans_warnings_and_is_saved_as_version_4():
    record = {"summary": {"warnings": [{"code": "overload", "message": "Too much."}]}}
    project = stored(1, {"record": record, "locked": ["01-01"]})
    state, _ = restore(project)
    assert state.plan.locked == ("01-01",) and state.warnings == {"plan": [["overload", "Too much.", "", []]]}
    store(project, state, {})
    assert project.readNumEntry("BarrierRoutes", "version")[0] == 4 and restore(project)[0] == state


def test_a_key_that_a_version_lacks_takes_its_default():
    assert restore(stored(2, {"locked": ["A"]}))[0] == ProjectState(plan=PlanRecord(locked=("A",)))
    assert restore(stored(3, {"keeps_drivers": True}))[0] == ProjectState(keeps_drivers=True)


def test_the_styles_of_version_1_come_to_show_own_borders_and_names(idle_planner, tmp_path):
    shutil.copytree(ROOT / "tests/fixtures/format_1", tmp_path, dirs_exist_ok=True)
    assert QgsProject.instance().read(str(tmp_path / "project.qgz"))
    idle_planner.settle()
    borders, regions = map(idle_planner.bench.results.layer, ("borders", "regions"))
    borders.renderer().rootRule().children()[0].symbol().setColor(QColor("#123456"))
    for _ in range(2):
        idle_planner.press("divide")
    rules = borders.renderer().rootRule().children()
    assert len(rules) == 6 and rules[0].symbol().color().name() == "#123456"

    border, drawing = QgsFeature(borders.fields()), QgsRenderContext()
    border["role"] = "own"
    drawing.expressionContext().setFeature(border)
    renderer = borders.renderer().clone()
    renderer.startRender(drawing, borders.fields())
    is_drawn = renderer.willRenderFeature(border, drawing)
    renderer.stopRender(drawing)
    assert is_drawn

    region, context = QgsFeature(regions.fields()), QgsExpressionContext()
    region["region"], region["name"], region["retailers"] = 1, "North", 7
    context.setFeature(region)
    assert QgsExpression(regions.labeling().settings().fieldName).evaluate(context) == "North · 7"
