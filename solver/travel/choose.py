"""Picks the kind of travel that a city's layers allow."""

from __future__ import annotations

import numpy as np

from ..cache import StageCache
from ..findings import Finding, InputError
from ..geometry.polyline import norm
from ..geometry.segments import Segments
from ..language import tr
from ..model.inputs import City
from ..model.settings import Settings
from ..progress import Progress
from ..survey.study_area import off_the_lines
from ..survey.survey import Survey
from .around import TravelAroundBarriers
from .base import Travel
from .kerbs import find_kerbs
from .road_graph import RoadGraph
from .roads import TravelOnRoads
from .straight import StraightTravel
from .walls import walls_and_gates

_FRAME_M = 15_000.0
_A_HAIR_M = 0.01


def choose_travel(city: City, survey: Survey, settings: Settings, cache: StageCache, progress: Progress) -> Travel:
    """Travel on the roads if there are any, else round the must-divide lines if there are any, else straight."""
    depots = len(city.retailers) + np.arange(len(city.depots))
    plain: Travel = StraightTravel(np.vstack([city.retailers, city.depots]), depots, 1000 * settings.speed)
    sites = np.vstack([survey.points, off_the_lines(city.depots, survey.grading.segments)])
    if city.roads:
        # Only a door that stands on a line needs to be moved.
        doors = np.where(norm(sites - plain.xy)[:, None] < _A_HAIR_M, plain.xy, sites)
        return _on_roads(plain, doors, survey, settings, cache, progress)
    corners = np.vstack([sites, np.reshape(survey.area.bounds, (2, 2))])
    frame = np.append(corners.min(axis=0) - _FRAME_M, corners.max(axis=0) + _FRAME_M)
    reach = 2 * float((frame[2:] - frame[:2]).sum())
    walls, gates = walls_and_gates(survey.grading, settings.max_detour, survey.area, sites, reach)
    return TravelAroundBarriers(plain, sites, walls, gates, frame, progress) if walls else plain


def _on_roads(
    plain: Travel, sites: np.ndarray, survey: Survey, settings: Settings, cache: StageCache, progress: Progress
) -> Travel:
    if len(survey.roads.segments) == 0:
        raise InputError("no_roads", tr("The roads have no line with a length."), "roads")
    joins = settings.road_joins
    graph = cache.get("road graph", (survey.roads.key, joins), lambda: RoadGraph(survey.roads, joins))
    progress.check()
    stretches = survey.grading.stretches
    walls = [stretch.xy for stretch in stretches if stretch.grade(settings.max_detour) == "must"]
    hindrances = [stretch.xy for stretch in stretches if stretch.hinders_walking]
    kerbs, unreachable = find_kerbs(
        graph, sites, len(plain.depots), settings.road_reach, Segments.of(walls), Segments.of(hindrances + walls)
    )
    travel = TravelOnRoads(plain, graph, kerbs)
    travel.unreachable, travel.road_joins = unreachable, graph.joins
    if joins == "auto" and graph.joins == "crossings":
        message = tr(
            "The roads look hand-drawn, so they join wherever they cross or nearly meet. "
            "If the crossings are flyovers, set “Roads join” (road-joins) to vertices."
        )
        travel.warnings.append(Finding("roads_hand_drawn", message, "roads", (("road_joins", "vertices"),)))
    return travel
