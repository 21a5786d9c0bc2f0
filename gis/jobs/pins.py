"""Retailers that the planner has pinned to days of the cycle."""

from __future__ import annotations

from dataclasses import replace

from ...solver.findings import Finding
from ...solver.language import tr
from ...solver.model.results import Plan
from ...solver.model.weekdays import days_in
from ...solver.planning.city.divided_city import DividedCity
from ..read.inputs import JobInputs
from .job import Job
from .matching import matched

# Not a setting, but what the dock's Unpin does.
_UNPIN = ("unpin", True)


class Pins:
    """A job's pins. One holds while its retailer allows those days, and asks for as many visits."""

    def __init__(self, job: Job, inputs: JobInputs) -> None:
        city, cycle = inputs.city, job.settings.days
        self._holding: dict[int, tuple[int, ...]] = {}
        self._lapsed: list[int] = []
        for key, stop in matched(job.pinned, inputs.retailers.keys).items() if cycle else ():
            days, visits = tuple(job.pinned[key]), 1 if city.visits is None else city.visits[stop]
            allowed = days_in(None if city.days is None else city.days[stop], cycle or 1)
            if len(days) == visits and allowed.issuperset(days):
                self._holding[stop] = days
            else:
                self._lapsed.append(stop)

    def binding(self, divided: DividedCity) -> DividedCity:
        """The city to search in. Results are told of the unbound one, so that a pin outdates no route."""
        return divided.on_days(self._holding) if self._holding else divided

    def noted_in(self, plan: Plan) -> Plan:
        """The plan with warnings for the pins that it could not keep."""
        warnings = list(plan.warnings)
        if self._lapsed:
            message = tr(
                "Pins that were dropped, as the retailer does not allow those days or has other visits: {count}.",
                count=len(self._lapsed),
            )
            warnings.append(Finding("pins_dropped", message, retailers=tuple(sorted(self._lapsed))))
        if unserved := sorted(self._holding.keys() & plan.unserved.keys()):
            message = tr("Pinned retailers that get no delivery on their days: {count}.", count=len(unserved))
            warnings.append(Finding("pinned_unserved", message, remedies=(_UNPIN,), retailers=tuple(unserved)))
        return replace(plan, warnings=tuple(warnings))
