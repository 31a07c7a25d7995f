"""Whole analyses, with nothing of them in the cache."""

from collections.abc import Iterator
from dataclasses import replace
from uuid import uuid4

from benchmarks.measure import Line, duration, median_seconds, seconds_for, within
from services.advice.quota import advise
from services.advice.risk_analysis import analyse_risks
from services.data.survey import Survey
from services.engines.forecast.fit import fit_forecast
from services.estimation.biomass import assess_series
from services.estimation.searches import shared_neighbours
from services.evaluation.comparison import compare
from services.evaluation.findings import evaluate_rules
from services.evaluation.trial import set_up_trial
from services.forecast.hindcast import Hindcast, hindcast
from services.forecast.recruits import model_series
from services.indicators.screen import indicator_screen
from services.scenario.advice_choices import Inputs
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario
from services.variograms.risk_sensitivity import risk_sensitivity
from services.variograms.sensitivity import sensitivity


def analysis_lines(survey: Survey) -> Iterator[Line]:
    stock = survey.stock
    variables = (stock.fishable, "residual", *stock.stages)

    def all_series() -> None:
        analysis = _uncached(survey)
        for name in variables:
            assess_series(analysis.of_variable(name))

    work = f"{len(survey.series_years)} years × {len(variables)} variables × {len(survey.areas)} zones"
    yield within(work, median_seconds(all_series, 3), 3)

    seconds = median_seconds(lambda: indicator_screen(_uncached(survey), Scenario()), 3)
    yield within("The screen of indicators", seconds, 5)

    latest = _uncached(survey)
    yield _rules(latest)
    yield _refit("our series to 2024", latest, "survey")
    yield _refit("the published series", latest.in_year(2012), "published")
    yield _refit("eight years of it", latest.in_year(2004), "published")

    fresh = _uncached(survey)
    yield within("The whole hindcast, kriging included", seconds_for(lambda: hindcast(fresh, Hindcast())), 10)

    fresh = _uncached(survey).in_year(2012)
    seconds = seconds_for(lambda: sensitivity(fresh))
    count = len(sensitivity(fresh).totals)
    to_risks = seconds_for(lambda: risk_sensitivity(fresh, Scenario()))
    beside = f"all {count} of 2012 in {duration(seconds)}, and their three risks in {duration(to_risks)} more"
    yield within("Sensitivity, 200 combinations", 200 * seconds / count, 20, beside)


def _rules(analysis: Analysis) -> Line:
    risk_analysis = analyse_risks(advise(analysis, "survey"), analysis, Scenario())
    # With the yardstick of perfect knowledge, these make eight.
    choices = Scenario(
        procedure=("none", "rule", "rule,cap:15", "rule,floor:9000", "rate:20", "rate:35", "catch:20000")
    )
    seconds = median_seconds(lambda: compare(set_up_trial(risk_analysis, analysis, choices), choices), 5)
    whole = median_seconds(lambda: evaluate_rules(risk_analysis, analysis, choices), 5)
    beside = f"with the reverse question and the replay, {duration(whole)}"
    return within("6 operating models × 8 procedures × 1,000 runs × 30 years", seconds, 1, beside)


def _refit(name: str, analysis: Analysis, inputs: Inputs) -> Line:
    series = model_series(analysis, inputs)
    draws = fit_forecast(series).diagnostics.fewest_effective_draws
    seconds = median_seconds(lambda: fit_forecast(series), 7)
    return within(f"Refit the forecast: {name}", seconds, 0.3, f"at least {draws:,.0f} effective draws")


def _uncached(survey: Survey) -> Analysis:
    shared_neighbours.cache_clear()  # They go by positions, whatever the survey is called.
    return Analysis.of(replace(survey, fingerprint=uuid4().hex), Scenario())
