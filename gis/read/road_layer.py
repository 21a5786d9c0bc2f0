"""A layer of roads, as a map that is read window by window."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from qgis.core import QgsRectangle

from ...solver.cache import StageCache
from ...solver.dividing.survey.road_map import RoadMap
from ...solver.dividing.survey.window import LEAST_MARGIN_M, Window
from ...solver.findings import Finding
from ...solver.model.roads import Road
from ...solver.progress import Progress
from ..crs.local_plane import LocalPlane, metres_a_unit
from ..crs.projection import Projection
from .layers.parts import SAMPLE_SIZE
from .options import ReadOptions
from .roads import read_roads, speed_clues
from .table import Table

# A printed map shows up to half the ground's size more on each side, and then fills a page of another shape.
_PRINTED_SHARE = 1.5


class RoadLayer(RoadMap[Table]):
    """One job's layer of roads. `table` has its CRS settled, and holds all its rows or else a sample."""

    def __init__(
        self, table: Table, plane: LocalPlane, options: ReadOptions, cache: StageCache, progress: Progress
    ) -> None:
        self._table, self._plane, self._options, self._progress = table, plane, options, progress
        key = table, plane, options.oneway_field, options.speed_field
        super().__init__(key, table.part_of or len(table.rows), speed_clues(table, options), cache)

    def behind(self, points: np.ndarray) -> Table:
        """The lines that a printed map of some of these points can show."""
        ground = Window.of(points)
        margin = _PRINTED_SHARE * max(ground.size) + LEAST_MARGIN_M
        return self._find(ground.grown(margin, margin) if self.is_large else None)[0]

    def _find(self, window: Window | None) -> tuple[Table, float]:
        table, box = self._table, None if window is None else self._box(window)
        if box is not None:
            near = [row for row, each in enumerate(table.geometries or ()) if each.boundingBoxIntersects(box)]
            if 2 * len(near) <= len(table.rows):
                part = table.only(near) if table.read_part is None else self._rows(box)
                return part, len(part.rows)
        return self._cache.get("all rows of roads", table, lambda: self._rows(None), keep=1), self.count

    def _rows(self, box: QgsRectangle | None) -> Table:
        table = self._table
        return table if table.read_part is None else replace(table.read_part(box, self._progress), crs=table.crs)

    def _read(self, found: Table, is_whole: bool) -> tuple[tuple[Road, ...], Sequence[Finding]]:
        rows = range(len(self._table.rows))
        sample = None if is_whole else self._table.only(list(rows[:: max(len(rows) // SAMPLE_SIZE, 1)]))
        roads, warnings = read_roads(found, self._plane, self._options, self._progress, sample)
        told = {warning.code for warning in self._table.warnings}
        return roads, [*(warning for warning in found.warnings if warning.code not in told), *warnings]

    def _box(self, window: Window) -> QgsRectangle | None:
        crs, local = self._table.crs, self._plane.local
        outward = Projection(local, crs) if local else Projection("", "", 1 / metres_a_unit(crs))
        box = window.moved(outward.points)
        return None if box is None else QgsRectangle(*box)
