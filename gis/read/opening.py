"""Reads a source into a table."""

from __future__ import annotations

import struct
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsCoordinateTransformContext, QgsVectorLayer

from ...solver.findings import InputError
from ...solver.language import later, tr
from ...solver.model.inputs import MAX_RETAILERS
from ...solver.progress import Progress
from ..interop.data_provider import provider_of
from ..interop.qt import LINE, POINT, POLYGON, plain
from .encodings import codec_named, detect
from .options import ReadOptions
from .source import Source, feature_source
from .spreadsheet import SUFFIXES, from_rows, guessed_encoding, missing_layer, read_spreadsheet, several_layers
from .table import Table

MAX_LINES = 3_000_000
_LARGEST_SPREADSHEET = 500_000_000
_SHAPES = {POINT: later("points"), LINE: later("lines"), POLYGON: later("polygons")}
_WANTED = {
    "retailers": (POINT, POLYGON),
    "depot": (POINT, POLYGON),
    "crossings": (POINT,),
    "barriers": (LINE, POLYGON),
    "roads": (LINE,),
    "area": (POLYGON,),
}
_QT_CODECS = {"cp1252": "windows-1252", "gb18030": "GB18030", "utf-8": "UTF-8"}


def read_table(source: Source, subject: str, options: ReadOptions, progress: Progress) -> Table:
    """The source as a table. `subject` is the input that it was given as, such as retailers or roads."""
    try:
        if source.features is None:
            table = _from_file(source, subject, options, progress)
        else:
            table = _from_features(source, subject, options, progress)
    except OSError as error:
        message = tr("{file} cannot be read: {reason}.", file=source.label, reason=error.strerror or error)
        raise InputError("unreadable", message, subject) from None
    _check_count(len(table.rows), table.label, subject)
    found = {POINT} if table.geometries is None else {each.type() for each in table.geometries if not each.isNull()}
    if found and found <= set(_SHAPES) - set(_WANTED[subject]):
        message = tr(
            "{file} holds {found}, but {wanted} are needed here. Choose another layer.",
            file=table.label,
            found=" / ".join(tr(name) for shape, name in _SHAPES.items() if shape in found),
            wanted=" / ".join(tr(_SHAPES[shape]) for shape in _WANTED[subject]),
        )
        raise InputError("wrong_geometry", message, subject)
    return table


def _check_count(count: int, label: str, subject: str) -> None:
    most = MAX_LINES if subject in ("roads", "barriers") else MAX_RETAILERS
    if count > most:
        message = tr("{file} has more than {most:,} rows, which is the limit. Plan it in parts.", file=label, most=most)
        raise InputError("too_many", message, subject)


def _from_features(source: Source, subject: str, options: ReadOptions, progress: Progress) -> Table:
    rows, numbers, geometries = [], [], []
    for count, feature in enumerate(source.features() if source.features else ()):
        if count % 500 == 0:
            progress.check()
            _check_count(count, source.label, subject)
        rows.append([plain(value) for value in feature.attributes()])
        numbers.append(feature.id())
        geometries.append(feature.geometry())
    if source.has_geometry or not source.fields:
        return Table(source.label, subject, source.crs, dict(source.fields), rows, numbers, geometries)
    header = [name for name, _ in source.fields]
    return from_rows([(0, header), *zip(numbers, rows)], source.label, subject, options)


def _from_file(source: Source, subject: str, options: ReadOptions, progress: Progress) -> Table:
    path = source.path or Path()
    if not path.exists() and not source.uri.startswith("/vsi"):
        raise InputError("no_file", tr("There is no file {file}. Check its name and folder.", file=path), subject)
    suffix = path.suffix.lower()
    if suffix in SUFFIXES and not _holds_wkt(path):
        size = path.stat().st_size
        lines = path.read_bytes().count(b"\n") if size <= _LARGEST_SPREADSHEET and "xls" not in suffix else 0
        _check_count(size if size > _LARGEST_SPREADSHEET else lines - 1000, source.label, subject)
        return read_spreadsheet(path, source.layer_name, subject, options, progress)
    if suffix == ".shp":
        _check_whole(path, subject)
    layer = _opened(source, subject)
    codec, guessed = _shapefile_codec(path, options) if suffix == ".shp" else ("", False)
    if codec:
        layer.setProviderEncoding(_QT_CODECS.get(codec, options.encoding))
    _check_count(layer.featureCount(), source.label, subject)
    table = _from_features(feature_source(layer, source.label, layer.getFeatures), subject, options, progress)
    if table.geometries is not None and (len(table.rows) < layer.featureCount() or provider_of(layer).hasErrors()):
        raise _damaged(source.label, subject)
    return replace(table, warnings=(guessed_encoding(source.label, codec, subject),)) if guessed else table


