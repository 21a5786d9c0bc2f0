"""Chained Lin–Kernighan.

With the edge at `base` taken out, the tour is a path whose first node is free. One step of the variable-depth
search joins that node to a near one and reverses the path up to there. The steps are only noted, as `cuts`,
and are carried out once they are known to pay.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from .rng import random_below

DEPTH = 12
_FIRST_BREADTH = 3
_SECOND_BREADTH = 2
_LONGEST_KICK = 30
_NONE = -(1 << 60)


class Tour(NamedTuple):
    """A tour while Lin–Kernighan improves it, with the search's working space.

    `order` and `place` are inverse permutations. `stack` holds the nodes that are worth another look.
    """

    size: int
    reversible: bool
    cost: Any
    near: Any
    order: Any
    place: Any
    stack: Any
    stacked: Any
    height: Any
    rng: Any
    spare: Any
    kept: Any
    # One entry for each level of the search.
    cuts: Any
    free: Any
    joined: Any
    gain: Any
    ceiling: Any
    tries: Any


def improve(tour: Tour, kicks: int) -> int:
    """Descend from the stacked nodes, then kick and descend again, keeping what is no worse. Returns the gain."""
    total = _descend(tour)
    if tour.size < 5 or kicks == 0:
        return total
    _copy(tour.order, tour.kept, tour.size)
    for _ in range(kicks):
        gain = _kick(tour)
        gain += _descend(tour)
        if gain >= 0:
            total += gain
            _copy(tour.order, tour.kept, tour.size)
        else:
            for index in range(tour.size):
                tour.order[index] = tour.kept[index]
                tour.place[tour.kept[index]] = index
    return total


def _copy(source: Any, target: Any, count: int) -> None:
    for index in range(count):
        target[index] = source[index]


def _wake(tour: Tour, node: int) -> None:
    if tour.stacked[node] == 0:
        tour.stacked[node] = 1
        tour.stack[tour.height[0]] = node
        tour.height[0] += 1


def _descend(tour: Tour) -> int:
    total = 0
    while tour.height[0] > 0:
        tour.height[0] -= 1
        base = tour.stack[tour.height[0]]
        tour.stacked[base] = 0
        gain = 0
        if tour.reversible:
            gain = _search(tour, base, 1)
            if gain == 0:
                gain = _search(tour, base, -1)
        if gain == 0:
            gain = _swap_neighbouring_runs(tour, base)
        total += gain
    return total


def _search(tour: Tour, base: int, way: int) -> int:
    """Backtrack over the first two levels and go greedily below, while the gain so far is positive."""
    free, gain = tour.free, tour.gain
    start = tour.place[base] + way
    to_base = tour.cost[base]
    free[0] = tour.order[start % tour.size]
    gain[0] = to_base[free[0]]
    tour.ceiling[0] = -_NONE
    tour.tries[0] = _FIRST_BREADTH
    best, best_depth, level = 0, 0, 0
    while level >= 0:
        if level < DEPTH and tour.tries[level] > 0 and _next_step(tour, level, start, way, best):
            level += 1
            tour.ceiling[level] = -_NONE
            tour.tries[level] = _SECOND_BREADTH if level == 1 else 1
            closed = gain[level] - to_base[free[level]]
            if closed > best:
                best, best_depth = closed, level
        elif best > 0:
            break
        else:
            level = min(level - 1, 1)
    for level in range(best_depth):
        _reverse(tour, start, way, tour.cuts[level])
        _wake(tour, free[level])
        _wake(tour, tour.joined[level])
    if best > 0:
        _wake(tour, free[best_depth])
        _wake(tour, base)
    return best


def _next_step(tour: Tour, level: int, start: int, way: int, to_beat: int) -> bool:
    """Note the most promising step at this level that has not been tried."""
    size, cuts, free, joined, cost = tour.size, tour.cuts, tour.free, tour.joined, tour.cost
    from_free = cost[free[level]]
    budget = tour.gain[level] - to_beat
    best = _NONE
    for other in tour.near[free[level]]:
        added = from_free[other]
        if added >= budget:
            break
        # Where it is on the path, and which way it faces, after the reversals so far.
        place, facing = tour.place[other], way
        index = (place - start) * way % size
        for earlier in range(level):
            if index < cuts[earlier]:
                index, facing = cuts[earlier] - 1 - index, -facing
        freed = tour.order[(place - facing) % size]
        promise = cost[other][freed] - added
        if best < promise < tour.ceiling[level] and 1 < index < size - 1:
            is_at_base = other == free[0] and facing == way
            if not is_at_base and not _was_removed(free, joined, level, other, freed):
                best = promise
                cuts[level], joined[level], free[level + 1] = index, other, freed
    if best == _NONE:
        return False
    tour.gain[level + 1] = tour.gain[level] + best
    tour.ceiling[level] = best
    tour.tries[level] -= 1
    return True


def _was_removed(free: Any, joined: Any, level: int, one: int, other: int) -> bool:
    """Whether an earlier level removed this edge. If so, an added edge is in its place, and must stay."""
    for earlier in range(level):
        if joined[earlier] + free[earlier + 1] == one + other and (joined[earlier] == one or joined[earlier] == other):
            return True
    return False


def _reverse(tour: Tour, start: int, way: int, count: int) -> None:
    order, place, size = tour.order, tour.place, tour.size
    for step in range(count // 2):
        low, high = (start + step * way) % size, (start + (count - 1 - step) * way) % size
        one, other = order[low], order[high]
        order[low], order[high] = other, one
        place[one], place[other] = high, low


def _swap_neighbouring_runs(tour: Tour, base: int) -> int:
    """Lin and Kernighan's alternative second step, which reverses nothing and so is safe on one-way streets."""
    order, place, size, cost = tour.order, tour.place, tour.size, tour.cost
    start = place[base] + 1
    first = order[start % size]
    for second in tour.near[base]:
        gain = cost[base][first] - cost[base][second]
        if gain <= 0:
            break
        middle = (place[second] - start) % size
        end_of_first = order[place[second] - 1]
        gain += cost[end_of_first][second]
        for after in tour.near[end_of_first]:
            open_gain = gain - cost[end_of_first][after]
            if open_gain <= 0:
                break
            end = (place[after] - start) % size
            end_of_second = order[place[after] - 1]
            closed = open_gain + cost[end_of_second][after] - cost[end_of_second][first]
            if end > middle and closed > 0:
                _swap_runs(tour, start, middle, end)
                return closed
    return 0


