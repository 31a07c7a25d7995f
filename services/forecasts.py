"""The recruitment forecast as of a survey year, from what was known then."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Literal

import numpy as np

from services.analysis import Analysis
from services.biomass import assess_series
from services.cache import cache_key, remember
from services.data import published
from services.data.stock import Stock
from services.data.survey import year_spans
from services.engines.arrays import Floats
from services.engines.errors import NoEstimateError, OpilioError
from services.engines.estimate import Estimate
from services.engines.forecast.fit import TONNES, ForecastFit, StageSummary, fit_forecast, require_enough_years
from services.engines.forecast.series import StockSeries
from services.jobs import Report

Inputs = Literal["survey", "published"]

_MODEL_UNITS = {"t": TONNES, "individuals": 1e6}


@dataclass(frozen=True)
class Forecast:
    """`observed` and `stages` go by variable, in tonnes or individuals."""

    fit: ForecastFit
    observed: dict[str, dict[int, Estimate]]
    stages: dict[str, list[StageSummary]]
    warnings: tuple[str, ...]


def forecast(
    analysis: Analysis,
    inputs: Inputs,
    *,
    report: Report = lambda _: None,
    fit: Callable[[StockSeries], ForecastFit] = fit_forecast,
) -> Forecast:
    """`report` hears of each slow step. `fit` lets the sampling happen in another process."""

    def compute() -> Forecast:
        stock = analysis.survey.stock
        observed, landings_t = _published(analysis) if inputs == "published" else _kriged(analysis, report)
        series = _series(stock, observed, landings_t, analysis.year)
        require_enough_years(series)
        report("Fitting the forecast")
        # Keyed on the series, so that scenarios which differ in nothing that reaches it share one fit.
        content = {name: np.asarray(values).tolist() for name, values in asdict(series).items()}
        fitted = remember(cache_key("forecast fit", content), lambda: fit(series))
        return Forecast(fitted, observed, _stages_in_own_units(stock, fitted), _warnings(series, fitted))

    return remember(forecast_key(analysis, inputs), compute)


def forecast_key(analysis: Analysis, inputs: Inputs) -> str:
    if inputs == "published":
        return cache_key("published forecast", analysis.year)
    left_out = sorted(str(tow) for tow in analysis.left_out if tow.year <= analysis.year)
    hand_set = [analysis.variable.name, analysis.hand_set] if analysis.hand_set else None
    return analysis.of_variable(analysis.survey.stock.fishable).key("forecast", left_out, hand_set)


def require_published(year: int) -> None:
    years = sorted(published.assessed_landings_t())
    if year not in years:
        raise OpilioError(
            f"The published series has no year {year}. Choose from {year_spans(years)}, or use the survey's own."
        )


def _published(analysis: Analysis) -> tuple[dict[str, dict[int, Estimate]], Mapping[int, float]]:
    require_published(analysis.year)
    stock = analysis.survey.stock
    observed = {
        name: {year: estimate for year, estimate in published.assessed_stage(name).items() if year <= analysis.year}
        for name in (*stock.stages, stock.residual)
    }
    return observed, published.assessed_landings_t()


def _kriged(analysis: Analysis, report: Report) -> tuple[dict[str, dict[int, Estimate]], Mapping[int, float]]:
    survey = analysis.survey
    survey.tows_of(analysis.year)
    if analysis.year < survey.stock.series_start:
        raise NoEstimateError(f"Too few years to forecast: comparable surveys start in {survey.stock.series_start}.")
    names = (*survey.stock.stages, survey.stock.residual)
    observed = {}
    for step, name in enumerate(names, start=1):
        report(f"Kriging the forecast's series, {step} of {len(names)}")
        by_year = assess_series(analysis.of_variable(name), last_year=analysis.year)
        observed[name] = {year: assessment.total for year, assessment in by_year.items()}
    return observed, survey.landings_t


def _series(
    stock: Stock, observed: dict[str, dict[int, Estimate]], landings_t: Mapping[int, float], last: int
) -> StockSeries:
    years = range(min(observed[stock.residual]), last + 1)

    def column(name: str, part: str) -> Floats:
        values = [getattr(observed[name][year], part) if year in observed[name] else np.nan for year in years]
        return np.array(values) / _MODEL_UNITS[stock.variable(name).unit]

    return StockSeries(
        first_year=years[0],
        stage_mean=np.column_stack([column(name, "mean") for name in stock.stages]),
        stage_sd=np.column_stack([column(name, "se") for name in stock.stages]),
        residual_mean=column(stock.residual, "mean"),
        residual_sd=column(stock.residual, "se"),
        landings=np.array([landings_t.get(year, np.nan) for year in years]) / TONNES,
    )


def _stages_in_own_units(stock: Stock, fitted: ForecastFit) -> dict[str, list[StageSummary]]:
    stages: dict[str, list[StageSummary]] = {name: [] for name in stock.stages}
    for row in fitted.stages:
        name = stock.stages[row.stage]
        size = _MODEL_UNITS[stock.variable(name).unit]
        stages[name].append(
            replace(row, **{part: getattr(row, part) * size for part in ("mean", "sd", "low", "median", "high")})
        )
    return stages


def _warnings(series: StockSeries, fitted: ForecastFit) -> tuple[str, ...]:
    found = []
    if faults := fitted.diagnostics.faults:
        found.append(
            f"The forecast did not converge ({'; '.join(faults)}). Do not rely on it, or on the risks that use it."
        )
    years = np.arange(series.first_year, series.last_year + 1)
    if gaps := years[np.isnan(series.residual_mean)].tolist():
        found.append(f"The forecast has no survey for {year_spans(gaps)}, and bridges the gap.")
    if fitted.survival and (unknown := years[1:][np.isnan(series.landings[1:])].tolist()):
        found.append(f"Landings are unknown for {year_spans(unknown)}, so survival rests on the other years.")
    return tuple(found)
