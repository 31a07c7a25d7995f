"""The whole forecast: recruitment, then survival, each refitted with more effort if its first fit falls short."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar

import numpy as np

from services.engines.errors import NoEstimateError
from services.engines.forecast.diagnostics import Diagnostics
from services.engines.forecast.posterior import ForecastFit, Sampler, StageSummary
from services.engines.forecast.series import StockSeries
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.engines.numerics.parallel import map_on_cores

SEED = 2013
FEWEST_YEARS = 6  # Five steps between years: what the recent mean of survival needs.
TONNES = 1e3  # In one unit of the series.
WANTED_EFFECTIVE_DRAWS = 1000


class _Diagnosed(Protocol):
    @property
    def diagnostics(self) -> Diagnostics: ...


Fit = TypeVar("Fit", bound=_Diagnosed)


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


def fit_forecast(series: StockSeries, seed: int = SEED, sampler: Sampler = "fast") -> ForecastFit:
    """The same series, seed and sampler always give the same draws."""
    from services.engines.forecast import recruitment, survival  # They load numba, which a cached fit does not need.

    require_enough_years(series)
    for_recruitment, for_survival = efforts(sampler, series.years)
    recruited = _with_enough_effort(lambda effort: recruitment.fit_recruitment(series, effort, seed), for_recruitment)
    recruits, recruits_ahead = (np.ascontiguousarray(part.T) for part in np.split(recruited.stages[0], [series.years]))
    survived = None
    diagnostics = recruited.diagnostics
    if (~np.isnan(series.landings[1:]) & (series.residual_sd[1:] > 0)).sum() >= FEWEST_YEARS - 1:
        survived = _with_enough_effort(
            lambda effort: survival.fit_survival(series, recruits, effort, seed), for_survival
        )
        diagnostics += survived.diagnostics
    stages = _summarise(recruited.stages, series.first_year)
    return ForecastFit(series.last_year, stages, recruits_ahead, survived, diagnostics, recruited.draws)


def efforts(sampler: Sampler, years: int) -> tuple[Sequence[Any], Sequence[Any]]:
    """A first try and a retry, for recruitment and then for survival."""
    from services.engines.forecast import metropolis, nuts

    if sampler == "pymc":
        return (
            (nuts.Effort(2000, 400, 0.9), nuts.Effort(4000, 1000, 0.97)),
            (nuts.Effort(3000, 500, 0.95), nuts.Effort(10_000, 1000, 0.995)),
        )
    # A short series has a harder posterior and a cheaper likelihood, so it gets more sweeps in the same time.
    sweeps = max(round(40 / (years + 4)), 1)
    return (
        (metropolis.Effort(2000, sweeps, 400), metropolis.Effort(2000, 8 * sweeps, 2000)),
        (metropolis.Effort(2000, max(sweeps // 2, 1), 400), metropolis.Effort(2000, 6 * sweeps, 2000)),
    )


def _with_enough_effort(fit: Callable[[Any], Fit], tries: Sequence[Any]) -> Fit:
    """The last fit is returned whatever its diagnostics, which go with it."""
    for effort in tries:
        fitted = fit(effort)
        if not fitted.diagnostics.faults and fitted.diagnostics.fewest_effective_draws >= WANTED_EFFECTIVE_DRAWS:
            break
    return fitted


def _summarise(stages: list[Floats], first_year: int) -> tuple[StageSummary, ...]:
    """By year, and then by stage."""

    def statistics_of(draws: Floats) -> Floats:
        ranks = np.round(np.array([0.025, 0.5, 0.975]) * (draws.shape[1] - 1)).astype(int)
        return np.column_stack([draws.mean(axis=1), draws.std(axis=1), np.sort(draws, axis=1)[:, ranks]])

    rows = []
    for stage, statistics in enumerate(map_on_cores(statistics_of, stages)):
        rows += [StageSummary(year, stage, *row) for year, row in enumerate(statistics.tolist(), first_year - stage)]
    return tuple(sorted(rows, key=lambda row: (row.year, row.stage)))
