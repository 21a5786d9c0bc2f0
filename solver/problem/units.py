"""The whole numbers that the search counts in, so that a full load is exactly full."""

# Lengths are in centimetres, and times in hundredths of a second.
PER_METRE = 100
PER_HOUR = 360_000
UNLIMITED = 1 << 60
# Three legs' worth must fit 32 bits.
LONGEST_LEG = (1 << 31) // 3
