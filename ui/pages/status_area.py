"""The foot of the dock: progress, the costs, news and warnings."""

from __future__ import annotations

from qgis.gui import QgsScrollArea
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QFrame, QProgressBar, QPushButton, QVBoxLayout, QWidget

from ...gis.results.report import cost_line
from ...solver.language import later, tr
from ..widgets.basic import Note, column, row
from ..workbench import Workbench
from .headline import headline, what_hours_leave_out, yesterdays_headline

# A live redraw is over before a progress bar would be of use.
_QUIET_MS = 250
_MOST_REMEDIES = 3
# By the setting that they change.
_REMEDIES = {
    "cross_to_save": later("Cross to save"),
    "suggest": later("Suggest"),
    "merge_below": later("Merge below {value}"),
    "road_joins": later("Join at vertices"),
    "skip_hidden": later("Skip hidden rows"),
    "demand_field": later("Take “{value}” for the demand"),
}


class StatusArea(QWidget):
    """The progress bar, or else the headline, news and warnings. Its height is fixed, so that nothing jumps."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._bench = workbench
        self._bar, self._activity = QProgressBar(), Note()
        self._hurry, self._cancel = QPushButton(tr("Stop and keep")), QPushButton(tr("Cancel"))
        self._hurry.setToolTip(tr("End the search early, and keep the best plan so far."))
        self._costs, self._news, self._warnings, self._search_news = Note(), Note(), Note(), Note()
        self._headline, self._hours, self._undo = Note(), Note(), QPushButton(tr("Undo"))
        bold = self._headline.font()
        bold.setBold(True)
        self._headline.setFont(bold)
        self._undo.setObjectName("undo_step")
        self._undo.clicked.connect(lambda: workbench.undo())
        self._undo.hide()
        for name in ("hurry", "cancel", "headline", "hours", "costs", "news", "warnings", "search_news"):
            getattr(self, f"_{name}").setObjectName(name)
        self._working = column(row(self._bar, self._hurry, self._cancel, stretched=[0]), self._activity, None)
        self._messages = QgsScrollArea()
        notes = (self._headline, self._news, self._warnings, self._search_news, self._hours, self._costs)
        self._messages.setWidget(column(*notes, None))
        self._messages.setWidgetResizable(True)
        self._messages.setFrameShape(QFrame.Shape.NoFrame)
        self._messages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 0, 0, 0)
        layout.addWidget(self._working)
        layout.addWidget(self._messages)
        self._remedies = row(None)
        self._offers = row(self._undo, self._remedies, stretched=[1])
        layout.addWidget(self._offers)
        layout.setSpacing(1)
        self.setFixedHeight(6 * self.fontMetrics().height() + 14)
        self._working.hide()
        self._reveal = QTimer(self)
        self._reveal.setSingleShot(True)
        self._reveal.timeout.connect(self._swap)
        self._hurry.clicked.connect(workbench.background.hurry)
        self._cancel.clicked.connect(self._cancelled)
        workbench.background.changed.connect(self._work_changed)
        workbench.background.progressed.connect(self._progressed)
        workbench.updated.connect(self._show_costs)

    def say(self, news: str, tone: str = "") -> None:
        """Show the news, above the warnings that still hold."""
        warnings, steps = self._bench.warnings(), self._bench.history.done
        self._news.say(news, tone)
        self._search_news.say("")
        self._messages.verticalScrollBar().setValue(0)
        self._undo.setVisible(bool(steps) and steps[-1].is_offered and not self._bench.history.undone)
        self._warnings.say("\n".join(f"⚠ {warning.message}" for warning in warnings), "warning")
        self._offer(dict(remedy for warning in warnings for remedy in warning.remedies))

    def tell_of_search(self, news: str) -> None:
        """Show news of the fast search until the next news. It stands below the warnings, which matter more."""
        self._search_news.say(news)

    def _offer(self, remedies: dict[str, object]) -> None:
        """A button for each remedy, below the text, where no scrolling hides it."""
        for old in self._remedies.findChildren(QPushButton):
            old.setParent(None)
            old.deleteLater()
        for place, (name, value) in enumerate(list(remedies.items())[:_MOST_REMEDIES]):
            button = QPushButton(tr(_REMEDIES[name], value=value).replace("&", "&&"))
            button.setObjectName(f"remedy_{name}")
            button.clicked.connect(lambda _, name=name, value=value: self._bench.apply_remedy(name, value))
            self._remedies.layout().insertWidget(place, button)
        self._swap()

    def _show_costs(self) -> None:
        state = self._bench.state
        if not state.plan.summary:
            for note in (self._headline, self._hours, self._costs):
                note.say("")
            return
        yesterday = state.yesterday if self._bench.results.shows_earlier else None
        self._headline.say(*(yesterdays_headline(yesterday) if yesterday else headline(state)))
        self._costs.say(cost_line(self._bench.plan_in_sight.summary), "hint")
        self._hours.say(what_hours_leave_out(state), "hint")
        steps = self._bench.history.done
        if not (steps and steps[-1].is_offered):
            self._undo.hide()

    def _work_changed(self) -> None:
        if self._bench.background.kind in ("divide", "edit"):
            self._reveal.start(_QUIET_MS)
        else:
            self._swap()

    def _swap(self) -> None:
        kind = self._bench.background.kind
        self._messages.setVisible(not kind)
        self._offers.setVisible(
            not kind and (not self._undo.isHidden() or bool(self._remedies.findChildren(QPushButton)))
        )
        self._working.setVisible(bool(kind))
        self._hurry.setVisible(kind == "plan")

    def _progressed(self, fraction: float, text: str) -> None:
        self._bar.setValue(round(100 * fraction))
        self._activity.say(text)

    def _cancelled(self) -> None:
        self._bench.background.cancel()
        self.say(tr("Cancelled."))
