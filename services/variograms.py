"""The variogram of an analysis."""

from dataclasses import dataclass

import numpy as np

from services.analysis import Analysis
from services.cache import remember
from services.data.stock import TowKey
from services.engines.arrays import Flags
from services.engines.errors import NoEstimateError
from services.engines.variograms.empirical import EmpiricalVariogram, empirical_variogram, pool_years, with_all_pairs
from services.engines.variograms.fit import fit_variogram
from services.engines.variograms.model import VariogramModel

LAGS = 25


@dataclass(frozen=True)
class Variogram:
    empirical: EmpiricalVariogram
    model: VariogramModel
    years: tuple[int, ...]


def variogram_of(analysis: Analysis) -> Variogram:
    return remember(analysis.key("variogram"), lambda: _fit(analysis), on_disk=False)


def kept_in_variogram(analysis: Analysis) -> Flags:
    return np.array([TowKey(analysis.year, tow_id) not in analysis.left_out for tow_id in analysis.tows.ids])


def annual_variogram(analysis: Analysis) -> EmpiricalVariogram:
    def compute() -> EmpiricalVariogram:
        kept = kept_in_variogram(analysis)
        return empirical_variogram(
            analysis.tows.positions_km[kept], analysis.densities[kept], lag_km=analysis.survey.stock.lag_km, lags=LAGS
        )

    return remember(analysis.by_method(window=1).key("annual variogram"), compute, on_disk=False)


def _fit(analysis: Analysis) -> Variogram:
    by_year = {analysis.year: annual_variogram(analysis)}
    for year in analysis.window_years[1:]:
        try:
            by_year[year] = annual_variogram(analysis.in_year(year))
        except NoEstimateError:
            continue
    annual = list(by_year.values())
    pooled = pool_years(annual)
    if analysis.method.pair_counts == "all":
        pooled = with_all_pairs(pooled, annual)
    return Variogram(pooled, fit_variogram(pooled), tuple(sorted(by_year)))
