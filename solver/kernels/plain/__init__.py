"""The kernels of the plain search, whose routes are alike and stand alone. Start reading at `state.py`."""
