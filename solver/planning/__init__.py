"""Runs the stages in order, for a whole city. Start reading at `plan.py`.

A city is routed in one of two ways: by `one_kind/`, or, if it has opening hours, a mixed fleet or a week, by `fleet/`.
Both start from what `city/` makes ready, and end in `finish.py`.
"""
