"""Fitting a variogram model by weighted least squares, as Wade et al. 2014 do.

    misfit = Σ w(h) × (γₑ(h) − γ(h))²        over the lags, with w(h) = N(h) / h

γₑ is the empirical variogram, γ the model, and N(h) a lag's pairs. The misfit has several minima along the range, so
no local search is started. At a given range the model is linear in its other parameters, which may not be negative:
every range on a grid is solved exactly, and the grid closes in on the best.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np

from services.engines.errors import NoEstimateError
from services.engines.message import Message
from services.engines.numerics.arrays import Flags, Floats
from services.engines.numerics.kernels import kernel
from services.engines.variograms.empirical import EmpiricalVariogram
from services.engines.variograms.model import Shape, VariogramModel, unit_rise

FitWeights = Literal["pairs-over-distance", "pairs", "pairs-over-distance-squared", "equal"]

FEWEST_LAGS = 3
_RANGES_TRIED = (148, 21)
_SAME_MISFIT = 1e-10
_RIDGE = 1 + 1e-13  # It only matters where two terms coincide, as below the first lag.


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
                "A variogram needs {fewest} lags that hold pairs of tows, and this one has {count}.",
                count=int(used.sum()),
                fewest=FEWEST_LAGS,
            ),
            choice="lag_km",
        )
    distances = empirical.distance_km[used]
    observed = empirical.semivariance[used]
    weights = _lag_weights(empirical, fitting.weights)[used]
    held = (fitting.nugget, fitting.partial_sill, fitting.slope_per_km if fitting.linear else 0.0)
    held_values = np.array([value or 0.0 for value in held], dtype=np.float64)
    subsets = _free_terms(held)

    shortest = fitting.range_km or max(empirical.lags.width_km, fitting.shortest_range_km)
    longest = fitting.range_km or max(2 * empirical.lags.reach_km, shortest)
    for count in _RANGES_TRIED:
        ranges = np.linspace(shortest, longest, count)
        rises = unit_rise(fitting.shape, distances / ranges[:, None])
        coefficients = np.empty((count, len(held)))
        misfit = np.empty(count)
        _non_negative_fits(rises, distances, observed, weights, held_values, subsets, coefficients, misfit)
        best = np.flatnonzero(misfit <= misfit.min() + _SAME_MISFIT)[-1]
        shortest = ranges[max(best - 1, 0)]
        longest = ranges[min(best + 1, count - 1)]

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


def _free_terms(held: Sequence[float | None]) -> Flags:
    """Every subset of the terms that are not held, fewest first: shape (subsets, terms)."""
    free = [term for term, value in enumerate(held) if value is None]
    subsets = [chosen for count in range(len(free) + 1) for chosen in combinations(free, count)]
    return np.array([[term in subset for term in range(len(held))] for subset in subsets])


@kernel(nogil=True, error_model="numpy", _nrt=False)
def _non_negative_fits(
    rises: Floats,
    distances: Floats,
    observed: Floats,
    weights: Floats,
    held: Floats,
    subsets: Flags,
    coefficients: Floats,
    misfits: Floats,
) -> None:
    """For each row of `rises`, shape (ranges, lags), write the best nugget, partial sill and slope, and its misfit.

    With three terms at most, it is quickest to solve the normal equations of every subset of them, and keep the best
    with no negative term. A term outside the subset stays at its value in `held`. Misfits are relative.
    """
    size = 0.0
    for lag in range(len(observed)):
        size += weights[lag] * observed[lag] * observed[lag]
    size = size if size > 0 else 1.0

    for row in range(len(rises)):
        misfits[row] = np.inf
        for subset in range(len(subsets)):
            # Weighted sums of products of the terms (n: nugget, r: rise, d: distance) and of what they must fit (y).
            nn = nr = nd = rr = rd = dd = ny = ry = dy = 0.0
            for lag in range(len(observed)):
                y = observed[lag] - held[0] - held[1] * rises[row, lag] - held[2] * distances[lag]
                n = 1.0 if subsets[subset, 0] else 0.0
                r = rises[row, lag] if subsets[subset, 1] else 0.0
                d = distances[lag] if subsets[subset, 2] else 0.0
                nn += weights[lag] * n * n
                nr += weights[lag] * n * r
                nd += weights[lag] * n * d
                rr += weights[lag] * r * r
                rd += weights[lag] * r * d
                dd += weights[lag] * d * d
                ny += weights[lag] * n * y
                ry += weights[lag] * r * y
                dy += weights[lag] * d * y

            # Gaussian elimination. A term that is left out has sums of zero, and so a coefficient of zero.
            nn = nn * _RIDGE if nn > 0 else 1.0
            rr = rr * _RIDGE - nr * nr / nn if rr > 0 else 1.0
            rd -= nr * nd / nn
            ry -= nr * ny / nn
            dd = dd * _RIDGE - nd * nd / nn - rd * rd / rr if dd > 0 else 1.0
            slope = (dy - nd * ny / nn - rd * ry / rr) / dd
            partial_sill = (ry - rd * slope) / rr
            nugget = (ny - nr * partial_sill - nd * slope) / nn
            if not (nugget >= 0 and partial_sill >= 0 and slope >= 0):
                continue

            nugget += held[0]
            partial_sill += held[1]
            slope += held[2]
            misfit = 0.0
            for lag in range(len(observed)):
                residual = observed[lag] - nugget - partial_sill * rises[row, lag] - slope * distances[lag]
                misfit += weights[lag] * residual * residual
            if misfit / size < misfits[row] - _SAME_MISFIT:
                misfits[row] = misfit / size
                coefficients[row, 0] = nugget
                coefficients[row, 1] = partial_sill
                coefficients[row, 2] = slope
