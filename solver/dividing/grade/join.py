"""Joins the many pieces of each barrier into one line."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from shapely.geometry import Polygon, box
from shapely.ops import unary_union

from ...cache import StageCache, digest
from ...geometry import polyline, shapes
from ...geometry.network import TOUCH_M
from ...geometry.segments import Segments
from ...model.inputs import Barrier
from ...progress import Progress
from .axis import axis
from .strokes import GAP_M, strokes
from .thin import BUNDLE_M, thin

_SURROUNDINGS_M = 10_000.0
_SMALLEST_BODY_M2 = 400.0
_SMALLEST_ISLAND_M2 = 5_000.0


@dataclass(frozen=True, eq=False)
class JoinedBarrier:
    """One barrier as a single line. `w` is the user's figure, and `grade` the user's may or ignore, if any."""

    xy: np.ndarray
    name: str
    w: float | None
    must: bool
    at_grade: bool = False
    grade: str = ""

    @property
    def blocks(self) -> bool:
        return self.must or (self.w != 0 and self.grade != "ignore")


@dataclass(frozen=True, eq=False)
class Linework:
    """All the barriers, joined.

    `body` is the area of all polygon barriers. `named` holds the input's segments, owned by `names`.
    """

    lines: list[JoinedBarrier]
    body: Any
    named: Segments
    names: list[str]

    def name_of(self, xy: np.ndarray) -> str:
        """The name that most of the input along this path has."""
        points = polyline.at(xy, np.linspace(0, polyline.length(xy), 26)[1::2])
        reach = np.where(shapes.contains(self.body, points), 10 * BUNDLE_M, BUNDLE_M)
        feet = self.named.within(points, reach)
        # On a shared vertex all lines are equally near: let the name decide, not the input's order.
        feet = feet.best(np.round(feet.distance, 3) + self.named.owner[feet.segment] * 1e-9)
        votes = Counter(self.names[owner] for owner in self.named.owner[feet.segment].tolist())
        name, count = min(votes.items(), key=lambda vote: (-vote[1], vote[0]), default=("", 0))
        return name if 3 * count >= len(points) else ""


def join(barriers: Sequence[Barrier], bounds: Sequence[float], cache: StageCache, progress: Progress) -> Linework:
    """The barriers as single lines. Those far outside `bounds` are left out."""
    window = box(*bounds).buffer(_SURROUNDINGS_M, join_style=2)
    classes: dict[tuple[bool, bool, float, bool, str], list[Barrier]] = {}
    for barrier in barriers:
        w = -1.0 if barrier.w is None else float(barrier.w)
        own = "" if barrier.must else barrier.grade
        classes.setdefault((own != "ignore", barrier.must, w, barrier.at_grade, own), []).append(barrier)
    joined = []
    for grade in sorted(classes, reverse=True):
        progress.check()
        members = classes[grade]
        key = digest(grade, bounds, *(part for member in members for part in (member.name, member.geometry.wkb)))
        joined.append(cache.get("join", key, lambda: _join_class(members, window), 2000))  # noqa: B023 (called at once)
    body = unary_union([part.body for part in joined if not part.body.is_empty])
    measured = [part for part in joined if part.names]
    names = sorted({name for part in measured for name in part.names})
    named = [
        Segments(part.named.a, part.named.b, np.searchsorted(names, part.names)[part.named.owner]) for part in measured
    ]
    lines = _close_gaps([line for part in joined for line in part.lines], body)
    return Linework(lines, body, Segments.joined(Segments.of([]), *named), names)


def _join_class(barriers: list[Barrier], window: Any) -> Linework:
    """Join barriers of one grade. Those to be measured are joined whatever their names, and named afterwards."""
    w, must, at_grade = barriers[0].w, barriers[0].must, barriers[0].at_grade
    by_name = must or w is not None
    pieces: dict[str, list[np.ndarray]] = {}
    outlines: dict[str, list[np.ndarray]] = {}
    polygons = []
    for barrier in barriers:
        for part in shapes.parts(barrier.geometry, "LineString"):
            pieces.setdefault(barrier.name, []).extend(_near(part, window))
        for part in shapes.parts(barrier.geometry, "Polygon"):
            polygons.append(shapes.polygonal(shapes.polygonal(part).intersection(window)))
            outlines.setdefault(barrier.name, []).extend(shapes.rings(polygons[-1]))
    bodies = _bodies(polygons)
    body = unary_union(bodies)
    names = sorted((set(outlines) | set(() if by_name else pieces)) - {""})
    named = [(owner, xy) for owner, name in enumerate(names) for xy in pieces.get(name, []) + outlines.get(name, [])]
    segments = Segments.of([xy for _, xy in named])
    owners = np.array([owner for owner, _ in named], dtype=np.int64)
    linework = Linework([], body, Segments(segments.a, segments.b, owners[segments.owner]), names)

    axes = strokes([line for part in bodies for line in axis(part)])
    groups = pieces if by_name else {"": [xy for group in pieces.values() for xy in group]}
    others = [(name, xy) for name in sorted(groups) for xy in strokes(groups[name])]
    others.sort(key=lambda other: -round(polyline.length(other[1]), 3))
    ranked = [(linework.name_of(xy) if by_name else "", xy) for xy in axes] + others
    left = thin([xy for _, xy in ranked], len(axes), body)
    grade = "" if must else barriers[0].grade
    lines = [JoinedBarrier(xy, ranked[index][0], w, must, at_grade, grade) for index, xy in left]
    return replace(linework, lines=lines, body=unary_union([]) if grade == "ignore" else body)


def _near(line: Any, window: Any) -> list[np.ndarray]:
    xy = shapes.vertices(line)
    west, south, east, north = window.bounds
    if (xy >= (west, south)).all() and (xy <= (east, north)).all():
        return [xy]
    return [shapes.vertices(part) for part in shapes.parts(line.intersection(window), "LineString")]


def _bodies(polygons: list[Any]) -> list[Any]:
    if not polygons:
        return []
    # Growing and shrinking by a little seals the hairline cracks between a river's pieces.
    whole = unary_union([polygon.buffer(0.5, join_style=2) for polygon in polygons]).buffer(-0.5, join_style=2)
    return [
        Polygon(part.exterior, [hole for hole in part.interiors if Polygon(hole).area >= _SMALLEST_ISLAND_M2])
        for part in shapes.parts(whole, "Polygon")
        if part.area >= _SMALLEST_BODY_M2
    ]


def _close_gaps(lines: list[JoinedBarrier], body: Any) -> list[JoinedBarrier]:
    """Draw each end on to a line that it nearly meets, or to the axis of a polygon that it runs into."""
    if not lines:
        return lines
    segments = Segments.of([line.xy for line in lines])
    tips = np.array([line.xy[end] for line in lines for end in (0, -1)])
    size = np.array([polyline.length(line.xy) for line in lines])
    blocks = np.array([line.blocks for line in lines])
    reach = np.full(len(tips), GAP_M)
    shore = Segments.of(shapes.rings(body))
    wet = shapes.contains(body, tips)
    wet[shore.within(tips, GAP_M).query] = True
    reach[wet] = 25 * GAP_M

    feet = segments.within(tips, reach)
    own, other = feet.query // 2, segments.owner[feet.segment]
    along = segments.station(feet.segment, feet.along_segment)
    from_tip = np.where(feet.query % 2, size[own] - along, along)
    fits = (own != other) | ((from_tip > 4 * GAP_M) & (feet.distance <= GAP_M))
    fits &= (feet.distance <= GAP_M) | (shapes.contains(body, feet.xy) & ~shapes.contains(body, _middles(lines))[own])
    # A river that stops short of a railway is meant to meet it, even if a street is nearer.
    feet = feet.where(fits).best((feet.distance + GAP_M * (blocks[own] & ~blocks[other]))[fits])

    met = segments.meetings(segments.a, segments.b, TOUCH_M)
    crosser, crossed = segments.owner[met.query], segments.owner[met.segment]
    place = segments.station(met.query, met.along_query)
    overshoots = {(2 * one, two) for one, two in zip(crosser[place < 2 * GAP_M], crossed[place < 2 * GAP_M])}
    last = size[crosser] - place < 2 * GAP_M
    overshoots |= {(2 * one + 1, two) for one, two in zip(crosser[last], crossed[last])}

    closed = list(lines)
    for tip, target, gap, foot in zip(feet.query, segments.owner[feet.segment], feet.distance, feet.xy):
        line = closed[tip // 2]
        if gap > TOUCH_M / 10 and (target == tip // 2 or (tip, target) not in overshoots):
            closed[tip // 2] = replace(line, xy=np.vstack([line.xy, foot] if tip % 2 else [foot, line.xy]))
    return closed


def _middles(lines: list[JoinedBarrier]) -> np.ndarray:
    return np.vstack([polyline.at(line.xy, [polyline.length(line.xy) / 2]) for line in lines])
