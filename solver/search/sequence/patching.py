"""A first tour on one-way streets: the cheapest cycles, patched into one, after Karp (1979)."""

from __future__ import annotations

import numpy as np

_NEVER = 1 << 45


def patched_tour(cost: np.ndarray) -> np.ndarray:
    """An order of the nodes, from node 0. It is a poor one if most legs cost the same both ways."""
    # Late, since it is slow to import and few plans need it.
    from scipy.optimize import linear_sum_assignment

    nodes = np.arange(len(cost))
    after = linear_sum_assignment(np.where(nodes[:, None] == nodes, _NEVER, cost))[1]
    cycle = np.full(len(cost), -1)
    for node in nodes.tolist():
        if cycle[node] < 0:
            cycle[_cycle_from(after, node)] = node
    for _ in range(len(np.unique(cycle)) - 1):
        # The smallest cycle joins another, where two nodes can swap their successors most cheaply.
        sizes, onward = np.bincount(cycle), cost[nodes, after]
        inside = np.flatnonzero(cycle == np.where(sizes > 0, sizes, len(cost)).argmin())
        extra = cost[inside][:, after] + cost[:, after[inside]].T - onward - onward[inside, None]
        extra[:, inside] = _NEVER
        row, other = divmod(int(extra.argmin()), len(cost))
        after[inside[row]], after[other] = after[other], after[inside[row]]
        cycle[inside] = cycle[other]
    return np.array(_cycle_from(after, 0))


def _cycle_from(after: np.ndarray, first: int) -> list[int]:
    found = [first]
    while (node := int(after[found[-1]])) != first:
        found.append(node)
    return found
