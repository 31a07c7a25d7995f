"""Which forecasts a request makes itself, and which it leaves to a job."""

import pytest

from app.pages.variograms import compare
from app.panels.dashboard import Dashboard, JobPendingError
from services.engines.errors import NoEstimateError
from services.runtime.jobs import Pending, wait_for
from services.scenario.page_state import Link
from services.scenario.scenario import Scenario
from tests.analyses import analysis_of


class NeverDone:
    """Stands in for the background, and notes whether each job was to have a process of its own."""

    def __init__(self):
        self.apart = []

    def result(self, key, work, *, stopped=False, apart=False):
        self.apart.append(apart)
        return Pending("Working")


@pytest.fixture
def dashboard():
    return Dashboard(app=None, shelf=None, jobs=NeverDone())


def test_the_first_answer_has_all_three_risks_and_starts_no_job(dashboard, demonstration):
    risks = dashboard.analyse_risks(analysis_of(demonstration), Scenario()).risks(30_000)
    assert all(0 < risk < 1 for risk in risks)
    assert dashboard.jobs.apart == []


@pytest.mark.parametrize(("choices", "apart"), [({"sampler": "pymc"}, True), ({"neighbours": 12}, False)])
def test_a_forecast_by_pymc_or_by_a_heavy_method_is_a_job(dashboard, demonstration, choices, apart):
    with pytest.raises(JobPendingError):
        dashboard.analyse_risks(analysis_of(demonstration, **choices), Scenario(**choices))
    assert dashboard.jobs.apart == [apart]


def test_a_pins_work_has_the_bounds_of_the_links_own(dashboard, demonstration):
    with pytest.raises(JobPendingError):
        compare.show(dashboard, analysis_of(demonstration), Link(pin=("neighbours=12",)))
    shown = compare.show(dashboard, analysis_of(demonstration), Link(pin=("grid_km=1&neighbours=20",)))
    assert "too much work for a page" in str(shown[1])


def test_a_jobs_refusal_to_forecast_is_not_worked_out_again_in_the_server(demonstration, monkeypatch):
    dashboard = Dashboard(app=None, shelf=None)
    too_early = analysis_of(demonstration, year=1999, inputs="published", sampler="pymc")
    wait_for(lambda: dashboard.pending_forecast(too_early, "published"))
    monkeypatch.delattr("services.forecast.recruits._forecast")
    with pytest.raises(NoEstimateError, match="Too few years"):
        dashboard.forecast(too_early, "published")
