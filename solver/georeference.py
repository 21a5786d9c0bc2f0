"""Takes a city that has a CRS to a plane in metres, and its results back. Only then is pyproj needed.

Records are walked field by field. Shapely geometry is moved wherever it stands, and so are fields named x and y. An
array of coordinates cannot be told from any other, so it must be named in `_POINT_ARRAYS`, and a single pair in
`_POINTS`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, Callable, TypeVar

import numpy as np
from shapely.geometry import Point, Polygon

from .cache import StageCache
from .dividing.survey.road_map import ListedRoads, RoadMap
from .dividing.survey.window import Window
from .findings import Finding, InputError
from .language import tr
from .model.inputs import City
from .model.results import Division, Plan, Region, Route
from .model.roads import Road, TurnBan
from .model.vehicle import Vehicle

_POINT_ARRAYS: dict[type, tuple[str, ...]] = {City: ("retailers", "depots", "crossings"), Route: ("path",)}
_POINTS: dict[type, tuple[str, ...]] = {TurnBan: ("at",), Vehicle: ("start", "end")}
# A line is straight in its own CRS only. Pieces this short bend by millimetres.
_LONGEST_PIECE_M = 500.0
_MOST_PIECES = 2000
_WIDEST_IN_DEGREES = 30
Result = TypeVar("Result", Division, Plan)
Move = Callable[[np.ndarray], np.ndarray]


def solved_in_metres(city: City, solve: Callable[[City, RoadMap], Result]) -> Result:
    """What `solve` makes of the city and its roads in metres, in the city's own coordinates."""
    if city.crs is None:
        result: Any = solve(city, ListedRoads(city.roads, StageCache()))
        return replace(result, warnings=(*_if_degrees(city), *result.warnings))
    plane = _Plane(city)
    in_metres = _moved(replace(city, roads=()), plane.inward, plane.line_inward)
    return _moved(solve(in_metres, _MovedRoads(city.roads, plane)), plane.outward, plane.line_outward)


def _if_degrees(city: City) -> list[Finding]:
    points = np.vstack([city.retailers, city.depots])
    in_range = np.abs(points).max() <= 180 and np.abs(points).max(axis=0).min() <= 90
    if not in_range or not 0 < np.ptp(points, axis=0).max() < _WIDEST_IN_DEGREES or not (points % 1).any():
        return []
    message = tr(
        "The coordinates look like degrees, but were taken for metres. If they are degrees, give the city "
        'crs="EPSG:4326", with the longitude first.'
    )
    return [Finding("looks_like_degrees", message, "crs")]


