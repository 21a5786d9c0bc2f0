"""Clips the joined lines to the study area and gives each stretch its w."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...geometry import polyline, shapes
from ...geometry.network import TOUCH_M
from ...geometry.segments import Segments
from ...model.overrides import Overrides
from ...model.results import Crossing
from . import crossings as finder
from .crossings import SNAP_M, LinePositions
from .join import JoinedBarrier, Linework
from .stretches import measure
from .strokes import GAP_M


@dataclass(frozen=True, eq=False)
class Stretch:
    """A piece of barrier with one w, infinite where no crossing is known.

    `beyond` holds the line's real course on from either end, where that end leaves the study area.
    `gates` are the crossings on it and on those continuations.
    `at_grade` marks a road with junctions at street level.
    """

    xy: np.ndarray
    name: str
    w: float
    forced: str
    gates: np.ndarray
    beyond: tuple[np.ndarray, ...] = ()
    at_grade: bool = False
    drawn: bool = False

    def grade(self, max_detour: float) -> str:
        """The stretch's grade under this w̄: must, may or ignore. This is the rule for what must divide."""
        return self.forced or ("must" if self.w >= max_detour and not self.at_grade else "may")

    def is_forced(self, max_detour: float) -> bool:
        """Whether it must divide because the planner drew it or graded it so, and not by its w alone."""
        return self.grade(max_detour) == "must" and (self.drawn or bool(self.forced))

    @property
    def hinders_walking(self) -> bool:
        """Whether a stop is better served from its own side of this line, even where it need not divide."""
        return self.forced == "must" or (self.w > 0 and self.forced != "ignore")


@dataclass(frozen=True, eq=False)
class Grading:
    """The barriers in graded stretches, with their crossings. `body` is the area of the polygon barriers."""

    stretches: list[Stretch]
    crossings: tuple[Crossing, ...]
    body: Any
    stray_crossings: int

    @cached_property
    def segments(self) -> Segments:
        return Segments.of([stretch.xy for stretch in self.stretches])

    def walls(self, max_detour: float) -> Segments:
        """The segments of the must-divide stretches."""
        must = np.array([stretch.grade(max_detour) == "must" for stretch in self.stretches], dtype=bool)
        return self.segments.where(must[self.segments.owner])


def measure_stretches(
    linework: Linework, area: Any, margin: float, points: np.ndarray | None, roads: Segments, overrides: Overrides
) -> Grading:
    """The joined lines clipped to the area, and cut into stretches that each have a w.

    A line that ends within `margin` of the area's edge is taken to leave the area.
    """
    edge = Segments.of(shapes.rings(area))
    lines = _drawn_out(linework.lines, area, edge, margin)
    segments = Segments.of([line.xy for line in lines])
    blocks = np.array([line.blocks for line in lines], dtype=bool)

    def places(where: Any) -> tuple[LinePositions, int]:
        feet = finder.snapped(segments, where, linework.body, blocks)
        found = LinePositions(segments.owner[feet.segment], segments.station(feet.segment, feet.along_segment))
        return found, len(where) - len(np.unique(feet.query))

    given, strays = places(() if points is None else points)
    added, removed = places(overrides.added_crossings)[0], places(overrides.removed_crossings)[0]
    edited = set(added.line.tolist()) | set(removed.line.tolist())
    marked, by_road = LinePositions.joined(given, added), finder.by_roads(segments, roads)
    known = points is not None or len(roads) > 0
    spans = _spans_inside(lines, segments, area, edge)
    free = _free_ends(lines, segments, blocks, edge)

    stretches: list[Stretch] = []
    crossings: list[Crossing] = []
    for index, line in enumerate(lines):
        if not spans[index]:
            continue
        measured = index in edited or (line.w is None and not line.must)
        # Streets cross a drawn line only once the planner has it measured.
        streets = by_road.on(index) if measured or not line.must else np.empty(0)
        along, is_road = _distinct(marked.on(index), streets, removed.on(index))
        size = polyline.length(line.xy)
        fences = [0.0, *(fence for span in spans[index] for fence in span), size]
        for number, (start, end) in enumerate(spans[index]):
            cuts = [(start, end, math.inf if line.w is None else line.w)]
            if measured and (known or index in edited):
                inside = along[(along >= start) & (along <= end)] - start
                ends = (start == 0 and bool(free[2 * index]), end == size and bool(free[2 * index + 1]))
                cuts = [(start + low, start + high, w) for low, high, w in measure(end - start, inside, ends)]
            for part, (low, high, w) in enumerate(cuts):
                xy = polyline.between(line.xy, low, high)
                first = fences[2 * number] if part == 0 else low
                last = fences[2 * number + 3] if part == len(cuts) - 1 else high
                beyond = [polyline.between(line.xy, first, low)[::-1]] if first < low - TOUCH_M else []
                beyond += [polyline.between(line.xy, high, last)] if last > high + TOUCH_M else []
                name = line.name or (linework.name_of(xy) if line.w is None and not line.must else "")
                mine = (along >= first - TOUCH_M) & (along <= last + TOUCH_M)
                forced = "must" if line.must and not measured else line.grade
                gates = polyline.at(line.xy, along[mine])
                stretches.append(Stretch(xy, name, w, forced, gates, tuple(beyond), line.at_grade, line.must))
                shown = (along >= low) & ((along < high) if part < len(cuts) - 1 else (along <= high))
                shown &= measured | ~is_road
                for (x, y), road in zip(polyline.at(line.xy, along[shown]).tolist(), is_road[shown]):
                    crossings.append(Crossing(x, y, name, "road" if road else "point"))
    return Grading(_forced(stretches, overrides), tuple(crossings), linework.body, strays)


