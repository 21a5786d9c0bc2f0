"""Tells an expressway from an avenue by its junctions, since tags do not: a `trunk` may be either."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...solver.dividing.grade.crossings import by_roads
from ...solver.dividing.grade.stretches import SHORTEST_M
from ...solver.dividing.grade.strokes import strokes
from ...solver.dividing.grade.thin import BUNDLE_M
from ...solver.geometry import polyline
from ...solver.geometry.segments import Segments
from .extract import Way
from .ways import mostly_on

# Ramps and forks leave a road at a shallower angle.
_STEEP = np.cos(np.radians(50))


class Junctions:
    """The nodes where streets meet on the level: at an angle, or in a roundabout. Ramps and driveways make none."""

    def __init__(self, roads: Sequence[Way]) -> None:
        streets = [way for way in roads if _is_street(way.element.tags)]
        segments = Segments.of([way.xy for way in streets])
        is_round = np.array([way.element.tags.get("junction") == "roundabout" for way in streets], dtype=bool)
        # An arm is a segment, seen from one of its ends.
        nodes, node, arms = np.unique(_keys([segments.a, segments.b]), return_inverse=True, return_counts=True)
        heading = np.tile(polyline.unit(segments.b - segments.a), (2, 1))
        one_heading = heading[np.unique(node, return_index=True)[1]]
        steep = np.abs(polyline.dot(heading, one_heading[node])) < _STEEP
        turns = np.bincount(node, steep | np.tile(is_round[segments.owner], 2), len(nodes)) > 0
        self._nodes = set(nodes[turns & (arms >= 3)].tolist())

    def on(self, lines: Sequence[np.ndarray]) -> np.ndarray:
        """The junctions that are vertices of these lines."""
        found = [(key.real, key.imag) for key in _keys(lines).tolist() if key in self._nodes]
        return np.array(found).reshape(-1, 2)


def grade_separated(ways: Sequence[Way], junctions: Junctions, roads: Segments) -> list[Way]:
    """The ways that lie where their road is crossed by bridges and tunnels alone."""
    if not ways:
        return []
    pieces = [way.xy for way in ways]
    own = junctions.on(pieces)
    return mostly_on(ways, [run for line in strokes(pieces) for run in _free_runs(line, own, roads)])


def is_free_flowing(line: np.ndarray, junctions: np.ndarray, roads: Segments) -> bool:
    """Whether the line has none of these junctions, though roads pass over or under it."""
    return len(_stations(line, junctions)) == 0 and _is_crossed(line, roads)


def _free_runs(line: np.ndarray, junctions: np.ndarray, roads: Segments) -> Iterator[np.ndarray]:
    stations = _stations(line, junctions)
    if len(stations) == 0:
        yield line
        return
    fences = np.concatenate([[0.0], stations, [polyline.length(line)]])
    for start, end in zip(fences[:-1], fences[1:]):
        # One flyover, or one long block, does not make an expressway of an avenue.
        if end - start >= SHORTEST_M and _is_crossed(polyline.between(line, start + BUNDLE_M, end - BUNDLE_M), roads):
            yield polyline.between(line, start, end)


def _stations(line: np.ndarray, junctions: np.ndarray) -> np.ndarray:
    """How far along the line each junction is that lies on it, or on the other carriageway."""
    segments = Segments.of([line])
    feet = segments.within(junctions, BUNDLE_M).best()
    return np.sort(segments.station(feet.segment, feet.along_segment))


def _is_crossed(line: np.ndarray, roads: Segments) -> bool:
    return len(by_roads(Segments.of([line]), roads).along) > 0


def _is_street(tagged: dict[str, str]) -> bool:
    return tagged["highway"] != "service" and not tagged["highway"].endswith("_link")


def _keys(lines: Sequence[np.ndarray]) -> np.ndarray:
    xy = np.vstack(lines)
    return xy[:, 0] + 1j * xy[:, 1]
