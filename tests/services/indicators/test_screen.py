import numpy as np
import pandas as pd
import pytest

import opilio
from scripts.made_up_survey import NORTH_SEA, as_geojson, halves, made_up_tows
from services.engines.estimate import Interval
from services.indicators.indicator import Indicator
from services.indicators.screen import indicator_screen
from services.scenario.scenario import Scenario
from tests.analyses import analysis_of, doubled_after
from tests.files import write

pytestmark = pytest.mark.filterwarnings("ignore::opilio.OpilioWarning")


def screen_of(survey, **choices):
    return indicator_screen(analysis_of(survey, **choices), Scenario.of(**choices))


@pytest.mark.parametrize("stage", ["pubescent", "primiparous", "multiparous"])
def test_female_stages_match_dfos_from_2006(dfo_survey, reference, stage):
    ours = screen_of(dfo_survey).named(f"{stage}_females").whole
    theirs = reference("dfo-female-stages").query("stage == @stage and year >= 2006 and year in @ours")
    gaps = abs(np.array([ours[year].estimate for year in theirs.year]) / (1e6 * theirs.millions) - 1)
    assert len(gaps) >= 15
    assert (gaps.median() < 0.015, gaps.max() < 0.05) == (True, True)


def test_skip_moulters_are_dfos_with_those_under_56_mm_added(dfo_survey, reference):
    ours = screen_of(dfo_survey).named("skip_moulters").whole
    theirs = reference("dfo-male-stages").query("stage == 'immature_skip' and year >= 2006 and year in @ours")
    gaps = []
    for year, millions in theirs.groupby("year").millions.sum().items():
        by_width = dfo_survey.sizes.densities["male"][year][1]
        gaps.append(ours[year].estimate * by_width[56:].sum() / by_width.sum() / (1e6 * millions) - 1)
    assert len(gaps) >= 15
    assert np.median(np.abs(gaps)) < 0.03


def test_catch_per_trap_agrees_with_the_files_own_column(dfo_survey, dfo_folder):
    ours = screen_of(dfo_survey).named("cpue").series
    rows = pd.read_csv(dfo_folder / "fishery.statistics.csv", dtype={"zone": str}).dropna()
    rows = rows.assign(zone=rows.zone.str.replace("12E", "E").str.replace("12F", "F"))
    pairs = [(ours[row.zone][row.year], row) for row in rows.itertuples() if row.year in ours.get(row.zone, ())]
    assert len(pairs) > 90
    # In eight rows the file's own rate is not its landings over its hauls.
    assert sum(abs(rate.estimate / row.cpue - 1) > 0.005 for rate, row in pairs) <= 8


def test_a_past_year_knows_nothing_of_later_ones(demonstration):
    then, rewritten = (screen_of(one, year=2003) for one in (demonstration, doubled_after(demonstration, 2003)))
    assert {one.latest_year for one in then.indicators.values()} == {2003}
    assert {name: one.series for name, one in then.indicators.items()} == {
        name: one.series for name, one in rewritten.indicators.items()
    }
    assert then.lacking == []


def test_a_stock_that_moves_30_km_east_is_seen_to(tmp_path):
    west, south, east, north = NORTH_SEA
    tows = made_up_tows(tows=400)
    east_km = (tows.longitude - (west + east) / 2) * 111.4 * np.cos(np.radians(tows.latitude))
    north_km = (tows.latitude - (south + north) / 2) * 111.3
    from_centre = np.hypot(east_km - np.where(tows.year == 2023, -15, 15), north_km)
    noise = np.random.default_rng(1).gamma(8, 1 / 8, len(tows))
    tows["plaice_kg_km2"] = 1000 * np.exp(-((from_centre / 25) ** 2) / 2) * noise
    screen = screen_of(opilio.load_survey(write(tmp_path, tows_csv=tows, zones_geojson=as_geojson(halves()))))
    moved = [
        np.diff([one.estimate for one in screen.named(f"centre_{way}").whole.values()]) for way in ("east", "north")
    ]
    assert np.ravel(moved) == pytest.approx([30, 0], abs=3)
    # A normal patch holds 95% within 2.45 standard deviations.
    occupied, truth = screen.named("area_occupied").whole[2024], np.pi * (2.448 * 25) ** 2
    assert occupied.estimate == pytest.approx(truth, rel=0.15)
    assert occupied.low < truth < occupied.high