class _Plane:
    """The plane that is equidistant from a city's middle, with the transforms to it and back."""

    def __init__(self, city: City) -> None:
        try:
            import pyproj
        except ImportError:
            message = tr("A city with a CRS needs pyproj. Install it, or give the coordinates in metres.")
            raise InputError("no_pyproj", message, "crs") from None
        try:
            crs = pyproj.CRS.from_user_input(city.crs)
            to_degrees = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        except pyproj.exceptions.ProjError:
            message = tr("“{name}” is not a CRS. Give a code such as EPSG:32650.", name=city.crs)
            raise InputError("bad_setting", message, "crs") from None
        self._name = crs.name
        middle = city.retailers[np.lexsort(city.retailers.T)[len(city.retailers) // 2]]
        longitude, latitude = to_degrees.transform(*middle)
        if not (abs(longitude) <= 360 and abs(latitude) <= 90):
            raise self._misfit(middle)
        local = f"+proj=aeqd +lon_0={longitude:.1f} +lat_0={latitude:.1f} +datum=WGS84 +units=m"
        self._transformer = pyproj.Transformer.from_crs(crs, local, always_xy=True)
        is_in_degrees = crs.is_geographic and crs.axis_info[0].unit_name.startswith("degree")
        self._longitude = middle[0] if is_in_degrees else None

    def inward(self, xy: np.ndarray) -> np.ndarray:
        metres = np.column_stack(self._transformer.transform(*xy.T))
        for lost in xy[~np.isfinite(metres).all(axis=1)]:
            raise self._misfit(lost)
        return metres

    def outward(self, metres: np.ndarray) -> np.ndarray:
        return self._in_one_piece(self.outward_as_cut(metres))

    def outward_as_cut(self, metres: np.ndarray) -> np.ndarray:
        """The points as the CRS itself has them, with no longitude past 180°."""
        x, y = metres.T
        return np.column_stack(self._transformer.transform(x, y, direction="INVERSE"))

    def line_inward(self, xy: np.ndarray) -> np.ndarray:
        return self.inward(_densified(self._in_one_piece(xy), self.inward(xy)))

    def line_outward(self, metres: np.ndarray) -> np.ndarray:
        return self.outward(_densified(metres, metres))

    def _in_one_piece(self, xy: np.ndarray) -> np.ndarray:
        """Longitudes run on past 180°, so that no line goes round the globe."""
        if self._longitude is None:
            return xy
        return xy - np.outer(np.round((xy[:, 0] - self._longitude) / 360), (360, 0))

    def _misfit(self, point: np.ndarray) -> InputError:
        message = tr(
            "The point {x:.8g}, {y:.8g} is no place in {crs}. X must be the longitude or easting, and come first.",
            x=point[0],
            y=point[1],
            crs=self._name,
        )
        return InputError("wrong_crs", message, "crs")


class _MovedRoads(ListedRoads):
    """Roads in a CRS, of which only those that are read are taken to the plane."""

    def __init__(self, roads: Sequence[Road], plane: _Plane) -> None:
        super().__init__(roads, StageCache())
        self._plane = plane

    def _find(self, window: Window | None) -> tuple[tuple[Road, ...], float]:
        return super()._find(window and window.moved(self._plane.outward_as_cut))

    def _read(self, found: tuple[Road, ...], is_whole: bool) -> tuple[tuple[Road, ...], Sequence[Finding]]:
        return _moved(found, self._plane.inward, self._plane.line_inward), ()


def _densified(xy: np.ndarray, metres: np.ndarray) -> np.ndarray:
    pieces = np.ceil(np.hypot(*np.diff(metres, axis=0).T) / _LONGEST_PIECE_M).clip(1, _MOST_PIECES)
    old = np.append(0, np.cumsum(pieces))
    return np.column_stack([np.interp(np.arange(old[-1] + 1), old, xy[:, axis]) for axis in (0, 1)])


def _moved_shape(shape: Any, line: Move) -> Any:
    """A flat copy of a geometry, moved. No transform of shapely's serves from 1.7 on and may add vertices."""
    if shape.is_empty:
        return shape
    if hasattr(shape, "geoms"):
        return type(shape)([_moved_shape(part, line) for part in shape.geoms])
    if shape.geom_type == "Polygon":
        shell, *holes = (_moved_shape(ring, line).coords[:] for ring in (shape.exterior, *shape.interiors))
        return Polygon(shell, holes)
    xy = line(np.array(shape.coords[:])[:, :2])
    return Point(xy[0]) if shape.geom_type == "Point" else type(shape)(xy)


def _moved(value: Any, points: Move, line: Move) -> Any:
    """A copy of a record, a tuple or a geometry, with all its coordinates moved."""
    if hasattr(value, "geom_type"):
        return _moved_shape(value, line)
    if type(value) in (tuple, list):
        return type(value)(_moved(each, points, line) for each in value)
    if not is_dataclass(value) or isinstance(value, type):
        return value
    # Roads join at their vertices, so they get no new ones.
    line = points if isinstance(value, Road) else line
    new = {each.name: _moved(getattr(value, each.name), points, line) for each in fields(value) if each.init}
    for name in _POINT_ARRAYS.get(type(value), ()):
        if new[name] is not None and len(new[name]):
            new[name] = points(np.asarray(new[name], dtype=float))
    for name in _POINTS.get(type(value), ()):
        if np.ndim(new[name]) == 1:
            new[name] = tuple(points(np.array([new[name]], dtype=float))[0].tolist())
    if {"x", "y"} <= new.keys():
        new["x"], new["y"] = points(np.array([[new["x"], new["y"]]], dtype=float))[0].tolist()
    if isinstance(value, City):
        new["crs"] = None
    if isinstance(value, Region):
        new["ground_km2"] = value.area_km2
    return replace(value, **new)
