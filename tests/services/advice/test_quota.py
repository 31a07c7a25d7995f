import pytest
from hypothesis import given
from hypothesis import strategies as st

from services.advice.quota import advise
from services.advice.shares import as_quota
from services.engines.errors import OpilioError
from tests.analyses import analysis_of


@pytest.fixture(scope="module")
def advice(demonstration):
    return advise(analysis_of(demonstration), "survey")


@given(st.floats(3000, 100_000).map(as_quota), st.floats(0, 3000).map(as_quota))
def test_free_zones_share_what_is_left_at_one_rate(advice, total, fixed):
    quotas = advice.share_out(total, {"19": fixed})
    assert quotas["19"] == fixed
    assert sum(quotas[zone] for zone in ("12", "19", "E", "F")) == pytest.approx(total)
    free = {zone: advice.biomass_t[zone].mean for zone in ("12", "E", "F")}
    rate = (total - fixed) / sum(free.values())
    # Quotas are whole tonnes, and the largest zone takes up the rounding of the other two.
    assert [quotas[zone] for zone in free] == pytest.approx([rate * tonnes for tonnes in free.values()], abs=1)


def test_the_starting_quota_stays_under_the_removal_reference(advice):
    assert advice.rule_rate > 0.346
    assert 0.346 * advice.total.mean - 100 < advice.starting_quota_t <= 0.346 * advice.total.mean


def test_zone_quotas_beyond_the_total_are_refused(advice):
    with pytest.raises(OpilioError, match="add up to 9,000 t, but the total is 5,000 t"):
        advice.share_out(5000, {"19": 9000})
