"""Opening hours, a mixed fleet and a week. A plan that has none of these never comes here.

These files state the problem, and time, price and name a vehicle's work. `search/` finds that work.
"""
