"""Fits a layer to the file that QGIS's own writer is to put it in, as Processing does."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsField, QgsFields

from ...solver.findings import Finding
from ..feature_set import FeatureSet
from ..interop.memory import fields_of
from .field_kinds import fitted_to
from .shapefile import for_a_shapefile


def for_destination(destination: str, feature_set: FeatureSet) -> tuple[FeatureSet, QgsFields, list[Finding]]:
    """The feature set and its fields as the destination can hold them, and warnings of what it cannot."""
    path = Path(destination.split("|")[0])
    if not path.suffix[1:].isalnum():
        # A layer in memory, or a table in a database.
        return feature_set, fields_of(feature_set), []
    if path.suffix.lower() != ".shp":
        fitted = fitted_to(path.suffix, feature_set)
        return fitted, fields_of(fitted), []
    fitted, widths, warnings = for_a_shapefile(feature_set, path.name)
    fields = QgsFields()
    # Left to itself, QGIS makes a field of whole numbers so wide that they reopen as floating-point ones.
    for field, width in zip(map(QgsField, fields_of(fitted)), widths):
        field.setLength(width)
        fields.append(field)
    return fitted, fields, warnings
