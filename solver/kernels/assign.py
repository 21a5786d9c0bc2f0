"""Gives each retailer the nearest centre that has room, in order of distance.

Only a refused retailer needs its further pairs, so those alone go on a heap.
"""

from __future__ import annotations

from math import sqrt
from typing import Any, NamedTuple

NO_ROOM = -1


class Assignment(NamedTuple):
    """The state of one round of giving retailers to centres.

    `order` lists the retailers by the distance `away` to their `centre`, at first the nearest.
    """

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


def assign_all(assignment: Assignment) -> None:
    """Leave each retailer's own centre in `centre`, or NO_ROOM."""
    position, waiting = 0, 0
    while position < len(assignment.order) or waiting > 0:
        if waiting > 0 and (
            position == len(assignment.order) or _is_before(assignment, assignment.heap[0], assignment.order[position])
        ):
            retailer = assignment.heap[0]
            waiting -= 1
            _sink(assignment, assignment.heap[waiting], waiting)
        else:
            retailer = assignment.order[position]
            position += 1
        centre, need = assignment.centre[retailer], assignment.need[retailer]
        if need <= assignment.room[centre] and assignment.seats[centre] > 0:
            assignment.room[centre] -= need
            assignment.seats[centre] -= 1
        elif _look_further(assignment, retailer):
            _rise(assignment, retailer, waiting)
            waiting += 1


def _look_further(assignment: Assignment, retailer: int) -> bool:
    x, y, need, room = assignment.x[retailer], assignment.y[retailer], assignment.need[retailer], assignment.room
    best, least = NO_ROOM, 0.0
    for centre in range(len(room)):
        if need <= room[centre] and assignment.seats[centre] > 0:
            east, north = assignment.centre_x[centre] - x, assignment.centre_y[centre] - y
            square = east * east + north * north
            if best == NO_ROOM or square < least:
                best, least = centre, square
    assignment.centre[retailer], assignment.away[retailer] = best, sqrt(least)
    return best != NO_ROOM


def _is_before(assignment: Assignment, one: int, other: int) -> bool:
    return assignment.away[one] < assignment.away[other] or (
        assignment.away[one] == assignment.away[other] and one < other
    )


def _rise(assignment: Assignment, retailer: int, place: int) -> None:
    while place > 0 and _is_before(assignment, retailer, assignment.heap[(place - 1) // 2]):
        assignment.heap[place] = assignment.heap[(place - 1) // 2]
        place = (place - 1) // 2
    assignment.heap[place] = retailer


def _sink(assignment: Assignment, retailer: int, size: int) -> None:
    place, child = 0, 1
    while child < size:
        if child + 1 < size and _is_before(assignment, assignment.heap[child + 1], assignment.heap[child]):
            child += 1
        if not _is_before(assignment, assignment.heap[child], retailer):
            break
        assignment.heap[place] = assignment.heap[child]
        place, child = child, 2 * child + 1
    assignment.heap[place] = retailer
