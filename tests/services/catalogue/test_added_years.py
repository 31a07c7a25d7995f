"""The figures in these files are invented."""

import io
import shutil

import pytest

from components.quota.trust import grave_cautions
from services.catalogue import added_years
from services.catalogue.questions import NotStoredError, OvertakenError
from services.data.published.official import OfficialSeries
from services.data.published.surprises import surprises_in
from services.engines.errors import OpilioError
from services.engines.estimate import Estimate
from tests.analyses import risk_analysis_of
from tests.files import FIXTURES

HEADER = "year,commercial_t,commercial_low,commercial_high,residual_t,residual_sd,r3_millions,r3_sd,landings_t\n"
ROW = "2026,50100,43500,57400,16000,1400,101.5,8.2,16000\n"


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("OPILIO_DATA_DIR", str(tmp_path))


def add(text, encoding="utf-8"):
    added_years.add_file([("years.csv", io.BytesIO(text.encode(encoding)))])
    return added_years.official_series()


def test_the_first_format_opens_whole():
    shutil.copy(FIXTURES / "official-years-1.json", added_years.stored_file())
    series = added_years.official_series()
    assert (series.landings_t[2025], series.biomass(2025).mean, series.biomass(2026).high) == (18_000, 46_720, 57_400)
    assert series.totals("r4")[2026] == Estimate(99.5e6, 8e6)


def test_an_added_year_gives_the_next_advice_and_leaves_the_earlier_advice_alone(demonstration):
    before = risk_analysis_of(demonstration, inputs="official").risks(16_000)
    series = add(HEADER + ROW)
    assert series.totals("r1")[2026].mean == 50_100 - 16_000
    assert risk_analysis_of(demonstration, inputs="official", year=2025).risks(16_000) == before
    risk_analysis = risk_analysis_of(demonstration, inputs="official")
    assert (risk_analysis.advice.fishing_year, risk_analysis.advice.added_by_user) == (2027, True)
    assert None not in risk_analysis.risks(16_000)


def test_a_file_as_a_french_spreadsheet_saves_it_reads_the_same():
    french = (HEADER + ROW).replace(",", ";").replace(".", ",").replace("50100", "50\xa0100").replace("\n", "\r\n")
    clean = add(HEADER + ROW)
    added_years.remove_year(2026)
    assert add(french, "cp1252") == clean != OfficialSeries()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("101.5,8.2", '"101,500",8', "row 2: r3_millions '101,500' could have .* no marks between thousands"),
        ("2026,", "2062,", "row 2: year is not from 1997 to 2026"),
        ("50100,43500,57400", "50.1,43.5,57.4", "row 2: commercial_t is 50.1, far from .* Check its unit"),
        ("43500,57400", "57400,43500", "row 2: commercial_low must be an end"),
        ("43500,57400", ",", "row 2: commercial_low is needed beside its total"),
        ("50100,43500,57400", ",,", "row 2: commercial_t is needed for a new year"),
        ("16000,1400", "16000,1.4", "row 2: residual_sd must be a standard deviation of 16,000"),
        ("16000,1400", "61000,1400", "row 2: residual_t must be less than"),
        ("101.5,8.2", "101500000,8200000", "row 2: r3_millions is 101,500,000"),
        ("r3_millions", "r3_milions", "row 2: r3_millions is needed beside its error"),
        ("r3_millions", "r2_millions", "counts R2 up to 95 mm"),
        ("8.2", "eight", "row 2: r3_sd 'eight' is not a number"),
        (ROW, ROW + ROW, "row 3: year '2026' is listed twice"),
    ],
)
def test_a_wrong_file_is_refused_by_row_and_cause_and_nothing_is_stored(old, new, message):
    with pytest.raises(OpilioError, match=message):
        add((HEADER + ROW).replace(old, new))
    assert added_years.official_series() == OfficialSeries()


