import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from services.engines.indices.sites import integrate_sites, single_tow_k, site_information


def at_one_site(count, log_mean, k_site, k_repeat):
    return (
        np.zeros(len(count), dtype=int),
        np.array(count, dtype=float),
        np.array(log_mean),
        np.array([k_site]),
        k_repeat,
    )


@given(
    st.lists(st.tuples(st.integers(0, 300), st.floats(-3, 5)), min_size=2, max_size=4),
    st.floats(0.2, 20),
    st.floats(1, 200),
)
def test_a_sites_likelihood_is_that_of_brute_force_integration(tows, k_site, k_repeat):
    count, log_mean = np.transpose(tows)
    effect = np.linspace(-250, 12, 60_001)
    catches = stats.nbinom.logpmf(count[:, None], k_repeat, 1 / (1 + np.exp(log_mean[:, None] + effect) / k_repeat))
    logs = catches.sum(axis=0) + stats.loggamma.logpdf(effect, k_site, -np.log(k_site))
    brute = logs.max() + np.log(integrate.trapezoid(np.exp(logs - logs.max()), effect))
    assert integrate_sites(*at_one_site(count, log_mean, k_site, k_repeat)).log_probability[0] == pytest.approx(
        brute, abs=1e-8
    )


def test_two_tows_covary_by_the_sites_dispersion_alone():
    first, second = np.mgrid[:60, :60].reshape(2, -1)
    sites = np.repeat(np.arange(len(first)), 2), np.ravel([first, second], "F").astype(float)
    chance = np.exp(
        integrate_sites(*sites, np.tile(np.log([1.0, 1.5]), len(first)), np.full(len(first), 2.0), 5).log_probability
    )
    assert chance @ (first * second) - 1.5 == pytest.approx(1.5 / 2, rel=1e-4)
    assert chance @ first**2 - 1 == pytest.approx(1 + 1 / single_tow_k(2.0, 5), rel=1e-4)


def test_slopes_and_information_are_the_likelihoods():
    def at(nudge):
        return integrate_sites(
            *at_one_site([3, 0, 12], np.array([1, 0.5, 2]) + nudge[:3], 0.6 + nudge[3], 10 + nudge[4])
        )

    here, steps = at(np.zeros(5)), 1e-5 * np.eye(5)
    slopes = [(at(step).log_probability[0] - at(-step).log_probability[0]) / 2e-5 for step in steps]
    assert [*here.slope, here.slope_in_k_site[0], here.slope_in_k_repeat.sum()] == pytest.approx(slopes, abs=1e-6)
    bends = np.array([(at(-step).slope - at(step).slope) / 2e-5 for step in steps[:3]])
    assert site_information(*at_one_site([3, 0, 12], [1, 0.5, 2], 0.6, 10)).toarray() == pytest.approx(bends, abs=1e-6)
