"""One Undo and one Redo, over the histories of the plan, the regions and the barriers' layers."""

from __future__ import annotations

import time
from functools import partial
from typing import Any, Callable, NamedTuple

from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...solver.language import tr
from .region_edits import RegionEdits


class Step(NamedTuple):
    """What a history would undo or redo next: when it came to be next, its title, and how to take it."""

    made: float
    title: str
    take: Callable[[], None]


class Undoing(QObject):
    """Takes back whatever was done last, and does again whatever was taken back last."""

    changed = pyqtSignal()

    def __init__(self, edits: RegionEdits) -> None:
        super().__init__(edits)
        self._edits, self._bench = edits, edits.bench
        # For the history of each layer of barriers: its index, and when each edit last passed that.
        self._edited: dict[Any, tuple[int, dict[int, float]]] = {}
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self.changed)
        self._bench.form.changed.connect(self._watch)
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
        return max(steps, key=lambda step: step.made, default=None)

    def take(self, is_undo: bool) -> None:
        if step := self.next_step(is_undo):
            step.take()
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
