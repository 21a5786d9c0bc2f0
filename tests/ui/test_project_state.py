"""The stored state's versions."""

import base64
import json
import zlib

from barrier_routes.ui.state.project_state import ProjectState, restore, store
from qgis.core import QgsProject


def stored(version, document):
    project, text = QgsProject(), json.dumps({"document": document, "sheets": {}})
    project.writeEntry("BarrierRoutes", "version", version)
    project.writeEntry("BarrierRoutes", "state", base64.b64encode(zlib.compress(text.encode())).decode())
    return project


def test_version_1_gains_its_plans_warnings_and_is_saved_as_version_2():
    record = {"summary": {"warnings": [{"code": "overload", "message": "Too much."}]}}
    project = stored(1, {"record": record, "locked": ["01-01"]})
    state, _ = restore(project)
    assert state.locked == ["01-01"] and state.warnings == {"plan": [["overload", "Too much.", "", []]]}
    store(project, state, {})
    assert project.readNumEntry("BarrierRoutes", "version")[0] == 2 and restore(project)[0] == state


def test_a_key_that_version_2_lacks_takes_its_default():
    assert restore(stored(2, {"locked": ["A"]}))[0] == ProjectState(locked=["A"])
