"""The kernels of the general search. They keep to the rules of all kernels.

They are compiled apart from the others, and only when a plan needs them. Start reading at `state.py`.
"""
