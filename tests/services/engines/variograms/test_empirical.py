import numpy as np
import pytest

from services.engines.errors import NoEstimateError
from services.engines.variograms.empirical import empirical_variogram, pool_years, with_all_pairs
from services.engines.variograms.pairs import Lags


def along_a_line(positions, values, centred=False):
    points = np.column_stack([positions, np.zeros(len(positions))])
    return empirical_variogram(points, np.array(values, dtype=float), Lags(3, 4, centred))


def test_the_2012_variogram_is_gstats(reference):
    tows, gstat = reference("tows-2012"), reference("gstat-variogram-2012")
    ours = empirical_variogram(tows[["x_km", "y_km"]].to_numpy(), tows.density_t_km2.to_numpy(), Lags(3, 25))
    assert ours.pairs.tolist() == gstat.pairs.tolist()
    assert ours.distance_km == pytest.approx(gstat.mean_distance_km.to_numpy(), abs=1e-6)
    assert ours.semivariance == pytest.approx(gstat.semivariance.to_numpy(), abs=1e-6)


def test_a_lag_without_pairs_is_skipped():
    variogram = along_a_line([0, 1, 11], [0, 2, 6])
    assert variogram.lag.tolist() == [0, 3]
    assert variogram.semivariance.tolist() == [2, (36 + 16) / 4]


def test_pairs_beyond_the_last_lag_are_ignored():
    variogram = along_a_line([0, 11, 40], [0, 2, 1000])
    assert (variogram.pairs.tolist(), variogram.semivariance.tolist()) == ([1], [2])


def test_centred_lags_start_with_half_a_lag():
    assert along_a_line([0, 1, 3], [0, 2, 6], centred=True).pairs.tolist() == [1, 2]


def test_a_missing_value_leaves_out_its_tow_alone():
    with_gap, without = along_a_line([0, 1, 5, 11], [0, 2, np.nan, 6]), along_a_line([0, 1, 11], [0, 2, 6])
    assert (with_gap.semivariance.tolist(), with_gap.variance) == (without.semivariance.tolist(), without.variance)


def test_tows_too_far_apart_for_any_lag_are_refused():
    with pytest.raises(NoEstimateError, match="within 12 km"):
        along_a_line([0, 100], [1, 2])


@pytest.mark.parametrize("estimator", ["matheron", "cressie", "dowd"])
def test_each_estimator_finds_the_variance_of_white_noise(estimator):
    rng = np.random.default_rng(0)
    points, values = rng.uniform(0, 100, (1500, 2)), rng.normal(0, 2, 1500)
    variogram = empirical_variogram(points, values, Lags(10, 5), estimator)
    assert variogram.semivariance == pytest.approx(values.var(), rel=0.08)


def test_pooling_standardises_each_year_and_keeps_the_current_years_pairs():
    current, earlier = along_a_line([0, 1, 11], [0, 2, 6]), along_a_line([0, 2, 2.5, 7], [0, 300, 100, 900])
    pooled = pool_years([current, earlier])
    first_lag = (current.semivariance[0] / current.variance + earlier.semivariance[0] / earlier.variance) / 2
    # The earlier year has no pair in the last lag, so there the current year stands alone.
    assert pooled.semivariance == pytest.approx([first_lag * current.variance, current.semivariance[1]])
    assert pooled.pairs.tolist() == [1, 2]
    assert with_all_pairs(pooled, [current, earlier]).pairs.tolist() == [4, 2]
