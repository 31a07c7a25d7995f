"""Weighted least squares for a variogram model.

The misfit has several minima along the range, so no local search is started. At a given range the model is
linear in its other parameters: every range on a grid is solved exactly, and the grid closes in on the best.
"""

from itertools import combinations
from typing import Literal

import numpy as np

from services.engines.arrays import Floats
from services.engines.errors import NoEstimateError
from services.engines.variograms.empirical import EmpiricalVariogram
from services.engines.variograms.model import Shape, VariogramModel, unit_rise

FitWeights = Literal["pairs-over-distance", "pairs", "pairs-over-distance-squared", "equal"]

FEWEST_LAGS = 3
_RANGES_TRIED = (148, 21)
_SAME_MISFIT = 1e-10


def fit_variogram(
    empirical: EmpiricalVariogram,
    *,
    shape: Shape = "spherical",
    linear: bool = False,
    weights: FitWeights = "pairs-over-distance",
    skip_first_lag: bool = False,
    shortest_range_km: float = 0.0,
) -> VariogramModel:
    """The best model with no negative term and a range from one lag width to twice the last lag.

    Of equally good fits it takes the one with fewest terms, then the longest range and so the most nugget.
    """
    used = empirical.lag >= int(skip_first_lag)
    if used.sum() < FEWEST_LAGS:
        raise NoEstimateError(f"Only {used.sum()} lags hold pairs of tows, and a variogram needs {FEWEST_LAGS}.")
    distances, observed = empirical.distance_km[used], empirical.semivariance[used]
    if not observed.any():
        return VariogramModel(0.0, 0.0, 0.0, shape)
    root_weight = np.sqrt(_lag_weights(empirical, weights)[used])

    shortest = max(empirical.lag_km, shortest_range_km)
    longest = max(2 * empirical.lag_km * empirical.lags, shortest)
    for count in _RANGES_TRIED:
        ranges = np.linspace(shortest, longest, count)
        rise = unit_rise(shape, distances / ranges[:, None])
        terms = [np.ones_like(rise), rise, np.broadcast_to(distances, rise.shape)][: 2 + linear]
        coefficients, misfit = _non_negative_fits(
            np.stack(terms, axis=-1) * root_weight[:, None], observed * root_weight
        )
        best = np.flatnonzero(misfit <= misfit.min() + _SAME_MISFIT)[-1]
        shortest, longest = ranges[max(best - 1, 0)], ranges[min(best + 1, count - 1)]

    nugget, partial_sill, *slope = coefficients[best].tolist()
    return VariogramModel(nugget, partial_sill, float(ranges[best]) if partial_sill else 0.0, shape, *slope)


def _lag_weights(empirical: EmpiricalVariogram, weights: FitWeights) -> Floats:
    # A first lag that holds only tows at one position would otherwise take all the weight.
    distances = np.maximum(empirical.distance_km, empirical.lag_km / 10)
    return {
        "pairs-over-distance": empirical.pairs / distances,
        "pairs": empirical.pairs * 1.0,
        "pairs-over-distance-squared": empirical.pairs / distances**2,
        "equal": np.ones(len(distances)),
    }[weights]


def _non_negative_fits(designs: Floats, observed: Floats) -> tuple[Floats, Floats]:
    """Coefficients and relative misfit for each design in a stack (ranges, lags, terms).

    With three terms at most, trying every subset of them at once is far quicker than one solver call a range.
    """
    count, _, terms = designs.shape
    best, least = np.zeros((count, terms)), np.full(count, np.inf)
    for subset in (list(chosen) for size in range(terms) for chosen in combinations(range(terms), size + 1)):
        design = designs[:, :, subset]
        normal = design.transpose(0, 2, 1) @ design
        # The ridge only matters where two terms coincide, as below the first lag.
        fitted = np.linalg.solve(normal * (1 + 1e-13 * np.eye(len(subset))), (observed @ design)[..., None])
        misfit = (((design @ fitted)[..., 0] - observed) ** 2).sum(axis=1) / (observed @ observed)
        better = (fitted[..., 0] >= 0).all(axis=1) & (misfit < least - _SAME_MISFIT)
        best[better] = 0
        best[np.ix_(better, subset)] = fitted[better, :, 0]
        least[better] = misfit[better]
    return best, least
