"""Tells which encoding a file's text is in."""

from __future__ import annotations

import codecs
import re

from ...solver.findings import InputError
from ...solver.language import tr

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WIDER = {"gbk": "gb18030", "gb2312": "gb18030"}
_COMMON_HANZI = re.compile(rb"[\xa1-\xa3\xb0-\xf7][\xa1-\xfe]")
_INSIDE_A_WORD = re.compile(rb"[A-Za-z][\x80-\xff]{2}[A-Za-z]")


def codec_named(name: str) -> str:
    try:
        codec = codecs.lookup(name.strip()).name
        b"a".decode(codec, "ignore")
    except (LookupError, ValueError):
        message = tr("“{name}” is not an encoding. Try UTF-8, GBK or Windows-1252.", name=name)
        raise InputError("bad_setting", message, "encoding") from None
    return _WIDER.get(codec, codec)


def detect(data: bytes) -> tuple[str, bool]:
    """The codec, and whether that is only a guess."""
    head = data[:4000]
    for codec, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if zeros.count(0) > max(len(head) // 10, 0.75 * head.count(0)):
            return codec, False
    # UTF-8 with a damaged byte is still UTF-8: no other encoding fits it so often by chance.
    text = data.decode("utf-8", "replace")
    if len(text) - len(text.encode("ascii", "ignore")) >= 4 * text.count("\ufffd") or _fits(data, "utf-8"):
        return "utf-8", False
    # Chinese comes in pairs of high bytes. An accented Latin letter mostly stands alone, inside a word.
    high = len(data) - len(data.decode("ascii", "ignore"))
    paired = 2 * (len(_COMMON_HANZI.findall(data)) - len(_INSIDE_A_WORD.findall(data)))
    return ("gb18030" if _fits(data, "gb18030") and paired > 0.6 * high else "cp1252"), True


def decoded(data: bytes, given: str | None, label: str, subject: str) -> tuple[str, str]:
    """The text, and the codec if it was guessed. A file's own mark outranks what the user says."""
    codec, guessed = (codec_named(given), False) if given else detect(data)
    for mark, marked in _MARKS:
        if data.startswith(mark):
            codec, guessed = marked, False
            break
    try:
        return data.decode(codec), codec if guessed else ""
    except UnicodeError as error:
        message = tr(
            "{file}, line {line}, is not {encoding} text. Save it as UTF-8, or name its encoding (encoding).",
            file=label,
            line=data.count(b"\n", 0, getattr(error, "start", 0)) + 1,
            encoding=codec,
        )
        raise InputError("bad_encoding", message, subject) from None


def _fits(data: bytes, codec: str) -> bool:
    try:
        data.decode(codec)
    except UnicodeError:
        return False
    return True
