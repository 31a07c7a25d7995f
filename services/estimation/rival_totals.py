"""Totals that the same tows could as well give, and that an estimator's own standard error does not allow for.

Every estimator extrapolates over a part that the survey missed, and over depths beyond those of any tow. It also takes
one huge catch at its word. Each of the three gives an area a rival total.
"""

import math
from dataclasses import dataclass, replace
from threading import Condition

import numpy as np
from cachetools import LRUCache, cached

from services.data.survey import TOTAL, Survey
from services.engines.estimate import Estimate
from services.engines.kriging.local_errors import ONE_SIDED_95
from services.engines.numerics.arrays import Flags, Floats, Integers
from services.estimation.grids import area_grids
from services.estimation.one_field import krige_as_one_field
from services.estimation.pooling import is_by_zone
from services.scenario.analysis import Analysis

_GAP_RADIUS = 1.5  # Station spacings. Tows placed at random leave about a thousandth of the area that far from any.
_SAME_STATION = 0.75  # Station spacings.
_EARLIER_SURVEYS = 3
_FEWEST_EARLIER_TOWS = 3
_DEPTH_MARGIN = 0.05  # Of the range of the tows' depths.
_NOTABLE_ERRORS = 2
_NOTABLY_UNFISHED = 0.1  # Of an area.
_MOST_FOR_ONE_TOW = 0.4  # Of the summed density.
_STANDS_APART = 5  # Times the next largest catch.
_MOST_DOMINANT_TOWS = 5


@dataclass(frozen=True)
class AreaFigure:
    """The study area or a zone, with an estimator's total and own error, and its density at each of the nodes."""

    name: str
    total: Estimate
    area_km2: float
    nodes_km: Floats
    depth_m: Floats
    density: Floats


@dataclass(frozen=True)
class Rival:
    """Another total for an area, of which `share` was not seen. In earlier surveys that part held `earlier_share`."""

    total: Estimate
    share: float
    earlier_share: float | None = None


@dataclass(frozen=True)
class DominantTows:
    """Tows that are `share` of the year's summed density, and the plain total of the others."""

    ids: tuple[str, ...]
    share: float
    without: Estimate


@dataclass(frozen=True)
class _Coverage:
    """For each of an area's nodes: whether the year's survey missed it, and its nearest tow then and earlier."""

    missed: Flags
    nearest: Integers
    nearest_earlier: Integers


@dataclass(frozen=True)
class Rivals:
    """Each is None unless it matters. `without_the_trend` is kriging's alone."""

    missed_ground: Rival | None
    fished_depths: Rival | None
    dominant: DominantTows | None
    without_the_trend: Rival | None = None

    def widen(self, total: Estimate) -> Estimate:
        """The same total, with an error at which its interval reaches every rival."""
        unseen = [rival.total for rival in (self.missed_ground, self.without_the_trend, self.fished_depths) if rival]
        for rival in unseen + ([self.dominant.without] if self.dominant else []):
            outward = math.copysign(ONE_SIDED_95 * rival.log_sd, rival.mean - total.mean)
            total = total.reaching(rival.mean * math.exp(outward))
        return total


def rivals_of(analysis: Analysis, area: AreaFigure, tow_depths_m: Floats) -> Rivals:
    """The rivals of any estimator's figure. `tow_depths_m` are those of all the tows that the estimator was given."""
    dominant = dominant_tows(analysis) if area.name == TOTAL else None
    fished_depths = _fished_depths(area, tow_depths_m) if analysis.survey.depths else None
    return Rivals(_missed_ground(analysis, area), fished_depths, dominant)


def rivals_of_kriging(analysis: Analysis, area: AreaFigure) -> Rivals:
    rivals = rivals_of(analysis, area, analysis.tows.depth_m)
    return replace(rivals, without_the_trend=_without_the_trend(analysis, area))


