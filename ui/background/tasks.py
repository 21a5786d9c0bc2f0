"""Background work, one job at a time. A new job cancels the one before."""

from __future__ import annotations

import threading
import traceback
from typing import Any, Callable

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsTask
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ...solver.numba_loader import NUMBA
from ...solver.progress import Cancelled, Progress
from .interpreter import InterpreterTuning

_POLL_MS = 100
_LONGEST_GOODBYE_S = 10


class _Task(QgsTask):
    """One job as a QGIS task. `work` runs on a worker thread, and must touch no layer and no widget."""

    def __init__(self, title: str, work: Callable[[Progress], Any], ended: Callable[[_Task], None]) -> None:
        flags = QgsTask.Flag.CanCancel | QgsTask.Flag.CancelWithoutPrompt
        super().__init__(
            f"Barrier Routes: {title}", flags | QgsTask.Flag.Silent if hasattr(QgsTask, "Silent") else flags
        )
        self.work, self.ended = work, ended
        self.abandoned, self.hurried, self.idle = threading.Event(), threading.Event(), threading.Event()
        self.idle.set()
        self.state: tuple[float, str] = (0.0, title)
        self.result: Any = None
        self.failure: Finding | None = None

    def cancel(self) -> None:
        self.abandoned.set()
        super().cancel()

    def run(self) -> bool:
        self.idle.clear()
        try:
            self.result = self.work(Progress(self._show, self.abandoned.is_set, self.hurried.is_set))
        except Cancelled:
            self.abandoned.set()
        except InputError as error:
            self.failure = Finding(error.code, error.message, error.subject)
        except Exception:
            self.failure = our_fault()
        finally:
            self.idle.set()
        return True

    def finished(self, result: bool) -> None:
        self.ended(self)

    def _show(self, fraction: float, text: str) -> None:
        self.state = fraction, text


def our_fault() -> Finding:
    QgsMessageLog.logMessage(traceback.format_exc(), "Barrier Routes", Qgis.MessageLevel.Critical)
    return Finding(
        "fault",
        tr(
            "This is a fault in Barrier Routes, not in your data. "
            "Please report it with the text in the Log Messages panel."
        ),
    )


class BackgroundJobs(QObject):
    """Runs the dock's jobs, one at a time. `kind` names the one that is running, and is empty when none is."""

    changed = pyqtSignal()
    progressed = pyqtSignal(float, str)
    failed = pyqtSignal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.kind = ""
        self._current: _Task | None = None
        self._done: Callable[[Any], None] = lambda result: None
        # QGIS owns a task's C++ half only.
        self._alive: set[_Task] = set()
        self._poll, self._tuning = QTimer(self), InterpreterTuning()
        self._poll.timeout.connect(self._tick)

    def start(self, kind: str, title: str, work: Callable[[Progress], Any], done: Callable[[Any], None]) -> None:
        self._abandon()
        task = _Task(title, work, self._ended)
        self.kind, self._current, self._done = kind, task, done
        self._alive.add(task)
        QgsApplication.taskManager().addTask(task)
        self._poll.start(_POLL_MS)
        self.changed.emit()
        self._tick()

    def hurry(self) -> None:
        if self._current is not None:
            self._current.hurried.set()

    def cancel(self) -> None:
        self._abandon()
        self.changed.emit()

    def shut_down(self) -> None:
        """Cancel and wait, so that no worker is still running our code when QGIS unloads it."""
        self._abandon()
        for task in list(self._alive):
            task.idle.wait(_LONGEST_GOODBYE_S)
        self._rest()

    def _abandon(self) -> None:
        task, self._current, self.kind = self._current, None, ""
        if task is not None:
            task.cancel()

    def _rest(self) -> None:
        self._poll.stop()
        self._tuning.end()

    def _tick(self) -> None:
        # A cancelled job takes a moment to end, and numba goes on compiling without it.
        if self._alive or NUMBA.is_loading:
            self._tuning.keep_up()
        else:
            self._rest()
        if self._current is not None:
            self._current.setProgress(100 * self._current.state[0])
            self.progressed.emit(*self._current.state)

    def _ended(self, task: _Task) -> None:
        self._alive.discard(task)
        if task is self._current:
            self._deliver(task)

    def _deliver(self, task: _Task) -> None:
        self._current, self.kind = None, ""
        if task.failure is not None:
            self.failed.emit(task.failure)
        elif not task.abandoned.is_set():
            self._done(task.result)
        self.changed.emit()
