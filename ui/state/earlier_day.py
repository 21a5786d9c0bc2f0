"""The day before: its plan, and how today's retailers differ from its own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...gis.feature_set import FeatureSet, vertices_of
from ...gis.jobs.matching import matched
from ...gis.read.numbers import as_text
from ...gis.read.retailers import Retailers
from ...gis.write.own_fields import OwnFields
from .project_state import ProjectState

# Less than this is a geocoder's noise.
_MOVED_M = 25.0
# A shop that has not ordered for this many planned days is new when it comes back.
_REMEMBERED_DAYS = 60


def earlier_day(state: ProjectState, shown: Mapping[str, FeatureSet]) -> dict[str, Any]:
    """The plan that is shown, as `ProjectState.earlier_day` keeps it."""
    summary, shops = state.summaries["now"], []
    for feature_set in (shown[name] for name in ("stops", "unserved") if name in shown):
        name = OwnFields.among(feature_set.fields).name or ""
        for record, wkb in zip(feature_set.records(), feature_set.geometries):
            xy = vertices_of(wkb)[0].tolist() if wkb else [None, None]
            shops.append([as_text(record["id"]), as_text(record.get(name)), *xy])
    return {
        "label": state.record["inputs"][0],
        "routes": state.routes,
        "away": _away(state),
        "summary": summary,
        "settings": state.record["settings"],
        "crs": shown["stops"].crs,
        "shops": shops,
        "is_latest": True,
    }


def routes_to_keep(state: ProjectState) -> dict[str, list[str]]:
    """Yesterday's routes, with the shops that skipped that day on their last route. A locked route takes none."""
    routes = {name: list(keys) for name, keys in state.earlier_day.get("routes", {}).items()}
    for key, name, _ in state.earlier_day.get("away", ()):
        if name not in state.locked:
            routes.setdefault(name, []).append(key)
    return routes


def _away(state: ProjectState) -> list[list]:
    """The shops of earlier days that the plan lacks, each as [key, last route, days away]."""
    # A plan that kept no routes has given their names to other areas.
    if "moved" not in state.summaries["now"]:
        return []
    earlier = state.earlier_day
    known: list[list] = [[key, name, 0] for name, keys in earlier.get("routes", {}).items() for key in keys]
    known += earlier.get("away", [])
    present = matched((key for key, _, _ in known), [key for keys in state.routes.values() for key in keys])
    return [[key, name, days + 1] for key, name, days in known if key not in present and days < _REMEMBERED_DAYS]


def day_changes(earlier: Mapping[str, Any], retailers: Retailers) -> dict[str, Any]:
    """Who is new, gone or moved, each as [id, name, x, y] in today's CRS. Without ids, a retailer is its place."""
    plane, by_id = retailers.plane, bool(retailers.id_field and earlier["summary"]["id_field"])
    names = retailers.table.column(OwnFields.among(retailers.table.fields).name)
    places = np.where(np.isnan(retailers.xy), None, retailers.xy).tolist()
    today = [[as_text(key), as_text(name), *xy] for key, name, xy in zip(retailers.ids, names, places)]
    were_at = plane.inward(earlier["crs"]).points(np.array([shop[2:] for shop in earlier["shops"]], dtype=float))
    before = _by_key(earlier["shops"], were_at, by_id)
    now = _by_key(today, retailers.metres, by_id)
    found, rows = matched(before, list(now)), list(now.values())
    stayed = {rows[place]: before[key] for key, place in found.items()}
    distances = np.hypot(*(retailers.metres[list(stayed)] - were_at[list(stayed.values())]).T)
    gone = [row for key, row in before.items() if key not in found]
    gone_at = plane.outward().points(were_at[gone])
    return {
        "crs": plane.crs,
        "by_id": by_id,
        "new": [today[row] for row in rows if row not in stayed],
        "gone": [
            [*earlier["shops"][row][:2], *xy]
            for row, xy in zip(gone, np.where(np.isnan(gone_at), None, gone_at).tolist())
        ],
        "moved": [today[row] for row, distance in zip(stayed, distances) if distance > _MOVED_M],
    }


def _by_key(shops: Sequence[Sequence[Any]], metres: np.ndarray, by_id: bool) -> dict[str, int]:
    """One row for each retailer, however many orders or visits it has."""
    keys = [shop[0] for shop in shops] if by_id else [f"{x:.0f} {y:.0f}" for x, y in metres.tolist()]
    return {key: row for row, key in enumerate(keys)}
