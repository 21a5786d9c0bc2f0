"""Places the tags on a printed map, so that none covers another. QGIS would leave out those that collide."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF

from .page import INK, Page, Type

_GAP_MM = 0.3
_STEP_MM = 1.5
_DIRECTIONS = 16


class Tag(NamedTuple):
    """A few words in a box, about the place `at`."""

    text: str
    look: Type
    outline: str
    at: tuple[float, float]
    rect: QRectF
    fill: str


class Tags:
    """The tags of one map. Each takes the free spot nearest to its place, and points there if it is not on it."""

    def __init__(self, page: Page, frame: QRectF, kept_free: Sequence[QRectF] = ()) -> None:
        self._page, self._frame = page, frame
        self._taken = np.array([rect.getCoords() for rect in kept_free]).reshape(-1, 4)
        self.placed: list[Tag] = []

    def keep_free(self, places: np.ndarray, radius: float) -> None:
        self._taken = np.vstack([self._taken, np.hstack([places - radius, places + radius])])

    def add(self, text: str, look: Type, outline: str, at: Sequence[float], reach: float, fill: str = "white") -> bool:
        """Place a tag within `reach` millimetres of a place. False if there is no room."""
        size = np.array([max(self._page.measure(text, look) + 1.6, look.line), look.line])
        angles = np.arange(_DIRECTIONS) * 2 * math.pi / _DIRECTIONS
        ring = np.column_stack([np.sin(angles), -np.cos(angles)])
        left, top, right, bottom = self._frame.getCoords()
        near = self._taken[(np.abs(self._taken[:, :2] - at) < reach + size + 60).all(axis=1)]
        for distance in np.arange(0, reach + size[0] / 2, _STEP_MM).tolist():
            low = at + distance * ring - size / 2
            high = low + size
            free = (low >= (left, top)).all(axis=1) & (high <= (right, bottom)).all(axis=1)
            apart = (low[:, None] >= near[:, 2:] + _GAP_MM) | (high[:, None] <= near[:, :2] - _GAP_MM)
            for index in np.flatnonzero(free & apart.any(axis=2).all(axis=1)):
                self._taken = np.vstack([self._taken, [*low[index], *high[index]]])
                self.placed.append(Tag(text, look, outline, (at[0], at[1]), QRectF(*low[index], *size), fill))
                return True
        return False

    def draw(self) -> None:
        for tag in self.placed:
            if not tag.rect.contains(QPointF(*tag.at)):
                self._page.line([tag.at, (tag.rect.center().x(), tag.rect.center().y())], INK, 0.18)
                self._page.box(QRectF(tag.at[0] - 0.35, tag.at[1] - 0.35, 0.7, 0.7), INK, radius=0.35)
        for tag in self.placed:
            self._page.box(tag.rect, tag.fill, tag.outline, 0.3, 1.2)
            self._page.text(tag.rect.center().x(), tag.rect.top(), tag.text, tag.look, 0.5)
