"""Chooses the chains along which regions hand their last, part-filled vehicle's stops on."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...routing.shares import vehicles_for, whole_vehicles
from .gateways import Gateway, GatewayFinder
from .remainders import in_order_of_leaving, staying
from .sketches import Pool, Sketcher

# So many ways to take guests in are weighed for a region. One with less than a load is sketched in no time.
_MOST_OPTIONS, _MOST_FOR_A_SMALL_ONE = 4, 20


class _Option(NamedTuple):
    """One way to serve some regions: the `pools` that change, their `cost`, and the gateways `used`.

    It leaves `guests` to be served beyond the gateways `onward`, which is guessed to cost `hosting`.
    """

    cost: float = 0.0
    pools: tuple[Pool, ...] = ()
    used: tuple[Gateway, ...] = ()
    guests: np.ndarray = np.empty(0, dtype=np.int64)
    onward: tuple[Gateway, ...] = ()
    hosting: float = 0.0

    def plus(self, other: _Option) -> _Option:
        return _Option(
            self.cost + other.cost,
            self.pools + other.pools,
            self.used + other.used,
            np.append(self.guests, other.guests),
            self.onward + other.onward,
            self.hosting + other.hosting,
        )


@dataclass(eq=False)
class _Node:
    """A region in a tree. `gateway` leads from it to its parent."""

    region: int
    gateway: Gateway | None = None
    children: list[_Node] = field(default_factory=list)


class ChainChooser:
    """Finds the cheapest handovers on trees of gateways, by dynamic programming from the leaves up."""

    def __init__(self, finder: GatewayFinder, sketcher: Sketcher) -> None:
        self._finder, self._sketcher, self._shares = finder, sketcher, sketcher.shares
        self._loads = [float(self._shares[stops].sum()) for stops in finder.stops]
        self._tree: list[Gateway] = []

    def choose(self, trees: int) -> tuple[Pool, ...]:
        """The pools that change. The best tree so far is tried, and others that keep the gateways which it uses."""
        self._tree = self._tree or self._finder.spanning_trees()
        best = self._on_tree(self._tree)
        for _ in range(trees - 1):
            tree = self._finder.spanning_trees(best.used)
            if (found := self._on_tree(tree)).cost < best.cost:
                best, self._tree = found, tree
        return best.pools

    def _on_tree(self, gateways: list[Gateway]) -> _Option:
        offers: dict[_Node, list[_Option]] = {}
        total = _Option()
        for node in self._children_first(gateways):
            intakes = [_Option()]
            for child in node.children:
                intakes = self._frontier([mine.plus(offer) for mine in intakes for offer in offers[child]], node)
            closed = self._closed(intakes, node)
            offers[node] = [
                closed,
                *(option for intake in intakes for option in self._handed(intake, node, closed.cost)),
            ]
            total = total.plus(closed) if node.gateway is None else total
        return total

    def _children_first(self, gateways: list[Gateway]) -> list[_Node]:
        """The regions as nodes, each tree rooted in its largest."""
        nodes, index_of = [_Node(region) for region in range(len(self._loads))], self._finder.index_of
        inward: dict[_Node, list[Gateway]] = {node: [] for node in nodes}
        for gateway in sorted((*gateways, *(each.reversed() for each in gateways))):
            inward[nodes[index_of[gateway.end]]].append(gateway)
        parents_first: dict[_Node, None] = {}
        for root in sorted(nodes, key=lambda node: -self._loads[node.region]):
            waiting = [] if root in parents_first else [root]
            while waiting:
                node = waiting.pop()
                parents_first[node] = None
                for gateway in inward[node]:
                    if (child := nodes[index_of[gateway.start]]) not in parents_first:
                        child.gateway = gateway
                        node.children.append(child)
                waiting += node.children
        return list(parents_first)[::-1]

    def _frontier(self, intakes: list[_Option], node: _Node) -> list[_Option]:
        """Some of the intakes that no other beats, by their load and then by what whole vehicles leave over of it."""
        own, vehicle = self._loads[node.region], self._sketcher.vehicle[node.region]
        loads = np.array([own + self._shares[each.guests].sum() for each in intakes])
        costs = np.array([each.cost + each.hosting for each in intakes])
        whole, kept = np.array([whole_vehicles(load) for load in loads]), _unbeaten(loads, costs)
        kept = kept[_unbeaten((loads - whole)[kept], (costs + whole * vehicle)[kept])]
        most = _MOST_OPTIONS if own > 1 else _MOST_FOR_A_SMALL_ONE
        spaced = kept[np.linspace(0, len(kept) - 1, most).round().astype(int)]
        # The first has no guests. It always stays, so that a region can be left as it is.
        return [intakes[index] for index in np.union1d(spaced, [0])]

    def _closed(self, intakes: list[_Option], node: _Node) -> _Option:
        """The best option in which the region serves all its stops and its guests."""
        best = _Option(math.inf)
        for intake in intakes:
            stops = np.append(self._finder.stops[node.region], intake.guests)
            if self._at_least(stops, intake, node) < best.cost:
                best = min(best, self._serving(stops, intake, node), key=lambda option: option.cost)
        return best

    def _handed(self, intake: _Option, node: _Node, ceiling: float) -> Iterator[_Option]:
        """The option in which the region's remainder goes through its gateway, if it can stay below a `ceiling`."""
        stops = np.append(self._finder.stops[node.region], intake.guests)
        load, gateway = self._shares[stops].sum(), node.gateway
        if gateway is None or vehicles_for(load) == whole_vehicles(load):
            return
        stops = in_order_of_leaving(stops, gateway, intake.onward, self._finder)
        stays = staying(self._shares[stops], whole_vehicles(load) - self._sketcher.room[node.region])
        # Guests that are all handed on bring the ways to them along.
        onward = (gateway,) if stays.any() else (gateway, *intake.onward)
        hosting = self._finder.cost(gateway, self._shares[stops[~stays]].sum()) + intake.hosting * (not stays.any())
        if self._at_least(stops[stays], intake, node) + hosting < ceiling:
            option = self._serving(stops[stays], intake, node)
            yield option._replace(used=(*option.used, gateway), guests=stops[~stays], onward=onward, hosting=hosting)

    def _at_least(self, stops: np.ndarray, intake: _Option, node: _Node) -> float:
        return intake.cost + self._sketcher.at_least(_pool(stops, intake, node))

    def _serving(self, stops: np.ndarray, intake: _Option, node: _Node) -> _Option:
        pool = _pool(stops, intake, node)
        changed = (pool,) if len(stops) and not self._sketcher.is_untouched(pool) else ()
        return _Option(intake.cost + self._sketcher.cost(pool), intake.pools + changed, intake.used)


def _pool(stops: np.ndarray, intake: _Option, node: _Node) -> Pool:
    return Pool(node.region, np.sort(stops), sum(gateway.metres for gateway in intake.onward))


def _unbeaten(loads: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """The indexes of those that cost less than all with no more load, in the order of their loads."""
    order = np.lexsort((costs, loads))
    return order[costs[order] < np.minimum.accumulate(np.append(np.inf, costs[order]))[:-1]]
