"""Quota options side by side, and the reverse question: the largest quota that an accepted risk allows."""

import math
from dataclasses import dataclass

from services.advice.quota import round_quota
from services.advice.risk_analysis import RiskAnalysis
from services.advice.shares import as_quota
from services.engines.message import Message
from services.engines.risk.dynamics import Fan
from services.scenario.advice_choices import AdviceChoices, read_options

_NAMES = {"none": Message("No fishing"), "rule": Message("Harvest rule"), "level": Message("Keep the biomass level")}


@dataclass(frozen=True)
class Option:
    """`kind` is as the link writes it. An option that has no quota says `why_not`."""

    kind: str
    name: str
    quota_t: float | None
    why_not: str = ""
    rate: float | None = None
    risks: tuple[float | None, ...] = (None, None, None)
    next_biomass_t: Fan | None = None


def options(risk_analysis: RiskAnalysis, advice_choices: AdviceChoices) -> list[Option]:
    return [_option(risk_analysis, kind, name) for kind, name in read_options(advice_choices.option)]


def largest_quotas(risk_analysis: RiskAnalysis, chance: float) -> dict[str, float | None]:
    """For each risk that is known. None where even no fishing is riskier, and infinite where no quota is that risky."""
    advice = risk_analysis.advice
    bounds = {
        "exploitation": advice.removal_rate * advice.total.quantile(chance),
        **{name: catches.largest_quota(chance) for name, catches in risk_analysis.critical_catches.items()},
    }
    return {
        name: bound if bound in (None, math.inf) else round_quota(bound or 0, advice.step_t)
        for name, bound in bounds.items()
    }


def _option(risk_analysis: RiskAnalysis, kind: str | float, name: str) -> Option:
    advice = risk_analysis.advice
    next_year = risk_analysis.next_year
    if isinstance(kind, str):
        quota_t, why_not = _standard_quota(risk_analysis, kind)
        name = name or _NAMES.get(kind) or Message("Landings of {year}", year=advice.survey_year)
    else:
        quota_t = kind
        why_not = ""
        kind = f"{kind:.10g}"
        name = name or Message("Your option")
    if quota_t is None:
        return Option(kind, name, None, why_not)
    biomass = next_year.biomass_t(quota_t) if next_year else None
    risks = tuple(risk_analysis.risks(quota_t))
    return Option(
        kind, name, quota_t, "", quota_t / advice.total.mean, risks, None if biomass is None else Fan.of(biomass)
    )


def _standard_quota(risk_analysis: RiskAnalysis, kind: str) -> tuple[float | None, str]:
    advice = risk_analysis.advice
    next_year = risk_analysis.next_year
    if kind == "landings":
        return advice.landings_t and as_quota(advice.landings_t), Message("not known")
    if kind == "rule" and advice.stock.harvest_rule is None:
        return None, Message("none is given")
    if kind != "level":
        return advice.quota_at(advice.rule_rate) if kind == "rule" else 0.0, ""
    if next_year is None or next_year.recruits_t is None:
        return None, Message("needs a forecast")
    if (quota_t := next_year.quota_that_leaves(advice.total.mean)) is not None:
        return round_quota(quota_t, advice.step_t), ""
    grows = next_year.recruits_t.mean() >= advice.total.mean
    return None, Message("it grows at any quota") if grows else Message("it falls even unfished")
