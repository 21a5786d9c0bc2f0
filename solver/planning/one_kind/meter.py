"""Reports on the regions' searches as one job."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import NamedTuple

from ...language import tr
from ...progress import Progress
from .region_tasks import RegionTask


class _Reading(NamedTuple):
    """How far one region has come: the share of its budget used, and its cost at first and at best."""

    used: float
    first_cost: float
    least_cost: float


class ProgressMeter:
    """The sum of the regions' progress, and of what the search has saved in them so far."""

    def __init__(self, tasks: Sequence[RegionTask], progress: Progress) -> None:
        self._progress, self._regions = progress, len(tasks)
        self._everyone = sum(len(task.stops) for task in tasks)
        self._readings: dict[RegionTask, _Reading] = {}
        self._lock = threading.Lock()

    def report(self, task: RegionTask, used: float, cost: float) -> None:
        with self._lock:
            last = self._readings.get(task, _Reading(0.0, cost, cost))
            self._readings[task] = _Reading(used, last.first_cost, cost if used >= 1 else min(last.least_cost, cost))
            done = sum(len(each.stops) * reading.used for each, reading in self._readings.items())
            text = tr(
                "Routing {started} of {regions} regions: cost {was:,.0f} → {now:,.0f}",
                started=len(self._readings),
                regions=self._regions,
                was=sum(reading.first_cost for reading in self._readings.values()),
                now=sum(reading.least_cost for reading in self._readings.values()),
            )
            self._progress.report(done / self._everyone, text)
