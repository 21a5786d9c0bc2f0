"""Makes a plan of vehicles' days: its routes with their names, its totals, and its warnings."""
