"""The regions on the map as the planner's tools need them, and the decisions that a project holds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...gis.crs.local_plane import LocalPlane
from ...gis.jobs.result import JobResult
from ...gis.read.decisions import HeldDecision
from ...solver.planning.review.review import Review
from .project_state import ProjectState


@dataclass(frozen=True, eq=False)
class Reviewed:
    """A job's regions, ready to be worked on. `dearest` and `lapses` are as in `ProjectState`."""

    review: Review
    plane: LocalPlane
    dearest: list[list]
    lapses: dict[str, str]

    @classmethod
    def of(cls, result: JobResult) -> Reviewed:
        review = Review(result.divided)
        dearest = [[each.one, each.other, each.along, each.saves] for each in review.borders]
        lapses = {held.key: why for held, why in zip(result.job.decisions, result.division.lapses) if why}
        return cls(review, result.inputs.retailers.plane, dearest, lapses)


def basis_of(regions_layer: Any) -> str:
    """What decisions are made on: the id of the layer of given regions, or nothing for our own."""
    return "" if regions_layer is None else regions_layer.id()


def held(entry: dict[str, Any]) -> HeldDecision:
    """One of a project's decisions."""
    return HeldDecision(**{**entry["held"], "grounds": tuple(entry["held"]["grounds"])})


def decisions_on(state: ProjectState, regions_layer: Any) -> list[HeldDecision]:
    """The decisions that were made on these regions. Those made on others are set aside."""
    return [held(entry) for entry in state.decisions if entry["on"] == basis_of(regions_layer)]
