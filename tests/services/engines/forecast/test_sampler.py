import numpy as np
import pytest
from scipy import stats

from services.engines.forecast.sampler import diagnose, vague_sd

NOISE = np.random.default_rng(0).normal(size=(4, 1000))


def test_well_mixed_chains_have_no_fault():
    assert diagnose({"slope": NOISE}, divergences=0).faults == []


def test_a_drift_that_shuffling_would_hide_is_a_fault():
    drifting = NOISE + np.linspace(0, 3, 1000)
    assert "R-hat" in diagnose({"slope": drifting}, 0).faults[0]
    assert diagnose({"slope": np.random.default_rng(1).permuted(drifting, axis=1)}, 0).faults == []


def test_one_divergence_is_a_fault():
    assert diagnose({"slope": NOISE}, divergences=1).faults == ["1 of 4,000 draws diverged"]


def test_the_stretched_scale_keeps_the_papers_prior():
    import pymc

    with pymc.Model() as model:
        vague_sd("sd", 3.0)
    evaluate = model.compile_fn([model.logp(), *model.replace_rvs_by_values([model["sd"]])], mode="FAST_COMPILE")
    moved = np.linspace(-20, 3, 461)
    log_density, sd = np.array([evaluate({"sd_stretched": place}) for place in moved]).T
    mass = np.exp(log_density[1:] + log_density[:-1]) ** 0.5
    expected = np.diff(stats.gamma(1e-4, scale=1e4).cdf(sd**-2))
    assert mass / mass.sum() == pytest.approx(expected / expected.sum(), rel=0.002)
