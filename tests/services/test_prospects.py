import numpy as np
import pytest

from services.engines.errors import OpilioError
from tests.analyses import prospects_of


def test_the_official_series_gives_current_risks_and_says_what_it_cannot(demonstration):
    ahead = prospects_of(demonstration, inputs="official")
    advice = ahead.advice
    assert (advice.fishing_year, advice.total.mean, list(advice.biomass_t)) == (2025, 51_786, ["total"])
    assert (advice.rule_rate, advice.simulated) == (pytest.approx(0.3573, abs=5e-5), False)
    assert ahead.risks(18_500)[2] is None
    assert "no zones and no young crab" in ahead.warnings[0]


def test_dfos_survival_is_the_mean_of_five_ratios_with_no_process_error(demonstration):
    # Landings and residual of 2020 to 2024 over the biomass of the year before, from the official series.
    ratios = np.array([28_156 + 19_107, 24_479 + 19_144, 31_661 + 17_388, 35_404 + 24_393, 25_328 + 17_091])
    survival = np.mean(ratios / [79_066, 77_748, 80_950, 85_532, 67_703])
    ahead = prospects_of(demonstration, inputs="official")
    # Dividing by a lognormal adds its squared CV, half a percent.
    assert ahead.dynamics.survival.mean() == pytest.approx(survival * 1.005, rel=0.002)
    assert ahead.risks(survival * 51_786 - 10_000)[1] == pytest.approx(0.5, abs=0.02)


def test_missing_years_are_left_out_of_that_mean_and_named(dfo_survey):
    assert "survival rests on 2023 to 2024 alone" in prospects_of(dfo_survey, survival="recent").warnings[-1]


def test_with_too_few_years_for_a_forecast_dfos_survival_still_gives_the_limit_risk(demonstration):
    exploitation, limit, upper = prospects_of(demonstration, year=1999, survival="recent").risks(25_000)
    assert 0 < limit < exploitation
    assert upper is None


def test_other_reference_points_and_another_rule_reach_the_risks(demonstration):
    standard = prospects_of(demonstration, inputs="published")
    changed = prospects_of(
        demonstration, inputs="published", removal_percent=17.3, limit_t=15_000, upper_t=60_000, rule=["0:10"]
    )
    assert changed.risks(12_500)[0] == pytest.approx(standard.risks(25_000)[0])
    assert changed.risks(20_000)[1] == standard.risks(25_000)[1]
    assert changed.risks(25_000)[2] > standard.risks(25_000)[2] + 0.1
    assert changed.advice.rule_rate == 0.1


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"limit_t": 50_000}, "limit must lie below"),
        ({"rule": ["50000:30", "40000:40"]}, "must rise"),
        ({"rule": ["50000:130"]}, "a rate from 0 to 100%"),
        ({"inputs": "official", "year": 2025}, "no complete year 2025. Choose from: 1997 to 2024"),
    ],
)
def test_a_senseless_plan_is_refused(demonstration, choices, message):
    with pytest.raises(OpilioError, match=message):
        prospects_of(demonstration, **choices)
