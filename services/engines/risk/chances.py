"""The chances that a quota Q crosses each reference point, as in the risk analysis of Wade et al. 2014.

    exploitation risk = P(Q / B > removal reference)
    limit risk        = P(Rem ≤ limit)
    upper risk        = P(Rem + R1 < upper reference)

B is the biomass that the survey estimates, Rem the residual after the fishery, and R1 next year's recruits. The first
is exact, since B is lognormal. The other two count the draws of `dynamics`.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from services.engines.estimate import Estimate
from services.engines.numerics.arrays import Floats

MOST_RULE_CORNERS = 4


@dataclass(frozen=True)
class ReferencePoints:
    """The limit is for the residual biomass after a fishery, and the upper reference for the biomass before one.

    A stock need not have them all.
    """

    removal_rate: float | None
    limit_t: float | None
    upper_t: float | None


def exploitation_risk(biomass_t: Estimate, quota_t: float, *, reference_rate: float) -> float:
    """Probability that the quota removes more than the reference share of the stock."""
    return biomass_t.probability_below(quota_t / reference_rate)


@dataclass(frozen=True)
class CriticalCatches:
    """Sorted catches (t), one for each draw, above which the stock crosses a reference point."""

    catch_t: Floats

    def risk(self, quotas_t: ArrayLike) -> Floats:
        return np.asarray(np.searchsorted(self.catch_t, np.asarray(quotas_t), side="right") / len(self.catch_t))

    def thinned(self, count: int = 1100) -> "CriticalCatches":
        """Evenly spaced draws, whose risks are within half of 1 ÷ `count` of those of all.

        If `count` is an odd number of hundreds, they also round to the same whole percent.
        """
        reached = np.ceil((np.arange(count) + 0.5) * len(self.catch_t) / count).astype(int)
        return CriticalCatches(self.catch_t[reached - 1])

    def largest_quota(self, chance: float) -> float | None:
        """The bound below which the risk is at most `chance`. It may be infinite, or None if even zero is riskier."""
        bound = float(self.catch_t[math.floor(chance * len(self.catch_t))])
        return bound if bound > 0 else None


@dataclass(frozen=True)
class NextYear:
    """Paired draws of the biomass that would survive to the next survey unfished, and of the recruits that join it."""

    survivors_t: Floats
    recruits_t: Floats | None

    def above_limit(self, limit_t: float) -> CriticalCatches:
        return CriticalCatches(np.sort(self.survivors_t - limit_t))

    def above_upper(self, upper_t: float) -> CriticalCatches | None:
        """A residual cannot be negative, so no catch brings down a draw whose recruits alone are enough."""
        if self.recruits_t is None:
            return None
        return CriticalCatches(
            np.sort(np.where(self.recruits_t < upper_t, self.survivors_t + self.recruits_t - upper_t, np.inf))
        )

    def biomass_t(self, quota_t: float) -> Floats | None:
        return None if self.recruits_t is None else np.maximum(self.survivors_t - quota_t, 0) + self.recruits_t

    def mean_biomass_t(self, quotas_t: Floats) -> Floats | None:
        """The mean of `biomass_t` at each quota."""
        if self.recruits_t is None:
            return None
        survivors = np.sort(self.survivors_t)
        sum_from = np.append(np.cumsum(survivors[::-1])[::-1], 0)
        first_left = np.searchsorted(survivors, quotas_t)
        residual = (sum_from[first_left] - (len(survivors) - first_left) * quotas_t) / len(survivors)
        return np.asarray(residual + self.recruits_t.mean())

    def quota_that_leaves(self, biomass_t: float) -> float | None:
        """The quota after which the mean biomass is that much. None if no quota, or every one, leaves more."""
        if self.recruits_t is None:
            return None
        wanted = biomass_t - self.recruits_t.mean()
        survivors = np.sort(self.survivors_t)[::-1]
        # The mean residual at a quota equal to each draw's survivors, between which it is a straight line.
        residual = (np.cumsum(survivors) - np.arange(1, len(survivors) + 1) * survivors) / len(survivors)
        quota = np.interp(wanted, residual, survivors) - max(wanted - residual[-1], 0)
        return float(quota) if wanted > 0 and quota >= 0 else None


@dataclass(frozen=True)
class HarvestRule:
    """Exploitation rate by biomass: zero below the first corner, straight between corners, level after the last."""

    corners: tuple[tuple[float, float], ...]

    def rates(self, biomass_t: ArrayLike) -> Floats:
        biomass, rate = zip(*self.corners, strict=True)
        return np.asarray(np.interp(np.asarray(biomass_t, dtype=float), biomass, rate, left=0.0))

    def rate(self, biomass_t: float) -> float:
        return float(self.rates(biomass_t))
