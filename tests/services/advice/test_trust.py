import numpy as np
import pytest

from services.advice.trust import influence
from services.scenario.scenario import Scenario
from tests.analyses import analysis_of, risk_analysis_of
from tests.convergence import failing_when

CHOICES = {"inputs": "published", "year": 2005}


@pytest.fixture
def influence_of(demonstration):
    return lambda: influence(analysis_of(demonstration, **CHOICES), Scenario.of(**CHOICES))


def test_the_risks_with_every_survey_are_exactly_the_advices(demonstration, influence_of):
    quotas_t = np.arange(20_000, 60_000, 100.0)
    advised = risk_analysis_of(demonstration, **CHOICES).curves(quotas_t)
    with_all = influence_of().with_all
    assert all((with_all[name].risk(quotas_t) == advised[name]).all() for name in ("limit", "upper"))


def test_a_refit_that_did_not_converge_is_named_and_gives_no_risks(influence_of, monkeypatch):
    assert 2001 in influence_of().without
    failing_when(monkeypatch, lambda analysis: 2001 in analysis.without_years)
    found = influence_of()
    assert 2001 not in found.without
    assert found.warnings[0].endswith("their influence is not known: 2001.")


def test_no_influence_is_measured_against_a_forecast_that_did_not_converge(influence_of, monkeypatch):
    failing_when(monkeypatch, lambda analysis: not analysis.without_years)
    found = influence_of()
    assert (found.shifts(40_000), len(found.warnings)) == ([], 1)
