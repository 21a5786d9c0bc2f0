"""The method with opening hours, a mixed fleet or a week, from top to bottom."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...findings import Finding
from ...geometry.segments import Segments
from ...model.results import Route
from ...model.settings import may_step
from ...price.names import inherit_names, number_the_rest
from ...price.price_of_regions import price_of_regions
from ...price.totals import saving, unevenness
from ...problem.steps import StepRules, home_region, step_legs
from ...progress import Progress
from ...schedule.fleet import Van
from ...schedule.pricing import ShiftPricer
from ...schedule.problem import FleetProblem
from ...schedule.sharing import Allotment, border_parts, first_parts, rescue_part
from ..city.divided_city import DividedCity
from ..city.given_routes import GivenRoutes, drafts_of
from ..city.prepare import STRICT_SHARE_OF_TIME, problem_data
from ..finish import PlanWithNotes, finish
from ..machine import choose_engine, effort_of
from ..unserved import nobody_served, out_of_bounds
from .all_parts import PartScheduler, Scheduled
from .van_routes import Duties, routes_of, uneven_days, vans_of

_MOST_RESCUES = 12
# Shares of the effort's steps.
_FOR_A_RESCUE, _FOR_STEPS = 0.15, 0.7


def plan_fleet(
    divided: DividedCity, progress: Progress, keep: GivenRoutes, locked: GivenRoutes, duties: Duties
) -> PlanWithNotes:
    """Schedule a divided city. The vehicle of a `locked` route does nothing else."""
    settings, data = divided.settings, problem_data(divided, progress.part(0, 0.05))
    problem = FleetProblem.of(divided.city, data)
    pricer, fleet = ShiftPricer(problem), problem.fleet

    # Set aside the locked vehicles, and those who cannot be reached.
    locked_vans = vans_of(drafts_of(locked, divided, data.travel.unreachable), duties, (), pricer, progress)
    is_free = divided.is_halt.copy()
    for each in locked_vans:
        is_free[each.van.stops] = False
    unserved = {stop: why for stop, why in out_of_bounds(data, divided.division.region_of).items() if is_free[stop]}
    is_free[list(unserved)] = False
    stock = (fleet.stock - fleet.taken_by([each.van for each in locked_vans])).clip(0)
    kept = drafts_of(
        {name: keep[name] for name in sorted(keep) if name not in locked}, divided, np.flatnonzero(~is_free)
    )
    today = [each.van for each in vans_of(kept, duties, (), pricer, progress)]

    # Schedule the parts of the city, each route within its region: see `schedule_part`.
    engine = choose_engine(settings, progress.part(0.05, 0.05), for_a_fleet=True)
    scheduler, halfway = PartScheduler(pricer, engine, divided.cache, today), 0.55 if may_step(settings) else 1.0
    found = _strictly(scheduler, divided, np.flatnonzero(is_free), stock, progress.part(0.05, halfway))
    notes = {"numba": engine.is_compiled, "effort": effort_of(settings, engine), "scheduled": True}

    # Let routes step over borders, where that serves more or saves enough.
    if may_step(settings) and data.step_rules is not None:
        strict, found = found, _with_steps(scheduler, found, data.step_rules, stock, progress.part(halfway, 1))
        notes["saved_by_steps"] = saving(_routes(strict.vans, pricer), _routes(found.vans, pricer))
    unserved |= found.reasons
    if not locked_vans and not found.vans:
        raise nobody_served(unserved)

    # Name the vehicles and the routes, and add them up.
    routes = routes_of(
        locked_vans, sorted(found.vans, key=lambda van: -data.travel.xy[van.stops, 1].mean()), pricer, divided
    )
    named, new = [route for route in routes if route.name], [route for route in routes if not route.name]
    warnings = unevenness(new, settings.even, data.given_demand) + uneven_days(routes, problem.cycle)
    if not problem.shares_vehicles and len(fleet.stock) <= 1:
        warnings += price_of_regions(new, divided.division, data, len(named))
    days = {draft.name: duties[draft.name].day for draft in kept if draft.name in duties and settings.days}
    routes = number_the_rest(named + inherit_names(new, kept, days), set(keep), divided.city.retailers)
    return finish(divided, data, routes, unserved, warnings, **notes)


def _strictly(
    scheduler: PartScheduler, divided: DividedCity, stops: np.ndarray, stock: np.ndarray, progress: Progress
) -> Scheduled:
    """The vans of all parts. If some parts ran short while others did not, the absent are then seen to."""
    if len(stops) == 0:
        return Scheduled([], {})
    problem = scheduler.pricer.problem
    region_of, today = _kept_in_regions(scheduler.today, divided)
    rules = StepRules(0.0, region_of, divided.survey.points, Segments.of([]), is_strict=True)
    share = STRICT_SHARE_OF_TIME if may_step(divided.settings) and divided.settings.time_limit else 1.0
    parts = first_parts(problem, stops, region_of, today, stock)
    results = scheduler.run(parts, rules, share, progress.part(0, 0.9))
    found = Scheduled([van for each in results for van in each.vans], {})
    for each in results:
        found.reasons.update(each.reasons)

    given_up: set[int] = set()
    for _ in range(_MOST_RESCUES if len(parts) > 1 and problem.shares_vehicles else 0):
        absent = np.array(sorted(_short_of_vans(found.reasons) - given_up), dtype=np.int64)
        if len(absent) == 0 or progress.hurried():
            break
        part = rescue_part(problem, found.vans, absent, stock)
        (result,) = scheduler.run([part], rules, _FOR_A_RESCUE, progress.part(0.9, 0.9))
        better = _with_the_better(found, part, result, rules, scheduler.pricer)
        if _shortfall(better.reasons, problem) == _shortfall(found.reasons, problem):
            given_up |= set(part.stops.tolist())
            if not (stock > problem.fleet.taken_by(better.vans)).any() and len(set(problem.level[stops])) == 1:
                return better
        found = better
    return found


def _with_steps(
    scheduler: PartScheduler, found: Scheduled, rules: StepRules, stock: np.ndarray, progress: Progress
) -> Scheduled:
    if not found.vans:
        return found
    problem, absent = scheduler.pricer.problem, np.array(sorted(_short_of_vans(found.reasons)), dtype=np.int64)
    parts = [part for part in border_parts(problem, found.vans, absent, stock) if np.ptp(rules.region_of[part.stops])]
    share = 1 - STRICT_SHARE_OF_TIME if problem.data.settings.time_limit else _FOR_STEPS
    for part, result in zip(parts, scheduler.run(parts, rules, share, progress)):
        found = _with_the_better(found, part, result, rules, scheduler.pricer)
    return found


def _with_the_better(
    found: Scheduled, part: Allotment, result: Scheduled, rules: StepRules, pricer: ShiftPricer
) -> Scheduled:
    """The plan with a part's new vans in the place of its old ones, if they serve more or else cost less."""

    def score(vans: Sequence[Van], reasons: dict[int, Finding]) -> tuple[list[int], float]:
        routes = _routes(vans, pricer)
        steps = sum(len(step_legs(rules.region_of, route.stops)) for route in routes)
        return _shortfall(reasons, pricer.problem), sum(route.cost for route in routes) + rules.price * steps

    inside = set(part.stops.tolist())
    if score(result.vans, result.reasons) >= score(part.vans, {k: v for k, v in found.reasons.items() if k in inside}):
        return found
    others = [van for van in found.vans if not any(van is old for old in part.vans)]
    return Scheduled(others + result.vans, {k: v for k, v in found.reasons.items() if k not in inside} | result.reasons)


def _kept_in_regions(today: Sequence[Van], divided: DividedCity) -> tuple[np.ndarray, list[Van]]:
    """Each retailer's region, and today's vans within them. A kept route takes along its stops across a mere split."""
    region_of, faces = divided.division.region_of.copy(), divided.faces
    is_kept = np.ones(len(region_of), dtype=bool)
    for stops in (stops for van in today for trips in van.days for stops in trips):
        home = home_region(region_of, stops)
        region_of[stops[faces[region_of[stops]] == faces[home]]] = home
    for stops in (stops for van in today for trips in van.days for stops in trips):
        is_kept[stops[region_of[stops] != home_region(region_of, stops)]] = False
    return region_of, [van for van in (van.keeping(is_kept) for van in today) if any(van.days)]


def _short_of_vans(reasons: dict[int, Finding]) -> set[int]:
    return {stop for stop, reason in reasons.items() if reason.code == "no_vehicle"}


def _shortfall(reasons: dict[int, Finding], problem: FleetProblem) -> list[int]:
    return sorted(problem.level[list(reasons)].tolist(), reverse=True)


def _routes(vans: Sequence[Van], pricer: ShiftPricer) -> list[Route]:
    return [route for van in vans for route in pricer.van_routes(van)]
