"""The track record: each forecast made again at each past year, on what was known then, and scored on what came.

Forecasts of the residual and the biomass are given the landings that were really taken, so they are judged on survival
and recruits alone.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import takewhile
from statistics import fmean
from typing import cast, get_args

from services.data.published import assessments
from services.data.reading.conventions import STOCK_FILE
from services.data.survey import year_spans
from services.engines.errors import NoEstimateError, require_choice
from services.engines.estimate import Estimate
from services.engines.forecast.fit import FEWEST_YEARS
from services.engines.forecast.scoring import LEVELS, Judged, chance_of_so_few, judge, judge_lognormal
from services.engines.message import Message
from services.engines.numerics.arrays import Floats
from services.estimation.series import borrowed_years, landings_t, series_of
from services.forecast.recruits import Forecast, forecast, forecast_key, require_stages
from services.forecast.survival import dynamics_by, method_used, methods_for
from services.runtime.cache import cache_key, remember
from services.runtime.jobs import Report
from services.scenario.advice_choices import AdviceChoices, Inputs, Survival, Target
from services.scenario.analysis import Analysis

HORIZONS = (1, 2, 3)

_UNLIKELY = 0.05


@dataclass(frozen=True)
class Trial:
    """One forecast, made at `origin`. `naive` is "same as last year": the survey's figure at the origin.

    `by_dfo` is the forecast that DFO published at the time, if it did. `borrowed` names the observed figure's source,
    where that is not the rest's. A trial whose fit has not `converged` is listed, and never scored.
    """

    origin: int
    year: int
    forecast: Judged
    observed: Estimate
    naive: float
    converged: bool = True
    by_dfo: Judged | None = None
    borrowed: str | None = None

    @property
    def horizon(self) -> int:
        return self.year - self.origin


@dataclass(frozen=True)
class Score:
    """Errors are mean absolute ones, and `bias` is forecast less observed.

    `held` counts, for each of the LEVELS, the intervals that held the survey's figure, allowing for its own error.
    `unconverged` counts the trials that were left out because their fits did not converge.
    """

    trials: int
    error: float
    naive_error: float
    bias: float
    crps: float
    held: dict[float, int]
    unconverged: int = 0

    @property
    def mase(self) -> float:
        """Below 1 is better than "same as last year"."""
        return self.error / self.naive_error if self.naive_error else float("inf")

    @property
    def too_sure(self) -> bool:
        """Whether the 80% or 95% intervals held less often than chance would explain."""
        return any(chance_of_so_few(self.held[level], self.trials, level) < _UNLIKELY for level in LEVELS[1:])

    @property
    def too_wide(self) -> bool:
        """Whether the 50% intervals held more often than chance would explain."""
        return chance_of_so_few(self.trials - self.held[0.5], self.trials, 0.5) < _UNLIKELY


@dataclass(frozen=True)
class Hindcast:
    """What is asked for. The survival method has no bearing on recruits."""

    inputs: Inputs = "survey"
    of: Target = "recruits"
    survival: Survival = "model"
    since: int = 0
    horizons: tuple[int, ...] = HORIZONS

    @staticmethod
    def asked_by(advice_choices: AdviceChoices, of: str, since: int = 0) -> "Hindcast":
        require_choice(Message("quantity"), of, get_args(Target))
        return Hindcast(advice_choices.inputs, cast(Target, of), advice_choices.survival, since)


def hindcast(analysis: Analysis, asked: Hindcast, report: Report = lambda _: None) -> list[Trial]:
    """Every forecast that the surveys up to the analysis's year can judge. A supposed bias has no part in it."""
    unbiased = replace(analysis, survey_reads=1.0)
    return remember(hindcast_key(analysis, asked), lambda: _hindcast(unbiased, asked, report))


def hindcasts_by_survival(analysis: Analysis, asked: Hindcast, report: Report) -> dict[Survival, list[Trial]]:
    """The method that is asked for, and then each other one that has a record. Recruits have only one."""
    chosen = method_used(analysis.stock, asked.survival)
    found = {chosen: hindcast(analysis, replace(asked, survival=chosen), report)}
    for method in methods_for(analysis.stock) if asked.of != "recruits" else ():
        with suppress(NoEstimateError):
            found[method] = hindcast(analysis, replace(asked, survival=method), report)
    return found


def hindcast_key(analysis: Analysis, asked: Hindcast) -> str:
    survival = None if asked.of == "recruits" else asked.survival
    return cache_key("hindcast", forecast_key(analysis, asked.inputs), asked.of, survival, asked.since, asked.horizons)


def variable_of(analysis: Analysis, target: Target) -> str:
    stock = analysis.stock
    if target != "residual":
        require_stages(stock)
        return stock.stages[0] if target == "recruits" else stock.fishable
    if stock.residual is None:
        raise NoEstimateError(Message("That record takes a residual, named in stock.toml."), choice=STOCK_FILE)
    return stock.residual


def converged_trials(trials: Sequence[Trial]) -> list[Trial]:
    """Those that may be scored. Raises if there are none."""
    if not (converged := [trial for trial in trials if trial.converged]):
        raise NoEstimateError(Message("None of the past fits converged, so there is no track record."))
    return converged


