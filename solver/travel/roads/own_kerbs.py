"""Finds the place on the roads that is nearest to each site, or the reason why there is none."""

from __future__ import annotations

import numpy as np

from ...findings import DepotOffRoad, Finding, InputError
from ...geometry.network import components
from ...geometry.segments import Segments
from ...language import tr
from .kerbs import Kerbs, ServedRoads
from .lawful import LawfulRoads
from .road_graph import RoadGraph

# A shop under a viaduct is served from the street, if there is one nearby; so is one beside somebody's drive.
_BRIDGE_HANDICAP_M = 50.0
_PRIVATE_HANDICAP_M = 30.0
_ARRIVING_ONLY_HANDICAP_M = 1.0
_ON_THE_ROAD_M = 0.5
_FARTHEST_OWN_BANK_M = 150.0


def main_part(roads: LawfulRoads, depots: np.ndarray, reach: float) -> int:
    """The largest part near a depot in which every place can be reached from every other."""
    graph = roads.graph
    part = roads.part.reshape(-1, 2).max(axis=1)
    size = np.bincount(part + 1, graph.length * ~graph.is_rim)
    size[0] = 0
    near = np.unique(part[graph.segments.owner[graph.segments.within(depots, reach).segment]]) + 1
    # A car park or a service road that is cut off is not the network, however near it is.
    near = near[size[near] >= 0.05 * size.max()]
    best = near[size[near].argmax()] if len(near) else size.argmax()
    return int(best) - 1 if size[best] > 0 else -2


def own_kerbs(
    served: ServedRoads, sites: np.ndarray, depots: int, reach: float, walls: Segments, hindrances: Segments
) -> tuple[Kerbs, dict[int, Finding]]:
    """Each site's kerb, and the reason for each retailer that has none.

    The last `depots` sites are depots. Nobody walks over `walls`, nor needlessly over `hindrances`.
    """
    link, along = _nearest(served, sites, min(reach, _FARTHEST_OWN_BANK_M), hindrances)
    left = np.flatnonzero(link < 0)
    link[left], along[left] = _nearest(served, sites[left], reach, walls)
    left, first_depot = np.flatnonzero(link < 0), len(sites) - depots
    reasons = dict(zip(left.tolist(), _reasons(served, sites[left], reach) if len(left) else ()))
    for site in (site for site in reasons if site >= first_depot):
        raise _refusal_of_depot(site - first_depot, reasons[site], bool((link[first_depot:] >= 0).any()))
    doors, link = slice(first_depot), link.clip(0)
    kerbs = Kerbs.joined(
        served.kerbs(link[doors], along[doors], served.own_side(link[doors], along[doors], sites[doors])),
        served.kerbs(link[first_depot:], along[first_depot:], None),
    )
    kerbs.link[left], kerbs.xy[left] = -1, sites[left]
    return kerbs, reasons


def is_walkable(doors: np.ndarray, kerbs: np.ndarray, metres: np.ndarray, barriers: Segments) -> np.ndarray:
    """Whether no barrier lies between each door and a kerb `metres` from it."""
    # A road that is itself the barrier, like a wide avenue, still serves those beside it.
    share = (1 - _ON_THE_ROAD_M / np.maximum(metres, 1e-9)).clip(0)[:, None]
    return ~barriers.blocks(doors, doors + (kerbs - doors) * share)


def _refusal_of_depot(depot: int, reason: Finding, others_are_on_the_roads: bool) -> InputError:
    if reason.code == "road_cut_off" and others_are_on_the_roads:
        message = tr(
            "The roads do not lead from each depot to the others and back. Join them, or plan each on its own."
        )
        return InputError("depots_not_connected", f"{message} {reason.message}", "depot")
    message = tr(
        "A depot cannot be driven from: {reason} Move it, or raise “Farthest road” (road-reach).",
        reason=reason.message,
    )
    error = DepotOffRoad("depot_off_road", message, "depot")
    error.depot, error.reason = depot, reason.message
    return error


def _nearest(served: ServedRoads, points: np.ndarray, reach: float, walls: Segments) -> tuple[np.ndarray, np.ndarray]:
    """For each point the best link within reach, or -1, and the metres along it."""
    graph, link, along = served.graph, np.full(len(points), -1), np.zeros(len(points))
    chosen = np.flatnonzero(served.is_usable[graph.segments.owner])
    if len(chosen) == 0 or len(points) == 0:
        return link, along
    roads, handicap = graph.segments.where(chosen), _handicaps(graph)
    for batch in np.array_split(np.arange(len(points)), 1 + len(points) // 20_000):
        least = roads.nearest(points[batch]).distance
        for slack in (1e-6, 2 * _BRIDGE_HANDICAP_M, reach):
            radius = np.minimum(least + slack, reach)
            feet = roads.within(points[batch], radius)
            feet = feet.where(is_walkable(points[batch[feet.query]], feet.xy, feet.distance, walls))
            cost = feet.distance + handicap[roads.owner[feet.segment]]
            sure = (cost <= radius[feet.query]) | (radius[feet.query] >= reach)
            feet = feet.where(sure).best(cost[sure])
            found = batch[feet.query]
            link[found] = roads.owner[feet.segment]
            along[found] = graph.segments.station(chosen[feet.segment], feet.along_segment)
            left = link[batch] < 0
            batch, least = batch[left], least[left]
    return link, along


def _handicaps(graph: RoadGraph) -> np.ndarray:
    """The metres by which each link must be nearer than an ordinary street to be preferred to it."""
    is_for_arriving = ~graph.is_public.reshape(-1, 2).any(axis=1)
    by_access = _PRIVATE_HANDICAP_M * graph.is_private + _ARRIVING_ONLY_HANDICAP_M * is_for_arriving
    return _BRIDGE_HANDICAP_M * graph.trait("bridge") + by_access


def _reasons(served: ServedRoads, points: np.ndarray, reach: float) -> list[Finding]:
    graph, metres = served.graph, f"{reach:,.0f}"
    by_law = tr(
        "The law cuts it off: a bollard, a gate, a closed or one-way road or a banned turn bars the way to every road "
        "within {metres} m, or the way back.",
        metres=metres,
    )
    reasons = [
        Finding("no_road", tr("No road lies within {metres} m.", metres=metres)),
        Finding("no_stopping", tr("Only motorways, tunnels or ferries lie within {metres} m.", metres=metres)),
        Finding("road_cut_off", tr("No road within {metres} m can be both reached and left.", metres=metres)),
        Finding("road_cut_off", by_law),
        Finding("road_beyond_barrier", tr("The usable roads within {metres} m lie across a barrier.", metres=metres)),
    ]
    # The roads that a driver who obeyed no law could reach. With none usable, any of them is a start.
    network = components(len(graph.xy), graph.tail, graph.head)[graph.tail[::2]]
    is_joined = np.isin(network, network[served.is_usable] if served.is_usable.any() else network)
    stoppable = ~graph.no_stopping
    index = np.zeros(len(points), dtype=np.int64)
    for rank, links in enumerate((np.ones_like(stoppable), stoppable, stoppable & is_joined, served.is_usable), 1):
        feet = graph.segments.where(links[graph.segments.owner]).nearest(points)
        index[feet.query[feet.distance <= reach]] = rank
    return [reasons[each] for each in index]
