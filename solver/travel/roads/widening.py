"""Tells whether the roads beyond a window could better any leg, and if so how much wider to read.

A way that uses an unread road drives to a gate, stays outside for at least the length of rim up to another gate, and
drives on from there. If every such way weighs more than the best one inside, the legs are those of the whole map.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import cKDTree

from ...dividing.survey.window import LEAST_MARGIN_M, Window
from ...geometry.network import Arcs, components, walk_back
from ...progress import Progress
from .costs import RoadCosts
from .kerbs import Kerbs, ServedRoads
from .legs import Ends, kerb_ends
from .road_graph import RoadGraph

# Legs are bounded by way of this many states, so that the work does not grow with the number of stops.
_HUBS = 16
_NO_WAY = 1e9
_A_TIE = 1e-3


def wider_window(
    served: ServedRoads,
    costs: RoadCosts,
    kerbs: Kerbs,
    depots: np.ndarray,
    reach: float,
    least_weight: float,
    progress: Progress,
) -> Window | None:
    """The window to read next; None if the legs among these kerbs are certain.

    `depots` are rows of `kerbs`. `least_weight` is the least that a metre of an unread road can weigh.
    """
    graph, window = served.graph, served.graph.roads.window
    if window is None or len(graph.gates.node) == 0:
        return None
    if _may_be_on_a_lesser_network(graph, kerbs.where(depots), reach):
        gains = np.full(2, _NO_WAY)
    else:
        gains = _gains(served, costs, kerbs.where(kerbs.link >= 0), least_weight, progress)
    if not gains.any():
        return None
    # A way out and back grows by twice what is added. But a way that is lacking may lie just past the rim.
    most = np.where(gains < _NO_WAY / 2, max(window.size), window.size) / 2
    return window.grown(*(np.ceil(np.minimum(gains / 2 + LEAST_MARGIN_M / 2, most)) * (gains > 0)).tolist())


def _may_be_on_a_lesser_network(graph: RoadGraph, depots: Kerbs, reach: float) -> bool:
    """Whether it takes more roads to tell which is the greater of two networks by a depot: one ends, one goes on."""
    is_real = ~graph.is_closed & ~graph.is_rim
    network = components(len(graph.xy), graph.tail[::2][is_real], graph.head[::2][is_real])
    of_link = network[graph.tail[::2]]
    size = np.bincount(of_link, graph.length * is_real)
    links = graph.segments.owner[graph.segments.within(depots.xy, reach).segment]
    near = np.unique(of_link[links[is_real[links]]])
    goes_on = np.isin(near, network[graph.gates.node])
    return bool(goes_on.any() and size[near[~goes_on]].max(initial=0) >= size[of_link[depots.link]].max())


def _gains(served: ServedRoads, costs: RoadCosts, kerbs: Kerbs, least_weight: float, progress: Progress) -> np.ndarray:
    """For each axis, the most weight that a leg might save by the gates on that axis; 0 if none can.

    The best way from a kerb weighs no more than the one through the hub that is nearest to it.
    """
    gates, matrix = served.graph.gates, costs.whole.matrix
    enter, leave = kerb_ends(costs, served.roads.moves, kerbs)
    hubs, count = _hubs(served, costs, kerbs.xy), matrix.shape[0]
    to_hub, _, hub_of = dijkstra(matrix.T.tocsr(), indices=hubs, min_only=True, return_predecessors=True)
    ways = to_hub[leave.state] + leave.cost.weight
    hub = np.searchsorted(hubs, hub_of[leave.state[np.arange(len(ways)), ways.argmin(axis=1)]])
    to_its_hub = ways.min(axis=1).clip(max=_NO_WAY)

    # The rows are the states before a way has been outside, the same after it, the gates, and a start for each hub.
    # A start leads to the hub's kerbs, each the sooner the farther it is from the hub.
    first_start, head_start = 2 * count + len(gates.node), to_its_hub.max()
    kerb, way = np.nonzero(np.isfinite(leave.cost.weight))
    starts = first_start + hub[kerb], leave.state[kerb, way], (leave.cost.weight[kerb, way] - to_its_hub[kerb])
    moves = [*_by_the_rim(served, costs, least_weight), (*starts[:2], starts[2] + head_start)]
    by_the_rim = Arcs(first_start + len(hubs), *map(np.concatenate, zip(*moves))).matrix

    gains = np.zeros(2)
    for index in np.unique(hub).tolist():
        progress.check()
        inside = _to_kerbs(dijkstra(matrix, indices=hubs[index]), enter).min(axis=1).clip(max=_NO_WAY)
        limit = inside.max() + head_start + _A_TIE
        weight, before = dijkstra(by_the_rim, indices=first_start + index, return_predecessors=True, limit=limit)
        gain = inside[:, None] + _A_TIE - (_to_kerbs(weight[count:], enter) - head_start)
        if gain.max() > 0:
            rows = walk_back(before, count + enter.state.ravel()[gain.argmax()])
            passed = rows[(rows >= 2 * count) & (rows < first_start)] - 2 * count
            axes = gates.axis[passed[[0, -1]]]
            gains[axes] = np.maximum(gains[axes], gain.max())
    return gains


def _by_the_rim(served: ServedRoads, costs: RoadCosts, least_weight: float) -> list[tuple[np.ndarray, ...]]:
    """The tails, heads and weights of the moves on a way that goes out: before, out, along, in, after, out again."""
    gates, inside = served.graph.gates, costs.whole.matrix.tocoo()
    count = inside.shape[0]
    row_of_node = np.full(len(served.graph.xy), -1)
    row_of_node[gates.node] = ring = 2 * count + np.arange(len(gates.node))
    states = np.flatnonzero(row_of_node[served.roads.moves.node] >= 0)
    gate, free = row_of_node[served.roads.moves.node[states]], np.zeros(len(states))
    return [
        (inside.row, inside.col, inside.data),
        (states, gate, free),
        (ring, np.roll(ring, -1), least_weight * gates.gap),
        (np.roll(ring, -1), ring, least_weight * gates.gap),
        (gate, count + states, free),
        (count + inside.row, count + inside.col, inside.data),
        (count + states, gate, free),
    ]


def _to_kerbs(to_states: np.ndarray, enter: Ends) -> np.ndarray:
    return to_states[enter.state] + enter.cost.weight


def _hubs(served: ServedRoads, costs: RoadCosts, places: np.ndarray) -> np.ndarray:
    """Some states that are spread among the places, in rising order. They lie in the network that most are by."""
    states = np.flatnonzero(served.is_on_round_trips)
    xy = served.graph.xy[served.roads.moves.node[states]]
    network = connected_components(costs.whole.matrix, connection="strong")[1][states]
    is_in_it = network == np.bincount(network[cKDTree(xy).query(places)[1]]).argmax()
    chosen, away = [], np.hypot(*(places - places.mean(axis=0)).T)
    for _ in range(_HUBS):
        chosen.append(places[away.argmax()])
        metres = np.hypot(*(places - chosen[-1]).T)
        away = metres if len(chosen) == 1 else np.minimum(away, metres)
    return np.unique(states[is_in_it][cKDTree(xy[is_in_it]).query(chosen)[1]])
