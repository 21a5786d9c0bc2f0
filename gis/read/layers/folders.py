"""Joins the folders of a Google Earth file, or the parts of a GPS file, into one table."""

from __future__ import annotations

from dataclasses import replace

from ....solver.findings import Finding
from ....solver.language import tr
from ...interop.qt import POINT
from ..table import Table, distinct_names, folded, listed, several_layers
from .shapes import WANTED, leaving_out, only_usable, shapes_in

SUFFIXES = (".kml", ".kmz", ".gpx")
# In a GPX file, these repeat the vertices of its routes and tracks.
_VERTICES = ("route_points", "track_points")


def joined(folders: list[tuple[str, Table]], label: str, subject: str) -> Table:
    """All that the folders hold for this input, with a warning that counts whatever else they hold."""
    wanted = WANTED[subject]
    filled = [(name, table) for name, table in folders if table.rows] or folders[:1]
    has_points = any(POINT in shapes_in(table) for name, table in filled if name not in _VERTICES)
    # Without waypoints, the points of a GPX route are its stops.
    repeats = _VERTICES if has_points or POINT not in wanted else ("routes", "track_points")
    filled = [(name, table) for name, table in filled if name not in repeats or len(filled) == 1] or filled
    # A folder named for another input is that input's, if there is anything else to read.
    others = {name for name, _ in filled if folded(name) in set(WANTED) - {subject}}
    others = others if any(shapes_in(table) & set(wanted) for name, table in filled if name not in others) else set()
    usable = {POINT} if POINT in wanted and has_points else set(wanted)
    used = [name for name, table in filled if usable & shapes_in(table) and name not in others]
    if len(used) > 1 and subject in ("depot", "area"):
        raise several_layers(label, used, subject)
    table = _stacked(filled, names_folders=len(used) > 1)
    is_kept = [name not in others for name, folder in filled for _ in folder.rows]
    why = tr("they are in the folder “{name}”", name=listed(sorted(others)))
    table = only_usable(leaving_out(table, is_kept, why))
    if len(used) < 2:
        return table
    message = tr(
        "{file} has several folders, and all of these were read: {names}. "
        "To read one, name it, as in “{file}|layername={first}”.",
        file=label,
        names=listed(used, 10),
        first=used[0],
    )
    return table.warned(Finding("folders_joined", message, subject))


def _stacked(folders: list[tuple[str, Table]], names_folders: bool) -> Table:
    """One table with every folder's rows and fields, and perhaps a field for the folder's name."""
    if len(folders) == 1:
        return folders[0][1]
    fields: dict[str, str] = {}
    spelling: dict[str, str] = {}
    for _, table in folders:
        for name, kind in table.fields.items():
            name = spelling.setdefault(name.casefold(), name)
            kinds = {kind, fields.get(name, kind)}
            fields[name] = kind if len(kinds) == 1 else "real" if kinds == {"int", "real"} else "text"
    rows, geometries = [], [each for _, table in folders for each in table.geometries or ()]
    for folder, table in folders:
        columns = [table.column(table.find(name)) for name in fields]
        rows += [[*(column[row] for column in columns), *[folder] * names_folders] for row in range(len(table.rows))]
    if names_folders:
        fields[distinct_names(["folder"], list(fields))[0]] = "text"
    return replace(folders[0][1], fields=fields, rows=rows, numbers=range(1, len(rows) + 1), geometries=geometries)
