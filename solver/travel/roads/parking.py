"""The places on the roads from which a driver could walk to a door."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ...geometry.polyline import ranges
from .kerbs import Kerbs, ServedRoads

_PLACES_IN_A_WALK = 4
_CLOSEST_PLACES_M = 4.0
_NEAREST_LINKS = 4
_FARTHEST_FOOT_M = 150.0


def kerbs_opposite(served: ServedRoads, doors: np.ndarray, walk: float) -> Kerbs:
    """For each door, the nearest place on each of the few links that are nearest to it."""
    graph = served.graph
    chosen = np.flatnonzero(_is_for_parking(served)[graph.segments.owner])
    feet = graph.segments.where(chosen).within(doors, min(walk, _FARTHEST_FOOT_M))
    feet = feet.best(group=feet.query * len(graph.length) + graph.segments.owner[chosen[feet.segment]])
    feet = feet.where(np.lexsort((feet.distance, feet.query)))
    feet = feet.where(np.arange(len(feet.query)) - np.searchsorted(feet.query, feet.query) < _NEAREST_LINKS)
    segment = chosen[feet.segment]
    return _facing_each_way(served, graph.segments.owner[segment], graph.segments.station(segment, feet.along_segment))


def kerbs_along(served: ServedRoads, doors: np.ndarray, walk: float) -> Kerbs:
    """Places at even steps along the roads near the doors. The longer the walk, the fewer they are."""
    graph, step = served.graph, max(walk / _PLACES_IN_A_WALK, _CLOSEST_PLACES_M)
    links = np.flatnonzero(_is_for_parking(served))
    pieces = np.ceil(graph.length[links] / step).astype(np.int64)
    index, count = ranges(np.zeros_like(pieces), pieces + 1)
    link, along = links[index], graph.length[links[index]] * count / pieces[index]
    is_near = cKDTree(doors).query(graph.point(link, along), distance_upper_bound=walk)[0] <= walk
    kerbs = _facing_each_way(served, link[is_near], along[is_near])
    # One place in each cell for each way of facing is enough. A junction is the best: every street leads to it.
    kerbs = kerbs.where(np.argsort(kerbs.node < 0, kind="stable"))
    facing = np.where(kerbs.is_one_sided, 1 + kerbs.leave[:, 0], 0)
    cells = np.column_stack([np.floor(kerbs.xy / (0.6 * step)), facing])
    return kerbs.where(np.sort(np.unique(cells, axis=0, return_index=True)[1])) if len(cells) else kerbs


def is_across_the_road(served: ServedRoads, kerbs: Kerbs, doors: np.ndarray) -> np.ndarray:
    """Whether a van at each kerb stands on the far side of a two-way main road from its door."""
    graph = served.graph
    on_main_road = graph.is_main[kerbs.link] & graph.is_open[kerbs.arcs].all(axis=1) & (kerbs.node < 0)
    return on_main_road & ~kerbs.leave[np.arange(len(doors)), served.own_side(kerbs.link, kerbs.along, doors)]


def _is_for_parking(served: ServedRoads) -> np.ndarray:
    """A private drive serves its own door alone, and a bridge may pass high above the doors."""
    return served.is_usable & ~served.graph.is_private & ~served.graph.trait("bridge")


def _facing_each_way(served: ServedRoads, link: np.ndarray, along: np.ndarray) -> Kerbs:
    one, other = (served.kerbs(link, along, np.full(len(link), way)) for way in (0, 1))
    differs = (one.node < 0) & ((one.enter != other.enter) | (one.leave != other.leave)).any(axis=1)
    return Kerbs.joined(one, other.where(differs))
