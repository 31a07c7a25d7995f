import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from services.engines.estimate import Estimate
from services.engines.risk import dynamics
from services.engines.risk.chances import HarvestRule, ReferencePoints
from services.engines.risk.dynamics import Dynamics

POINTS = ReferencePoints(0.346, 10_000, 41_400)
RNG = np.random.default_rng(0)
CERTAIN = Dynamics(np.array([0.7]), np.zeros(1), np.array([[30_000.0, 20_000, 10_000, 5000]]))
UNCERTAIN = Dynamics(RNG.normal(0.7, 0.07, 500), np.full(500, 6000.0), RNG.lognormal(10.5, 0.2, (500, 4)))
STOCK = Estimate(75_000, 5000)


def test_without_uncertainty_the_years_follow_by_arithmetic():
    seasons = CERTAIN.project(Estimate(100_000, 0), dynamics.by_quotas([30_000, 40_000, 20_000, 50_000]), POINTS)
    assert [season.residual_t.mean for season in seasons] == pytest.approx([40_000, 9000, 300, 0])
    assert [season.biomass_t.mean for season in seasons] == pytest.approx([70_000, 29_000, 10_300, 5000])
    assert seasons[3].catch_t.mean == pytest.approx(10_300)  # All that there is.
    assert [(one.p_exploitation, one.p_limit, one.p_upper) for one in seasons[:2]] == [(0, 0, 0), (1, 1, 1)]


def test_a_rate_and_a_rule_follow_each_years_biomass():
    rule = HarvestRule(((50_000, 0.2), (100_000, 0.4)))
    by_rate, by_rule = (
        [season.quota_t.mean for season in CERTAIN.project(Estimate(100_000, 0), policy, POINTS)]
        for policy in (dynamics.by_rate(0.3), dynamics.by_rule(rule))
    )
    assert by_rate[:2] == pytest.approx([30_000, 21_000])
    assert by_rule[:3] == pytest.approx([40_000, 0.24 * 60_000, 0])


@pytest.mark.parametrize("chance", [0.05, 0.5])
def test_a_fixed_risk_is_run_in_every_year(chance):
    seasons = UNCERTAIN.project(STOCK, dynamics.by_risk(chance, POINTS.removal_rate, STOCK), POINTS)
    assert [season.p_exploitation for season in seasons] == pytest.approx([chance] * 4, abs=1e-4)
    assert all(season.quota_t.low == season.quota_t.high for season in seasons)


@given(st.floats(0, 80_000))
def test_the_first_projected_year_is_the_quota_pages(quota):
    first, next_year = UNCERTAIN.project(STOCK, dynamics.by_quotas([quota] * 4), POINTS)[0], UNCERTAIN.next_year(STOCK)
    assert first.p_limit == next_year.above_limit(POINTS.limit_t).risk(quota)
    assert first.p_upper == next_year.above_upper(POINTS.upper_t).risk(quota)
    assert first.residual_t.low >= 0
