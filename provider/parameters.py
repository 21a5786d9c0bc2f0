"""Between the table of settings and Processing's parameters."""

from __future__ import annotations

import os
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
    QgsProperty,
    QgsVectorLayer,
)

from ..gis.interop import qt
from ..gis.read.source import Source, feature_source, file_source, layer_source, uri_of
from ..gis.read.spreadsheet import SUFFIXES
from ..solver.findings import InputError
from ..solver.language import tr
from ..solver.model.setting_table import SettingSpec

_UP_FRONT = ("id_field", "demand_field", "route_field", "seq_field", "capacity", "cross_to_save", "suggest")


class DepotParameter(QgsProcessingParameterPoint):
    """The depot's point. It is shown as required, yet may be empty, since a layer of depots can take its place."""

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        return qt.plain(value) in (None, "") or super().checkValueIsAcceptable(value, context)

    def clone(self) -> DepotParameter:
        return DepotParameter(self.name(), self.description())


def parameter_for(name: str, spec: SettingSpec, is_required: bool) -> Any:
    key, title = name.upper(), spec.title()
    if spec.kind in ("number", "count"):
        kind = qt.DOUBLE if spec.kind == "number" else qt.INTEGER
        # A box would show the capacity's tiny least value as 0, and pass it for a value that was given.
        low = 0 if name == "capacity" else spec.low
        parameter = QgsProcessingParameterNumber(key, title, kind, spec.default, not is_required, low, spec.high)
        if name == "capacity":
            parameter.setMetadata({"widget_wrapper": {"decimals": 3}})
    elif spec.kind == "choice":
        choices = [choice for choice, _ in spec.choices]
        parameter = QgsProcessingParameterEnum(key, title, choices, False, spec.default, True, True)
    elif spec.kind == "flag":
        parameter = QgsProcessingParameterBoolean(key, title, spec.default, True)
    elif spec.kind == "field" and spec.layer != "barriers":
        parameter = QgsProcessingParameterField(
            key, title, None, spec.layer.upper(), allowMultiple=spec.is_repeatable, optional=not is_required
        )
    else:
        parameter = QgsProcessingParameterString(key, title, spec.default, optional=True)
    parameter.setHelp(tr(spec.help))
    if not spec.symbol and name not in _UP_FRONT:
        parameter.setFlags(parameter.flags() | qt.ADVANCED)
    return parameter


def value_of(algorithm: Any, name: str, spec: SettingSpec, parameters: dict[str, Any], context: Any) -> Any:
    """A setting's value, or None if it is not set. Numbers go as they were given, so that our own check sees them."""
    value = parameters.get(name.upper())
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    if qt.plain(value) in (None, ""):
        return None
    if spec.kind == "field" and spec.is_repeatable:
        return algorithm.parameterAsFields(parameters, name.upper(), context)
    return algorithm.parameterAsBoolean(parameters, name.upper(), context) if spec.kind == "flag" else value


def sources_of(algorithm: Any, name: str, parameters: dict[str, Any], context: Any) -> list[Source]:
    """The sources of a parameter that takes several layers."""
    value, sources = parameters.get(name), []
    for each in value if isinstance(value, (list, tuple)) else [value]:
        if _is_a_file(each):
            sources.append(file_source(str(each)))
        elif qt.plain(each) not in (None, ""):
            sources += map(layer_source, algorithm.parameterAsLayerList({name: each}, name, context))
    return sources


def with_files_stood_in(algorithm: Any, parameters: dict[str, Any]) -> dict[str, Any]:
    """The parameters for QGIS to check, with an empty layer for each file that we read ourselves.

    QGIS would refuse what it cannot open, such as a zip with a folder in it.
    """

    def stand_in(value: Any) -> Any:
        if isinstance(value, (list, tuple)):
            return list(map(stand_in, value))
        return QgsVectorLayer("Point?crs=EPSG:4326", "", "memory") if _is_a_file(value) else value

    inputs = {each.name() for each in algorithm.parameterDefinitions() if each.type() in ("source", "multilayer")}
    return {name: stand_in(value) if name in inputs else value for name, value in parameters.items()}


def _is_a_file(value: Any) -> bool:
    """Whether a value names a file that we read as the command does. QGIS would read its first layer, or garble it."""
    path = value.split("|")[0] if isinstance(value, str) else ""
    return path.lower().endswith((*SUFFIXES, ".shp", ".zip", ".kml", ".kmz", ".gpx", ".dxf")) and os.path.exists(path)


def source_of(algorithm: Any, name: str, parameters: dict[str, Any], context: Any) -> Source | None:
    value = parameters.get(name)
    if qt.plain(value) in (None, ""):
        return None
    if _is_a_file(value):
        return file_source(str(value))
    layer = algorithm.parameterAsVectorLayer(parameters, name, context)
    if layer is not None and not isinstance(value, QgsProcessingFeatureSourceDefinition):
        return layer_source(layer)
    source = algorithm.parameterAsSource(parameters, name, context)
    if source is None:
        raise InputError("unreadable", algorithm.invalidSourceError(parameters, name))
    uri = "" if layer is None else uri_of(layer)
    return feature_source(
        source, source.sourceName(), lambda: source.getFeatures(QgsFeatureRequest(), qt.SKIP_VALIDITY_CHECKS), None, uri
    )
