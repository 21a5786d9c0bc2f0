"""Says which of the search's two paths is in use, and offers numba."""

from __future__ import annotations

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QMessageBox, QPushButton, QVBoxLayout, QWidget

from ...solver.language import tr
from ...solver.numba_loader import NUMBA, is_imported
from ...solver.search.machine import PLAIN_SEARCH
from ..fast_search.compiler import Compiler
from ..fast_search.consent import ask_for_source
from ..fast_search.folder import FOLDER
from ..fast_search.installer import Installer
from ..widgets.basic import Note, row

_A_LONG_WAIT_S = 5


class NumbaNote(QWidget):
    """The line that says whether the search is compiled, with the buttons that install, retry and remove numba."""

    # News for the status area, which shows on every tab, and its tone.
    said = pyqtSignal(str, str)
    # How the last plan could have been faster.
    search_news = pyqtSignal(str)

    def __init__(self, switched_off: QCheckBox) -> None:
        super().__init__()
        self.installer, self.compiler = Installer(self), Compiler(self)
        self._switched_off, self._note, self._problem = switched_off, Note(), Note()
        self._note.setObjectName("numba_note")
        self._problem.setObjectName("numba_problem")
        self._buttons: dict[str, QPushButton] = {}
        for name, text, slot in (
            ("install", tr("Install numba…"), self._install),
            ("cancel", tr("Cancel"), self.installer.cancel),
            ("retry", tr("Try numba again"), self._try_again),
            ("remove", tr("Remove numba…"), self._remove),
        ):
            self._buttons[name] = button = QPushButton(text)
            button.setObjectName(f"{name}_numba")
            button.clicked.connect(lambda _, slot=slot: slot())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for widget in (self._note, self._problem, row(*self._buttons.values(), None)):
            layout.addWidget(widget)
        self.compiler.said.connect(self.search_news)
        self.installer.installed.connect(self._installed)
        self.installer.failed.connect(lambda problem: self.said.emit(problem, "error"))
        for signal in (switched_off.toggled, self.installer.changed, self.compiler.changed):
            signal.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        status = "off" if self._switched_off.isChecked() else NUMBA.status()
        activity, problem = self.installer.activity, self.installer.problem
        if status == "fast" and self.compiler.is_compiling:
            status = "compiling"
        texts = {
            "fast": tr("Search: fast, compiled by numba."),
            "compiling": tr("Search: plain Python, while the fast search is being compiled in the background."),
            "off": tr("Search: plain Python, as numba is switched off."),
            "missing": tr("Search: plain Python. With numba it finds cheaper plans in less time."),
            "old": tr("Search: plain Python, as the installed numba is too old. It must be 0.56 or later."),
            "broken": tr("Search: plain Python, as numba failed to load ({reason}).", reason=NUMBA.failure[:120]),
            "crashed": tr("Search: plain Python, as QGIS closed the last time that numba was loading."),
            "replaced": tr("Search: plain Python. The new numba is used once QGIS has been started again."),
        }
        self._note.say(activity or texts[status], "hint")
        self._problem.say(problem, "error")
        may_install = FOLDER.home is not None and FOLDER.in_use is None and not activity
        self._buttons["install"].setVisible(may_install and status in ("missing", "old", "broken", "crashed"))
        self._buttons["cancel"].setVisible(bool(activity))
        self._buttons["retry"].setVisible(status in ("broken", "crashed") and not activity)
        self._buttons["remove"].setVisible(FOLDER.in_use is not None)

    def allow_removal(self, is_allowed: bool) -> None:
        """A plan that is under way may still need numba's files."""
        self._buttons["remove"].setEnabled(is_allowed and not NUMBA.is_loading)

    def tell_of_plan(self, seconds: float) -> None:
        """Say of a plan that took so long that it went without the fast search, or where to get that."""
        news = self.compiler.news()
        if not news and seconds >= _A_LONG_WAIT_S and not self._buttons["install"].isHidden():
            news = tr("For cheaper plans in less time, open Settings and click “Install numba…” at its foot.")
        self.search_news.emit(news)

    def shut_down(self) -> None:
        self.installer.cancel()
        self.compiler.stop()

    def _install(self) -> None:
        if (source := ask_for_source(self)) is not None:
            self.installer.start(source)

    def _installed(self) -> None:
        # Python cannot take one numba for another once it has imported a part of it.
        NUMBA.start_over("replaced" if is_imported() else "")
        self.compiler.stop()
        self.compiler.start(PLAIN_SEARCH.name)
        self.said.emit(tr("numba is installed."), "")

    def _try_again(self) -> None:
        NUMBA.start_over()
        self.refresh()

    def _remove(self) -> None:
        question = tr("Remove the numba that Barrier Routes installed? Planning goes on without it, more slowly.")
        if QMessageBox.question(self, tr("Remove numba"), question) != QMessageBox.StandardButton.Yes:
            return
        self.compiler.stop()
        try:
            FOLDER.remove()
        except OSError as error:
            QMessageBox.warning(self, tr("Remove numba"), str(error))
            return
        NUMBA.start_over("missing" if is_imported() else "")
        self.refresh()
        self.said.emit(tr("numba has been removed."), "")
