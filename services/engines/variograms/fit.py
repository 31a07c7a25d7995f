"""Weighted least squares for a variogram model.

The misfit has several minima along the range, so no local search is started. At a given range the model is
linear in its other parameters: every range on a grid is solved exactly, and the grid closes in on the best.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np

from services.engines.arrays import Floats
from services.engines.errors import NoEstimateError
from services.engines.message import Message
from services.engines.variograms.empirical import EmpiricalVariogram
from services.engines.variograms.model import Shape, VariogramModel, unit_rise

FitWeights = Literal["pairs-over-distance", "pairs", "pairs-over-distance-squared", "equal"]

FEWEST_LAGS = 3
_RANGES_TRIED = (148, 21)
_SAME_MISFIT = 1e-10


@dataclass(frozen=True)
class Fitting:
    """What to fit, and how. A parameter given here is held at that value; `linear` frees the slope."""

    shape: Shape = "spherical"
    linear: bool = False
    weights: FitWeights = "pairs-over-distance"
    skip_first_lag: bool = False
    nugget: float | None = None
    partial_sill: float | None = None
    range_km: float | None = None
    slope_per_km: float | None = None
    shortest_range_km: float = 0.0


STANDARD = Fitting()


def fit_variogram(empirical: EmpiricalVariogram, fitting: Fitting = STANDARD) -> VariogramModel:
    """The best model with no negative term and a range from one lag width to twice the last lag.

    Of equally good fits it takes the one with fewest terms, then the longest range and so the most nugget.
    """
    used = empirical.lag >= int(fitting.skip_first_lag)
    if used.sum() < FEWEST_LAGS:
        raise NoEstimateError(
            Message(
                "Only {count} lags hold pairs of tows, and a variogram needs {fewest}.",
                count=int(used.sum()),
                fewest=FEWEST_LAGS,
            ),
            choice="lag_km",
        )
    distances, root_weight = empirical.distance_km[used], np.sqrt(_lag_weights(empirical, fitting.weights)[used])
    observed = empirical.semivariance[used] * root_weight
    held = (fitting.nugget, fitting.partial_sill, fitting.slope_per_km if fitting.linear else 0.0)

    shortest = fitting.range_km or max(empirical.lags.width_km, fitting.shortest_range_km)
    longest = fitting.range_km or max(2 * empirical.lags.reach_km, shortest)
    for count in _RANGES_TRIED:
        ranges = np.linspace(shortest, longest, count)
        rise = unit_rise(fitting.shape, distances / ranges[:, None])
        designs = np.stack(np.broadcast_arrays(1.0, rise, distances), axis=-1) * root_weight[:, None]
        coefficients, misfit = _non_negative_fits(designs, observed, held)
        best = np.flatnonzero(misfit <= misfit.min() + _SAME_MISFIT)[-1]
        shortest, longest = ranges[max(best - 1, 0)], ranges[min(best + 1, count - 1)]

    nugget, partial_sill, slope = coefficients[best].tolist()
    return VariogramModel(nugget, partial_sill, float(ranges[best]) if partial_sill else 0.0, fitting.shape, slope)


def _lag_weights(empirical: EmpiricalVariogram, weights: FitWeights) -> Floats:
    # A first lag that holds only tows at one position would otherwise take all the weight.
    distances = np.maximum(empirical.distance_km, empirical.lags.width_km / 10)
    return {
        "pairs-over-distance": empirical.pairs / distances,
        "pairs": empirical.pairs * 1.0,
        "pairs-over-distance-squared": empirical.pairs / distances**2,
        "equal": np.ones(len(distances)),
    }[weights]


def _non_negative_fits(designs: Floats, observed: Floats, held: Sequence[float | None]) -> tuple[Floats, Floats]:
    """Coefficients and relative misfit for each design in a stack (ranges, lags, terms).

    With three terms at most, trying every subset of them at once is far quicker than one solver call a range.
    """
    free = [term for term, value in enumerate(held) if value is None]
    start = np.array([value or 0.0 for value in held])
    left, size = (observed - designs @ start)[..., None], observed @ observed or 1.0
    best, least = np.tile(start, (len(designs), 1)), (left**2).sum(axis=(1, 2)) / size
    for subset in (list(chosen) for terms in range(len(free)) for chosen in combinations(free, terms + 1)):
        design = designs[:, :, subset]
        turned = design.transpose(0, 2, 1)
        # The ridge only matters where two terms coincide, as below the first lag.
        fitted = np.linalg.solve(turned @ design * (1 + 1e-13 * np.eye(len(subset))), turned @ left)
        misfit = ((design @ fitted - left) ** 2).sum(axis=(1, 2)) / size
        better = (fitted[..., 0] >= 0).all(axis=1) & (misfit < least - _SAME_MISFIT)
        best[better] = start
        best[np.ix_(better, subset)] = fitted[better, :, 0]
        least[better] = misfit[better]
    return best, least
