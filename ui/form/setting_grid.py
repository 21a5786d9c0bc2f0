"""Rows of labelled boxes, with room under each for what is wrong with it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QWidget

from ...solver.language import tr
from ..widgets.basic import Note, heading
from .places import label_of


class Place(NamedTuple):
    """Where an input is given: its box, and the note under that."""

    widget: QWidget
    note: Note


class SettingGrid(QWidget):
    """A part of the form. `places` are those of its inputs, by name."""

    def __init__(self) -> None:
        super().__init__()
        self.places: dict[str, Place] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)
        self._grid.setHorizontalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        self._grid.setColumnStretch(3, 1)

    def add(self, cells: Mapping[str, QWidget], labels: Sequence[str] = ()) -> None:
        """Add a row of one input or two."""
        line, note = self._grid.rowCount(), Note()
        for index, (name, widget) in enumerate(cells.items()):
            label = QLabel(labels[index] if labels else label_of(name))
            label.setBuddy(widget)
            label.setToolTip(widget.toolTip())
            self._grid.addWidget(label, line, 2 * index)
            self._grid.addWidget(widget, line, 2 * index + 1, 1, 3 if len(cells) == 1 else 1)
            self.places[name] = Place(widget, note)
        note.setObjectName(f"{next(iter(cells))}_note")
        self.add_across(note)

    def add_across(self, widget: QWidget) -> None:
        self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 4)

    def add_groups(self, groups: Mapping[str, Sequence[str]], widgets: Mapping[str, QWidget]) -> None:
        for title, names in groups.items():
            self.add_across(heading(tr(title)))
            for name in names:
                self.add({name: widgets[name]})
