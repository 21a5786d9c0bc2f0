"""The search with opening hours, a mixed fleet or a week, on `kernels/fleet/`. Start reading at `solve.py`.

It is ruin and recreate, as in `improve`, but a search of its own. Its unit is a vehicle with all its days and trips,
each stop has a clock, and a retailer may be left out. The search in `improve` needs none of that, and would pay for it
in every step and in a compilation three times as long.
"""
