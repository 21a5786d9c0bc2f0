"""The searches, which take a subproblem and return vehicles' days. Start reading at `subproblem.py`."""
