"""The one table of the choices that each analysis uses.

A command's flags, a page's banner, and the report's settings and command are all drawn from it.
tests/services/scenario/test_uses.py checks that a choice changes no analysis that does not list it.
"""

from collections.abc import Iterable

from services.scenario.advice_choices import PLAN_QUOTAS, QUOTA_CHOICES, REFERENCE_CHOICES, SERIES_CHOICES
from services.scenario.evaluation_choices import ASSUMPTIONS, OBJECTIVES
from services.scenario.scenario import METHOD_CHOICES, Scenario
from services.scenario.spatiotemporal_choices import MODEL_SETTINGS

_SPAN = ("from_year", "to_year")
_MODEL = (*MODEL_SETTINGS, "mesh")
_MODELLED_BIOMASS = ("biomass_from", "model_from_year", *_MODEL)
_FORECAST = (*SERIES_CHOICES, "sampler", *METHOD_CHOICES)
_RISKS_BY_KRIGING = (*REFERENCE_CHOICES, "survival", "survey_bias_percent", *_FORECAST)
_RISKS = (*_RISKS_BY_KRIGING, *_MODELLED_BIOMASS)
_OF_TOWS = tuple(name for name in _RISKS_BY_KRIGING if name != "inputs")
_OPTIONS = ("option", "tolerance_percent")
_POLICY = ("policy", "rate_percent", "risk_percent", *PLAN_QUOTAS)
_EVALUATION = ("procedure", "own_rule", "period", *ASSUMPTIONS, "most_limit_percent")
_RULES = (*_EVALUATION, *OBJECTIVES, "chosen", "shown_model")

# Every analysis also uses the survey and its year, and speaks a language.
USES: dict[str, tuple[str, ...]] = {
    "biomass": ("variable", *METHOD_CHOICES),
    "history": ("variable", "limit_t", "upper_t", *METHOD_CHOICES),
    "indicators": ("cold_below_c", *METHOD_CHOICES),
    "forecast": _FORECAST,
    "record": ("survival", *_FORECAST),
    "risk": (*QUOTA_CHOICES, *_RISKS),
    "options": (*_OPTIONS, *_RISKS),
    "outlook": (*_POLICY, *_RISKS),
    "evaluation": (*_EVALUATION, *_RISKS),
    "rules": (*_RULES, *_RISKS),
    "comparison": ("variable", *QUOTA_CHOICES, *_OF_TOWS),
    "sensitivity": (
        *("variable", *QUOTA_CHOICES, "pooling", "errors", "exclude"),
        *(name for name in _OF_TOWS if name not in METHOD_CHOICES),
    ),
    "coverage": ("strata", *_SPAN),
    "stratified": ("variable",),
    "spatiotemporal": ("variable", *_MODEL, *_SPAN, "variants"),
    "two-survey": ("second_survey", "dispersion", *_SPAN),
    "mortality": ("mortality_inputs", "inputs", *METHOD_CHOICES),
    "population": (
        *("sizes", "sex", *_SPAN, "variants", "record"),
        *("vessel_effect", "yearly_mortality", "maturity_growth", "fishery"),
    ),
    "report": tuple(dict.fromkeys((*QUOTA_CHOICES, *_RISKS, *_OPTIONS, *_POLICY, *_RULES, "cold_below_c"))),
}


def in_force(scenario: Scenario, analyses: Iterable[str]) -> tuple[str, ...]:
    """The choices that bear on these analyses in this scenario, where one choice can make another idle."""
    used: list[str] = []
    for analysis in analyses:
        idle = _idle(scenario, USES[analysis])
        used += [name for name in USES[analysis] if name not in idle]
    return tuple(dict.fromkeys(used))


def _idle(scenario: Scenario, uses: tuple[str, ...]) -> set[str]:
    idle: set[str] = set()
    inputs = scenario.inputs_of_mortality if "mortality_inputs" in uses else scenario.inputs
    if "inputs" in uses and inputs != "survey":  # A published series has no tows.
        idle |= {*METHOD_CHOICES, *_MODELLED_BIOMASS, "fill_gaps", "cold_below_c"}
    if "biomass_from" in uses and scenario.biomass_from == "kriging":
        idle |= {*_MODEL, "model_from_year"}
    by_policy = {"rate": ("rate_percent",), "risk": ("risk_percent",), "quotas": PLAN_QUOTAS}
    return idle | {name for policy, names in by_policy.items() if policy != scenario.policy for name in names}
