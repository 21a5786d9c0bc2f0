"""Applies the planner's decisions to the regions, one after another.

A decision knows only the ground that its regions covered. Its *heir* is the region with most of the retailers who are
on that ground today, so it holds when thresholds, barriers and retailers have changed.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...cache import StageCache, digest
from ...geometry import shapes
from ...model.overrides import Decision
from ...model.results import Split
from ..survey.survey import Survey
from .cut import DraftRegion
from .merge import shared_border
from .reshape import handed_over, parted, sealed

_REMEMBERED = 400


class Decided(NamedTuple):
    """The regions after some decisions.

    `lapses` holds, for each decision, why it does not apply: no_retailers, no_closure or renamed; else it is empty.
    `namers` holds the index of the decision that named a region.
    """

    drafts: list[DraftRegion]
    lapses: tuple[str, ...]
    namers: dict[DraftRegion, int]


def decide(
    drafts: list[DraftRegion], decisions: Sequence[Decision], survey: Survey, max_detour: float, cache: StageCache
) -> Decided:
    """The regions once all decisions are applied. Each step is remembered, so one more decision costs one step."""
    decided = Decided(drafts, (), {})
    if not decisions:
        return decided
    parts = (part for each in drafts for part in (each.geometry.wkb, each.members, each.name, each.number))
    key = digest(survey.key, max_detour, [len(each.splits) for each in drafts], *parts)
    decider = _Decider(decisions, survey, max_detour, cache)
    for decision in decisions:
        key = digest(key, decision.key)
        decided = cache.get("decided", key, partial(decider.step, decided, decision), _REMEMBERED)
    named = set(decided.namers.values())
    lapses = [
        lapse or ("renamed" if decision.kind == "name" and index not in named else "")
        for index, (decision, lapse) in enumerate(zip(decisions, decided.lapses))
    ]
    return decided._replace(lapses=tuple(lapses))


@dataclass(frozen=True, eq=False)
class _Decider:
    """The steps of `decide`, for one city."""

    decisions: Sequence[Decision]
    survey: Survey
    max_detour: float
    cache: StageCache

    def step(self, before: Decided, decision: Decision) -> Decided:
        counts = np.array(
            [[on_it[draft.members].sum() for draft in before.drafts] for on_it in self._who_is_on(decision)]
        )
        if not counts.any(axis=1).all():
            return _lapsed(before, "no_retailers")
        apply = {"join": self._join, "open": self._join, "split": self._split, "name": self._name}[decision.kind]
        return apply(before, decision, counts)

    def _who_is_on(self, decision: Decision) -> list[np.ndarray]:
        """For each of the decision's grounds, whether each retailer is on it."""

        def find() -> list[np.ndarray]:
            return [shapes.contains(ground, self.survey.points) for ground in decision.grounds]

        return self.cache.get("grounds", (self.survey.key, decision.key), find, _REMEMBERED)

    def _join(self, before: Decided, decision: Decision, counts: np.ndarray) -> Decided:
        sides = [_successors(before.drafts, on_ground) for on_ground in counts]
        seeds = [min(side, key=lambda draft: round(draft.geometry.distance(decision.line))) for side in sides]
        joined = list(dict.fromkeys(seeds))
        if decision.kind == "open" and len(joined) == 2 and self._only_walls_part(*joined):
            return _lapsed(before, "no_closure")
        for side, seed in zip(sides, seeds):
            taken = [seed]
            for draft in side:
                if draft is not seed and not any(self._were_parted_since(draft, other) for other in taken):
                    taken.append(draft)
            joined += [draft for draft in taken if draft not in joined]
        if len(joined) == 1:
            return _replaced(before, [], [], {})
        joined.sort(key=lambda draft: -len(draft.members))
        named = next((draft for draft in joined if draft.name), joined[0])
        whole = replace(sealed(joined), splits=_history(joined), name=named.name, number=named.number)
        return _replaced(before, joined, [whole], {whole: before.namers.get(named)})

    def _were_parted_since(self, one: DraftRegion, other: DraftRegion) -> bool:
        """Whether two regions on one ground are apart by the planner's wish: a forced line, or a limit on size."""
        if one.splits and other.splits and one.splits[0] is other.splits[0]:
            return True
        border = shared_border(one, other, self.survey.grading)
        return any(stretch and stretch.is_forced(self.max_detour) for stretch in border)

    def _only_walls_part(self, one: DraftRegion, other: DraftRegion) -> bool:
        border = shared_border(one, other, self.survey.grading)
        return all(stretch and stretch.grade(self.max_detour) == "must" for stretch in border)

    def _split(self, before: Decided, decision: Decision, counts: np.ndarray) -> Decided:
        on_both = {draft for draft, is_on_both in zip(before.drafts, counts.all(axis=0)) if is_on_both}
        successors = [
            each for on_ground in (*counts, counts.sum(axis=0)) for each in _successors(before.drafts, on_ground)
        ]
        gone = [draft for draft in dict.fromkeys(successors) if draft in on_both]
        made, namers = [], {}
        for draft in gone:
            halves = parted(draft, decision.grounds, shapes.vertices(decision.line), self.survey.points)
            larger, *smaller = sorted(halves, key=lambda half: -len(half.members))
            made += [replace(larger, name=draft.name, number=draft.number), *smaller]
            namers[made[-len(halves)]] = before.namers.get(draft)
        return _replaced(before, gone, made, namers)

    def _name(self, before: Decided, decision: Decision, counts: np.ndarray) -> Decided:
        """Name the heir. Where another named region has got some of its ground, or the reverse, that goes back."""
        heir, (ground,), (ours,) = before.drafts[counts[0].argmax()], decision.grounds, self._who_is_on(decision)
        gone, named, namers = [heir], heir, {}
        for other, earlier in before.namers.items() if decision.name else ():
            (their_ground,), (theirs,) = self.decisions[earlier].grounds, self._who_is_on(self.decisions[earlier])
            holds_theirs = (theirs & ~ours)[named.members].any()
            if not other.name or not (holds_theirs or (other is not heir and ours[other.members].any())):
                continue
            if other is heir:
                # The border between the two has gone.
                halves = parted(named, (their_ground.difference(ground), ground), None, self.survey.points)
                if len(halves) == 2:
                    namers[replace(halves[0], name=heir.name, number=heir.number)], named = earlier, halves[1]
                continue
            gone.append(other)
            if ours[other.members].any():
                other, named = handed_over(other, named, ground, self.survey.points)
            if holds_theirs:
                named, other = handed_over(named, other, their_ground.difference(ground), self.survey.points)
            namers[other] = earlier
        namers[replace(named, name=decision.name)] = len(before.lapses)
        return _replaced(before, gone, list(namers), namers)


def _lapsed(before: Decided, why: str) -> Decided:
    return before._replace(lapses=(*before.lapses, why))


def _replaced(
    before: Decided, gone: list[DraftRegion], made: list[DraftRegion], namers: Mapping[DraftRegion, int | None]
) -> Decided:
    drafts = [draft for draft in before.drafts if draft not in gone] + made
    known = {**before.namers, **namers}
    return Decided(drafts, (*before.lapses, ""), {each: k for each in drafts if (k := known.get(each)) is not None})


def _successors(drafts: list[DraftRegion], on_ground: np.ndarray) -> list[DraftRegion]:
    """A ground's heir, and then the other regions that have most of their retailers on it."""
    heir, *others = np.argsort(-on_ground, kind="stable").tolist()
    return [drafts[heir], *(drafts[k] for k in others if 2 * on_ground[k] > len(drafts[k].members))]


def _history(joined: list[DraftRegion]) -> tuple[Split, ...]:
    """The splits that led to the largest of these regions, up to the first that joining them undoes."""
    splits = joined[0].splits
    for other in joined[1:]:
        shared = sum(ours is theirs for ours, theirs in zip(splits, other.splits))
        splits = splits[: shared - 1] if shared else splits
    return splits
