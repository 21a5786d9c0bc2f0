"""Says of every piece of line what part it played."""

from __future__ import annotations

import math

import numpy as np

from ...geometry import polyline, shapes
from ...geometry.network import chains, split_at
from ...geometry.segments import Segments
from ...model.results import Border
from ..grade.grading import Grading
from ..survey.owners import STRAIGHT, STREET

_SHORTEST_M = 0.05


def borders(grading: Grading, max_detour: float, used: dict[str, Segments]) -> tuple[Border, ...]:
    """Every barrier in pieces, and the other borders. `used` holds segments by use: close, split, own or loose."""
    spans = {use: _spans(grading, segments) for use, segments in used.items()}
    found = []
    for index, stretch in enumerate(grading.stretches):
        must = stretch.grade(max_detour) == "must"
        w = stretch.w if math.isfinite(stretch.w) else None
        marked = {use: spans[use][index] for use in used if index in spans[use]}
        for xy, use in _pieces(stretch.xy, marked):
            role = "must" if must else use or "unused"
            found.append(Border(shapes.line(xy), stretch.name, role, "barrier", w, use == "loose", stretch.forced))
    for role in (use for use in used if use != "loose"):
        for owner, kind in ((STREET, "street"), (STRAIGHT, "straight")):
            network = split_at(used[role].where(used[role].owner == owner))
            for chain in chains(network.u, network.v):
                found.append(Border(shapes.line(network.xy[chain]), "", role, kind, 0.0))
    return tuple(found)


def bounding_names(geometry: object, grading: Grading) -> tuple[str, ...]:
    """The names of the barriers round a region, longest first."""
    outline = Segments.of(shapes.rings(geometry))
    feet = grading.segments.within((outline.a + outline.b) / 2, _SHORTEST_M).best()
    size = np.bincount(grading.segments.owner[feet.segment], outline.length[feet.query])
    names = (grading.stretches[index].name for index in np.argsort(-size, kind="stable") if size[index] > 1)
    return tuple(dict.fromkeys(filter(None, names)))


def _spans(grading: Grading, segments: Segments) -> dict[int, np.ndarray]:
    """For each stretch, the (from, to) metres of the segments that lie on it."""
    segments = segments.where(segments.owner >= 0)
    feet = grading.segments.within((segments.a + segments.b) / 2, _SHORTEST_M)
    feet = feet.where(grading.segments.owner[feet.segment] == segments.owner[feet.query]).best()
    middle, half = grading.segments.station(feet.segment, feet.along_segment), segments.length[feet.query] / 2
    spans, owner = np.column_stack([middle - half, middle + half]), segments.owner[feet.query]
    return {index: spans[owner == index] for index in np.unique(owner).tolist()}


def _pieces(xy: np.ndarray, marked: dict[str, np.ndarray]) -> list[tuple[np.ndarray, str]]:
    if not marked:
        return [(xy, "")]
    fences = np.sort(np.concatenate([[0.0, polyline.length(xy)], *(spans.ravel() for spans in marked.values())]))
    fences = fences[np.concatenate([[True], np.diff(fences) > _SHORTEST_M])]
    middles = (fences[1:] + fences[:-1]) / 2
    use = np.full(len(middles), "", dtype=object)
    for name, spans in marked.items():
        use[np.searchsorted(np.sort(spans[:, 0]), middles) > np.searchsorted(np.sort(spans[:, 1]), middles)] = name
    return [(polyline.between(xy, fences[start], fences[end]), use[start]) for start, end in polyline.runs(use)]
