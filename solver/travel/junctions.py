"""Decides where roads join."""

from __future__ import annotations

import numpy as np

from ..geometry import polyline
from ..geometry.network import Network, split_at
from ..geometry.segments import Segments
from ..survey.road_lines import RoadLines

_SHARED_VERTEX_M = 0.02
_NEAR_MISS_M = 3.0
# In mapped networks, flyovers and near misses are a few hundredths of the junctions.
_MOST_UNMARKED = 0.2


def join_roads(roads: RoadLines, joins: str) -> tuple[Network, np.ndarray, str]:
    """The network, the road segment that each of its sources is, and the rule applied: vertices or crossings."""
    segments = roads.segments
    network = split_at(segments, touch=_SHARED_VERTEX_M)
    if joins == "vertices":
        return network, np.arange(len(segments)), joins
    tips = np.full((2, len(segments)), -1)
    tips[:, network.source] = network.u, network.v
    off_ground = roads.trait("bridge") | roads.trait("tunnel")

    met = segments.meetings(segments.a, segments.b, _SHARED_VERTEX_M)
    share_vertex = (tips[:, None, met.query] == tips[None, :, met.segment]).any(axis=(0, 1))
    level = ~share_vertex & ~off_ground[met.query] & ~off_ground[met.segment]

    degree = network.degree()
    loose = np.flatnonzero(degree[tips.ravel()] == 1)
    own = loose % len(segments)
    points = np.vstack([segments.a, segments.b])[loose]
    feet = segments.within(points, _NEAR_MISS_M)
    apart = segments.owner[feet.segment] != segments.owner[own[feet.query]]
    # A road may come round and nearly meet itself.
    tip_station = segments.station(own, loose // len(segments))[feet.query]
    apart |= np.abs(segments.station(feet.segment, feet.along_segment) - tip_station) > 10 * _NEAR_MISS_M
    apart &= ~(tips[:, None, own[feet.query]] == tips[None, :, feet.segment]).any(axis=(0, 1))
    # A bridge joins at its ends alone.
    foot_tip = np.where(feet.along_segment < 0.5, tips[0, feet.segment], tips[1, feet.segment])
    apart &= ~off_ground[feet.segment] | (
        (degree[foot_tip] == 1) & (polyline.norm(network.xy[foot_tip] - feet.xy) <= _NEAR_MISS_M)
    )
    feet = feet.where(apart)
    feet = feet.best(group=feet.query * len(roads.roads) + segments.owner[feet.segment])

    if joins == "auto":
        places = np.vstack([segments.point(met.segment[level], met.along_segment[level]), feet.xy])
        unmarked = len(np.unique(np.round(places / (3 * _NEAR_MISS_M)), axis=0))
        if unmarked <= _MOST_UNMARKED * (unmarked + (degree > 2).sum()):
            return network, np.arange(len(segments)), "vertices"
    links = Segments(points[feet.query], feet.xy, np.zeros(len(feet.query), dtype=np.int64))
    cut_segment = np.append(met.segment[level], feet.segment)
    cut_along = np.append(met.along_segment[level], feet.along_segment)
    # A link is part of the road that it extends, and runs the same way.
    backwards = loose[feet.query] < len(segments)
    links.a[backwards], links.b[backwards] = links.b[backwards], links.a[backwards]
    network = split_at(Segments.joined(segments, links), cut_segment, cut_along, _SHARED_VERTEX_M)
    return network, np.append(np.arange(len(segments)), own[feet.query]), "crossings"
