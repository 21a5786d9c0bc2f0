"""What a segment of a cut follows: a stretch, by its index, or one of these."""

EDGE = -1
STREET = -2
STRAIGHT = -3
