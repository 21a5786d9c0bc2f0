"""Paths that grow by being joined end to end."""

from __future__ import annotations


class Paths:
    """A set of paths that are joined end to end, as in a greedy tour.

    Every node starts as a path of its own. `far_end` is kept up to date for the ends alone.
    """

    def __init__(self, count: int) -> None:
        self.far_end = list(range(count))
        self._links: list[list[int]] = [[] for _ in range(count)]

    def can_join(self, one: int, other: int) -> bool:
        return len(self._links[one]) < 2 and len(self._links[other]) < 2 and other not in (one, self.far_end[one])

    def join(self, one: int, other: int) -> tuple[int, int]:
        """Join two ends, and return the ends of the joined path."""
        self._links[one].append(other)
        self._links[other].append(one)
        first, last = self.far_end[one], self.far_end[other]
        self.far_end[first], self.far_end[last] = last, first
        return first, last

    def ends(self) -> list[int]:
        return [node for node, links in enumerate(self._links) if len(links) < 2]

    def from_end(self, end: int) -> list[int]:
        path = [end, *self._links[end]]
        while len(self._links[path[-1]]) == 2:
            path.append(sum(self._links[path[-1]]) - path[-2])
        return path
