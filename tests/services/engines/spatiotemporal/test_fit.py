import numpy as np
import pytest

import opilio
from scripts.agreement.sdmtmb import agreement
from tests.services.engines.spatiotemporal.simulated import CELL_KM2, NODES, TRUTH, covariate, simulate

FAMILIES = ("tweedie", "delta-gamma", "delta-lognormal", "poisson-link")


def fitted(tows, **choices):
    return opilio.fit_spatiotemporal(
        tows.points, tows.values, tows.years, tows.mesh, covariates=covariate(tows.points), **choices
    )


def index_of(fit, **choices):
    return fit.index(NODES, CELL_KM2, covariates=covariate(NODES), **choices)


@pytest.mark.parametrize(
    "name",
    [
        "cod-tweedie",
        "cod-tweedie-anisotropic",
        "cod-delta-gamma",
        "cod-delta-lognormal",
        "cod-poisson-link-gamma",
        "crab-2006-2012",
    ],
)
def test_the_fit_and_index_are_those_of_sdmtmb(shared, source_file, name):
    source_file("reference/sdmtmb")
    found = agreement(shared, name)
    assert found.likelihood < 0.01
    assert found.index < 0.01
    assert found.standard_error < 0.03
    assert found.centre_km < 0.5


def test_simulated_parameters_and_totals_are_recovered():
    surveys = [simulate(seed, years=range(2001, 2011), tows=200, vertices=160) for seed in range(10)]
    fits = [fitted(tows, fields="ar1") for tows in surveys]
    for name, truth in TRUTH.items():
        found = [fit.parameters[0][name] for fit in fits]
        assert sum(one.low < truth < one.high for one in found) >= 8, name
        assert np.median([one.estimate for one in found]) == pytest.approx(truth, rel=0.25), name
    errors = np.concatenate(
        [
            np.log((index := index_of(fit)).estimate / tows.totals) / index.se_log
            for fit, tows in zip(fits, surveys, strict=True)
        ]
    )
    # A hundred standard normal scores have a mean within 0.3 of 0, and an sd within 0.21 of 1, at 3 standard errors.
    assert (errors.mean(), errors.std()) == (pytest.approx(0, abs=0.3), pytest.approx(1, abs=0.21))
    residuals = np.concatenate([fit.residuals() for fit in fits])
    assert (residuals.mean(), residuals.std()) == pytest.approx((0, 1), abs=0.03)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_year_of_all_zeros_and_one_of_none_are_named(family):
    tows = simulate(3, years=(2001, 2002, 2003, 2004), tows=120)
    tows.values[tows.years == 2002] = 0
    tows.values[(tows.years == 2003) & (tows.values == 0)] = 0.1
    fit = fitted(tows, family=family)
    index = index_of(fit)
    assert index.estimate[1] == 0
    rest = tows.years != 2002
    tows.points, tows.values, tows.years = tows.points[rest], tows.values[rest], tows.years[rest]
    assert index.estimate[[0, 2, 3]] == pytest.approx(index_of(fitted(tows, family=family)).estimate, rel=0.01)
    said = " ".join(fit.warnings)
    assert "Nothing was caught in 2002" in said
    assert ("Every tow of 2003" in said) == (family != "tweedie")


def test_a_field_that_is_not_there_is_said_to_have_collapsed():
    tows = simulate(0, years=(2001,), tows=150)
    tows.points, tows.values, tows.years = (
        np.tile(tows.points, (3, 1)),
        np.tile(tows.values, 3),
        np.repeat([1, 2, 3], 150),
    )
    fit = fitted(tows, fields="ar1")
    assert any("yearly field has collapsed" in warning for warning in fit.warnings)
    assert fit.negative_log_likelihood == pytest.approx(fitted(tows, fields="none").negative_log_likelihood, abs=0.01)


def test_a_range_that_the_mesh_cannot_hold_is_named():
    fine = simulate(4, tows=250, vertices=500, range_km=12, sd_spatial=1.2)
    fine.mesh = simulate(4).mesh
    assert any("too short for a mesh" in warning for warning in fitted(fine).warnings)


def test_the_map_adds_up_to_the_index_and_units_change_only_its_scale():
    tows = simulate(5)
    fit = fitted(tows, family="delta-gamma")
    index = index_of(fit)
    assert fit.density(NODES, covariates=covariate(NODES)).estimate.sum(axis=1) * CELL_KM2 == pytest.approx(
        index.estimate
    )
    one_node = fit.index(NODES[:1], 1, covariates=covariate(NODES[:1]))
    assert fit.density(NODES[:1], covariates=covariate(NODES[:1])).se_log[:, 0] == pytest.approx(one_node.se_log)
    rescaled = opilio.fit_spatiotemporal(
        tows.points,
        1e6 * tows.values,
        tows.years,
        tows.mesh,
        covariates=500 * covariate(tows.points) + 900,
        family="delta-gamma",
    )
    assert rescaled.index(NODES, CELL_KM2, covariates=500 * covariate(NODES) + 900).estimate == pytest.approx(
        1e6 * index.estimate, rel=1e-3
    )


def test_years_without_a_survey_are_bridged_with_wider_intervals():
    fit = fitted(simulate(6, years=(2001, 2002, 2003, 2006)), fields="random-walk")
    index = index_of(fit, bridge=True)
    assert index.years[index.bridged].tolist() == [2004, 2005]
    assert np.diff(np.log(index.estimate[2:]), 2) == pytest.approx([0, 0], abs=1e-9)
    assert index.se_log[3] > index.se_log[[2, 5]].min()
    assert index_of(fit).estimate.tolist() == index.estimate[~index.bridged].tolist()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda tows: {"values": 0 * tows.values}, "that caught some, and has 0"),
        (lambda tows: {"values": tows.values - 1}, "must not be negative"),
        (lambda tows: {"values": np.append(tows.values[1:], np.nan)}, "missing number, first in row 239"),
        (lambda tows: {"points_km": tows.points * 3}, "lie outside the mesh"),
        (lambda tows: {"covariates": tows.years}, "repeats another, or the years' effects"),
        (lambda _: {"family": "normal"}, "Choose from: tweedie, delta-gamma"),
        (lambda tows: {"values": tows.values + 1, "family": "poisson-link"}, "Try delta-gamma"),
        (lambda tows: {"covariates": tows.values > 0, "family": "delta-gamma"}, "repeats another"),
    ],
)
def test_what_cannot_be_fitted_says_why(change, cause):
    tows = simulate(7)
    given = {"points_km": tows.points, "values": tows.values, "years": tows.years, "mesh": tows.mesh}
    with pytest.raises(opilio.OpilioError, match=cause):
        opilio.fit_spatiotemporal(**given | change(tows))
