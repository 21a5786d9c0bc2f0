"""The steps of dividing, in order."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...cache import StageCache, digest
from ...findings import Finding
from ...geometry.segments import Segments
from ...language import tr
from ...model.inputs import City
from ...model.overrides import Decision
from ...model.results import Division, Region
from ...model.settings import Settings, allowed_difference
from ...progress import Progress
from ..survey.survey import Survey
from .borders import borders, bounding_names
from .close import Walls, close
from .cut import DraftRegion
from .decide import decide
from .given import given_drafts
from .merge import merge_small
from .numbering import RegionSignature, numbers
from .pockets import pocket_warning
from .redraw import redrawn
from .reopen import cut_and_reopen
from .split import Splitter


def divide_surveyed(
    city: City,
    survey: Survey,
    settings: Settings,
    cache: StageCache,
    progress: Progress,
    before: Sequence[RegionSignature] = (),
    decisions: Sequence[Decision] = (),
) -> Division:
    """The city's regions: close the loose ends, cut, split what is too big, merge what is too small.

    Regions that are given take the place of all that. Then come the planner's `decisions`, and the numbers.
    """
    if city.regions:
        drafts, found = cache.get("given", (survey.key, city.regions), lambda: given_drafts(city.regions, survey))
        used = dict.fromkeys(("close", "split"), Segments.of([]))
    else:
        walls, drafts, cuts, stuck = cut_and_split(survey, settings, cache, progress)
        drafts = merge_small(drafts, settings.merge_below, survey.grading, survey.points)
        used, found = {"close": walls.closures, "split": cuts, "loose": walls.loose}, _stuck_warning(stuck)
    drafts, lapses, namers = decide(drafts, decisions, survey, settings.max_detour, cache)
    if city.regions or any(decision.kind != "name" for decision in decisions) or len(namers) > 1:
        used = redrawn(used, drafts, survey, settings.max_detour)

    region_of = np.zeros(len(city.retailers), dtype=np.int64)
    regions = []
    numbered = _numbered(drafts, city, before)
    for number, draft in sorted(numbered.items()):
        region_of[draft.members] = number
        names = cache.get("bounds", (survey.key, draft), partial(bounding_names, draft.geometry, survey.grading), 500)
        demand = float(city.demand[draft.members].sum())
        regions.append(Region(number, draft.geometry, draft.members, demand, names, draft.splits, draft.name))
    warnings = [*_barrier_warnings(city, survey), *found, *pocket_warning(regions, settings, bool(city.regions))]
    return Division(
        tuple(regions),
        borders(survey.grading, settings.max_detour, used),
        survey.grading.crossings,
        region_of,
        (*warnings, *_lapse_warning(lapses)),
        is_given=bool(city.regions),
        lapses=lapses,
    )


def _numbered(drafts: list[DraftRegion], city: City, before: Sequence[RegionSignature]) -> dict[int, DraftRegion]:
    free = [draft for draft in drafts if not draft.number]
    taken = {each.number for each in city.regions if each.number}
    found = numbers([city.retailers[draft.members] for draft in free], before, taken)
    return {**dict(zip(found, free)), **{draft.number: draft for draft in drafts if draft.number}}


def cut_and_split(
    survey: Survey, settings: Settings, cache: StageCache, progress: Progress
) -> tuple[Walls, list[DraftRegion], Segments, int]:
    """The paper's regions: with the walls that were cut along, the splits' cuts, and how many could not be split."""
    progress.report(0.0, tr("Cutting along the must-divide lines"))
    walls, drafts = cache.get(
        "cut", (survey.key, settings.max_detour), lambda: _cut_along_walls(survey, settings, progress), 8
    )
    return walls, *_split_big(drafts, survey, settings, cache, progress)


def _cut_along_walls(survey: Survey, settings: Settings, progress: Progress) -> tuple[Walls, list[DraftRegion]]:
    walls = close(survey.line_map, survey.grading, settings.max_detour, progress)
    return cut_and_reopen(DraftRegion(survey.area, survey.inside), walls, survey.points, progress)


def is_too_big(draft: DraftRegion, settings: Settings) -> bool:
    """Whether the region exceeds both ā and n̄."""
    return draft.geometry.area > settings.max_area * 1e6 and len(draft.members) > settings.max_retailers


def _split_big(
    drafts: list[DraftRegion], survey: Survey, settings: Settings, cache: StageCache, progress: Progress
) -> tuple[list[DraftRegion], Segments, int]:
    """The regions once none is too big, the cuts made, and how many could not be split.

    A split depends on its own region alone, so the order in which they are taken changes nothing.
    """
    splitter = Splitter(survey.grading, survey.roads.streets, settings.max_detour)
    waiting, done, cuts, stuck = list(drafts), [], [Segments.of([])], 0
    while waiting:
        draft = waiting.pop()
        count = len(draft.members)
        if not is_too_big(draft, settings):
            done.append(draft)
            continue
        progress.report(sum(len(each.members) for each in done) / len(survey.inside), tr("Splitting big regions"))
        allowed = allowed_difference(settings, count)
        key = digest(survey.key, draft.geometry.wkb, draft.members, allowed, splitter.grades_near(draft))
        result = cache.get("split", key, lambda: splitter.split(draft, survey.points, allowed), 500)  # noqa: B023
        if result is None:
            done.append(draft)
            stuck += 1
            continue
        waiting += [DraftRegion(half.geometry, half.members, (*draft.splits, half.splits[-1])) for half in result[0]]
        cuts.append(result[1])
    return done, Segments.joined(*cuts), stuck


def _barrier_warnings(city: City, survey: Survey) -> list[Finding]:
    found = []
    grading = survey.grading
    if city.barriers and not grading.stretches:
        message = tr("No barrier lies in the study area, so none divides it. Check the barriers' CRS.")
        found.append(Finding("barriers_outside", message, "barriers"))
    unknown = sum(np.isinf(stretch.w) and not stretch.forced and not stretch.at_grade for stretch in grading.stretches)
    if unknown and city.crossings is None and not survey.roads.roads:
        message = tr(
            "Lines without a detour: {count}. With neither crossings nor roads to measure it from, they must divide.",
            count=unknown,
        )
        found.append(Finding("detour_unknown", message, "barriers"))
    if grading.stray_crossings:
        message = tr("Crossings over 50 m from every barrier, and so not used: {count}.", count=grading.stray_crossings)
        found.append(Finding("crossings_unused", message, "crossings"))
    return found


def _stuck_warning(stuck: int) -> list[Finding]:
    message = tr("Regions that stay too big because their retailers stand on one spot: {count}.", count=stuck)
    return [Finding("cannot_split", message, "max_retailers")] if stuck else []


def _lapse_warning(lapses: Sequence[str]) -> list[Finding]:
    count = sum(lapse not in ("", "renamed") for lapse in lapses)
    message = tr("Your decisions that do not apply now: {count}. They are kept, and listed under Regions.", count=count)
    return [Finding("decisions_lapsed", message)] if count else []
