"""Reads today's routes from the retailers' fields, with their vehicles and days as far as those say."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...solver.findings import Finding, InputError, first_few
from ...solver.language import tr
from ...solver.model.given_route import GivenRoute
from ...solver.model.weekdays import days_in
from ...solver.planning.given.locks import routes_named
from ...solver.routing.problem import unknown_day
from .amounts import amounts, unreadable_number
from .earlier_stops import EarlierStops
from .inputs import JobInputs
from .numbers import as_text
from .options import ReadOptions
from .table import Table


class TodaysRoutes(NamedTuple):
    """The routes, by the solver's indexes, and what is odd about them."""

    routes: list[GivenRoute]
    warnings: tuple[Finding, ...] = ()


def todays_routes(inputs: JobInputs, options: ReadOptions, cycle: int | None, setting: str) -> TodaysRoutes:
    """The routes in the field that `setting` names: route_field, to be priced, or keep_field."""
    retailers = inputs.retailers
    table, planned, earlier = retailers.table, retailers.planned.tolist(), retailers.earlier_stops
    field = str(table.chosen(getattr(options, setting), setting))
    order_field = table.chosen(options.seq_field, "seq_field") if setting == "route_field" else None
    if earlier is not None and earlier.names_routes(field):
        visits = [(stop, row) for stop, first in enumerate(planned) for row in earlier.visits[first]]
        listed = _listed(earlier.table, visits, field, order_field, setting)
        return _as_planned(earlier, listed, field, order_field is not None, inputs, cycle, setting)
    listed = _listed(table, list(enumerate(planned)), field, order_field, setting)
    routes = [
        GivenRoute(name, [stop for stop, _ in visits], is_in_order=order_field is not None)
        for name, visits in listed.items()
    ]
    if cycle is None:
        return TodaysRoutes(routes)
    return _by_day(routes, inputs, table.chosen(options.today_days_field, "today_days_field"), cycle, setting)


def locked_among(routes: Sequence[GivenRoute], options: ReadOptions) -> list[GivenRoute]:
    """The routes that the option `lock` names, or whose vehicles it does. A label may hold commas in brackets."""
    names = re.split(r"[,;，；、](?![^(]*\))", options.lock or "")
    return routes_named([name.strip() for name in names if name.strip()], routes, "lock")


def _listed(
    table: Table, visits: list[tuple[int, int]], field: str, order_field: str | None, setting: str
) -> dict[str, list[tuple[int, int]]]:
    """The visits, each a retailer and a row of the table, under each name in the field."""
    names = [as_text(value) for value in table.column(field)]
    visits = [(stop, row) for stop, row in visits if names[row]]
    if not visits:
        message = tr("The field “{name}” of {file} is empty in every row.", name=field, file=table.label)
        raise InputError("empty_field", message, setting)
    if order_field is not None:
        places = amounts(table, order_field)
        for row in (row for _, row in visits if np.isnan(places[row])):
            raise unreadable_number(table, row, order_field, "seq_field")
        visits.sort(key=lambda visit: places[visit[1]])
    found = defaultdict(list)
    for stop, row in visits:
        found[names[row]].append((stop, row))
    return dict(sorted(found.items()))


def _as_planned(
    earlier: EarlierStops,
    listed: dict[str, list[tuple[int, int]]],
    field: str,
    is_in_order: bool,
    inputs: JobInputs,
    cycle: int | None,
    setting: str,
) -> TodaysRoutes:
    """The routes of our own layer of stops, each in its order, on its vehicle, day and trip, and from its depot."""
    table, days, depots = earlier.table, earlier.counts("day"), earlier.texts("depot")
    if max(days) > (cycle or 1):
        message = tr(
            "{file} holds the stops of {days} days. Give at least as many days in the cycle (days).",
            file=table.label,
            days=max(days),
        )
        raise InputError("no_cycle", message, "days")
    turns = list(zip(earlier.texts("vehicle"), days, earlier.counts("trip")))
    if field == table.find("vehicle"):
        visits, listed = [visit for each in listed.values() for visit in each], defaultdict(list)
        for stop, row in visits:
            listed[_route_name(*turns[row])].append((stop, row))
    places, routes = amounts(table, str(table.find("seq"))), []
    for name, visits in listed.items():
        # A stop that was given to another route by hand still has its old vehicle, and its old place.
        (vehicle, day, trip), depot = Counter((turns[row], depots[row]) for _, row in visits).most_common(1)[0][0]
        own_places = places[[row for _, row in visits]]
        # Where routes are kept, a row that was added without a place in the order is fitted in.
        is_added = np.isnan(own_places) & (setting == "keep_field") & ~np.isnan(own_places).all()
        added, own_places = [visits[index][0] for index in np.flatnonzero(is_added)], own_places[~is_added]
        has_own_order = not is_in_order and (np.diff(np.sort(own_places), prepend=0) > 0).all()
        if has_own_order:
            visits = sorted(visits, key=lambda visit: np.nan_to_num(places[visit[1]], nan=np.inf))
        stops = list(dict.fromkeys(stop for stop, _ in visits))
        depot_index = inputs.depot_named(depot)
        routes.append(GivenRoute(name, stops, vehicle, "", day, trip, depot_index, is_in_order or has_own_order, added))
    return TodaysRoutes(routes, _unknown_depots(set(depots) - {"", *inputs.depot_names}, table))


