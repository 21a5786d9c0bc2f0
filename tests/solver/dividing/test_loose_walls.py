import numpy as np
from barrier_routes.solver.dividing.regions.loose import LooseWalls
from hypothesis import given
from hypothesis import strategies as st

NODES = 14
PAIRS = [(one, other) for one in range(NODES) for other in range(one)]


def reached(start, edges):
    found = {start}
    for _ in edges:
        found |= {end for edge in edges if found & set(edge) for end in edge}
    return found


@given(st.lists(st.sampled_from(PAIRS), min_size=8, max_size=22, unique=True))
def test_a_wall_is_loose_when_nothing_else_joins_its_ends(edges):
    u, v = np.array(edges).T
    walls = LooseWalls(np.zeros((NODES, 2)), u, v, u[:1])
    assert walls.is_loose.tolist() == [edge[1] not in reached(edge[0], set(edges) - {edge}) for edge in edges]
