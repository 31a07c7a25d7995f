import io
import re
import shutil
import subprocess
import sys

import pytest

import opilio
from scripts.made_up_survey import as_geojson, halves, made_up_tows
from services.catalogue.questions import NotStoredError, OvertakenError
from services.catalogue.survey_form import form_of, save_form
from services.catalogue.surveys import SurveyShelf, uploads
from services.catalogue.uploading import add_files, add_survey, files_of, remove_file
from services.engines.errors import OpilioError
from tests.files import CASES, zipped
from tests.processes import ROOT

TOWS = made_up_tows().to_csv(index=False)


@pytest.fixture
def shelf(tmp_path, monkeypatch, demonstration):
    monkeypatch.setenv("OPILIO_DATA_DIR", str(tmp_path))
    return SurveyShelf(demonstration)


def sent(name, content):
    return [(name, io.BytesIO(content.encode() if isinstance(content, str) else content))]


def test_a_survey_is_kept_added_to_renamed_and_deleted(shelf, tmp_path):
    upload = add_survey(sent("../../North Sea.csv", TOWS))
    assert shelf.labels == {"demo": "Demonstration", upload.id: "North Sea"}
    add_files(upload.id, sent("zones.geojson", as_geojson(halves())))
    uploads().rename(upload.id, " Plaice\n2024 ")
    assert (shelf.get(upload.id).name, shelf.get(upload.id).zones) == ("Plaice 2024", ["West", "East"])
    assert sorted(path.name for path in tmp_path.rglob("[!.]*.*")) == ["North Sea.csv", "survey.json", "zones.geojson"]
    uploads().delete(upload.id)
    assert (list(shelf.labels), list(tmp_path.rglob("[!.]*.*"))) == (["demo"], [])


def test_the_form_settles_an_unclear_survey_and_keeps_the_users_own_settings(shelf):
    files = {"tows.csv": TOWS.replace("plaice_kg_km2", "Densité"), "stock.toml": "# Ours\nlag_km = 2\n"}
    upload = add_survey(sent("survey.zip", zipped(files)))
    with pytest.raises(OpilioError, match="'Densité' has no unit"):
        shelf.get(upload.id)
    assert [(one.header, one.taken_as) for one in form_of(upload).columns][-2:] == [
        ("latitude", "latitude"),
        ("Densité", ""),
    ]
    save_form(upload.id, {"column:Densité": "_kg_ha", "column:tow_id": "", "removal_percent": "20", "limit_t": ""})
    survey = shelf.get(upload.id)
    assert survey.tows[2023].densities["densite"][0] == pytest.approx(made_up_tows().plaice_kg_km2[0] / 10)
    assert (survey.tows[2023].ids[0], survey.stock.reference_points.removal_rate, survey.stock.lag_km) == (
        "row2",
        0.2,
        2,
    )
    assert "# Ours" in (uploads().folder_of(uploads().get(upload.id)) / "stock.toml").read_text()


def test_what_is_no_survey_is_not_kept_and_a_bad_file_changes_none(shelf, tmp_path):
    with pytest.raises(OpilioError, match="holds no survey"):
        add_survey(sent("photo.png", b"\x89PNG"))
    upload = add_survey(sent("tows.csv", TOWS))
    with pytest.raises(OpilioError, match=r"Nothing was changed. zones.geojson, row 1"):
        add_files(upload.id, sent("zones.geojson", "{"))
    assert (uploads().listed(), len(list(tmp_path.glob("surveys/*/*/")))) == ([upload], 1)


CRASH = """
import io, os, sys
from pathlib import Path
from services.catalogue.uploads import Uploads
steps = iter(range(int(sys.argv[3]), -1, -1))
os.fsync = lambda _: next(steps) or os._exit(9)
store = Uploads(Path(sys.argv[1]))
upload = store.get(sys.argv[2])
tows = (store.folder_of(upload) / "tows.csv").open("rb")
store.amend(upload, [("a.txt", io.BytesIO(b"a")), ("b.txt", io.BytesIO(b"b")), ("tows.csv", tows)], lambda _: None)
"""


