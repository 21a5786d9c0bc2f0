"""Plans and prices for as many vehicles as are needed, all alike, and no opening hours. Start reading at `plan.py`."""
