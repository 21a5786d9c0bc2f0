"""Searches on the whole cost: ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe.

Its routes are alike and stand alone, and every stop is on one. That is what makes its steps cheap, and why a plan
with opening hours, a mixed fleet or a week has another search: `schedule/search/`.
"""
