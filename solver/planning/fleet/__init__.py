"""Plans and prices with opening hours, a mixed fleet or a week. Start reading at `plan.py`."""
