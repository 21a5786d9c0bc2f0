"""Picks the railways that are barriers: the running lines, without sidings and rides in parks."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...solver.dividing.grade.stretches import SHORTEST_M
from ...solver.dividing.grade.strokes import strokes
from ...solver.geometry import polyline
from ...solver.geometry.network import components, split_at
from ...solver.geometry.segments import Segments
from .extract import Way
from .ways import mostly_on

_RAILWAYS = ("rail", "light_rail", "subway", "narrow_gauge", "funicular")
_SIDINGS = ("spur", "yard", "siding", "crossover")
_PARK_SIZE_M = 2000.0
_STATION_WIDTH_M = 150.0
_STEP_M = 25.0


def is_track(tagged: dict[str, str]) -> bool:
    """Whether a way is a running line, as far as its tags tell."""
    is_ride = tagged.get("usage") in ("tourism", "leisure") or tagged.get("attraction") == "train"
    return tagged.get("railway") in _RAILWAYS and tagged.get("service") not in _SIDINGS and not is_ride


def running_lines(tracks: Sequence[Way]) -> list[Way]:
    """The tracks that are running lines by their shape too. Give those in tunnels as well: they join the rest."""
    narrow = [way for way in tracks if way.element.tags["railway"] == "narrow_gauge"]
    rides = {way.element.id for way in _going_nowhere(narrow)}
    tracks = [way for way in tracks if way.element.id not in rides]
    sidings = {way.element.id for way in mostly_on(tracks, _sidings(strokes([way.xy for way in tracks])))}
    return [way for way in tracks if way.element.id not in sidings]


def _going_nowhere(tracks: Sequence[Way]) -> list[Way]:
    """The tracks whose whole network would fit in a park."""
    if not tracks:
        return []
    segments = Segments.of([way.xy for way in tracks])
    network = split_at(segments)
    part = components(len(network.xy), network.u, network.v)
    size = np.array([np.ptp(network.xy[part == each], axis=0).max() for each in np.unique(part)])
    small = network.source[size[part[network.u]] < _PARK_SIZE_M]
    return [tracks[index] for index in np.unique(segments.owner[small])]


def _sidings(lines: list[np.ndarray]) -> list[np.ndarray]:
    """The short tracks that never leave the side of longer ones."""
    sizes = np.array([polyline.length(line) for line in lines])
    segments, found = Segments.of(lines), []
    for line, size in zip(lines, sizes):
        if size < SHORTEST_M:
            posts = polyline.at(line, np.linspace(0, size, int(size / _STEP_M) + 2))
            feet = segments.within(posts, _STATION_WIDTH_M)
            beside = feet.query[sizes[segments.owner[feet.segment]] > size]
            if len(np.unique(beside)) == len(posts):
                found.append(line)
    return found
