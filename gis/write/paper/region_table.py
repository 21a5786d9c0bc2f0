"""The table of regions beside the wall map."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from qgis.PyQt.QtCore import QRectF

from ....solver.language import later, tr
from .page import GREY, Page, Type

# Each figure's field, heading and format. With many regions, only the first two stay.
_FIGURES = (
    ("retailers", later("Retailers"), ",d"),
    ("vehicles", later("Vehicles"), ",d"),
    ("demand", later("Demand"), ",.8g"),
    ("area_km2", later("km²"), ",.1f"),
)
# The type's size and the blocks side by side, from the roomiest to the tightest.
_LAYOUTS = ((10, 1), (9, 1), (8, 1), (8, 2), (7, 2), (6.5, 3))
_GAP, _SWATCH, _LEADING = 2.5, 4.0, 1.15
_WIDEST_NAME = 62.0


class RegionTable:
    """The regions' colours, numbers, names and figures, with their totals, fitted to a height."""

    def __init__(
        self, page: Page, regions: Sequence[Mapping[str, Any]], height: float, vehicles: int | None = None
    ) -> None:
        """`vehicles` is the plan's total, which is less than the sum where some serve several regions."""
        self._page = page
        for size, blocks in _LAYOUTS:
            self._look = Type(size)
            # Each block has a heading.
            self._room = int(height / (_LEADING * self._look.line)) - 1
            if len(regions) + 1 <= blocks * self._room:
                break
        figures = [each for each in _FIGURES[: 4 if blocks == 1 else 2] if any(one[each[0]] for one in regions)]

        def row(colour: str, label: str, among: Sequence[Mapping[str, Any]]) -> tuple[str, list[str]]:
            sums = (format(sum(each[field] or 0 for each in among), code) for field, _, code in figures)
            return colour, [page.shortened(label, self._look, _WIDEST_NAME / blocks + 6), *sums]

        shown = regions if len(regions) < blocks * self._room else regions[: blocks * self._room - 2]
        self._rows = [row(each["colour"], f"{each['region']:02d} {each.get('name') or ''}", [each]) for each in shown]
        if rest := regions[len(shown) :]:
            self._rows.append(row("", tr("{count:,} more", count=len(rest)), rest))
        totals = {field: sum(each[field] or 0 for each in regions) for field, _, _ in figures}
        self._rows.append(row("", tr("Total"), [totals | ({"vehicles": vehicles} if vehicles else {})]))
        self._heading = [tr("Region"), *(tr(heading) for _, heading, _ in figures)]
        bold = self._look._replace(bold=True)
        columns = zip(self._heading, *(cells for _, cells in self._rows))
        self._widths = [max(page.measure(text, bold) for text in column) + _GAP for column in columns]
        self._room = math.ceil(len(self._rows) / blocks)
        self._block = _SWATCH + 1.5 + sum(self._widths) - _GAP
        self.width = blocks * (self._block + 2 * _GAP) - 2 * _GAP

    def draw(self, left: float, top: float) -> None:
        step = _LEADING * self._look.line
        for block, start in enumerate(range(0, len(self._rows), self._room)):
            x = left + block * (self._block + 2 * _GAP)
            for line, (colour, cells) in enumerate([("", self._heading), *self._rows[start : start + self._room]]):
                self._draw_row(x, top + line * step, colour, cells)

    def _draw_row(self, left: float, top: float, colour: str, cells: Sequence[str]) -> None:
        page, look = self._page, self._look._replace(bold=not colour)
        if colour:
            # As pale as the region is on the map.
            page.box(QRectF(left, top + 0.15 * look.line, _SWATCH, 0.7 * look.line), f"#78{colour[1:]}", GREY, 0.1)
        x = left + _SWATCH + 1.5
        for index, (text, width) in enumerate(zip(cells, self._widths)):
            page.text(x + (width - _GAP if index else 0), top, text, look, 1 if index else 0)
            x += width
        level = top + (1 + _LEADING) / 2 * look.line
        page.line([(left, level), (left + self._block, level)], width=0.1 if colour else 0.3)
