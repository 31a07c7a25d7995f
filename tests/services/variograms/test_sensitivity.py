from itertools import product

import pytest

from services.estimation.biomass import assess
from services.variograms.sensitivity import Sensitivity, sensitivity
from tests.analyses import analysis_of


@pytest.fixture(scope="module")
def result(demonstration):
    return sensitivity(analysis_of(demonstration, method="ok"))


def test_each_combination_gives_what_its_settings_give_alone(demonstration, result):
    last = {"keep_outliers": True, "window": 5, "estimator": "cressie", "model": "spherical-linear", "method": "ok"}
    last |= {"lag_km": 10, "lags": 14, "centre_lags": True, "skip_first_lag": True, "sectors": 1, "neighbours": 32}
    assert len({tuple(choices.values()) for choices in result.choices}) == 432
    for found, choices in ((result.totals[0], {}), (result.totals[-1], last)):
        expected = assess(analysis_of(demonstration, **choices)).total
        assert (found.mean, found.se) == pytest.approx((expected.mean, expected.se))


def test_drivers_share_out_the_variance():
    choices = [{"weak": weak, "strong": strong} for weak, strong in product("01", "01")]
    spread = Sensitivity(choices, []).spread([int(taken["weak"]) + 3 * int(taken["strong"]) for taken in choices])
    assert [(driver.name, driver.share) for driver in spread.drivers] == [("strong", 0.9), ("weak", 0.1)]
    assert spread.drivers[0].options["1"] == (3, 3.5, 4)


def test_a_method_without_an_outcome_is_left_out_of_the_spread():
    choices = [{"first": first, "second": second} for first, second in product("01", "01")]
    spread = Sensitivity(choices, []).spread([0, 0, 3, None])
    assert (spread.count, spread.least, spread.most) == (3, 0, 3)
    assert [(driver.name, driver.share) for driver in spread.drivers] == [("first", 1), ("second", 0.25)]


def test_progress_is_reported_as_methods_are_tried(demonstration):
    steps = []
    sensitivity(analysis_of(demonstration, year=1998, variable="r3"), steps.append)
    assert "Trying methods, 108 of 216" in steps
