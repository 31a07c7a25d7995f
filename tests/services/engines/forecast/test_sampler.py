import numpy as np

from services.engines.forecast.sampler import diagnose

NOISE = np.random.default_rng(0).normal(size=(4, 1000))


def test_well_mixed_chains_have_no_fault():
    assert diagnose({"slope": NOISE}, divergences=0).faults == []


def test_a_drift_that_shuffling_would_hide_is_a_fault():
    drifting = NOISE + np.linspace(0, 3, 1000)
    assert "R-hat" in diagnose({"slope": drifting}, 0).faults[0]
    assert diagnose({"slope": np.random.default_rng(1).permuted(drifting, axis=1)}, 0).faults == []


def test_one_divergence_is_a_fault():
    assert diagnose({"slope": NOISE}, divergences=1).faults == ["1 of 4,000 draws diverged"]
