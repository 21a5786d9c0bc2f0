"""Saves the dock's state with the project, and follows the project as it opens, changes and closes."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject

from ..gis.feature_set import FeatureSet
from ..gis.interop.memory import feature_set_of, refill
from ..gis.style.upgrade import upgrade_style
from ..solver.findings import Finding, InputError
from .form.setup_page import NEW_PROJECT
from .state.project_state import ProjectState, restore, store
from .state.result_layers import EARLIER, KEPT, ResultLayers
from .state.retailer_copies import UNTOUCHED, restore_path, store_path
from .workbench import Workbench


class ProjectLink(QObject):
    """The link between the dock and the QGIS project, which saves and restores the dock's state."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._bench, self._project = workbench, QgsProject.instance()
        self._is_loading = self._is_foreign = self._is_used = False
        self._links = [
            (self._project.writeProject, self._save),
            (self._project.writeMapLayer, store_path),
            (self._project.readProject, self.load),
            (self._project.cleared, self._cleared),
            (self._project.layersAdded, self._layers_added),
            (self._project.layersAdded, self._watch_edits),
            (workbench.form.choices.leaving, self._layers_leaving),
            (self._project.layerTreeRoot().nameChanged, self._layers_added),
        ]
        for signal, slot in self._links:
            signal.connect(slot)
        workbench.form.changed.connect(self._mark_unsaved)
        workbench.form.printing_changed.connect(self._mark_unsaved)
        self._watch_edits(list(self._project.mapLayers().values()))

    def shut_down(self) -> None:
        """Leaves the state in the project, for when the plugin is loaded again."""
        for signal, slot in self._links:
            signal.disconnect(slot)
        was_dirty = self._project.isDirty()
        self._save()
        self._project.setDirty(was_dirty)

    def load(self, *_: object) -> None:
        for layer in self._project.mapLayers().values():
            restore_path(layer)
        try:
            state, feature_sets = restore(self._project)
        except InputError as error:
            self._cleared()
            self._is_foreign = True
            self._bench.failed.emit(Finding(error.code, error.message))
            return
        was_dirty = self._project.isDirty()
        for key, feature_set in feature_sets.items():
            layer = self._project.mapLayer(key)
            is_ours = layer is not None and layer.providerType() == "memory"
            if is_ours and layer.featureCount() == 0 and not layer.isModified():
                refill(layer, feature_set)
            if is_ours:
                upgrade_style(layer, EARLIER.get(feature_set.name, feature_set.name))
        self._adopt(state, {feature_set.name: feature_set for feature_set in feature_sets.values() if feature_set.name})
        self._project.setDirty(was_dirty)

    def _save(self, *_: object) -> None:
        form, results, state = self._bench.form, self._bench.results, self._bench.state
        state.layers, state.settings, state.vehicles = form.choices.values(), form.values(), form.vehicles.value()
        feature_sets = {results.ids.get(name, name): feature_set for name, feature_set in results.held().items()}
        for key, layer in self._project.mapLayers().items():
            if key not in feature_sets and layer.customProperty(KEPT) and layer.providerType() == "memory":
                feature_sets[key] = feature_set_of(layer, "")
        # A project that never used us stays free of us; one from a newer version keeps what that stored.
        if (feature_sets or self._is_used or state.scenarios) and not (self._is_foreign and not results.feature_sets):
            store(self._project, state, feature_sets)

    def _cleared(self) -> None:
        self._adopt(ProjectState(), {})

    def _adopt(self, state: ProjectState, feature_sets: dict[str, FeatureSet]) -> None:
        self._is_loading, self._is_foreign = True, False
        self._is_used = bool(state.settings)
        self._bench.form.choices.put(state.layers)
        self._bench.form.reset()
        self._bench.form.put(state.settings or NEW_PROJECT)
        self._bench.form.vehicles.put(state.vehicles)
        self._bench.adopt(state, ResultLayers(state.result_layers, feature_sets))
        self._is_loading = False

    def _mark_unsaved(self) -> None:
        if not self._is_loading:
            self._is_used = True
            self._project.setDirty(True)

    def _watch_edits(self, layers: list[Any]) -> None:
        """Mark the project unsaved when a layer that we store in it is edited."""
        for layer in (layer for layer in layers if layer.customProperty(KEPT)):
            layer.afterCommitChanges.connect(self._committed)

    def _committed(self) -> None:
        self.sender().removeCustomProperty(UNTOUCHED)
        self._mark_unsaved()

    def _layers_added(self, *_: object) -> None:
        self._bench.form.choices.list_layers(list(self._bench.results.ids.values()))

    def _layers_leaving(self, ids: list[Any]) -> None:
        choices = self._bench.form.choices
        if any(layer.id() in ids for layer in choices.layers()):
            self._bench.background.cancel()
        self._is_loading = True
        choices.drop(ids)
        self._is_loading = False
