"""Undoes the closures that invent a region: a small one, which owes its outline to them and not to barriers."""

from __future__ import annotations

import numpy as np

from ...geometry import polyline, shapes
from ...geometry.network import chains, noded
from ...geometry.segments import Segments
from ...progress import Progress
from ..survey.owners import EDGE
from .close import Walls
from .cut import DraftRegion, cut
from .loose import LooseWalls

_SMALL_RETAILERS = 15
# Of a small region's outline, leaving out the study area's edge. Barriers must give twice what closures do.
_MOST_CLOSED = 1 / 3
_ON_A_LINE_M = 0.001
_NOBODY = -1


def cut_and_reopen(
    whole: DraftRegion, walls: Walls, points: np.ndarray, progress: Progress
) -> tuple[Walls, list[DraftRegion]]:
    """The walls that stay, and the regions between them."""
    drafts = cut(whole, walls.paths, points)
    if len(walls.closures) == 0 or not any(map(_is_small, drafts)):
        return walls, drafts
    graph = _WallGraph(walls)
    while graph.reopen(drafts):
        progress.check()
        walls = graph.walls()
        drafts = cut(whole, walls.paths, points)
    return walls, drafts


def _is_small(draft: DraftRegion) -> bool:
    return len(draft.members) < _SMALL_RETAILERS


class _WallGraph:
    """The walls as a plane graph, from which closures are taken away."""

    def __init__(self, walls: Walls) -> None:
        segments = Segments.joined(walls.given, walls.closures)
        # A straight closure may cross other walls, and so bound several regions.
        network = noded(segments, np.inf)
        self.network = network.where(network.distinct())
        self.owner = segments.owner[self.network.source]
        self.is_closure = self.network.source >= len(walls.given)
        self.is_barrier = ~self.is_closure & (self.owner != EDGE)
        self.stands = np.ones(len(self.owner), dtype=bool)

    def reopen(self, drafts: list[DraftRegion]) -> bool:
        """Open each invented region to one neighbour, so that two banks stay apart. False if there is none."""
        sides, length = self._sides(drafts), self.network.length
        opened = np.zeros(len(length), dtype=bool)
        for index in np.flatnonzero([_is_small(draft) for draft in drafts]):
            outline = self.stands & (sides == index).any(axis=0)
            closures = outline & self.is_closure
            closed, barred = length[closures].sum(), length[outline & self.is_barrier].sum()
            # A region that a neighbour has just been opened to is judged again, as one with it.
            if closed <= _MOST_CLOSED * (closed + barred) or opened[outline].any():
                continue
            beyond = sides.sum(axis=0) - index
            neighbours, group = np.unique(beyond[closures], return_inverse=True)
            shared = np.round(np.bincount(group, length[closures]), 3)
            opened |= closures & (beyond == neighbours[shared.argmax()])
        if opened.any():
            self.stands &= ~opened
            self.stands &= ~(self.is_closure & self._loose())
        return bool(opened.any())

    def walls(self) -> Walls:
        xy, u, v = self.network.xy, self.network.u, self.network.v
        segments = Segments(xy[u], xy[v], self.owner)
        paths = [polyline.canonical(xy[chain]) for chain in chains(u[self.stands], v[self.stands])]
        closures = segments.where(self.stands & self.is_closure)
        return Walls(paths, closures, segments.where(self._loose()), segments.where(~self.is_closure))

    def _sides(self, drafts: list[DraftRegion]) -> np.ndarray:
        """Two rows: the regions on whose outline each edge lies."""
        xy, u, v = self.network.xy, self.network.u, self.network.v
        rings = [(index, ring) for index, draft in enumerate(drafts) for ring in shapes.rings(draft.geometry)]
        outlines = Segments.of([ring for _, ring in rings])
        feet = outlines.within((xy[u] + xy[v]) / 2, _ON_A_LINE_M)
        region = np.array([index for index, _ in rings])[outlines.owner[feet.segment]]
        sides = np.full((2, len(u)), _NOBODY)
        np.maximum.at(sides[0], feet.query, region)
        other = region != sides[0, feet.query]
        np.maximum.at(sides[1], feet.query[other], region[other])
        return sides

    def _loose(self) -> np.ndarray:
        xy, u, v = self.network.xy, self.network.u, self.network.v
        loose = np.zeros(len(u), dtype=bool)
        loose[self.stands] = LooseWalls(xy, u[self.stands], v[self.stands], np.unique(u[self.owner == EDGE])).is_loose
        return loose
