"""Moves the regions' remainders along their chains."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry.network import components
from ...geometry.polyline import norm
from ...model.results import Route
from ...routing.problem import Problem
from ...routing.shares import vehicles_for, whole_vehicles
from .chains import RegionCosts, choose_chains
from .gateways import Gateway, GatewayFinder

# Where demands differ, room is left in each vehicle and at each handover, as a part of the mean stop.
_ROOM_IN_A_VEHICLE, _ROOM_AT_A_HANDOVER = 0.12, 0.6
# Guests travel in one vehicle, with some of their hosts.
_MOST_HANDED = 0.9
_LAST_FITS = 12


def hand_over(regions: Sequence[Sequence[Route]], shares: np.ndarray, problem: Problem, wary: bool) -> list[np.ndarray]:
    """The stops that each region is to serve once the remainders have moved. Some are left with none."""
    served = shares[shares > 0]
    uneven_stop = float(served.mean()) if np.ptp(served) > 0 else 0.0
    shares = shares / (1 - _ROOM_IN_A_VEHICLE * uneven_stop)
    room = _ROOM_AT_A_HANDOVER * uneven_stop
    finder = GatewayFinder(regions, shares, problem)
    costs = [RegionCosts.of(routes, shares, problem) for routes in regions]
    gateways = choose_chains(costs, finder, room, wary)

    pools = list(finder.stops)
    for gateway, kept in zip(gateways, _loads_kept(gateways, costs, finder.index_of, room, float(served.mean()))):
        giver, taker = finder.index_of[[gateway.start, gateway.end]]
        stops = _in_order_of_leaving(pools[giver], gateway, gateways, finder, problem.borders.points)
        stays = _staying(shares[stops], kept)
        pools[giver], pools[taker] = stops[stays], np.append(pools[taker], stops[~stays])
    return [np.sort(stops) for stops in pools]


def _staying(shares: np.ndarray, load: float) -> np.ndarray:
    """Which stops stay: the last ones, and then any just before them that still fit this load."""
    stays = np.cumsum(shares[::-1])[::-1] < load + 1e-9
    room = load - shares[stays].sum()
    for stop in np.flatnonzero(~stays)[::-1][:_LAST_FITS]:
        if shares[stop] < room + 1e-9:
            stays[stop], room = True, room - shares[stop]
    return stays


def _loads_kept(
    gateways: Sequence[Gateway], costs: Sequence[RegionCosts], index_of: np.ndarray, room: float, a_stop: float
) -> list[float]:
    """The load that each gateway's region keeps: its whole vehicles, less its part of its chain's spare room."""
    givers, takers = index_of[np.array([each[:2] for each in gateways], dtype=np.int64).reshape(-1, 2).T]
    loads = np.array([each.load for each in costs])
    handed = np.zeros(len(costs))
    for giver, taker in zip(givers, takers):
        handed[giver] = loads[giver] - whole_vehicles(loads[giver])
        loads[giver] -= handed[giver]
        loads[taker] += handed[giver] + room
    chain = components(len(costs), givers, takers)
    spare = np.bincount(chain, [vehicles_for(load) - load for load in loads])
    need = np.array([each.spare_room for each in costs]) ** 2 * (loads > 0.5)
    part = spare[chain] * need / np.bincount(chain, need).clip(1e-12)[chain]
    for giver, taker in zip(givers, takers):
        # What a region is spared travels all the way up its chain, and may be rounded up to a whole stop.
        part[giver] = max(min(part[giver] - a_stop, _MOST_HANDED - handed[giver]), 0.0)
        handed[taker] += part[giver]
    return (loads - part)[givers].tolist()


def _in_order_of_leaving(
    stops: np.ndarray, gateway: Gateway, gateways: Sequence[Gateway], finder: GatewayFinder, xy: np.ndarray
) -> np.ndarray:
    """The stops in the order in which the region gives them up: the nearest to the gateway first.

    Stops that it was handed come last. Its own stops that share a route with those come just before them.
    """
    giver = finder.index_of[gateway.start]
    hosts = [finder.stops_round(each.end, 0.4) for each in gateways if finder.index_of[each.end] == giver]
    is_host = np.isin(stops, np.concatenate([stops[:0], *hosts]))
    is_guest = finder.index_of[stops] != giver
    return stops[np.lexsort((norm(xy[stops] - xy[gateway.start]), is_host, is_guest))]
