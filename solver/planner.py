"""The whole job: divide, route, price. A `Planner` remembers its work, so the next job redoes only what changed."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from .dispatch import Dispatcher, Job, choose_engine, effort_of
from .district import Run
from .divide.division import divide_surveyed
from .divide.numbering import Trace
from .divide.survey import survey
from .engine import PLAIN
from .findings import Finding, InputError
from .geometry.polyline import norm
from .geometry.segments import Segments
from .grade.overrides import Overrides
from .inputs import City
from .language import tr
from .memo import Memo, digest
from .price.names import inherit_names, number_the_rest
from .price.routes import from_best_depot, straddles
from .price.totals import total, unevenness
from .progress import Progress
from .results import Division, Plan, Route
from .settings import Settings, for_routing
from .terms import PER_HOUR, Terms
from .territory import Territory
from .travel.choose import choose_travel
from .travel.straight import Travel

_FAR_DEPOT_M = 100_000


class Planner:
    """Inside, retailers are sorted by position, so that the order of the input's rows changes nothing."""

    def __init__(
        self,
        city: City,
        settings: Settings,
        progress: Progress,
        overrides: Overrides | None = None,
        memo: Memo | None = None,
        earlier_regions: Sequence[Trace] = (),
    ) -> None:
        self._settings, self._progress, self._memo = settings, progress, memo or Memo()
        service = np.zeros(len(city.demand)) if city.service_min is None else city.service_min
        columns = (service, city.demand, city.retailers[:, 1], city.retailers[:, 0])
        self._given = self._memo.get("order", digest(*columns), lambda: np.lexsort(columns))
        self._sorted = np.argsort(self._given)
        self._city = replace(
            city,
            retailers=city.retailers[self._given],
            demand=city.demand[self._given],
            service_min=None if city.service_min is None else service[self._given],
        )
        self._survey = survey(self._city, overrides or Overrides(), self._memo, progress.part(0, 0.06))
        self._division = divide_surveyed(
            self._city, self._survey, settings, self._memo, progress.part(0.06, 0.1), earlier_regions
        )
        regions = [replace(each, retailers=np.sort(self._given[each.retailers])) for each in self._division.regions]
        self.division: Division = replace(
            self._division, regions=tuple(regions), region_of=self._division.region_of[self._sorted]
        )
        self.notes: dict[str, object] = {}

    def region_marks(self) -> dict[int, str]:
        """By region: a key that changes when its retailers do, or the depots, the roads or the terms of routing."""
        city = self._city
        shared = digest(city.depots, self._survey.roads.key, for_routing(self._settings))
        columns = [city.retailers, city.demand, *(() if city.service_min is None else (city.service_min,))]
        return {
            region.number: digest(shared, *(column[region.retailers] for column in columns))
            for region in self._division.regions
        }

    def plan(
        self, keep: Mapping[str, Sequence[int]] | None = None, locked: Mapping[str, Sequence[int]] | None = None
    ) -> Plan:
        """`keep` are routes to change little; `locked` are routes, in order, not to change at all."""
        travel, terms = self._prepared()
        unserved = self._unserved(travel, terms)
        fixed = [self._fixed_route(run, travel, terms, True) for run in self._runs(locked or {}, travel.unreachable)]
        free = np.ones(len(self._given), dtype=bool)
        free[list(unserved)] = False
        for route in fixed:
            free[route.stops] = False
            for stop in route.stops.tolist():
                unserved.pop(stop, None)
        if not fixed and not free.any():
            reason = Counter(finding.message for finding in unserved.values()).most_common(1)[0][0]
            raise InputError("nobody_served", tr("No retailer can be served. {reason}", reason=reason), "retailers")

        region_of = np.where(free, self._division.region_of, 0)
        kept, today = self._kept(keep, region_of) if keep else ({}, None)
        jobs = [Job(k, np.flatnonzero(region_of == k), kept.get(k, [])) for k in np.unique(region_of[free]).tolist()]
        engine = choose_engine(self._settings, self._progress.part(0.15, 0.15))
        dispatcher = Dispatcher(travel, terms, self._city.demand, today, engine, self._memo)
        routed = dispatcher.routes(jobs, self._progress.part(0.15, 1))
        routes = [replace(route, region=job.region) for job, found in zip(jobs, routed) for route in found]
        warnings = unevenness(routes, self._settings.even, self._city.demand)
        todays = self._runs({name: stops for name, stops in (keep or {}).items() if name not in (locked or {})}, ())
        routes = fixed + inherit_names(routes, todays)
        self.notes.update(
            numba=engine.is_compiled,
            effort=effort_of(self._settings, engine),
            regions_reused=len(dispatcher.reused),
            routes_undivided=self._fewest_routes(routes, terms),
        )
        return self._total(number_the_rest(routes, set(keep or ()), self._city.retailers), unserved, travel, warnings)

    def price(self, routes: Mapping[str, Sequence[int]], in_order: bool | Collection[str] = True) -> Plan:
        """Routes that are not `in_order` (all, none, or those named) are sequenced first."""
        travel, terms = self._prepared()
        runs = self._runs(routes, travel.unreachable)
        found = []
        for index, run in enumerate(runs):
            self._progress.report(0.15 + 0.85 * index / len(runs), tr("Pricing the routes"))
            ordered = in_order if isinstance(in_order, bool) else run.name in in_order
            key = digest(
                self._travel_key(),
                run,
                run.stops,
                ordered,
                self._settings,
                terms.demand[run.stops],
                terms.service[run.stops],
            )
            found.append(self._memo.get("priced", key, lambda: self._fixed_route(run, travel, terms, ordered), 5000))  # noqa: B023
        unserved = self._unserved(travel, terms)
        on_a_route = {stop for run in runs for stop in run.stops.tolist()}
        no_route = Finding("no_route", tr("It is on no route."))
        unserved = {stop: unserved.get(stop, no_route) for stop in range(len(self._given)) if stop not in on_a_route}
        self.notes.update(routes_undivided=self._fewest_routes(found, terms))
        return self._total([self._in_its_region(route) for route in found], unserved, travel)

    def _travel_key(self) -> str:
        settings = self._settings
        return digest(
            self._survey.key,
            self._city.depots,
            settings.max_detour,
            settings.speed,
            settings.road_joins,
            settings.road_reach,
        )

    def _prepared(self) -> tuple[Travel, Terms]:
        city, settings = self._city, self._settings
        if settings.capacity is None:
            raise InputError("no_capacity", tr("Give the vehicle capacity."), "capacity")
        if len(city.depots) == 0:
            raise InputError("no_depot", tr("Give the depot: a point, or a layer of points."), "depot")
        self._progress.report(0.1, tr("Finding the ways"))
        travel = self._memo.get(
            "travel",
            self._travel_key(),
            lambda: choose_travel(city, self._survey, settings, self._memo, self._progress),
            1,
        )
        if travel.road_joins:
            self.notes["road_joins"] = travel.road_joins
        return travel.watched_by(self._progress), Terms.of(city.demand, city.service_min, settings, settings.capacity)

    def _unserved(self, travel: Travel, terms: Terms) -> dict[int, Finding]:
        unserved = dict(travel.unreachable)
        outside = Finding("outside_area", tr("It lies outside the study area."))
        unserved.update(dict.fromkeys(np.flatnonzero(self._division.region_of == 0).tolist(), outside))
        for stop in np.flatnonzero(terms.demand > terms.capacity).tolist():
            message = tr(
                "Its demand of {demand:g} is above the capacity of {capacity:g}.",
                demand=self._city.demand[stop],
                capacity=self._settings.capacity,
            )
            unserved[stop] = Finding("over_capacity", message)
        if self._settings.shift is not None:
            stops = np.setdiff1d(np.arange(len(self._given)), list(unserved))
            hours = travel.round_trip_hours(stops) + terms.service[stops] / PER_HOUR
            for index in np.flatnonzero(hours > self._settings.shift + 1e-9):
                message = tr("No shift can reach it: there and back takes {hours:.2f} h.", hours=hours[index])
                unserved[int(stops[index])] = Finding("beyond_shift", message)
        return unserved

    def _runs(self, routes: Mapping[str, Sequence[int]], left_out: Collection[int]) -> list[Run]:
        listed = [stop for stops in routes.values() for stop in stops]
        if len(set(listed)) < len(listed) or not all(0 <= stop < len(self._given) for stop in listed):
            raise InputError("bad_routes", tr("Routes must name each retailer once at most, by its index."), "routes")
        runs = [Run(self._sorted[np.array(stops, dtype=np.int64)], 0, str(name)) for name, stops in routes.items()]
        runs = [run._replace(stops=run.stops[~np.isin(run.stops, list(left_out))]) for run in runs]
        return [run for run in runs if len(run.stops)]

    def _fixed_route(self, run: Run, travel: Travel, terms: Terms, in_order: bool) -> Route:
        if not in_order:
            stops = np.sort(run.stops)
            (run,) = Territory(stops, travel, terms, PLAIN, self._progress).sequenced([run._replace(stops=stops)])
        return self._in_its_region(from_best_depot(run, travel, terms, self._city.demand))

    def _in_its_region(self, route: Route) -> Route:
        """A route that we did not plan belongs to the region with most of its stops, and may straddle a barrier."""
        regions = self._division.region_of[route.stops]
        problems = tuple(code for code in route.problems if code != "straddles")
        if (regions != regions[0]).any():
            grades = [stretch.grade(self._settings.max_detour) for stretch in self._survey.grading.stretches]
            segments: Segments = self._survey.grading.segments
            walls = segments.where(np.array([grade == "must" for grade in grades], dtype=bool)[segments.owner])
            if straddles(self._survey.points[route.stops], self._faces()[regions], walls):
                problems += ("straddles",)
        return replace(route, region=int(np.bincount(regions).argmax()), problems=problems)

    def _faces(self) -> np.ndarray:
        """By region number: equal for regions that were split from one, and so have no barrier between them."""
        regions = self._division.regions
        face = np.zeros(max(region.number for region in regions) + 1, dtype=np.int64)
        first: dict[object, int] = {}
        for region in regions:
            face[region.number] = first.setdefault(region.splits[0] if region.splits else region, region.number)
        return face

    def _kept(
        self, keep: Mapping[str, Sequence[int]], region_of: np.ndarray
    ) -> tuple[dict[int, list[Run]], np.ndarray]:
        """Each route stays in the region with most of its stops, and takes along those across a mere split."""
        face, today = self._faces(), np.full(len(region_of), "", dtype=object)
        kept: dict[int, list[Run]] = {}
        for run in sorted(self._runs(keep, np.flatnonzero(region_of == 0).tolist()), key=lambda run: run.name):
            region = int(np.bincount(region_of[run.stops]).argmax())
            stops = np.sort(run.stops[face[region_of[run.stops]] == face[region]])
            region_of[stops], today[stops] = region, run.name
            kept.setdefault(region, []).append(run._replace(stops=stops))
        return kept, today

    def _fewest_routes(self, routes: list[Route], terms: Terms) -> int:
        load = sum(sum(terms.demand[route.stops].tolist()) for route in routes)
        return max(-(-load // terms.capacity), math.ceil(sum(len(route.stops) for route in routes) / terms.most_stops))

    def _total(
        self, routes: list[Route], unserved: dict[int, Finding], travel: Travel, more: Sequence[Finding] = ()
    ) -> Plan:
        warnings = [*travel.warnings, *more]
        gap = min(norm(self._city.retailers - depot).min() for depot in self._city.depots)
        if gap > _FAR_DEPOT_M:
            message = tr("The depot is {km:,.0f} km from the nearest retailer. Check its coordinates.", km=gap / 1000)
            warnings.append(Finding("depot_far", message, "depot"))
        routes = [replace(route, stops=self._given[route.stops]) for route in routes]
        reasons = {int(self._given[stop]): reason for stop, reason in unserved.items()}
        return total(self.division, routes, reasons, self._settings, warnings)
