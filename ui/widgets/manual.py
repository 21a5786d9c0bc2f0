"""The manual, which the plugin carries with it, in a window."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QDialog, QTextBrowser, QVBoxLayout, QWidget

from ...gis.about import ROOT
from ...solver.language import tr
from .basic import row, tool_button

_PICTURE = re.compile(r"^ *!\[.*\]\(.*\)$", re.MULTILINE)


class _Pages(QTextBrowser):
    """A browser of Markdown pages. It leaves out their pictures, since the zip holds text alone."""

    def loadResource(self, kind: int, name: QUrl) -> Any:
        path = Path(name.toLocalFile())
        if path.suffix != ".md" or not path.is_file():
            return super().loadResource(kind, name)
        return _PICTURE.sub("", path.read_text(encoding="utf-8"))

    def follow(self, link: QUrl) -> None:
        if link.isRelative() or link.isLocalFile():
            self.setSource(self.source().resolved(link))
        else:
            QDesktopServices.openUrl(link)


class Manual(QDialog):
    """The Help window. It opens at the tutorial, or at the guide in the user's language."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("manual")
        self.setWindowTitle(f"Barrier Routes: {tr('Help')}")
        self.resize(760, 640)
        self._pages = _Pages()
        self._pages.setOpenLinks(False)
        self._pages.anchorClicked.connect(self._pages.follow)
        back = tool_button("manual_back", "mActionArrowLeft", tr("Back"), self._pages.backward, tr("Back"))
        contents = tool_button(
            "manual_contents", "mActionHelpContents", tr("Contents"), lambda: self._open("README.md"), tr("Contents")
        )
        layout = QVBoxLayout(self)
        layout.addWidget(row(back, contents, None))
        layout.addWidget(self._pages)
        self._open(tr("docs/tutorial.md"))

    def _open(self, page: str) -> None:
        self._pages.setSource(QUrl.fromLocalFile(str(ROOT / page)))
