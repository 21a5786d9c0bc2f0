"""Sequences a route that is too long for one table, piece by piece."""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import cdist

from ...engine import Engine
from ...geometry.bisect import bisect
from ...progress import Progress
from ...routing.borders import Borders
from ...routing.problem import Problem
from ...routing.units import LONGEST_LEG, PER_METRE
from ..leg_table import MOST_STOPS
from ..sequence.tour import shortest_tour
from .draft import DraftRoute
from .table import DraftTable


def sequence_in_pieces(
    draft: DraftRoute, problem: Problem, borders: Borders, engine: Engine, progress: Progress
) -> DraftRoute:
    """The route put in order, piece by piece.

    Each piece becomes a ring, which is opened where that best joins the piece before to the piece after.
    """
    travel = problem.travel
    xy, seed = travel.xy[draft.stops], problem.settings.seed
    depot = int(cdist(travel.xy[travel.depots], xy).min(axis=1).argmin())
    pieces = bisect(xy, np.ones(len(xy)), MOST_STOPS / 3)
    places = np.vstack([travel.xy[travel.depots[depot]], *(xy[piece].mean(axis=0) for piece in pieces)])
    order = shortest_tour(np.minimum(cdist(places, places) * PER_METRE, LONGEST_LEG), engine, seed, progress)
    here, ordered = places[0], []
    for index, following in zip(order[1:], np.roll(order, -1)[1:]):
        table = DraftTable(np.sort(draft.stops[pieces[index - 1]]), problem, borders, engine, progress)
        count = len(table.stops)
        ring = shortest_tour(table.distance[:count, :count], engine, seed, progress)
        entering, leaving = cdist([here, places[following]], table.xy[ring])
        start = (entering + np.roll(leaving, 1) - table.distance[np.roll(ring, 1), ring] / PER_METRE).argmin()
        ordered.append(table.stops[np.roll(ring, -start)])
        here = travel.xy[ordered[-1][-1]]
    return draft._replace(stops=np.concatenate(ordered), depot=depot)
