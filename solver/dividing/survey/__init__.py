"""All that is known of a city before any threshold is applied: its area, its roads and its graded lines."""
