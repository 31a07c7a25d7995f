"""Whole analyses, with nothing of them in the cache."""

from collections.abc import Iterator
from dataclasses import replace
from uuid import uuid4

from benchmarks.measure import Line, duration, median_seconds, seconds_for, within
from services.analysis import Analysis
from services.biomass import assess_series
from services.data.survey import Survey
from services.engines.forecast.fit import ForecastFit, compile_models, fit_forecast
from services.engines.forecast.series import StockSeries
from services.forecasts import forecast
from services.scenario import Scenario
from services.sensitivity import sensitivity


def analysis_lines(survey: Survey) -> Iterator[Line]:
    stock = survey.stock
    variables = (stock.fishable, "residual", *stock.stages)

    def all_series() -> None:
        analysis = _uncached(survey)
        for name in variables:
            assess_series(analysis.of_variable(name))

    work = f"{len(survey.series_years)} years × {len(variables)} variables × {len(survey.areas)} zones"
    yield within(work, median_seconds(all_series, 3), 5)

    fresh = _uncached(survey).in_year(2012)
    seconds = seconds_for(lambda: sensitivity(fresh))
    count = len(sensitivity(fresh).totals)
    yield within(
        "Sensitivity, 200 combinations", 200 * seconds / count, 20, f"all {count} of 2012 in {duration(seconds)}"
    )

    compile_models(len(stock.stages))
    for year in (2012, max(survey.tows)):
        yield _refit(_uncached(survey).in_year(year))


def _refit(analysis: Analysis) -> Line:
    times: list[float] = []

    def timed(series: StockSeries) -> ForecastFit:
        times.extend(seconds_for(lambda: fit_forecast(series)) for _ in range(3))
        return fit_forecast(series)

    draws = forecast(analysis, "survey", fit=timed).fit.diagnostics.fewest_effective_draws
    return within(f"Refit the {analysis.year} forecast", sorted(times)[1], 3, f"at least {draws:,.0f} effective draws")


def _uncached(survey: Survey) -> Analysis:
    return Analysis.of(replace(survey, fingerprint=uuid4().hex), Scenario())
