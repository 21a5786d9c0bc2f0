"""Splits a too-big region along the best line that there is."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...geometry import polyline, shapes
from ...geometry.network import split_at
from ...geometry.segments import Segments
from ...model.results import Cut, Split
from ..grade.grading import Grading
from ..survey.owners import STRAIGHT, STREET
from .candidates import Candidate, CutGraph
from .cut import DraftRegion, cut

# A metre of cut costs from 1 to 2 along a barrier or main road, by its w.
_STREET_PRICE = 3.0
_STRAIGHT_PRICE = 12.0
_LONGEST_STUB_M = 300.0
_DIRECTIONS = 12
_MOST_LINES = 3


@dataclass(frozen=True, eq=False)
class Splitter:
    """Splits too-big regions, under one w̄. It holds all the lines that they can be split along."""

    grading: Grading
    streets: Segments
    max_detour: float

    def split(
        self, draft: DraftRegion, points: np.ndarray, allowed: float
    ) -> tuple[list[DraftRegion], Segments] | None:
        """The halves and the cut between them; None if all the retailers stand on one spot."""
        tried: list[tuple[str, Candidate]] = []
        taken = self._choose(draft, points[draft.members], allowed, tried)
        if taken is None:
            return None
        ring = taken.graph.ring
        holes = shapes.rings(draft.geometry)[1:]
        halves = cut(draft, [*ring.paths(), *holes, taken.xy], points, keep_empty=True)
        if len(halves) < 2:
            return None
        cuts = [self._described(kind, each, "uneven", draft) for kind, each in tried if each is not taken]
        kind = next(kind for kind, each in tried if each is taken)
        cuts.append(self._described(kind, taken, "balanced" if taken.difference <= allowed else "most_even", draft))
        splits = (*draft.splits, Split(len(draft.members), allowed, tuple(cuts)))
        return [replace(half, splits=splits) for half in halves], _outside_holes(taken.segments(), draft)

    def options(self, polygon: Any, points: np.ndarray, allowed: float) -> Iterator[Cut]:
        """Cuts of every kind for the planner to choose among: the most even lines, any of them, and the best paths."""
        draft = DraftRegion(polygon, np.arange(len(points)))
        for kind, candidates in self._offers(draft, points, allowed, any_line=True):
            for each in sorted(candidates, key=lambda each: each.difference)[:_MOST_LINES]:
                yield replace(self._described(kind, each, "", draft), geometry=shapes.line(each.xy))

    def grades_near(self, draft: DraftRegion) -> np.ndarray:
        """All of w̄ that this region's split depends on."""
        owners = self.grading.segments.owner[self.grading.segments.touching_box(draft.geometry.bounds)]
        return self._may[np.unique(owners)]

    def _choose(
        self, draft: DraftRegion, points: np.ndarray, allowed: float, tried: list[tuple[str, Candidate]]
    ) -> Candidate | None:
        for kind, candidates in self._offers(draft, points, allowed):
            for candidate in candidates:
                # A network's best path may be one of the single lines again.
                if not any(
                    np.array_equal(candidate.xy[[0, -1]], each.xy[[0, -1]]) and candidate.n1 == each.n1
                    for _, each in tried
                ):
                    tried.append((kind, candidate))
                    if candidate.difference <= allowed:
                        return candidate
            evenest = min((each for _, each in tried), key=lambda each: each.difference, default=None)
            if evenest and (kind == "straight" or (kind != "line" and 4 * evenest.n2 >= len(points))):
                return evenest
        return None

    def _offers(
        self, draft: DraftRegion, points: np.ndarray, allowed: float, any_line: bool = False
    ) -> Iterator[tuple[str, list[Candidate]]]:
        polygon = draft.geometry
        lines = self._lines.where(self._lines.touching_box(polygon.bounds))
        graph = CutGraph.of(polygon, lines, points)
        singles = list(graph.single_lines(self._may[graph.owner] | any_line))
        singles.sort(key=lambda each: (-self._w[graph.owner[each.edges[0]]], each.difference))
        yield "line", singles

        outline = Segments.of(shapes.rings(polygon)[:1])
        dead_ends = graph.network.xy[(graph.network.degree() == 1) & ~graph.is_rim]
        stubs = _stubs(dead_ends, outline)
        yield "chain", self._path(graph.with_lines(stubs) if len(stubs) else graph, allowed)

        streets = self.streets.where(self.streets.touching_box(polygon.bounds))
        streets = streets.where(shapes.contains(polygon, streets.a) | shapes.contains(polygon, streets.b))
        if len(streets):
            # Streets stop at a river's bank, short of the border in its middle.
            ring = shapes.vertices(polygon.exterior)
            posts = polyline.at(ring, np.arange(0, polyline.length(ring), max(100.0, polygon.length / 400)))
            feet = streets.nearest(posts)
            feet = feet.where((feet.distance < _LONGEST_STUB_M) & (feet.distance > 0.01))
            quays = Segments(feet.xy, posts[feet.query], np.full(len(feet.query), STRAIGHT))
            yield "streets", self._path(graph.with_lines(Segments.joined(streets, stubs, quays)), allowed)

        graph = CutGraph.of(polygon, _median_lines(points, polygon.length), points)
        straights = list(graph.single_lines(np.ones(len(graph.owner), dtype=bool)))
        straights.sort(key=lambda each: (max(each.difference - allowed, 0), polyline.length(each.xy)))
        graph.owner[:] = STRAIGHT
        yield "straight", straights[:1]

    def _path(self, graph: CutGraph, allowed: float) -> list[Candidate]:
        price = np.where(graph.owner == STREET, _STREET_PRICE, _STRAIGHT_PRICE)
        on_line = graph.owner >= 0
        w = np.where(self._may, np.minimum(self._w, 1e9), np.inf)[graph.owner[on_line]]
        price[on_line] = 2 - np.minimum(w / max(w[np.isfinite(w)].max(initial=0.0), 1.0), 1.0)
        candidate = graph.path(price, allowed)
        return [candidate] if candidate else []

    def _described(self, kind: str, candidate: Candidate, verdict: str, draft: DraftRegion) -> Cut:
        owners = candidate.graph.owner[candidate.edges]
        names = dict.fromkeys(self.grading.stretches[owner].name for owner in owners[owners >= 0].tolist())
        geometry = shapes.line(candidate.xy)
        if draft.geometry.interiors:
            geometry = geometry.intersection(draft.geometry)
        return Cut(geometry, " – ".join(filter(None, names)), kind, candidate.n1, candidate.n2, verdict)

    @cached_property
    def _w(self) -> np.ndarray:
        return np.array([stretch.w for stretch in self.grading.stretches])

    @cached_property
    def _may(self) -> np.ndarray:
        return np.array([stretch.grade(self.max_detour) == "may" for stretch in self.grading.stretches], dtype=bool)

    @cached_property
    def _lines(self) -> Segments:
        usable = np.array([stretch.forced != "ignore" for stretch in self.grading.stretches], dtype=bool)
        return self.grading.segments.where(usable[self.grading.segments.owner])


