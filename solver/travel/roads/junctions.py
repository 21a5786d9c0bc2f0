"""Decides where roads join."""

from __future__ import annotations

import numpy as np

from ...dividing.survey.road_lines import RoadLines
from ...geometry import polyline
from ...geometry.network import Network, split_at
from ...geometry.segments import NearestPoints, Segments
from ...model.roads import FERRY

_SHARED_VERTEX_M = 0.02
_NEAR_MISS_M = 3.0
# A vertex that was snapped to a long segment in degrees lies a little off it on the ground.
_SNAPPED_M = 0.25
# In mapped networks, flyovers and near misses are a few hundredths of the junctions.
_MOST_UNMARKED = 0.2


def join_roads(roads: RoadLines, joins: str) -> tuple[Network, np.ndarray, str]:
    """The network, the road segment that each of its sources is, and the rule applied: vertices or crossings."""
    segments = roads.lines
    network = split_at(segments, touch=_SHARED_VERTEX_M)
    if joins == "vertices":
        return network, np.arange(len(segments)), joins
    tips = np.full((2, len(segments)), -1)
    tips[:, network.source] = network.u, network.v
    off_ground = (roads.trait("bridge") | roads.trait("tunnel") | (roads.trait("highway", str) == FERRY))[
        segments.owner
    ]

    met = segments.meetings(segments.a, segments.b, _SHARED_VERTEX_M)
    share_vertex = (tips[:, None, met.query] == tips[None, :, met.segment]).any(axis=(0, 1))
    level = ~share_vertex & ~off_ground[met.query] & ~off_ground[met.segment]
    feet = _near_misses(segments, network, tips, off_ground)

    has_id = roads.trait("id")[segments.owner]
    if joins == "auto":
        places = np.vstack([segments.point(met.segment[level], met.along_segment[level]), feet.xy])
        unmarked = len(np.unique(np.round(places / (3 * _NEAR_MISS_M)), axis=0))
        if has_id.mean() > 0.5 or unmarked <= _MOST_UNMARKED * (unmarked + (network.degree() > 2).sum()):
            joins = "vertices"
    if joins == "vertices":
        # A street may have been drawn on to the mapped network. Among roads with ids, it is one without.
        is_drawn = ~has_id & has_id.any()
        level &= is_drawn[met.query] | is_drawn[met.segment]
        feet = feet.where((feet.distance <= _SNAPPED_M) | is_drawn[feet.query % len(segments)])
        if not level.any() and len(feet.query) == 0:
            return network, np.arange(len(segments)), joins

    links = Segments(np.vstack([segments.a, segments.b])[feet.query], feet.xy)
    cut_segment = np.append(met.segment[level], feet.segment)
    cut_along = np.append(met.along_segment[level], feet.along_segment)
    # A link is part of the road that it extends, and runs the same way.
    backwards = feet.query < len(segments)
    links.a[backwards], links.b[backwards] = links.b[backwards], links.a[backwards]
    network = split_at(Segments.joined(segments, links), cut_segment, cut_along, _SHARED_VERTEX_M)
    origin = np.append(np.arange(len(segments)), feet.query % len(segments))
    return network, origin, "vertices" if joins == "vertices" else "crossings"


def _near_misses(segments: Segments, network: Network, tips: np.ndarray, off_ground: np.ndarray) -> NearestPoints:
    """Where loose ends nearly meet a road. An end is numbered as its segment, and after those come the far ends."""
    degree = network.degree()
    loose = np.flatnonzero(degree[tips.ravel()] == 1)
    own = loose % len(segments)
    feet = segments.within(np.vstack([segments.a, segments.b])[loose], _NEAR_MISS_M)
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
    feet = feet.best(group=feet.query * (segments.owner[-1] + 1) + segments.owner[feet.segment])
    return feet._replace(query=loose[feet.query])
