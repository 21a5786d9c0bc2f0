"""What a planner needs to review the regions: what each border costs, and what a change would do."""
