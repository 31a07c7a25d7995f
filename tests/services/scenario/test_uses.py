"""The table of the choices that each analysis uses, held to what the analyses do and say."""

import pytest

from app.pages import models, outlook, stock, variograms
from app.panels.banner import SHOWN
from app.shell import PAGES
from components.frame.choice_words import LABELS
from components.frame.departures import departures
from components.report.settings import settings_rows
from services.advice.options import largest_quotas, options
from services.advice.outlook import seasons_ahead
from services.advice.quota import advise
from services.advice.risk_analysis import analyse_risks
from services.estimation.stock_history import stock_history
from services.forecast.hindcast import Hindcast
from services.output.report import gather_report
from services.output.tables import advice, evaluation, indicators, kriging, record
from services.output.tables import models as model_tables
from services.scenario.analysis import Analysis
from services.scenario.scenario import Scenario
from services.scenario.uses import USES, in_force

OF_EVERY_ANALYSIS = {"survey", "year", "language"}
# A value for every choice that is not its default. Together they make a sound scenario.
OTHER = {
    **{"window": 2, "year_weights": "linear", "year_mean": "pairs", "lag_km": 4, "lags": 20, "centre_lags": True},
    **{"estimator": "cressie", "model": "spherical-linear", "fit_weights": "pairs", "pair_counts": "all"},
    **{"skip_first_lag": True, "nugget": 0.3, "partial_sill": 2, "range_km": 40, "slope_per_km": 0.001},
    **{"method": "ok", "sectors": 2, "neighbours": 9, "radius_km": 300, "grid_km": 9, "pooling": "together"},
    **{"errors": "uniform", "keep_outliers": True, "variable": "residual"},
    **{"inputs": "published", "fill_gaps": False, "without_year": [2001], "survival": "recent", "sampler": "pymc"},
    **{"survey_bias_percent": 10, "removal_percent": 27.25, "limit_t": 11111, "upper_t": 44444, "rule": ["9000:22"]},
    **{"quota": 12345, "zone_quota": {"19": 999}, "zone_share": {"12": 5, "19": 3, "E": 1, "F": 1}},
    **{"option": ["7777:Ours"], "tolerance_percent": 2.5, "policy": "rate", "rate_percent": 21, "risk_percent": 12.5},
    **{"quota_1": 1001, "quota_2": 1002, "quota_3": 1003, "quota_4": 1004},
    **{"from_year": 2002, "to_year": 2005, "strata": 12, "dispersion": "by-survey", "second_survey": "0123456789ab"},
    **{"sizes": "0123456789ab", "mortality_inputs": "published", "sex": "male", "vessel_effect": False},
    **{"yearly_mortality": False, "maturity_growth": False, "fishery": False, "record": True, "variants": True},
    **{"biomass_from": "spatiotemporal", "model_from_year": 2004, "family": "delta-gamma", "fields": "none"},
    **{"anisotropy": True, "depth": False, "vertices": 60, "mesh": "0123456789ab", "cold_below_c": 1.5},
    **{"procedure": ["rate:17", "own"], "own_rule": ["8000:11"], "years": 8, "period": "first"},
    **{"operating_model": ["base", "overrun"], "survey_high_percent": 25, "poor_run_years": 3, "overrun_percent": 33},
    **{"feedback_below_t": 15000, "feedback_lag_years": 4, "most_limit_percent": 12.25, "most_upper_percent": 41},
    **{"least_catch_t": 9999, "most_change_percent": 19, "chosen": "rate:17", "shown_model": "overrun"},
}


def quiet(_):
    pass


def risks(analysis, scenario):
    return analyse_risks(advise(analysis, scenario.inputs), analysis, scenario)


def history(analysis, _):
    found = stock_history(analysis)
    return found.estimates, found.limit_t, found.upper_t


RESULTS = {
    "biomass": lambda analysis, _: kriging.biomass_table(analysis),
    "history": history,
    "indicators": lambda analysis, scenario: indicators.indicators_table(analysis, scenario, quiet, every_year=False),
    "forecast": lambda analysis, scenario: advice.forecast_table(analysis, scenario.inputs, quiet),
    "record": lambda analysis, scenario: record.hindcast_table(
        analysis, Hindcast.asked_by(scenario, "residual", 2005), quiet
    ),
    "risk": lambda analysis, scenario: advice.risk_table(analysis.of_variable("commercial"), scenario, [15000], quiet),
    "options": lambda analysis, scenario: (
        options(risks(analysis, scenario), scenario),
        largest_quotas(risks(analysis, scenario), scenario.tolerance_percent / 100),
    ),
    "outlook": lambda analysis, scenario: seasons_ahead(risks(analysis, scenario), scenario),
    "evaluation": lambda analysis, scenario: evaluation.evaluation_table(analysis, scenario, quiet, runs=20),
    "stratified": lambda analysis, _: model_tables.stratified_table(analysis),
    "coverage": lambda analysis, scenario: model_tables.coverage_table(analysis.survey, scenario, quiet),
}


