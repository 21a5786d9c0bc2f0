"""Notices every change to the input layers, saved or not."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Sequence
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

_SIGNALS = (
    *("featureAdded", "featureDeleted", "geometryChanged", "attributeValueChanged", "afterRollBack"),
    *("afterCommitChanges", "dataChanged", "subsetStringChanged", "crsChanged", "updatedFields", "dataSourceChanged"),
)
_IS_THE_SAME = "barrier_routes_is_the_same"


def commit_unnoticed(layer: Any) -> None:
    """Commit a layer's edits and go on editing. That changes nothing that is read from it, so no watcher tells."""
    layer.setProperty(_IS_THE_SAME, True)
    layer.commitChanges(False)
    layer.setProperty(_IS_THE_SAME, None)


class LayerWatcher(QObject):
    """Watches the input layers, and gives each a revision number.

    A layer's revision is new after each change, so that what was read from it can be used again until then.
    """

    edited = pyqtSignal()
    selected = pyqtSignal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._count = itertools.count()
        self._revisions: dict[str, int] = {}
        self._links: dict[str, list[tuple[Any, Any]]] = {}

    def revision(self, layer: Any) -> int:
        return self._revisions.setdefault(layer.id(), next(self._count))

    def forget(self) -> None:
        """Give every layer a new revision: another program may have changed a file without QGIS's knowing."""
        self._revisions.clear()

    def watch(self, layers: Sequence[Any]) -> None:
        wanted = {layer.id(): layer for layer in layers}
        for key in set(self._links) - set(wanted):
            self._revisions.pop(key, None)
            for signal, slot in self._links.pop(key):
                # The layer may have gone already.
                with contextlib.suppress(RuntimeError, TypeError):
                    signal.disconnect(slot)
        for key in set(wanted) - set(self._links):
            self._links[key] = [(getattr(wanted[key], name), partial(self._changed, wanted[key])) for name in _SIGNALS]
            self._links[key].append((wanted[key].selectionChanged, lambda *_, key=key: self.selected.emit(key)))
            for signal, slot in self._links[key]:
                signal.connect(slot)

    def _changed(self, layer: Any, *_: object) -> None:
        if not layer.property(_IS_THE_SAME):
            self._revisions.pop(layer.id(), None)
            self.edited.emit()