@pytest.mark.parametrize(
    ("column", "label"), [("trap_hauls", "Catch per trap"), ("effort", "Catch per unit of effort")]
)
def test_a_users_landings_may_carry_effort(tmp_path, column, label):
    landings = f"year,zone,landings_t,{column}\n2024,West,300,10000\n2024,East,100,10000\n"
    folder = write(tmp_path, tows_csv=made_up_tows(), zones_geojson=as_geojson(halves()), landings_csv=landings)
    table = opilio.indicators(folder).set_index(["indicator", "zone"]).estimate
    assert table["cpue"].to_dict() == pytest.approx({"total": 20, "West": 30, "East": 10})
    before = opilio.estimate(folder, year=2023).estimate[0]
    assert table["exploitation", "total"] == pytest.approx(100 * 400 / before)
    assert screen_of(opilio.load_survey(folder)).named("cpue").label == label


def test_a_zone_is_one_zone_however_its_landings_spell_it(tmp_path):
    landings = "year,zone,landings_t\n2023,WEST,200\n2023,Baie,5\n2024,west.,300\n2024,BAIE,7\n"
    files = {"tows_csv": made_up_tows(), "zones_geojson": as_geojson(halves())}
    survey = opilio.load_survey(write(tmp_path / "once", landings_csv=landings, **files))
    assert survey.zone_landings_t == {"West": {2023: 200, 2024: 300}, "Baie": {2023: 5, 2024: 7}}
    twice = opilio.load_survey(write(tmp_path / "twice", landings_csv=f"{landings}2024,west.,300\n", **files))
    assert "row 6: zone 'west.' is listed twice" in twice.landings_cautions[0]


def test_a_zone_without_effort_leaves_the_whole_unknown_and_a_faulty_column_costs_no_landings(tmp_path):
    for name, east in (("blank", ""), ("negative", "-5")):
        landings = f"year,zone,landings_t,effort\n2024,West,300,10000\n2024,East,100,{east}\n"
        screen = screen_of(opilio.load_survey(write(tmp_path / name, tows_csv=made_up_tows(), landings_csv=landings)))
        assert ("cpue" in screen.indicators, screen.named("landings").whole[2024].estimate) == (False, 400)


def test_a_bare_survey_is_told_what_more_would_unlock(tmp_path):
    screen = screen_of(opilio.load_survey(write(tmp_path, tows_csv=made_up_tows())))
    assert set(screen.indicators) == {"plaice", "area_occupied", "centre_east", "centre_north"}
    assert all(need in " ".join(screen.unlocks()) for need in ("landings.csv", "temperature_c", "stock.toml"))


def test_cold_water_is_measured_and_a_code_for_no_temperature_is_not(tmp_path):
    tows = made_up_tows(tows=200, years=tuple(range(2005, 2025)))
    tows["temperature_c"] = 4 * (tows.longitude - NORTH_SEA[0]) / (NORTH_SEA[2] - NORTH_SEA[0])
    tows["temperature_c"] += np.random.default_rng(2).normal(0, 0.1, len(tows))
    tows.loc[::25, "temperature_c"] = -99
    survey = opilio.load_survey(write(tmp_path, tows_csv=tows, zones_geojson=as_geojson(halves())))
    screen = screen_of(survey, cold_below_c=1)
    cold = screen.named("cold_area").whole.values()
    assert np.mean([one.estimate for one in cold]) == pytest.approx(survey.area_km2 / 4, rel=0.02)
    # Fewer than 16 of 20 true 95% intervals hold in 3 trials of 1,000.
    assert sum(0.2 < one.low / survey.area_km2 < 0.25 < one.high / survey.area_km2 < 0.3 for one in cold) >= 16
    assert screen.named("bottom_temperature").whole[2024].estimate == pytest.approx(2, abs=0.05)


def test_a_value_stands_against_the_years_before_it_alone():
    values = dict(enumerate(map(Interval.exact, [1, 2, 3, 4, 9, 0, 2.5, 100])))
    indicator = Indicator("x", "X", "stock", "t", {"total": values}, "")
    assert [indicator.standing(year) for year in range(3, 7)] == [None, "high", "low", "usual"]
