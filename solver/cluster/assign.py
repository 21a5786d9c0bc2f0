"""Gives each retailer the nearest centre that has room, in order of distance. A kernel module.

Only a refused retailer needs its further pairs, so those alone go on a heap.
"""

from __future__ import annotations

from math import sqrt
from typing import Any, NamedTuple

NO_ROOM = -1


class Queue(NamedTuple):
    """`order` lists the retailers by the distance `away` to their `centre`, at first the nearest."""

    order: Any
    heap: Any
    # By retailer.
    x: Any
    y: Any
    need: Any
    away: Any
    centre: Any
    # By centre.
    centre_x: Any
    centre_y: Any
    room: Any
    seats: Any


def seat_everyone(queue: Queue) -> None:
    """Afterwards `centre` holds each retailer's own, or NO_ROOM."""
    position, waiting = 0, 0
    while position < len(queue.order) or waiting > 0:
        if waiting > 0 and (position == len(queue.order) or _is_before(queue, queue.heap[0], queue.order[position])):
            retailer = queue.heap[0]
            waiting -= 1
            _sink(queue, queue.heap[waiting], waiting)
        else:
            retailer = queue.order[position]
            position += 1
        centre, need = queue.centre[retailer], queue.need[retailer]
        if need <= queue.room[centre] and queue.seats[centre] > 0:
            queue.room[centre] -= need
            queue.seats[centre] -= 1
        elif _look_further(queue, retailer):
            _rise(queue, retailer, waiting)
            waiting += 1


def _look_further(queue: Queue, retailer: int) -> bool:
    x, y, need, room = queue.x[retailer], queue.y[retailer], queue.need[retailer], queue.room
    best, least = NO_ROOM, 0.0
    for centre in range(len(room)):
        if need <= room[centre] and queue.seats[centre] > 0:
            east, north = queue.centre_x[centre] - x, queue.centre_y[centre] - y
            square = east * east + north * north
            if best == NO_ROOM or square < least:
                best, least = centre, square
    queue.centre[retailer], queue.away[retailer] = best, sqrt(least)
    return best != NO_ROOM


def _is_before(queue: Queue, one: int, other: int) -> bool:
    return queue.away[one] < queue.away[other] or (queue.away[one] == queue.away[other] and one < other)


def _rise(queue: Queue, retailer: int, place: int) -> None:
    while place > 0 and _is_before(queue, retailer, queue.heap[(place - 1) // 2]):
        queue.heap[place] = queue.heap[(place - 1) // 2]
        place = (place - 1) // 2
    queue.heap[place] = retailer


def _sink(queue: Queue, retailer: int, size: int) -> None:
    place, child = 0, 1
    while child < size:
        if child + 1 < size and _is_before(queue, queue.heap[child + 1], queue.heap[child]):
            child += 1
        if not _is_before(queue, queue.heap[child], retailer):
            break
        queue.heap[place] = queue.heap[child]
        place, child = child, 2 * child + 1
    queue.heap[place] = retailer
