import numpy as np
import pytest
from scipy import stats

from services.engines.forecast.balance import Years, log_posterior, unknowns_at

TYPICAL_BIOMASS = 60.0


@pytest.mark.parametrize("count", [6, 33, 34, 200])
def test_each_year_of_known_landings_adds_its_normal_density_however_long_the_series(count):
    rng = np.random.default_rng(count)
    guess, landings, recruits = rng.uniform(15, 45, (3, count))
    known = 1.0 * (np.arange(count) % 7 != 0)
    years = Years(guess, guess / 10, np.ones(count), landings, known, recruits, recruits / 4)
    position = np.array([0.7, np.log(6), 0.3, *guess])
    mean, sd, process_sd, residual = unknowns_at(position, TYPICAL_BIOMASS)

    biomass = (recruits + residual)[:-1]
    spread = np.sqrt(process_sd**2 + (sd * biomass) ** 2 + (mean**2 + sd**2) * years.recruits_variance[:-1])
    densities = stats.norm.logpdf(residual[1:], mean * biomass - landings[1:], spread) + np.log(2 * np.pi) / 2
    with_landings, without = (
        log_posterior(position, np.array(one), TYPICAL_BIOMASS)
        for one in (years, years._replace(landings_known=0 * known))
    )
    assert with_landings - without == pytest.approx(known[1:] @ densities, rel=1e-10)
