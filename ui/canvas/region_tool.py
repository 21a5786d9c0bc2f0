"""The one map tool for regions, borders and lines."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

import numpy as np
from qgis.core import QgsPointXY
from qgis.gui import QgsMapTool
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtGui import QCursor, QKeySequence
from qgis.PyQt.QtWidgets import QInputDialog

from ...solver.language import tr
from ...solver.planning.review.review import Proposal
from ..actions.region_edits import RegionEdits
from ..state.reviewed import Reviewed
from .gestures import ChooseCut, DrawCut, Gesture, PickPartner, Pointer
from .region_menu import RegionMenu
from .sketch import Sketch

REACH_PIXELS = 9
# What fills less of the view than this is too small to work on with the pointer.
_LEAST_OF_THE_VIEW = 0.4


class RegionTool(QgsMapTool):
    """A click opens the menu of what lies there. Some of its entries go on as a gesture, until it is done.

    `add_line` adds to the menu the barrier that is near a point, if there is one.
    """

    def __init__(self, edits: RegionEdits, canvas: Any, add_line: Callable[[RegionMenu, QgsPointXY], None]) -> None:
        super().__init__(canvas)
        self.setObjectName("region_tool")
        self._edits, self._bench, self._add_line = edits, edits.bench, add_line
        self._sketch = Sketch(canvas, self)
        self._menu = RegionMenu(edits, self._sketch, canvas)
        self.gesture: Gesture | None = None
        self._pointer: Pointer | None = None
        # Of many moves in a row, only the last is worked out.
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self._draw)
        # The extents before and after we zoomed in.
        self._views: tuple[Any, Any] | None = None
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.activated.connect(edits.catch_up)
        self.deactivated.connect(self._end)
        self._bench.updated.connect(self._end_if_outdated)

    def shut_down(self) -> None:
        self._end()
        self._sketch.shut_down()
        self._menu.setParent(None)
        self._menu.deleteLater()

    def begin(self, what: str, number: int) -> None:
        """Start on a region what takes more than a click: join, choose, draw or name."""
        self._edits.when_ready(partial(self._begin, what, number))

    def canvasMoveEvent(self, event: Any) -> None:
        if self.gesture is not None:
            self._pointer = self._pointer_of(event)
            self._soon.start(0)

    def canvasReleaseEvent(self, event: Any) -> None:
        point = QgsPointXY(event.mapPoint())
        if self.gesture is None:
            self._edits.when_ready(partial(self._open_menu, point, QCursor.pos()))
        elif (pointer := self._pointer_of(event)) is not None:
            self._go_on(
                self.gesture.click(pointer)
                if event.button() == Qt.MouseButton.LeftButton
                else self.gesture.finish(pointer)
            )

    def keyPressEvent(self, event: Any) -> None:
        gesture, key = self.gesture, event.key()
        if gesture is None:
            if event.matches(QKeySequence.StandardKey.Undo):
                self._edits.undo()
            elif event.matches(QKeySequence.StandardKey.Redo):
                self._edits.redo()
        elif key == Qt.Key.Key_Escape:
            self._end()
            self._bench.said.emit(tr("Cancelled."), [])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._go_on(gesture.finish(None))
        elif key in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            gesture.step_back()
            self._draw()
            # Else QGIS goes on to delete the selected features.
            event.ignore()

    def _open_menu(self, point: QgsPointXY, at: Any, reviewed: Reviewed) -> None:
        review = reviewed.review
        self._sketch.use(reviewed.plane)
        self._menu.clear()
        if (xy := self._place(point)) is not None:
            if border := review.border_near(xy, self._sketch.metres(REACH_PIXELS, point)):
                self._menu.add_border(review, border, xy)
            if number := review.region_at(xy):
                self._menu.add_region(review, number, self.begin)
        self._add_line(self._menu, point)
        if self._menu.actions():
            self._menu.popup(at)

    def _begin(self, what: str, number: int, reviewed: Reviewed) -> None:
        if number not in reviewed.review.regions:
            return
        if what == "name":
            prompt, name = tr("Name of region {number:02d}:", number=number), reviewed.review.regions[number].name
            name, is_given = QInputDialog.getText(self.canvas().window(), tr("Name a region"), prompt, text=name)
            if is_given and reviewed is self._bench.reviewed:
                self._edits.name(reviewed, number, name)
        elif what == "choose":
            work, done = partial(reviewed.review.candidates, number), partial(self._offer, reviewed, number)
            self._bench.background.start("cuts", tr("Finding cuts"), work, done)
        else:
            self._start((PickPartner if what == "join" else DrawCut)(self._edits, reviewed, number))

    def _offer(self, reviewed: Reviewed, number: int, cuts: list[Proposal]) -> None:
        if cuts:
            self._start(ChooseCut(self._edits, reviewed, number, cuts))
        else:
            self._bench.said.emit(tr("No cut was found that has retailers on both sides. Try drawing one."), [])

    def _start(self, gesture: Gesture) -> None:
        canvas = self.canvas()
        if canvas.mapTool() is not self:
            canvas.setMapTool(self)
        self.gesture, self._pointer = gesture, None
        self._sketch.use(gesture.reviewed.plane)
        if (subject := gesture.subject()) is not None:
            self._bring_near(self._sketch.on_map(subject).boundingBox())
        canvas.setFocus()
        self._bench.said.emit(tr(gesture.hint), [])
        self._draw()

    def _bring_near(self, box: Any) -> None:
        view = self.canvas().extent()
        share = max(box.width() / view.width(), box.height() / view.height())
        if share < _LEAST_OF_THE_VIEW or not view.intersects(box):
            box.scale(1.6)
            self.canvas().setExtent(box)
            self._views = view, self.canvas().extent()
            self.canvas().refresh()

    def _go_on(self, is_over: bool) -> None:
        if is_over:
            self._end()
        else:
            self._draw()

    def _draw(self) -> None:
        self._sketch.clear()
        if self.gesture is not None:
            self._sketch.use(self.gesture.reviewed.plane)
            self.gesture.draw(self._sketch, self._pointer)

    def _end(self) -> None:
        self.gesture = None
        self._sketch.clear()
        # New regions are drawn anyway, and drawing the old ones first would only hold them up.
        if not self._bench.is_busy:
            self._zoom_back()

    def _zoom_back(self) -> None:
        """Go back to where the planner was before we zoomed in, unless they have moved the map since."""
        if self._views is not None and self.canvas().extent() == self._views[1]:
            self.canvas().setExtent(self._views[0])
            self.canvas().refresh()
        self._views = None

    def _end_if_outdated(self) -> None:
        if self.gesture is None or self.gesture.reviewed is not self._bench.reviewed:
            self._end()
            self._zoom_back()

    def _pointer_of(self, event: Any) -> Pointer | None:
        xy = self._place(event.mapPoint())
        return None if xy is None else Pointer(xy, self._sketch.choice_at(event.pixelPoint()))

    def _place(self, point: QgsPointXY) -> np.ndarray | None:
        xy = self._sketch.on_plane(point)[0]
        return xy if np.isfinite(xy).all() else None
