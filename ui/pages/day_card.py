"""What has changed since yesterday, and what to take over from it."""

from __future__ import annotations

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QSignalBlocker, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QFrame, QVBoxLayout

from ...solver.language import tr
from ..widgets.basic import Note, row, tool_button
from ..workbench import Workbench


class DayCard(QFrame):
    """The card at the top of the Orders tab. It shows from the second day on."""

    details_wanted = pyqtSignal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._bench, self._changes = workbench, Note()
        self._changes.setObjectName("day_changes")
        self._keep = QCheckBox(tr("Drivers keep yesterday's shops"))
        self._keep.setObjectName("keep_drivers")
        self._keep.setToolTip(
            tr("Shops are matched by id. One changes route only where a limit or a large saving calls for it.")
        )
        self._keep.toggled.connect(self._keep_toggled)
        self._look = QCheckBox(tr("Show yesterday"))
        self._look.setObjectName("show_earlier")
        self._look.setToolTip(tr("Show yesterday's routes on the map and on the Routes tab, in place of today's."))
        self._look.toggled.connect(workbench.look_back)
        who = tool_button("day_details", "mActionOpenTable", tr("Who?"), self.details_wanted.emit, tr("List them."))
        self.setFrameShape(QFrame.Shape.StyledPanel)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 2, 4, 4)
        layout.setSpacing(0)
        layout.addWidget(row(self._changes, who, stretched=[0]))
        layout.addWidget(row(self._keep, None, self._look))
        workbench.updated.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        state, text = self._bench.state, ""
        if state.yesterday and (changes := state.yesterday.changes):
            counts = {kind: len(changes[kind]) for kind in ("new", "gone", "moved")}
            text = tr(
                "Since {file}: {new:,} new, {gone:,} gone, {moved:,} moved.", file=state.yesterday.label, **counts
            )
            if not changes["by_id"]:
                text += " " + tr("Without an id field, shops are matched by their place.")
        self._changes.say(text)
        for box, is_ticked in ((self._keep, state.keeps_drivers), (self._look, self._bench.results.shows_earlier)):
            with QSignalBlocker(box):
                box.setChecked(is_ticked)
        self.setVisible(state.yesterday is not None)

    def _keep_toggled(self, is_ticked: bool) -> None:
        self._bench.state.keeps_drivers = is_ticked
        QgsProject.instance().setDirty(True)
