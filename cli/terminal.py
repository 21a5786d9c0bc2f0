"""A progress bar on standard error, if that is a terminal."""

from __future__ import annotations

import shutil
import sys
import time
import unicodedata

_CELLS = 24


class ProgressBar:
    """A bar on standard error, drawn only on a terminal and wiped at the end."""

    def __init__(self) -> None:
        self._is_shown = sys.stderr is not None and sys.stderr.isatty()
        self._drawn_at, self._width = 0.0, 0

    def __enter__(self) -> ProgressBar:
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            self._draw("")

    def show(self, fraction: float, text: str) -> None:
        if self._is_shown and time.monotonic() - self._drawn_at > 0.1:
            self._drawn_at = time.monotonic()
            self._draw(f"[{'#' * round(_CELLS * fraction):<{_CELLS}}] {fraction:4.0%} {text}")

    def _draw(self, line: str) -> None:
        while _width(line) >= shutil.get_terminal_size().columns > 1:
            line = line[:-1]
        sys.stderr.write(f"\r{line}{' ' * (self._width - _width(line))}\r")
        sys.stderr.flush()
        self._width = _width(line)


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)
