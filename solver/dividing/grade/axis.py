"""The middle line of a river, a lake, a hill or any other barrier that has a width."""

from __future__ import annotations

import heapq
from typing import Any

import numpy as np
from scipy.spatial import Voronoi

from ...geometry import polyline, shapes
from ...geometry.network import chains, distinct_points
from ...geometry.segments import Segments

_MOST_SAMPLES = 12_000
_SHORTEST_ARM_M = 40.0


def axis(body: Any) -> list[np.ndarray]:
    """The polygon's medial axis without the twigs that every bump gives, drawn out to the shore at its tips."""
    outlines = [polyline.canonical(ring) for ring in shapes.rings(body)]
    shore = Segments.of(outlines)
    spacing = max(min(body.area / body.length, 30.0), 2.0, body.length / _MOST_SAMPLES)
    samples = distinct_points(np.vstack([_sampled(ring, spacing) for ring in outlines]))
    origin = samples[0]
    # No Qz: with QJ, its "point at infinity" comes back as a real one at the centroid, and the axis loops round it.
    diagram = Voronoi(samples - origin, qhull_options="Qbb Qc QJ")
    xy = diagram.vertices + origin
    ridges = np.array(diagram.ridge_vertices)
    inside = np.append(shapes.contains(body, xy), False)
    kept = inside[ridges].all(axis=1)
    radius = np.zeros(len(xy))
    banks = samples[diagram.ridge_points[kept, 0]]
    for end in ridges[kept].T:
        radius[end] = polyline.norm(xy[end] - banks)
    u, v = _pruned(xy, radius, ridges[kept]).T
    degree = np.bincount(np.concatenate([u, v]), minlength=len(xy))
    lines = []
    for chain in chains(u, v):
        line = shapes.vertices(shapes.line(xy[chain]).simplify(spacing / 10))
        for end in (chain[0], chain[-1]):
            if degree[end] == 1:
                line = _to_shore(line, radius[end], shore)
            line = line[::-1]
        lines.append(line)
    # A round lake's axis is next to nothing, yet it blocks the way by its whole width.
    if sum(polyline.length(line) for line in lines) < radius.max(initial=0.0) * 1.9 or not lines:
        return _widest_chord(body, samples)
    return lines


def _sampled(ring: np.ndarray, spacing: float) -> np.ndarray:
    size = polyline.length(ring)
    return polyline.at(ring, np.linspace(0, size, max(int(size / spacing), 8), endpoint=False))


def _pruned(xy: np.ndarray, radius: np.ndarray, ridges: np.ndarray) -> np.ndarray:
    """Peel leaves, shortest reach first, until each stands for an arm much longer than it is wide."""
    neighbours: dict[int, set[int]] = {}
    for one, other in ridges.tolist():
        neighbours.setdefault(one, set()).add(other)
        neighbours.setdefault(other, set()).add(one)
    points, clearance = (xy[:, 0] + 1j * xy[:, 1]).tolist(), radius.tolist()
    reach = list(clearance)
    leaves = [(reach[node], node) for node, others in neighbours.items() if len(others) == 1]
    heapq.heapify(leaves)
    peeled: dict[int, int] = {}
    while leaves:
        _, leaf = heapq.heappop(leaves)
        if len(neighbours[leaf]) != 1:
            continue
        (stem,) = neighbours[leaf]
        arm = reach[leaf] + abs(points[leaf] - points[stem])
        if arm > 2 * clearance[stem] + _SHORTEST_ARM_M:
            continue
        neighbours[leaf].clear()
        neighbours[stem].remove(leaf)
        if arm >= reach[stem]:
            reach[stem], peeled[stem] = arm, leaf
        if len(neighbours[stem]) == 1:
            heapq.heappush(leaves, (reach[stem], stem))
    # Peeling also eats into the arms that stay: grow them back until they start to run into a corner.
    for tip in [node for node, others in neighbours.items() if len(others) == 1]:
        while tip in peeled:
            leaf = peeled[tip]
            if clearance[tip] - clearance[leaf] > 0.5 * abs(points[tip] - points[leaf]) + 0.01:
                break
            neighbours[tip].add(leaf)
            neighbours[leaf].add(tip)
            tip = leaf
    edges = [(one, other) for one, others in neighbours.items() for other in others if one < other]
    return np.array(sorted(edges), dtype=np.int64).reshape(-1, 2)


def _to_shore(line: np.ndarray, clearance: float, shore: Segments) -> np.ndarray:
    ahead = line[:1] + polyline.heading_out(line, max(clearance, 15.0)) * (4 * clearance + _SHORTEST_ARM_M)
    hits = shore.meetings(line[:1], ahead).along_query
    return np.vstack([line[:1] + hits.min() * (ahead - line[:1]), line]) if len(hits) else line


def _widest_chord(body: Any, samples: np.ndarray) -> list[np.ndarray]:
    start = samples[polyline.norm(samples - samples.mean(axis=0)).argmax()]
    chord = np.array([start, samples[polyline.norm(samples - start).argmax()]])
    return [shapes.vertices(part) for part in shapes.parts(shapes.line(chord).intersection(body), "LineString")]
