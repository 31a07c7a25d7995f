"""Tables of landings with absent, summed or misscaled rows."""

import pandas as pd
import pytest

import opilio
from scripts.made_up_survey import as_geojson, halves, made_up_tows
from tests.files import CASES, write

pytestmark = pytest.mark.filterwarnings("ignore::opilio.OpilioWarning")

YEARS = range(2018, 2025)
WEST = dict(zip(YEARS, (2100, 2350, 1900, 2600, 2450, 2000, 2250), strict=True))
EAST = dict(zip(YEARS, (1500, 1320, 1710, 1480, 1250, 1660, 1390), strict=True))
BOTH = {year: WEST[year] + EAST[year] for year in YEARS}
TOWS = made_up_tows(tows=15, years=tuple(YEARS))  # Of a stock of about 48,000 t.


def survey_with(folder, zones, *, drawn=False, **files):
    rows = [(year, zone, tonnes) for zone, by_year in zones.items() for year, tonnes in by_year.items()]
    files |= {"zones_geojson": as_geojson(halves())} if drawn else {}
    landings = pd.DataFrame(rows, columns=["year", "zone", "landings_t"])
    survey = opilio.load_survey(write(folder, tows_csv=TOWS, landings_csv=landings, **files))
    return survey, " ".join(survey.landings_cautions)


def during(by_year, years, factor=1):
    return {year: by_year[year] * factor for year in years}


def risks(case, quota):
    return opilio.risk(CASES / case, quota=quota).iloc[0]


def test_a_zone_without_a_row_leaves_its_years_unknown():
    found = risks("landings-zone-row-absent", 5000)
    assert max(opilio.load_survey(CASES / "landings-zone-row-absent").landings_t) == 2018
    assert "no row for zone 'East' in 2019 to 2021" in found.caution
    assert found.p_limit == pytest.approx(0.008, abs=0.005)  # That is with every row, and three years are unknown here.


def test_subtotals_give_the_risk_of_the_table_without_them():
    assert risks("landings-with-subtotals", 11_000).p_limit == pytest.approx(0.027, rel=0.1)
    assert opilio.load_survey(CASES / "landings-with-subtotals").effort["total"][2024] == 58_648 + 83_920


def test_landings_in_kilograms_give_no_risk_that_rests_on_them():
    found = risks("landings-in-kilograms", 11_000)
    assert pd.isna([found.p_limit, found.p_upper]).all()
    assert "2015 to 2024 are far above the stock" in found.caution
    assert "exploitation" not in set(opilio.indicators(CASES / "landings-in-kilograms").indicator)


def test_a_sound_table_has_no_caution(tmp_path):
    survey, said = survey_with(tmp_path, {"West": WEST, "East": EAST | {2020: 0}}, drawn=True)
    assert (survey.landings_t, said) == (BOTH | {2020: WEST[2020]}, "")


@pytest.mark.parametrize("name", ["Gulf", "", "4T"])
def test_a_sum_is_the_total_whatever_it_is_called(tmp_path, name):
    survey, said = survey_with(tmp_path, {name: BOTH, "West": WEST, "East": during(EAST, YEARS[:-1])})
    assert (survey.landings_t, list(survey.zone_landings_t)) == (BOTH, ["West", "East"])
    assert f"{name!r} is the sum of 'West', 'East'" in said


def test_a_subtotal_of_some_zones_is_not_counted_twice(tmp_path):
    whole = {year: BOTH[year] + 700 for year in YEARS}
    zones = {"West": WEST, "Bay": dict.fromkeys(YEARS, 700), "East": EAST, "Offshore": BOTH}
    assert survey_with(tmp_path / "part", zones)[0].landings_t == whole
    assert survey_with(tmp_path / "both", zones | {"Stock": whole})[0].landings_t == whole


def test_a_zone_with_half_the_quota_is_no_sum(tmp_path):
    zones = {"West": during(WEST, YEARS, 2), "East": WEST, "Bay": WEST}
    whole = during(WEST, YEARS, 4)
    drawn, said = survey_with(tmp_path / "drawn", zones, drawn=True)
    assert (drawn.landings_t, "zones that the survey lacks: 'Bay'" in said) == (whole, True)
    stated, said = survey_with(tmp_path / "stated", zones | {"total": whole})
    assert (list(stated.zone_landings_t), said) == (list(zones), "")


