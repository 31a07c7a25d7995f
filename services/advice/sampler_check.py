"""One forecast by the fast sampler and by PyMC, and whether the two agree within simulation error."""

import math
from dataclasses import dataclass

import numpy as np

from services.advice.quota import advise, why_no_advice
from services.advice.risk_analysis import RISKS, RiskAnalysis, analyse_risks
from services.data.survey import TOTAL
from services.engines.forecast.diagnostics import Diagnostics
from services.engines.numerics.arrays import Floats
from services.engines.risk.chances import CriticalCatches, NextYear
from services.forecast.recruits import Forecast, forecast
from services.scenario.advice_choices import AdviceChoices
from services.scenario.analysis import Analysis

# Some twenty figures are compared at once, so that two standard errors would raise a false alarm most of the time.
MOST_STANDARD_ERRORS = 4
_BATCHES = 20


@dataclass(frozen=True)
class Simulated:
    """A mean of draws, with its Monte Carlo standard error."""

    mean: float
    se: float


@dataclass(frozen=True)
class Pair:
    """One figure by both samplers."""

    fast: Simulated
    pymc: Simulated

    @property
    def difference(self) -> float:
        return self.fast.mean - self.pymc.mean

    @property
    def allowed(self) -> float:
        """The largest difference that simulation error explains."""
        return MOST_STANDARD_ERRORS * math.hypot(self.fast.se, self.pymc.se)

    @property
    def agrees(self) -> bool:
        return abs(self.difference) <= self.allowed


@dataclass(frozen=True)
class SamplerCheck:
    """`parameters` go by name, `recruits_t` by year, and `risks`, which are those of `quota_t`, by name in RISKS."""

    parameters: dict[str, Pair]
    recruits_t: dict[int, Pair]
    risks: dict[str, Pair]
    quota_t: float | None
    fast: Diagnostics
    pymc: Diagnostics

    @property
    def pairs(self) -> list[Pair]:
        return [*self.parameters.values(), *self.recruits_t.values(), *self.risks.values()]


def check_samplers(analysis: Analysis, advice_choices: AdviceChoices) -> SamplerCheck:
    """Both samplers fit the same series, whichever of them the analysis names."""
    by_fast = analysis.by_sampler("fast")
    by_pymc = analysis.by_sampler("pymc")
    fast = forecast(by_fast, advice_choices.inputs)
    pymc = forecast(by_pymc, advice_choices.inputs)
    quota_t = None
    risks = {}
    if why_no_advice(analysis.stock) is None:
        advice = advise(analysis, advice_choices.inputs)
        quota_t = advice.share_out(advice_choices.quota, advice_choices.zone_quota, advice_choices.zone_share)[TOTAL]
        fast_risks = simulated_risks(analyse_risks(advice, by_fast, advice_choices), quota_t)
        pymc_risks = simulated_risks(analyse_risks(advice, by_pymc, advice_choices), quota_t)
        risks = {name: Pair(fast_risks[name], pymc_risks[name]) for name in RISKS if name in fast_risks}
    fast_parameters = _parameters(fast)
    pymc_parameters = _parameters(pymc)
    fast_recruits = _recruits_t(fast)
    pymc_recruits = _recruits_t(pymc)
    return SamplerCheck(
        parameters={name: Pair(fast_parameters[name], pymc_parameters[name]) for name in fast_parameters},
        recruits_t={year: Pair(fast_recruits[year], pymc_recruits[year]) for year in fast_recruits},
        risks=risks,
        quota_t=quota_t,
        fast=fast.fit.diagnostics,
        pymc=pymc.fit.diagnostics,
    )


def batch_mean(draws: Floats) -> Simulated:
    """The mean of draws in the order sampled.

    Neighbours in a chain are alike, but the means of long batches are nearly independent, so that
    se = sd(batch means) / √batches.
    """
    means = [batch.mean() for batch in np.array_split(draws, _BATCHES)]
    return Simulated(float(draws.mean()), float(np.std(means, ddof=1)) / math.sqrt(_BATCHES))


def simulated_risks(risk_analysis: RiskAnalysis, quota_t: float) -> dict[str, Simulated]:
    """Each risk, with the standard error of its batch means. The exploitation risk is exact, and has none."""
    risks = {"exploitation": Simulated(risk_analysis.advice.exploitation_risk(TOTAL, quota_t), 0.0)}
    next_year = risk_analysis.next_year
    if not (next_year and risk_analysis.forecast and risk_analysis.advice.levels_t) or next_year.recruits_t is None:
        return risks
    limit_t, upper_t = risk_analysis.advice.levels_t
    # The simulation reuses the posterior's draws in turn. A batch is all that comes of one stretch of them.
    posterior_draws = len(risk_analysis.forecast.fit.recruits_ahead)
    posterior_draw = np.arange(len(next_year.survivors_t)) % posterior_draws
    batch_of_draw = posterior_draw * _BATCHES // posterior_draws
    batches = [
        NextYear(next_year.survivors_t[batch_of_draw == batch], next_year.recruits_t[batch_of_draw == batch])
        for batch in range(_BATCHES)
    ]
    by_batch: dict[str, list[CriticalCatches | None]] = {
        "limit": [batch.above_limit(limit_t) for batch in batches],
        "upper": [batch.above_upper(upper_t) for batch in batches],
    }
    for name, critical_catches_of in by_batch.items():
        chances = np.array(
            [critical_catches.risk(quota_t) for critical_catches in critical_catches_of if critical_catches]
        )
        risks[name] = Simulated(float(risk_analysis.critical_catches[name].risk(quota_t)), batch_mean(chances).se)
    return risks


def _parameters(result: Forecast) -> dict[str, Simulated]:
    """se = posterior sd / √effective draws."""
    return {
        parameter.name: Simulated(parameter.mean, parameter.sd / math.sqrt(parameter.effective_draws))
        for parameter in result.fit.diagnostics.parameters
    }


def _recruits_t(result: Forecast) -> dict[int, Simulated]:
    draws_t: Floats = result.unit_t * result.fit.recruits_ahead
    next_year = result.fit.last_year + 1
    return {
        next_year + risk_analysis: batch_mean(draws_t[:, risk_analysis]) for risk_analysis in range(draws_t.shape[1])
    }
