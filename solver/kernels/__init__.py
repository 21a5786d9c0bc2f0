"""The inner loops of the search, which run as plain Python or compiled by numba from the same source.

Every module in this package is a kernel module, and keeps to these rules. They are why both ways give the same plan
to the last digit.

- Numbers are integers below 2**63 and 64-bit floats. The only library function is `math.sqrt`.
- Nothing is allocated. The caller makes every list or array, through `Engine`, and passes them in one named tuple.
- A kernel imports only other kernels, and calls only plain functions: no methods, closures or exceptions.
- Random numbers come from `rng.random_below`.

`solver/engine.py` holds the data and calls the kernels in either form. `solver/numba_loader.py` compiles them. A new
function that Python calls is also called once in `solver/search/machine.py`, so that it is compiled in advance.
"""
