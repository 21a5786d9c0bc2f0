"""Fits a layer's fields to what a kind of file can hold. What it would round or drop is written as text."""

from __future__ import annotations

from dataclasses import replace

from ..feature_set import FeatureSet

# By a file's ending: the most digits that a whole number keeps, and the kinds of field that it lacks.
_LIMITS = {
    ".gpkg": (19, ("time",)),
    ".sqlite": (19, ()),
    ".geojson": (19, ()),
    ".csv": (19, ("date", "time", "datetime", "bool")),
    # A wider field reopens as a floating-point number.
    ".shp": (18, ("time", "datetime", "bool")),
    ".xlsx": (15, ()),
    ".ods": (15, ()),
}
_OF_ANY_OTHER = (9, ("date", "time", "datetime", "bool"))


def fitted_to(suffix: str, feature_set: FeatureSet) -> FeatureSet:
    """The feature set with text in place of each field that a file with this ending would spoil."""
    digits, lacking = _LIMITS.get(suffix.lower(), _OF_ANY_OTHER)

    def is_spoilt(index: int, kind: str) -> bool:
        if kind == "int":
            return any(len(str(row[index])) > digits for row in feature_set.rows if row[index] is not None)
        return kind in lacking

    spoilt = {index for index, kind in enumerate(feature_set.fields.values()) if is_spoilt(index, kind)}
    if not spoilt:
        return feature_set
    fields = {
        name: "text" if index in spoilt else kind for index, (name, kind) in enumerate(feature_set.fields.items())
    }
    rows = [
        [str(value) if index in spoilt and value is not None else value for index, value in enumerate(row)]
        for row in feature_set.rows
    ]
    return replace(feature_set, fields=fields, rows=rows)