@cached(
    LRUCache(1000),
    key=lambda analysis: (analysis.survey.fingerprint, analysis.year, analysis.variable.name),
    condition=Condition(),
)
def dominant_tows(analysis: Analysis, /) -> DominantTows | None:
    """A true jackpot looks the same as a code such as 99999, or a swept area in the wrong unit."""
    order = np.argsort(-analysis.densities)
    densities = analysis.densities[order]
    shares = np.cumsum(densities) / (densities.sum() or 1)
    for count in range(1, min(_MOST_DOMINANT_TOWS, len(densities) // 10) + 1):
        stand_apart = count == 1 or densities[count - 1] >= _STANDS_APART * densities[count]
        if stand_apart and shares[count - 1] >= _MOST_FOR_ONE_TOW:
            area_km2 = area_grids(analysis.survey, None).blocks[TOTAL].area_km2
            ids = tuple(analysis.tows.ids[tow] for tow in order[:count])
            return DominantTows(ids, float(shares[count - 1]), _mean_of(densities[count:]).scaled(area_km2))
    return None


def _missed_ground(analysis: Analysis, area: AreaFigure) -> Rival | None:
    """If what was missed this year is as rich, beside the rest, as it used to be. None unless that matters.

    Each node takes the density of its nearest tow, so that a cluster of tows counts only for the ground that it covers.
    """
    survey = analysis.survey
    name = analysis.variable.name
    years = [year for year in sorted(survey.tows) if year < analysis.year][-_EARLIER_SURVEYS:]
    earlier = [tows for year in years if (tows := survey.tows[year].with_value(name)).densities[name].any()]
    if not earlier:
        return None
    positions = analysis.tows.positions_km, np.vstack([tows.positions_km for tows in earlier])
    if (here := _coverage(survey, area.nodes_km, *positions)) is None:
        return None
    lost_tows = np.unique(here.nearest_earlier[here.missed])
    if len(lost_tows) < _FEWEST_EARLIER_TOWS:
        return None

    relative = np.concatenate([tows.densities[name] / tows.densities[name].mean() for tows in earlier])
    whole = _coverage(survey, area_grids(survey, None).blocks[TOTAL].nodes_km, *positions) or here
    fished_then = float(relative[whole.nearest_earlier[~whole.missed]].mean())
    fished_now = float(analysis.densities[whole.nearest[~whole.missed]].mean())
    then = relative[here.nearest_earlier]
    missed_then = Estimate(float(then[here.missed].mean()), _mean_of(relative[lost_tows]).se)
    density = missed_then.scaled(fished_now / fished_then if fished_then else float(analysis.densities.mean()))
    return _rival(area, here.missed, density, earlier_share=float(then[here.missed].sum() / (then.sum() or 1)))


def _fished_depths(area: AreaFigure, tow_depths_m: Floats) -> Rival | None:
    """If nothing lives deeper or shallower than the tows.

    None unless that is a tenth of the area, and its share of the area or of the total exceeds the standard error.
    """
    beyond = _beyond(area.depth_m, tow_depths_m)
    share = float(beyond.mean())
    if share < _NOTABLY_UNFISHED or not area.density.any():
        return None
    held = float(area.density[beyond].sum() / area.density.sum())
    if max(share, held) * area.total.mean <= area.total.se:
        return None
    return Rival(area.total.scaled(1 - held), share)


def _beyond(depth_m: Floats, tow_depths_m: Floats) -> Flags:
    margin = _DEPTH_MARGIN * np.ptp(tow_depths_m)
    return np.asarray((depth_m < tow_depths_m.min() - margin) | (depth_m > tow_depths_m.max() + margin))


def _without_the_trend(analysis: Analysis, area: AreaFigure) -> Rival | None:
    """If the trend with depth does not go on beyond the tows. None unless that matters."""
    if analysis.drift is None or is_by_zone(analysis):
        return None
    beyond = _beyond(area.depth_m, analysis.drift)
    if not beyond.any():
        return None
    without_drift = krige_as_one_field(analysis, area.nodes_km[beyond], None)
    return _rival(area, beyond, Estimate(float(np.maximum(without_drift.estimate, 0).mean()), 0))


def _rival(area: AreaFigure, unseen: Flags, density: Estimate, earlier_share: float | None = None) -> Rival | None:
    total = float(np.where(unseen, density.mean, area.density).mean()) * area.area_km2
    if abs(total - area.total.mean) <= _NOTABLE_ERRORS * area.total.se:
        return None
    share = float(unseen.mean())
    return Rival(Estimate(total, math.hypot(area.total.se, density.se * share * area.area_km2)), share, earlier_share)


def _mean_of(values: Floats) -> Estimate:
    return Estimate(float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values)))


def _by_positions(survey: Survey, *positions_km: Floats) -> tuple[object, ...]:
    return survey.fingerprint, *(hash(one.tobytes()) for one in positions_km)


@cached(LRUCache(200), key=_by_positions, condition=Condition())
def _coverage(survey: Survey, nodes_km: Floats, tows_km: Floats, earlier_km: Floats, /) -> _Coverage | None:
    """A node was missed if it lies in a wide circle with no tow, and its earlier station was not fished again.

    That rests on positions alone, so every variable shares it. None if no node lies in such a circle.
    """
    from scipy.spatial import KDTree

    spacing_km, centres_km = _gaps(survey, tows_km)
    in_gap = np.isfinite(KDTree(centres_km).query(nodes_km, distance_upper_bound=_GAP_RADIUS * spacing_km)[0])
    if not in_gap.any():
        return None
    tows = KDTree(tows_km)
    nearest_earlier = KDTree(earlier_km).query(nodes_km)[1]
    dropped = tows.query(earlier_km)[0] > _SAME_STATION * spacing_km
    return _Coverage(in_gap & dropped[nearest_earlier], tows.query(nodes_km)[1], nearest_earlier)


@cached(LRUCache(60), key=_by_positions, condition=Condition())
def _gaps(survey: Survey, tows_km: Floats, /) -> tuple[float, Floats]:
    """The spacing of the stations, and the centres of the wide circles that hold no tow."""
    from scipy.spatial import KDTree

    study_area = area_grids(survey, None).blocks[TOTAL]
    spacing_km = math.sqrt(study_area.area_km2 / len(tows_km))
    nearest_km = KDTree(tows_km).query(study_area.nodes_km, distance_upper_bound=_GAP_RADIUS * spacing_km)[0]
    return spacing_km, study_area.nodes_km[np.isinf(nearest_km)]
