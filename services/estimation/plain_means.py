"""An area's total held against the means of its tows, which rest on no model.

The plain mean is itself far off when rich ground was towed closely. So a total is at odds with its tows only if it also
lies beyond every mean that weights them by ground: by the nodes nearest to each tow, by zone, and by stratum.
"""

import math
from contextlib import suppress

import numpy as np

from services.data.survey import FEWEST_TOWS, TOTAL
from services.engines.errors import NoEstimateError
from services.engines.estimate import Estimate
from services.engines.numerics.arrays import Flags, Floats
from services.estimation.grids import area_grids
from services.estimation.searches import tows_in_area
from services.estimation.stratified import stratified_year
from services.scenario.analysis import Analysis

_AT_ODDS = 1.5  # The ratio of a total to a mean's.
_PLAINLY = 0.995  # The quantile of Student's t, for a test at 1% on the logarithm of a mean.


def plain_total_at_odds(analysis: Analysis, area: str, total: float, *, from_strata: bool = False) -> float | None:
    """The plain mean of the area's tows times its size, if they plainly reject `total`.

    None too if they are few or all empty, since they then have no error to judge by. A total that was made
    `from_strata` is compared per km² of those strata, and cannot vouch for itself.
    """
    inside = tows_in_area(analysis.survey, area, analysis.tows.degrees)
    own = analysis.densities[inside]
    if len(own) < FEWEST_TOWS or not own.any():
        return None
    area_km2 = stratified_year(analysis).area_km2 if from_strata else _size_km2(analysis, area)
    plain = _weighted_mean(own, np.ones(len(own)))
    if not (side := _side(total / area_km2, plain, len(own))):
        return None
    by_ground = [_by_nearest_nodes(analysis, area, inside)]
    if area == TOTAL:
        by_ground += _stratified_mean(analysis, by_zones=True)
        by_ground += [] if from_strata else _stratified_mean(analysis, by_zones=False)
    if all(_side(total / area_km2, mean, len(own)) == side for mean in by_ground):
        return plain.mean * area_km2
    return None


def _side(density: float, mean: Estimate, tows: int) -> int:
    """1 if the density is plainly above the mean, −1 if plainly below, and else 0."""
    if mean.mean / _AT_ODDS <= density <= mean.mean * _AT_ODDS:
        return 0
    from scipy.special import stdtrit

    ratio = math.exp(stdtrit(tows - 1, _PLAINLY) * mean.log_sd)
    return int(density > mean.mean * ratio) - int(density < mean.mean / ratio)


def _size_km2(analysis: Analysis, area: str) -> float:
    return area_grids(analysis.survey, analysis.method.grid_km).blocks[area].area_km2


def _by_nearest_nodes(analysis: Analysis, area: str, inside: Flags) -> Estimate:
    from scipy.spatial import KDTree

    nodes_km = area_grids(analysis.survey, analysis.method.grid_km).blocks[area].nodes_km
    nearest = KDTree(analysis.tows.positions_km[inside]).query(nodes_km)[1]
    return _weighted_mean(analysis.densities[inside], np.bincount(nearest, minlength=inside.sum()).astype(float))


def _stratified_mean(analysis: Analysis, *, by_zones: bool) -> list[Estimate]:
    with suppress(NoEstimateError):
        found = stratified_year(analysis, by_zones=by_zones)
        return [found.total.scaled(1 / found.area_km2)]
    return []


def _weighted_mean(densities: Floats, weights: Floats) -> Estimate:
    shares = weights / weights.sum()
    mean = float(shares @ densities)
    return Estimate(mean, float(np.linalg.norm(shares * (densities - mean))))
