"""Shares the retailers out among the regions' tasks, each of which can be routed on its own."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...problem.draft import DraftRoute
from ...problem.steps import home_region
from ..city.divided_city import DividedCity
from ..city.given_routes import GivenRoutes, drafts_of


@dataclass(frozen=True, eq=False)
class RegionTask:
    """One region's stops to route, and those of today's routes that are to be kept in it.

    `current_route_of` names the route that each of the city's retailers should stay on; None when nothing is kept.
    """

    region: int
    stops: np.ndarray
    kept: list[DraftRoute]
    current_route_of: np.ndarray | None


def region_tasks(
    divided: DividedCity, to_route: np.ndarray, keep: GivenRoutes, whole: bool = False
) -> list[RegionTask]:
    """A task for each region with retailers `to_route`.

    A kept route goes to the region with most of its stops, and takes along those across a mere split; or, if
    it is kept `whole`, all of them.
    """
    region_of = np.where(to_route, divided.division.region_of, 0)
    current_route_of = np.full(len(region_of), "", dtype=object)
    kept: dict[int, list[DraftRoute]] = {}
    for draft in sorted(drafts_of(keep, divided, np.flatnonzero(~to_route).tolist()), key=lambda draft: draft.name):
        region = home_region(region_of, draft.stops)
        in_the_face = divided.faces[region_of[draft.stops]] == divided.faces[region]
        stops = np.sort(draft.stops[in_the_face | whole])
        region_of[stops], current_route_of[stops] = region, draft.name
        kept.setdefault(region, []).append(draft._replace(stops=stops))
    return [
        RegionTask(
            region, np.flatnonzero(region_of == region), kept.get(region, []), current_route_of if keep else None
        )
        for region in np.unique(region_of[to_route]).tolist()
    ]
