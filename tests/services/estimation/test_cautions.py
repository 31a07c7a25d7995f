"""Invented surveys with known totals, each of which a single variogram is falsely sure of."""

from dataclasses import replace

import pytest

import opilio
from services.catalogue.surveys import open_survey
from services.estimation.biomass import assess, assess_series
from tests.analyses import altered, analysis_of, risk_analysis_of
from tests.files import CASES

pytestmark = pytest.mark.filterwarnings("ignore::opilio.OpilioWarning")


@pytest.mark.parametrize(
    ("case", "zone", "truth", "words"),
    [
        ("dense-zone", "Bank", 2523, None),
        ("one-huge-tow", "total", 798, "tow row42 alone is 92% of the summed density"),
        ("zone-below-every-tow", "Slope", 200, "deeper or shallower than every tow"),
        ("part-missed-one-year", "total", 3694, "was not fished. That part held 7"),
    ],
)
def test_the_interval_holds_the_truth_and_the_row_says_why_it_is_wide(case, zone, truth, words):
    local, uniform = (
        opilio.estimate(CASES / case, errors=kind, pooling="together").set_index("zone").loc[zone]
        for kind in ("local", "uniform")
    )
    assert local.low < truth < local.high
    assert not uniform.low < truth < uniform.high
    assert local.estimate == uniform.estimate
    assert words is None or words in local.caution == uniform.caution


def test_a_dense_zones_quota_is_no_longer_sure_to_be_too_much():
    risks = opilio.risk(CASES / "dense-zone", zone_quota={"Bank": 450}).set_index("zone")
    assert risks.p_exploitation["Bank"] < 0.85


@pytest.mark.parametrize(
    ("case", "zone", "words"),
    [("zone-without-tows", "Unsurveyed", "Zone Unsurveyed has no tows"), ("one-huge-tow", "total", "tow row42")],
)
def test_a_caution_goes_with_its_risk_and_into_the_notebooks_warnings(case, zone, words):
    with pytest.warns(opilio.OpilioWarning, match=words):
        risks = opilio.risk(CASES / case, quota=100).set_index("zone")
    assert words in risks.caution[zone]


def with_catches(survey, year, variable, changes):
    tows = survey.tows[year]
    densities = tows.densities[variable].copy()
    densities[list(changes)] = list(changes.values())
    return altered(survey, tows={**survey.tows, year: replace(tows, densities={**tows.densities, variable: densities})})


def test_a_code_in_several_rows_names_them_all():
    survey = with_catches(open_survey(CASES / "dense-zone"), 2023, "sole", dict.fromkeys((3, 50, 120), 99.999))
    (caution,) = assess(analysis_of(survey)).cautions["total"]
    assert all(survey.tows[2023].ids[row] in caution for row in (3, 50, 120))


def test_a_huge_tow_in_an_earlier_year_of_another_stage_is_named_beside_the_risks(demonstration):
    survey = with_catches(demonstration, 2000, "r3", {7: 1e8})
    said = " ".join(risk_analysis_of(survey, year=2003).warnings)
    assert f"Pre-recruits (R3): In 2000, tow {survey.tows[2000].ids[7]} alone" in said


def test_dfos_survey_has_no_caution_on_any_total_and_has_one_on_zone_e_in_2023(dfo_survey):
    series = assess_series(analysis_of(dfo_survey))
    assert [year for year, found in series.items() if found.cautions["total"]] == []
    assert "owe much to its neighbours' tows" in series[2023].cautions["E"][0]
