"""Suggests w̄ and the merging: those that keep the strongest barriers while the regions waste hardly a vehicle."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..dividing.regions.cut import DraftRegion
from ..dividing.regions.decide import decide
from ..dividing.regions.division import cut_and_split, is_too_big
from ..dividing.regions.merge import merge_small, merges
from ..dividing.survey.survey import Survey
from ..findings import InputError
from ..language import tr
from ..model.overrides import Decision
from ..model.results import Suggestion
from ..model.settings import Settings
from ..progress import Progress
from ..routing.reasons import beyond_any_vehicle, out_of_bounds
from ..routing.shares import shares_of_the_load, vehicles_for, visits_a_day
from ..routing.units import UNLIMITED
from .city.divided_city import DividedCity
from .city.prepare import problem_of

_DETOURS_M = (300.0, 450.0, 700.0, 1000.0, 1500.0, 2500.0, 5000.0, 10_000.0)
# The regions may waste this share of the vehicles, or one.
_MOST_WASTED = 0.03
# Unequal demands never fill a vehicle to the brim.
_USABLE_LOAD = 0.998
_STRONGEST_M = 3000.0


class _Choice(NamedTuple):
    """A w̄ and a merging, with what they lead to. `parting` sums the w between neighbours in different regions."""

    max_detour: float
    merge_below: int
    regions: int
    vehicles: int
    parting: float


def suggest(divided: DividedCity, progress: Progress, decisions: Sequence[Decision] = ()) -> Suggestion:
    """The thresholds for a city that has been divided as its settings stand. One that is not the default is kept.

    Each choice is judged with the planner's `decisions` applied to it.
    """
    settings, usual = divided.settings, Settings()
    judge = _Judge(divided.survey, _shares(divided, progress.part(0, 0.1)))
    fewest = vehicles_for(judge.shares.sum())
    allowed = fewest + max(int(_MOST_WASTED * fewest), 1)
    as_given = [DraftRegion(region.geometry, region.retailers) for region in divided.division.regions]
    before = judge.choice(settings.max_detour, settings.merge_below, as_given)

    choices = [before]
    detours = _DETOURS_M if settings.max_detour == usual.max_detour else (settings.max_detour,)
    for turn, max_detour in enumerate(detours if before.vehicles > allowed and not divided.city.regions else ()):
        progress.report(0.1 + 0.9 * turn / len(detours), tr("Trying w̄ = {metres:,.0f} m", metres=max_detour))
        silent = Progress(cancelled=progress.cancelled)
        drafts = cut_and_split(divided.survey, replace(settings, max_detour=max_detour), divided.cache, silent)[1]
        for merge_below, merged in _mergings(drafts, divided, progress):
            decided = decide(merged, decisions, divided.survey, max_detour, divided.cache).drafts
            choices.append(judge.choice(max_detour, merge_below, decided))
            if choices[-1].vehicles <= allowed:
                break
        # With no need to merge, a higher w̄ could only give up more barriers.
        if choices[-1].vehicles <= allowed and choices[-1].merge_below == settings.merge_below:
            break
    best = min(choices, key=lambda each: (max(each.vehicles, allowed), -each.parting, each.vehicles))
    return Suggestion(*best[:4], before.regions, before.vehicles, fewest)


def _shares(divided: DividedCity, progress: Progress) -> np.ndarray:
    """Each retailer's share of a vehicle; 0 for one that will not be served, as far as that is known."""
    city, settings, region_of = divided.city, divided.settings, divided.division.region_of
    if settings.capacity is None:
        raise InputError("no_capacity", tr("Give the vehicle capacity: the suggestion depends on it."), "capacity")
    is_served = (region_of > 0) & (city.demand <= settings.capacity)
    if len(city.depots):
        problem = problem_of(divided.without_schedule(), progress)
        is_served[list(out_of_bounds(problem))] = False
        is_served[list(beyond_any_vehicle(problem, np.flatnonzero(is_served), progress))] = False
    shares = np.zeros(len(region_of))
    if is_served.any():
        found = shares_of_the_load(city.demand[is_served], settings.capacity, settings.max_stops or UNLIMITED)
        shares[is_served] = found / (_USABLE_LOAD if np.ptp(found) else 1.0)
    return shares * visits_a_day(city, settings)


def _mergings(
    drafts: list[DraftRegion], divided: DividedCity, progress: Progress
) -> Iterator[tuple[int, list[DraftRegion]]]:
    """Rising values of `merge_below`, each with its regions. It stops short of what the planner has ruled out."""
    settings, survey = divided.settings, divided.survey
    if settings.merge_below:
        yield settings.merge_below, merge_small(drafts, settings.merge_below, survey.grading, survey.points)
        return
    below = 0
    for merge in merges(drafts, survey.grading, survey.points):
        progress.check()
        if len(merge.small.members) >= below:
            yield below, drafts
        grows_too_big = is_too_big(merge.merged, settings) and len(merge.small.members) > settings.max_retailers / 10
        if any(stretch.is_forced(0) for stretch in merge.border) or grows_too_big:
            return
        below, drafts = len(merge.small.members) + 1, merge.drafts
    yield below, drafts


class _Judge:
    """Measures a set of regions: the vehicles that they need, and how much barrier they keep."""

    def __init__(self, survey: Survey, shares: np.ndarray) -> None:
        self.shares, line_map = shares, survey.line_map
        # One more entry, which the study area's edge finds.
        w = [0.0 if each.at_grade else min(each.w, _STRONGEST_M) for each in survey.grading.stretches] + [0.0]
        self._strength = np.zeros(len(line_map.pairs))
        np.maximum.at(self._strength, line_map.parted.segment, np.array(w)[line_map.owner[line_map.parted.query]])
        retailers = cKDTree(survey.points, balanced_tree=False)
        self._one, self._other = (retailers.query(ends)[1] for ends in (line_map.pairs.a, line_map.pairs.b))

    def choice(self, max_detour: float, merge_below: int, drafts: list[DraftRegion]) -> _Choice:
        region_of = np.full(len(self.shares), -1)
        for index, draft in enumerate(drafts):
            region_of[draft.members] = index
        vehicles = sum(vehicles_for(self.shares[draft.members].sum()) for draft in drafts)
        parting = self._strength[region_of[self._one] != region_of[self._other]].sum()
        return _Choice(max_detour, merge_below, len(drafts), vehicles, float(parting))
