"""The parts of an XLSX file: a zip of XML documents that name each other."""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections.abc import Iterator
from urllib.parse import unquote

from qgis.PyQt.QtCore import QXmlStreamReader

_LARGEST_PART = 1_500_000_000
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_START, _END = QXmlStreamReader.TokenType.StartElement, QXmlStreamReader.TokenType.EndElement


class Package:
    """An open XLSX file. Its parts are found in any letter case and with either slash, as Excel finds them."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = {_key(entry.filename): entry for entry in archive.infolist()}

    def has(self, part: str) -> bool:
        return _key(part) in self._parts

    def events(self, part: str) -> Iterator[tuple[bool, str, QXmlStreamReader]]:
        """(whether it opens, its name, the reader) for each tag."""
        entry = self._parts[_key(part)]
        if entry.file_size > _LARGEST_PART:
            raise ValueError(part)
        reader = QXmlStreamReader(self._archive.read(entry))
        while not reader.atEnd():
            token = reader.readNext()
            if token in (_START, _END):
                yield token == _START, str(reader.name()), reader
        if reader.hasError():
            raise ValueError(reader.errorString())

    def tags(self, part: str, wanted: str) -> list[dict[str, str]]:
        """The attributes of each tag of this name."""
        return [attributes(reader) for opens, name, reader in self.events(part) if opens and name == wanted]

    def links(self, part: str) -> dict[str, str]:
        """The parts that this one names, by the link's id and also by its type, such as styles."""
        folder, name = posixpath.split(_key(part))
        relations, found = posixpath.join(folder, "_rels", f"{name}.rels"), {}
        for link in self.tags(relations, "Relationship") if self.has(relations) else ():
            target = posixpath.join("/", folder, link["Target"].replace("\\", "/"))
            found[link["Id"]] = found[link.get("Type", "").rpartition("/")[2]] = target
        return found


def attributes(reader: QXmlStreamReader) -> dict[str, str]:
    return {str(attribute.name()): str(attribute.value()) for attribute in reader.attributes()}


def element_text(reader: QXmlStreamReader) -> str:
    text = reader.readElementText()
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace").replace("\0", "")


def _key(part: str) -> str:
    return posixpath.normpath("/" + unquote(part).replace("\\", "/").lstrip("/")).strip("/").lower()
