"""One Undo and one Redo, over the histories of the plan, the regions, the settings and the barriers' layers."""

from __future__ import annotations

import time
from functools import partial
from typing import Any, Callable, NamedTuple

from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...solver.language import tr
from ..form.places import label_of
from .region_edits import RegionEdits

_MOST_CHANGES = 100


class Step(NamedTuple):
    """What a history would undo or redo next: when it came to be next, its title, and how to take it."""

    made: float
    title: str
    take: Callable[[], None]


class _SettingChange(NamedTuple):
    """A setting that was changed from one value to another."""

    made: float
    name: str
    before: object
    after: object


class Undoing(QObject):
    """Takes back whatever was done last, and does again whatever was taken back last."""

    changed = pyqtSignal()

    def __init__(self, edits: RegionEdits) -> None:
        super().__init__(edits)
        self._edits, self._bench = edits, edits.bench
        # For the history of each layer of barriers: its index, and when each edit last passed that.
        self._edited: dict[Any, tuple[int, dict[int, float]]] = {}
        # The changes to settings that are done (True) and undone (False), and the state that they were made on.
        self._settings: dict[bool, list[_SettingChange]] = {True: [], False: []}
        self._state = self._bench.state
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self.changed)
        self._bench.form.changed.connect(self._watch)
        self._bench.form.edited.connect(self._setting_edited)
        self._bench.updated.connect(self._follow_project)
        for signal in (edits.changed, self._bench.background.changed):
            signal.connect(self.changed)

    def next_step(self, is_undo: bool) -> Step | None:
        bench, steps = self._bench, []
        if bench.background.kind not in ("", "divide"):
            return None
        for history, owner in ((bench.history, bench), (self._edits, self._edits)):
            for last in (history.done if is_undo else history.undone)[-1:]:
                steps.append(Step(last.made, last.title, owner.undo if is_undo else owner.redo))
        for layer in bench.form.choices.barrier_layers():
            index, times = layer.undoStack().index() - is_undo, self._edited.get(layer.undoStack(), (0, {}))[1]
            if 0 <= index < layer.undoStack().count():
                steps.append(Step(times.get(index, 0.0), tr("Change a barrier"), partial(_step_in, layer, is_undo)))
        # The undo of a plan puts its settings back, and so may have overtaken some of these.
        values = bench.form.values() if self._settings[is_undo] else {}
        for change in (each for each in self._settings[is_undo] if values[each.name] == each.after):
            steps.append(Step(change.made, label_of(change.name), partial(self._put_back, change, is_undo)))
        return max(steps, key=lambda step: step.made, default=None)

    def take(self, is_undo: bool) -> None:
        if step := self.next_step(is_undo):
            step.take()
            self.changed.emit()

    def _setting_edited(self, name: str, before: object, after: object) -> None:
        done = [*self._settings[True], _SettingChange(time.monotonic(), name, before, after)]
        self._settings = {True: done[-_MOST_CHANGES:], False: []}
        self.changed.emit()

    def _put_back(self, change: _SettingChange, is_undo: bool) -> None:
        self._settings[is_undo].remove(change)
        self._settings[not is_undo].append(_SettingChange(time.monotonic(), change.name, change.after, change.before))
        self._bench.form.put({change.name: change.before})
        self._bench.form.reveal(change.name)

    def _follow_project(self) -> None:
        if self._state is not self._bench.state:
            self._state, self._settings = self._bench.state, {True: [], False: []}
            self.changed.emit()

    def _watch(self) -> None:
        for stack in (layer.undoStack() for layer in self._bench.form.choices.barrier_layers()):
            if stack not in self._edited:
                self._edited[stack] = stack.index(), {}
                stack.indexChanged.connect(self._layer_edited)

    def _layer_edited(self, index: int) -> None:
        if (stack := self.sender()) in self._edited:
            before, times = self._edited[stack]
            self._edited[stack] = index, times | dict.fromkeys(range(*sorted((before, index))), time.monotonic())
            # Not at once: a layer that is being deleted empties its history too.
            self._soon.start(0)


def _step_in(layer: Any, is_undo: bool) -> None:
    stack = layer.undoStack()
    stack.setIndex(stack.index() + (-1 if is_undo else 1))
    layer.triggerRepaint()
