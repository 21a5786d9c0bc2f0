"""Tells which encoding a file's text is in."""

from __future__ import annotations

import codecs
import itertools
import re

from ...solver.findings import Finding, InputError
from ...solver.language import tr
from .code_pages import CODE_PAGES, likelihood

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Files that claim the narrower of these often hold characters of the wider.
_WIDER = {"gbk": "gb18030", "gb2312": "gb18030", "big5": "cp950", "shift_jis": "cp932", "euc_kr": "cp949"}
_TITLES = {"cp950": "Big5", "cp932": "Shift_JIS", "cp949": "CP949 (EUC-KR)"}
# A piece of text with bytes beyond ASCII. No code page has a byte below 0x30 inside a character.
_FOREIGN = re.compile(rb"(?<![\x30-\xff])[\x30-\x7f]*[\x80-\xff][\x30-\xff]*")
_PIECES_JUDGED = 1500
# How much better a code page must fit than those before it, which are in wider use.
_MARGIN = 0.02


def codec_named(name: str) -> str:
    try:
        codec = codecs.lookup(re.sub(r"(?i)^(windows|ansi|ms)[- ]?(?=[0-9])", "cp", name.strip())).name
        b"a".decode(codec, "ignore")
    except (LookupError, ValueError):
        message = tr("“{name}” is not an encoding. Try UTF-8, GBK or Windows-1252.", name=name)
        raise InputError("bad_setting", message, "encoding") from None
    return _WIDER.get(codec, codec)


def title_of(codec: str) -> str:
    return _TITLES.get(codec) or codec.upper().replace("CP125", "Windows-125")


def detect(data: bytes) -> tuple[str, bool]:
    """The codec, and whether that is only a guess."""
    head = data[:4000]
    for codec, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if zeros.count(0) > max(len(head) // 10, 0.75 * head.count(0)):
            return codec, False
    # UTF-8 with a damaged byte is still UTF-8: no other encoding fits it so often by chance.
    text = data.decode("utf-8", "replace")
    if len(text) - len(text.encode("ascii", "ignore")) >= 4 * text.count("\ufffd") or fits(data, "utf-8"):
        return "utf-8", False
    sample = b" ".join(piece[0] for piece in itertools.islice(_FOREIGN.finditer(data), _PIECES_JUDGED))
    best, best_score = CODE_PAGES[0], -2.0
    for codec in CODE_PAGES:
        text = sample[:100_000].decode(codec, "replace")
        # A few damaged characters must not hand the file to a code page that takes any byte.
        if 50 * text.count("\ufffd") <= len(text) and (score := likelihood(text, codec)) > best_score + _MARGIN:
            best, best_score = codec, score
    return best, True


def decoded(data: bytes, given: str | None, label: str, subject: str) -> tuple[str, str]:
    """The text, and the codec if it was guessed. A file's own mark outranks what the user says."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    named = codec_named(given) if given else None
    codec, guessed = (marked or named or "", False) if marked or named else detect(data)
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


def guessed_encoding(label: str, codec: str, subject: str) -> Finding:
    message = tr(
        "{file} names no encoding and was read as {encoding}. If names look wrong, name it (encoding).",
        file=label,
        encoding=title_of(codec),
    )
    return Finding("encoding_guessed", message, subject)


def fits(data: bytes, codec: str) -> bool:
    try:
        data.decode(codec)
    except UnicodeError:
        return False
    return True
