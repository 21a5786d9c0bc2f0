"""The regions, and why each is as it is."""

from __future__ import annotations

import math
from typing import Any

from qgis.PyQt.QtWidgets import QPlainTextEdit, QVBoxLayout, QWidget

from ...gis.style.layers import FOCUS
from ...solver.language import later, tr
from ..widgets.bar_chart import Bar, BarChart
from ..widgets.basic import row
from ..widgets.record_table import RecordTable
from ..workbench import Workbench

_KINDS = {
    "line": later("a line"),
    "chain": later("a chain of lines"),
    "streets": later("a path through streets"),
    "straight": later("a straight line"),
}
_VERDICTS = {
    "uneven": later("refused: over Δn"),
    "balanced": later("taken: within Δn"),
    "most_even": later("taken: the most even"),
}


class RegionsPage(QWidget):
    """The Regions tab: a table of the regions, the reasons for the selected one, and two charts."""

    def __init__(self, workbench: Workbench, canvas: Any) -> None:
        super().__init__()
        self._bench = workbench
        self.table = RecordTable(
            "regions_table",
            [
                ("region", tr("Region"), "02d"),
                ("retailers", tr("Retailers"), ",d"),
                ("area_km2", tr("km²"), ",.1f"),
                ("demand", tr("Demand"), ",.8g"),
                ("vehicles", tr("Vehicles"), ",d"),
                ("fill", tr("Fill"), ".0%"),
                ("cost", tr("Cost"), ",.0f"),
            ],
        )
        self._reasons = QPlainTextEdit()
        self._reasons.setObjectName("reasons")
        self._reasons.setReadOnly(True)
        self._reasons.setTabChangesFocus(True)
        self._reasons.setFixedHeight(5 * self.fontMetrics().height() + 10)
        self._reasons.setPlaceholderText(tr("Select a region to see what bounds it, and the cuts that were tried."))
        self._barriers, self._sizes = (
            BarChart(tr("Barriers by w"), logarithmic=True),
            BarChart(tr("Regions by retailers")),
        )
        charts = row(self._barriers, self._sizes, stretched=[0, 1])
        charts.layout().setSpacing(12)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        for widget in (self.table, self._reasons, charts):
            layout.addWidget(widget)
        workbench.updated.connect(self._refresh)
        self.table.chosen.connect(self._explain)
        self.table.activated.connect(lambda: canvas.zoomToSelected(workbench.results.layer("regions")))

    def _records(self, name: str) -> list[dict[str, Any]]:
        feature_set = self._bench.results.feature_sets.get(name)
        return feature_set.records() if feature_set else []

    def _refresh(self) -> None:
        regions, values = self._records("regions"), self._bench.form.values()
        self.table.show_records(regions, self._bench.results.layer("regions"))
        sizes = [
            Bar(each["retailers"], each["colour"], f"{each['region']:02d}: {each['retailers']:,}") for each in regions
        ]
        self._sizes.plot(sorted(sizes, reverse=True), values["max_retailers"], f"n̄ = {values['max_retailers']:,.0f}")
        lines = {
            (math.inf if each["w_m"] is None else each["w_m"], each["role"] == "must", each["name"])
            for each in self._records("borders")
            if each["kind"] == "barrier" and each["w_m"] != 0
        }
        bars = [
            Bar(w, "#d9534f" if must else "#7f93ab", f"{name} w = {w:,.0f} m".replace("inf", "∞"))
            for w, must, name in sorted(lines, reverse=True)
        ]
        self._barriers.plot(bars, values["max_detour"], f"w̄ = {values['max_detour']:,.0f} {tr('m')}")

    def _explain(self) -> None:
        number = next(iter(self.table.selected()), 0)
        self._bench.results.set_variable(["cuts", "regions"], FOCUS, number)
        lines = [
            tr("Bounded by: {names}", names=each["bounded_by"] or tr("the edge of the study area, or unnamed lines"))
            for each in self._records("regions")
            if each["region"] == number
        ]
        for cut in (each for each in self._records("cuts") if each["region"] == number):
            if cut["attempt"] == 1:
                lines.append(
                    tr("Split of {count:,} retailers, Δn = {allowed:,.0f}:", count=cut["n1"] + cut["n2"], **cut)
                )
            name = cut["name"] or tr(_KINDS[cut["kind"]])
            lines.append(f"   {cut['n1']:,} / {cut['n2']:,}  {name} — {tr(_VERDICTS[cut['verdict']])}")
        self._reasons.setPlainText("\n".join(lines))
