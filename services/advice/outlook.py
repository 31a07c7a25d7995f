"""The stock over the next four years, under a policy, and its path so far."""

from dataclasses import dataclass

from services.advice.risk_analysis import RiskAnalysis
from services.data.survey import TOTAL
from services.engines.estimate import Estimate
from services.engines.risk import dynamics
from services.engines.risk.dynamics import Policy, Season
from services.estimation.series import borrowed_years, landings_t, series_of
from services.models.spatiotemporal.index import spatiotemporal_index
from services.models.spatiotemporal.inputs import advice_inputs
from services.scenario.advice_choices import PLAN_QUOTAS, AdviceChoices
from services.scenario.analysis import Analysis


@dataclass(frozen=True)
class StockPath:
    """By survey year. `rates` is the next season's landings over that year's biomass, where the season is over.

    `borrowed` names the source of each year that is not the rest's.
    """

    biomass_t: dict[int, Estimate]
    residual_t: dict[int, Estimate]
    rates: dict[int, float]
    borrowed: dict[int, str]


def stock_path(analysis: Analysis, advice_choices: AdviceChoices) -> StockPath:
    biomass, residual = (
        series_of(analysis, name, advice_choices.inputs) for name in (analysis.stock.fishable, analysis.stock.residual)
    )
    if advice_choices.inputs == "survey" and (model := advice_inputs(analysis)):
        modelled = spatiotemporal_index(model).totals[TOTAL]
        biomass = biomass | {year: modelled[year] for year in model.years}
    landed = landings_t(analysis, advice_choices.inputs)
    rates = {
        year: landed[year + 1] / estimate.mean
        for year, estimate in biomass.items()
        if year < analysis.year and year + 1 in landed and estimate.mean > 0
    }
    return StockPath(biomass, residual, rates, borrowed_years(analysis, advice_choices.inputs))


def seasons_ahead(risk_analysis: RiskAnalysis, advice_choices: AdviceChoices) -> dict[int, Season]:
    """By fishing year. Empty without a forecast."""
    advice = risk_analysis.advice
    if risk_analysis.dynamics is None:
        return {}
    policy = _policy(risk_analysis, advice_choices)
    if advice_choices.policy != "quotas":
        policy = dynamics.rounded_down(policy, advice.step_t)
    seasons = risk_analysis.dynamics.project(advice.total, policy, advice.stock.reference_points, advice.survey_reads)
    return dict(enumerate(seasons, start=advice.fishing_year))


def _policy(risk_analysis: RiskAnalysis, advice_choices: AdviceChoices) -> Policy:
    if advice_choices.policy == "rate":
        return dynamics.by_rate(advice_choices.rate_percent / 100)
    if advice_choices.policy == "risk":
        advice = risk_analysis.advice
        return dynamics.by_risk(advice_choices.risk_percent / 100, advice.removal_rate, advice.total)
    if advice_choices.policy == "rule":
        return dynamics.by_rule(risk_analysis.advice.rule)
    quotas_t = [risk_analysis.advice.starting_quota_t]
    for name in PLAN_QUOTAS:
        quotas_t.append(quotas_t[-1] if (given := getattr(advice_choices, name)) is None else given)
    return dynamics.by_quotas(quotas_t[1:])
