"""Gives a merged cell's value to each row that it spans."""

from __future__ import annotations

import bisect

from ..cells.grid import Grid, Rows
from ..table import is_blank


def unmerged(grid: Grid) -> tuple[Rows, set[tuple[int, int]]]:
    """The rows that have anything in them, and the (row number, column) of each value that is a copy from above."""
    rows = [(number, cells) for number, cells in grid.rows if not all(map(is_blank, cells))]
    copies: set[tuple[int, int]] = set()
    if not grid.merges:
        return rows, copies
    rows = sorted(((number, list(cells)) for number, cells in rows), key=lambda row: row[0])
    numbers = [number for number, _ in rows]
    done_to: dict[int, int] = {}
    for top, bottom, column in sorted(grid.merges):
        first = bisect.bisect_left(numbers, top)
        if first == len(rows) or numbers[first] != top or top <= done_to.get(column, 0):
            continue
        if column >= len(rows[first][1]) or is_blank(value := rows[first][1][column]):
            continue
        done_to[column] = bottom
        for number, cells in rows[first + 1 : bisect.bisect_right(numbers, bottom)]:
            cells += [""] * (column + 1 - len(cells))
            cells[column] = value
            copies.add((number, column))
    return rows, copies
