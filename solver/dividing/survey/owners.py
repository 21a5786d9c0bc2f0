"""The owners of segments that lie on no barrier. A barrier's segment is owned by the index of its stretch."""

EDGE = -1
STREET = -2
STRAIGHT = -3
