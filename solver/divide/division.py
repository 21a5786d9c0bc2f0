"""The steps of dividing, in order."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..cache import StageCache, digest
from ..findings import Finding
from ..geometry.segments import Segments
from ..language import tr
from ..model.inputs import City
from ..model.results import Division, Region
from ..model.settings import Settings, allowed_difference
from ..progress import Progress
from ..survey.survey import Survey
from .borders import borders, bounding_names
from .close import Walls, close
from .cut import DraftRegion
from .merge import merge_small
from .numbering import RegionSignature, numbers
from .pockets import pocket_warning
from .reopen import cut_and_reopen
from .split import Splitter


def divide_surveyed(
    city: City,
    survey: Survey,
    settings: Settings,
    cache: StageCache,
    progress: Progress,
    before: Sequence[RegionSignature] = (),
) -> Division:
    """The city's regions: close the loose ends, cut, split what is too big, merge what is too small, number."""
    walls, drafts, cuts, stuck = cut_and_split(survey, settings, cache, progress)
    drafts = merge_small(drafts, settings.merge_below, survey.grading, survey.points)

    region_of = np.zeros(len(city.retailers), dtype=np.int64)
    regions = []
    numbered = dict(zip(numbers([city.retailers[draft.members] for draft in drafts], before), drafts))
    for number, draft in sorted(numbered.items()):
        region_of[draft.members] = number
        names = cache.get("bounds", (survey.key, draft), partial(bounding_names, draft.geometry, survey.grading), 500)
        demand = float(city.demand[draft.members].sum())
        regions.append(Region(number, draft.geometry, draft.members, demand, names, draft.splits))
    lines = borders(survey.grading, settings.max_detour, walls, cuts)
    warnings = tuple(_warnings(city, survey, settings, regions, stuck))
    return Division(tuple(regions), lines, survey.grading.crossings, region_of, warnings)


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


def _warnings(city: City, survey: Survey, settings: Settings, regions: list[Region], stuck: int) -> list[Finding]:
    found = []
    grading = survey.grading
    if city.barriers and not grading.stretches:
        message = tr("No barrier lies in the study area, so none divides it. Check the barriers' CRS.")
        found.append(Finding("barriers_outside", message, "barriers"))
    unknown = sum(np.isinf(stretch.w) and not stretch.forced and not stretch.at_grade for stretch in grading.stretches)
    if unknown and city.crossings is None and not city.roads:
        message = tr(
            "Lines without a detour: {count}. With neither crossings nor roads to measure it from, they must divide.",
            count=unknown,
        )
        found.append(Finding("detour_unknown", message, "barriers"))
    if grading.stray_crossings:
        message = tr("Crossings over 50 m from every barrier, and so not used: {count}.", count=grading.stray_crossings)
        found.append(Finding("crossings_unused", message, "crossings"))
    if stuck:
        message = tr("Regions that stay too big because their retailers stand on one spot: {count}.", count=stuck)
        found.append(Finding("cannot_split", message, "max_retailers"))
    return found + pocket_warning(regions, settings)
