"""Runs the stages in order, for a whole city. Start reading at `plan.py`.

`city/` makes a divided city into a problem, and `given/` turns the caller's routes into vehicles' days. Subproblems go
to a search and come back as days; `across/` lets those step over borders; and `report/` makes them a plan.
"""
