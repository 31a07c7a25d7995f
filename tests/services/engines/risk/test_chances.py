import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from services.data.snow_crab import SNOW_CRAB
from services.engines.estimate import Estimate
from services.engines.risk.chances import NextYear, exploitation_risk

RNG = np.random.default_rng(1)
NEXT_YEAR = NextYear(RNG.normal(53_000, 10_000, 5000), RNG.normal(38_000, 5000, 5000))
QUOTAS = st.floats(0, 200_000)


@pytest.mark.parametrize(
    ("biomass_t", "rate"), [(27_000, 0), (27_075.6, 0.20), (45_496, 0.346), (51_786, 0.3573), (200_000, 0.45)]
)
def test_the_harvest_rule_gives_dfos_rates(biomass_t, rate):
    assert SNOW_CRAB.harvest_rule.rate(biomass_t) == pytest.approx(rate, abs=5e-5)


@given(QUOTAS, QUOTAS)
def test_no_risk_falls_as_the_quota_rises(first, second):
    quotas = sorted((first, second))
    for lower, higher in (
        [exploitation_risk(Estimate(75_000, 5000), quota, reference_rate=0.346) for quota in quotas],
        NEXT_YEAR.above_limit(10_000).risk(quotas),
        NEXT_YEAR.above_upper(41_400).risk(quotas),
    ):
        assert 0 <= lower <= higher <= 1


@given(QUOTAS)
def test_risks_count_the_draws_in_which_the_event_happens(quota):
    residual = np.maximum(NEXT_YEAR.survivors_t - quota, 0)
    assert NEXT_YEAR.above_limit(10_000).risk(quota) == (residual <= 10_000).mean()
    assert NEXT_YEAR.above_upper(41_400).risk(quota) == (residual + NEXT_YEAR.recruits_t < 41_400).mean()


@given(st.floats(0.01, 0.99))
def test_the_largest_quota_is_the_last_within_the_accepted_chance(chance):
    room = NEXT_YEAR.above_limit(10_000)
    assert room.risk(room.largest_quota(chance) - 1e-6) <= chance < room.risk(room.largest_quota(chance))


def test_there_may_be_no_safe_quota_or_no_unsafe_one():
    assert NEXT_YEAR.above_limit(60_000).largest_quota(0.05) is None
    assert NEXT_YEAR.above_upper(20_000).largest_quota(0.05) == np.inf


@given(st.floats(39_000, 90_000))
def test_the_quota_that_leaves_a_biomass_does(biomass_t):
    assert NEXT_YEAR.biomass_t(NEXT_YEAR.quota_that_leaves(biomass_t)).mean() == pytest.approx(biomass_t)


@pytest.mark.parametrize("biomass_t", [30_000, 95_000])
def test_no_quota_leaves_less_than_the_recruits_or_more_than_no_fishing(biomass_t):
    assert NEXT_YEAR.quota_that_leaves(biomass_t) is None


def test_the_mean_biomass_at_each_quota_is_that_of_the_draws():
    rng = np.random.default_rng(0)
    next_year, quotas = NextYear(rng.normal(30, 15, 500), rng.gamma(9, 3, 500)), np.array([0, 25.5, 200])
    assert next_year.mean_biomass_t(quotas) == pytest.approx([next_year.biomass_t(quota).mean() for quota in quotas])


def test_thinned_draws_give_the_same_whole_percent():
    room = NEXT_YEAR.above_limit(10_000)
    quotas = room.catch_t
    whole, thinned = (np.floor(100 * one.risk(quotas) + 0.5 + 1e-9) for one in (room, room.thinned()))
    assert (whole == thinned).all()
