"""The recruitment forecast as of a survey year, from what was known then."""

from collections.abc import Mapping
from copy import copy
from dataclasses import asdict, dataclass, replace
from threading import Lock

import numpy as np

from services.data.reading.conventions import STOCK_FILE
from services.data.stock import Stock
from services.data.survey import year_spans
from services.engines.errors import NoEstimateError
from services.engines.estimate import Estimate
from services.engines.forecast.fit import TONNES, fit_forecast, require_enough_years
from services.engines.forecast.posterior import ForecastFit, Sampler, StageSummary
from services.engines.forecast.series import StockSeries
from services.engines.message import Message, joined
from services.engines.numerics.arrays import Floats
from services.engines.numerics.parallel import map_on_cores
from services.estimation.series import borrowed_years, filled_years, landings_t, series_notes, series_of
from services.runtime.cache import cache_key, remember
from services.runtime.jobs import Report
from services.scenario.advice_choices import Inputs
from services.scenario.analysis import Analysis

_MODEL_UNITS = {"t": TONNES, "individuals": 1e6}
_TYPICAL_STAGE = 40
_FITTING = {
    "fast": Message("Fitting the forecast"),
    "pymc": Message("Compiling and fitting the forecast with PyMC, which can take a minute"),
}


@dataclass(frozen=True)
class Forecast:
    """`observed` and `stages` go by variable, in tonnes or individuals. The fit's biomass is in `unit_t` tonnes.

    `borrowed` names the source of each observed year that is not the rest's.
    """

    fit: ForecastFit
    observed: dict[str, dict[int, Estimate]]
    stages: dict[str, list[StageSummary]]
    borrowed: dict[int, str]
    warnings: tuple[str, ...]
    unit_t: float
    sampler: Sampler


def forecast(analysis: Analysis, inputs: Inputs, report: Report = lambda _: None) -> Forecast:
    """Fitted by the analysis's sampler. `report` hears of each slow step."""
    require_stages(analysis.stock)
    outcome = forecast_or_refusal(analysis, inputs, report)
    if isinstance(outcome, NoEstimateError):
        raise copy(outcome)  # The cached one would gather tracebacks.
    return outcome


def forecast_or_refusal(analysis: Analysis, inputs: Inputs, report: Report) -> Forecast | NoEstimateError:
    """Either is cached, so that once a job has run this, `forecast` has no work left to do."""

    def attempt() -> Forecast | NoEstimateError:
        try:
            return _forecast(analysis, inputs, report)
        except NoEstimateError as refusal:
            return copy(refusal)

    return remember(forecast_key(analysis, inputs), attempt)


def forecast_key(analysis: Analysis, inputs: Inputs) -> str:
    return cache_key(series_key(analysis, inputs), analysis.sampler)


def series_key(analysis: Analysis, inputs: Inputs) -> str:
    """Stands for the totals of every variable, in every year up to the analysis's."""
    besides = [sorted(analysis.without_years), analysis.official.added_by(analysis.year)]
    if inputs != "survey":
        return cache_key("forecast", inputs, analysis.year, besides)
    left_out = sorted(str(tow) for tow in analysis.left_out if tow.year <= analysis.year)
    hand_set = [analysis.variable.name, analysis.hand_set] if analysis.hand_set else None
    filled = filled_years(analysis)
    return analysis.of_variable(analysis.survey.stock.fishable).key("forecast", left_out, hand_set, besides, filled)


def require_stages(stock: Stock) -> None:
    if not stock.stages:
        raise NoEstimateError(
            Message(
                "A forecast takes the young stages that lead to the fishery, and the residual that a fishery leaves, "
                "named as stages and residual in stock.toml."
            ),
            choice=STOCK_FILE,
        )


def model_series(analysis: Analysis, inputs: Inputs) -> StockSeries:
    """What the forecast is fitted to, in the model's units."""
    observed = _observed(analysis, inputs, lambda _: None)
    return _series(observed, _unit_sizes(analysis.stock, observed), landings_t(analysis, inputs), analysis.year)


def _forecast(analysis: Analysis, inputs: Inputs, report: Report) -> Forecast:
    stock = analysis.survey.stock
    observed = _observed(analysis, inputs, report)
    sizes = _unit_sizes(stock, observed)
    series = _series(observed, sizes, landings_t(analysis, inputs), analysis.year)
    require_enough_years(series)
    report(_FITTING[analysis.sampler])
    # Keyed on the series, so that scenarios which differ in nothing that reaches it share one fit.
    content = {name: np.asarray(values).tolist() for name, values in asdict(series).items()}
    fitted = remember(
        cache_key("forecast fit", content, analysis.sampler), lambda: fit_forecast(series, sampler=analysis.sampler)
    )
    stages = _stages_in_own_units(stock, sizes, fitted)
    warnings = (*_warnings(analysis, observed, series, fitted), *series_notes(analysis, inputs, list(observed)))
    borrowed = borrowed_years(analysis, inputs)
    return Forecast(fitted, observed, stages, borrowed, warnings, sizes[stock.stages[0]], analysis.sampler)


