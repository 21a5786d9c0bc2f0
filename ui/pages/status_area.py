"""The foot of the dock: progress, the costs, news and warnings."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.gui import QgsScrollArea
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QFrame, QProgressBar, QPushButton, QVBoxLayout, QWidget

from ...gis.results.report import cost_line
from ...solver.findings import Finding
from ...solver.language import later, tr
from ..widgets.basic import Note, column, row
from ..workbench import Workbench

# A live redraw is over before a progress bar would be of use.
_QUIET_MS = 250
_MOST_REMEDIES = 3
# By the setting that they change.
_REMEDIES = {
    "cross_to_save": later("Cross to save"),
    "suggest": later("Suggest"),
    "merge_below": later("Merge below {value}"),
    "road_joins": later("Join at vertices"),
}


class StatusArea(QWidget):
    """The progress bar, or else the costs, news and warnings. Its height is fixed, so that nothing jumps."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._bench = workbench
        self._bar, self._activity = QProgressBar(), Note()
        self._hurry, self._cancel = QPushButton(tr("Stop and keep")), QPushButton(tr("Cancel"))
        self._hurry.setToolTip(tr("End the search early, and keep the best plan so far."))
        self._costs, self._news, self._warnings = Note(), Note(), Note()
        for name in ("hurry", "cancel", "costs", "news", "warnings"):
            getattr(self, f"_{name}").setObjectName(name)
        self._working = column(row(self._bar, self._hurry, self._cancel, stretched=[0]), self._activity, None)
        self._messages = QgsScrollArea()
        self._messages.setWidget(column(self._costs, self._news, self._warnings, None))
        self._messages.setWidgetResizable(True)
        self._messages.setFrameShape(QFrame.Shape.NoFrame)
        self._messages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 0, 0, 0)
        layout.addWidget(self._working)
        layout.addWidget(self._messages)
        self._remedies = row(None)
        layout.addWidget(self._remedies)
        layout.setSpacing(1)
        self.setFixedHeight(5 * self.fontMetrics().height() + 14)
        self._working.hide()
        self._reveal = QTimer(self)
        self._reveal.setSingleShot(True)
        self._reveal.timeout.connect(self._swap)
        self._hurry.clicked.connect(workbench.background.hurry)
        self._cancel.clicked.connect(self._cancelled)
        workbench.background.changed.connect(self._work_changed)
        workbench.background.progressed.connect(self._progressed)
        workbench.updated.connect(self._show_costs)

    def say(self, news: str, warnings: Sequence[Finding], tone: str = "") -> None:
        self._news.say(news, tone)
        self._warnings.say("\n".join(f"⚠ {warning.message}" for warning in warnings), "warning")
        self._offer(dict(remedy for warning in warnings for remedy in warning.remedies))

    def _offer(self, remedies: dict[str, object]) -> None:
        """A button for each remedy, below the text, where no scrolling hides it."""
        for old in self._remedies.findChildren(QPushButton):
            old.setParent(None)
            old.deleteLater()
        for place, (name, value) in enumerate(list(remedies.items())[:_MOST_REMEDIES]):
            button = QPushButton(tr(_REMEDIES[name], value=value))
            button.setObjectName(f"remedy_{name}")
            button.clicked.connect(lambda _, name=name, value=value: self._bench.apply_remedy(name, value))
            self._remedies.layout().insertWidget(place, button)
        self._swap()

    def _show_costs(self) -> None:
        summary = self._bench.state.summaries.get("now")
        self._costs.say(cost_line(summary) if summary else "")

    def _work_changed(self) -> None:
        if self._bench.background.kind in ("divide", "edit"):
            self._reveal.start(_QUIET_MS)
        else:
            self._swap()

    def _swap(self) -> None:
        kind = self._bench.background.kind
        self._messages.setVisible(not kind)
        self._remedies.setVisible(not kind and bool(self._remedies.findChildren(QPushButton)))
        self._working.setVisible(bool(kind))
        self._hurry.setVisible(kind == "plan")

    def _progressed(self, fraction: float, text: str) -> None:
        self._bar.setValue(round(100 * fraction))
        self._activity.say(text)

    def _cancelled(self) -> None:
        self._bench.background.cancel()
        self.say(tr("Cancelled."), [])
