"""The solver's three entry points."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Callable

from .inputs import City
from .planner import Planner
from .progress import Progress
from .results import Division, Plan
from .settings import Settings

Report = Callable[[float, str], None]


def divide(city: City, settings: Settings | None = None, *, progress: Report | None = None) -> Division:
    """Divide the city into regions.

    `progress` hears the fraction done and a line of text, perhaps on another thread. An exception
    that it raises ends the job and is passed on.
    """
    return _planner(city, settings, progress).division


def plan(
    city: City,
    settings: Settings,
    *,
    keep: Mapping[str, Sequence[int]] | None = None,
    progress: Report | None = None,
) -> Plan:
    """Divide the city and route every region. `keep` maps the names of today's routes to their retailers."""
    return _planner(city, settings, progress).plan(keep)


def price(
    city: City,
    settings: Settings,
    routes: Mapping[str, Sequence[int]],
    *,
    in_order: bool = True,
    progress: Report | None = None,
) -> Plan:
    """Draw and cost given routes. Unless they are `in_order`, each is sequenced first."""
    return _planner(city, settings, progress).price(routes, bool(in_order))


def _planner(city: City, settings: Settings | None, report: Report | None) -> Planner:
    return Planner(city, settings or Settings(), Progress(report) if report else Progress())
