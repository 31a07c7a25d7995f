from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import nnls

from services.engines.errors import NoEstimateError
from services.engines.variograms.empirical import EmpiricalVariogram
from services.engines.variograms.fit import Fitting, fit_variogram
from services.engines.variograms.model import SHAPES, VariogramModel
from services.engines.variograms.pairs import Lags

DISTANCES = 3 * np.arange(25) + 1.5


def observed(semivariance):
    count = len(semivariance)
    return EmpiricalVariogram(
        np.arange(count), DISTANCES[:count], semivariance, 10 * np.arange(1, count + 1), 1, Lags(3, 25)
    )


@given(st.sampled_from(SHAPES), st.floats(0.1, 3), st.floats(0.2, 3), st.floats(12, 70))
def test_a_model_is_recovered_from_its_own_curve(shape, nugget, partial_sill, range_km):
    truth = VariogramModel(nugget, partial_sill, range_km, shape)
    fitted = fit_variogram(observed(truth.semivariance(DISTANCES)), Fitting(shape))
    assert astuple(fitted)[:3] == pytest.approx(astuple(truth)[:3], rel=0.01, abs=0.01)


def test_a_linear_term_is_recovered():
    truth = VariogramModel(1.32, 1.25, 24.7, slope_per_km=0.004)
    fitted = fit_variogram(observed(truth.semivariance(DISTANCES)), Fitting(linear=True))
    assert (fitted.range_km, fitted.slope_per_km) == pytest.approx((24.7, 0.004), rel=0.01)


@given(st.integers(0, 10_000))
def test_no_range_fits_noisy_lags_better_than_the_one_found(seed):
    empirical = observed(np.random.default_rng(seed).gamma(20, 0.1, 25) + np.minimum(DISTANCES / 40, 0.5))
    root = np.sqrt(empirical.pairs / DISTANCES)

    def least_misfit(range_km):
        design = np.column_stack([np.ones(25), VariogramModel(0, 1, range_km).semivariance(DISTANCES)])
        return nnls(design * root[:, None], empirical.semivariance * root)[1]

    ours = np.linalg.norm(root * (fit_variogram(empirical).semivariance(DISTANCES) - empirical.semivariance))
    assert ours <= min(map(least_misfit, np.linspace(3, 150, 300))) * 1.0001


@pytest.mark.parametrize("name", ["nugget", "partial_sill", "range_km"])
def test_a_parameter_set_by_hand_is_held_and_the_others_are_fitted(name):
    truth = VariogramModel(1, 2, 40)
    empirical = observed(truth.semivariance(DISTANCES))
    right, wrong = (fit_variogram(empirical, Fitting(**{name: share * getattr(truth, name)})) for share in (1, 0.5))
    assert astuple(right)[:3] == pytest.approx((1, 2, 40), rel=0.01)
    assert getattr(wrong, name) == getattr(truth, name) / 2
    assert wrong.sill == pytest.approx(3, rel=0.15)


def test_a_falling_variogram_is_fitted_as_flat():
    fitted = fit_variogram(observed(np.linspace(3, 2, 25)))
    assert fitted.is_flat
    assert 2 < fitted.nugget < 3


def test_a_skipped_first_lag_has_no_say():
    clean = observed(VariogramModel(1, 1, 40).semivariance(DISTANCES))
    wild = replace(clean, semivariance=np.append(50, clean.semivariance[1:]))
    assert fit_variogram(wild).is_flat
    assert fit_variogram(wild, Fitting(skip_first_lag=True)).range_km == pytest.approx(40, rel=0.01)


def test_two_lags_are_too_few():
    with pytest.raises(NoEstimateError, match="this one has 2"):
        fit_variogram(observed(np.array([1.0, 2.0])))
