"""The chances that a quota crosses each reference point."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from services.engines.arrays import Floats
from services.engines.estimate import Estimate


def exploitation_risk(biomass_t: Estimate, quota_t: float, *, reference_rate: float) -> float:
    """Probability that the quota removes more than the reference share of the stock."""
    return biomass_t.probability_below(quota_t / reference_rate)


@dataclass(frozen=True)
class NextYear:
    """Paired draws of the biomass that would survive to the next survey unfished, and of the recruits that join it."""

    survivors_t: Floats
    recruits_t: Floats

    def limit_risk(self, quotas_t: ArrayLike, *, limit_t: float) -> Floats:
        """Probability that the residual biomass after the fishery is at or below the limit."""
        return _share_reached(self.survivors_t - limit_t, quotas_t, inclusive=True)

    def upper_risk(self, quotas_t: ArrayLike, *, upper_t: float) -> Floats:
        """Probability that residual plus recruits is below the upper stock reference.

        A residual cannot be negative, so no quota does that to a draw whose recruits alone are enough.
        """
        spare_t = np.where(self.recruits_t < upper_t, self.survivors_t + self.recruits_t - upper_t, np.inf)
        return _share_reached(spare_t, quotas_t, inclusive=False)


def _share_reached(spare_t: Floats, quotas_t: ArrayLike, *, inclusive: bool) -> Floats:
    reached = np.searchsorted(np.sort(spare_t), np.asarray(quotas_t), side="right" if inclusive else "left")
    return np.asarray(reached / len(spare_t))


@dataclass(frozen=True)
class HarvestRule:
    """Exploitation rate by biomass: zero below the first corner, straight between corners, level after the last."""

    corners: tuple[tuple[float, float], ...]

    def rate(self, biomass_t: float) -> float:
        biomass, rate = zip(*self.corners, strict=True)
        return float(np.interp(biomass_t, biomass, rate, left=0.0))
