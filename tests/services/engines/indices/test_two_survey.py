import numpy as np
import pytest

from services.engines.indices.two_survey import Catches, fit_two_surveys


def test_the_dispersion_is_recovered_from_strata_of_only_five_tows():
    # Maximum likelihood alone gives 1.25.
    rng, cell = np.random.default_rng(0), np.repeat(np.arange(600), 5)
    count = rng.negative_binomial(1, 1 / (1 + rng.lognormal(3, 0.5, 600)[cell])).astype(float)
    night = rng.integers(0, 2, (len(cell), 1)).astype(float)
    (k,) = fit_two_surveys(Catches(count, 0.0 * cell, cell, np.arange(len(cell)), night, 0 * cell), 600).k_site
    assert k.estimate == pytest.approx(1, rel=0.08)
    assert k.low < 1 < k.high
