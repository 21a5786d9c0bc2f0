"""The manual, which the plugin carries with it, in a window."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QImage, QTextDocument
from qgis.PyQt.QtWidgets import QDialog, QTextBrowser, QVBoxLayout, QWidget

from ...gis.about import ROOT
from ...solver.language import tr
from .basic import row, tool_button

_PICTURE_WIDTH = 780


class _Pages(QTextBrowser):
    """A browser of Markdown pages, which shrinks their pictures to fit."""

    def loadResource(self, kind: int, name: QUrl) -> Any:
        if not name.path().endswith(".png"):
            return super().loadResource(kind, name)
        picture = QImage(str(ROOT / "docs" / "images" / Path(name.path()).name))
        if picture.width() > _PICTURE_WIDTH:
            picture = picture.scaledToWidth(_PICTURE_WIDTH, Qt.TransformationMode.SmoothTransformation)
        self.document().addResource(QTextDocument.ResourceType.ImageResource, name, picture)
        return picture


class Manual(QDialog):
    """The Help window. It opens at the tutorial, or at the guide in the user's language."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("manual")
        self.setWindowTitle(f"Barrier Routes: {tr('Help')}")
        self.resize(_PICTURE_WIDTH + 110, 640)
        self._pages = _Pages()
        self._pages.setOpenExternalLinks(True)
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
