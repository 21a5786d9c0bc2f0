"""The kernels of the search with opening hours, a mixed fleet and a week. They keep to the rules of all kernels.

They are compiled apart from the others, and only when a plan needs them. Start reading at `state.py`.
"""
