"""The search for any problem: hours, a mixed fleet, second trips, a week. Start reading at `solve.py`.

It is ruin and recreate too, on `kernels/general/`. Its unit is a vehicle with all its days and trips, each stop has a
clock, and a retailer may be left out. On a plain problem it takes up to three times as long as the plain search.
"""
