"""Reads CSV text into rows of cells.

Python's csv module and GDAL both let a stray quotation mark swallow every row up to the next one. Here a quoted cell
may span lines only if those lines do not look like rows of the table themselves.
"""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ....solver.findings import Finding, InputError
from ....solver.language import tr
from ....solver.progress import Progress
from ..table import listed
from .grid import Grid, Rows

_DELIMITERS = "\t;|,，；"
_EXCEL_HINT = re.compile(r'"?sep=([^"\r\n])"?[ ,;\t]*(\r\n|\n|\r)', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_NUMERIC = re.compile(r"""(point ?)?[-+(\[NSEW ]*\d[-+\d\s.,°'′"″)\]NSEW度分秒]*""", re.IGNORECASE)
# Databases fill a cell of fixed width with NULs.
_PADDING = re.compile(r'(?<!\0)\0+(?=[\s",;|]|$)')
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 300, 2_000_000
_CLOSINGS_TRIED = 8


class _Fit(NamedTuple):
    """How many of a text's first rows a delimiter gives one width: their share, their number, and that width."""

    share: float
    rows: int
    width: int


class _Shape(NamedTuple):
    """What a table's rows usually look like: how many cells they have, and which of those are numbers."""

    width: int
    numeric: tuple[int, ...]

    def fits(self, cells: list[str]) -> bool:
        if not self.numeric:
            return len(cells) == self.width > 1
        values = [cells[column] for column in self.numeric if column < len(cells)]
        numbers = sum(_NUMERIC.fullmatch(value) is not None for value in values)
        if len(cells) != self.width:
            return numbers == len(self.numeric) > 1
        words = sum(map(bool, values)) - numbers
        return words == 0 or (words == 1 and numbers > 1)


def delimited_grid(text: str, label: str, subject: str, progress: Progress) -> Grid:
    """The text's rows, with the delimiter that suits it."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    text = _PADDING.sub("", text) if "\0" in text else text
    if "\0" in text:
        message = tr("{file} is not a text table. Save it as CSV or XLSX.", file=label)
        raise InputError("unreadable", message, subject)
    hint = _EXCEL_HINT.match(text)
    text = text[hint.end() if hint else 0 :].replace("\r\n", "\n").replace("\r", "\n")
    text, delimiter = (text, hint[1]) if hint else _with_delimiter(text)
    reader = _Reader(text, delimiter, _shape_of(_sample(text, delimiter)))
    rows: Rows = []
    for number, cells in enumerate(reader.rows(), 1):
        if number % 2000 == 0:
            progress.check()
        rows.append((number, cells))
    if reader.is_cut_off:
        message = tr(
            "{file}, row {number}: a quotation mark is never closed. The file may be cut off.",
            file=label,
            number=len(rows),
        )
        raise InputError("cut_off", message, subject)
    warnings = (_stray_quotes(label, reader.stray_rows, subject),) if reader.stray_rows else ()
    return Grid(rows, delimiter=delimiter, ends_abruptly=not text.endswith("\n"), warnings=warnings)


def _stray_quotes(label: str, rows: list[int], subject: str) -> Finding:
    message = tr(
        "{file}, row {number}: a stray quotation mark was read as part of the text. Rows like it, to check: {rows}.",
        file=label,
        number=rows[0],
        rows=listed(list(dict.fromkeys(rows)), 10),
    )
    return Finding("stray_quote", message, subject)


def _with_delimiter(text: str) -> tuple[str, str]:
    """The text and its delimiter. Text that has none may be lines wrapped whole in quotes, or parted by spaces."""
    fit, best = _best_delimiter(text)
    if fit.share > 0.5:
        return text, best
    lines = [line.strip() for line in text.split("\n")]
    if sum(line[:1] == line[-1:] == '"' for line in lines) > 1:
        # Excel saves them so, once it has opened the file with the wrong delimiter.
        inner = "\n".join(line[1:-1].replace('""', '"') if line[:1] == line[-1:] == '"' else line for line in lines)
        inner_fit, inside = _best_delimiter(inner)
        if inner_fit.share == 1:
            return inner, inside
    spaced = "\n".join(re.sub(" +", " ", line) for line in lines)
    spaced_fit = _fit(spaced, " ")
    return (spaced, " ") if spaced_fit.share == 1 and spaced_fit.rows > 1 else (text, best)


def _best_delimiter(text: str) -> tuple[_Fit, str]:
    fits = {delimiter: _fit(text, delimiter) for delimiter in _DELIMITERS}
    best = max(fits, key=fits.__getitem__)
    return fits[best], best if fits[best].rows else ","


def _sample(text: str, delimiter: str) -> list[list[str]]:
    return list(itertools.islice(_Reader(text[:_SAMPLE_CHARACTERS], delimiter, None).rows(), _SAMPLE_ROWS))


def _fit(text: str, delimiter: str) -> _Fit:
    """How well a delimiter suits the text. Decimal commas leave the header out, and so lose."""
    best = _Fit(0.0, 0, 0)
    if delimiter not in text[:_SAMPLE_CHARACTERS]:
        return best
    head = text[:_SAMPLE_CHARACTERS].split("\n", _SAMPLE_ROWS)[:_SAMPLE_ROWS]
    # Stray quotes can hide rows from the first reading, and cells of several lines spoil the second.
    for rows in (_sample("\n".join(head), delimiter), [_split(line, delimiter) for line in head]):
        widths = Counter(len(cells) for cells in rows if len(cells) > 1 or any(cells))
        total = sum(widths.values())
        best = max([best, *(_Fit(count / total, count, width) for width, count in widths.items() if width > 1)])
    return best


def _shape_of(sample: list[list[str]]) -> _Shape:
    widths = Counter(len(cells) for cells in sample if len(cells) > 1)
    width = widths.most_common(1)[0][0] if widths else 1
    body = [cells for cells in sample if len(cells) == width and any(map(_NUMERIC.fullmatch, cells))]
    counts = [sum(_NUMERIC.fullmatch(cell) is not None for cell in column) for column in zip(*body)]
    return _Shape(width, tuple(column for column, count in enumerate(counts) if count > 0.6 * len(body)))


def _split(line: str, delimiter: str) -> list[str]:
    """The cells of one line, read on its own."""
    return next(_Reader(line, delimiter, None).rows(), [])


class _Reader:
    """Cuts text into rows. Without a `shape` to compare with, every well-formed quotation is trusted."""

    def __init__(self, text: str, delimiter: str, shape: _Shape | None) -> None:
        self._text, self._delimiter, self._shape = text, delimiter, shape
        mark = re.escape(delimiter)
        blanks = rf"(?:(?!{mark})[ \t\u00a0])*"
        self._opening = re.compile(blanks + '"')
        self._quoted = re.compile(rf'([^"]*(?:""[^"]*)*)"{blanks}(?={mark}|\n|\Z)')
        self._closing = re.compile(rf'"{blanks}(?={mark}|\n|\Z)')
        self._cell_end = re.compile(rf"[{mark}\n]")
        self._number = 0
        self.stray_rows: list[int] = []
        self.is_cut_off = False

    def rows(self) -> Iterator[list[str]]:
        text, at = self._text, 0
        while at < len(text):
            self._number += 1
            end = self._line_end(at)
            if text.find('"', at, end) < 0:
                cells = [cell.strip() for cell in text[at:end].split(self._delimiter)]
            else:
                cells, end = self.row_at(at)
            yield cells
            at = end + 1

    def _line_end(self, at: int) -> int:
        end = self._text.find("\n", at)
        return len(self._text) if end < 0 else end

    def row_at(self, at: int) -> tuple[list[str], int]:
        """The cells of the row that starts here, and where it ends."""
        cells: list[str] = []
        while True:
            opening = self._opening.match(self._text, at)
            quoted = opening and self._quoted.match(self._text, opening.end())
            if opening is None:
                cell, at = self._unquoted(at)
            elif quoted and not self._swallows(cells, at, quoted):
                cell, at = quoted[1].replace('""', '"'), quoted.end()
            else:
                cell, at = self._badly_quoted(len(cells), at, opening.end())
            cells.append(_unwrapped(cell.strip()))
            if self._text[at : at + 1] != self._delimiter:
                return cells, at
            at += 1

    def _unquoted(self, at: int) -> tuple[str, int]:
        found = self._cell_end.search(self._text, at)
        end = found.start() if found else len(self._text)
        return self._text[at:end], end

    def _rest(self, at: int) -> list[str]:
        """The cells on this line after the one that ends here."""
        rest = self._text[at : self._line_end(at)]
        return (_split(rest[1:], self._delimiter) or [""]) if rest else []

    def _swallows(self, before: list[str], at: int, quoted: re.Match[str]) -> bool:
        """Whether a quotation that is well formed is really two stray marks, with cells or rows between them."""
        shape = self._shape
        if shape is None or len(before) >= shape.width:
            return False
        if "\n" in quoted[1]:
            later = self._text[self._line_end(at) + 1 : self._line_end(quoted.end())].split("\n")
            rows = itertools.chain([self._literal_row(before, at)], (_split(line, self._delimiter) for line in later))
            # Against a quotation that gives its row the usual width, only lines of that width count.
            is_usual = len(self._trusted_row(before, at)) == shape.width
            alike = (cells for cells in rows if shape.fits(cells) and (len(cells) == shape.width or not is_usual))
            return len(list(itertools.islice(alike, 2))) == 2
        if self._delimiter not in quoted[1] or not shape.numeric or len(before) in shape.numeric:
            return False
        # On one line, the numbers must be out of place with the quotation, and in place without it.
        trusted = self._trusted_row(before, at)
        if len(trusted) >= shape.width or len(before) > shape.numeric[-1] or shape.fits(trusted):
            return False
        literal = self._literal_row(before, at)
        return len(literal) == shape.width and shape.fits(literal)

    def _trusted_row(self, before: list[str], at: int) -> list[str]:
        """The row as it is if every well-formed quotation from here on is meant as one."""
        return [*before, *_Reader(self._text, self._delimiter, None).row_at(at)[0]]

    def _literal_row(self, before: list[str], at: int) -> list[str]:
        """The row as it is if the quotation mark here is only text."""
        cell, end = self._unquoted(at)
        return [*before, cell, *self._rest(end)]

    def _badly_quoted(self, column: int, at: int, inside: int) -> tuple[str, int]:
        """A cell with an opening mark and no proper closing one, read so as to give its row the usual width."""
        literal, line_end = self._unquoted(at), self._line_end(at)
        if self._shape is None:
            return literal
        if column >= self._shape.width:
            self.stray_rows.append(self._number)
            return literal
        closings = itertools.islice(self._closing.finditer(self._text, inside, line_end), _CLOSINGS_TRIED)
        readings = [
            (re.sub(r'[\\"]"', '"', self._text[inside : closing.start()]), closing.end()) for closing in closings
        ]
        misfits = {
            each: abs(column + 1 + len(self._rest(each[1])) - self._shape.width) for each in [*readings, literal]
        }
        best = min(misfits, key=misfits.__getitem__)
        is_open = best is literal and literal[0].count('"') % 2 == 1
        # A name that begins with a quoted word, as in "Eps" Bar, is nothing to warn of.
        if is_open or best is not literal:
            self.stray_rows.append(self._number)
        if is_open and not readings and line_end >= len(self._text) - 1:
            is_short = column + 1 + len(self._rest(literal[1])) < self._shape.width
            self.is_cut_off = is_short or literal[1] == len(self._text)
        return best


def _unwrapped(cell: str) -> str:
    """The cell without the ="007" that exports write so that Excel keeps the zeros."""
    match = _KEPT_AS_TEXT.fullmatch(cell) if cell[:1] == "=" else None
    return match[1] if match else cell