def test_a_crash_at_any_write_leaves_the_old_survey_or_the_new(shelf, tmp_path):
    upload, outcomes = add_survey(sent("tows.csv", TOWS)), []
    for step in range(6):
        command = [sys.executable, "-c", CRASH, tmp_path / "surveys", upload.id, str(step)]
        assert subprocess.run(command, cwd=ROOT, check=False).returncode == 9
        folder = uploads().folder_of(uploads().get(upload.id))
        assert (folder / "tows.csv").read_text() == TOWS
        outcomes.append(len(list(folder.iterdir())))
    assert outcomes == [1, 1, 1, 1, 1, 3]


def test_format_1_of_the_store_opens_whole(shelf, tmp_path):
    shutil.copytree(ROOT / "tests/fixtures/surveys-1", tmp_path / "surveys")
    survey = shelf.get("0123456789ab")
    assert (survey.name, survey.tows[2024].densities["cod"].tolist()) == ("Made-up tows", [1, 0, 4])


@pytest.mark.filterwarnings("ignore::opilio.OpilioWarning")
def test_a_stored_survey_keeps_its_hull_until_its_owner_chooses_the_outline_that_a_new_one_gets(shelf, tmp_path):
    stored = "0123456789ab"
    tows = (CASES / "hull-of-an-arc/tows.csv").read_text()
    shutil.copytree(ROOT / "tests/fixtures/surveys-1", tmp_path / "surveys")
    add_files(stored, sent("tows.csv", tows))
    uploads().rename(stored, "Banks")
    save_form(stored, {"removal_percent": "20"})
    new = add_survey(sent("tows.csv", tows)).id
    save_form(new, {"removal_percent": "20"})

    followed, kept = (opilio.estimate(shelf.get(one)) for one in (new, stored))
    assert kept.area_km2[0] == pytest.approx(130_603, abs=1)  # As the release that stored it gave.
    assert kept.estimate[0] > 10 * followed.estimate[0]
    assert re.search(r"About 9\d% of it is unfished ground", " ".join(kept.attrs["notes"]))  # The banks are 9% of it.
    save_form(stored, {"outline": "close"})
    assert opilio.estimate(shelf.get(stored)).estimate[0] == followed.estimate[0]


def test_a_stored_survey_that_spells_a_zone_two_ways_in_one_year_opens_with_a_caution(shelf, tmp_path):
    shutil.copytree(ROOT / "tests/fixtures/surveys-1", tmp_path / "surveys")
    (tmp_path / "surveys/0123456789ab/ba9876543210/landings.csv").write_text(
        "year,zone,landings_t,effort\n"
        "2022,Bank,7,1\n2022,bank,,1\n"
        "2023,Bank,30,2\n2023,Bay,5,1\n2023,bank,12,3\n"
        "2024,BANK,40,4\n2024,Total,41,4\n2024,total.,41,4\n"
    )
    survey = shelf.get("0123456789ab")
    assert survey.landings_t == {2023: 47, 2024: 41}
    assert survey.zone_landings_t == {"Bank": {2023: 42, 2024: 40}, "Bay": {2023: 5}}
    assert survey.effort["Bank"] == {2022: 2, 2023: 5, 2024: 4}
    assert "landings.csv, row 3: 'bank' is a second spelling of the zone Bank in 2022" in " ".join(survey.cautions)
    assert [one.spans for one in survey.remarks if one.file_name == "landings.csv"] == ["", "3, 6", "9"]


def names_in(upload):
    return [file.name for file in files_of(uploads().get(upload.id))]


def seen(upload):
    return uploads().get(upload.id).revision


def test_zones_that_are_drawn_again_are_never_joined_unasked(shelf):
    upload = add_survey(sent("survey.zip", zipped({"tows.csv": TOWS, "zones.geojson": as_geojson(halves())})))
    whole_km2 = shelf.get(upload.id).area_km2
    corrected = as_geojson({"West": halves()["West"]})
    with pytest.raises(NotStoredError, match=r"new\.geojson holds zones, and so does zones\.geojson") as asked:
        add_files(upload.id, sent("new.geojson", corrected))
    assert [reply.fields for reply in asked.value.replies] == [{"replaces": ["zones.geojson"]}, {"keep": ["both"]}]

    add_files(upload.id, sent("new.geojson", corrected), keep_both=True)
    assert "new.geojson and zones.geojson draw the same zones" in shelf.get(upload.id).cautions[0]
    remove_file(upload.id, "zones.geojson")
    assert shelf.get(upload.id).area_km2 == pytest.approx(whole_km2 / 2, rel=0.01)
    add_files(upload.id, sent("again.geojson", as_geojson(halves())), replacing=["new.geojson"])
    assert (names_in(upload), shelf.get(upload.id).area_km2) == (["again.geojson", "tows.csv"], whole_km2)


