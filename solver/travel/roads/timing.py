"""How long each arc takes to drive."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...dividing.survey.road_map import SpeedClues
from ...model.road_speeds import USUAL_SPEEDS, speeds_in
from ...model.settings import Settings
from .road_graph import RoadGraph

_SHARE_OF_THE_LIMIT = 0.8
_SHARE_ON_A_RAMP = 0.5
# No road that has not been read is taken to allow more km/h than this.
_HIGHEST_LIMIT = 160.0
_LIKE = {"road": "unclassified", "track": "service", "busway": "residential"}
# Seconds lost at a junction: on its greatest road, where equals cross, and in giving way.
_WITH_PRIORITY_S, _AMONG_EQUALS_S, _GIVING_WAY_S = 1.0, 2.0, 5.0


class Timing(NamedTuple):
    """For each arc, the hours that a metre takes, and the hours lost at the junction at its head."""

    pace: np.ndarray
    delay: np.ndarray


def timing_of(graph: RoadGraph, settings: Settings) -> Timing:
    """A road's own speed counts first; then, with road speeds, its class and its limit; and last the flat speed."""
    own = graph.trait("speed", float)
    speed, delay = np.where(own > 0, own, settings.speed), np.zeros(len(graph.tail))
    if settings.speeds == "road":
        by_class, rank = _by_class(graph, speeds_in(settings.road_speeds), settings.speed)
        speed = np.where(own > 0, own, by_class)
        delay = _delays(graph, rank) * np.repeat((own <= 0) & (rank > 0), 2) / 3600
        delay[np.isin(graph.head, graph.gates.node)] = 0
    traffic = np.repeat(np.where(graph.is_ferry, 1.0, settings.traffic), 2)
    return Timing(traffic / np.repeat(1000 * speed, 2), traffic * delay)


def least_pace(clues: SpeedClues, settings: Settings) -> float:
    """The fewest hours that a metre can take on any of a map's roads, read or not."""
    speeds = [settings.speed, clues.own_speed]
    if settings.speeds == "road":
        speeds += speeds_in(settings.road_speeds).values() if clues.has_classes else ()
        speeds += [_SHARE_OF_THE_LIMIT * _HIGHEST_LIMIT] if clues.has_limits else ()
    # A road with a class may be a ferry, which traffic does not slow.
    return (min(settings.traffic, 1.0) if clues.has_classes else settings.traffic) / (1000 * max(speeds))


def has_classes(graph: RoadGraph) -> bool:
    """Whether road speeds would change the time on some road."""
    return bool((np.isin(graph.highway, list(USUAL_SPEEDS)) & ~(graph.trait("speed", float) > 0)).any())


def _by_class(graph: RoadGraph, speeds: dict[str, float], flat: float) -> tuple[np.ndarray, np.ndarray]:
    """Each link's km/h, and the rank of its class: the higher, the greater the road, and 0 for none."""
    names, index = np.unique(graph.highway, return_inverse=True)
    classes = [_LIKE.get(name, name).removesuffix("_link") for name in names.tolist()]
    chosen, usual = (np.array([table.get(name, flat) for name in classes])[index] for table in (speeds, USUAL_SPEEDS))
    ranks = {name: rank for rank, name in enumerate(reversed(USUAL_SPEEDS))}
    is_ramp = np.char.endswith(names, "_link")[index]

    # A class that the planner has slowed is slower by as much where a limit is posted.
    limit = graph.trait("maxspeed", float)
    posted = limit * np.minimum(_SHARE_OF_THE_LIMIT * chosen / usual, 1)
    speed = np.where((limit > 0) & ~graph.is_ferry, posted, np.where(is_ramp, _SHARE_ON_A_RAMP, 1) * chosen)

    minutes, whole_km = graph.trait("minutes", float), np.bincount(graph.road, graph.length)[graph.road] / 1000
    speed[minutes > 0] = 60 * whole_km[minutes > 0] / minutes[minutes > 0]
    return speed, np.array([ranks.get(name, 0) for name in classes])[index]


def _delays(graph: RoadGraph, rank_of_link: np.ndarray) -> np.ndarray:
    """The seconds lost at each arc's head. Nothing is lost on a motorway, or in passing a drive."""
    rank = np.repeat(rank_of_link, 2)
    greatest = np.zeros(len(graph.xy), dtype=np.int64)
    np.maximum.at(greatest, graph.tail, rank * np.repeat(graph.is_street, 2))
    equals = np.bincount(graph.tail, rank == greatest[graph.tail], len(graph.xy))[graph.head]
    seconds = np.where(equals > 2, _AMONG_EQUALS_S, _WITH_PRIORITY_S) * (graph.streets[graph.head] > 2)
    seconds[(rank < greatest[graph.head]) & (graph.arms[graph.head] > 2)] = _GIVING_WAY_S
    return seconds * np.repeat(~np.char.startswith(graph.highway, "motorway"), 2)
