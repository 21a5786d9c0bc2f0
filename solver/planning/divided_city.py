"""The first half of every job: survey the city, and divide it into regions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..cache import StageCache, digest
from ..divide.division import divide_surveyed
from ..divide.numbering import RegionSignature
from ..model.inputs import City
from ..model.overrides import Overrides
from ..model.results import Division
from ..model.settings import Settings, for_routing
from ..progress import Progress
from ..survey.survey import Survey, survey
from .sorted_city import RetailerOrder, sort_city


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

    def region_marks(self) -> dict[int, str]:
        """A key by region number, which changes with its retailers, the depots, the roads and the terms of routing."""
        city = self.city
        shared = digest(city.depots, self.survey.roads.key, for_routing(self.settings))
        columns = [city.retailers, city.demand, *(() if city.service_min is None else (city.service_min,))]
        return {
            region.number: digest(shared, *(column[region.retailers] for column in columns))
            for region in self.division.regions
        }


def divide_city(
    city: City,
    settings: Settings,
    progress: Progress,
    overrides: Overrides | None = None,
    cache: StageCache | None = None,
    earlier_regions: Sequence[RegionSignature] = (),
) -> DividedCity:
    """Grade the barriers, cut along them, and split what is too big. With a `cache`, only what changed is redone."""
    cache = cache or StageCache()
    city, order = sort_city(city, cache)
    surveyed = survey(city, overrides or Overrides(), cache, progress.part(0, 0.6))
    division = divide_surveyed(city, surveyed, settings, cache, progress.part(0.6, 1), earlier_regions)
    return DividedCity(city, order, settings, surveyed, division, cache)
