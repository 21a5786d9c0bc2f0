"""Picks the kind of travel that a city's layers allow."""

from __future__ import annotations

from functools import partial
from typing import Callable, NamedTuple

import numpy as np

from ..cache import StageCache
from ..dividing.survey.road_lines import RoadLines
from ..dividing.survey.road_map import MapPart, RoadMap
from ..dividing.survey.study_area import off_the_lines
from ..dividing.survey.survey import Survey
from ..findings import Finding, InputError
from ..geometry import shapes
from ..geometry.polyline import norm
from ..geometry.segments import Segments
from ..language import tr
from ..model.inputs import City
from ..model.settings import Settings
from ..progress import Progress
from .around import TravelAroundBarriers
from .base import Travel
from .on_roads import TravelOnRoads
from .parking import PlacesToPark, at_other_doors, at_own_kerbs, places_on_roads, with_shared_halts
from .roads.costs import RoadCosts
from .roads.kerbs import Kerbs, ServedRoads
from .roads.lawful import LawfulRoads
from .roads.own_kerbs import main_part, own_kerbs
from .roads.road_graph import RoadGraph
from .roads.timing import has_classes, least_pace, timing_of
from .roads.widening import wider_window
from .straight import StraightTravel
from .walking import ParkAndWalk
from .walls import walls_and_gates

# The settings that the legs depend on.
TRAVEL_SETTINGS = (
    *("max_detour", "speed", "road_joins", "road_reach", "speeds", "road_speeds"),
    *("ways", "traffic", "drive_on", "walk", "park_min"),
)
_FRAME_M = 15_000.0
_A_HAIR_M = 0.01


def choose_travel(
    city: City, survey: Survey, road_map: RoadMap, settings: Settings, cache: StageCache, progress: Progress
) -> Travel:
    """Travel on the roads if there are any, else round the must-divide lines if there are any, else straight."""
    depots = len(city.retailers) + np.arange(len(city.bases))
    plain = StraightTravel(np.vstack([city.retailers, city.bases]), depots, 1000 * settings.speed / settings.traffic)
    sites = np.vstack([survey.points, off_the_lines(city.bases, survey.grading.segments)])
    barriers = _lines_not_walked_over(city, survey) if settings.walk else Segments.of([])
    if survey.roads.roads:
        # Only a door that stands on a line needs to be moved.
        doors = np.where(norm(sites - plain.xy)[:, None] < _A_HAIR_M, plain.xy, sites)
        place, first = partial(_placed, doors, depots, survey, settings, barriers), road_map.round(city, settings)
        placed, warnings = _on_enough_roads(place, first, road_map, depots, settings, cache, progress)
        return _on_roads(plain, doors, placed, warnings, settings)
    driving = _without_roads(plain, sites, survey, settings, progress)
    if settings.walk:
        return ParkAndWalk(plain.xy, driving, at_other_doors(driving, settings.walk, barriers), settings.park_min, True)
    if settings.park_min:
        return ParkAndWalk(plain.xy, driving, at_own_kerbs(plain.xy, plain.xy, depots), settings.park_min, False)
    return driving


def _without_roads(plain: Travel, sites: np.ndarray, survey: Survey, settings: Settings, progress: Progress) -> Travel:
    corners = np.vstack([sites, np.reshape(survey.area.bounds, (2, 2))])
    frame = np.append(corners.min(axis=0) - _FRAME_M, corners.max(axis=0) + _FRAME_M)
    reach = 2 * float((frame[2:] - frame[:2]).sum())
    walls, gates = walls_and_gates(survey.grading, settings.max_detour, survey.area, sites, reach)
    return TravelAroundBarriers(plain, sites, walls, gates, frame, progress) if walls else plain


class _Placed(NamedTuple):
    """The sites on some roads: their own kerbs, the reasons of those that have none, and any other places to park."""

    served: ServedRoads
    costs: RoadCosts
    own: Kerbs
    unreachable: dict[int, Finding]
    places: PlacesToPark | None

    @property
    def kerbs(self) -> Kerbs:
        return self.own if self.places is None else self.places.kerbs