def _holds_wkt(path: Path) -> bool:
    with path.open("rb") as file:
        header = file.readline(2000).lower().replace(b'"', b"").lstrip(b"\xef\xbb\xbf").strip()
    return b"wkt" in header.replace(b";", b",").split(b",")


def _opened(source: Source, subject: str) -> QgsVectorLayer:
    def load(uri: str) -> QgsVectorLayer:
        settings = QgsVectorLayer.LayerOptions(QgsCoordinateTransformContext(), False)
        settings.skipCrsValidation = True
        return QgsVectorLayer(uri, source.label, "ogr", settings)

    layer = load(source.uri)
    if layer.isValid() and ("layername=" in source.uri or "layerid=" in source.uri):
        return layer
    whole = layer if layer.isValid() else load(str(source.path))
    if not whole.isValid():
        raise _damaged(source.label, subject)
    separator = provider_of(whole).sublayerSeparator()
    names = list(dict.fromkeys(entry.split(separator)[1] for entry in provider_of(whole).subLayers()))
    names = [name for name in names if name not in ("layer_styles", "barrier_routes")]
    if not layer.isValid():
        raise missing_layer(Path(str(source.path)).name, source.layer_name, names, subject)
    if len(names) < 2:
        return layer
    if subject in names:
        return load(f"{source.uri}|layername={subject}")
    fitting = [name for name in names if load(f"{source.path}|layername={name}").geometryType() in _WANTED[subject]]
    if len(fitting) != 1:
        raise several_layers(source.label, fitting or names, subject)
    return load(f"{source.uri}|layername={fitting[0]}")


def _damaged(label: str, subject: str) -> InputError:
    message = tr("{file} is cut off, damaged, or not a kind of file that QGIS opens. Get it again.", file=label)
    return InputError("unreadable", message, subject)


def _beside(path: Path, suffix: str) -> Path | None:
    return next((each for each in map(path.with_suffix, (suffix, suffix.upper())) if each.exists()), None)


def _check_whole(path: Path, subject: str) -> None:
    """Refuse a shapefile that is shorter than its headers say. GDAL would read it as empty features."""
    for suffix in (".shp", ".shx", ".dbf"):
        if (part := _beside(path, suffix)) is None:
            message = tr(
                "{file} lacks its {suffix} file. Copy all the files of the shapefile.", file=path.name, suffix=suffix
            )
            raise InputError("unreadable", message, subject)
        with part.open("rb") as file:
            head = file.read(32).ljust(32, b"\xff")
        count, start, width = struct.unpack_from("<IHH", head, 4)
        if part.stat().st_size < (
            start + count * width if suffix == ".dbf" else 2 * int.from_bytes(head[24:28], "big")
        ):
            raise _damaged(part.name, subject)


def _shapefile_codec(path: Path, options: ReadOptions) -> tuple[str, bool]:
    """A shapefile's encoding; empty if a .cpg names it. The .dbf's language byte is too often wrong."""
    if _beside(path, ".cpg"):
        return "", False
    if options.encoding:
        return codec_named(options.encoding), False
    data = (_beside(path, ".dbf") or path).read_bytes()
    _, start, width = struct.unpack_from("<IHH", data, 4)
    names = [data[at : at + 11].split(b"\0")[0] for at in range(32, start - 32, 32)]
    return detect(
        b" ".join(
            [*(name for name in names if len(name) < 10), data[start : start + 5000 * width].replace(b"\0", b" ")]
        )
    )
