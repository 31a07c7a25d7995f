from dataclasses import replace

import pytest

from services.data.published import assessments
from services.engines.errors import NoEstimateError
from services.engines.estimate import Estimate
from services.engines.forecast.scoring import LEVELS, Judged
from services.forecast.hindcast import Hindcast, Trial, beside_dfo, hindcast, record_warnings, score, score_by_horizon
from tests.analyses import altered, analysis_of, doubled_after


@pytest.mark.parametrize(
    ("of", "survival"), [("recruits", "model"), ("residual", "model"), ("residual", "recent"), ("biomass", "learnt")]
)
def test_changing_later_years_leaves_each_hindcast_unchanged(demonstration, of, survival):
    rewritten = replace(doubled_after(demonstration, 2010), landings_t=demonstration.landings_t, fingerprint="doubled")
    asked = Hindcast(of=of, survival=survival, since=2010)
    before, after = (hindcast(analysis_of(survey), asked) for survey in (demonstration, rewritten))
    assert [(trial.origin, trial.horizon) for trial in before] == [(2010, 1), (2010, 2), (2011, 1)]
    made = [[(one.forecast.mean, one.forecast.intervals, one.naive) for one in trials] for trials in (before, after)]
    assert made[0][:2] == made[1][:2]
    assert made[0][2] != made[1][2]
    assert after[0].observed.mean == pytest.approx(2 * before[0].observed.mean)


def test_dfos_survival_has_been_too_sure_of_the_residual(demonstration):
    # An independent run of the same method gave these counts, without and with the survey's own error.
    trials = hindcast(
        analysis_of(demonstration, inputs="official"), Hindcast("official", "residual", "recent", 0, (1,))
    )
    assert [trial.origin for trial in trials] == list(range(2002, 2024))
    inside = [
        sum(one.forecast.intervals[level][0] <= one.observed.mean <= one.forecast.intervals[level][1] for one in trials)
        for level in LEVELS
    ]
    assert (inside, list(score(trials).held.values())) == ([5, 12, 17], [5, 13, 18])
    assert score(trials).too_sure
    assert all(one.forecast.mean > one.observed.mean for one in trials if 2012 <= one.year <= 2022)


def test_a_forecast_of_the_residual_is_given_the_landings_that_were_taken(demonstration):
    more = altered(demonstration, landings_t={**demonstration.landings_t, 2012: demonstration.landings_t[2012] + 1000})
    asked = Hindcast(of="residual", survival="recent", since=2011)
    (usual,), (fished,) = (hindcast(analysis_of(survey), asked) for survey in (demonstration, more))
    assert usual.forecast.mean - fished.forecast.mean == pytest.approx(1000, abs=1)


def test_dfos_own_forecasts_stand_beside_ours_in_the_years_that_have_both(demonstration):
    trials = hindcast(analysis_of(demonstration, inputs="official"), Hindcast("official", since=2022))
    theirs = {trial.year: trial.by_dfo.mean for trial in trials if trial.by_dfo}
    assert theirs == pytest.approx(
        {year: assessments.past_recruit_forecasts()[year].mean for year in (2023, 2024)}, rel=0.005
    )
    assert [found.trials for found in beside_dfo(trials)] == [2, 2]


def test_scores_are_mean_misses_and_counts_inside_each_interval():
    def trial(mean, observed, naive, pit):
        return Trial(2000, 2001, Judged(mean, {}, pit, crps=pit), Estimate(observed, 1), naive)

    found = score([trial(10, 12, 20, 0.8), trial(20, 16, 12, 0.04)])
    assert (found.error, found.naive_error, found.bias, found.mase) == (3, 6, 1, 0.5)
    assert (found.held, found.crps) == ({0.5: 0, 0.8: 1, 0.95: 2}, pytest.approx(0.42))


def test_too_short_a_series_has_no_track_record(demonstration):
    with pytest.raises(NoEstimateError, match="at least 7"):
        hindcast(analysis_of(demonstration, year=2002), Hindcast())


def test_a_fit_that_did_not_converge_is_named_and_never_scored():
    sound = Trial(2000, 2001, Judged(10, {}, 0.5, crps=1), Estimate(12, 1), 9)
    wild = Trial(2001, 2003, Judged(900, {}, 0.001, crps=800), Estimate(12, 1), 9, converged=False)
    assert score([sound, wild]) == replace(score([sound]), unconverged=1)
    assert list(score_by_horizon([sound, wild])) == [1]
    assert record_warnings([sound, wild]) == ["Fits that did not converge are left out of the scores: 2001."]
    with pytest.raises(NoEstimateError, match="None of the past fits converged"):
        score([wild])