def score(trials: Sequence[Trial]) -> Score:
    """Score the trials whose fits converged. Raises if none did."""
    made = len(trials)
    trials = converged_trials(trials)
    return Score(
        trials=len(trials),
        error=fmean(abs(trial.forecast.mean - trial.observed.mean) for trial in trials),
        naive_error=fmean(abs(trial.naive - trial.observed.mean) for trial in trials),
        bias=fmean(trial.forecast.mean - trial.observed.mean for trial in trials),
        crps=fmean(trial.forecast.crps for trial in trials),
        held={level: sum(trial.forecast.held(level) for trial in trials) for level in LEVELS},
        unconverged=made - len(trials),
    )


def score_by_horizon(trials: Sequence[Trial]) -> dict[int, Score]:
    groups = {horizon: [trial for trial in trials if trial.horizon == horizon] for horizon in HORIZONS}
    return {horizon: score(group) for horizon, group in groups.items() if any(one.converged for one in group)}


def beside_dfo(trials: Sequence[Trial]) -> tuple[Score, Score] | None:
    """Ours and DFO's, over the years for which DFO published a forecast."""
    if not (both := [trial for trial in trials if trial.by_dfo and trial.converged]):
        return None
    return score(both), score([replace(trial, forecast=trial.by_dfo) for trial in both if trial.by_dfo])


def record_warnings(trials: Sequence[Trial]) -> list[str]:
    warnings: list[str] = []
    if years := _distinct(trial.origin for trial in trials if not trial.converged):
        warnings.append(Message("Fits that did not converge are left out of the scores: {years}.", years=years))
    for source in dict.fromkeys(trial.borrowed for trial in trials if trial.borrowed):
        years = _distinct(trial.year for trial in trials if trial.borrowed == source)
        warnings.append(Message("Source of the figures of {years}: {source}.", years=years, source=source))
    return warnings


def _distinct(years: Iterable[int]) -> str:
    return year_spans(sorted(set(years)))


def _hindcast(analysis: Analysis, asked: Hindcast, report: Report) -> list[Trial]:
    observed = series_of(analysis, variable_of(analysis, asked.of), asked.inputs)
    origins = [
        year for year in list(observed)[FEWEST_YEARS - 1 :] if any(year + step in observed for step in asked.horizons)
    ]
    if not origins:
        raise NoEstimateError(
            Message("A track record takes at least {years} comparable surveys.", years=FEWEST_YEARS + 1)
        )
    if not (origins := [year for year in origins if year >= asked.since]):
        raise NoEstimateError(Message("No forecast from {year} on can be judged yet.", year=asked.since))

    real = analysis.stock.published and not (analysis.survey.simulated and asked.inputs == "survey")
    by_dfo = assessments.past_recruit_forecasts() if real and asked.of == "recruits" else {}
    borrowed = borrowed_years(analysis, asked.inputs)
    trials = []
    for done, origin in enumerate(origins):
        report(Message("Refitting as of {year}, {step} of {count}", year=origin, step=done + 1, count=len(origins)))
        then = analysis.in_year(origin)
        fitted = forecast(then, asked.inputs) if _needs_forecast(analysis, asked) else None
        for year, draws in enumerate(_draws_ahead(then, analysis, asked, fitted), start=origin + 1):
            if year in observed and year - origin in asked.horizons:
                theirs = by_dfo.get(year) if year == origin + 1 else None
                trial = Trial(
                    origin=origin,
                    year=year,
                    forecast=judge(draws, observed[year]),
                    observed=observed[year],
                    naive=observed[origin].mean,
                    converged=not (fitted and fitted.fit.diagnostics.faults),
                    by_dfo=judge_lognormal(theirs, observed[year]) if theirs else None,
                    borrowed=borrowed.get(year),
                )
                trials.append(trial)
    if not trials:
        raise NoEstimateError(Message("No past year has the landings that such a forecast takes."))
    converged_trials(trials)
    return trials


def _needs_forecast(analysis: Analysis, asked: Hindcast) -> bool:
    """Next year's residual, by a mean of ratios, rests on no recruits."""
    by_ratios = asked.of == "residual" and asked.survival != "model" and asked.horizons == (1,)
    return bool(analysis.stock.stages) and not by_ratios


def _draws_ahead(then: Analysis, now: Analysis, asked: Hindcast, fitted: Forecast | None) -> list[Floats]:
    """For each year after the origin, as far as the forecast and the known landings reach."""
    if asked.of == "recruits":
        return list(fitted.unit_t * fitted.fit.recruits_ahead.T) if fitted else []
    dynamics, _ = dynamics_by(method_used(then.stock, asked.survival), then, asked.inputs, fitted)
    biomass = series_of(then, then.stock.fishable, asked.inputs, since=then.year).get(then.year)
    if dynamics is None or biomass is None:
        return []
    landed = landings_t(now, asked.inputs)
    seasons = takewhile(landed.__contains__, range(then.year + 1, then.year + 1 + max(asked.horizons)))
    surveys = dynamics.after_landings(biomass, [landed[year] for year in seasons])
    if asked.of == "residual":
        return [residual for residual, _ in surveys]
    return [whole for _, whole in surveys if whole is not None]
