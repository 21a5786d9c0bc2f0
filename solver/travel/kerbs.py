"""Finds the place on the roads from which each site is served."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..findings import DepotOffRoad, Finding, InputError
from ..geometry.segments import Segments
from ..language import tr
from .road_graph import RoadGraph

# A shop under a viaduct is served from the street, if there is one nearby.
_BRIDGE_HANDICAP_M = 50.0
_ON_THE_ROAD_M = 0.5
_AT_THE_CORNER_M = 0.05
_FARTHEST_OWN_BANK_M = 150.0


class Kerbs(NamedTuple):
    """Where each site is served from: its link (-1 for none), the metres along it, and the point there."""

    link: np.ndarray
    along: np.ndarray
    xy: np.ndarray


def find_kerbs(
    graph: RoadGraph, sites: np.ndarray, depots: int, reach: float, walls: Segments, hindrances: Segments
) -> tuple[Kerbs, dict[int, Finding]]:
    """Each site's kerb, and the reason for each retailer that has none.

    The last `depots` sites are depots. Nobody walks over `walls`, nor needlessly over `hindrances`.
    """
    stoppable = ~graph.no_stopping[graph.segments.owner]
    usable = stoppable & (graph.part[graph.segments.owner] == _main_part(graph, sites[-depots:], reach))
    kerbs = _nearest(graph, usable, sites, min(reach, _FARTHEST_OWN_BANK_M), hindrances)
    left = np.flatnonzero(kerbs.link < 0)
    for column, values in zip(kerbs, _nearest(graph, usable, sites[left], reach, walls)):
        column[left] = values
    left = np.flatnonzero(kerbs.link < 0)
    reasons = _reasons(graph, stoppable, usable, sites[left], reach)
    for site, reason in zip(left, reasons):
        if site >= len(sites) - depots and reason.code == "road_cut_off" and (kerbs.link[-depots:] >= 0).any():
            message = tr(
                "The roads do not lead from each depot to the others and back. Join them, or plan each on its own."
            )
            raise InputError("depots_not_connected", message, "depot")
        if site >= len(sites) - depots:
            message = tr(
                "A depot cannot be driven from: {reason} Move it, or raise “Farthest road” (road-reach).",
                reason=reason.message,
            )
            error = DepotOffRoad("depot_off_road", message, "depot")
            error.depot = int(site) - (len(sites) - depots)
            raise error
    # A hair's breadth into a one-way street must not cost a trip round the block.
    for ends, at in ((graph.u, np.zeros(len(sites))), (graph.v, graph.length[kerbs.link])):
        there = (kerbs.link >= 0) & (np.abs(kerbs.along - at) < _AT_THE_CORNER_M)
        kerbs.along[there], kerbs.xy[there] = at[there], graph.xy[ends[kerbs.link[there]]]
    return kerbs, dict(zip(left.tolist(), reasons))


def _main_part(graph: RoadGraph, depots: np.ndarray, reach: float) -> int:
    """The largest part near a depot in which every place can be reached from every other."""
    size = np.bincount(graph.part + 1, graph.length)
    size[0] = 0
    near = np.unique(graph.part[graph.segments.owner[graph.segments.within(depots, reach).segment]]) + 1
    # A car park or a service road that is cut off is not the network, however near it is.
    near = near[size[near] >= 0.05 * size.max()]
    best = near[size[near].argmax()] if len(near) else size.argmax()
    return int(best) - 1 if size[best] > 0 else -2


def _nearest(graph: RoadGraph, usable: np.ndarray, points: np.ndarray, reach: float, walls: Segments) -> Kerbs:
    kerbs = Kerbs(np.full(len(points), -1), np.zeros(len(points)), points.copy())
    chosen = np.flatnonzero(usable)
    roads = graph.segments.where(chosen)
    if len(roads) == 0:
        return kerbs
    for batch in np.array_split(np.arange(len(points)), 1 + len(points) // 20_000):
        least = roads.nearest(points[batch]).distance
        for slack in (1e-6, 2 * _BRIDGE_HANDICAP_M, reach):
            radius = np.minimum(least + slack, reach)
            feet = roads.within(points[batch], radius)
            # A road that is itself the barrier, like a wide avenue, still serves those beside it.
            share = (1 - _ON_THE_ROAD_M / np.maximum(feet.distance, 1e-9)).clip(0)[:, None]
            door = points[batch[feet.query]]
            feet = feet.where(~walls.blocks(door, door + (feet.xy - door) * share))
            cost = feet.distance + _BRIDGE_HANDICAP_M * graph.bridge[roads.owner[feet.segment]]
            sure = (cost <= radius[feet.query]) | (radius[feet.query] >= reach)
            feet = feet.where(sure).best(cost[sure])
            found = batch[feet.query]
            kerbs.link[found], kerbs.xy[found] = roads.owner[feet.segment], feet.xy
            kerbs.along[found] = graph.segments.station(chosen[feet.segment], feet.along_segment)
            left = kerbs.link[batch] < 0
            batch, least = batch[left], least[left]
    return kerbs


def _reasons(
    graph: RoadGraph, stoppable: np.ndarray, usable: np.ndarray, points: np.ndarray, reach: float
) -> list[Finding]:
    metres = f"{reach:,.0f}"
    reasons = [
        Finding("no_road", tr("No road lies within {metres} m.", metres=metres)),
        Finding("no_stopping", tr("Only motorways or tunnels lie within {metres} m.", metres=metres)),
        Finding("road_cut_off", tr("No road within {metres} m can be both reached and left.", metres=metres)),
        Finding("road_beyond_barrier", tr("The usable roads within {metres} m lie across a barrier.", metres=metres)),
    ]
    index = np.zeros(len(points), dtype=np.int64)
    for rank, roads in enumerate((graph.segments, graph.segments.where(stoppable), graph.segments.where(usable)), 1):
        feet = roads.nearest(points)
        index[feet.query[feet.distance <= reach]] = rank
    return [reasons[each] for each in index]