def _stubs(dead_ends: np.ndarray, outline: Segments) -> Segments:
    feet = outline.within(dead_ends, _LONGEST_STUB_M).best()
    return Segments(dead_ends[feet.query], feet.xy, np.full(len(feet.query), STRAIGHT))


def _median_lines(points: np.ndarray, reach: float) -> Segments:
    """In each direction, lines between retailers: the one that halves them, and others for a crooked region."""
    starts, ends = [], []
    for angle in np.arange(_DIRECTIONS) * np.pi / _DIRECTIONS:
        normal = np.array([np.cos(angle), np.sin(angle)])
        along = np.array([-normal[1], normal[0]]) * reach
        depth = np.sort((points - points[0]) @ normal)
        gaps = np.flatnonzero(np.diff(depth) > 1e-3)
        if len(gaps) == 0:
            continue
        for gap in {gaps[np.abs(gaps + 1 - share * len(points)).argmin()] for share in (0.5, 0.35, 0.65)}:
            middle = points[0] + normal * (depth[gap] + depth[gap + 1]) / 2
            starts.append(middle - along)
            ends.append(middle + along)
    return Segments(np.reshape(starts, (-1, 2)), np.reshape(ends, (-1, 2)), np.arange(len(starts)))


def _outside_holes(segments: Segments, draft: DraftRegion) -> Segments:
    if not draft.geometry.interiors:
        return segments
    met = Segments.of(shapes.rings(draft.geometry)[1:]).meetings(segments.a, segments.b)
    network = split_at(segments, met.query, met.along_query)
    pieces = Segments(network.xy[network.u], network.xy[network.v], segments.owner[network.source])
    return pieces.where(shapes.contains(draft.geometry, (pieces.a + pieces.b) / 2))
