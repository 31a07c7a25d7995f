import pytest

from services.advice.options import largest_quotas, options
from services.advice.outlook import seasons_ahead
from services.advice.risk_analysis import RISKS
from services.scenario.advice_choices import AdviceChoices
from tests.analyses import risk_analysis_of


@pytest.fixture(scope="module")
def risk_analysis(demonstration):
    return risk_analysis_of(demonstration, inputs="published")


def test_the_standard_options_are_what_their_names_say(risk_analysis):
    none, landings, rule, level = options(risk_analysis, AdviceChoices())
    assert (none.quota_t, landings.quota_t, rule.quota_t) == (0, 21_963, 29_900)
    assert level.next_biomass_t.mean == pytest.approx(74_997, abs=100)
    assert none.next_biomass_t.mean > landings.next_biomass_t.mean > rule.next_biomass_t.mean


def test_options_can_be_added_named_and_all_removed(risk_analysis):
    rows = options(risk_analysis, AdviceChoices(option=("25900:Fleet: plan B", "rule:Ours")))
    assert [(row.name, row.quota_t) for row in rows] == [("Fleet: plan B", 25_900), ("Ours", 29_900)]
    assert options(risk_analysis, AdviceChoices(option=("-",))) == []


def test_an_option_that_needs_a_forecast_is_not_invented_without_one(demonstration):
    level = options(risk_analysis_of(demonstration, year=1999, survival="recent"), AdviceChoices())[-1]
    assert (level.quota_t, level.why_not) == (None, "needs a forecast")


@pytest.mark.parametrize("chance", [0.05, 0.25])
def test_a_hundred_tonnes_more_than_the_largest_quota_is_too_much(risk_analysis, chance):
    largest = largest_quotas(risk_analysis, chance)
    for index, name in enumerate(RISKS):
        assert risk_analysis.risks(largest[name])[index] <= chance < risk_analysis.risks(largest[name] + 100)[index]


def test_the_outlook_starts_where_the_decision_table_does_and_blank_quotas_carry_on(risk_analysis):
    rule, first = options(risk_analysis, AdviceChoices())[2], seasons_ahead(risk_analysis, AdviceChoices())[2013]
    assert (first.quota_t.mean, first.p_exploitation, first.p_limit, first.p_upper) == (rule.quota_t, *rule.risks)
    seasons = seasons_ahead(risk_analysis, AdviceChoices(policy="quotas", quota_1=20_050, quota_3=0))
    assert [season.quota_t.mean for season in seasons.values()] == [20_050, 20_050, 0, 0]
