"""Searches among a year's tows. They depend on positions alone, so every variable and variogram shares them.

They are large and quick to repeat, so they are kept apart from results, which they would crowd out.
"""

from threading import Condition

import numpy as np
from cachetools import LRUCache, cached

from services.data.survey import Survey
from services.engines.kriging.neighbours import Neighbourhood
from services.engines.kriging.search import NeighbourSets, neighbours_in_any_order
from services.engines.numerics.arrays import Flags, Floats, Integers
from services.engines.polygons import lie_inside
from services.engines.variograms.pairs import Lags, Pairs, find_pairs
from services.estimation.parts import part_of_each, parts_of

# Each is enough for the whole of DFO's series by one method, with room to spare.
_MOST_BYTES_OF_PAIRS = 20_000_000
_MOST_BYTES_OF_NEIGHBOURS = 25_000_000
_MOST_AREAS_AND_YEARS = 500


@cached(
    LRUCache(_MOST_BYTES_OF_PAIRS, getsizeof=lambda pairs: sum(column.nbytes for column in vars(pairs).values())),
    key=lambda survey, positions_km, lags: (survey.fingerprint, positions_km.tobytes(), lags),
    condition=Condition(),
)
def tow_pairs(survey: Survey, positions_km: Floats, lags: Lags) -> Pairs:
    """With no differences yet: `Pairs.of_values` gives them a variable's."""
    return find_pairs(positions_km, np.zeros(len(positions_km)), lags)


@cached(
    LRUCache(_MOST_BYTES_OF_NEIGHBOURS, getsizeof=lambda sets: sum(array.nbytes for array in sets)),
    key=lambda positions_km, nodes_km, neighbourhood, skipped: (
        positions_km.tobytes(),
        hash(nodes_km.tobytes() + skipped.tobytes()),
        neighbourhood,
    ),
    condition=Condition(),
)
def shared_neighbours(
    positions_km: Floats, nodes_km: Floats, neighbourhood: Neighbourhood, skipped: Integers, /
) -> NeighbourSets:
    return neighbours_in_any_order(positions_km, nodes_km, neighbourhood, skipped)


@cached(
    LRUCache(_MOST_AREAS_AND_YEARS),
    key=lambda survey, area, degrees: (survey.fingerprint, area, hash(degrees.tobytes())),
    condition=Condition(),
)
def tows_in_area(survey: Survey, area: str, degrees: Floats, /) -> Flags:
    return lie_inside(survey.areas[area], *degrees.T)


@cached(
    LRUCache(_MOST_AREAS_AND_YEARS),
    key=lambda survey, degrees: (survey.fingerprint, hash(degrees.tobytes())),
    condition=Condition(),
)
def part_of_each_tow(survey: Survey, degrees: Floats, /) -> np.ndarray:
    return part_of_each(parts_of(survey) or {}, degrees)