@pytest.fixture(scope="module")
def other(demonstration):
    return OTHER | {"exclude": [demonstration.tows[2007].ids[0]]}


def test_every_choice_is_in_the_table_and_has_a_label(other):
    used = {name for names in USES.values() for name in names}
    assert used | OF_EVERY_ANALYSIS == set(Scenario.model_fields) == set(LABELS)
    assert set(Scenario.of(**other).departures(tuple(used))) == used


@pytest.mark.parametrize("name", RESULTS)
def test_the_choices_that_an_analysis_does_not_use_change_nothing(demonstration, other, name):
    standard = Scenario(year=2007)
    unused = {choice: value for choice, value in other.items() if choice not in in_force(standard, [name])}
    changed = standard.but(**unused)
    assert len(unused) > 15
    first, second = (RESULTS[name](Analysis.of(demonstration, one), one) for one in (standard, changed))
    assert repr(first) == repr(second)


def test_a_published_series_is_changed_by_no_choice_of_method(demonstration, other):
    standard = Scenario(inputs="published", year=2007)
    changed = standard.but(**{name: other[name] for name in other.keys() - set(in_force(standard, ["risk"]))})
    assert changed.window == 2
    first, second = (RESULTS["risk"](Analysis.of(demonstration, one), one) for one in (standard, changed))
    assert first == second
    assert [one.choices for one in departures(changed, ["risk"])] == [("inputs",)]


# A control beside the result shows these, and its title or table names them.
BESIDE_THEIR_RESULT = {
    *("variable", "quota", "zone_quota", "zone_share", "option", "tolerance_percent", "policy", "rate_percent"),
    *("risk_percent", "quota_1", "quota_2", "quota_3", "quota_4", "procedure", "own_rule", "period", "chosen"),
    *("shown_model", "mortality_inputs"),
    *(name for model in ("coverage", "two-survey", "population") for name in USES[model]),
}


@pytest.mark.parametrize("name", USES)
def test_a_banner_names_each_choice_that_is_used_and_no_other(other, name):
    for choice in other.keys() - {"inputs"}:
        needs = {"model": "spherical-linear"} if choice == "slope_per_km" else {}
        is_of_the_model = choice in USES["spatiotemporal"] or choice == "model_from_year"
        scenario = Scenario.of(**{choice: other[choice]}, **needs)
        if is_of_the_model:
            scenario = scenario.but(biomass_from="spatiotemporal")
        named = {one for departure in departures(scenario, [name]) for one in departure.choices}
        in_sight = choice in BESIDE_THEIR_RESULT or name == "spatiotemporal"
        assert (choice in named) == (choice in USES[name] and not in_sight), choice


def test_every_tab_of_every_page_says_which_analyses_it_shows():
    assert SHOWN.keys() == PAGES.keys()
    tabs = {"/outlook": outlook.TABS, "/stock": stock.TABS, "/models": models.TOPICS, "/variograms": variograms.VIEWS}
    for path, names in tabs.items():
        assert SHOWN[path][1].keys() == names.keys()
        assert next(iter(SHOWN[path][1])) == next(iter(names))
    assert {name for _, by_tab in SHOWN.values() for names in by_tab.values() for name in names} <= USES.keys()


def test_the_report_gives_each_choice_that_it_uses_in_its_settings_and_its_command(demonstration, other):
    slow = ("inputs", "sampler", "biomass_from")
    given = {name: other[name] for name in USES["report"] if name not in slow}
    scenarios = Scenario(year=2007), Scenario.of(year=2007, **given)
    reports = [gather_report(Analysis.of(demonstration, one), one, "demo") for one in scenarios]
    standard, changed = (dict(settings_rows(report)) for report in reports)
    used = [name for name in in_force(scenarios[1], ["report"]) if name not in slow]
    assert len(changed) == 1 + len(used) + len(slow)
    for name in used:
        assert changed[LABELS[name]] != standard.get(LABELS[name]), name
        assert name.replace("_", "-") in reports[1].command
    assert changed["Accepted chance, %"].text == "2.5"
    assert changed["Your rule"] == "11% at 8,000 t"
    assert "--family" not in reports[1].command
