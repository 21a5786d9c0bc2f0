"""The synthetic city's streets: a bent grid, fine in the towns and coarse between them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...solver.geometry.network import components
from ...solver.geometry.polyline import norm, runs
from ...solver.geometry.segments import Segments
from .landscape import HALF_HEIGHT_M, HALF_WIDTH_M, Obstacle, density, within_limits

_BLOCK_M = 250
_MAIN_EVERY = 8
# The density above which every second, and then every, line of the grid is a street.
_SUBURB, _TOWN = 3.0e-4, 1.3e-3
_NAMES = (
    "Alder Birch Cedar Date Elm Fig Ginkgo Hazel Iris Juniper Kapok Lotus Maple Nutmeg Olive Peony Quince Rowan "
    "Spruce Tamarind Ulex Vine Willow Xylosma Yew Zelkova Acacia Bamboo Camellia Dahlia Elder Fern Gorse Holly Ivy "
    "Jasmine Laurel Mulberry Nettle Orchid"
)
# The dual carriageways' detours, by their place in the grid; the first must divide.
_DUAL = {(1, -16): 450.0, (0, -16): 240.0, (1, 16): 220.0, (0, 16): 180.0, (0, -24): 150.0}


@dataclass(frozen=True, eq=False)
class Street:
    """A street of the synthetic city.

    `w` is a main road's detour inside the ring road, and None for any other street.
    """

    xy: np.ndarray
    name: str = ""
    oneway: str = "no"
    w: float | None = None


def streets(barriers: list[Obstacle], rng: np.random.Generator) -> tuple[list[Street], list[tuple[str, np.ndarray]]]:
    """The streets, and the places where they cross each barrier."""
    columns, rows = (np.arange(-half // _BLOCK_M, half // _BLOCK_M + 1) for half in (HALF_WIDTH_M, HALF_HEIGHT_M))
    grid = np.stack(np.meshgrid(columns, rows, indexing="ij"), axis=-1)
    xy = _bent(grid.reshape(-1, 2) * float(_BLOCK_M), rng)
    node = np.arange(len(xy)).reshape(grid.shape[:2])
    lines = [(0, place, node[k]) for k, place in enumerate(columns.tolist())]
    lines += [(1, place, node[:, k]) for k, place in enumerate(rows.tolist())]
    u, v = (np.concatenate([nodes[part] for *_, nodes in lines]) for part in (slice(-1), slice(1, None)))
    line = np.repeat(np.arange(len(lines)), [len(nodes) - 1 for *_, nodes in lines])
    place = np.array([each[1] for each in lines])[line]
    is_main = place % _MAIN_EVERY == 0

    # A street runs from one coarser street to the next, so the density is judged at the middle of their block.
    ends = grid.reshape(-1, 2)[u]
    step = np.where(place % 4 == 0, 8, np.where(place % 2 == 0, 4, 2))[:, None]
    busy = density((ends // step + 0.5) * step * _BLOCK_M)
    whim = np.exp(0.35 * rng.standard_normal(len(xy)))[node[tuple((ends // step * step - grid[0, 0]).clip(0).T)]]
    built = is_main | (busy * whim > np.where(place % 4 == 0, 8e-5, np.where(place % 2 == 0, _SUBURB, _TOWN)))
    built &= (is_main | (rng.random(len(u)) > 0.04)) & within_limits(xy[u])

    walls = Segments.of([barrier.xy for barrier in barriers])
    met = walls.meetings(xy[u], xy[v])
    places, owner = walls.point(met.segment, met.along_segment), walls.owner[met.segment]
    passes = norm(places) < np.array([barrier.viaduct_m for barrier in barriers])[owner]
    passes |= (place[met.query] % (2 * _MAIN_EVERY) == 0) | (is_main[met.query] & (density(places) > _SUBURB))
    passes |= (place[met.query] % 4 == 0) & (density(places) > 2 * _TOWN)
    built[met.query[~passes]] = False
    part = components(len(xy), u[built], v[built])
    built &= part[u] == np.bincount(part[u[built]]).argmax()
    crossings = [(barriers[k].name, at) for k, at in zip(owner[built[met.query]], places[built[met.query]])]

    names = iter(_NAMES.split())
    found = []
    for index, (axis, position, nodes) in enumerate(lines):
        name = f"{next(names)} {('Road', 'Avenue')[axis]}" if position % _MAIN_EVERY == 0 else ""
        w = _DUAL.get((axis, position), 0.0) if name else None
        style = built[line == index].astype(int)
        style[(norm(xy[nodes[:-1]]) < 2200) & (style > 0) & bool(position % 2)] = 2
        for start, end in runs(style):
            if style[start]:
                oneway = ("yes", "-1")[position // 2 % 2] if style[start] == 2 else "no"
                found.append(Street(xy[nodes[start : end + 1]], name, oneway, w))
    return found, crossings


def _bent(xy: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    bent = xy + rng.normal(0, 12, xy.shape)
    for length, size in ((5200, 330), (2300, 130), (1000, 40)):
        for axis in (0, 1):
            turn, phase = rng.uniform(-0.7, 0.7), rng.uniform(0, 2 * np.pi)
            bent[:, axis] += size * np.sin((xy[:, 1 - axis] + turn * xy[:, axis]) / length + phase)
    return bent
