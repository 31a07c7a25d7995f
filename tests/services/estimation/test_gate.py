"""Totals that their tows reject, by each estimator."""

import math
from dataclasses import replace

import numpy as np
import pytest

import opilio
from components.quota.trust import zone_caution
from components.variograms.comparison import comparison_sheet, overlaid_risks
from scripts.agreement.simulated_zones import KINDS, UNEVEN, Kind, simulate
from services.advice.quota import advise
from services.catalogue.surveys import open_survey
from services.engines.estimate import Estimate
from services.estimation import series
from services.estimation.biomass import assess, total_of
from services.estimation.gate import judge_figure
from services.models.stratified import stratified_index
from services.scenario.page_state import Link
from services.variograms.comparison import compare
from tests.analyses import altered, analysis_of, risk_analysis_of
from tests.files import CASES

pytestmark = pytest.mark.filterwarnings("ignore::opilio.OpilioWarning")
DEEPER = CASES / "st-area-deeper-than-tows"
BLOW_UP = CASES / "st-lognormal-blow-up"


def test_two_tows_at_one_position_leave_the_error_as_it_is():
    found = opilio.estimate(CASES / "same-spot-tows").iloc[0]
    assert (found.nugget, found.se) == (0, pytest.approx(234, rel=0.1))


def test_every_estimator_names_the_unfished_depths_and_its_interval_holds_the_truth():
    for estimator in (opilio.estimate, opilio.stratified_index, opilio.spatiotemporal_index):
        found = estimator(DEEPER).iloc[-1]
        assert "38% of the study area is deeper or shallower than every tow" in found.caution
        assert found.low < 9343 < found.high


def test_advice_on_the_model_carries_its_own_caution_and_its_wider_error():
    advice = advise(analysis_of(open_survey(DEEPER), biomass_from="spatiotemporal", removal_percent=20), "survey")
    (caution,) = advice.cautions["total"]
    assert "The depths that were fished hold" in caution
    assert advice.total.low < 9343


def test_a_model_that_blows_up_says_how_far_and_gives_no_risk_while_kriging_gives_one():
    found = opilio.spatiotemporal_index(BLOW_UP, family="delta-lognormal").iloc[-1]
    assert "47 times the 15,300 t that the plain mean of its tows gives" in found.caution
    with pytest.raises(opilio.OpilioError, match=r"No risk rests on that figure\. Try another family"):
        opilio.risk(BLOW_UP, quota=2000, removal_percent=20, biomass_from="spatiotemporal", family="delta-lognormal")
    assert 0 < opilio.risk(BLOW_UP, quota=2000, removal_percent=20).p_exploitation[0] < 1


def test_a_kriged_total_that_fails_gives_no_risk_and_what_it_says_to_try_gives_one():
    with pytest.raises(opilio.OpilioError, match=r"4\.5 times the 8,640 t .* Try ordinary kriging"):
        opilio.risk(DEEPER, quota=2000, removal_percent=20)
    assert 0 < opilio.risk(DEEPER, quota=2000, removal_percent=20, method="ok").p_exploitation[0] < 1


def test_a_failed_method_can_still_be_compared_with_one_that_passes():
    choices = {"method": "ok", "removal_percent": 20}
    comparison = compare(analysis_of(open_survey(DEEPER), **choices), Link.of(**choices))
    assert [bool(column.risk_analysis) for column in comparison.columns] == [True, False]
    assert {len(row) for row in comparison_sheet(comparison).rows} == {3}
    assert len(overlaid_risks(comparison)["data"]) == 1


def test_a_zone_that_fails_loses_its_own_risk_and_no_other():
    case = CASES / "land-between-zones"
    risks = opilio.risk(case, quota=1000, pooling="together").set_index("zone")
    assert risks.p_exploitation.isna().to_dict() == {"total": False, "West": False, "East": True}
    assert "each zone apart" in risks.caution["East"]
    advice = advise(analysis_of(open_survey(case), pooling="together"), "survey")
    assert zone_caution(advice, "East") == "too doubtful for a risk"


@pytest.mark.parametrize(
    ("times", "cv", "cautioned", "fails"),
    [
        (1.3, 0.1, False, False),
        (2, 0.1, True, False),
        (0.5, 0.1, True, False),
        (4, 0.1, True, True),
        (0.2, 0.1, True, True),
        (0, 0, True, True),
        (1, 1200, True, True),
        (1, 0, True, True),
        (1, math.nan, True, True),
        (math.inf, 0.1, True, True),
    ],
)
@pytest.mark.parametrize("estimator", ["kriging", "stratified", "spatiotemporal"])
def test_a_spoilt_figure_meets_the_same_verdict_whoever_made_it(estimator, times, cv, cautioned, fails):
    survey, truth = simulate(Kind(), 3000)
    total = Estimate(times * truth["total"], cv * times * truth["total"])
    verdict = judge_figure(analysis_of(survey), "total", total, estimator)
    assert (bool(verdict.cautions), bool(verdict.failure)) == (cautioned, fails)


@pytest.mark.parametrize("kind", [*KINDS.values(), *(Kind(tows=120, bank=100, uneven=name) for name in UNEVEN)])
def test_a_sound_total_passes_however_uneven_the_design(kind):
    for seed in range(3000, 3005):
        analysis = analysis_of(simulate(kind, seed)[0])
        assert not judge_figure(analysis, "total", assess(analysis).total, "kriging").cautions
        assert "plain mean of its tows" not in " ".join(stratified_index(analysis).warnings)


def test_a_stratum_whose_area_slipped_is_noticed():
    survey, _ = simulate(KINDS["a dense zone"], 3000)
    areas_km2 = {zone: survey.projection.polygon_km(survey.areas[zone]).area for zone in survey.zones}
    for slip, noticed in ((1, False), (100, True)):
        slipped = altered(survey, stratum_areas_km2=areas_km2 | {"Bank": slip * areas_km2["Bank"]})
        assert ("Check the strata's areas" in " ".join(stratified_index(analysis_of(slipped)).warnings)) == noticed


def test_an_earlier_total_that_fails_is_left_out_of_the_forecast_and_named(demonstration, monkeypatch):
    def spoilt(analysis):
        return total_of(analysis).scaled(10 if (analysis.year, analysis.variable.name) == (2000, "r3") else 1)

    monkeypatch.setattr(series, "total_of", spoilt)
    found = risk_analysis_of(altered(demonstration), year=2004)
    assert set(found.forecast.observed["r2"]) - set(found.forecast.observed["r3"]) == {2000}
    assert "Pre-recruits (R3): In 2000, kriging gives the study area" in " ".join(found.warnings)


def test_a_year_that_caught_nothing_is_no_failure():
    survey, _ = simulate(Kind(), 3000)
    ((year, tows),) = survey.tows.items()
    empty = altered(survey, tows={year: replace(tows, densities={"fish": np.zeros(len(tows.ids))})})
    assert stratified_index(analysis_of(empty)).cautions == {year: ()}
    assert assess(analysis_of(empty)).failures == {}
