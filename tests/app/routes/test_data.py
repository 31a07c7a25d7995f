"""What a program that posts to the routes relies on. The figures are invented."""

import io

import pytest

from app.factory import create_dashboard
from scripts.made_up_survey import as_geojson, halves, made_up_tows
from services.catalogue.added_years import official_series


@pytest.fixture
def client(demonstration, tmp_path, monkeypatch):
    monkeypatch.setenv("OPILIO_DATA_DIR", str(tmp_path))
    client = create_dashboard(demonstration).app.server.test_client()
    client.environ_base["HTTP_X_OPILIO"] = "1"
    return client


def files(name, text):
    return {"files": (io.BytesIO(text.encode()), name)}


def test_a_surprise_is_refused_in_plain_text_that_says_how_to_confirm_it(client):
    slip = {"year": "2025", "landings_t": "165000"}
    refusal = client.post("/official-years", data=slip)
    assert (refusal.status_code, refusal.mimetype) == (400, "text/plain")
    name, token = refusal.text.rpartition(" ")[2].split("=")
    assert client.post("/official-years", data=slip | {name: token}).json == {"survey": "official"}
    assert official_series().landings_t[2025] == 165_000


def test_a_file_with_an_unknown_column_is_taken_and_the_column_is_named(client):
    answer = client.post("/official-years", data=files("years.csv", "year,landings_t,notes\n2025,18000,final\n"))
    assert "'notes'" in answer.json["cautions"][0]
    assert official_series().landings_t[2025] == 18_000


def test_an_uploads_files_are_added_listed_and_removed(client):
    survey = client.post("/surveys", data=files("tows.csv", made_up_tows().to_csv(index=False))).json["survey"]
    address = f"/surveys/{survey}/files"
    client.post(address, data=files("zones #2.geojson", as_geojson(halves())))
    assert client.post(f"/surveys/{survey}/form", data={"limit_t": "100"}).json == {"survey": survey}
    assert [file["holds"] for file in client.get(address).json["files"]] == [["settings"], ["tows"], ["zones"]]
    client.delete(f"{address}/zones%20%232.geojson")
    assert [file["name"] for file in client.get(address).json["files"]] == ["stock.toml", "tows.csv"]
