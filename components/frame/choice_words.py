"""The name of every choice and of its options, for controls, banners and tables alike."""

from collections.abc import Iterable, Mapping
from typing import Any

from components.widgets.formats import set_rate
from services.data.survey import Survey
from services.engines.message import Message
from services.estimation.grids import area_grids
from services.evaluation.trial import MODEL_NAMES
from services.forecast.survival import SURVIVAL_NAMES
from services.language import number, say, tr
from services.scenario.advice_choices import PLAN_QUOTAS, rule_corners
from services.scenario.kriging_choices import HAND_SET

LABELS = {
    "window": Message("Years in the variogram"),
    "year_weights": Message("Year weights"),
    "year_mean": Message("Mean over years"),
    "lag_km": Message("Lag width, km"),
    "lags": Message("Number of lags"),
    "centre_lags": Message("Centred lags"),
    "estimator": Message("Estimator"),
    "model": Message("Model"),
    "fit_weights": Message("Fit weights"),
    "pair_counts": Message("Pairs counted"),
    "skip_first_lag": Message("No weight on the first lag"),
    "nugget": Message("Nugget"),
    "partial_sill": Message("Partial sill"),
    "range_km": Message("Range, km"),
    "slope_per_km": Message("Slope per km"),
    "method": Message("Drift"),
    "sectors": Message("Sectors"),
    "neighbours": Message("Tows per sector"),
    "radius_km": Message("Search radius, km"),
    "grid_km": Message("Grid step, km"),
    "pooling": Message("Pooling"),
    "errors": Message("Standard errors"),
    "keep_outliers": Message("Keep the known outlier"),
    "exclude": Message("Left out of the variogram"),
    "survey": Message("Survey"),
    "year": Message("Survey year"),
    "variable": Message("Variable"),
    "language": Message("Language"),
    "inputs": Message("Series"),
    "fill_gaps": Message("Fill gaps with published values"),
    "without_year": Message("Surveys left out"),
    "survival": Message("Survival"),
    "survey_bias_percent": Message("The survey reads high by, %"),
    "sampler": Message("Sampler"),
    "removal_percent": Message("Removal reference, %"),
    "limit_t": Message("Limit, t"),
    "upper_t": Message("Upper reference, t"),
    "rule": Message("Harvest rule"),
    "quota": Message("Quota, t"),
    "zone_quota": Message("Zones with a fixed quota"),
    "zone_share": Message("Zones' shares"),
    "option": Message("Options"),
    "tolerance_percent": Message("Accepted chance, %"),
    "policy": Message("How quotas are set"),
    "rate_percent": Message("Rate, %"),
    "risk_percent": Message("Chance of exceeding the removal reference, %"),
    **{name: Message("Year {number}, t", number=index) for index, name in enumerate(PLAN_QUOTAS, start=1)},
    "biomass_from": Message("Biomass from"),
    "model_from_year": Message("The model's first year"),
    "family": Message("Family"),
    "fields": Message("Yearly fields"),
    "anisotropy": Message("Anisotropy"),
    "depth": Message("Depth"),
    "vertices": Message("Vertices"),
    "mesh": Message("Mesh"),
    "from_year": Message("First year"),
    "to_year": Message("Last year"),
    "strata": Message("Strata"),
    "dispersion": Message("Dispersion"),
    "second_survey": Message("Second survey"),
    "sizes": Message("Sizes"),
    "mortality_inputs": Message("Inputs"),
    "sex": Message("Sex"),
    "vessel_effect": Message("Vessel effect"),
    "yearly_mortality": Message("Yearly mortality"),
    "maturity_growth": Message("Growth at maturity"),
    "fishery": Message("Fishery"),
    "record": Message("Track record"),
    "variants": Message("Variants"),
    "cold_below_c": Message("Cold means below, °C"),
    "procedure": Message("Procedures"),
    "own_rule": Message("Your rule"),
    "years": Message("Years simulated"),
    "period": Message("Years measured"),
    "operating_model": Message("Operating models"),
    "survey_high_percent": Message("Survey too high by, %"),
    "poor_run_years": Message("Poorest run, years"),
    "overrun_percent": Message("Extra deaths, %"),
    "feedback_below_t": Message("Recruits fall below a residual of, t"),
    "feedback_lag_years": Message("They fall after, years"),
    "least_catch_t": Message("Catch at least, t"),
    "most_limit_percent": Message("Limit at most, %"),
    "most_upper_percent": Message("Below upper at most, %"),
    "most_change_percent": Message("Change at most, %"),
    "chosen": Message("Procedure in focus"),
    "shown_model": Message("Operating model"),
}
OPTIONS: dict[str, Mapping[str, str]] = {
    "window": {str(years): str(years) for years in range(1, 11)} | {"1": Message("1 (annual)")},
    "year_weights": {"equal": Message("equal"), "linear": Message("linear"), "exponential": Message("exponential")},
    "year_mean": {"plain": Message("plain"), "pairs": Message("by pairs")},
    "estimator": {"matheron": "Matheron", "cressie": "Cressie\N{EN DASH}Hawkins", "dowd": "Dowd"},
    "model": {
        "spherical": Message("spherical"),
        "exponential": Message("exponential"),
        "gaussian": Message("Gaussian"),
        "spherical-linear": Message("spherical + linear"),
    },
    "fit_weights": {
        "pairs-over-distance": Message("pairs ÷ distance"),
        "pairs": Message("pairs"),
        "pairs-over-distance-squared": Message("pairs ÷ distance²"),
        "equal": Message("equal"),
    },
    "pair_counts": {"current": Message("this year's"), "all": Message("all years'")},
    "method": {"ked": Message("depth"), "ok": Message("none")},
    "pooling": {"auto": Message("auto"), "together": Message("one field"), "by-zone": Message("by zone")},
    "errors": {"local": Message("local"), "uniform": Message("uniform, as published")},
}
MODEL_OPTIONS: dict[str, Mapping[str, str]] = {
    "family": {
        "tweedie": "Tweedie",
        "delta-gamma": Message("delta-gamma"),
        "delta-lognormal": Message("delta-lognormal"),
        "poisson-link": Message("Poisson-link"),
    },
    "fields": {
        "iid": Message("independent"),
        "ar1": "AR(1)",
        "random-walk": Message("random walk"),
        "none": Message("none"),
    },
}
POLICY_NAMES = {
    "rule": Message("Harvest rule"),
    "rate": Message("Fixed rate"),
    "risk": Message("Fixed risk"),
    "quotas": Message("Yearly quotas"),
}
PERIOD_NAMES = {"all": Message("All years"), "first": Message("First five"), "later": Message("Long run")}
_OPERATING_MODELS = {str(name): words for name, words in MODEL_NAMES.items()}
_OTHER_OPTIONS: dict[str, Mapping[str, str]] = {
    "inputs": {
        "survey": Message("Our kriged series"),
        "published": Message("Published series"),
        "official": Message("Official series"),
    },
    "survival": {str(method): words for method, words in SURVIVAL_NAMES.items()},
    "sampler": {"fast": Message("Opilio's own"), "pymc": "PyMC"},
    "biomass_from": {"kriging": Message("kriging"), "spatiotemporal": Message("the spatiotemporal model")},
    "policy": POLICY_NAMES,
    "period": PERIOD_NAMES,
    "operating_model": _OPERATING_MODELS,
    "shown_model": _OPERATING_MODELS,
}


