from itertools import product

import numpy as np
import pytest

from services.biomass import assess
from services.sensitivity import Sensitivity, exploitation_risks, risk_bands, sensitivity
from tests.analyses import analysis_of, prospects_of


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


def test_the_band_is_the_least_and_most_risk_of_all_combinations(demonstration, result):
    ahead, quotas = prospects_of(demonstration), np.linspace(15_000, 35_000, 9)
    risks = np.array([exploitation_risks(result, ahead.advice, quota) for quota in quotas])
    band = risk_bands(result, ahead, quotas)["exploitation"]
    assert band == pytest.approx(np.array([risks.min(axis=1), risks.max(axis=1)]), abs=1e-4)