def _swap_runs(tour: Tour, start: int, middle: int, end: int) -> int:
    """Swap the runs [0, middle) and [middle, end), counted from `start`. Returns the gain."""
    order, size, cost = tour.order, tour.size, tour.cost
    gain = 0
    for offset in (0, middle, end):
        tail, head = order[(start + offset - 1) % size], order[(start + offset) % size]
        gain += cost[tail][head]
        _wake(tour, tail)
        _wake(tour, head)
    for offset in range(end):
        tour.spare[offset] = order[(start + (offset + middle) % end) % size]
    for offset in range(end):
        index = (start + offset) % size
        order[index] = tour.spare[offset]
        tour.place[order[index]] = index
    for offset in (0, end - middle, end):
        gain -= cost[order[(start + offset - 1) % size]][order[(start + offset) % size]]
    return gain


def _kick(tour: Tour) -> int:
    """A double bridge, three short runs in the opposite order, which no sequential move undoes."""
    longest = min(_LONGEST_KICK, (tour.size - 1) // 3)
    start = random_below(tour.rng, tour.size)
    first = 1 + random_below(tour.rng, longest)
    second = 1 + random_below(tour.rng, longest)
    third = 1 + random_below(tour.rng, longest)
    gain = _swap_runs(tour, start, first, first + second + third)
    return gain + _swap_runs(tour, start, second, second + third)