def _unknown_depots(names: set[str], table: Table) -> tuple[Finding, ...]:
    message = tr(
        "{file} names depots that are not among this plan's: {names}. Their routes start at the depot that suits them.",
        file=table.label,
        names=first_few(sorted(names)),
    )
    return (Finding("unknown_depot", message, "depot"),) if names else ()


def _by_day(
    named: list[GivenRoute], inputs: JobInputs, days_field: str | None, cycle: int, setting: str
) -> TodaysRoutes:
    """The routes of a cycle. A name whose retailers are served on several days is a vehicle's."""
    city, known = inputs.city, _todays_days(inputs, days_field, cycle)
    surplus = [stop for route in named for stop in route.stops if len(known[stop]) > city.visits[stop]]
    for stop in surplus if setting == "keep_field" else ():
        known[stop] = known[stop][: city.visits[stop]]
    routes, guessed = [], []
    for route in named:
        name, stops = route.name, route.stops
        days = Counter(day for stop in stops for day in known[stop])
        if not days or (len(days) == 1 and days_field is None):
            routes.append(route._replace(day=min(days, default=0)))
            continue
        open_stops = [stop for stop in stops if not known[stop]]
        refusals = Counter(day for stop in open_stops for day in days.keys() - days_in(city.days[stop], cycle))
        spare_day = min(days, key=lambda day: (refusals[day], days[day], day))
        guessed += open_stops
        for day in sorted(days):
            served = [stop for stop in stops if day in (known[stop] or [spare_day])]
            routes.append(route._replace(name=_route_name(name, day), stops=served, vehicle=name, day=day))
    warnings = []
    if guessed:
        message = tr(
            "Retailers whose days today are not known, and who were put on their vehicle's lightest day: {count:,}. "
            "The first is {place}. Give their days in a field (today-days-field).",
            count=len(guessed),
            place=_place(inputs, guessed),
        )
        warnings.append(Finding("days_unknown", message, "today_days_field"))
    if surplus:
        message = tr(
            "Retailers that are served on more days today than they have visits: {count:,}. The first is {place}.",
            count=len(surplus),
            place=_place(inputs, surplus),
        )
        warnings.append(Finding("visits_surplus", message, "visits_field"))
    return TodaysRoutes(routes, tuple(warnings))


def _todays_days(inputs: JobInputs, field: str | None, cycle: int) -> list[list[int]]:
    """Each retailer's days today: those in the field, or its allowed days if they leave no choice, or else none."""
    city, table = inputs.city, inputs.retailers.table
    cells, found = table.column(field), []
    for stop, row in enumerate(inputs.retailers.planned.tolist()):
        text = as_text(cells[row]).strip("-")
        try:
            days = sorted(days_in(text or city.days[stop], cycle))
        except ValueError:
            message = f"{table.place(row)}: {unknown_day(text[:60], cycle)}"
            raise InputError("bad_days", message, "today_days_field") from None
        found.append(days if text or len(days) == city.visits[stop] else [])
    return found


def _route_name(vehicle: str, day: int, trip: int = 1) -> str:
    return vehicle + (f"/{day}" if day else "") + (f".{trip}" if trip > 1 else "")


def _place(inputs: JobInputs, stops: Sequence[int]) -> str:
    return inputs.retailers.table.place(int(inputs.retailers.planned[list(stops)].min()))
