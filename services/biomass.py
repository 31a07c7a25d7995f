"""Totals for the study area and its zones."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import shapely

from services.analysis import Analysis
from services.cache import remember
from services.data.survey import TOTAL
from services.engines.arrays import Floats
from services.engines.estimate import Estimate
from services.engines.kriging.block import krige_blocks
from services.engines.kriging.point import KrigedField, krige
from services.engines.variograms.fit import fit_variogram
from services.grids import area_grids
from services.variograms import Variogram, variogram_of

_RESOLVED_RANGE = 2.0  # Station spacings. Tows say little of any shorter range.
_NOTABLY_WIDER = 1.03


@dataclass(frozen=True)
class AreaTotal:
    """`tows` counts those inside the zone. For the study area it counts all, since all inform it."""

    estimate: Estimate
    area_km2: float
    tows: int


@dataclass(frozen=True)
class Assessment:
    year: int
    variogram: Variogram
    areas: dict[str, AreaTotal]
    warnings: tuple[str, ...]

    @property
    def total(self) -> Estimate:
        return self.areas[TOTAL].estimate


def assess(analysis: Analysis) -> Assessment:
    """Each total is the mean of point kriging over the area, and its standard error that of block kriging."""
    return remember(analysis.key("assessment"), lambda: _assess(analysis))


def assess_series(analysis: Analysis, *, last_year: float = math.inf) -> dict[int, Assessment]:
    """Every comparable year. A missing year is absent, not zero."""
    years = [year for year in analysis.survey.series_years if year <= last_year]
    with ThreadPoolExecutor(2) as pool:  # One year's Python runs while another's kernels do.
        return dict(zip(years, pool.map(assess, map(analysis.in_year, years)), strict=True))


def krige_at(analysis: Analysis, nodes_km: Floats, depth_m: Floats) -> KrigedField:
    return krige(
        analysis.tows.positions_km,
        analysis.densities,
        nodes_km,
        variogram_of(analysis).model,
        drift=analysis.drift,
        node_drift=None if analysis.drift is None else depth_m,
    )


def _assess(analysis: Analysis) -> Assessment:
    survey, tows = analysis.survey, analysis.tows
    variogram, grids = variogram_of(analysis), area_grids(survey)
    field = krige_at(analysis, grids.nodes_km, grids.depth_m)
    density = np.maximum(field.estimate, 0)
    block_means = krige_blocks(tows.positions_km, analysis.densities, list(grids.blocks.values()), variogram.model)

    areas = {}
    for (name, block), block_mean in zip(grids.blocks.items(), block_means, strict=True):
        estimate = Estimate(float(density[grids.members[name]].mean()) * block.area_km2, block_mean.se * block.area_km2)
        inside = len(tows.ids) if name == TOTAL else int(shapely.contains_xy(survey.areas[name], *tows.degrees.T).sum())
        areas[name] = AreaTotal(estimate, block.area_km2, inside)
    warnings = (*coverage_warning(analysis), *_nugget_warning(analysis, variogram, areas[TOTAL]), *field.warnings)
    return Assessment(analysis.year, variogram, areas, warnings)


def coverage_warning(analysis: Analysis) -> list[str]:
    start = analysis.survey.stock.series_start
    if analysis.year >= start:
        return []
    return [
        f"Before {start} the survey covered too little of the study area. The {analysis.year} totals reach far "
        "beyond the tows, and should not be used for advice."
    ]


def _nugget_warning(analysis: Analysis, variogram: Variogram, total: AreaTotal) -> list[str]:
    """A range near the station spacing trades against the nugget, and the less nugget, the narrower the interval."""
    resolved_km = _RESOLVED_RANGE * math.sqrt(total.area_km2 / total.tows)
    if variogram.model.is_flat or variogram.model.range_km >= resolved_km:
        return []
    rival = fit_variogram(variogram.empirical, shortest_range_km=resolved_km)
    block = area_grids(analysis.survey).blocks[TOTAL]
    rival_se = krige_blocks(analysis.tows.positions_km, analysis.densities, [block], rival)[0].se * total.area_km2
    if rival_se < _NOTABLY_WIDER * total.estimate.se:
        return []
    return [
        f"The {analysis.year} tows cannot tell a nugget from a short range ({variogram.model.range_km:.0f} km). "
        f"A longer range would widen the interval by {rival_se / total.estimate.se - 1:.0%}, so it may be too narrow."
    ]
