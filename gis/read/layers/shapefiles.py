"""What GDAL does not tell of a shapefile: whether it is whole, and which encoding its text is in."""

from __future__ import annotations

import struct
from dataclasses import replace
from pathlib import Path
from typing import Any

from ....solver.findings import InputError
from ....solver.language import tr
from ..encodings import codec_named, detect, fits
from ..options import ReadOptions
from ..table import Table, damaged, distinct_names

# The code page for each value of a .dbf's language byte. Western ones are left out: many programs write them always.
_LANGUAGES = {
    **dict.fromkeys((0x13, 0x7B), "cp932"),
    **dict.fromkeys((0x4D, 0x7A), "gb18030"),
    **dict.fromkeys((0x4E, 0x79), "cp949"),
    **dict.fromkeys((0x4F, 0x78), "cp950"),
    **dict.fromkeys((0x50, 0x7C), "cp874"),
    **dict.fromkeys((0x26, 0x65), "cp866"),
    **dict.fromkeys((0x1F, 0x22, 0x23, 0x40, 0x64, 0x87), "cp852"),
    **dict.fromkeys((0x6A, 0x86), "cp737"),
    **dict.fromkeys((0x6B, 0x88), "cp857"),
    0x7D: "cp1255",
    0x7E: "cp1256",
    0xC8: "cp1250",
    0xC9: "cp1251",
    0xCA: "cp1254",
    0xCB: "cp1253",
    0xCC: "cp1257",
}
_RECORDS_JUDGED = 5000
# Read in this encoding, text keeps every byte, to be decoded by Python, which knows more code pages than Qt.
BYTE_FOR_BYTE = "ISO-8859-1"


def beside(path: Path, suffix: str) -> Path | None:
    return next((each for each in map(path.with_suffix, (suffix, suffix.upper())) if each.exists()), None)


def check_whole(path: Path, subject: str) -> None:
    """Refuse a shapefile that is shorter than its headers say. GDAL would read it as empty features."""
    for suffix in (".shp", ".shx", ".dbf"):
        if (part := beside(path, suffix)) is None:
            message = tr(
                "{file} lacks its {suffix} file. Copy all the files of the shapefile.", file=path.name, suffix=suffix
            )
            raise InputError("unreadable", message, subject)
        with part.open("rb") as file:
            head = file.read(32).ljust(32, b"\xff")
        count, start, width = struct.unpack_from("<IHH", head, 4)
        promised = start + count * width if suffix == ".dbf" else 2 * int.from_bytes(head[24:28], "big")
        if part.stat().st_size < promised:
            raise damaged(part.name, subject)


def codec_of(path: Path, options: ReadOptions) -> tuple[str, bool]:
    """A shapefile's encoding, and whether that is a guess; empty if a .cpg names it."""
    if (named := beside(path, ".cpg")) and named.read_bytes().strip():
        return "", False
    if options.encoding:
        return codec_named(options.encoding), False
    data = (beside(path, ".dbf") or path).read_bytes()
    _, start, width = struct.unpack_from("<IHH", data, 4)
    text = _text_in(data, start, width)
    codec, is_guess = detect(text)
    declared = _LANGUAGES.get(data[29])
    return (declared, False) if is_guess and declared and fits(text, declared) else (codec, is_guess)


def _text_in(data: bytes, start: int, width: int) -> bytes:
    """A .dbf's field names and values beyond ASCII. One that fills its field may end in half a character."""
    fields = [data[at : at + 32] for at in range(32, start - 32, 32)]
    names = [field[:11].split(b"\0")[0] for field in fields]
    whole = [name for name in names if len(name) < 10]
    cut: list[bytes] = []
    for at in range(start, len(data) - width + 1, max(width, 1)):
        if len(whole) + len(cut) > _RECORDS_JUDGED:
            break
        if not data[at : at + width].isascii():
            offset = at + 1
            for field in fields:
                value = data[offset : offset + field[16]].rstrip(b" \0")
                offset += field[16]
                if not value.isascii():
                    (whole if len(value) < field[16] else cut).append(value)
    return b" ".join(whole + cut if b"".join(whole).isascii() else whole)


def recoded(table: Table, codec: str) -> Table:
    """A table that was read byte for byte, with its text decoded."""

    def decoded(value: Any) -> Any:
        if not isinstance(value, str) or value.isascii():
            return value
        return value.encode("latin-1", "replace").decode(codec, "replace").rstrip("\ufffd") or "\ufffd"

    names = distinct_names([decoded(name) for name in table.fields])
    rows = [[decoded(value) for value in row] for row in table.rows]
    return replace(table, fields=dict(zip(names, table.fields.values())), rows=rows)


def is_garbled(value: Any) -> bool:
    """Whether text may have been decoded wrongly: it has lost characters, or has none beyond Western ones."""
    if not isinstance(value, str) or value.isascii():
        return False
    return "\ufffd" in value or all(each <= "\xff" or each.encode("cp1252", "ignore") for each in value)


def with_text_of(layer: Table, file: Table) -> Table:
    """A project's layer with its garbled text taken from our own reading of its file."""
    names = {old: new for old, new in zip(layer.fields, file.fields) if old != new and is_garbled(old)}
    by_id = dict(zip(file.numbers, file.rows))
    rows = [list(row) for row in layer.rows]
    for row, number in zip(rows, layer.numbers):
        for column, (shown, true) in enumerate(zip(row, by_id.get(number, ()))):
            if is_garbled(shown):
                row[column] = true
    fields = dict(zip(distinct_names([names.get(name, name) for name in layer.fields]), layer.fields.values()))
    guesses = [warning for warning in file.warnings if warning.code == "encoding_guessed"]
    return replace(layer, fields=fields, rows=rows, aliases=names).warned(*guesses)
