"""Regions that the caller brings as polygons: who is in which, and what is odd about them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from shapely.ops import unary_union

from ...findings import Finding, InputError
from ...geometry import shapes
from ...geometry.segments import Segments
from ...language import tr
from ...model.inputs import GivenRegion
from ..survey.survey import Survey
from .cut import DraftRegion

# Less than this comes of rounding, as when a file has been through another CRS.
_OVERLAP_WIDTH_M = 0.05
_ON_THE_OUTLINE_M = 0.05
_MOST_NAMED = 8


def given_drafts(given: Sequence[GivenRegion], survey: Survey) -> tuple[list[DraftRegion], list[Finding]]:
    """The given regions that have retailers, and warnings. Ground that several cover is the smallest one's."""
    polygons = _Polygons(given)
    xy = survey.points[survey.inside]
    owner, is_contested = np.full(len(xy), -1), np.zeros(len(xy), dtype=bool)
    for index in np.argsort(polygons.areas, kind="stable"):
        inside = shapes.contains(polygons.geometries[index], xy)
        is_contested |= inside & (owner >= 0)
        owner[inside & (owner < 0)] = index

    strays = np.flatnonzero(owner < 0)
    gaps = np.empty(0)
    if len(strays):
        outlines = polygons.outlines()
        feet = outlines.nearest(xy[strays])
        owner[strays], gaps = outlines.owner[feet.segment], feet.distance

    used = np.unique(owner).tolist()
    drafts, overlaps = [], []
    for index in used:
        smaller = polygons.smaller_ones_on(index, used)
        overlaps += [(other, index) for other in smaller]
        geometry = polygons.geometries[index]
        if smaller:
            left = shapes.polygonal(geometry.difference(unary_union([polygons.geometries[each] for each in smaller])))
            geometry = geometry if left.is_empty else left
        drafts.append(DraftRegion(geometry, survey.inside[owner == index], (), *polygons.name_and_number(index)))

    far = gaps > _ON_THE_OUTLINE_M
    warnings = polygons.warnings + _stray_warning(polygons, owner[strays[far]], gaps[far], len(xy))
    if overlaps:
        pairs = (tr("{one} with {other}", one=polygons.label(a), other=polygons.label(b)) for a, b in overlaps)
        message = tr(
            "Regions overlap: {pairs}. Retailers in several, who join the smallest: {count}.",
            pairs=_listed(pairs),
            count=int(is_contested.sum()),
        )
        warnings.append(Finding("regions_overlap", message, "regions"))
    if empty := sorted(set(range(len(polygons.geometries))) - set(used)):
        message = tr(
            "Regions without a retailer of their own, left out: {count}. They are {features}.",
            count=len(empty),
            features=_listed(map(polygons.label, empty)),
        )
        warnings.append(Finding("regions_empty", message, "regions"))
    return drafts, warnings


class _Polygons:
    """The given regions as valid polygons. Those with the same number are one."""

    def __init__(self, given: Sequence[GivenRegion]) -> None:
        self._given = given
        valid = [shapes.polygonal(each.geometry) for each in given]
        groups: dict[int, list[int]] = {}
        for index, each in enumerate(given):
            if not valid[index].is_empty:
                groups.setdefault(each.number or -1 - index, []).append(index)
        if not groups:
            raise InputError("bad_regions", tr("The regions have no polygon with an area. Give polygons."), "regions")
        # In an order of our own, so that the order of the input's rows settles no tie.
        self._groups = sorted(groups.values(), key=lambda group: min(valid[index].bounds for index in group))
        self.geometries = [
            valid[group[0]] if len(group) == 1 else unary_union([valid[index] for index in group])
            for group in self._groups
        ]
        self.areas = np.array([each.area for each in self.geometries])
        self._boxes = np.array([each.bounds for each in self.geometries])
        self.warnings = []
        flat = [index for index, each in enumerate(valid) if each.is_empty]
        if flat:
            message = tr("Regions without an area, left out: {features}.", features=_listed(map(self._feature, flat)))
            self.warnings.append(Finding("features_skipped", message, "regions"))
        if crossed := [index for index, each in enumerate(given) if index not in flat and not each.geometry.is_valid]:
            message = tr(
                "Regions whose outline crosses itself: {features}. All the ground that it encloses is taken. "
                "Check them with Vector → Geometry Tools → Check Validity.",
                features=_listed(map(self._feature, crossed)),
            )
            self.warnings.append(Finding("regions_repaired", message, "regions"))

    def name_and_number(self, index: int) -> tuple[str, int]:
        members = [self._given[each] for each in self._groups[index]]
        return next((each.name for each in members if each.name), ""), members[0].number or 0

    def label(self, index: int) -> str:
        return self._feature(self._groups[index][0])

    def outlines(self) -> Segments:
        return outlines_of(self.geometries)

    def smaller_ones_on(self, index: int, among: list[int]) -> list[int]:
        """Those that overlap this one and come before it, by area."""
        box, boxes = self._boxes[index], self._boxes[among]
        near = np.array(among)[(boxes[:, :2] < box[2:]).all(axis=1) & (boxes[:, 2:] > box[:2]).all(axis=1)]
        return [
            other
            for other in near.tolist()
            if (self.areas[other], other) < (self.areas[index], index)
            and _is_wide(self.geometries[other].intersection(self.geometries[index]))
        ]

    def _feature(self, index: int) -> str:
        each = self._given[index]
        place = each.source or tr("polygon {number}", number=index + 1)
        return f"“{each.name}” ({place})" if each.name else place


def outlines_of(geometries: Sequence[Any]) -> Segments:
    """The segments of all these polygons' rings, each owned by the index of its polygon."""
    rings = [(index, ring) for index, each in enumerate(geometries) for ring in shapes.rings(each)]
    segments = Segments.of([ring for _, ring in rings])
    return Segments(segments.a, segments.b, np.array([index for index, _ in rings], dtype=np.int64)[segments.owner])


def _is_wide(overlap: Any) -> bool:
    return any(2 * part.area > _OVERLAP_WIDTH_M * part.length for part in shapes.parts(overlap, "Polygon"))


def _stray_warning(polygons: _Polygons, joined: np.ndarray, gaps: np.ndarray, everyone: int) -> list[Finding]:
    if len(joined) == 0:
        return []
    hosts, counts = np.unique(joined, return_counts=True)
    message = tr(
        "Retailers in no region, who join the nearest: {count}, up to {metres:,.0f} m away. They went to {features}.",
        count=len(joined),
        metres=np.ceil(gaps.max()),
        features=_listed(f"{polygons.label(hosts[k])}: {counts[k]}" for k in np.argsort(-counts, kind="stable")),
    )
    if len(joined) == everyone:
        message += " " + tr("Nobody lies in any region. Check the regions' CRS.")
    return [Finding("outside_regions", message, "regions")]


def _listed(labels: Iterable[str]) -> str:
    every = list(labels)
    return "; ".join(every[:_MOST_NAMED]) + ("; …" if len(every) > _MOST_NAMED else "")
