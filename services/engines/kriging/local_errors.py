"""Standard errors that fit an area's own tows.

Block kriging's standard error, U, takes the variance of catches to be the same everywhere, and the estimate, K, to be
unbiased. Neither holds in a zone that is much richer or poorer than its surroundings. Leave-one-out kriging shows both
faults. For the zone's n tows, with catches z, predictions p from the other tows, and kriging variances v:

    r² = mean((z − p)² / v)             how much larger its squared errors are than the variogram says
    D  = K × Σz / Σp                    its total, corrected by how far its tows were mispredicted
    s  = U r (1 + 2 U r / K)            the sampling error, with an allowance for skewed catches
    se = √(s² + (K − D)²)

A few tows that miss a zone's large catches make both K and r too small. The allowance is for that, and r² is also never
taken below a blend with what the zone's density implies by Taylor's power law. The constants were chosen on simulated
surveys, and `make agreement` tries them on others.

A tow with another at or beside its position is left out of r². If the variogram has no nugget its v is next to zero,
and the one pair would make r many thousands, though it says nothing of the errors between stations.
"""

import math
from dataclasses import dataclass

import numpy as np

from services.engines.estimate import Estimate
from services.engines.numerics.arrays import Flags, Floats

ONE_SIDED_95 = 1.645
_TAYLOR_POWER = 1.5
_TOWS_THAT_THE_LAW_IS_WORTH = 8
_SKEW_ALLOWANCE = 2
_PLAINLY_WIDER = 1.3
_MUCH_POORER = 1.5
_LEAST_VARIANCE = 1 / 20  # Of the median tow's.


@dataclass(frozen=True)
class LeftOutTows:
    """Each tow's density, its prediction from the others, and its kriging variance. NaN where there is none."""

    observed: Floats
    predicted: Floats
    variance: Floats

    def where(self, kept: Flags) -> "LeftOutTows":
        """Some of the tows. One whose variance is too small beside all the others' loses it."""
        variance = np.where(self._can_be_standardised, self.variance, np.nan)
        return LeftOutTows(self.observed[kept], self.predicted[kept], variance[kept])

    @property
    def standardised_errors(self) -> Floats:
        """Predicted less observed, over the kriging standard error, for the tows that have one of some size."""
        usable = self._can_be_standardised
        return np.asarray((self.predicted - self.observed)[usable] / np.sqrt(self.variance[usable]))

    @property
    def mean_squared_error(self) -> float:
        """r², of the standardised errors."""
        errors = self.standardised_errors
        return float((errors**2).mean()) if len(errors) else 1.0

    @property
    def _can_be_standardised(self) -> Flags:
        positive = self.variance > 0
        if not positive.any():
            return positive
        return np.asarray(self.variance > _LEAST_VARIANCE * np.median(self.variance[positive]))


def study_area_total(uniform: Estimate, tows: LeftOutTows) -> Estimate:
    """The variogram was fitted to these very tows, so its error stands unless they ask for a plainly wider one."""
    if uniform.mean == 0:
        return uniform
    se = _sampling_error(uniform, tows.mean_squared_error)
    return Estimate(uniform.mean, se) if se > _PLAINLY_WIDER * uniform.se else uniform


def own_tows_total(uniform: Estimate, area_km2: float, tows: LeftOutTows) -> Estimate:
    """For a zone kriged from its own tows alone, whose variogram is too rough to promise more than their plain mean."""
    if uniform.mean == 0:
        return uniform
    plain_se = area_km2 * float(tows.observed.std(ddof=1)) / math.sqrt(len(tows.observed))
    se = max(uniform.se * math.sqrt(tows.mean_squared_error), plain_se)
    return Estimate(uniform.mean, _sampling_error(Estimate(uniform.mean, se), 1))


def zone_total(uniform: Estimate, area_km2: float, tows: LeftOutTows, inside: Flags) -> Estimate:
    """`tows` are all the year's, and `inside` marks the zone's."""
    if uniform.mean == 0:
        return uniform
    own = tows.where(inside & np.isfinite(tows.predicted))
    count = len(own.observed)
    by_law = tows.mean_squared_error * (uniform.mean / area_km2 / tows.observed.mean()) ** _TAYLOR_POWER
    if count == 0:  # It is then known no better than by a single tow.
        one_tow = uniform.mean * float(tows.observed.std() / tows.observed.mean())
        return Estimate(uniform.mean, max(_sampling_error(uniform, by_law), one_tow))

    by_tows = own.mean_squared_error
    blend = (count * by_tows + _TOWS_THAT_THE_LAW_IS_WORTH * by_law) / (count + _TOWS_THAT_THE_LAW_IS_WORTH)
    corrected = _corrected_total(uniform.mean, area_km2, own)
    se = math.hypot(_sampling_error(uniform, max(by_tows, blend)), uniform.mean - corrected.mean)
    local = Estimate(uniform.mean, se)
    # A lognormal interval about K does not reach down to a small part of K, even with K − D as its error.
    if corrected.mean < uniform.mean / _MUCH_POORER:
        return local.reaching(corrected.mean * math.exp(-ONE_SIDED_95 * corrected.log_sd))
    return local


def _sampling_error(uniform: Estimate, mean_squared_error: float) -> float:
    se = uniform.se * math.sqrt(mean_squared_error)
    return se * (1 + _SKEW_ALLOWANCE * min(se / uniform.mean, 1))


def _corrected_total(kriged: float, area_km2: float, own: LeftOutTows) -> Estimate:
    """A ratio estimator, with its usual standard error. Predictions near zero cannot make it vast."""
    caught = float(own.observed.mean())
    if caught == 0:
        return Estimate(0, 0)
    predicted = np.maximum(own.predicted, 1e-9 * caught)
    ratio = caught / float(predicted.mean())
    total = min(kriged * ratio, kriged + caught * area_km2)
    count = len(predicted)
    spread = float((own.observed - ratio * predicted).std(ddof=1)) if count > 1 else caught
    return Estimate(total, total * spread / math.sqrt(count) / caught)
