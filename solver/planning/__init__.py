"""Runs the stages in order, for a whole city. Start reading at `plan.py`."""
