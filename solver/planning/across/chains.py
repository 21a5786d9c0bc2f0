"""Chooses the chains along which regions hand their last, part-filled vehicle's stops on."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...geometry.polyline import stations
from ...model.results import Route
from ...routing.problem import Problem
from ...routing.shares import vehicles_for, whole_vehicles
from .gateways import Gateway, GatewayFinder

_MOST_OPTIONS = 30


class RegionCosts(NamedTuple):
    """A region's load in vehicles, what a vehicle costs there, and what a vehicle's worth of spare room saves."""

    load: float
    vehicle: float
    spare_room: float

    @classmethod
    def of(cls, routes: Sequence[Route], shares: np.ndarray, problem: Problem) -> RegionCosts:
        """The figures that its strict routes show. Spare room pays where stops are sparse: a full route spreads far."""
        loads = np.array([shares[route.stops].sum() for route in routes])
        to_and_fro = []
        for route in routes:
            along = stations(route.path)
            to_and_fro.append(along[route.visits[0]] + along[-1] - along[route.visits[-1]])
        vehicle = problem.fleet.largest.fixed_cost + problem.fleet.largest.km_cost * min(to_and_fro) / 1000
        spread_km = np.array([route.spread_km for route in routes]) / loads.clip(0.5)
        spare_room = problem.settings.spread_cost * np.average(spread_km, weights=(1 - loads).clip(0.01)) / 2
        return cls(float(loads.sum()), vehicle, min(float(spare_room), vehicle) if len(routes) > 1 else 0.0)


class _Option(NamedTuple):
    """One way to serve a subtree: the share of a vehicle left over, the cost of the rest, and the gateways used."""

    remainder: float
    cost: float
    gateways: tuple[Gateway, ...] = ()

    def plus(self, other: _Option) -> _Option:
        return _Option(self.remainder + other.remainder, self.cost + other.cost, self.gateways + other.gateways)


@dataclass(eq=False)
class _Node:
    """A region in a tree. `gateway` leads from it to its parent."""

    costs: RegionCosts
    gateway: Gateway | None = None
    children: list[_Node] = field(default_factory=list)


def choose_chains(costs: Sequence[RegionCosts], finder: GatewayFinder, room: float, wary: bool) -> tuple[Gateway, ...]:
    """The gateways through which a remainder is to go, each after those that lead into its region.

    The cheapest choice on the tree of gateways is found by dynamic programming, from the leaves up. Each handover is
    given this much `room` to spare. A `wary` choice also counts what the regions lose with their spare room.
    """
    children_first = _grow_trees(costs, finder.spanning_trees(), finder.index_of)
    options: dict[_Node, list[_Option]] = {}
    total = _Option(0.0, 0.0)
    for node in children_first:
        options[node] = _frontier([_Option(node.costs.load, 0.0)], node)
        for child in node.children:
            offers = [_closed(options[child], child, wary), *_handed(options[child], child, finder, room)]
            options[node] = _frontier([mine.plus(offer) for mine in options[node] for offer in offers], node)
        if node.gateway is None:
            total = total.plus(_closed(options[node], node, wary))
    return total.gateways


def _grow_trees(costs: Sequence[RegionCosts], gateways: list[Gateway], index_of: np.ndarray) -> list[_Node]:
    """The regions as nodes, each tree rooted in its largest, and listed with children first."""
    nodes = [_Node(each) for each in costs]
    inward: dict[_Node, list[Gateway]] = {node: [] for node in nodes}
    for gateway in (*gateways, *(each.reversed() for each in gateways)):
        inward[nodes[index_of[gateway.end]]].append(gateway)
    parents_first: dict[_Node, None] = {}
    for root in sorted(nodes, key=lambda node: -node.costs.load):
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


def _frontier(options: list[_Option], node: _Node) -> list[_Option]:
    """The options with their whole vehicles paid for, less those that leave more over and also cost more."""
    settled = []
    for load, cost, gateways in options:
        whole = whole_vehicles(load)
        settled.append(_Option(max(load - whole, 0.0), cost + whole * node.costs.vehicle, gateways))
    kept: list[_Option] = []
    for option in sorted(settled):
        if not kept or option.cost < kept[-1].cost:
            kept.append(option)
    return kept[:: math.ceil(len(kept) / _MOST_OPTIONS)]


def _closed(options: list[_Option], node: _Node, wary: bool) -> _Option:
    """The cheapest option in which the region serves its remainder itself."""
    vehicle, spare_room = node.costs.vehicle, node.costs.spare_room * wary
    return min(
        _Option(0.0, cost + vehicles_for(left) * (vehicle - spare_room * (1 - left)), gateways)
        for left, cost, gateways in options
    )


def _handed(options: list[_Option], node: _Node, finder: GatewayFinder, room: float) -> list[_Option]:
    """The options in which the region's remainder goes through its gateway."""
    return [
        _Option(left + room, cost + finder.cost(node.gateway, left), (*gateways, node.gateway))
        for left, cost, gateways in options
        if node.gateway is not None and vehicles_for(left)
    ]
