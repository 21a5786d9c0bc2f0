"""Whether random small plans end within their budget: four in five with numba, and the rest without."""

import os
import time
from dataclasses import replace
from unittest.mock import patch

from barrier_routes.solver.search.budget import FEWEST_ITERATIONS
from mixed_plans import priced_input, spendings

PLANS = int(os.environ.get("PLANS", 5000))


def main() -> None:
    searches, most_used, longest = 0, 0.0, 0.0
    for seed in range(PLANS):
        city, settings = priced_input(seed)
        no_numba, started = seed % 5 == 0, time.process_time()
        # Plain Python gets fewer iterations, to keep the run short.
        with patch.dict(FEWEST_ITERATIONS, {"quick": 300} if no_numba else {}):
            try:
                spent = spendings(city, replace(settings, no_numba=no_numba))
            except Exception as error:
                raise SystemExit(f"The plan of seed {seed} failed: {error!r}") from error
        searches += len(spent)
        most_used = max([most_used, *(each.taken / each.allowed for each in spent if each.allowed >= 1000)])
        # The first plans load or compile the searches.
        longest = max(longest, time.process_time() - started) if seed >= 50 else 0.0
    print(f"{PLANS:,} plans with {searches:,} searches all ended; the longest took {longest:.1f} s of CPU.")
    print(f"The phases of one search together took at most {most_used:.2f} times its count of iterations.")
