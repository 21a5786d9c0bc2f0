"""The window of the rare settings."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import partial
from typing import NamedTuple

from qgis.gui import QgsFilterLineEdit
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QGridLayout, QLabel, QWidget

from ...solver.language import later, tr
from ..widgets.basic import Note, Window, column, heading, row, scrolled, tool_button
from .places import help_of, label_of, rare_settings
from .setting_grid import Place

_ON_ROAD_SPEEDS = later(
    "Used with “By road”. A road with a speed limit is driven at 80% of it, slower or faster as you "
    "change its class. A ramp is driven at half its class's speed."
)


class _Row(NamedTuple):
    """One setting's widgets. `words` are what a search looks through."""

    group: QLabel
    label: QLabel
    reset: QWidget
    body: QWidget
    words: str


class SettingsWindow(Window):
    """The Settings window: a search box over the settings that no tab has. A change acts at once.

    `widgets` are the boxes by name. `elsewhere` gives the title of the tab for each input that stands on one.
    """

    reset_wanted = pyqtSignal(str)
    setting_wanted = pyqtSignal(str)

    def __init__(self, widgets: Mapping[str, QWidget], elsewhere: Mapping[str, str]) -> None:
        super().__init__("settings_window", tr("Settings"))
        self.places: dict[str, Place] = {}
        self._rows: dict[str, _Row] = {}
        self._changed: Collection[str] = ()
        self._search, self._only_changed, self._nothing = QgsFilterLineEdit(), QCheckBox(), Note()
        self._search.setObjectName("find_setting")
        self._search.setShowSearchIcon(True)
        self._search.setPlaceholderText(tr("Find a setting"))
        self._only_changed.setObjectName("only_changed")
        self._nothing.setObjectName("no_setting")
        self._links = {name: self._link(name, tab) for name, tab in elsewhere.items()}
        page = QWidget()
        self._grid = QGridLayout(page)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        for title, names in rare_settings().items():
            self._grid.addWidget(group := heading(tr(title)), self._grid.rowCount(), 0, 1, 2)
            for name in names:
                self._add(name, widgets[name], group)
        content = scrolled(column(*self._links.values(), self._nothing, page, None))
        self.fill(column(row(self._search, self._only_changed, stretched=[0]), content, stretched=[1]), 84, 32)
        self._search.textChanged.connect(self._filter)
        self._only_changed.toggled.connect(self._filter)
        self.mark(())
        self._filter()

    def mark(self, changed: Collection[str]) -> None:
        """Mark these settings as changed. One that is reset stays in sight until the next search."""
        for name in set(changed).symmetric_difference(self._changed):
            label, is_changed = self._rows[name].label, name in changed
            label.setText("● " * is_changed + label_of(name))
            label.setStyleSheet("font-weight: bold" if is_changed else "")
            self._rows[name].reset.setVisible(is_changed)
        self._changed = changed
        self._only_changed.setText(tr("Changed only ({count})", count=len(changed)))

    def show_all(self) -> None:
        self._search.clear()
        self._only_changed.setChecked(False)

    def _link(self, name: str, tab: str) -> QWidget:
        text = tr("{setting}: on the tab “{tab}”", setting=label_of(name), tab=tab)
        follow = partial(self.setting_wanted.emit, name)
        return row(tool_button(f"go_to_{name}", "mActionArrowRight", text, follow, help_of(name) or text), None)

    def _add(self, name: str, widget: QWidget, group: QLabel) -> None:
        label, note, line = QLabel(label_of(name)), Note(), self._grid.rowCount()
        label.setBuddy(widget)
        label.setContentsMargins(0, 4, 0, 0)
        note.setObjectName(f"{name}_note")
        tip = tr("Go back to what a new project has.")
        reset = tool_button(f"reset_{name}", "mActionUndo", tr("Reset"), partial(self.reset_wanted.emit, name), tip)
        hint = tr(_ON_ROAD_SPEEDS) if name == "road_speeds" else help_of(name)
        body = column(row(widget, reset, stretched=[0]), Note(hint, "hint"), note)
        body.layout().setSpacing(0)
        reset.hide()
        self._grid.addWidget(label, line, 0, Qt.AlignmentFlag.AlignTop)
        self._grid.addWidget(body, line, 1)
        self._rows[name] = _Row(group, label, reset, body, f"{_words(name)} {group.text().casefold()}")
        self.places[name] = Place(widget, note)

    def _filter(self) -> None:
        wanted, is_narrowed = self._search.text().casefold().split(), self._only_changed.isChecked()
        groups = set()
        for name, each in self._rows.items():
            is_shown = all(word in each.words for word in wanted) and (not is_narrowed or name in self._changed)
            each.label.setVisible(is_shown)
            each.body.setVisible(is_shown)
            groups |= {each.group} if is_shown else set()
        for each in self._rows.values():
            each.group.setVisible(each.group in groups)
        found = [name for name in self._links if wanted and all(word in _words(name) for word in wanted)]
        for name, link in self._links.items():
            link.setVisible(name in found)
        self._nothing.say("" if groups or found else tr("No setting fits."))


def _words(name: str) -> str:
    """A setting's label, its help, and its name as the command and Python have it."""
    return f"{label_of(name)} {help_of(name)} {name} --{name.replace('_', '-')}".casefold()
