"""Runs a job: reads its sources, and calls the solver."""

from __future__ import annotations

import time
from collections.abc import Collection, Mapping, Sequence
from itertools import chain

from ...solver.cache import StageCache
from ...solver.findings import DepotOffRoad, InputError
from ...solver.language import tr
from ...solver.planning.divided_city import DividedCity
from ...solver.planning.dividing import divide_city
from ...solver.planning.plan import plan_routes
from ...solver.planning.price_given import price_routes
from ...solver.progress import Progress
from ..read.inputs import JobInputs
from ..read.source import Source
from .job import Job
from .matching import matched
from .reading import read_inputs
from .result import JobResult

# The share of a plan's progress bar that reading and dividing take.
_DIVIDING = 0.12


class JobRunner:
    """Runs one job after another. It remembers each stage's work, so that the next redoes only what has changed."""

    def __init__(self) -> None:
        self._cache = StageCache()

    def run(self, kind: str, job: Job, progress: Progress) -> JobResult:
        """The result of a job whose `kind` is divide, plan or price."""
        started = time.monotonic()
        if kind == "price" and job.options.route_field is None:
            raise InputError("no_route_field", tr("Name the field that holds today's routes."), "route_field")
        inputs, divided = self._read_and_divided(kind, job, progress.part(0, 1 if kind == "divide" else _DIVIDING))
        if kind == "divide":
            return JobResult(job, inputs, divided, started)
        retailers, options, routing = inputs.retailers, job.options, progress.part(_DIVIDING, 1)
        today = None
        try:
            if kind == "price":
                routes = retailers.routes_in(str(options.route_field), "route_field", options.seq_field)
                plan, notes = price_routes(divided, routing, routes, options.seq_field is not None)
            else:
                keep, today = _to_keep(job, inputs)
                plan, notes = plan_routes(divided, routing, keep, _indexed(job.locked, inputs))
        except DepotOffRoad as error:
            place = f"{job.depot.label}, {inputs.depot_names[error.depot]}: " if isinstance(job.depot, Source) else ""
            raise InputError(error.code, place + error.message, error.subject) from None
        return JobResult(job, inputs, divided, started, plan, notes, today)

    def reprice(
        self,
        job: Job,
        routes: Mapping[str, Sequence[str]],
        changed: Collection[str],
        colours: Mapping[str, str],
        progress: Progress,
    ) -> JobResult:
        """The result for routes given by their retailers' keys. Those `changed` by hand are sequenced again."""
        started = time.monotonic()
        inputs, divided = self._read_and_divided("price", job, progress.part(0, _DIVIDING))
        in_order = set(routes) - set(changed)
        plan, notes = price_routes(divided, progress.part(_DIVIDING, 1), _indexed(routes, inputs), in_order)
        return JobResult(job, inputs, divided, started, plan, notes, _to_keep(job, inputs)[1], colours)

    def _read_and_divided(self, kind: str, job: Job, progress: Progress) -> tuple[JobInputs, DividedCity]:
        if kind != "divide" and job.settings.capacity is None:
            raise InputError("no_capacity", tr("Give the vehicle capacity."), "capacity")
        if kind != "divide" and job.depot is None:
            raise InputError("no_depot", tr("Give the depot: a point, or a layer of points."), "depot")
        inputs = read_inputs(job, self._cache, progress.part(0, 0.15))
        dividing = progress.part(0.15, 1)
        divided = divide_city(
            inputs.city, job.settings, dividing, inputs.overrides, self._cache, job.earlier_regions, inputs.decisions
        )
        return inputs, divided


def _to_keep(job: Job, inputs: JobInputs) -> tuple[dict[str, list[int]] | None, dict[int, str] | None]:
    """Today's routes, and each retailer's."""
    if job.keep:
        keep = _indexed(job.keep, inputs)
    elif job.options.keep_field is not None:
        keep = inputs.retailers.routes_in(job.options.keep_field, "keep_field")
    else:
        return None, None
    return keep, {stop: name for name, stops in keep.items() for stop in stops}


def _indexed(routes: Mapping[str, Sequence[str]], inputs: JobInputs) -> dict[str, list[int]]:
    """The routes by the solver's indexes. A retailer that has gone from the layer has gone from its route."""
    index = matched(chain.from_iterable(routes.values()), inputs.retailers.keys) if routes else {}
    return {name: [index[key] for key in keys if key in index] for name, keys in routes.items()}
