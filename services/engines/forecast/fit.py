"""The whole forecast: recruitment, then survival, each refitted with more effort if its first fit falls short."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from services.engines.arrays import Floats
from services.engines.errors import NoEstimateError
from services.engines.forecast import recruitment, survival
from services.engines.forecast.recruitment import RecruitmentFit
from services.engines.forecast.sampler import Diagnostics, Effort
from services.engines.forecast.series import StockSeries
from services.engines.forecast.survival import SurvivalFit
from services.engines.message import Message

SEED = 2013
FEWEST_YEARS = 6  # Five steps between years: what the recent mean of survival needs.
TONNES = 1e3  # In one unit of the series.
WANTED_EFFECTIVE_DRAWS = 1000

_RECRUITMENT_EFFORTS = (Effort(1600, 400, 0.9), Effort(4000, 1000, 0.97))
_SURVIVAL_EFFORTS = (Effort(3000, 500, 0.95), Effort(10_000, 1000, 0.995))

Fit = TypeVar("Fit", RecruitmentFit, SurvivalFit)


@dataclass(frozen=True)
class StageSummary:
    """The posterior of one stage (0 is the oldest) in one year, in the units of the series."""

    year: int
    stage: int
    mean: float
    sd: float
    low: float
    median: float
    high: float


@dataclass(frozen=True)
class ForecastFit:
    """`recruits_ahead` holds draws (draws, years ahead). `survival` is None when too few landings are known."""

    last_year: int
    stages: tuple[StageSummary, ...]
    recruits_ahead: Floats
    survival: SurvivalFit | None
    diagnostics: Diagnostics


def require_enough_years(series: StockSeries) -> None:
    years = int((series.log_stages()[1] > 0).all(axis=1).sum())
    if years < FEWEST_YEARS:
        raise NoEstimateError(
            Message(
                "Too few years to forecast: it takes {fewest} comparable surveys, and by {year} there were {count}.",
                fewest=FEWEST_YEARS,
                year=series.last_year,
                count=years,
            )
        )


def fit_forecast(series: StockSeries, seed: int = SEED) -> ForecastFit:
    """The same series and seed always give the same draws."""
    require_enough_years(series)
    recruited = _with_enough_effort(
        lambda effort: recruitment.fit_recruitment(series, effort, seed), _RECRUITMENT_EFFORTS
    )
    start = series.first_year - recruited.first_year
    recruits, recruits_ahead = np.split(recruited.stages[:, start:, 0], [series.years], axis=1)
    survived, diagnostics = None, recruited.diagnostics
    if (~np.isnan(series.landings[1:]) & (series.residual_sd[1:] > 0)).sum() >= FEWEST_YEARS - 1:
        survived = _with_enough_effort(
            lambda effort: survival.fit_survival(series, recruits, effort, seed), _SURVIVAL_EFFORTS
        )
        diagnostics += survived.diagnostics
    return ForecastFit(series.last_year, _summarise(recruited), recruits_ahead.copy(), survived, diagnostics)


def compile_models(stages: int) -> None:
    """Spend the seconds that the first fit in a process would."""
    recruitment.compiled_model(stages)
    survival.compiled_model(survival.YEARS_PER_COMPILATION)


def _with_enough_effort(fit: Callable[[Effort], Fit], efforts: tuple[Effort, ...]) -> Fit:
    """The last fit is returned whatever its diagnostics, which go with it."""
    for effort in efforts:
        fitted = fit(effort)
        if not fitted.diagnostics.faults and fitted.diagnostics.fewest_effective_draws >= WANTED_EFFECTIVE_DRAWS:
            break
    return fitted


def _summarise(fit: RecruitmentFit) -> tuple[StageSummary, ...]:
    statistics = np.array(
        [fit.stages.mean(axis=0), fit.stages.std(axis=0), *np.quantile(fit.stages, (0.025, 0.5, 0.975), axis=0)]
    )
    return tuple(
        StageSummary(fit.first_year + year, stage, *statistics[:, year, stage].tolist())
        for year, stage in np.argwhere(~np.isnan(statistics[0])).tolist()
    )
