"""Chooses the stops that a region hands on through a gateway."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...geometry.polyline import norm
from .gateways import Gateway, GatewayFinder

_LAST_FITS = 12
# This share of a vehicle, round the place where guests arrive, is likely to travel with them.
_HOSTS = 0.4


def in_order_of_leaving(
    stops: np.ndarray, gateway: Gateway, inward: Sequence[Gateway], finder: GatewayFinder
) -> np.ndarray:
    """The stops in the order in which the region gives them up: the nearest to the gateway first.

    Stops that it was handed through the `inward` gateways come last, and their hosts just before them.
    """
    is_host = np.isin(stops, np.concatenate([stops[:0], *(finder.stops_round(each.end, _HOSTS) for each in inward)]))
    is_guest = finder.index_of[stops] != finder.index_of[gateway.start]
    return stops[np.lexsort((norm(finder.xy[stops] - finder.xy[gateway.start]), is_host, is_guest))]


def staying(shares: np.ndarray, load: float) -> np.ndarray:
    """Which stops stay: the last ones, and then any just before them that still fit this load."""
    stays = np.cumsum(shares[::-1])[::-1] < load + 1e-9
    room = load - shares[stays].sum()
    for stop in np.flatnonzero(~stays)[::-1][:_LAST_FITS]:
        if shares[stop] < room + 1e-9:
            stays[stop], room = True, room - shares[stop]
    return stays
