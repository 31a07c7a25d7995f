"""Densities against weights, catches that were passed over, cruises' codes, strata and standard tows."""

import numpy as np
import pandas as pd
import pytest

import opilio
from scripts.made_up_survey import made_up_tows
from tests.files import CASES, write

pytestmark = pytest.mark.filterwarnings("ignore::opilio.OpilioWarning")

TOWS = made_up_tows(tows=30, years=(2021, 2022, 2023, 2024))
TOWS.loc[::10, "plaice_kg_km2"] = 0
SECOND = TOWS.index % 3 == 0


def read(folder, tows, **files):
    survey = opilio.load_survey(write(folder, tows_csv=tows, **files))
    return survey, " ".join(one for one in survey.cautions if not one.startswith(("No zones", "No depth grid")))


def tow_counts(survey):
    return [len(tows.ids) for tows in survey.tows.values()]


@pytest.mark.parametrize(
    ("case", "variable", "right", "said"),
    [
        ("fishglob-density-contradicts-weight", "299224", 12_509, "wgt_cpua contradicts wgt over the swept area"),
        ("density-column-all-zero", "cod", 2335, "cod_kg_km2 contradicts cod_kg over the swept area"),
    ],
)
def test_an_impossible_density_gives_way_to_the_weight(case, variable, right, said):
    table = opilio.estimate(CASES / case, variable=variable)
    assert table.estimate[0] == pytest.approx(right, rel=0.01)
    assert said in " ".join(table.attrs["notes"])


def test_where_either_could_be_right_the_density_is_kept_and_the_ratio_is_said(tmp_path):
    tows = TOWS.assign(swept_area_km2=0.04, plaice_kg=TOWS.plaice_kg_km2 * 0.04)
    assert read(tmp_path / "sound", tows)[1] == ""
    survey, said = read(tmp_path / "grams", tows.assign(plaice_kg=tows.plaice_kg * 1000))
    assert survey.tows[2021].densities["plaice"] == pytest.approx(TOWS.plaice_kg_km2[:30] / 1000)
    assert "plaice_kg_km2 is used, and there gives about 0.001 times as much" in said


def test_a_total_names_its_column_when_other_catches_were_passed_over(tmp_path):
    notes = " ".join(opilio.estimate(CASES / "crab-counts-beside-cod-cpue").attrs["notes"])
    assert "the totals are of cpue_noha" in notes
    assert "passed over: mature_female, legal_male, pcod_cpue." in notes
    others = TOWS.assign(Gadus=np.where(SECOND, TOWS.index, 0), salinity=31.5, wind=TOWS.index, present=SECOND * 1)
    assert "passed over: Gadus." in read(tmp_path / "unnamed", others)[1]
    assert read(tmp_path / "named", others, stock_toml="fishable = 'plaice'")[1] == ""


def test_a_survey_that_changes_each_year_is_a_cruises_code(tmp_path):
    survey = opilio.load_survey(CASES / "cruise-code-as-survey")
    assert (len(survey.years), sum(tow_counts(survey))) == (4, 208)
    coded = TOWS.assign(Survey="CV" + TOWS.year.astype(str))
    assert read(tmp_path / "one", coded)[1] == ""
    legs, said = read(tmp_path / "legs", coded.assign(Survey=coded.Survey.mask(SECOND & (TOWS.year == 2022), "CE2207")))
    assert (tow_counts(legs), "cruises of 2022 are pooled" in said) == ([30] * 4, True)
    assert read(tmp_path / "chosen", coded, stock_toml="[reading]\nsurvey = 'CV2023'")[0].years == [2023]


@pytest.mark.parametrize("header", ["Survey", "survey_abbrev", "SURVEY_ID", "survey_series_id", "Project", "campagne"])
@pytest.mark.parametrize("dated", [False, True])
def test_surveys_are_never_pooled_unasked(tmp_path, header, dated):
    names = pd.Series(np.where(SECOND, "NBS", "EBS")) + (TOWS.year.astype(str) if dated else "")
    survey, said = read(tmp_path, TOWS.assign(**{header: names}))
    assert (tow_counts(survey), "only EBS is read" in said) == ([20] * 4, True)


def test_surveys_in_different_years_are_parted_if_they_take_turns(tmp_path):
    in_turn = TOWS.assign(survey=np.where(TOWS.year % 2, "AI", "GOA"))
    assert read(tmp_path / "turns", in_turn, stock_toml="outliers = ['2022:T001']")[0].years == [2021, 2023]
    survey, said = read(tmp_path / "renamed", TOWS.assign(survey=np.where(TOWS.year < 2023, "Old", "New")))
    assert (len(survey.years), "one after another" in said) == (4, True)


def test_a_stratum_without_an_area_is_asked_for_and_costs_only_the_stratified_total():
    with pytest.raises(opilio.OpilioError, match=r"strata\.csv, row 2: stratum 'West' has hauls and no area"):
        opilio.stratified_index(CASES / "stratum-without-area")
    whole, without = (opilio.estimate(CASES / case) for case in ("landings-with-subtotals", "stratum-without-area"))
    assert without.estimate[0] == pytest.approx(whole.estimate[0])


@pytest.mark.parametrize("header", ["plaice_kg", "plaice kg per standard tow"])
def test_one_number_opens_catches_per_standard_tow(tmp_path, header):
    tows = TOWS.drop(columns="plaice_kg_km2").assign(**{header: TOWS.plaice_kg_km2 * 0.0405})
    with pytest.raises(opilio.OpilioError, match=r"per standard tow, give .* standard_tow_km2"):
        read(tmp_path / "without", tows)
    setting = "[reading]\nstandard_tow_km2 = 0.0405"
    survey, said = read(tmp_path / "with", tows, stock_toml=setting)
    assert (survey.tows[2021].densities["plaice"], said) == (pytest.approx(TOWS.plaice_kg_km2[:30] / 1000), "")
    said = read(tmp_path / "both", tows.assign(swept_area_km2=0.03), stock_toml=setting)[1]
    assert "swept_area_km2 in tows.csv is not used" in said
