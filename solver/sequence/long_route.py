"""Sequences a route that is too long for one table, piece by piece."""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import cdist

from ..cluster.bisect import bisect
from ..district import MOST_STOPS, District, Run
from ..engine import Engine
from ..progress import Progress
from ..terms import LONGEST_LEG, PER_METRE, Terms
from ..travel.straight import Travel
from .tour import shortest_tour


def sequence_in_pieces(run: Run, travel: Travel, terms: Terms, engine: Engine, progress: Progress) -> Run:
    """Each piece becomes a ring, which is opened where that best joins the piece before to the piece after."""
    xy, seed = travel.xy[run.stops], terms.settings.seed
    depot = int(cdist(travel.xy[travel.depots], xy).min(axis=1).argmin())
    pieces = bisect(xy, np.ones(len(xy)), MOST_STOPS / 3)
    places = np.vstack([travel.xy[travel.depots[depot]], *(xy[piece].mean(axis=0) for piece in pieces)])
    order = shortest_tour(np.minimum(cdist(places, places) * PER_METRE, LONGEST_LEG), engine, seed, progress)
    here, ordered = places[0], []
    for index, following in zip(order[1:], np.roll(order, -1)[1:]):
        district = District(np.sort(run.stops[pieces[index - 1]]), travel, terms, engine, progress)
        count = len(district.stops)
        ring = shortest_tour(district.distance[:count, :count], engine, seed, progress)
        entering, leaving = cdist([here, places[following]], district.xy[ring])
        start = (entering + np.roll(leaving, 1) - district.distance[np.roll(ring, 1), ring] / PER_METRE).argmin()
        ordered.append(district.stops[np.roll(ring, -start)])
        here = travel.xy[ordered[-1][-1]]
    return run._replace(stops=np.concatenate(ordered), depot=depot)
