"""Cuts a polygon along lines, into regions that each have retailers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.ops import unary_union

from ...geometry import shapes
from ...geometry.segments import Segments
from ...model.results import Split

_SLIVER_WIDTH_M = 80.0


@dataclass(frozen=True, eq=False)
class DraftRegion:
    """A region in the making. `members` index the city's points, in rising order.

    `name` and `number` are the planner's, if any.
    """

    geometry: Any
    members: np.ndarray
    splits: tuple[Split, ...] = ()
    name: str = ""
    number: int = 0


def cut(whole: DraftRegion, paths: list[np.ndarray], points: np.ndarray, keep_empty: bool = False) -> list[DraftRegion]:
    """The parts of a region between these paths, which include its outline.

    Empty slivers join a neighbour; wide empty faces too, if `keep_empty`.
    """
    faces = shapes.faces(paths)
    inside = shapes.contains(whole.geometry, np.array([shapes.inner_point(face) for face in faces]))
    faces = [face for face, keep in zip(faces, inside) if keep]
    outlines = [Segments.of(shapes.rings(face)) for face in faces]
    edges = Segments.joined(*(Segments(o.a, o.b, np.full(len(o), face)) for face, o in enumerate(outlines)))

    xy = points[whole.members]
    face_of = np.full(len(xy), -1)
    eastwards = np.argsort(xy[:, 0])
    eastings = xy[eastwards, 0]
    for index in np.argsort([face.area for face in faces], kind="stable"):
        abreast = eastwards[slice(*np.searchsorted(eastings, faces[index].bounds[::2]))]
        left = abreast[face_of[abreast] < 0]
        face_of[left[shapes.contains(faces[index], xy[left])]] = index
    on_edge = face_of < 0
    if on_edge.any():
        face_of[on_edge] = edges.owner[edges.nearest(xy[on_edge]).segment]

    host = {int(face): int(face) for face in np.unique(face_of)}
    absorbed = [keep_empty or 2 * face.area < _SLIVER_WIDTH_M * face.length for face in faces]
    _absorb(host, absorbed, edges)
    return [
        DraftRegion(
            shapes.polygonal(unary_union([faces[face] for face in sorted(host) if host[face] == owner])),
            whole.members[face_of == owner],
            whole.splits,
        )
        for owner in np.unique(face_of).tolist()
    ]


def _absorb(host: dict[int, int], absorbed: list[bool], edges: Segments) -> None:
    """Give each empty face that may be absorbed to the region with which it shares the longest border."""
    middle = (edges.a + edges.b) @ np.array([1, 1j])
    order = np.argsort(middle, kind="stable")
    twin = np.flatnonzero(middle[order[1:]] == middle[order[:-1]])
    shared: dict[tuple[int, int], float] = {}
    for one, other, size in zip(*(edges.owner[order[twin + k]].tolist() for k in (0, 1)), edges.length[order[twin]]):
        for pair in ((one, other), (other, one)):
            shared[pair] = shared.get(pair, 0.0) + size
    waiting = sorted((pair for pair in shared if absorbed[pair[0]]), key=lambda pair: (-round(shared[pair], 3), pair))
    while ready := [(face, beside) for face, beside in waiting if face not in host and beside in host]:
        for face, beside in ready:
            host.setdefault(face, host[beside])
