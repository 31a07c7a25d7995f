"""Intervals against known truths. `make agreement` does the same on more surveys, and more kinds of them."""

from functools import partial

import numpy as np
import pytest

from scripts.agreement.intervals import coverage, like_the_demonstration
from scripts.agreement.simulated_zones import KINDS, simulate
from services.engines.kriging.local_errors import LeftOutTows
from services.estimation.biomass import assess, assess_series
from services.estimation.cross_validation import scores
from tests.analyses import analysis_of

SURVEYS = range(30)
FEWEST_HELD = 25 / 30  # At a true 95%, fewer has a chance of 0.3%.


@pytest.mark.parametrize("kind", ["a dense zone", "a nearly empty zone"])
def test_local_intervals_hold_a_zone_that_uniform_ones_miss_in_one_field(kind):
    found = coverage(partial(simulate, KINDS[kind]), SURVEYS, pooling="together")
    assert found["Bank", "uniform"].held < 0.6
    for area in ("total", "West", "East", "Bank"):
        assert found[area, "local"].held >= FEWEST_HELD, area
        assert found[area, "local"].width < 2 * found[area, "local"].needed, area


def test_the_total_of_a_survey_like_the_demonstration_keeps_its_interval_and_is_held():
    found = coverage(like_the_demonstration, SURVEYS)
    assert found["total", "local"].held >= FEWEST_HELD
    assert found["total", "local"].width == pytest.approx(found["total", "uniform"].width, rel=0.02)


def test_on_dfos_survey_no_estimate_changes_nor_the_error_of_any_total(dfo_survey):
    local, uniform = (assess_series(analysis_of(dfo_survey, errors=errors)) for errors in ("local", "uniform"))
    for year, found in local.items():
        assert found.total == uniform[year].total
        assert all(area.estimate.mean == uniform[year].areas[name].estimate.mean for name, area in found.areas.items())
    assert local[2018].areas["F"].estimate.se > 1.5 * uniform[2018].areas["F"].estimate.se


def test_a_variogram_set_far_too_low_is_contradicted_by_the_tows(demonstration):
    too_low = {"nugget": 0.05, "partial_sill": 0.05, "range_km": 40}
    local, uniform = (assess(analysis_of(demonstration, errors=errors, **too_low)) for errors in ("local", "uniform"))
    assert uniform.total.se < 0.3 * assess(analysis_of(demonstration)).total.se < 0.5 * local.total.se
    assert "call for a standard error" in local.warnings[-1]


@pytest.mark.parametrize(
    "choices",
    [
        {"variable": "residual", "model": "spherical-linear"},
        {"variable": "r4", "window": 1},
        {"variable": "pubescent_females"},
    ],
)
def test_two_tows_at_one_position_do_not_inflate_an_error_when_the_variogram_has_no_nugget(dfo_survey, choices):
    # GP158 and GP159 of 2006 share a position, so each predicts the other with a variance that is only rounding.
    analysis = analysis_of(dfo_survey, year=2006, **choices)
    local, uniform = assess(analysis), assess(analysis.by_method(errors="uniform"))
    assert local.variogram.model.nugget == 0
    assert local.total == uniform.total
    assert local.areas["12"].estimate.se < 1.5 * uniform.areas["12"].estimate.se
    assert 0.7 < scores(analysis).standardised_sd < 1.3


def test_tows_a_few_metres_apart_say_nothing_of_a_zones_error_even_if_it_has_no_others():
    observed = np.array([3.0, 1, *[2, 4] * 10])
    tows = LeftOutTows(observed, np.array([1.0, 3, *[3] * 20]), np.array([0.004, 0.004, *[1] * 20]))
    assert tows.mean_squared_error == 1
    assert tows.where(np.arange(22) < 2).mean_squared_error == 1