def _on_enough_roads(
    place: Callable[[LawfulRoads], _Placed],
    first: MapPart,
    road_map: RoadMap,
    depots: np.ndarray,
    settings: Settings,
    cache: StageCache,
    progress: Progress,
) -> tuple[_Placed, list[Finding]]:
    """The sites on a window of the map that is so wide that no leg could be better on the whole of it.

    With them come the warnings that only the further roads gave rise to.
    """
    # After an edit, the window that was enough before is most likely enough again.
    key = road_map.key, first.lines.window, settings.ways
    window = cache.find("enough roads", key) or first.lines.window
    while True:
        part = first if window == first.lines.window else road_map.within(window, "wider roads")
        placed = place(_lawful_roads(part.lines, settings, cache, progress))
        least_weight = placed.costs.least_weight(least_pace(road_map.speeds, settings))
        wider = wider_window(
            placed.served, placed.costs, placed.kerbs, depots, _reach(settings), least_weight, progress
        )
        if wider is None:
            cache.store("enough roads", key, window)
            told = {warning.code for warning in first.warnings}
            return placed, [warning for warning in part.warnings if warning.code not in told]
        window = wider


def _lawful_roads(lines: RoadLines, settings: Settings, cache: StageCache, progress: Progress) -> LawfulRoads:
    if len(lines.lines) == 0:
        raise InputError("no_roads", tr("The roads have no line with a length."), "roads")
    joins = settings.road_joins
    roads = cache.get("road graph", (lines.key, joins), lambda: LawfulRoads(RoadGraph(lines, joins)))
    progress.check()
    return roads


def _reach(settings: Settings) -> float:
    return max(settings.road_reach, settings.walk)


def _placed(
    sites: np.ndarray, depots: np.ndarray, survey: Survey, settings: Settings, barriers: Segments, roads: LawfulRoads
) -> _Placed:
    reach, stretches = _reach(settings), survey.grading.stretches
    walls = [stretch.xy for stretch in stretches if stretch.grade(settings.max_detour) == "must"]
    hindrances = [stretch.xy for stretch in stretches if stretch.hinders_walking]
    served = ServedRoads(roads, main_part(roads, sites[depots], reach), settings.drive_on)
    kerbs, unreachable = own_kerbs(
        served, sites, len(depots), reach, Segments.of(walls), Segments.of(hindrances + walls)
    )
    places = places_on_roads(served, sites, kerbs, depots, settings.walk, barriers) if settings.walk else None
    costs = RoadCosts(roads, timing_of(roads.graph, settings), settings.ways == "fastest")
    return _Placed(served, costs, kerbs, unreachable, places)


def _on_roads(plain: Travel, sites: np.ndarray, placed: _Placed, warnings: list[Finding], settings: Settings) -> Travel:
    roads, places = placed.served.roads, placed.places
    driving = TravelOnRoads(plain, roads, placed.costs, placed.kerbs)
    driving.unreachable, driving.road_joins = placed.unreachable, roads.graph.joins
    driving.warnings = warnings + _warnings(roads, settings)
    driving.ignores_classes = settings.speeds == "flat" and has_classes(roads.graph)
    if places is not None:
        parking = with_shared_halts(driving, places.walks, places.is_tried, settings.walk)
        return ParkAndWalk(plain.xy, driving, parking, settings.park_min, True)
    if settings.park_min:
        return ParkAndWalk(
            plain.xy, driving, at_own_kerbs(sites, placed.own.xy, plain.depots), settings.park_min, False
        )
    return driving


def _lines_not_walked_over(city: City, survey: Survey) -> Segments:
    """Every barrier as it was given, and as it was joined and graded."""
    shores = [ring for barrier in city.barriers for ring in shapes.rings(barrier.geometry)]
    lines = [line for barrier in city.barriers for line in shapes.parts(barrier.geometry, "LineString")]
    return Segments.joined(Segments.of([*shores, *map(shapes.vertices, lines)]), survey.grading.segments)


def _warnings(roads: LawfulRoads, settings: Settings) -> list[Finding]:
    found = []
    if settings.road_joins == "auto" and roads.graph.joins == "crossings":
        message = tr(
            "The roads look hand-drawn, so they join wherever they cross or nearly meet. "
            "If the crossings are flyovers, set “Roads join” (road-joins) to vertices."
        )
        found.append(Finding("roads_hand_drawn", message, "roads", (("road_joins", "vertices"),)))
    if roads.astray:
        message = tr(
            "Turn bans that are not obeyed, as a road that they name is missing or no longer meets the others: "
            "{count}. The first is on the road with the id “{id}”.",
            count=len(roads.astray),
            id=roads.graph.roads.roads[roads.astray[0]].id,
        )
        found.append(Finding("bans_astray", message, "roads"))
    return found
