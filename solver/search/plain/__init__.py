"""The search for plain problems: ruin and recreate under simulated annealing. Start reading at `solve.py`.

Its routes are alike and stand alone, and every stop is on one. That makes its iterations cheap. It gains no features.
"""
