"""Reads all of a job's sources into the solver's city."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...solver.cache import StageCache
from ...solver.findings import Finding, InputError
from ...solver.language import tr
from ...solver.model.inputs import Barrier, City, GivenRegion, Road
from ...solver.model.overrides import Overrides
from ...solver.progress import Progress
from ...solver.schedule.problem import needs_a_schedule
from ..crs.local_plane import LocalPlane
from ..crs.projection import is_on_earth
from ..interop.qt import crs_from
from ..osm.raw_roads import read_road_table
from ..read.amounts import demand_column
from ..read.inputs import JobInputs
from ..read.lines import NAME_FIELDS, read_area, read_barriers
from ..read.locating import (
    all_points,
    in_degrees,
    lacks_a_crs,
    metres_apart,
    middle,
    swapped,
    unshifted,
    with_crs,
    with_order_settled,
)
from ..read.numbers import as_text
from ..read.opening import read_table
from ..read.opening_hours import depot_hours_in
from ..read.regions import read_regions
from ..read.retailers import read_retailers
from ..read.roads import read_roads
from ..read.source import Source
from ..read.table import Table, missing_field
from ..read.typed_depot import crs_of_depot
from ..read.vehicles import FleetTable, depot_numbers, read_vehicles, vehicle_table
from .job import Job, MapPoint

_NEAR_M = 100_000.0
_REMEMBERED = 24


def read_inputs(job: Job, cache: StageCache, progress: Progress) -> JobInputs:
    return _Reader(job, cache, progress).inputs()


class _Reader:
    """Reads one job's sources, through the cache."""

    def __init__(self, job: Job, cache: StageCache, progress: Progress) -> None:
        self.job, self.options, self.cache, self.progress = job, job.options, cache, progress
        given: list[tuple[str, object]] = [
            ("retailers", job.retailers),
            *(("barriers", source) for source in job.barriers),
        ]
        given += [("crossings", job.crossings), ("roads", job.roads), ("area", job.area), ("depot", job.depot)]
        given += [("regions", job.regions)]
        tables = {
            (subject, source): self._table(source, subject) for subject, source in given if isinstance(source, Source)
        }
        tables = self._with_order_settled(tables)
        known = tuple(table for table in tables.values() if table.crs)
        self.tables = {key: self._located(table, known) for key, table in tables.items()}
        self.warnings = [warning for table in self.tables.values() for warning in table.warnings]
        self.drawn: tuple[Barrier, ...] = ()

    def inputs(self) -> JobInputs:
        job, table = self.job, self.tables["retailers", self.job.retailers]
        depots, depot_crs, depot_names, depot_places = self._depots(table)
        self._check_not_swapped(table, depots, depot_crs)
        in_earth = in_degrees(depots, depot_crs) if is_on_earth(depot_crs) else np.empty((0, 2))
        fleet, cycle = self._fleet(table, depot_numbers(depot_names, depot_places)), job.settings.days
        key = (table, self.options, in_earth.tobytes(), cycle, fleet.loads)
        read = partial(read_retailers, table, self.options, in_earth, cycle, fleet.loads)
        retailers = self.cache.get("retailers", key, read, 3)
        plane, rows = retailers.plane, retailers.planned
        self._check_comparable(table)
        depots = np.round(plane.inward(depot_crs).points(depots), 3)
        if np.isnan(depots).any():
            crs = crs_from(table.crs)
            message = tr(
                "The depot's coordinates do not fit the retailers' CRS, {crs}.", crs=crs.authid() or crs.description()
            )
            raise InputError("bad_depot", message, "depot")
        minutes = retailers.minutes
        city = City(
            retailers.metres[rows],
            retailers.demand[rows],
            depots,
            self._barriers(plane),
            self._crossings(plane),
            self._roads(plane),
            self._area(plane),
            None if minutes is None else np.nan_to_num(minutes[rows], nan=job.settings.service_min),
            regions=self._regions(plane),
            vehicles=fleet.vehicles,
            **retailers.wishes.of_rows(rows),
        )
        city = self._with_depot_hours(city, depot_places)
        roads = None if job.roads is None else self.tables["roads", job.roads]
        warnings = (*self.warnings, *retailers.warnings)
        decisions = tuple(
            self.cache.get("decision", (each.key, plane), partial(each.on, plane), 1000) for each in job.decisions
        )
        return JobInputs(city, retailers, depot_names, self._overrides(plane), warnings, roads, decisions, self.drawn)

    def _table(self, source: Source, subject: str) -> Table:
        self.progress.report(0.0, tr("Reading {file}", file=source.label))
        options = self.options
        key: tuple = (source.key, subject, options.x_field, options.y_field, options.encoding, options.skip_hidden)
        # A workbook's merged cells are read according to which columns are amounts.
        key += (options.demand_field, options.service_field) if source.features is None else ()
        if subject == "roads":
            return self.cache.get("table", key, lambda: read_road_table(source, options, self.progress), _REMEMBERED)
        return self.cache.get(
            "table", key, lambda: read_table(source, subject, self.options, self.progress), _REMEMBERED
        )

    def _with_order_settled(self, tables: dict[tuple[str, Source], Table]) -> dict[tuple[str, Source], Table]:
        if not any(table.order_is_guessed for table in tables.values()):
            return tables
        places = [(middle(table), table.crs) for table in tables.values() if not table.order_is_guessed]
        if isinstance(self.job.depot, MapPoint):
            places.append((np.array(self.job.depot[:2]), self.job.depot.crs))
        nearby = [in_degrees(xy[None], crs)[0] for xy, crs in places]
        return {key: with_order_settled(table, nearby) for key, table in tables.items()}

    def _located(self, table: Table, known: tuple[Table, ...]) -> Table:
        key = (table, self.options.crs, () if is_on_earth(table.crs) else known)
        return self.cache.get("located", key, lambda: with_crs(table, known, self.options), _REMEMBERED)

    def _points(self, table: Table) -> tuple[np.ndarray, list[int]]:
        xy, rows = all_points(table)
        return unshifted(xy, table.crs, self.options.datum if table.geometries is None else "wgs84"), rows

    def _depots(self, retailers: Table) -> tuple[np.ndarray, str, list[str], list[int]]:
        """The depots, sorted by position: their points, CRS, names, and places in their file."""
        depot = self.job.depot
        if depot is None:
            return np.empty((0, 2)), retailers.crs, [], []
        if isinstance(depot, MapPoint):
            xy = np.array([depot[:2]])
            crs, warnings = crs_of_depot(xy[0], depot.crs or retailers.crs, retailers)
            self.warnings += warnings
            return xy if depot.crs else unshifted(xy, crs, self.options.datum), crs, ["1"], [0]
        table = self.tables["depot", depot]
        xy, rows = self._points(table)
        if len(xy) == 0:
            raise InputError("empty_layer", tr("{file} has no depot in it.", file=table.label), "depot")
        for row in (row for row, point in zip(rows, xy) if np.isnan(point).any()):
            raise InputError("bad_depot", tr("{place}: the depot has no coordinates.", place=table.place(row)), "depot")
        labels = table.column(table.find(*NAME_FIELDS, "depot", "id"))
        names = [as_text(labels[row]) or str(number) for number, row in enumerate(rows, 1)]
        order = np.lexsort(xy.T)
        return xy[order], table.crs, [names[index] for index in order], order.tolist()

    def _with_depot_hours(self, city: City, places: list[int]) -> City:
        if not isinstance(self.job.depot, Source):
            return city
        table = self.tables["depot", self.job.depot]
        rows = self._points(table)[1]
        hours, warnings = depot_hours_in(table, [rows[k] for k in places], needs_a_schedule(city, self.job.settings))
        self.warnings += warnings
        return city if hours is None else replace(city, depot_hours=hours)

    def _fleet(self, retailers: Table, depots: dict[str, int]) -> FleetTable:
        if not (given := self.job.vehicles):
            return FleetTable()
        read = partial(vehicle_table, given, self.options, self.progress)
        if isinstance(given, Source):
            key = given.key, "vehicles", self.options.encoding, self.options.skip_hidden
            table = self.cache.get("table", key, read, _REMEMBERED)
        else:
            table = read()
        fleet = read_vehicles(table, retailers, demand_column(retailers, self.options.demand_field), depots)
        self.warnings += fleet.warnings
        return fleet

    def _check_not_swapped(self, retailers: Table, depots: np.ndarray, depot_crs: str) -> None:
        """Refuse retailers whose x and y are swapped. Only the other inputs can tell: both are places."""
        centre = middle(retailers)
        if not is_on_earth(retailers.crs) or np.isnan(centre[0]):
            return
        here, turned = in_degrees(np.array([centre, centre[::-1]]), retailers.crs)
        others = [
            (each.label, each.subject, middle(each), each.crs) for each in self.tables.values() if each is not retailers
        ]
        others += [(tr("the depot"), "depot", depots[0], depot_crs)] if isinstance(self.job.depot, MapPoint) else []
        places = [
            (label, subject, *in_degrees(np.array([xy, xy[::-1]]), crs))
            for label, subject, xy, crs in others
            if is_on_earth(crs)
        ]
        for label, subject, there, there_turned in places:
            if not metres_apart(there, here) < 3 * _NEAR_M:
                if metres_apart(there, turned) < _NEAR_M and (subject != "depot" or not _agree(places, here)):
                    both = tr("{one} or {other}", one=retailers.label, other=label)
                    raise swapped(both if subject == "depot" else retailers.label, "retailers")
                if metres_apart(there_turned, here) < _NEAR_M:
                    raise swapped(label, subject)

    def _check_comparable(self, retailers: Table) -> None:
        for table in self.tables.values():
            if is_on_earth(table.crs) != is_on_earth(retailers.crs) and not np.isnan(middle(table)[0]):
                lacking = table if is_on_earth(retailers.crs) else retailers
                raise InputError("no_crs", lacks_a_crs(lacking), lacking.subject)

    def _barriers(self, plane: LocalPlane) -> tuple[Barrier, ...]:
        tables = [self.tables["barriers", source] for source in self.job.barriers]
        names = {setting: getattr(self.options, setting) for setting in ("detour_field", "grade_field")}
        for setting, name in names.items():
            if name and tables and not any(table.find(name) for table in tables):
                raise missing_field(tables[0].label, name, list(tables[0].fields), setting)
        barriers: tuple[Barrier, ...] = ()
        for source, table in zip(self.job.barriers, tables):
            if not table.rows and not source.drawn:
                message = tr("{file} is empty, so it divides nothing.", file=table.label)
                self.warnings.append(Finding("empty_barriers", message, "barriers"))
            found, warnings = self.cache.get(
                "read barriers",
                (table, plane, *names.values()),
                partial(read_barriers, table, source.drawn, plane, self.options, self.progress),
                _REMEMBERED,
            )
            barriers += found
            self.drawn += found if source.drawn else ()
            self.warnings += warnings
        return barriers

    def _crossings(self, plane: LocalPlane) -> np.ndarray | None:
        if self.job.crossings is None:
            return None
        table = self.tables["crossings", self.job.crossings]
        xy = plane.inward(table.crs).points(self._points(table)[0])
        if lost := int(np.isnan(xy[:, 0]).sum()):
            message = tr("Crossings in {file} without coordinates, left out: {count}.", file=table.label, count=lost)
            self.warnings.append(Finding("features_skipped", message, "crossings"))
        xy = xy[~np.isnan(xy[:, 0])]
        return xy[np.lexsort(xy.T)]

    def _roads(self, plane: LocalPlane) -> tuple[Road, ...]:
        if self.job.roads is None:
            return ()
        table, options = self.tables["roads", self.job.roads], self.options
        key = (table, plane, options.oneway_field, options.speed_field)
        roads, warnings = self.cache.get("read roads", key, lambda: read_roads(table, plane, options, self.progress))
        self.warnings += warnings
        return roads

    def _area(self, plane: LocalPlane) -> Any:
        if self.job.area is None:
            return None
        table = self.tables["area", self.job.area]
        return self.cache.get("read area", (table, plane), lambda: read_area(table, plane, self.progress))

    def _regions(self, plane: LocalPlane) -> tuple[GivenRegion, ...]:
        if self.job.regions is None:
            return ()
        table = self.tables["regions", self.job.regions]
        regions, warnings = self.cache.get(
            "read regions", (table, plane), lambda: read_regions(table, plane, self.progress)
        )
        self.warnings += warnings
        return regions

    def _overrides(self, plane: LocalPlane) -> Overrides:
        given, projection = self.job.overrides, plane.inward(self.job.overrides_crs)

        def moved(remarks: tuple) -> tuple:
            places = projection.points(np.array([remark[:2] for remark in remarks])).tolist()
            return tuple((*xy, *remark[2:]) for xy, remark in zip(places, remarks) if not np.isnan(xy[0]))

        return Overrides(moved(given.grades), moved(given.added_crossings), moved(given.removed_crossings))


def _agree(places: list[tuple], here: np.ndarray) -> bool:
    return any(metres_apart(there, here) < _NEAR_M for _, _, there, _ in places)