def option_name(choice: str, value: Any) -> str:
    """A choice's value in words."""
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, Mapping):
        return " · ".join(
            tr("{name}: {value}", name=zone, value=number(parts, ",.10g")) for zone, parts in value.items()
        )
    if choice in ("rule", "own_rule"):
        return corners_in_words(rule_corners(value))
    if isinstance(value, tuple):
        return (" · " if choice in _OTHER_OPTIONS else ", ").join(option_name(choice, entry) for entry in value)
    if options := (OPTIONS | MODEL_OPTIONS | _OTHER_OPTIONS).get(choice):
        return say(options[str(value)])
    return value if isinstance(value, str) else str(value) if choice.endswith("_year") else number(value, ",.10g")


def corners_in_words(corners: Iterable[tuple[float, float]]) -> str:
    return " · ".join(tr("{rate} at {tonnes:,.10g} t", rate=set_rate(rate), tonnes=tonnes) for tonnes, rate in corners)


def blank_words(survey: Survey, grid_form: str) -> dict[str, str]:
    """What each choice that may be left blank then stands for."""
    return dict.fromkeys(HAND_SET, tr("fitted")) | {
        "lag_km": number(survey.stock.lag_km, "g"),
        "radius_km": tr("no limit"),
        "grid_km": number(area_grids(survey, None).step_km, grid_form),
    }
