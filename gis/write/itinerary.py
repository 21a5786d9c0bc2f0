"""A plan as drivers read it: each route with its stops in order, in degrees."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...solver.findings import InputError
from ...solver.language import later, tr
from ...solver.model.results import Route
from ...solver.price.totals import excess_text
from ..crs.antimeridian import within_the_map
from ..crs.projection import Projection, is_on_earth, wgs84
from ..feature_set import FeatureSet, vertices_of
from ..read.numbers import as_text
from .week import day_name, in_natural_order

_PROBLEMS = {
    "overload": later("overloaded"),
    "too_many_stops": later("too many stops"),
    "too_long": later("longer than the shift"),
    "straddles": later("on both sides of a barrier"),
    "late": later("late"),
    "no_skill": later("the vehicle lacks a skill"),
    "too_many_trips": later("a trip too many"),
    "no_vehicle": later("no vehicle is left for it"),
    "wrong_day": later("on a day that a retailer does not allow"),
}


@dataclass(frozen=True, eq=False)
class Itinerary:
    """One route as its driver gets it.

    `route` and `stops` are the layers' records; `track` and `places` their coordinates. `day` is in words, and
    empty in a plan of one day. `halts` are the places at which to park, by the stops' `park_at`.
    """

    route: dict[str, Any]
    stops: list[dict[str, Any]]
    track: np.ndarray
    places: np.ndarray
    day: str
    halts: dict[int, np.ndarray]
    has_clock: bool = False

    @property
    def name(self) -> str:
        return self.route["route"]

    def crew(self) -> list[str]:
        """The vehicle and the trip, where the plan names them."""
        vehicle, kind, trip = (as_text(self.route.get(field)) for field in ("vehicle", "type", "trip"))
        if kind not in vehicle:
            vehicle = f"{vehicle} ({kind})" if vehicle else kind
        found = [tr("Vehicle: {vehicle}", vehicle=vehicle)] if vehicle else []
        return [*found, tr("Trip {trip}", trip=trip)] if trip else found

    def figures(self, is_driving_only: bool = False) -> list[str]:
        """The route's totals, and its times where it has them."""
        route = self.route
        hours = later("{time} h of driving, without unloading") if is_driving_only else later("{time} h")
        found = [
            tr("Stops: {stops}", stops=route["stops"]),
            tr("Load: {load}", load=amount(route["load"])),
            tr("{km:,.1f} km", km=route["km"]),
            tr(hours, time=clock(route["hours"])),
        ]
        if self.has_clock:
            found.append(tr("Leaves {leaves}, back {returns}", leaves=route["leaves"], returns=route["returns"]))
        if route.get("break_at"):
            found.append(tr("Break at {time}", time=route["break_at"]))
        if route.get("walk_m"):
            found.append(tr("On foot: {metres:,.0f} m", metres=route["walk_m"]))
        if route.get("ferries"):
            found.append(tr("Ferry crossings: {count}", count=route["ferries"]))
        return found

    def beyond_the_barrier(self) -> str:
        """The line that names the stops on the far side, if the route straddles a barrier; else empty."""
        if "straddles" not in (self.route.get("problems") or "").split():
            return ""
        far = [str(stop["seq"]) for stop in self.stops if stop["region"] != self.route["region"]]
        return tr("Stops beyond the barrier: {stops}.", stops=", ".join(far)) if far else ""


