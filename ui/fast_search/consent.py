"""Asks before numba is installed, and from where."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from ...solver.language import tr
from ..widgets.basic import Note
from .folder import FOLDER

_MIRROR_IN_CHINA = "https://pypi.tuna.tsinghua.edu.cn/simple"


def ask_for_source(parent: QWidget) -> str | None:
    """The source to install from, which is empty for pip's usual one; None if the planner declines."""
    dialog, sources = QDialog(parent), QComboBox()
    dialog.setWindowTitle(tr("Install numba"))
    sources.setObjectName("numba_source")
    sources.setEditable(True)
    sources.addItem(tr("The Python Package Index"), "")
    sources.addItem(tr("Tsinghua University's mirror, in China"), _MIRROR_IN_CHINA)
    buttons = QDialogButtonBox()
    buttons.addButton(tr("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
    install = buttons.addButton(tr("Install"), QDialogButtonBox.ButtonRole.AcceptRole)
    install.setObjectName("confirm_numba")
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    text = tr(
        "numba is a free compiler with which the search finds cheaper plans in less time. "
        "About 80 MB are downloaded, and 220 MB are kept in the folder below. "
        "QGIS itself is not changed. You can go on working meanwhile, and remove numba later."
    )
    layout = QFormLayout(dialog)
    layout.addRow(Note(text))
    layout.addRow(Note(str(FOLDER.home), "hint"))
    layout.addRow(tr("Download from"), sources)
    layout.addRow(Note(tr("You may also type another mirror's address, or a folder that holds the wheels."), "hint"))
    layout.addRow(buttons)
    width = 34 * dialog.fontMetrics().height()
    dialog.resize(width, layout.totalHeightForWidth(width))
    is_accepted, typed = dialog.exec(), sources.currentText()
    source = sources.itemData(sources.findText(typed))
    dialog.deleteLater()
    if not is_accepted:
        return None
    return typed.strip().strip('"') if source is None else source