def _observed(analysis: Analysis, inputs: Inputs, report: Report) -> dict[str, dict[int, Estimate]]:
    stock = analysis.stock
    if inputs == "survey" and analysis.year not in filled_years(analysis):
        analysis.survey.tows_of(analysis.year)
    if analysis.year < stock.series_start:
        raise NoEstimateError(
            Message("Too few years to forecast: comparable surveys start in {year}.", year=stock.series_start)
        )
    names = (*stock.stages, stock.residual or "")
    reporting = Lock()

    def series(name: str) -> dict[int, Estimate]:
        if inputs == "survey":
            with reporting:
                step = names.index(name) + 1
                report(Message("Kriging the forecast's series, {step} of {count}", step=step, count=len(names)))
        totals = series_of(analysis, name, inputs)
        if not any(estimate.mean > 0 for estimate in totals.values()):
            raise NoEstimateError(
                Message("No survey up to {year} has a total of {name} to forecast from.", year=analysis.year, name=name)
            )
        return totals

    # A left-out tow may change only one year of each variable, so the variables share the cores too.
    return dict(zip(names, map_on_cores(series, names), strict=True))


def _unit_sizes(stock: Stock, observed: dict[str, dict[int, Estimate]]) -> dict[str, float]:
    """The model's regressions and priors suit numbers of snow crab's size, so another stock's are scaled to that."""
    if stock.published:
        return {name: _MODEL_UNITS[stock.variable(name).unit] for name in observed}
    sizes = {
        name: float(np.mean([one.mean for one in by_year.values()])) / _TYPICAL_STAGE
        for name, by_year in observed.items()
    }
    return sizes | {list(observed)[-1]: sizes[stock.stages[0]]}


def _series(
    observed: dict[str, dict[int, Estimate]], sizes: dict[str, float], landed_t: Mapping[int, float], last: int
) -> StockSeries:
    *stages, residual = observed
    years = range(min(observed[residual]), last + 1)

    def column(name: str, part: str) -> Floats:
        values = [getattr(observed[name][year], part) if year in observed[name] else np.nan for year in years]
        return np.array(values) / sizes[name]

    return StockSeries(
        first_year=years[0],
        stage_mean=np.column_stack([column(name, "mean") for name in stages]),
        stage_sd=np.column_stack([column(name, "se") for name in stages]),
        residual_mean=column(residual, "mean"),
        residual_sd=column(residual, "se"),
        landings=np.array([landed_t.get(year, np.nan) for year in years]) / sizes[residual],
    )


def _stages_in_own_units(stock: Stock, sizes: dict[str, float], fitted: ForecastFit) -> dict[str, list[StageSummary]]:
    stages: dict[str, list[StageSummary]] = {name: [] for name in stock.stages}
    for row in fitted.stages:
        name = stock.stages[row.stage]
        size = sizes[name]
        stages[name].append(
            replace(row, **{part: getattr(row, part) * size for part in ("mean", "sd", "low", "median", "high")})
        )
    return stages


def _warnings(
    analysis: Analysis, observed: dict[str, dict[int, Estimate]], series: StockSeries, fitted: ForecastFit
) -> tuple[str, ...]:
    found: list[str] = []
    if faults := fitted.diagnostics.faults:
        listed = joined(faults)
        found.append(
            Message(
                "The forecast did not converge ({listed}). Do not rely on it, or on the risks that use it.",
                listed=listed,
            )
        )
    years = np.arange(series.first_year, series.last_year + 1)
    lacking = {year: [name for name in observed if year not in observed[name]] for year in years.tolist()}
    if gaps := [year for year, names in lacking.items() if len(names) == len(observed)]:
        found.append(Message("The forecast has no survey for {gaps}, and bridges the gap.", gaps=year_spans(gaps)))
    found += [
        Message(
            "For {year} the series lacks these, so the model infers them: {names}.",
            year=year,
            names=joined(analysis.stock.variable(name).label for name in names),
        )
        for year, names in lacking.items()
        if names and year not in gaps
    ]
    if fitted.survival and (unknown := years[1:][np.isnan(series.landings[1:])].tolist()):
        found.append(
            Message(
                "Landings are unknown for {unknown}, so survival rests on the other years.", unknown=year_spans(unknown)
            )
        )
    return tuple(found)
