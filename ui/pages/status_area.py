"""The foot of the dock: progress, or the headline, the first warning and the news."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QProgressBar, QPushButton, QToolButton, QVBoxLayout, QWidget

from ...solver.language import tr
from ..actions.leads import Lead
from ..actions.remedies import remedies_of
from ..widgets.basic import Note, column, push_button, row
from ..widgets.brief import Brief, share_lines
from ..workbench import Workbench
from .headline import headline, yesterdays_headline

# A live redraw is over before a progress bar would be of use.
_QUIET_MS = 250
_MOST_REMEDIES = 3
# The lines of text above the row of buttons.
_LINES = 5


class StatusArea(QWidget):
    """The foot. Its height is fixed, so that nothing jumps; `count` opens Messages, which has all in full."""

    # The news and that of the fast search, whenever either changes.
    told = pyqtSignal(list)

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._bench = workbench
        self._bar, self._activity = QProgressBar(), Note()
        self._hurry = push_button("hurry", tr("Stop and keep"), workbench.background.hurry)
        self._hurry.setToolTip(tr("End the search early, and keep the best plan so far."))
        cancel = push_button("cancel", tr("Cancel"), self._cancelled)
        self._headline, self._warnings, self._news, self._search_news = briefs = [
            Brief(name) for name in ("headline", "warnings", "news", "search_news")
        ]
        bold = self._headline.font()
        bold.setBold(True)
        self._headline.setFont(bold)
        self._undo = push_button("undo_step", tr("Undo"), workbench.undo)
        self.count = QToolButton()
        self.count.setObjectName("show_messages")
        self.count.setCheckable(True)
        self.count.setToolTip(tr("Read every warning and the news in full."))
        self._remedies = row(None)
        self._working = column(row(self._bar, self._hurry, cancel, stretched=[0]), self._activity, None)
        text = column(*briefs, None)
        text.layout().setSpacing(0)
        self._resting = column(text, row(self._undo, self._remedies, self.count, stretched=[1]), stretched=[0])
        self._resting.layout().setSpacing(1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 0, 0, 0)
        layout.addWidget(self._working)
        layout.addWidget(self._resting)
        self.setFixedHeight(_LINES * self.fontMetrics().height() + self._undo.sizeHint().height() + 2)
        self._undo.hide()
        self._working.hide()
        self._reveal = QTimer(self)
        self._reveal.setSingleShot(True)
        self._reveal.timeout.connect(self._swap)
        for brief in briefs:
            brief.clicked.connect(lambda: self.count.setChecked(True))
        workbench.background.changed.connect(self._work_changed)
        workbench.background.progressed.connect(self._progressed)
        workbench.updated.connect(self._show_headline)

    def say(self, news: str, tone: str = "") -> None:
        """Show the news, below the first of the warnings that still hold."""
        warnings, steps = self._bench.warnings(), self._bench.history.done
        self._news.say(news, tone)
        self._undo.setVisible(bool(steps) and steps[-1].is_offered and not self._bench.history.undone)
        self._warnings.say("\n".join(f"⚠ {warning.message}" for warning in warnings), "warning")
        self.count.setText(tr("Messages") + (f" ⚠ {len(warnings)}" if warnings else ""))
        self._offer(remedies_of(warnings[0], self._bench) if warnings else {})
        self.tell_of_search("")
        self._swap()

    def tell_of_search(self, news: str) -> None:
        """Show news of the fast search until the next news. It stands last, as it matters least."""
        self._search_news.say(news)
        self._share()
        self.told.emit([self._news.text(), news])

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._share()

    def _share(self) -> None:
        # An error is read before any warning.
        middle = [self._warnings, self._news][:: -1 if self._news.property("tone") == "error" else 1]
        share_lines([self._headline, *middle, self._search_news], _LINES, self.width() - 2)

    def _offer(self, remedies: dict[str, Lead]) -> None:
        for old in self._remedies.findChildren(QPushButton):
            old.setParent(None)
            old.deleteLater()
        for place, (name, remedy) in enumerate(list(remedies.items())[:_MOST_REMEDIES]):
            button = push_button(f"remedy_{name}", remedy.text.replace("&", "&&"), remedy.follow)
            # A long name must not widen the dock.
            button.setMinimumWidth(40)
            button.setToolTip(remedy.text)
            self._remedies.layout().insertWidget(place, button)
            button.show()

    def _show_headline(self) -> None:
        state, steps = self._bench.state, self._bench.history.done
        if state.yesterday and self._bench.results.shows_earlier:
            self._headline.say(*yesterdays_headline(state.yesterday))
        else:
            self._headline.say(*(headline(state) if state.plan.summary else ("",)))
        if not (steps and steps[-1].is_offered):
            self._undo.hide()
        self._share()

    def _work_changed(self) -> None:
        if self._bench.background.kind in ("divide", "edit"):
            self._reveal.start(_QUIET_MS)
        else:
            self._swap()

    def _swap(self) -> None:
        kind = self._bench.background.kind
        self._resting.setVisible(not kind)
        self._working.setVisible(bool(kind))
        self._hurry.setVisible(kind == "plan")

    def _progressed(self, fraction: float, text: str) -> None:
        self._bar.setValue(round(100 * fraction))
        self._activity.say(text)

    def _cancelled(self) -> None:
        self._bench.background.cancel()
        self.say(tr("Cancelled."))
