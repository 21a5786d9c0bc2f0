"""Says which of the search's two paths is in use."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from ...solver.language import tr
from ...solver.numba_loader import NUMBA
from ..widgets.basic import Note, tool_button


class NumbaNote(QWidget):
    """The line that says whether the search is compiled, with a button to try numba again."""

    def __init__(self, switched_off: QCheckBox) -> None:
        super().__init__()
        self._switched_off, self._note = switched_off, Note()
        self._note.setObjectName("numba_note")
        self._retry = tool_button("retry_numba", "mActionRefresh", tr("Try numba again"), self._try_again)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._note, 1)
        layout.addWidget(self._retry)
        switched_off.toggled.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        status = "off" if self._switched_off.isChecked() else NUMBA.status()
        texts = {
            "fast": tr("Search: fast, compiled by numba."),
            "off": tr("Search: plain Python, as numba is switched off."),
            "missing": tr("Search: plain Python. Installing numba makes it much faster; see the manual."),
            "old": tr("Search: plain Python, as the installed numba is too old. It must be 0.56 or later."),
            "broken": tr("Search: plain Python, as numba failed to load ({reason}).", reason=NUMBA.failure[:120]),
            "crashed": tr("Search: plain Python, as QGIS closed the last time that numba was loading."),
        }
        self._note.say(texts[status], "hint")
        self._retry.setVisible(status == "crashed")

    def _try_again(self) -> None:
        NUMBA.drop_guard()
        self.refresh()
