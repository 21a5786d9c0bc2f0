"""Shortest ways among walls: a visibility graph on the corners and the gates."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import dijkstra
from shapely.geometry import box
from shapely.geometry.polygon import orient

from ..geometry import polyline, shapes
from ..geometry.network import Arcs, components, walk_back
from ..geometry.segments import Segments
from ..progress import Progress

# Ways keep this far from a wall, which lets its outline be simplified without ever touching it.
_BERTH_M = 6.0
_GATE_M = 0.25
_BATCH = 64


class VisibilityGraph:
    """The straight lines that are clear of walls, between the places where a way can turn.

    The walls part the plane into yards; yards joined by gates form a component.

    A way turns only at a waypoint: a corner that juts into its yard, or one side of a gate.
    """

    def __init__(
        self, walls: list[np.ndarray], gates: np.ndarray, sites: np.ndarray, frame: np.ndarray, progress: Progress
    ) -> None:
        self.lines, self.walls, self.sites = walls, Segments.of(walls), sites
        berth = shapes.multiline(walls).buffer(_BERTH_M, cap_style=3, join_style=2, mitre_limit=2)
        yards = shapes.parts(box(*frame).difference(berth), "Polygon")
        self._yards = [orient(yard.simplify(0.7 * _BERTH_M)) for yard in yards]
        rings = [(index, ring) for index, yard in enumerate(self._yards) for ring in shapes.rings(yard)]
        self._fences = Segments.of([ring for _, ring in rings])
        self._yard_of_ring = np.array([index for index, _ in rings])

        corners = [_corners(ring) for _, ring in rings]
        sides = self._gate_sides(gates)
        self.xy = np.vstack([*(corner[0] for corner in corners), sides])
        # A gate has no wall to be tangent to, which zeros express.
        self._back, self._ahead = (np.vstack([*(corner[k] for corner in corners), 0 * sides]) for k in (1, 2))
        corner_yards = np.repeat(self._yard_of_ring, [len(corner[0]) for corner in corners])
        self._yard = np.append(corner_yards, self.yard_of(sides)[0])
        self.site_yard, self._hugs_wall = self.yard_of(sites)

        one_side = len(corner_yards) + np.arange(len(sides) // 2)
        other_side = one_side + len(one_side)
        self.component_of_yard = components(len(self._yards) + 1, self._yard[one_side], self._yard[other_side])
        self.component = self.component_of_yard[self.site_yard]
        progress.check()
        tail, head = self._mutual_sightlines(progress)
        tail, head = np.append(tail, one_side), np.append(head, other_side)
        self._tail, self._head = np.append(tail, head), np.append(head, tail)
        self._length = polyline.norm(self.xy[self._tail] - self.xy[self._head])

    def yard_of(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each point's yard, and whether it is within a wall's berth. Points hemmed in by walls share one more yard."""
        yard = np.full(len(points), len(self._yards))
        for index, polygon in enumerate(self._yards):
            left = np.flatnonzero(yard == len(self._yards))
            yard[left[shapes.contains(polygon, points[left])]] = index
        hugs = yard == len(self._yards)
        near = np.flatnonzero(hugs)
        feet = self._fences.within(points[near], 8 * _BERTH_M)
        feet = feet.where(~self.walls.blocks(points[near[feet.query]], feet.xy)).best()
        yard[near[feet.query]] = self._yard_of_ring[self._fences.owner[feet.segment]]
        return yard, hugs

    def sight(self, sites: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(index into `sites`, waypoint, metres) for each waypoint at which a way from a site can first turn."""
        rows, columns = [np.empty(0, dtype=np.int64)], [np.empty(0, dtype=np.int64)]
        for yard in np.unique(self.site_yard[sites]):
            waypoints = np.flatnonzero(self._yard == yard)
            here = np.flatnonzero(self.site_yard[sites] == yard)
            for chosen in np.array_split(here, 1 + len(here) // 256):
                fits = self._tangent(self.sites[sites[chosen]], waypoints) | self._hugs_wall[sites[chosen], None]
                row, column = np.nonzero(fits)
                rows.append(chosen[row])
                columns.append(waypoints[column])
        row, waypoint = np.concatenate(rows), np.concatenate(columns)
        clear = ~self.walls.blocks(self.sites[sites[row]], self.xy[waypoint])
        order = np.flatnonzero(clear)[np.argsort(row[clear], kind="stable")]
        row, waypoint = row[order], waypoint[order]
        return row, waypoint, polyline.norm(self.sites[sites[row]] - self.xy[waypoint])

    def from_site(self, site: int) -> tuple[np.ndarray, np.ndarray]:
        """The distance to every waypoint, and the waypoint before it (negative for the first)."""
        _, waypoint, metres = self.sight(np.array([site]))
        count = len(self.xy)
        tail = np.append(self._tail, np.full(len(waypoint), count))
        arcs = Arcs(count + 1, tail, np.append(self._head, waypoint), np.append(self._length, metres))
        distance, before = dijkstra(arcs.matrix, indices=count, return_predecessors=True)
        return distance[:count], np.where(before == count, -1, before)[:count]

    def arrive(self, distance: np.ndarray, sites: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Given the distances to the waypoints, those to the sites, and the last waypoint on the way to each."""
        row, waypoint, metres = self.sight(sites)
        total = distance[waypoint] + metres
        order = np.argsort(-total, kind="stable")
        best, last = np.full(len(sites), np.inf), np.full(len(sites), -1)
        best[row[order]], last[row[order]] = total[order], waypoint[order]
        return best, last

    def ways(self, start: np.ndarray, end: np.ndarray, drawn: bool = False) -> tuple[np.ndarray, list[np.ndarray]]:
        """The lengths of the ways between sites that cannot see each other and, if `drawn`, their turning points."""
        sites, index = np.unique(np.append(start, end), return_inverse=True)
        source, target = index[: len(start)], index[len(start) :]
        row, waypoint, metres = self.sight(sites)
        first = np.searchsorted(row, np.arange(len(sites) + 1))
        count = len(self.xy)
        tail, head = np.append(self._tail, row + count), np.append(self._head, waypoint)
        graph = Arcs(count + len(sites), tail, head, np.append(self._length, metres)).matrix
        length = np.full(len(start), np.inf)
        turns = [np.empty((0, 2))] * len(start) if drawn else []
        pending = np.arange(len(start))
        # Most ways are short, and a search with a limit is much cheaper.
        for limit in (1.5 * polyline.norm(self.sites[start] - self.sites[end]).max(initial=0) + 500, np.inf):
            sources = np.unique(source[pending])
            for batch in np.array_split(sources, 1 + len(sources) // _BATCH) if len(sources) else ():
                distance, before = dijkstra(graph, indices=batch + count, limit=limit, return_predecessors=True)
                legs = pending[np.isin(source[pending], batch)]
                leg, arc = polyline.ranges(first[target[legs]], np.diff(first)[target[legs]])
                tree = np.searchsorted(batch, source[legs])[leg]
                total = distance[tree, waypoint[arc]] + metres[arc]
                reached = np.flatnonzero(np.isfinite(total))
                order = reached[np.lexsort((total[reached], leg[reached]))]
                best = order[np.unique(leg[order], return_index=True)[1]]
                length[legs[leg[best]]] = total[best]
                for each in best if drawn else ():
                    turns[legs[leg[each]]] = self.xy[walk_back(before[tree[each]], waypoint[arc[each]])[1:]]
            pending = pending[length[pending] > limit]
        return length, turns

    def _gate_sides(self, gates: np.ndarray) -> np.ndarray:
        feet = self.walls.within(gates, 0.01).best()
        # Off the wall's own vertices, so that the step through the gate crosses just one segment.
        size = self.walls.length[feet.segment]
        margin = np.minimum(2 * _GATE_M / size, 0.5)
        middle = self.walls.point(feet.segment, feet.along_segment.clip(margin, 1 - margin))
        normal = polyline.unit((self.walls.b - self.walls.a)[feet.segment])[:, ::-1] * (-_GATE_M, _GATE_M)
        return np.vstack([middle + normal, middle - normal])

    def _tangent(self, points: np.ndarray, waypoints: np.ndarray) -> np.ndarray:
        """Whether the line from each point to each waypoint grazes that corner, rather than running into it."""
        offset = points[:, None] - self.xy[waypoints]
        return polyline.cross(offset, self._back[waypoints]) * polyline.cross(offset, self._ahead[waypoints]) > -1e-3

    def _mutual_sightlines(self, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
        tails, heads = [np.empty(0, dtype=np.int64)], [np.empty(0, dtype=np.int64)]
        for yard in np.unique(self._yard):
            waypoints = np.flatnonzero(self._yard == yard)
            batches = np.array_split(waypoints, 1 + len(waypoints) // 256)
            grazes = np.vstack([self._tangent(self.xy[batch], waypoints) for batch in batches])
            # A gate's side lies within the berth, from where the corners beside it do not look tangent.
            grazes[~self._back[waypoints].any(axis=1)] = True
            tail, head = np.nonzero(np.triu(grazes & grazes.T, 1))
            progress.check()
            clear = ~self.walls.blocks(self.xy[waypoints[tail]], self.xy[waypoints[head]])
            tails.append(waypoints[tail[clear]])
            heads.append(waypoints[head[clear]])
        return np.concatenate(tails), np.concatenate(heads)


def _corners(ring: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The vertices that jut into the yard, which lies on the ring's left, with the directions to their neighbours."""
    xy = ring[:-1]
    back, ahead = polyline.unit(np.roll(xy, 1, axis=0) - xy), polyline.unit(np.roll(xy, -1, axis=0) - xy)
    juts = polyline.cross(back, ahead) > 0
    return xy[juts], back[juts], ahead[juts]