def test_no_row_is_expected_of_a_zone_that_was_split_or_a_minor_one_before_it_opened(tmp_path):
    early, late = YEARS[:3], YEARS[3:]
    zones = {"Bank": during(BOTH, early), "West": during(WEST, late), "East": during(EAST, late), "Cove": {2024: 40}}
    survey, said = survey_with(tmp_path / "split", zones)
    assert (survey.landings_t, said) == (BOTH | {2024: BOTH[2024] + 40}, "")
    survey, said = survey_with(tmp_path / "major", {"West": WEST, "East": during(EAST, late)})
    assert (survey.landings_t, "'East' in 2018 to 2020" in said) == (during(BOTH, late), True)


@pytest.mark.parametrize(
    ("zones", "known", "cause"),
    [
        ({"total": during(BOTH, YEARS, 1e-3)}, [], "far below the stock"),
        ({"West": WEST, "East": EAST | {2024: 1.39}}, YEARS[:-1], "1.39 t in 2024 for zone East"),
        ({"total": BOTH | {2018: 36_000}}, YEARS[1:], "2018 are far from those of other years"),
        ({"West": WEST, "East": EAST, "total": BOTH | {2024: 2250}}, YEARS[:-1], "less than the sum of its zones"),
        ({"West": WEST, "East": EAST, "total": {2024: 5000}}, YEARS, "more than the sum of its zones"),
        ({"total": BOTH | during(BOTH, YEARS[4:], 0.1)}, YEARS, "from 4,080 t in 2021 to 370 t in 2022"),
        ({"total": during(BOTH, YEARS, 18)}, YEARS, "exceed the stock"),
        ({"West": WEST}, YEARS, "these zones of the survey: 'East'"),
        ({"West": WEST, "East": EAST | {2019: "lots"}}, [], "row 10: landings_t 'lots' is not a number"),
    ],
)
def test_doubtful_landings_cost_only_their_years_and_name_the_cause(tmp_path, zones, known, cause):
    survey, said = survey_with(tmp_path, zones, drawn=True)
    assert list(survey.landings_t) == list(known)
    assert cause in said


def test_a_row_of_units_is_passed_over(tmp_path):
    landings = "year,zone,landings_t\n,name,(t)\n2024,West,5000\n"
    assert opilio.load_survey(write(tmp_path, tows_csv=TOWS, landings_csv=landings)).landings_t == {2024: 5000}


def test_landings_that_are_confirmed_are_used(tmp_path):
    slight = during(BOTH, YEARS, 1e-3)
    survey, said = survey_with(tmp_path, {"total": slight}, stock_toml='[reading]\nlandings = "confirmed"')
    assert (survey.landings_t, said) == (pytest.approx(slight), "")


@pytest.mark.parametrize(
    "files",
    [
        {"landings_csv": ""},
        {"landings_csv": "year,landings_t\n"},
        {"landings_csv": "year,landings\n2024,5000\n"},
        {"landings_xlsx": b"PK, and no workbook"},
        {"landings_csv": "year,landings_t\n2024,5000\n", "landings2_csv": "year,landings_t\n2024,6000\n"},
    ],
)
def test_a_table_that_cannot_be_read_does_not_close_the_survey(tmp_path, files):
    survey = opilio.load_survey(write(tmp_path, tows_csv=TOWS, **files))
    assert (survey.years, survey.landings_t) == (list(YEARS), {})
    assert "The landings are not used" in " ".join(survey.cautions)


@pytest.mark.parametrize(("effort", "known"), [(40_000, False), (0, True)])
def test_a_zero_is_a_closed_season_unless_there_was_effort(tmp_path, effort, known):
    rows = [(year, 0, effort) if year == 2022 else (year, BOTH[year], 45_000) for year in YEARS]
    landings = pd.DataFrame(rows, columns=["year", "landings_t", "trap_hauls"])
    survey = opilio.load_survey(write(tmp_path, tows_csv=TOWS, landings_csv=landings))
    assert (2022 in survey.landings_t) == known
    assert ("2022 have a 0 beside effort" in " ".join(survey.landings_cautions)) != known
