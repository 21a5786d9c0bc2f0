"""Routes one region: a job that needs nothing from any other."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from .cluster.balanced import balance, density_centres, spread
from .cluster.kmeans import capacitated_kmeans, fewest_routes, members
from .cluster.savings import savings
from .district import MOST_STOPS, District, Run, neighbourhoods
from .engine import Engine
from .geometry.polyline import norm
from .improve.budget import Budget
from .improve.refine import cool, level, make_feasible, polished, shed_vehicles
from .improve.search import Search
from .improve.squeeze import breaks_limits, place
from .progress import Progress
from .sequence.long_route import sequence_in_pieces
from .terms import PER_HOUR, UNLIMITED, Terms
from .travel.straight import Travel

TUNE = lambda name, default: float(os.environ.get(name, default))


class RegionRouter:
    """`stops` are in an order that does not depend on the input's."""

    def __init__(self, stops: np.ndarray, travel: Travel, terms: Terms, engine: Engine, progress: Progress) -> None:
        self.stops, self.travel, self.terms, self.engine, self.progress = stops, travel, terms, engine, progress
        self._seed = terms.settings.seed
        self._last: District | None = None

    def paper(self) -> list[Run]:
        """Sections 3 and 4 of the method. Routes that outlast the shift are clustered again, into more."""
        done: list[Run] = []
        stops, count, most_stops = self.stops, 0, self.terms.most_stops
        while len(stops):
            xy, demand = self.travel.xy[stops], self.terms.demand[stops]
            count = max(count, fewest_routes(demand, self.terms.capacity, most_stops))
            clusters = capacitated_kmeans(xy, demand, self.terms.capacity, most_stops, count, self._seed, self.progress)
            late, shifts = [], 0.0
            for run, overrun in self._sequenced([Run(stops[cluster]) for cluster in clusters], 1):
                if overrun > 1 and len(run.stops) > 1:
                    late.append(run.stops)
                    shifts += min(overrun, len(run.stops))
                else:
                    done.append(run)
            stops = np.sort(np.concatenate(late)) if late else stops[:0]
            count = min(max(math.ceil(shifts), len(late) + 1), len(stops))
            most_stops = min(self.terms.most_stops, math.ceil(1.1 * len(stops) / max(count, 1)), max(len(stops) - 1, 1))
        return done

    def in_order(self, run: Run) -> Run:
        return self._sequenced([run], 1)[0][0]

    def improved(self, paper: list[Run], budget: Budget) -> list[Run]:
        if max(len(run.stops) for run in paper) > MOST_STOPS or len(self.stops) < 2 or budget.hurried():
            return paper
        started = time.monotonic()
        runs = self._best_start(paper, budget)
        if budget.seconds is not None:
            budget = replace(budget, seconds=max(0.97 * budget.seconds - (time.monotonic() - started), 0.0))
        most_routes = len(paper) if self.terms.settings.vehicle_cost > 0 else UNLIMITED
        return self._searched(runs, budget, most_routes, None)

    def repaired(self, kept: list[Run], today: np.ndarray, budget: Budget) -> list[Run]:
        """Today's routes with the region's other stops added, within the limits, and changed little."""
        new = np.setdiff1d(self.stops, np.concatenate([run.stops for run in kept]))
        kept = [run for run, _ in self._sequenced(kept, 1)]
        groups = neighbourhoods(kept, self.travel.xy)
        placed = [np.concatenate([run.stops for run in group]) for group in groups]
        group_of = np.repeat(np.arange(len(groups)), [len(stops) for stops in placed])
        nearest = group_of[cKDTree(self.travel.xy[np.concatenate(placed)]).query(self.travel.xy[new])[1]]
        runs = []
        for index, group in enumerate(groups):
            added = new[nearest == index]
            if len(placed[index]) + len(added) > 2 * MOST_STOPS:
                runs += group + (
                    RegionRouter(added, self.travel, self.terms, self.engine, self.progress).paper()
                    if len(added)
                    else []
                )
                continue
            everyone = [*group, *([Run(added)] if len(added) else [])]
            search = Search(self._district(everyone), everyone, self._seed, today)
            hard = search.rules
            # New stops first join the nearest route whatever its load; the squeeze then makes room.
            search.use(hard._replace(capacity=UNLIMITED, most_stops=UNLIMITED, most_time=UNLIMITED))
            place(search, group, added)
            search.use(hard)
            make_feasible(search)
            runs += search.runs()
        return self._searched(runs, budget, UNLIMITED, today)

    def evened(self, runs: list[Run], budget: Budget, today: np.ndarray | None) -> list[Run]:
        measure = self.terms.settings.even
        if measure is None or len(runs) < 2 or max(len(run.stops) for run in runs) > MOST_STOPS:
            return runs
        rounds = 1 if len(self.stops) <= MOST_STOPS else 4
        for turn in range(rounds):
            groups = neighbourhoods(runs, self.travel.xy, turn * np.pi / rounds / 2)
            runs = []
            for group in groups:
                search = Search(self._district(group), group, self._seed, today)
                level(search, measure, None, budget.share(search.fleet.stops / len(self.stops) / rounds), 0.5)
                runs += search.runs() if measure == "time" else polished(search, search.runs(), 0)
        return runs

    def _best_start(self, paper: list[Run], budget: Budget) -> list[Run]:
        """The cheapest of the paper's routes, balanced clusters and savings, each brought within the limits."""
        terms, xy, demand = self.terms, self.travel.xy[self.stops], self.terms.demand[self.stops]
        starts = []
        count = fewest_routes(demand, terms.capacity, terms.most_stops)
        steps_per_stop = self._steps_per_stop(budget)
        is_compact = terms.settings.spread_cost > 0 and len(self.stops) >= 12 * len(paper)
        if is_compact and len(paper) > 1 and terms.most_time == UNLIMITED:
            tries = int(np.clip(2 * math.log(steps_per_stop + 1) - 1, 2, 12) * TUNE("TRIES", 1))
            clusters = self._balanced(xy, demand, count, tries)
            starts.append([run for run, _ in self._sequenced([Run(self.stops[each]) for each in clusters], 0)])
        if not is_compact and terms.most_time == UNLIMITED:
            away = norm(xy[:, None] - self.travel.xy[self.travel.depots])
            routes = savings(xy, away.min(axis=1), demand, terms.capacity, terms.most_stops)
            starts.append([Run(self.stops[route], int(away[route[[0, -1]]].sum(axis=0).argmin())) for route in routes])
        starts = [start for start in starts if max(len(run.stops) for run in start) <= MOST_STOPS]
        if not starts:
            return paper
        priced = [self._feasible(start) for start in (paper, *starts)]
        limit = len(paper) if terms.settings.vehicle_cost > 0 else UNLIMITED
        if TUNE("FORCE", 0) and len(priced[1][1]) <= limit:
            return priced[1][1]
        return min((each for each in priced if len(each[1]) <= limit), key=lambda each: each[0], default=(0, paper))[1]

    def _balanced(self, xy: np.ndarray, demand: np.ndarray, count: int, tries: int) -> list[np.ndarray]:
        """Load counts, or stops do, whichever fills the vehicles first."""
        by_load = demand.sum() / self.terms.capacity >= len(demand) / self.terms.most_stops
        weight = demand / self.terms.capacity if by_load else np.full(len(demand), 1 / self.terms.most_stops)
        weight = weight + 1e-3 / len(weight)
        room = max(1 - weight.mean(), weight.sum() / count * 1.0005)
        rng = np.random.default_rng(self._seed)
        labels = [
            balance(xy, weight, room, density_centres(xy, weight, count, rng), self.progress) for _ in range(tries)
        ]
        home = norm(xy[:, None] - self.travel.xy[self.travel.depots]).min(axis=1)
        prices = self.terms.settings

        def rough_cost(label: np.ndarray) -> float:
            excess = (np.bincount(label, weight) - 1).clip(0).sum() / weight.mean()
            legs = 2 * sum(home[cluster].min() for cluster in members(label))
            return prices.km_cost * legs + prices.spread_cost * spread(xy, label) * (1 + 2 * excess / len(xy))

        return members(min(labels, key=rough_cost))

    def _feasible(self, runs: list[Run]) -> tuple[float, list[Run]]:
        cost, feasible = 0.0, []
        for group in neighbourhoods(runs, self.travel.xy):
            district = self._district(group)
            if any(breaks_limits(district, run) for run in group):
                search = Search(district, group, self._seed)
                make_feasible(search)
                group = search.runs()
            cost += sum(map(district.cost, group))
            feasible += group
        return cost, feasible

    def _searched(self, runs: list[Run], budget: Budget, most_routes: int, today: np.ndarray | None) -> list[Run]:
        """A big region is searched in districts, drawn anew in each round so that no border between them lasts."""
        if max(len(run.stops) for run in runs) > MOST_STOPS:
            return runs
        steps_per_stop = self._steps_per_stop(budget)
        rounds = 1 if len(self.stops) <= MOST_STOPS else int(np.clip(steps_per_stop / 50, 1, 6))
        # A long search can afford to melt the routes; a short one would not have time to mend them.
        hot = TUNE("HOT", float(np.clip(0.1 * steps_per_stop**0.5, 0.1, 3.0)))
        cold = TUNE("COLD", 0.03)
        done, costs = 0.0, {}
        for turn in range(rounds):
            groups, room = neighbourhoods(runs, self.travel.xy, turn * 0.6), most_routes - len(runs)
            runs = []
            for group in groups:
                started = time.monotonic()
                search = Search(self._district(group), group, self._seed + turn, today)
                share = search.fleet.stops / len(self.stops) / rounds
                part = budget.share(share)
                part = replace(
                    part, report=lambda used, cost: budget.report(done + used * share, cost / share / rounds)
                )  # noqa: B023
                shed_vehicles(search, part)
                search.use(search.rules._replace(most_routes=len(group) + room))
                if part.seconds is not None:
                    part = replace(part, seconds=max(part.seconds - (time.monotonic() - started), 0.0))
                temperatures = (hot * (cold / hot) ** (edge / rounds) for edge in (turn, turn + 1))
                cool(search, part, *temperatures)
                found = search.runs()
                if turn == rounds - 1 and steps_per_stop > 10 and not budget.hurried():
                    found = polished(search, found, TUNE("KICKS", min(steps_per_stop / 50, 20.0)))
                room -= len(found) - len(group)
                runs += found
                done += share
        return runs

    def _steps_per_stop(self, budget: Budget) -> float:
        if budget.seconds is None:
            return budget.steps / len(self.stops)
        return budget.seconds * (300_000 if self.engine.is_compiled else 6_000) / len(self.stops)

    def _sequenced(self, runs: list[Run], persistence: float) -> list[tuple[Run, float]]:
        """Each run in order, with the number of shifts that its stops would fill."""
        found = []
        for run in runs:
            if len(run.stops) > MOST_STOPS:
                run = sequence_in_pieces(run, self.travel, self.terms, self.engine, self.progress)
                hours = self.travel.trace(self.travel.sites_of(run.stops, run.depot)).hours.sum()
                found.append((run, (hours * PER_HOUR + self.terms.service[run.stops].sum()) / self.terms.most_time))
        short = [run for run in runs if len(run.stops) <= MOST_STOPS]
        for group in neighbourhoods(short, self.travel.xy) if short else ():
            district = self._district(group)
            for run in group:
                run = district.sequenced(run, afresh=True, persistence=persistence)
                overrun = district.duration(run) / self.terms.most_time
                if overrun > 1:
                    # Each further route has its own legs to and from the depot.
                    legs = district.duration(run._replace(stops=run.stops[:1])) / self.terms.most_time
                    overrun = max((overrun - legs) / max(1 - legs, 0.02), overrun)
                found.append((run, overrun))
        return found

    def _district(self, runs: Sequence[Run]) -> District:
        """The last one is kept: most regions are a single district, and its table is dear on roads."""
        stops = np.sort(np.concatenate([run.stops for run in runs]))
        if self._last is None or not np.array_equal(self._last.stops, stops):
            self._last = None
            self._last = District(stops, self.travel, self.terms, self.engine, self.progress)
        return self._last
