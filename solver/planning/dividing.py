"""The first half of every job: survey the city, and divide it into regions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..cache import StageCache
from ..dividing.regions.division import divide_surveyed
from ..dividing.regions.numbering import RegionSignature
from ..dividing.survey.road_map import ListedRoads, RoadMap
from ..dividing.survey.survey import survey
from ..findings import Finding
from ..language import tr
from ..model.inputs import City
from ..model.overrides import Decision, Overrides
from ..model.settings import Settings
from ..progress import Progress
from .city.divided_city import DividedCity
from .city.doors import at_one_door
from .city.sorted_city import sort_city
from .suggestion import suggest


def divide_city(
    city: City,
    settings: Settings,
    progress: Progress,
    overrides: Overrides | None = None,
    cache: StageCache | None = None,
    earlier_regions: Sequence[RegionSignature] = (),
    decisions: Sequence[Decision] = (),
    road_map: RoadMap | None = None,
) -> DividedCity:
    """Grade the barriers, cut along them, and split what is too big. With a `cache`, only what changed is redone.

    A `road_map` has all the roads, in the place of the city's own.
    """
    cache = cache or StageCache()
    roads = road_map or ListedRoads(city.roads, cache)
    city, warnings_on_orders = at_one_door(city)
    city, order = sort_city(city, cache)
    if city.vehicles:
        # Whatever counts in vehicles before they are chosen goes by the largest.
        settings = replace(settings, capacity=max(each.capacity for each in city.vehicles))
    surveying = 0.1 if settings.suggest else 0.6
    surveyed = survey(
        city, roads.round(city, settings).lines, overrides or Overrides(), cache, progress.part(0, surveying)
    )

    def divided_by(settings: Settings, progress: Progress) -> DividedCity:
        division = divide_surveyed(city, surveyed, settings, cache, progress, earlier_regions, decisions)
        if warnings_on_orders:
            division = replace(division, warnings=(*division.warnings, *warnings_on_orders))
        return DividedCity(city, order, settings, surveyed, division, roads, cache)

    if not settings.suggest:
        return divided_by(settings, progress.part(surveying, 1))
    suggested = suggest(divided_by(settings, progress.part(surveying, 0.2)), progress.part(0.2, 0.95), decisions)
    chosen = replace(settings, max_detour=suggested.max_detour, merge_below=suggested.merge_below)
    divided = divided_by(chosen, progress.part(0.95, 1))
    warnings = divided.division.warnings
    if city.regions:
        message = tr("The regions are given, so no threshold changes them, and there is nothing to suggest.")
        warnings += (Finding("nothing_to_suggest", message, "suggest"),)
    return replace(divided, division=replace(divided.division, suggested=suggested, warnings=warnings))
