"""Prices given regions, such as a depot's districts, beside our own."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QToolButton

from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ...solver.progress import Progress
from ..state.reviewed import decisions_on
from ..widgets.basic import tool_button
from ..workbench import Workbench


def comparison_button(bench: Workbench) -> QToolButton:
    """The button on the Compare tab. The plan on the map stays as it is."""
    tip = tr("Plan on the given regions and on our own, and set the two side by side.")
    button = tool_button("price_regions", "mActionSum", tr("Price the given regions"), lambda: _compare(bench), tip)
    bench.background.changed.connect(lambda: button.setEnabled(bench.background.kind in ("", "divide")))
    return button


def _compare(bench: Workbench) -> None:
    try:
        job = bench.job()
        if job.regions is None:
            raise InputError("no_regions", tr("Choose the layer of your districts or postcodes."), "regions")
    except InputError as error:
        bench.failed.emit(Finding(error.code, error.message, error.subject))
        return
    runner, ours = bench.runner, replace(job, regions=None, decisions=decisions_on(bench.state, None))

    def work(progress: Progress) -> dict[str, Any]:
        given = runner.run("plan", job, progress.part(0, 0.5)).summary()
        return {"given": given, "ours": runner.run("plan", ours, progress.part(0.5, 1)).summary()}

    def done(summaries: dict[str, Any]) -> None:
        bench.state.region_prices = summaries
        QgsProject.instance().setDirty(True)
        bench.updated.emit()

    bench.background.start("plan", tr("Planning"), work, done)
