"""A wrong value in a page's link costs nothing but itself."""

from functools import partial

import pytest

from services.engines.errors import OpilioError
from services.scenario.analysis import Analysis
from services.scenario.understanding import understand

KEPT = "window=2&limit_t=12000"


@pytest.mark.parametrize(
    ("wrong", "choice", "left"),
    [
        ("survey_bias_percent=150", "survey_bias_percent", ""),
        ("tolerance_percent=0", "tolerance_percent", ""),
        ("cold_below_c=40", "cold_below_c", ""),
        ("survival=hopeful", "survival", ""),
        ("upper_t=11000", "upper_t", ""),
        ("lags=many", "lags", ""),
        ("option=none&option=lots&option=9000", "option", "option=none&option=9000"),
        ("without_year=2001&without_year=2090", "without_year", "without_year=2001"),
        ("exclude=NOWHERE", "exclude", ""),
        ("rule=9000:20&rule=8000:30", "rule", ""),
        ("quota=-5&zone_quota=19:100", "quota", ""),
        ("sectors=1&neighbours=2", "neighbours", "sectors=1"),
    ],
)
def test_a_wrong_value_is_set_aside_and_named(demonstration, wrong, choice, left):
    analysis_of = partial(Analysis.of, demonstration)
    understood = understand(f"{KEPT}&{wrong}", analysis_of)
    assert [one.choice for one in understood.set_aside] == [choice]
    assert understood.link == understand(f"{KEPT}&{left}", analysis_of).link
    assert (understood.link.window, understood.link.limit_t) == (2, 12000)


@pytest.mark.parametrize("wrong", ["year=1066", "year=last", "variable=lobster", "inputs=rumour"])
def test_no_other_year_variable_or_series_stands_in_for_a_wrong_one(demonstration, wrong):
    with pytest.raises(OpilioError) as refused:
        understand(f"{KEPT}&{wrong}", partial(Analysis.of, demonstration))
    assert refused.value.choice == wrong.partition("=")[0]
