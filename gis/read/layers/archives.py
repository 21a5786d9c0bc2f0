"""Unpacks a zip, so that what is in it is read just as it would be unzipped."""

from __future__ import annotations

import contextlib
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from ....solver.findings import InputError
from ....solver.language import tr
from ....solver.progress import Progress
from ..encodings import detect
from ..table import damaged

_LARGEST_CONTENT = 4_000_000_000
_NAMES_ARE_UTF8 = 0x800
_LAYERS = (
    ".shp",
    ".gpkg",
    ".geojson",
    ".kml",
    ".kmz",
    ".gpx",
    ".dxf",
    ".mif",
    ".tab",
    ".gml",
    ".fgb",
    ".sqlite",
    ".gdb",
)
_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
# Beside other data, these are notes on it.
_PERHAPS_DATA = (".json", ".txt")


@contextlib.contextmanager
def unpacked(path: Path, label: str, subject: str, progress: Progress) -> Iterator[dict[str, Path]]:
    """The data files of a zip, by their paths in it. They last as long as the block."""
    folder = Path(tempfile.mkdtemp(prefix="barrier_routes_"))
    try:
        try:
            with zipfile.ZipFile(path) as archive:
                _extract(archive, folder, label, subject, progress)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
            raise damaged(label, subject) from None
        found = {each.relative_to(folder).as_posix(): each for each in sorted(folder.rglob("*"))}
        data = {name: each for name, each in found.items() if each.suffix.lower() in _LAYERS + _TABLES}
        yield data or {name: each for name, each in found.items() if each.suffix.lower() in _PERHAPS_DATA}
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _extract(archive: zipfile.ZipFile, folder: Path, label: str, subject: str, progress: Progress) -> None:
    entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    if sum(entry.file_size for entry in entries) > _LARGEST_CONTENT:
        raise InputError("too_many", tr("{file} holds more than 4 GB. Unzip it first.", file=label), subject)
    if any(entry.flag_bits & 1 for entry in entries):
        raise InputError("unreadable", tr("{file} is locked by a password. Unzip it first.", file=label), subject)
    # Windows writes names in its own code page, and zipfile takes that for code page 437.
    raw = {entry: entry.orig_filename.encode("cp437") for entry in entries if not entry.flag_bits & _NAMES_ARE_UTF8}
    codec, _ = detect(b" ".join(raw.values()))
    for entry in entries:
        progress.check()
        name = raw[entry].decode(codec, "replace") if entry in raw else entry.filename
        parts = [re.sub(r'[<>:"|?*\0-\x1f]', "_", part) for part in re.split(r"[/\\]", name) if part.strip(". ")]
        if parts and "__MACOSX" not in parts and not parts[-1].startswith(("._", "~$")):
            target = folder.joinpath(*parts)
            target.parent.mkdir(parents=True, exist_ok=True)
            with archive.open(entry) as packed, target.open("wb") as file:
                shutil.copyfileobj(packed, file)
