"""The menu that a click on the map opens: all that can be done to the border, the region and the line there."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, Callable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QMenu, QWidgetAction

from ...gis.style.layers import ROLES
from ...solver.language import later, tr
from ...solver.planning.review.review import Review
from ...solver.planning.review.shared_borders import SharedBorder
from ..actions.region_edits import RegionEdits
from .sketch import BLUE, ORANGE, Sketch

_MOST_NEIGHBOURS = 4
_GRADES = {
    "": later("Grade it by its w"),
    "must": later("Must divide"),
    "may": later("May divide"),
    "ignore": later("Ignore it"),
}


class RegionMenu(QMenu):
    """The menu, filled afresh for each click. The regions that an entry is about are shaded while it is pointed at."""

    def __init__(self, edits: RegionEdits, sketch: Sketch, parent: Any) -> None:
        super().__init__(parent)
        self.setObjectName("line_menu")
        self._edits, self._sketch = edits, sketch
        self.aboutToHide.connect(sketch.clear)

    def add_border(self, review: Review, border: SharedBorder, xy: Sequence[float]) -> None:
        pair, label = (border.one, border.other), self._edits.label
        is_closure = review.is_closure(border, xy)
        self._heading(tr("Border of {one} and {other}", one=label(border.one), other=label(border.other)))
        text = _with_saving(tr("Remove this closure") if is_closure else tr("Join them"), border.saves)
        join = partial(self._edits.join, pair, xy, "open" if is_closure else "join")
        self._entry("remove_closure" if is_closure else "join_across", text, join, review, pair)

    def add_region(self, review: Review, number: int, begin: Callable[[str, int], None]) -> None:
        """`begin` starts what takes more than this click: join, choose, draw or name."""
        region = review.regions[number]
        vehicles = review.loads.vehicles(region.retailers)
        figures = [tr("Retailers: {count:,}", count=len(region.retailers))]
        figures += [] if vehicles is None else [tr("Vehicles: {count:,}", count=vehicles)]
        # A click on a border has said which neighbour is meant.
        neighbours = [] if self.actions() else review.neighbours(number)[:_MOST_NEIGHBOURS]
        self._heading(" · ".join([self._edits.label(number), *figures]))
        for other in neighbours:
            text = _with_saving(tr("Join with {region}", region=self._edits.label(other)), review.saved(number, other))
            self._entry(f"join_{other}", text, partial(self._edits.join, (number, other)), review, (number, other))
        for name, text, is_possible in (
            ("join", tr("Join with another region…"), len(review.regions) > 1),
            ("choose", tr("Split: choose a cut…"), len(region.retailers) > 1),
            ("draw", tr("Split: draw the cut…"), len(region.retailers) > 1),
            ("name", tr("Name…"), True),
        ):
            self._entry(f"begin_{name}", text, partial(begin, name, number), review, [number]).setEnabled(is_possible)

    def add_line(self, line: dict[str, Any], regrade: Callable[[str], None]) -> None:
        w = tr("No crossing is known") if line["w_m"] is None else f"w = {line['w_m']:,.0f} {tr('m')}"
        self._heading(" · ".join([line["name"] or tr("Unnamed line"), w, tr(ROLES[line["role"]])]))
        for grade, label in _GRADES.items():
            action = self._entry(f"grade_{grade or 'measured'}", tr(label), partial(regrade, grade))
            action.setCheckable(True)
            action.setChecked(grade == (line["forced"] or ""))

    def _heading(self, text: str) -> None:
        if self.actions():
            self.addSeparator()
        # A disabled entry would be too pale to read.
        label, action = QLabel(text), QWidgetAction(self)
        label.setTextFormat(Qt.TextFormat.PlainText)
        label.setStyleSheet("font-weight: bold; padding: 4px 8px")
        action.setDefaultWidget(label)
        self.addAction(action)

    def _entry(
        self, name: str, text: str, act: Callable[[], None], review: Review | None = None, about: Sequence[int] = ()
    ) -> Any:
        action = self.addAction(text.replace("&", "&&"))
        action.setObjectName(name)
        action.triggered.connect(lambda _: act())
        grounds = [review.regions[number].geometry for number in about] if review else []
        action.hovered.connect(partial(self._shade, grounds))
        return action

    def _shade(self, grounds: Sequence[Any]) -> None:
        self._sketch.clear()
        for ground, colour in zip(grounds if self.isVisible() else (), (BLUE, ORANGE)):
            self._sketch.shade(ground, colour)


def _with_saving(text: str, vehicles: int | None) -> str:
    if vehicles is None:
        return text
    return f"{text} ({tr('vehicles saved: {count}', count=vehicles) if vehicles else tr('saves no vehicle')})"
