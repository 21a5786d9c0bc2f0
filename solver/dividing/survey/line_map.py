"""The barriers and the study area's edge as one plane graph."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.network import Network, noded
from ...geometry.segments import Intersections, Segments
from ..grade.grading import Grading
from .owners import EDGE

_NODE_SPACING_M = 60.0


@dataclass(frozen=True, eq=False)
class LineMap:
    """All lines as one plane graph, and the pairs of neighbours that each edge parts. It holds for any w̄."""

    network: Network
    owner: np.ndarray
    pairs: Segments
    parted: Intersections

    @classmethod
    def of(cls, grading: Grading, edge: Segments, pairs: Segments) -> LineMap:
        rank = np.array([-np.inf if s.forced == "must" else -min(s.w, 1e18) for s in grading.stretches])
        ignored = np.array([stretch.forced == "ignore" for stretch in grading.stretches], dtype=bool)
        # Where lines lie on one another the first counts, and an avenue must not hide a wall.
        yields = np.array([s.at_grade and s.forced != "must" for s in grading.stretches], dtype=bool)
        order = np.lexsort((rank[grading.segments.owner], yields[grading.segments.owner]))
        lines = grading.segments.where(order[~ignored[grading.segments.owner[order]]])
        segments = Segments.joined(Segments(edge.a, edge.b, np.full(len(edge), EDGE)), lines)
        network = noded(segments, max(_NODE_SPACING_M, segments.length.sum() / 20_000))
        network = network.where(network.distinct())
        parted = pairs.meetings(network.xy[network.u], network.xy[network.v])
        return cls(network, segments.owner[network.source], pairs, parted)