def test_a_year_cannot_be_removed_from_under_a_later_one():
    add(HEADER + ROW.replace("2026", "2027") + ROW)
    with pytest.raises(OpilioError, match="Remove 2027 first"):
        added_years.remove_year(2026)


def test_a_damaged_file_is_named_and_not_written_over():
    added_years.stored_file().write_text('{"format": 1, "years": {"2026": {}}}')
    with pytest.raises(OpilioError, match=r"official-years\.json, in the data folder, cannot be read"):
        add(HEADER + ROW)
    assert "{}" in added_years.stored_file().read_text()


def test_a_surprise_is_stored_only_once_that_very_figure_is_confirmed():
    with pytest.raises(NotStoredError, match="“Landings, t” is 2,500, where other years have 9,549 to") as asked:
        added_years.add_form({"year": "2025", "landings_t": "2500"})
    assert (asked.value.points[0].box, added_years.official_series()) == ("landings_t", OfficialSeries())
    consent = added_years.Consent(asked.value.replies[0].fields["confirmed"])
    with pytest.raises(NotStoredError):
        added_years.add_form({"year": "2025", "landings_t": "250000"}, consent)
    added_years.add_form({"year": "2025", "landings_t": "2500"}, consent)
    series = added_years.official_series()
    assert (series.landings_t[2025], surprises_in(series)) == (2500, [])


def test_a_stored_surprise_that_nobody_confirmed_opens_with_a_caution_and_stops_no_other_change():
    shutil.copy(FIXTURES / "official-years-1-confirmed.json", added_years.stored_file())
    series = add(HEADER + ROW.replace(",16000\n", ",\n"))
    (surprise,) = surprises_in(series)
    assert (surprise.column, series.totals("r1")[2025].mean, series.landings_t[2025]) == ("r1_t", 3000, 2500)
    added_years.confirm([surprise.token])
    assert surprises_in(added_years.official_series()) == []


def test_an_unconfirmed_surprise_stands_beside_the_advice_that_rests_on_it(demonstration):
    def cautions(**choices):
        return grave_cautions(risk_analysis_of(demonstration, inputs="official", **choices))

    added_years.stored_file().write_text('{"format": 1, "years": {"2025": {"landings_t": 165000}}}')
    assert cautions()[0].startswith("As a user added it for 2025, “Landings, t” is 165,000, where")
    assert cautions(year=2024) == []
    added_years.confirm(["2025:landings_t:165000"])
    assert cautions() == []


def test_a_commands_file_is_used_and_its_surprises_and_unknown_columns_are_named(tmp_path, caplog):
    (tmp_path / "years.csv").write_text(HEADER.replace("\n", ",r4_milions,source\n") + ROW[:-1] + "0,99,DFO\n")
    assert added_years.official_series(tmp_path / "years.csv").landings_t[2026] == 160_000
    surprise, unknown = caplog.messages
    assert surprise.startswith("years.csv, row 2: landings_t is 160,000")
    assert unknown.endswith("the column 'r4_milions', and has not read it. Did you mean r4_millions?")


def test_a_page_opened_earlier_may_add_to_a_year_but_not_undo_what_was_saved_since():
    earlier = added_years.Consent(opened=added_years.as_opened(OfficialSeries()))
    added_years.add_form({"year": "2025", "landings_t": "18000"})
    added_years.add_form({"year": "2025", "r1_t": "30000"}, earlier)
    with pytest.raises(OvertakenError, match="someone has saved 18,000 as “Landings, t” for 2025") as asked:
        added_years.add_form({"year": "2025", "landings_t": "19000"}, earlier)
    with pytest.raises(OvertakenError):
        added_years.remove_year(2025, earlier)
    assert added_years.official_series().added == {2025: {"landings_t": 18_000, "r1_t": 30_000}}
    (knowing,) = asked.value.replies[0].fields["opened"]
    added_years.add_form({"year": "2025", "landings_t": "19000"}, added_years.Consent(opened=knowing))
    assert added_years.official_series().landings_t[2025] == 19_000
