import json

import numpy as np
import pytest

from services.engines.errors import NoEstimateError
from services.engines.indices.counts import check_variance
from services.engines.indices.coverage import StratifiedTows, fit_coverage, mean_weights
from services.engines.indices.strata import find_medoids, make_strata


def simulated(rng, years=12, strata=20, each=8, k=1.5, sd=0.4):
    truth = np.exp(rng.normal(1, 0.4, (years, 1)) + rng.normal(0, 0.7, strata) + rng.normal(0, sd, (years, strata)))
    year, stratum = np.divmod(np.repeat(np.arange(truth.size), each), strata)
    kept = (year > 0) | (stratum < 5)  # The first year is poorly covered.
    year, stratum, offset = year[kept], stratum[kept], rng.normal(0, 0.2, kept.sum())
    count = rng.poisson(truth[year, stratum] * np.exp(offset) * rng.gamma(k, 1 / k, len(year)))
    return StratifiedTows(year, stratum, count.astype(float), offset), truth


def test_the_fit_is_glmmtmbs(shared, reference):
    tows, theirs = (
        reference("stratified-tows-1989-2010"),
        json.loads((shared / "reference" / "glmmtmb-index.json").read_text()),
    )
    year, stratum = (np.unique(tows[name], return_inverse=True)[1] for name in ("year", "stratum"))
    fit = fit_coverage(
        StratifiedTows(year, stratum, tows["count"].to_numpy(float), np.log(tows.swept_area_m2.to_numpy() / 2647))
    )
    effects = theirs["year_effects"][:21]
    assert (fit.k, fit.interaction_sd) == pytest.approx((theirs["k"], theirs["interaction_sd"]), abs=0.002)
    assert fit.year_effects[:21] == pytest.approx([one["estimate"] for one in effects], abs=0.002)
    assert fit.year_effect_se[:21] == pytest.approx([one["se"] for one in effects], rel=0.02)
    assert fit.log_likelihood == pytest.approx(theirs["log_likelihood"], abs=0.05)


def test_simulated_surveys_are_recovered_with_honest_intervals():
    rng, held, shapes, widening = np.random.default_rng(0), [], [], []
    for _ in range(25):
        tows, truth = simulated(rng)
        index = (fit := fit_coverage(tows)).index(np.ones(20))
        held += [one.low < mean < one.high for one, mean in zip(index, truth.mean(axis=1), strict=True)]
        shapes.append((fit.k, fit.interaction_sd))
        widening.append(index[0].cv / index[1].cv)
    # Maximum likelihood leaves the sd a tenth low, with this many fixed effects.
    assert np.mean(shapes, axis=0) == pytest.approx((1.5, 0.4), rel=0.15)
    assert 0.88 < np.mean(held) < 0.99
    assert min(widening) > 1.5


def test_mean_weights_are_recovered_where_nothing_was_caught_too():
    tows, _ = simulated(np.random.default_rng(1))
    weights = np.outer(np.linspace(0.5, 0.7, 12), np.linspace(0.8, 1.2, 20))
    assert mean_weights(tows, tows.count * weights[tows.year, tows.stratum]) == pytest.approx(weights, rel=1e-3)


def test_years_that_share_no_stratum_are_refused():
    with pytest.raises(NoEstimateError, match="shares no stratum"):
        fit_coverage(StratifiedTows(np.array([0, 0, 1, 1]), np.array([0, 0, 1, 1]), np.ones(4), np.zeros(4)))


def test_the_variance_check_tells_a_right_dispersion_from_a_wrong_one():
    rng = np.random.default_rng(2)
    mean = rng.uniform(3, 20, 5000)
    count = rng.poisson(mean * rng.gamma(2, 0.5, 5000))
    right, wrong = (np.mean((check := check_variance(count, mean, k)).found_sd / check.model_sd) for k in (2, 20))
    assert (right, wrong > 1.5) == (pytest.approx(1, abs=0.05), True)


def test_no_swap_of_one_medoid_does_better():
    points = np.random.default_rng(3).normal(size=(40, 3))
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    medoids = find_medoids(distance, 5).tolist()
    swaps = [[*medoids[:place], other, *medoids[place + 1 :]] for place in range(5) for other in range(40)]
    assert distance[medoids].min(axis=0).sum() == pytest.approx(min(distance[swap].min(axis=0).sum() for swap in swaps))


def test_strata_follow_position_and_depth():
    degrees = np.random.default_rng(4).uniform(0, 1, (600, 2)) + np.repeat([[0, 45], [3, 45]], 300, axis=0)
    assert make_strata(degrees, np.repeat([50.0, 200], 300), 2, 10).of_tow.tolist() == [0] * 300 + [1] * 300