def test_a_person_is_asked_about_a_second_table_of_tows_and_a_program_may_add_one(shelf):
    upload = add_survey(sent("first.csv", TOWS))
    earlier = TOWS.replace("2023,", "2021,").replace("2024,", "2022,")
    with pytest.raises(NotStoredError, match=r"second\.csv holds tows, and so does first\.csv"):
        add_files(upload.id, sent("second.csv", earlier), seen=seen(upload))
    add_files(upload.id, sent("second.csv", earlier))
    assert list(shelf.get(upload.id).tows) == [2021, 2022, 2023, 2024]


def test_a_file_in_a_new_archive_replaces_its_namesake(shelf):
    upload = add_survey(sent("tows.csv", TOWS))
    add_files(upload.id, sent("corrected.zip", zipped({"tows.csv": TOWS.replace("2023,", "2022,")})))
    assert (names_in(upload), list(shelf.get(upload.id).tows)) == (["tows.csv"], [2022, 2024])


def test_a_file_is_not_removed_if_the_survey_needs_it_or_has_changed_since_it_was_seen(shelf):
    upload = add_survey(sent("tows.csv", TOWS))
    with pytest.raises(OpilioError, match="only file"):
        remove_file(upload.id, "tows.csv")
    add_files(upload.id, sent("zones.geojson", as_geojson(halves())))
    with pytest.raises(OpilioError, match="Nothing was changed"):
        remove_file(upload.id, "tows.csv")
    with pytest.raises(OvertakenError):
        remove_file(upload.id, "zones.geojson", seen=upload.revision)
    assert names_in(upload) == ["tows.csv", "zones.geojson"]


def test_a_form_opened_earlier_saves_its_own_changes_and_undoes_no_others(shelf):
    upload = add_survey(sent("tows.csv", TOWS))
    form = form_of(upload)
    save_form(upload.id, form.answers | {"limit_t": "100", "column:tow_id": ""}, form.as_opened)
    save_form(upload.id, form.answers | {"removal_percent": "20"}, form.as_opened)
    with pytest.raises(OvertakenError, match="someone has saved 100 as “Limit, t”") as asked:
        save_form(upload.id, form.answers | {"limit_t": "200"}, form.as_opened)
    assert shelf.get(upload.id).stock.reference_points.limit_t == 100
    save_form(upload.id, form.answers | {"limit_t": "200"}, *asked.value.replies[0].fields["opened"])
    survey = shelf.get(upload.id)
    points = survey.stock.reference_points
    assert (points.removal_rate, points.limit_t, survey.tows[2023].ids[0]) == (0.2, 200, "row2")


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"removal_percent": "0.2"}, "“Removal reference, %” must be from 1 to 100"),
        ({"limit_t": "900", "upper_t": "800"}, "“Limit, t” must lie below the upper reference, 800 t"),
        ({"upper_t": "nan"}, "“Upper reference, t” must be from 0"),
    ],
)
def test_a_wrong_reference_point_is_refused_by_its_label(shelf, answers, message):
    with pytest.raises(NotStoredError, match=message):
        save_form(add_survey(sent("tows.csv", TOWS)).id, answers)


def test_an_upload_with_a_plain_file_name_is_named_by_what_it_holds_and_no_two_alike(shelf):
    named = made_up_tows().assign(survey="eastern Bering Sea").to_csv(index=False)
    names = [add_survey(sent("haul.csv", table)).name for table in (named, named, TOWS)]
    assert names == ["Eastern Bering Sea", "Eastern Bering Sea (2)", "Plaice"]


def test_the_form_takes_the_area_of_a_standard_tow(shelf):
    upload = add_survey(sent("tows.csv", TOWS.replace("plaice_kg_km2", "plaice_kg")))
    with pytest.raises(NotStoredError, match="standard tow, km²” is no tow's area"):
        save_form(upload.id, {"standard_tow_km2": "40500"})
    save_form(upload.id, {"standard_tow_km2": "0.5"})
    assert form_of(uploads().get(upload.id)).answers["standard_tow_km2"] == "0.5"
    assert shelf.get(upload.id).tows[2023].densities["plaice"][0] == pytest.approx(
        made_up_tows().plaice_kg_km2[0] / 500
    )
