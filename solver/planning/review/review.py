"""Turns what a planner points at into decisions, and says beforehand what each would do."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from shapely.geometry import MultiPoint, Point
from shapely.ops import nearest_points, unary_union

from ...dividing.regions.halve import halve, is_in_first
from ...dividing.regions.split import Splitter
from ...geometry import polyline, shapes
from ...model.overrides import Decision
from ...model.results import Region
from ...model.settings import allowed_difference
from ...progress import Progress
from ..city.divided_city import DividedCity
from .loads import Loads
from .shared_borders import SharedBorder, shared_borders

_ROUND_A_STRAY_M = 0.5
# A barrier that has come less far than this into a region is not taken to cross it.
_LEAST_CROSSED = 0.25
_ON_A_BORDER_M = 0.1


class Side(NamedTuple):
    """One side of a cut. `middle` is a place among its retailers, and `vehicles` is None without a capacity."""

    geometry: Any
    retailers: int
    vehicles: int | None
    middle: np.ndarray


class Proposal(NamedTuple):
    """A way to split a region: the line from outline to outline, and its two sides.

    `kind` is a `Cut`'s, or drawn. `extra_vehicles` is how many more the sides need than the whole.
    """

    region: int
    xy: np.ndarray
    sides: tuple[Side, Side]
    extra_vehicles: int | None
    kind: str = "drawn"
    name: str = ""


class Review:
    """A divided city as the planner works on it. Regions are named by their numbers."""

    def __init__(self, divided: DividedCity) -> None:
        self._divided, self._points = divided, divided.survey.points
        self.regions = {region.number: region for region in divided.division.regions}
        self.loads = Loads(divided)

    @cached_property
    def borders(self) -> list[SharedBorder]:
        return shared_borders(self._divided, self.loads)

    def region_at(self, xy: Sequence[float]) -> int | None:
        point = np.array([xy], dtype=float)
        return next((number for number, each in self.regions.items() if shapes.contains(each.geometry, point)[0]), None)

    def border_near(self, xy: Sequence[float], reach: float) -> SharedBorder | None:
        point = Point(xy)
        nearest = min(self.borders, key=lambda border: border.geometry.distance(point), default=None)
        return nearest if nearest and nearest.geometry.distance(point) <= reach else None

    def is_closure(self, border: SharedBorder, xy: Sequence[float]) -> bool:
        """Whether the border is a closure where it comes nearest to this place."""
        point = nearest_points(border.geometry, Point(xy))[0]
        closures = (each for each in self._divided.division.borders if each.role == "close")
        return any(each.geometry.distance(point) < _ON_A_BORDER_M for each in closures)

    def neighbours(self, number: int) -> list[int]:
        """The regions that touch this one, dearest border first; or the nearest, if none does."""
        found = [each.one + each.other - number for each in self.borders if number in (each.one, each.other)]
        others, ground = [each for each in self.regions if each != number], self.regions[number].geometry
        return found or sorted(others, key=lambda other: self.regions[other].geometry.distance(ground))[:1]

    def saved(self, one: int, other: int) -> int | None:
        return self.loads.saved(self.regions[one].retailers, self.regions[other].retailers)

    def proposal(self, number: int, xy: np.ndarray) -> Proposal | None:
        """The split of a region along this line; None if it leaves nobody on one side."""
        region = self.regions[number]
        if (halves := halve(region.geometry, xy)) is None:
            return None
        is_left = is_in_first(halves.left, halves.right, self._points[region.retailers])
        if is_left.all() or not is_left.any():
            return None
        left, right = region.retailers[is_left], region.retailers[~is_left]
        sides = self._side(halves.left, left), self._side(halves.right, right)
        return Proposal(number, halves.xy, sides, self.loads.saved(left, right))

    def crossed_by(self, xy: np.ndarray) -> list[Proposal]:
        """What a barrier along this line would do to each region that it runs through."""
        xy = polyline.without_repeats(xy)
        if len(xy) < 2:
            return []
        line = shapes.line(xy)
        entered = [each for each in self.regions.values() if each.geometry.intersects(line)]
        found = []
        for region in entered:
            if proposal := self.proposal(region.number, xy):
                added = polyline.length(proposal.xy) - line.length
                drawn = region.geometry.intersection(line).length if added > 0 else 0.0
                if len(entered) == 1 or drawn >= _LEAST_CROSSED * (drawn + added):
                    found.append(proposal)
        return found

    def candidates(self, number: int, progress: Progress) -> list[Proposal]:
        """The cuts that a region could be split along: by barriers, by streets and straight."""
        region, survey, settings = self.regions[number], self._divided.survey, self._divided.settings
        points = self._points[region.retailers]
        parts = [(part, points[shapes.contains(part, points)]) for part in shapes.parts(region.geometry, "Polygon")]
        polygon, points = max(parts, key=lambda part: len(part[1]))
        splitter = Splitter(survey.grading, survey.roads.streets, settings.max_detour)
        found: dict[tuple, Proposal] = {}
        for cut in (
            splitter.options(polygon, points, allowed_difference(settings, len(points))) if len(points) > 1 else ()
        ):
            progress.check()
            if proposal := self.proposal(number, shapes.vertices(cut.geometry)):
                # Two cuts that part the same retailers are one choice.
                key = tuple(sorted((side.retailers, *side.middle.round(2).tolist()) for side in proposal.sides))
                found.setdefault(key, proposal._replace(kind=cut.kind, name=cut.name))
        return list(found.values())

    def join(self, one: int, other: int, near: Sequence[float] | None = None, kind: str = "join") -> Decision:
        """The decision that joins two regions; or, if its `kind` is open, removes the closure between them."""
        first, second = self.regions[one], self.regions[other]
        shared = [each.geometry for each in self.borders if {each.one, each.other} == {one, other}]
        if shared:
            place = nearest_points(shared[0], shared[0].centroid if near is None else Point(near))[0]
        else:
            place = MultiPoint(nearest_points(first.geometry, second.geometry)).centroid
        return Decision(kind, (self._ground(first), self._ground(second)), place)

    def split(self, proposal: Proposal) -> Decision:
        left, right = (side.geometry for side in proposal.sides)
        strays = self._strays(self.regions[proposal.region])
        is_left = is_in_first(left, right, strays)
        grounds = _with_strays(left, strays[is_left]), _with_strays(right, strays[~is_left])
        return Decision("split", grounds, shapes.line(proposal.xy))

    def name(self, number: int, name: str) -> Decision:
        return Decision("name", (self._ground(self.regions[number]),), None, name)

    def _side(self, geometry: Any, retailers: np.ndarray) -> Side:
        xy = self._points[retailers]
        middle = xy[polyline.norm(xy - xy.mean(axis=0)).argmin()]
        return Side(geometry, len(retailers), self.loads.vehicles(retailers), middle)

    def _ground(self, region: Region) -> Any:
        return _with_strays(region.geometry, self._strays(region))

    def _strays(self, region: Region) -> np.ndarray:
        """The places of those who are in a given region only because it is the nearest."""
        xy = self._points[region.retailers]
        return xy[~shapes.contains(region.geometry, xy)]


def _with_strays(geometry: Any, strays: np.ndarray) -> Any:
    if len(strays) == 0:
        return geometry
    return unary_union([geometry, *(Point(xy).buffer(_ROUND_A_STRAY_M, 1) for xy in strays.tolist())])
