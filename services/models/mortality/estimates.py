"""Natural mortality by three models and three methods."""

from dataclasses import dataclass

import numpy as np

from services.data.published.models import legal_males, sublegal_males
from services.data.survey import year_spans
from services.engines.errors import NoEstimateError, require_choice
from services.engines.estimate import Interval
from services.engines.message import Message, joined
from services.engines.mortality.balance import Balance
from services.engines.mortality.bayes import Posterior, fit_posterior
from services.engines.mortality.regression import least_squares, simulation
from services.forecast.recruits import series_key
from services.models.mortality.balances import own_balances
from services.runtime.cache import cache_key, remember
from services.runtime.jobs import Report
from services.scenario.advice_choices import Inputs
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario

METHODS = {"least_squares": Message("least squares"), "simulation": Message("simulation"), "bayes": Message("Bayesian")}
SUBLEGAL = "sublegal_"


@dataclass(frozen=True)
class Mortality:
    """`estimates` go by method, model and parameter. `balances` and `posteriors` go by model."""

    estimates: dict[tuple[str, str, str], Interval]
    balances: dict[str, Balance]
    posteriors: dict[str, Posterior]
    warnings: tuple[str, ...]


def scenario_of_mortality(scenario: Scenario) -> Scenario:
    """The scenario on mortality's own inputs. The paper's tables have their own years, whatever the scenario's is."""
    inputs = scenario.inputs_of_mortality
    if inputs == "published" and scenario.inputs != inputs:
        return Scenario(survey=scenario.survey, inputs=inputs, sampler=scenario.sampler)
    return scenario.but(inputs=inputs)


def mortality_key(analysis: Analysis, inputs: Inputs) -> str:
    require_choice(Message("inputs"), inputs, ("survey", "published"))
    return cache_key("mortality", inputs == "survey" and series_key(analysis, inputs))


def mortality(analysis: Analysis, inputs: Inputs, report: Report = lambda _: None) -> Mortality:
    return remember(mortality_key(analysis, inputs), lambda: _mortality(analysis, inputs, report))


def _mortality(analysis: Analysis, inputs: Inputs, report: Report) -> Mortality:
    whole, regions = (
        own_balances(analysis, report) if inputs == "survey" else (legal_males("gulf"), legal_males("west", "east"))
    )
    balances = {"I": whole, "II": whole} | ({"III": regions} if regions else {})
    warnings: list[str] = (
        [] if regions else [Message("Model III is left out: it takes two regions, each with its landings.")]
    )
    fits = {}
    posteriors = {}
    for model, balance in balances.items():
        try:
            fits["least_squares", model] = least_squares(balance, model)
        except NoEstimateError as error:
            if model == "I":
                raise
            warnings.append(error.message)
            continue
        report(Message("Fitting model {model}; the first must be compiled", model=model))
        posteriors[model] = fit_posterior(balance, model)
        fits |= {("simulation", model): simulation(balance, model), ("bayes", model): posteriors[model].estimates}
        if faults := posteriors[model].diagnostics.faults:
            warnings.append(
                Message(
                    "The Bayesian model {model} did not converge ({listed}). Do not rely on it.",
                    model=model,
                    listed=joined(faults),
                )
            )
    if inputs == "published":
        fits |= {("least_squares", SUBLEGAL + model): least_squares(sublegal_males(), model) for model in ("I", "II")}
    elif changes := np.intersect1d(analysis.stock.vessel_changes, whole.year + 1).tolist():
        warnings.append(
            Message(
                "The vessel changed in {years}. Any change in what it caught passes here for mortality.",
                years=year_spans(changes),
            )
        )
    estimates = {
        (method, model, name): interval
        for method, model in sorted(fits, key=lambda key: (key[1].startswith(SUBLEGAL), list(METHODS).index(key[0])))
        for name, interval in fits[method, model].items()
    }
    return Mortality(estimates, balances, posteriors, tuple(warnings))
