"""Plans with opening hours, a mixed fleet or a week. A plan that has none of these never comes here.

The search is ruin and recreate, as in `improve`, but over whole vehicles and their days: see `kernels/fleet/`.
Start reading at `solve.py`.
"""
