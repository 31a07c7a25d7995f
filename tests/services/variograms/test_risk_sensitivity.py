from dataclasses import replace

import numpy as np
import pytest

from services.advice.risk_analysis import RISKS
from services.output.tables.kriging import sensitivity_table
from services.scenario.advice_choices import AdviceChoices
from services.scenario.scenario import Scenario
from services.variograms.risk_sensitivity import risk_sensitivity
from tests.analyses import analysis_of, risk_analysis_of
from tests.convergence import failing_when

QUOTAS_T = np.linspace(20_000, 70_000, 11)
YEAR = 2005


@pytest.fixture(scope="module")
def result(demonstration):
    return risk_sensitivity(analysis_of(demonstration, year=YEAR), AdviceChoices())


def widest_gap(result, risk_analysis, **options):
    method = result.methods.choices.index(result.methods.choices[0] | options)
    found, expected = result.curves(QUOTAS_T), risk_analysis.curves(QUOTAS_T)
    assert list(found) == ["exploitation", "limit", "upper"]
    return max(np.abs(found[name][method] - expected[name]).max() for name in found)


def test_a_method_with_one_option_changed_has_the_risks_of_that_method(demonstration, result):
    # Some 1,100 draws are kept of each method's.
    assert widest_gap(result, risk_analysis_of(demonstration, year=YEAR)) <= 0.00051
    robust = risk_analysis_of(demonstration, year=YEAR, estimator="cressie")
    assert widest_gap(result, robust, estimator="cressie") <= 0.00051
    assert widest_gap(result, robust) > 0.02


def test_the_effects_of_several_options_added_up_come_nearer_to_a_whole_refit(demonstration, result):
    # The sum is an approximation, and this short series, whose risks rise steeply, is a hard case for it.
    # `make agreement` measures it on the real survey.
    options = {"window": "1", "estimator": "cressie", "model": "exponential", "method": "ok"}
    whole = risk_analysis_of(demonstration, year=YEAR, **options)
    unrefitted = replace(whole, dynamics=risk_analysis_of(demonstration, year=YEAR).dynamics)
    ignored = max(np.abs(unrefitted.curves(QUOTAS_T)[name] - whole.curves(QUOTAS_T)[name]).max() for name in RISKS)
    assert widest_gap(result, whole, **options) < ignored


def test_the_band_holds_every_method_and_the_current_scenario(demonstration, result):
    current = risk_analysis_of(demonstration, year=YEAR, nugget=40, partial_sill=1)
    for name, (least, most) in result.bands(current, QUOTAS_T).items():
        curves = np.vstack([result.curves(QUOTAS_T)[name], current.curves(QUOTAS_T)[name]])
        assert (least == curves.min(axis=0)).all()
        assert (most == curves.max(axis=0)).all()


def test_a_year_too_early_for_a_forecast_varies_the_exploitation_risk_alone(demonstration):
    early = risk_sensitivity(analysis_of(demonstration, year=1997), AdviceChoices())
    assert list(early.risks(20_000)) == ["exploitation"]
    assert "Too few years to forecast" in early.warnings[0]


def test_methods_that_rest_on_a_forecast_that_did_not_converge_are_not_counted(demonstration, result, monkeypatch):
    failing_when(monkeypatch, lambda analysis: analysis.method.model == "exponential")
    analysis = analysis_of(demonstration, year=YEAR)
    found = risk_sensitivity(analysis, AdviceChoices())
    counted = np.array([choices["model"] != "exponential" for choices in found.methods.choices])
    assert found.warnings[-1] == (
        f"The limit and upper risks leave out {(~counted).sum()} of the {len(counted)} methods, "
        "whose forecast did not converge."
    )

    # A current scenario that did not converge stays out of the band too.
    doubtful = risk_analysis_of(demonstration, year=YEAR, model="exponential", survey_bias_percent=50)
    bands = found.bands(doubtful, QUOTAS_T)
    for name in ("limit", "upper"):
        curves = result.curves(QUOTAS_T)[name][counted]
        assert (bands[name] == [curves.min(axis=0), curves.max(axis=0)]).all()

    table = sensitivity_table(analysis, Scenario(quota=40_000), lambda _: None)
    assert [row["converged"] for row in table.rows] == counted.tolist()
    assert [row["p_limit"] is not None for row in table.rows] == counted.tolist()
    assert all(row["p_exploitation"] is not None for row in table.rows)


def test_if_no_forecast_converged_only_the_exploitation_risk_is_varied(demonstration, monkeypatch):
    failing_when(monkeypatch, lambda _: True)
    found = risk_sensitivity(analysis_of(demonstration, year=YEAR), AdviceChoices())
    assert list(found.risks(40_000)) == ["exploitation"]


def test_the_forecast_of_2024_converges_under_spherical_plus_linear(dfo_survey):
    # Two tows of 2006 share a position, and this model fits that year's residual with no nugget.
    assert not risk_analysis_of(dfo_survey, year=2024, model="spherical-linear").doubtful
