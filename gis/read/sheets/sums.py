"""Tells a row that sums up the others from a retailer who happens to be called Total."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..cells.grid import Rows
from ..numbers import as_text, number
from ..table import folded, is_blank

_COUNT = r"( *[:(].*| *[0-9]+ *(shops|rows|stores|customers|家|户|条|行|件)?)?"
# No shop has one of these names.
_ALWAYS = re.compile(
    r"((grand|sub|sous)[- ]?totale?s?|totals|total g[eé]n[eé]ral|(gesamt|zwischen|end)(summe|ergebnis)|insgesamt|итого"
    r"|всего|razem|celkem|toplam|[合总總小共総] *[计計]|(本页|.* )[合小][计計]|.*汇总|합 *계|총 *계|소 *계)" + _COUNT
)
_PERHAPS = re.compile(r"(.* )?(total[et]?|totaal|sum|summe|summa|suma|somme|soma|gesamt\w*|ergebnis)" + _COUNT)


def is_called_a_sum(cell: Any) -> bool:
    return bool(_ALWAYS.fullmatch(text := folded(cell)[:200]) or _PERHAPS.fullmatch(text))


def sums_of_coordinates(body: Rows, xy: np.ndarray | None) -> list[int]:
    """The rows whose place is no place, because a sum was dragged across the columns of coordinates too."""
    if xy is None or np.isnan(xy).all():
        return []
    sizes = np.abs(xy).clip(max=1e15)
    far = np.flatnonzero((sizes > 1.8 * np.nanmedian(sizes, axis=0)).all(axis=1))
    return [index for index in far.tolist() if any(map(is_called_a_sum, body[index][1]))]


def sum_rows(body: Rows, is_placed: Sequence[bool], mark: str) -> list[int]:
    """The indexes of the rows that are sums. A row with a place is never one."""
    found: list[int] = []
    last_placed = max((index for index, placed in enumerate(is_placed) if placed), default=-1)
    sums = _RunningSums(body, mark)
    for index in (index for index, placed in enumerate(is_placed) if not placed):
        cells = body[index][1]
        values = {column: value for column, cell in enumerate(cells) if not math.isnan(value := number(cell, mark))}
        texts = [as_text(cell) for k, cell in enumerate(cells) if not is_blank(cell) and k not in values]
        labels = [folded(text)[:200] for text in texts if text.strip("-–—/ ") and not text.startswith("=")]
        is_at_the_end = index > last_placed
        if labels and _ALWAYS.fullmatch(labels[0]):
            is_sum = True
        elif labels and _PERHAPS.fullmatch(labels[0]):
            is_bare = len(labels) == 1 and not _PERHAPS.sub(r"\1", labels[0])
            is_sum = sums.match(index, values) or (is_at_the_end and is_bare and sums.could_be_stale(values))
        else:
            is_sum = not labels and index == len(body) - 1 > 1 and sums.match(index, values)
        if is_sum:
            found.append(index)
            sums.skip(index)
    return found


class _RunningSums:
    """Each column's sum over the rows so far, and over those since the last row that was a sum."""

    def __init__(self, body: Rows, mark: str) -> None:
        self._body, self._mark, self._next = body, mark, 0
        width = len(body[0][1]) if body else 0
        self._whole, self._part, self._largest = [0.0] * width, [0.0] * width, [0.0] * width
        self._count = 0

    def _advance(self, index: int) -> None:
        for _, cells in self._body[self._next : index]:
            self._count += 1
            for column, cell in enumerate(cells):
                if not math.isnan(value := number(cell, self._mark)):
                    self._whole[column] += value
                    self._part[column] += value
                    self._largest[column] = max(self._largest[column], value)
        self._next = max(index, self._next)

    def skip(self, index: int) -> None:
        self._advance(index)
        self._part, self._next = [0.0] * len(self._part), index + 1

    def match(self, index: int, values: dict[int, float]) -> bool:
        """Whether one of a row's values is the sum of its column. An id of 3 under 1 and 2 proves nothing."""
        self._advance(index)
        return any(
            value != 0 and value != self._count + 1 and math.isclose(value, total, rel_tol=1e-4)
            for column, value in values.items()
            for total in (self._whole[column], self._part[column])
        )

    def could_be_stale(self, values: dict[int, float]) -> bool:
        """Whether a row that adds up to nothing may still be a sum: one of rows since edited, or of a formula."""
        others = {column: value for column, value in values.items() if value != self._count + 1}
        if not values:
            return any(as_text(cell).startswith("=") for cell in self._body[self._next][1])
        return any(value > 1.5 * self._largest[column] or value == self._count for column, value in others.items())
