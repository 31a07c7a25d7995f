"""Empirical variograms, for one survey and pooled over several years."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from services.engines.arrays import Floats, Integers
from services.engines.errors import NoEstimateError

Estimator = Literal["matheron", "cressie", "dowd"]


@dataclass(frozen=True)
class EmpiricalVariogram:
    """One entry for each lag that holds pairs. `lag` counts from 0; `variance` is the tows' sample variance."""

    lag: Integers
    distance_km: Floats
    semivariance: Floats
    pairs: Integers
    variance: float
    lag_km: float
    lags: int


def empirical_variogram(
    points_km: Floats, values: Floats, *, lag_km: float, lags: int, estimator: Estimator = "matheron"
) -> EmpiricalVariogram:
    """Tows with a missing value are left out, and pairs beyond the last lag are ignored."""
    from scipy.spatial.distance import pdist
    from skgstat import estimators  # Two seconds to import, which a cached result never needs.

    known = np.isfinite(values) & np.isfinite(points_km).all(axis=1)
    distances = pdist(points_km[known])
    near = distances <= lag_km * lags
    if not near.any():
        raise NoEstimateError(f"No two tows lie within {lag_km * lags:g} km of each other, so there is no variogram.")
    distances, differences = distances[near], pdist(values[known, None], "cityblock")[near]
    lag_of_pair = np.clip(np.ceil(distances / lag_km) - 1, 0, lags - 1).astype(np.int64)
    pairs = np.bincount(lag_of_pair)
    lag = np.flatnonzero(pairs)

    # The estimators are whole-array numpy already: their plain form saves a compilation at every start.
    compiled = getattr(estimators, estimator)
    estimate = getattr(compiled, "py_func", compiled)
    return EmpiricalVariogram(
        lag=lag,
        distance_km=np.bincount(lag_of_pair, distances)[lag] / pairs[lag],
        semivariance=np.array([estimate(differences[lag_of_pair == index]) for index in lag]),
        pairs=pairs[lag],
        variance=float(values[known].var(ddof=1)),
        lag_km=lag_km,
        lags=lags,
    )


def pool_years(
    variograms: Sequence[EmpiricalVariogram], weights: Sequence[float] | None = None, *, by_pairs: bool = False
) -> EmpiricalVariogram:
    """The mean of the variograms, each divided by its variance, rescaled to the first one's variance.

    The first is the current year, and the result keeps its lags, distances and pair counts. A year counts
    at a lag only if it has pairs there, and nowhere if all its catches are equal.
    """
    current = variograms[0]
    if current.variance == 0:
        return current
    total, weight = np.zeros((2, current.lags))
    for variogram, year_weight in zip(variograms, weights or [1.0] * len(variograms), strict=True):
        if variogram.variance > 0:
            share = year_weight * (variogram.pairs if by_pairs else 1)
            total[variogram.lag] += share * variogram.semivariance / variogram.variance
            weight[variogram.lag] += share
    return replace(current, semivariance=current.variance * total[current.lag] / weight[current.lag])


def with_all_pairs(pooled: EmpiricalVariogram, variograms: Sequence[EmpiricalVariogram]) -> EmpiricalVariogram:
    """The pooled variogram with the counts and mean distances of every year's pairs, not the current year's alone."""
    pairs, distances = np.zeros(pooled.lags, dtype=np.int64), np.zeros(pooled.lags)
    for variogram in variograms:
        pairs[variogram.lag] += variogram.pairs
        distances[variogram.lag] += variogram.pairs * variogram.distance_km
    return replace(pooled, pairs=pairs[pooled.lag], distance_km=distances[pooled.lag] / pairs[pooled.lag])
