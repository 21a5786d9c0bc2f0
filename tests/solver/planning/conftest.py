import pytest


@pytest.fixture(scope="module")
def brief_searches():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("barrier_routes.solver.search.budget.FEWEST_ITERATIONS", {"quick": 200})
        yield
