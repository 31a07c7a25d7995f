import shutil

import pytest

from app.factory import create_dashboard
from scripts.made_up_survey import made_up_tows
from services.catalogue import added_years, surveys
from services.engines.errors import OpilioError


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("OPILIO_DATA_DIR", str(tmp_path / "data"))
    (tmp_path / "plaice").mkdir()
    made_up_tows().to_csv(tmp_path / "plaice" / "tows.csv", index=False)
    return tmp_path / "plaice"


@pytest.fixture
def client(folder):
    return create_dashboard(surveys.open_survey(folder)).app.server.test_client()


def versions(client):
    return client.get("/versions?now").json


def test_changed_files_give_a_new_version_and_new_figures(client, folder):
    before = versions(client)
    (folder / "report.html").write_text("No reader opens this.")
    assert versions(client)["surveys"] == before["surveys"]
    made_up_tows().head(200).to_csv(folder / "tows.csv", index=False)
    assert len(client.get("/download/tows.csv").text.splitlines()) == 201
    assert versions(client)["surveys"]["own"] != before["surveys"]["own"]
    assert versions(client)["surveys"]["own"] in client.get("/stock").text


def test_files_that_are_damaged_or_gone_never_give_the_old_figures_and_recover(client, folder, tmp_path):
    shutil.move(folder, tmp_path / "aside")
    assert client.get("/download/tows.csv").text == "plaice is no longer there, or cannot be opened."
    folder.mkdir()
    assert client.get("/download/tows.csv").text.startswith("plaice holds no survey")
    shutil.copy(tmp_path / "aside" / "tows.csv", folder)
    assert len(client.get("/download/tows.csv").text.splitlines()) == 241


def test_an_added_year_changes_the_version_of_snow_crab_alone(client):
    client.get("/download/tows.csv")
    before = versions(client)
    added_years.add_form({"year": "2025", "landings_t": "18000"})
    after = versions(client)
    assert (after["crab"] != before["crab"], after["surveys"], after["other_stocks"]) == (
        True,
        before["surveys"],
        ["own"],
    )


def test_a_file_that_changes_while_it_is_read_is_not_kept_under_its_old_checksum(folder, monkeypatch):
    made_up_tows().head(201).to_csv(folder / "tows.csv", index=False)
    before = (folder / "tows.csv").read_text()
    read = surveys._read

    def read_after_a_change(*given, **named):
        (folder / "tows.csv").write_text(before.replace("2023,", "2022,"))
        return read(*given, **named)

    with monkeypatch.context() as patch:
        patch.setattr(surveys, "_read", read_after_a_change)
        with pytest.raises(OpilioError, match="changed while they were being read"):
            surveys.open_survey(folder)
    (folder / "tows.csv").write_text(before)
    assert list(surveys.open_survey(folder).tows) == [2023, 2024]
