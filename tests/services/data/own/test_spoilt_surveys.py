"""A sound survey, spoilt at random, gives the right figures, a caution that names the cause, or a refusal."""

import re
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

import opilio
from scripts.made_up_survey import as_geojson, halves, made_up_tows
from tests.files import write

pytestmark = pytest.mark.filterwarnings("ignore::opilio.OpilioWarning")

YEARS = range(2019, 2025)
TOWS_A_YEAR = 24
FACTORS = st.sampled_from([1e-6, 1e-3, 0.01, 0.1, 10, 100, 1000, 1e6])
SOME_YEARS = st.sampled_from([YEARS, YEARS[-1:], YEARS[:1], YEARS[2:4], YEARS[3:]])
SEEDS = st.integers(0, 99)
few = settings(max_examples=8, phases=(Phase.explicit, Phase.generate))  # To shrink a failure takes minutes.


def sound_tables(seed):
    rng = np.random.default_rng(seed)
    tows = made_up_tows(tows=TOWS_A_YEAR, years=tuple(YEARS), seed=seed)
    tows.loc[::6, "plaice_kg_km2"] = 0
    tows["swept_area_km2"] = rng.uniform(0.03, 0.05, len(tows)).round(4)
    tows["plaice_kg"] = (tows.plaice_kg_km2 * tows.swept_area_km2).round(3)
    tows["stratum"] = np.where(tows.latitude > 56, "North", "South")
    landings = pd.DataFrame([(year, zone) for year in YEARS for zone in halves()], columns=["year", "zone"])
    landings["landings_t"] = rng.uniform(2000, 3500, len(landings)).round()
    strata = pd.DataFrame({"stratum": ["North", "South"], "area_km2": [24_000.0, 24_600.0]})
    return {"tows": tows, "landings": landings, "strata": strata}


def figures_and_words(tables):
    """Each year's stratified total and landings, and all that is said beside them."""
    with tempfile.TemporaryDirectory() as folder:
        files = {f"{name}_csv": table for name, table in tables.items()}
        survey = opilio.load_survey(write(Path(folder), zones_geojson=as_geojson(halves()), **files))
        index = opilio.stratified_index(survey)
    totals = index[index.zone == "total"]
    figures = {f"total of {year}": total for year, total in zip(totals.year, totals.estimate, strict=True)}
    figures |= {f"landings of {year}": tonnes for year, tonnes in survey.landings_t.items()}
    return figures, set(index.attrs["notes"])


def assert_right_or_named(sound, spoilt, cause):
    right, usual = figures_and_words(sound)
    try:
        found, said = figures_and_words(sound | spoilt)
    except opilio.OpilioError as refusal:
        found, said = {}, {str(refusal)}
    if found != pytest.approx(right, rel=0.01):
        assert re.search(cause, " ".join(said - usual))


def scaled(table, column, factor, years):
    rows = table.year.isin(years) if "year" in table else True
    return table.assign(**{column: table[column] * np.where(rows, factor, 1)})


@few
@given(SEEDS)
def test_the_sound_survey_has_no_caution(seed):
    figures, said = figures_and_words(sound_tables(seed))
    assert len(figures) == 2 * len(YEARS)
    assert not [one for one in said if ".csv" in one]


@few
@given(SEEDS, st.sampled_from(["tows", "landings", "strata"]), st.floats(0, 0.99), st.integers(1, 30))
def test_a_repeated_row(seed, name, place, copies):
    table = (sound := sound_tables(seed))[name]
    again = table.iloc[[int(place * len(table))] * copies]
    assert_right_or_named(sound, {name: pd.concat([table, again])}, "listed twice")


@settings(few, max_examples=24)
@given(SEEDS, st.sampled_from(["plaice_kg_km2", "plaice_kg", "swept_area_km2"]), FACTORS | st.just(0), SOME_YEARS)
def test_a_scaled_column_of_tows(seed, column, factor, years):
    sound = sound_tables(seed)
    assert_right_or_named(sound, {"tows": scaled(sound["tows"], column, factor, years)}, "contradict|no tow's area")


@few
@given(SEEDS, FACTORS, SOME_YEARS)
def test_scaled_landings(seed, factor, years):
    sound = sound_tables(seed)
    if years == YEARS and factor in (0.01, 0.1, 10):  # A whole table that is only so far out could be a real fishery's.
        factor = 1000
    spoilt = scaled(sound["landings"], "landings_t", factor, years)
    assert_right_or_named(sound, {"landings": spoilt}, "the stock|other years|their unit|too large")


@few
@given(SEEDS, FACTORS)
def test_scaled_areas_of_strata(seed, factor):
    sound = sound_tables(seed)
    assert_right_or_named(sound, {"strata": scaled(sound["strata"], "area_km2", factor, ())}, "check their unit")


@few
@given(SEEDS, st.sampled_from(list(halves())), SOME_YEARS)
@example(0, "East", YEARS)
def test_dropped_rows_of_landings(seed, zone, years):
    landings = (sound := sound_tables(seed))["landings"]
    kept = landings[~((landings.zone == zone) & landings.year.isin(years))]
    assert_right_or_named(sound, {"landings": kept}, f"no row .*'{zone}'")


@few
@given(SEEDS, st.sampled_from(["empty tows", "stratum", "area"]))
def test_dropped_tows_and_strata(seed, dropped):
    sound = sound_tables(seed)
    spoilt, cause = {
        "empty tows": ({"tows": sound["tows"].query("plaice_kg > 0")}, "empty hauls were left out"),
        "stratum": ({"strata": sound["strata"][1:]}, "no area.*North"),
        "area": ({"strata": sound["strata"].assign(area_km2=[None, 24_600])}, "'North' has hauls and no area"),
    }[dropped]
    assert_right_or_named(sound, spoilt, cause)


@few
@given(SEEDS, st.sampled_from(["Total", "All zones", "Gulf", "Σ", ""]), SOME_YEARS)
def test_summed_rows_change_no_figure(seed, name, years):
    sound = sound_tables(seed)
    sums = {
        "tows": sound["tows"].groupby("year")[["plaice_kg", "swept_area_km2"]].sum().assign(tow_id=name),
        "landings": sound["landings"].groupby("year")[["landings_t"]].sum().assign(zone=name),
    }
    spoilt = {
        table: pd.concat([sound[table], rows.loc[list(years)].reset_index()]).sample(frac=1, random_state=seed)
        for table, rows in sums.items()
    }
    spoilt["strata"] = pd.concat([sound["strata"], pd.DataFrame({"stratum": [name or "Sum"], "area_km2": [48_600]})])
    assert figures_and_words(sound | spoilt)[0] == pytest.approx(figures_and_words(sound)[0])


HEADERS = [(name, header) for name, table in sound_tables(0).items() for header in table]


@settings(few, max_examples=24)
@given(SEEDS, st.sampled_from(HEADERS), st.sampled_from(["V1", "value", "{}_old", "raw {}"]))
@example(0, ("strata", "stratum"), "V1")
@example(0, ("tows", "stratum"), "V1")
def test_a_renamed_header(seed, column, written):
    name, header = column
    sound = sound_tables(seed)
    renamed = sound[name].rename(columns={header: written.format(header)})
    assert_right_or_named(sound, {name: renamed}, rf"{name}\.csv|each haul's {header}")
