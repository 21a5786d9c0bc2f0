"""A city with its regions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...cache import StageCache
from ...dividing.survey.road_map import RoadMap
from ...dividing.survey.survey import Survey
from ...geometry import shapes
from ...geometry.segments import Segments
from ...model.inputs import City
from ...model.permits import permits_in
from ...model.results import Division
from ...model.settings import Settings
from .sorted_city import RetailerOrder


@dataclass(frozen=True, eq=False)
class DividedCity:
    """A city with its regions, ready to be routed.

    In `city`, `survey` and `division` the retailers are sorted. `given_division` has the caller's numbering.
    """

    city: City
    order: RetailerOrder
    settings: Settings
    survey: Survey
    division: Division
    road_map: RoadMap
    cache: StageCache

    @cached_property
    def given_division(self) -> Division:
        """The division, with the retailers numbered as the caller gave them."""
        to_given = self.order.to_given
        regions = [replace(each, retailers=np.sort(to_given[each.retailers])) for each in self.division.regions]
        return replace(self.division, regions=tuple(regions), region_of=self.division.region_of[self.order.to_sorted])

    @cached_property
    def faces(self) -> np.ndarray:
        """A label by region number, equal for regions that were split from one and so have no barrier between them."""
        regions = self.division.regions
        face = np.zeros(max(region.number for region in regions) + 1, dtype=np.int64)
        first: dict[object, int] = {}
        for region in regions:
            face[region.number] = first.setdefault(region.splits[0] if region.splits else region, region.number)
        return face

    @cached_property
    def forced_lines(self) -> Segments:
        """The barriers that the planner has said must divide, which no step passes."""
        stretches = [each for each in self.survey.grading.stretches if each.is_forced(self.settings.max_detour)]
        lines = [xy for stretch in stretches for xy in (stretch.xy, *stretch.beyond)]
        # A road may leave the study area, and meet a line there that was never graded.
        for barrier in self.city.barriers:
            if barrier.must and not barrier.geometry.intersects(self.survey.area):
                lines += [
                    *map(shapes.vertices, shapes.parts(barrier.geometry, "LineString")),
                    *shapes.rings(barrier.geometry),
                ]
        return Segments.of(lines)

    def without_schedule(self) -> DividedCity:
        """The city as the paper sees it: with vehicles of the largest capacity, and nothing that needs a schedule.

        Only those closures stay that hold for every vehicle.
        """
        for_all = set.intersection(*(set(each.closures) for each in permits_in(self.city)))
        closed = [replace(self.city.closed[index], closed_to=()) for index in sorted(for_all)]
        dropped: dict[str, Any] = dict.fromkeys(("windows", "depot_hours", "needs", "visits", "days", "pickup"))
        city = replace(self.city, vehicles=(), closed=closed, **dropped)
        settings = replace(self.settings, depot_hours=None, break_min=0.0, days=None, traffic_hours=None)
        return replace(self, city=city, settings=settings)

    def on_days(self, days: Mapping[int, tuple[int, ...]]) -> DividedCity:
        """The city with some retailers, by the caller's indexes, allowed only these days."""
        allowed = [None] * len(self.city.retailers) if self.city.days is None else list(self.city.days)
        for stop, own in days.items():
            allowed[self.order.to_sorted[stop]] = own
        return replace(self, city=replace(self.city, days=allowed))