def _drawn_out(lines: list[JoinedBarrier], area: Any, edge: Segments, margin: float) -> list[JoinedBarrier]:
    tips = np.array([line.xy[end] for line in lines for end in (0, -1)]).reshape(-1, 2)
    feet = edge.within(tips, margin + GAP_M).best()
    feet = feet.where(shapes.contains(area, tips)[feet.query] & (feet.distance > TOUCH_M / 10))
    # An end that meets another line stops there.
    segments = Segments.of([line.xy for line in lines])
    met = segments.within(tips[feet.query], TOUCH_M)
    taken = set(feet.query[met.query[segments.owner[met.segment] != feet.query[met.query] // 2]].tolist())
    drawn = list(lines)
    for tip, foot in zip(feet.query.tolist(), feet.xy):
        line = drawn[tip // 2]
        if tip in taken or (tips[tip] == tips[tip ^ 1]).all():
            continue
        from_tip, reach = line.xy[::-1] if tip % 2 else line.xy, 2 * (margin + GAP_M)
        ahead = tips[tip] + reach * polyline.heading_out(from_tip)
        hits = edge.meetings(tips[tip][None], ahead[None]).along_query
        # A stub that has only just come in would be tied back on itself.
        if len(hits) == 0 and _touches(edge, polyline.between(from_tip, 0, reach)):
            continue
        end = tips[tip] + hits.min() * (ahead - tips[tip]) if len(hits) else foot
        drawn[tip // 2] = replace(line, xy=np.vstack([line.xy, end] if tip % 2 else [end, line.xy]))
    return drawn


def _touches(edge: Segments, xy: np.ndarray) -> bool:
    return len(edge.meetings(xy[:-1], xy[1:], TOUCH_M).query) > 0


def _spans_inside(
    lines: list[JoinedBarrier], segments: Segments, area: Any, edge: Segments
) -> list[list[tuple[float, float]]]:
    met = edge.meetings(segments.a, segments.b, TOUCH_M / 10)
    cuts = LinePositions(segments.owner[met.query], segments.station(met.query, met.along_query))
    pieces = []
    for index, line in enumerate(lines):
        size = polyline.length(line.xy)
        inner = cuts.on(index)
        fences = np.concatenate([[0.0], inner[(inner > TOUCH_M / 10) & (inner < size - TOUCH_M / 10)], [size]])
        middles = polyline.at(line.xy, (fences[1:] + fences[:-1]) / 2)
        pieces += [(index, a, b, xy) for a, b, xy in zip(fences[:-1], fences[1:], middles) if b - a > 10 * TOUCH_M]
    spans: list[list[tuple[float, float]]] = [[] for _ in lines]
    inside = shapes.contains(area, np.array([piece[3] for piece in pieces]).reshape(-1, 2))
    for (index, start, end, _), keep in zip(pieces, inside):
        if keep:
            spans[index].append((float(start), float(end)))
    return spans


def _free_ends(lines: list[JoinedBarrier], segments: Segments, blocks: np.ndarray, edge: Segments) -> np.ndarray:
    """Whether a van can go round each end: not if it meets another barrier, its own line or the area's edge."""
    tips = np.array([line.xy[end] for line in lines for end in (0, -1)]).reshape(-1, 2)
    size = np.array([polyline.length(line.xy) for line in lines])
    feet = segments.within(tips, GAP_M)
    own, other = feet.query // 2, segments.owner[feet.segment]
    along = segments.station(feet.segment, feet.along_segment)
    round_the_bend = np.where(feet.query % 2, size[own] - along, along) > 4 * GAP_M
    free = np.ones(len(tips), dtype=bool)
    free[feet.query[np.where(own == other, round_the_bend, blocks[other])]] = False
    free[edge.within(tips, TOUCH_M).query] = False
    return free


def _distinct(marked: np.ndarray, by_road: np.ndarray, removed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One line's crossings in order, and whether each is known from a road alone."""
    along = np.concatenate([marked, by_road])
    chosen = np.array([min(group) for group in finder.groups(np.zeros(len(along)), along)], dtype=np.int64)
    for place in removed:
        gaps = np.abs(along[chosen] - place)
        if len(gaps) and gaps.min() <= SNAP_M / 2:
            chosen = np.delete(chosen, gaps.argmin())
    return along[chosen], chosen >= len(marked)


def _forced(stretches: list[Stretch], overrides: Overrides) -> list[Stretch]:
    if not overrides.grades:
        return stretches
    segments = Segments.of([stretch.xy for stretch in stretches])
    feet = segments.within(np.array([remark[:2] for remark in overrides.grades], dtype=float), SNAP_M).best()
    stretches = list(stretches)
    for remark, index in zip(feet.query, segments.owner[feet.segment]):
        stretches[index] = replace(stretches[index], forced=overrides.grades[remark][2])
    return stretches