def itineraries(feature_sets: Mapping[str, FeatureSet], need_degrees: bool = True) -> list[Itinerary]:
    """The routes in the order in which they are handed out: by day, vehicle, trip and name."""
    routes, stops = feature_sets["routes"], feature_sets["stops"]
    on_earth = is_on_earth(routes.crs)
    if need_degrees and not on_earth:
        raise InputError("no_crs", tr("GPX and KML need degrees, and the retailers have no CRS. Name it (crs)."), "crs")
    projection = Projection(routes.crs, wgs84() if on_earth else "")

    def located(xy: np.ndarray) -> np.ndarray:
        return within_the_map(projection.points(xy)) if on_earth else projection.points(xy)

    records = stops.records()
    places = located(np.array([vertices_of(wkb)[0] for wkb in stops.geometries if wkb]))
    rows: dict[str, list[int]] = {}
    for index in sorted(range(len(records)), key=lambda index: records[index]["seq"]):
        rows.setdefault(records[index]["route"], []).append(index)
    drawn = [(route, wkb) for route, wkb in zip(routes.records(), routes.geometries) if wkb]
    walks = feature_sets.get("route_walks")
    halts: dict[str, dict[int, np.ndarray]] = {}
    for walk, wkb in zip(walks.records(), walks.geometries) if walks else ():
        if wkb and walk["first"]:
            halts.setdefault(walk["route"], {})[walk["park_at"]] = located(vertices_of(wkb))[0]
    is_timed = has_clock(feature_sets)
    last_day = max((route.get("day") or 0 for route, _ in drawn), default=0)
    return [
        Itinerary(
            route,
            [records[k] for k in rows[route["route"]]],
            located(vertices_of(wkb)),
            places[rows[route["route"]]],
            day_name(route.get("day"), last_day),
            halts.get(route["route"], {}),
            is_timed,
        )
        for route, wkb in sorted(drawn, key=lambda each: turn_of(each[0]))
    ]


def has_clock(layers: Mapping[str, FeatureSet]) -> bool:
    """Whether the plan has times of day: a break, a window, or a vehicle that leaves later than 00:00."""
    if "leaves" not in layers["routes"].fields:
        return False
    routes = layers["routes"].records()
    if any(route.get("break_at") or (route["trip"] == 1 and route["leaves"].strip("0:")) for route in routes):
        return True
    return any(stop.get("window") for stop in layers["stops"].records())


def lacks_stop_times(settings: Mapping[str, Any]) -> bool:
    """Whether a plan with these settings counts no time at the stops."""
    return bool(settings) and not any(settings.get(name) for name in ("service_min", "service_field", "park_min"))


def problems(route: Mapping[str, Any]) -> str:
    """The limits that a route breaks, in words; empty if it breaks none."""
    # A missing crossing is a gap in the map, and no fault of the route.
    codes = [code for code in (route.get("problems") or "").split() if code != "no_crossing"]
    words = ", ".join(tr(_PROBLEMS[code]) if code in _PROBLEMS else code.replace("_", " ") for code in codes)
    return f"{words}: {route['excess']}" if words and route.get("excess") else words


def problems_of(route: Route) -> str:
    """The same words for a route of the solver's."""
    return problems({"problems": " ".join(route.problems), "excess": excess_text(route)})


def alarm(route: Mapping[str, Any]) -> str:
    """The line that marks a route which breaks a limit; else empty."""
    return problems(route) and tr("Check before driving: {problems}.", problems=problems(route))


def broken_limits(routes: FeatureSet) -> str:
    """The line that marks a plan in which routes break limits; else empty."""
    broken = [f"{route['route']} ({problems(route)})" for route in routes.records() if problems(route)]
    named = "; ".join(broken[:4]) + ("; …" if len(broken) > 4 else "")
    return tr("Routes that break a limit: {count}. {routes}", count=len(broken), routes=named) if broken else ""


def clock(hours: float) -> str:
    return "{}:{:02d}".format(*divmod(round(hours * 60), 60))


def amount(value: float) -> str:
    """A load in full: never as 1.2e+06, and without the noise of adding decimals."""
    return f"{value:,.6f}".rstrip("0").rstrip(".")


def turn_of(route: Mapping[str, Any]) -> tuple:
    return (
        route.get("day") or 0,
        in_natural_order(route.get("vehicle")),
        route.get("trip") or 0,
        in_natural_order(route.get("route")),
    )
