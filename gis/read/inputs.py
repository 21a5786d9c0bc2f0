"""All of a job's inputs, once they have been read."""

from __future__ import annotations

from dataclasses import dataclass

from ...solver.findings import Finding
from ...solver.model.inputs import Barrier, City
from ...solver.model.overrides import Decision, Overrides
from .retailers import Retailers
from .road_layer import RoadLayer


@dataclass(frozen=True, eq=False)
class JobInputs:
    """A job's sources, read and checked: the solver's city, and what ties its results back to the user's rows.

    `drawn` are those of the city's barriers that were made with the dock's tool. The city holds the roads round
    it, and `roads` has them all.
    """

    city: City
    retailers: Retailers
    depot_names: list[str]
    overrides: Overrides
    warnings: tuple[Finding, ...]
    roads: RoadLayer | None = None
    decisions: tuple[Decision, ...] = ()
    drawn: tuple[Barrier, ...] = ()

    def depot_named(self, name: str | None) -> int | None:
        """The index of the depot of this name; None if no depot has it, or several do."""
        return self.depot_names.index(name) if name and self.depot_names.count(name) == 1 else None
