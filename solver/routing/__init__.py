"""The routing problem, the record of a vehicle's day, and the one evaluation of such a day.

Read `problem.py`, `vehicle_day.py` and `evaluation.py`, in that order.
"""
